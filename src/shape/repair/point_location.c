#include "shape/repair/point_location.h"

#include <string.h>

/* Faces whose normals differ by more than this meet at an edge; by less, they may be facets of one curved wall. */
static const double SMOOTH_RAD = 1.1;

ta_status ta_locator_create(ta_pool *pool, const ta_body *body, ta_locator *out, ta_error *err) {
    *out = (ta_locator){body, TA_NEW(pool, ta_box, body->cells->count)};
    TA_TRY(ta_pool_check(pool, err));
    for (int e = 0; e < body->cells->count; e++) {
        ta_element cell;
        ta_element_get(body->cells, e, body->mesh->xyz, &cell);
        out->boxes[e] = ta_element_box(&cell);
    }
    return TA_OK;
}

static bool find_inside(const ta_locator *locator, const bool *preferred, const double x[3], ta_location *out) {
    const ta_body *body = locator->body;
    const double slack = 1e-9 * ta_box_size(&body->box);
    for (int e = 0; e < body->cells->count; e++) {
        if (ta_box_distance(&locator->boxes[e], x) > slack) continue;
        ta_element cell;
        double u[3];
        ta_element_get(body->cells, e, body->mesh->xyz, &cell);
        if (!ta_element_holds(&cell, x, 1e-7, u)) continue;
        *out = (ta_location){e, {u[0], u[1], u[2]}, 0, {x[0], x[1], x[2]}, true};
        if (preferred[e]) break;
    }
    return out->in_air;
}

static int nearest_side(const ta_locator *locator, const double x[3], ta_location *out) {
    const ta_body *body = locator->body;
    int best = body->outer[0];
    ta_element face;
    for (int i = 0; i < body->outer_count; i++) /* A good start spares most of the exact distances. */
        if (ta_box_distance(&locator->boxes[ta_cell_of(body->outer[i])], x) <
            ta_box_distance(&locator->boxes[ta_cell_of(best)], x))
            best = body->outer[i];
    ta_body_side(body, best, &face);
    out->distance = ta_element_nearest(&face, x, out->nearest);
    for (int i = 0; i < body->outer_count; i++) {
        if (ta_box_distance(&locator->boxes[ta_cell_of(body->outer[i])], x) >= out->distance) continue;
        double nearest[3];
        ta_body_side(body, body->outer[i], &face);
        const double distance = ta_element_nearest(&face, x, nearest);
        if (distance >= out->distance) continue;
        out->distance = distance;
        memcpy(out->nearest, nearest, sizeof nearest);
        best = body->outer[i];
    }
    return best;
}

/* The largest smooth turn from a side to those around it. */
static double turn_rad(const ta_locator *locator, const ta_element *face) {
    const ta_body *body = locator->body;
    double centre[3], normal[3], other_normal[3], turn = 0;
    ta_element_normal(face, centre, normal);
    for (int i = 0; i < body->outer_count; i++) {
        bool near = false;
        for (int v = 0; v < face->vertex_count; v++)
            near |= ta_box_distance(&locator->boxes[ta_cell_of(body->outer[i])], face->xyz[v]) == 0;
        if (!near) continue;
        ta_element other;
        ta_body_side(body, body->outer[i], &other);
        ta_element_normal(&other, centre, other_normal);
        const double angle = acos(fmin(1, fmax(-1, ta_dot3(normal, other_normal))));
        if (angle < SMOOTH_RAD) turn = fmax(turn, angle);
    }
    return turn;
}

/* A chord of length h that turns by t from the next lies h t / 8 inside its arc, and a triangle up to a third more. A
 * curved face misses far less. The last term allows for a point given with three or four digits. */
static double wall_tolerance(const ta_locator *locator, int side) {
    ta_element face;
    ta_body_side(locator->body, side, &face);
    const double length = ta_element_longest_edge(&face);
    const bool curved = ta_element_bulge(&face) > 1e-6 * length;
    return length * (turn_rad(locator, &face) / (curved ? 40 : 6) + 2e-3);
}

ta_location ta_locate(const ta_locator *locator, const bool *preferred, const double x[3]) {
    ta_location at = {0};
    if (find_inside(locator, preferred, x, &at)) return at;
    const int side = nearest_side(locator, x, &at);
    at.cell = ta_cell_of(side);
    at.in_air = at.distance <= wall_tolerance(locator, side);
    ta_element cell;
    ta_element_get(locator->body->cells, at.cell, locator->body->mesh->xyz, &cell);
    if (ta_element_invert(&cell, at.nearest, at.u)) return at;
    int node = 0; /* Newton's method may fail on the rim of a nearly tangled cell. */
    for (int k = 1; k < cell.node_count; k++)
        if (ta_distance3(cell.xyz[k], x) < ta_distance3(cell.xyz[node], x)) node = k;
    memcpy(at.u, ta_shape_of(cell.shape)->nodes[node], sizeof at.u);
    return at;
}
