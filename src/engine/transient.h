/* A model's response to a signal, by time steps. */
#ifndef TA_ENGINE_TRANSIENT_H
#define TA_ENGINE_TRANSIENT_H

#include "base/log.h"
#include "dsp/band.h"
#include "model/model.h"
#include "model/readout.h"

typedef struct ta_transient_goal {
    ta_band band; /* Of the output. */
    size_t sample_count;
    double tolerance;
    double input_rate_hz;
    size_t input_count;
    const double *inputs;
    bool held;      /* The last input goes on for ever. */
    int time_count; /* When to keep the whole pressure; within the samples. */
    const double *times_s;
} ta_transient_goal;

typedef struct ta_transient {
    double **samples;   /* For each receiver; NULL for a ratio. */
    double **pressures; /* For each time, by the model's rows. */
    long long step_count;
} ta_transient;

/* The number of steps that the goal takes. */
double ta_transient_steps(const ta_transient_goal *goal);

/* The input is warped as the midpoint rule warps frequencies, and the output is warped back, so no shift remains.
 * The output is rolled off above the band, with no delay. */
ta_status ta_transient_create(ta_pool *pool, const ta_model *model, const ta_readouts *readouts,
                              const ta_transient_goal *goal, ta_log *log, ta_transient *out, ta_error *err);

#endif
