/* Pistons, ports, drivers, diaphragms and terminals: each one's shape on the mesh, and its place in the network. */
#include "base/vector.h"
#include "physics/builders/contacts.h"
#include "physics/builders/local_air.h"

/* The velocity of a point of the faces, for a unit velocity of the body. */
static void velocity_at(const ta_patch *patch, const ta_surface_point *point, double velocity[3]) {
    const double *direction = patch->boundary->direction, share = patch->shares ? patch->shares[point->face] : 1;
    for (int d = 0; d < 3; d++) velocity[d] = share * (ta_norm3(direction) > 0 ? direction[d] : -point->normal[d]);
}

ta_status ta_body_velocities(ta_builder *b, const ta_patch *patch, double (*velocities)[3], ta_error *err) {
    ta_surface surface;
    TA_TRY(ta_surface_create(b->scratch, b->space, &patch->faces, &surface, err));
    double *weights = TA_NEW(b->scratch, double, surface.node_count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (const ta_surface_point *point = surface.points; point < surface.points + surface.count; point++) {
        double velocity[3];
        velocity_at(patch, point, velocity);
        const int first = patch->faces.start[point->face];
        for (int k = first; k < patch->faces.start[point->face + 1]; k++) {
            const double weight = point->area_m2 * point->N[k - first] * point->N[k - first];
            ta_add3(velocities[patch->faces.nodes[k]], weight, velocity);
            weights[surface.places[k]] += weight;
        }
    }
    for (int i = 0; i < surface.node_count; i++)
        for (int d = 0; d < 3 && weights[i] > 0; d++) velocities[surface.nodes[i]][d] /= weights[i];
    return TA_OK;
}

/* A mirror that cuts a body leaves a part of it in the mesh; one that misses it makes a second body. Where the mirrors
 * do not account for the sector, as when its cuts are not marked, the mesh holds one sector of one body. */
static int count_parts(const ta_builder *b, unsigned touched) {
    const int sector = b->spec->settings.sector;
    const int whole = ta_slip_planes_images(b->slip, ~0U), own = ta_slip_planes_images(b->slip, touched);
    return whole > 0 && whole % sector == 0 && own > 0 && sector % own == 0 ? own : sector;
}

int ta_count_parts(const ta_builder *b, const ta_patch *patch) {
    unsigned touched = 0;
    for (int k = 0; k < patch->faces.start[patch->faces.count]; k++) touched |= b->slip->masks[patch->faces.nodes[k]];
    return count_parts(b, touched);
}

/* Its signal is its whole flow, of which the mesh has a part if it stands on a mirror. */
static ta_status add_monopole(ta_builder *b, const ta_site *site, ta_transducer *body, ta_error *err) {
    const int sector = b->spec->settings.sector;
    unsigned touched = ~0U;
    for (int k = 0; k < site->node_count; k++)
        if (fabs(site->weights[k]) > 1e-4) touched &= b->slip->masks[site->nodes[k]];
    body->parts = count_parts(b, touched);
    body->area_m2 = body->moving_m2 = 1.0 / body->parts;
    if (body->parts != sector)
        ta_note(b->log, "\"%s\" lies off a plane of symmetry, so the whole device has %d of them", body->name,
                sector / body->parts);
    TA_TRY(ta_add_point_probe(b, site, body->area_m2, &body->probe, err));
    ta_transducer_join(b->network, &b->model->air, sector, body);
    return ta_add_shape(b, &b->model->probes.factors[body->probe], err);
}

static void check_body(const ta_builder *b, const ta_boundary *boundary, const ta_transducer *body) {
    const ta_case *spec = b->spec;
    if (body->parts != spec->settings.sector)
        ta_note(b->log, "the mesh holds %s%.0d of \"%s\", so the whole device has %d of them",
                body->parts > 1 ? "1/" : "all", body->parts > 1 ? body->parts : 0, body->name,
                spec->settings.sector / body->parts);
    /* Of a body with air on both sides, one side is half of what moves. */
    const double side_m2 = body->parts * (body->moving_m2 + fabs(body->area_m2)) / 2;
    if (body->motor.Sd_m2 > 0 && fabs(side_m2 / body->motor.Sd_m2 - 1) > 0.1)
        ta_warn(b->log,
                "%s:%d: \"%s\" has an Sd of %.4g cm^2, but moves %.4g cm^2 of the mesh, which is what counts; check "
                "its groups, their shares and `sector`",
                spec->path, boundary->faces.line, body->name, 1e4 * body->motor.Sd_m2, 1e4 * side_m2);
    if (body->motor.back_volume_m3 > 0 && fabs(body->area_m2) < body->moving_m2 / 3)
        ta_warn(b->log,
                "%s:%d: \"%s\" has air meshed on both sides, so its back_volume has next to no effect; remove it",
                spec->path, boundary->faces.line, body->name);
}

static ta_status add_transducer(ta_builder *b, int number, ta_error *err) {
    const ta_patch *patch = &b->space->device->patches[number];
    const ta_boundary *boundary = patch->boundary;
    ta_transducer *body = &b->transducers[number];
    *body = (ta_transducer){.name = boundary->faces.name,
                            .kind = boundary->kind,
                            .motor = boundary->motor,
                            .parts = ta_count_parts(b, patch),
                            .gain = boundary->gain,
                            .delay_s = boundary->delay_s,
                            .is_cgs = boundary->is_cgs,
                            .absorbs = !ta_boundary_is_source(boundary->kind) ||
                                       (boundary->is_in_circuit && ta_circuit_source_count(b->spec->circuit) == 0),
                            .source = ta_boundary_has_signal(boundary) ? b->model->source_count++ : -1,
                            .nodes = {boundary->nodes[0], boundary->nodes[1]}};
    if (boundary->kind == TA_MONOPOLE) return add_monopole(b, &b->space->device->monopoles[number], body, err);
    ta_surface surface;
    TA_TRY(ta_surface_create(b->scratch, b->space, &patch->faces, &surface, err));
    if (b->sheets[number]) return ta_add_sheet(b, number, &surface, err);
    double *inward = TA_NEW(b->scratch, double, surface.count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int q = 0; q < surface.count; q++) {
        double velocity[3];
        velocity_at(patch, &surface.points[q], velocity);
        inward[q] = -ta_dot3(velocity, surface.points[q].normal);
        body->area_m2 += inward[q] * surface.points[q].area_m2;
        body->moving_m2 += fabs(inward[q]) * surface.points[q].area_m2;
    }
    if (patch->faces.count == 0)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: no sound reaches \"%s\"; check that its air is joined to the source's", b->spec->path,
                       boundary->faces.line, body->name);
    if (!(body->moving_m2 > 1e-9 * surface.area_m2))
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: \"%s\" slides along itself and moves no air; change its direction",
                       b->spec->path, boundary->faces.line, body->name);
    if (fabs(body->area_m2) < 1e-9 * body->moving_m2) body->area_m2 = 0;
    TA_TRY(ta_add_surface_probe(b, &surface, inward, 1, &body->probe, err));
    if (body->kind == TA_DRIVER || body->kind == TA_DIAPHRAGM) check_body(b, boundary, body);
    ta_air air;
    TA_TRY(ta_air_on_faces(b, &patch->faces, &air, err));
    body->extra_impedance = 1 / ta_air_ratios_of(b, &air).admittance - 1;
    if (boundary->blower)
        ta_join_blower(b, boundary->blower, &air, body);
    else
        ta_transducer_join(b->network, &air, b->spec->settings.sector, body);
    return ta_add_shape(b, &b->model->probes.factors[body->probe], err);
}

