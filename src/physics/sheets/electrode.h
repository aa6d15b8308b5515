/* A conducting sheet over a charged backplate, as a capacitor of many small parallel plates. */
#ifndef TA_SHEETS_ELECTRODE_H
#define TA_SHEETS_ELECTRODE_H

#include "physics/sheets/lattice.h"

/* The points of the sheet that face the backplate. */
typedef struct ta_electrode {
    int count;
    int (*places)[2]; /* Each one's cell, and its point there. */
    double *gaps_m, *areas_m2;
    double least_gap_m;
    int mode_count;
    double *modes; /* A row for each point: how far each mode moves it towards the backplate. */
} ta_electrode;

/* Looks from the sheet through the air. A point counts if the first face that it meets is one of the backplate's. */
ta_status ta_electrode_find(ta_pool *pool, const ta_lattice *lattice, const ta_elements *backplate, ta_electrode *out,
                            ta_error *err);

/* The sheet at rest under the bias. Arrays have a value for each mode. */
typedef struct ta_bias_point {
    double collapse_v; /* 0 unless the bias is past it; the rest is then void. */
    double *deflections;
    double closure; /* The largest share of the gap that the sheet has taken up. */
    double capacitance_f;
    double *slopes_f;  /* Of the capacitance. */
    double *stiffness; /* The matrix of the modes, less the field's softening at constant voltage. */
} ta_bias_point;

/* The modes have a mass of 1, and these squares of their angular frequencies. */
ta_status ta_electrode_settle(ta_pool *pool, const ta_electrode *electrode, const double *squares, double bias_v,
                              ta_bias_point *out, ta_error *err);

#endif
