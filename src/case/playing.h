/* The parts of a case that are not linear: what blows an instrument, and a motor far from rest. */
#ifndef TA_CASE_PLAYING_H
#define TA_CASE_PLAYING_H

#include <stdbool.h>

typedef enum ta_blower_kind { TA_REED, TA_LIPS, TA_FLUE, TA_BLOWER_KINDS } ta_blower_kind;

typedef struct ta_blower {
    ta_blower_kind kind;
    double pressure_pa; /* In the mouth. A flue has 0 if the breath is to suit each note. */
    double width_m;     /* Of the slit, or of the window. */
    /* A reed or the lips. Once shut, they meet a spring that is `contact` times as stiff as their own. */
    double gap_m, area_m2, mass_kg, frequency_hz, q, contact;
    /* A flue: from the windway to the edge; the windway's height; and that of the window's walls. */
    double length_m, height_m, depth_m;
} ta_blower;

/* A function of a cone's travel x: a polynomial in x / mm, or a table. It has no values if it is constant. */
typedef struct ta_curve {
    int count;
    double *values;
    double *x_m; /* Rising; NULL for a polynomial. */
} ta_curve;

typedef struct ta_motor_curves {
    ta_curve Bl, Kms, Le;
    double Xmax_m; /* 0 if it is not known. */
} ta_motor_curves;

/* Also gives the slope, for each metre. A table is joined by cubics, and is level beyond its ends. */
double ta_curve_at(const ta_curve *curve, double x_m, double *slope);

static inline bool ta_curve_covers(const ta_curve *curve, double x_m) {
    return !curve->x_m || (curve->x_m[0] <= x_m && x_m <= curve->x_m[curve->count - 1]);
}

static inline bool ta_motor_is_curved(const ta_motor_curves *curves) {
    return curves->Bl.count || curves->Kms.count || curves->Le.count;
}

#endif
