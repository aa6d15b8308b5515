/* The hollows of a solid part, and the openings through which they meet the open air. */
#ifndef TA_DELAUNAY_HOLLOWS_H
#define TA_DELAUNAY_HOLLOWS_H

#include "shape/delaunay/complex.h"

typedef TA_ARRAY(ta_cap_facet) ta_cap_facets;

typedef struct ta_found_hollows {
    TA_ARRAY(ta_hollow) hollows;   /* The largest comes first. */
    TA_ARRAY(ta_opening) openings; /* By hollow, and then along the part. */
    ta_cap_facets caps;            /* By opening. */
} ta_found_hollows;

void ta_find_hollows(ta_complex *c, ta_found_hollows *out);

/* Makes a cap of sides, each numbered 4 cell + side, whose rim then follows the part closely. In caps.c. */
void ta_make_cap(const ta_complex *c, const int *sides, int count, ta_cap_facets *out);

#endif
