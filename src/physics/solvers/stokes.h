/* A sparse factor of Stokes's equations, which gives the exact inverse of S + shift K on a small mesh.
 *
 * With the potential q as a further unknown, it solves Brinkman's equations in their place. Those are the model's, with
 * the drag Z = 1 + y of slow flow alone:
 *
 *     (A + K) q - K e = f,        (s / nu) S e + K e - K q = g. */
#ifndef TA_SOLVERS_STOKES_H
#define TA_SOLVERS_STOKES_H

#include "physics/model/model.h"
#include "physics/solvers/slow_flow.h"

/* Every call is collective. The flow must have G's transpose. */
typedef struct ta_stokes ta_stokes;

ta_status ta_stokes_create(ta_pool *pool, const ta_mesh_model *mesh, bool has_potential, ta_stokes **out,
                           ta_error *err);

/* With the potential, `air` is A + K and the shift is nu / s. Otherwise `air` is NULL. */
ta_status ta_stokes_factor(ta_stokes *stokes, double complex shift_m2, const ta_sum *air, ta_error *err);

/* Overwrites e with (S + shift K)^-1 e, if q is NULL. With the potential, it takes shift g in e and shift f in q. The
 * rows are as in ta_solver_solve. e must add up to 0 in each region that has a constant, and ends as 0 at its pin. */
ta_status ta_stokes_solve(const ta_stokes *stokes, int width, double *e, double *q, ta_error *err);

#endif
