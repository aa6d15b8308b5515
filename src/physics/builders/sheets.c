/* Surfaces that flex. Each mode is a shape of the network, and a coil, an electrode or a back volume acts on all. */
#include "physics/builders/builder.h"
#include "physics/sheets/deflection.h"
#include "physics/sheets/oscillators.h"

/* The mesh's nodes follow a sheet that the bias moves by more than this share of its gap. */
static const double least_closure = 1e-3;

/* The mesh is shared with other solutions, so the moved one is a copy. */
static ta_status deflect_mesh(ta_builder *b, const ta_sheet_modes *sheet, ta_error *err) {
    ta_space *space = ta_pool_copy(b->pool, b->space, 1, sizeof *space);
    ta_device *device = ta_pool_copy(b->pool, b->space->device, 1, sizeof *device);
    double(*xyz_m)[3] = ta_pool_copy(b->pool, b->space->device->xyz_m, b->space->device->node_count, sizeof *xyz_m);
    TA_TRY(ta_pool_check(b->pool, err));
    device->xyz_m = xyz_m, space->device = device, b->space = space;
    b->model->layout = b->model->shapes.layout = b->model->probes.layout = &space->layout;
    return ta_sheet_deflect(sheet, xyz_m, err);
}

ta_status ta_find_sheet_modes(ta_builder *b, ta_error *err) {
    const ta_device *device = b->space->device;
    b->sheets = TA_NEW(b->scratch, ta_sheet_modes *, b->spec->boundary_count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int i = 0; i < b->spec->boundary_count; i++) {
        const ta_patch *patch = &device->patches[i];
        if (!patch->boundary->sheet || patch->faces.count == 0) continue;
        ta_sheet_modes *sheet = b->sheets[i] = TA_NEW(b->scratch, ta_sheet_modes, 1);
        TA_TRY(ta_pool_check(b->scratch, err));
        const ta_sheet_job job = {
            b->spec, device, patch, b->slip, ta_count_parts(b, patch), b->space->layout.halo != NULL};
        TA_TRY(ta_sheet_modes_find(b->scratch, &job, b->log, sheet, err));
        if (sheet->closure > least_closure) TA_TRY(deflect_mesh(b, sheet, err));
        if (sheet->outline.piece_count > 1)
            ta_warn(
                b->log,
                "%s:%d: \"%s\" falls into %d pieces, and each flexes by itself; if they are the two sides of one wall, "
                "draw that as a single surface in the air",
                b->spec->path, patch->boundary->faces.line, patch->boundary->faces.name, sheet->outline.piece_count);
    }
    return TA_OK;
}

/* By mode: what a unit velocity of it sweeps through the front; and through the faces that have no air behind them. */
typedef struct sweeps {
    double *front_m2, *open_m2;
    double front_area_m2, open_area_m2;
} sweeps;

/* The shapes are integrated on the sheet's own mesh, which holds the short waves that the air's does not. */
static ta_status add_shapes(ta_builder *b, const ta_sheet_modes *sheet, const ta_surface *surface, sweeps *out,
                            ta_error *err) {
    const ta_lattice *l = &sheet->lattice;
    const size_t nodes = surface->node_count;
    double *shapes = TA_NEW(b->scratch, double, nodes * sheet->count);
    *out = (sweeps){TA_NEW(b->scratch, double, sheet->count), TA_NEW(b->scratch, double, sheet->count), 0, 0};
    TA_TRY(ta_pool_check(b->scratch, err));
    for (const ta_cell *cell = l->cells; cell < l->cells + l->cell_count; cell++) {
        const ta_sheet_face *face = &sheet->outline.faces[cell->face];
        const int first = surface->faces->start[cell->face], end = surface->faces->start[cell->face + 1];
        for (int q = 0; q < ta_cell_point_count(l); q++) {
            ta_sheet_point p;
            ta_cell_point(l, cell, q, &p);
            out->front_area_m2 += face->is_front * p.area_m2, out->open_area_m2 += !face->has_twin * p.area_m2;
            for (int k = 0; k < sheet->count; k++) {
                const double flow = p.area_m2 * ta_inward_motion(sheet, &p, ta_mode_of(sheet, k));
                out->front_m2[k] += face->is_front * flow, out->open_m2[k] += !face->has_twin * flow;
                for (int i = first; i < end; i++) shapes[nodes * k + surface->places[i]] += flow * p.air_N[i - first];
            }
        }
    }
    for (int k = 0; k < sheet->count; k++)
        TA_TRY(ta_add_shape(b, &(ta_vector){surface->owned_count, surface->rows, shapes + nodes * k}, err));
    return TA_OK;
}

