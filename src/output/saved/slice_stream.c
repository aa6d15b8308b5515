#include "output/saved/slice_stream.h"

#include <limits.h>

enum { MOST = 1 << 24 };

/* Format 1 has a number for its drag. Its narrow blend had y / 4 + (3 / 4) y^2 / (4 / 3 + y), with Darcy's law for S.
 */
enum { NO_DRAG, PAPER, LAYER, NARROW };
static const ta_blend first_blends[] = {
    [LAYER] = {.layer_count = 1, .layers = {{1, 1}}, .pair = {2, 1}},
    [NARROW] =
        {.gap_count = 2, .gaps = {{1, 0}, {-0.75, 0.75}}, .layer_count = 1, .layers = {{1, 1}}, .pair = {1.25, 2}},
};

static void walk_filter(ta_stream *s, ta_filter *f) {
    f->order = ta_stream_whole(s, f->order, TA_MAX_ORDER);
    TA_STREAM_MEMBERS(s, &f->e, &f->d, &f->k);
    for (int i = 0; i < f->order; i++) ta_stream_reals(s, f->order, f->A[i]);
    ta_stream_reals(s, f->order, f->b);
    ta_stream_reals(s, f->order, f->c);
}

static void walk_triangle(ta_stream *s, size_t n, double **values) {
    double *A = *values = ta_stream_items(s, *values, n * n, sizeof(double), sizeof(double) / 2);
    for (size_t i = 0; i < n && !s->broken; i++) {
        ta_stream_reals(s, i + 1, A + n * i);
        for (size_t j = 0; j < i && !s->sink; j++) A[n * j + i] = A[n * i + j];
    }
}

static void walk_matrix(ta_stream *s, int version, const ta_layout *layout, int kind, ta_matrix *A) {
    const size_t n = layout->count;
    A->kind = kind;
    A->layout = layout;
    A->count = kind == TA_OUTER ? ta_stream_whole(s, A->count, MOST) : layout->count;
    if (kind == TA_DENSE && version > 1)
        walk_triangle(s, n, &A->values);
    else
        ta_stream_array(s, kind == TA_DIAGONAL ? n : n * A->count, &A->values);
    if (kind != TA_OUTER || s->sink) return;
    A->factors = s->broken ? NULL : TA_NEW(s->pool, ta_vector, A->count);
    ta_stream_require(s, A->factors && A->count > 0);
    for (int k = 0; k < A->count && !s->broken; k++)
        A->factors[k] = (ta_vector){layout->count, NULL, A->values + n * k};
}

static void walk_fractions(ta_stream *s, int count, ta_fraction *fractions) {
    for (int k = 0; k < count; k++) {
        TA_STREAM_MEMBERS(s, &fractions[k].weight, &fractions[k].pole);
        ta_stream_require(s, fractions[k].pole >= 0);
    }
}

static void walk_blend(ta_stream *s, int version, ta_blend *blend) {
    if (version == 1) {
        const int drag = ta_stream_whole(s, 0, NARROW);
        ta_stream_require(s, drag != PAPER);
        *blend = first_blends[drag];
        return;
    }
    walk_fractions(s, blend->layer_count = ta_stream_whole(s, blend->layer_count, TA_MAX_FRACTIONS), blend->layers);
    walk_fractions(s,
                   blend->gap_count = ta_stream_whole(s, blend->gap_count, blend->layer_count ? TA_MAX_FRACTIONS : 0),
                   blend->gaps);
    walk_fractions(s, 1, &blend->pair);
    ta_stream_require(s, blend->layer_count == 0 || blend->pair.pole > 0);
}

static void walk_indices(ta_stream *s, int limit, ta_indices *list) {
    list->count = ta_stream_whole(s, list->count, limit);
    list->items = ta_stream_items(s, list->items, list->count, sizeof *list->items, 8);
    for (int k = 0; k < list->count && !s->broken; k++) list->items[k] = ta_stream_whole(s, list->items[k], limit - 1);
}

static void walk_entries(ta_stream *s, int rows, int columns, ta_entries *list) {
    list->count = ta_stream_whole(s, list->count, columns ? MOST : 0);
    list->items = ta_stream_items(s, list->items, list->count, sizeof *list->items, 32);
    for (int k = 0; k < list->count && !s->broken; k++) {
        ta_entry *entry = &list->items[k];
        entry->row = ta_stream_whole(s, entry->row, rows - 1);
        entry->column = ta_stream_whole(s, entry->column, columns - 1);
        TA_STREAM_MEMBERS(s, &entry->value, &entry->of_rate);
    }
}

void ta_stream_network(ta_stream *s, const ta_network **network) {
    ta_network *n = ta_stream_items(s, *network, 1, sizeof *n, 1);
    if (s->broken) return;
    *network = n;
    n->size = ta_stream_whole(s, n->size, MOST);
    n->source_count = ta_stream_whole(s, n->source_count, TA_MAX_SOURCES);
    ta_stream_require(s, n->size > 0);
    walk_indices(s, n->size, &n->velocities);
    walk_indices(s, ta_network_shape_count(n), &n->absorbers);
    walk_indices(s, n->size, &n->outputs);
    const int columns[TA_COLUMN_KINDS] = {n->size, ta_network_shape_count(n), n->source_count, n->size, n->size};
    for (int kind = 0; kind < TA_COLUMN_KINDS; kind++) walk_entries(s, n->size, columns[kind], &n->entries[kind]);
    ta_stream_require(s, n->entries[TA_OF_UNKNOWN].count >= n->size);
    if (s->sink || s->broken) return;
    n->pool = s->pool;
    ta_stream_require(s, ta_network_finish(n, NULL) == TA_OK);
}

