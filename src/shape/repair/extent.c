#include "shape/repair/body.h"

/* Quadratic elements of length h shift the wavenumber k by (kh)^4 / 1440 of itself. A resonance moves by the mean of
 * that over the air; the second bound catches a coarse part of small volume, such as a thin tube on a cavity. */
static const double MEAN_SHIFT = 0.003, WORST_SHIFT = 0.02;

double ta_resolved_hz(const ta_extent *extent, double speed_per_s) {
    const double k_mean = pow(1440 * MEAN_SHIFT, 0.25) / extent->typical_edge;
    const double k_worst = pow(1440 * WORST_SHIFT, 0.25) / extent->longest_edge;
    return fmin(k_mean, k_worst) * speed_per_s / (2 * M_PI);
}

static double measure_cell(const ta_element *cell, double longest, ta_rule *rules, bool revolved) {
    if (cell->shape == TA_TET10 && ta_element_bulge(cell) < 1e-12 * longest) {
        double edges[3][3], normal[3];
        for (int d = 0; d < 3; d++) ta_subtract3(cell->xyz[d + 1], cell->xyz[0], edges[d]);
        ta_cross3(edges[0], edges[1], normal);
        return ta_dot3(normal, edges[2]) / 6;
    }
    if (!rules[cell->shape].point_count) ta_shape_rule(cell->shape, &rules[cell->shape]);
    return ta_element_measure(cell, &rules[cell->shape], revolved);
}

ta_status ta_body_measure(const ta_body *body, const bool *chosen, bool revolved, ta_extent *out, ta_error *err) {
    ta_pool scratch = {0};
    ta_rule *rules = TA_NEW(&scratch, ta_rule, TA_SHAPES);
    TA_TRY(ta_pool_check(&scratch, err));
    *out = (ta_extent){0};
    double fourth_powers = 0;
    for (int e = 0; e < body->cells->count; e++) {
        if (chosen && !chosen[e]) continue;
        ta_element cell;
        ta_element_get(body->cells, e, body->mesh->xyz, &cell);
        const double longest = ta_element_longest_edge(&cell), measure = measure_cell(&cell, longest, rules, revolved);
        out->measure += measure;
        fourth_powers += measure * (longest * longest) * (longest * longest);
        if (longest > out->longest_edge) out->longest_edge = longest, out->coarsest_cell = e;
    }
    out->typical_edge = pow(fourth_powers / out->measure, 0.25);
    return ta_pool_finish(&scratch, TA_OK);
}
