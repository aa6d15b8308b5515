/* Finding the cell at a point. */
#ifndef TA_REPAIR_POINT_LOCATION_H
#define TA_REPAIR_POINT_LOCATION_H

#include "shape/repair/body.h"

typedef struct ta_locator {
    const ta_body *body;
    ta_box *boxes; /* Of the cells. */
} ta_locator;

ta_status ta_locator_create(ta_pool *pool, const ta_body *body, ta_locator *out, ta_error *err);

typedef struct ta_location {
    int cell; /* That holds the point, or the nearest point of the mesh. */
    double u[3];
    double distance; /* 0 for a point inside. */
    double nearest[3];
    bool in_air; /* Inside, or no further out than the true wall may be where the mesh cuts its curve short. */
} ta_location;

/* Where two cells hold the point, one that `preferred` marks wins. */
ta_location ta_locate(const ta_locator *locator, const bool *preferred, const double x[3]);

#endif
