/* Distances across the air, where the depth behind a wall says too little: in short holes and in short films. */
#ifndef TA_FEM_CLEARANCE_H
#define TA_FEM_CLEARANCE_H

#include "shape/device/device.h"

/* The layers of facing walls overlap below overlap_hz, in the narrowest gap. */
typedef struct ta_gap {
    double width_m; /* 0 if there is no lossy wall. */
    double where_m[3];
    double overlap_hz;
    double roundness; /* From 0 for a slit to 1 for a tube. A saved model lacks it. */
} ta_gap;

/* Each replaces the gap's width, place and roundness if it finds a narrower one. u is the permeability, by node. */

/* A neck is where the air narrows between two wider places, or at a face that lets it through. */
ta_status ta_find_neck(const ta_device *device, const ta_elements *walls, const double *u, ta_gap *gap, ta_error *err);

/* A film lies between parallel walls. */
ta_status ta_find_film(const ta_device *device, const ta_elements *walls, ta_gap *gap, ta_error *err);

#endif
