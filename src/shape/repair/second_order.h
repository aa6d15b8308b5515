/* From any mix of first and incomplete second order to complete second order. */
#ifndef TA_REPAIR_SECOND_ORDER_H
#define TA_REPAIR_SECOND_ORDER_H

#include "shape/mesh/mesh.h"

/* Adds the nodes that the cells and their faces lack, without changing any shape. */
ta_status ta_mesh_raise(ta_pool *pool, ta_mesh *mesh, ta_error *err);

#endif
