/* The planes among a device's symmetry and lossless faces, along which the air slips. */
#ifndef TA_FEM_SLIP_PLANES_H
#define TA_FEM_SLIP_PLANES_H

#include <stdint.h>

#include "shape/device/device.h"

enum { TA_MAX_SLIP_PLANES = 8 };

typedef struct ta_slip_plane {
    double normal[3], offset_m; /* normal . x = offset, with the normal out of the air. */
    double area_m2;             /* A length, in an axisymmetric mesh. */
    bool is_mirror;             /* The whole mesh lies behind it, so it may be one of a sector's cuts. */
} ta_slip_plane;

typedef struct ta_slip_planes {
    int count;
    ta_slip_plane planes[TA_MAX_SLIP_PLANES];
    uint8_t *masks; /* By node: bit k is set on the faces of plane k. */
} ta_slip_planes;

/* Finds the largest of them. The facets of a curved wall are left out. */
ta_status ta_slip_planes_find(ta_pool *pool, const ta_device *device, ta_slip_planes *out, ta_error *err);

/* How many images of a part that touches these planes make up its whole: 1 for none, 2 for one, 4 for two at a right
 * angle. Only mirrors count. 0 if their images would not close. */
int ta_slip_planes_images(const ta_slip_planes *slip, unsigned mask);

#endif
