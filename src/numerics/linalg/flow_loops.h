/* Products of a panel with a sparse matrix whose entries are vectors, as those of a gradient are. */
#ifndef TA_LINALG_FLOW_LOOPS_H
#define TA_LINALG_FLOW_LOOPS_H

#include "base/lanes.h"
#include "numerics/linalg/matrix.h"

/* The entries G lie on the pattern of A, which has every row. Only the listed rows take part. */
typedef struct ta_gradient {
    const ta_matrix *A;
    double (*G)[3];
    int count;
    const int *rows;
} ta_gradient;

/* F[d][i] = sum_j G_ij[d] x_j, for the listed rows from `first` to end - 1. x has its ghosts. */
typedef void ta_gradient_loop(const ta_gradient *gradient, int first, int end, const ta_lanes *x, ta_lanes *const *F);
ta_gradient_loop TA_VARIANTS(ta_gradient_apply);

/* The transpose:  y_j += sum_i G_ij . U[.][i].  y has room for its ghosts. */
typedef void ta_divergence_loop(const ta_gradient *gradient, ta_lanes *const *U, ta_lanes *y);
ta_divergence_loop TA_VARIANTS(ta_divergence_apply);

#endif
