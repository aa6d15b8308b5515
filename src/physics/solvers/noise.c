#include "physics/solvers/noise.h"

#include "physics/readouts/power.h"

static const double boltzmann_j_per_k = 1.380649e-23, solve_tolerance = 1e-9;

const char *ta_noise_cause_name(ta_noise_cause cause) {
    return (const char *[TA_NOISE_CAUSES]){"viscous",   "thermal",    "screens",   "filling",
                                           "radiation", "mechanical", "electrical"}[cause];
}

ta_status ta_noise_solver_create(ta_pool *pool, const ta_model *model, const ta_readouts *readouts,
                                 ta_noise_solver *out, ta_error *err) {
    *out = (ta_noise_solver){.model = model,
                             .readouts = readouts,
                             .weights =
                                 TA_NEW(pool, double complex, (size_t)readouts->output_count + readouts->probe_count),
                             .solution = TA_NEW(pool, double complex, ta_model_solution_size(model)),
                             .multipliers = TA_NEW(pool, double complex, model->network->size)};
    return ta_resolvent_create(pool, model, true, solve_tolerance, &out->resolvent, err);
}

static double network_loss(const ta_entries *list, const double complex *x, double omega) {
    double sum = 0;
    for (const ta_entry *e = list->items; e && e < list->items + list->count; e++)
        sum += e->value * creal(conj(x[e->row]) * x[e->column]) *
               (e->of_rate > 0 ? e->of_rate / (omega * omega + e->of_rate * e->of_rate) : 1);
    return sum;
}

ta_status ta_noise_at(const ta_noise_solver *solver, int receiver, double frequency_hz, double complex value,
                      double densities[TA_NOISE_CAUSES], double *total, ta_error *err) {
    const ta_readouts *all = solver->readouts;
    const ta_entries *entries = solver->model->network->entries;
    const ta_point at = ta_exact_at(frequency_hz);
    ta_power power;
    ta_readout_weights(all, receiver, frequency_hz, value, solver->weights);
    TA_TRY(ta_resolvent_respond_adjoint(solver->resolvent, at, solver->weights, solver->solution, solver->multipliers,
                                        err));
    TA_TRY(ta_model_air_power(solver->model, at, solver->solution, &power, err));
    const double *roles = power.by_role_w, in_air = 2.0 / all->sector;
    const double losses[TA_NOISE_CAUSES] = {
        [TA_BY_VISCOSITY] = in_air * power.viscous_w,
        [TA_BY_HEAT] = in_air * roles[TA_ROLE_HEAT],
        [TA_BY_SCREENS] = in_air * roles[TA_ROLE_ABSORBER],
        [TA_BY_FILLING] = in_air * (roles[TA_ROLE_POROUS] + roles[TA_ROLE_BULK] + roles[TA_ROLE_RELAXATION]),
        [TA_BY_OPEN_ENDS] = in_air * (roles[TA_ROLE_OUTLET] + roles[TA_ROLE_SOURCE]),
        [TA_BY_MECHANICS] = network_loss(&entries[TA_MECHANICAL_NOISE], solver->multipliers, cimag(at.s)),
        [TA_BY_RESISTORS] = network_loss(&entries[TA_ELECTRICAL_NOISE], solver->multipliers, cimag(at.s))};
    *total = 0;
    for (int k = 0; k < TA_NOISE_CAUSES; k++)
        *total += densities[k] = 4 * boltzmann_j_per_k * all->temperature_k * fmax(0, losses[k]);
    return TA_OK;
}
