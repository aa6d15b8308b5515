/* How far a device's cells are from holding the true field. Each figure is a relative shift of frequency. */
#ifndef TA_DEVICE_CELL_ERROR_H
#define TA_DEVICE_CELL_ERROR_H

#include "shape/device/device.h"

/* Quadratic elements of length h shift a wavenumber k by (kh)^4 / 1440 of itself. Returns the h for which that holds on
 * average over the air, for waves in any direction. */
double ta_dispersion_length_m(const ta_device *device);

/* A pressure that was solved for, by node. */
typedef struct ta_field {
    double wavenumber_per_m;
    const double *re, *im;
} ta_field;

enum { TA_FIELDS_AT_ONCE = 4 };

/* The energy that a cubic term on each edge would take from each field, over the field's own. At a resonance, that is
 * how far the cells have moved it. Unlike the dispersion, this sees what sharp edges and narrow necks add. */
ta_status ta_field_shifts(const ta_device *device, int count, const ta_field *fields, double *shifts, ta_error *err);

#endif
