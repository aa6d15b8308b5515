#include "physics/solvers/gap_solver.h"

#include <string.h>

#include "physics/solvers/stokes.h"

/* The most flops that a factor of Stokes's equations may take. */
static const double most_flops = 1e10;

/* S is the mass on the waves that the cells hold well, and less on the shortest. */
static const double mass_share = 0.5;

struct ta_gap_solver {
    const ta_mesh_model *mesh;
    const ta_slow_flow *flow;
    ta_pool *pool;
    bool is_complex;
    ta_stokes *stokes;        /* NULL on a large mesh. */
    ta_solver *darcy, *mass;  /* Each is NULL until it is factored. */
    double complex *inverses; /* Of the diagonal. */
    double *work;
};

/* Each separator has as many unknowns for a node as there are fields, and the factor is complex. */
bool ta_gap_solver_can_be_exact(const ta_space *space) {
    return 4 * pow(space->device->dimension + 1, 3) * space->factor_flops < most_flops;
}

ta_status ta_gap_solver_create(ta_pool *pool, const ta_mesh_model *mesh, bool is_complex, ta_gap_solver **out,
                               ta_error *err) {
    const ta_slow_flow *flow = mesh->flow;
    ta_gap_solver *s = *out = TA_NEW(pool, ta_gap_solver, 1);
    TA_TRY(ta_pool_check(pool, err));
    *s = (ta_gap_solver){mesh, flow, pool, .is_complex = is_complex};
    if (flow->matrices.Gt) return ta_stokes_create(pool, mesh, false, &s->stokes, err);
    s->inverses = TA_NEW(pool, double complex, flow->L.count);
    s->work = (double *)TA_NEW(pool, ta_lanes, flow->L.count);
    return ta_pool_check(pool, err);
}

static void invert_diagonal(const ta_mesh_model *mesh, double complex shift_m2, double complex *inverses) {
    const ta_model *m = &mesh->model;
    for (int i = 0; i < m->K.count; i++)
        for (int k = m->K.start[i]; k < m->K.start[i + 1]; k++)
            if (m->K.columns[k] == i)
                inverses[i] =
                    1 / (m->terms[0].matrix.values[k] + mesh->flow->matrices.C.values[k] + shift_m2 * m->K.values[k]);
}

/* Factors weight A + C + shift K, and B if that has a layout. */
static ta_status factor_part(const ta_gap_solver *s, const ta_matrix *A, double weight, const ta_matrix *B,
                             double complex shift_m2, bool shortens, ta_solver **solver, ta_error *err) {
    const ta_sum sum = {.count = 3 + (B->layout != NULL),
                        .matrices = (const ta_matrix *[]){A, &s->flow->matrices.C, &s->mesh->model.K, B},
                        .weights = (const double complex[]){weight, 1, shift_m2, 1},
                        .pin_count = s->mesh->pin_count,
                        .pins = s->mesh->pins};
    if (!*solver) TA_TRY(ta_solver_create(s->pool, s->flow->L.layout, s->is_complex, solver, err));
    if (shortens) ta_solver_allow_short(*solver);
    return ta_solver_factor(*solver, &sum, err);
}

/* Stokes's factor has no pivots to keep its entries in bounds, so it needs all its digits. */
ta_status ta_gap_solver_factor(ta_gap_solver *s, double complex shift_m2, ta_waves waves, bool shortens,
                               ta_error *err) {
    if (s->stokes) return ta_stokes_factor(s->stokes, shift_m2, NULL, err);
    invert_diagonal(s->mesh, shift_m2, s->inverses);
    if (waves & TA_LONG_WAVES)
        TA_TRY(factor_part(s, &s->flow->darcy, 1, &(ta_matrix){0}, shift_m2, shortens, &s->darcy, err));
    if (!(waves & TA_SHORT_WAVES)) return TA_OK;
    return factor_part(s, &s->mesh->model.terms[0].matrix, mass_share, &s->flow->crossing, shift_m2, shortens, &s->mass,
                       err);
}

static void clear_pins(const ta_gap_solver *s, size_t width, double *x) {
    for (int k = 0; k < s->mesh->pin_count; k++) memset(x + width * s->mesh->pins[k], 0, width * sizeof *x);
}

ta_status ta_gap_solver_solve(ta_gap_solver *s, int width, double *x, ta_error *err) {
    if (s->stokes) return ta_stokes_solve(s->stokes, width, x, NULL, err);
    const size_t size = (size_t)width * s->flow->L.count;
    double *shorts = memcpy(s->work, x, size * sizeof *x);
    clear_pins(s, width, shorts);
    if (s->mass) TA_TRY(ta_solver_solve(s->mass, width, shorts, err));
    for (size_t i = 0; i < size && !s->mass; i++) shorts[i] *= creal(s->inverses[i / width]);
    clear_pins(s, width, shorts);
    if (s->darcy)
        TA_TRY(ta_solver_solve(s->darcy, width, x, err));
    else
        memset(x, 0, size * sizeof *x);
    ta_axpy(size, 1, 1, shorts, x);
    return TA_OK;
}
