#include "engine/steps/impulse.h"

#include <string.h>

#include "engine/steps/stepper.h"
#include "numerics/linalg/processes.h"

enum { FEWEST_STEPS = 480, MAX_RUNGS = 24, JOIN_TESTS = 32, NULL_TESTS = 16 };

static const double overlap = 1.5; /* Two rungs are blended over this ratio of frequencies. */
static const double descent = 6;   /* A rung must settle this far below its top. */
static const double growth = 1.33; /* Of the record, between two looks at it. */
static const double unfaded = 0.25;
static const double null_share = 1e-5; /* Of the least that a receiver's errors are measured against. */
static const double crossings = 24;    /* The shortest record, in times that sound takes through the device. */

typedef struct ladder {
    ta_pool pool, looks[2]; /* For a trace; and for its latest two transforms. */
    ta_slice *slice;
    const ta_readouts *readouts;
    const ta_impulse_goal *goal;
    double bottom_hz; /* The samples need the spectrum this far below the band. */
    double *peaks;    /* Of each receiver in the band, on the rungs above. */
} ladder;

/* How far a trace has settled, by the change between two lengths of its record. */
typedef struct verdict {
    double settled_hz;      /* Above this; 0 if it has throughout. */
    double error, worst_hz; /* The largest change in the band above where the next rung will take over. */
} verdict;

/* Fills `changes` with the largest relative difference of any receiver between two traces, at rising frequencies. Below
 * the band only the samples' tail depends on the spectrum, so a difference there counts against the band's peak. */
static ta_status compare(ta_pool *pool, const ladder *c, const ta_trace *const traces[2], size_t count,
                         const double *hz, double *changes, ta_error *err) {
    const ta_readouts *readouts = c->readouts;
    const size_t receivers = readouts->count, responses = ta_readouts_common_count(readouts);
    double *sizes = TA_NEW(pool, double, (count * receivers)), *differences = TA_NEW(pool, double, (count * receivers));
    double complex *now = TA_NEW(pool, double complex, 3 * responses), *then = now + responses;
    TA_TRY(ta_pool_check(pool, err));
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        ta_trace_at(traces[0], hz[i], responses, now);
        ta_trace_at(traces[1], hz[i], responses, then);
        for (int r = 0; r < readouts->count; r++) {
            const double complex value = ta_readout_at(readouts, r, hz[i], now, 1);
            sizes[count * r + i] = fmax(cabs(value), ta_readout_noise(readouts, r, hz[i], now));
            differences[count * r + i] = cabs(value - ta_readout_at(readouts, r, hz[i], then, 1));
        }
        first += hz[i] < fmin(c->goal->low_hz, c->slice->top_hz / descent) / overlap && c->slice->join.from_hz == 0;
    }
    for (size_t r = 0; r < receivers; r++) {
        double *size = sizes + count * r;
        ta_readout_scales(readouts, (int)r, count - first, hz + first, size + first);
        for (size_t i = first; i < count; i++) c->peaks[r] = fmax(c->peaks[r], size[i]);
        for (size_t i = ta_readout_is_ratio(readouts, (int)r) ? first : 0; i < count; i++)
            changes[i] =
                fmax(changes[i], differences[count * r + i] / (i < first ? fmax(size[i], c->peaks[r]) : size[i]));
    }
    return TA_OK;
}

static double top_of(const ta_trace *trace) { return ta_unwarp(M_PI / 2, trace->stepping); }

/* A rung need settle only so far below its top. An envelope must settle throughout. */
static double floor_of(const ladder *c, const ta_trace *trace) {
    return trace->stepping.centre_hz > 0 ? 0 : fmax(top_of(trace) / descent, c->bottom_hz);
}

static ta_status judge(ta_pool *pool, const ladder *c, const ta_trace *trace, const ta_trace *before, verdict *out,
                       ta_error *err) {
    const size_t width = ta_stepping_width(trace->stepping);
    const size_t count = width * trace->record.count / 2; /* Twice as many as the record resolves. */
    double *hz = TA_NEW(pool, double, count), *changes = TA_NEW(pool, double, count);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t i = 0; i < count; i++)
        hz[i] = ta_unwarp(M_PI / 2 * (1 - (double)(width * (count - 1 - i)) / ((double)count - 0.5)), trace->stepping);
    TA_TRY(compare(pool, c, (const ta_trace *[]){trace, before}, count, hz, changes, err));
    *out = (verdict){0};
    for (size_t i = 0; i < count; i++)
        if (!(changes[i] <= c->goal->tolerance)) out->settled_hz = hz[i + 1 < count ? i + 1 : i];
    const double lowest_hz = fmax(c->goal->low_hz, fmin(out->settled_hz, floor_of(c, trace)));
    for (size_t i = 0; i < count; i++)
        if (hz[i] >= lowest_hz && changes[i] > out->error) out->error = changes[i], out->worst_hz = hz[i];
    return TA_OK;
}

