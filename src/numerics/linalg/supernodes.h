/* Triangular solves for a whole panel with a supernodal factor, by subtrees in parallel. */
#ifndef TA_LINALG_SUPERNODES_H
#define TA_LINALG_SUPERNODES_H

#include <suitesparse/cholmod.h>

#include "base/lanes.h"
#include "base/pool.h"

typedef struct ta_supernodes ta_supernodes;

/* L gives the pattern, which must be supernodal, with long indices. */
ta_status ta_supernodes_plan(ta_pool *pool, const cholmod_factor *L, bool is_complex, ta_supernodes **out,
                             ta_error *err);

/* Whether the factor is so large that single precision pays. That halves its memory and a solve's traffic, and the
 * solve stays exactly symmetric. */
bool ta_supernodes_are_large(const ta_supernodes *plan);

/* Solves from now on with these values, which are real or complex as supernode_loops.h has them. If `may_be_short`, a
 * large factor's are rounded to single precision where they lie, and only the solve can read them. */
void ta_supernodes_take(ta_supernodes *plan, double *values, bool may_be_short);

/* The same for values that are in single precision already, and have room for TA_SPARE_FLOATS more. */
enum { TA_SPARE_FLOATS = 16 };
void ta_supernodes_take_short(ta_supernodes *plan, const float *values);

/* Overwrites x with (L L^T)^-1 x, in the factor's order. Several threads may solve with one plan at once. */
ta_status ta_supernodes_solve(const ta_supernodes *plan, ta_lanes *x, ta_error *err);

#endif
