#include "physics/readouts/power.h"

#include <string.h>

void ta_model_add_sources(const ta_model *model, const ta_readouts *readouts, double frequency_hz,
                          double complex *fields) {
    const size_t size = ta_model_solution_size(model);
    const double complex first = ta_source_share(readouts, -1, 0, frequency_hz);
    for (size_t i = 0; i < size; i++) fields[i] *= first;
    for (int j = 1; j < model->source_count; j++)
        ta_axpy(size, 2, ta_source_share(readouts, -1, j, frequency_hz), (double *)(fields + size * j),
                (double *)fields);
}

/* A flow `weight A x` takes Re(conj(p) . flow) / 2 from the pressure p = rho s q. */
static double taken_w(const ta_model *model, ta_point at, const double *q, const ta_matrix *A, double complex weight,
                      const double *x, double *flow) {
    const size_t rows = model->layout->count;
    memset(flow, 0, 2 * rows * sizeof *flow);
    ta_matrix_apply(A, 2, x, flow);
    double power_w = model->air.density_kg_per_m3 / 2 * creal(conj(at.s) * weight * ta_dot(rows, 2, q, flow));
    ta_layout_sum(model->layout, &power_w, 1);
    return power_w;
}

/* A shape takes the power of the air's force against its velocity. */
static double absorbed_w(const ta_model *model, ta_point at, const double complex *solution) {
    const ta_indices *absorbers = &model->network->absorbers;
    double power_w = 0;
    for (int k = 0; k < absorbers->count; k++) {
        ta_matrix shape = model->shapes;
        double complex force;
        shape.factors += absorbers->items[k], shape.count = 1;
        ta_matrix_restrict(&shape, 2, (const double *)solution, (double *)&force);
        force *= model->air.density_kg_per_m3 * at.s;
        power_w -= creal(conj(force) * solution[ta_model_size(model) + absorbers->items[k]]) / 2;
    }
    return power_w;
}

ta_status ta_model_air_power(const ta_model *model, ta_point at, const double complex *fields, ta_power *out,
                             ta_error *err) {
    ta_pool scratch = {0};
    const size_t size = 2 * (size_t)model->layout->count;
    double *flow = TA_NEW(&scratch, double, 2 * size);
    TA_TRY(ta_pool_check(&scratch, err));
    const double *q = (const double *)fields;
    *out = (ta_power){0};
    for (const ta_term *term = model->terms + 1; term < model->terms + model->term_count; term++)
        out->by_role_w[term->role] += taken_w(model, at, q, &term->matrix, ta_term_weight(model, term, at), q, flow);
    if (model->is_paper) {
        out->viscous_w = taken_w(model, at, q, &model->Kw, -ta_model_kernel(model, at), q, flow);
    } else if (model->blend.layer_count) {
        double *psi = memcpy(flow + size, q, size * sizeof *q);
        ta_model_add_drag(model, 2, -1, q, psi);
        out->viscous_w = taken_w(model, at, q, &model->K, 1, psi, flow);
    }
    return ta_pool_finish(&scratch, TA_OK);
}

ta_status ta_model_power(const ta_model *model, ta_point at, const double complex *solution, ta_power *out,
                         ta_error *err) {
    TA_TRY(ta_model_air_power(model, at, solution, out, err));
    out->by_role_w[TA_ROLE_ABSORBER] += absorbed_w(model, at, solution);
    return TA_OK;
}
