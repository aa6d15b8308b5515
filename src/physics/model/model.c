#include "physics/model/model.h"

double complex ta_model_kernel(const ta_model *model, ta_point at) {
    return at.exact ? csqrt(model->air.viscosity_m2_per_s / at.s) : ta_filter_at(&model->kernel, at.s);
}

double ta_heat_factor(const ta_air *air) {
    return (air->gamma - 1) / sqrt(air->prandtl) / (air->speed_m_per_s * air->speed_m_per_s);
}

double complex ta_term_weight(const ta_model *model, const ta_term *term, ta_point at) {
    if (term->is_layer) return at.s * at.s * ta_heat_factor(&model->air) * ta_model_kernel(model, at);
    return at.s * ta_filter_at(&term->admittance, at.s);
}

void ta_model_add_drag(const ta_model *model, int width, double sign, const double *fields, double *x) {
    const size_t size = (size_t)width * model->layout->count;
    for (int field = 1; field < ta_model_field_count(model); field++)
        ta_axpy(size, 1, sign * ta_blend_weight(&model->blend, field), fields + field * size, x);
}

ta_status ta_model_as_paper(ta_pool *pool, const ta_mesh_model *mesh, ta_mesh_model *out, ta_error *err) {
    const ta_model *model = &mesh->model;
    ta_model *paper = &out->model;
    *out = *mesh;
    paper->is_paper = model->blend.layer_count > 0;
    paper->blend = (ta_blend){0};
    paper->terms = TA_NEW(pool, ta_term, (size_t)model->term_count + 1);
    TA_TRY(ta_pool_check(pool, err));
    paper->term_count = 0;
    for (int t = 0; t < model->term_count; t++)
        if (model->terms[t].role != TA_ROLE_HEAT && model->terms[t].cut_on_hz == 0)
            paper->terms[paper->term_count++] = model->terms[t];
    if (paper->is_paper)
        paper->terms[paper->term_count++] = (ta_term){.role = TA_ROLE_HEAT, .matrix = mesh->Mw, .is_layer = true};
    return TA_OK;
}
