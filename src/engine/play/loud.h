/* Motors and jets in a loop with the linear model. Each part's linear value is inside the model, and only the remainder
 * is fed back, as the contacts' efforts:
 *
 *     a coil    -(Bl(x) - Bl(0)) v - d/dt ((Le(x) - Le(0)) i)
 *     a cone    (Bl(x) - Bl(0)) i - (Kms(x) - Kms(0)) x + i^2 Le'(x) / 2
 *     a jet     -K rho v |v| / 2 */
#ifndef TA_PLAY_LOUD_H
#define TA_PLAY_LOUD_H

#include "engine/play/port_filter.h"

typedef struct ta_loud ta_loud;

/* A moving mass comes out wrong by the square of the frequency over the loop's rate. That matters most where a band is
 * narrow, and so ends near the resonances. */
static inline double ta_loud_least_rate_hz(double top_hz) { return fmax(4 * top_hz, fmin(8 * top_hz, 48000)); }

/* Keeps the pointers to the ports' readouts and to the filter. */
ta_status ta_loud_create(ta_pool *pool, const ta_ports *ports, const ta_port_filter *filter, ta_loud **out,
                         ta_error *err);

/* Takes one of the loop's samples. The contacts are driven by the signal, through the filter, and by `free_flows`,
 * unless that is NULL. Fails if a motor leaves its curves. */
ta_status ta_loud_step(ta_loud *loud, double signal, const double *free_flows, ta_error *err);

/* The latest sample's values, for each contact. */
const double *ta_loud_efforts(const ta_loud *loud);
const double *ta_loud_flows(const ta_loud *loud);

/* What the remainders add to one of the ports' receivers, in the next sample. */
double ta_loud_heard(const ta_loud *loud, int receiver);

/* How far a cone has gone from rest since the last reset, or since it was last asked; 0 for any other contact. */
double ta_loud_take_travel_m(ta_loud *loud, int contact);

void ta_loud_reset(ta_loud *loud);

#endif
