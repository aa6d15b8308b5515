/* Mending what a slicer forgives: seams whose sides do not match, walls between solids, loose sheets and small holes.
 * Each function but the first takes a linked hull, and leaves it so. */
#ifndef TA_HULL_MEND_H
#define TA_HULL_MEND_H

#include "shape/hull/hull.h"

/* Solids that touch or overlap may each have the same facet. Its copies then cancel or add up, if that leaves the
 * surface less open than taking each facet once does. */
ta_status ta_hull_count_copies(ta_hull *h, ta_error *err);

/* Splits the facets along rims at the vertices of other rims that lie on their edges. */
ta_status ta_hull_stitch_seams(ta_hull *h, ta_error *err);

/* Drops the sheets that cannot be a part of a closed surface, and lists them as the hull's lost walls. Turns the rest
 * so that they pair up where several meet. */
ta_status ta_hull_drop_loose_walls(ta_hull *h, ta_error *err);

/* Closes the small holes that are flaws, and warns of any that is wider than a crack. A flat opening is left for a cap.
 */
ta_status ta_hull_patch_holes(ta_hull *h, ta_log *log, ta_error *err);

#endif
