/* A sheet in vacuum, as a few modes. docs/sheets.md describes the method. */
#ifndef TA_SHEETS_MODES_H
#define TA_SHEETS_MODES_H

#include "physics/sheets/electrode.h"
#include "physics/sheets/freedoms.h"

/* It must stay where it is. All is for the mesh's part of the sheet. */
typedef struct ta_sheet_modes {
    ta_outline outline;
    ta_lattice lattice;
    ta_freedoms freedoms;
    int true_count;                        /* The modes proper. The rest give the static shapes of the loads. */
    double *vacuum_hz;                     /* Of those, without any bias. */
    int count;                             /* Each has a mass of 1. */
    double *vectors;                       /* A row of the unknowns for each. */
    double *squares;                       /* Of their angular frequencies, under the bias. */
    double *stiffnesses[TA_MAX_MATERIALS]; /* The matrix of each material that has a loss, in these modes. */
    /* Only with an electrode: */
    double capacitance_f, *slopes_f; /* By mode. */
    double least_gap_m, closure;
    double *deflection; /* The unknowns at rest. */
} ta_sheet_modes;

typedef struct ta_sheet_job {
    const ta_case *spec;
    const ta_device *device;
    const ta_patch *patch;
    const ta_slip_planes *slip;
    int parts;      /* The mesh holds one of this many parts of the sheet. */
    bool is_shared; /* The processes share the mesh's rows, and all make the call. */
} ta_sheet_job;

ta_status ta_sheet_modes_find(ta_pool *pool, const ta_sheet_job *job, ta_log *log, ta_sheet_modes *out, ta_error *err);

/* How far a motion of the unknowns takes a point into its face's air. */
double ta_inward_motion(const ta_sheet_modes *sheet, const ta_sheet_point *point, const double *x);

static inline const double *ta_mode_of(const ta_sheet_modes *sheet, int k) {
    return sheet->vectors + (size_t)sheet->freedoms.count * k;
}

#endif
