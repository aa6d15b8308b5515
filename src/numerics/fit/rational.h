/* Rational functions as sums of terms, for filters built by ta_filter_add_pole and ta_filter_add_pair alone. */
#ifndef TA_FIT_RATIONAL_H
#define TA_FIT_RATIONAL_H

#include "base/filter.h"

/* The terms that a filter weighs by d, e, k and c[0], c[1], ... */
enum { TA_TERM_D, TA_TERM_E, TA_TERM_K, TA_TERM_C, TA_MAX_TERMS = TA_TERM_C + TA_MAX_ORDER };

/* The terms at s = i omega. At omega = 0, 1 / s counts as 0. */
void ta_rational_terms(const ta_filter *filter, double omega, double complex *terms);
double complex ta_rational_at(const ta_filter *filter, double omega);

/* The frequencies at which Re Y(i omega) has a negative local minimum, on the whole axis. */
typedef struct ta_dips {
    int count;
    double omegas[TA_MAX_TERMS];
    double least; /* The deepest of them, or 0. */
} ta_dips;

/* Every pole must have a negative real part. */
ta_dips ta_rational_dips(const ta_filter *filter);

#endif
