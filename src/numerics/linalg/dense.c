#include "numerics/linalg/dense.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "base/lanes.h"

static ta_status lapack_status(int info, const char *job, ta_error *err) {
    if (info == LAPACK_WORK_MEMORY_ERROR) return TA_FAIL(err, TA_NO_MEMORY, "out of memory in %s", job);
    return info ? TA_FAIL(err, TA_FAILED, "%s was lost in rounding; look for nearly flat elements", job) : TA_OK;
}

void ta_dense_multiply(int m, int n, int k, const double *A, bool transpose_a, const double *B, bool transpose_b,
                       double *C) {
    if (m == 0 || n == 0) return;
    if (k == 0)
        memset(C, 0, sizeof *C * m * n);
    else if (n == 1)
        cblas_dgemv(CblasRowMajor, transpose_a ? CblasTrans : CblasNoTrans, transpose_a ? k : m, transpose_a ? m : k, 1,
                    A, transpose_a ? m : k, B, 1, 0, C, 1);
    else
        cblas_dgemm(CblasRowMajor, transpose_a ? CblasTrans : CblasNoTrans, transpose_b ? CblasTrans : CblasNoTrans, m,
                    n, k, 1, A, transpose_a ? m : k, B, transpose_b ? k : n, 0, C, n);
}

enum { STRIP = 512 };

/* Two rows at a time, against a strip of x whose real and imaginary parts lie apart. */
TA_CLONED static void apply_complex(size_t m, size_t n, const double *A, const double *x, double *y) {
    for (size_t first = 0; first < n; first += STRIP) {
        const size_t count = n - first < STRIP ? n - first : STRIP;
        double re[STRIP], im[STRIP];
        for (size_t j = 0; j < count; j++) re[j] = x[2 * (first + j)], im[j] = x[2 * (first + j) + 1];
        for (size_t i = 0; i < m; i += 2) {
            const double *upper = A + n * i + first, *lower = i + 1 < m ? upper + n : upper;
            double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
            for (size_t j = 0; j < count; j++)
                a += upper[j] * re[j], b += upper[j] * im[j], c += lower[j] * re[j], d += lower[j] * im[j];
            y[2 * i] += a, y[2 * i + 1] += b;
            if (i + 1 < m) y[2 * i + 2] += c, y[2 * i + 3] += d;
        }
    }
}

void ta_dense_apply(int m, int n, const double *A, int width, const double *x, double *y) {
    if (width == 2)
        apply_complex(m, n, A, x, y);
    else if (m > 0 && n > 0)
        cblas_dgemv(CblasRowMajor, CblasNoTrans, m, n, 1, A, n, x, 1, 1, y, 1);
}

/* Two rows of the lower triangle at a time, which serve as columns too. The parts of x and of y lie apart. */
TA_CLONED static void apply_lower(size_t n, const double *A, const double *restrict x, double *restrict y) {
    const double *restrict x_im = x + STRIP;
    double *restrict y_im = y + STRIP;
    for (size_t i = 0; i < n; i += 2) {
        const size_t k = i + 1 < n ? i + 1 : i;
        const double *upper = A + n * i, *lower = A + n * k;
        const double p = x[i], q = x_im[i], r = k > i ? x[k] : 0, s = k > i ? x_im[k] : 0;
        double a = upper[i] * p + lower[i] * r, b = upper[i] * q + lower[i] * s;
        double c = lower[i] * p + lower[k] * r, d = lower[i] * q + lower[k] * s;
#pragma omp simd reduction(+ : a, b, c, d)
        for (size_t j = 0; j < i; j++) {
            a += upper[j] * x[j], b += upper[j] * x_im[j], c += lower[j] * x[j], d += lower[j] * x_im[j];
            y[j] += upper[j] * p + lower[j] * r, y_im[j] += upper[j] * q + lower[j] * s;
        }
        y[i] += a, y_im[i] += b;
        if (k > i) y[k] += c, y_im[k] += d;
    }
}

void ta_dense_apply_symmetric(int n, const double *A, int width, const double *x, double *y) {
    if (n < 1) return;
    if (width == 1) cblas_dsymv(CblasColMajor, CblasLower, n, 1, A, n, x, 1, 1, y, 1);
    if (width == 2 && n > STRIP) apply_complex(n, n, A, x, y);
    if (width == 1 || n > STRIP) return;
    _Alignas(ta_lanes) double from[2 * STRIP], to[2 * STRIP];
    for (size_t i = 0; i < (size_t)n; i++)
        from[i] = x[2 * i], from[STRIP + i] = x[2 * i + 1], to[i] = to[STRIP + i] = 0;
    apply_lower(n, A, from, to);
    for (size_t i = 0; i < (size_t)n; i++) y[2 * i] += to[i], y[2 * i + 1] += to[STRIP + i];
}

TA_CLONED double ta_dense_form(int n, const double *A, const double complex *x) {
    const double *parts = (const double *)x;
    double sum = 0;
    for (size_t i = 0; i < (size_t)n; i++, A += n) {
        double re = A[i] * parts[2 * i] / 2, im = A[i] * parts[2 * i + 1] / 2;
#pragma omp simd reduction(+ : re, im)
        for (size_t j = 0; j < i; j++) re += A[j] * parts[2 * j], im += A[j] * parts[2 * j + 1];
        sum += 2 * (re * parts[2 * i] + im * parts[2 * i + 1]);
    }
    return sum;
}

/* LAPACK sees the transposes, so its columns of eigenvectors are our rows. */
ta_status ta_dense_eigen(int n, double *A, double *B, double *eigenvalues, ta_error *err) {
    if (n == 0) return TA_OK;
    const int info = B ? LAPACKE_dsygvd(LAPACK_COL_MAJOR, 1, 'V', 'L', n, A, n, B, n, eigenvalues)
                       : LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, A, n, eigenvalues);
    return lapack_status(info, "an eigenproblem", err);
}

static ta_status invert(ta_pool *scratch, int n, double *A, ta_error *err) {
    int *pivots = TA_NEW(scratch, int, n);
    TA_TRY(ta_pool_check(scratch, err));
    int info = LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, A, n, pivots);
    if (info == 0) info = LAPACKE_dgetri(LAPACK_COL_MAJOR, n, A, n, pivots);
    return lapack_status(info, "a matrix's inversion", err);
}

ta_status ta_dense_invert(int n, double *A, ta_error *err) {
    ta_pool scratch = {0};
    return n ? ta_pool_finish(&scratch, invert(&scratch, n, A, err)) : TA_OK;
}

bool ta_dense_factor_transposed(int n, double complex *A, int *pivots) {
    return n == 0 || LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, A, n, pivots) == 0;
}

void ta_dense_solve_factored(int n, const double complex *factors, const int *pivots, double complex *x) {
    if (n > 0) LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, factors, n, pivots, x, n);
}

ta_status ta_dense_triangularize(int m, int n, double *columns, ta_error *err) {
    ta_pool scratch = {0};
    double *reflectors = TA_NEW(&scratch, double, n);
    TA_TRY(ta_pool_check(&scratch, err));
    const int info = LAPACKE_dgeqrf(LAPACK_COL_MAJOR, m, n, columns, m, reflectors);
    return ta_pool_finish(&scratch, lapack_status(info, "a QR factorization", err));
}

ta_status ta_dense_eigenvalues(int n, double *A, double *real, double *imaginary, ta_error *err) {
    const int info = LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, A, n, real, imaginary, NULL, 1, NULL, 1);
    return lapack_status(info, "an eigenproblem", err);
}
