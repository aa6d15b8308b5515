/* The lowest modes of a structure, K x = lambda M x, by ARPACK's implicitly restarted Lanczos method on K^-1 M. */
#ifndef TA_LINALG_EIGENMODES_H
#define TA_LINALG_EIGENMODES_H

#include "numerics/linalg/solver.h"

/* K and M are sparse, positive definite, and whole on this process. */
typedef struct ta_pencil {
    const ta_matrix *K, *M;
    ta_solver *inverse; /* Of K. */
} ta_pencil;

ta_status ta_pencil_factor(ta_pool *pool, const ta_matrix *K, const ta_matrix *M, ta_pencil *out, ta_error *err);

/* Gives the `count` lowest eigenvalues, rising, and their vectors as rows, with x^T M x = 1. The count must be under
 * half of the matrices' size. */
ta_status ta_pencil_modes(const ta_pencil *pencil, int count, double *eigenvalues, double *vectors, ta_error *err);

#endif
