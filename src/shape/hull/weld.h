/* From triangles as programs write them to a sound hull. */
#ifndef TA_HULL_WELD_H
#define TA_HULL_WELD_H

#include "shape/hull/hull.h"

/* Joins repeated vertices and closes cracks and small holes; drops doubled facets, those without area, and walls that
 * lie inside; and links the rest. */
ta_status ta_hull_weld(ta_hull *h, ta_log *log, ta_error *err);

#endif
