/* Conjugate gradients on a mesh of second order, preconditioned by Gauss-Seidel sweeps and a factor on its vertices. A
 * few solves cost far less than a factor of the whole matrix. For one process. */
#ifndef TA_LINALG_TWO_LEVEL_H
#define TA_LINALG_TWO_LEVEL_H

#include "numerics/linalg/matrix.h"

/* The rows of the vertices whose mean a row's value is, in a field of first order. A vertex has itself alone. */
typedef struct ta_parents {
    int count, rows[8];
} ta_parents;

typedef struct ta_two_level ta_two_level;

/* For a sparse matrix with every row, which is positive definite without the fixed ones. The arrays must last. */
ta_status ta_two_level_create(ta_pool *pool, const ta_matrix *A, const bool *fixed, const ta_parents *parents,
                              ta_two_level **out, ta_error *err);

/* Solves A x = b to this relative error in energy, with x = 0 on the fixed rows. On very flat cells it may not
 * converge.
 */
ta_status ta_two_level_solve(const ta_two_level *solver, const double *b, double tolerance, double *x, bool *converged,
                             ta_error *err);

#endif
