#include "physics/solvers/resolvent.h"

#include <string.h>

#include "physics/solvers/resolvent_method.h"

struct ta_resolvent {
    const ta_model *model;
    const ta_method *method;
    void *state;
    double complex *probes;
};

ta_status ta_resolvent_create(ta_pool *pool, const ta_model *model, bool is_complex, double tolerance,
                              ta_resolvent **out, ta_error *err) {
    ta_resolvent *r = *out = TA_NEW(pool, ta_resolvent, 1);
    TA_TRY(ta_pool_check(pool, err));
    *r = (ta_resolvent){model, model->is_reduced ? &ta_method_in_basis : &ta_method_on_mesh, NULL,
                        TA_NEW(pool, double complex, model->probes.count)};
    return r->method->create(pool, model, is_complex ? 2 : 1, tolerance, &r->state, err);
}

ta_status ta_resolvent_factor(ta_resolvent *resolvent, ta_point at, ta_error *err) {
    return resolvent->method->factor(resolvent->state, at, err);
}

ta_status ta_resolvent_solve(ta_resolvent *resolvent, double *fields, ta_error *err) {
    return resolvent->method->solve(resolvent->state, fields, err);
}

ta_status ta_resolvent_add_slow_flow(ta_resolvent *resolvent, const double *x, double *y, ta_error *err) {
    return resolvent->method->add_slow_flow(resolvent->state, x, y, err);
}

ta_status ta_resolvent_respond(ta_resolvent *resolvent, ta_point at, double complex *fields, double complex *probes,
                               ta_error *err) {
    const ta_model *model = resolvent->model;
    TA_TRY(ta_resolvent_factor(resolvent, at, err));
    for (int j = 0; j < model->source_count; j++, fields += ta_model_size(model)) {
        const ta_vector *f = &model->probes.factors[j];
        const double complex gain = ta_filter_at(&model->drives[j], at.s);
        memset(fields, 0, sizeof *fields * ta_model_size(model));
        for (int i = 0; i < f->count; i++) fields[ta_row(f->rows, i)] = gain * f->values[i];
        TA_TRY(ta_resolvent_solve(resolvent, (double *)fields, err));
        ta_matrix_restrict(&model->probes, 2, (const double *)fields, (double *)resolvent->probes);
        for (size_t p = 0; p < (size_t)model->probes.count; p++)
            probes[p * model->source_count + j] = model->air.density_kg_per_m3 * at.s * resolvent->probes[p];
    }
    return TA_OK;
}
