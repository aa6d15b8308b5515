/* The impulse response, and what can be added to it. */
#include "jobs/mesh_error/mesh_estimate.h"
#include "jobs/mesh_error/thin_layers.h"
#include "jobs/run/check.h"
#include "jobs/run/sensitivity.h"
#include "jobs/solution/motion.h"
#include "jobs/solution/noise_job.h"
#include "jobs/solution/snapshots.h"
#include "jobs/solution/spectra.h"
#include "output/export/csv.h"

/* The WAV file's promise is 0.5 %. */
static const double largest_cut_error = 5e-3;

static ta_status add_samples(ta_simulation *simulation, bool physical, ta_result *result, ta_error *err) {
    const ta_settings *settings = &result->settings;
    ta_synthesis made;
    TA_TRY(ta_job_synthesize(simulation, &result->pool, &made, err));
    result->sample_count = made.sample_count;
    result->highpass_hz = made.highpass_hz;
    result->delay_samples = ta_band_of(settings->low_hz, settings->high_hz, settings->sample_rate_hz).delay_samples;
    if (made.cut_error > largest_cut_error && simulation->solution.impulse->ringing.undying_hz == 0)
        ta_warn(&simulation->log,
                "the duration of %.3g s cuts the response's tail, which changes the WAV files' spectra by up to "
                "%.2g %%; %s",
                (double)made.sample_count / settings->sample_rate_hz, fmin(99, 100 * made.cut_error),
                settings->duration_s > 0
                    ? "use a longer one, or auto"
                    : "it is the longest that auto takes, so lower the sample rate, or add damping");
    double loudest = 0;
    for (int r = 0; r < result->channel_count; r++)
        if (ta_channel_is_pressure(&result->channels[r])) loudest = fmax(loudest, made.gains[r]);
    for (int r = 0; r < result->channel_count; r++) {
        ta_channel *channel = &result->channels[r];
        const double gain = ta_channel_is_pressure(channel) ? loudest : made.gains[r];
        channel->samples = made.samples[r];
        channel->scale = physical || gain < 1e-30 ? 1 : 1 / gain;
        for (size_t n = 0; channel->samples && n < made.sample_count; n++) channel->samples[n] *= channel->scale;
    }
    return TA_OK;
}

/* The same case on the same mesh, or on none yet, to be solved another way. Only progress is reported. */
static ta_solution variant_of(ta_simulation *simulation, ta_pool *pool, ta_log *log) {
    const ta_solution *s = &simulation->solution;
    ta_log_init(log, &(ta_monitor){.progress = s->log->monitor.progress, .user = s->log->monitor.user});
    return (ta_solution){
        .pool = pool, .log = log, .team = s->team, .options = s->options, .settings = s->settings, .spec = s->spec};
}

/* Without losses a resonance may never decay, so this curve comes from solves at each frequency. */
static ta_status add_lossless(ta_simulation *simulation, ta_solution *other, ta_result *result, ta_error *err) {
    other->device = simulation->solution.device;
    other->space = simulation->solution.space;
    other->settings.losses = TA_LOSSES_NONE;
    other->forecast = ta_forecast_of(other->space, &other->settings);
    TA_TRY(ta_solution_prepare(other, err));
    double complex **spectra;
    double *hz = TA_NEW(other->pool, double, result->power_count);
    ta_power *powers = TA_NEW(other->pool, ta_power, result->power_count);
    double complex *probes =
        TA_NEW(other->pool, double complex, result->dense_count *ta_readouts_response_count(other->readouts));
    TA_TRY(ta_pool_check(other->pool, err));
    for (int i = 0; i < result->power_count; i++) hz[i] = result->power[i].frequency_hz;
    TA_TRY(ta_solution_sweep(other, NULL, result->dense_count, result->dense_hz, &(ta_sweep_output){.probes = probes},
                             err));
    TA_TRY(ta_solution_sweep(other, NULL, result->power_count, hz, &(ta_sweep_output){.powers = powers}, err));
    TA_TRY(ta_job_read_probes(other->readouts, result->dense_count, result->dense_hz, probes, result, &spectra, err));
    for (int r = 0; r < result->channel_count; r++) result->channels[r].lossless = spectra[r];
    for (int i = 0; i < result->power_count; i++)
        result->power[i].lossless_w = ta_power_split_of(&powers[i], hz[i], other->settings.sector).transmitted_w;
    return TA_OK;
}

