/* A network's unknowns in the state of the time steps. */
#ifndef TA_ENGINE_NETWORK_STEPS_H
#define TA_ENGINE_NETWORK_STEPS_H

#include "physics/model/model.h"
#include "physics/model/network_solver.h"

/* Every number of the state has `width` doubles. Calls are collective for a model on a mesh, where each process steps
 * a copy of the network. */
typedef struct ta_network_steps {
    const ta_model *model;
    ta_network_solver solver;
    int width;
    size_t offset;        /* Of the unknowns in the state. */
    double complex shift; /* 2 / dt + i omega_0. */
    double complex *past, *forces;
    double *by_shape;
} ta_network_steps;

/* Places the unknowns at *offset, and moves that past them. */
ta_status ta_network_steps_create(ta_pool *pool, const ta_model *model, double complex shift, size_t *offset,
                                  ta_network_steps *out, ta_error *err);

/* Writes the network's equations as x = y, as a bank's are, where y = (A + shift E)^-1 (E (2 x / dt - x') - B F^T p - D
 * v) and p = rho q_rate. Sets its rows of F to x - y, and takes the flow that y drives from the first field's. The rate
 * is NULL if it is all 0. */
void ta_network_residual(const ta_network_steps *steps, const double *x, const double *rate, const double *q_rate,
                         int source, const double *signal, double *F);

/* Adds to the unknowns what y gains by the change of q with which x begins. */
void ta_network_respond(const ta_network_steps *steps, double *x);

#endif
