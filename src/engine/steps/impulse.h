/* A model's spectra, from the time steps after an impulse. */
#ifndef TA_ENGINE_IMPULSE_H
#define TA_ENGINE_IMPULSE_H

#include "base/log.h"
#include "engine/slice.h"
#include "numerics/dsp/synthesis.h"

typedef struct ta_impulse_goal {
    double low_hz, high_hz, tolerance;
    double duration_s; /* How long a response that never dies away is to be right. */
} ta_impulse_goal;

/* The midpoint rule is exact at any step once its shift is undone, and a tail takes fewest steps when 2 / dt is near
 * its frequency. So the lowest slice is stepped on a ladder of ever longer steps. Each rung gives the frequencies from
 * its top down to where it has settled, and the next takes over from there. Any other slice is one envelope. */
ta_status ta_impulse_step(ta_pool *pool, ta_slice *slice, const ta_readouts *readouts, const ta_impulse_goal *goal,
                          ta_log *log, ta_error *err);

/* The whole band. */
typedef struct ta_impulse {
    const ta_readouts *readouts;
    ta_ringing ringing;
    double disagreement; /* The largest between two slices, where they overlap. */
    double duration_s;   /* The goal's. */
    double span_s;       /* As in ta_synthesis_goal. */
    double complex *probes, *receivers;
    bool *ratios, *nulls; /* By receiver, as in ta_spectra. */
} ta_impulse;

/* Joins slices that have been stepped. The impulse points to the readouts, and follows their count. */
ta_status ta_impulse_join(ta_pool *pool, const ta_slices *slices, const ta_readouts *readouts,
                          const ta_impulse_goal *goal, ta_impulse *out, ta_error *err);

/* The responses of the outputs and of the first `count` probes at a frequency, and every receiver's value. Valid until
 * the next call. */
const double complex *ta_impulse_probes(const ta_impulse *impulse, double frequency_hz, int count);
const double complex *ta_impulse_at(const ta_impulse *impulse, double frequency_hz);

ta_spectra ta_impulse_spectra(const ta_impulse *impulse);

#endif
