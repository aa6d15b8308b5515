/* Solves a model's equations at one value of s: real for a time step, imaginary for a frequency. */
#ifndef TA_MODEL_RESOLVENT_H
#define TA_MODEL_RESOLVENT_H

#include "physics/model/model.h"

typedef struct ta_resolvent ta_resolvent;

/* On a mesh the solution has about this relative error, and calls are collective. In a basis it is exact. */
ta_status ta_resolvent_create(ta_pool *pool, const ta_model *model, bool is_complex, double tolerance,
                              ta_resolvent **out, ta_error *err);

ta_status ta_resolvent_factor(ta_resolvent *resolvent, ta_point at, ta_error *err);

/* The fields come in as what is added to the right of each equation of model.h and blend.h, in their order, and leave
 * as the solution. */
ta_status ta_resolvent_solve(ta_resolvent *resolvent, double *fields, ta_error *err);

/* y += S x for each of the blend's gap fields, which lie one after the other. */
ta_status ta_resolvent_add_slow_flow(ta_resolvent *resolvent, const double *x, double *y, ta_error *err);

/* Factors a complex resolvent, and solves it for a unit input of each source in turn. Gives each one's solution, of
 * ta_model_solution_size, and the responses in the order of ta_model_response_count. */
ta_status ta_resolvent_respond(ta_resolvent *resolvent, ta_point at, double complex *solutions,
                               double complex *responses, ta_error *err);

/* The same for the adjoint problem of a sum of the responses, with these weights. For a probe, that is the field of a
 * source in its place. The multipliers, which may be NULL, say what a term in each of the network's equations would add
 * to that sum. */
ta_status ta_resolvent_respond_adjoint(ta_resolvent *resolvent, ta_point at, const double complex *weights,
                                       double complex *solution, double complex *multipliers, ta_error *err);

#endif
