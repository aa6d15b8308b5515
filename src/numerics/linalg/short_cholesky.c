#include "numerics/linalg/short_cholesky.h"

#include <cblas.h>
#include <lapacke.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "numerics/linalg/elimination.h"

/* Of the matrix's own diagonal entry. */
static const double least_pivot = 1e-3;

static void load(const ta_rows *A, int first, int count, const int *places, void *column) {
    for (int k = first; k < first + count; k++) ((float *)column)[places[A->columns[k]]] = (float)A->values[k];
}

static void take_off(ta_dense_block B, int n, const int *places, void *room, ta_dense_block to) {
    const float *b = B.values;
    float *product = room;
    const int top = n > 32 ? n : 0;
    if (top) cblas_ssyrk(CblasColMajor, CblasLower, CblasNoTrans, n, B.n, 1, b, B.stride, 0, product, B.m);
    if (B.m > top)
        cblas_sgemm(CblasColMajor, CblasNoTrans, CblasTrans, B.m - top, n, B.n, 1, b + top, B.stride, b, B.stride, 0,
                    product + top, B.m);
    for (int j = 0; j < n; j++, product += B.m) {
        float *column = (float *)to.values + (size_t)to.stride * places[j];
        for (int i = j; i < B.m; i++) column[places[i]] -= product[i];
    }
}

static bool factor(ta_dense_block block) {
    float *A = block.values;
    if (LAPACKE_spotrf_work(LAPACK_COL_MAJOR, 'L', block.n, A, block.stride) != 0) return false;
    if (block.m > block.n)
        cblas_strsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, block.m - block.n, block.n, 1, A,
                    block.stride, A + block.n, block.stride);
    return true;
}

static bool keeps_its_digits(const cholmod_factor *L, const ta_rows *A, const float *values) {
    const ta_wide *super = L->super, *pi = L->pi, *px = L->px, *given = L->Perm;
    for (size_t s = 0; s < L->nsuper; s++)
        for (ta_wide j = 0; j < super[s + 1] - super[s]; j++) {
            const ta_wide row = given[super[s] + j];
            const double root = values[px[s] + (pi[s + 1] - pi[s] + 1) * j];
            int k = A->start[row];
            while (A->columns[k] != row) k++;
            if (!(root * root > least_pivot * A->values[k])) return false;
        }
    return true;
}

/* The fill dies away with distance, into subnormal numbers, which are slow on x86 unless they are flushed to 0. */
ta_status ta_short_factor(const cholmod_factor *L, const ta_rows *A, float *values, bool *is_sound, ta_error *err) {
    static const ta_arithmetic floats = {sizeof(float), load, take_off, factor};
#ifdef __SSE__
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
#endif
    const ta_status status = ta_eliminate(&floats, L, A, values, is_sound, err);
#ifdef __SSE__
    _mm_setcsr(mode);
#endif
    *is_sound = *is_sound && keeps_its_digits(L, A, values);
    return status;
}
