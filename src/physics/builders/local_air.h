/* The air at each place of a device whose temperature varies. The model keeps the case's own air as its reference, and
 * each cell and face has weights against that. docs/method.md lists them. */
#ifndef TA_MODEL_LOCAL_AIR_H
#define TA_MODEL_LOCAL_AIR_H

#include "physics/builders/builder.h"

/* What a unit of the local air is worth beside the reference. All are 1 in the reference itself. */
typedef struct ta_air_ratios {
    double mobility;        /* 1 / rho */
    double compressibility; /* 1 / (rho c^2) */
    double admittance;      /* 1 / (rho c) */
    double viscosity;       /* mu */
    double viscous_depth;   /* sqrt(nu) */
    double thermal_depth;   /* sqrt(nu / Pr) */
    double heat;            /* (gamma - 1) / (rho c^2) */
} ta_air_ratios;

ta_air_ratios ta_air_ratios_between(const ta_air *reference, const ta_air *air);

static inline ta_air_ratios ta_air_ratios_of(const ta_builder *b, const ta_air *air) {
    return ta_air_ratios_between(&b->model->air, air);
}

/* Fills in b->celsius, if the temperature varies, and warns where the mesh or the model cannot follow it. */
ta_status ta_find_temperatures(ta_builder *b, ta_error *err);

ta_air ta_air_in_cell(const ta_builder *b, int cell);
ta_air ta_air_on_face(const ta_builder *b, const ta_elements *faces, int face);

/* These take the mean temperature: of a region's cells, by its number; and of the faces' area. */
ta_air ta_air_in_region(const ta_builder *b, int region);
ta_status ta_air_on_faces(ta_builder *b, const ta_elements *faces, ta_air *out, ta_error *err);

#endif
