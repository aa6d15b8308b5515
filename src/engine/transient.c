#include "engine/transient.h"

#include "dsp/fft.h"
#include "dsp/synthesis.h"
#include "dsp/warp.h"
#include "engine/stepper.h"

/* Where things lie in time. The signal starts lead_s after the steps do, to leave room for its edge's pre-ringing.
 * Warping stretches time by up to a factor of 2 at the top frequency, and spreads a sharp event a little. */
typedef struct plan {
    double edge_hz, top_hz; /* The input is rolled off between these. */
    double dt_s, lead_s, end_s;
    double useful_steps, step_count; /* Those that reach the output; and with the fade after them. */
} plan;

typedef struct run {
    const ta_transient_goal *goal;
    const ta_readouts *readouts;
    plan plan;
    ta_transform input, output;
    double time_s;
    double complex *probes, *receivers;
} run;

static plan plan_of(const ta_transient_goal *goal) {
    plan p = {.edge_hz = goal->band.stop_hz, .top_hz = 1.1 * goal->band.stop_hz};
    /* Above its own Nyquist frequency, a sampled signal's spectrum is only images. */
    if (goal->input_rate_hz / 2 < p.edge_hz) p.edge_hz = 0.46 * goal->input_rate_hz, p.top_hz = goal->input_rate_hz / 2;
    const double ringing_s = goal->band.delay_samples / goal->band.sample_rate_hz;
    p.dt_s = 1 / (M_PI * p.top_hz);
    p.lead_s = ta_fall_ringing_s(p.edge_hz, p.top_hz) + ringing_s;
    p.end_s = (double)goal->sample_count / goal->band.sample_rate_hz + p.lead_s;
    p.useful_steps = 2 * (p.lead_s + p.end_s) / p.dt_s;
    p.useful_steps += 8 * cbrt(p.useful_steps);
    p.step_count = p.useful_steps + 400 + 4 * sqrt(p.useful_steps);
    return p;
}

double ta_transient_steps(const ta_transient_goal *goal) { return plan_of(goal).step_count; }

static double complex input_spectrum(const void *context, double frequency_hz) {
    const run *r = context;
    double complex X;
    ta_transform_at(&r->input, 2 * M_PI * frequency_hz / r->goal->input_rate_hz, &X);
    return X * ta_fall(frequency_hz, r->plan.edge_hz, r->plan.top_hz) *
           cexp(-2 * M_PI * I * frequency_hz * r->plan.lead_s) *
           (r->goal->band.sample_rate_hz / r->goal->input_rate_hz);
}

/* The pressure at a time is a sum over the steps: the inverse transform's integral over frequency, in shifted form. */
static double complex weight_spectrum(const void *context, double frequency_hz) {
    const run *r = context;
    const ta_band *band = &r->goal->band;
    const double stretch = 1 + pow(M_PI * frequency_hz * r->plan.dt_s, 2);
    return ta_band_rolloff(band, frequency_hz) * cexp(-2 * M_PI * I * frequency_hz * (r->time_s + r->plan.lead_s)) *
           stretch / (r->plan.dt_s * band->sample_rate_hz);
}

static const double complex *output_spectra(const void *context, double frequency_hz) {
    const run *r = context;
    const double complex signal = input_spectrum(r, frequency_hz);
    ta_transform_at(&r->output, ta_warp(frequency_hz, r->plan.dt_s), r->probes);
    for (int i = 0; i < r->readouts->count; i++)
        r->receivers[i] =
            frequency_hz < r->plan.top_hz ? ta_readout_at(r->readouts, i, frequency_hz, r->probes, signal) : 0;
    return r->receivers;
}

/* Only the input before the output's end matters; a held one is drawn out to there. */
static ta_status transform_input(ta_pool *pool, run *r, ta_error *err) {
    const ta_transient_goal *goal = r->goal;
    const size_t useful = (size_t)((r->plan.end_s - r->plan.lead_s / 2) * goal->input_rate_hz) + 1;
    const size_t count = goal->held || goal->input_count > useful ? useful : goal->input_count;
    double *samples = TA_NEW(pool, double, count);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t n = 0; n < count; n++) samples[n] = goal->inputs[n < goal->input_count ? n : goal->input_count - 1];
    return ta_transform_create(pool, 1, count, samples, count, &r->input, err);
}

