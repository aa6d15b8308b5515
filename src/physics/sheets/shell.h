/* A sheet's stiffness and mass, as a shell of Reissner and Mindlin with a tension.
 *
 * With the displacement u, the rotation theta, the tangents e_a, the normal n, and D_a the derivative along e_a,
 *
 *     strain_a = D_a u - theta x e_a,        bend_a = D_a theta x n.
 *
 * The strain's symmetric part in the plane stretches the sheet, its part along n shears it, and its skew part ties the
 * rotation about n to the displacement. None of them needs the normal's derivative, so a sheet may have creases. */
#ifndef TA_SHEETS_SHELL_H
#define TA_SHEETS_SHELL_H

#include "numerics/linalg/matrix.h"
#include "physics/sheets/freedoms.h"

/* The matrices share one pattern, and must stay where they are. */
typedef struct ta_shell {
    ta_layout layout;
    ta_matrix K, M;
    ta_matrix parts[TA_MAX_MATERIALS]; /* Each material's share of K. */
} ta_shell;

/* The coil's mass and its spring are those of the mesh's part of the driver. */
ta_status ta_shell_assemble(ta_pool *pool, const ta_lattice *lattice, const ta_freedoms *freedoms, double coil_kg,
                            double spring_n_per_m, ta_shell *out, ta_error *err);

#endif
