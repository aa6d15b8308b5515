/* Substitution for a panel in one supernode of a triangular factor. */
#ifndef TA_LINALG_SUPERNODE_LOOPS_H
#define TA_LINALG_SUPERNODE_LOOPS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/lanes.h"

/* m rows and n columns, stored by columns, whose top is lower triangular. A complex one's diagonal holds its own
 * reciprocals, and its panel has four complex columns. */
typedef struct ta_trapezoid {
    ptrdiff_t m, n;
    const void *values;
    bool is_complex;
    bool is_short; /* The values are floats, and the memory goes on for 64 bytes past the last. */
} ta_trapezoid;

/* Forwards, solves for the first n of the panel's rows x[i] and takes them off the rest. Backwards, does the transpose
 * of that. */
typedef void ta_trapezoid_loop(const ta_trapezoid *L, bool forwards, ta_lanes *const *x);
ta_trapezoid_loop TA_VARIANTS(ta_trapezoid_solve);

#endif
