/* Solves a model's equations at one value of s: real for a time step, imaginary for a frequency. */
#ifndef TA_MODEL_RESOLVENT_H
#define TA_MODEL_RESOLVENT_H

#include "model/model.h"

typedef struct ta_resolvent ta_resolvent;

/* On a mesh the solution has about this relative error, and calls are collective. In a basis it is exact. */
ta_status ta_resolvent_create(ta_pool *pool, const ta_model *model, bool is_complex, double tolerance,
                              ta_resolvent **out, ta_error *err);

ta_status ta_resolvent_factor(ta_resolvent *resolvent, ta_point at, ta_error *err);

/* The fields come in as what is added to the right of each equation of model.h, in its order, and leave as the
 * solution. */
ta_status ta_resolvent_solve(ta_resolvent *resolvent, double *fields, ta_error *err);

/* Factors and solves a complex resolvent for a unit input, and gives the probes' values. */
ta_status ta_resolvent_respond(ta_resolvent *resolvent, ta_point at, double complex *fields, double complex *probes,
                               ta_error *err);

#endif
