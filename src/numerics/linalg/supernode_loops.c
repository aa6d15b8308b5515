/* The columns are taken in groups, so that each row of x is loaded once for several products. */
#include "numerics/linalg/supernode_loops.h"

enum { GROUP = 4 };

void TA_VARIANT(ta_trapezoid_forward)(ptrdiff_t m, ptrdiff_t n, const double *L, ta_lanes *x) {
    for (ptrdiff_t j = 0; j < n; j += GROUP) {
        const ptrdiff_t end = j + GROUP <= n ? j + GROUP : m; /* Of the rows that go column by column. */
        ta_register known[GROUP][TA_PARTS];
        for (ptrdiff_t k = j; k < j + GROUP && k < n; k++) {
            const double inverse = 1 / L[k * m + k];
            TA_EACH_PART (h) TA_PART(x[k], h) = known[0][h] = inverse * TA_PART(x[k], h);
            for (ptrdiff_t i = k + 1; i < end; i++)
                TA_EACH_PART (h) TA_PART(x[i], h) -= L[k * m + i] * known[0][h];
        }
        if (end == m) return;
#pragma GCC unroll 4
        for (int k = 0; k < GROUP; k++)
            TA_EACH_PART (h) known[k][h] = TA_PART(x[j + k], h);
        for (ptrdiff_t i = end; i < m; i++) {
            ta_register sum[TA_PARTS];
            TA_EACH_PART (h) sum[h] = TA_PART(x[i], h);
#pragma GCC unroll 4
            for (int k = 0; k < GROUP; k++)
                TA_EACH_PART (h) sum[h] -= L[(j + k) * m + i] * known[k][h];
            TA_EACH_PART (h) TA_PART(x[i], h) = sum[h];
        }
    }
}

void TA_VARIANT(ta_trapezoid_backward)(ptrdiff_t m, ptrdiff_t n, const double *L, ta_lanes *x) {
    for (ptrdiff_t j = (n - 1) / GROUP * GROUP; j >= 0; j -= GROUP) {
        const ptrdiff_t end = j + GROUP <= n ? j + GROUP : m;
        if (end < m) {
            ta_register sums[GROUP][TA_PARTS] = {0};
            for (ptrdiff_t i = end; i < m; i++)
#pragma GCC unroll 4
                for (int k = 0; k < GROUP; k++)
                    TA_EACH_PART (h) sums[k][h] += L[(j + k) * m + i] * TA_PART(x[i], h);
#pragma GCC unroll 4
            for (int k = 0; k < GROUP; k++)
                TA_EACH_PART (h) TA_PART(x[j + k], h) -= sums[k][h];
        }
        for (ptrdiff_t k = (j + GROUP <= n ? j + GROUP : n) - 1; k >= j; k--) {
            const double inverse = 1 / L[k * m + k];
            ta_register sum[TA_PARTS];
            TA_EACH_PART (h) sum[h] = TA_PART(x[k], h);
            for (ptrdiff_t i = k + 1; i < end; i++)
                TA_EACH_PART (h) sum[h] -= L[k * m + i] * TA_PART(x[i], h);
            TA_EACH_PART (h) TA_PART(x[k], h) = inverse * sum[h];
        }
    }
}

/* i x, for lanes that alternate between real and imaginary parts. Then l x = Re l x + Im l (i x). */
static inline ta_register times_i(ta_register x) {
    ta_register turned;
#pragma GCC unroll 4
    for (int lane = 0; lane < TA_WIDTH; lane += 2) turned[lane] = -x[lane + 1], turned[lane + 1] = x[lane];
    return turned;
}

static inline ta_register times(const double *l, ta_register x) { return l[0] * x + l[1] * times_i(x); }

/* The columns go in pairs. A last one alone is paired with itself, times 0. */
void TA_VARIANT(ta_complex_trapezoid_forward)(ptrdiff_t m, ptrdiff_t n, const double *L, ta_lanes *x) {
    for (ptrdiff_t j = 0; j < n; j += 2) {
        const ptrdiff_t last = j + 1 < n ? j + 1 : j;
        const double *a = L + 2 * m * j, *b = L + 2 * m * last;
        ta_register known[4][TA_PARTS] = {0};
        TA_EACH_PART (h) {
            TA_PART(x[j], h) = known[0][h] = times(a + 2 * j, TA_PART(x[j], h));
            if (last > j)
                TA_PART(x[last], h) = known[2][h] =
                    times(b + 2 * last, TA_PART(x[last], h) - times(a + 2 * last, known[0][h]));
            known[1][h] = times_i(known[0][h]), known[3][h] = times_i(known[2][h]);
        }
        for (ptrdiff_t i = last + 1; i < m; i++) {
            const double l[4] = {a[2 * i], a[2 * i + 1], b[2 * i], b[2 * i + 1]};
            TA_EACH_PART (h)
                TA_PART(x[i], h) = TA_PART(x[i], h) - l[0] * known[0][h] - l[1] * known[1][h] - l[2] * known[2][h] -
                                   l[3] * known[3][h];
        }
    }
}

void TA_VARIANT(ta_complex_trapezoid_backward)(ptrdiff_t m, ptrdiff_t n, const double *L, ta_lanes *x) {
    for (ptrdiff_t j = (n - 1) / 2 * 2; j >= 0; j -= 2) {
        const ptrdiff_t last = j + 1 < n ? j + 1 : j;
        const double *a = L + 2 * m * j, *b = L + 2 * m * last;
        ta_register sums[4][TA_PARTS] = {0};
        for (ptrdiff_t i = last + 1; i < m; i++) {
            const double l[4] = {a[2 * i], a[2 * i + 1], b[2 * i], b[2 * i + 1]};
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++)
                TA_EACH_PART (h) sums[k][h] += l[k] * TA_PART(x[i], h);
        }
        TA_EACH_PART (h) {
            ta_register rest = TA_PART(x[j], h) - sums[0][h] - times_i(sums[1][h]);
            if (last > j) {
                TA_PART(x[last], h) = times(b + 2 * last, TA_PART(x[last], h) - sums[2][h] - times_i(sums[3][h]));
                rest -= times(a + 2 * last, TA_PART(x[last], h));
            }
            TA_PART(x[j], h) = times(a + 2 * j, rest);
        }
    }
}
