#include "numerics/linalg/flow_loops.h"

void TA_VARIANT(ta_gradient_apply)(const ta_gradient *gradient, int first, int end, const ta_lanes *x,
                                   ta_lanes *const *F) {
    const ta_matrix *A = gradient->A;
    for (int r = first; r < end; r++) {
        const int i = ta_row(gradient->rows, r);
        ta_register sums[3][TA_PARTS] = {0};
        for (int k = A->start[i]; k < A->start[i + 1]; k++)
#pragma GCC unroll 3
            for (int d = 0; d < 3; d++)
                TA_EACH_PART (h) sums[d][h] += gradient->G[k][d] * TA_PART(x[A->columns[k]], h);
#pragma GCC unroll 3
        for (int d = 0; d < 3; d++)
            TA_EACH_PART (h) TA_PART(F[d][i], h) = sums[d][h];
    }
}

void TA_VARIANT(ta_divergence_apply)(const ta_gradient *gradient, ta_lanes *const *U, ta_lanes *y) {
    const ta_matrix *A = gradient->A;
    for (int r = 0; r < gradient->count; r++) {
        const int i = ta_row(gradient->rows, r);
        ta_register u[3][TA_PARTS];
#pragma GCC unroll 3
        for (int d = 0; d < 3; d++)
            TA_EACH_PART (h) u[d][h] = TA_PART(U[d][i], h);
        for (int k = A->start[i], last = A->start[i + 1]; k < last; k++) {
            const double a = gradient->G[k][0], b = gradient->G[k][1], c = gradient->G[k][2];
            ta_lanes *sum = &y[A->columns[k]];
            TA_EACH_PART (h) TA_PART(*sum, h) += a * u[0][h] + b * u[1][h] + c * u[2][h];
        }
    }
}
