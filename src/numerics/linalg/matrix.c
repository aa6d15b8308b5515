#include "numerics/linalg/matrix.h"

#include <cblas.h>
#include <string.h>

#include "base/lanes.h"
#include "numerics/linalg/dense.h"
#include "numerics/linalg/threads.h"

static inline void apply_to_rows(const ta_matrix *A, int first, int end, size_t width, const double *x, double *y) {
    for (int i = first; i < end; i++) {
        double sum[2] = {0};
        for (int k = A->start[i]; k < A->start[i + 1]; k++)
            for (size_t j = 0; j < width; j++) sum[j] += A->values[k] * x[width * A->columns[k] + j];
        for (size_t j = 0; j < width; j++) y[width * ta_row(A->rows, i) + j] += sum[j];
    }
}

static void apply_sparse(const ta_matrix *A, int first, int end, int width, const double *x, double *y) {
    if (width == 1)
        apply_to_rows(A, first, end, 1, x, y);
    else
        apply_to_rows(A, first, end, 2, x, y);
}

/* For a factor with every row, and a width of 1 or 2. */
TA_CLONED static void dot_factor(size_t count, const double *u, size_t width, const double *x, double *z) {
    double re = 0, im = 0;
    if (width == 1) {
        z[0] = cblas_ddot((int)count, u, 1, x, 1);
        return;
    }
#pragma omp simd reduction(+ : re, im)
    for (size_t i = 0; i < count; i++) re += u[i] * x[2 * i], im += u[i] * x[2 * i + 1];
    z[0] = re, z[1] = im;
}

enum { BATCH = 4 };

static bool have_same_rows(const ta_vector *u, const ta_vector *v) {
    return u->count == v->count &&
           (u->rows == v->rows || (u->rows && v->rows && !memcmp(u->rows, v->rows, u->count * sizeof *u->rows)));
}

/* For up to BATCH factors that share their rows, so that those of the panel are read once. */
TA_CLONED static void dot_panel(int count, const ta_vector *u, const double *x, double *z) {
    double sums[BATCH][TA_LANES] = {0};
    const double *values[BATCH];
    for (int k = 0; k < BATCH; k++) values[k] = u[k < count ? k : 0].values;
    for (int i = 0; i < u->count; i++) {
        const double *row = x + (size_t)TA_LANES * ta_row(u->rows, i);
#pragma GCC unroll 4
        for (int k = 0; k < BATCH; k++)
#pragma omp simd
            for (int j = 0; j < TA_LANES; j++) sums[k][j] += values[k][i] * row[j];
    }
    memcpy(z, sums, count * sizeof *sums);
}

static void restrict_panel(const ta_matrix *A, const double *x, double *z) {
    for (int first = 0, end = 0; first < A->count; first = end) {
        const ta_vector *u = A->factors + first;
        while (end < A->count && end < first + BATCH && have_same_rows(u, A->factors + end)) end++;
        dot_panel(end - first, u, x, z + (size_t)TA_LANES * first);
    }
}

static void restrict_to_factor(const ta_vector *u, size_t width, const double *x, double *z) {
    memset(z, 0, width * sizeof *z);
    if (width == TA_LANES)
        dot_panel(1, u, x, z);
    else if (u->rows || u->count == 0)
        for (int i = 0; i < u->count; i++)
            for (size_t j = 0; j < width; j++) z[j] += u->values[i] * x[width * u->rows[i] + j];
    else
        dot_factor(u->count, u->values, width, x, z);
}

TA_CLONED static void spread_factor(const ta_vector *u, size_t width, const double *restrict z, double *restrict y) {
    for (int i = 0; i < u->count && width == TA_LANES; i++) {
        double *row = y + (size_t)TA_LANES * ta_row(u->rows, i), value = u->values[i];
#pragma omp simd
        for (int j = 0; j < TA_LANES; j++) row[j] += value * z[j];
    }
    for (int i = 0; i < u->count && width != TA_LANES; i++)
        for (size_t j = 0; j < width; j++) y[width * ta_row(u->rows, i) + j] += u->values[i] * z[j];
}

