/* The creases that the mesh follows edge by edge: those of the file that the air touches and the sound feels, the lines
 * where its solids cut through each other, and the rims of caps. */
#ifndef TA_DELAUNAY_CURVES_H
#define TA_DELAUNAY_CURVES_H

#include "shape/delaunay/sizes.h"

/* A point of a curve, and the straight piece that leads from it to the next. */
typedef struct ta_stop {
    double x[3], along;
    int facets[2]; /* On its two sides. */
    bool is_cut;   /* They pass through each other there. */
} ta_stop;

/* A closed one ends where it began. */
typedef struct ta_curve {
    int first, last; /* Stops. */
    double length;
} ta_curve;

typedef struct ta_curves {
    TA_ARRAY(ta_stop) stops;
    TA_ARRAY(ta_curve) curves; /* The longest comes first. */
} ta_curves;

/* Also adds the sizes that rims and bent creases ask for, and completes the field of sizes. */
void ta_find_curves(ta_sizes_wanted *sizes, const ta_cap_facet *caps, ta_curves *out);

/* The point at a distance along a curve. Returns the stop before it. */
const ta_stop *ta_curve_point(const ta_curves *all, int curve, double along, double x[3]);

/* How far along the curve, between `from` and `to`, its nearest point to x lies. */
double ta_curve_nearest(const ta_curves *all, int curve, double from, double to, const double x[3]);

/* From a point on a stop's piece to the smooth crease that it stands for. */
void ta_curve_lift(const ta_walls *w, const ta_stop *stop, const double x[3], double lift[3]);

#endif
