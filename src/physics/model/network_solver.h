/* A network's equations at one value of s. */
#ifndef TA_MODEL_NETWORK_SOLVER_H
#define TA_MODEL_NETWORK_SOLVER_H

#include "physics/model/network.h"

/* Each thread needs its own. */
typedef struct ta_network_solver {
    const ta_network *network;
    ta_lu *lu;
    double complex *values;
    double complex *x;          /* The right-hand side, and then the solution. */
    double complex *velocities; /* Of the shapes, in the latest solution. */
    int singular;               /* After a factorization has failed: an unknown that the equations leave open. */
} ta_network_solver;

ta_status ta_network_solver_create(ta_pool *pool, const ta_network *network, ta_network_solver *out, ta_error *err);

ta_status ta_network_factor(ta_network_solver *solver, double complex s, ta_error *err);

/* Clears the right-hand side; and adds to it what forces, one source's signal, or E times these unknowns give. */
void ta_network_clear(const ta_network_solver *solver);
void ta_network_press(const ta_network_solver *solver, const double complex *forces);
void ta_network_drive(const ta_network_solver *solver, int source, double complex signal);
void ta_network_add_inertia(const ta_network_solver *solver, const double complex *x);

void ta_network_solve(const ta_network_solver *solver);

/* Solves the transposed equations, whose right-hand side has an entry for each unknown. The velocities become -B^T x.
 */
void ta_network_solve_adjoint(const ta_network_solver *solver);

/* Fills Y by rows, for the s that was factored. */
void ta_network_mobility(const ta_network_solver *solver, double complex *Y);

#endif
