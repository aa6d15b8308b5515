/* Delaunay refinement, after Boissonnat and Oudot: points are added where a Voronoi edge crosses a wall, and at the
 * centres of cells, until the sides follow the walls and the cells are small enough. */
#ifndef TA_DELAUNAY_REFINE_H
#define TA_DELAUNAY_REFINE_H

#include "shape/delaunay/complex.h"

/* Refines the walls and, unless the order is to find hollows, the air that is wanted. All cells are then known. */
void ta_refine(ta_complex *c, const double (*points)[3]);

/* The middle of the gap at a witness. */
void ta_middle_of_gap(const ta_walls *w, const ta_witness *witness, double x[3]);

#endif
