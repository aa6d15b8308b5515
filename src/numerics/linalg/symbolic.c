#include "numerics/linalg/symbolic.h"

ta_status ta_cholmod_matrix(ta_pool *pool, const ta_rows *rows, cholmod_sparse *out, ta_error *err) {
    const size_t n = rows->layout->count, entries = rows->start[n];
    ta_wide *start = TA_NEW(pool, ta_wide, n + 1), *columns = TA_NEW(pool, ta_wide, entries);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t i = 0; i <= n; i++) start[i] = rows->start[i];
    for (size_t k = 0; k < entries; k++) columns[k] = rows->columns[k];
    *out = (cholmod_sparse){.nrow = n,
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
    return TA_OK;
}

ta_status ta_symbolic_status(const ta_symbolic *symbolic, ta_error *err) {
    const int code = symbolic->common.status;
    if (code == CHOLMOD_OUT_OF_MEMORY || code == CHOLMOD_TOO_LARGE)
        return TA_FAIL(err, TA_NO_MEMORY, "out of memory for the sparse factor; use a coarser mesh or more machines");
    if (code == CHOLMOD_NOT_POSDEF)
        return TA_FAIL(err, TA_FAILED, "the mesh's matrix is not positive definite; look for nearly flat elements");
    return code < 0 ? TA_FAIL(err, TA_FAILED, "CHOLMOD failed with status %d", code) : TA_OK;
}

ta_status ta_symbolic_analyse(ta_symbolic *symbolic, cholmod_sparse *A, ta_row_order order, ta_error *err) {
    cholmod_common *common = &symbolic->common;
    cholmod_l_start(common);
    symbolic->started = true;
    common->print = 0;
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->nmethods = 1;
    common->method[0].ordering = order == TA_ROWS_UNORDERED ? CHOLMOD_AMD : CHOLMOD_NATURAL;
    common->postorder = order != TA_ROWS_IN_ORDER;
    symbolic->L = cholmod_l_analyze(A, common);
    TA_TRY(ta_symbolic_status(symbolic, err));
    return symbolic->L ? TA_OK : TA_FAIL(err, TA_FAILED, "CHOLMOD could not analyse the matrix");
}

void ta_symbolic_release(ta_symbolic *symbolic) {
    if (!symbolic->started) return;
    cholmod_l_free_factor(&symbolic->L, &symbolic->common);
    cholmod_l_finish(&symbolic->common);
}
