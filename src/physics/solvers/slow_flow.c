#include "physics/solvers/slow_flow.h"

#include <limits.h>
#include <string.h>

#include "base/vector.h"
#include "numerics/linalg/panel.h"
#include "numerics/linalg/threads.h"

/* A body that shears no air would make S infinite; it gets this share of the shear of its first layer of cells. */
static const double least_shear = 1e-6;

/* Lists the entries of L for one set of components; or, while rows->columns is NULL, only counts them. */
static size_t list_entries(const ta_slow_flow *flow, const ta_velocity_set *set, bool with_lower, ta_rows *rows) {
    const ta_matrix *L = &flow->L;
    size_t used = 0;
    for (int i = 0, row = set->layout.first; i < L->count; i++) {
        const ta_freedom *own = ta_freedom_of(&flow->velocity, set, i);
        for (int a = 0; a < own->count; a++, row++) {
            for (int k = L->start[i]; k < L->start[i + 1]; k++) {
                if (L->columns[k] < i && !with_lower) continue;
                const ta_freedom *other = ta_freedom_of(&flow->velocity, set, L->columns[k]);
                for (int b = 0, column = set->firsts[L->columns[k]]; b < other->count; b++, column++) {
                    if (column < row && !with_lower) continue;
                    const double value = ta_viscous_entry(flow, k, own->directions[a], other->directions[b]);
                    if (fabs(value) < 1e-12 * fabs(L->values[k])) continue;
                    if (rows->columns) rows->columns[used] = column, rows->values[used] = value;
                    used++;
                }
            }
            if (rows->columns) rows->start[row - set->layout.first + 1] = (int)used;
            if (a > 0) rows->order = TA_ROWS_INTERLEAVED;
        }
    }
    return used;
}

static ta_status factor_set(ta_pool *scratch, const ta_slow_flow *flow, const ta_velocity_set *set, ta_solver *solver,
                            ta_error *err) {
    ta_rows rows = {.layout = &set->layout};
    const size_t most = 9 * (size_t)flow->L.start[flow->L.count]; /* Pages that stay unused cost nothing. */
    const size_t count = most < 1U << 25U ? most : list_entries(flow, set, ta_solver_wants_lower(solver), &rows);
    if (count > INT_MAX) return TA_FAIL(err, TA_NO_MEMORY, "too many unknowns for one process; use more processes");
    rows.start = TA_NEW(scratch, int, (size_t)set->layout.count + 1);
    rows.columns = TA_NEW(scratch, int, count);
    rows.values = TA_NEW(scratch, double, count);
    TA_TRY(ta_pool_check(scratch, err));
    list_entries(flow, set, ta_solver_wants_lower(solver), &rows);
    ta_solver_allow_short(solver);
    return ta_solver_factor_rows(solver, &rows, err);
}

static bool have_one_matrix(const ta_slow_flow *flow, const ta_velocity_set *a, const ta_velocity_set *b) {
    if (flow->matrices.hoop.values) return false;
    for (int node = 0; node < flow->velocity.space->device->node_count; node++) {
        const int class = flow->velocity.classes[node], count = a->freedoms[class].count;
        if (count > 1 || count != b->freedoms[class].count) return false;
    }
    return true;
}

/* Moves the components in work->forces into the sets' unknowns; or back. */
TA_CLONED static void exchange(const ta_slow_flow *flow, const ta_flow_work *work, bool back) {
    const ta_velocity_space *velocity = &flow->velocity;
    for (int r = 0; r < flow->gradient.count; r++) {
        const int i = flow->gradient.rows[r];
        ta_lanes u = {0}, v = {0}, w = {0};
        if (!back) u = work->forces[0][i], v = work->forces[1][i], w = work->forces[2][i];
        for (int k = 0; k < velocity->set_count; k++) {
            const ta_velocity_set *set = &velocity->sets[k];
            const ta_freedom *freedom = ta_freedom_of(velocity, set, i);
            for (int a = 0; a < freedom->count; a++) {
                const double *d = freedom->directions[a];
                ta_lanes *own = &work->velocities[k][set->firsts[i] - set->layout.first + a];
                if (back)
                    u += d[0] * *own, v += d[1] * *own, w += d[2] * *own;
                else
                    *own = d[0] * u + d[1] * v + d[2] * w;
            }
        }
        if (back) work->forces[0][i] = u, work->forces[1][i] = v, work->forces[2][i] = w;
    }
}

