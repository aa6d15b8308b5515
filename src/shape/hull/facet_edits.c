#include "shape/hull/facet_edits.h"

#include <string.h>

static const double FAIR_QUALITY = 0.3;

/* The way that a facet on these vertices ought to face: as the shape does at those of them that lie on no crease, or
 * else as it did before. */
static void wanted_normal(const ta_editor *e, const int v[3], const double before[3], double normal[3]) {
    normal[0] = normal[1] = normal[2] = 0;
    for (int k = 0; k < 3; k++)
        if (e->knots[v[k]].freedom == TA_ON_FACE) ta_add3(normal, 1, e->knots[v[k]].normal);
    if (ta_normalize3(normal) == 0) memcpy(normal, before, 3 * sizeof *normal);
}

/* 1 for an equilateral triangle that lies along the shape, 0 for a needle, and less for one that tilts by 60 degrees.
 */
static double quality(const ta_editor *e, int a, int b, int c, const double before[3]) {
    const double *x = e->h->xyz[a], *y = e->h->xyz[b], *z = e->h->xyz[c];
    double normal[3], wanted[3];
    const double area = ta_triangle_normal(x, y, z, normal), xy = ta_distance3(x, y), yz = ta_distance3(y, z),
                 zx = ta_distance3(z, x);
    wanted_normal(e, (int[]){a, b, c}, before, wanted);
    const double shape = 4 * sqrt(3) * area / (xy * xy + yz * yz + zx * zx),
                 agreement = 2 * ta_dot3(normal, wanted) - 1;
    return agreement > 0 ? shape * agreement : agreement;
}

/* The facet a b c becomes a m c, and m b c is new. Returns the edge m b. */
static int split_facet(ta_hull *h, int edge, int middle) {
    const int bc = ta_next_edge(edge);
    const int fresh = 3 * ta_hull_add_facet(h, middle, ta_head(h, edge), ta_apex(h, edge), h->facets[edge / 3].face);
    ta_hull_join(h, fresh + 1, ta_across(h, bc), ta_is_sharp(h, bc));
    ta_hull_join(h, fresh + 2, bc, false);
    h->facets[bc / 3].v[bc % 3] = middle;
    return fresh;
}

ta_status ta_split_edge(ta_editor *e, int edge, ta_error *err) {
    ta_hull *h = e->h;
    e->knots = ta_grow(h->pool, e->knots, h->vertex_count, h->vertex_count + 1, &e->capacity, sizeof *e->knots);
    TA_TRY(ta_hull_reserve(h, 1, 2, err));
    const int other = ta_across(h, edge);
    const bool sharp = ta_is_sharp(h, edge);
    const ta_foot foot = ta_smooth_project_middle(e->shape, h, edge);
    const int middle = ta_hull_add_vertex(h, foot.x);
    e->knots[middle] = (ta_knot){sharp ? TA_ON_CREASE : TA_ON_FACE,
                                 {foot.normal[0], foot.normal[1], foot.normal[2]},
                                 foot.radius,
                                 (e->knots[ta_tail(h, edge)].limit + e->knots[ta_head(h, edge)].limit) / 2,
                                 ta_edge_size(e, edge)};
    const int to_head = split_facet(h, edge, middle), to_tail = split_facet(h, other, middle);
    ta_hull_join(h, edge, to_tail, sharp);
    ta_hull_join(h, other, to_head, sharp);
    return TA_OK;
}

/* The ends of the edge must have no neighbours in common but the two beside it, and those must keep three. */
static bool may_merge(const ta_hull *h, int edge) {
    const int other = ta_across(h, edge);
    for (int i = 0; i < 2; i++) {
        const int side = i ? other : edge, spoke = ta_previous_edge(side);
        if (ta_is_sharp(h, spoke) && ta_is_sharp(h, ta_next_edge(side))) return false;
        if (ta_turn_edge(h, ta_turn_edge(h, ta_turn_edge(h, spoke))) == spoke) return false;
    }
    for (int a = ta_turn_edge(h, ta_turn_edge(h, edge)); a != ta_next_edge(other); a = ta_turn_edge(h, a))
        for (int b = ta_turn_edge(h, other); b != other; b = ta_turn_edge(h, b))
            if (ta_head(h, a) == ta_head(h, b)) return false;
    return true;
}

static bool merges_well(const ta_editor *e, int edge) {
    const ta_hull *h = e->h;
    const int a = ta_tail(h, edge), b = ta_head(h, edge), last = ta_next_edge(ta_across(h, edge));
    double worst_before = 1, worst_after = 1, normal[3];
    for (int spoke = ta_turn_edge(h, edge); spoke != last; spoke = ta_turn_edge(h, spoke)) {
        const int c = ta_apex(h, spoke);
        const double allowed = TA_LONG_EDGE * (e->knots[b].size + e->knots[c].size) / 2;
        if (ta_turn_edge(h, spoke) != last &&
            ta_distance3(h->xyz[b], h->xyz[c]) > fmax(allowed, 1.02 * ta_distance3(h->xyz[a], h->xyz[c])))
            return false;
    }
    for (int spoke = edge, count = 0; spoke != edge || !count; spoke = ta_turn_edge(h, spoke), count++) {
        ta_facet_normal(h, spoke / 3, normal);
        worst_before = fmin(worst_before, quality(e, a, ta_head(h, spoke), ta_apex(h, spoke), normal));
        if (spoke != edge && spoke != last)
            worst_after = fmin(worst_after, quality(e, b, ta_head(h, spoke), ta_apex(h, spoke), normal));
    }
    return worst_after > fmin(FAIR_QUALITY, worst_before);
}

