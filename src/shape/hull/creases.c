#include "shape/hull/creases.h"

#include <string.h>

/* Bends, in radians. Gmsh gives a circle seven facets at least, and a prism of eight sides is meant as one. */
static const double FLAT = 1e-3, MAYBE_SHARP = 0.7, SURELY_SHARP = 1.15, ROUGH = 0.07;

enum { DENSE = 10000, SMOOTHING_ROUNDS = 20 };

/* Facets in one plane. */
typedef struct flat {
    int facet_count;
    double area, largest_neighbour;
    bool has_inner_vertex;
} flat;

typedef struct survey {
    double *bends; /* Of each edge. */
    int *labels;   /* Each facet's flat. */
    flat *flats;
    double area;
} survey;

static ta_status take_survey(const ta_hull *h, survey *s, ta_error *err) {
    const int edge_count = 3 * h->facet_count;
    bool *cuts = TA_NEW(h->pool, bool, edge_count), *on_cut = TA_NEW(h->pool, bool, h->vertex_count);
    *s = (survey){.bends = TA_NEW(h->pool, double, edge_count)};
    TA_TRY(ta_pool_check(h->pool, err));
    for (int edge = 0; edge < edge_count; edge++) {
        const int other = ta_across(h, edge);
        s->bends[edge] = other >= 0 && other < edge ? s->bends[other] : ta_edge_bend(h, edge);
        cuts[edge] = other < 0 || ta_is_sharp(h, edge) || fabs(s->bends[edge]) > FLAT;
        if (cuts[edge]) on_cut[ta_tail(h, edge)] = on_cut[ta_head(h, edge)] = true;
    }
    int count = 0;
    TA_TRY(ta_hull_pieces(h, cuts, &s->labels, &count, err));
    s->flats = TA_NEW(h->pool, flat, count);
    TA_TRY(ta_pool_check(h->pool, err));
    for (int f = 0; f < h->facet_count; f++) {
        flat *own = &s->flats[s->labels[f]];
        const double area = ta_facet_normal(h, f, (double[3]){0});
        own->facet_count++, own->area += area, s->area += area;
        for (int k = 0; k < 3; k++) own->has_inner_vertex |= !on_cut[h->facets[f].v[k]];
    }
    for (int edge = 0; edge < edge_count; edge++) {
        if (!cuts[edge] || ta_across(h, edge) < 0 || fabs(s->bends[edge]) > MAYBE_SHARP) continue;
        flat *own = &s->flats[s->labels[edge / 3]];
        own->largest_neighbour = fmax(own->largest_neighbour, s->flats[s->labels[ta_across(h, edge) / 3]].area);
    }
    return TA_OK;
}

/* Whether the facet lies on a plane of the shape. A facet of a curved wall is much like its neighbours. */
static bool is_on_a_plane(const survey *s, int facet) {
    const flat *own = &s->flats[s->labels[facet]];
    return own->facet_count > 1 && own->area > 2e-3 * s->area &&
           (own->has_inner_vertex || own->area > 5 * own->largest_neighbour);
}

/* Noise bends a dense surface both ways at once. */
static bool is_noisy(const ta_hull *h, const survey *s) {
    int counts[2] = {0, 0};
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (fabs(s->bends[edge]) > ROUGH && fabs(s->bends[edge]) < SURELY_SHARP) counts[s->bends[edge] > 0]++;
    return h->facet_count > DENSE && fmin(counts[0], counts[1]) > 0.15 * 3 * h->facet_count;
}

/* Moves each vertex by `share` of the way to the mean of its neighbours; one on a border, of those along it. */
static void relax(ta_hull *h, const int *borders, double share, double (*sums)[4]) {
    memset(sums, 0, h->vertex_count * sizeof *sums);
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        const bool rim = ta_across(h, edge) < 0, border = rim || ta_is_sharp(h, edge);
        for (int end = 0; end <= rim; end++) {
            const int own = end ? ta_head(h, edge) : ta_tail(h, edge),
                      other = end ? ta_tail(h, edge) : ta_head(h, edge);
            if (borders[own] != (border ? 2 : 0)) continue;
            for (int d = 0; d < 3; d++) sums[own][d] += h->xyz[other][d] - h->xyz[own][d];
            sums[own][3]++;
        }
    }
    for (int vertex = 0; vertex < h->vertex_count; vertex++)
        if (sums[vertex][3] > 0) ta_add3(h->xyz[vertex], share / sums[vertex][3], sums[vertex]);
}

