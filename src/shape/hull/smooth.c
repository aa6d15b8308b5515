#include "shape/hull/smooth.h"

#include <string.h>

/* A crease that turns by more than the first at a vertex has a corner there. So has one that turns by more than the
 * second, and by much more than at the vertices beside it. */
static const double SURE_CORNER_RAD = 1.15, LONE_CORNER_RAD = 0.35;

/* A crease's curvature is taken over the length in which it turns by this much, so that noise does not count. */
static const double WINDOW_RAD = 0.5;

static const double MOST_BULGE = 4; /* Times that of a cylinder. A sphere has up to three times as much. */

enum { DENSE = 20000 };

int ta_next_crease(const ta_hull *h, int edge) {
    int next = ta_turn_edge(h, edge);
    while (next != edge && !ta_is_sharp(h, next)) next = ta_turn_edge(h, next);
    return next;
}

static void way_of(const ta_hull *h, int edge, double way[3]) {
    ta_subtract3(h->xyz[ta_head(h, edge)], h->xyz[ta_tail(h, edge)], way);
}

/* By how much the crease turns at the edge's tail. */
static double turn_at(const ta_hull *h, int edge) {
    double a[3], b[3];
    way_of(h, edge, a);
    way_of(h, ta_next_crease(h, edge), b);
    return M_PI - ta_angle3(a, b);
}

static void find_corners(ta_smooth *s, int *counts) {
    const ta_hull *h = s->h;
    for (int edge = 0; edge < 3 * h->facet_count; edge++) counts[ta_tail(h, edge)] += ta_is_sharp(h, edge);
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        if (!ta_is_sharp(h, edge)) continue;
        const int ends[2] = {ta_across(h, edge), ta_across(h, ta_next_crease(h, edge))};
        double beside = 0;
        for (int i = 0; i < 2; i++)
            if (counts[ta_tail(h, ends[i])] == 2 && turn_at(h, ends[i]) < SURE_CORNER_RAD)
                beside = fmax(beside, turn_at(h, ends[i]));
        const double turn = turn_at(h, edge);
        const bool lone = turn > LONE_CORNER_RAD && turn > 2.5 * beside;
        s->is_corner[ta_tail(h, edge)] |= counts[ta_tail(h, edge)] != 2 || turn > SURE_CORNER_RAD || lone;
    }
}

/* The mean of the facets' normals round a vertex, from one crease to the next, weighted by their angles there. A
 * facet much longer than the rest is a straight wall that runs into a curve, and sets the normal. */
static ta_status find_normals(ta_pool *scratch, ta_smooth *s, ta_error *err) {
    const ta_hull *h = s->h;
    int *fans = TA_NEW(scratch, int, 3 * (size_t)h->facet_count);
    double *lengths = TA_NEW(scratch, double, h->facet_count), *shortest = TA_NEW(scratch, double, h->vertex_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int f = 0; f < h->facet_count; f++) lengths[f] = ta_edge_length(h, ta_longest_edge(h, f));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        double *least = &shortest[ta_tail(h, edge)];
        if (*least == 0 || lengths[edge / 3] < *least) *least = lengths[edge / 3];
        fans[edge] = edge;
    }
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (!ta_is_sharp(h, ta_turn_edge(h, edge))) ta_set_join(fans, edge, ta_turn_edge(h, edge));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        double normal[3], a[3], b[3];
        ta_facet_normal(h, edge / 3, normal);
        way_of(h, edge, a);
        way_of(h, ta_previous_edge(edge), b);
        const double excess = fmax(1, lengths[edge / 3] / (2.5 * shortest[ta_tail(h, edge)]));
        ta_add3(s->normals[ta_set_find(fans, edge)], (M_PI - ta_angle3(a, b)) * pow(excess, 3), normal);
    }
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        ta_normalize3(s->normals[edge]);
        memmove(s->normals[edge], s->normals[ta_set_find(fans, edge)], sizeof *s->normals);
    }
    return TA_OK;
}

/* The height of an arc over its chord, from the angles between them at its two ends. Their harmonic mean is right for
 * a circle, and leaves a wall straight that bends at one end only. */
static double arc_height(double chord, double first_rad, double second_rad) {
    if (!(first_rad * second_rad > 0)) return 0;
    return chord / 2 * tan(first_rad * second_rad / (first_rad + second_rad));
}

/* Facets of width w that meet at an angle a lie a w / 8 from their arc. A long edge must bulge no more than that
 * allows, whatever the normals at its ends say: they may come from a fillet, or from slivers. */
