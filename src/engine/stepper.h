/* Steps a model in time, on the mesh or in a basis. */
#ifndef TA_ENGINE_STEPPER_H
#define TA_ENGINE_STEPPER_H

#include "base/log.h"
#include "model/model.h"

typedef struct ta_stepper ta_stepper;

/* Starts from rest. Each step is solved to about the tolerance. Calls are collective for a model on a mesh. */
ta_status ta_stepper_create(ta_pool *pool, const ta_model *model, double dt_s, double tolerance, ta_stepper **out,
                            ta_error *err);

/* What goes in and comes out, at the steps' midpoints. */
typedef struct ta_tape {
    size_t input_count; /* The input is 0 from then on. */
    const double *inputs;
    double *probes; /* A row for each step, from the first. */
    /* Sums of the pressure: sums[k] += weights[k][step] p, each with a number for every row of the model. */
    int sum_count;
    double *const *weights, *const *sums;
    ta_log *log;
    double progress_from, progress_to;
} ta_tape;

/* Goes on until step_count steps are done in all. */
ta_status ta_stepper_run(ta_stepper *stepper, size_t step_count, const ta_tape *tape, ta_error *err);

#endif
