/* The resolvent in a basis. There x = phi K^-1 Kw is diagonal, and y = (nu / s) S^-1 K is diagonal in the gap modes,
 * so Z is at hand, and (A Z + K) psi = b is one small dense solve. */
#include <string.h>

#include "base/lanes.h"
#include "numerics/linalg/dense.h"
#include "physics/solvers/resolvent_method.h"

enum { BATCH = 4 };

typedef struct in_basis {
    const ta_model *model;
    const ta_reduced_model *reduced;
    int width;
    size_t n;
    double complex *x, *y; /* The diagonals. */
    double complex *gains; /* For each uncoupled field, the diagonal of 1 / (1 + pole x), or of y / (1 + pole y). */
    double complex *pair[2];
    double *A, *T; /* The terms' sum, transposed; and the factors of A Z + K, or for a real s its transposed inverse. */
    double *turned, *pushed;
    double *from_modes; /* The transpose of the gap modes. */
    double **outers;    /* By term: an outer product of several factors, multiplied out. */
    int *pivots;
    double *past, *modal, *work;
} in_basis;

static ta_status create(ta_pool *pool, const ta_model *model, int width, double tolerance, void **out, ta_error *err) {
    (void)tolerance;
    const size_t n = model->layout->count, size = width * n, gap_rows = model->blend.gap_count ? n : 0;
    in_basis *r = *out = TA_NEW(pool, in_basis, 1);
    TA_TRY(ta_pool_check(pool, err));
    *r = (in_basis){.model = model, .reduced = ta_as_reduced(model), .width = width, .n = n};
    r->x = TA_NEW(pool, double complex, n);
    r->y = TA_NEW(pool, double complex, n);
    r->gains = TA_NEW(pool, double complex, ta_model_size(model));
    for (int i = 0; i < width; i++) r->pair[i] = TA_NEW(pool, double complex, n);
    r->A = TA_NEW(pool, double, (size * n));
    r->T = TA_NEW(pool, double, (size * n));
    r->turned = TA_NEW(pool, double, (size * gap_rows));
    r->from_modes = TA_NEW(pool, double, (n * gap_rows));
    r->outers = TA_NEW(pool, double *, model->term_count);
    r->pushed = TA_NEW(pool, double, size * model->shapes.count);
    r->pivots = TA_NEW(pool, int, n);
    r->past = TA_NEW(pool, double, (TA_MAX_FIELDS * size));
    r->modal = TA_NEW(pool, double, (TA_MAX_FRACTIONS * size));
    r->work = TA_NEW(pool, double, 2 * size);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t k = 0; k < n * gap_rows; k++) r->from_modes[k] = r->reduced->gap_modes[k % n * n + k / n];
    for (int t = 0; t < model->term_count; t++) {
        const ta_matrix *A = &model->terms[t].matrix;
        if (A->kind != TA_OUTER || A->count == 1) continue;
        r->outers[t] = TA_NEW(pool, double, (n * n));
        TA_TRY(ta_pool_check(pool, err));
        ta_dense_multiply((int)n, (int)n, A->count, A->values, true, A->values, false, r->outers[t]);
    }
    return TA_OK;
}

static double complex get(const in_basis *r, const double *x, size_t i) {
    return r->width == 1 ? x[i] : ((const double complex *)x)[i];
}

static void put(const in_basis *r, double *x, size_t i, double complex value) {
    x[r->width * i] = creal(value);
    if (r->width == 2) x[2 * i + 1] = cimag(value);
}

/* out += weight x, for a real x. */
TA_CLONED static void add_real(const in_basis *r, size_t count, double complex weight, const double *restrict x,
                               double *restrict out) {
    if (r->width == 1) {
        ta_axpy(count, 1, weight, x, out);
        return;
    }
    for (size_t i = 0; i < count; i++) out[2 * i] += creal(weight) * x[i], out[2 * i + 1] += cimag(weight) * x[i];
}

/* The same for several x, in one pass over `out`. */
TA_CLONED static void add_reals(size_t count, const double complex weights[BATCH], const double *const x[BATCH],
                                double *restrict out) {
    const double *restrict a = x[0], *restrict b = x[1], *restrict c = x[2], *restrict d = x[3];
    const double re[BATCH] = {creal(weights[0]), creal(weights[1]), creal(weights[2]), creal(weights[3])},
                 im[BATCH] = {cimag(weights[0]), cimag(weights[1]), cimag(weights[2]), cimag(weights[3])};
    for (size_t i = 0; i < count; i++) {
        out[2 * i] += re[0] * a[i] + re[1] * b[i] + re[2] * c[i] + re[3] * d[i];
        out[2 * i + 1] += im[0] * a[i] + im[1] * b[i] + im[2] * c[i] + im[3] * d[i];
    }
}