/* A sheet on its way into the network. */
typedef struct joint {
    ta_network *network;
    const ta_sheet_modes *sheet;
    ta_transducer *body;
    int modes; /* As ta_oscillators_join gives it. */
} joint;

/* An unknown that is the factor times a sum of the modes' velocities. */
static int add_sum(const joint *j, const double *weights, double factor) {
    const int sum = ta_network_add_unknowns(j->network, 1);
    ta_network_put(j->network, sum, sum, -1, 0);
    for (int k = 0; k < j->sheet->count; k++) ta_network_put(j->network, sum, j->modes + k, factor * weights[k], 0);
    return sum;
}

/* The coil's mass and its spider are in the modes already. The force on the ring is Bl i - Rms w. */
static void join_coil(const joint *j, int sector) {
    ta_transducer *body = j->body;
    const double *shares = j->sheet->vectors + j->sheet->freedoms.coil;
    const size_t stride = j->sheet->freedoms.count;
    const int w = body->velocity = ta_network_add_unknowns(j->network, 2), force = w + 1;
    ta_network_put(j->network, w, force, 1, 0);
    ta_network_put(j->network, force, w, -1, 0);
    ta_transducer_put_friction(j->network, sector, body);
    for (int k = 0; k < j->sheet->count; k++) {
        ta_network_put(j->network, force, j->modes + k, shares[stride * k], 0);
        ta_network_put(j->network, j->modes + k, force, -shares[stride * k] / body->parts, 0);
    }
    ta_transducer_join_coil(j->network, sector, w, body);
}

/* The pressure behind the sheet falls as that moves into the air. */
static void join_back_volume(const joint *j, double compliance_m3_per_pa, const double *swept_m2) {
    const int pressure = ta_network_add_unknowns(j->network, 1);
    ta_network_put(j->network, pressure, pressure, 0, compliance_m3_per_pa / j->body->parts);
    for (int k = 0; k < j->sheet->count; k++) {
        ta_network_put(j->network, pressure, j->modes + k, swept_m2[k], 0);
        ta_network_put(j->network, j->modes + k, pressure, -swept_m2[k], 0);
    }
}

/* The charge stays as it is, so the voltage falls as the capacitance rises:  C e + V sum_k slopes[k] x_k = 0. */
static void join_electrode(const joint *j) {
    const ta_sheet_modes *s = j->sheet;
    const ta_sheet_spec *spec = s->outline.spec;
    const int e = j->body->voltage = ta_network_add_unknowns(j->network, 1);
    const double capacitance_f = s->capacitance_f + spec->stray_f / j->body->parts;
    ta_network_put(j->network, e, e, 1, 0);
    for (int k = 0; k < s->count; k++) {
        ta_network_put(j->network, e, j->modes + s->count + k,
                       spec->bias_v * s->slopes_f[k] / (capacitance_f * sqrt(s->squares[k])), 0);
        ta_network_put(j->network, j->modes + k, e, -spec->bias_v * s->slopes_f[k], 0);
    }
}

/* Where a sheet stops being linear, as its greatest motion: a tenth of an electrode's gap; where stretching, which for
 * a disc stiffens a plate by about (w / h)^2 / 2 and a membrane by E h (w / a)^2 / T, adds a tenth; or a slope of a
 * fifth. */
