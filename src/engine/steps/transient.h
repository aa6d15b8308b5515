/* A model's response to a signal, by time steps. */
#ifndef TA_ENGINE_TRANSIENT_H
#define TA_ENGINE_TRANSIENT_H

#include "engine/steps/impulse.h"

typedef struct ta_transient_goal {
    ta_band band; /* Of the output. */
    size_t sample_count;
    double tolerance;
    double input_rate_hz;
    size_t input_count;
    const double *inputs;
    bool held; /* The last input goes on for ever. */
} ta_transient_goal;

/* The number of steps that the goal takes, if the signal is stepped through every slice. */
double ta_transient_steps(const ta_slices *slices, const ta_transient_goal *goal);

/* Fills samples[r] for each receiver that is no ratio. The input is warped as the midpoint rule warps frequencies, and
 * the output is warped back, so no shift remains. The output is rolled off above the band, with no delay.
 *
 * Given an impulse that has died away, only the lowest frequencies are stepped, where a response may last for ever. The
 * rest is the product of the signal's spectrum and the impulse's, which is the same and far quicker. */
ta_status ta_transient_samples(ta_pool *pool, const ta_slices *slices, const ta_impulse *impulse,
                               const ta_readouts *readouts, const ta_transient_goal *goal, ta_log *log,
                               double **samples, long long *step_count, ta_error *err);

/* Adds one slice's share of the whole pressure at these times, which lie within the samples, to pressures[k]. `model`
 * stands in for the slice's own, and the pressures are by its rows. */
ta_status ta_transient_pressures(const ta_slices *slices, int slice, const ta_model *model, const ta_readouts *readouts,
                                 const ta_transient_goal *goal, int time_count, const double *times_s, ta_log *log,
                                 double *const *pressures, long long *step_count, ta_error *err);

#endif
