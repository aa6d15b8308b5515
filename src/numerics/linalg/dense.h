/* Small dense matrices, stored by rows. */
#ifndef TA_LINALG_DENSE_H
#define TA_LINALG_DENSE_H

#include <complex.h>

#include "base/pool.h"

/* C = op(A) op(B), where C is m x n, the inner size is k, and op transposes if its flag is set. */
void ta_dense_multiply(int m, int n, int k, const double *A, bool transpose_a, const double *B, bool transpose_b,
                       double *C);

/* y += A x, for an m x n matrix and real (width 1) or complex (width 2) vectors. */
void ta_dense_apply(int m, int n, const double *A, int width, const double *x, double *y);
void ta_dense_apply_symmetric(int n, const double *A, int width, const double *x, double *y);

/* x^H A x, for a symmetric A. */
double ta_dense_form(int n, const double *A, const double complex *x);

/* Solves A x = lambda B x for symmetric A and positive definite B, which is the identity if NULL. The eigenvalues rise.
 * The rows of A become the eigenvectors, with x^T B x = 1, and B is overwritten. */
ta_status ta_dense_eigen(int n, double *A, double *B, double *eigenvalues, ta_error *err);

/* Overwrites A with its inverse. */
ta_status ta_dense_invert(int n, double *A, ta_error *err);

/* Overwrites A with the factors of its transpose, and n pivots. False if A is singular. */
bool ta_dense_factor_transposed(int n, double complex *A, int *pivots);
/* Overwrites x with A^-T x. */
void ta_dense_solve_factored(int n, const double complex *factors, const int *pivots, double complex *x);

/* Takes an m x n matrix by columns, m >= n >= 1, and overwrites its upper triangle with the R of its Q R. */
ta_status ta_dense_triangularize(int m, int n, double *columns, ta_error *err);

/* The eigenvalues of any n x n matrix A, n >= 1, which is overwritten. Complex ones come in exact pairs. */
ta_status ta_dense_eigenvalues(int n, double *A, double *real, double *imaginary, ta_error *err);

#endif
