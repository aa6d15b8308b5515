/* Where a hull lies against the mesh of another file. */
#ifndef TA_HULL_SHARED_FACETS_H
#define TA_HULL_SHARED_FACETS_H

#include "shape/hull/hull.h"
#include "shape/repair/body.h"

/* Marks as kept the facets that are outer sides of the body too. */
ta_status ta_hull_keep_shared_facets(ta_hull *h, const ta_body *body, ta_error *err);

#endif
