#include "engine/impulse.h"

#include "engine/stepper.h"
#include "linalg/processes.h"

enum { FEWEST_STEPS = 480 };

static const double overlap = 1.5; /* Two rungs are blended over this ratio of frequencies. */
static const double descent = 6;   /* A rung must settle this far below its top. */
static const double growth = 1.33; /* Of the record, between two looks at it. */
static const double unfaded = 0.25;
static const double crossings = 24; /* The shortest record, in times that sound takes through the device. */

typedef struct climb {
    ta_pool pool, looks[2]; /* For a rung; and for its latest two transforms. */
    const ta_model *model;
    const ta_impulse_goal *goal;
    ta_impulse *impulse;
    double bottom_hz; /* The samples need the spectrum this far below the band. */
    double *peaks;    /* Of each receiver in the band, on the rungs above. */
} climb;

/* How far a rung has settled, by the change between two lengths of its record. */
typedef struct verdict {
    double settled_hz;      /* Above this; 0 if it has throughout. */
    double error, worst_hz; /* The largest change in the band above where the next rung will take over. */
} verdict;

static void read_receivers(const ta_impulse *impulse, double frequency_hz, double complex *receivers) {
    for (int r = 0; r < impulse->readouts->count; r++)
        receivers[r] = ta_readout_at(impulse->readouts, r, frequency_hz, impulse->probes, 1);
}

const double complex *ta_impulse_at(const ta_impulse *impulse, double frequency_hz) {
    const ta_rung *rung = impulse->rungs;
    while (rung + 1 < impulse->rungs + impulse->rung_count && frequency_hz < rung[1].top_hz) rung++;
    ta_transform_at(&rung->probes, ta_warp(frequency_hz, rung->dt_s), impulse->probes);
    if (rung > impulse->rungs && frequency_hz > rung->top_hz / overlap) {
        const double share = 1 - ta_fall(frequency_hz, rung->top_hz / overlap, rung->top_hz);
        double complex *upper = impulse->probes + impulse->readouts->probe_count;
        ta_transform_at(&rung[-1].probes, ta_warp(frequency_hz, rung[-1].dt_s), upper);
        for (int p = 0; p < impulse->readouts->probe_count; p++)
            impulse->probes[p] += share * (upper[p] - impulse->probes[p]);
    }
    read_receivers(impulse, frequency_hz, impulse->receivers);
    return impulse->receivers;
}

static const double complex *spectra_at(const void *impulse, double frequency_hz) {
    return ta_impulse_at(impulse, frequency_hz);
}

ta_spectra ta_impulse_spectra(const ta_impulse *impulse) {
    return (ta_spectra){impulse->readouts->count, impulse, spectra_at, impulse->ratios};
}

/* Fills `changes` with the largest relative change of any receiver. Below the band only the samples' tail depends on
 * the spectrum, so a change there counts against the band's peak. */
static ta_status compare(ta_pool *pool, const climb *c, const ta_rung *rung, const ta_transform *before, size_t count,
                         const double *hz, double *changes, ta_error *err) {
    const ta_impulse *impulse = c->impulse;
    const size_t receivers = impulse->readouts->count;
    double *sizes = TA_NEW(pool, double, (count * receivers)), *differences = TA_NEW(pool, double, (count * receivers));
    TA_TRY(ta_pool_check(pool, err));
    double complex *now = impulse->receivers, *then = now + receivers;
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 2; k++) {
            ta_transform_at(k ? before : &rung->probes, ta_warp(hz[i], rung->dt_s), impulse->probes);
            read_receivers(impulse, hz[i], k ? then : now);
        }
        for (size_t r = 0; r < receivers; r++)
            sizes[count * r + i] = cabs(now[r]), differences[count * r + i] = cabs(now[r] - then[r]);
        first += hz[i] < c->goal->low_hz / overlap;
    }
    for (size_t r = 0; r < receivers; r++) {
        double *size = sizes + count * r;
        ta_readout_scales(impulse->readouts, (int)r, count - first, hz + first, size + first);
        for (size_t i = first; i < count; i++) c->peaks[r] = fmax(c->peaks[r], size[i]);
        for (size_t i = impulse->ratios[r] ? first : 0; i < count; i++)
            changes[i] =
                fmax(changes[i], differences[count * r + i] / (i < first ? fmax(size[i], c->peaks[r]) : size[i]));
    }
    return TA_OK;
}

static ta_status judge(ta_pool *pool, const climb *c, const ta_rung *rung, const ta_transform *before, verdict *out,
                       ta_error *err) {
    const size_t count = rung->probes.count / 2; /* Twice as many as the record resolves. */
    double *hz = TA_NEW(pool, double, count), *changes = TA_NEW(pool, double, count);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t i = 0; i < count; i++) hz[i] = rung->top_hz * tan(M_PI / 4 * ((double)i + 0.5) / ((double)count - 0.5));
    TA_TRY(compare(pool, c, rung, before, count, hz, changes, err));
    *out = (verdict){0};
    for (size_t i = 0; i < count; i++)
        if (!(changes[i] <= c->goal->tolerance)) out->settled_hz = hz[i + 1 < count ? i + 1 : i];
    const double lowest_hz = fmax(c->goal->low_hz, fmin(out->settled_hz, rung->top_hz / descent));
    for (size_t i = 0; i < count; i++)
        if (hz[i] >= lowest_hz && changes[i] > out->error) out->error = changes[i], out->worst_hz = hz[i];
    return TA_OK;
}