static void drop_facet(ta_hull *h, int edge) {
    const int next = ta_next_edge(edge), previous = ta_previous_edge(edge);
    ta_hull_join(h, ta_across(h, next), ta_across(h, previous), ta_is_sharp(h, next) || ta_is_sharp(h, previous));
    h->facets[edge / 3].face = TA_GONE;
}

bool ta_collapse_edge(ta_editor *e, int edge) {
    ta_hull *h = e->h;
    const int other = ta_across(h, edge), head = ta_head(h, edge);
    const ta_knot *tail = &e->knots[ta_tail(h, edge)];
    if (tail->freedom == TA_FIXED || (tail->freedom == TA_ON_CREASE && !ta_is_sharp(h, edge))) return false;
    if (ta_turn_edge(h, ta_turn_edge(h, edge)) == edge || !merges_well(e, edge) || !may_merge(h, edge)) return false;
    for (int spoke = ta_turn_edge(h, edge); spoke != edge; spoke = ta_turn_edge(h, spoke))
        h->facets[spoke / 3].v[spoke % 3] = head;
    drop_facet(h, edge);
    drop_facet(h, other);
    return true;
}

bool ta_improve_edge(ta_editor *e, int edge) {
    ta_hull *h = e->h;
    if (ta_is_sharp(h, edge) || ta_edge_is_kept(h, edge)) return false;
    const int other = ta_across(h, edge), a = ta_tail(h, edge), b = ta_head(h, edge), c = ta_apex(h, edge),
              d = ta_apex(h, other);
    const double allowed = TA_LONG_EDGE * (e->knots[c].size + e->knots[d].size) / 2;
    if (ta_distance3(h->xyz[c], h->xyz[d]) > fmax(allowed, ta_edge_length(h, edge))) return false;
    double first[3], second[3], mean[3] = {0};
    const double first_area = ta_facet_normal(h, edge / 3, first), second_area = ta_facet_normal(h, other / 3, second);
    ta_add3(mean, first_area, first);
    ta_add3(mean, second_area, second);
    ta_normalize3(mean);
    const double before = fmin(quality(e, a, b, c, mean), quality(e, b, a, d, mean));
    const double after = fmin(quality(e, d, b, c, mean), quality(e, c, a, d, mean));
    if (after <= before + 0.01 * fabs(before) + 1e-9 || ta_hull_has_diagonal(h, edge)) return false;
    ta_hull_flip(h, edge);
    return true;
}

enum { MAX_SPOKES = 32 };

static double worst_round(const ta_editor *e, int edge, double (*normals)[3]) {
    double worst = 1;
    for (int spoke = edge, i = 0; spoke != edge || !i; spoke = ta_turn_edge(e->h, spoke), i++)
        worst = fmin(worst, quality(e, ta_tail(e->h, spoke), ta_head(e->h, spoke), ta_apex(e->h, spoke), normals[i]));
    return worst;
}

void ta_relax_vertex(ta_editor *e, int edge) {
    ta_hull *h = e->h;
    ta_knot *knot = &e->knots[ta_tail(h, edge)];
    if (knot->freedom == TA_FIXED) return;
    double *x = h->xyz[ta_tail(h, edge)], normals[MAX_SPOKES][3], target[3] = {0}, weights = 0;
    int crease = -1;
    for (int spoke = edge, i = 0; spoke != edge || !i; spoke = ta_turn_edge(h, spoke), i++) {
        const double size = ta_edge_size(e, spoke);
        if (i == MAX_SPOKES || (ta_edge_length(h, spoke) > 2 * size && !ta_edge_is_kept(h, spoke))) return;
        ta_facet_normal(h, spoke / 3, normals[i]);
        if (knot->freedom == TA_ON_CREASE && !ta_is_sharp(h, spoke)) continue;
        ta_add3(target, 1 / size, h->xyz[ta_head(h, spoke)]);
        weights += 1 / size;
        crease = spoke;
    }
    for (int d = 0; d < 3; d++) target[d] = 0.3 * x[d] + 0.7 * target[d] / weights;
    const int face = h->facets[crease / 3].face;
    const ta_foot foot =
        knot->freedom == TA_ON_FACE
            ? ta_smooth_project(e->shape, face, target, knot->normal)
            : ta_smooth_project_on_crease(e->shape, face, h->facets[ta_across(h, crease) / 3].face, target);
    const double before = worst_round(e, edge, normals), old_x[3] = {x[0], x[1], x[2]};
    const ta_knot old = *knot;
    memcpy(x, foot.x, sizeof foot.x);
    memcpy(knot->normal, foot.normal, sizeof foot.normal);
    knot->radius = foot.radius;
    if (worst_round(e, edge, normals) >= fmin(2 * FAIR_QUALITY, before)) return;
    memcpy(x, old_x, sizeof old_x);
    *knot = old;
}
