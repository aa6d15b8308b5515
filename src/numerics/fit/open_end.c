/* The admittance of a pipe's open end. bench/open_end.py computes the exact values and these coefficients. */
#include "numerics/fit/boundary.h"

/* Y(s) = 1 / (delta s) + 1 + r / (s + xi) + (n1 s + n0) / (s^2 + a1 s + a0).
 * At low frequency 1 / Y = i delta ka + eta (ka)^2, which is exact and fixes r. Re Y exceeds 0.6 at every frequency. */
typedef struct open_end {
    double delta, eta, xi, n1, n0, a1, a0;
} open_end;

static const open_end UNFLANGED = {
    .delta = 0.612701, .eta = 0.25, .xi = 0.483711, .n1 = -0.303083, .n0 = -5.00144, .a1 = 5.37275, .a0 = 12.8539};
static const open_end FLANGED = {
    .delta = 0.821675, .eta = 0.5, .xi = 9.99926, .n1 = 3.40668, .n0 = 8.7372, .a1 = 7.84147, .a0 = 35.2687};

void ta_fit_open_end(bool flanged, ta_filter *admittance) {
    const open_end *end = flanged ? &FLANGED : &UNFLANGED;
    const double r = end->xi * (end->eta / (end->delta * end->delta) - 1 - end->n0 / end->a0);
    *admittance = (ta_filter){.d = 1, .k = 1 / end->delta};
    ta_filter_add_pole(admittance, r, end->xi);
    ta_filter_add_pair(admittance, end->n1, end->n0, end->a1, end->a0);
}
