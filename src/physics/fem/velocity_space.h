/* The unknowns of a velocity that sticks to the lossy walls and slips along planes. */
#ifndef TA_FEM_VELOCITY_SPACE_H
#define TA_FEM_VELOCITY_SPACE_H

#include "physics/fem/slip_planes.h"
#include "physics/fem/space.h"

/* A node's class says what holds it: a bit for each slip plane and for the axis; or that it is at rest. */
enum { TA_ON_AXIS = 1 << TA_MAX_SLIP_PLANES, TA_AT_REST = 2 * TA_ON_AXIS, TA_NODE_CLASSES };

/* The orthonormal directions in which a node may move. */
typedef struct ta_freedom {
    int count;
    double directions[3][3];
} ta_freedom;

/* Some of the velocity's components, numbered node by node. */
typedef struct ta_velocity_set {
    ta_freedom *freedoms; /* By class. */
    int *firsts;          /* By local number: the global number of the node's first unknown. */
    ta_layout layout;
} ta_velocity_set;

typedef struct ta_velocity_space {
    const ta_space *space;
    const ta_slip_planes *slip;
    uint16_t *classes; /* By node. */
    /* Viscosity couples two components only on a plane that lies askew to them. So most devices have three sets of one
     * component each, and a wedge has one of one and one of two. */
    int set_count;
    ta_velocity_set sets[3];
} ta_velocity_space;

/* at_rest is by node. The velocity space points to the planes. */
ta_status ta_velocity_space_create(ta_pool *pool, const ta_space *space, const ta_slip_planes *slip,
                                   const bool *at_rest, ta_velocity_space *out, ta_error *err);

/* One set of all components. Each node gets `each` further unknowns after its own, and the last process `extra` more.
 */
ta_status ta_velocity_set_with_pressures(ta_pool *pool, const ta_velocity_space *velocity, int each, int extra,
                                         ta_velocity_set *out, ta_error *err);

static inline const ta_freedom *ta_freedom_of(const ta_velocity_space *velocity, const ta_velocity_set *set,
                                              int local) {
    return &set->freedoms[velocity->classes[velocity->space->nodes[local]]];
}

/* Takes out of a vector what the node's planes and the axis forbid. */
void ta_velocity_slip(const ta_velocity_space *velocity, int node, double v[3]);

#endif
