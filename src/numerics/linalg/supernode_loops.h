/* Substitution for a panel in one supernode: m rows and n columns, stored by columns, whose top is lower triangular. */
#ifndef TA_LINALG_SUPERNODE_LOOPS_H
#define TA_LINALG_SUPERNODE_LOOPS_H

#include <stddef.h>

#include "base/lanes.h"

/* Forwards, solves for the first n rows of x and takes them off the rest. Backwards, does the transpose of that. */
typedef void ta_trapezoid_loop(ptrdiff_t m, ptrdiff_t n, const double *L, ta_lanes *x);
ta_trapezoid_loop TA_VARIANTS(ta_trapezoid_forward), TA_VARIANTS(ta_trapezoid_backward);

/* The same for a complex L, whose diagonal holds its own reciprocals, and a panel of four complex columns. */
ta_trapezoid_loop TA_VARIANTS(ta_complex_trapezoid_forward), TA_VARIANTS(ta_complex_trapezoid_backward);

#endif
