#include "jobs/goals/miss.h"

#include <string.h>

#include "jobs/run/variant.h"
#include "numerics/dsp/resonance.h"
#include "output/export/comparison.h"
#include "output/export/csv.h"
#include "output/export/polar.h"

enum { POINTS_PER_OCTAVE = 24, FEWEST_POINTS = 32, MOST_POINTS = 240, SCAN_CHUNK = 32, LONGEST_SCAN = 20000 };

const char *ta_goal_unit(const ta_goal *goal) {
    if (ta_goal_is_pitch(goal)) return "cents";
    return goal->kind == TA_GOAL_BEAMWIDTH ? "degrees" : goal->kind == TA_GOAL_LEAST ? "" : "dB";
}

ta_status ta_goal_source(ta_pool *pool, const ta_case_source *source, const ta_goal *goal, ta_case_source *out,
                         ta_error *err) {
    TA_TRY(ta_source_with(pool, source, goal->change_count, goal->changes, out, err));
    return ta_source_with(pool, out, 1, (const char *[]){"goals=[]"}, out, err);
}

static ta_status sweep(ta_pool *pool, const ta_solution *s, const ta_model *model, int count, const double *hz,
                       double complex **probes, ta_error *err) {
    *probes = TA_NEW(pool, double complex, ta_readouts_response_count(s->readouts) * count);
    TA_TRY(ta_pool_check(pool, err));
    return ta_solution_sweep(s, model, count, hz, &(ta_sweep_output){.probes = *probes}, err);
}

/* The receiver's values; or, for a dip, their inverses. */
static ta_status respond(const ta_solution *s, const ta_model *model, const ta_goal *goal, int count, const double *hz,
                         double complex *H, ta_error *err) {
    ta_pool scratch = {0};
    double complex *probes;
    const ta_status status = sweep(&scratch, s, model, count, hz, &probes, err);
    for (size_t i = 0; i < (size_t)count && status == TA_OK; i++) {
        H[i] =
            ta_readout_at(s->readouts, goal->receiver, hz[i], probes + ta_readouts_response_count(s->readouts) * i, 1);
        if (goal->kind == TA_GOAL_DIP) H[i] = 1 / (H[i] + 1e-100);
    }
    return ta_pool_finish(&scratch, status);
}

/* From the foot of the band, in steps far shorter than the way from one resonance to the next. */
static ta_status scan(ta_pool *scratch, const ta_solution *s, const ta_goal *goal, ta_miss *out, ta_error *err) {
    const ta_settings *settings = &s->settings;
    const double longest_step_hz = settings->air.speed_m_per_s / s->slices.items->model->reach_m / 40;
    double *hz = TA_NEW(scratch, double, LONGEST_SCAN), next_hz = settings->low_hz;
    double complex *H = TA_NEW(scratch, double complex, LONGEST_SCAN);
    ta_resonance *found = TA_NEW(scratch, ta_resonance, goal->number);
    TA_TRY(ta_pool_check(scratch, err));
    int count = 0, found_count = 0;
    while (found_count < goal->number && next_hz <= settings->high_hz && count < LONGEST_SCAN) {
        const int first = count;
        for (; count < first + SCAN_CHUNK && next_hz <= settings->high_hz;
             next_hz += fmin(0.02 * next_hz, longest_step_hz))
            hz[count++] = next_hz;
        TA_TRY(respond(s, NULL, goal, count - first, hz + first, H + first, err));
        found_count = ta_resonances_find(count, hz, H, goal->number, found);
    }
    if (found_count < goal->number)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: the goal is for %s %d, but \"%s\" has %d between %g and %g Hz; widen the band",
                       s->spec->path, goal->line, goal->kind == TA_GOAL_DIP ? "dip" : "resonance", goal->number,
                       s->readouts->items[goal->receiver].name, found_count, settings->low_hz, settings->high_hz);
    out->found_hz = found[found_count - 1].frequency_hz, out->q = fmin(fmax(found[found_count - 1].q, 10), 1e4);
    return TA_OK;
}

