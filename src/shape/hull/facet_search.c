#include "shape/hull/facet_search.h"

#include <string.h>

ta_status ta_hull_index(ta_pool *pool, const ta_hull *h, ta_tree *out, ta_error *err) {
    ta_box *boxes = TA_NEW(pool, ta_box, h->facet_count);
    TA_TRY(ta_pool_check(pool, err));
    for (int f = 0; f < h->facet_count; f++) {
        boxes[f] = ta_box_empty();
        for (int k = 0; k < 3; k++) ta_box_include(&boxes[f], h->xyz[h->facets[f].v[k]]);
    }
    return ta_tree_build(pool, boxes, h->facet_count, out, err);
}

typedef struct ray {
    const ta_hull *h;
    const double *x, *way;
    double length;
    int skipped, found;
    int ends[2]; /* Facets with one of these vertices do not count. */
    const int *labels;
    int *counts;
} ray;

static bool meets_box(const ray *r, const ta_box *box) {
    double enters = 0, leaves = r->length;
    for (int d = 0; d < 3; d++) {
        if (!(fabs(r->way[d]) > 1e-30)) {
            if (r->x[d] < box->low[d] || r->x[d] > box->high[d]) return false;
            continue;
        }
        const double a = (box->low[d] - r->x[d]) / r->way[d], b = (box->high[d] - r->x[d]) / r->way[d];
        if ((a < b ? a : b) > enters) enters = a < b ? a : b;
        if ((a < b ? b : a) < leaves) leaves = a < b ? b : a;
    }
    return enters <= leaves * (1 + 1e-9);
}

/* Moeller and Trumbore's test. A ray that only grazes the facet's plane misses. */
static void try_facet(ray *r, int facet) {
    const int *v = r->h->facets[facet].v;
    for (int k = 0; k < 3; k++)
        if (v[k] == r->ends[0] || v[k] == r->ends[1]) return;
    double a[3], b[3], offset[3], p[3], q[3], normal[3];
    ta_subtract3(r->h->xyz[v[1]], r->h->xyz[v[0]], a);
    ta_subtract3(r->h->xyz[v[2]], r->h->xyz[v[0]], b);
    ta_subtract3(r->x, r->h->xyz[v[0]], offset);
    ta_cross3(r->way, b, p);
    ta_cross3(offset, a, q);
    ta_cross3(a, b, normal);
    const double determinant = ta_dot3(a, p), slack = 1e-12;
    if (facet == r->skipped || !(determinant * determinant > 1e-8 * ta_dot3(normal, normal))) return;
    const double s = ta_dot3(offset, p) / determinant, t = ta_dot3(r->way, q) / determinant;
    const double distance = ta_dot3(b, q) / determinant;
    if (s < -slack || t < -slack || s + t > 1 + slack || distance <= 0 || distance >= r->length) return;
    if (r->counts)
        r->counts[r->labels[facet]] += determinant < 0 ? 1 : -1;
    else
        r->found = facet, r->length = distance;
}

static void follow(const ta_tree *tree, ray *r) {
    int stack[64] = {1};
    for (int depth = 1; depth > 0;) {
        const int branch = stack[--depth], leaf = branch - tree->leaf_count;
        if (tree->branches[branch].low[0] > tree->branches[branch].high[0] || !meets_box(r, &tree->branches[branch]))
            continue;
        if (leaf < 0) {
            stack[depth++] = 2 * branch;
            stack[depth++] = 2 * branch + 1;
            continue;
        }
        const int64_t end = (int64_t)tree->count * (leaf + 1) / tree->leaf_count;
        for (int64_t i = (int64_t)tree->count * leaf / tree->leaf_count; i < end; i++) try_facet(r, tree->items[i]);
    }
}

int ta_hull_cast(const ta_hull *h, const ta_tree *tree, const double x[3], const double way[3], int skipped,
                 double *distance) {
    ray r = {h, x, way, *distance, skipped, -1, .ends = {-1, -1}};
    follow(tree, &r);
    *distance = r.length;
    return r.found;
}

