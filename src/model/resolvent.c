#include "model/resolvent.h"

#include <string.h>

#include "model/method.h"

struct ta_resolvent {
    const ta_model *model;
    const ta_method *method;
    void *state;
};

ta_status ta_resolvent_create(ta_pool *pool, const ta_model *model, bool is_complex, double tolerance,
                              ta_resolvent **out, ta_error *err) {
    ta_resolvent *r = *out = TA_NEW(pool, ta_resolvent, 1);
    TA_TRY(ta_pool_check(pool, err));
    *r = (ta_resolvent){model, model->K.kind == TA_SPARSE ? &ta_method_on_mesh : &ta_method_in_basis, NULL};
    return r->method->create(pool, model, is_complex ? 2 : 1, tolerance, &r->state, err);
}

ta_status ta_resolvent_factor(ta_resolvent *resolvent, ta_point at, ta_error *err) {
    return resolvent->method->factor(resolvent->state, at, err);
}

ta_status ta_resolvent_solve(ta_resolvent *resolvent, double *fields, ta_error *err) {
    return resolvent->method->solve(resolvent->state, fields, err);
}

ta_status ta_resolvent_respond(ta_resolvent *resolvent, ta_point at, double complex *fields, double complex *probes,
                               ta_error *err) {
    const ta_model *model = resolvent->model;
    const ta_vector *f = &model->probes.factors[0];
    const double complex gain = ta_filter_at(&model->drive, at.s);
    TA_TRY(ta_resolvent_factor(resolvent, at, err));
    memset(fields, 0, sizeof *fields * ta_model_field_count(model) * model->layout->count);
    for (int i = 0; i < f->count; i++) fields[ta_row(f->rows, i)] = gain * f->values[i];
    TA_TRY(ta_resolvent_solve(resolvent, (double *)fields, err));
    ta_matrix_restrict(&model->probes, 2, (const double *)fields, (double *)probes);
    for (int p = 0; p < model->probes.count; p++) probes[p] *= model->air.density_kg_per_m3 * at.s;
    return TA_OK;
}
