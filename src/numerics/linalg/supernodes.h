/* Triangular solves for a whole panel with a supernodal factor, by subtrees in parallel. */
#ifndef TA_LINALG_SUPERNODES_H
#define TA_LINALG_SUPERNODES_H

#include <suitesparse/cholmod.h>

#include "base/lanes.h"
#include "base/pool.h"

typedef struct ta_supernodes ta_supernodes;

/* L gives the pattern, which must be supernodal, with long indices. The values, real or
 * complex as supernode_loops.h has them, may be filled in later. */
ta_status ta_supernodes_plan(ta_pool *pool, const cholmod_factor *L, double *values, bool is_complex,
                             ta_supernodes **out, ta_error *err);

/* Rounds a large factor's values to single precision where they lie, which halves their memory and a solve's traffic.
 * The solve stays exactly symmetric. Until the values are filled in again, which `false` says, only it can read them.
 */
void ta_supernodes_shorten(ta_supernodes *plan, bool shorten);

/* Overwrites x with (L L^T)^-1 x, in the factor's order. Several threads may solve with one plan at once. */
ta_status ta_supernodes_solve(const ta_supernodes *plan, ta_lanes *x, ta_error *err);

#endif
