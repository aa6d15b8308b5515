/* New facets for a closed hull, of good shape and of the sizes that the band, the curves and the gaps need. */
#ifndef TA_HULL_REMESH_H
#define TA_HULL_REMESH_H

#include "base/log.h"
#include "shape/hull/smooth.h"

typedef struct ta_sizes {
    double largest;
    double least_for_curves; /* No curve makes them smaller than this. */
    const ta_hull *match;    /* If not NULL, those near its facets are no larger than these. */
    double factor;           /* Multiplies all. */
    bool is_open_air;        /* A body's edges are then no rims of a wide hole. */
} ta_sizes;

/* The hull's normals must point out of the air. The new vertices lie on the smooth shape. */
ta_status ta_hull_remesh(const ta_smooth *shape, ta_sizes sizes, ta_log *log, ta_hull *out, ta_error *err);

#endif
