/* CHOLMOD's supernodal Cholesky factor; or, where that will do, one in single precision on its pattern. */
#include <omp.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include "numerics/linalg/short_cholesky.h"
#include "numerics/linalg/supernodes.h"
#include "numerics/linalg/symbolic.h"
#include "numerics/linalg/threads.h"

enum { PAGE = 4096 };

typedef struct cholesky {
    ta_pool pool, short_pool;
    ta_symbolic symbolic;
    bool is_sorted;           /* The factor has the rows in the order of L->Perm. */
    cholmod_dense *X, *Y, *E; /* CHOLMOD's workspace for narrow solves. */
    ta_supernodes *plan;
} cholesky;

static void release(void *state) {
    cholesky *c = state;
    cholmod_dense **work[] = {&c->X, &c->Y, &c->E};
    for (int i = 0; i < 3 && c->symbolic.started; i++) cholmod_l_free_dense(work[i], &c->symbolic.common);
    ta_symbolic_release(&c->symbolic);
    ta_pool_clear(&c->short_pool);
    ta_pool_clear(&c->pool);
}

static ta_status factor_short(cholesky *c, const ta_rows *rows, bool *is_sound, ta_error *err) {
    float *values = TA_NEW(&c->short_pool, float, c->symbolic.L->xsize + TA_SPARE_FLOATS);
    TA_TRY(ta_pool_check(&c->short_pool, err));
    ta_supernodes_take_short(c->plan, values);
    TA_TRY(ta_short_factor(c->symbolic.L, rows, values, is_sound, err));
    if (!*is_sound) ta_pool_clear(&c->short_pool);
    return TA_OK;
}

static ta_status factor_long(cholesky *c, cholmod_sparse *A, ta_error *err) {
    cholmod_factor *L = c->symbolic.L;
    if (!L->x) cholmod_l_change_factor(CHOLMOD_REAL, true, true, true, true, L, &c->symbolic.common);
    TA_TRY(ta_symbolic_status(&c->symbolic, err));
    ta_prefer_huge_pages(L->x, L->xsize * sizeof(double));
    /* Another thread, if there is one, takes the page faults ahead of the factorization. */
    char *values = L->x;
    const size_t skip = -(uintptr_t)values % PAGE, bytes = L->xsize * sizeof(double);
    if (ta_thread_count() > 1 && bytes > 1000 * (size_t)PAGE) {
#pragma omp task
        madvise(values + skip, bytes - skip, MADV_POPULATE_WRITE);
    }
    /* CHOLMOD starts four threads for its copies, however many cores there are; but not within a team. A BLAS that uses
     * OpenMP must then not ask for threads either, or it waits for them for ever. */
    const int levels = omp_get_max_active_levels(), threads = omp_get_max_threads();
    const bool is_alone = ta_thread_count() == 1;
    const int blas_count = is_alone ? ta_blas_threads(1) : 1;
    if (is_alone) omp_set_max_active_levels(0), omp_set_num_threads(1);
    cholmod_l_factorize(A, L, &c->symbolic.common);
    if (is_alone) omp_set_max_active_levels(levels), omp_set_num_threads(threads), ta_blas_threads(blas_count);
#pragma omp taskwait
    return ta_symbolic_status(&c->symbolic, err);
}

static ta_status factor_with(ta_pool *scratch, cholesky *c, const ta_rows *rows, bool may_be_short, ta_error *err) {
    cholmod_sparse A;
    TA_TRY(ta_cholmod_matrix(scratch, rows, &A, err));
    c->is_sorted = rows->order != TA_ROWS_IN_ORDER;
    if (!c->plan) TA_TRY(ta_symbolic_analyse(&c->symbolic, &A, rows->order, err));
    if (!c->plan) TA_TRY(ta_supernodes_plan(&c->pool, c->symbolic.L, false, &c->plan, err));
    ta_pool_clear(&c->short_pool);
    bool is_done = false;
    if (may_be_short && ta_supernodes_are_large(c->plan) && rows->order != TA_ROWS_UNORDERED)
        TA_TRY(factor_short(c, rows, &is_done, err));
    if (is_done) return TA_OK;
    TA_TRY(factor_long(c, &A, err));
    ta_supernodes_take(c->plan, c->symbolic.L->x, may_be_short);
    return TA_OK;
}

static ta_status factor(void *state, const ta_rows *rows, bool may_be_short, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, factor_with(&scratch, state, rows, may_be_short, err));
}

TA_CLONED static ta_status solve_sorted(ta_pool *scratch, const cholesky *c, ta_lanes *x, ta_error *err) {
    const size_t n = c->symbolic.L->n;
    const ta_wide *rows = c->symbolic.L->Perm;
    ta_lanes *sorted = TA_NEW(scratch, ta_lanes, n);
    TA_TRY(ta_pool_check(scratch, err));
    for (size_t i = 0; i < n; i++) sorted[i] = x[rows[i]];
    TA_TRY(ta_supernodes_solve(c->plan, sorted, err));
    for (size_t i = 0; i < n; i++) x[rows[i]] = sorted[i];
    return TA_OK;
}

static ta_status solve(void *state, int width, double *x, ta_error *err) {
    cholesky *c = state;
    const size_t n = c->symbolic.L->n;
    ta_pool scratch = {0};
    if (width == TA_LANES && c->is_sorted)
        return ta_pool_finish(&scratch, solve_sorted(&scratch, c, (ta_lanes *)x, err));
    if (width == TA_LANES) return ta_supernodes_solve(c->plan, (ta_lanes *)x, err);
    cholmod_dense B = {.nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = x, .dtype = CHOLMOD_DOUBLE};
    B.xtype = width == 1 ? CHOLMOD_REAL : CHOLMOD_COMPLEX;
    cholmod_l_solve2(CHOLMOD_A, c->symbolic.L, &B, NULL, &c->X, NULL, &c->Y, &c->E, &c->symbolic.common);
    TA_TRY(ta_symbolic_status(&c->symbolic, err));
    memcpy(x, c->X->x, sizeof *x * width * n);
    return TA_OK;
}

const ta_backend ta_cholesky_backend = {sizeof(cholesky), false, factor, solve, release};