static ta_status step(ta_pool *pool, ta_pool *scratch, const ta_model *model, run *r, ta_log *log, ta_transient *out,
                      ta_error *err) {
    const ta_transient_goal *goal = r->goal;
    const size_t steps = (size_t)r->plan.step_count;
    double *inputs = TA_NEW(scratch, double, steps), **weights = TA_NEW(scratch, double *, goal->time_count);
    const ta_tape tape = {steps,
                          inputs,
                          TA_NEW(scratch, double, steps * model->probes.count),
                          goal->time_count,
                          weights,
                          out->pressures,
                          log,
                          0,
                          1};
    TA_TRY(transform_input(scratch, r, err));
    TA_TRY(ta_warp_spectrum(input_spectrum, r, r->plan.top_hz, r->plan.dt_s, steps, inputs, err));
    for (int k = 0; k < goal->time_count; k++) {
        weights[k] = TA_NEW(scratch, double, steps);
        out->pressures[k] = TA_NEW(pool, double, model->layout->count);
        TA_TRY(ta_pool_check(scratch, err));
        TA_TRY(ta_pool_check(pool, err));
        r->time_s = goal->times_s[k];
        TA_TRY(ta_warp_spectrum(weight_spectrum, r, r->plan.top_hz, r->plan.dt_s, steps, weights[k], err));
    }
    ta_stepper *stepper;
    TA_TRY(ta_stepper_create(scratch, model, r->plan.dt_s, 1e-3 * goal->tolerance, &stepper, err));
    TA_TRY(ta_stepper_run(stepper, steps, &tape, err));
    out->step_count = (long long)steps;
    return ta_transform_create(scratch, model->probes.count, steps, tape.probes, (size_t)r->plan.useful_steps,
                               &r->output, err);
}

static ta_status respond(ta_pool *pool, ta_pool *scratch, const ta_model *model, run *r, ta_log *log, ta_transient *out,
                         ta_error *err) {
    const ta_readouts *readouts = r->readouts;
    const ta_band *band = &r->goal->band;
    bool *ratios = TA_NEW(scratch, bool, readouts->count);
    r->probes = TA_NEW(scratch, double complex, readouts->probe_count);
    r->receivers = TA_NEW(scratch, double complex, readouts->count);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(step(pool, scratch, model, r, log, out, err));
    for (int i = 0; i < readouts->count; i++) ratios[i] = ta_readout_is_ratio(readouts, i);
    const double period_s = r->plan.step_count * r->plan.dt_s + 2 * (r->plan.lead_s + ta_readouts_latency_s(readouts));
    const ta_spectra spectra = {readouts->count, r, output_spectra, ratios};
    TA_TRY(ta_spectra_invert(scratch, &spectra, band, 0, -r->plan.lead_s,
                             ta_fft_size((size_t)(period_s * band->sample_rate_hz)), out->samples, err));
    for (int i = 0; i < readouts->count; i++)
        if (out->samples[i])
            out->samples[i] = ta_pool_copy(pool, out->samples[i], r->goal->sample_count, sizeof(double));
    return ta_pool_check(pool, err);
}

ta_status ta_transient_create(ta_pool *pool, const ta_model *model, const ta_readouts *readouts,
                              const ta_transient_goal *goal, ta_log *log, ta_transient *out, ta_error *err) {
    *out = (ta_transient){.samples = TA_NEW(pool, double *, readouts->count),
                          .pressures = TA_NEW(pool, double *, goal->time_count)};
    TA_TRY(ta_pool_check(pool, err));
    ta_pool scratch = {0};
    run r = {.goal = goal, .readouts = readouts, .plan = plan_of(goal)};
    return ta_pool_finish(&scratch, respond(pool, &scratch, model, &r, log, out, err));
}
