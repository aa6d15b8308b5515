/* Near a lone resonance,  y = 1 / |H|^2 = y0 (1 + (2 Q (f - f0) / f0)^2):  a parabola, however few the samples. */
#include "numerics/dsp/resonance.h"

#include <math.h>
#include <stdbool.h>

static const double PROMINENCE = 1.259; /* 1 dB, in power. */

typedef struct spectrum {
    int count;
    const double *hz;
    const double complex *H;
} spectrum;

static double power(const spectrum *s, int i) {
    return creal(s->H[i]) * creal(s->H[i]) + cimag(s->H[i]) * cimag(s->H[i]);
}

/* Walks away from a peak to the first sample below `level`; -1 if a higher one or the end comes first. */
static int descend(const spectrum *s, int peak, int step, double level) {
    for (int i = peak + step; 0 <= i && i < s->count && power(s, i) <= power(s, peak); i += step)
        if (power(s, i) < level) return i;
    return -1;
}

/* The first sample from the peak that is at least distance_hz away, and past `previous`; -1 if there is none. */
static int step_out(const spectrum *s, int peak, int previous, int step, double distance_hz) {
    for (int i = previous + step; previous >= 0 && 0 <= i && i < s->count; i += step)
        if (fabs(s->hz[i] - s->hz[peak]) >= distance_hz) return i;
    return -1;
}

/* The third divided difference of P u^degree over four points. */
static double third_difference(const double *u, const double *P, int degree) {
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += P[i] * pow(u[i], degree) / ((u[i] - u[(i + 1) % 4]) * (u[i] - u[(i + 2) % 4]) * (u[i] - u[(i + 3) % 4]));
    return sum;
}

/* A background skews a peak, but leaves  P = |H|^2  a ratio of two quadratics in u, which is linear in f^2. So third
 * differences of P (u^2 + b u + c) vanish, and five samples give the pole. Returns its Q, or NAN if it is not near. */
static double pole_q(const spectrum *s, int peak, double half_width_hz) {
    /* Wide steps resist ripple; a shallow peak needs short ones, to keep clear of its neighbours. */
    const double half = power(s, peak) / 2;
    const double step_hz =
        half_width_hz * (descend(s, peak, -1, half) < 0 || descend(s, peak, 1, half) < 0 ? 0.15 : 0.7);
    int points[5] = {[2] = peak};
    for (int k = 1; k <= 2; k++) {
        points[2 - k] = step_out(s, peak, points[3 - k], -1, k * step_hz);
        points[2 + k] = step_out(s, peak, points[1 + k], 1, k * step_hz);
    }
    if (points[0] < 0 || points[4] < 0) return NAN;
    const double f0 = s->hz[peak], span = 2 * f0 * half_width_hz;
    double u[5], P[5], D[2][3];
    for (int k = 0; k < 5; k++)
        u[k] = (pow(s->hz[points[k]], 2) - f0 * f0) / span, P[k] = power(s, points[k]) / power(s, peak);
    for (int k = 0; k < 6; k++) D[k / 3][k % 3] = third_difference(u + k / 3, P + k / 3, k % 3);
    const double determinant = D[0][1] * D[1][0] - D[1][1] * D[0][0];
    const double b = (D[1][2] * D[0][0] - D[0][2] * D[1][0]) / determinant;
    const double c = (D[0][2] * D[1][1] - D[1][2] * D[0][1]) / determinant, damping = sqrt(c - b * b / 4);
    if (!(fabs(b) < 4 && 0.1 < damping && damping < 3)) return NAN;
    const double complex pole_hz = csqrt(f0 * f0 + span * (-b / 2 + I * damping));
    return cabs(pole_hz) / (2 * cimag(pole_hz));
}

static ta_resonance measure(const spectrum *s, int peak) {
    const double *f = s->hz + peak, y = 1 / power(s, peak);
    const double before = (y - 1 / power(s, peak - 1)) / (f[0] - f[-1]);
    const double after = (1 / power(s, peak + 1) - y) / (f[1] - f[0]);
    const double curvature = (after - before) / (f[1] - f[-1]), slope = before + curvature * (f[0] - f[-1]);
    const double f0 = f[0] - slope / (2 * curvature), y0 = y - slope * slope / (4 * curvature);
    /* A top that rises over 10 dB above the nearest sample is guesswork. */
    if (!(y0 > y / 10)) return (ta_resonance){isfinite(f0) ? f0 : f[0], cabs(s->H[peak]), INFINITY};
    /* From the feet of the peak, 1 dB down: ripple sways them less than it does the curvature. */
    double half_width_hz = 0;
    for (int step = -1; step <= 1; step += 2) {
        const int foot = descend(s, peak, step, power(s, peak) / PROMINENCE);
        half_width_hz += fabs(s->hz[foot] - f0) / sqrt(1 / (power(s, foot) * y0) - 1) / 2;
    }
    const double q = pole_q(s, peak, half_width_hz);
    return (ta_resonance){f0, 1 / sqrt(y0), isnan(q) ? f0 / (2 * half_width_hz) : q};
}

int ta_resonances_find(int count, const double *hz, const double complex *H, int capacity, ta_resonance *out) {
    const spectrum s = {count, hz, H};
    double highest = 0;
    for (int i = 0; i < count; i++) highest = fmax(highest, power(&s, i));
    int found = 0;
    for (int i = 1; i + 1 < count && found < capacity; i++) {
        const double top = power(&s, i), foot = top / PROMINENCE;
        const bool is_peak = top > power(&s, i - 1) && top >= power(&s, i + 1) && top > 1e-7 * highest;
        if (is_peak && descend(&s, i, -1, foot) >= 0 && descend(&s, i, 1, foot) >= 0) out[found++] = measure(&s, i);
    }
    return found;
}
