/* The inverse of P + F L F^T from a factor of the sparse P, by Woodbury's identity. L is the network's load. */
#ifndef TA_SOLVERS_WOODBURY_H
#define TA_SOLVERS_WOODBURY_H

#include "numerics/linalg/solver.h"

/* Vectors have `width` doubles in each row. Every call is collective. */
typedef struct ta_woodbury {
    const ta_matrix *shapes;
    int width;
    const double complex *load; /* By rows; the caller sets it. */
    double *solved;             /* P^-1 F, column by column. */
    double complex *coupling;   /* The factors of I + L F^T P^-1 F. */
    int *pivots;
    double *by_shape;
    double complex *pushed;
} ta_woodbury;

ta_status ta_woodbury_create(ta_pool *pool, const ta_matrix *shapes, int width, ta_woodbury *out, ta_error *err);

ta_status ta_woodbury_factor(ta_woodbury *w, ta_solver *P, ta_error *err);

/* Turns x from P^-1 b into (P + F L F^T)^-1 b. */
void ta_woodbury_correct(const ta_woodbury *w, double *x);

/* y += F L F^T x. */
void ta_woodbury_add_load(const ta_woodbury *w, const double *x, double *y);

#endif
