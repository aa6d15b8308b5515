#include "jobs/solution/noise_job.h"

#include <string.h>

/* With fewer frequencies, a sum over the band would be a guess. */
enum { FEWEST_SUMMED = 24 };

/* Solves on a larger mesh are too dear for the dense grid. */
enum { MOST_DENSE_NODES = 3000 };

/* Data sheets refer noise to the sensitivity here. */
static const double reference_hz = 1000;

/* The square of the weighting of IEC 61672, which is 1 at 1 kHz. */
static double a_weighting(double hz) {
    const double f2 = hz * hz, high = 12194.0 * 12194.0;
    return pow(10, 0.2) * pow(high * f2 * f2 / ((f2 + 20.6 * 20.6) * (f2 + high)), 2) /
           ((f2 + 107.7 * 107.7) * (f2 + 737.9 * 737.9));
}

typedef struct listener {
    const ta_solution *solution;
    const ta_model *model;
    ta_pool pool;
    ta_noise_solver solver;
} listener;

static ta_status listen(listener *l, int receiver, int count, const double *hz, const double complex *H,
                        double (*causes)[TA_NOISE_CAUSES], double *densities, ta_error *err) {
    const ta_solution *s = l->solution;
    for (int i = 0; i < count; i++) {
        const ta_model *model = l->model ? l->model : ta_slice_at(&s->slices, hz[i])->model;
        if (model != l->solver.model) {
            ta_pool_clear(&l->pool);
            TA_TRY(ta_noise_solver_create(&l->pool, model, s->readouts, &l->solver, err));
        }
        double total;
        TA_TRY(ta_noise_at(&l->solver, receiver, hz[i], H[i], causes[i], &total, err));
        if (densities) densities[i] = sqrt(total);
        TA_TRY(ta_progress(s->log, (double)i / count, err));
    }
    return TA_OK;
}

static void add_up(ta_noise *noise, const ta_channel *channel, const double complex *H) {
    double plain = 0, weighted = 0;
    int above = 0;
    for (int i = 0; i < noise->count; i++) {
        const double width_hz = (noise->hz[i + (i + 1 < noise->count)] - noise->hz[i - (i > 0)]) / 2;
        for (int k = 0; k < TA_NOISE_CAUSES; k++) {
            const double power = width_hz * noise->causes[i][k];
            plain += power, weighted += a_weighting(noise->hz[i]) * power,
                noise->shares[k] += a_weighting(noise->hz[i]) * power;
        }
        above += i + 1 < noise->count && noise->hz[i] < reference_hz;
    }
    const double known = noise->count < FEWEST_SUMMED ? NAN : 1;
    for (int k = 0; k < TA_NOISE_CAUSES; k++) noise->shares[k] *= weighted > 0 ? known / weighted : known;
    noise->rms = known * sqrt(plain), noise->weighted_rms = known * sqrt(weighted);
    const int below = above - (above > 0);
    noise->reference_hz = fmin(fmax(reference_hz, noise->hz[below]), noise->hz[above]);
    const double t =
        above > below ? (noise->reference_hz - noise->hz[below]) / (noise->hz[above] - noise->hz[below]) : 0;
    const double gain = (1 - t) * cabs(H[below]) + t * cabs(H[above]),
                 unit = strcmp(channel->source_unit, "Pa") == 0 ? 20e-6 : 1;
    const bool is_impedance = channel->kind == TA_RECEIVE_IMPEDANCE || channel->kind == TA_RECEIVE_ELECTRICAL;
    noise->referred_dba = is_impedance ? NAN : 20 * log10(noise->weighted_rms / gain / unit);
}

static void warn_if_rough(const listener *l, const ta_channel *channel, const ta_noise *noise) {
    for (int i = 1; i < noise->count && noise->count >= FEWEST_SUMMED; i++) {
        if (!(fabs(log(noise->densities[i] / noise->densities[i - 1])) > 0.5)) continue;
        ta_warn(l->solution->log,
                "the noise of \"%.100s\" changes too fast near %.0f Hz for its sum over the band to be right; give "
                "more frequencies",
                channel->name, noise->hz[i]);
        return;
    }
}

static ta_status add_noise(listener *l, ta_result *result, int receiver, ta_error *err) {
    ta_channel *channel = &result->channels[receiver];
    const ta_settings *settings = &result->settings;
    const bool is_dense = channel->dense && !l->model &&
                          (ta_solution_is_reduced(l->solution) || result->unknown_count < MOST_DENSE_NODES);
    ta_noise *noise = TA_NEW(&result->pool, ta_noise, 1);
    TA_TRY(ta_pool_check(&result->pool, err));
    *noise = (ta_noise){.unit = ta_noise_unit(l->solution->readouts, receiver),
                        .densities = TA_NEW(&result->pool, double, settings->frequency_count),
                        .count = is_dense ? result->dense_count : settings->frequency_count,
                        .hz = is_dense ? result->dense_hz : settings->frequencies_hz};
    noise->causes =
        ta_pool_alloc(&result->pool, (size_t)noise->count + settings->frequency_count, sizeof *noise->causes);
    TA_TRY(ta_pool_check(&result->pool, err));
    TA_TRY(listen(l, receiver, settings->frequency_count, settings->frequencies_hz, channel->spectrum, noise->causes,
                  noise->densities, err));
    if (is_dense) TA_TRY(listen(l, receiver, noise->count, noise->hz, channel->dense, noise->causes, NULL, err));
    if (!is_dense) warn_if_rough(l, channel, noise);
    add_up(noise, channel, is_dense ? channel->dense : channel->spectrum);
    channel->noise = noise;
    return TA_OK;
}

ta_status ta_job_add_noise(const ta_solution *s, const ta_model *model, ta_result *result, ta_error *err) {
    if (!ta_readouts_have_noise(s->readouts)) return TA_OK;
    ta_log_phase(s->log, "noise");
    listener l = {.solution = s, .model = model};
    ta_status status = TA_OK;
    for (int r = 0; r < s->readouts->receiver_count && status == TA_OK; r++)
        if (s->readouts->items[r].has_noise) status = add_noise(&l, result, r, err);
    return ta_pool_finish(&l.pool, status);
}
