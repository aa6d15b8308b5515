/* The thermal layer where it fills a gap, on one set of poles for every gap. */
#ifndef TA_FIT_THERMAL_H
#define TA_FIT_THERMAL_H

#include "base/air.h"
#include "base/pool.h"
#include "thinair/kernel.h"

/* A wall with `depth` of air behind each unit of its area has, in place of phi_T = sqrt(nu / (Pr s)), the kernel
 *     phi_T tanh(depth / phi_T)                                  in a slit,
 *     phi_T I_1(2 depth / phi_T) / I_0(2 depth / phi_T)          in a round tube.
 * The table fits both by sum_k w_k / (s + xi_k) with w_k >= 0, for a ladder of depths. */
typedef struct ta_thermal_table {
    int pole_count;
    double poles_per_s[TA_MAX_POLES];
    int depth_count;
    double least_depth_m;
    double (*weights_m_per_s)[2][TA_MAX_POLES]; /* By depth; for the slit, then the tube. */
} ta_thermal_table;

ta_status ta_thermal_table_create(ta_pool *pool, const ta_air *air, double low_hz, double high_hz,
                                  ta_thermal_table *out, ta_error *err);

/* The weights at any depth, between a slit (roundness 0) and a tube (1). */
void ta_thermal_weights(const ta_thermal_table *table, double depth_m, double roundness, double *weights_m_per_s);

#endif
