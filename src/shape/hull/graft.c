#include "shape/hull/graft.h"

/* Of a side's longest edge: how far from the shape its centre may lie, and its corners, which may be on a curve. */
static const double CENTRE_SLACK = 0.01, CORNER_SLACK = 0.2;

/* The hole is wider than the patch by at least this share of an edge. */
static const double SEAM_WIDTH = 0.4;

enum { MAX_SEAM_STATES = 20000000 };

static ta_status refuse(const ta_hull *h, const double x[3], ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT, "%s: its faces cannot be made to match another mesh's at %s", h->path,
                   ta_place_of(x).text);
}

ta_status ta_find_graft(const ta_smooth *shape, const ta_guest *guest, ta_hull *patch, ta_error *err) {
    const ta_hull *h = shape->h;
    const ta_body *body = guest->body;
    *patch = (ta_hull){.pool = h->pool, .path = h->path};
    TA_TRY(ta_hull_reserve(patch, body->mesh->node_count, body->outer_count, err));
    for (int node = 0; node < body->mesh->node_count; node++) ta_hull_add_vertex(patch, body->mesh->xyz[node]);
    for (int i = 0; i < body->outer_count; i++) {
        if (!guest->is_open[body->outer[i]]) continue;
        ta_element side;
        double centre[3], normal[3], own_normal[3];
        ta_body_side(body, body->outer[i], &side);
        ta_element_normal(&side, centre, normal);
        const double length = ta_element_longest_edge(&side);
        const int facet = ta_hull_nearest(h, &shape->tree, centre, &(double){CENTRE_SLACK * length});
        if (facet >= 0) ta_facet_normal(h, facet, own_normal);
        if (facet < 0 || ta_dot3(normal, own_normal) > -0.99) continue;
        for (int v = 0; v < side.vertex_count; v++)
            if (v > 2 || ta_hull_nearest(h, &shape->tree, side.xyz[v], &(double){CORNER_SLACK * length}) < 0)
                return refuse(h, centre, err);
        ta_hull_add_facet(patch, side.nodes[0], side.nodes[2], side.nodes[1], h->facets[facet].face);
    }
    return patch->facet_count ? ta_hull_link(patch, err) : refuse(h, h->box.low, err);
}

/* Two rims that run the same way, each from a vertex near the other's first, and round to it again. */
typedef struct seam {
    ta_hull *h;
    const ta_smooth *shape;
    int counts[2];
    int *vertices[2];
} seam;

/* Each facet of the seam steps along one rim to the rung (i, j). */
static void corners_of(const seam *s, int rim, int i, int j, int v[3]) {
    v[0] = s->vertices[0][i];
    v[1] = rim ? s->vertices[1][j - 1] : s->vertices[0][i - 1];
    v[2] = s->vertices[1][j];
}

static int facet_under(const seam *s, const int v[3], double *distance) {
    double centre[3] = {0};
    for (int k = 0; k < 3; k++) ta_add3(centre, 1.0 / 3, s->h->xyz[v[k]]);
    *distance = INFINITY;
    return ta_hull_nearest(s->shape->h, &s->shape->tree, centre, distance);
}

/* A good seam has short rungs, and facets that lie on the shape and face its way. */
static double cost_of(const seam *s, int rim, int i, int j, double reach) {
    int v[3];
    corners_of(s, rim, i, j, v);
    const double rung = ta_distance3(s->h->xyz[v[0]], s->h->xyz[v[2]]);
    if (rung > reach) return 1e4 * rung;
    double distance = 0, normal[3], wanted[3];
    ta_facet_normal(s->shape->h, facet_under(s, v, &distance), wanted);
    ta_triangle_normal(s->h->xyz[v[0]], s->h->xyz[v[1]], s->h->xyz[v[2]], normal);
    return rung * (ta_dot3(normal, wanted) > 0.3 ? 1 : 1e3) + 10 * distance;
}

static ta_status sew(const seam *s, double reach, ta_error *err) {
    const size_t width = s->counts[1] + 1, count = (s->counts[0] + 1) * width;
    if (count > MAX_SEAM_STATES) return refuse(s->h, s->h->xyz[s->vertices[0][0]], err);
    double *costs = TA_NEW(s->h->pool, double, count);
    bool *rims = TA_NEW(s->h->pool, bool, count); /* Along which the best way to each rung ends. */
    TA_TRY(ta_hull_reserve(s->h, 0, s->counts[0] + s->counts[1], err));
    for (size_t at = 1; at < count; at++) {
        const int i = (int)(at / width), j = (int)(at % width);
        const double first = i ? costs[at - width] + cost_of(s, 0, i, j, reach) : INFINITY;
        const double second = j ? costs[at - 1] + cost_of(s, 1, i, j, reach) : INFINITY;
        rims[at] = second < first;
        costs[at] = fmin(first, second);
    }
    for (size_t at = count - 1; at > 0; at -= rims[at] ? 1 : width) {
        int v[3];
        corners_of(s, rims[at], (int)(at / width), (int)(at % width), v);
        ta_hull_add_facet(s->h, v[0], v[1], v[2], s->shape->h->facets[facet_under(s, v, &(double){0})].face);
    }
    return TA_OK;
}