/* U = L^-1 U on the rows that move, for U in work->forces. */
static ta_status solve_velocity(const ta_slow_flow *flow, const ta_flow_work *work, ta_error *err) {
    exchange(flow, work, false);
    for (int k = 0; k < flow->velocity.set_count; k++)
        TA_TRY(ta_solver_solve(flow->solvers[k], TA_LANES, (double *)work->velocities[k], err));
    exchange(flow, work, true);
    return TA_OK;
}

ta_status ta_flow_work_create(ta_pool *pool, const ta_slow_flow *flow, ta_flow_work *out, ta_error *err) {
    const ta_layout *layout = flow->L.layout;
    *out = (ta_flow_work){.flows = layout->halo ? TA_NEW(pool, ta_lanes, (size_t)layout->count + layout->ghost_count)
                                                : NULL};
    for (int d = 0; d < 3; d++) out->forces[d] = TA_NEW(pool, ta_lanes, layout->count);
    for (int k = 0; k < flow->velocity.set_count; k++)
        out->velocities[k] = TA_NEW(pool, ta_lanes, flow->velocity.sets[k].layout.count);
    return ta_pool_check(pool, err);
}

/* y += G^T U. */
static void add_divergence(const ta_gradient *gradient, const ta_flow_work *work, ta_lanes *const *U, ta_lanes *y) {
    const ta_layout *layout = gradient->A->layout;
    if (work->flows) memset(work->flows, 0, ((size_t)layout->count + layout->ghost_count) * sizeof *y);
    TA_BEST(ta_divergence_apply)(gradient, U, work->flows ? work->flows : y);
    if (!work->flows) return;
    ta_layout_accumulate(layout, TA_LANES, (double *)work->flows);
    ta_axpy((size_t)TA_LANES * layout->count, 1, 1, (const double *)work->flows, (double *)y);
}

/* F = L V on every row, and the sum of V . F for each lane. */
static void shear(const ta_slow_flow *flow, ta_lanes *const *V, ta_lanes *const *F, double energies[TA_LANES]) {
    const int rows = flow->L.count;
    memset(energies, 0, TA_LANES * sizeof *energies);
    for (int d = 0; d < 3; d++) {
        memset(F[d], 0, rows * sizeof(ta_lanes));
        ta_family_apply((ta_family){1, (const ta_matrix *[]){&flow->L}}, V + d, F[d]);
        if (d == 0 && flow->matrices.hoop.values)
            ta_family_apply((ta_family){1, (const ta_matrix *[]){&flow->matrices.hoop}}, V, F[0]);
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < TA_LANES; j++) energies[j] += V[d][i][j] * F[d][i][j];
    }
    ta_layout_sum(flow->L.layout, energies, TA_LANES);
}

/* A body's velocity, carried into the air with the least shear, is one more velocity, at right angles under L to all
 * that are at rest on the walls. Its flow, at a shear of 1, is g. Up to eight bodies go together. */
static ta_status free_bodies(ta_pool *scratch, ta_slow_flow *flow, const ta_motions *motions, int first,
                             ta_error *err) {
    const ta_space *space = flow->velocity.space;
    const int rows = space->layout.count, count = motions->count - first < TA_LANES ? motions->count - first : TA_LANES;
    ta_flow_work work;
    ta_lanes *V[3], **F = work.forces, *flows = TA_NEW(scratch, ta_lanes, rows);
    for (int d = 0; d < 3; d++) V[d] = TA_NEW(scratch, ta_lanes, rows);
    double(*velocities)[3] = ta_pool_alloc(scratch, space->device->node_count, sizeof *velocities);
    TA_TRY(ta_flow_work_create(scratch, flow, &work, err));
    for (int j = 0; j < count; j++) {
        memset(velocities, 0, space->device->node_count * sizeof *velocities);
        TA_TRY(motions->fill(motions->context, first + j, velocities, err));
        for (int i = 0; i < rows; i++) {
            double *v = velocities[space->nodes[i]];
            if (ta_norm3(v) > 0) ta_velocity_slip(&flow->velocity, space->nodes[i], v);
            for (int d = 0; d < 3; d++) V[d][i][j] = v[d];
        }
    }
    double bare[TA_LANES], energies[TA_LANES];
    shear(flow, V, F, bare);
    TA_TRY(solve_velocity(flow, &work, err));
    for (int r = 0; r < flow->gradient.count; r++)
        for (int d = 0; d < 3; d++) V[d][flow->gradient.rows[r]] -= F[d][flow->gradient.rows[r]];
    shear(flow, V, F, energies);
    add_divergence(&(ta_gradient){&flow->L, flow->matrices.G, rows, NULL}, &work, V, flows);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < rows && bare[j] > 0; i++)
            flow->bodies.factors[first + j].values[i] = flows[i][j] / sqrt(fmax(energies[j], least_shear * bare[j]));
    return TA_OK;
}