static double most_bulge(const ta_hull *h, int facet) {
    double most = 0;
    for (int edge = 3 * facet; edge < 3 * facet + 3; edge++) {
        if (ta_is_sharp(h, edge)) continue;
        const double area =
            fmin(ta_facet_normal(h, facet, (double[3]){0}), ta_facet_normal(h, ta_across(h, edge) / 3, (double[3]){0}));
        most = fmax(most, MOST_BULGE * fabs(ta_edge_bend(h, edge)) * 2 * area / ta_edge_length(h, edge) / 8);
    }
    return most;
}

static void bend_edge(ta_smooth *s, int edge) {
    const double *first = s->normals[edge], *second = s->normals[ta_next_edge(edge)];
    double way[3], out[3] = {0};
    way_of(s->h, edge, way);
    const double chord = ta_normalize3(way);
    ta_add3(out, 1, first);
    ta_add3(out, 1, second);
    ta_add3(out, -ta_dot3(out, way), way);
    ta_normalize3(out);
    const double rises[2] = {fmax(-0.7, fmin(0.7, -ta_dot3(way, first))), fmax(-0.7, fmin(0.7, ta_dot3(way, second)))};
    const double height = arc_height(chord, asin(rises[0]), asin(rises[1]));
    const double most = height == 0 ? 0 : fmax(most_bulge(s->h, edge / 3), most_bulge(s->h, ta_across(s->h, edge) / 3));
    ta_add3(s->bulges[edge], fmax(-most, fmin(most, height)), out);
}

/* The angle between a sharp edge and its arc at the tail, as a vector to the side that the arc takes. An edge much
 * longer than the one before is a straight line that runs into a curve. */
static void lean_at(const ta_smooth *s, int edge, double lean[3]) {
    double way[3], before[3];
    way_of(s->h, edge, way);
    way_of(s->h, ta_next_crease(s->h, edge), before);
    const double length = ta_normalize3(way), length_before = ta_normalize3(before);
    const double share =
        s->is_corner[ta_tail(s->h, edge)] || length > 3 * length_before ? 0 : length / (length + length_before);
    ta_add3(before, -ta_dot3(before, way), way);
    ta_normalize3(before);
    for (int d = 0; d < 3; d++) lean[d] = -before[d] * share * turn_at(s->h, edge);
}

static void bend_crease(ta_smooth *s, int edge) {
    const ta_hull *h = s->h;
    const int ends[2] = {edge, ta_across(h, edge)};
    double leans[2][3], out[3] = {0};
    for (int i = 0; i < 2; i++) lean_at(s, ends[i], leans[i]);
    for (int i = 0; i < 2; i++) { /* An arc that ends at a corner goes on as it does one edge earlier. */
        const int before = ta_across(h, ta_next_crease(h, ends[1 - i]));
        if (!s->is_corner[ta_tail(h, ends[i])]) continue;
        double further[3];
        lean_at(s, before, further);
        if (s->is_corner[ta_tail(h, before)] ||
            ta_dot3(further, leans[1 - i]) > 0.5 * ta_dot3(leans[1 - i], leans[1 - i]))
            memcpy(leans[i], leans[1 - i], sizeof *leans);
    }
    for (int i = 0; i < 2; i++) ta_add3(out, 1, leans[i]);
    ta_normalize3(out);
    ta_add3(s->bulges[edge], arc_height(ta_edge_length(h, edge), ta_dot3(leans[0], out), ta_dot3(leans[1], out)), out);
}

/* How far the creases of a facet bulge out of its plane, in all. */
static double bulge_of_creases(const ta_smooth *s, int facet, double normal[3]) {
    double sum = 0;
    ta_facet_normal(s->h, facet, normal);
    for (int edge = 3 * facet; edge < 3 * facet + 3; edge++)
        if (ta_is_sharp(s->h, edge)) sum += ta_dot3(s->bulges[edge], normal);
    return sum;
}

/* The last strip of a cylinder that is cut open has no neighbour to take a normal from. Its diagonal bulges as its ends
 * do. */
static void bend_diagonal(ta_smooth *s, int edge) {
    const int other = ta_across(s->h, edge);
    if (ta_is_sharp(s->h, edge) || fabs(ta_edge_bend(s->h, edge)) > 1e-3) return;
    double normal[3];
    const double a = bulge_of_creases(s, edge / 3, normal), b = bulge_of_creases(s, other / 3, normal);
    if (!(a * b > 0) || ta_norm3(s->bulges[edge]) > fmin(fabs(a), fabs(b))) return;
    for (int d = 0; d < 3; d++) s->bulges[edge][d] = s->bulges[other][d] = 2 * a * b / (a + b) * normal[d];
}

