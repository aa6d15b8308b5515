/* Finding the facets along a ray, and those that cross each other. */
#ifndef TA_HULL_FACET_SEARCH_H
#define TA_HULL_FACET_SEARCH_H

#include "base/box_tree.h"
#include "shape/hull/hull.h"

/* A tree of the facets' boxes, which holds until the hull changes. */
ta_status ta_hull_index(ta_pool *pool, const ta_hull *h, ta_tree *out, ta_error *err);

/* The first facet other than `skipped` that the ray from x along the unit vector meets within *distance, which it then
 * sets; or -1. */
int ta_hull_cast(const ta_hull *h, const ta_tree *tree, const double x[3], const double way[3], int skipped,
                 double *distance);

/* Adds 1 to counts[labels[f]] for each facet f that the whole ray meets from behind, and -1 for each other. */
void ta_hull_count_hits(const ta_hull *h, const ta_tree *tree, const double x[3], const double way[3],
                        const int *labels, int *counts);

/* Whether one of the facet's edges passes through another facet; if so, x is where. */
bool ta_facet_crosses(const ta_hull *h, const ta_tree *tree, int facet, double x[3]);

/* Refuses a hull that crosses or touches itself. */
ta_status ta_hull_check_crossing(const ta_hull *h, ta_error *err);

/* The distance from x to a facet, and the weights of its vertices at the nearest point. */
double ta_facet_nearest(const ta_hull *h, int facet, const double x[3], double weights[3]);

/* The facet nearest to x within *distance, which it then sets; or -1. */
int ta_hull_nearest(const ta_hull *h, const ta_tree *tree, const double x[3], double *distance);

/* The distance from x to an edge, and how far along it the nearest point lies, from 0 to 1. */
double ta_edge_nearest(const ta_hull *h, int edge, const double x[3], double *along);

#endif
