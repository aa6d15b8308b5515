#include "physics/solvers/frequency_sweep.h"

#include "numerics/linalg/processes.h"
#include "numerics/linalg/solver.h"
#include "numerics/linalg/threads.h"
#include "numerics/linalg/work_queue.h"
#include "physics/solvers/resolvent.h"

/* A receiver is held to the tolerance until it hears only a millionth of the pressure on the sources. */
static const double quietest_share = 1e-6;

/* What one thread keeps from one frequency to the next. */
typedef struct solver {
    ta_pool pool;
    ta_resolvent *resolvent;
    double complex *fields, *probes;
} solver;

typedef struct sweep {
    const ta_model *model;
    const ta_readouts *readouts;
    const double *hz;
    double tolerance;
    const ta_sweep_output *out;
    solver *solvers;
} sweep;

static ta_status solve_at(void *context, int i, ta_log *log, ta_error *err) {
    (void)log;
    const sweep *s = context;
    const ta_model *model = s->model;
    const size_t rows = model->layout->count, responses = ta_model_response_count(model);
    solver *own = &s->solvers[ta_thread_number()];
    if (!own->resolvent) {
        own->fields = TA_NEW(&own->pool, double complex, ta_model_solution_size(model) * model->source_count);
        own->probes = TA_NEW(&own->pool, double complex, responses);
        TA_TRY(ta_resolvent_create(&own->pool, model, true, quietest_share * s->tolerance, &own->resolvent, err));
    }
    const ta_point at = ta_exact_at(s->hz[i]);
    TA_TRY(ta_resolvent_respond(own->resolvent, at, own->fields,
                                s->out->probes ? s->out->probes + responses * i : own->probes, err));
    ta_model_add_sources(model, s->readouts, s->hz[i], own->fields);
    if (s->out->powers) TA_TRY(ta_model_power(model, at, own->fields, &s->out->powers[i], err));
    for (size_t k = 0, shapes = model->shapes.count; s->out->velocities && k < shapes; k++)
        s->out->velocities[shapes * i + k] = own->fields[ta_model_size(model) + k];
    if (s->out->lacks_drag) ta_model_add_drag(model, 2, -1, (double *)own->fields, (double *)own->fields);
    for (size_t k = 0; s->out->pressures && k < rows; k++)
        s->out->pressures[rows * i + k] = model->air.density_kg_per_m3 * at.s * own->fields[k];
    return TA_OK;
}

ta_sweep_output ta_sweep_output_from(const ta_sweep_output *out, const ta_model *model, size_t first) {
    ta_sweep_output part = *out;
    if (part.probes) part.probes += first * ta_model_response_count(model);
    if (part.powers) part.powers += first;
    if (part.pressures) part.pressures += first * model->layout->count;
    if (part.velocities) part.velocities += first * model->shapes.count;
    return part;
}

ta_status ta_sweep(const ta_model *model, const ta_readouts *readouts, int count, const double *frequencies_hz,
                   double tolerance, ta_team team, int most_threads, const ta_sweep_output *out, ta_log *log,
                   ta_error *err) {
    ta_pool scratch = {0};
    sweep s = {model, readouts, frequencies_hz, tolerance, out, TA_NEW(&scratch, solver, ta_thread_count())};
    TA_TRY(ta_pool_check(&scratch, err));
    const ta_work work = {.count = count,
                          .context = &s,
                          .run = solve_at,
                          .most_threads = model->is_reduced || !ta_solvers_are_chosen() ? most_threads : 1,
                          .team = team,
                          .deals_out = !model->layout->halo};
    const ta_status status = ta_work_run(&work, log, err);
    for (int t = 0; t < ta_thread_count(); t++) ta_pool_clear(&s.solvers[t].pool);
    TA_TRY(ta_pool_finish(&scratch, status));
    if (!work.deals_out) return TA_OK;
    if (out->probes) ta_processes_sum(team, (double *)out->probes, 2 * ta_model_response_count(model) * count);
    if (out->powers) ta_processes_sum(team, (double *)out->powers, sizeof(ta_power) / sizeof(double) * count);
    if (out->velocities) ta_processes_sum(team, (double *)out->velocities, 2 * (size_t)model->shapes.count * count);
    if (out->pressures) ta_processes_sum(team, (double *)out->pressures, 2 * (size_t)model->layout->count * count);
    return TA_OK;
}
