/* The columns are taken in groups, so that each row of x is loaded once for several products. A complex column counts
 * as two real ones, since l x = Re l x + Im l (i x). */
#include "numerics/linalg/supernode_loops.h"

#include <string.h>

/* The most real columns in a group; the numbers that each gives at a time; and how many bytes ahead the factor is
 * fetched, so that memory and arithmetic work at once. */
enum { MOST_TERMS = TA_WIDTH == 8 ? 8 : 4, CHUNK = 16, AHEAD = 1 << 16, LINE = 64 };

/* Each function here is compiled anew for each of these, which are constants wherever it is used. */
typedef struct form {
    ptrdiff_t width, columns, terms;
    bool is_short, forwards;
} form;

#define INLINE static inline __attribute__((always_inline))

INLINE double entry(form f, const ta_trapezoid *L, ptrdiff_t row, ptrdiff_t column, ptrdiff_t part) {
    const ptrdiff_t at = f.width * (L->m * column + row) + part;
    return f.is_short ? ((const float *)L->values)[at] : ((const double *)L->values)[at];
}

/* i x, for lanes that alternate between real and imaginary parts. */
INLINE ta_register times_i(ta_register x) {
    ta_register turned;
#pragma GCC unroll 4
    for (int lane = 0; lane < TA_WIDTH; lane += 2) turned[lane] = -x[lane + 1], turned[lane + 1] = x[lane];
    return turned;
}

INLINE ta_register times(form f, const ta_trapezoid *L, ptrdiff_t row, ptrdiff_t column, ta_register x) {
    const ta_register product = entry(f, L, row, column, 0) * x;
    if (f.width == 1) return product;
    return product + entry(f, L, row, column, 1) * times_i(x);
}

INLINE ta_register divide(form f, const ta_trapezoid *L, ptrdiff_t k, ta_register x) {
    if (f.width == 1) return 1 / entry(f, L, k, k, 0) * x;
    return times(f, L, k, k, x);
}

/* A chunk of a column in double precision, for which a short factor needs the room. */
INLINE const double *chunk_of(form f, const ta_trapezoid *L, ptrdiff_t row, ptrdiff_t column, double room[CHUNK]) {
    typedef float floats __attribute__((vector_size(TA_WIDTH * sizeof(float))));
    const ptrdiff_t size = f.is_short ? sizeof(float) : sizeof(double);
    const char *bytes = (const char *)L->values + size * f.width * (L->m * column + row);
    for (ptrdiff_t at = 0; at < size * CHUNK; at += LINE)
        __builtin_prefetch(bytes + at + (f.forwards ? AHEAD : -AHEAD), 0, 2);
    if (!f.is_short) return (const double *)bytes;
#pragma GCC unroll 8
    for (int k = 0; k < CHUNK / TA_WIDTH; k++) {
        floats part;
        memcpy(&part, bytes + k * sizeof part, sizeof part);
        ((ta_register *)room)[k] = __builtin_convertvector(part, ta_register);
    }
    return room;
}

/* Below the columns from `first` to end - 1: forwards, takes them times `held` off x; backwards, adds their products
 * with x to `held`. A group that is not full repeats its last column. */
INLINE void pass_below(form f, const ta_trapezoid *L, ptrdiff_t first, ptrdiff_t end, ta_lanes *const *x,
                       ta_register held[MOST_TERMS][TA_PARTS]) {
    _Alignas(ta_lanes) double room[MOST_TERMS][CHUNK];
    const ptrdiff_t m = L->m, step = CHUNK / f.width;
    for (ptrdiff_t top = end; top < m; top += step) {
        const double *l[MOST_TERMS]; /* By term. */
#pragma GCC unroll 8
        for (ptrdiff_t t = 0; t < f.terms; t++) {
            const ptrdiff_t k = t / f.width;
            l[t] = t % f.width ? l[t - 1] + 1 : chunk_of(f, L, top, first + k < end ? first + k : end - 1, room[k]);
        }
        for (ptrdiff_t i = 0, count = m - top < step ? m - top : step; i < count; i++) {
            ta_lanes *place = x[top + i];
            ta_register row[TA_PARTS];
            TA_EACH_PART (h) row[h] = TA_PART(*place, h);
#pragma GCC unroll 8
            for (ptrdiff_t t = 0; t < f.terms; t++) {
                const double value = l[t][f.width * i];
                if (f.forwards)
                    TA_EACH_PART (h) row[h] -= value * held[t][h];
                else
                    TA_EACH_PART (h) held[t][h] += value * row[h];
            }
            if (f.forwards)
                TA_EACH_PART (h) TA_PART(*place, h) = row[h];
        }
    }
}

