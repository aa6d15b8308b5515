#include "jobs/solution/motion.h"

#include "base/vector.h"
#include "jobs/solution/signal_goal.h"
#include "numerics/linalg/processes.h"
#include "output/export/csv.h"
#include "output/export/summary.h"
#include "output/report/picture.h"

/* The page has no room for more values than this. */
enum { MOST_VALUES = 3300000, MOST_FRAMES = 240, LISTED_CHANNELS = 16 };

static const double frames_per_cycle = 10;

/* A slice without a basis is solved on the mesh, which a picture that nobody asked for may not take longer for. */
static const double longest_on_mesh_s = 2;

/* Two receivers' peaks are one resonance if they lie within this share of its width. */
static const double same_peak_share = 0.05;

ta_status ta_job_begin_motion(ta_simulation *simulation, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (!simulation->wants_motion || s->points || s->kind != TA_MESHED) return TA_OK;
    ta_points points;
    TA_TRY(ta_picture_nodes(s->pool, s->device, &points.count, &points.nodes, err));
    if (s->device->dimension == 2)
        TA_TRY(ta_picture_section(s->pool, s->device, &points.count, &points.nodes, &simulation->section, err));
    points.rows = TA_NEW(s->pool, int, points.count);
    TA_TRY(ta_pool_check(s->pool, err));
    s->points = ta_pool_copy(s->pool, &points, 1, sizeof points);
    return ta_pool_check(s->pool, err);
}

typedef struct film {
    ta_solution *s;
    ta_pool *pool, *scratch;
    ta_motion *motion;
    int room; /* For so many more values at each point. */
} film;

/* NULL if there is no room. */
static ta_snapshot *add_frame(film *f, ta_snapshot when, bool is_complex) {
    if (f->room < 1 + is_complex) return NULL;
    when.re = TA_NEW(f->pool, double, f->motion->point_count);
    when.im = is_complex ? TA_NEW(f->pool, double, f->motion->point_count) : NULL;
    if (!when.re || (is_complex && !when.im)) return NULL;
    f->room -= 1 + is_complex;
    f->motion->frames[f->motion->frame_count] = when;
    return &f->motion->frames[f->motion->frame_count++];
}

/* Returns how many of them are at times. */
static int take_snapshots(film *f, const ta_result *result) {
    const ta_points *points = f->s->points;
    int time_count = 0;
    for (const ta_snapshot *own = result->snapshots; own && own < result->snapshots + result->snapshot_count; own++) {
        const ta_snapshot *frame = add_frame(f, *own, own->im);
        for (int i = 0; frame && i < points->count; i++) frame->re[i] = own->re[points->nodes[i]];
        for (int i = 0; frame && own->im && i < points->count; i++) frame->im[i] = own->im[points->nodes[i]];
        time_count += !own->im;
    }
    return time_count;
}

/* Adds this process's part of a field on the slice's model. */
static ta_status add_field(const film *f, const ta_slice *slice, const double *x, int stride, double *values,
                           ta_error *err) {
    const ta_points *points = f->s->points;
    if (slice->model->is_reduced)
        return slice->at_points ? ta_point_basis_lift(slice->at_points, x, stride, values, err) : TA_OK;
    if (!slice->model->layout->halo && ta_process_rank(f->s->team) > 0) return TA_OK;
    for (int i = 0; i < points->count; i++)
        if (points->rows[i] >= 0) values[i] += x[(size_t)stride * points->rows[i]];
    return TA_OK;
}

static void join_processes(const film *f, int first) {
    for (ta_snapshot *frame = f->motion->frames + first; frame < f->motion->frames + f->motion->frame_count; frame++) {
        ta_processes_sum(f->s->team, frame->re, f->motion->point_count);
        if (frame->im) ta_processes_sum(f->s->team, frame->im, f->motion->point_count);
    }
}

