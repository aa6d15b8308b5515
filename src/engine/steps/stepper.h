/* Steps a model in time, on the mesh or in a basis. */
#ifndef TA_ENGINE_STEPPER_H
#define TA_ENGINE_STEPPER_H

#include "base/log.h"
#include "numerics/dsp/warp.h"
#include "physics/model/model.h"

typedef struct ta_stepper ta_stepper;

/* Starts from rest. Each source drives a copy of the state of its own. A step is solved to about the tolerance. Calls
 * are collective for a model on a mesh. */
ta_status ta_stepper_create(ta_pool *pool, const ta_model *model, ta_stepping stepping, double tolerance,
                            ta_stepper **out, ta_error *err);

/* What goes in and comes out, at the steps' midpoints. Each sample has the stepping's width. */
typedef struct ta_step_io {
    size_t input_count; /* Every source gets the same input, which is 0 from then on. */
    const double *inputs;
    double *probes; /* A row for each step, from the first, in the order of ta_model_response_count; may be NULL. */
    /* Sums of the pressure, each with a number for every row of the model:
     *     sums[k] += Re(conj(weights[k source_count + j][step]) p_j). */
    int sum_count;
    double *const *weights, *const *sums;
    ta_log *log;
    double progress_from, progress_to;
} ta_step_io;

/* Goes on until step_count steps are done in all. */
ta_status ta_stepper_run(ta_stepper *stepper, size_t step_count, const ta_step_io *io, ta_error *err);

#endif
