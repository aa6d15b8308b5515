/* The terms of the lossy walls. */
#include <string.h>

#include "base/vector.h"

#include "numerics/fit/relaxations.h"
#include "numerics/fit/thermal.h"
#include "physics/builders/local_air.h"
#include "physics/fem/cell_permeability.h"
#include "physics/solvers/gap_solver.h"

/* The kernel's share of the case's tolerance. A resonance's height and place are each as wrong as the kernel. */
static const double kernel_share = 0.25;

static ta_status fit_kernel(ta_builder *b, ta_error *err) {
    const ta_settings *settings = &b->spec->settings;
    ta_kernel kernel;
    TA_TRY(ta_kernel_fit(settings->low_hz, settings->high_hz, kernel_share * settings->tolerance,
                         settings->air.viscosity_m2_per_s, &kernel, err));
    b->model->kernel_error = fmax(b->model->kernel_error, kernel.error);
    for (int k = 0; k < kernel.count; k++)
        ta_filter_add_pole(&b->model->kernel, kernel.weights_m_per_s[k], kernel.poles_per_s[k]);
    return TA_OK;
}

/* Adds each face's weights, times its share of the area, to its owned nodes. A row has a value for each pole. Where the
 * layer is k times as thick as the table's, its kernel is k times that of a gap which is k times as narrow. */
static void lump_faces(const ta_builder *b, const ta_surface *walls, const ta_thermal_table *table, const ta_gaps *gaps,
                       double *values) {
    for (int q = 0, e = 0; e < walls->faces->count; e++) {
        const int first = walls->faces->start[e], count = walls->faces->start[e + 1] - first;
        double weights[TA_MAX_POLES], areas_m2[TA_MAX_NODES] = {0}, whole_m2 = 0, kept_m2 = 0;
        for (; q < walls->count && walls->points[q].face == e; whole_m2 += walls->points[q++].area_m2)
            for (int k = 0; k < count; k++) areas_m2[k] += walls->points[q].area_m2 * walls->points[q].N[k];
        for (int k = 0; k < count; k++) kept_m2 += areas_m2[k] = areas_m2[k] > 1e-3 * whole_m2 ? areas_m2[k] : 0;
        const ta_air air = ta_air_on_face(b, walls->faces, e);
        const ta_air_ratios ratios = ta_air_ratios_of(b, &air);
        const double scale = ratios.heat * ratios.thermal_depth * whole_m2 / kept_m2;
        ta_thermal_weights(table, gaps->depths_m[e] / ratios.thermal_depth, gaps->roundness[e], weights);
        for (int k = 0; k < count; k++)
            if (areas_m2[k] > 0)
                ta_axpy(table->pole_count, 1, areas_m2[k] * scale, weights,
                        values + (size_t)table->pole_count * walls->places[first + k]);
    }
}

/* Where the thermal layer saturates, its weights vary along the wall, so each pole gets a matrix of its own. The nodes
 * serve as quadrature points, which makes these diagonal; a triangle's corners have no weight in that rule. */
static ta_status add_saturating_heat(ta_builder *b, const ta_elements *faces, const ta_gaps *gaps, ta_error *err) {
    const ta_settings *settings = &b->spec->settings;
    const ta_air *air = &settings->air;
    ta_thermal_table table;
    ta_surface walls;
    TA_TRY(ta_thermal_table_create(b->scratch, air, settings->low_hz, settings->high_hz, &table, err));
    TA_TRY(ta_surface_create(b->scratch, b->space, faces, &walls, err));
    const size_t poles = table.pole_count;
    double *weights = TA_NEW(b->scratch, double, poles *walls.node_count);
    int *rows = TA_NEW(b->pool, int, walls.owned_count), *start = TA_NEW(b->pool, int, (size_t)walls.owned_count + 1),
        count = 0;
    TA_TRY(ta_pool_check(b->scratch, err));
    TA_TRY(ta_pool_check(b->pool, err));
    lump_faces(b, &walls, &table, gaps, weights);
    for (size_t i = 0; i < (size_t)walls.owned_count; i++) {
        if (ta_dot(poles, 1, weights + poles * i, weights + poles * i) == 0) continue;
        memmove(weights + poles * count, weights + poles * i, poles * sizeof *weights);
        rows[count++] = walls.rows[i], start[count] = count;
    }
    for (size_t k = 0; k < poles; k++) {
        const ta_matrix mass = {TA_SPARSE, b->model->layout, count, rows, start, rows, TA_NEW(b->pool, double, count),
                                NULL};
        TA_TRY(ta_pool_check(b->pool, err));
        for (size_t i = 0; i < (size_t)count; i++) mass.values[i] = weights[poles * i + k];
        ta_filter heat = {0};
        ta_filter_add_relaxation(&heat, (air->gamma - 1) / (air->speed_m_per_s * air->speed_m_per_s),
                                 table.poles_per_s[k]);
        TA_TRY(ta_add_term(b, TA_ROLE_HEAT, &mass, &heat, err));
    }
    return TA_OK;
}

