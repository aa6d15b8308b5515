/* Triangular solves for a whole panel with CHOLMOD's factor, by subtrees in parallel. For cholesky.c alone. */
#ifndef TA_LINALG_SUPERNODES_H
#define TA_LINALG_SUPERNODES_H

#include <suitesparse/cholmod.h>

#include "base/lanes.h"
#include "base/pool.h"

typedef struct ta_supernodes ta_supernodes;

/* The factor must be supernodal, with long indices and in the natural order. Its values may come later. */
ta_status ta_supernodes_plan(ta_pool *pool, const cholmod_factor *L, ta_supernodes **out, ta_error *err);

/* Overwrites x with (L L^T)^-1 x. */
void ta_supernodes_solve(const ta_supernodes *plan, ta_lanes *x);

#endif
