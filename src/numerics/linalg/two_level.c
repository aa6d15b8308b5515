#include "numerics/linalg/two_level.h"

#include <string.h>

#include "numerics/linalg/solver.h"

enum { MAX_ITERATIONS = 60 };

struct ta_two_level {
    const ta_matrix *A;
    const bool *fixed;
    const ta_parents *parents;
    ta_solver *coarse;
    double *inverses; /* Of the diagonal; 0 on the fixed rows. */
    double *residual, *correction, *direction, *product, *at_vertices;
};

static bool has_parent(const ta_parents *parents, int row) {
    for (int p = 0; p < parents->count; p++)
        if (parents->rows[p] == row) return true;
    return false;
}

/* A matrix whose rows are being listed, and each column's latest entry. */
typedef struct listing {
    int *start, *columns, *slots, used;
    double *values;
} listing;

/* Adds a row of A to that of one of its parents, with each column shared out among its own. */
static void add_row(const ta_two_level *t, int row, int vertex, listing *l) {
    const ta_matrix *A = t->A;
    for (int k = A->start[row]; k < A->start[row + 1]; k++) {
        const ta_parents *parents = &t->parents[A->columns[k]];
        for (int p = 0; p < parents->count && !t->fixed[A->columns[k]]; p++) {
            int *slot = &l->slots[parents->rows[p]];
            if (*slot < l->start[vertex]) l->columns[ *slot = l->used++] = parents->rows[p];
            l->values[*slot] += A->values[k] / (t->parents[row].count * parents->count);
        }
    }
}

/* The Galerkin projection onto the fields of first order keeps A's numbers, with all other rows fixed. */
static ta_status factor_coarse(ta_pool *scratch, const ta_two_level *t, ta_error *err) {
    const ta_matrix *A = t->A;
    listing l = {TA_NEW(scratch, int, (size_t)A->count + 1), TA_NEW(scratch, int, A->start[A->count]),
                 TA_NEW(scratch, int, A->count), 0, TA_NEW(scratch, double, A->start[A->count])};
    bool *left_out = TA_NEW(scratch, bool, A->count);
    TA_TRY(ta_pool_check(scratch, err));
    memset(l.slots, -1, A->count * sizeof *l.slots);
    for (int i = 0; i < A->count; l.start[++i] = l.used) {
        left_out[i] = t->fixed[i] || t->parents[i].count > 1;
        for (int k = A->start[i]; k < A->start[i + 1] && !left_out[i]; k++)
            if (!t->fixed[A->columns[k]] && has_parent(&t->parents[A->columns[k]], i)) add_row(t, A->columns[k], i, &l);
    }
    const ta_matrix coarse = {TA_SPARSE, A->layout, A->count, NULL, l.start, l.columns, l.values, NULL};
    const ta_sum sum = {1, (const ta_matrix *[]){&coarse}, (const double complex[]){1}, .fixed = left_out};
    return ta_solver_factor(t->coarse, &sum, err);
}

ta_status ta_two_level_create(ta_pool *pool, const ta_matrix *A, const bool *fixed, const ta_parents *parents,
                              ta_two_level **out, ta_error *err) {
    ta_two_level *t = *out = TA_NEW(pool, ta_two_level, 1);
    TA_TRY(ta_pool_check(pool, err));
    *t = (ta_two_level){.A = A, .fixed = fixed, .parents = parents};
    double **vectors[] = {&t->inverses, &t->residual, &t->correction, &t->direction, &t->product, &t->at_vertices};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) *vectors[k] = TA_NEW(pool, double, A->count);
    TA_TRY(ta_solver_create_alone(pool, &t->coarse, err));
    for (int i = 0; i < A->count; i++)
        for (int k = A->start[i]; k < A->start[i + 1]; k++)
            if (A->columns[k] == i && !fixed[i]) t->inverses[i] = 1 / A->values[k];
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, factor_coarse(&scratch, t, err));
}

static double row_times(const ta_matrix *A, int row, const double *x) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = A->start[row]; k < A->start[row + 1]; k++) sum += A->values[k] * x[A->columns[k]];
    return sum;
}

/* A sweep forwards, the vertices' correction, and a sweep backwards, which makes it symmetric. */
static ta_status precondition(const ta_two_level *t, ta_error *err) {
    const int n = t->A->count;
    const double *r = t->residual;
    double *z = memset(t->correction, 0, n * sizeof *z), *coarse = memset(t->at_vertices, 0, n * sizeof *z);
    for (int i = 0; i < n; i++) z[i] += t->inverses[i] * (r[i] - row_times(t->A, i, z));
    for (int i = 0; i < n; i++) {
        const double share = t->fixed[i] ? 0 : (r[i] - row_times(t->A, i, z)) / t->parents[i].count;
        for (int p = 0; p < t->parents[i].count; p++)
            if (!t->fixed[t->parents[i].rows[p]]) coarse[t->parents[i].rows[p]] += share;
    }
    TA_TRY(ta_solver_solve(t->coarse, 1, coarse, err));
    for (int i = 0; i < n; i++)
        for (int p = 0; p < t->parents[i].count && !t->fixed[i]; p++)
            z[i] += coarse[t->parents[i].rows[p]] / t->parents[i].count;
    for (int i = n - 1; i >= 0; i--) z[i] += t->inverses[i] * (r[i] - row_times(t->A, i, z));
    return TA_OK;
}

ta_status ta_two_level_solve(const ta_two_level *t, const double *b, double tolerance, double *x, bool *converged,
                             ta_error *err) {
    const int n = t->A->count;
    double goal = 0, before = 0;
    for (int i = 0; i < n; i++) x[i] = t->direction[i] = 0, t->residual[i] = t->fixed[i] ? 0 : b[i];
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        TA_TRY(precondition(t, err));
        const double energy = creal(ta_dot(n, 1, t->residual, t->correction));
        if (iteration == 0) goal = tolerance * tolerance * energy;
        *converged = energy <= goal;
        if (*converged) break;
        for (int i = 0; i < n; i++)
            t->direction[i] = t->correction[i] + (iteration ? energy / before : 0) * t->direction[i];
        for (int i = 0; i < n; i++) t->product[i] = t->fixed[i] ? 0 : row_times(t->A, i, t->direction);
        const double step = energy / creal(ta_dot(n, 1, t->direction, t->product));
        ta_axpy(n, 1, step, t->direction, x);
        ta_axpy(n, 1, -step, t->product, t->residual);
        before = energy;
    }
    return TA_OK;
}
