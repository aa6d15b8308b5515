/* The resolvent in a basis. There x = phi K^-1 Kw is diagonal, and y = (nu / s) Ku^-1 K is diagonal in the gap modes,
 * so Z is at hand, and (A Z + K) psi = b is one small dense solve. */
#include <string.h>

#include "linalg/dense.h"
#include "model/method.h"

typedef struct in_basis {
    const ta_model *model;
    int width;
    size_t n;
    double complex *x, *y; /* The diagonals. */
    double *A, *T;         /* The terms' sum; and the factors of A Z + K, or for a real s its transposed inverse. */
    double *turned;
    int *pivots;
    double *past, *work[2];
} in_basis;

static ta_status create(ta_pool *pool, const ta_model *model, int width, double tolerance, void **out, ta_error *err) {
    (void)tolerance;
    const size_t n = model->layout->count, size = width * n;
    in_basis *r = *out = TA_NEW(pool, in_basis, 1);
    TA_TRY(ta_pool_check(pool, err));
    *r = (in_basis){.model = model, .width = width, .n = n};
    r->x = TA_NEW(pool, double complex, n);
    r->y = TA_NEW(pool, double complex, n);
    r->A = TA_NEW(pool, double, (size * n));
    r->T = TA_NEW(pool, double, (size * n));
    r->turned = TA_NEW(pool, double, (size * n));
    r->pivots = TA_NEW(pool, int, n);
    r->past = TA_NEW(pool, double, (TA_FIELDS * size));
    for (int i = 0; i < 2; i++) r->work[i] = TA_NEW(pool, double, 2 * size);
    return ta_pool_check(pool, err);
}

static double complex get(const in_basis *r, const double *x, size_t i) {
    return r->width == 1 ? x[i] : ((const double complex *)x)[i];
}

static void put(const in_basis *r, double *x, size_t i, double complex value) {
    x[r->width * i] = creal(value);
    if (r->width == 2) x[2 * i + 1] = cimag(value);
}

/* out += weight x, for a real x. */
static void add_real(const in_basis *r, size_t count, double complex weight, const double *restrict x,
                     double *restrict out) {
    if (r->width == 1) {
        ta_axpy(count, 1, weight, x, out);
        return;
    }
    for (size_t i = 0; i < count; i++) out[2 * i] += creal(weight) * x[i], out[2 * i + 1] += cimag(weight) * x[i];
}

static void add_term(const in_basis *r, const ta_matrix *matrix, double complex weight) {
    if (matrix->kind == TA_DENSE) add_real(r, r->n * r->n, weight, matrix->values, r->A);
    for (int k = 0; matrix->kind == TA_OUTER && k < matrix->count; k++) {
        const double *u = matrix->factors[k].values;
        for (size_t i = 0; i < r->n; i++) add_real(r, r->n, weight * u[i], u, r->A + r->width * r->n * i);
    }
}

/* T = Z A + K, which is the transpose of A Z + K. */
static void form_system(const in_basis *r) {
    const ta_model *m = r->model;
    const int n = (int)r->n, columns = r->width * n;
    const size_t stride = columns;
    memset(r->T, 0, sizeof(double) * stride * n);
    if (m->drag == TA_DRAG_NARROW) {
        ta_dense_multiply(n, columns, n, m->gap_modes, false, r->A, false, r->T);
        memset(r->turned, 0, sizeof(double) * stride * n);
        for (size_t i = 0; i < r->n; i++) {
            const double complex y = r->y[i];
            ta_axpy(n, r->width, y / 4 + 0.75 * y * y / (TA_GAP_KNEE + y), r->T + stride * i, r->turned + stride * i);
        }
        ta_dense_multiply(n, columns, n, m->gap_modes, true, r->turned, false, r->T);
    }
    for (size_t i = 0; i < r->n; i++) {
        const double complex x = r->x[i];
        ta_axpy(n, r->width, 1 + x / (1 + x) + ta_model_weight(m) * x * x / (1 + ta_model_bound(m) * x * x),
                r->A + stride * i, r->T + stride * i);
        r->T[stride * i + r->width * i] += m->K.values[i];
    }
}

