#include "physics/fem/assemble.h"

#include "numerics/linalg/threads.h"

static double *give_values(ta_pool *pool, const ta_pattern *pattern, ta_matrix *matrix) {
    if (!matrix) return NULL;
    *matrix = pattern->matrix;
    return matrix->values = TA_NEW(pool, double, matrix->start[matrix->count]);
}

static ta_status assemble(ta_assembly j, ta_error *err) {
    const ta_pattern *pattern = j.pattern;
    ta_pool scratch = {0};
    ta_rule *rules = TA_NEW(&scratch, ta_rule, TA_SHAPES);
    TA_TRY(ta_pool_check(&scratch, err));
    j.rules = rules;
    for (int e = 0; e < pattern->elements->count; e++) {
        const ta_shape shape = pattern->elements->shapes[e];
        if (!rules[shape].point_count) ta_shape_rule(shape, &rules[shape]);
    }
    const long long rows = pattern->space->layout.count, tasks = pattern->count > 1000 ? ta_thread_count() : 1;
#pragma omp taskloop grainsize(1) shared(j)
    for (int t = 0; t < tasks; t++)
        TA_BEST(ta_assemble_rows)(&j, (int)(rows * t / tasks), (int)(rows * (t + 1) / tasks));
    return ta_pool_finish(&scratch, TA_OK);
}

ta_status ta_assemble(ta_pool *pool, const ta_pattern *pattern, const double *w, ta_matrix *mass, ta_matrix *stiffness,
                      ta_error *err) {
    const ta_assembly j = {.pattern = pattern,
                           .w = w,
                           .mass = give_values(pool, pattern, mass),
                           .stiffness = give_values(pool, pattern, stiffness)};
    TA_TRY(ta_pool_check(pool, err));
    return assemble(j, err);
}

ta_status ta_assemble_flow(ta_pool *pool, const ta_pattern *pattern, const ta_flow_cell *cells, bool with_transpose,
                           ta_flow_matrices *out, ta_error *err) {
    const size_t entries = pattern->matrix.start[pattern->matrix.count];
    *out = (ta_flow_matrices){.G = ta_pool_alloc(pool, entries, sizeof *out->G),
                              .Gt = with_transpose ? ta_pool_alloc(pool, entries, sizeof *out->Gt) : NULL};
    const ta_assembly j = {.pattern = pattern,
                           .mass =
                               give_values(pool, pattern, pattern->space->device->dimension == 2 ? &out->hoop : NULL),
                           .stiffness = give_values(pool, pattern, &out->C),
                           .flow_cells = cells,
                           .gradients = out->G,
                           .transposed = out->Gt};
    TA_TRY(ta_pool_check(pool, err));
    return assemble(j, err);
}
