/* A few solves with a stiffness matrix, some of whose unknowns are 0. Every call is collective. */
#ifndef TA_FEM_POISSON_H
#define TA_FEM_POISSON_H

#include "base/lanes.h"
#include "numerics/linalg/solver.h"
#include "numerics/linalg/two_level.h"
#include "physics/fem/space.h"

typedef struct ta_poisson {
    /* The caller sets these. */
    ta_pool *pool;
    const ta_space *space;
    const ta_matrix *K;
    const bool *fixed; /* By local number. */

    ta_two_level *iteration; /* On a large mesh, unless it fails. */
    ta_solver *factor;
    ta_lanes *panel;
    double *change;
} ta_poisson;

/* Takes -f in `residual`. Gives the u that makes K u - f vanish on the free rows, and that in `residual`. */
ta_status ta_poisson_solve(ta_poisson *poisson, double *u, double *residual, ta_error *err);

#endif