ta_status ta_add_transducers(ta_builder *b, ta_error *err) {
    const ta_case *spec = b->spec;
    b->model->network = b->network = TA_NEW(b->pool, ta_network, 1);
    b->readouts->inputs = TA_NEW(b->pool, ta_input, TA_MAX_SOURCES);
    b->readouts->sheets = TA_NEW(b->pool, ta_sheet_readout, spec->boundary_count);
    b->system->sheet_views = TA_NEW(b->pool, ta_sheet_view, spec->boundary_count);
    b->transducers = TA_NEW(b->scratch, ta_transducer, spec->boundary_count);
    TA_TRY(ta_pool_check(b->pool, err));
    TA_TRY(ta_pool_check(b->scratch, err));
    b->network->pool = b->pool;
    if (spec->circuit) ta_network_add_unknowns(b->network, spec->circuit->node_count);
    for (int i = 0; i < spec->boundary_count; i++)
        if (ta_boundary_is_source(spec->boundaries[i].kind)) TA_TRY(add_transducer(b, i, err));
    for (int i = 0; i < spec->boundary_count; i++)
        if (spec->boundaries[i].kind == TA_DIAPHRAGM || spec->boundaries[i].kind == TA_IEC711 ||
            spec->boundaries[i].kind == TA_SHEET)
            TA_TRY(add_transducer(b, i, err));
    for (const ta_transducer *body = b->transducers; body < b->transducers + spec->boundary_count; body++)
        if (body->name && body->source >= 0) b->readouts->inputs[body->source] = ta_transducer_input(body);
    if (spec->circuit) TA_TRY(ta_add_circuit(b, err));
    b->readouts->source_count = b->network->source_count = b->model->source_count;
    return ta_add_motor_contacts(b, err);
}