static void apply_outer(const ta_matrix *A, int width, const double *x, double *y) {
    for (int k = 0; k < A->count; k++) {
        double z[TA_LANES];
        restrict_to_factor(&A->factors[k], width, x, z);
        ta_layout_sum(A->layout, z, width);
        spread_factor(&A->factors[k], width, z, y);
    }
}

void ta_matrix_apply(const ta_matrix *A, int width, const double *x, double *y) {
    const int n = A->count;
    if (A->kind == TA_OUTER) {
        apply_outer(A, width, x, y);
    } else if (A->kind == TA_DIAGONAL) {
        for (size_t i = 0; i < (size_t)n; i++)
            for (int j = 0; j < width; j++) y[width * i + j] += A->values[i] * x[width * i + j];
    } else if (A->kind == TA_DENSE) {
        ta_dense_apply_symmetric(n, A->values, width, x, y);
    } else {
        const double *extended = ta_layout_extend(A->layout, width, x);
#pragma omp taskloop grainsize(1) if (ta_task_count(n) > 1)
        for (int t = 0; t < ta_task_count(n); t++)
            apply_sparse(A, ta_task_start(n, t), ta_task_start(n, t + 1), width, extended, y);
    }
}

void ta_matrix_apply_scaled(const ta_matrix *A, double complex factor, int width, const double *x, double *y,
                            double *work) {
    memset(work, 0, sizeof *work * width * A->layout->count);
    ta_axpy(A->layout->count, width, factor, x, work);
    ta_matrix_apply(A, width, work, y);
}

void ta_matrix_restrict(const ta_matrix *A, int width, const double *x, double *z) {
    const size_t w = width;
    if (A->kind == TA_OUTER) {
        if (w == TA_LANES) restrict_panel(A, x, z);
        for (int k = 0; k < A->count && w != TA_LANES; k++) restrict_to_factor(&A->factors[k], w, x, z + w * k);
        ta_layout_sum(A->layout, z, w * A->count);
    } else if (A->rows) {
        for (int i = 0; i < A->count; i++)
            for (size_t j = 0; j < w; j++) z[w * i + j] = x[w * A->rows[i] + j];
    } else {
        memcpy(z, x, sizeof *z * w * A->count);
    }
}

void ta_matrix_spread(const ta_matrix *A, int width, const double *z, double *y, double *work) {
    const size_t w = width;
    if (A->kind == TA_OUTER) {
        for (int k = 0; k < A->count; k++) spread_factor(&A->factors[k], w, z + w * k, y);
        return;
    }
    /* The matrix reads only its support, so the rest of work may hold anything. */
    for (int i = 0; A->rows && i < A->count; i++)
        for (size_t j = 0; j < w; j++) work[w * A->rows[i] + j] = z[w * i + j];
    ta_matrix_apply(A, width, A->rows ? work : z, y);
}

void ta_matrix_add(ta_matrix *A, double weight, const ta_matrix *B) {
    for (int i = 0; i < B->count; i++)
        for (int k = B->start[i]; k < B->start[i + 1]; k++) {
            int place = A->start[ta_row(B->rows, i)];
            while (A->columns[place] != B->columns[k]) place++;
            A->values[place] += weight * B->values[k];
        }
}

void ta_matrix_clear(ta_matrix *A, const bool *marked, bool keep_diagonal) {
    for (int i = 0; i < A->count; i++) {
        if (A->kind == TA_OUTER) {
            const ta_vector *u = &A->factors[i];
            for (int k = 0; k < u->count; k++)
                if (marked[ta_row(u->rows, k)]) u->values[k] = 0;
            continue;
        }
        const int row = ta_row(A->rows, i);
        for (int k = A->start[i]; k < A->start[i + 1]; k++)
            if ((marked[row] || marked[A->columns[k]]) && !(keep_diagonal && A->columns[k] == row)) A->values[k] = 0;
    }
}

void ta_axpy(size_t count, int width, double complex a, const double *x, double *y) {
    if (width == 1)
        cblas_daxpy((int)count, creal(a), x, 1, y, 1);
    else
        cblas_zaxpy((int)count, &a, x, 1, y, 1);
}

double complex ta_dot(size_t count, int width, const double *x, const double *y) {
    if (width == 1) return cblas_ddot((int)count, x, 1, y, 1);
    double complex sum;
    cblas_zdotc_sub((int)count, x, 1, y, 1, &sum);
    return sum;
}
