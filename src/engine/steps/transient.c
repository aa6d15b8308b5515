#include "engine/steps/transient.h"

#include "engine/steps/stepper.h"
#include "numerics/dsp/fft.h"

/* Outside a slice, its input is rolled off over this share of its width. */
static const double margin_share = 0.15;

/* With an impulse, the steps take over below this many cycles in the whole output. */
static const double stepped_cycles = 30;

/* Where things lie in time. The signal starts lead_s after the steps do, to leave room for the pre-ringing of every
 * edge in the spectrum. */
typedef struct run {
    const ta_transient_goal *goal;
    const ta_readouts *readouts;
    double edge_hz, top_hz; /* The whole input is rolled off between these. */
    double lead_s, end_s;
    ta_transform input;
    int trace_count;
    ta_trace *traces;
    const ta_impulse *impulse;
    ta_join handover; /* From the traces to the impulse. */
    double complex *probes, *receivers;
} run;

/* One slice's part. Warping stretches time by up to a factor of 2, and spreads a sharp event a little. */
typedef struct piece {
    const run *run;
    ta_join join, next;
    double from_hz, flat_hz,
        to_hz; /* Its input is whole from join.from_hz to flat_hz, and 0 outside from_hz to to_hz. */
    ta_stepping stepping;
    double useful_steps, step_count; /* Those that reach the output; and with the fade after them. */
    double time_s;
    int source;
} piece;

static piece piece_of(const run *r, ta_join join, const ta_join *next) {
    piece p = {.run = r, .join = join, .flat_hz = r->top_hz, .to_hz = r->top_hz};
    const double margin_hz = margin_share * ((next ? next->to_hz : fmax(r->top_hz, join.to_hz)) - join.from_hz);
    if (next) p.next = *next, p.flat_hz = next->to_hz, p.to_hz = next->to_hz + margin_hz;
    if (join.from_hz > 0)
        p.from_hz = fmax(join.from_hz - margin_hz, join.from_hz / 2), p.to_hz = fmax(p.to_hz, join.to_hz);
    p.stepping = ta_stepping_between(p.from_hz, p.to_hz);
    p.useful_steps = 2 * (r->lead_s + r->end_s) / p.stepping.dt_s;
    p.useful_steps += 8 * cbrt(p.useful_steps);
    p.step_count = p.useful_steps + 400 + 4 * sqrt(p.useful_steps);
    return p;
}

static piece piece_in(const run *r, const ta_slices *slices, int k) {
    return piece_of(r, slices->items[k].join, k + 1 < slices->count ? &slices->items[k + 1].join : NULL);
}

static void allow_ringing(run *r, double ringing_s) {
    const ta_band *band = &r->goal->band;
    r->lead_s = ta_fall_ringing_s(r->edge_hz, r->top_hz) + band->delay_samples / band->sample_rate_hz + ringing_s;
    r->end_s = (double)r->goal->sample_count / band->sample_rate_hz + r->lead_s;
}

static run run_of(const ta_slices *slices, const ta_readouts *readouts, const ta_transient_goal *goal) {
    run r = {.goal = goal, .readouts = readouts, .edge_hz = goal->band.stop_hz, .top_hz = 1.1 * goal->band.stop_hz};
    /* Above its own Nyquist frequency, a sampled signal's spectrum is only images. */
    if (goal->input_rate_hz / 2 < r.edge_hz) r.edge_hz = 0.46 * goal->input_rate_hz, r.top_hz = goal->input_rate_hz / 2;
    double ringing_s = 0;
    for (int k = 0; k < slices->count; k++) {
        const piece p = piece_in(&r, slices, k);
        if (k > 0) ringing_s = fmax(ringing_s, ta_fall_ringing_s(p.join.from_hz, p.join.to_hz));
        if (k > 0) ringing_s = fmax(ringing_s, ta_fall_ringing_s(p.from_hz, p.join.from_hz));
        if (k + 1 < slices->count) ringing_s = fmax(ringing_s, ta_fall_ringing_s(p.flat_hz, p.to_hz));
    }
    allow_ringing(&r, ringing_s);
    return r;
}

double ta_transient_steps(const ta_slices *slices, const ta_transient_goal *goal) {
    const run r = run_of(slices, NULL, goal);
    double steps = 0;
    for (int k = 0; k < slices->count; k++) steps += piece_in(&r, slices, k).step_count;
    return steps;
}

/* Only the input before the output's end matters; a held one is drawn out to there. */
static ta_status transform_input(ta_pool *pool, run *r, ta_error *err) {
    const ta_transient_goal *goal = r->goal;
    const size_t useful = (size_t)((r->end_s - r->lead_s / 2) * goal->input_rate_hz) + 1;
    const size_t count = goal->held || goal->input_count > useful ? useful : goal->input_count;
    double *samples = TA_NEW(pool, double, count);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t n = 0; n < count; n++) samples[n] = goal->inputs[n < goal->input_count ? n : goal->input_count - 1];
    return ta_transform_create(pool, 1, count, samples, count, &r->input, err);
}

