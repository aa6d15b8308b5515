/* Preconditioners for the fields of the drag, over a whole slice. */
#ifndef TA_ENGINE_DRAG_SOLVERS_H
#define TA_ENGINE_DRAG_SOLVERS_H

#include "base/lanes.h"
#include "physics/solvers/gap_solver.h"

/* A gap field's operator is S + c K, with the shift c = p nu / s. Over the lowest slice c spans four decades, which one
 * preconditioner covers badly. So there are factors at several shifts, and each serves the fields and frequencies near
 * it. */
enum { TA_MAX_SHIFTS = 3 };

/* They start quick, with one shift and no factor for the wall's fields, which is enough unless cells are much thinner
 * than the viscous layer. Each factor is made when it is first needed. Every call is collective. */
typedef struct ta_drag_solvers {
    ta_pool *pool;
    const ta_mesh_model *mesh;
    double complex s; /* At which the slice's main preconditioner is factored. */
    bool has_all_factors;
    int shift_count;
    double shifts_m2[TA_MAX_SHIFTS];
    ta_gap_solver *gaps[TA_MAX_SHIFTS];
    ta_waves factored[TA_MAX_SHIFTS];
    ta_solver *wall;
} ta_drag_solvers;

ta_drag_solvers ta_drag_solvers_of(ta_pool *pool, const ta_mesh_model *mesh, double complex s);

void ta_drag_solvers_complete(ta_drag_solvers *solvers);

/* The weight of one gap field's residual in one shift's mixture. */
double ta_shift_share(const ta_drag_solvers *solvers, int shift, int gap, double frequency_hz);

/* Overwrite the panel X with nearly (S + c K)^-1 X; or, once they have all factors, with nearly (K + phi Kw)^-1 X. */
ta_status ta_solve_gap_fields(ta_drag_solvers *solvers, int shift, ta_lanes *X, ta_error *err);
ta_status ta_solve_wall_fields(ta_drag_solvers *solvers, ta_lanes *X, ta_error *err);

#endif
