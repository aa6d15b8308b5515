/* The implicit midpoint rule for a linear system F(x, dx/dt, step) = 0, by PETSc's TS. */
#ifndef TA_STEP_MIDPOINT_H
#define TA_STEP_MIDPOINT_H

#include "base/pool.h"

typedef struct ta_dae {
    int size;         /* This process's part of the state. */
    bool distributed; /* Otherwise each process holds, and steps, the whole state. */
    void *context;
    ta_status (*residual)(void *context, const double *x, const double *rate, size_t step, double *F, ta_error *err);
    /* Solves (shift dF/drate + dF/dx) x = F, for shift = 2 / dt. */
    ta_status (*solve)(void *context, const double *F, double *x, ta_error *err);
    ta_status (*observe)(void *context, size_t step, const double *x, ta_error *err); /* After each step. */
} ta_dae;

typedef struct ta_midpoint ta_midpoint;

/* Starts from rest. The user's -ts_ options apply, but for those that would change the rule, its step or its solver. */
ta_status ta_midpoint_create(ta_pool *pool, const ta_dae *dae, double dt_s, ta_midpoint **out, ta_error *err);

/* Goes on until step_count steps are done in all. */
ta_status ta_midpoint_advance(ta_midpoint *stepper, size_t step_count, ta_error *err);

#endif
