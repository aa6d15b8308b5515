#include "physics/solvers/stokes.h"

#include <string.h>

#include "base/vector.h"

/* A node's unknowns are its velocity's components, then e, which acts as their pressure, and then perhaps q. */
struct ta_stokes {
    const ta_mesh_model *mesh;
    const ta_slow_flow *flow;
    ta_velocity_set set;
    ta_solver *solver;
    double *work;
};

ta_status ta_stokes_create(ta_pool *pool, const ta_mesh_model *mesh, bool has_potential, ta_stokes **out,
                           ta_error *err) {
    const ta_slow_flow *flow = mesh->flow;
    ta_stokes *s = *out = TA_NEW(pool, ta_stokes, 1);
    TA_TRY(ta_pool_check(pool, err));
    *s = (ta_stokes){.mesh = mesh, .flow = flow};
    TA_TRY(ta_velocity_set_with_pressures(pool, &flow->velocity, 1 + has_potential, flow->bodies.count, &s->set, err));
    s->work = (double *)TA_NEW(pool, ta_lanes, s->set.layout.count);
    return ta_solver_create(pool, flow->L.layout, true, &s->solver, err);
}

static int pressure_of(const ta_stokes *s, int local) {
    return s->set.firsts[local] + ta_freedom_of(&s->flow->velocity, &s->set, local)->count;
}

/* Lists the upper triangle, row by row. */
typedef struct lister {
    const ta_stokes *stokes;
    double complex shift_m2;
    const ta_sum *air;
    int *next; /* For each of the air's matrices, the first of its rows that is still to come. */
    ta_rows rows;
    int row, used;
} lister;

static void add_entry(lister *l, int column, double complex value) {
    if (column < l->row) return;
    l->rows.columns[l->used] = column;
    ((double complex *)l->rows.values)[l->used++] = value;
}

/* The same where the row may have this column already. */
static void merge_entry(lister *l, int column, double complex value) {
    int k = l->rows.start[l->row - l->rows.layout->first];
    while (k < l->used && l->rows.columns[k] != column) k++;
    if (k == l->used)
        add_entry(l, column, value);
    else
        ((double complex *)l->rows.values)[k] += value;
}

static void end_row(lister *l) { l->rows.start[++l->row - l->rows.layout->first] = l->used; }

static bool is_released(const ta_slow_flow *flow, int local) { return flow->released && flow->released[local]; }

static void list_velocity_row(lister *l, int i, const double direction[3]) {
    const ta_stokes *s = l->stokes;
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

/* A pin adds the mass, which is about the size of S, and doubles the rest of the diagonal. */
static void list_pressure_row(lister *l, int i, bool is_pinned) {
    const ta_stokes *s = l->stokes;
    const ta_slow_flow *flow = s->flow;
    const ta_model *m = &s->mesh->model;
    for (int k = flow->L.start[i]; k < flow->L.start[i + 1]; k++) {
        const int j = flow->L.columns[k];
        const ta_freedom *other = ta_freedom_of(&flow->velocity, &s->set, j);
        for (int b = 0; b < other->count; b++)
            add_entry(l, s->set.firsts[j] + b,
                      is_released(flow, i) ? 0 : ta_dot3(other->directions[b], flow->matrices.Gt[k]));
        const double complex own = flow->matrices.C.values[k] + l->shift_m2 * m->K.values[k];
        add_entry(l, pressure_of(s, j), is_pinned && j == i ? 2 * own + m->terms[0].matrix.values[k] : own);
        if (l->air) add_entry(l, pressure_of(s, j) + 1, -l->shift_m2 * m->K.values[k]);
    }
    for (int b = 0; b < flow->bodies.count; b++)
        add_entry(l, s->set.layout.global_count - flow->bodies.count + b, flow->bodies.factors[b].values[i]);
    end_row(l);
}

static void list_potential_row(lister *l, int i) {
    const ta_matrix *K = &l->stokes->mesh->model.K;
    for (int k = K->start[i]; k < K->start[i + 1]; k++)
        add_entry(l, pressure_of(l->stokes, K->columns[k]), -l->shift_m2 * K->values[k]);
    for (int t = 0; t < l->air->count; t++) {
        const ta_matrix *A = l->air->matrices[t];
        if (l->next[t] == A->count || ta_row(A->rows, l->next[t]) != i) continue;
        const int own = l->next[t]++;
        for (int k = A->start[own]; k < A->start[own + 1]; k++)
            merge_entry(l, pressure_of(l->stokes, A->columns[k]) + 1, l->shift_m2 * l->air->weights[t] * A->values[k]);
    }
    end_row(l);
}

/* [[-L, G, 0], [G^T, C + shift K, g], [0, g^T, -1]] is quasi-definite, so it factors without pivoting. */
static ta_status factor(ta_pool *scratch, ta_stokes *s, double complex shift_m2, const ta_sum *air, ta_error *err) {
    const ta_slow_flow *flow = s->flow;
    const ta_layout *layout = &s->set.layout;
    size_t most = 18 * (size_t)flow->L.start[flow->L.count] + (size_t)flow->bodies.count * (flow->L.count + 1);
    for (int t = 0; air && t < air->count; t++) most += air->matrices[t]->start[air->matrices[t]->count];
    bool *pinned = TA_NEW(scratch, bool, flow->L.count);
    lister l = {.stokes = s,
                .shift_m2 = shift_m2,
                .air = air,
                .next = TA_NEW(scratch, int, air ? air->count : 0),
                .rows = {.layout = layout,
                         .start = TA_NEW(scratch, int, (size_t)layout->count + 1),
                         .columns = TA_NEW(scratch, int, most),
                         .values = TA_NEW(scratch, double, 2 * most)},
                .row = layout->first};
    TA_TRY(ta_pool_check(scratch, err));
    for (int k = 0; k < s->mesh->pin_count; k++) pinned[s->mesh->pins[k]] = true;
    for (int i = 0; i < flow->L.count; i++) {
        const ta_freedom *own = ta_freedom_of(&flow->velocity, &s->set, i);
        for (int a = 0; a < own->count; a++) list_velocity_row(&l, i, own->directions[a]);
        list_pressure_row(&l, i, pinned[i]);
        if (air) list_potential_row(&l, i);
    }
    for (; l.row < layout->first + layout->count; end_row(&l)) add_entry(&l, l.row, -1);
    return ta_solver_factor_rows(s->solver, &l.rows, err);
}

ta_status ta_stokes_factor(ta_stokes *stokes, double complex shift_m2, const ta_sum *air, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, factor(&scratch, stokes, shift_m2, air, err));
}

ta_status ta_stokes_solve(const ta_stokes *s, int width, double *e, double *q, ta_error *err) {
    const size_t wide = width == 1 ? 2 : width, rows = s->flow->L.count, first = s->set.layout.first;
    double *const fields[] = {e, q};
    memset(s->work, 0, sizeof(double) * wide * s->set.layout.count);
    for (size_t f = 0; f < 2 && fields[f]; f++)
        for (size_t i = 0; i < rows; i++)
            memcpy(s->work + wide * (pressure_of(s, (int)i) + f - first), fields[f] + width * i, width * sizeof *e);
    TA_TRY(ta_solver_solve(s->solver, (int)wide, s->work, err));
    for (size_t f = 0; f < 2 && fields[f]; f++)
        for (size_t i = 0; i < rows; i++)
            memcpy(fields[f] + width * i, s->work + wide * (pressure_of(s, (int)i) + f - first), width * sizeof *e);
    return TA_OK;
}
