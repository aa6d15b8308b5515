/* Moves all of a mesh's nodes with those on its faces. docs/tuning.md has the method. */
#ifndef TA_FEM_MESH_MOTION_H
#define TA_FEM_MESH_MOTION_H

#include "physics/fem/space.h"

typedef struct ta_mesh_motion ta_mesh_motion;

/* For a space that this process holds whole. The footings are in a unit of unit_m. */
ta_status ta_mesh_motion_create(ta_pool *pool, const ta_space *space, const ta_footings *footings, double unit_m,
                                ta_mesh_motion **out, ta_error *err);

/* Gives each node's shift, if the footings come to stand where `followed` has them. */
ta_status ta_mesh_motion_extend(const ta_mesh_motion *motion, const ta_footing *followed, double (*shifts_m)[3],
                                ta_error *err);

/* A copy of the space and its device with these nodes. Receivers at points stay where they are. The distortion is the
 * most that any cell's aspect has changed, as a factor; or INFINITY, if one is turned over or a point is left outside.
 */
ta_status ta_space_move(ta_pool *pool, const ta_space *space, double (*xyz_m)[3], const ta_space **out,
                        double *distortion, ta_error *err);

#endif
