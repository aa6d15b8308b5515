/* From the spectra of a model's probes to those of its receivers. */
#ifndef TA_MODEL_READOUT_H
#define TA_MODEL_READOUT_H

#include "case/case.h"

/* One source of the sound at a far point. */
typedef struct ta_radiator {
    enum { TA_FROM_SPHERE, TA_FROM_FLANGED, TA_FROM_UNFLANGED } kind;
    int probe;
    double radius_m, distance_m; /* From the centre of the sphere or the opening. */
    int degree;                  /* Of the spherical wave. */
    double area_m2, cosine;      /* Of an opening, and of the angle from its axis. */
    bool baffled;                /* The opening radiates into half space. */
} ta_radiator;

typedef struct ta_readout {
    const char *name;
    ta_receiver_kind kind;
    int probe;
    int radiator_count;
    ta_radiator *radiators;
} ta_readout;

typedef struct ta_readouts {
    ta_air air;
    int sector;
    ta_boundary_kind source;
    ta_motor motor;
    double source_area_m2; /* The sum of f: one sector's flow for a unit velocity. */
    int probe_count;
    int count;
    ta_readout *items;
} ta_readouts;

/* The receiver's value at a frequency above 0, given the probes' values and the source's signal there. */
double complex ta_readout_at(const ta_readouts *all, int index, double frequency_hz, const double complex *probes,
                             double complex signal);

/* A ratio of two responses has a spectrum, but no samples. */
bool ta_readout_is_ratio(const ta_readouts *all, int index);

/* Errors are measured against a receiver's value; or, where that is small, against 1 % of its peak. */
double ta_readout_floor(const ta_readouts *all, int index, double peak);

/* The stricter measure by which the engines stop, at rising frequencies: it takes 1 % of the peaks nearby, so that a
 * response far below its highest is still right. Overwrites the receiver's magnitudes with what to divide errors by. */
void ta_readout_scales(const ta_readouts *all, int index, size_t count, const double *frequencies_hz,
                       double *magnitudes);

/* The longest time that sound takes from the mesh to a far receiver. */
double ta_readouts_latency_s(const ta_readouts *all);

/* "m/s", "Pa" or "V"; and the receiver's unit, for a unit input or not. */
const char *ta_source_unit(const ta_readouts *all);
const char *ta_readout_unit(const ta_readouts *all, int index, bool per_input);

#endif
