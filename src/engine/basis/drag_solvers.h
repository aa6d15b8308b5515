/* Preconditioners for the fields of the narrow-gap drag, over a whole slice. */
#ifndef TA_ENGINE_DRAG_SOLVERS_H
#define TA_ENGINE_DRAG_SOLVERS_H

#include "base/lanes.h"
#include "physics/solvers/gap_solver.h"

/* A gap field's operator is S + c K, with the shift c = p nu / s. Over the lowest slice c spans four decades, which one
 * preconditioner covers badly. So each rung has a shift of its own, and serves the fields and frequencies near it. */
enum { TA_MAX_RUNGS = 3 };

/* They start quick, with one rung and no factor for the wall's fields, which is enough unless cells are much thinner
 * than the viscous layer. Each factor is made when it is first needed. Every call is collective. */
typedef struct ta_drag_solvers {
    ta_pool *pool;
    const ta_mesh_model *mesh;
    double complex s; /* At which the slice's main preconditioner is factored. */
    bool is_thorough;
    int rung_count;
    double shifts_m2[TA_MAX_RUNGS];
    ta_gap_solver *gaps[TA_MAX_RUNGS];
    ta_waves factored[TA_MAX_RUNGS];
    ta_solver *wall;
} ta_drag_solvers;

ta_drag_solvers ta_drag_solvers_of(ta_pool *pool, const ta_mesh_model *mesh, double complex s);

void ta_drag_solvers_deepen(ta_drag_solvers *solvers);

/* The weight of one gap field's residual in a rung's mixture. */
double ta_rung_share(const ta_drag_solvers *solvers, int rung, int gap, double frequency_hz);

/* Overwrite the panel X with nearly (S + c K)^-1 X; or, once they are thorough, with nearly (K + phi Kw)^-1 X. */
ta_status ta_solve_gap_fields(ta_drag_solvers *solvers, int rung, ta_lanes *X, ta_error *err);
ta_status ta_solve_wall_fields(ta_drag_solvers *solvers, ta_lanes *X, ta_error *err);

#endif
