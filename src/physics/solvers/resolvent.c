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

ta_status ta_resolvent_factor(ta_resolvent *r, ta_point at, ta_error *err) {
    const size_t shapes = r->model->shapes.count;
    r->rho_s = r->model->air.density_kg_per_m3 * at.s;
    TA_TRY(ta_network_factor(&r->network, at.s, err));
    if (r->load) ta_network_mobility(&r->network, r->load);
    for (size_t k = 0; r->load && k < shapes * shapes; k++) r->load[k] *= r->rho_s;
    return r->method->factor(r->state, at, r->load, err);
}

ta_status ta_resolvent_solve(ta_resolvent *resolvent, double *fields, ta_error *err) {
    return resolvent->method->solve(resolvent->state, fields, err);
}

ta_status ta_resolvent_add_slow_flow(ta_resolvent *resolvent, const double *x, double *y, ta_error *err) {
    return resolvent->method->add_slow_flow(resolvent->state, x, y, err);
}

/* Solves the network under the pressure of these fields, or of none, with one source's unit signal. */
static void solve_network(const ta_resolvent *r, const double complex *fields, int source) {
    ta_network_clear(&r->network);
    if (fields && r->load) {
        ta_matrix_restrict(&r->model->shapes, 2, (const double *)fields, (double *)r->forces);
        for (int k = 0; k < r->model->shapes.count; k++) r->forces[k] *= r->rho_s;
        ta_network_press(&r->network, r->forces);
    }
    ta_network_drive(&r->network, source, 1);
    ta_network_solve(&r->network);
}

/* The first field comes in as the flow into the air. */
static ta_status complete(ta_resolvent *r, int source, double complex *solution, ta_error *err) {
    TA_TRY(ta_resolvent_solve(r, (double *)solution, err));
    solve_network(r, solution, source);
    memcpy(solution + ta_model_size(r->model), r->network.velocities, r->model->shapes.count * sizeof *solution);
    return TA_OK;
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
        TA_TRY(complete(r, (int)j, solutions, err));
        ta_matrix_restrict(&model->probes, 2, (const double *)solutions, (double *)r->probes);
        for (size_t k = 0; k < (size_t)outputs->count; k++)
            responses[k * sources + j] = r->network.x[outputs->items[k]];
        for (size_t p = 0; p < (size_t)model->probes.count; p++)
            responses[(outputs->count + p) * sources + j] = r->rho_s * r->probes[p];
    }
    return TA_OK;
}

ta_status ta_resolvent_respond_to_probe(ta_resolvent *r, ta_point at, int probe, double complex *solution,
                                        ta_error *err) {
    const ta_vector *load = &r->model->probes.factors[probe];
    memset(solution, 0, sizeof *solution * ta_model_size(r->model));
    for (int i = 0; i < load->count; i++) solution[ta_row(load->rows, i)] = load->values[i];
    TA_TRY(ta_resolvent_factor(r, at, err));
    return complete(r, -1, solution, err);
}
