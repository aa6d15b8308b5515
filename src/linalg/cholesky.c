/* CHOLMOD's supernodal Cholesky factor. */
#include <omp.h>
#include <stdint.h>
#include <string.h>
#include <suitesparse/cholmod.h>
#include <sys/mman.h>

#include "linalg/backend.h"
#include "linalg/supernodes.h"
#include "linalg/threads.h"

enum { PAGE = 4096 };

typedef SuiteSparse_long wide; /* The factor of a large mesh has more than 2^31 entries. */

typedef struct cholesky {
    ta_pool pool;
    bool started;
    cholmod_common common;
    cholmod_factor *L;
    cholmod_dense *X, *Y, *E; /* CHOLMOD's workspace for narrow solves. */
    ta_supernodes *plan;
} cholesky;

static void release(void *state) {
    cholesky *c = state;
    if (c->started) {
        cholmod_l_free_factor(&c->L, &c->common);
        cholmod_l_free_dense(&c->X, &c->common);
        cholmod_l_free_dense(&c->Y, &c->common);
        cholmod_l_free_dense(&c->E, &c->common);
        cholmod_l_finish(&c->common);
    }
    ta_pool_clear(&c->pool);
}

static ta_status status_of(const cholesky *c, ta_error *err) {
    const int code = c->common.status;
    if (code == CHOLMOD_OUT_OF_MEMORY || code == CHOLMOD_TOO_LARGE)
        return TA_FAIL(err, TA_NO_MEMORY, "out of memory for the sparse factor; use a coarser mesh or more machines");
    if (code == CHOLMOD_NOT_POSDEF)
        return TA_FAIL(err, TA_FAILED, "the mesh's matrix is not positive definite; look for nearly flat elements");
    return code < 0 ? TA_FAIL(err, TA_FAILED, "CHOLMOD failed with status %d", code) : TA_OK;
}

static ta_status analyse(cholesky *c, cholmod_sparse *A, ta_error *err) {
    cholmod_l_start(&c->common);
    c->started = true;
    c->common.print = 0;
    c->common.supernodal = CHOLMOD_SUPERNODAL;
    c->common.nmethods = 1;
    c->common.method[0].ordering = CHOLMOD_NATURAL;
    c->common.postorder = 0; /* So the rows need no permuting. */
    c->L = cholmod_l_analyze(A, &c->common);
    TA_TRY(status_of(c, err));
    if (!c->L) return TA_FAIL(err, TA_FAILED, "CHOLMOD could not analyse the matrix");
    cholmod_l_change_factor(CHOLMOD_REAL, true, true, true, true, c->L, &c->common);
    TA_TRY(status_of(c, err));
    ta_prefer_huge_pages(c->L->x, c->L->xsize * sizeof(double));
    return ta_supernodes_plan(&c->pool, c->L, &c->plan, err);
}

/* The rows of the upper triangle are the columns of the lower, which is what CHOLMOD reads. */
static ta_status factor_with(ta_pool *scratch, cholesky *c, const ta_rows *rows, ta_error *err) {
    const size_t n = rows->layout->count, entries = rows->start[n];
    wide *start = TA_NEW(scratch, wide, n + 1), *columns = TA_NEW(scratch, wide, entries);
    TA_TRY(ta_pool_check(scratch, err));
    for (size_t i = 0; i <= n; i++) start[i] = rows->start[i];
    for (size_t k = 0; k < entries; k++) columns[k] = rows->columns[k];
    cholmod_sparse A = {.nrow = n,
                        .ncol = n,
                        .nzmax = entries,
                        .p = start,
                        .i = columns,
                        .x = rows->values,
                        .stype = -1,
                        .itype = CHOLMOD_LONG,
                        .xtype = CHOLMOD_REAL,
                        .dtype = CHOLMOD_DOUBLE,
                        .packed = 1};
    if (!c->started) TA_TRY(analyse(c, &A, err));
    /* Another thread, if there is one, takes the page faults ahead of the factorization. */
    char *values = c->L->x;
    const size_t skip = -(uintptr_t)values % PAGE, bytes = c->L->xsize * sizeof(double);
    if (ta_thread_count() > 1 && bytes > 1000 * (size_t)PAGE) {
#pragma omp task
        madvise(values + skip, bytes - skip, MADV_POPULATE_WRITE);
    }
    /* CHOLMOD starts four threads for its copies, however many cores there are; but not within a team. */
    const int levels = omp_get_max_active_levels();
    if (ta_thread_count() == 1) omp_set_max_active_levels(0);
    cholmod_l_factorize(&A, c->L, &c->common);
    if (ta_thread_count() == 1) omp_set_max_active_levels(levels);
#pragma omp taskwait
    return status_of(c, err);
}

static ta_status factor(void *state, const ta_rows *rows, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, factor_with(&scratch, state, rows, err));
}

static ta_status solve(void *state, int width, double *x, ta_error *err) {
    cholesky *c = state;
    const size_t n = c->L->n;
    if (width == TA_LANES) {
        ta_supernodes_solve(c->plan, (ta_lanes *)x);
        return TA_OK;
    }
    cholmod_dense B = {.nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = x, .dtype = CHOLMOD_DOUBLE};
    B.xtype = width == 1 ? CHOLMOD_REAL : CHOLMOD_COMPLEX;
    cholmod_l_solve2(CHOLMOD_A, c->L, &B, NULL, &c->X, NULL, &c->Y, &c->E, &c->common);
    TA_TRY(status_of(c, err));
    memcpy(x, c->X->x, sizeof *x * width * n);
    return TA_OK;
}

const ta_backend ta_cholesky_backend = {sizeof(cholesky), false, factor, solve, release};
