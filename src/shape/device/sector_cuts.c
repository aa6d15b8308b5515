/* The planes along which a sector was cut from its device. Left as walls, they would damp it. */
#include "shape/device/binding.h"

#include <string.h>

#include "base/format.h"

enum { MAX_PLANES = 256 };

/* Flat outer sides in one plane that has all the air behind it. */
typedef struct plane {
    double normal[3], offset;
    double wall_area; /* Of the sides that the case leaves to be lossy walls. */
    int wall_side;    /* One of those. */
    bool is_mirror, has_condition, meets_source;
} plane;

typedef struct planes {
    int count;
    plane items[MAX_PLANES];
} planes;

static plane *plane_of(planes *list, const double normal[3], double offset, double slack) {
    for (plane *p = list->items; p < list->items + list->count; p++)
        if (ta_dot3(p->normal, normal) > 1 - 1e-6 && fabs(p->offset - offset) < slack) return p;
    /* When the list is full, a lone facet of a curved wall gives way. */
    plane *fresh = &list->items[list->count < MAX_PLANES ? list->count++ : 0];
    for (plane *p = list->items; fresh->wall_area > 0 && p < list->items + MAX_PLANES; p++)
        if (!p->is_mirror && !p->has_condition && p->wall_area < fresh->wall_area) fresh = p;
    *fresh = (plane){{normal[0], normal[1], normal[2]}, offset, .wall_side = -1};
    return fresh;
}

static void add_side(const ta_binding *b, int side, const bool *on_source, planes *list) {
    const double slack = 1e-5 * ta_box_size(&b->body->box);
    ta_element face;
    double centre[3], normal[3], a[3], c[3], area[3];
    ta_body_side(b->body, side, &face);
    ta_element_normal(&face, centre, normal);
    for (int k = 0; k < face.node_count; k++)
        if (fabs(ta_dot3(face.xyz[k], normal) - ta_dot3(centre, normal)) > slack) return;
    plane *p = plane_of(list, normal, ta_dot3(centre, normal), slack);
    if (b->owners[side] >= 0) {
        const bool rigid = ta_boundary_is_rigid(b->boundaries[b->owners[side]]->kind);
        p->is_mirror |= rigid;
        p->has_condition |= !rigid;
        return;
    }
    ta_subtract3(face.xyz[1], face.xyz[0], a);
    ta_subtract3(face.xyz[2], face.xyz[0], c);
    ta_cross3(a, c, area);
    p->wall_area += ta_norm3(area) * (face.vertex_count - 2) / 2;
    p->wall_side = side;
    for (int v = 0; v < face.vertex_count; v++) p->meets_source |= on_source[face.nodes[v]];
}

static bool has_all_air_behind(const ta_body *body, const plane *p) {
    const double limit = p->offset + 1e-4 * ta_box_size(&body->box);
    for (int slot = 0; slot < body->cells->start[body->cells->count]; slot++)
        if (ta_dot3(body->mesh->xyz[body->cells->nodes[slot]], p->normal) > limit) return false;
    return true;
}

/* A cut mostly passes through the origin and through the source, and is large. */
static double likeness_to_a_cut(const ta_body *body, const planes *list, const plane *p) {
    if (p->is_mirror || p->has_condition) return 0;
    for (const plane *other = list->items; other < list->items + list->count; other++)
        if (other->is_mirror && fabs(ta_dot3(other->normal, p->normal)) > 1 - 1e-6) return 0;
    return p->wall_area * (p->meets_source ? 10 : 1) * (fabs(p->offset) < 1e-5 * ta_box_size(&body->box) ? 10 : 1);
}

static void warn_of_cut(const ta_binding *b, const plane *p) {
    const ta_body *body = b->body;
    char name[48] = "face", choice[64] = "box: [...]";
    for (int f = 0; f < body->faces->elements.count && b->spec->mesh_count == 1; f++) {
        if (body->face_sides[f] != p->wall_side) continue;
        ta_format(name, sizeof name, "face %d", body->faces->labels[f].entity);
        ta_format(choice, sizeof choice, "faces: [%d]", body->faces->labels[f].entity);
    }
    const size_t length = strlen(name);
    for (int d = 0; d < 3; d++) {
        if (fabs(p->normal[d]) < 1 - 1e-9) continue;
        const double position = fabs(p->offset) > 1e-7 * ta_box_size(&body->box) ? p->offset * p->normal[d] : 0;
        ta_format(name + length, sizeof name - length, " in the plane %c = %.7g", 'x' + d, position);
        ta_format(choice, sizeof choice, "plane: {%c: %.7g}", 'x' + d, position);
    }
    ta_element face;
    ta_body_side(body, p->wall_side, &face);
    ta_warn(b->log,
            "%s: with sector: %d, the flat %s, as at %s, looks like a cut but is a lossy wall, which damps too much; "
            "add the boundary \"cut: {type: symmetry, %s}\" or, if it is a wall, name it as one",
            b->spec->path, b->spec->settings.sector, name, ta_place_of_element(&face).text, choice);
}

ta_status ta_check_sector_cuts(const ta_binding *b, ta_error *err) {
    const ta_body *body = b->body;
    const ta_settings *settings = &b->spec->settings;
    if (body->dimension != 3 || settings->sector < 2 || settings->losses == TA_LOSSES_NONE) return TA_OK;
    planes *list = TA_NEW(b->pool, planes, 1);
    bool *on_source = TA_NEW(b->pool, bool, body->mesh->node_count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int i = 0; i < body->outer_count; i++) {
        const int owner = b->owners[body->outer[i]];
        if (owner < 0 || !ta_boundary_is_source(b->boundaries[owner]->kind)) continue;
        ta_element face;
        ta_body_side(body, body->outer[i], &face);
        for (int v = 0; v < face.vertex_count; v++) on_source[face.nodes[v]] = true;
    }
    for (int i = 0; i < body->outer_count; i++) add_side(b, body->outer[i], on_source, list);
    int missing = settings->sector == 2 ? 1 : 2;
    for (const plane *p = list->items; p < list->items + list->count; p++) {
        if (!p->is_mirror || !has_all_air_behind(body, p)) continue;
        missing--;
        if (p->wall_side >= 0 && fabs(p->offset) < 1e-5 * ta_box_size(&body->box)) warn_of_cut(b, p);
    }
    while (missing > 0) {
        plane *best = list->items;
        for (plane *p = list->items; p < list->items + list->count; p++)
            if (likeness_to_a_cut(body, list, p) > likeness_to_a_cut(body, list, best)) best = p;
        if (likeness_to_a_cut(body, list, best) == 0) break;
        best->is_mirror = has_all_air_behind(body, best);
        best->has_condition = true;
        if (best->is_mirror) warn_of_cut(b, best), missing--;
    }
    return TA_OK;
}