/* The gaps are a matter of shape alone, so these matrices have no weights but the foam's. */
typedef struct plain_matrices {
    ta_matrix M, K, Mw;
} plain_matrices;

static plain_matrices own_matrices(const ta_system *system) {
    return (plain_matrices){system->mesh.model.terms[0].matrix, system->mesh.model.K, system->mesh.Mw};
}

static ta_status measure_gaps(ta_pool *pool, const ta_space *space, ta_system *system, const plain_matrices *plain,
                              const ta_elements *walls, ta_gaps *gaps, ta_error *err) {
    const double nu = system->mesh.model.air.viscosity_m2_per_s;
    TA_TRY(ta_gaps_measure(pool, space, &plain->M, &plain->K, walls, &plain->Mw, nu, gaps, err));
    system->gap = gaps->narrowest;
    return TA_OK;
}

ta_status ta_system_survey(ta_system *system, const ta_space *space, ta_error *err) {
    const ta_elements walls = system->unsurveyed;
    if (walls.count == 0) return TA_OK;
    system->unsurveyed.count = 0;
    ta_pool scratch = {0};
    ta_gaps gaps;
    const plain_matrices plain = own_matrices(system);
    return ta_pool_finish(&scratch, measure_gaps(&scratch, space, system, &plain, &walls, &gaps, err));
}

/* Where the air is free, and not in foam. */
typedef struct open_air {
    double *openness, *leaks; /* By cell. */
    bool *nodes;
} open_air;

static bool is_in_free_air(const open_air *open, const ta_elements *faces, int e) {
    for (int k = faces->start[e]; k < faces->start[e + 1]; k++)
        if (!open->nodes[faces->nodes[k]]) return false;
    return true;
}

/* Foam's own drag far outweighs that of the walls behind it, so only those in free air count. */
static ta_status find_walls(ta_builder *b, open_air *open, ta_elements *out, ta_error *err) {
    const ta_elements *cells = &b->space->device->cells;
    ta_elements faces;
    *open = (open_air){TA_NEW(b->scratch, double, cells->count), TA_NEW(b->scratch, double, cells->count),
                       TA_NEW(b->scratch, bool, b->space->device->node_count)};
    TA_TRY(ta_faces_of(b, ta_boundary_is_lossy, &faces, err));
    int *in_foam = TA_NEW(b->scratch, int, faces.count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int e = 0; e < cells->count; e++) {
        open->openness[e] = !b->media || b->media[e].is_open;
        open->leaks[e] = b->media ? b->media[e].leak : 1;
        for (int k = cells->start[e]; k < cells->start[e + 1]; k++)
            open->nodes[cells->nodes[k]] |= open->openness[e] > 0;
    }
    for (int e = 0; e < faces.count; e++) in_foam[e] = !is_in_free_air(open, &faces, e);
    return ta_elements_join(b->scratch, 1, (const ta_elements *[]){&faces}, in_foam, 0, out, err);
}

/* A sheet has one for each mode. */
static int count_motions(const ta_builder *b, int patch) {
    if (patch < b->spec->boundary_count && b->sheets[patch]) return b->sheets[patch]->count;
    return ta_boundary_is_body(b->space->device->patches[patch].boundary->kind);
}

static ta_status fill_motion(void *context, int body, double (*velocities)[3], ta_error *err) {
    ta_builder *b = context;
    int number = 0;
    for (; body >= count_motions(b, number); number++) body -= count_motions(b, number);
    const ta_patch *patch = &b->space->device->patches[number];
    if (patch->boundary->sheet)
        ta_sheet_velocities(b->sheets[number], body, velocities);
    else
        TA_TRY(ta_body_velocities(b, patch, velocities, err));
    /* Its rim stays with the walls there, which would otherwise lose their grip for the length of a cell. */
    const ta_device *device = b->space->device;
    for (const ta_patch *other = device->patches; other < device->patches + device->patch_count; other++)
        for (int k = 0; other != patch && ta_boundary_is_lossy(other->boundary->kind) &&
                        k < other->faces.start[other->faces.count];
             k++)
            memset(velocities[other->faces.nodes[k]], 0, sizeof *velocities);
    return TA_OK;
}

/* A duct that goes on for ever has no entrance, so its flow keeps its profile at the end. There the flow may move along
 * the face, with a permeance far above that of a duct of the face's size. Foam has no slow flow. */
