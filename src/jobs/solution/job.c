#include "jobs/solution/job.h"

#include <string.h>

#include "jobs/solution/sheet_job.h"
#include "numerics/linalg/processes.h"
#include "numerics/linalg/threads.h"
#include "output/export/comparison.h"
#include "output/report/picture.h"

ta_status ta_job_need_mesh(const ta_simulation *simulation, const char *what, ta_error *err) {
    if (ta_solution_has_case(&simulation->solution)) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: a saved model has no mesh, which %s needs; give the case file instead",
                   simulation->path, what);
}

ta_status ta_job_draw(ta_simulation *simulation, ta_error *err) {
    const ta_solution *s = &simulation->solution;
    if (simulation->picture || ta_process_rank(s->team) > 0) return TA_OK;
    return ta_picture_draw(&simulation->pool, s->device, &s->gap, s->settings.low_hz, &simulation->picture, err);
}

static ta_status add_polars(const ta_readouts *readouts, ta_result *result, ta_error *err) {
    ta_pool *pool = &result->pool;
    result->polars = TA_NEW(pool, ta_polar, readouts->polar_count);
    TA_TRY(ta_pool_check(pool, err));
    for (const ta_polar_readout *p = readouts->polars; p < readouts->polars + readouts->polar_count; p++)
        result->polars[result->polar_count++] =
            (ta_polar){p->receiver, p->angle_count, ta_pool_copy(pool, p->angles_deg, p->angle_count, sizeof(double)),
                       TA_NEW(pool, double complex, 2 * (size_t)p->angle_count * result->settings.frequency_count)};
    return ta_pool_check(pool, err);
}

/* A polar's is that of its arcs, which a saved model does not hold. */
static double distance_of(const ta_solution *s, const ta_readout *readout) {
    if (readout->kind != TA_RECEIVE_FAR && readout->kind != TA_RECEIVE_POLAR) return 0;
    for (int r = 0; readout->kind == TA_RECEIVE_POLAR && ta_solution_has_case(s) && r < s->spec->receiver_count; r++)
        if (!strcmp(s->spec->receivers[r].name, readout->name)) return s->spec->receivers[r].arcs.distance_m;
    double sum_m = 0;
    for (int k = 0; k < readout->radiator_count; k++) sum_m += readout->radiators[k].distance_m;
    return readout->radiator_count ? sum_m / readout->radiator_count : 0;
}

ta_status ta_job_add_channels(const ta_simulation *simulation, ta_result *result, ta_error *err) {
    ta_readouts *readouts = simulation->solution.readouts;
    ta_pool *pool = &result->pool;
    readouts->count = simulation->each_source ? readouts->all_count : readouts->receiver_count;
    result->source_unit = ta_source_unit(readouts, -1);
    result->channels = TA_NEW(pool, ta_channel, readouts->count);
    TA_TRY(ta_pool_check(pool, err));
    result->channel_count = readouts->count;
    for (int r = 0; r < readouts->count; r++) {
        const ta_readout *readout = &readouts->items[r];
        const char *source = readout->source < 0 ? NULL : readouts->inputs[readout->source].name;
        result->channels[r] =
            (ta_channel){.name = ta_pool_printf(pool, "%s%s%s", source ? source : "", source ? "/" : "", readout->name),
                         .source = source ? ta_pool_printf(pool, "%s", source) : NULL,
                         .source_unit = ta_source_unit(readouts, readout->source),
                         .kind = readout->kind,
                         .unit = ta_readout_unit(readouts, r, !ta_job_is_driven(result->job)),
                         .scale = 1,
                         .distance_m = distance_of(&simulation->solution, readout)};
        const ta_case *spec = simulation->solution.spec;
        if (ta_solution_has_case(&simulation->solution) && r < spec->receiver_count && spec->receivers[r].measured)
            result->channels[r].measured = ta_measurement_for(pool, &result->channels[r], spec->receivers[r].measured);
    }
    return ta_job_is_driven(result->job) ? ta_pool_check(pool, err) : add_polars(readouts, result, err);
}

ta_status ta_job_read_probes(const ta_readouts *readouts, int count, const double *hz, const double complex *probes,
                             ta_result *result, double complex ***out, ta_error *err) {
    TA_TRY(ta_job_spectra(result, count, out, err));
    for (int i = 0; i < count; i++, probes += ta_readouts_response_count(readouts))
        for (int r = 0; r < result->channel_count; r++) (*out)[r][i] = ta_readout_at(readouts, r, hz[i], probes, 1);
    return TA_OK;
}

