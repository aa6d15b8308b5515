/* The loops go down the rows a strip at a time. What they make of a strip stays in the cache while V streams past,
 * and they fetch the next panel's part of it as they work on this one's. */
#include "numerics/linalg/panel_loops.h"

#include <string.h>

enum { STRIP = 64 };

/* sum += scale (row i of A) x. */
static inline void add_row(const ta_matrix *A, int i, const ta_lanes *x, double scale, ta_lanes *sum) {
    ta_register even[TA_PARTS] = {0}, odd[TA_PARTS] = {0};
    int k = A->start[i];
    for (; k + 1 < A->start[i + 1]; k += 2) {
        TA_EACH_PART (h) even[h] += A->values[k] * TA_PART(x[A->columns[k]], h);
        TA_EACH_PART (h) odd[h] += A->values[k + 1] * TA_PART(x[A->columns[k + 1]], h);
    }
    if (k < A->start[i + 1])
        TA_EACH_PART (h) even[h] += A->values[k] * TA_PART(x[A->columns[k]], h);
    TA_EACH_PART (h) TA_PART(*sum, h) += scale * (even[h] + odd[h]);
}

/* Each of a family's arrays is fetched a strip ahead, as there are too many of them for the processor to follow. */
static inline void fetch_strip(const ta_matrix *A, int first) {
    const int end = first + STRIP < A->count ? first + STRIP : A->count;
    for (int k = first < end ? A->start[first] : 0; first < end && k < A->start[end]; k += TA_LANES)
        __builtin_prefetch(A->values + k, 0, 2);
}

/* C += V^T Y. Both this and the next take as many columns of V at a time as keep eight registers busy. */
static inline void dot_strip(int count, const int *rows, const ta_lanes *V, const ta_lanes *next, const ta_lanes *Y,
                             ta_lanes *C) {
    for (int first = 0; first < TA_LANES; first += TA_WIDTH) {
        ta_register sum[TA_WIDTH][TA_PARTS];
#pragma GCC unroll 8
        for (int j = 0; j < TA_WIDTH; j++)
            TA_EACH_PART (h) sum[j][h] = TA_PART(C[first + j], h);
        for (int i = 0; i < count; i++) {
            const double *v = (const double *)&V[rows[i]] + first;
            __builtin_prefetch(&next[rows[i]]);
#pragma GCC unroll 8
            for (int j = 0; j < TA_WIDTH; j++)
                TA_EACH_PART (h) sum[j][h] += v[j] * TA_PART(Y[i], h);
        }
#pragma GCC unroll 8
        for (int j = 0; j < TA_WIDTH; j++)
            TA_EACH_PART (h) TA_PART(C[first + j], h) = sum[j][h];
    }
}

/* Y += V C. */
static inline void combine_strip(int count, const int *rows, const ta_lanes *V, const ta_lanes *next, const ta_lanes *C,
                                 ta_lanes *Y) {
    for (int first = 0; first < TA_LANES; first += TA_WIDTH) {
        ta_register c[TA_WIDTH][TA_PARTS];
#pragma GCC unroll 8
        for (int j = 0; j < TA_WIDTH; j++)
            TA_EACH_PART (h) c[j][h] = TA_PART(C[first + j], h);
        for (int i = 0; i < count; i++) {
            const double *v = (const double *)&V[rows[i]] + first;
            ta_register sum[TA_PARTS];
            __builtin_prefetch(&next[rows[i]]);
            TA_EACH_PART (h) sum[h] = TA_PART(Y[i], h);
#pragma GCC unroll 8
            for (int j = 0; j < TA_WIDTH; j++)
                TA_EACH_PART (h) sum[h] += v[j] * c[j][h];
            TA_EACH_PART (h) TA_PART(Y[i], h) = sum[h];
        }
    }
}

void TA_VARIANT(ta_strips_project)(const ta_panels *V, ta_family family, const double *weights, const ta_lanes *W,
                                   int first, int end, ta_lanes *C) {
    const size_t height = (size_t)TA_LANES * V->count;
    const int blocks = weights ? 1 : family.count;
    _Alignas(sizeof(ta_lanes)) ta_lanes Y[TA_MAX_FAMILY][STRIP];
    for (int rows[STRIP]; first < end; first += STRIP) {
        const int count = first + STRIP < end ? STRIP : end - first;
        for (int i = 0; i < count; i++) rows[i] = ta_row(family.members[0]->rows, first + i);
        memset(Y, 0, blocks * sizeof *Y);
        for (int b = 0; b < family.count; b++) {
            fetch_strip(family.members[b], first + STRIP);
            for (int i = 0; i < count; i++)
                add_row(family.members[b], first + i, W, weights ? weights[b] : 1, &Y[weights ? 0 : b][i]);
        }
        for (size_t p = 0; p < (size_t)V->count; p++)
            for (int b = 0; b < blocks; b++)
                dot_strip(count, rows, V->panels[p], V->panels[p + (p + 1 < (size_t)V->count)], Y[b],
                          C + height * b + TA_LANES * p);
    }
}

void TA_VARIANT(ta_strips_combine)(const ta_panels *V, const int *list, int first, int end, int blocks,
                                   const ta_lanes *C, bool add, ta_lanes *const *W) {
    const size_t height = (size_t)TA_LANES * V->count;
    _Alignas(sizeof(ta_lanes)) ta_lanes Y[TA_MAX_FAMILY][STRIP];
    for (int rows[STRIP]; first < end; first += STRIP) {
        const int count = first + STRIP < end ? STRIP : end - first;
        for (int i = 0; i < count; i++) rows[i] = ta_row(list, first + i);
        memset(Y, 0, blocks * sizeof *Y);
        for (size_t p = 0; p < (size_t)V->count; p++)
            for (int b = 0; b < blocks; b++)
                combine_strip(count, rows, V->panels[p], p + 1 < (size_t)V->count ? V->panels[p + 1] : W[b],
                              C + height * b + TA_LANES * p, Y[b]);
        for (int b = 0; b < blocks; b++)
            for (int i = 0; i < count; i++) {
                if (add)
                    TA_EACH_PART (h) TA_PART(Y[b][i], h) += TA_PART(W[b][rows[i]], h);
                TA_EACH_PART (h) TA_PART(W[b][rows[i]], h) = TA_PART(Y[b][i], h);
            }
    }
}

void TA_VARIANT(ta_strips_apply)(ta_family family, const ta_lanes *const *X, int first, int end, ta_lanes *W) {
    for (; first < end; first += STRIP)
        for (int b = 0; b < family.count; b++) {
            const ta_matrix *A = family.members[b];
            fetch_strip(A, first + STRIP);
            for (int i = first; i < first + STRIP && i < end; i++) add_row(A, i, X[b], 1, &W[ta_row(A->rows, i)]);
        }
}
