/* The fit of the wall-loss kernel by decaying exponentials. */
#ifndef THINAIR_KERNEL_H
#define THINAIR_KERNEL_H

#include "thinair/status.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { TA_MAX_POLES = 40 };

/* sqrt(nu / s) ~ sum_k weights[k] / (s + poles[k])    [m],  s = i 2 pi f.
 * Every pole and weight is positive, so that every term is passive. */
typedef struct ta_kernel {
    int count;
    double poles_per_s[TA_MAX_POLES];
    double weights_m_per_s[TA_MAX_POLES];
    double error; /* The largest relative error in the band. */
} ta_kernel;

/* Takes the fewest poles that meet the tolerance from low_hz to high_hz, or the best fit that double precision allows.
 * A viscosity of 0 stands for the default air's. */
TA_API ta_status ta_kernel_fit(double low_hz, double high_hz, double tolerance, double viscosity_m2_per_s,
                               ta_kernel *out, ta_error *err);

#ifdef __cplusplus
}
#endif

#endif
