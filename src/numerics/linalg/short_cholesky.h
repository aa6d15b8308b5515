/* A real Cholesky factor in single precision, which takes half the time and half the memory. */
#ifndef TA_LINALG_SHORT_CHOLESKY_H
#define TA_LINALG_SHORT_CHOLESKY_H

#include "numerics/linalg/symbolic.h"

/* As ta_eliminate. The factor is not sound if a pivot has lost too many of its digits, as where a region is all but
 * free of the rest. */
ta_status ta_short_factor(const cholmod_factor *L, const ta_rows *A, float *values, bool *is_sound, ta_error *err);

#endif