/* Whether the bases were built after the points were chosen. */
static bool has_point_bases(const ta_solution *s) {
    bool has_all = true;
    for (const ta_slice *slice = s->slices.items; slice < s->slices.items + s->slices.count; slice++)
        has_all &= !slice->model->is_reduced || ta_processes_max(s->team, slice->at_points != NULL) > 0;
    return has_all;
}

static bool is_shown(const ta_motion *motion, const ta_resonance *peak) {
    const double near_hz = peak->frequency_hz * fmax(same_peak_share / peak->q, 1e-6);
    for (int k = 0; k < motion->frame_count; k++)
        if (motion->frames[k].im && fabs(motion->frames[k].frequency_hz - peak->frequency_hz) < near_hz) return true;
    return false;
}

static void choose_resonances(film *f, const ta_result *result) {
    double on_mesh_s = 0;
    for (int r = 0; r < result->channel_count && r < LISTED_CHANNELS; r++) {
        ta_resonance peaks[TA_MAX_RESONANCES];
        const int count = ta_channel_resonances(result, &result->channels[r], peaks);
        for (const ta_resonance *peak = peaks; peak < peaks + count; peak++) {
            if (is_shown(f->motion, peak)) continue;
            const bool is_on_mesh = !ta_slice_at(&f->s->slices, peak->frequency_hz)->model->is_reduced;
            if (is_on_mesh) on_mesh_s += f->s->forecast.model_frequency.seconds;
            if (!is_on_mesh || on_mesh_s <= longest_on_mesh_s)
                add_frame(f, (ta_snapshot){.frequency_hz = peak->frequency_hz}, true);
        }
    }
}

static ta_status solve_slice(const film *f, const ta_slice *slice, int first, ta_error *err) {
    const size_t rows = slice->model->layout->count;
    double *hz = TA_NEW(f->scratch, double, f->motion->frame_count);
    ta_snapshot **frames = TA_NEW(f->scratch, ta_snapshot *, f->motion->frame_count);
    TA_TRY(ta_pool_check(f->scratch, err));
    int count = 0;
    for (ta_snapshot *frame = f->motion->frames + first; frame < f->motion->frames + f->motion->frame_count; frame++)
        if (ta_slice_at(&f->s->slices, frame->frequency_hz) == slice)
            hz[count] = frame->frequency_hz, frames[count++] = frame;
    if (count == 0) return TA_OK;
    double complex *pressures = TA_NEW(f->scratch, double complex, (rows * count));
    TA_TRY(ta_pool_check(f->scratch, err));
    TA_TRY(ta_solution_sweep(f->s, slice->model, count, hz, &(ta_sweep_output){.pressures = pressures}, err));
    for (int k = 0; k < count; k++) {
        TA_TRY(add_field(f, slice, (double *)(pressures + rows * k), 2, frames[k]->re, err));
        TA_TRY(add_field(f, slice, (double *)(pressures + rows * k) + 1, 2, frames[k]->im, err));
    }
    return TA_OK;
}

static ta_status add_resonances(film *f, const ta_result *result, ta_error *err) {
    const int first = f->motion->frame_count;
    choose_resonances(f, result);
    for (int k = 0; k < f->s->slices.count; k++) TA_TRY(solve_slice(f, &f->s->slices.items[k], first, err));
    join_processes(f, first);
    return TA_OK;
}

/* The root of the mean square of the frequency, over the loudest pressure's samples from `first` on; or, without a
 * pressure, over those of any receiver. */
static double typical_hz(const ta_result *result, size_t first) {
    double hz = 0, loudest = -1;
    for (const ta_channel *c = result->channels; c < result->channels + result->channel_count; c++) {
        double energy = 0, change = 0;
        for (size_t n = first + 1; c->samples && n < result->sample_count; n++)
            energy += pow(c->samples[n], 2), change += pow(c->samples[n] - c->samples[n - 1], 2);
        const double loudness = ta_channel_is_pressure(c) ? energy : 0;
        if (energy > 0 && loudness > loudest)
            loudest = loudness, hz = sqrt(change / energy) * result->settings.sample_rate_hz / (2 * M_PI);
    }
    return hz;
}

