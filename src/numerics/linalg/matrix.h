/* Real symmetric matrices: sparse on a mesh, or dense in a basis. */
#ifndef TA_LINALG_MATRIX_H
#define TA_LINALG_MATRIX_H

#include <complex.h>

#include "numerics/linalg/layout.h"

/* The owned entries of a real vector. rows may be NULL for 0, 1, 2, ... */
typedef struct ta_vector {
    int count;
    const int *rows;
    double *values;
} ta_vector;

typedef struct ta_matrix {
    enum { TA_SPARSE, TA_DENSE, TA_DIAGONAL, TA_OUTER } kind;
    const ta_layout *layout;
    int count; /* The size of the matrix's support: its rows that hold entries, or an outer product's factors. */
    /* Sparse: the i-th such row is rows[i], or i if rows is NULL; its entries run from start[i] to start[i + 1] - 1. */
    const int *rows, *start, *columns;
    double *values;
    ta_vector *factors; /* Outer: the matrix is the sum of u u^T over these. */
} ta_matrix;

static inline int ta_row(const int *rows, int i) { return rows ? rows[i] : i; }

/* y += A x, for real (width 1) or complex (width 2) vectors; an outer product also takes a panel. Collective. */
void ta_matrix_apply(const ta_matrix *A, int width, const double *x, double *y);

/* y += factor A x, for real (width 1) or complex (width 2) vectors. work is one more vector. Collective. */
void ta_matrix_apply_scaled(const ta_matrix *A, double complex factor, int width, const double *x, double *y,
                            double *work);

/* A x depends only on G x, the A->count numbers that ta_matrix_restrict takes from x. Given those, or any sum of them,
 * ta_matrix_spread adds the product to y; work is one more vector. Collective. */
void ta_matrix_restrict(const ta_matrix *A, int width, const double *x, double *z);
void ta_matrix_spread(const ta_matrix *A, int width, const double *z, double *y, double *work);

/* A += weight B, for sparse matrices. A must have every row, and every entry that B has. */
void ta_matrix_add(ta_matrix *A, double weight, const ta_matrix *B);

/* Clears the rows and columns that are marked, by local number; but not their diagonal, if asked. Sparse or outer. */
void ta_matrix_clear(ta_matrix *A, const bool *marked, bool keep_diagonal);

/* y += a x, and the sum of conj(x) y, over `count` real or complex rows. */
void ta_axpy(size_t count, int width, double complex a, const double *x, double *y);
double complex ta_dot(size_t count, int width, const double *x, const double *y);

#endif
