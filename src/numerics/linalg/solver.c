#include "numerics/linalg/solver.h"

#include <limits.h>
#include <math.h>

#include "numerics/linalg/backend.h"

struct ta_solver {
    const ta_backend *backend;
    bool is_complex, may_be_short;
    void *state;
    ta_pool *pool;
    /* On one process, fixed unknowns are left out of the factor. places has each row's number there, or -1. */
    int row_count, *places;
    ta_layout kept;
};

static ta_status create(ta_pool *pool, const ta_backend *backend, bool is_complex, ta_solver **out, ta_error *err) {
    ta_solver *solver = *out = TA_NEW(pool, ta_solver, 1);
    void *state = ta_pool_alloc(pool, 1, backend->state_size);
    TA_TRY(ta_pool_check(pool, err));
    *solver = (ta_solver){.backend = backend, .is_complex = is_complex, .state = state, .pool = pool};
    return ta_pool_defer(pool, backend->release, state, err);
}

ta_status ta_solver_create(ta_pool *pool, const ta_layout *layout, bool is_complex, ta_solver **out, ta_error *err) {
    const bool is_shared = ta_layout_team(layout) == TA_ALL;
    const ta_backend *backend = is_complex ? (is_shared ? &ta_mumps_backend : &ta_complex_cholesky_backend)
                                : ta_ksp_is_chosen() || is_shared ? &ta_ksp_backend
                                                                  : &ta_cholesky_backend;
    return create(pool, backend, is_complex, out, err);
}

ta_status ta_solver_create_alone(ta_pool *pool, ta_solver **out, ta_error *err) {
    return create(pool, &ta_cholesky_backend, false, out, err);
}

bool ta_solvers_are_chosen(void) { return ta_ksp_is_chosen(); }

/* Merges the rows of the sum's matrices, one row at a time. */
typedef struct merger {
    const ta_sum *sum;
    size_t width;
    bool wants_lower;
    const ta_layout *layout;
    const int *places;
    ta_rows rows;
    int *next;  /* For each matrix, the first of its rows that is still to come. */
    int *slots; /* For each local column, its latest entry. */
    int used;
} merger;

static void add_entry(merger *m, int first, int column, double complex value) {
    if (m->slots[column] < first) {
        m->slots[column] = m->used;
        m->rows.columns[m->used++] = m->places ? m->places[column] : ta_layout_global(m->layout, column);
    }
    double *entry = m->rows.values + m->width * m->slots[column];
    entry[0] += creal(value);
    if (m->width == 2) entry[1] += cimag(value);
}

/* The diagonal comes first in each row. */
static void merge_row(merger *m, int row) {
    const bool *fixed = m->sum->fixed, is_fixed = fixed && fixed[row];
    const int first = m->used, least = m->wants_lower ? 0 : m->layout->first + row;
    if (!(is_fixed && m->places)) add_entry(m, first, row, is_fixed);
    for (int t = 0; t < m->sum->count; t++) {
        const ta_matrix *A = m->sum->matrices[t];
        if (m->next[t] == A->count || ta_row(A->rows, m->next[t]) != row) continue;
        const int i = m->next[t]++;
        for (int k = A->start[i]; k < A->start[i + 1] && !is_fixed; k++)
            if (ta_layout_global(m->layout, A->columns[k]) >= least && !(fixed && fixed[A->columns[k]]))
                add_entry(m, first, A->columns[k], m->sum->weights[t] * A->values[k]);
    }
    if (m->used > first) m->rows.start[(m->places ? m->places[row] : row) + 1] = m->used;
}

static ta_status leave_out_fixed(ta_solver *solver, const ta_layout *layout, const bool *fixed, ta_error *err) {
    solver->row_count = layout->count;
    solver->places = TA_NEW(solver->pool, int, layout->count);
    TA_TRY(ta_pool_check(solver->pool, err));
    int count = 0;
    for (int i = 0; i < layout->count; i++) solver->places[i] = fixed[i] ? -1 : count++;
    solver->kept = ta_layout_whole(count);
    if (count == 0) solver->places = NULL;
    return TA_OK;
}

static ta_status add_up(ta_pool *pool, const ta_sum *sum, ta_solver *solver, ta_rows *out, ta_error *err) {
    const ta_backend *backend = solver->backend;
    const ta_layout *layout = sum->matrices[0]->layout;
    if (sum->fixed && !layout->halo && !solver->places) TA_TRY(leave_out_fixed(solver, layout, sum->fixed, err));
    size_t most = layout->count; /* Pages that stay unused cost nothing. */
    for (int t = 0; t < sum->count; t++)
        if (t == 0 || sum->matrices[t]->start != sum->matrices[t - 1]->start)
            most += sum->matrices[t]->start[sum->matrices[t]->count];
    if (most > INT_MAX) return TA_FAIL(err, TA_NO_MEMORY, "too many unknowns for one process; use more processes");
    merger m = {.sum = sum,
                .layout = layout,
                .places = solver->places,
                .width = solver->is_complex ? 2 : 1,
                .wants_lower = backend->wants_lower};
    m.rows = (ta_rows){m.places ? &solver->kept : layout, TA_NEW(pool, int, (size_t)layout->count + 1),
                       TA_NEW(pool, int, most), TA_NEW(pool, double, (m.width * most)), TA_ROWS_IN_ORDER};
    m.next = TA_NEW(pool, int, sum->count);
    m.slots = TA_NEW(pool, int, (size_t)layout->count + layout->ghost_count);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < layout->count + layout->ghost_count; i++) m.slots[i] = -1;
    for (int row = 0; row < layout->count; row++) merge_row(&m, row);

    for (int i = 0; i < sum->pin_count; i++)
        for (size_t j = 0; j < m.width; j++) m.rows.values[m.width * m.rows.start[sum->pins[i]] + j] *= 2;
    *out = m.rows;
    return TA_OK;
}

ta_status ta_solver_factor(ta_solver *solver, const ta_sum *sum, ta_error *err) {
    ta_pool scratch = {0};
    ta_rows rows;
    ta_status status = add_up(&scratch, sum, solver, &rows, err);
    if (status == TA_OK) status = ta_solver_factor_rows(solver, &rows, err);
    return ta_pool_finish(&scratch, status);
}

bool ta_solver_wants_lower(const ta_solver *solver) { return solver->backend->wants_lower; }

ta_status ta_solver_factor_rows(ta_solver *solver, const ta_rows *rows, ta_error *err) {
    return solver->backend->factor(solver->state, rows, solver->may_be_short, err);
}

void ta_solver_allow_short(ta_solver *solver) { solver->may_be_short = true; }

ta_status ta_solver_solve(ta_solver *solver, int width, double *x, ta_error *err) {
    const int *places = solver->places;
    const size_t w = width;
    for (int i = 0; places && i < solver->row_count; i++)
        for (size_t j = 0; j < w && places[i] >= 0; j++) x[w * places[i] + j] = x[w * i + j];
    TA_TRY(solver->backend->solve(solver->state, width, x, err));
    for (int i = solver->row_count - 1; places && i >= 0; i--)
        for (size_t j = 0; j < w; j++) x[w * i + j] = places[i] < 0 ? 0 : x[w * places[i] + j];
    return TA_OK;
}
