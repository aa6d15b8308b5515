/* Splitting the elements of a mesh of complete second order, along with their faces. */
#ifndef TA_REPAIR_SUBDIVIDE_H
#define TA_REPAIR_SUBDIVIDE_H

#include "shape/mesh/mesh.h"

/* If the mesh has pyramids, makes every cell into tetrahedra on the same nodes, so that neighbours still match. */
ta_status ta_mesh_split_pyramids(ta_pool *pool, ta_mesh *mesh, ta_error *err);

/* Halves every edge. The shape of the mesh stays the same. */
ta_status ta_mesh_refine(ta_pool *pool, ta_mesh *mesh, ta_error *err);

#endif
