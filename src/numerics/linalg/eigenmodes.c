#include "numerics/linalg/eigenmodes.h"

#include <arpack.h>
#include <pthread.h>
#include <string.h>

#include "base/random.h"

enum { MAX_RESTARTS = 300, SHIFT_AND_INVERT = 3 };

static const double tolerance = 1e-7;

/* ARPACK keeps its state in static variables. */
static pthread_mutex_t arpack_lock = PTHREAD_MUTEX_INITIALIZER;

static ta_status factor(ta_pool *scratch, const ta_matrix *K, ta_solver *solver, ta_error *err) {
    const size_t most = ((size_t)K->start[K->count] + K->count) / 2;
    const ta_rows rows = {.layout = K->layout,
                          .start = TA_NEW(scratch, int, (size_t)K->count + 1),
                          .columns = TA_NEW(scratch, int, most),
                          .values = TA_NEW(scratch, double, most),
                          .order = TA_ROWS_UNORDERED};
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0, used = 0; i < K->count; rows.start[++i] = used)
        for (int k = K->start[i]; k < K->start[i + 1]; k++)
            if (K->columns[k] >= i) rows.columns[used] = K->columns[k], rows.values[used++] = K->values[k];
    return ta_solver_factor_rows(solver, &rows, err);
}

ta_status ta_pencil_factor(ta_pool *pool, const ta_matrix *K, const ta_matrix *M, ta_pencil *out, ta_error *err) {
    *out = (ta_pencil){K, M, NULL};
    TA_TRY(ta_solver_create_alone(pool, &out->inverse, err));
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, factor(&scratch, K, out->inverse, err));
}

static ta_status iterate(ta_pool *scratch, const ta_pencil *pencil, int count, double *eigenvalues, double *vectors,
                         ta_error *err) {
    const int n = pencil->K->count, width = 2 * count + 8 < n ? 2 * count + 8 : n, work_size = width * (width + 8);
    double *residual = TA_NEW(scratch, double, n), *basis = TA_NEW(scratch, double, ((size_t)n * width));
    double *three = TA_NEW(scratch, double, 3 * (size_t)n), *work = TA_NEW(scratch, double, work_size);
    a_int *chosen = TA_NEW(scratch, a_int, width);
    TA_TRY(ta_pool_check(scratch, err));
    uint64_t seed = 1;
    for (int i = 0; i < n; i++) residual[i] = ta_random_sign(&seed);
    a_int request = 0, info = 1, options[11] = {1, 0, MAX_RESTARTS, 1, 0, 0, SHIFT_AND_INVERT}, places[14];
    for (;;) {
        dsaupd_c(&request, "G", n, "LM", count, tolerance, residual, width, basis, n, options, places, three, work,
                 work_size, &info);
        if (request != -1 && request != 1 && request != 2) break;
        double *y = memset(three + places[1] - 1, 0, n * sizeof *y);
        if (request == 1)
            memcpy(y, three + places[2] - 1, n * sizeof *y);
        else
            ta_matrix_apply(pencil->M, 1, three + places[0] - 1, y);
        if (request != 2) TA_TRY(ta_solver_solve(pencil->inverse, 1, y, err));
    }
    if (info == 0)
        dseupd_c(1, "A", chosen, eigenvalues, vectors, n, 0, "G", n, "LM", count, tolerance, residual, width, basis, n,
                 options, places, three, work, work_size, &info);
    return info == 0 ? TA_OK : TA_FAIL(err, TA_FAILED, "the search for modes failed, with ARPACK's status %d", info);
}

ta_status ta_pencil_modes(const ta_pencil *pencil, int count, double *eigenvalues, double *vectors, ta_error *err) {
    ta_pool scratch = {0};
    pthread_mutex_lock(&arpack_lock);
    const ta_status status = iterate(&scratch, pencil, count, eigenvalues, vectors, err);
    pthread_mutex_unlock(&arpack_lock);
    return ta_pool_finish(&scratch, status);
}
