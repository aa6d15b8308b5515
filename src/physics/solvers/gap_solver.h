/* A preconditioner for the gap fields: close to the inverse of S + shift K. */
#ifndef TA_MODEL_GAP_SOLVER_H
#define TA_MODEL_GAP_SOLVER_H

#include "physics/model/model.h"
#include "physics/solvers/slow_flow.h"

/* Where the flow has G's transpose, which is on small meshes, it is that inverse: a factor of Stokes's equations
 * themselves. Elsewhere it is the sum of two inverses, as S acts like Darcy's law on long waves and like the mass on
 * short ones. Until the second is factored, its diagonal stands in. Every call is collective. */
typedef struct ta_gap_solver ta_gap_solver;

typedef enum ta_waves { TA_LONG_WAVES = 1, TA_SHORT_WAVES = 2, TA_ALL_WAVES = 3 } ta_waves;

/* Whether a mesh is small enough for the first kind. */
bool ta_gap_solver_can_be_exact(const ta_space *space);

ta_status ta_gap_solver_create(ta_pool *pool, const ta_mesh_model *mesh, bool is_complex, ta_gap_solver **out,
                               ta_error *err);

/* Factors the parts for these waves. If `shortens`, they may be in single precision. */
ta_status ta_gap_solver_factor(ta_gap_solver *solver, double complex shift_m2, ta_waves waves, bool shortens,
                               ta_error *err);

/* As ta_solver_solve. x must add up to 0 in each region that has a constant, and the result is 0 at its pin. */
ta_status ta_gap_solver_solve(ta_gap_solver *solver, int width, double *x, ta_error *err);

#endif
