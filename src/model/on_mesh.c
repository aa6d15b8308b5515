/* The resolvent on a mesh, from factors of one field each.
 *
 * With A the sum of the terms, the first equation is (A Z + K) psi = b. Its part with Z = 1 and the sparse terms is
 * factored as P, which leaves  psi + P^-1 (A q - A_sparse psi) = P^-1 b.  That is the identity plus a compact operator,
 * which GMRES solves in a few iterations on any mesh. It is our own, as PETSc's is real. */
#include <string.h>

#include "linalg/solver.h"
#include "model/method.h"

enum { MAX_ITERATIONS = 300 };

typedef struct on_mesh {
    ta_pool *pool;
    const ta_model *model;
    int width;
    size_t rows, size; /* size counts a field's doubles. */
    double tolerance;
    double complex s, phi, *weights;
    const ta_matrix **matrices;
    bool iterates;
    ta_solver *P, *damped, *turned[2], *relaxed, *darcy;
    double *work, *spare, *pair[2];
    /* Each Krylov vector holds a psi, with its fields after it; and, in `basis`, is made on demand. */
    double *basis[MAX_ITERATIONS + 1];
    double complex (*H)[MAX_ITERATIONS + 1];
} on_mesh;

static ta_status create(ta_pool *pool, const ta_model *model, int width, double tolerance, void **out, ta_error *err) {
    on_mesh *r = *out = TA_NEW(pool, on_mesh, 1);
    TA_TRY(ta_pool_check(pool, err));
    const size_t rows = model->layout->count, terms = (size_t)model->term_count + 2;
    *r = (on_mesh){
        .pool = pool, .model = model, .width = width, .rows = rows, .size = width * rows, .tolerance = tolerance};
    r->weights = TA_NEW(pool, double complex, 2 * terms);
    r->matrices = TA_NEW(pool, const ta_matrix *, terms);
    r->work = TA_NEW(pool, double, r->size);
    r->spare = TA_NEW(pool, double, r->size);
    r->H = ta_pool_alloc(pool, MAX_ITERATIONS, sizeof *r->H);
    r->iterates = model->drag >= TA_DRAG_LAYER;
    for (int t = 0; t < model->term_count; t++) r->iterates |= model->terms[t].matrix.kind != TA_SPARSE;
    for (int i = 0; i < width; i++) {
        r->pair[i] = TA_NEW(pool, double, 2 * rows);
        TA_TRY(ta_solver_create(pool, true, &r->turned[i], err));
    }
    TA_TRY(ta_solver_create(pool, width == 2, &r->P, err));
    TA_TRY(ta_solver_create(pool, width == 2, &r->damped, err));
    TA_TRY(ta_solver_create(pool, width == 2, &r->relaxed, err));
    return ta_solver_create(pool, false, &r->darcy, err);
}

/* Factors A + weight B, pinned. */
static ta_status factor_pair(const on_mesh *r, ta_solver *solver, const ta_matrix *A, double complex weight,
                             const ta_matrix *B, ta_error *err) {
    const ta_sum sum = {.count = B ? 2 : 1,
                        .matrices = (const ta_matrix *[]){A, B},
                        .weights = (const double complex[]){1, weight},
                        .pin_count = r->model->pin_count,
                        .pins = r->model->pins};
    return ta_solver_factor(solver, &sum, err);
}

static ta_status factor(void *state, ta_point at, ta_error *err) {
    on_mesh *r = state;
    const ta_model *m = r->model;
    const bool is_first = r->s == 0;
    double complex *weights = r->weights + m->term_count;
    ta_sum sum = {.count = 1, .matrices = r->matrices, .weights = weights};
    r->s = at.s;
    r->phi = ta_model_kernel(m, at);
    r->matrices[0] = &m->K, weights[0] = 1;
    for (int t = 0; t < m->term_count; t++) {
        r->weights[t] = ta_term_weight(m, &m->terms[t], at);
        if (m->terms[t].matrix.kind == TA_SPARSE)
            r->matrices[sum.count] = &m->terms[t].matrix, weights[sum.count++] = r->weights[t];
    }
    if (m->drag == TA_DRAG_PAPER) r->matrices[sum.count] = &m->Kw, weights[sum.count++] = -r->phi;
    TA_TRY(ta_solver_factor(r->P, &sum, err));
    if (m->drag < TA_DRAG_LAYER) return TA_OK;
    TA_TRY(factor_pair(r, r->damped, &m->K, r->phi, &m->Kw, err));
    const double complex turn = I * sqrt(ta_model_bound(m)) * r->phi;
    for (int i = 0; i < r->width; i++) TA_TRY(factor_pair(r, r->turned[i], &m->K, i ? turn : -turn, &m->Kw, err));
    if (m->drag < TA_DRAG_NARROW) return TA_OK;
    TA_TRY(factor_pair(r, r->relaxed, &m->K, TA_GAP_KNEE * at.s / m->air.viscosity_m2_per_s, &m->Ku, err));
    return is_first ? factor_pair(r, r->darcy, &m->Ku, 0, NULL, err) : TA_OK;
}

