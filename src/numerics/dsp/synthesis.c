#include "numerics/dsp/synthesis.h"

#include <math.h>

#include "base/memory.h"
#include "numerics/dsp/fft.h"

static const double tail_level = 1e-4;
static const double faded_share = 0.125;      /* Of the samples, at their end. */
static const size_t largest_size = 1U << 24U; /* For an automatic duration. */

static ta_status invert(ta_pool *pool, ta_pool *scratch, const ta_spectra *spectra, const ta_band *band,
                        double highpass_hz, double delay_s, size_t size, double **samples, ta_error *err) {
    const double spacing_hz = band->sample_rate_hz / (double)size;
    const size_t used = (size_t)fmin(ceil(band->stop_hz / spacing_hz), (double)size / 2);
    double complex *values = TA_NEW(scratch, double complex, used * spectra->count);
    double complex *bins = TA_NEW(scratch, double complex, size / 2 + 1);
    const ta_fft *fft;
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_fft_plan(scratch, size, &fft, err));
    for (size_t k = 0; k < used; k++) {
        const double hz = spacing_hz * (k ? (double)k : 1e-9);
        const double complex *H = spectra->at(spectra->context, hz);
        const double complex gain = ta_band_rolloff(band, hz) * ta_highpass(hz, highpass_hz) *
                                    cexp(-2 * M_PI * I * hz * delay_s) / (double)size;
        for (int c = 0; c < spectra->count; c++) values[used * c + k] = gain * H[c];
    }
    for (int c = 0; c < spectra->count; c++) {
        if (spectra->skipped[c]) continue;
        samples[c] = TA_NEW(pool, double, size);
        TA_TRY(ta_pool_check(pool, err));
        for (size_t k = 0; k <= size / 2; k++) bins[k] = k < used ? values[used * c + k] : 0;
        ta_fft_run_inverse(fft, bins, samples[c]);
    }
    return TA_OK;
}

ta_status ta_spectra_invert(ta_pool *pool, const ta_spectra *spectra, const ta_band *band, double highpass_hz,
                            double delay_s, size_t size, double **samples, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, invert(pool, &scratch, spectra, band, highpass_hz, delay_s, size, samples, err));
}

/* The responses on a circle of time, with what it takes to judge where to cut them. */
typedef struct circle {
    ta_pool pool;
    const ta_spectra *spectra;
    const ta_synthesis_goal *goal;
    size_t size, first, last; /* The bins of the band. */
    double **samples, *rest;
    double complex **bins, *rest_bins;
    const ta_fft *fft;
} circle;

static ta_status draw_circle(circle *o, size_t size, double highpass_hz, ta_error *err) {
    const ta_band *band = &o->goal->band;
    ta_pool_clear(&o->pool);
    const double bytes = 24.0 * (double)size * (o->spectra->count + 2);
    if (bytes > 1e8 && bytes > ta_memory_available_bytes())
        return TA_FAIL(err, TA_NO_MEMORY,
                       "the samples need %.2g GB of memory, more than is free; use fewer receivers, a lower sample "
                       "rate or a shorter duration",
                       bytes / 1e9);
    o->size = size;
    o->first = (size_t)(band->low_hz / band->sample_rate_hz * (double)size);
    o->last = (size_t)ceil(band->high_hz / band->sample_rate_hz * (double)size);
    o->samples = TA_NEW(&o->pool, double *, o->spectra->count);
    o->bins = TA_NEW(&o->pool, double complex *, o->spectra->count);
    o->rest = TA_NEW(&o->pool, double, size);
    o->rest_bins = TA_NEW(&o->pool, double complex, size / 2 + 1);
    TA_TRY(ta_pool_check(&o->pool, err));
    TA_TRY(ta_fft_plan(&o->pool, size, &o->fft, err));
    TA_TRY(ta_spectra_invert(&o->pool, o->spectra, band, highpass_hz, band->delay_samples / band->sample_rate_hz, size,
                             o->samples, err));
    for (int c = 0; c < o->spectra->count; c++) {
        if (!o->samples[c]) continue;
        o->bins[c] = TA_NEW(&o->pool, double complex, size / 2 + 1);
        TA_TRY(ta_pool_check(&o->pool, err));
        ta_fft_run_forward(o->fft, o->samples[c], o->bins[c]);
    }
    return TA_OK;
}

