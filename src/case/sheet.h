/* What a case says of a surface that flexes: a sheet, or the sheets of a driver. */
#ifndef TA_CASE_SHEET_H
#define TA_CASE_SHEET_H

#include <stdbool.h>

enum { TA_MAX_MATERIALS = 8 };

typedef enum ta_edge { TA_EDGE_CLAMPED, TA_EDGE_PINNED, TA_EDGE_FREE } ta_edge;

typedef struct ta_sheet_material {
    double thickness_m, density_kg_per_m3;
    double young_pa, poisson, tension_n_per_m; /* The modulus or the tension may be 0. */
    double loss_factor;
    ta_edge edge; /* Of the rim, where that is of this material. */
} ta_sheet_material;

typedef struct ta_sheet_spec {
    int material_count; /* With several, each is a group of the boundary, whose share is its number from 1. */
    ta_sheet_material materials[TA_MAX_MATERIALS];
    double coil_radius_m; /* 0 without a coil. */
    bool has_centre;
    double centre_m[3]; /* A point of the coil's axis. */
    int backplate;      /* Which of the case's backplates its electrode has, or -1. */
    double bias_v, stray_f;
} ta_sheet_spec;

#endif
