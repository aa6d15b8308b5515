/* From a basis's projections to the model in it. */
#include "engine/basis/subspace.h"

#include <string.h>

#include "engine/basis/subspace_state.h"
#include "numerics/linalg/dense.h"
#include "numerics/linalg/processes.h"

/* Puts a block, for the vectors from `first` on, into its corner of a matrix of zeros. */
static void embed(const ta_subspace *s, size_t first, const double *block, double *A) {
    const size_t r = s->count, n = r - first;
    for (size_t i = 0; i < n; i++) memcpy(A + r * (first + i) + first, block + n * i, n * sizeof *A);
}

static ta_status turn_matrix(ta_pool *pool, const ta_subspace *s, int m, const double *turn, double *work,
                             ta_matrix *out, ta_error *err) {
    const int r = s->count, factors = s->matrices[m]->count;
    const bool is_outer = s->matrices[m]->kind == TA_OUTER;
    *out = (ta_matrix){.kind = is_outer ? TA_OUTER : TA_DENSE, .layout = out->layout, .count = is_outer ? factors : r};
    out->values = TA_NEW(pool, double, ((size_t)out->count * r));
    out->factors = is_outer ? TA_NEW(pool, ta_vector, factors) : NULL;
    TA_TRY(ta_pool_check(pool, err));
    if (is_outer) {
        ta_dense_multiply(factors, r, r, s->projections[m], true, turn, true, out->values);
        for (int k = 0; k < factors; k++) out->factors[k] = (ta_vector){r, NULL, out->values + (size_t)r * k};
        return TA_OK;
    }
    unpack(s, m, 0, out->values);
    ta_dense_multiply(r, r, r, turn, false, out->values, false, work);
    ta_dense_multiply(r, r, r, work, false, turn, true, out->values);
    for (size_t i = 0; i < (size_t)r; i++)
        for (size_t j = 0; j < i; j++) out->values[r * j + i] = out->values[r * i + j];
    return TA_OK;
}

/* S annihilates the constants but for rounding, which is cleared here. Nor can rounding tell its least eigenvalues from
 * 0, if a region without walls makes others huge. */
static ta_status find_gap_modes(ta_pool *pool, const ta_subspace *s, const double *turn, double *work,
                                ta_reduced_model *out, ta_error *err) {
    const size_t r = s->count, first = out->model.constant_count, n = r - first;
    out->gap_modes = TA_NEW(pool, double, (r * r));
    out->permeabilities_m2 = TA_NEW(pool, double, r);
    out->S.layout = &out->layout;
    TA_TRY(turn_matrix(pool, s, SLOW_FLOW, turn, work, &out->S, err));
    for (size_t i = 0; i < n; i++) memcpy(work + n * i, out->S.values + r * (first + i) + first, n * sizeof *work);
    memset(out->S.values, 0, r * r * sizeof *work);
    embed(s, first, work, out->S.values);
    TA_TRY(ta_dense_eigen((int)n, work, NULL, out->permeabilities_m2 + first, err));
    embed(s, first, work, out->gap_modes);
    for (size_t i = first; i < r; i++)
        out->permeabilities_m2[i] = fmax(out->permeabilities_m2[i], 1e-15 * out->permeabilities_m2[r - 1]);
    return TA_OK;
}

/* Gives in A the modes of the vectors after the constants, and in `walls` their values of Kw. Those of K that lie in
 * foam come first, and their number is added to the constants'. K has only its leak there. Were they scaled until K is
 * 1, their rounding would drown a quiet receiver. */
