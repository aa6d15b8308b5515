/* How a bilinear form of two fields changes where material is taken from a wall. */
#ifndef TA_FEM_WALL_GRADIENT_H
#define TA_FEM_WALL_GRADIENT_H

#include <complex.h>

#include "shape/device/device.h"

typedef struct ta_form_weights {
    double stiffness, mass, wall_stiffness, wall_mass;
} ta_form_weights;

/* The integral of  stiffness grad(u) . grad(v) + mass u v  over the air, and the like over the lossy faces. */
typedef struct ta_wall_form {
    const double complex *u, *v; /* By node. */
    double complex stiffness, mass, wall_stiffness, wall_mass;
    const ta_form_weights *weights; /* Further factors on those four, by node; or NULL. */
} ta_wall_form;

/* Gives each node of a wall the form's change for each cubic metre that the mesh gains there, as its corners move
 * outwards and the fields move with them. Other nodes, and those of walls behind a region's filling, get 0. */
ta_status ta_wall_gradient(const ta_device *device, const ta_wall_form *form, double complex *out, ta_error *err);

#endif
