/* Solves with a weighted sum of sparse matrices. Every call is collective. */
#ifndef TA_LINALG_SOLVER_H
#define TA_LINALG_SOLVER_H

#include "numerics/linalg/matrix.h"

typedef struct ta_sum {
    int count;
    const ta_matrix *const *matrices; /* Sparse. The first has every row. */
    const double complex *weights;
    /* Owned rows whose diagonal is doubled. Where the sum annihilates a constant and the right-hand side adds up to
     * zero, that picks the solution which is zero there. */
    int pin_count;
    const int *pins;
    const bool *fixed; /* If not NULL, marks by local number the unknowns that are 0, as their right-hand sides must be.
                          Not with pins. */
} ta_sum;

typedef struct ta_solver ta_solver;

/* A real solver takes the weights' real parts, and needs a positive definite sum. It is CHOLMOD's supernodal Cholesky;
 * but on several processes, or if PETSc has options for one, it is a KSP, by default with MUMPS. A complex solver is
 * our own Cholesky factor, or MUMPS on several processes. All eliminate the rows in the order of their numbers, where
 * they can. The layout tells only which processes share the rows. */
ta_status ta_solver_create(ta_pool *pool, const ta_layout *layout, bool is_complex, ta_solver **out, ta_error *err);

/* A real solver for a matrix that this process holds whole. Its calls are not collective. */
ta_status ta_solver_create_alone(ta_pool *pool, ta_solver **out, ta_error *err);

/* Whether the user's options choose PETSc's solvers. Otherwise, on one process, two threads may each use a solver at
 * once, or solve for panels with the same one. */
bool ta_solvers_are_chosen(void);

/* Factors the sum. A later call, with other weights on the same matrices, reuses the analysis. */
ta_status ta_solver_factor(ta_solver *solver, const ta_sum *sum, ta_error *err);

/* The same for a matrix that is no such sum. Its rows hold the upper triangle, and the lower too if the solver wants.
 */
bool ta_solver_wants_lower(const ta_solver *solver);
ta_status ta_solver_factor_rows(ta_solver *solver, const ta_rows *rows, ta_error *err);

/* Lets the solver's factors from now on be in single precision. It then solves for panels only. */
void ta_solver_allow_short(ta_solver *solver);

/* Overwrites x with the solution. Its rows have 2 or TA_LANES doubles, or 1 for a real solver. */
ta_status ta_solver_solve(ta_solver *solver, int width, double *x, ta_error *err);

#endif
