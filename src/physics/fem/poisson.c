#include "physics/fem/poisson.h"

/* An iteration costs less where a factor would take more than this for each row. */
static const double most_flops_per_row = 2e5;

static const double tolerance = 1e-7;

static ta_status prepare_iteration(ta_poisson *p, ta_error *err) {
    const ta_elements *cells = &p->space->device->cells;
    ta_parents *parents = TA_NEW(p->pool, ta_parents, p->space->layout.count);
    TA_TRY(ta_pool_check(p->pool, err));
    for (int e = 0; e < cells->count; e++) {
        const ta_shape_info *shape = ta_shape_of(cells->shapes[e]);
        const int *nodes = ta_nodes_of(cells, e);
        for (int k = 0; k < shape->node_count; k++) {
            ta_parents *own = &parents[p->space->locals[nodes[k]]];
            own->count = 0;
            for (int v = 0; v < shape->vertex_count; v++)
                if (shape->parents[k] >> v & 1) own->rows[own->count++] = p->space->locals[nodes[v]];
        }
    }
    return ta_two_level_create(p->pool, p->K, p->fixed, parents, &p->iteration, err);
}

static ta_status prepare_factor(ta_poisson *p, ta_error *err) {
    p->panel = TA_NEW(p->pool, ta_lanes, p->space->layout.count);
    TA_TRY(ta_solver_create(p->pool, &p->space->layout, false, &p->factor, err));
    ta_solver_allow_short(p->factor);
    return ta_solver_factor(p->factor, &(ta_sum){1, &p->K, (const double complex[]){1}, .fixed = p->fixed}, err);
}

/* The factor may be in single precision, so its solution is corrected once. */
static ta_status solve_by_factor(ta_poisson *p, double *u, double *residual, ta_error *err) {
    const int n = p->space->layout.count;
    if (!p->factor) TA_TRY(prepare_factor(p, err));
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < n; i++) p->panel[i] = (ta_lanes){p->fixed[i] ? 0 : -residual[i]};
        TA_TRY(ta_solver_solve(p->factor, TA_LANES, (double *)p->panel, err));
        for (int i = 0; i < n; i++) p->change[i] = p->panel[i][0], u[i] = (pass ? u[i] : 0) + p->change[i];
        ta_matrix_apply(p->K, 1, p->change, residual);
    }
    return TA_OK;
}

ta_status ta_poisson_solve(ta_poisson *p, double *u, double *residual, ta_error *err) {
    const ta_layout *layout = &p->space->layout;
    if (!p->change) p->change = TA_NEW(p->pool, double, layout->count);
    TA_TRY(ta_pool_check(p->pool, err));
    if (p->factor || layout->halo || ta_solvers_are_chosen() ||
        p->space->factor_flops < most_flops_per_row * layout->count)
        return solve_by_factor(p, u, residual, err);
    if (!p->iteration) TA_TRY(prepare_iteration(p, err));
    bool converged;
    for (int i = 0; i < layout->count; i++) p->change[i] = -residual[i];
    TA_TRY(ta_two_level_solve(p->iteration, p->change, tolerance, u, &converged, err));
    if (!converged) return solve_by_factor(p, u, residual, err);
    ta_matrix_apply(p->K, 1, u, residual);
    return TA_OK;
}
