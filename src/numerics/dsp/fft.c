#include "numerics/dsp/fft.h"

#include <fftw3.h>
#include <limits.h>

struct ta_fft {
    fftw_plan forward, inverse;
};

size_t ta_fft_size(size_t at_least) {
    size_t best = 2;
    while (best < at_least) best *= 2;
    for (size_t fives = 2; fives < best; fives *= 5)
        for (size_t threes = fives; threes < best; threes *= 3) {
            size_t size = threes;
            while (size < at_least) size *= 2;
            if (size < best) best = size;
        }
    return best;
}

/* FFTW aborts when it runs out of memory, so first ask for as much as its tables and buffers can take. */
static ta_status check_size(size_t n, ta_error *err) {
    if (n == 0 || n > INT_MAX) return TA_FAIL(err, TA_FAILED, "cannot make a Fourier transform of %zu points", n);
    void *room = fftw_malloc(3 * n * sizeof(double) + (1 << 20));
    if (!room) return TA_FAIL(err, TA_NO_MEMORY, "out of memory for a Fourier transform of %zu points", n);
    fftw_free(room);
    return TA_OK;
}

static ta_status run_once(fftw_plan plan, size_t n, ta_error *err) {
    if (!plan) return TA_FAIL(err, TA_FAILED, "FFTW has no plan for %zu points", n);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return TA_OK;
}

ta_status ta_fft_forward(size_t n, const double *x, double complex *X, ta_error *err) {
    TA_TRY(check_size(n, err));
    return run_once(fftw_plan_dft_r2c_1d((int)n, (double *)x, X, FFTW_ESTIMATE | FFTW_PRESERVE_INPUT), n, err);
}

ta_status ta_fft_inverse(size_t n, double complex *X, double *x, ta_error *err) {
    TA_TRY(check_size(n, err));
    TA_TRY(run_once(fftw_plan_dft_c2r_1d((int)n, X, x, FFTW_ESTIMATE), n, err));
    for (size_t j = 0; j < n; j++) x[j] /= (double)n;
    return TA_OK;
}

static void destroy_plans(void *handle) {
    ta_fft *fft = handle;
    if (fft->forward) fftw_destroy_plan(fft->forward);
    if (fft->inverse) fftw_destroy_plan(fft->inverse);
}

/* The planner looks at where the arrays lie, and leaves their contents alone. */
static ta_status make_plans(ta_pool *scratch, size_t n, ta_fft *fft, ta_error *err) {
    double *x = TA_NEW(scratch, double, n);
    double complex *X = TA_NEW(scratch, double complex, n / 2 + 1);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(check_size(n, err));
    fft->forward = fftw_plan_dft_r2c_1d((int)n, x, X, FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
    fft->inverse = fftw_plan_dft_c2r_1d((int)n, X, x, FFTW_ESTIMATE);
    if (!fft->forward || !fft->inverse) return TA_FAIL(err, TA_FAILED, "FFTW has no plan for %zu points", n);
    return TA_OK;
}

ta_status ta_fft_plan(ta_pool *pool, size_t n, const ta_fft **out, ta_error *err) {
    ta_fft *fft = TA_NEW(pool, ta_fft, 1);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_pool_defer(pool, destroy_plans, fft, err));
    *out = fft;
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, make_plans(&scratch, n, fft, err));
}

void ta_fft_run_forward(const ta_fft *fft, const double *x, double complex *X) {
    fftw_execute_dft_r2c(fft->forward, (double *)x, X);
}

void ta_fft_run_inverse(const ta_fft *fft, double complex *X, double *x) { fftw_execute_dft_c2r(fft->inverse, X, x); }
