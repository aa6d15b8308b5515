/* The terms of the lossy walls. */
#include "fem/bends.h"
#include "fit/thermal.h"
#include "model/builder.h"

/* The kernel's share of the case's tolerance. A resonance's height and place are each as wrong as the kernel. */
static const double kernel_share = 0.25;

/* Adds factor s / (s + xi) = factor (1 - xi / (s + xi)). */
static void add_relaxation(ta_filter *filter, double factor, double xi) {
    filter->d += factor;
    ta_filter_add_pole(filter, -factor * xi, xi);
}

static ta_status fit_kernel(ta_builder *b, ta_filter *heat, ta_error *err) {
    const ta_settings *settings = &b->spec->settings;
    ta_model *model = &b->system->model;
    ta_kernel kernel;
    TA_TRY(ta_kernel_fit(settings->low_hz, settings->high_hz, kernel_share * settings->tolerance,
                         settings->air.viscosity_m2_per_s, &kernel, err));
    model->kernel_error = kernel.error;
    *heat = (ta_filter){0};
    for (int k = 0; k < kernel.count; k++) {
        ta_filter_add_pole(&model->kernel, kernel.weights_m_per_s[k], kernel.poles_per_s[k]);
        add_relaxation(heat, ta_heat_factor(&model->air) * kernel.weights_m_per_s[k], kernel.poles_per_s[k]);
    }
    return TA_OK;
}

/* Where the thermal layer saturates, its weights vary along the wall, so each pole gets a matrix of its own. */
static ta_status add_saturating_heat(ta_builder *b, const ta_pattern *walls, const ta_gaps *gaps, ta_error *err) {
    const ta_settings *settings = &b->spec->settings;
    const ta_air *air = &settings->air;
    const size_t face_count = walls->elements->count;
    ta_thermal_table table;
    TA_TRY(ta_thermal_table_create(b->scratch, air, settings->low_hz, settings->high_hz, &table, err));
    double *weights = TA_NEW(b->scratch, double, (face_count * table.pole_count));
    TA_TRY(ta_pool_check(b->scratch, err));
    for (size_t e = 0; e < face_count; e++) {
        double here[TA_MAX_POLES];
        ta_thermal_weights(&table, gaps->depths_m[e], gaps->roundness[e], here);
        for (int k = 0; k < table.pole_count; k++) weights[face_count * k + e] = here[k];
    }
    for (int k = 0; k < table.pole_count; k++) {
        ta_matrix mass;
        ta_filter heat = {0};
        add_relaxation(&heat, (air->gamma - 1) / (air->speed_m_per_s * air->speed_m_per_s), table.poles_per_s[k]);
        TA_TRY(
            ta_assemble(b->pool, walls, &(ta_coefficient){.by_element = weights + face_count * k}, &mass, NULL, err));
        TA_TRY(ta_add_term(b, TA_ROLE_HEAT, &mass, &heat, err));
    }
    return TA_OK;
}

static ta_status measure_gaps(ta_pool *pool, const ta_space *space, ta_system *system, const ta_elements *walls,
                              ta_gaps *gaps, ta_error *err) {
    const ta_model *model = &system->model;
    TA_TRY(ta_gaps_measure(pool, space, &model->terms[0].matrix, &model->K, walls, &model->Mw,
                           model->air.viscosity_m2_per_s, gaps, err));
    system->gap = gaps->narrowest;
    return TA_OK;
}

ta_status ta_system_survey(ta_system *system, const ta_space *space, ta_error *err) {
    const ta_elements walls = system->unsurveyed;
    if (walls.count == 0) return TA_OK;
    system->unsurveyed.count = 0;
    ta_pool scratch = {0};
    ta_gaps gaps;
    return ta_pool_finish(&scratch, measure_gaps(&scratch, space, system, &walls, &gaps, err));
}

ta_status ta_add_walls(ta_builder *b, const ta_pattern *cells, ta_losses losses, ta_error *err) {
    ta_model *model = &b->system->model;
    ta_elements faces;
    TA_TRY(ta_faces_of(b, ta_boundary_is_lossy, &faces, err));
    if (losses == TA_LOSSES_NONE || faces.count == 0) return TA_OK;
    ta_pattern walls;
    ta_filter heat;
    TA_TRY(fit_kernel(b, &heat, err));
    TA_TRY(ta_pattern_create(b->pool, b->scratch, b->space, &faces, NULL, &walls, err));
    TA_TRY(ta_assemble(b->pool, &walls, NULL, &model->Mw, &model->Kw, err));
    if (losses == TA_LOSSES_BOUNDARY_LAYER) {
        model->drag = TA_DRAG_LAYER;
        TA_TRY(ta_add_term(b, TA_ROLE_HEAT, &model->Mw, &heat, err));
        model->terms[model->term_count - 1].is_layer = true;
        return ta_elements_copy(b->pool, &faces, &b->system->unsurveyed, err);
    }
    ta_gaps gaps;
    TA_TRY(measure_gaps(b->scratch, b->space, b->system, &faces, &gaps, err));
    model->drag = TA_DRAG_NARROW;
    const ta_coefficient permeability = {
        gaps.permeabilities_m2, gaps.floors_m2,
        ta_pool_alloc(b->scratch, cells->elements->count, sizeof *permeability.stretches)};
    TA_TRY(ta_pool_check(b->scratch, err));
    TA_TRY(ta_bends_measure(b->space->device, gaps.permeabilities_m2, permeability.stretches, err));
    TA_TRY(ta_assemble(b->pool, cells, &permeability, NULL, &model->Ku, err));
    return add_saturating_heat(b, &walls, &gaps, err);
}
