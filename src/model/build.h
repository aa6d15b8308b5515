/* From a device to its model on the mesh. */
#ifndef TA_MODEL_BUILD_H
#define TA_MODEL_BUILD_H

#include "fem/gaps.h"
#include "model/model.h"
#include "model/readout.h"

typedef struct ta_system {
    ta_model model;
    ta_readouts readouts;
    ta_gap gap; /* After ta_system_survey. */
    ta_elements unsurveyed;
} ta_system;

/* Assembles the case's device with these losses. The system points into the case and the space. Collective. */
ta_status ta_system_build(ta_pool *pool, const ta_case *spec, const ta_space *space, ta_losses losses, ta_log *log,
                          ta_system *out, ta_error *err);

/* Finds the narrowest gap, unless the losses have needed it already. It only reads the model, so it can run beside
 * other work. Collective. */
ta_status ta_system_survey(ta_system *system, const ta_space *space, ta_error *err);

#endif