void ta_hull_count_hits(const ta_hull *h, const ta_tree *tree, const double x[3], const double way[3],
                        const int *labels, int *counts) {
    follow(tree, &(ray){h, x, way, INFINITY, -1, -1, {-1, -1}, labels, counts});
}

bool ta_facet_crosses(const ta_hull *h, const ta_tree *tree, int facet, double x[3]) {
    for (int edge = 3 * facet; edge < 3 * facet + 3; edge++) {
        if (ta_across(h, edge) > edge) continue;
        const int a = ta_tail(h, edge), b = ta_head(h, edge);
        double way[3];
        ta_subtract3(h->xyz[b], h->xyz[a], way);
        const double length = ta_normalize3(way);
        ray r = {h, h->xyz[a], way, length, facet, -1, .ends = {a, b}};
        follow(tree, &r);
        if (r.found < 0) continue;
        memcpy(x, h->xyz[a], sizeof way);
        ta_add3(x, r.length, way);
        return true;
    }
    return false;
}

static ta_status check_crossing(ta_pool *scratch, const ta_hull *h, ta_error *err) {
    ta_tree tree;
    TA_TRY(ta_hull_index(scratch, h, &tree, err));
    if (h->is_tangled)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the surface touches itself; join its solids into one before exporting it", h->path);
    double x[3];
    for (int i = 0; i < h->facet_count; i++)
        if (ta_facet_crosses(h, &tree, tree.items[i], x))
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s: the surface crosses itself at %s; mend it there, or join its solids into one before "
                           "exporting it",
                           h->path, ta_place_of(x).text);
    return TA_OK;
}

ta_status ta_hull_check_crossing(const ta_hull *h, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, check_crossing(&scratch, h, err));
}

double ta_edge_nearest(const ta_hull *h, int edge, const double x[3], double *along) {
    double way[3], offset[3];
    ta_subtract3(h->xyz[ta_head(h, edge)], h->xyz[ta_tail(h, edge)], way);
    ta_subtract3(x, h->xyz[ta_tail(h, edge)], offset);
    *along = fmin(1, fmax(0, ta_dot3(offset, way) / ta_dot3(way, way)));
    ta_add3(offset, -*along, way);
    return ta_norm3(offset);
}

double ta_facet_nearest(const ta_hull *h, int facet, const double x[3], double weights[3]) {
    const int *v = h->facets[facet].v;
    double normal[3], to[3][3], cross[3], nearest = INFINITY;
    const double area = ta_facet_normal(h, facet, normal);
    for (int k = 0; k < 3; k++) ta_subtract3(h->xyz[v[k]], x, to[k]);
    bool outside[3];
    for (int k = 0; k < 3; k++) {
        ta_cross3(to[(k + 1) % 3], to[(k + 2) % 3], cross);
        weights[k] = ta_dot3(cross, normal) / (2 * area);
        outside[(k + 1) % 3] = !(weights[k] >= 0);
    }
    for (int k = 0; k < 3; k++) {
        double along = 0;
        const double distance = outside[k] ? ta_edge_nearest(h, 3 * facet + k, x, &along) : INFINITY;
        if (distance >= nearest) continue;
        nearest = distance;
        weights[k] = 1 - along, weights[(k + 1) % 3] = along, weights[(k + 2) % 3] = 0;
    }
    return isfinite(nearest) ? nearest : fabs(ta_dot3(to[0], normal));
}

static double try_nearer(void *context, int facet) {
    ray *r = context;
    const double distance = ta_facet_nearest(r->h, facet, r->x, (double[3]){0});
    if (distance < r->length) r->length = distance, r->found = facet;
    return r->length;
}

int ta_hull_nearest(const ta_hull *h, const ta_tree *tree, const double x[3], double *distance) {
    ray r = {h, x, .length = *distance, .found = -1};
    ta_tree_search(tree, x, r.length, try_nearer, &r);
    *distance = r.length;
    return r.found;
}