static ta_status factor(void *state, ta_point at, ta_error *err) {
    in_basis *r = state;
    const ta_model *m = r->model;
    const double complex phi = ta_model_kernel(m, at);
    for (size_t i = m->constant_count; i < r->n; i++) {
        if (m->drag >= TA_DRAG_LAYER) r->x[i] = phi * m->Kw.values[i];
        if (m->drag == TA_DRAG_NARROW) r->y[i] = m->air.viscosity_m2_per_s / (at.s * m->permeabilities_m2[i]);
    }
    memset(r->A, 0, sizeof(double) * r->width * r->n * r->n);
    for (int t = 0; t < m->term_count; t++) add_term(r, &m->terms[t].matrix, ta_term_weight(m, &m->terms[t], at));
    form_system(r);
    if (r->width == 1) return ta_dense_invert((int)r->n, r->T, err);
    if (ta_dense_factor_transposed((int)r->n, (double complex *)r->T, r->pivots)) return TA_OK;
    return TA_FAIL(err, TA_FAILED, "the reduced model is singular at %.6g Hz", cabs(at.s) / (2 * M_PI));
}

/* In the gap modes, g = y (b_g + psi) / (4/3 + y) and e = y (b_e + (psi + 3 g) / 4). Both are turned there at once. */
static void expand_gaps(const in_basis *r, double *fields) {
    const int n = (int)r->n;
    const size_t size = r->width * r->n;
    double *g = fields + TA_G * size, *e = fields + TA_E * size;
    ta_axpy(size, 1, 1, fields, g);
    ta_axpy(size, 1, 0.25, fields, e);
    ta_dense_multiply(n, r->width, n, r->model->gap_modes, false, g, false, r->work[0]);
    ta_dense_multiply(n, r->width, n, r->model->gap_modes, false, e, false, r->work[1]);
    for (size_t i = 0; i < r->n; i++) {
        const double complex lagging = r->y[i] / (TA_GAP_KNEE + r->y[i]) * get(r, r->work[0], i);
        put(r, r->work[0], i, lagging);
        put(r, r->work[1], i, r->y[i] * (get(r, r->work[1], i) + 0.75 * lagging));
    }
    ta_dense_multiply(n, r->width, n, r->model->gap_modes, true, r->work[0], false, g);
    ta_dense_multiply(n, r->width, n, r->model->gap_modes, true, r->work[1], false, e);
}

/* Given psi in the first field, replaces the others' right-hand sides by their solutions. */
static void expand(const in_basis *r, double *fields) {
    if (r->model->drag < TA_DRAG_LAYER) return;
    const size_t n = r->n;
    const double b = ta_model_bound(r->model);
    for (size_t i = 0; i < n; i++) {
        const double complex x = r->x[i], pull = x * get(r, fields, i);
        const double complex first = get(r, fields, TA_U * n + i) + pull, second = get(r, fields, TA_T2 * n + i);
        const double complex u = (first - b * x * second) / (1 + b * x * x);
        put(r, fields, TA_T1 * n + i, (get(r, fields, TA_T1 * n + i) + pull) / (1 + x));
        put(r, fields, TA_U * n + i, u);
        put(r, fields, TA_T2 * n + i, second + x * u);
    }
    if (r->model->drag == TA_DRAG_NARROW) expand_gaps(r, fields);
}

/* Moves what the other equations' right-hand sides add to q over to the right of the first. */
static void subtract_past(const in_basis *r, double *fields) {
    const size_t size = r->width * r->n;
    memcpy(r->past, fields, sizeof(double) * size * ta_model_field_count(r->model));
    memset(r->past, 0, sizeof(double) * size);
    expand(r, r->past);
    ta_model_add_drag(r->model, r->width, -1, r->past, r->past);
    for (size_t i = 0; i < r->n; i++) ta_axpy(r->n, r->width, get(r, r->past, i), r->A + size * i, fields);
}

static ta_status solve(void *state, double *fields, ta_error *err) {
    (void)err;
    const in_basis *r = state;
    const int n = (int)r->n;
    if (r->model->drag >= TA_DRAG_LAYER) subtract_past(r, fields);
    if (r->width == 1) {
        memcpy(r->work[0], fields, sizeof(double) * n);
        ta_dense_multiply(n, 1, n, r->T, true, r->work[0], false, fields);
    } else {
        ta_dense_solve_factored(n, (const double complex *)r->T, r->pivots, (double complex *)fields);
    }
    expand(r, fields);
    ta_model_add_drag(r->model, r->width, 1, fields, fields);
    return TA_OK;
}

const ta_method ta_method_in_basis = {create, factor, solve};
