/* Whether a network can make energy. Parts may, as a gyrator's two halves do, so it is judged as a whole. */
#ifndef TA_MODEL_PASSIVITY_H
#define TA_MODEL_PASSIVITY_H

#include "physics/model/network_solver.h"

typedef struct ta_poles {
    int count;
    double complex *items; /* One of each conjugate pair. */
} ta_poles;

/* The poles of the network without the air, as far as they lie within five decades above the real s that the solver has
 * factored. */
ta_status ta_network_poles(ta_pool *pool, const ta_network_solver *solver, double s, ta_poles *out, ta_error *err);

typedef struct ta_activity {
    enum { TA_IS_PASSIVE, TA_OSCILLATES, TA_FEEDS_THE_AIR } kind;
    double frequency_hz;
} ta_activity;

/* Looks for a pole that grows, and for a frequency between the two at which the mobility gives power to the air. Where
 * it finds either, it leaves the solver with a solution that shows it. */
ta_status ta_network_find_activity(ta_network_solver *solver, const ta_poles *poles, double low_hz, double high_hz,
                                   ta_activity *out, ta_error *err);

#endif
