/* Faces as quadrature points, for integrals that give a number or a vector. */
#ifndef TA_FEM_SURFACE_H
#define TA_FEM_SURFACE_H

#include "numerics/linalg/matrix.h"
#include "physics/fem/space.h"

typedef struct ta_surface_point {
    double xyz_m[3], normal[3]; /* Out of the air. */
    double area_m2;             /* With 2 pi r, if axisymmetric. */
    int face;
    const double *N;
} ta_surface_point;

typedef struct ta_surface {
    const ta_space *space;
    const ta_elements *faces;
    int count;
    ta_surface_point *points;
    double area_m2;
    int node_count, *nodes; /* Each node once, with the owned ones first, by rising local number. */
    int owned_count, *rows;
    int *places; /* For each of faces->nodes, its place in `nodes`. */
} ta_surface;

ta_status ta_surface_create(ta_pool *pool, const ta_space *space, const ta_elements *faces, ta_surface *out,
                            ta_error *err);

/* The vector of the integrals of scale g N_i, for g given at each point, or 1 if NULL. It points into the surface. */
ta_status ta_surface_load(ta_pool *pool, const ta_surface *surface, const double *g, double scale, ta_vector *out,
                          ta_error *err);

#endif
