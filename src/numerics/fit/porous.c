#include "numerics/fit/porous.h"

#include <math.h>

#include "numerics/fit/relaxations.h"

/* Both functions are  gain / (s + rate sqrt(1 + s time)),  the second of them times the root's term. */
typedef struct pores {
    double gain, rate_per_s, time_s;
} pores;

static double complex drag_of(const pores *p, double complex s) { return p->rate_per_s * csqrt(1 + s * p->time_s); }

static double complex flow_at(const void *context, double complex s) {
    return ((const pores *)context)->gain / (s + drag_of(context, s));
}

static double complex heat_at(const void *context, double complex s) {
    return drag_of(context, s) * flow_at(context, s);
}

ta_status ta_fit_porous(const ta_porous *porous, const ta_air *air, double low_hz, double high_hz, double tolerance,
                        ta_filter *flow, ta_filter *heat, double *error, ta_error *err) {
    const double nu = air->viscosity_m2_per_s, open = porous->porosity / porous->tortuosity;
    const double rate = porous->resistivity_pa_s_per_m2 * open / air->density_kg_per_m3;
    const double thermal_rate = 8 * nu / (air->prandtl * pow(porous->thermal_length_m, 2));
    const pores viscous = {open, rate, 4 * nu / pow(rate * porous->viscous_length_m, 2)};
    const pores thermal = {porous->porosity * (air->gamma - 1), thermal_rate, 0.5 / thermal_rate};
    double heat_error;
    TA_TRY(ta_fit_relaxations(flow_at, &viscous, low_hz, high_hz, tolerance, flow, error, err));
    TA_TRY(ta_fit_relaxations(heat_at, &thermal, low_hz, high_hz, tolerance, heat, &heat_error, err));
    *error = fmax(*error, heat_error);
    return TA_OK;
}

/* A constant phase is a power of s. Its relaxations, two to a decade, have strengths that fall by that power. */
void ta_fit_loss_factor(double loss_factor, double low_hz, double high_hz, double *rest, ta_filter *lag) {
    const double middle = 2 * M_PI * sqrt(low_hz * high_hz), power = 2 / M_PI * atan(loss_factor);
    const int reach = (int)fmin(ceil(log10(high_hz / low_hz)) + 3, TA_MAX_ORDER / 2.0 - 1);
    *lag = (ta_filter){0};
    for (int k = -reach; k <= reach; k++) {
        const double ratio = pow(10, k / 2.0);
        ta_filter_add_pole(lag, middle * pow(ratio, 1 - power), middle * ratio);
    }
    const double complex wanted = 1 / (1 + I * loss_factor), sum = ta_filter_at(lag, I * middle);
    ta_filter_scale(lag, cimag(wanted) / cimag(sum), 1);
    *rest = creal(wanted) - cimag(wanted) / cimag(sum) * creal(sum);
}