static ta_status step_slice(const film *f, int index, const ta_transient_goal *goal, int count, const double *times_s,
                            ta_error *err) {
    const ta_solution *s = f->s;
    const ta_slice *slice = &s->slices.items[index];
    if (slice->model->is_reduced && !slice->at_points) return TA_OK;
    double **pressures = TA_NEW(f->scratch, double *, count);
    for (int k = 0; pressures && k < count; k++) pressures[k] = TA_NEW(f->scratch, double, slice->model->layout->count);
    TA_TRY(ta_pool_check(f->scratch, err));
    TA_TRY(ta_transient_pressures(&s->slices, index, slice->model, s->readouts, goal, count, times_s, s->log, pressures,
                                  &(long long){0}, err));
    for (int k = 0; k < count; k++)
        TA_TRY(add_field(f, slice, pressures[k], 1, f->motion->frames[f->motion->frame_count - count + k].re, err));
    return TA_OK;
}

/* The frames begin where the signal does, and lie close enough for the eye to follow the waves. */
static ta_status add_times(film *f, const ta_signal *whole, const ta_result *result, ta_error *err) {
    const ta_solution *s = f->s;
    const double rate_hz = s->settings.sample_rate_hz, silence = 1e-4 * ta_peak(whole->count, whole->samples);
    ta_signal signal = *whole;
    while (signal.count > 1 && fabs(signal.samples[1]) <= silence && fabs(signal.samples[0]) <= silence)
        signal.samples++, signal.count--;
    const double start_s = (double)(whole->count - signal.count) / signal.sample_rate_hz;
    const double left_s = (double)result->sample_count / rate_hz - start_s;
    const int most = (int)fmin(f->room, MOST_FRAMES), first = f->motion->frame_count;
    if (!(left_s > 0) || most < 2) return TA_OK;
    const double hz = fmax(typical_hz(result, (size_t)(start_s * rate_hz)), s->settings.low_hz);
    const double step_s = fmin(left_s / most, 1 / (frames_per_cycle * hz));
    const ta_transient_goal goal = ta_signal_goal(&s->settings, &signal, (size_t)(most * step_s * rate_hz) + 1);
    const double steps = ta_transient_steps(&s->slices, &goal);
    if (!ta_solution_is_reduced(s) && steps * s->forecast.full_step_s > longest_on_mesh_s) return TA_OK;
    double times_s[MOST_FRAMES];
    int count = 0;
    for (; count < most && add_frame(f, (ta_snapshot){.time_s = start_s + count * step_s}, false); count++)
        times_s[count] = count * step_s;
    TA_TRY(ta_pool_check(f->pool, err));
    for (int k = 0; k < s->slices.count; k++) TA_TRY(step_slice(f, k, &goal, count, times_s, err));
    join_processes(f, first);
    return TA_OK;
}

ta_status ta_job_add_motion(ta_simulation *simulation, const ta_signal *signal, ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (!simulation->wants_motion || !s->points || s->points->count == 0) return TA_OK;
    ta_pool scratch = {0};
    film f = {s, &result->pool, &scratch, &result->motion, (int)fmin(1.0 * MOST_VALUES / s->points->count, 4000)};
    result->motion =
        (ta_motion){.section = simulation->section ? ta_pool_printf(f.pool, "%s", simulation->section) : NULL,
                    .point_count = s->points->count,
                    .frames = TA_NEW(f.pool, ta_snapshot, f.room)};
    TA_TRY(ta_pool_check(f.pool, err));
    const int time_count = take_snapshots(&f, result);
    if (result->job == TA_JOB_SWEEP || (signal && time_count > 1) || !has_point_bases(s))
        return ta_pool_check(f.pool, err);
    ta_log_phase(s->log, "motion");
    TA_TRY(ta_points_find_rows(s->space, s->points, err));
    TA_TRY(ta_pool_finish(&scratch, signal ? add_times(&f, signal, result, err) : add_resonances(&f, result, err)));
    return ta_pool_check(f.pool, err);
}