/* Near its top, 1 / |H|^2 is a parabola. */
static ta_status find_top(const ta_solution *s, const ta_goal *goal, ta_miss *out, ta_error *err) {
    const ta_model *model = ta_slice_at(&s->slices, out->found_hz)->model;
    for (int round = 0; round < 12; round++) {
        const double step_hz = out->found_hz / (50 * out->q);
        const double hz[] = {out->found_hz - step_hz, out->found_hz, out->found_hz + step_hz};
        double complex H[3];
        double y[3];
        TA_TRY(respond(s, model, goal, 3, hz, H, err));
        for (int i = 0; i < 3; i++) y[i] = pow(cabs(H[i]), -2);
        const double bend = y[0] - 2 * y[1] + y[2], steps = bend > 0 ? (y[0] - y[2]) / (2 * bend) : 0;
        out->found_hz += fmin(fmax(steps * step_hz, -0.02 * hz[1]), 0.02 * hz[1]);
        if (fabs(steps) < 1e-5) break;
    }
    return TA_OK;
}

static ta_status measure_pitch(ta_pool *scratch, const ta_solution *s, const ta_goal *goal, const ta_miss *like,
                               ta_miss *out, ta_error *err) {
    if (like) out->found_hz = like->found_hz, out->q = like->q;
    if (!like) TA_TRY(scan(scratch, s, goal, out, err));
    TA_TRY(find_top(s, goal, out, err));
    out->size = *out->residuals = 1200 * log2(out->found_hz / goal->hz);
    return TA_OK;
}

static ta_status measure_played(ta_simulation *simulation, const ta_goal *goal, ta_miss *out, ta_error *err) {
    ta_result *result;
    TA_TRY(ta_simulation_play(simulation, NULL, &result, err));
    const ta_played_note note = *result->playing.notes;
    ta_result_free(&result);
    if (note.pitch_hz == 0)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: the goal's note does not sound at %.4g Pa; thinair play says why",
                       simulation->solution.spec->path, goal->line, note.pressure_pa);
    out->found_hz = note.pitch_hz;
    out->size = *out->residuals = 1200 * log2(out->found_hz / goal->hz);
    return TA_OK;
}

static ta_status measure_levels(ta_pool *scratch, const ta_solution *s, const ta_goal *goal, ta_miss *out,
                                ta_error *err) {
    const size_t count = out->point_count;
    double complex *H = TA_NEW(scratch, double complex, count);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(respond(s, NULL, goal, (int)count, out->hz, H, err));
    const bool is_spl = goal->target && goal->target->is_spl;
    const double reference_db = is_spl ? ta_level_db(ta_spl_factor(ta_source_unit(s->readouts, -1))) : 0;
    const char *unit = ta_readout_unit(s->readouts, goal->receiver, true);
    ta_format(out->level_unit, sizeof out->level_unit, "dB%s%s",
              is_spl                            ? " SPL"
              : *unit && strcmp(unit, "1") != 0 ? " re 1 "
                                                : "",
              is_spl || !strcmp(unit, "1") ? "" : unit);
    double mean_db = 0;
    for (size_t i = 0; i < count; i++) {
        out->values[i] = ta_level_db(cabs(H[i])) + reference_db;
        out->targets[i] = goal->target ? ta_measured_level_db(goal->target, out->hz[i]) : 0;
        mean_db += (out->values[i] - out->targets[i]) / (double)count;
    }
    for (size_t i = 0; i < count; i++) {
        if (goal->kind == TA_GOAL_FLAT || goal->has_free_gain) out->targets[i] += mean_db;
        if (goal->kind == TA_GOAL_LEAST)
            out->residuals[2 * i] = creal(H[i]), out->residuals[2 * i + 1] = cimag(H[i]), out->targets[i] = NAN;
        else
            out->residuals[i] = out->values[i] - out->targets[i];
    }
    return TA_OK;
}