/* A = sum_t s Y_t A_t. */
static void sum_terms(const in_basis *r, ta_point at) {
    const ta_model *m = r->model;
    const double *matrices[BATCH];
    double complex weights[BATCH];
    int count = 0;
    memset(r->A, 0, sizeof(double) * r->width * r->n * r->n);
    for (int t = 0; t < m->term_count; t++) {
        const ta_matrix *A = &m->terms[t].matrix;
        weights[count] = ta_term_weight(m, &m->terms[t], at);
        if (A->kind == TA_DENSE || r->outers[t])
            matrices[count++] = r->outers[t] ? r->outers[t] : A->values;
        else
            for (size_t i = 0; i < r->n; i++)
                add_real(r, r->n, weights[count] * A->values[i], A->values, r->A + r->width * r->n * i);
        if (count == BATCH && r->width == 2) add_reals(r->n * r->n, weights, matrices, r->A), count = 0;
        if (count < BATCH && t + 1 < m->term_count) continue;
        for (; count > 0; count--) add_real(r, r->n * r->n, weights[count - 1], matrices[count - 1], r->A);
    }
}

/* A += F L^T F^T. The network's term is the only one that may not be symmetric. */
static void add_network(const in_basis *r, const double complex *load) {
    const ta_matrix *F = &r->model->shapes;
    const size_t count = F->count, stride = r->width * r->n;
    memset(r->pushed, 0, sizeof(double) * stride * count);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            if (load[count * j + i] != 0)
                add_real(r, r->n, load[count * j + i], F->values + r->n * j, r->pushed + stride * i);
    ta_dense_multiply((int)r->n, (int)stride, F->count, F->values, true, r->pushed, false, r->T);
    ta_axpy(stride * r->n, 1, 1, r->T, r->A);
}

/* T = Z A + K, which is the transpose of A Z + K. */
static void form_system(const in_basis *r) {
    const ta_model *m = r->model;
    const int n = (int)r->n, columns = r->width * n;
    const size_t stride = columns;
    if (m->blend.gap_count) {
        ta_dense_multiply(n, columns, n, r->reduced->gap_modes, false, r->A, false, r->T);
        memset(r->turned, 0, sizeof(double) * stride * n);
        for (size_t i = 0; i < r->n; i++)
            ta_axpy(n, r->width, ta_blend_of_gap(&m->blend, r->y[i]), r->T + stride * i, r->turned + stride * i);
        ta_dense_multiply(n, columns, n, r->from_modes, false, r->turned, false, r->T);
    } else {
        memset(r->T, 0, sizeof(double) * stride * n);
    }
    for (size_t i = 0; i < r->n; i++) {
        ta_axpy(n, r->width, 1 + ta_blend_of_layer(&m->blend, r->x[i]), r->A + stride * i, r->T + stride * i);
        r->T[stride * i + r->width * i] += m->K.values[i];
    }
}

static void find_gains(const in_basis *r) {
    const ta_blend *blend = &r->model->blend;
    for (int field = 1; field < ta_blend_field_count(blend); field++) {
        const double complex pole = ta_blend_pole(blend, field);
        const bool is_gap = field < ta_blend_first_wall_field(blend);
        for (size_t i = 0; i < r->n; i++)
            r->gains[r->n * field + i] = is_gap ? r->y[i] / (1 + pole * r->y[i]) : 1 / (1 + pole * r->x[i]);
    }
}

static ta_status factor(void *state, ta_point at, const double complex *load, ta_error *err) {
    in_basis *r = state;
    const ta_model *m = r->model;
    const double complex phi = ta_model_kernel(m, at);
    for (size_t i = m->constant_count; i < r->n; i++) {
        if (m->blend.layer_count) r->x[i] = phi * m->Kw.values[i];
        if (m->blend.gap_count) r->y[i] = m->air.viscosity_m2_per_s / (at.s * r->reduced->permeabilities_m2[i]);
    }
    find_gains(r);
    sum_terms(r, at);
    if (load) add_network(r, load);
    form_system(r);
    if (r->width == 1) return ta_dense_invert((int)r->n, r->T, err);
    if (ta_dense_factor_transposed((int)r->n, (double complex *)r->T, r->pivots)) return TA_OK;
    return TA_FAIL(err, TA_FAILED, "the reduced model is singular at %.6g Hz", cabs(at.s) / (2 * M_PI));
}