static double complex input_spectrum(const run *r, double frequency_hz) {
    double complex X;
    ta_transform_at(&r->input, 2 * M_PI * frequency_hz / r->goal->input_rate_hz, 1, &X);
    return X * ta_fall(frequency_hz, r->edge_hz, r->top_hz) * cexp(-2 * M_PI * I * frequency_hz * r->lead_s) *
           (r->goal->band.sample_rate_hz / r->goal->input_rate_hz);
}

/* The margins' falls are steepened, so that they leave the slice itself untouched and no step at their ends. */
static double complex piece_spectrum(const void *context, double frequency_hz) {
    const piece *p = context;
    const double below = 0.15 * (p->join.from_hz - p->from_hz), above = 0.15 * (p->to_hz - p->flat_hz);
    double gain = frequency_hz < p->run->top_hz;
    if (below > 0) gain *= 1 - ta_fall(frequency_hz, p->from_hz + below, p->join.from_hz - below);
    if (p->next.to_hz > 0) gain *= ta_fall(frequency_hz, p->flat_hz + above, p->to_hz - above);
    return gain * input_spectrum(p->run, frequency_hz);
}

/* Completes the steps' input, and steps it. */
static ta_status step_piece(ta_pool *scratch, const piece *p, const ta_model *model, ta_step_io *io,
                            long long *step_count, ta_error *err) {
    const size_t steps = io->input_count = (size_t)p->step_count;
    double *inputs = TA_NEW(scratch, double, steps *ta_stepping_width(p->stepping));
    TA_TRY(ta_pool_check(scratch, err));
    io->inputs = inputs;
    TA_TRY(ta_warp_spectrum(piece_spectrum, p, p->stepping, steps, inputs, err));
    ta_stepper *stepper;
    TA_TRY(ta_stepper_create(scratch, model, p->stepping, 1e-3 * p->run->goal->tolerance, &stepper, err));
    *step_count += (long long)steps;
    return ta_stepper_run(stepper, steps, io, err);
}

static ta_status trace_piece(ta_pool *pool, ta_pool *scratch, const piece *p, const ta_model *model, ta_step_io io,
                             ta_trace *out, long long *step_count, ta_error *err) {
    const size_t channels = ta_model_response_count(model) * ta_stepping_width(p->stepping),
                 steps = (size_t)p->step_count;
    io.probes = TA_NEW(scratch, double, (steps * channels));
    TA_TRY(step_piece(scratch, p, model, &io, step_count, err));
    *out = (ta_trace){.join = p->join, .stepping = p->stepping};
    return ta_transform_create(pool, (int)channels, steps, io.probes, (size_t)p->useful_steps, &out->record, err);
}

static const double complex *output_spectra(const void *context, double frequency_hz) {
    const run *r = context;
    const ta_readouts *readouts = r->readouts;
    const size_t count = ta_readouts_common_count(readouts);
    const double complex signal = input_spectrum(r, frequency_hz);
    const double share = r->impulse ? ta_join_share(r->handover, frequency_hz) : 0;
    if (share < 1) ta_traces_at(r->trace_count, r->traces, frequency_hz, count, r->probes);
    if (share > 0) {
        const double complex *H = ta_impulse_probes(r->impulse, frequency_hz, readouts->common_count);
        for (size_t i = 0; i < count; i++) r->probes[i] = (1 - share) * r->probes[i] + share * signal * H[i];
    }
    for (int i = 0; i < readouts->count; i++)
        r->receivers[i] = frequency_hz < r->top_hz && !ta_readout_is_ratio(readouts, i)
                              ? ta_readout_at(readouts, i, frequency_hz, r->probes, signal)
                              : 0;
    return r->receivers;
}

/* The time after which the impulse is silent above a frequency. */
static double length_above(const ta_impulse *impulse, double frequency_hz) {
    double length_s = 0;
    for (const ta_trace *t = impulse->ringing.traces; t < impulse->ringing.traces + impulse->ringing.trace_count; t++)
        if (ta_unwarp(M_PI / 2, t->stepping) > frequency_hz)
            length_s = fmax(length_s, (double)t->record.count * t->stepping.dt_s);
    return length_s;
}

