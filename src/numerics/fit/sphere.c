#include "numerics/fit/sphere.h"

#include <math.h>

/* d_l is the continued fraction a_0 / (x + 1 + a_1 / (x + 2 + ...)), with a_0 = l (l + 1) / 2 and
 * a_j = (l (l + 1) - j (j + 1)) / 4: a tridiagonal system. Dividing by x leaves d_l(0) = l over x, and puts A^-1 b for
 * b.
 *
 * A degree past a filter's order keeps that many levels of the fraction, which errs by about exp(-2 levels^2 / l). It
 * is weakened by far more than that, so that it stays passive. */
void ta_sphere_correction(int degree, ta_filter *out) {
    const double square = degree * (degree + 1.0);
    const int order = degree < TA_MAX_ORDER ? degree : TA_MAX_ORDER;
    const double weight = order < degree ? 1 - 1e-3 : 1;
    *out = (ta_filter){.order = order, .c = {weight * square / 2}};
    for (int j = 0; j < order; j++) {
        out->A[j][j] = -(j + 1);
        if (j == 0) continue;
        out->A[j][j - 1] = sqrt(square - j * (j + 1)) / 2;
        out->A[j - 1][j] = -out->A[j][j - 1];
    }
    double complex b[TA_MAX_ORDER] = {1};
    ta_filter_resolve(out, 0, b);
    out->k = order < degree ? out->c[0] * creal(b[0]) : degree;
    for (int j = 0; j < order; j++) out->b[j] = -creal(b[j]);
}

/* The ratios g_l = x k_l(x) / k_{l-1}(x) of spherical Bessel functions obey g_l = 2 l - 1 + x^2 / g_{l-1}. */
double complex ta_sphere_decay(int degree, double complex x, double ratio) {
    const double complex y = ratio * x;
    double complex decay = cexp(x - y) / ratio, near = 1 + x, far = 1 + y;
    for (int l = 1; l <= degree; l++) {
        decay *= far / (near * ratio);
        near = 2 * l + 1 + x * x / near;
        far = 2 * l + 1 + y * y / far;
    }
    return decay;
}