/* Sews a rim of the patch to the nearest of the hole's, which it uses up. */
static ta_status close_seam(ta_hull *h, const ta_smooth *shape, const ta_loop *inner, ta_rims *rims, int first_own,
                            ta_error *err) {
    const double *start = h->xyz[ta_tail(h, inner->edges[0])];
    ta_loop *outer = NULL;
    int first = 0;
    double nearest = INFINITY;
    for (ta_loop *rim = rims->loops; rim < rims->loops + rims->count; rim++)
        for (int i = 0; i < rim->count && rim->edges[0] / 3 < first_own; i++) {
            const double distance = ta_distance3(h->xyz[ta_tail(h, rim->edges[i])], start);
            if (distance < nearest) nearest = distance, outer = rim, first = i;
        }
    if (!outer || inner->count < 3) return refuse(h, start, err);
    const seam s = {h,
                    shape,
                    {outer->count, inner->count},
                    {TA_NEW(h->pool, int, outer->count + 1), TA_NEW(h->pool, int, inner->count + 1)}};
    TA_TRY(ta_pool_check(h->pool, err));
    for (int i = 0; i <= outer->count; i++) s.vertices[0][i] = ta_tail(h, outer->edges[(first + i) % outer->count]);
    for (int j = 0; j <= inner->count; j++)
        s.vertices[1][j] = ta_tail(h, inner->edges[(inner->count - j) % inner->count]);
    const double reach = 5 * fmax(outer->length / outer->count, inner->length / inner->count);
    outer->count = 0;
    return sew(&s, reach, err);
}

static ta_status cut_hole(ta_hull *h, const ta_hull *patch, ta_error *err) {
    ta_tree tree;
    bool *near = TA_NEW(h->pool, bool, h->vertex_count);
    TA_TRY(ta_hull_index(h->pool, patch, &tree, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        double normal[3], other[3], reach = SEAM_WIDTH * ta_edge_length(h, edge);
        ta_facet_normal(h, edge / 3, normal);
        const int facet = ta_hull_nearest(patch, &tree, h->xyz[ta_tail(h, edge)], &reach);
        if (facet >= 0) ta_facet_normal(patch, facet, other);
        near[ta_tail(h, edge)] |= facet >= 0 && ta_dot3(normal, other) > -0.5;
    }
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (near[ta_tail(h, edge)]) h->facets[edge / 3].face = TA_GONE;
    TA_TRY(ta_hull_link(h, err));
    for (int f = 0; f < h->facet_count; f++) { /* One that hangs by its corners would make a rim of its own. */
        const int *across = h->facets[f].across;
        if (across[0] < 0 && across[1] < 0 && across[2] < 0) h->facets[f].face = TA_GONE;
    }
    return ta_hull_link(h, err);
}

ta_status ta_hull_graft(ta_hull *h, const ta_smooth *shape, const ta_hull *patch, ta_error *err) {
    TA_TRY(cut_hole(h, patch, err));
    TA_TRY(ta_hull_reserve(h, patch->vertex_count, patch->facet_count, err));
    const int offset = h->vertex_count, first_own = h->facet_count;
    for (int vertex = 0; vertex < patch->vertex_count; vertex++) ta_hull_add_vertex(h, patch->xyz[vertex]);
    for (const ta_facet *f = patch->facets; f < patch->facets + patch->facet_count; f++)
        ta_hull_add_facet(h, offset + f->v[0], offset + f->v[1], offset + f->v[2], f->face);
    ta_rims rims;
    TA_TRY(ta_hull_link(h, err));
    TA_TRY(ta_hull_rims(h, &rims, err));
    for (const ta_loop *rim = rims.loops; rim < rims.loops + rims.count; rim++)
        if (rim->edges[0] / 3 >= first_own) TA_TRY(close_seam(h, shape, rim, &rims, first_own, err));
    TA_TRY(ta_hull_link(h, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (ta_across(h, edge) < 0) return refuse(h, h->xyz[ta_tail(h, edge)], err);
    return ta_hull_check_crossing(h, err);
}
