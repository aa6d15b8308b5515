/* A device's boundary as few straight pieces: triangles, or segments in the plane. */
#ifndef TA_REPORT_SURFACE_MESH_H
#define TA_REPORT_SURFACE_MESH_H

#include "shape/device/device.h"

enum { TA_MAX_PIECES = 20000 }; /* So that 16 bits can number their corners. */

typedef struct ta_piece {
    int patch;
    int nodes[3]; /* The device's. A segment repeats its last. */
} ta_piece;

typedef struct ta_skin {
    int count;
    ta_piece *pieces; /* Patch by patch. */
    double box_m[2][3];
} ta_skin;

ta_status ta_skin_create(ta_pool *pool, const ta_device *device, ta_skin *out, ta_error *err);

/* The cells of an axisymmetric device as few triangles, all of patch 0. */
ta_status ta_section_create(ta_pool *pool, const ta_device *device, ta_skin *out, ta_error *err);

#endif
