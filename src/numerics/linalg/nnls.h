/* Non-negative least squares. */
#ifndef TA_LINALG_NNLS_H
#define TA_LINALG_NNLS_H

#include "base/error.h"

/* Minimises |A x - b| over x >= 0, for A of m x n by rows, with Lawson and Hanson's active sets. */
ta_status ta_nnls(int m, int n, const double *A, const double *b, double *x, ta_error *err);

#endif
