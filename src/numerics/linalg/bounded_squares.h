/* Linear least squares within bounds, by TAO. */
#ifndef TA_LINALG_BOUNDED_SQUARES_H
#define TA_LINALG_BOUNDED_SQUARES_H

#include "base/pool.h"

/* To minimize |r + J x|^2 + damping |x|^2, with low <= x <= high. */
typedef struct ta_bounded_squares {
    int rows, columns;
    const double *J; /* By columns. */
    const double *r;
    double damping; /* Above 0. */
    const double *low, *high;
} ta_bounded_squares;

/* The bounds must admit 0. Each process solves it alone. */
ta_status ta_bounded_squares_solve(const ta_bounded_squares *problem, double *x, ta_error *err);

#endif
