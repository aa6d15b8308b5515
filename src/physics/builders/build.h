/* From a device to its model on the mesh. */
#ifndef TA_MODEL_BUILD_H
#define TA_MODEL_BUILD_H

#include "physics/builders/system.h"

/* Assembles the case's device with these losses. The system points into the case and the space. Collective. */
ta_status ta_system_build(ta_pool *pool, const ta_case *spec, const ta_space *space, ta_losses losses, ta_log *log,
                          ta_system *out, ta_error *err);

#endif
