/* The inner loops of panel.c, each for the rows from `first` to end - 1. */
#ifndef TA_LINALG_PANEL_LOOPS_H
#define TA_LINALG_PANEL_LOOPS_H

#include "base/lanes.h"
#include "numerics/linalg/matrix.h"

/* Column j is lane j % 8 of panel j / 8. */
typedef struct ta_panels {
    int count;
    ta_lanes **panels;
} ta_panels;

/* Sparse matrices that share one pattern, and so one pass over the panels. Their small matrices C lie one after the
 * other, each with a row for every column of V. */
enum { TA_MAX_FAMILY = 16 };
typedef struct ta_family {
    int count;
    const ta_matrix *const *members;
} ta_family;

/* As ta_panels_project, but adds to C. */
typedef void ta_project_loop(const ta_panels *V, ta_family family, const double *weights, const ta_lanes *W, int first,
                             int end, ta_lanes *C);
ta_project_loop TA_VARIANTS(ta_strips_project);

/* As ta_panels_combine. */
typedef void ta_combine_loop(const ta_panels *V, const int *list, int first, int end, int blocks, const ta_lanes *C,
                             bool add, ta_lanes *const *W);
ta_combine_loop TA_VARIANTS(ta_strips_combine);

/* As ta_family_apply, for panels that have their ghosts. */
typedef void ta_apply_loop(ta_family family, const ta_lanes *const *X, int first, int end, ta_lanes *W);
ta_apply_loop TA_VARIANTS(ta_strips_apply);

#endif
