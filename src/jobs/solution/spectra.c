#include "jobs/solution/spectra.h"

enum { DENSE_START = 500, DENSE_DEPTH = 7, MAX_DENSE = 12000 };

/* Of the frequency. */
static const double delay_step = 1e-6;

typedef struct grid {
    const ta_impulse *impulse;
    int count, spare;
    double *hz;
} grid;

/* Halves the interval until a straight line is within 1 % of every receiver. `ends` has their values. */
static void refine_grid(grid *g, double low_hz, double high_hz, const double complex *const ends[2],
                        double complex *stack, int depth) {
    const int receivers = g->impulse->readouts->count;
    const double middle_hz = sqrt(low_hz * high_hz);
    const double complex *H = ta_impulse_at(g->impulse, middle_hz);
    bool bends = false;
    for (int r = 0; r < receivers; r++) {
        stack[r] = H[r];
        bends |= fabs(cabs(H[r]) - (cabs(ends[0][r]) + cabs(ends[1][r])) / 2) > 0.01 * cabs(H[r]) ||
                 cabs(ends[0][r] - ends[1][r]) > 0.5 * cabs(H[r]);
    }
    if (bends && depth < DENSE_DEPTH && g->spare > 0) {
        g->spare--;
        refine_grid(g, low_hz, middle_hz, (const double complex *[]){ends[0], stack}, stack + receivers, depth + 1);
        refine_grid(g, middle_hz, high_hz, (const double complex *[]){stack, ends[1]}, stack + receivers, depth + 1);
    } else {
        g->hz[g->count++] = high_hz;
    }
}

static ta_status choose_dense(const ta_solution *s, ta_result *result, ta_error *err) {
    const size_t receivers = s->readouts->count;
    grid g = {.impulse = s->impulse, .hz = TA_NEW(&result->pool, double, MAX_DENSE)};
    double complex *values = TA_NEW(&result->pool, double complex, (receivers * (DENSE_DEPTH + 3)));
    TA_TRY(ta_pool_check(&result->pool, err));
    for (int i = 0; i <= DENSE_START; i++) {
        const double hz = s->settings.low_hz * pow(s->settings.high_hz / s->settings.low_hz, (double)i / DENSE_START);
        double complex *now = values + receivers * (i % 2), *before = values + receivers * (1 - i % 2);
        const double complex *H = ta_impulse_at(s->impulse, hz);
        for (size_t r = 0; r < receivers; r++) now[r] = H[r];
        g.spare = (MAX_DENSE - g.count) / (DENSE_START + 1 - i) - 1;
        if (i == 0)
            g.hz[g.count++] = hz;
        else
            refine_grid(&g, g.hz[g.count - 1], hz, (const double complex *[]){before, now}, values + 2 * receivers, 0);
    }
    result->dense_count = g.count;
    result->dense_hz = g.hz;
    return TA_OK;
}

ta_status ta_job_sample(const ta_impulse *impulse, int count, const double *hz, ta_result *result,
                        double complex ***out, ta_error *err) {
    TA_TRY(ta_job_spectra(result, count, out, err));
    for (int i = 0; i < count; i++) {
        const double complex *H = ta_impulse_at(impulse, hz[i]);
        for (int r = 0; r < result->channel_count; r++) (*out)[r][i] = H[r];
    }
    return TA_OK;
}

ta_status ta_job_add_dense(const ta_solution *s, ta_result *result, ta_error *err) {
    double complex **dense;
    TA_TRY(choose_dense(s, result, err));
    TA_TRY(ta_job_sample(s->impulse, result->dense_count, result->dense_hz, result, &dense, err));
    for (int r = 0; r < result->channel_count; r++) result->channels[r].dense = dense[r];
    return TA_OK;
}

/* -d(phase)/d(omega), over so short a step that the phase of the farthest receiver hardly turns. */
static ta_status find_delays(const ta_impulse *impulse, bool is_dense, ta_result *result, ta_error *err) {
    const int count = is_dense ? result->dense_count : result->settings.frequency_count;
    const double *hz = is_dense ? result->dense_hz : result->settings.frequencies_hz;
    double *delays_s = TA_NEW(&result->pool, double, (size_t)count * result->channel_count);
    TA_TRY(ta_pool_check(&result->pool, err));
    for (size_t i = 0; i < (size_t)count; i++) {
        const double step_hz = delay_step * hz[i];
        const double complex *below = ta_impulse_at(impulse, hz[i] - step_hz);
        for (size_t r = 0; r < (size_t)result->channel_count; r++) {
            const double complex H = is_dense ? result->channels[r].dense[i] : result->channels[r].spectrum[i];
            if (H != 0) delays_s[r * count + i] = carg(below[r] / H) / (2 * M_PI * step_hz);
        }
    }
    for (size_t r = 0; r < (size_t)result->channel_count; r++)
        *(is_dense ? &result->channels[r].dense_delays_s : &result->channels[r].delays_s) = delays_s + r * count;
    return TA_OK;
}

ta_status ta_job_add_delays(const ta_impulse *impulse, ta_result *result, ta_error *err) {
    TA_TRY(find_delays(impulse, false, result, err));
    return find_delays(impulse, true, result, err);
}

ta_status ta_job_step(ta_simulation *simulation, ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    TA_TRY(ta_solution_step(s, err));
    ta_log_phase(s->log, "spectra");
    TA_TRY(ta_job_add_channels(simulation, result, err));
    TA_TRY(ta_job_add_dense(s, result, err));
    double complex **rows;
    TA_TRY(ta_job_sample(s->impulse, s->settings.frequency_count, s->settings.frequencies_hz, result, &rows, err));
    for (int r = 0; r < result->channel_count; r++) result->channels[r].spectrum = rows[r];
    for (int i = 0; i < s->settings.frequency_count && result->polar_count; i++)
        ta_job_read_polars(s->readouts, i,
                           ta_impulse_probes(s->impulse, s->settings.frequencies_hz[i], s->readouts->probe_count),
                           result);
    result->step_count = s->impulse->ringing.step_count;
    result->error_estimate = ta_solution_error(s);
    if (s->impulse->ringing.undying_hz > 0)
        ta_warn(s->log,
                "the response never decays near %.0f Hz, where nothing damps it: the spectrum is off near such "
                "resonances, and the samples are cut short",
                s->impulse->ringing.undying_hz);
    else if (result->error_estimate > s->settings.tolerance)
        ta_warn(s->log, "the error estimate of %.1e misses the tolerance of %.1e", result->error_estimate,
                s->settings.tolerance);
    return TA_OK;
}

ta_status ta_job_synthesize(ta_simulation *simulation, ta_pool *pool, ta_synthesis *out, ta_error *err) {
    ta_solution *s = &simulation->solution;
    TA_TRY(ta_solution_step(s, err));
    const ta_settings *settings = &s->settings;
    const bool is_fixed = settings->duration_s > 0 || s->impulse->ringing.undying_hz > 0;
    const ta_spectra spectra = ta_impulse_spectra(s->impulse);
    const ta_synthesis_goal goal = {ta_band_of(settings->low_hz, settings->high_hz, settings->sample_rate_hz),
                                    is_fixed ? (size_t)fmax(1, round(s->impulse->duration_s * settings->sample_rate_hz))
                                             : 0,
                                    fmin(fmax(settings->tolerance, 2e-4), 2e-3), s->impulse->span_s};
    ta_log_phase(s->log, "spectra");
    return ta_synthesize(pool, &spectra, &goal, out, err);
}