INLINE void solve_forwards(form f, const ta_trapezoid *L, ptrdiff_t first, ptrdiff_t end, ta_lanes *const *x) {
    ta_register known[MOST_TERMS][TA_PARTS];
#pragma GCC unroll 8
    for (ptrdiff_t k = 0; k < f.columns; k++)
        TA_EACH_PART (h) {
            ta_register own = {0};
            if (first + k < end) {
                own = TA_PART(*x[first + k], h);
#pragma GCC unroll 8
                for (ptrdiff_t j = 0; j < k; j++) own -= times(f, L, first + k, first + j, known[f.width * j][h]);
                TA_PART(*x[first + k], h) = own = divide(f, L, first + k, own);
            }
            known[f.width * k][h] = own;
            if (f.width == 2) known[2 * k + 1][h] = times_i(own);
        }
    pass_below(f, L, first, end, x, known);
}

INLINE void solve_backwards(form f, const ta_trapezoid *L, ptrdiff_t first, ptrdiff_t end, ta_lanes *const *x) {
    ta_register sums[MOST_TERMS][TA_PARTS];
#pragma GCC unroll 8
    for (ptrdiff_t t = 0; t < f.terms; t++)
        TA_EACH_PART (h) sums[t][h] = (ta_register){0};
    pass_below(f, L, first, end, x, sums);
#pragma GCC unroll 8
    for (ptrdiff_t k = f.columns - 1; k >= 0; k--) {
        if (first + k >= end) continue;
        TA_EACH_PART (h) {
            ta_register own = TA_PART(*x[first + k], h) - sums[f.width * k][h];
            if (f.width == 2) own -= times_i(sums[2 * k + 1][h]);
            TA_PART(*x[first + k], h) = own = divide(f, L, first + k, own);
#pragma GCC unroll 8
            for (ptrdiff_t j = 0; j < k; j++) sums[f.width * j][h] += times(f, L, first + k, first + j, own);
        }
    }
}

INLINE void solve_group(form f, const ta_trapezoid *L, ptrdiff_t first, ptrdiff_t end, ta_lanes *const *x) {
    if (f.forwards)
        solve_forwards(f, L, first, end, x);
    else
        solve_backwards(f, L, first, end, x);
}

INLINE void solve_as(int width, bool is_short, bool forwards, const ta_trapezoid *L, ta_lanes *const *x) {
    const ptrdiff_t columns = MOST_TERMS / width, last = (L->n - 1) / columns * columns;
    for (ptrdiff_t k = 0; k <= last; k += columns) {
        const ptrdiff_t first = forwards ? k : last - k, end = first == last ? L->n : first + columns;
        if (2 * (end - first) > columns)
            solve_group((form){width, columns, MOST_TERMS, is_short, forwards}, L, first, end, x);
        else
            solve_group((form){width, columns / 2, MOST_TERMS / 2, is_short, forwards}, L, first, end, x);
    }
}

INLINE void solve_one_way(bool forwards, const ta_trapezoid *L, ta_lanes *const *x) {
    if (L->is_complex && L->is_short)
        solve_as(2, true, forwards, L, x);
    else if (L->is_complex)
        solve_as(2, false, forwards, L, x);
    else if (L->is_short)
        solve_as(1, true, forwards, L, x);
    else
        solve_as(1, false, forwards, L, x);
}

void TA_VARIANT(ta_trapezoid_solve)(const ta_trapezoid *L, bool forwards, ta_lanes *const *x) {
    const ta_trapezoid own = *L; /* A copy, which no store to x can change. */
    if (forwards)
        solve_one_way(true, &own, x);
    else
        solve_one_way(false, &own, x);
}
