/* What solver.c asks of each library. */
#ifndef TA_LINALG_BACKEND_H
#define TA_LINALG_BACKEND_H

#include "numerics/linalg/layout.h"

/* The state starts zeroed. The rows last only for the call. */
typedef struct ta_backend {
    size_t state_size;
    bool wants_lower; /* Both triangles, not the upper alone. */
    ta_status (*factor)(void *state, const ta_rows *rows, bool may_be_short, ta_error *err);
    ta_status (*solve)(void *state, int width, double *x, ta_error *err);
    void (*release)(void *state);
} ta_backend;

extern const ta_backend ta_cholesky_backend, ta_ksp_backend, ta_complex_cholesky_backend, ta_mumps_backend;

/* Whether the user has given PETSc options for a sparse solver. */
bool ta_ksp_is_chosen(void);

#endif
