/* Tall matrices stored as panels of eight columns, so that a row of a panel fills one vector register. */
#ifndef TA_LINALG_PANEL_H
#define TA_LINALG_PANEL_H

#include "numerics/linalg/panel_loops.h"

/* The longest family, of at most `most`, that begins the list. */
ta_family ta_family_of(int count, const ta_matrix *const *matrices, int most);

/* C_b = V^T A_b W; or, given weights, the one matrix V^T (sum_b weights[b] A_b) W. Collective. */
ta_status ta_panels_project(const ta_panels *V, ta_family family, const double *weights, const ta_lanes *W, ta_lanes *C,
                            ta_error *err);

/* W_b = V C_b, or W_b += V C_b, for `count` panels W_b and on the listed rows. */
void ta_panels_combine(const ta_panels *V, ta_vector rows, int count, const ta_lanes *C, bool add, ta_lanes *const *W);

/* W += sum_b A_b X_b. Collective. */
void ta_family_apply(ta_family family, ta_lanes *const *X, ta_lanes *W);

/* W = W C for one panel and an 8 x 8 matrix. */
void ta_panel_mix(int row_count, ta_lanes *W, const ta_lanes *C);

#endif
