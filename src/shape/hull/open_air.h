/* The open air round a body: a sphere, or the part of one that planes of symmetry and a baffle leave. */
#ifndef TA_HULL_OPEN_AIR_H
#define TA_HULL_OPEN_AIR_H

#include "shape/hull/openings.h"

typedef struct ta_sphere {
    double centre[3], radius;
    int face;
} ta_sphere;

typedef struct ta_open_air {
    /* The planes that the case names. One whose side is 0 is a plane of symmetry, and counts only if the body lies on
     * one side of it. Afterwards, all planes that bound the air. */
    ta_planes planes;
    int mirror_count; /* So many planes cut the device into its sector. Any further one is a baffle. */
    double wavelength;
    int point_count; /* Points that the air is to hold, if they are near. */
    const double (*points)[3];
    ta_sphere sphere; /* The result. */
} ta_open_air;

/* Makes the hull of a body into the closed hull of the air round it. A rim in a side of the body's box lies in a plane
 * that bounds the air, unless it is a small opening; all other flat rims are capped. */
ta_status ta_hull_surround(ta_hull *h, ta_open_air *air, ta_error *err);

#endif
