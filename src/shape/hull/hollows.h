/* Which side of a closed hull is the air, and the hollows of a solid part. */
#ifndef TA_HULL_HOLLOWS_H
#define TA_HULL_HOLLOWS_H

#include "shape/hull/hull.h"

/* Keeps the closed surfaces that bound the air, and turns their normals out of it. The air is inside each outermost
 * surface or, if `point` is not NULL, inside the innermost one round that point; the surfaces within that are solid.
 * No facet is left if there is none. */
ta_status ta_hull_enclose(ta_hull *h, const double *point, ta_error *err);

/* For each facet of such a hull, the number of the separate volume of air that it bounds. */
ta_status ta_hull_volumes(const ta_hull *h, int **volumes, ta_error *err);

/* The volume behind a closed hull's facets. */
double ta_hull_volume(const ta_hull *h);

/* Makes the hull of a solid part into that of the hollow round the point, whose flat openings it caps. */
ta_status ta_hull_take_cavity(ta_hull *h, const double point[3], ta_error *err);

/* A point in the largest volume of a closed hull, halfway across it, and how far that is. */
ta_status ta_hull_point_inside(const ta_hull *h, double point[3], double *clearance, ta_error *err);

/* The volume of the largest hollow of a closed hull, or 0; and a point in it. */
ta_status ta_hull_largest_hollow(const ta_hull *h, double *volume, double point[3], ta_error *err);

#endif
