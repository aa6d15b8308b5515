#include "shape/hull/weld.h"

#include "base/box_tree.h"
#include "shape/hull/mend.h"

/* Of the hull's size: what single precision and six digits leave of 0, and the widest crack that is closed. */
static const double ROUNDING = 1e-6, CRACK = 1e-4;

static bool sense_of(const int v[3]) { return (v[0] < v[1]) + (v[1] < v[2]) + (v[2] < v[0]) == 2; }

/* Puts each vertex's representative in its place, and drops the facets that this makes degenerate or doubled. */
static ta_status rename_vertices(ta_pool *scratch, ta_hull *h, int *sets, ta_error *err) {
    ta_table seen = {0};
    TA_TRY(ta_table_reserve(scratch, &seen, h->facet_count, err));
    int count = 0;
    for (int f = 0; f < h->facet_count; f++) {
        int *v = h->facets[f].v;
        for (int k = 0; k < 3; k++) v[k] = ta_set_find(sets, v[k]);
        if (v[0] == v[1] || v[1] == v[2] || v[2] == v[0]) continue;
        const int first = ta_table_enter(&seen, ta_key_of_vertices(v, 3), count);
        if (first == count)
            h->facets[count++] = h->facets[f];
        else
            h->facets[first].copies +=
                (sense_of(v) == sense_of(h->facets[first].v) ? 1 : -1) * (1 + h->facets[f].copies);
    }
    h->facet_count = count;
    return TA_OK;
}

static ta_status join_equal_vertices(ta_pool *scratch, const ta_hull *h, int *sets, ta_error *err) {
    const double step = 0.1 * ROUNDING * ta_box_size(&h->box);
    ta_table places = {0};
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        const int vertex = ta_tail(h, edge);
        int32_t at[3];
        for (int d = 0; d < 3; d++) at[d] = (int32_t)lround((h->xyz[vertex][d] - h->box.low[d]) / step);
        TA_TRY(ta_table_reserve(scratch, &places, 1, err));
        ta_set_join(sets, vertex, ta_table_enter(&places, (ta_key){at[0], at[1], at[2]}, vertex));
        if (ta_edge_length(h, edge) < 10 * step) ta_set_join(sets, vertex, ta_head(h, edge));
    }
    return TA_OK;
}

typedef struct crack_search {
    const int *vertices;
    int *sets, vertex;
    double reach;
} crack_search;

static double join_vertex(void *context, int item) {
    crack_search *s = context;
    ta_set_join(s->sets, s->vertex, s->vertices[item]);
    return s->reach;
}

/* Vertices on rims that lie far nearer to each other than to their neighbours are one. */
static ta_status join_across_cracks(ta_pool *scratch, const ta_hull *h, int *sets, ta_error *err) {
    int *uses = NULL, *firsts = NULL, *vertices = TA_NEW(scratch, int, h->vertex_count), count = 0;
    double *shortest = TA_NEW(scratch, double, h->vertex_count);
    TA_TRY(ta_hull_count_uses(scratch, h, &uses, &firsts, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        for (int end = 0; end < 2 && uses[edge] == 1; end++) {
            const int vertex = end ? ta_head(h, edge) : ta_tail(h, edge);
            if (shortest[vertex] == 0) shortest[vertices[count++] = vertex] = INFINITY;
            shortest[vertex] = fmin(shortest[vertex], ta_edge_length(h, edge));
        }
    ta_box *boxes = TA_NEW(scratch, ta_box, count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < count; i++) boxes[i] = ta_box_empty(), ta_box_include(&boxes[i], h->xyz[vertices[i]]);
    ta_tree tree;
    TA_TRY(ta_tree_build(scratch, boxes, count, &tree, err));
    for (int i = 0; i < count; i++) {
        crack_search s = {vertices, sets, vertices[i], fmin(CRACK * ta_box_size(&h->box), shortest[vertices[i]] / 20)};
        ta_tree_search(&tree, boxes[i].low, s.reach, join_vertex, &s);
    }
    return TA_OK;
}

/* A facet without area has no normal. Its middle vertex splits the neighbour at its longest edge instead. */
static ta_status drop_slivers(ta_hull *h, ta_error *err) {
    enum { MAX_ROUNDS = 30 };
    const double thinnest = ROUNDING * ta_box_size(&h->box);
    for (int round = 0, changes = 1; changes && round < MAX_ROUNDS; round++) {
        changes = 0;
        for (int f = 0; f < h->facet_count; f++) {
            const int edge = ta_longest_edge(h, f), other = ta_across(h, edge);
            if (2 * ta_facet_normal(h, f, (double[3]){0}) > thinnest * ta_edge_length(h, edge)) continue;
            if (other >= 0 && (ta_hull_has_diagonal(h, edge) || h->facets[other / 3].face == TA_GONE)) continue;
            h->facets[f].face = other < 0 ? TA_GONE : h->facets[other / 3].face;
            if (other >= 0) ta_hull_flip(h, edge);
            changes++;
        }
        for (int edge = 0; edge < 3 * h->facet_count; edge++) h->facets[edge / 3].sharp[edge % 3] = false;
        if (changes || !round) TA_TRY(ta_hull_link(h, err));
    }
    return TA_OK;
}

static ta_status weld(ta_pool *scratch, ta_hull *h, ta_log *log, ta_error *err) {
    int *sets = TA_NEW(scratch, int, h->vertex_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int vertex = 0; vertex < h->vertex_count; vertex++) sets[vertex] = vertex;
    h->box = ta_box_empty();
    for (int edge = 0; edge < 3 * h->facet_count; edge++) ta_box_include(&h->box, h->xyz[ta_tail(h, edge)]);
    if (!(ta_box_size(&h->box) > 1e-30)) h->facet_count = 0;
    TA_TRY(join_equal_vertices(scratch, h, sets, err));
    TA_TRY(rename_vertices(scratch, h, sets, err));
    TA_TRY(join_across_cracks(scratch, h, sets, err));
    TA_TRY(rename_vertices(scratch, h, sets, err));
    TA_TRY(ta_hull_count_copies(h, err));
    TA_TRY(ta_hull_link(h, err));
    TA_TRY(ta_hull_stitch_seams(h, err));
    TA_TRY(ta_hull_drop_loose_walls(h, err));
    TA_TRY(ta_hull_patch_holes(h, log, err));
    TA_TRY(drop_slivers(h, err));
    if (h->facet_count) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: has no triangle with an area; export the surface again", h->path);
}

ta_status ta_hull_weld(ta_hull *h, ta_log *log, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, weld(&scratch, h, log, err));
}