static ta_status measure_beam(ta_pool *scratch, const ta_solution *s, const ta_goal *goal, ta_miss *out,
                              ta_error *err) {
    const ta_polar_readout *polar = s->readouts->polars;
    while (polar->receiver != goal->receiver) polar++;
    double complex *probes;
    double *levels_db = TA_NEW(scratch, double, polar->angle_count);
    TA_TRY(sweep(scratch, s, NULL, out->point_count, out->hz, &probes, err));
    for (int i = 0; i < out->point_count; i++, probes += ta_readouts_response_count(s->readouts)) {
        const double axis_db = ta_level_db(cabs(ta_readout_at(s->readouts, goal->receiver, out->hz[i], probes, 1)));
        for (int arc = 0; arc < 2; arc++) {
            const ta_readout *points = polar->points + (size_t)arc * polar->angle_count;
            for (int a = 0; a < polar->angle_count; a++)
                levels_db[a] =
                    ta_level_db(cabs(ta_readout_value(s->readouts, &points[a], out->hz[i], probes, 1))) - axis_db;
            const int k = arc * out->point_count + i;
            out->values[k] = ta_beamwidth_deg(polar->angle_count, polar->angles_deg, levels_db, false);
            out->targets[k] = goal->widths_deg[arc];
            out->residuals[k] =
                ta_beamwidth_deg(polar->angle_count, polar->angles_deg, levels_db, true) - out->targets[k];
        }
    }
    return TA_OK;
}

static ta_status measure_band(ta_pool *pool, ta_pool *scratch, const ta_solution *s, const ta_goal *goal, ta_miss *out,
                              ta_error *err) {
    const bool is_beam = goal->kind == TA_GOAL_BEAMWIDTH;
    const double ratio = goal->high_hz / goal->low_hz;
    const int count = (int)fmin(fmax(POINTS_PER_OCTAVE * log2(ratio), FEWEST_POINTS), MOST_POINTS);
    *out = (ta_miss){.count = is_beam || goal->kind == TA_GOAL_LEAST ? 2 * count : count,
                     .residuals = TA_NEW(pool, double, 2 * (size_t)count),
                     .point_count = count,
                     .hz = TA_NEW(pool, double, count),
                     .values = TA_NEW(pool, double, 2 * (size_t)count),
                     .targets = TA_NEW(pool, double, 2 * (size_t)count)};
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < count; i++) out->hz[i] = goal->low_hz * pow(ratio, i / (count - 1.0));
    TA_TRY((is_beam ? measure_beam : measure_levels)(scratch, s, goal, out, err));
    const double terms = is_beam ? out->count : count;
    for (int k = 0; k < out->count; k++) {
        out->size += pow(is_beam ? out->values[k] - out->targets[k] : out->residuals[k], 2) / terms;
        out->residuals[k] /= sqrt(terms);
    }
    out->size = sqrt(out->size);
    return TA_OK;
}

/* The goal's own changes may have moved the band, or the receiver's place in the list. */
static ta_status find_receiver(const ta_solution *s, ta_goal *goal, ta_error *err) {
    const bool is_covered =
        ta_goal_is_pitch(goal) || (s->settings.low_hz <= goal->low_hz && goal->high_hz <= s->settings.high_hz);
    for (goal->receiver = 0; goal->receiver < s->spec->receiver_count && is_covered; goal->receiver++) {
        const ta_receiver *own = &s->spec->receivers[goal->receiver];
        if (!strcmp(own->name, goal->receiver_name) &&
            (goal->kind != TA_GOAL_BEAMWIDTH || own->kind == TA_RECEIVE_POLAR))
            return TA_OK;
    }
    return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: the goal's changes take away its %s", s->spec->path, goal->line,
                   is_covered ? "receiver" : "band");
}

ta_status ta_goal_measure(ta_pool *pool, ta_simulation *simulation, const ta_goal *given, const ta_miss *like,
                          ta_miss *out, ta_error *err) {
    ta_pool scratch = {0};
    const ta_solution *s = &simulation->solution;
    ta_goal *goal = &(ta_goal){0};
    *goal = *given;
    TA_TRY(find_receiver(s, goal, err));
    *out = (ta_miss){.count = 1, .residuals = TA_NEW(pool, double, 1)};
    TA_TRY(ta_pool_check(pool, err));
    if (goal->kind == TA_GOAL_PLAYED) return measure_played(simulation, goal, out, err);
    TA_TRY(ta_pool_finish(&scratch, ta_goal_is_pitch(goal) ? measure_pitch(&scratch, s, goal, like, out, err)
                                                           : measure_band(pool, &scratch, s, goal, out, err)));
    if (isfinite(out->size)) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: the goal cannot be measured, as its receiver has no finite value",
                   s->spec->path, goal->line);
}
