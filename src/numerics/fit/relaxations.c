/* The rational function that matches a Stieltjes function and its slope at points on the positive real axis has
 * positive poles and weights. They are the eigenvalues and vectors of Loewner's pencil
 *     G_ij = -(F_i - F_j) / (s_i - s_j),      A_ij = (s_i F_i - s_j F_j) / (s_i - s_j). */
#include "numerics/fit/relaxations.h"

#include <math.h>

#include "numerics/linalg/dense.h"

enum { MOST = 24, SAMPLES = 200 };

/* The points are in equal ratios of s + offset. False where G is singular in double precision. */
static bool interpolate(ta_stieltjes *function, const void *context, int n, double low_hz, double high_hz,
                        double offset_per_s, ta_filter *out) {
    const double first = M_PI * low_hz + offset_per_s, last = 4 * M_PI * high_hz + offset_per_s;
    double s[MOST], F[MOST], slopes[MOST], A[MOST * MOST], G[MOST * MOST], poles[MOST];
    for (int i = 0; i < n; i++) {
        s[i] = first * pow(last / first, n > 1 ? (double)i / (n - 1) : 0.5) - offset_per_s;
        const double complex nearby = function(context, s[i] * (1 + 1e-9 * I));
        F[i] = creal(nearby), slopes[i] = cimag(nearby) / (1e-9 * s[i]);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            G[n * i + j] = i == j ? -slopes[i] : -(F[i] - F[j]) / (s[i] - s[j]);
            A[n * i + j] = i == j ? F[i] + s[i] * slopes[i] : (s[i] * F[i] - s[j] * F[j]) / (s[i] - s[j]);
        }
    if (ta_dense_eigen(n, A, G, poles, NULL) != TA_OK) return false;
    *out = (ta_filter){0};
    for (int k = 0; k < n; k++) {
        double root = 0;
        for (int i = 0; i < n; i++) root += A[n * k + i] * F[i];
        if (!(poles[k] > 0)) return false;
        ta_filter_add_pole(out, root * root, poles[k]);
    }
    return true;
}

/* Points far below the least pole say the same thing again, and make G singular before the fit is good. So the points
 * of each fit keep away from there, as the last one saw it. */
ta_status ta_fit_relaxations(ta_stieltjes *function, const void *context, double low_hz, double high_hz,
                             double tolerance, ta_filter *out, double *error, ta_error *err) {
    *error = INFINITY;
    ta_filter trial;
    for (int n = 1; n <= MOST && *error > tolerance; n++) {
        if (!interpolate(function, context, n, low_hz, high_hz, *error < 1 ? -out->A[0][0] : 0, &trial)) continue;
        double largest = 0;
        for (int i = 0; i <= SAMPLES; i++) {
            const double complex s = 2 * M_PI * I * low_hz * pow(high_hz / low_hz, (double)i / SAMPLES);
            largest = fmax(largest, cabs(ta_filter_at(&trial, s) / function(context, s) - 1));
        }
        if (largest < *error) *error = largest, *out = trial;
    }
    if (*error < 0.1) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "no fit spans %g to %g Hz; use a narrower band", low_hz, high_hz);
}

void ta_filter_add_relaxation(ta_filter *filter, double weight, double xi) {
    filter->d += weight;
    ta_filter_add_pole(filter, -weight * xi, xi);
}

void ta_filter_add_relaxations(ta_filter *filter, double factor, const ta_filter *F) {
    for (int k = 0; k < F->order; k++) ta_filter_add_relaxation(filter, factor * F->c[k], -F->A[k][k]);
}
