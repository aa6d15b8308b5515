#include "numerics/dsp/taps.h"

#include <math.h>
#include <soxr.h>
#include <string.h>

/* The resampling filter rings for less than this many samples of the lower rate, on each side. */
enum { RINGING = 256 };

static size_t common_divisor(size_t a, size_t b) {
    while (b) {
        const size_t rest = a % b;
        a = b, b = rest;
    }
    return a;
}

static ta_status run_soxr(double from_hz, double to_hz, const double *x, size_t x_count, double *y, size_t y_count,
                          ta_error *err) {
    soxr_io_spec_t io = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
    io.scale = from_hz / to_hz; /* soxr keeps a waveform's height, but a gain is the sum over the taps. */
    soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, SOXR_ROLLOFF_NONE | SOXR_HI_PREC_CLOCK);
    quality.passband_end = 0.93;
    const soxr_error_t problem =
        soxr_oneshot(from_hz, to_hz, 1, x, x_count, NULL, y, y_count, NULL, &io, &quality, NULL);
    if (problem) return TA_FAIL(err, TA_FAILED, "cannot resample from %g to %g Hz: %s", from_hz, to_hz, problem);
    return TA_OK;
}

/* Widens the range from *first to *end until every tap outside it is too small to matter. */
static void widen(const ta_taps *taps, size_t *first, size_t *end) {
    const size_t total = taps->count * (size_t)taps->channel_count;
    double peak = 0;
    for (size_t i = 0; i < total; i++) peak = fmax(peak, fabs(taps->h[i]));
    for (size_t i = 0; i < total; i++) {
        const size_t n = i % taps->count;
        if (!(fabs(taps->h[i]) > 1e-7 * peak)) continue;
        if (n < *first) *first = n;
        if (n >= *end) *end = n + 1;
    }
}

static ta_status resample(ta_pool *pool, ta_pool *scratch, const ta_taps *taps, double to_hz, ta_taps *out,
                          ta_error *err) {
    /* The two grids meet every `period` taps. Zeros in front put time zero on such a tap, and take the ringing. */
    const double from_hz = taps->sample_rate_hz, ratio = to_hz / from_hz;
    const size_t period = (size_t)from_hz / common_divisor((size_t)from_hz, (size_t)to_hz);
    const size_t margin = (size_t)ceil(RINGING / fmin(ratio, 1)), channels = (size_t)taps->channel_count;
    const size_t zero = (taps->delay + margin + period - 1) / period * period, lead = zero - taps->delay;
    const size_t padded = lead + taps->count + margin, count = (size_t)ceil((double)padded * ratio);
    if (padded > 2 * (size_t)TA_MAX_TAPS || count > 2 * (size_t)TA_MAX_TAPS / channels)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "the response is too long to resample from %g to %g Hz; shorten it, or bring "
                       "the rates closer",
                       from_hz, to_hz);
    double *x = TA_NEW(scratch, double, padded), *y = TA_NEW(pool, double, (count * channels));
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    for (size_t c = 0; c < channels; c++) {
        memcpy(x + lead, taps->h + c * taps->count, taps->count * sizeof *x);
        TA_TRY(run_soxr(from_hz, to_hz, x, padded, y + c * count, count, err));
    }
    const size_t delay = (size_t)llround((double)zero * ratio);
    size_t first = delay, end = (size_t)ceil((double)(lead + taps->count) * ratio);
    if (end <= delay) end = delay + 1;
    widen(&(ta_taps){to_hz, taps->channel_count, count, delay, y}, &first, &end);
    for (size_t c = 0; c < channels; c++)
        memmove(y + c * (end - first), y + c * count + first, (end - first) * sizeof *y);
    *out = (ta_taps){to_hz, taps->channel_count, end - first, delay - first, y};
    return TA_OK;
}

ta_status ta_taps_resample(ta_pool *pool, const ta_taps *taps, double sample_rate_hz, ta_taps *out, ta_error *err) {
    *out = *taps;
    if (sample_rate_hz == taps->sample_rate_hz) return TA_OK;
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, resample(pool, &scratch, taps, sample_rate_hz, out, err));
}
