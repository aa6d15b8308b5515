#include "numerics/dsp/warp.h"

#include <string.h>

#include "numerics/dsp/band.h"
#include "numerics/dsp/fft.h"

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

size_t ta_transform_bin_count(const ta_transform *t) {
    return (t->size / 2 + 2 * (size_t)REACH + 1) * t->channel_count;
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
    out->bins = TA_NEW(pool, double complex, ta_transform_bin_count(out));
    TA_TRY(ta_pool_check(pool, err));
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, fill_bins(&scratch, samples, fade_from, out, err));
}

void ta_transform_at(const ta_transform *t, double Omega, size_t count, double complex *X) {
    const size_t channels = t->channel_count, middle = t->count / 2;
    const double folded = remainder(Omega, 2 * M_PI), spacing = 2 * M_PI / (double)t->size;
    const size_t nearest = (size_t)(fabs(folded) / spacing + 0.5);
    const double offset = fabs(folded) - (double)nearest * spacing, ratio = exp(offset * spacing / (2 * t->tau));
    double gain = exp(-(offset * offset + 2 * REACH * offset * spacing) / (4 * t->tau));
    memset(X, 0, count * sizeof *X);
    for (int k = -REACH; k <= REACH; k++) {
        const double complex *bins = t->bins + channels * (nearest + REACH + k);
        for (size_t c = 0; c < count; c++) X[c] += gain * t->weights[k < 0 ? -k : k] * bins[c];
        gain *= ratio;
    }
    const double complex turn = cexp(-I * folded * (double)middle);
    for (size_t c = 0; c < count; c++) X[c] = turn * (folded < 0 ? conj(X[c]) : X[c]);
}

/* The real and the imaginary part of an envelope are each a real sequence. */
static ta_status unfold(ta_pool *scratch, double complex (*spectrum)(const void *, double), const void *context,
                        ta_stepping stepping, size_t count, double *sequence, ta_error *err) {
    const size_t size = ta_fft_size(count + count / 8), width = ta_stepping_width(stepping), half = size / 2 + 1;
    double complex *bins = TA_NEW(scratch, double complex, (width * half));
    double *whole = TA_NEW(scratch, double, size);
    TA_TRY(ta_pool_check(scratch, err));
    for (size_t k = 0; 4 * k < size; k++) {
        const double Omega = 2 * M_PI * (double)k / (double)size;
        const double complex above = bins[k] = spectrum(context, ta_unwarp(Omega, stepping));
        if (width == 1) continue;
        const double complex below = conj(spectrum(context, ta_unwarp(-Omega, stepping)));
        bins[k] = (above + below) / 2, bins[half + k] = (above - below) / (2 * I);
    }
    for (size_t part = 0; part < width; part++) {
        TA_TRY(ta_fft_inverse(size, bins + half * part, whole, err));
        for (size_t n = 0; n < count; n++) sequence[width * n + part] = whole[n];
    }
    return TA_OK;
}

ta_status ta_warp_spectrum(double complex (*spectrum)(const void *context, double frequency_hz), const void *context,
                           ta_stepping stepping, size_t count, double *sequence, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, unfold(&scratch, spectrum, context, stepping, count, sequence, err));
}