/* u + i sqrt(b) t2 and u - i sqrt(b) t2 each obey an equation of their own. For a real s, they are conjugates. */
static ta_status solve_pair(const on_mesh *r, double *u, double *t2, ta_error *err) {
    double complex *plus = (double complex *)r->pair[0], *minus = (double complex *)r->pair[1];
    double complex *zu = (double complex *)u, *zt = (double complex *)t2;
    const double root = sqrt(ta_model_bound(r->model));
    for (size_t i = 0; i < r->rows; i++)
        if (r->width == 1)
            plus[i] = u[i] + I * root * t2[i];
        else
            plus[i] = zu[i] + I * root * zt[i], minus[i] = zu[i] - I * root * zt[i];
    for (int i = 0; i < r->width; i++) TA_TRY(ta_solver_solve(r->turned[i], 2, r->pair[i], err));
    for (size_t i = 0; i < r->rows; i++)
        if (r->width == 1)
            u[i] = creal(plus[i]), t2[i] = cimag(plus[i]) / root;
        else
            zu[i] = (plus[i] + minus[i]) / 2, zt[i] = (minus[i] - plus[i]) * (I / (2 * root));
    return TA_OK;
}

/* Given psi in the first field, replaces the others' right-hand sides by their solutions. */
static ta_status expand(const on_mesh *r, double *x, ta_error *err) {
    const ta_model *m = r->model;
    const int width = r->width;
    if (m->drag < TA_DRAG_LAYER) return TA_OK;
    double *t1 = x + TA_T1 * r->size, *u = x + TA_U * r->size;
    ta_matrix_apply_scaled(&m->Kw, r->phi, width, x, t1, r->work);
    ta_matrix_apply_scaled(&m->Kw, r->phi, width, x, u, r->work);
    TA_TRY(ta_solver_solve(r->damped, width, t1, err));
    TA_TRY(solve_pair(r, u, x + TA_T2 * r->size, err));
    if (m->drag < TA_DRAG_NARROW) return TA_OK;
    double *g = x + TA_G * r->size, *e = x + TA_E * r->size;
    ta_matrix_apply(&m->K, width, x, g);
    TA_TRY(ta_solver_solve(r->relaxed, width, g, err));
    for (size_t i = 0; i < r->size; i++) r->work[i] = (x[i] + 3 * g[i]) / 4;
    ta_matrix_apply(&m->K, width, r->work, e);
    memset(r->work, 0, r->size * sizeof(double));
    ta_axpy(r->rows, width, m->air.viscosity_m2_per_s / r->s, e, r->work);
    memcpy(e, r->work, r->size * sizeof(double));
    return ta_solver_solve(r->darcy, width, e, err);
}

static double norm(const on_mesh *r, const double *x) {
    double square = creal(ta_dot(r->size, 1, x, x));
    ta_layout_sum(r->model->layout, &square, 1);
    return sqrt(square);
}

/* Adds P^-1 (A q - A_sparse psi) for the fields x to `out`, which starts at 0, and gives the size of their q. */
static ta_status couple(const on_mesh *r, const double *x, double *out, double *q_norm, ta_error *err) {
    const ta_model *m = r->model;
    memset(r->spare, 0, r->size * sizeof(double));
    ta_model_add_drag(m, r->width, 1, x, r->spare);
    for (int t = 0; t < m->term_count && m->drag >= TA_DRAG_LAYER; t++)
        if (m->terms[t].matrix.kind == TA_SPARSE)
            ta_matrix_apply_scaled(&m->terms[t].matrix, r->weights[t], r->width, r->spare, out, r->work);
    ta_axpy(r->size, 1, 1, x, r->spare);
    for (int t = 0; t < m->term_count; t++)
        if (m->terms[t].matrix.kind != TA_SPARSE)
            ta_matrix_apply_scaled(&m->terms[t].matrix, r->weights[t], r->width, r->spare, out, r->work);
    *q_norm = norm(r, r->spare);
    return ta_solver_solve(r->P, r->width, out, err);
}

