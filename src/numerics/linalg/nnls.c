#include "numerics/linalg/nnls.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/pool.h"

/* A least-squares problem whose columns have unit length, with the columns that are in use. */
typedef struct active_set {
    int m, n;
    double *columns; /* n x m. */
    const double *b;
    bool *used;
    double *trial, *packed, *right, *work;
} active_set;

/* Fits b by the columns in use, with no constraint. */
static bool fit_used(active_set *set) {
    const size_t m = set->m;
    int count = 0;
    for (int j = 0; j < set->n; j++)
        if (set->used[j]) memcpy(set->packed + m * count++, set->columns + m * j, m * sizeof(double));
    memcpy(set->right, set->b, m * sizeof(double));
    if (count > set->m || LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', set->m, count, 1, set->packed, set->m, set->right,
                                             set->m, set->work, 2 * set->n + 1) != 0)
        return false;
    for (int j = 0, k = 0; j < set->n; j++) set->trial[j] = set->used[j] ? set->right[k++] : 0;
    return true;
}

/* The unused column, not yet refused, along which the residual falls fastest; or -1. */
static int steepest_column(active_set *set, const double *x, const bool *refused) {
    memcpy(set->right, set->b, set->m * sizeof(double));
    cblas_dgemv(CblasRowMajor, CblasTrans, set->n, set->m, -1, set->columns, set->m, x, 1, 1, set->right, 1);
    double steepest = 1e-14 * cblas_dnrm2(set->m, set->b, 1);
    int best = -1;
    for (int j = 0; j < set->n; j++) {
        if (set->used[j] || refused[j]) continue;
        const double slope = cblas_ddot(set->m, set->columns + (size_t)set->m * j, 1, set->right, 1);
        if (slope > steepest) steepest = slope, best = j;
    }
    return best;
}

/* Moves x towards the trial fit, dropping each column that reaches zero on the way. */
static void advance(active_set *set, double *x) {
    for (int blocking = 0; blocking >= 0;) {
        double step = 1;
        blocking = -1;
        for (int j = 0; j < set->n; j++)
            if (set->trial[j] < 0 && x[j] < step * (x[j] - set->trial[j]))
                step = x[j] / (x[j] - set->trial[j]), blocking = j;
        for (int j = 0; j < set->n; j++) x[j] = fmax(0, x[j] + step * (set->trial[j] - x[j]));
        if (blocking < 0) return;
        x[blocking] = 0;
        set->used[blocking] = false;
        if (!fit_used(set)) return;
    }
}

static ta_status nnls(ta_pool *scratch, int m, int n, const double *A, const double *b, double *x, ta_error *err) {
    active_set set = {.m = m,
                      .n = n,
                      .b = b,
                      .columns = TA_NEW(scratch, double, ((size_t)m * n)),
                      .used = TA_NEW(scratch, bool, n),
                      .trial = TA_NEW(scratch, double, n),
                      .packed = TA_NEW(scratch, double, ((size_t)m * n)),
                      .right = TA_NEW(scratch, double, m),
                      .work = TA_NEW(scratch, double, 2 * (size_t)n + 1)};
    double *lengths = TA_NEW(scratch, double, n);
    bool *refused = TA_NEW(scratch, bool, n);
    TA_TRY(ta_pool_check(scratch, err));
    for (int j = 0; j < n; j++) {
        lengths[j] = fmax(cblas_dnrm2(m, A + j, n), 1e-300);
        for (int i = 0; i < m; i++) set.columns[(size_t)m * j + i] = A[(size_t)n * i + j] / lengths[j];
    }
    for (int round = 0, j; round < 10 * n && (j = steepest_column(&set, x, refused)) >= 0; round++) {
        set.used[j] = true;
        if (fit_used(&set) && set.trial[j] > 0) {
            advance(&set, x);
            memset(refused, 0, n);
        } else { /* Rounding made a column look useful that the others already span. */
            set.used[j] = false;
            refused[j] = true;
        }
    }
    for (int j = 0; j < n; j++) x[j] /= lengths[j];
    return TA_OK;
}

ta_status ta_nnls(int m, int n, const double *A, const double *b, double *x, ta_error *err) {
    ta_pool scratch = {0};
    memset(x, 0, n * sizeof *x);
    return m && n ? ta_pool_finish(&scratch, nnls(&scratch, m, n, A, b, x, err)) : TA_OK;
}
