/* Outgoing spherical waves, as functions of x = s R / c on a sphere of radius R. */
#ifndef TA_FIT_SPHERE_H
#define TA_FIT_SPHERE_H

#include "base/filter.h"

enum { TA_MAX_SPHERE_DEGREE = 160 };

/* An outgoing wave of degree l has -R dp/dr = (x + 1 + d_l(x)) p exactly. This gives d_l(x) / x, for
 * 1 <= l <= TA_MAX_SPHERE_DEGREE, and within 0.1 % past TA_MAX_ORDER. Added to 1 + 1 / x, it is positive real. */
void ta_sphere_correction(int degree, ta_filter *out);

/* The wave's pressure at `ratio` times the radius, over its pressure on the sphere. */
double complex ta_sphere_decay(int degree, double complex x, double ratio);

#endif
