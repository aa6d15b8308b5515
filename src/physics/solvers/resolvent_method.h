/* The two ways in which resolvent.c solves. */
#ifndef TA_MODEL_METHOD_H
#define TA_MODEL_METHOD_H

#include "physics/model/model.h"

/* width is 1 for a real s and 2 for a complex one. The load is the network's rho s Y, by rows; or NULL for 0. */
typedef struct ta_method {
    ta_status (*create)(ta_pool *pool, const ta_model *model, int width, double tolerance, void **out, ta_error *err);
    ta_status (*factor)(void *state, ta_point at, const double complex *load, ta_error *err);
    ta_status (*solve)(void *state, double *fields, ta_error *err);
    ta_status (*add_slow_flow)(void *state, const double *x, double *y, ta_error *err);
} ta_method;

extern const ta_method ta_method_on_mesh, ta_method_in_basis;

#endif
