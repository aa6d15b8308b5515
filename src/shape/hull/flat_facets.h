/* A first-order mesh has flat facets where its walls are curved. */
#ifndef TA_HULL_FLAT_FACETS_H
#define TA_HULL_FLAT_FACETS_H

#include "shape/repair/body.h"

/* Moves the middle nodes of a solid's outer sides onto the smooth walls that those stand for or, unless `curves`, warns
 * if the facets miss much of the air. */
ta_status ta_review_flat_facets(const ta_body *body, bool curves, ta_log *log, ta_error *err);

#endif