static double crease_radius(const ta_smooth *s, int edge) {
    const ta_hull *h = s->h;
    const double *x = h->xyz[ta_tail(h, edge)];
    int arms[2] = {edge, ta_next_crease(h, edge)};
    for (int step = 0; step < 2000 && ta_head(h, arms[0]) != ta_head(h, arms[1]); step++) {
        double ways[2][3], lengths[2];
        for (int i = 0; i < 2; i++)
            ta_subtract3(h->xyz[ta_head(h, arms[i])], x, ways[i]), lengths[i] = ta_norm3(ways[i]);
        const double turn = M_PI - ta_angle3(ways[0], ways[1]);
        const int shorter = lengths[1] < lengths[0];
        if (turn > WINDOW_RAD || s->is_corner[ta_head(h, arms[shorter])])
            return turn > WINDOW_RAD / 4 ? (lengths[0] + lengths[1]) / (2 * turn) : INFINITY;
        arms[shorter] = ta_next_crease(h, ta_across(h, arms[shorter]));
    }
    return INFINITY;
}

/* The sum over a facet's edges of bend x length x (direction direction^T) / 2, and last its area. Over a patch, their
 * ratio is the tensor of curvature (Cohen-Steiner and Morvan), in which noise cancels. */
typedef double bending[10];

static ta_status find_radii(ta_pool *scratch, ta_smooth *s, ta_error *err) {
    const ta_hull *h = s->h;
    bending *sums = TA_NEW(scratch, bending, h->facet_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        double way[3];
        way_of(h, edge, way);
        const double weight = ta_is_sharp(h, edge) ? 0 : ta_edge_bend(h, edge) / (2 * ta_norm3(way));
        for (int i = 0; i < 9; i++) sums[edge / 3][i] += weight * way[i / 3] * way[i % 3];
        if (edge % 3 == 0) sums[edge / 3][9] = ta_facet_normal(h, edge / 3, way);
    }
    for (int round = 0; round < (h->facet_count > DENSE ? 30 : 3); round++)
        for (int edge = 0; edge < 3 * h->facet_count; edge++) {
            if (ta_across(h, edge) < edge || ta_is_sharp(h, edge)) continue;
            double *a = sums[edge / 3], *b = sums[ta_across(h, edge) / 3];
            for (int i = 0; i < 10; i++) a[i] = b[i] = (a[i] + b[i]) / 2;
        }
    for (int f = 0; f < h->facet_count; f++) {
        const double *t = sums[f], trace = t[0] + t[4] + t[8];
        const double squares = ta_dot3(t, t) + ta_dot3(t + 3, t + 3) + ta_dot3(t + 6, t + 6);
        const double largest = fabs(trace) / 2 + sqrt(fmax(0, squares / 2 - trace * trace / 4));
        s->radii[f] = largest > 0 ? t[9] / largest : INFINITY;
    }
    return TA_OK;
}

static ta_status create(ta_pool *scratch, ta_smooth *s, ta_error *err) {
    const ta_hull *h = s->h;
    int *counts = TA_NEW(scratch, int, h->vertex_count);
    TA_TRY(ta_pool_check(scratch, err));
    find_corners(s, counts);
    TA_TRY(find_normals(scratch, s, err));
    for (int vertex = 0; vertex < h->vertex_count; vertex++) s->crease_radii[vertex] = INFINITY;
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        const int other = ta_across(h, edge), tail = ta_tail(h, edge);
        if (ta_is_sharp(h, edge) && !s->is_corner[tail]) s->crease_radii[tail] = crease_radius(s, edge);
        if (other < edge) continue;
        (ta_is_sharp(h, edge) ? bend_crease : bend_edge)(s, edge);
        memcpy(s->bulges[other], s->bulges[edge], sizeof *s->bulges);
    }
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (ta_across(h, edge) > edge) bend_diagonal(s, edge);
    return find_radii(scratch, s, err);
}

ta_status ta_smooth_create(const ta_hull *h, ta_smooth *out, ta_error *err) {
    *out = (ta_smooth){.h = h,
                       .bulges = ta_pool_alloc(h->pool, 3 * (size_t)h->facet_count, sizeof *out->bulges),
                       .normals = ta_pool_alloc(h->pool, 3 * (size_t)h->facet_count, sizeof *out->normals),
                       .is_corner = TA_NEW(h->pool, bool, h->vertex_count),
                       .radii = TA_NEW(h->pool, double, h->facet_count),
                       .crease_radii = TA_NEW(h->pool, double, h->vertex_count)};
    TA_TRY(ta_hull_index(h->pool, h, &out->tree, err));
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, create(&scratch, out, err));
}

