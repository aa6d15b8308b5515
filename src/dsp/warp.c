#include "dsp/warp.h"

#include <string.h>

#include "dsp/band.h"
#include "dsp/fft.h"

/* Gaussian gridding: the samples are divided by a Gaussian, and their padded FFT is convolved with its transform. */
enum { REACH = sizeof((ta_transform *)0)->weights / sizeof(double) - 1 };

static ta_status fill_bins(ta_pool *scratch, const double *samples, size_t fade_from, ta_transform *t, ta_error *err) {
    const size_t channels = t->channel_count, middle = t->count / 2;
    double *gains = TA_NEW(scratch, double, t->count), *padded = TA_NEW(scratch, double, t->size);
    double complex *bins = TA_NEW(scratch, double complex, t->size / 2 + 1);
    const ta_fft *fft;
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_fft_plan(scratch, t->size, &fft, err));
    for (size_t n = 0; n < t->count; n++) {
        const double offset = (double)n - (double)middle;
        gains[n] = exp(t->tau * offset * offset) * sqrt(M_PI / t->tau) / (double)t->size;
        /* The fall is steepened, so that its ends leave no step that a response 100 dB lower would feel. */
        const double margin = 0.17 * ((double)t->count - (double)fade_from);
        if (fade_from < t->count) gains[n] *= ta_fall((double)n, (double)fade_from + margin, (double)t->count - margin);
    }
    for (size_t c = 0; c < channels; c++) {
        for (size_t n = 0; n < t->count; n++)
            padded[(n + t->size - middle) % t->size] = gains[n] * samples[channels * n + c];
        ta_fft_run_forward(fft, padded, bins);
        for (size_t k = 0; k <= t->size / 2 + 2 * (size_t)REACH; k++) {
            const size_t bin = (k + t->size - REACH) % t->size;
            t->bins[channels * k + c] = bin <= t->size / 2 ? bins[bin] : conj(bins[t->size - bin]);
        }
    }
    return TA_OK;
}

ta_status ta_transform_create(ta_pool *pool, int channel_count, size_t count, const double *samples, size_t fade_from,
                              ta_transform *out, ta_error *err) {
    size_t size = 64;
    while (size < 2 * count) size *= 2;
    if (size > 1U << 16U) size = ta_fft_size(2 * count);
    const double spacing = 2 * M_PI / (double)size;
    *out = (ta_transform){.channel_count = channel_count, .count = count, .size = size};
    out->tau = spacing * spacing * REACH / (3 * M_PI);
    for (int k = 0; k <= REACH; k++) out->weights[k] = exp(-k * k * spacing * spacing / (4 * out->tau));
    out->bins = TA_NEW(pool, double complex, (size / 2 + 2 * (size_t)REACH + 1) * channel_count);
    TA_TRY(ta_pool_check(pool, err));
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, fill_bins(&scratch, samples, fade_from, out, err));
}

void ta_transform_at(const ta_transform *t, double Omega, double complex *X) {
    const size_t channels = t->channel_count, middle = t->count / 2;
    const double folded = remainder(Omega, 2 * M_PI), spacing = 2 * M_PI / (double)t->size;
    const size_t nearest = (size_t)(fabs(folded) / spacing + 0.5);
    const double offset = fabs(folded) - (double)nearest * spacing, ratio = exp(offset * spacing / (2 * t->tau));
    double gain = exp(-(offset * offset + 2 * REACH * offset * spacing) / (4 * t->tau));
    memset(X, 0, channels * sizeof *X);
    for (int k = -REACH; k <= REACH; k++) {
        const double complex *bins = t->bins + channels * (nearest + REACH + k);
        for (size_t c = 0; c < channels; c++) X[c] += gain * t->weights[k < 0 ? -k : k] * bins[c];
        gain *= ratio;
    }
    const double complex turn = cexp(-I * folded * (double)middle);
    for (size_t c = 0; c < channels; c++) X[c] = turn * (folded < 0 ? conj(X[c]) : X[c]);
}

ta_status ta_warp_spectrum(double complex (*spectrum)(const void *context, double frequency_hz), const void *context,
                           double top_hz, double dt_s, size_t count, double *sequence, ta_error *err) {
    ta_pool scratch = {0};
    const size_t size = ta_fft_size(count + count / 8);
    double complex *bins = TA_NEW(&scratch, double complex, size / 2 + 1);
    double *whole = TA_NEW(&scratch, double, size);
    if (ta_pool_check(&scratch, err) != TA_OK) return ta_pool_finish(&scratch, TA_NO_MEMORY);
    for (size_t k = 0; 2 * M_PI * (double)k < ta_warp(top_hz, dt_s) * (double)size; k++)
        bins[k] = spectrum(context, tan(M_PI * (double)k / (double)size) / (M_PI * dt_s));
    const ta_status status = ta_fft_inverse(size, bins, whole, err);
    memcpy(sequence, whole, count * sizeof *whole);
    return ta_pool_finish(&scratch, status);
}