/* Older formats have a filter for each source, which their bodies say again. */
static void walk_sources(ta_stream *s, int version, const ta_network *network, ta_model *m) {
    if (version < 3) {
        m->source_count = version == 1 ? 1 : ta_stream_whole(s, 0, TA_MAX_SOURCES);
        for (int j = 0; j < m->source_count; j++) walk_filter(s, &(ta_filter){0});
        return;
    }
    if (!s->sink) m->network = network, m->source_count = network->source_count;
    walk_matrix(s, version, m->layout, TA_OUTER, &m->shapes);
    ta_stream_require(s, m->shapes.count == ta_network_shape_count(network));
}

void ta_stream_model(ta_stream *s, int version, const ta_air *air, const ta_network *network, const ta_model **model) {
    ta_reduced_model *reduced = ta_stream_items(s, *model, 1, sizeof *reduced, 1);
    const int n = ta_stream_whole(s, s->sink ? reduced->layout.count : 0, 1 << 15);
    ta_stream_require(s, n > 0);
    if (s->broken) return;
    ta_model *m = &reduced->model;
    if (!s->sink)
        *reduced = (ta_reduced_model){{.is_reduced = true, .layout = &reduced->layout, .air = *air},
                                      .layout = ta_layout_whole(n)};
    *model = m;
    m->constant_count = ta_stream_whole(s, m->constant_count, n);
    walk_blend(s, version, &m->blend);
    TA_STREAM_MEMBERS(s, &m->kernel_error, &m->reach_m);
    walk_filter(s, &m->kernel);
    walk_sources(s, version, network, m);
    walk_matrix(s, version, m->layout, TA_OUTER, &m->probes);
    walk_matrix(s, version, m->layout, TA_DIAGONAL, &m->K);
    walk_matrix(s, version, m->layout, TA_DIAGONAL, &m->Kw);
    ta_stream_require(s, 0 <= m->reach_m && m->reach_m < 1e4 && 0 < m->source_count);
    if (m->blend.gap_count) {
        walk_matrix(s, version, m->layout, TA_DENSE, &reduced->S);
        ta_stream_array(s, (size_t)n * n, &reduced->gap_modes);
        ta_stream_array(s, n, &reduced->permeabilities_m2);
    }
    m->term_count = ta_stream_whole(s, m->term_count, 1 << 14);
    m->terms = ta_stream_items(s, m->terms, m->term_count, sizeof *m->terms, 64);
    for (int t = 0; t < m->term_count && !s->broken; t++) {
        ta_term *term = &m->terms[t];
        term->role = ta_stream_whole(s, term->role, TA_ROLES - 1);
        term->is_layer = ta_stream_whole(s, term->is_layer, 1);
        walk_filter(s, &term->admittance);
        walk_matrix(s, version, m->layout, ta_stream_whole(s, term->matrix.kind == TA_OUTER, 1) ? TA_OUTER : TA_DENSE,
                    &term->matrix);
    }
}

void ta_stream_reduction(ta_stream *s, const ta_model *on_mesh, ta_slice *slice) {
    ta_stream_reals(s, 1, &slice->basis_error);
    if (!ta_stream_whole(s, slice->model != NULL, 1)) return;
    ta_stream_model(s, TA_SAVED_VERSION, &on_mesh->air, on_mesh->network, &slice->model);
    slice->test_count = ta_stream_whole(s, slice->test_count, MOST);
    ta_stream_array(s, slice->test_count, &slice->test_hz);
    slice->powers = ta_stream_items(s, slice->powers, slice->test_count, sizeof(ta_power), sizeof(ta_power));
    ta_stream_reals(s, slice->test_count * (sizeof(ta_power) / sizeof(double)), (double *)slice->powers);
}

void ta_stream_ringing(ta_stream *s, ta_ringing *ringing) {
    ringing->step_count = ta_stream_whole(s, (int)ringing->step_count, INT_MAX);
    TA_STREAM_MEMBERS(s, &ringing->error, &ringing->undying_hz);
    ringing->trace_count = ta_stream_whole(s, ringing->trace_count, MOST);
    ringing->traces = ta_stream_items(s, ringing->traces, ringing->trace_count, sizeof *ringing->traces, 1);
    for (int k = 0; k < ringing->trace_count && !s->broken; k++) {
        ta_trace *trace = &ringing->traces[k];
        ta_transform *record = &trace->record;
        TA_STREAM_MEMBERS(s, &trace->join.from_hz, &trace->join.to_hz, &trace->stepping.centre_hz,
                          &trace->stepping.dt_s, &record->tau);
        record->channel_count = ta_stream_whole(s, record->channel_count, INT_MAX);
        record->count = ta_stream_whole(s, (int)record->count, INT_MAX);
        record->size = ta_stream_whole(s, (int)record->size, INT_MAX);
        ta_stream_reals(s, sizeof record->weights / sizeof(double), record->weights);
        record->bins = ta_stream_items(s, record->bins, ta_transform_bin_count(record), sizeof *record->bins, 1);
        ta_stream_reals(s, 2 * ta_transform_bin_count(record), (double *)record->bins);
    }
}
