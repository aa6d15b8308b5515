/* The loops go down the rows a strip at a time. What they make of a strip stays in the cache while V streams past,
 * and they fetch the next panel's part of it as they work on this one's. */
#include "numerics/linalg/panel_loops.h"

#include <string.h>

enum { STRIP = 128 };

static const double ones[] = {1, 1};

/* sums[b] += scales[b] (row i of A[b]) x[b], for one matrix or for two of one pattern. A row is so short that its end
 * costs as much as its entries, so two matrices take little longer than one. */
static inline __attribute__((always_inline)) void add_rows(int count, const ta_matrix *const *A, int i,
                                                           const ta_lanes *const *x, const double *scales,
                                                           ta_lanes *const *sums) {
    ta_register even[2][TA_PARTS] = {0}, odd[2][TA_PARTS] = {0};
    const int *columns = A[0]->columns, last = A[0]->start[i + 1] - 1;
    for (int k = A[0]->start[i]; k < last; k += 2)
#pragma GCC unroll 2
        for (int b = 0; b < count; b++) {
            TA_EACH_PART (h) even[b][h] += A[b]->values[k] * TA_PART(x[b][columns[k]], h);
            TA_EACH_PART (h) odd[b][h] += A[b]->values[k + 1] * TA_PART(x[b][columns[k + 1]], h);
        }
    if (last < A[0]->start[i]) return;
    const double is_left = (last + 1 - A[0]->start[i]) & 1; /* A branch here would be mispredicted half the time. */
#pragma GCC unroll 2
    for (int b = 0; b < count; b++)
        TA_EACH_PART (h)
            TA_PART(*sums[b], h) +=
                scales[b] * (even[b][h] + odd[b][h] + is_left * A[b]->values[last] * TA_PART(x[b][columns[last]], h));
}

/* Each of a family's arrays is fetched a strip ahead, as there are too many of them for the processor to follow. */
static inline void fetch_strip(const ta_matrix *A, int first) {
    const int end = first + STRIP < A->count ? first + STRIP : A->count;
    for (int k = first < end ? A->start[first] : 0; first < end && k < A->start[end]; k += TA_LANES)
        __builtin_prefetch(A->values + k, 0, 2), __builtin_prefetch(A->columns + k, 0, 2);
}

/* The panel whose part of the strip is fetched during the work on panel p. After the last comes the first again, for
 * the next strip. */
static inline const ta_lanes *coming(const ta_panels *V, int p) {
    return p + 1 < V->count ? V->panels[p + 1] : V->panels[0] + STRIP;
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
        for (int b = 0; b < family.count; b++) fetch_strip(family.members[b], first + STRIP);
        for (int b = 0; b < family.count; b += 2) {
            const ta_lanes *const x[] = {W, W};
            const double *scales = weights ? weights + b : ones;
            for (int i = 0; i < count && b + 1 < family.count; i++)
                add_rows(2, family.members + b, first + i, x, scales,
                         (ta_lanes *[]){&Y[weights ? 0 : b][i], &Y[weights ? 0 : b + 1][i]});
            for (int i = 0; i < count && b + 1 == family.count; i++)
                add_rows(1, family.members + b, first + i, x, scales, (ta_lanes *[]){&Y[weights ? 0 : b][i]});
        }
        for (int p = 0; p < V->count; p++)
            for (int b = 0; b < blocks; b++)
                dot_strip(count, rows, V->panels[p], coming(V, p), Y[b], C + height * b + (size_t)TA_LANES * p);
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
        for (int b = 0; b < blocks; b++)
            for (int i = 0; i < count; i++) __builtin_prefetch(&W[b][rows[i]], 1, 2);
        for (int p = 0; p < V->count; p++)
            for (int b = 0; b < blocks; b++)
                combine_strip(count, rows, V->panels[p], coming(V, p), C + height * b + (size_t)TA_LANES * p, Y[b]);
        for (int b = 0; b < blocks; b++)
            for (int i = 0; i < count; i++) {
                if (add)
                    TA_EACH_PART (h) TA_PART(Y[b][i], h) += TA_PART(W[b][rows[i]], h);
                TA_EACH_PART (h) TA_PART(W[b][rows[i]], h) = TA_PART(Y[b][i], h);
            }
    }
}

void TA_VARIANT(ta_strips_apply)(ta_family family, const ta_lanes *const *X, int first, int end, ta_lanes *W) {
    for (const int *rows = family.members[0]->rows; first < end; first += STRIP) {
        const int stop = first + STRIP < end ? first + STRIP : end;
        for (int b = 0; b < family.count; b++) fetch_strip(family.members[b], first + STRIP);
        for (int b = 0; b < family.count; b += 2) {
            for (int i = first; i < stop && b + 1 < family.count; i++)
                add_rows(2, family.members + b, i, X + b, ones,
                         (ta_lanes *[]){&W[ta_row(rows, i)], &W[ta_row(rows, i)]});
            for (int i = first; i < stop && b + 1 == family.count; i++)
                add_rows(1, family.members + b, i, X + b, ones, (ta_lanes *[]){&W[ta_row(rows, i)]});
        }
    }
}
