/* Positive-real fits of the admittances of boundaries. */
#ifndef TA_FIT_BOUNDARY_H
#define TA_FIT_BOUNDARY_H

#include "base/filter.h"
#include "base/pool.h"

/* rho c / z at an open pipe end of radius a, as a function of s a / c. Follows the exact values up to ka = 3. */
void ta_fit_open_end(bool flanged, ta_filter *admittance);

/* What a duct's higher mode adds to a plane wave's rho c / z of 1, as a function of x = s / (its cut-on):
 * sqrt(1 + x^2) / x - 1. With that 1 it is positive real. */
void ta_fit_duct_mode(ta_filter *correction);

/* Fits 1 / z by a positive-real function of s, for specific impedances z [Pa s/m] at rising frequencies.
 * *error is the largest relative error at those frequencies. */
ta_status ta_fit_impedances(int count, const double *frequencies_hz, const double complex *impedances,
                            ta_filter *admittance, double *error, ta_error *err);

#endif
