/* Which edges of a hull are creases of the shape, and which only part the facets of a smooth wall. */
#ifndef TA_HULL_CREASES_H
#define TA_HULL_CREASES_H

#include "shape/hull/hull.h"

/* Smooths away a scanner's noise, if the hull has any. Flat faces stay as they are. Sets *noisy. */
ta_status ta_hull_denoise(ta_hull *h, bool *noisy, ta_error *err);

/* Marks the creases as sharp. If the faces are those of a CAD model, an edge inside one must bend further to count. */
ta_status ta_hull_find_creases(ta_hull *h, bool has_true_faces, ta_error *err);

#endif
