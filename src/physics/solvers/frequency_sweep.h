/* Solves in the frequency domain, with the exact kernel and no time steps. */
#ifndef TA_MODEL_FREQUENCY_SWEEP_H
#define TA_MODEL_FREQUENCY_SWEEP_H

#include "base/log.h"
#include "physics/readouts/power.h"

/* Where to put what a sweep finds, for each frequency in turn. Each starts zeroed, and any of them may be NULL. */
typedef struct ta_sweep_output {
    double complex *probes; /* In the order of ta_model_response_count. */
    ta_power *powers;
    double complex *pressures;  /* By the model's rows, for all sources together. */
    bool lacks_drag;            /* The pressures are those of psi, not of q. */
    double complex *velocities; /* Of the shapes, for all sources together. */
} ta_sweep_output;

/* The places for the frequencies from `first` on. */
ta_sweep_output ta_sweep_output_from(const ta_sweep_output *out, const ta_model *model, size_t first);

/* The tolerance is that of the receivers' values. Collective. Frequencies run side by side, on up to this many threads
 * and on the team's processes, unless the model's rows are shared out among those. */
ta_status ta_sweep(const ta_model *model, const ta_readouts *readouts, int count, const double *frequencies_hz,
                   double tolerance, ta_team team, int most_threads, const ta_sweep_output *out, ta_log *log,
                   ta_error *err);

#endif
