/* The tetrahedra as a mesh of second order whose walls are curved, and how well that fits the file. */
#ifndef TA_DELAUNAY_CURVED_H
#define TA_DELAUNAY_CURVED_H

#include "shape/delaunay/tetrahedra.h"

/* Fills a mesh that holds only its path. Its triangles have their faces' numbers as entities, in rising order. */
void ta_curve_tetrahedra(const ta_tetrahedra *t, ta_mesh *mesh);

/* How far the mesh's walls lie from the file's, and the file's from the mesh's, at most. Warns of each kind of thing
 * that the mesh has lost. In fit.c. */
double ta_check_fit(ta_complex *c, const ta_mesh *mesh, int last_wall_face);

#endif
