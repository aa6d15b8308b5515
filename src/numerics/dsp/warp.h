/* The midpoint rule's shift of frequencies, done and undone. */
#ifndef TA_DSP_WARP_H
#define TA_DSP_WARP_H

#include <complex.h>
#include <math.h>

#include "base/pool.h"

/* A step of dt_s, which follows the envelope of a carrier at centre_hz; or, if that is 0, the real signal itself. */
typedef struct ta_stepping {
    double centre_hz, dt_s;
} ta_stepping;

/* The step that takes fewest to follow a tail between two frequencies. From 0, it is a real one. */
static inline ta_stepping ta_stepping_between(double from_hz, double to_hz) {
    const double centre_hz = from_hz > 0 ? (from_hz + to_hz) / 2 : 0;
    return (ta_stepping){centre_hz, 1 / (M_PI * (to_hz - centre_hz))};
}

/* The doubles in a sample: an envelope is complex. */
static inline int ta_stepping_width(ta_stepping stepping) { return stepping.centre_hz > 0 ? 2 : 1; }

/* The rule moves a frequency to this many radians a step, and changes nothing else. */
static inline double ta_warp(double frequency_hz, ta_stepping stepping) {
    return 2 * atan(M_PI * (frequency_hz - stepping.centre_hz) * stepping.dt_s);
}

static inline double ta_unwarp(double Omega, ta_stepping stepping) {
    return stepping.centre_hz + tan(Omega / 2) / (M_PI * stepping.dt_s);
}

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
size_t ta_transform_bin_count(const ta_transform *transform);

/* Gives the first `count` channels. */
void ta_transform_at(const ta_transform *transform, double Omega, size_t count, double complex *X);

/* Fills `count` steps with the sequence whose transform, at the shifted frequency, is spectrum(f) where |Omega| is
 * below pi / 2, and 0 beyond. The sequence must have died away by its end. */
ta_status ta_warp_spectrum(double complex (*spectrum)(const void *context, double frequency_hz), const void *context,
                           ta_stepping stepping, size_t count, double *sequence, ta_error *err);

#endif
