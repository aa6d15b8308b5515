/* Spherical harmonics on faces that form a sphere, or a part of one between planes of symmetry. */
#ifndef TA_FEM_HARMONICS_H
#define TA_FEM_HARMONICS_H

#include "numerics/fit/sphere.h"
#include "physics/fem/surface.h"

/* A body of revolution has one function of each degree l, and may have TA_MAX_SPHERE_DEGREE. In 3-D there are 2 l + 1,
 * each with a value at every point, so their memory grows as the fourth power of the frequency. */
enum { TA_MAX_DEGREE = 80, TA_MAX_MIRRORS = 8 };

typedef struct ta_harmonics {
    double centre_m[3], radius_m;
    double misfit; /* How far the faces stray from that sphere, over its radius. */
    bool axisymmetric;
    /* The functions have the symmetry of the part, and are orthonormal in the surface's own quadrature. Those of
     * degree l run from first[l] to first[l + 1] - 1. */
    int degree;
    int first[TA_MAX_SPHERE_DEGREE + 2];
    int plain_count;
    double *mixtures; /* A row for each function: its share of each plain harmonic. */
    double *values;   /* A row for each function: its value at each of the surface's points. */
    int mirror_count; /* The planes through the centre that end the part, by their normals out of it. */
    double mirrors[TA_MAX_MIRRORS][3];
    double *towards, *work; /* Room for a value of each function, and for one at each point. */
} ta_harmonics;

/* Fits the sphere. */
ta_status ta_harmonics_place(const ta_surface *surface, ta_harmonics *out, ta_error *err);

/* Finds the functions up to the degree asked for; or to a lower one, where the faces cannot tell more apart. */
ta_status ta_harmonics_create(ta_pool *pool, const ta_surface *surface, int degree, ta_harmonics *h, ta_error *err);

/* Fills `towards` with the functions' values in the direction of a point. */
void ta_harmonics_towards(const ta_harmonics *h, const double point_m[3]);

#endif
