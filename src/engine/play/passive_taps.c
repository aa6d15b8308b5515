#include "engine/play/passive_taps.h"

#include <math.h>
#include <string.h>

#include "numerics/linalg/nnls.h"

enum { BUMPS = 12, ROWS = 400 };

/* Of the band's top: where the fade begins, and how far the reactance is fitted. */
static const double fade_from = 0.8, fit_to = 0.75;
/* The weight of the differences between neighbouring bumps, without which false resonances stand above the band. */
static const double smoothing = 1e-3;

ta_status ta_circle_create(ta_pool *pool, size_t size, size_t top, ta_circle *out, ta_error *err) {
    *out = (ta_circle){size, top, NULL, TA_NEW(pool, double, size), TA_NEW(pool, double complex, size / 2 + 1)};
    TA_TRY(ta_pool_check(pool, err));
    return ta_fft_plan(pool, size, &out->fft, err);
}

double ta_circle_fade(const ta_circle *circle, size_t bin) {
    const double into = ((double)bin / (double)circle->top - fade_from) / (1 - fade_from);
    return into <= 0 ? 1 : into >= 1 ? 0 : (1 + cos(M_PI * into)) / 2;
}

void ta_causal_taps(const ta_circle *circle, double *taps) {
    const size_t length = circle->size / 2;
    ta_fft_run_inverse(circle->fft, circle->bins, circle->samples);
    for (size_t n = 0; n < length; n++) taps[n] = (n ? 2 : 1) * circle->samples[n] / (double)circle->size;
    taps[length - 1] += circle->samples[length] / (double)circle->size; /* So that 0 Hz is exact. */
}

void ta_circle_transform(const ta_circle *circle, const double *taps) {
    const size_t length = circle->size / 2;
    memcpy(circle->samples, taps, length * sizeof *taps);
    memset(circle->samples + length, 0, length * sizeof *taps);
    ta_fft_run_forward(circle->fft, circle->samples, circle->bins);
}

typedef struct fit {
    const ta_circle *circle;
    const double complex *Z;
    const double *beyond;
    int count;
    double knots[BUMPS + 1];
} fit;

/* Puts into the bins the resistance with this share of the known one, and these weights of the others. */
static void draw(const fit *f, double known, const double *weights) {
    const ta_circle *circle = f->circle;
    for (size_t k = 0, b = 0; k <= circle->size / 2; k++) {
        const double kept = ta_circle_fade(circle, k);
        double resistance = kept > 0 ? known * kept * fmax(0, creal(f->Z[k])) : 0;
        while (b + 1 < BUMPS && (double)k > f->knots[b + 1]) b++;
        const double along = ((double)k - f->knots[b]) / (f->knots[b + 1] - f->knots[b]);
        if (f->beyond)
            resistance += weights[0] * (1 - kept) * f->beyond[k];
        else if (along > 0)
            resistance += along * weights[b] + (b ? (1 - along) * weights[b - 1] : 0);
        circle->bins[k] = resistance;
    }
}

static size_t bin_of(const ta_circle *circle, int row) {
    return (size_t)ceil(fit_to * (double)circle->top * (row + 1) / ROWS);
}

static ta_status solve(ta_pool *scratch, const fit *f, double *taps, ta_error *err) {
    const ta_circle *circle = f->circle;
    const size_t n = f->count, first = bin_of(circle, ROWS - 1);
    double *A = TA_NEW(scratch, double, (ROWS + n) * n), *b = TA_NEW(scratch, double, ROWS + n), weights[BUMPS] = {0};
    TA_TRY(ta_pool_check(scratch, err));
    double level = 1e-300;
    for (size_t k = first; k < circle->top; k++) level += cabs(f->Z[k]) / (double)(circle->top - first);
    for (size_t j = 0; j <= n; j++) {
        for (size_t i = 0; i < n; i++) weights[i] = i == j ? level : 0;
        if (f->beyond && j < n) weights[0] = 1;
        draw(f, j == n, weights);
        ta_causal_taps(circle, taps);
        ta_circle_transform(circle, taps);
        for (int row = 0; row < ROWS; row++) {
            const size_t k = bin_of(circle, row);
            const double scale = 1 / (fmax(cabs(f->Z[k]), level) * sqrt(ROWS));
            if (j < n) A[row * n + j] = scale * cimag(circle->bins[k]);
            if (j == n) b[row] = scale * cimag(f->Z[k] - circle->bins[k]);
        }
    }
    for (size_t j = 0; j + 1 < n; j++) A[(ROWS + j) * n + j] = -smoothing, A[(ROWS + j) * n + j + 1] = smoothing;
    TA_TRY(ta_nnls(ROWS + f->count, f->count, A, b, weights, err));
    for (size_t j = 0; j < n; j++) weights[j] = f->beyond ? fmin(weights[j], 1) : level * weights[j];
    draw(f, 1, weights);
    ta_causal_taps(circle, taps);
    return TA_OK;
}

ta_status ta_passive_taps(const ta_circle *circle, const double complex *Z, const double *beyond, double *taps,
                          ta_error *err) {
    const double top = (double)circle->top;
    fit f = {circle, Z, beyond, beyond ? 1 : BUMPS, {fade_from * top}};
    for (int b = 0; b < BUMPS; b++) f.knots[b + 1] = top * pow((double)circle->size / (2 * top), b / (BUMPS - 1.0));
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, solve(&scratch, &f, taps, err));
}

static ta_status lift(ta_pool *scratch, size_t length, double *taps, ta_error *err) {
    const size_t size = 8 * length;
    double *padded = TA_NEW(scratch, double, size), least = 0;
    double complex *bins = TA_NEW(scratch, double complex, size / 2 + 1);
    TA_TRY(ta_pool_check(scratch, err));
    memcpy(padded, taps, length * sizeof *taps);
    TA_TRY(ta_fft_forward(size, padded, bins, err));
    for (size_t k = 0; k <= size / 2; k++) least = fmin(least, creal(bins[k]));
    taps[0] -= 1.2 * least; /* The finer grid may miss the bottom of a ripple by a little. */
    return TA_OK;
}

ta_status ta_taps_keep_passive(size_t length, double *taps, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, lift(&scratch, length, taps, err));
}
