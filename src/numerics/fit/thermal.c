#include "numerics/fit/thermal.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "numerics/linalg/nnls.h"

enum { SAMPLES_PER_POLE = 2, MAX_ROWS = 2 * SAMPLES_PER_POLE * TA_MAX_POLES };

/* The poles are those of a kernel fit this good, whatever the case's tolerance, since the sum defines the model. */
static const double pole_tolerance = 1.5e-4;
static const double depth_ratio = 1.25;

/* Errors count against the kernel's departure from phi_T, plus this share of it. Otherwise the misfit of a gap's main
 * pole would spread up the band, to where the layer is thin, phi_T is exact, and resonances are sharp. */
static const double thin_share = 0.1;

/* I_{n/2}(z) / I_{n/2-1}(z) = z / (n + z^2 / (n + 2 + z^2 / (n + 4 + ...))), for Re z > 0. */
static double complex bessel_ratio(int n, double complex z) {
    if (cabs(z) > 100) return 1 - (n - 1) / (2 * z) + (n - 1) * (n - 3) / (8 * z * z);
    double complex tail = 0;
    for (int k = 12 + (int)cabs(z); k > 0; k--) tail = z * z / (n + 2 * k + tail);
    return z / (n + tail);
}

static ta_status fit_gap(const ta_thermal_table *table, double diffusivity, double low_hz, double high_hz, int n,
                         double depth_m, double *weights, ta_error *err) {
    const size_t poles = table->pole_count, samples = SAMPLES_PER_POLE * poles;
    double A[MAX_ROWS * TA_MAX_POLES], b[MAX_ROWS] = {0};
    for (size_t i = 0; i < samples; i++) {
        const double complex s = 2 * M_PI * I * low_hz * pow(high_hz / low_hz, (double)i / (double)(samples - 1));
        const double complex phi = csqrt(diffusivity / s), kernel = phi * bessel_ratio(n, n * depth_m / phi);
        b[2 * i] = 1 / (thin_share + cabs(kernel / phi - 1));
        for (size_t k = 0; k < poles; k++) {
            const double complex share = b[2 * i] / ((s + table->poles_per_s[k]) * kernel);
            A[2 * i * poles + k] = creal(share);
            A[(2 * i + 1) * poles + k] = cimag(share);
        }
    }
    return ta_nnls(2 * (int)samples, (int)poles, A, b, weights, err);
}

ta_status ta_thermal_table_create(ta_pool *pool, const ta_air *air, double low_hz, double high_hz,
                                  ta_thermal_table *out, ta_error *err) {
    const double diffusivity = air->viscosity_m2_per_s / air->prandtl;
    ta_kernel kernel;
    TA_TRY(ta_kernel_fit(low_hz, high_hz, pole_tolerance, diffusivity, &kernel, err));
    /* From a gap that the layer fills throughout the band, to one where it is always a thousandth of the depth. */
    const double least_m = 0.1 * sqrt(diffusivity / (2 * M_PI * high_hz));
    const double most_m = 1000 * sqrt(diffusivity / (2 * M_PI * low_hz));
    *out = (ta_thermal_table){.pole_count = kernel.count, .least_depth_m = least_m};
    memcpy(out->poles_per_s, kernel.poles_per_s, sizeof out->poles_per_s);
    out->depth_count = 2 + (int)(log(most_m / least_m) / log(depth_ratio));
    out->weights_m_per_s = ta_pool_alloc(pool, out->depth_count, sizeof *out->weights_m_per_s);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < out->depth_count; i++)
        for (int n = 1; n <= 2; n++)
            TA_TRY(fit_gap(out, diffusivity, low_hz, high_hz, n, least_m * pow(depth_ratio, i),
                           out->weights_m_per_s[i][n - 1], err));
    return TA_OK;
}

/* Linear in the depth, which is exact in both limits: the kernel is the depth itself, or does not depend on it. */
void ta_thermal_weights(const ta_thermal_table *table, double depth_m, double roundness, double *weights_m_per_s) {
    const double relative = depth_m / table->least_depth_m;
    const int i = relative > 1 ? (int)fmin(log(relative) / log(depth_ratio), table->depth_count - 2) : 0;
    const double above = relative > 1 ? fmin(1, fmax(0, (relative / pow(depth_ratio, i) - 1) / (depth_ratio - 1))) : 0;
    const double shares[2] = {relative > 1 ? 1 - above : fmax(relative, 0), above};
    for (int k = 0; k < table->pole_count; k++) {
        weights_m_per_s[k] = 0;
        for (int j = 0; j < 2; j++)
            weights_m_per_s[k] += shares[j] * ((1 - roundness) * table->weights_m_per_s[i + j][0][k] +
                                               roundness * table->weights_m_per_s[i + j][1][k]);
    }
}