static bool has_tail(const ta_spectra *spectra, int c) {
    return !spectra->skipped[c] && !(spectra->nulls && spectra->nulls[c]);
}

static double kept_share(size_t n, size_t count) {
    const double into_fade = ((double)(n + 1) / (double)count - 1) / faded_share + 1;
    return into_fade <= 0 ? 1 : into_fade >= 1 ? 0 : (1 + cos(M_PI * into_fade)) / 2;
}

static double square(double complex z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }

static double largest_square(const circle *o, int c) {
    double peak = 0;
    for (size_t k = o->first; k <= o->last; k++) peak = fmax(peak, square(o->bins[c][k]));
    return peak;
}

/* Against the larger of each value and 1 % of the peak. */
static double cut_error(const circle *o, size_t count) {
    double largest = 0;
    for (int c = 0; c < o->spectra->count; c++) {
        if (!has_tail(o->spectra, c)) continue;
        for (size_t n = 0; n < o->size; n++) o->rest[n] = (1 - kept_share(n, count)) * o->samples[c][n];
        ta_fft_run_forward(o->fft, o->rest, o->rest_bins);
        const double floor = 1e-4 * largest_square(o, c) + 1e-200;
        for (size_t k = o->first; k <= o->last; k++)
            largest = fmax(largest, square(o->rest_bins[k]) / fmax(square(o->bins[c][k]), floor));
    }
    return sqrt(largest);
}

/* The samples that the tails need; more than half the circle if it is too small to tell. */
static size_t needed_count(const circle *o) {
    size_t count = 2 * (size_t)o->goal->band.delay_samples;
    for (int c = 0; c < o->spectra->count; c++) {
        if (!has_tail(o->spectra, c)) continue;
        double peak = 0;
        for (size_t n = 0; n < o->size; n++) peak = fmax(peak, fabs(o->samples[c][n]));
        for (size_t n = count; n < o->size / 4 * 3; n++)
            if (fabs(o->samples[c][n]) > tail_level * peak) count = n;
    }
    count = (size_t)((double)count / (1 - 1.5 * faded_share));
    while (count <= o->size / 2 && cut_error(o, count) > o->goal->tolerance) count += count / 4;
    return count;
}

static double gain_at(const circle *o, int c, double frequency_hz, double highpass_hz) {
    return cabs(o->spectra->at(o->spectra->context, frequency_hz)[c] * ta_highpass(frequency_hz, highpass_hz));
}

/* Narrows in on each peak among the bins that might be the highest. */
static double largest_gain(const circle *o, int c, double highpass_hz) {
    const ta_band *band = &o->goal->band;
    const double spacing_hz = band->sample_rate_hz / (double)o->size, peak = largest_square(o, c);
    double gain = fmax(gain_at(o, c, band->low_hz, highpass_hz), gain_at(o, c, band->high_hz, highpass_hz));
    for (size_t k = o->first + 1; k < o->last; k++) {
        const double here = square(o->bins[c][k]), beside = fmax(square(o->bins[c][k - 1]), square(o->bins[c][k + 1]));
        gain = fmax(gain, sqrt(here));
        if (here < 0.9 * peak || here <= (1 + 1e-6) * beside) continue;
        double low_hz = fmax(band->low_hz, spacing_hz * (double)(k - 1)),
               high_hz = fmin(band->high_hz, spacing_hz * (double)(k + 1));
        for (int round = 0; round < 12; round++) {
            const double third_hz = (high_hz - low_hz) / 3, left = gain_at(o, c, low_hz + third_hz, highpass_hz);
            const double right = gain_at(o, c, high_hz - third_hz, highpass_hz);
            gain = fmax(gain, fmax(left, right));
            *(left < right ? &low_hz : &high_hz) += left < right ? third_hz : -third_hz;
        }
    }
    return gain;
}

