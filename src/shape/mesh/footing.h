/* Where a node stands on a script's geometry, so that it can follow when the script's parameters change. */
#ifndef TA_MESH_FOOTING_H
#define TA_MESH_FOOTING_H

#include <stdbool.h>

typedef struct ta_footing {
    int dimension, entity; /* Of a point, a curve or a surface. The entity is 0 if it has no parameters. */
    double shares[2];      /* Of a curve's length; or of the ranges of a surface's two parameters. */
    double xyz[3];         /* In the script's unit. */
    double normal[3];      /* Of a surface, once the node has followed it. */
} ta_footing;

/* Of the nodes on the faces, and in the plane on the curves. */
typedef struct ta_footings {
    int count; /* 0 unless one script makes the whole mesh. */
    const ta_footing *items;
    bool is_joined; /* The script's shapes were fused. */
} ta_footings;

#endif