typedef struct search {
    const ta_hull *h;
    const double *x, *normal;
    int face, other_face;
    int found; /* A facet, or an edge. */
    double distance, weights[3];
} search;

static double try_facet(void *context, int facet) {
    search *s = context;
    double weights[3], normal[3];
    if (s->h->facets[facet].face != s->face) return s->distance;
    const double distance = ta_facet_nearest(s->h, facet, s->x, weights);
    if (distance >= s->distance) return s->distance;
    ta_facet_normal(s->h, facet, normal);
    if (ta_dot3(normal, s->normal) < -0.1) return s->distance;
    s->found = facet;
    memcpy(s->weights, weights, sizeof weights);
    return s->distance = distance;
}

static double try_creases(void *context, int facet) {
    search *s = context;
    for (int edge = 3 * facet; edge < 3 * facet + 3 && s->h->facets[facet].face == s->face; edge++) {
        if (!ta_is_sharp(s->h, edge) || s->h->facets[ta_across(s->h, edge) / 3].face != s->other_face) continue;
        double along = 0;
        const double distance = ta_edge_nearest(s->h, edge, s->x, &along);
        if (distance >= s->distance) continue;
        s->found = edge, s->distance = distance;
        s->weights[edge % 3] = 1 - along, s->weights[(edge + 1) % 3] = along, s->weights[(edge + 2) % 3] = 0;
    }
    return s->distance;
}

static ta_foot foot_on(const ta_smooth *s, int facet, const search *found) {
    const double *w = found->weights;
    ta_foot foot = {.radius = facet < 0 ? INFINITY : s->radii[facet]};
    if (facet < 0) memcpy(foot.x, found->x, sizeof foot.x);
    for (int k = 0; k < 3 && facet >= 0; k++) {
        ta_add3(foot.x, w[k], s->h->xyz[s->h->facets[facet].v[k]]);
        ta_add3(foot.x, 4 * w[k] * w[(k + 1) % 3], s->bulges[3 * facet + k]);
        ta_add3(foot.normal, w[k], s->normals[3 * facet + k]);
    }
    if (found->face == s->sphere.face || found->other_face == s->sphere.face) {
        ta_subtract3(found->x, s->sphere.centre, foot.normal);
        ta_normalize3(foot.normal);
        for (int d = 0; d < 3; d++) foot.x[d] = s->sphere.centre[d] + s->sphere.radius * foot.normal[d];
        foot.radius = s->sphere.radius;
    }
    ta_normalize3(foot.normal);
    return foot;
}

ta_foot ta_smooth_project(const ta_smooth *s, int face, const double x[3], const double normal[3]) {
    search found = {s->h, x, normal, face, face, -1, .distance = INFINITY};
    if (face != s->sphere.face) ta_tree_search(&s->tree, x, INFINITY, try_facet, &found);
    return foot_on(s, found.found, &found);
}

ta_foot ta_smooth_project_on_crease(const ta_smooth *s, int face, int other_face, const double x[3]) {
    search found = {s->h, x, NULL, face, other_face, -1, .distance = INFINITY};
    ta_tree_search(&s->tree, x, INFINITY, try_creases, &found);
    const int edge = found.found;
    ta_foot foot = foot_on(s, edge < 0 ? -1 : edge / 3, &found);
    if (edge < 0) return foot;
    const double along = fmax(s->crease_radii[ta_tail(s->h, edge)], s->crease_radii[ta_head(s->h, edge)]);
    foot.radius = fmin(foot.radius, fmin(along, s->radii[ta_across(s->h, edge) / 3]));
    return foot;
}

ta_foot ta_smooth_project_middle(const ta_smooth *s, const ta_hull *h, int edge) {
    const int other = ta_across(h, edge), face = h->facets[edge / 3].face;
    double middle[3] = {0}, normal[3], other_normal[3];
    ta_add3(middle, 0.5, h->xyz[ta_tail(h, edge)]);
    ta_add3(middle, 0.5, h->xyz[ta_head(h, edge)]);
    if (ta_is_sharp(h, edge)) return ta_smooth_project_on_crease(s, face, h->facets[other / 3].face, middle);
    ta_facet_normal(h, edge / 3, normal);
    ta_facet_normal(h, other / 3, other_normal);
    ta_add3(normal, 1, other_normal);
    ta_normalize3(normal);
    return ta_smooth_project(s, face, middle, normal);
}