/* A response that still rises far below a quarter of the band's edge has a pole there, which decays more slowly than
 * the high-pass does; it matters unless it is 80 dB below the rest. */
static double choose_highpass(const ta_spectra *spectra, const ta_band *band) {
    const double corner_hz = band->low_hz / 4;
    for (int c = 0; c < spectra->count; c++) {
        const double at_corner = cabs(spectra->at(spectra->context, corner_hz)[c]);
        if (!has_tail(spectra, c) || cabs(spectra->at(spectra->context, corner_hz / 20)[c]) <= 1.5 * at_corner)
            continue;
        double typical = 0;
        for (int i = 0; i <= 16; i++)
            typical = fmax(typical, cabs(spectra->at(spectra->context,
                                                     band->low_hz * pow(band->high_hz / band->low_hz, i / 16.0))[c]));
        if (at_corner > tail_level * typical) return corner_hz;
    }
    return 0;
}

/* A faint pole may lie under a level part, and show only far down. The steps' errors give a displacement one too, so it
 * counts only once a tail has outlasted many periods of the band's edge. */
static bool has_faint_pole(const circle *o) {
    const ta_band *band = &o->goal->band;
    if ((double)o->size < 16 * band->sample_rate_hz / band->low_hz) return false;
    for (int c = 0; c < o->spectra->count; c++)
        if (has_tail(o->spectra, c) && gain_at(o, c, 1e-7 * band->low_hz, 0) >
                                           2 * fmax(gain_at(o, c, band->low_hz / 4, 0), sqrt(largest_square(o, c))))
            return true;
    return false;
}

static ta_status synthesize(ta_pool *pool, circle *o, ta_synthesis *out, ta_error *err) {
    const ta_synthesis_goal *goal = o->goal;
    const ta_band *band = &goal->band;
    const double least_s = fmax(4 / band->low_hz, 2 * goal->span_s);
    size_t size = 4096, needed = 0;
    while ((double)size < least_s * band->sample_rate_hz + 8.0 * band->delay_samples && size < largest_size) size *= 2;
    while (size < goal->sample_count + goal->sample_count / 4) size *= 2;
    for (;; size *= 2) {
        TA_TRY(draw_circle(o, size, out->highpass_hz, err));
        needed = needed_count(o);
        if (needed <= size / 2 || size >= largest_size) break;
        if (out->highpass_hz == 0 && has_faint_pole(o)) out->highpass_hz = band->low_hz / 4, size /= 2;
    }
    out->sample_count = goal->sample_count ? goal->sample_count : needed <= size / 2 ? needed : size / 2;
    out->cut_error = cut_error(o, out->sample_count);
    for (int c = 0; c < o->spectra->count; c++) {
        if (!o->samples[c]) continue;
        out->gains[c] = largest_gain(o, c, out->highpass_hz);
        out->samples[c] = TA_NEW(pool, double, out->sample_count);
        TA_TRY(ta_pool_check(pool, err));
        for (size_t n = 0; n < out->sample_count; n++)
            out->samples[c][n] = kept_share(n, out->sample_count) * o->samples[c][n];
    }
    return TA_OK;
}

ta_status ta_synthesize(ta_pool *pool, const ta_spectra *spectra, const ta_synthesis_goal *goal, ta_synthesis *out,
                        ta_error *err) {
    *out = (ta_synthesis){.samples = TA_NEW(pool, double *, spectra->count),
                          .gains = TA_NEW(pool, double, spectra->count),
                          .highpass_hz = choose_highpass(spectra, &goal->band)};
    TA_TRY(ta_pool_check(pool, err));
    circle o = {.spectra = spectra, .goal = goal};
    return ta_pool_finish(&o.pool, synthesize(pool, &o, out, err));
}
