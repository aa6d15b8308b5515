/* A thick restart: shrinks a basis to the proper orthogonal decomposition of its small model's solutions. */
#ifndef TA_ENGINE_RESTART_H
#define TA_ENGINE_RESTART_H

#include "engine/basis/growth.h"

/* Keeps the first vectors, and the principal components of all fields in the rest. The trial must be solved at every
 * test, and is out of date afterwards. The energy that is dropped is about this share of the receivers' values. */
ta_status ta_growth_restart(ta_growth *g, const ta_mesh_model *mesh, int first, double loss, ta_error *err);

#endif
