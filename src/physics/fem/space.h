/* The unknowns: one for each node, numbered for a small factor and dealt out to the processes. */
#ifndef TA_FEM_SPACE_H
#define TA_FEM_SPACE_H

#include "numerics/linalg/layout.h"
#include "shape/device/device.h"

/* The numbers follow a nested dissection, so a process's run of them is also a compact part of the mesh. */
typedef struct ta_space {
    const ta_device *device;
    ta_layout layout;
    int *numbers;                        /* Each node's global number. */
    int *locals;                         /* Each node's local number, or -1. */
    int *nodes;                          /* The node of each local number. */
    double reach_m;                      /* About the longest way through the air, and no less. */
    double factor_entries, factor_flops; /* Estimates, for the Cholesky factor of one field. */
} ta_space;

/* Shares the rows out among the team. Collective. The space must stay where it is, since matrices point to its layout.
 */
ta_status ta_space_create(ta_pool *pool, ta_team team, const ta_device *device, ta_space *out, ta_error *err);

static inline bool ta_space_owns(const ta_space *space, int node) {
    return 0 <= space->locals[node] && space->locals[node] < space->layout.count;
}

/* Gives every process the vector's value at every node. Collective. */
void ta_space_gather(const ta_space *space, const double *x, double *by_node);

#endif
