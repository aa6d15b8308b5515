#include "shape/device/create.h"

#include "case/bore/bore.h"
#include "shape/device/binding.h"
#include "shape/device/mesh_checks.h"
#include "shape/fill/fill.h"

/* The mesh's error grows smoothly, so a band that passes its limit by little is no cause for a warning. */
static const double BAND_MARGIN = 1.1;

static const ta_boundary OPEN_AIR = {.faces = {.name = TA_OPEN_AIR_GROUP, .line = 1}, .kind = TA_EXTERIOR};
static const ta_boundary PLANES = {.faces = {.name = TA_PLANES_GROUP, .line = 1}, .kind = TA_SYMMETRY};

/* Patches point to the boundaries of a bore's open holes, so the device's pool owns those. */
static ta_status list_boundaries(ta_pool *pool, const ta_bore *bore, ta_binding *b, ta_error *err) {
    const ta_case *spec = b->spec;
    ta_boundary *holes = TA_NEW(pool, ta_boundary, bore->open_count);
    b->boundaries = TA_NEW(b->pool, const ta_boundary *, spec->boundary_count + bore->open_count + 2);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_pool_check(b->pool, err));
    for (int i = 0; i < spec->boundary_count; i++) b->boundaries[b->boundary_count++] = &spec->boundaries[i];
    for (int i = 0; i < bore->open_count; i++) {
        holes[i] = (ta_boundary){.faces = {.name = ta_pool_printf(pool, "%s", bore->open_holes[i]), .line = 1},
                                 .kind = TA_FLANGED};
        b->boundaries[b->boundary_count++] = &holes[i];
    }
    if (ta_case_fills_outside(spec)) b->boundaries[b->boundary_count++] = &OPEN_AIR;
    if (ta_case_fills_outside(spec)) b->boundaries[b->boundary_count++] = &PLANES;
    return ta_pool_check(pool, err);
}

/* A rigid boundary may well lie on air that is left out; any other is there to act on the sound. */
static ta_status check_reach(const ta_binding *b, const ta_device *device, ta_error *err) {
    const ta_body *body = b->body;
    const int left_out = body->cells->count - device->cells.count;
    if (!left_out) return TA_OK;
    for (int i = 0; i < b->spec->boundary_count; i++) {
        const ta_boundary *boundary = b->boundaries[i];
        if (device->patches[i].faces.count || ta_boundary_is_rigid(boundary->kind) || boundary->kind == TA_MONOPOLE)
            continue;
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s:%d: the source cannot reach the boundary \"%s\": a wall or a gap in %s parts them; join their "
            "air, or remove the boundary",
            b->spec->path, boundary->faces.line, boundary->faces.name, body->mesh->path);
    }
    int first = 0;
    while (b->reached[first]) first++;
    ta_element cell;
    ta_element_get(body->cells, first, body->mesh->xyz, &cell);
    ta_warn(b->log, "%s: the source cannot reach %d of the %d elements, as at %s; that air is left out",
            body->mesh->path, left_out, body->cells->count, ta_place_of_element(&cell).text);
    return TA_OK;
}

static ta_status measure(const ta_binding *b, ta_device *device, ta_error *err) {
    const ta_body *body = b->body;
    const ta_settings *settings = &b->spec->settings;
    ta_extent extent;
    TA_TRY(ta_body_measure(body, b->reached, body->dimension == 2, &extent, err));
    device->volume_m3 = extent.measure * pow(b->unit_m, 3);
    device->has_deviation = body->mesh->has_deviation;
    device->deviation_m = body->mesh->deviation * b->unit_m;
    device->resolved_hz = ta_resolved_hz(&extent, settings->air.speed_m_per_s / b->unit_m);
    if (BAND_MARGIN * device->resolved_hz >= settings->high_hz) return TA_OK;
    ta_element cell;
    ta_element_get(body->cells, extent.coarsest_cell, body->mesh->xyz, &cell);
    ta_warn(
        b->log,
        "%s: the mesh is too coarse above %.0f Hz, and the band reaches %g Hz; its edges are up to %.3g %s long, at "
        "%s: make the elements %.2g times smaller, or lower the band",
        body->mesh->path, device->resolved_hz, settings->high_hz, extent.longest_edge, ta_mesh_unit(b->spec),
        ta_place_of_element(&cell).text, ceil(10 * settings->high_hz / device->resolved_hz) / 10);
    return TA_OK;
}

ta_status ta_bind_body(ta_pool *pool, ta_pool *scratch, const ta_case *spec, const ta_device_options *options,
                       ta_log *log, ta_binding *b, ta_error *err) {
    ta_bore bore = {.axisymmetric = spec->axisymmetric};
    if (spec->bore_path) TA_TRY(ta_bore_read(scratch, spec, log, &bore, err));
    ta_source source = {.path = spec->bore_path ? spec->bore_path : spec->mesh_path,
                        .script = bore.script,
                        .file = spec->meshes,
                        .spec = spec,
                        .dimension = bore.axisymmetric ? 2 : 3,
                        .allow_shell = options->allow_shell,
                        .refine = options->refine,
                        .check_outline = ta_check_outline};
    source.with_footings = options->with_footings && spec->mesh_count < 2;
    if (source.with_footings) source.answers = TA_NEW(scratch, ta_answer, TA_ANSWERS);
    ta_body *body = TA_NEW(scratch, ta_body, 1);
    TA_TRY(ta_pool_check(scratch, err));
    *b = (ta_binding){.pool = scratch, .spec = spec, .body = body, .unit_m = ta_mesh_unit_m(spec), .log = log};
    TA_TRY(list_boundaries(pool, &bore, b, err));
    TA_TRY(ta_load_parts(b, source, body, err));
    if (!source.answers || body->mesh->is_filled) return TA_OK;
    const ta_answer *table = &source.answers[TA_FOOTINGS];
    b->footings = (ta_footings){(int)(table->bytes / sizeof(ta_footing)),
                                ta_pool_copy(pool, table->data, table->bytes, 1), body->mesh->is_joined};
    return ta_pool_check(pool, err);
}

static ta_status create(ta_pool *pool, ta_pool *scratch, const ta_case *spec, const ta_device_options *options,
                        ta_log *log, ta_device *out, ta_error *err) {
    ta_binding b;
    TA_TRY(ta_bind_body(pool, scratch, spec, options, log, &b, err));
    TA_TRY(ta_bind_boundaries(&b, err));
    TA_TRY(ta_bind_receivers(&b, err));
    TA_TRY(ta_bind_extract(pool, &b, out, err));
    out->footings = b.footings;
    TA_TRY(check_reach(&b, out, err));
    TA_TRY(ta_bind_materials(pool, &b, out, err));
    TA_TRY(ta_check_sector_cuts(&b, err));
    return measure(&b, out, err);
}

ta_status ta_device_create(ta_pool *pool, const ta_case *spec, const ta_device_options *options, ta_log *log,
                           ta_device *out, ta_error *err) {
    *out = (ta_device){0};
    ta_pool scratch = {0};
    const ta_device_options defaults = {0};
    return ta_pool_finish(&scratch, create(pool, &scratch, spec, options ? options : &defaults, log, out, err));
}
