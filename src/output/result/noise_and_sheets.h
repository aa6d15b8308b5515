/* The parts of a result that only some devices have. */
#ifndef TA_RESULT_NOISE_AND_SHEETS_H
#define TA_RESULT_NOISE_AND_SHEETS_H

#include "physics/sheets/view.h"
#include "physics/solvers/noise.h"

/* A receiver's thermal noise, in its own unit. That of an impedance is the pressure or the voltage with no flow. */
typedef struct ta_noise {
    const char *unit;
    double *densities;                      /* Per root hertz, at settings.frequencies_hz. */
    int count;                              /* The rising frequencies that the sums are taken over. */
    double *hz, (*causes)[TA_NOISE_CAUSES]; /* Power densities. */
    /* These are NAN where too few frequencies were solved at. */
    double rms, shares[TA_NOISE_CAUSES]; /* The shares are of the A-weighted power. */
    double weighted_rms;
    double referred_dba, reference_hz; /* Over the response there; re 20 uPa for a pressure, and otherwise re 1 unit. */
} ta_noise;

typedef struct ta_sheet_result {
    ta_sheet_readout facts;
    ta_sheet_view view; /* Without points, if the mesh was not at hand. */
    int frequency_count;
    double *hz;
    double complex *amplitudes; /* A row of the view's modes for each of those, for a unit input. */
} ta_sheet_result;

#endif
