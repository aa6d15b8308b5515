#include "physics/builders/build.h"

#include <limits.h>

#include "base/hash_table.h"
#include "physics/builders/contacts.h"
#include "physics/builders/local_air.h"
#include "physics/solvers/slow_flow.h"

static bool is_exterior(ta_boundary_kind kind) { return kind == TA_EXTERIOR; }
static bool is_release(ta_boundary_kind kind) { return kind == TA_RELEASE; }

/* A screen's resistance for each square metre. */
static ta_status find_resistance(ta_builder *b, const ta_patch *patch, double *out, ta_error *err) {
    *out = patch->boundary->resistance_pa_s_per_m;
    if (patch->boundary->resistance_pa_s_per_m3 == 0) return TA_OK;
    ta_surface surface;
    TA_TRY(ta_surface_create(b->scratch, b->space, &patch->faces, &surface, err));
    *out =
        surface.area_m2 > 0 ? patch->boundary->resistance_pa_s_per_m3 * ta_count_parts(b, patch) * surface.area_m2 : 1;
    return TA_OK;
}

/* A face of specific impedance z has Y = rho / z. */
static ta_status add_local_boundary(ta_builder *b, const ta_patch *patch, ta_error *err) {
    const ta_boundary *boundary = patch->boundary;
    const double density = b->model->air.density_kg_per_m3;
    ta_filter admittance = {0};
    switch (boundary->kind) {
    case TA_ANECHOIC:
    case TA_PORT: return ta_add_duct_end(b, patch, err);
    case TA_SCREEN:
        TA_TRY(find_resistance(b, patch, &admittance.d, err));
        admittance.d = density / admittance.d;
        break;
    case TA_IMPEDANCE:
        admittance = *boundary->admittance;
        ta_filter_scale(&admittance, density, 1);
        break;
    default: return TA_OK;
    }
    TA_TRY(ta_add_face_flow(b, patch, &patch->faces, &patch->back, &admittance, err));
    return ta_add_face_term(b, TA_ROLE_ABSORBER, &patch->faces, &patch->back, &admittance, err);
}

/* q = 0 on pressure-release faces. Their rows stay, decoupled, so that every solve returns 0 there. */
static ta_status release_faces(ta_builder *b, const ta_elements *faces, ta_slow_flow *flow, ta_error *err) {
    ta_model *model = b->model;
    bool *marked = TA_NEW(b->scratch, bool, (size_t)model->layout->count + model->layout->ghost_count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int k = 0; k < faces->start[faces->count]; k++)
        if (b->space->locals[faces->nodes[k]] >= 0) marked[b->space->locals[faces->nodes[k]]] = true;
    if (flow) TA_TRY(ta_slow_flow_release(b->pool, flow, marked, err));
    for (int t = 0; t < model->term_count; t++) ta_matrix_clear(&model->terms[t].matrix, marked, false);
    ta_matrix_clear(&model->shapes, marked, false);
    ta_matrix_clear(&model->probes, marked, false);
    ta_matrix_clear(&b->system->mesh.Mw, marked, false);
    ta_matrix_clear(&model->Kw, marked, false);
    ta_matrix_clear(&model->K, marked, true);
    return TA_OK;
}

/* Each region without such a face gets a constant, pinned at its last row. */
static ta_status find_constants(ta_builder *b, const ta_elements *released, ta_error *err) {
    const ta_space *space = b->space;
    const ta_device *device = space->device;
    ta_mesh_model *mesh = &b->system->mesh;
    int *numbers = TA_NEW(b->scratch, int, device->region_count),
        *lasts = TA_NEW(b->scratch, int, device->region_count);
    mesh->constants = TA_NEW(b->pool, int, space->layout.count);
    mesh->pins = TA_NEW(b->pool, int, device->region_count);
    TA_TRY(ta_pool_check(b->scratch, err));
    TA_TRY(ta_pool_check(b->pool, err));
    for (int k = 0; k < released->start[released->count]; k++) numbers[device->regions[released->nodes[k]]] = -1;
    for (int node = 0; node < device->node_count; node++)
        if (space->numbers[node] > lasts[device->regions[node]]) lasts[device->regions[node]] = space->numbers[node];
    for (int region = 0; region < device->region_count; region++) {
        if (numbers[region] < 0) continue;
        numbers[region] = b->model->constant_count++;
        const int row = lasts[region] - space->layout.first;
        if (0 <= row && row < space->layout.count) mesh->pins[mesh->pin_count++] = row;
    }
    for (int row = 0; row < space->layout.count; row++)
        mesh->constants[row] = numbers[device->regions[space->nodes[row]]];
    return TA_OK;
}