static ta_status free_duct_end(ta_builder *b, const ta_patch *patch, const open_air *open, ta_matrix *C,
                               ta_error *err) {
    ta_surface surface;
    ta_pattern pattern;
    ta_matrix along;
    double *openness = TA_NEW(b->scratch, double, patch->faces.count);
    TA_TRY(ta_surface_create(b->scratch, b->space, &patch->faces, &surface, err));
    for (int e = 0; e < patch->faces.count; e++) openness[e] = is_in_free_air(open, &patch->faces, e);
    TA_TRY(ta_pattern_create(b->scratch, b->scratch, b->space, &patch->faces, NULL, &pattern, err));
    TA_TRY(ta_assemble(b->scratch, &pattern, openness, NULL, &along, err));
    ta_matrix_add(C, pow(surface.area_m2, 1.5), &along);
    return TA_OK;
}

/* Air that slips over the length lambda carries lambda depth^2 more along each unit of a wall's width. That is exact in
 * a slit and in a tube. */
static ta_status add_slip(ta_builder *b, const ta_elements *walls, const ta_gaps *gaps, ta_matrix *C, ta_error *err) {
    double *permeances_m3 = TA_NEW(b->scratch, double, walls->count);
    ta_pattern pattern;
    ta_matrix along;
    TA_TRY(ta_pattern_create(b->scratch, b->scratch, b->space, walls, NULL, &pattern, err));
    for (int f = 0; f < walls->count; f++) {
        const ta_air air = ta_air_on_face(b, walls, f);
        permeances_m3[f] = ta_air_free_path_m(&air) * pow(gaps->depths_m[f], 2) / ta_air_ratios_of(b, &air).viscosity;
    }
    TA_TRY(ta_assemble(b->scratch, &pattern, permeances_m3, NULL, &along, err));
    ta_matrix_add(C, 1, &along);
    return TA_OK;
}

static bool is_lossless(ta_boundary_kind kind) { return kind == TA_LOSSLESS; }

/* On a wave along such a face, S is the face's mass times the wave's length. A few cells are the middle of that range.
 */
static ta_status assemble_crossing(ta_builder *b, const open_air *open, ta_matrix *out, ta_error *err) {
    const double cells = 3;
    const ta_device *device = b->space->device;
    ta_elements faces;
    ta_pattern pattern;
    TA_TRY(ta_faces_of(b, is_lossless, &faces, err));
    if (faces.count == 0) return TA_OK;
    double *lengths_m = TA_NEW(b->scratch, double, faces.count);
    TA_TRY(ta_pattern_create(b->pool, b->scratch, b->space, &faces, NULL, &pattern, err));
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int e = 0; e < faces.count; e++) {
        const int *nodes = ta_nodes_of(&faces, e);
        unsigned planes = ~0U;
        for (int k = 0; k < faces.start[e + 1] - faces.start[e]; k++) planes &= b->slip->masks[nodes[k]];
        if (planes == 0 && is_in_free_air(open, &faces, e))
            lengths_m[e] = cells * ta_distance3(device->xyz_m[nodes[0]], device->xyz_m[nodes[1]]);
    }
    return ta_assemble(b->pool, &pattern, lengths_m, out, NULL, err);
}

/* In air of one temperature, the stiffness of a velocity's component is K itself. */
static ta_status assemble_shear(ta_builder *b, const ta_pattern *cells, const open_air *open,
                                const ta_flow_cell *described, ta_matrix *L, ta_error *err) {
    *L = b->model->K;
    if (!b->celsius) return TA_OK;
    const int count = b->space->device->cells.count;
    double *weights = TA_NEW(b->scratch, double, count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int e = 0; e < count; e++) weights[e] = open->leaks[e] * described[e].viscosity;
    return ta_assemble(b->pool, cells, weights, NULL, L, err);
}

static ta_status add_slow_flow(ta_builder *b, const ta_pattern *cells, const ta_elements *walls, const open_air *open,
                               const ta_gaps *gaps, ta_slow_flow *flow, ta_error *err) {
    const ta_device *device = b->space->device;
    bool *at_rest = TA_NEW(b->scratch, bool, device->node_count);
    ta_flow_cell *described = TA_NEW(b->scratch, ta_flow_cell, device->cells.count);
    double *permeabilities_m2 = TA_NEW(b->scratch, double, device->cells.count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int node = 0; node < device->node_count; node++)
        at_rest[node] = !open->nodes[node] || !gaps->has_wall[device->regions[node]];
    for (int k = 0; k < walls->start[walls->count]; k++) at_rest[walls->nodes[k]] = true;
    for (int e = 0; e < device->cells.count; e++)
        described[e] = (ta_flow_cell){.openness = open->openness[e],
                                      .viscosity = b->media ? ta_air_ratios_of(b, &b->media[e].air).viscosity : 1};
    TA_TRY(ta_cells_describe(device, gaps, open->leaks, described, permeabilities_m2, &b->system->coarsest, err));
    for (int e = 0; e < device->cells.count; e++) permeabilities_m2[e] /= described[e].viscosity;
    if (!b->system->mesh.is_small) {
        TA_TRY(ta_assemble(b->pool, cells, permeabilities_m2, NULL, &flow->darcy, err));
        TA_TRY(assemble_crossing(b, open, &flow->crossing, err));
    }
    TA_TRY(ta_assemble_flow(b->pool, cells, described, b->system->mesh.is_small, &flow->matrices, err));
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
        if (patch->faces.count && ta_boundary_is_duct_end(patch->boundary->kind))
            TA_TRY(free_duct_end(b, patch, open, &flow->matrices.C, err));
    if (b->spec->slip_length_m > 0) TA_TRY(add_slip(b, walls, gaps, &flow->matrices.C, err));
    TA_TRY(ta_velocity_space_create(b->pool, b->space, b->slip, at_rest, &flow->velocity, err));
    ta_motions motions = {.context = b, .fill = fill_motion};
    for (int p = 0; p < device->patch_count; p++) motions.count += count_motions(b, p);
    TA_TRY(assemble_shear(b, cells, open, described, &flow->L, err));
    return ta_slow_flow_factor(b->pool, flow, &motions, err);
}

