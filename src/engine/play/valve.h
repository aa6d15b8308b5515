/* A reed or the lips. With y the gap, dp = mouth - p, and e = -1 for a reed or +1 for lips,
 *
 *     y'' + (omega / q) y' + omega^2 (y - gap) = e area dp / mass,
 *     u = width max(y, 0) sgn(dp) sqrt(2 |dp| / rho) + e area y'. */
#ifndef TA_PLAY_VALVE_H
#define TA_PLAY_VALVE_H

#include <complex.h>

#include "case/playing.h"

typedef struct ta_valve {
    ta_blower shape;
    double density_kg_per_m3, rate_hz;
    double shift_m, speed_m_per_s; /* From rest. */
} ta_valve;

/* Gives the sample's flow u, against air that answers with p = past + direct u. */
double ta_valve_step(ta_valve *valve, double mouth_pa, double past, double direct);

/* The same lips, tightened to another frequency. Their stiffness rises as much as their moving mass falls. */
ta_blower ta_valve_tuned(const ta_blower *valve, double frequency_hz);

/* The pressure that holds a reed shut; infinite for lips. */
double ta_valve_closing_pa(const ta_blower *valve);

/* The flow for a small pressure in the bore, about the steady flow at this pressure in the mouth. */
double complex ta_valve_gain(const ta_blower *valve, double density_kg_per_m3, double mouth_pa, double frequency_hz);

#endif
