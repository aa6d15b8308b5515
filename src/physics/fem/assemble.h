/* Mass and stiffness matrices, over cells or faces. */
#ifndef TA_FEM_ASSEMBLE_H
#define TA_FEM_ASSEMBLE_H

#include "physics/fem/assembly_loop.h"

/* mass = integral of w N_i N_j;  stiffness = integral of w grad N_i . grad N_j, with the gradient along a face.
 * Axisymmetric integrals carry 2 pi r. Across a screen, N_i stands for its jump. w is by element.
 * Any of the last three may be NULL. */
ta_status ta_assemble(ta_pool *pool, const ta_pattern *pattern, const double *w, ta_matrix *mass, ta_matrix *stiffness,
                      ta_error *err);

/* The matrices of slow flow, all on the cells' pattern. */
typedef struct ta_flow_matrices {
    double (*G)[3], (*Gt)[3]; /* The integral of N_i grad N_j over the open cells; and its transpose, or NULL. */
    ta_matrix hoop;           /* The integral of viscosity N_i N_j / r^2, if the mesh is axisymmetric. */
    ta_matrix C;              /* The stiffness with the cells' permeability and smoothing. */
} ta_flow_matrices;

ta_status ta_assemble_flow(ta_pool *pool, const ta_pattern *pattern, const ta_flow_cell *cells, bool with_transpose,
                           ta_flow_matrices *out, ta_error *err);

#endif
