#include "numerics/dsp/convolver.h"

#include <string.h>

#include "numerics/dsp/fft.h"

enum { LEAST_SIZE = 4096, GREATEST_SIZE = 1 << 19 };

typedef struct history {
    double *window;          /* The last `size` samples. */
    double complex *spectra; /* Of the last part_count windows, in a ring. */
    size_t newest;
} history;

struct ta_convolver {
    const ta_fft *fft;
    size_t hop, size;
    size_t stride; /* From one spectrum to the next: the bins, rounded up to keep the alignment. */
    size_t part_count;
    int channel_count, stream_count;
    double complex *parts; /* The spectra of each channel's parts, over `size`. */
    history *streams;
    double complex *sum;
    double *output;
};

static size_t power_of_two(size_t at_least) {
    size_t size = 2;
    while (size < at_least) size *= 2;
    return size;
}

size_t ta_convolver_best_hop(size_t tap_count) {
    const size_t size = power_of_two(2 * tap_count > LEAST_SIZE ? 2 * tap_count : LEAST_SIZE);
    return size <= GREATEST_SIZE ? size - tap_count : GREATEST_SIZE / 4;
}

static void transform_parts(ta_convolver *c, const ta_taps *taps, size_t first_tap, size_t part_length) {
    double complex *spectrum = c->parts;
    for (size_t channel = 0; channel < (size_t)c->channel_count; channel++)
        for (size_t p = 0; p < c->part_count; p++, spectrum += c->stride) {
            const size_t first = first_tap + p * part_length;
            memset(c->output, 0, c->size * sizeof *c->output);
            for (size_t k = 0; k < part_length && first + k < taps->count; k++)
                c->output[k] = taps->h[channel * taps->count + first + k] / (double)c->size;
            ta_fft_run_forward(c->fft, c->output, spectrum);
        }
}

ta_status ta_convolver_create(ta_pool *pool, const ta_taps *taps, size_t first_tap, size_t hop, int stream_count,
                              ta_convolver **out, ta_error *err) {
    if (!hop) return TA_FAIL(err, TA_FAILED, "a convolver needs a hop of at least one sample");
    ta_convolver *c = *out = TA_NEW(pool, ta_convolver, 1);
    history *streams = TA_NEW(pool, history, stream_count);
    TA_TRY(ta_pool_check(pool, err));
    const size_t tap_count = taps->count > first_tap ? taps->count - first_tap : 1;
    const size_t part_length = tap_count < hop ? tap_count : hop, size = power_of_two(part_length + hop);
    *c = (ta_convolver){.hop = hop,
                        .size = size,
                        .stride = (size / 2 + 4) / 4 * 4,
                        .part_count = (tap_count + hop - 1) / hop,
                        .channel_count = taps->channel_count,
                        .stream_count = stream_count,
                        .streams = streams};
    c->parts = TA_NEW(pool, double complex, (size_t)c->channel_count * c->part_count * c->stride);
    c->sum = TA_NEW(pool, double complex, c->stride);
    c->output = TA_NEW(pool, double, size);
    for (int s = 0; s < stream_count; s++) {
        streams[s].window = TA_NEW(pool, double, size);
        /* A lone part needs no earlier spectra, so its streams share the room. */
        streams[s].spectra =
            c->part_count == 1 && s ? streams[0].spectra : TA_NEW(pool, double complex, c->part_count * c->stride);
    }
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_fft_plan(pool, size, &c->fft, err));
    transform_parts(c, taps, first_tap, part_length);
    return TA_OK;
}

double *ta_convolver_input(ta_convolver *convolver, int stream) {
    return convolver->streams[stream].window + convolver->size - convolver->hop;
}

/* Y += H X, on pairs (re, im), which compilers vectorize. */
static void multiply_add(size_t bins, const double *restrict H, const double *restrict X, double *restrict Y) {
    for (size_t k = 0; k < 2 * bins; k += 2) {
        Y[k] += H[k] * X[k] - H[k + 1] * X[k + 1];
        Y[k + 1] += H[k] * X[k + 1] + H[k + 1] * X[k];
    }
}

const double *ta_convolver_step(ta_convolver *convolver, int stream) {
    const ta_convolver *c = convolver;
    history *past = &c->streams[stream];
    const double complex *parts = c->parts + (c->channel_count > 1 ? (size_t)stream : 0) * c->part_count * c->stride;
    past->newest = (past->newest ? past->newest : c->part_count) - 1;
    ta_fft_run_forward(c->fft, past->window, past->spectra + past->newest * c->stride);
    memmove(past->window, past->window + c->hop, (c->size - c->hop) * sizeof *past->window);
    memset(c->sum, 0, c->stride * sizeof *c->sum);
    for (size_t p = 0; p < c->part_count; p++) {
        const double complex *X = past->spectra + (past->newest + p) % c->part_count * c->stride;
        multiply_add(c->size / 2 + 1, (const double *)(parts + p * c->stride), (const double *)X, (double *)c->sum);
    }
    ta_fft_run_inverse(c->fft, c->sum, c->output);
    return c->output + c->size - c->hop;
}

void ta_convolver_reset(ta_convolver *convolver) {
    for (history *past = convolver->streams; past < convolver->streams + convolver->stream_count; past++) {
        memset(past->window, 0, convolver->size * sizeof *past->window);
        memset(past->spectra, 0, convolver->part_count * convolver->stride * sizeof *past->spectra);
    }
}