ta_status ta_slow_flow_factor(ta_pool *pool, ta_slow_flow *flow, const ta_motions *motions, ta_error *err) {
    const ta_velocity_space *velocity = &flow->velocity;
    const ta_space *space = velocity->space;
    const int rows = space->layout.count;
    int *moving = TA_NEW(pool, int, rows);
    flow->gradient = (ta_gradient){&flow->L, flow->matrices.G, 0, moving};
    flow->bodies = (ta_matrix){.kind = TA_OUTER, .layout = &space->layout, .count = motions->count};
    flow->bodies.factors = TA_NEW(pool, ta_vector, motions->count);
    for (int b = 0; flow->bodies.factors && b < motions->count; b++)
        flow->bodies.factors[b] = (ta_vector){rows, NULL, TA_NEW(pool, double, rows)};
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < rows; i++)
        if (velocity->classes[space->nodes[i]] != TA_AT_REST) moving[flow->gradient.count++] = i;
    ta_pool scratch = {0};
    for (int k = 0; k < velocity->set_count; k++) {
        for (int j = 0; j < k; j++)
            if (have_one_matrix(flow, &velocity->sets[j], &velocity->sets[k])) flow->solvers[k] = flow->solvers[j];
        if (flow->solvers[k]) continue;
        TA_TRY(ta_solver_create(pool, &space->layout, false, &flow->solvers[k], err));
        TA_TRY(ta_pool_finish(&scratch, factor_set(&scratch, flow, &velocity->sets[k], flow->solvers[k], err)));
    }
    for (int first = 0; first < motions->count; first += TA_LANES)
        TA_TRY(ta_pool_finish(&scratch, free_bodies(&scratch, flow, motions, first, err)));
    return TA_OK;
}

/* L may share its values with the model's K, which is about to lose these rows. */
ta_status ta_slow_flow_release(ta_pool *pool, ta_slow_flow *flow, const bool *marked, ta_error *err) {
    const ta_layout *layout = flow->L.layout;
    flow->released = ta_pool_copy(pool, marked, (size_t)layout->count + layout->ghost_count, sizeof *marked);
    flow->L.values = ta_pool_copy(pool, flow->L.values, flow->L.start[flow->L.count], sizeof(double));
    TA_TRY(ta_pool_check(pool, err));
    ta_matrix_clear(&flow->matrices.C, marked, true);
    ta_matrix_clear(&flow->darcy, marked, true);
    ta_matrix_clear(&flow->crossing, marked, false);
    ta_matrix_clear(&flow->bodies, marked, false);
    return TA_OK;
}

/* What y had on the released rows is 0, like all that the model gives there. */
ta_status ta_slow_flow_apply(const ta_slow_flow *flow, const ta_flow_work *work, const ta_lanes *x, ta_lanes *y,
                             ta_error *err) {
    const ta_layout *layout = flow->L.layout;
    const int count = flow->gradient.count;
    const ta_lanes *extended = (const ta_lanes *)ta_layout_extend(layout, TA_LANES, (const double *)x);
#pragma omp taskloop grainsize(1)
    for (int t = 0; t < ta_task_count(count); t++) TA_BEST(ta_gradient_apply)
    (&flow->gradient, ta_task_start(count, t), ta_task_start(count, t + 1), extended, work->forces);
    TA_TRY(solve_velocity(flow, work, err));
    add_divergence(&flow->gradient, work, work->forces, y);
    for (int i = 0; flow->released && i < layout->count; i++)
        if (flow->released[i]) y[i] = (ta_lanes){0};
    ta_family_apply((ta_family){1, (const ta_matrix *[]){&flow->matrices.C}}, (ta_lanes *[]){(ta_lanes *)x}, y);
    ta_matrix_apply(&flow->bodies, TA_LANES, (const double *)x, (double *)y);
    return TA_OK;
}
