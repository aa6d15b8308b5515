/* The resolvent on a mesh, from factors of one field each.
 *
 * With A the sum of the terms, the first equation is A q + K psi = b. Its part with q = psi and the sparse terms is
 * factored as P, which woodbury.h extends by the network; and gap_solver.h stands in for each gap field's operator.
 * What those leave out is compact, or nearly, so GMRES on psi and the gap fields needs few iterations on any mesh. It
 * is our own, as PETSc's is real.
 *
 * Foam's stiffness is a part of A, and is not compact. Where foam meets free air, each node would add an iteration. So
 * a small mesh with foam factors psi and the first gap field together, as Brinkman's equations, in the place of P. */
#include <string.h>

#include "numerics/linalg/solver.h"
#include "physics/solvers/gap_solver.h"
#include "physics/solvers/resolvent_method.h"
#include "physics/solvers/stokes.h"
#include "physics/solvers/woodbury.h"

enum { MAX_ITERATIONS = 500 };

/* Without a factor of Stokes's equations, each digit beyond this one takes fifty iterations. */
static const double large_mesh_tolerance = 1e-5;

typedef struct on_mesh {
    ta_pool *pool;
    const ta_model *model;
    const ta_mesh_model *mesh;
    int width;
    size_t rows, size; /* size counts a field's doubles. */
    size_t unknowns;   /* The rows of psi and the gap fields together. */
    double tolerance;
    double complex s, phi, *weights;
    const ta_matrix **matrices;
    bool iterates;
    /* The drag's factors are kept in single precision, which nearly halves a large mesh's memory. The gap fields'
     * shifts must stay complex: with real ones, GMRES stops too soon in a gap far thinner than the viscous layer. */
    bool is_lean;
    ta_solver *P, *walls[TA_MAX_FIELDS]; /* By uncoupled field. */
    ta_woodbury network;                 /* All 0 unless it yields. */
    ta_gap_solver *gaps[TA_MAX_FRACTIONS];
    ta_stokes *brinkman; /* If not NULL, there is neither P nor the first of `gaps`. */
    double *work, *spare, *fields;
    double *start; /* For iterate_with_foam, or NULL. */
    double complex *pair[2];
    ta_lanes *panels[2];
    ta_flow_work flow_work;
    double *basis[MAX_ITERATIONS + 1]; /* The Krylov vectors, made on demand. */
    double complex (*H)[MAX_ITERATIONS + 1];
} on_mesh;

/* Past the last uncoupled wall field that has a factor. At a real s, the pair's second is the conjugate of its first.
 */
static int wall_end(const on_mesh *r) {
    return r->model->blend.layer_count ? ta_blend_pair_field(&r->model->blend) + r->width : 0;
}

static int first_lone_gap(const on_mesh *r) { return r->brinkman != NULL; }

static ta_status create(ta_pool *pool, const ta_model *model, int width, double tolerance, void **out, ta_error *err) {
    on_mesh *r = *out = TA_NEW(pool, on_mesh, 1);
    TA_TRY(ta_pool_check(pool, err));
    const ta_blend *blend = &model->blend;
    const size_t rows = model->layout->count, terms = (size_t)model->term_count + 2;
    *r = (on_mesh){.pool = pool,
                   .model = model,
                   .mesh = ta_as_mesh_model(model),
                   .width = width,
                   .rows = rows,
                   .size = width * rows,
                   .unknowns = rows * ta_blend_first_wall_field(blend),
                   .tolerance = tolerance,
                   .iterates = blend->layer_count > 0};
    const bool is_large = blend->gap_count && !r->mesh->is_small;
    if (is_large) r->tolerance = fmax(tolerance, large_mesh_tolerance);
    r->is_lean = is_large && width == 2 && !model->layout->halo && !r->mesh->pockets && !ta_solvers_are_chosen();
    r->weights = TA_NEW(pool, double complex, 2 * terms);
    r->matrices = TA_NEW(pool, const ta_matrix *, terms);
    r->work = TA_NEW(pool, double, r->size);
    r->spare = TA_NEW(pool, double, r->size);
    r->fields = TA_NEW(pool, double, ta_model_size(model) * width);
    if (r->mesh->pockets && blend->layer_count) r->start = TA_NEW(pool, double, 2 * r->size);
    r->H = ta_pool_alloc(pool, MAX_ITERATIONS, sizeof *r->H);
    for (int i = 0; i < 2 && blend->gap_count; i++) r->panels[i] = TA_NEW(pool, ta_lanes, rows);
    if (blend->gap_count) TA_TRY(ta_flow_work_create(pool, r->mesh->flow, &r->flow_work, err));
    for (int t = 0; t < model->term_count; t++) r->iterates |= model->terms[t].matrix.kind != TA_SPARSE;
    for (int i = 0; i < width; i++) r->pair[i] = TA_NEW(pool, double complex, rows);
    for (int field = ta_blend_first_wall_field(blend); field < wall_end(r); field++)
        TA_TRY(ta_solver_create(pool, model->layout, width == 2 || field >= ta_blend_pair_field(blend),
                                &r->walls[field], err));
    if (blend->gap_count && r->mesh->is_small && r->mesh->pockets)
        TA_TRY(ta_stokes_create(pool, r->mesh, true, &r->brinkman, err));
    for (int k = first_lone_gap(r); k < blend->gap_count; k++)
        TA_TRY(ta_gap_solver_create(pool, r->mesh, width == 2 && ta_blend_pole(blend, 1 + k) != 0, &r->gaps[k], err));
    if (ta_network_yields(model->network)) TA_TRY(ta_woodbury_create(pool, &model->shapes, width, &r->network, err));
    return r->brinkman ? TA_OK : ta_solver_create(pool, model->layout, width == 2, &r->P, err);
}

