/* A signal stepped through the device. */
#include <string.h>

#include "jobs/mesh_error/mesh_estimate.h"
#include "jobs/mesh_error/thin_layers.h"
#include "jobs/play/loud_signal.h"
#include "jobs/run/signal_limits.h"
#include "jobs/solution/motion.h"
#include "jobs/solution/signal_goal.h"
#include "jobs/solution/snapshots.h"
#include "jobs/solution/spectra.h"

/* A signal is stepped whole while that takes fewer steps than this, or than twice the impulse's. */
static const double few_steps = 20000;

/* A longer one goes through the impulse's spectrum, unless that never dies away. */
static ta_status play(ta_solution *s, const ta_signal *signal, ta_result *result, ta_error *err) {
    const ta_transient_goal goal = ta_signal_goal(&s->settings, signal, result->sample_count);
    const double impulse_steps = s->impulse ? (double)s->impulse->ringing.step_count : s->forecast.step_count;
    const bool is_long = ta_transient_steps(&s->slices, &goal) > fmax(few_steps, 2 * impulse_steps);
    if (is_long) TA_TRY(ta_solution_step(s, err));
    const ta_impulse *impulse = is_long && s->impulse->ringing.undying_hz == 0 ? s->impulse : NULL;
    const double bytes = 40.0 * (double)goal.sample_count * (2 + s->readouts->count);
    TA_TRY(impulse ? ta_announce(s->team, s->log, "the run", (ta_cost){1e-8 * bytes, bytes}, err)
                   : ta_signal_announce(s, &goal, 0, err));
    double **samples = TA_NEW(&result->pool, double *, result->channel_count);
    TA_TRY(ta_pool_check(&result->pool, err));
    ta_log_phase(s->log, "step");
    result->step_count = s->impulse ? s->impulse->ringing.step_count : 0;
    TA_TRY(ta_transient_samples(&result->pool, &s->slices, impulse, s->readouts, &goal, s->log, samples,
                                &result->step_count, err));
    for (int r = 0; r < result->channel_count; r++) result->channels[r].samples = samples[r];
    result->error_estimate = impulse ? ta_solution_error(s) : s->slices.items->model->kernel_error + s->basis_error;
    return TA_OK;
}

/* The case's duration if the signal fits in it. Otherwise the signal, and then the impulse response's length. */
static ta_status choose_length(ta_simulation *simulation, const ta_signal *signal, ta_result *result, ta_error *err) {
    const ta_settings *settings = &result->settings;
    const size_t own =
        signal->held ? 0 : (size_t)ceil((double)signal->count / signal->sample_rate_hz * settings->sample_rate_hz);
    const size_t fixed = (size_t)round(settings->duration_s * settings->sample_rate_hz);
    result->sample_count = fixed >= own ? fixed : own + fixed;
    if (fixed > 0) return TA_OK;
    ta_pool scratch = {0};
    ta_synthesis response;
    TA_TRY(ta_pool_finish(&scratch, ta_job_synthesize(simulation, &scratch, &response, err)));
    result->sample_count += response.sample_count;
    if (simulation->solution.impulse->ringing.undying_hz > 0)
        ta_warn(&simulation->log,
                "the response never decays near %.0f Hz, so the samples are cut short; set a duration",
                simulation->solution.impulse->ringing.undying_hz);
    return TA_OK;
}

typedef struct request {
    const ta_run_options *options;
    const ta_signal *given; /* In place of the options' signal; or NULL. */
} request;

static ta_status run(ta_simulation *simulation, const void *choices, ta_result *result, ta_error *err) {
    const ta_run_options *options = ((const request *)choices)->options;
    const ta_signal *given = ((const request *)choices)->given;
    ta_solution *s = &simulation->solution;
    if (!options || !(options->signal || given)) return TA_FAIL(err, TA_BAD_INPUT, "a run needs a signal");
    if (!(fabs(options->amplitude) < 1e12))
        return TA_FAIL(err, TA_BAD_INPUT, "the amplitude is %g; use a number below 1e12", options->amplitude);
    ta_signal signal;
    TA_TRY(given ? ta_signal_copy(&result->pool, given, s->settings.sample_rate_hz, &signal, err)
                 : ta_signal_create(&result->pool, options->signal, s->settings.sample_rate_hz, s->log, &signal, err));
    if (signal.path) result->input_paths[result->input_count++] = ta_pool_printf(&result->pool, "%s", signal.path);
    for (size_t n = 0; n < signal.count && options->amplitude != 0; n++) signal.samples[n] *= options->amplitude;
    const char *name = given ? "samples" : options->signal, *slash = strrchr(name, '/');
    result->drive = (ta_stimulus){ta_pool_printf(&result->pool, "%s", slash ? slash + 1 : name),
                                  options->amplitude != 0 ? options->amplitude : 1,
                                  signal.sample_rate_hz,
                                  signal.count,
                                  signal.samples,
                                  signal.held};
    TA_TRY(ta_job_begin_fields(simulation, &options->fields, result, err));
    TA_TRY(ta_job_begin_motion(simulation, err));
    TA_TRY(s->settings.duration_s > 0 ? ta_solution_prepare(s, err) : ta_solution_step(s, err));
    TA_TRY(ta_job_add_channels(simulation, result, err));
    TA_TRY(ta_job_draw(simulation, err));
    TA_TRY(choose_length(simulation, &signal, result, err));
    TA_TRY(play(s, &signal, result, err));
    TA_TRY(ta_job_add_loudness(simulation, &signal, result, err));
    TA_TRY(ta_job_judge_signal(simulation, &signal, result, err));
    TA_TRY(ta_job_judge_layers(simulation, result, err));
    TA_TRY(ta_job_estimate_mesh(simulation, result, err));
    TA_TRY(ta_job_time_fields(simulation, &signal, &options->fields, result, err));
    TA_TRY(ta_job_frequency_fields(simulation, NULL, &options->fields, result, err));
    return ta_job_add_motion(simulation, &signal, result, err);
}

ta_status ta_simulation_run(ta_simulation *simulation, const ta_run_options *options, ta_result **out, ta_error *err) {
    return ta_job_run(simulation, TA_JOB_RUN, run, &(request){options, NULL}, out, err);
}

ta_status ta_simulation_run_samples(ta_simulation *simulation, const double *samples, size_t sample_count,
                                    double sample_rate_hz, const ta_run_options *options, ta_result **out,
                                    ta_error *err) {
    const ta_signal given = {.sample_rate_hz = sample_rate_hz, .count = sample_count, .samples = (double *)samples};
    return ta_job_run(simulation, TA_JOB_RUN, run, &(request){options ? options : &(ta_run_options){0}, &given}, out,
                      err);
}
