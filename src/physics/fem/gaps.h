/* How narrow the air is, everywhere, from Poisson's equation. */
#ifndef TA_FEM_GAPS_H
#define TA_FEM_GAPS_H

#include "numerics/linalg/matrix.h"
#include "physics/fem/clearance.h"
#include "physics/fem/space.h"

/* The wall condition starts to fail where the viscous layer, sqrt(nu / (pi f)), is a quarter of the width. */
double ta_overlap_hz(double width_m, double nu);

typedef struct ta_gaps {
    /* At each node, u from -laplace(u) = 1 with u = 0 on lossy walls; and the same with u in place of 1. */
    double *permeabilities_m2, *moments_m4;
    /* For each wall face, the volume of air behind a unit of wall; and its shape, from 0 for a slit to 1 for a tube. */
    double *depths_m, *roundness;
    bool *has_wall; /* By region. */
    ta_gap narrowest;
} ta_gaps;

/* Takes the air's mass and stiffness, and the lossy walls with their mass. Collective. */
ta_status ta_gaps_measure(ta_pool *pool, const ta_space *space, const ta_matrix *M, const ta_matrix *K,
                          const ta_elements *walls, const ta_matrix *Mw, double viscosity_m2_per_s, ta_gaps *out,
                          ta_error *err);

#endif
