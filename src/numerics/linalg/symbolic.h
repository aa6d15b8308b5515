/* The pattern of a supernodal factor, by CHOLMOD. The real and the complex factor both start from it. */
#ifndef TA_LINALG_SYMBOLIC_H
#define TA_LINALG_SYMBOLIC_H

#include <suitesparse/cholmod.h>

#include "numerics/linalg/backend.h"

typedef SuiteSparse_long ta_wide; /* The factor of a large mesh has more than 2^31 entries. */

/* Starts zeroed. */
typedef struct ta_symbolic {
    bool started;
    cholmod_common common;
    cholmod_factor *L;
} ta_symbolic;

/* The rows of the upper triangle as CHOLMOD's columns of the lower. It points to their values, as real ones. */
ta_status ta_cholmod_matrix(ta_pool *pool, const ta_rows *rows, cholmod_sparse *out, ta_error *err);

/* Finds the supernodes, in the order of the rows' numbers; or, if asked, after sorting them by subtree into L->Perm. */
ta_status ta_symbolic_analyse(ta_symbolic *symbolic, cholmod_sparse *A, ta_row_order order, ta_error *err);

/* Of the latest call to CHOLMOD. */
ta_status ta_symbolic_status(const ta_symbolic *symbolic, ta_error *err);

void ta_symbolic_release(ta_symbolic *symbolic);

#endif