void ta_job_read_polars(const ta_readouts *readouts, int row, const double complex *probes, ta_result *result) {
    const ta_settings *settings = &result->settings;
    for (int k = 0; k < result->polar_count; k++)
        for (size_t a = 0; a < 2 * (size_t)result->polars[k].angle_count; a++)
            result->polars[k].spectra[a * settings->frequency_count + row] =
                ta_readout_value(readouts, &readouts->polars[k].points[a], settings->frequencies_hz[row], probes, 1);
}

ta_status ta_job_spectra(ta_result *result, int count, double complex ***out, ta_error *err) {
    *out = TA_NEW(&result->pool, double complex *, result->channel_count);
    TA_TRY(ta_pool_check(&result->pool, err));
    for (int r = 0; r < result->channel_count; r++) (*out)[r] = TA_NEW(&result->pool, double complex, count);
    return ta_pool_check(&result->pool, err);
}

/* The result outlives the simulation, so it gets copies. */
static ta_status describe_input(const ta_simulation *simulation, ta_result *result, ta_error *err) {
    const ta_solution *s = &simulation->solution;
    ta_pool *pool = &result->pool;
    result->title = ta_pool_printf(pool, "%s", simulation->title);
    result->settings = s->settings;
    result->settings.frequencies_hz =
        ta_pool_copy(pool, s->settings.frequencies_hz, s->settings.frequency_count, sizeof(double));
    const bool has_case = ta_solution_has_case(s);
    result->input_count = has_case ? s->spec->input_count : 1;
    result->input_paths = TA_NEW(pool, const char *, (size_t)result->input_count + 1); /* A run may add its signal. */
    for (int i = 0; result->input_paths && i < result->input_count; i++)
        result->input_paths[i] = ta_pool_printf(pool, "%s", has_case ? s->spec->input_paths[i] : simulation->path);
    result->unknown_count = simulation->unknown_count;
    result->resolved_hz = simulation->resolved_hz;
    result->has_deviation = has_case && s->device->has_deviation;
    result->deviation_m = has_case ? s->device->deviation_m : 0;
    result->process_count = ta_process_count(s->team);
    result->thread_count = simulation->options.thread_count;
    result->mesh_error = NAN;
    return ta_pool_check(pool, err);
}

static ta_status describe_work(const ta_simulation *simulation, ta_result *result, ta_error *err) {
    const ta_solution *s = &simulation->solution;
    result->gap = s->gap;
    ta_result_align_measurements(result);
    result->engine = result->job == TA_JOB_SWEEP ? "sweep" : ta_solution_basis_count(s) ? "reduced" : "full";
    result->engine_reason =
        ta_pool_printf(&result->pool, "%s", result->job == TA_JOB_SWEEP ? "it was asked for" : s->reason);
    if (result->job != TA_JOB_SWEEP) {
        result->basis_count = ta_solution_basis_count(s);
        result->forecast_s = s->forecast_s;
        result->slice_count = s->slices.count;
        result->pole_count = s->slices.items->model->kernel.order;
    }
    if (simulation->picture) result->picture = ta_pool_printf(&result->pool, "%s", simulation->picture);
    result->log = simulation->log;
    result->log.monitor = (ta_monitor){0};
    return ta_pool_check(&result->pool, err);
}

typedef struct call {
    ta_simulation *simulation;
    ta_job_work *work;
    const void *options;
    ta_result *result;
    ta_error *err;
} call;

static ta_status make_call(void *context) {
    const call *c = context;
    TA_TRY(describe_input(c->simulation, c->result, c->err));
    ta_status status = c->work(c->simulation, c->options, c->result, c->err);
    if (status == TA_OK) status = ta_job_add_sheets(&c->simulation->solution, c->result, c->err);
    ta_log_phase(&c->simulation->log, NULL);
    TA_TRY(ta_processes_check(c->err));
    return status == TA_OK ? describe_work(c->simulation, c->result, c->err) : status;
}

ta_status ta_job_run(ta_simulation *simulation, ta_job job, ta_job_work *work, const void *options, ta_result **out,
                     ta_error *err) {
    ta_pool pool = {0};
    ta_result *result = *out = TA_NEW(&pool, ta_result, 1);
    TA_TRY(ta_pool_check(&pool, err));
    result->pool = pool;
    result->job = job;
    const ta_status status =
        ta_threads_run(simulation->options.thread_count, make_call, &(call){simulation, work, options, result, err});
    if (status != TA_OK) ta_result_free(out);
    return status;
}

double ta_job_floor(const ta_simulation *simulation, const ta_result *result, int channel) {
    double peak = 0;
    for (int i = 0; i < result->dense_count; i++) peak = fmax(peak, cabs(result->channels[channel].dense[i]));
    return ta_readout_floor(simulation->solution.readouts, channel, peak);
}
