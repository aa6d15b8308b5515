/* What solver.c asks of each library. */
#ifndef TA_LINALG_BACKEND_H
#define TA_LINALG_BACKEND_H

#include "linalg/layout.h"

/* The owned rows of a symmetric matrix, with global columns in any order. */
typedef struct ta_rows {
    const ta_layout *layout;
    int *start, *columns;
    double *values; /* Pairs, if complex. */
} ta_rows;

/* The state starts zeroed. The rows last only for the call. */
typedef struct ta_backend {
    size_t state_size;
    bool wants_lower; /* Both triangles, not the upper alone. */
    ta_status (*factor)(void *state, const ta_rows *rows, ta_error *err);
    ta_status (*solve)(void *state, int width, double *x, ta_error *err);
    void (*release)(void *state);
} ta_backend;

extern const ta_backend ta_cholesky_backend, ta_ksp_backend, ta_complex_backend;

/* Whether there are several processes, or the user has given PETSc options for a sparse solver. */
bool ta_ksp_wanted(void);

#endif