static void multiply(const in_basis *r, const double *A, const double *x, double *y) {
    memset(y, 0, sizeof *y * r->width * r->n);
    ta_dense_apply((int)r->n, (int)r->n, A, r->width, x, y);
}

/* In the gap modes, e_k = y (b_k + psi) / (1 + p_k y). `modal` has the b_k; psi may be NULL for 0. */
static void find_gap_field(const in_basis *r, int k, const double *psi, double *e) {
    const double complex *gains = r->gains + r->n * (1 + k);
    for (size_t i = 0; i < r->n; i++)
        put(r, e, i, gains[i] * (get(r, r->modal, r->n * k + i) + (psi ? get(r, psi, i) : 0)));
}

/* Given psi in the first field, replaces the right-hand sides of the wall's fields by their solutions. */
static void expand_walls(const in_basis *r, double *fields) {
    const ta_blend *blend = &r->model->blend;
    const size_t n = r->n, pair = ta_blend_pair_field(blend);
    double *u = fields + r->width * n * pair, *t = u + r->width * n;
    if (blend->layer_count == 0) return;
    for (size_t field = ta_blend_first_wall_field(blend); field < pair; field++)
        for (size_t i = 0, at = n * field; i < n; i++, at++)
            put(r, fields, at, r->gains[at] * (get(r, fields, at) + r->x[i] * get(r, fields, i)));
    ta_blend_uncouple(blend, n, r->width, u, t, r->pair);
    for (size_t k = 0; k < (size_t)r->width; k++)
        for (size_t i = 0; i < n; i++)
            r->pair[k][i] = r->gains[n * (pair + k) + i] * (r->pair[k][i] + r->x[i] * get(r, fields, i));
    ta_blend_couple(blend, n, r->width, r->pair, u, t);
}

/* Moves what the other equations' right-hand sides add to q over to the right of the first. */
static void subtract_past(const in_basis *r, double *fields) {
    const ta_model *m = r->model;
    const size_t size = r->width * r->n;
    memcpy(r->past, fields, sizeof(double) * size * ta_model_field_count(m));
    memset(r->past, 0, sizeof(double) * size * ta_blend_first_wall_field(&m->blend));
    expand_walls(r, r->past);
    ta_model_add_drag(m, r->width, -1, r->past, r->past);
    memset(r->work, 0, sizeof(double) * size);
    for (int k = 0; k < m->blend.gap_count; k++) {
        multiply(r, r->reduced->gap_modes, fields + size * (1 + k), r->modal + size * k);
        find_gap_field(r, k, NULL, r->work + size);
        ta_axpy(size, 1, -ta_blend_weight(&m->blend, 1 + k), r->work + size, r->work);
    }
    if (m->blend.gap_count) ta_dense_apply((int)r->n, (int)r->n, r->from_modes, r->width, r->work, r->past);
    for (size_t i = 0; i < r->n; i++) ta_axpy(r->n, r->width, get(r, r->past, i), r->A + size * i, fields);
}

static ta_status solve(void *state, double *fields, ta_error *err) {
    (void)err;
    const in_basis *r = state;
    const ta_model *m = r->model;
    const int n = (int)r->n;
    const size_t size = r->width * r->n;
    if (m->blend.layer_count) subtract_past(r, fields);
    if (r->width == 1) {
        memcpy(r->work, fields, sizeof(double) * n);
        ta_dense_multiply(n, 1, n, r->T, true, r->work, false, fields);
    } else {
        ta_dense_solve_factored(n, (const double complex *)r->T, r->pivots, (double complex *)fields);
    }
    expand_walls(r, fields);
    if (m->blend.gap_count) multiply(r, r->reduced->gap_modes, fields, r->work);
    for (int k = 0; k < m->blend.gap_count; k++) {
        find_gap_field(r, k, r->work, r->work + size);
        multiply(r, r->from_modes, r->work + size, fields + size * (1 + k));
    }
    ta_model_add_drag(m, r->width, 1, fields, fields);
    return TA_OK;
}

static ta_status add_slow_flow(void *state, const double *x, double *y, ta_error *err) {
    (void)err;
    const in_basis *r = state;
    const size_t size = r->width * r->n;
    for (int k = 0; k < r->model->blend.gap_count; k++)
        ta_matrix_apply(&r->reduced->S, r->width, x + size * k, y + size * k);
    return TA_OK;
}

const ta_method ta_method_in_basis = {create, factor, solve, add_slow_flow};
