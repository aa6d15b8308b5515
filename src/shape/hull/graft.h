/* Where a hull lies flat against another file's mesh whose triangles differ, those replace its own. */
#ifndef TA_HULL_GRAFT_H
#define TA_HULL_GRAFT_H

#include "shape/hull/smooth.h"
#include "shape/repair/body.h"

typedef struct ta_guest {
    const ta_body *body;
    const bool *is_open; /* For each side, whether the air may pass it. */
} ta_guest;

/* The guest's open sides that lie on the shape, as facets of it. Refuses if they reach past its edge, or are none. */
ta_status ta_find_graft(const ta_smooth *shape, const ta_guest *guest, ta_hull *patch, ta_error *err);

/* Cuts a hole round the patch in a hull of the shape, and sews the patch into it. */
ta_status ta_hull_graft(ta_hull *h, const ta_smooth *shape, const ta_hull *patch, ta_error *err);

#endif
