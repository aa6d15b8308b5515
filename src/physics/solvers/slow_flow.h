/* The flow that a pressure drives where viscosity rules, from Stokes's equations. */
#ifndef TA_MODEL_SLOW_FLOW_H
#define TA_MODEL_SLOW_FLOW_H

#include "numerics/linalg/flow_loops.h"
#include "numerics/linalg/solver.h"
#include "physics/fem/assemble.h"
#include "physics/fem/velocity_space.h"

/* The velocity obeys  -laplace(v) = -grad(p) / mu,  or  L v = -G p / mu,  so the flow out of the nodes is S p / mu with
 *
 *     S = G^T L^-1 G  +  C  +  sum_b g_b g_b^T.
 *
 * C is the flow below the size of a cell. It also holds the pressures that equal-order elements would leave free. Each
 * g_b frees a piston or a diaphragm, at whose face the air is otherwise at rest. S is symmetric and semi-definite. */
typedef struct ta_slow_flow {
    ta_velocity_space velocity;
    ta_solver *solvers[3]; /* For each set of components. Sets with the same matrix share one. */
    ta_matrix L;           /* The stiffness of one component, without the hoop term. */
    ta_flow_matrices matrices;
    ta_gradient gradient; /* On the rows that move. */
    ta_matrix bodies;     /* The g_b. */
    const bool *released; /* By local number: where the pressure is 0; or NULL. */
    /* Only where the matrices lack G's transpose: the stiffness, with the mean permeability of the duct that each cell
     * lies in. That is S on long waves. */
    ta_matrix darcy;
    /* Likewise: a mass on the curved lossless faces, or no layout. Slow flow may cross them, so S has a part there that
     * is far above the cells' mass. */
    ta_matrix crossing;
} ta_slow_flow;

/* Gives a body's velocity at each node of its faces, and 0 elsewhere, in an array that starts zeroed. */
typedef struct ta_motions {
    int count;
    void *context;
    ta_status (*fill)(void *context, int body, double (*velocities)[3], ta_error *err);
} ta_motions;

/* Completes a flow that has its velocity space, L and matrices. The flow must stay where it is. Collective. */
ta_status ta_slow_flow_factor(ta_pool *pool, ta_slow_flow *flow, const ta_motions *motions, ta_error *err);

/* Holds the pressure at 0 on the marked rows. */
ta_status ta_slow_flow_release(ta_pool *pool, ta_slow_flow *flow, const bool *marked, ta_error *err);

/* Scratch for S, which each thread has its own of. */
typedef struct ta_flow_work {
    ta_lanes *forces[3], *velocities[3];
    ta_lanes *flows; /* Only with ghosts. */
} ta_flow_work;

ta_status ta_flow_work_create(ta_pool *pool, const ta_slow_flow *flow, ta_flow_work *out, ta_error *err);

/* y += S x. Collective. */
ta_status ta_slow_flow_apply(const ta_slow_flow *flow, const ta_flow_work *work, const ta_lanes *x, ta_lanes *y,
                             ta_error *err);

/* The entry of L between two directions, at the place k of the pattern. */
static inline double ta_viscous_entry(const ta_slow_flow *flow, int k, const double a[3], const double b[3]) {
    const double hoop = flow->matrices.hoop.values ? flow->matrices.hoop.values[k] * a[0] * b[0] : 0;
    return flow->L.values[k] * (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) + hoop;
}

#endif
