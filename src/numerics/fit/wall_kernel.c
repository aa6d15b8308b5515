/* The closed-form fit of sqrt(nu / s): the rational function that matches it at points on the positive real axis. */
#include "thinair/kernel.h"

#include <math.h>

#include "base/air.h"
#include "numerics/linalg/dense.h"

static double largest_error(const ta_kernel *kernel, double low_hz, double high_hz, double nu) {
    const int count = 25 * kernel->count;
    double largest = 0;
    for (int i = 0; i <= count; i++) {
        const double complex s = 2 * M_PI * I * low_hz * pow(high_hz / low_hz, (double)i / count);
        double complex phi = 0;
        for (int k = 0; k < kernel->count; k++) phi += kernel->weights_m_per_s[k] / (s + kernel->poles_per_s[k]);
        largest = fmax(largest, cabs(phi * csqrt(s / nu) - 1));
    }
    return largest;
}

/* With t = sqrt(omega), the poles are the eigenvalues of the pencil A = 1 / (t_i + t_j), G = A / (t_i t_j). The scale
 * gives G a unit diagonal. False where G is singular in double precision. */
static bool place_poles(int n, double low_hz, double high_hz, double nu, ta_kernel *kernel) {
    double t[TA_MAX_POLES], scale[TA_MAX_POLES], A[TA_MAX_POLES * TA_MAX_POLES], G[TA_MAX_POLES * TA_MAX_POLES];
    for (int i = 0; i < n; i++) {
        t[i] = sqrt(2 * M_PI * low_hz / 3 * pow(9 * high_hz / low_hz, (double)i / (n - 1)));
        scale[i] = sqrt(2 * t[i] * t[i] * t[i]);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            A[i * n + j] = scale[i] * scale[j] / (t[i] + t[j]);
            G[i * n + j] = A[i * n + j] / (t[i] * t[j]);
        }
    *kernel = (ta_kernel){.count = n};
    if (ta_dense_eigen(n, A, G, kernel->poles_per_s, NULL) != TA_OK) return false;
    for (int k = 0; k < n; k++) {
        double sum = 0;
        for (int i = 0; i < n; i++) sum += A[k * n + i] * scale[i] / t[i];
        kernel->weights_m_per_s[k] = sqrt(nu) * sum * sum;
        if (!(kernel->poles_per_s[k] > 0 && kernel->weights_m_per_s[k] > 0)) return false;
    }
    kernel->error = largest_error(kernel, low_hz, high_hz, nu);
    return true;
}

ta_status ta_kernel_fit(double low_hz, double high_hz, double tolerance, double viscosity_m2_per_s, ta_kernel *out,
                        ta_error *err) {
    if (!(0 < low_hz && low_hz < high_hz && isfinite(high_hz)))
        return TA_FAIL(err, TA_BAD_INPUT, "the band is %g to %g Hz; use finite 0 < low < high", low_hz, high_hz);
    if (!(tolerance > 0)) return TA_FAIL(err, TA_BAD_INPUT, "the tolerance is %g; use a positive one", tolerance);
    if (!(viscosity_m2_per_s >= 0 && isfinite(viscosity_m2_per_s)))
        return TA_FAIL(err, TA_BAD_INPUT, "the viscosity is %g; use a positive one", viscosity_m2_per_s);
    const double nu = viscosity_m2_per_s > 0 ? viscosity_m2_per_s : ta_air_default().viscosity_m2_per_s;
    *out = (ta_kernel){.error = INFINITY};
    ta_kernel trial;
    for (int n = 4; n <= TA_MAX_POLES && out->error > tolerance && place_poles(n, low_hz, high_hz, nu, &trial); n++)
        if (trial.error < out->error) *out = trial;
    if (out->error < 1) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "no fit spans %g to %g Hz; use a narrower band", low_hz, high_hz);
}