/* Taubin's filter: each step inwards is followed by one outwards, so the shape does not shrink. */
ta_status ta_hull_denoise(ta_hull *h, bool *noisy, ta_error *err) {
    *noisy = false;
    if (h->facet_count <= DENSE) return TA_OK;
    survey s;
    TA_TRY(take_survey(h, &s, err));
    *noisy = is_noisy(h, &s);
    if (!*noisy) return TA_OK;
    int *borders = TA_NEW(h->pool, int, h->vertex_count);
    double(*sums)[4] = ta_pool_alloc(h->pool, h->vertex_count, sizeof *sums);
    TA_TRY(ta_pool_check(h->pool, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        const int other = ta_across(h, edge);
        if (other > edge) continue;
        const bool parts = other >= 0 && s.labels[edge / 3] != s.labels[other / 3];
        if (parts && (is_on_a_plane(&s, edge / 3) || is_on_a_plane(&s, other / 3))) ta_hull_join(h, edge, other, true);
        if (other < 0 || ta_is_sharp(h, edge)) borders[ta_tail(h, edge)]++, borders[ta_head(h, edge)]++;
    }
    for (int edge = 0; edge < 3 * h->facet_count; edge++) /* Needles in a plane would be folded over. */
        if (is_on_a_plane(&s, edge / 3) && !borders[ta_tail(h, edge)]) borders[ta_tail(h, edge)] = 1;
    double(*before)[3] = ta_pool_copy(h->pool, h->xyz, h->vertex_count, sizeof *before);
    TA_TRY(ta_pool_check(h->pool, err));
    for (int round = 0; round < SMOOTHING_ROUNDS; round++) {
        relax(h, borders, 0.6, sums);
        relax(h, borders, -0.61, sums);
    }
    for (int vertex = 0; vertex < h->vertex_count; vertex++)
        h->shift = fmax(h->shift, ta_distance3(before[vertex], h->xyz[vertex]));
    return TA_OK;
}

/* The largest bend at the facet's other two edges, if they may be smooth. */
static double bend_beside(const survey *s, int edge) {
    const double a = fabs(s->bends[ta_next_edge(edge)]), b = fabs(s->bends[ta_previous_edge(edge)]);
    return fmax(a < SURELY_SHARP ? a : 0, b < SURELY_SHARP ? b : 0);
}

static bool is_crease(const survey *s, int edge, int other, bool has_true_faces) {
    const double bend = fabs(s->bends[edge]);
    if (s->labels[edge / 3] == s->labels[other / 3]) return false;
    if (bend > SURELY_SHARP) return true;
    if (is_on_a_plane(s, edge / 3) || is_on_a_plane(s, other / 3)) return true;
    return !has_true_faces && bend > MAYBE_SHARP && bend > 1.3 * fmax(bend_beside(s, edge), bend_beside(s, other));
}

/* A short crease that parts nothing is a flaw of the facets. */
static ta_status drop_scratches(ta_hull *h, ta_error *err) {
    int *patches = NULL, count = 0, *chains = TA_NEW(h->pool, int, h->vertex_count);
    double *lengths = TA_NEW(h->pool, double, h->vertex_count);
    TA_TRY(ta_hull_patches(h, &patches, &count, err));
    for (int vertex = 0; vertex < h->vertex_count; vertex++) chains[vertex] = vertex;
    for (int pass = 0; pass < 3; pass++)
        for (int edge = 0; edge < 3 * h->facet_count; edge++) {
            const int other = ta_across(h, edge);
            if (other < edge || !ta_is_sharp(h, edge) || patches[edge / 3] != patches[other / 3]) continue;
            double *length = &lengths[ta_set_find(chains, ta_tail(h, edge))];
            if (pass == 0) ta_set_join(chains, ta_tail(h, edge), ta_head(h, edge));
            if (pass == 1) *length += ta_edge_length(h, edge);
            if (pass == 2 && *length < 0.02 * ta_box_size(&h->box)) ta_hull_join(h, edge, other, false);
        }
    return TA_OK;
}

ta_status ta_hull_find_creases(ta_hull *h, bool has_true_faces, ta_error *err) {
    survey s;
    TA_TRY(take_survey(h, &s, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        const int other = ta_across(h, edge);
        if (other > edge && is_crease(&s, edge, other, has_true_faces)) ta_hull_join(h, edge, other, true);
    }
    return drop_scratches(h, err);
}
