/* A curve, surface or volume of a geometry that has yet to be meshed. */
#ifndef TA_MESH_ENTITY_H
#define TA_MESH_ENTITY_H

#include "base/vector.h"

typedef struct ta_entity {
    int dimension, tag;
    ta_box box;
    /* The rest is known for the faces and solids of a CAD file only. */
    double measure; /* Area or volume. */
    bool inner;     /* A face between two solids. */
    double centre[3];
    char kind[32]; /* As in "Plane" or "Cylinder". */
} ta_entity;

#endif