static ta_status respond(ta_pool *pool, ta_pool *scratch, const ta_slices *slices, run *r, ta_log *log,
                         double **samples, long long *step_count, ta_error *err) {
    const ta_readouts *readouts = r->readouts;
    const ta_band *band = &r->goal->band;
    bool *ratios = TA_NEW(scratch, bool, readouts->count);
    r->probes = TA_NEW(scratch, double complex, 3 * ta_readouts_response_count(readouts));
    r->receivers = TA_NEW(scratch, double complex, readouts->count);
    r->traces = TA_NEW(scratch, ta_trace, r->trace_count);
    TA_TRY(transform_input(scratch, r, err));
    double period_s = r->impulse ? r->end_s + r->lead_s + length_above(r->impulse, r->handover.from_hz) : 0;
    for (int k = 0; k < r->trace_count; k++) {
        const piece p = r->impulse ? piece_of(r, (ta_join){0}, &r->handover) : piece_in(r, slices, k);
        const ta_step_io io = {
            .log = log, .progress_from = 1.0 * k / r->trace_count, .progress_to = (k + 1.0) / r->trace_count};
        ta_pool steps = {0};
        TA_TRY(ta_pool_finish(
            &steps, trace_piece(scratch, &steps, &p, slices->items[k].model, io, &r->traces[k], step_count, err)));
        period_s = fmax(period_s, p.step_count * p.stepping.dt_s);
    }
    for (int i = 0; i < readouts->count; i++) ratios[i] = ta_readout_is_ratio(readouts, i);
    period_s += 2 * (r->lead_s + ta_readouts_latency_s(readouts));
    const ta_spectra spectra = {readouts->count, r, output_spectra, ratios, NULL};
    TA_TRY(ta_spectra_invert(scratch, &spectra, band, 0, -r->lead_s,
                             ta_fft_size((size_t)(period_s * band->sample_rate_hz)), samples, err));
    for (int i = 0; i < readouts->count; i++)
        if (samples[i]) samples[i] = ta_pool_copy(pool, samples[i], r->goal->sample_count, sizeof(double));
    return ta_pool_check(pool, err);
}

ta_status ta_transient_samples(ta_pool *pool, const ta_slices *slices, const ta_impulse *impulse,
                               const ta_readouts *readouts, const ta_transient_goal *goal, ta_log *log,
                               double **samples, long long *step_count, ta_error *err) {
    ta_pool scratch = {0};
    run r = run_of(slices, readouts, goal);
    r.trace_count = impulse ? 1 : slices->count;
    if (impulse) {
        const double cycles_hz = stepped_cycles * goal->band.sample_rate_hz / (double)goal->sample_count;
        const double from_hz = fmin(fmax(goal->band.low_hz, cycles_hz), slices->items->top_hz / 4);
        r.impulse = impulse, r.handover = (ta_join){from_hz, 2 * from_hz};
        allow_ringing(&r, ta_fall_ringing_s(0, 2 * margin_share * from_hz));
    }
    return ta_pool_finish(&scratch, respond(pool, &scratch, slices, &r, log, samples, step_count, err));
}

/* The pressure at a time is a sum over the steps: the inverse transform's integral over frequency, in shifted form.
 * An envelope holds the positive frequencies alone, so it counts twice. */
static double complex weight_spectrum(const void *context, double frequency_hz) {
    const piece *p = context;
    const ta_band *band = &p->run->goal->band;
    const double stretch = 1 + pow(tan(ta_warp(frequency_hz, p->stepping) / 2), 2);
    const double share =
        ta_join_share(p->join, frequency_hz) - (p->next.to_hz > 0 ? ta_join_share(p->next, frequency_hz) : 0);
    return ta_stepping_width(p->stepping) * share * ta_band_rolloff(band, frequency_hz) * stretch *
           conj(ta_source_share(p->run->readouts, -1, p->source, frequency_hz)) *
           cexp(-2 * M_PI * I * frequency_hz * (p->time_s + p->run->lead_s)) /
           (p->stepping.dt_s * band->sample_rate_hz);
}

static ta_status sum_pressures(ta_pool *scratch, run *r, piece *p, const ta_model *model, const double *times_s,
                               ta_step_io *io, long long *step_count, ta_error *err) {
    const int count = io->sum_count * model->source_count;
    double **weights = TA_NEW(scratch, double *, count);
    TA_TRY(transform_input(scratch, r, err));
    for (int k = 0; k < count; k++) {
        weights[k] = TA_NEW(scratch, double, (size_t)p->step_count *ta_stepping_width(p->stepping));
        TA_TRY(ta_pool_check(scratch, err));
        p->time_s = times_s[k / model->source_count], p->source = k % model->source_count;
        TA_TRY(ta_warp_spectrum(weight_spectrum, p, p->stepping, (size_t)p->step_count, weights[k], err));
    }
    io->weights = weights;
    return step_piece(scratch, p, model, io, step_count, err);
}

ta_status ta_transient_pressures(const ta_slices *slices, int slice, const ta_model *model, const ta_readouts *readouts,
                                 const ta_transient_goal *goal, int time_count, const double *times_s, ta_log *log,
                                 double *const *pressures, long long *step_count, ta_error *err) {
    ta_pool scratch = {0};
    run r = run_of(slices, readouts, goal);
    piece p = piece_in(&r, slices, slice);
    ta_step_io io = {.sum_count = time_count,
                     .sums = pressures,
                     .log = log,
                     .progress_from = 1.0 * slice / slices->count,
                     .progress_to = (slice + 1.0) / slices->count};
    return ta_pool_finish(&scratch, sum_pressures(&scratch, &r, &p, model, times_s, &io, step_count, err));
}