/* Walls damp every mode, so there the limit is only a safeguard. Without them a mode may ring for ever. */
static size_t patience(const climb *c, const ta_rung *rung) {
    if (rung->top_hz < c->goal->low_hz) return 1U << 14U;
    const double steps = 2 * c->goal->duration_s / (unfaded * 1.5 * rung->dt_s);
    return (size_t)fmin(fmax(steps, c->model->drag == TA_DRAG_NONE ? 1U << 15U : 1U << 19U), 1U << 22U);
}

static double progress_at(const climb *c, double frequency_hz) {
    return fmin(1, log(c->goal->high_hz / frequency_hz) / log(c->goal->high_hz / c->bottom_hz));
}

/* Steps until the rung has settled far enough below its top, and keeps its transform in the pool. */
static ta_status step_rung(ta_pool *pool, climb *c, ta_rung *rung, ta_log *log, verdict *out, ta_error *err) {
    const int probes = c->model->probes.count;
    const double unit_sample = 1, from = progress_at(c, rung->top_hz), to = progress_at(c, rung->top_hz / descent);
    ta_tape tape = {.input_count = 1, .inputs = &unit_sample, .log = log, .progress_to = from};
    ta_stepper *stepper;
    TA_TRY(ta_stepper_create(&c->pool, c->model, rung->dt_s, 4e-3 * c->goal->tolerance, &stepper, err));
    const double crossing_s = c->model->reach_m / c->model->air.speed_m_per_s;
    size_t done = 0, capacity = 0, count = (size_t)(fmax(FEWEST_STEPS, crossings * crossing_s / rung->dt_s) / growth);
    for (int look = 0;; look++, done = count, count = (size_t)(growth * (double)count)) {
        tape.probes = ta_grow(&c->pool, tape.probes, done, count, &capacity, probes * sizeof(double));
        TA_TRY(ta_pool_check(&c->pool, err));
        tape.progress_from = tape.progress_to;
        tape.progress_to += (to - tape.progress_to) / 3;
        TA_TRY(ta_stepper_run(stepper, count, &tape, err));
        const ta_transform before = rung->probes;
        ta_pool *here = &c->looks[look % 2];
        ta_pool_clear(here);
        TA_TRY(ta_transform_create(here, probes, count, tape.probes, (size_t)(unfaded * (double)count), &rung->probes,
                                   err));
        if (look == 0) continue;
        TA_TRY(judge(here, c, rung, &before, out, err));
        if (c->model->layout->halo) ta_processes_broadcast(out, sizeof *out);
        if (out->settled_hz <= fmax(rung->top_hz / descent, c->bottom_hz) || count >= patience(c, rung)) break;
    }
    c->impulse->step_count += (long long)count;
    return ta_transform_create(pool, probes, count, tape.probes, (size_t)(unfaded * (double)count), &rung->probes, err);
}

static ta_status descend(ta_pool *pool, climb *c, ta_log *log, ta_error *err) {
    ta_impulse *impulse = c->impulse;
    for (double top_hz = c->goal->high_hz; top_hz > overlap * c->bottom_hz && impulse->rung_count < TA_MAX_RUNGS;) {
        ta_rung *rung = &impulse->rungs[impulse->rung_count++];
        *rung = (ta_rung){.top_hz = top_hz, .dt_s = 1 / (M_PI * top_hz)};
        verdict found = {0};
        ta_pool_clear(&c->pool);
        TA_TRY(step_rung(pool, c, rung, log, &found, err));
        if (found.error > fmax(impulse->error, c->goal->tolerance)) impulse->ringing_hz = found.worst_hz;
        impulse->error = fmax(impulse->error, found.error);
        top_hz = overlap * fmin(found.settled_hz, top_hz / descent);
    }
    return TA_OK;
}

ta_status ta_impulse_create(ta_pool *pool, const ta_model *model, const ta_readouts *readouts,
                            const ta_impulse_goal *goal, ta_log *log, ta_impulse *out, ta_error *err) {
    *out = (ta_impulse){.readouts = readouts,
                        .duration_s = goal->duration_s,
                        .span_s =
                            ta_readouts_latency_s(readouts) + crossings / 4 * model->reach_m / model->air.speed_m_per_s,
                        .probes = TA_NEW(pool, double complex, 2 * (size_t)readouts->probe_count),
                        .receivers = TA_NEW(pool, double complex, 2 * (size_t)readouts->count),
                        .ratios = TA_NEW(pool, bool, readouts->count)};
    climb c = {.model = model,
               .goal = goal,
               .impulse = out,
               .bottom_hz = goal->low_hz / 100,
               .peaks = TA_NEW(pool, double, readouts->count)};
    TA_TRY(ta_pool_check(pool, err));
    for (int r = 0; r < readouts->count; r++) out->ratios[r] = ta_readout_is_ratio(readouts, r);
    const ta_status status = descend(pool, &c, log, err);
    for (int i = 0; i < 2; i++) ta_pool_clear(&c.looks[i]);
    return ta_pool_finish(&c.pool, status);
}
