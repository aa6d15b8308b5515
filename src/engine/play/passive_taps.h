/* A causal, passive filter from a spectrum that is known only in a band. docs/playing.md derives it. */
#ifndef TA_PLAY_PASSIVE_TAPS_H
#define TA_PLAY_PASSIVE_TAPS_H

#include "base/pool.h"
#include "numerics/dsp/fft.h"

/* A circle of `size` samples, whose bins below `top` lie in the band. Taps fill its first half. */
typedef struct ta_circle {
    size_t size, top;
    const ta_fft *fft;
    double *samples;
    double complex *bins;
} ta_circle;

ta_status ta_circle_create(ta_pool *pool, size_t size, size_t top, ta_circle *out, ta_error *err);

/* The share of the true Hermitian part that is kept at a bin: all up to 0.8 of the band's top, and none above it. */
double ta_circle_fade(const ta_circle *circle, size_t bin);

/* The taps of an entry whose Hermitian part is in the circle's bins, which are overwritten. */
void ta_causal_taps(const ta_circle *circle, double *taps);

/* Leaves the taps' spectrum in the circle's bins. */
void ta_circle_transform(const ta_circle *circle, const double *taps);

/* The taps of one port, from Z at the band's bins. Above the band they have the resistance that gives them the right
 * reactance inside it. That is a sum of broad bumps; or, if `beyond` is not NULL, at most that one, given at all bins.
 */
ta_status ta_passive_taps(const ta_circle *circle, const double complex *Z, const double *beyond, double *taps,
                          ta_error *err);

/* Adds to tap 0 whatever the resistance lacks between the circle's bins. */
ta_status ta_taps_keep_passive(size_t length, double *taps, ta_error *err);

#endif
