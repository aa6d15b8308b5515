/* Small sparse complex matrices of any structure, such as a circuit's, factored with pivoting by KLU. */
#ifndef TA_LINALG_SPARSE_LU_H
#define TA_LINALG_SPARSE_LU_H

#include <complex.h>

#include "base/pool.h"

/* Where the entries lie, and the order in which to eliminate. Threads may share it. */
typedef struct ta_lu_pattern ta_lu_pattern;

/* An entry may be listed several times; its values then add up. */
ta_status ta_lu_pattern_create(ta_pool *pool, int size, int entry_count, const int *rows, const int *columns,
                               const ta_lu_pattern **out, ta_error *err);

typedef struct ta_lu ta_lu;

ta_status ta_lu_create(ta_pool *pool, const ta_lu_pattern *pattern, ta_lu **out, ta_error *err);

/* Takes a value for each listed entry. If the matrix is singular, *singular is a column that shows it; otherwise -1. */
ta_status ta_lu_factor(ta_lu *lu, const double complex *values, int *singular, ta_error *err);

/* Overwrites x with A^-1 x, or with A^-T x. */
void ta_lu_solve(ta_lu *lu, bool transposed, double complex *x);

#endif
