/* A = L L^T on CHOLMOD's supernodes, without pivoting, for the kinds of number that CHOLMOD 3 cannot factor. */
#ifndef TA_LINALG_ELIMINATION_H
#define TA_LINALG_ELIMINATION_H

#include "numerics/linalg/symbolic.h"

/* m rows and n columns, stored by columns that lie `stride` numbers apart. */
typedef struct ta_dense_block {
    int m, n, stride;
    void *values;
} ta_dense_block;

typedef struct ta_arithmetic {
    size_t size; /* Of a number. */
    /* Puts `count` of the matrix's entries, from `first` on, at their columns' places. */
    void (*load)(const ta_rows *A, int first, int count, const int *places, void *column);
    /* Takes B B_top^T off the rows and columns of `to` that `places` gives, on and below the diagonal. B_top is the
     * first n rows of B. The product has room for the result. */
    void (*take_off)(ta_dense_block B, int n, const int *places, void *product, ta_dense_block to);
    /* Factors a block whose top is square. False if a pivot fails. */
    bool (*factor)(ta_dense_block block);
} ta_arithmetic;

/* Fills in L->xsize values, and says whether every pivot held. The pattern must not have reordered the rows, other than
 * by subtree. */
ta_status ta_eliminate(const ta_arithmetic *arithmetic, const cholmod_factor *L, const ta_rows *A, void *values,
                       bool *is_sound, ta_error *err);

#endif
