/* What a job will take, before it is begun. */
#ifndef TA_ENGINE_COST_H
#define TA_ENGINE_COST_H

#include "fem/space.h"

typedef struct ta_cost {
    double seconds, bytes; /* For all processes together, on one core of about 30 Gflop/s and 10 GB/s. */
} ta_cost;

typedef struct ta_forecast {
    double resonance_count; /* Below the top of the band. */
    int basis_count;
    double step_count;     /* For an impulse response. */
    ta_cost reduced, full; /* An impulse response. */
    ta_cost frequency;     /* One solve of a sweep, with the paper's equation; and with the model. */
    ta_cost model_frequency;
    double full_step_s;
} ta_forecast;

ta_forecast ta_forecast_of(const ta_space *space, const ta_settings *settings);

/* One step of a model in a basis of this size. */
double ta_reduced_step_s(int basis_count, ta_losses losses);

#endif