/* Factors K + weight Kw, pinned. */
static ta_status factor_wall(const on_mesh *r, ta_solver *solver, double complex weight, ta_error *err) {
    const ta_sum sum = {.count = 2,
                        .matrices = (const ta_matrix *[]){&r->model->K, &r->model->Kw},
                        .weights = (const double complex[]){1, weight},
                        .pin_count = r->mesh->pin_count,
                        .pins = r->mesh->pins};
    if (r->is_lean) ta_solver_allow_short(solver);
    return ta_solver_factor(solver, &sum, err);
}

static ta_status factor(void *state, ta_point at, const double complex *load, ta_error *err) {
    on_mesh *r = state;
    const ta_model *m = r->model;
    const ta_blend *blend = &m->blend;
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
    if (m->is_paper) r->matrices[sum.count] = &m->Kw, weights[sum.count++] = -r->phi;
    TA_TRY(r->brinkman ? ta_stokes_factor(r->brinkman, m->air.viscosity_m2_per_s / at.s, &sum, err)
                       : ta_solver_factor(r->P, &sum, err));
    r->network.load = load;
    if (load && r->P) TA_TRY(ta_woodbury_factor(&r->network, r->P, err));
    for (int field = ta_blend_first_wall_field(blend); field < wall_end(r); field++)
        TA_TRY(factor_wall(r, r->walls[field], ta_blend_pole(blend, field) * r->phi, err));
    for (int k = first_lone_gap(r); k < blend->gap_count; k++) {
        const double complex shift_m2 = ta_blend_pole(blend, 1 + k) * m->air.viscosity_m2_per_s / at.s;
        if (is_first || shift_m2 != 0)
            TA_TRY(ta_gap_solver_factor(r->gaps[k], shift_m2, TA_ALL_WAVES, r->is_lean, err));
    }
    return TA_OK;
}

static void clear(size_t count, double *x) { memset(x, 0, count * sizeof *x); }

/* A factor in single precision solves for panels only, so a complex field takes the first two lanes of one. */
static double *to_panel(const on_mesh *r, const double *x) {
    for (size_t i = 0; i < r->rows; i++) r->panels[0][i] = (ta_lanes){x[2 * i], x[2 * i + 1]};
    return (double *)r->panels[0];
}

static void from_panel(const on_mesh *r, double *x) {
    for (size_t i = 0; i < r->size; i++) x[i] = r->panels[0][i / 2][i % 2];
}

static ta_status solve_wall(const on_mesh *r, int field, int width, double *x, ta_error *err) {
    if (!r->is_lean) return ta_solver_solve(r->walls[field], width, x, err);
    TA_TRY(ta_solver_solve(r->walls[field], TA_LANES, to_panel(r, x), err));
    from_panel(r, x);
    return TA_OK;
}

static ta_status solve_gap(const on_mesh *r, int gap, double *x, ta_error *err) {
    if (!r->is_lean) return ta_gap_solver_solve(r->gaps[gap], r->width, x, err);
    TA_TRY(ta_gap_solver_solve(r->gaps[gap], TA_LANES, to_panel(r, x), err));
    from_panel(r, x);
    return TA_OK;
}

