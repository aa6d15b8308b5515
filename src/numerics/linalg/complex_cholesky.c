/* A = L L^T for a complex symmetric matrix, without conjugates or pivoting, on CHOLMOD's supernodes. It stands in for
 * MUMPS on one process, since two threads may not be inside MUMPS at once.
 *
 * Digits are lost only at a frequency that hits an undamped resonance of a part of the mesh, and no more than the
 * digits to which it hits. */
#include <cblas.h>
#include <complex.h>
#include <math.h>

#include "numerics/linalg/elimination.h"
#include "numerics/linalg/supernodes.h"

/* Blocks of up to this many columns are too small for BLAS to pay. */
enum { FEW_COLUMNS = 6 };

static const double complex one = 1, minus_one = -1, zero = 0;

typedef struct complex_cholesky {
    ta_pool pool;
    ta_symbolic symbolic;
    double complex *values, *front;
    ta_supernodes *plan;
} complex_cholesky;

/* m rows and n columns, stored by columns. The first n rows are the columns' own. */
typedef struct supernode {
    int m, n;
    const ta_wide *rows;
    double complex *L;
} supernode;

static supernode supernode_of(const complex_cholesky *c, size_t s) {
    const cholmod_factor *L = c->symbolic.L;
    const ta_wide *super = L->super, *pi = L->pi, *px = L->px;
    return (supernode){(int)(pi[s + 1] - pi[s]), (int)(super[s + 1] - super[s]), (const ta_wide *)L->s + pi[s],
                       c->values + px[s]};
}

/* C = beta C + alpha B B_top^T, on and below the diagonal. B is m x k, and B_top is its first n rows. */
static void multiply(int m, int n, int k, const double complex *alpha, const double complex *B, int b_stride,
                     const double complex *beta, double complex *C, int c_stride) {
    const int top = n > 32 ? n : 0;
    if (top) cblas_zsyrk(CblasColMajor, CblasLower, CblasNoTrans, n, k, alpha, B, b_stride, beta, C, c_stride);
    if (m > top)
        cblas_zgemm(CblasColMajor, CblasNoTrans, CblasTrans, m - top, n, k, alpha, B + top, b_stride, B, b_stride, beta,
                    C + top, c_stride);
}

TA_CLONED static bool factor_columns(int m, int n, double complex *A, size_t stride) {
    for (int j = 0; j < n; j++) {
        double complex *restrict column = A + stride * j;
        for (int k = 0; k < j; k++) {
            const double complex *earlier = A + stride * k, factor = earlier[j];
            for (int i = j; i < m; i++) column[i] -= factor * earlier[i];
        }
        const double complex inverse = 1 / csqrt(column[j]);
        if (!isfinite(creal(inverse) + cimag(inverse))) return false;
        for (int i = j + 1; i < m; i++) column[i] *= inverse;
        column[j] = inverse;
    }
    return true;
}

/* By halves, so that nearly all the work is products of blocks. False if a pivot is 0. */
static bool factor_block(int m, int n, double complex *A, int stride) {
    if (n <= FEW_COLUMNS) return factor_columns(m, n, A, stride);
    const int half = n / 2;
    double complex *rest = A + (size_t)stride * half + half;
    if (!factor_block(m, half, A, stride)) return false;
    multiply(m - half, n - half, half, &minus_one, A + half, stride, &one, rest, stride);
    return factor_block(m - half, n - half, rest, stride);
}

static bool factor_supernode(ta_dense_block block) {
    return factor_block(block.m, block.n, block.values, block.stride);
}

static void load(const ta_rows *A, int first, int count, const int *places, void *column) {
    for (int k = first; k < first + count; k++)
        ((double complex *)column)[places[A->columns[k]]] = ((const double complex *)A->values)[k];
}

static void take_off(ta_dense_block B, int n, const int *places, void *room, ta_dense_block to) {
    double complex *product = room;
    multiply(B.m, n, B.n, &one, B.values, B.stride, &zero, product, B.m);
    for (int j = 0; j < n; j++, product += B.m) {
        double complex *column = (double complex *)to.values + (size_t)to.stride * places[j];
        for (int i = j; i < B.m; i++) column[places[i]] -= product[i];
    }
}

static ta_status analyse(ta_pool *scratch, complex_cholesky *c, const ta_rows *rows, ta_error *err) {
    cholmod_sparse A;
    TA_TRY(ta_cholmod_matrix(scratch, rows, &A, err));
    A.xtype = CHOLMOD_PATTERN;
    TA_TRY(ta_symbolic_analyse(&c->symbolic, &A, TA_ROWS_IN_ORDER, err));
    c->values = TA_NEW(&c->pool, double complex, c->symbolic.L->xsize);
    c->front = TA_NEW(&c->pool, double complex, A.nrow);
    return ta_supernodes_plan(&c->pool, c->symbolic.L, true, &c->plan, err);
}

static ta_status factor(void *state, const ta_rows *rows, bool may_be_short, ta_error *err) {
    static const ta_arithmetic arithmetic = {sizeof(double complex), load, take_off, factor_supernode};
    complex_cholesky *c = state;
    ta_pool scratch = {0};
    if (!c->symbolic.started) TA_TRY(ta_pool_finish(&scratch, analyse(&scratch, c, rows, err)));
    bool is_sound;
    TA_TRY(ta_eliminate(&arithmetic, c->symbolic.L, rows, c->values, &is_sound, err));
    if (!is_sound)
        return TA_FAIL(err, TA_FAILED,
                       "the matrix is singular, as at an undamped resonance; move the frequency a little");
    ta_supernodes_take(c->plan, (double *)c->values, may_be_short);
    return TA_OK;
}

/* x = L^-1 x within one supernode, and the rows below take their share. */
TA_CLONED static void substitute_forwards(const supernode *node, double complex *restrict x) {
    for (int j = 0; j < node->n; j++) {
        const double complex *column = node->L + (size_t)node->m * j, known = x[j] *= column[j];
        for (int i = j + 1; i < node->m; i++) x[i] -= known * column[i];
    }
}

static void substitute_backwards(const supernode *node, double complex *x) {
    for (int j = node->n - 1; j >= 0; j--) {
        const double complex *column = node->L + (size_t)node->m * j;
        double complex sum = 0;
        if (node->m - j > 24)
            cblas_zdotu_sub(node->m - j - 1, column + j + 1, 1, x + j + 1, 1, &sum);
        else
            for (int i = j + 1; i < node->m; i++) sum += column[i] * x[i];
        x[j] = (x[j] - sum) * column[j];
    }
}

static ta_status solve(void *state, int width, double *parts, ta_error *err) {
    const complex_cholesky *c = state;
    if (width == TA_LANES) return ta_supernodes_solve(c->plan, (ta_lanes *)parts, err);
    double complex *x = (double complex *)parts;
    const size_t count = c->symbolic.L->nsuper;
    for (size_t k = 0; k < 2 * count; k++) {
        const bool forwards = k < count;
        const supernode node = supernode_of(c, forwards ? k : 2 * count - 1 - k);
        for (int i = 0; i < node.m; i++) c->front[i] = x[node.rows[i]];
        (forwards ? substitute_forwards : substitute_backwards)(&node, c->front);
        for (int i = 0; i < (forwards ? node.m : node.n); i++) x[node.rows[i]] = c->front[i];
    }
    return TA_OK;
}

static void release(void *state) {
    complex_cholesky *c = state;
    ta_symbolic_release(&c->symbolic);
    ta_pool_clear(&c->pool);
}

const ta_backend ta_complex_cholesky_backend = {sizeof(complex_cholesky), false, factor, solve, release};
