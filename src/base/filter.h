/* A real rational function of s, as the small linear system that realizes it in time. */
#ifndef TA_BASE_FILTER_H
#define TA_BASE_FILTER_H

#include <complex.h>
#include <stdbool.h>

enum { TA_MAX_ORDER = 40 };

/* Y(s) = e s + d + k / s + c^T (s I - A)^-1 b.
 * Driven by v, it gives  e v' + d v + k (integral of v) + c^T z,  where z' = A z + b v has `order` entries. */
typedef struct ta_filter {
    double e, d, k;
    int order;
    double A[TA_MAX_ORDER][TA_MAX_ORDER], b[TA_MAX_ORDER], c[TA_MAX_ORDER];
} ta_filter;

double complex ta_filter_at(const ta_filter *filter, double complex s);

/* Overwrites x with (s I - A)^-1 x. */
void ta_filter_resolve(const ta_filter *filter, double complex s, double complex *x);

/* Y(s) becomes gain Y(s time_s). */
void ta_filter_scale(ta_filter *filter, double gain, double time_s);

/* Adds r / (s + xi). The filter must have room for one more state. */
void ta_filter_add_pole(ta_filter *filter, double r, double xi);

/* Adds (n1 s + n0) / (s^2 + a1 s + a0), with a0 > 0. The filter must have room for two more states. */
void ta_filter_add_pair(ta_filter *filter, double n1, double n0, double a1, double a0);

#endif