static ta_status find_modes_with_foam(ta_pool *pool, const ta_subspace *s, double *A, double *B, double *walls,
                                      int *constant_count, ta_error *err) {
    const int first = *constant_count, n = s->count - first;
    double *shares = TA_NEW(pool, double, n), *work = TA_NEW(pool, double, (size_t)n *n);
    TA_TRY(ta_pool_check(pool, err));
    unpack(s, STIFFNESS, first, A);
    unpack(s, STIFFNESS, first, B);
    for (int t = 0; t < s->model->term_count; t++) {
        if (s->model->terms[t].role != TA_ROLE_POROUS) continue;
        unpack(s, TERMS + t, first, work);
        ta_axpy((size_t)n * n, 1, 1, work, B);
    }
    TA_TRY(ta_dense_eigen(n, A, B, shares, err));
    int in_foam = 0;
    while (in_foam < n && shares[in_foam] < 2 * s->mesh->leak) in_foam++;
    ta_processes_broadcast(ta_layout_team(s->model->layout), &in_foam, sizeof in_foam);
    *constant_count += in_foam;
    for (size_t k = (size_t)n * in_foam; k < (size_t)n * n; k++) A[k] /= sqrt(shares[k / n]);
    if (!s->model->blend.layer_count) return TA_OK;
    const int in_air = n - in_foam;
    double *modes = A + (size_t)n * in_foam;
    unpack(s, TERMS + s->model->term_count, first, B);
    ta_dense_multiply(in_air, n, n, modes, false, B, false, work);
    ta_dense_multiply(in_air, in_air, n, work, false, modes, true, B);
    TA_TRY(ta_dense_eigen(in_air, B, NULL, walls + in_foam, err));
    ta_dense_multiply(in_air, n, in_air, B, false, modes, false, work);
    memcpy(modes, work, sizeof *work * n * in_air);
    return TA_OK;
}

ta_status ta_subspace_project(ta_pool *pool, const ta_subspace *whole, int count, ta_reduced_model *reduced,
                              double **turn, ta_error *err) {
    ta_subspace part = *whole, *s = &part;
    part.count = count;
    const ta_model *model = s->model;
    ta_model *out = &reduced->model;
    const size_t r = s->count, first = model->constant_count;
    const int terms = model->term_count;
    const ta_layout *layout = &reduced->layout;
    *reduced = (ta_reduced_model){.model = *model, .layout = ta_layout_whole(s->count)};
    out->is_reduced = true;
    out->layout = layout;
    out->K = out->Kw = out->probes = out->shapes =
        (ta_matrix){.kind = TA_DIAGONAL, .layout = layout, .count = s->count};
    out->K.values = TA_NEW(pool, double, r);
    out->Kw.values = TA_NEW(pool, double, r);
    out->terms = ta_pool_copy(pool, model->terms, terms, sizeof *model->terms);
    double *A = TA_NEW(pool, double, (r * r)), *B = TA_NEW(pool, double, (r * r));
    *turn = TA_NEW(pool, double, (r * r));
    TA_TRY(ta_pool_check(pool, err));

    if (s->mesh->pockets) {
        TA_TRY(find_modes_with_foam(pool, s, A, B, out->Kw.values + first, &out->constant_count, err));
    } else {
        if (model->blend.layer_count) unpack(s, TERMS + terms, (int)first, A);
        unpack(s, STIFFNESS, (int)first, B);
        TA_TRY(ta_dense_eigen((int)(r - first), A, B, out->Kw.values + first, err));
    }
    embed(s, first, A, *turn);
    for (size_t i = 0; i < r; i++) {
        if (i < first) (*turn)[r * i + i] = 1;
        out->K.values[i] = i >= (size_t)out->constant_count;
        out->Kw.values[i] = fmax(out->Kw.values[i], 0);
    }
    ta_processes_broadcast(ta_layout_team(s->model->layout), *turn, r * r * sizeof(double));
    for (int t = 0; t < terms; t++) {
        out->terms[t].matrix.layout = layout;
        TA_TRY(turn_matrix(pool, s, TERMS + t, *turn, A, &out->terms[t].matrix, err));
    }
    TA_TRY(turn_matrix(pool, s, TERMS + terms + 1, *turn, A, &out->probes, err));
    TA_TRY(turn_matrix(pool, s, TERMS + terms + 2, *turn, A, &out->shapes, err));
    return model->blend.gap_count ? find_gap_modes(pool, s, *turn, A, reduced, err) : TA_OK;
}
