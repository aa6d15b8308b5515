/* Fits by sums of relaxations with positive weights, which are passive whatever their error. */
#ifndef TA_FIT_RELAXATIONS_H
#define TA_FIT_RELAXATIONS_H

#include "base/error.h"
#include "base/filter.h"

/* A function of the form  integral of w(xi) / (s + xi)  over xi >= 0, with w >= 0: a Stieltjes function. */
typedef double complex ta_stieltjes(const void *context, double complex s);

/* Gives sum_k w_k / (s + xi_k) with the fewest poles that meet the tolerance in the band, or the best that double
 * precision allows. *error is the largest relative one. */
ta_status ta_fit_relaxations(ta_stieltjes *function, const void *context, double low_hz, double high_hz,
                             double tolerance, ta_filter *out, double *error, ta_error *err);

/* Adds  weight s / (s + xi)  to a filter: a spring in series with a resistance. */
void ta_filter_add_relaxation(ta_filter *filter, double weight, double xi);

/* Adds  factor s F(s),  for a sum of poles F. */
void ta_filter_add_relaxations(ta_filter *filter, double factor, const ta_filter *F);

#endif
