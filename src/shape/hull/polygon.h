/* Triangles that fill flat outlines. */
#ifndef TA_HULL_POLYGON_H
#define TA_HULL_POLYGON_H

#include "shape/hull/hull.h"

/* Pairs of vertices, in any order. Starts as {0}. */
typedef struct ta_outline {
    int count;
    int (*ends)[2];
    size_t capacity;
} ta_outline;

ta_status ta_outline_add(ta_pool *pool, ta_outline *outline, int a, int b, ta_error *err);

/* Adds facets within closed outlines that lie in a plane with this unit normal; one inside another is a hole. They get
 * `face` or, if that is 0, a new face for each separate area. Sets *stuck to a vertex where the outlines are open or
 * cross, or to -1. The hull must then be linked again. */
ta_status ta_hull_fill_outline(ta_hull *h, const ta_outline *outline, const double normal[3], int face, int *stuck,
                               ta_error *err);

#endif