/* The walls' mass and stiffness, each with the depth of its layer against that in the case's own air. */
static ta_status assemble_layers(ta_builder *b, const ta_pattern *walls, ta_error *err) {
    const ta_elements *faces = walls->elements;
    if (!b->celsius) return ta_assemble(b->pool, walls, NULL, &b->system->mesh.Mw, &b->model->Kw, err);
    double *heats = TA_NEW(b->scratch, double, faces->count), *drags = TA_NEW(b->scratch, double, faces->count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int f = 0; f < faces->count; f++) {
        const ta_air air = ta_air_on_face(b, faces, f);
        const ta_air_ratios ratios = ta_air_ratios_of(b, &air);
        heats[f] = ratios.heat * ratios.thermal_depth;
        drags[f] = ratios.mobility * ratios.viscous_depth;
    }
    TA_TRY(ta_assemble(b->pool, walls, heats, &b->system->mesh.Mw, NULL, err));
    return ta_assemble(b->pool, walls, drags, NULL, &b->model->Kw, err);
}

static ta_status survey(ta_builder *b, const ta_pattern *cells, const ta_pattern *walls, const open_air *open,
                        ta_gaps *gaps, ta_error *err) {
    plain_matrices plain = own_matrices(b->system);
    if (b->media) TA_TRY(ta_assemble(b->scratch, cells, open->openness, &plain.M, NULL, err));
    if (b->celsius) {
        TA_TRY(ta_assemble(b->scratch, cells, open->leaks, NULL, &plain.K, err));
        TA_TRY(ta_assemble(b->scratch, walls, NULL, &plain.Mw, NULL, err));
    }
    return measure_gaps(b->scratch, b->space, b->system, &plain, walls->elements, gaps, err);
}

ta_status ta_add_walls(ta_builder *b, const ta_pattern *cells, ta_losses losses, ta_slow_flow **flow, ta_error *err) {
    ta_model *model = b->model;
    open_air open;
    ta_elements faces;
    ta_pattern walls;
    ta_gaps gaps;
    TA_TRY(find_walls(b, &open, &faces, err));
    if (losses == TA_LOSSES_NONE || faces.count == 0) return TA_OK;
    b->system->mesh.is_small = ta_gap_solver_can_be_exact(b->space);
    TA_TRY(fit_kernel(b, err));
    TA_TRY(ta_pattern_create(b->pool, b->scratch, b->space, &faces, NULL, &walls, err));
    TA_TRY(assemble_layers(b, &walls, err));
    if (losses == TA_LOSSES_BOUNDARY_LAYER) {
        ta_filter heat = {0};
        ta_filter_add_relaxations(&heat, ta_heat_factor(&model->air), &model->kernel);
        model->blend = ta_layer_blend;
        TA_TRY(ta_add_term(b, TA_ROLE_HEAT, &b->system->mesh.Mw, &heat, err));
        model->terms[model->term_count - 1].is_layer = true;
        /* The survey can wait until it is needed, if the model's own matrices will serve it. */
        if (b->celsius) return survey(b, cells, &walls, &open, &gaps, err);
        return ta_elements_copy(b->pool, &faces, &b->system->unsurveyed, err);
    }
    TA_TRY(survey(b, cells, &walls, &open, &gaps, err));
    model->blend = ta_narrow_blend;
    b->system->mesh.flow = *flow = TA_NEW(b->pool, ta_slow_flow, 1);
    TA_TRY(ta_pool_check(b->pool, err));
    TA_TRY(add_slow_flow(b, cells, &faces, &open, &gaps, *flow, err));
    return add_saturating_heat(b, &faces, &gaps, err);
}
