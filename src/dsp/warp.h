/* The midpoint rule's shift of frequencies, done and undone. */
#ifndef TA_DSP_WARP_H
#define TA_DSP_WARP_H

#include <complex.h>
#include <math.h>

#include "base/pool.h"

/* The rule moves a frequency to this many radians a step, and changes nothing else. */
static inline double ta_warp(double frequency_hz, double dt_s) { return 2 * atan(M_PI * frequency_hz * dt_s); }

/* X(Omega) = sum_n x_n e^{-i Omega n} at any Omega, for several channels, to 1e-9 of the sum of |x_n|. */
typedef struct ta_transform {
    int channel_count;
    size_t count, size;
    double complex *bins;
    double tau, weights[11];
} ta_transform;

/* The samples are interleaved. If fade_from < count, they are faded out from there to their end. */
ta_status ta_transform_create(ta_pool *pool, int channel_count, size_t count, const double *samples, size_t fade_from,
                              ta_transform *out, ta_error *err);
void ta_transform_at(const ta_transform *transform, double Omega, double complex *X);

/* Fills `count` steps with the sequence whose transform, at the shifted frequency, is spectrum(f) up to top_hz and 0
 * above. The sequence must have died away by its end. */
ta_status ta_warp_spectrum(double complex (*spectrum)(const void *context, double frequency_hz), const void *context,
                           double top_hz, double dt_s, size_t count, double *sequence, ta_error *err);

#endif