static ta_status find_pockets(ta_builder *b, const ta_elements *released, ta_error *err) {
    enum { IN_FOAM = -1, CLOSED = -2 };
    const ta_device *device = b->space->device;
    const ta_elements *cells = &device->cells;
    ta_mesh_model *mesh = &b->system->mesh;
    bool has_foam = false;
    for (int e = 0; b->media && e < cells->count; e++) has_foam |= !b->media[e].is_open;
    if (!has_foam) return TA_OK;
    int *parents = TA_NEW(b->scratch, int, device->node_count), *numbers = TA_NEW(b->scratch, int, device->node_count);
    mesh->pockets = TA_NEW(b->pool, int, b->space->layout.count);
    TA_TRY(ta_pool_check(b->scratch, err));
    TA_TRY(ta_pool_check(b->pool, err));
    for (int node = 0; node < device->node_count; node++) parents[node] = node, numbers[node] = IN_FOAM;
    for (int e = 0; e < cells->count; e++)
        for (int k = cells->start[e]; k < cells->start[e + 1] && b->media[e].is_open; k++)
            ta_set_join(parents, cells->nodes[cells->start[e]], cells->nodes[k]), numbers[cells->nodes[k]] = CLOSED;
    for (int k = 0; k < released->start[released->count]; k++)
        if (numbers[released->nodes[k]] != IN_FOAM) numbers[ta_set_find(parents, released->nodes[k])] = INT_MAX;
    for (int node = 0; node < device->node_count; node++)
        if (parents[node] == node && numbers[node] == CLOSED) numbers[node] = mesh->closed_pocket_count++;
    for (int row = 0; row < b->space->layout.count; row++)
        mesh->pockets[row] = numbers[ta_set_find(parents, b->space->nodes[row])];
    return TA_OK;
}

static ta_status build(ta_builder *b, ta_losses losses, ta_error *err) {
    const ta_device *device = b->space->device;
    ta_pattern cells;
    ta_elements exterior, released;
    ta_slow_flow *flow = NULL;
    ta_slip_planes *slip = TA_NEW(b->pool, ta_slip_planes, 1);
    TA_TRY(ta_slip_planes_find(b->pool, device, slip, err));
    b->slip = slip;
    TA_TRY(ta_find_sheet_modes(b, err));
    TA_TRY(ta_find_temperatures(b, err));
    TA_TRY(ta_pattern_create(b->pool, b->scratch, b->space, &device->cells, NULL, &cells, err));
    TA_TRY(ta_add_media(b, &cells, err));
    TA_TRY(ta_add_transducers(b, err));
    TA_TRY(ta_add_receivers(b, err));

    for (int p = 0; p < device->patch_count; p++) TA_TRY(add_local_boundary(b, &device->patches[p], err));
    TA_TRY(ta_faces_of(b, is_exterior, &exterior, err));
    TA_TRY(ta_add_openings(b, !exterior.count, err));
    TA_TRY(ta_network_finish(b->network, err));
    if (b->spec->circuit) TA_TRY(ta_check_network(b, err));
    if (exterior.count) TA_TRY(ta_add_exterior(b, &exterior, err));
    TA_TRY(ta_progress(b->log, 0.5, err));
    TA_TRY(ta_add_walls(b, &cells, losses, &flow, err));
    TA_TRY(ta_faces_of(b, is_release, &released, err));
    if (released.count) TA_TRY(release_faces(b, &released, flow, err));
    b->readouts->output_count = b->network->outputs.count;
    b->readouts->probe_count = b->model->probes.count;
    if (b->readouts->common_count == 0) b->readouts->common_count = b->readouts->probe_count;
    TA_TRY(ta_readouts_add_each_source(b->pool, b->readouts, err));
    TA_TRY(find_pockets(b, &released, err));
    return find_constants(b, &released, err);
}

ta_status ta_system_build(ta_pool *pool, const ta_case *spec, const ta_space *space, ta_losses losses, ta_log *log,
                          ta_system *out, ta_error *err) {
    const ta_settings *settings = &spec->settings;
    *out = (ta_system){
        .mesh.model = {.layout = &space->layout,
                       .air = settings->air,
                       .shapes = {.kind = TA_OUTER, .layout = &space->layout},
                       .probes = {.kind = TA_OUTER, .layout = &space->layout},
                       .reach_m = space->reach_m},
        .readouts = {.air = settings->air, .temperature_k = spec->temperature_k, .sector = settings->sector}};
    ta_pool scratch = {0};
    ta_builder b = {.pool = pool,
                    .scratch = &scratch,
                    .spec = spec,
                    .space = space,
                    .log = log,
                    .system = out,
                    .model = &out->mesh.model,
                    .readouts = &out->readouts};
    return ta_pool_finish(&scratch, build(&b, losses, err));
}
