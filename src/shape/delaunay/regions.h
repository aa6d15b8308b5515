/* Which of the separate bodies of air are meshed. */
#ifndef TA_DELAUNAY_REGIONS_H
#define TA_DELAUNAY_REGIONS_H

#include "shape/delaunay/complex.h"

/* Wanted are the cavity round the first point; or the open air, and the sealed hollows that hold a point or a chosen
 * face; or else all. A crumb of air that the walls' sides have cut off never is. All cells must be known. */
void ta_mark_unwanted_air(ta_complex *c, const double (*points)[3]);

#endif
