/* Spherical harmonics on faces that form a sphere, or a part of one between planes of symmetry. */
#ifndef TA_FEM_HARMONICS_H
#define TA_FEM_HARMONICS_H

#include "fem/surface.h"

typedef struct ta_harmonics {
    double centre_m[3], radius_m;
    double misfit; /* How far the faces stray from that sphere, over its radius. */
    bool axisymmetric;
    /* The functions have the symmetry of the part, and are orthonormal in the surface's own quadrature. Those of
     * degree l run from first[l] to first[l + 1] - 1. */
    int degree;
    int first[TA_MAX_ORDER + 2];
    int plain_count;
    double *mixtures; /* A row for each function: its share of each plain harmonic. */
    double *values;   /* A row for each function: its value at each of the surface's points. */
} ta_harmonics;

/* Fits the sphere. */
ta_status ta_harmonics_place(const ta_surface *surface, ta_harmonics *out, ta_error *err);

/* Finds the functions up to the degree asked for; or to a lower one, where the faces cannot tell more apart. */
ta_status ta_harmonics_create(ta_pool *pool, const ta_surface *surface, int degree, ta_harmonics *h, ta_error *err);

/* A function's value in the direction of a point. */
double ta_harmonic_towards(const ta_harmonics *h, int function, const double point_m[3]);

/* The most that ta_harmonics_create takes. */
enum { TA_MAX_DEGREE_3D = 14, TA_MAX_DEGREE_AXISYMMETRIC = 32 };

#endif