/* Given psi in the first field, replaces the right-hand sides of the wall's fields by their solutions. */
static ta_status expand_walls(const on_mesh *r, double *x, ta_error *err) {
    const ta_blend *blend = &r->model->blend;
    const int pair = ta_blend_pair_field(blend);
    double *u = x + r->size * pair, *t = u + r->size;
    if (blend->layer_count == 0) return TA_OK;
    clear(r->size, r->spare);
    ta_matrix_apply_scaled(&r->model->Kw, r->phi, r->width, x, r->spare, r->work);
    for (int field = ta_blend_first_wall_field(blend); field <= pair; field++) {
        ta_axpy(r->size, 1, ta_blend_drive(blend, field).psi_share, r->spare, x + r->size * field);
        if (field < pair) TA_TRY(solve_wall(r, field, r->width, x + r->size * field, err));
    }
    ta_blend_uncouple(blend, r->rows, r->width, u, t, r->pair);
    for (int i = 0; i < r->width; i++) TA_TRY(solve_wall(r, pair + i, 2, (double *)r->pair[i], err));
    ta_blend_couple(blend, r->rows, r->width, r->pair, u, t);
    return TA_OK;
}

/* x = (nu / s) x, for one field. */
static void scale_by_shift(const on_mesh *r, double *x) {
    memcpy(r->work, x, r->size * sizeof *x);
    clear(r->size, x);
    ta_axpy(r->rows, r->width, r->model->air.viscosity_m2_per_s / r->s, r->work, x);
}

/* Solves the factored part of the equations of psi and the gap fields. */
static ta_status precondition(const on_mesh *r, double *x, ta_error *err) {
    const ta_model *m = r->model;
    if (r->brinkman) {
        scale_by_shift(r, x);
        scale_by_shift(r, x + r->size);
        TA_TRY(ta_stokes_solve(r->brinkman, r->width, x + r->size, x, err));
        ta_axpy(r->size, 1, -1, x + r->size, x);
    } else {
        TA_TRY(ta_solver_solve(r->P, r->width, x, err));
        if (r->network.load) ta_woodbury_correct(&r->network, x);
    }
    clear(r->size, r->spare);
    if (m->blend.gap_count) ta_matrix_apply(&m->K, r->width, x, r->spare);
    for (int k = first_lone_gap(r); k < m->blend.gap_count; k++) {
        double *e = x + r->size * (1 + k);
        ta_axpy(r->size, 1, 1, r->spare, e);
        scale_by_shift(r, e);
        TA_TRY(solve_gap(r, k, e, err));
    }
    return TA_OK;
}

/* All gap fields pass through S as one panel. */
static ta_status add_scaled_slow_flow(const on_mesh *r, double complex factor, const double *x, double *y,
                                      ta_error *err) {
    const size_t width = r->width, count = r->model->blend.gap_count;
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < r->size; i++) r->panels[0][i / width][width * k + i % width] = x[r->size * k + i];
    memset(r->panels[1], 0, r->rows * sizeof(ta_lanes));
    TA_TRY(ta_slow_flow_apply(r->mesh->flow, &r->flow_work, r->panels[0], r->panels[1], err));
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < r->size; i++) r->work[i] = r->panels[1][i / width][width * k + i % width];
        ta_axpy(r->rows, r->width, factor, r->work, y + r->size * k);
    }
    return TA_OK;
}

static ta_status add_slow_flow(void *state, const double *x, double *y, ta_error *err) {
    return add_scaled_slow_flow(state, 1, x, y, err);
}

static double norm(const on_mesh *r, size_t rows, const double *x) {
    double square = creal(ta_dot(r->width * rows, 1, x, x));
    ta_layout_sum(r->model->layout, &square, 1);
    return sqrt(square);
}

/* Applies to the fields x what the factors leave out of the equations, and preconditions it. Gives the size of q. */
static ta_status couple(const on_mesh *r, const double *x, double *out, double *q_norm, ta_error *err) {
    const ta_model *m = r->model;
    const size_t gap_size = r->size * m->blend.gap_count, joint_size = r->size * (1 + first_lone_gap(r));
    clear(r->size, r->spare);
    clear(r->size + gap_size, out);
    ta_model_add_drag(m, r->width, 1, x, r->spare);
    if (r->brinkman) ta_axpy(r->size, 1, -1, x + r->size, r->spare);
    for (int t = 0; t < m->term_count && m->blend.layer_count; t++)
        if (m->terms[t].matrix.kind == TA_SPARSE)
            ta_matrix_apply_scaled(&m->terms[t].matrix, r->weights[t], r->width, r->spare, out, r->work);
    if (r->network.load && r->P && m->blend.layer_count) ta_woodbury_add_load(&r->network, r->spare, out);
    for (size_t at = 0; at < joint_size; at += r->size) ta_axpy(r->size, 1, 1, x + at, r->spare);
    if (r->network.load && r->brinkman) ta_woodbury_add_load(&r->network, r->spare, out);
    for (int t = 0; t < m->term_count; t++)
        if (m->terms[t].matrix.kind != TA_SPARSE)
            ta_matrix_apply_scaled(&m->terms[t].matrix, r->weights[t], r->width, r->spare, out, r->work);
    *q_norm = norm(r, r->rows, r->spare);
    if (gap_size) TA_TRY(add_scaled_slow_flow(r, r->s / m->air.viscosity_m2_per_s, x + r->size, out + r->size, err));
    for (int field = 1; field <= m->blend.gap_count; field++) {
        const double complex pole = ta_blend_pole(&m->blend, field);
        if (pole != 0)
            ta_matrix_apply_scaled(&m->K, pole, r->width, x + r->size * field, out + r->size * field, r->work);
    }
    if (r->brinkman) clear(r->size, out + r->size);
    TA_TRY(precondition(r, out, err));
    ta_axpy(r->size + gap_size - joint_size, 1, -1, x + joint_size, out + joint_size);
    return TA_OK;
}

