/* A part's hollows and openings. They follow from its file alone, so that info and every case number them alike. */
#ifndef TA_FILL_HOLLOWS_H
#define TA_FILL_HOLLOWS_H

#include "shape/delaunay/order.h"

typedef struct ta_hollows {
    int hollow_count, opening_count, cap_count;
    const ta_hollow *hollows;
    const ta_opening *openings;
    const ta_cap_facet *caps;
    bool are_rims; /* The file is an open surface, whose flat rims are the openings. */
} ta_hollows;

/* Of a hull as ta_hull_of_surface gives it, whose pool owns the result. */
ta_status ta_hull_find_hollows(const ta_hull *given, ta_log *log, ta_hollows *out, ta_error *err);

/* The same for the triangles of a mesh. */
ta_status ta_mesh_find_hollows(ta_pool *pool, const ta_mesh *mesh, ta_log *log, ta_hollows *out, ta_error *err);

/* The opening, from 0, whose cap lies nearest to the point; or -1. */
int ta_nearest_opening(const ta_hollows *found, const double x[3]);

#endif
