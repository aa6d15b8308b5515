/* Hands a hull to Delaunay refinement, which runs in thinair-mesher. */
#ifndef TA_FILL_ORDERING_H
#define TA_FILL_ORDERING_H

#include "shape/delaunay/order.h"
#include "shape/import/source.h"

/* An order, and the arrays that it counts. The hull's own counts are filled in. */
typedef struct ta_shape_order {
    ta_order order;
    const ta_hull *h;
    ta_cap_facet *caps;
    double (*points)[3];
    int *chosen;
} ta_shape_order;

/* With the tolerances that suit a part of this size. Only a solid has seams. */
ta_order ta_order_for_part(double size, bool is_solid);

/* Fills a mesh that holds only its path, or the tables. */
ta_status ta_place_order(ta_pool *pool, const ta_shape_order *order, ta_log *log, ta_mesh *mesh,
                         ta_answer tables[TA_ANSWERS], ta_error *err);

#endif
