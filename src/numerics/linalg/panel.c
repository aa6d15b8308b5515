#include "numerics/linalg/panel.h"

#include <string.h>

#include "numerics/linalg/threads.h"

ta_family ta_family_of(int count, const ta_matrix *const *matrices, int most) {
    ta_family family = {1, matrices};
    while (family.count < count && family.count < most && matrices[0]->kind == TA_SPARSE &&
           matrices[family.count]->start == matrices[0]->start)
        family.count++;
    return family;
}

ta_status ta_panels_project(const ta_panels *V, ta_family family, const double *weights, const ta_lanes *W, ta_lanes *C,
                            ta_error *err) {
    const ta_matrix *A = family.members[0];
    const size_t size = (size_t)TA_LANES * V->count * (weights ? 1 : family.count);
    const int tasks = ta_task_count(A->count);
    ta_pool scratch = {0};
    ta_lanes *parts = TA_NEW(&scratch, ta_lanes, size * tasks);
    TA_TRY(ta_pool_check(&scratch, err));
    W = (const ta_lanes *)ta_layout_extend(A->layout, TA_LANES, (const double *)W);
#pragma omp taskloop grainsize(1)
    for (int t = 0; t < tasks; t++) TA_BEST(ta_strips_project)
    (V, family, weights, W, ta_task_start(A->count, t), ta_task_start(A->count, t + 1), parts + size * t);
    memset(C, 0, size * sizeof *C);
    for (int t = 0; t < tasks; t++) ta_axpy(TA_LANES * size, 1, 1, (double *)(parts + size * t), (double *)C);
    ta_layout_sum(A->layout, (double *)C, TA_LANES * size);
    return ta_pool_finish(&scratch, TA_OK);
}

void ta_panels_combine(const ta_panels *V, ta_vector rows, int count, const ta_lanes *C, bool add, ta_lanes *const *W) {
#pragma omp taskloop grainsize(1)
    for (int t = 0; t < ta_task_count(rows.count); t++) TA_BEST(ta_strips_combine)
    (V, rows.rows, ta_task_start(rows.count, t), ta_task_start(rows.count, t + 1), count, C, add, W);
}

void ta_panel_mix(int row_count, ta_lanes *W, const ta_lanes *C) {
    ta_panels_combine(&(ta_panels){1, &W}, (ta_vector){.count = row_count}, 1, C, false, &W);
}

static void apply_extended(ta_family family, const ta_lanes *const *X, ta_lanes *W) {
    const int rows = family.members[0]->count;
#pragma omp taskloop grainsize(1)
    for (int t = 0; t < ta_task_count(rows); t++)
        TA_BEST(ta_strips_apply)(family, X, ta_task_start(rows, t), ta_task_start(rows, t + 1), W);
}

/* The layout holds the ghosts of one panel at a time. */
void ta_family_apply(ta_family family, ta_lanes *const *X, ta_lanes *W) {
    const ta_layout *layout = family.members[0]->layout;
    if (!layout->halo) apply_extended(family, (const ta_lanes *const *)X, W);
    for (int b = 0; layout->halo && b < family.count; b++) {
        const ta_lanes *extended = (const ta_lanes *)ta_layout_extend(layout, TA_LANES, (const double *)X[b]);
        apply_extended((ta_family){1, family.members + b}, &extended, W);
    }
}
