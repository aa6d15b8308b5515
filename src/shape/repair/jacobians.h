/* Making every Jacobian positive. */
#ifndef TA_REPAIR_JACOBIANS_H
#define TA_REPAIR_JACOBIANS_H

#include "shape/mesh/mesh.h"

/* Renumbers the cells that are inside out, and straightens tangled ones as far as they need, with a warning. Refuses a
 * flat cell, and one that straightening does not mend. Cells of dimension 2 must lie in the plane z = 0. */
ta_status ta_mesh_mend(ta_mesh *mesh, ta_log *log, ta_error *err);

#endif