static double linear_limit_m(const ta_sheet_modes *s, double radius_m) {
    const ta_sheet_material *m = s->outline.spec->materials;
    const double h = m->thickness_m;
    double limit_m = 0.1 * radius_m;
    if (s->least_gap_m > 0) limit_m = fmin(limit_m, 0.1 * s->least_gap_m * (1 - s->closure));
    if (m->young_pa > 0 && s->freedoms.coil < 0 && m->edge != TA_EDGE_FREE)
        limit_m = fmin(limit_m, sqrt(0.2 * h * h + 0.1 * m->tension_n_per_m * radius_m * radius_m / (m->young_pa * h)));
    return limit_m;
}

static ta_status describe(ta_builder *b, const joint *j, const sweeps *swept, int first_shape, ta_error *err) {
    const ta_sheet_modes *s = j->sheet;
    const int index = b->readouts->sheet_count++;
    TA_TRY(ta_sheet_view_create(b->pool, s, &b->system->sheet_views[index], err));
    b->readouts->sheets[index] =
        (ta_sheet_readout){.name = j->body->name,
                           .mode_count = s->true_count,
                           .modes_hz = ta_pool_copy(b->pool, s->vacuum_hz, s->true_count, sizeof(double)),
                           .first_shape = first_shape,
                           .capacitance_f = j->body->parts * s->capacitance_f,
                           .closure = s->closure,
                           .limit_m = linear_limit_m(s, sqrt(j->body->parts * swept->front_area_m2 / M_PI))};
    return ta_pool_check(b->pool, err);
}

ta_status ta_add_sheet(ta_builder *b, int number, const ta_surface *surface, ta_error *err) {
    const ta_settings *settings = &b->spec->settings;
    const ta_sheet_modes *s = b->sheets[number];
    ta_transducer *body = &b->transducers[number];
    const int first_shape = ta_network_shape_count(b->network);
    sweeps swept;
    TA_TRY(add_shapes(b, s, surface, &swept, err));
    if (swept.open_area_m2 == 0 && (body->kind == TA_DRIVEN_SHEET || body->motor.back_volume_m3 > 0))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: \"%s\" has air meshed on both sides, so it has no outside; remove its `%s`",
                       b->spec->path, b->spec->boundaries[number].faces.line, body->name,
                       body->kind == TA_DRIVEN_SHEET ? "outside" : "back_volume");
    const joint j = {b->network, s, body, ta_oscillators_join(b->network, s, settings)};
    for (int k = 0; k < s->count; k++) {
        ta_network_put_force(b->network, j.modes + k, ta_network_add_shape(b->network, j.modes + k, body->absorbs), 1);
        if (body->kind == TA_DRIVEN_SHEET)
            ta_network_put_signal(b->network, j.modes + k, body->source, -swept.open_m2[k]);
    }
    body->area_m2 = swept.open_area_m2, body->moving_m2 = surface->area_m2;
    body->flow = add_sum(&j, swept.open_m2, body->area_m2 > 0 ? 1 / body->area_m2 : 0);
    if (s->freedoms.coil >= 0)
        join_coil(&j, settings->sector);
    else
        body->velocity = add_sum(&j, swept.front_m2, 1 / swept.front_area_m2);
    const double bulk_pa = settings->air.density_kg_per_m3 * settings->air.speed_m_per_s * settings->air.speed_m_per_s;
    if (body->motor.back_volume_m3 > 0) join_back_volume(&j, body->motor.back_volume_m3 / bulk_pa, swept.open_m2);
    if (s->outline.spec->backplate >= 0) join_electrode(&j);
    TA_TRY(ta_add_surface_probe(b, surface, NULL, 1, &body->probe, err));
    return describe(b, &j, &swept, first_shape, err);
}

void ta_sheet_velocities(const ta_sheet_modes *sheet, int mode, double (*velocities)[3]) {
    const ta_elements *faces = sheet->outline.list;
    for (int f = 0; f < faces->count; f++)
        for (int k = 0; k < ta_shape_of(faces->shapes[f])->node_count; k++) {
            ta_sheet_point point;
            ta_face_point(&sheet->lattice, f, ta_shape_of(faces->shapes[f])->nodes[k], &point);
            ta_displacement_at(&sheet->freedoms, &point, ta_mode_of(sheet, mode), velocities[ta_nodes_of(faces, f)[k]]);
        }
}
