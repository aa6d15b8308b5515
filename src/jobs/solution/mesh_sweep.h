/* The two ways to solve a model at given frequencies, both of which are collective. */
#ifndef TA_SOLUTION_MESH_SWEEP_H
#define TA_SOLUTION_MESH_SWEEP_H

#include "jobs/solution/solution.h"

/* ta_sweep, on as many threads as the memory allows. */
ta_status ta_sweep_directly(const ta_solution *s, const ta_model *model, int count, const double *frequencies_hz,
                            const ta_sweep_output *out, ta_error *err);

/* Whether a model has slow flow or foam on a large mesh. GMRES then needs up to eleven factors, and tens or hundreds of
 * iterations. */
bool ta_sweep_needs_basis(const ta_model *model);

/* Solves such a model in bases that are grown for these frequencies alone, to a far tighter tolerance than the case's.
 * Where one does not settle, it solves directly. */
ta_status ta_sweep_by_projection(const ta_solution *s, const ta_model *model, int count, const double *frequencies_hz,
                                 const ta_sweep_output *out, ta_error *err);

/* What the model takes at this many frequencies, in whichever way it is solved. The mesh must be numbered. */
ta_cost ta_model_sweep_cost(const ta_solution *s, int count);

#endif