static ta_status add_mesh_error(ta_simulation *simulation, ta_solution *finer, ta_result *result, ta_error *err) {
    TA_TRY(ta_solution_mesh(finer, (ta_device_options){.refine = true}, err));
    if (finer->device->node_count <= simulation->unknown_count)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: refining adds no nodes, as the script fixes its own mesh; save that with thinair mesh, and "
                       "refine the .msh file",
                       simulation->path);
    TA_TRY(ta_solution_step(finer, err));
    finer->readouts->count = result->channel_count;
    double complex **spectra;
    TA_TRY(ta_job_sample(finer->impulse, result->dense_count, result->dense_hz, result, &spectra, err));
    double worst_hz = result->dense_hz[0];
    result->mesh_error = 0;
    for (int r = 0; r < result->channel_count; r++) {
        const double floor = ta_job_floor(simulation, result, r);
        for (int i = 0; i < result->dense_count; i++) {
            const double error = cabs(result->channels[r].dense[i] - spectra[r][i]) / fmax(cabs(spectra[r][i]), floor);
            if (error > result->mesh_error) result->mesh_error = error, worst_hz = result->dense_hz[i];
        }
    }
    ta_note(&simulation->log,
            "mesh error: on %d nodes in place of %d, the spectra change by up to %.2g %%, at %.0f Hz; that is %.2g dB, "
            "and resonances move by up to %.2g cents",
            finer->device->node_count, simulation->unknown_count, 100 * result->mesh_error, worst_hz,
            20 * log10(1 + result->mesh_error), ta_largest_shift_cents(result, spectra));
    return TA_OK;
}

static ta_status with_variant(ta_simulation *simulation, const char *phase,
                              ta_status (*add)(ta_simulation *, ta_solution *, ta_result *, ta_error *),
                              ta_result *result, ta_error *err) {
    ta_pool scratch = {0};
    ta_log *log = TA_NEW(&scratch, ta_log, 1);
    TA_TRY(ta_pool_check(&scratch, err));
    ta_solution other = variant_of(simulation, &scratch, log);
    ta_log_phase(&simulation->log, phase);
    return ta_pool_finish(&scratch, add(simulation, &other, result, err));
}

static ta_status add_fields(ta_simulation *simulation, const ta_fields *fields, ta_result *result, ta_error *err) {
    TA_TRY(ta_job_frequency_fields(simulation, NULL, fields, result, err));
    if (fields->time_count == 0) return TA_OK;
    double one = 1;
    const ta_signal impulse = {.sample_rate_hz = result->settings.sample_rate_hz, .count = 1, .samples = &one};
    return ta_job_time_fields(simulation, &impulse, fields, result, err);
}

static ta_status respond(ta_simulation *simulation, const void *choices, ta_result *result, ta_error *err) {
    const ta_ir_options *options = choices;
    ta_solution *s = &simulation->solution;
    if (options->check) TA_TRY(ta_job_need_mesh(simulation, "a check", err));
    if (options->lossless) TA_TRY(ta_job_need_mesh(simulation, "the lossless curve", err));
    if (options->refine) TA_TRY(ta_job_need_mesh(simulation, "refining", err));
    TA_TRY(ta_job_check_sensitivity(simulation, err));
    TA_TRY(ta_job_begin_fields(simulation, &options->fields, result, err));
    TA_TRY(ta_job_begin_motion(simulation, err));
    TA_TRY(ta_job_step(simulation, result, err));
    TA_TRY(ta_job_add_delays(s->impulse, result, err));
    TA_TRY(add_samples(simulation, options->physical, result, err));
    TA_TRY(ta_job_add_noise(s, NULL, result, err));
    TA_TRY(ta_job_draw(simulation, err));
    TA_TRY(ta_solution_split_power(s, err));
    result->power_count = s->power_count;
    result->power = ta_pool_copy(&result->pool, s->power, s->power_count, sizeof *s->power);
    TA_TRY(ta_pool_check(&result->pool, err));
    TA_TRY(ta_job_judge_layers(simulation, result, err));
    TA_TRY(ta_job_estimate_mesh(simulation, result, err));
    double difference = 0;
    if (options->check) TA_TRY(ta_job_compare(simulation, result, &difference, err));
    if (difference > fmax(0.01, s->settings.tolerance))
        ta_warn(s->log, "the check finds the impulse response %.2g %% from the frequency domain", 100 * difference);
    if (options->lossless) TA_TRY(with_variant(simulation, "lossless", add_lossless, result, err));
    if (options->refine) TA_TRY(with_variant(simulation, "refine", add_mesh_error, result, err));
    TA_TRY(ta_job_add_sensitivity(simulation, result, err));
    TA_TRY(add_fields(simulation, &options->fields, result, err));
    return ta_job_add_motion(simulation, NULL, result, err);
}

ta_status ta_simulation_ir(ta_simulation *simulation, const ta_ir_options *options, ta_result **out, ta_error *err) {
    return ta_job_run(simulation, TA_JOB_IR, respond, options ? options : &(ta_ir_options){0}, out, err);
}
