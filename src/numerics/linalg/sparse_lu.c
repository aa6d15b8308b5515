#include "numerics/linalg/sparse_lu.h"

#include <stdlib.h>
#include <string.h>
#include <suitesparse/klu.h>

struct ta_lu_pattern {
    int size, entry_count;
    int *starts, *rows; /* By columns. */
    int *places;        /* Of each listed entry among those. */
    klu_symbolic *symbolic;
};

struct ta_lu {
    const ta_lu_pattern *pattern;
    double complex *values;
    klu_common common;
    klu_numeric *numeric;
};

typedef struct listed {
    int column, row, number;
} listed;

static int by_column(const void *first, const void *second) {
    const listed *a = first, *b = second;
    return a->column != b->column ? a->column - b->column : a->row - b->row;
}

static void release_pattern(void *handle) {
    klu_common common;
    klu_defaults(&common);
    klu_free_symbolic(&((ta_lu_pattern *)handle)->symbolic, &common);
}

ta_status ta_lu_pattern_create(ta_pool *pool, int size, int entry_count, const int *rows, const int *columns,
                               const ta_lu_pattern **out, ta_error *err) {
    ta_lu_pattern *p = TA_NEW(pool, ta_lu_pattern, 1);
    listed *entries = TA_NEW(pool, listed, entry_count);
    TA_TRY(ta_pool_check(pool, err));
    *p = (ta_lu_pattern){size,
                         entry_count,
                         TA_NEW(pool, int, (size_t)size + 1),
                         TA_NEW(pool, int, entry_count),
                         TA_NEW(pool, int, entry_count),
                         NULL};
    TA_TRY(ta_pool_check(pool, err));
    for (int k = 0; k < entry_count; k++) entries[k] = (listed){columns[k], rows[k], k};
    qsort(entries, entry_count, sizeof *entries, by_column);
    for (int k = 0, used = 0; k < entry_count; k++) {
        if (k == 0 || by_column(&entries[k - 1], &entries[k]))
            p->rows[used++] = entries[k].row, p->starts[entries[k].column + 1]++;
        p->places[entries[k].number] = used - 1;
    }
    for (int column = 0; column < size; column++) p->starts[column + 1] += p->starts[column];
    klu_common common;
    klu_defaults(&common);
    p->symbolic = klu_analyze(size, p->starts, p->rows, &common);
    if (!p->symbolic) return TA_FAIL(err, TA_NO_MEMORY, "out of memory in ordering a network of %d unknowns", size);
    *out = p;
    return ta_pool_defer(pool, release_pattern, p, err);
}

static void release_factor(void *handle) {
    ta_lu *lu = handle;
    klu_z_free_numeric(&lu->numeric, &lu->common);
}

ta_status ta_lu_create(ta_pool *pool, const ta_lu_pattern *pattern, ta_lu **out, ta_error *err) {
    ta_lu *lu = *out = TA_NEW(pool, ta_lu, 1);
    double complex *values = TA_NEW(pool, double complex, pattern->entry_count);
    TA_TRY(ta_pool_check(pool, err));
    *lu = (ta_lu){.pattern = pattern, .values = values};
    klu_defaults(&lu->common);
    lu->common.tol = 0.5; /* Its default keeps to the diagonal until that is a thousand times too small. */
    return ta_pool_defer(pool, release_factor, lu, err);
}

ta_status ta_lu_factor(ta_lu *lu, const double complex *values, int *singular, ta_error *err) {
    const ta_lu_pattern *p = lu->pattern;
    memset(lu->values, 0, p->entry_count * sizeof *lu->values);
    for (int k = 0; k < p->entry_count; k++) lu->values[p->places[k]] += values[k];
    release_factor(lu);
    lu->numeric = klu_z_factor(p->starts, p->rows, (double *)lu->values, p->symbolic, &lu->common);
    const int column = lu->common.singular_col;
    *singular = lu->numeric ? -1 : 0 <= column && column < p->size ? column : 0;
    if (lu->numeric || lu->common.status == KLU_SINGULAR) return TA_OK;
    return TA_FAIL(err, TA_NO_MEMORY, "out of memory in factoring a network of %d unknowns", p->size);
}

void ta_lu_solve(ta_lu *lu, bool transposed, double complex *x) {
    const ta_lu_pattern *p = lu->pattern;
    if (transposed)
        klu_z_tsolve(p->symbolic, lu->numeric, p->size, 1, (double *)x, 0, &lu->common);
    else
        klu_z_solve(p->symbolic, lu->numeric, p->size, 1, (double *)x, &lu->common);
}
