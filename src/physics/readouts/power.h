/* Where the source's power goes. */
#ifndef TA_MODEL_POWER_H
#define TA_MODEL_POWER_H

#include "physics/model/model.h"
#include "physics/readouts/readout.h"

typedef struct ta_power {
    double by_role_w[TA_ROLES], viscous_w;
} ta_power;

/* Adds up each source's solution at a frequency, times its gain and after its delay, in the place of the first. */
void ta_model_add_sources(const ta_model *model, const ta_readouts *readouts, double frequency_hz,
                          double complex *fields);

/* The mean power that each part of the mesh takes, given a solution at an imaginary s. Collective. */
ta_status ta_model_power(const ta_model *model, ta_point at, const double complex *fields, ta_power *out,
                         ta_error *err);

/* The same without what the network takes. */
ta_status ta_model_air_power(const ta_model *model, ta_point at, const double complex *fields, ta_power *out,
                             ta_error *err);

#endif
