/* A sampled impulse response, and the same response at another rate. */
#ifndef TA_DSP_TAPS_H
#define TA_DSP_TAPS_H

#include "base/pool.h"

enum { TA_MAX_TAPS = 1 << 25 }; /* In all channels together. */

typedef struct ta_taps {
    double sample_rate_hz;
    int channel_count;
    size_t count;    /* In each channel. */
    size_t delay;    /* The tap at time zero; less than count. */
    const double *h; /* Channel after channel. */
} ta_taps;

/* Keeps the frequency response up to 0.465 of the lower rate, and keeps time zero on a tap. Both rates must be whole
 * numbers. If they are equal, *out shares the taps. */
ta_status ta_taps_resample(ta_pool *pool, const ta_taps *taps, double sample_rate_hz, ta_taps *out, ta_error *err);

#endif