/* Walls damp every mode, so there the limit is only a safeguard. Without them a mode may ring for ever. */
static size_t patience(const ladder *c, const ta_trace *trace) {
    const bool is_envelope = trace->stepping.centre_hz > 0;
    if (top_of(trace) < c->goal->low_hz) return 1U << 14U;
    const double steps = 2 * c->goal->duration_s / (unfaded * 1.5 * trace->stepping.dt_s);
    const unsigned least = c->slice->model->blend.layer_count ? 1U << 19U : 1U << 15U;
    return (size_t)fmin(fmax(steps, is_envelope ? least / 4 : least), 1U << 22U);
}

static double progress_at(const ladder *c, double frequency_hz) {
    return fmin(1, log(c->slice->top_hz / frequency_hz) / log(c->slice->top_hz / c->bottom_hz));
}

/* Steps until the trace has settled far enough, and keeps its transform in the pool. */
static ta_status step_trace(ta_pool *pool, ladder *c, ta_trace *trace, ta_log *log, verdict *out, ta_error *err) {
    const ta_model *model = c->slice->model;
    const int channels = (int)ta_model_response_count(model) * ta_stepping_width(trace->stepping);
    const double unit_sample[2] = {1}, to = progress_at(c, floor_of(c, trace));
    ta_step_io io = {.input_count = 1, .inputs = unit_sample, .log = log, .progress_to = progress_at(c, top_of(trace))};
    ta_stepper *stepper;
    TA_TRY(ta_stepper_create(&c->pool, model, trace->stepping, 4e-3 * c->goal->tolerance, &stepper, err));
    const double shortest =
        fmax(FEWEST_STEPS, crossings * model->reach_m / model->air.speed_m_per_s / trace->stepping.dt_s);
    size_t done = 0, capacity = 0, count = (size_t)(shortest / growth);
    for (int look = 0;; look++, done = count, count = (size_t)(growth * (double)count)) {
        io.probes = ta_grow(&c->pool, io.probes, done, count, &capacity, channels * sizeof(double));
        TA_TRY(ta_pool_check(&c->pool, err));
        io.progress_from = io.progress_to;
        io.progress_to += (to - io.progress_to) / 3;
        TA_TRY(ta_stepper_run(stepper, count, &io, err));
        const ta_trace before = *trace;
        ta_pool *here = &c->looks[look % 2];
        ta_pool_clear(here);
        TA_TRY(ta_transform_create(here, channels, count, io.probes, (size_t)(unfaded * (double)count), &trace->record,
                                   err));
        if (look == 0) continue;
        TA_TRY(judge(here, c, trace, &before, out, err));
        ta_processes_broadcast(ta_layout_team(model->layout), out, sizeof *out);
        if (out->settled_hz <= floor_of(c, trace) || count >= patience(c, trace)) break;
    }
    c->slice->ringing.step_count += (long long)count;
    return ta_transform_create(pool, channels, count, io.probes, (size_t)(unfaded * (double)count), &trace->record,
                               err);
}

/* The traces are found from the top down, and lie in rising order. */
static ta_status descend(ta_pool *pool, ladder *c, ta_log *log, ta_error *err) {
    ta_slice *slice = c->slice;
    ta_ringing *ringing = &slice->ringing;
    ta_trace *trace = TA_NEW(pool, ta_trace, MAX_RUNGS);
    TA_TRY(ta_pool_check(pool, err));
    trace += MAX_RUNGS;
    *ringing = (ta_ringing){0};
    for (int count = 1; count <= MAX_RUNGS; count++) {
        const double top_hz = count == 1 ? slice->top_hz : trace->join.to_hz;
        *--trace = (ta_trace){.stepping = ta_stepping_between(slice->join.from_hz, top_hz)};
        verdict found = {0};
        ta_pool_clear(&c->pool);
        TA_TRY(step_trace(pool, c, trace, log, &found, err));
        if (found.error > fmax(ringing->error, c->goal->tolerance)) ringing->undying_hz = found.worst_hz;
        ringing->error = fmax(ringing->error, found.error);
        const double next_hz = fmin(found.settled_hz, top_hz / descent);
        const bool is_last = slice->join.from_hz > 0 || next_hz <= c->bottom_hz || count == MAX_RUNGS;
        trace->join = is_last ? slice->join : (ta_join){next_hz, overlap * next_hz};
        if (!is_last) continue;
        ringing->traces = trace, ringing->trace_count = count;
        break;
    }
    return TA_OK;
}

ta_status ta_impulse_step(ta_pool *pool, ta_slice *slice, const ta_readouts *readouts, const ta_impulse_goal *goal,
                          ta_log *log, ta_error *err) {
    ladder c = {.slice = slice,
                .readouts = readouts,
                .goal = goal,
                .bottom_hz = fmin(goal->low_hz, slice->top_hz) / 100,
                .peaks = TA_NEW(pool, double, readouts->count)};
    TA_TRY(ta_pool_check(pool, err));
    const ta_status status = descend(pool, &c, log, err);
    for (int i = 0; i < 2; i++) ta_pool_clear(&c.looks[i]);
    return ta_pool_finish(&c.pool, status);
}

