#include "physics/solvers/resolvent.h"

#include <string.h>

#include "physics/model/network_solver.h"
#include "physics/solvers/resolvent_method.h"

struct ta_resolvent {
    const ta_model *model;
    const ta_method *method;
    void *state;
    ta_network_solver network;
    double complex rho_s;
    double complex *load; /* rho s Y; NULL if the network does not yield. */
    double complex *probes, *forces;
    ta_point reciprocal_at; /* Where it is factored, if that serves the adjoint problem too; otherwise 0. */
};

ta_status ta_resolvent_create(ta_pool *pool, const ta_model *model, bool is_complex, double tolerance,
                              ta_resolvent **out, ta_error *err) {
    const size_t shapes = model->shapes.count;
    ta_resolvent *r = *out = TA_NEW(pool, ta_resolvent, 1);
    TA_TRY(ta_pool_check(pool, err));
    *r = (ta_resolvent){.model = model,
                        .method = model->is_reduced ? &ta_method_in_basis : &ta_method_on_mesh,
                        .load =
                            ta_network_yields(model->network) ? TA_NEW(pool, double complex, (shapes * shapes)) : NULL,
                        .probes = TA_NEW(pool, double complex, model->probes.count),
                        .forces = TA_NEW(pool, double complex, shapes)};
    TA_TRY(ta_network_solver_create(pool, model->network, &r->network, err));
    return r->method->create(pool, model, is_complex ? 2 : 1, tolerance, &r->state, err);
}

/* All but the network's term is symmetric. */
static ta_status factor(ta_resolvent *r, ta_point at, bool transposed, ta_error *err) {
    const size_t shapes = r->model->shapes.count;
    r->rho_s = r->model->air.density_kg_per_m3 * at.s;
    TA_TRY(ta_network_factor(&r->network, at.s, err));
    if (r->load) ta_network_mobility(&r->network, r->load);
    for (size_t k = 0; r->load && k < shapes * shapes; k++) r->load[k] *= r->rho_s;
    bool is_reciprocal = true;
    for (size_t i = 0; r->load && i < shapes; i++)
        for (size_t j = 0; j < i; j++) {
            double complex *lower = &r->load[shapes * i + j], *upper = &r->load[shapes * j + i], kept = *lower;
            is_reciprocal &= cabs(*lower - *upper) <= 1e-12 * cabs(*lower);
            if (transposed) *lower = *upper, *upper = kept;
        }
    r->reciprocal_at.s = 0;
    TA_TRY(r->method->factor(r->state, at, r->load, err));
    if (is_reciprocal) r->reciprocal_at = at;
    return TA_OK;
}

ta_status ta_resolvent_factor(ta_resolvent *r, ta_point at, ta_error *err) { return factor(r, at, false, err); }

ta_status ta_resolvent_solve(ta_resolvent *resolvent, double *fields, ta_error *err) {
    return resolvent->method->solve(resolvent->state, fields, err);
}

ta_status ta_resolvent_add_slow_flow(ta_resolvent *resolvent, const double *x, double *y, ta_error *err) {
    return resolvent->method->add_slow_flow(resolvent->state, x, y, err);
}

static void find_forces(const ta_resolvent *r, const double complex *fields) {
    ta_matrix_restrict(&r->model->shapes, 2, (const double *)fields, (double *)r->forces);
    for (int k = 0; k < r->model->shapes.count; k++) r->forces[k] *= r->rho_s;
}

/* Solves the network under the pressure of these fields, or of none, with one source's unit signal. */
static void solve_network(const ta_resolvent *r, const double complex *fields, int source) {
    ta_network_clear(&r->network);
    if (fields && r->load) find_forces(r, fields), ta_network_press(&r->network, r->forces);
    ta_network_drive(&r->network, source, 1);
    ta_network_solve(&r->network);
}

static void keep_velocities(const ta_resolvent *r, double complex *solution) {
    memcpy(solution + ta_model_size(r->model), r->network.velocities, r->model->shapes.count * sizeof *solution);
}

ta_status ta_resolvent_respond(ta_resolvent *r, ta_point at, double complex *solutions, double complex *responses,
                               ta_error *err) {
    const ta_model *model = r->model;
    const ta_indices *outputs = &model->network->outputs;
    const size_t sources = model->source_count;
    TA_TRY(ta_resolvent_factor(r, at, err));
    for (size_t j = 0; j < sources; j++, solutions += ta_model_solution_size(model)) {
        memset(solutions, 0, sizeof *solutions * ta_model_size(model));
        solve_network(r, NULL, (int)j);
        ta_matrix_spread(&model->shapes, 2, (const double *)r->network.velocities, (double *)solutions, NULL);
        TA_TRY(ta_resolvent_solve(r, (double *)solutions, err));
        solve_network(r, solutions, (int)j);
        keep_velocities(r, solutions);
        ta_matrix_restrict(&model->probes, 2, (const double *)solutions, (double *)r->probes);
        for (size_t k = 0; k < (size_t)outputs->count; k++)
            responses[k * sources + j] = r->network.x[outputs->items[k]];
        for (size_t p = 0; p < (size_t)model->probes.count; p++)
            responses[(outputs->count + p) * sources + j] = r->rho_s * r->probes[p];
    }
    return TA_OK;
}

static void solve_network_adjoint(const ta_resolvent *r, const double complex *fields, const double complex *weights) {
    const ta_network *network = r->model->network;
    ta_network_clear(&r->network);
    if (fields) find_forces(r, fields);
    for (int k = 0; fields && k < r->model->shapes.count; k++)
        r->network.x[network->velocities.items[k]] += r->forces[k];
    for (int k = 0; k < network->outputs.count; k++) r->network.x[network->outputs.items[k]] += weights[k];
    ta_network_solve_adjoint(&r->network);
}

ta_status ta_resolvent_respond_adjoint(ta_resolvent *r, ta_point at, const double complex *weights,
                                       double complex *solution, double complex *multipliers, ta_error *err) {
    const ta_model *model = r->model;
    if (at.s != r->reciprocal_at.s || at.exact != r->reciprocal_at.exact) TA_TRY(factor(r, at, true, err));
    memset(solution, 0, sizeof *solution * ta_model_size(model));
    solve_network_adjoint(r, NULL, weights);
    ta_matrix_spread(&model->shapes, 2, (const double *)r->network.velocities, (double *)solution, NULL);
    ta_matrix_spread(&model->probes, 2, (const double *)(weights + model->network->outputs.count), (double *)solution,
                     NULL);
    TA_TRY(ta_resolvent_solve(r, (double *)solution, err));
    solve_network_adjoint(r, solution, weights);
    keep_velocities(r, solution);
    if (multipliers) memcpy(multipliers, r->network.x, model->network->size * sizeof *multipliers);
    return TA_OK;
}
