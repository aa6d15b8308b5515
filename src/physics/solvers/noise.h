/* Thermal noise. Whatever takes power from sound gives noise back, so a receiver hears each loss in proportion to the
 * power that it would lose there as a source: 8 k T times that, for each hertz. This is the fluctuation-dissipation
 * theorem, and one solve of the adjoint problem gives every share. */
#ifndef TA_SOLVERS_NOISE_H
#define TA_SOLVERS_NOISE_H

#include "physics/readouts/readout.h"
#include "physics/solvers/resolvent.h"

typedef enum ta_noise_cause {
    TA_BY_VISCOSITY,
    TA_BY_HEAT,
    TA_BY_SCREENS, /* And linings. */
    TA_BY_FILLING, /* Foam, loss factors and the air's absorption. */
    TA_BY_OPEN_ENDS,
    TA_BY_MECHANICS,
    TA_BY_RESISTORS,
    TA_NOISE_CAUSES
} ta_noise_cause;

const char *ta_noise_cause_name(ta_noise_cause cause);

typedef struct ta_noise_solver {
    const ta_model *model;
    const ta_readouts *readouts;
    ta_resolvent *resolvent;
    /* Of the latest solve: what the receiver makes of each response, the adjoint solution, and its network's part. */
    double complex *weights, *solution, *multipliers;
} ta_noise_solver;

ta_status ta_noise_solver_create(ta_pool *pool, const ta_model *model, const ta_readouts *readouts,
                                 ta_noise_solver *out, ta_error *err);

/* The one-sided power density of each cause, and their sum. `value` is the receiver's response there, which an
 * impedance needs. Collective on a mesh. */
ta_status ta_noise_at(const ta_noise_solver *solver, int receiver, double frequency_hz, double complex value,
                      double densities[TA_NOISE_CAUSES], double *total, ta_error *err);

#endif
