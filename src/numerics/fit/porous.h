/* Damping by volume: foam and wool as the fluid of Johnson, Champoux and Allard, and a plain loss factor. */
#ifndef TA_FIT_POROUS_H
#define TA_FIT_POROUS_H

#include "base/air.h"
#include "base/error.h"
#include "base/filter.h"

typedef struct ta_porous {
    double resistivity_pa_s_per_m2, porosity, tortuosity;
    double viscous_length_m, thermal_length_m;
} ta_porous;

/* With alpha(s) the dynamic tortuosity, and beta(s) the compressibility over that of free air,
 *     flow(s) ~ porosity / (s alpha)     [s],        heat(s) ~ porosity (beta - 1).
 * Both are sums of poles with positive weights. *error is the larger relative one in the band. */
ta_status ta_fit_porous(const ta_porous *porous, const ta_air *air, double low_hz, double high_hz, double tolerance,
                        ta_filter *flow, ta_filter *heat, double *error, ta_error *err);

/* The compressibility, over that of free air, is *rest + lag(s), with positive weights. It is 1 / (1 + i loss_factor)
 * at the geometric middle of the band, and keeps that phase throughout; so, being causal, it falls slowly with f. */
void ta_fit_loss_factor(double loss_factor, double low_hz, double high_hz, double *rest, ta_filter *lag);

#endif