/* Two slices know nothing of each other, so their difference in a join is a check of both. */
static ta_status check_join(ta_pool *scratch, ta_slice *upper, const ta_impulse_goal *goal, ta_impulse *impulse,
                            ta_error *err) {
    const ta_ringing *below = &upper[-1].ringing;
    if (upper->join.from_hz < goal->low_hz) return TA_OK;
    const ladder c = {.slice = upper,
                      .readouts = impulse->readouts,
                      .goal = goal,
                      .peaks = TA_NEW(scratch, double, impulse->readouts->count)};
    double hz[JOIN_TESTS], changes[JOIN_TESTS] = {0};
    for (int i = 0; i < JOIN_TESTS; i++)
        hz[i] = upper->join.from_hz + (upper->join.to_hz - upper->join.from_hz) * (i + 0.5) / JOIN_TESTS;
    TA_TRY(compare(scratch, &c, (const ta_trace *[]){upper->ringing.traces, below->traces + below->trace_count - 1},
                   JOIN_TESTS, hz, changes, err));
    for (int i = 0; i < JOIN_TESTS; i++) impulse->disagreement = fmax(impulse->disagreement, changes[i]);
    return TA_OK;
}

/* Sources may cancel exactly, as two in opposite phase do on a plane of symmetry. */
static void find_nulls(const ta_impulse *impulse, double low_hz, double top_hz) {
    const ta_readouts *readouts = impulse->readouts;
    for (int r = 0; r < readouts->all_count; r++) impulse->nulls[r] = true;
    for (int i = 0; i < NULL_TESTS; i++) {
        const double hz = low_hz * pow(top_hz / low_hz, (double)i / NULL_TESTS);
        const double complex *probes = ta_impulse_probes(impulse, hz, readouts->common_count);
        for (int r = 0; r < readouts->all_count; r++)
            impulse->nulls[r] &= cabs(ta_readout_at(readouts, r, hz, probes, 1)) <
                                 null_share * ta_readout_noise(readouts, r, hz, probes);
    }
}

ta_status ta_impulse_join(ta_pool *pool, const ta_slices *slices, const ta_readouts *readouts,
                          const ta_impulse_goal *goal, ta_impulse *out, ta_error *err) {
    const ta_model *model = slices->items->model;
    *out = (ta_impulse){.readouts = readouts,
                        .ringing.traces = TA_NEW(pool, ta_trace, (size_t)slices->count + MAX_RUNGS),
                        .duration_s = goal->duration_s,
                        .span_s =
                            ta_readouts_latency_s(readouts) + crossings / 4 * model->reach_m / model->air.speed_m_per_s,
                        .probes = TA_NEW(pool, double complex, 3 * ta_model_response_count(model)),
                        .receivers = TA_NEW(pool, double complex, readouts->all_count),
                        .ratios = TA_NEW(pool, bool, readouts->all_count),
                        .nulls = TA_NEW(pool, bool, readouts->all_count)};
    TA_TRY(ta_pool_check(pool, err));
    for (int r = 0; r < readouts->all_count; r++) out->ratios[r] = ta_readout_is_ratio(readouts, r);
    ta_ringing *all = &out->ringing;
    for (ta_slice *slice = slices->items; slice < slices->items + slices->count; slice++) {
        const ta_ringing *own = &slice->ringing;
        memcpy(all->traces + all->trace_count, own->traces, own->trace_count * sizeof *own->traces);
        all->trace_count += own->trace_count;
        all->step_count += own->step_count;
        if (own->error > all->error) all->error = own->error, all->undying_hz = own->undying_hz;
        ta_pool scratch = {0};
        if (slice > slices->items) TA_TRY(ta_pool_finish(&scratch, check_join(&scratch, slice, goal, out, err)));
    }
    find_nulls(out, goal->low_hz, slices->items[slices->count - 1].top_hz);
    return TA_OK;
}

const double complex *ta_impulse_probes(const ta_impulse *impulse, double frequency_hz, int count) {
    ta_traces_at(impulse->ringing.trace_count, impulse->ringing.traces, frequency_hz,
                 ((size_t)impulse->readouts->output_count + count) * impulse->readouts->source_count, impulse->probes);
    return impulse->probes;
}

const double complex *ta_impulse_at(const ta_impulse *impulse, double frequency_hz) {
    const ta_readouts *readouts = impulse->readouts;
    const double complex *probes = ta_impulse_probes(impulse, frequency_hz, readouts->common_count);
    for (int r = 0; r < readouts->count; r++)
        impulse->receivers[r] = ta_readout_at(readouts, r, frequency_hz, probes, 1);
    return impulse->receivers;
}

static const double complex *spectra_at(const void *impulse, double frequency_hz) {
    return ta_impulse_at(impulse, frequency_hz);
}

ta_spectra ta_impulse_spectra(const ta_impulse *impulse) {
    return (ta_spectra){impulse->readouts->count, impulse, spectra_at, impulse->ratios, impulse->nulls};
}