static ta_status make_vector(on_mesh *r, int j, ta_error *err) {
    if (!r->basis[j]) r->basis[j] = TA_NEW(r->pool, double, r->unknowns * r->width);
    return ta_pool_check(r->pool, err);
}

static void scale(size_t count, double factor, double *x) {
    for (size_t i = 0; i < count; i++) x[i] *= factor;
}

/* One step of Arnoldi's process: fills column j of H, and vector j + 1. */
static ta_status extend(on_mesh *r, int j, double *q_norm, ta_error *err) {
    TA_TRY(make_vector(r, j + 1, err));
    double *next = r->basis[j + 1];
    clear(r->width * ta_model_size(r->model), r->fields);
    memcpy(r->fields, r->basis[j], sizeof(double) * r->width * r->unknowns);
    TA_TRY(expand_walls(r, r->fields, err));
    TA_TRY(couple(r, r->fields, next, q_norm, err));
    for (int i = 0; i <= j; i++) {
        r->H[j][i] = ta_dot(r->unknowns, r->width, r->basis[i], next);
        ta_layout_sum(r->model->layout, (double *)&r->H[j][i], 2);
        ta_axpy(r->unknowns, r->width, -r->H[j][i], r->basis[i], next);
    }
    const double length = norm(r, r->unknowns, next);
    r->H[j][j] += 1;
    r->H[j][j + 1] = length;
    if (length > 0) scale(r->width * r->unknowns, 1 / length, next);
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
    TA_TRY(make_vector(r, 0, err));
    TA_TRY(couple(r, x, r->basis[0], &q_norm, err));
    y[0] = norm(r, r->unknowns, r->basis[0]);
    const double goal = r->tolerance * fmin(q_norm, norm(r, r->unknowns, x) + creal(y[0]));
    if (y[0] != 0) scale(r->width * r->unknowns, -1 / creal(y[0]), r->basis[0]);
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
    clear(r->width * ta_model_size(r->model), r->fields);
    for (int j = count - 1; j >= 0; j--) {
        y[j] /= r->H[j][j];
        for (int i = 0; i < j; i++) y[i] -= r->H[j][i] * y[j];
        ta_axpy(r->unknowns, r->width, y[j], r->basis[j], r->fields);
    }
    TA_TRY(expand_walls(r, r->fields, err));
    ta_axpy(r->width * ta_model_size(r->model), 1, 1, r->fields, x);
    return TA_OK;
}

/* Only foam's leak holds the constant of a wall field in a pocket of air, so rounding moves it from one solve to the
 * next. psi makes up for it, if it is solved for once more with the drag's fields as they are. */
static ta_status iterate_with_foam(on_mesh *r, double *x, ta_error *err) {
    const size_t joint_size = r->size * (1 + first_lone_gap(r));
    memcpy(r->start, x, joint_size * sizeof *x);
    TA_TRY(iterate(r, x, err));
    TA_TRY(couple(r, x, r->basis[0], &(double){0}, err));
    for (size_t i = 0; i < joint_size; i++) x[i] = r->start[i] - r->basis[0][i];
    return TA_OK;
}

static ta_status solve(void *state, double *fields, ta_error *err) {
    on_mesh *r = state;
    TA_TRY(precondition(r, fields, err));
    TA_TRY(expand_walls(r, fields, err));
    if (r->iterates) TA_TRY(r->start ? iterate_with_foam(r, fields, err) : iterate(r, fields, err));
    ta_model_add_drag(r->model, r->width, 1, fields, fields);
    return TA_OK;
}

const ta_method ta_method_on_mesh = {create, factor, solve, add_slow_flow};
