#include "physics/solvers/gap_solver.h"

#include <string.h>

#include "base/vector.h"

/* The most flops that a factor of Stokes's equations may take. */
static const double most_flops = 1e10;

/* S is the mass on the waves that the cells hold well, and less on the shortest. */
static const double mass_share = 0.5;

struct ta_gap_solver {
    const ta_mesh_model *mesh;
    const ta_slow_flow *flow;
    ta_pool *pool;
    bool is_exact, is_complex;
    ta_solver *stokes, *darcy, *mass; /* Each is NULL until it is factored. */
    ta_velocity_set set;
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
    *s = (ta_gap_solver){mesh, flow, pool, .is_exact = flow->matrices.Gt != NULL, .is_complex = is_complex};
    if (s->is_exact) TA_TRY(ta_velocity_set_with_pressure(pool, &flow->velocity, flow->bodies.count, &s->set, err));
    s->inverses = TA_NEW(pool, double complex, flow->L.count);
    s->work = (double *)TA_NEW(pool, ta_lanes, s->is_exact ? s->set.layout.count : flow->L.count);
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

/* The number of a node's pressure in Stokes's equations. */
static int pressure_of(const ta_gap_solver *s, int local) {
    return s->set.firsts[local] + ta_freedom_of(&s->flow->velocity, &s->set, local)->count;
}

typedef struct lister {
    ta_rows rows;
    int row, used;
} lister;

static void add_entry(lister *l, int column, double complex value) {
    if (column < l->row) return;
    l->rows.columns[l->used] = column;
    ((double complex *)l->rows.values)[l->used++] = value;
}

static void end_row(lister *l) { l->rows.start[++l->row - l->rows.layout->first] = l->used; }

static bool is_released(const ta_slow_flow *flow, int local) { return flow->released && flow->released[local]; }

static void list_velocity_row(const ta_gap_solver *s, int i, const double direction[3], lister *l) {
    const ta_slow_flow *flow = s->flow;
    for (int k = flow->L.start[i]; k < flow->L.start[i + 1]; k++) {
        const int j = flow->L.columns[k];
        const ta_freedom *other = ta_freedom_of(&flow->velocity, &s->set, j);
        for (int b = 0; b < other->count; b++)
            add_entry(l, s->set.firsts[j] + b, -ta_viscous_entry(flow, k, direction, other->directions[b]));
        add_entry(l, pressure_of(s, j), is_released(flow, j) ? 0 : ta_dot3(direction, flow->matrices.G[k]));
    }
    end_row(l);
}

static void list_pressure_row(const ta_gap_solver *s, int i, double complex shift_m2, double complex pin, lister *l) {
    const ta_slow_flow *flow = s->flow;
    for (int k = flow->L.start[i]; k < flow->L.start[i + 1]; k++) {
        const int j = flow->L.columns[k];
        const ta_freedom *other = ta_freedom_of(&flow->velocity, &s->set, j);
        for (int b = 0; b < other->count; b++)
            add_entry(l, s->set.firsts[j] + b,
                      is_released(flow, i) ? 0 : ta_dot3(other->directions[b], flow->matrices.Gt[k]));
        add_entry(l, pressure_of(s, j),
                  flow->matrices.C.values[k] + shift_m2 * s->mesh->model.K.values[k] + (j == i ? pin : 0));
    }
    for (int b = 0; b < flow->bodies.count; b++)
        add_entry(l, s->set.layout.global_count - flow->bodies.count + b, flow->bodies.factors[b].values[i]);
    end_row(l);
}

/* [[-L, G, 0], [G^T, C + shift K, g], [0, g^T, -1]] is quasi-definite, so it factors without pivoting. */
static ta_status factor_stokes(ta_pool *scratch, ta_gap_solver *s, double complex shift_m2, ta_error *err) {
    const ta_slow_flow *flow = s->flow;
    const ta_layout *layout = &s->set.layout;
    const size_t most = 16 * (size_t)flow->L.start[flow->L.count] + (size_t)flow->bodies.count * (flow->L.count + 1);
    bool *pinned = TA_NEW(scratch, bool, flow->L.count);
    lister l = {.rows = {.layout = layout,
                         .start = TA_NEW(scratch, int, (size_t)layout->count + 1),
                         .columns = TA_NEW(scratch, int, most),
                         .values = TA_NEW(scratch, double, 2 * most)},
                .row = layout->first};
    TA_TRY(ta_pool_check(scratch, err));
    for (int k = 0; k < s->mesh->pin_count; k++) pinned[s->mesh->pins[k]] = true;
    for (int i = 0; i < flow->L.count; i++) {
        const ta_freedom *own = ta_freedom_of(&flow->velocity, &s->set, i);
        for (int a = 0; a < own->count; a++) list_velocity_row(s, i, own->directions[a], &l);
        list_pressure_row(s, i, shift_m2, pinned[i] ? 1 / s->inverses[i] : 0, &l);
    }
    for (; l.row < layout->first + layout->count; end_row(&l)) add_entry(&l, l.row, -1);
    if (!s->stokes) TA_TRY(ta_solver_create(s->pool, s->flow->L.layout, true, &s->stokes, err));
    return ta_solver_factor_rows(s->stokes, &l.rows, err);
}

/* Factors weight A + C + shift K. */
static ta_status factor_part(const ta_gap_solver *s, const ta_matrix *A, double weight, double complex shift_m2,
                             bool shortens, ta_solver **solver, ta_error *err) {
    const ta_sum sum = {.count = 3,
                        .matrices = (const ta_matrix *[]){A, &s->flow->matrices.C, &s->mesh->model.K},
                        .weights = (const double complex[]){weight, 1, shift_m2},
                        .pin_count = s->mesh->pin_count,
                        .pins = s->mesh->pins};
    if (!*solver) TA_TRY(ta_solver_create(s->pool, s->flow->L.layout, s->is_complex, solver, err));
    TA_TRY(ta_solver_factor(*solver, &sum, err));
    if (shortens) ta_solver_shorten(*solver);
    return TA_OK;
}

/* Stokes's factor has no pivots to keep its entries in bounds, so it needs all its digits. */
ta_status ta_gap_solver_factor(ta_gap_solver *s, double complex shift_m2, ta_waves waves, bool shortens,
                               ta_error *err) {
    ta_pool scratch = {0};
    invert_diagonal(s->mesh, shift_m2, s->inverses);
    if (s->is_exact) return ta_pool_finish(&scratch, factor_stokes(&scratch, s, shift_m2, err));
    if (waves & TA_LONG_WAVES) TA_TRY(factor_part(s, &s->flow->darcy, 1, shift_m2, shortens, &s->darcy, err));
    if (!(waves & TA_SHORT_WAVES)) return TA_OK;
    return factor_part(s, &s->mesh->model.terms[0].matrix, mass_share, shift_m2, shortens, &s->mass, err);
}

static ta_status solve_stokes(const ta_gap_solver *s, size_t width, double *x, ta_error *err) {
    const size_t wide = width == 1 ? 2 : width, rows = s->flow->L.count, first = s->set.layout.first;
    memset(s->work, 0, sizeof(double) * wide * s->set.layout.count);
    for (size_t i = 0; i < rows; i++)
        memcpy(s->work + wide * (pressure_of(s, (int)i) - first), x + width * i, width * sizeof *x);
    TA_TRY(ta_solver_solve(s->stokes, (int)wide, s->work, err));
    for (size_t i = 0; i < rows; i++)
        memcpy(x + width * i, s->work + wide * (pressure_of(s, (int)i) - first), width * sizeof *x);
    return TA_OK;
}

static void clear_pins(const ta_gap_solver *s, size_t width, double *x) {
    for (int k = 0; k < s->mesh->pin_count; k++) memset(x + width * s->mesh->pins[k], 0, width * sizeof *x);
}

ta_status ta_gap_solver_solve(ta_gap_solver *s, int width, double *x, ta_error *err) {
    if (s->is_exact) return solve_stokes(s, width, x, err);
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
