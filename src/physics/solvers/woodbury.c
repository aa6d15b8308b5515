#include "physics/solvers/woodbury.h"

#include <string.h>

#include "numerics/linalg/dense.h"

static size_t column_size(const ta_woodbury *w) { return (size_t)w->width * w->shapes->layout->count; }

ta_status ta_woodbury_create(ta_pool *pool, const ta_matrix *shapes, int width, ta_woodbury *out, ta_error *err) {
    const size_t count = shapes->count;
    *out = (ta_woodbury){.shapes = shapes,
                         .width = width,
                         .coupling = TA_NEW(pool, double complex, (count * count)),
                         .pivots = TA_NEW(pool, int, count),
                         .by_shape = TA_NEW(pool, double, 2 * count),
                         .pushed = TA_NEW(pool, double complex, count)};
    out->solved = TA_NEW(pool, double, count *column_size(out));
    return ta_pool_check(pool, err);
}

/* out = L F^T x. */
static void push(const ta_woodbury *w, const double *x, double complex *out) {
    const size_t count = w->shapes->count;
    ta_matrix_restrict(w->shapes, w->width, x, w->by_shape);
    for (size_t i = 0; i < count; i++) {
        out[i] = 0;
        for (size_t j = 0; j < count; j++)
            out[i] += w->load[count * i + j] * (w->width == 1 ? w->by_shape[j] : ((double complex *)w->by_shape)[j]);
    }
}

ta_status ta_woodbury_factor(ta_woodbury *w, ta_solver *P, ta_error *err) {
    const size_t count = w->shapes->count;
    memset(w->solved, 0, count * column_size(w) * sizeof *w->solved);
    for (size_t k = 0; k < count; k++) {
        const ta_vector *f = &w->shapes->factors[k];
        double *column = w->solved + column_size(w) * k;
        for (int i = 0; i < f->count; i++) column[(size_t)w->width * ta_row(f->rows, i)] = f->values[i];
        TA_TRY(ta_solver_solve(P, w->width, column, err));
        push(w, column, w->coupling + count * k);
        w->coupling[count * k + k] += 1;
    }
    if (ta_dense_factor_transposed((int)count, w->coupling, w->pivots)) return TA_OK;
    return TA_FAIL(err, TA_FAILED, "the moving parts and the air resonate without any loss");
}

void ta_woodbury_correct(const ta_woodbury *w, double *x) {
    push(w, x, w->pushed);
    ta_dense_solve_factored(w->shapes->count, w->coupling, w->pivots, w->pushed);
    for (int k = 0; k < w->shapes->count; k++)
        ta_axpy(w->shapes->layout->count, w->width, -w->pushed[k], w->solved + column_size(w) * k, x);
}

void ta_woodbury_add_load(const ta_woodbury *w, const double *x, double *y) {
    push(w, x, w->pushed);
    for (int k = 0; k < w->shapes->count && w->width == 1; k++) w->by_shape[k] = creal(w->pushed[k]);
    ta_matrix_spread(w->shapes, w->width, w->width == 1 ? w->by_shape : (double *)w->pushed, y, NULL);
}
