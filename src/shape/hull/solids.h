/* Which way the closed surfaces of a hull face, also where they overlap or cross themselves. */
#ifndef TA_HULL_SOLIDS_H
#define TA_HULL_SOLIDS_H

#include "shape/hull/hull.h"

/* Turns each closed surface so that the hull winds a positive number of times round what it encloses. One that lies
 * wholly inside another is a void in it, and those that overlap add up. All lie inside the one that has the face
 * `outermost`, unless that is 0. */
ta_status ta_hull_orient(ta_hull *h, int outermost, ta_error *err);

/* Turns every facet over. */
ta_status ta_hull_invert(ta_hull *h, ta_error *err);

/* Warns if one of the hull's lost walls stood in the air, which such a hull encloses, or else lies round it. */
ta_status ta_warn_of_lost_walls(const ta_hull *h, bool encloses_air, ta_log *log, ta_error *err);

#endif