static ta_status clear_vector(on_mesh *r, int j, ta_error *err) {
    const size_t size = r->size * ta_model_field_count(r->model);
    if (!r->basis[j]) r->basis[j] = TA_NEW(r->pool, double, size);
    TA_TRY(ta_pool_check(r->pool, err));
    memset(r->basis[j], 0, size * sizeof(double));
    return TA_OK;
}

static void scale(size_t count, double factor, double *x) {
    for (size_t i = 0; i < count; i++) x[i] *= factor;
}

/* One step of Arnoldi's process: fills column j of H, and vector j + 1. */
static ta_status extend(on_mesh *r, int j, double *q_norm, ta_error *err) {
    TA_TRY(clear_vector(r, j + 1, err));
    double *next = r->basis[j + 1];
    TA_TRY(expand(r, r->basis[j], err));
    TA_TRY(couple(r, r->basis[j], next, q_norm, err));
    for (int i = 0; i <= j; i++) {
        r->H[j][i] = ta_dot(r->rows, r->width, r->basis[i], next);
        ta_layout_sum(r->model->layout, (double *)&r->H[j][i], 2);
        ta_axpy(r->rows, r->width, -r->H[j][i], r->basis[i], next);
    }
    const double length = norm(r, next);
    r->H[j][j] += 1;
    r->H[j][j + 1] = length;
    if (length > 0) scale(r->size, 1 / length, next);
    return TA_OK;
}

static void rotate(double complex cosine, double complex sine, double complex *pair) {
    const double complex upper = conj(cosine) * pair[0] + conj(sine) * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = upper;
}

/* Corrects the fields x. The error of q is taken as the residual times the most that Z has stretched a vector. */
static ta_status iterate(on_mesh *r, double *x, ta_error *err) {
    double complex cosines[MAX_ITERATIONS], sines[MAX_ITERATIONS], y[MAX_ITERATIONS + 1] = {0};
    double q_norm, stretch = 1;
    TA_TRY(clear_vector(r, 0, err));
    TA_TRY(couple(r, x, r->basis[0], &q_norm, err));
    const double goal = r->tolerance * fmin(q_norm, norm(r, x) + norm(r, r->basis[0]));
    y[0] = norm(r, r->basis[0]);
    if (y[0] != 0) scale(r->size, -1 / creal(y[0]), r->basis[0]);
    int count = 0;
    for (; !(stretch * cabs(y[count]) <= goal); count++) {
        if (count == MAX_ITERATIONS || !isfinite(cabs(y[count])))
            return TA_FAIL(err, TA_FAILED, "the solve on the mesh did not converge at %.4g Hz",
                           cabs(r->s) / (2 * M_PI));
        TA_TRY(extend(r, count, &q_norm, err));
        stretch = fmax(stretch, q_norm);
        double complex *column = r->H[count];
        for (int i = 0; i < count; i++) rotate(cosines[i], sines[i], column + i);
        const double length = hypot(cabs(column[count]), cabs(column[count + 1]));
        cosines[count] = column[count] / length, sines[count] = column[count + 1] / length;
        rotate(cosines[count], sines[count], column + count);
        rotate(cosines[count], sines[count], y + count);
    }
    for (int j = count - 1; j >= 0; j--) {
        y[j] /= r->H[j][j];
        for (int i = 0; i < j; i++) y[i] -= r->H[j][i] * y[j];
        ta_axpy(r->rows * ta_model_field_count(r->model), r->width, y[j], r->basis[j], x);
    }
    return TA_OK;
}

static ta_status solve(void *state, double *fields, ta_error *err) {
    on_mesh *r = state;
    TA_TRY(ta_solver_solve(r->P, r->width, fields, err));
    TA_TRY(expand(r, fields, err));
    if (r->iterates) TA_TRY(iterate(r, fields, err));
    ta_model_add_drag(r->model, r->width, 1, fields, fields);
    return TA_OK;
}

const ta_method ta_method_on_mesh = {create, factor, solve};
