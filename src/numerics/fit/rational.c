#include "numerics/fit/rational.h"

#include <math.h>

static bool starts_pair(const ta_filter *filter, int i) { return i + 1 < filter->order && filter->A[i][i + 1] != 0; }

void ta_rational_terms(const ta_filter *filter, double omega, double complex *terms) {
    const double complex s = I * omega;
    terms[TA_TERM_D] = 1;
    terms[TA_TERM_E] = s;
    terms[TA_TERM_K] = omega > 0 ? -I / omega : 0;
    for (int i = 0; i < filter->order; i++) {
        if (starts_pair(filter, i)) {
            const double natural = filter->A[i][i + 1], a1 = -filter->A[i + 1][i + 1];
            const double complex inverse = 1 / ((natural - omega) * (natural + omega) + a1 * s);
            terms[TA_TERM_C + i] = natural * inverse;
            terms[TA_TERM_C + ++i] = s * inverse;
        } else {
            terms[TA_TERM_C + i] = 1 / (s - filter->A[i][i]);
        }
    }
}

double complex ta_rational_at(const ta_filter *filter, double omega) {
    double complex terms[TA_MAX_TERMS];
    ta_rational_terms(filter, omega, terms);
    double complex sum = filter->d + filter->e * terms[TA_TERM_E] + filter->k * terms[TA_TERM_K];
    for (int i = 0; i < filter->order; i++) sum += filter->c[i] * terms[TA_TERM_C + i];
    return sum;
}

static double real_part(const ta_filter *filter, double omega) { return creal(ta_rational_at(filter, omega)); }

/* Lists the poles on and above the real axis. */
static int list_poles(const ta_filter *filter, double complex *poles) {
    int count = 0;
    for (int i = 0; i < filter->order; i++) {
        if (starts_pair(filter, i)) {
            const double natural = filter->A[i][i + 1], real = filter->A[i + 1][i + 1] / 2;
            poles[count++] = real + csqrt((real - natural) * (real + natural));
            i++;
        } else {
            poles[count++] = filter->A[i][i];
        }
    }
    return count;
}

/* Narrows a bracket around a minimum of the real part, by golden sections. */
static double locate_minimum(const ta_filter *filter, double low, double high) {
    const double share = (3 - sqrt(5)) / 2;
    for (int round = 0; round < 40; round++) {
        const double left = low + share * (high - low), right = high - share * (high - low);
        if (real_part(filter, left) < real_part(filter, right))
            high = right;
        else
            low = left;
    }
    return (low + high) / 2;
}

static void note_dip(const ta_filter *filter, double omega, ta_dips *dips) {
    const double value = real_part(filter, omega);
    if (value < 0 && dips->count < TA_MAX_TERMS) dips->omegas[dips->count++] = omega;
    dips->least = fmin(dips->least, value);
}

/* A rational function can change only over lengths like the distance to its nearest pole, so steps of a small share of
 * that distance pass over no minimum. Far above the last pole the real part runs monotonically to d. */
ta_dips ta_rational_dips(const ta_filter *filter) {
    const double step_share = 0.04, far = 1e4;
    double complex poles[TA_MAX_ORDER];
    const int pole_count = list_poles(filter, poles);
    double end = 0;
    for (int i = 0; i < pole_count; i++) end = fmax(end, far * cabs(poles[i]));

    ta_dips dips = {0};
    double before = 0, omega = 0, value_before = INFINITY, value = real_part(filter, 0);
    while (omega < end) {
        double squared = INFINITY;
        for (int i = 0; i < pole_count; i++)
            squared = fmin(squared, pow(creal(poles[i]), 2) + pow(cimag(poles[i]) - omega, 2));
        const double after = omega + step_share * sqrt(squared), value_after = real_part(filter, after);
        if (value < value_before && value <= value_after)
            note_dip(filter, locate_minimum(filter, before, after), &dips);
        before = omega, value_before = value;
        omega = after, value = value_after;
    }
    note_dip(filter, omega, &dips);
    return dips;
}
