/* What `thinair info` says of a mesh or a case. */
#include "thinair/inspect.h"

#include <string.h>

#include "jobs/inspect/description.h"
#include "jobs/inspect/part.h"
#include "jobs/solution/solution.h"
#include "shape/device/create.h"
#include "shape/import/load.h"

static const char *const MEASURES[4] = {"", "length", "area", "volume"};
static const char *const KINDS[4] = {"", "curve", "surface", "volume"};

/* Coordinates without the dust that rounding and OpenCASCADE's padding leave. */
static void add_coordinates(ta_sheet *sheet, const char *key, const char *label, const double *values, int count,
                            double size) {
    const double step = pow(10, floor(log10(size)) - 6);
    double tidy[6];
    for (int i = 0; i < count; i++) tidy[i] = round(values[i] / step) * step;
    ta_sheet_numbers(sheet, key, label, tidy, count, "");
}

static void add_box(ta_sheet *sheet, const ta_box *box, double size) {
    const double corners[6] = {box->low[0], box->low[1], box->low[2], box->high[0], box->high[1], box->high[2]};
    add_coordinates(sheet, "box", "box", corners, 6, size);
}

static void add_warnings(ta_sheet *sheet, const ta_log *log) {
    const char *warnings[TA_MAX_WARNINGS];
    for (int i = 0; i < log->warning_count; i++) warnings[i] = log->warnings[i];
    if (sheet->json) ta_sheet_sentences(sheet, "warnings", "", warnings, log->warning_count);
}

static void describe_elements(ta_sheet *sheet, const ta_survey *s) {
    char kinds[TA_GMSH_TYPES * 24] = "";
    size_t length = 0;
    for (int dimension = 3; dimension >= 0; dimension--)
        for (int type = 1; type < TA_GMSH_TYPES; type++) {
            if (!s->mesh.type_counts[type] || ta_gmsh_type_of(type)->dimension != dimension) continue;
            length += ta_format(kinds + length, sizeof kinds - length, "%s%d %s", length ? ", " : "",
                                s->mesh.type_counts[type], ta_gmsh_type_of(type)->name);
        }
    char assumption[48];
    ta_format(assumption, sizeof assumption, "Hz, if the unit is %s", s->likely_unit);
    ta_sheet_number(sheet, "nodes", "nodes", s->node_count, "");
    ta_sheet_string(sheet, "element_kinds", "elements in file", kinds);
    ta_sheet_number(sheet, "cells", "cells", s->mesh.lists[s->dimension].elements.count, "");
    ta_sheet_number(sheet, "unknowns", "unknowns", s->unknown_count, "");
    ta_sheet_number(sheet, "longest_edge", "longest edge", s->extent.longest_edge, "");
    ta_sheet_number(sheet, "resolved_hz", "resolved up to",
                    floor(ta_resolved_hz(&s->extent, ta_air_default().speed_m_per_s / s->likely_unit_m)), assumption);
}

static void describe_parts(ta_sheet *sheet, const ta_survey *s) {
    const double size = ta_box_size(&s->box);
    ta_sheet_open_table(sheet, "groups");
    for (const ta_part *part = s->groups; part < s->groups + s->group_count; part++) {
        ta_sheet_row(sheet);
        ta_sheet_number(sheet, "number", "group", part->tag, "");
        ta_sheet_string(sheet, "name", "name", part->name);
        ta_sheet_string(sheet, "kind", "kind", KINDS[part->dimension]);
        ta_sheet_number(sheet, "elements", "elements", part->element_count, "");
        ta_sheet_number(sheet, "measure", "size", part->measure, "");
        ta_sheet_string(sheet, "place", "place", part->dimension < s->dimension ? ta_part_place(part) : "air");
    }
    ta_sheet_close_table(sheet);
    ta_sheet_open_table(sheet, "faces");
    for (const ta_part *part = s->faces; part < s->faces + s->face_count; part++) {
        ta_sheet_row(sheet);
        ta_sheet_number(sheet, "number", "face", part->tag, "");
        if (!s->meshed) ta_sheet_string(sheet, "kind", "kind", part->name);
        ta_sheet_number(sheet, MEASURES[part->dimension], MEASURES[part->dimension], part->measure, "");
        ta_sheet_string(sheet, "place", "place", ta_part_place(part));
        add_coordinates(sheet, "centre", "centre", part->centre, 3, size);
        add_box(sheet, &part->box, size);
    }
    ta_sheet_close_table(sheet);
}

static void describe_objects(ta_sheet *sheet, const ta_survey *s) {
    ta_sheet_open_table(sheet, "objects");
    for (const ta_part *part = s->groups; part < s->groups + s->group_count; part++) {
        ta_sheet_row(sheet);
        ta_sheet_number(sheet, "number", "object", part->tag, "");
        ta_sheet_string(sheet, "name", "name", part->name);
        add_box(sheet, &part->box, ta_box_size(&s->box));
    }
    ta_sheet_close_table(sheet);
}

static void describe_hollows(ta_sheet *sheet, const ta_survey *s, const ta_hollows *found) {
    double x[3];
    if (s->given.object_count) describe_objects(sheet, s);
    ta_sheet_open_table(sheet, "hollows");
    for (int i = 0; i < found->hollow_count; i++) {
        ta_round_point(found->hollows[i].point, found->hollows[i].clearance / 5, x);
        ta_sheet_row(sheet);
        ta_sheet_number(sheet, "number", "hollow", i + 1, "");
        ta_sheet_number(sheet, "volume", "volume", found->hollows[i].volume, "");
        ta_sheet_numbers(sheet, "point", "point", x, 3, "");
    }
    ta_sheet_close_table(sheet);
    ta_sheet_open_table(sheet, "openings");
    for (int i = 0; i < found->opening_count; i++) {
        ta_round_point(found->openings[i].centre, sqrt(found->openings[i].area) / 300, x);
        ta_sheet_row(sheet);
        ta_sheet_number(sheet, "number", "opening", i + 1, "");
        ta_sheet_number(sheet, "hollow", "hollow", found->openings[i].hollow + 1, "");
        ta_sheet_number(sheet, "area", "area", found->openings[i].area, "");
        ta_sheet_numbers(sheet, "centre", "centre", x, 3, "");
    }
    ta_sheet_close_table(sheet);
}

static ta_status advise(ta_pool *pool, ta_sheet *sheet, const ta_survey *s, const ta_hollows *found, ta_error *err) {
    const char *advice[10];
    int count = 0, face_groups = 0, inner_groups = 0;
    for (const ta_part *part = s->groups; part < s->groups + s->group_count; part++) {
        face_groups += part->dimension < s->dimension && part->element_count;
        inner_groups += part->inner_count > 0;
    }
    if (!s->meshed)
        advice[count++] = "a case meshes this file for its band, and chooses faces by number, plane or box, as in "
                          "\"inlet: {type: piston, faces: [1]}\"";
    else if (!face_groups)
        advice[count++] =
            "there are no physical groups of faces; add them in Gmsh, or choose faces by number, plane or "
            "box, as in \"inlet: {type: piston, plane: {y: 0}}\"";
    if (s->dimension == 2 && s->box.low[0] >= -1e-6 * ta_box_size(&s->box))
        advice[count++] = "this flat 2-D mesh has no volume elements; a case needs \"geometry: axisymmetric\", which "
                          "takes x as the radius and y as the axis";
    else if (s->dimension == 2)
        advice[count++] = "this flat 2-D mesh has no volume elements, and reaches to x < 0, so no case can use it; for "
                          "a body of revolution, keep only the half with x >= 0";
    if (s->is_surface)
        advice[count++] = "this surface has no volume elements; a case meshes the air that it encloses or, with "
                          "\"fill: outside\", the open air round it";
    if (found->hollow_count && !found->are_rims)
        advice[count++] =
            "if this is a solid part, write \"fill: outside\", or \"fill: {cavity: POINT}\" for one hollow "
            "alone; a boundary caps an opening, as in \"finger: {type: wall, opening: 1}\"";
    if (s->given.object_count > 1)
        advice[count++] = "a case takes all objects as they lie, or one, as in \"mesh: {file: NAME, object: 1}\"";
    if (inner_groups)
        advice[count++] = "a group inside the air lets sound pass, unless a case makes it a wall or a screen";
    if (s->meshed && s->piece_count > 1)
        advice[count++] = ta_pool_printf(
            pool, "the air is in %d separate pieces; a case leaves out those that its source cannot reach",
            s->piece_count);
    if (!s->mesh.unit) advice[count++] = "the file carries no unit; a case states it, and thinair init writes one";
    TA_TRY(ta_pool_check(pool, err));
    ta_sheet_sentences(sheet, "advice", "advice", advice, count);
    return TA_OK;
}

static ta_status describe_mesh(ta_pool *pool, const char *path, bool allow_shell, ta_log *log, ta_sheet *sheet,
                               ta_error *err) {
    ta_survey s;
    ta_hollows hollows;
    TA_TRY(ta_survey_part(pool, path, allow_shell, log, &s, &hollows, err));
    if (s.contact.found) ta_warn(log, TA_CONTACT_TEXT, path, ta_place_of(s.contact.x).text);
    ta_sheet_string(sheet, "file", "file", path);
    ta_sheet_string(sheet, "format", "format", s.mesh.format);
    ta_sheet_number(sheet, "dimension", "dimension", s.dimension, "");
    ta_sheet_string(sheet, s.mesh.unit ? "unit" : "likely_unit", s.mesh.unit ? "unit" : "likely unit", s.likely_unit);
    add_box(sheet, &s.box, ta_box_size(&s.box));
    ta_sheet_number(sheet, MEASURES[s.dimension], MEASURES[s.dimension], s.extent.measure, "");
    if (s.revolved_volume > 0) ta_sheet_number(sheet, "volume", "volume", s.revolved_volume, "about the y axis");
    const char *pieces = s.meshed || s.is_surface ? "pieces" : "solids";
    ta_sheet_number(sheet, pieces, pieces, s.piece_count, "");
    if (s.is_surface) {
        ta_sheet_number(sheet, "area", "area", s.area, "");
        ta_sheet_number(sheet, "triangles", "triangles", s.triangle_count, "");
        ta_sheet_number(sheet, "caps", "openings capped", s.cap_count, "");
    }
    if (s.meshed) describe_elements(sheet, &s);
    describe_parts(sheet, &s);
    if (!s.meshed && s.dimension == 3) describe_hollows(sheet, &s, &hollows);
    return advise(pool, sheet, &s, &hollows, err);
}

/* In m^2, of one sector or of the whole surface of revolution. `rules` starts zeroed. */
static double area_m2(const ta_device *device, const ta_elements *faces, ta_rule *rules) {
    double area = 0;
    for (int f = 0; f < faces->count; f++) {
        ta_element face;
        ta_element_get(faces, f, device->xyz_m, &face);
        if (!rules[face.shape].point_count) ta_shape_rule(face.shape, &rules[face.shape]);
        area += ta_element_measure(&face, &rules[face.shape], device->dimension == 2);
    }
    return area;
}

static ta_status describe_ends(ta_pool *pool, const ta_case *spec, const ta_device *device, double unit_m,
                               ta_sheet *sheet, ta_error *err) {
    ta_rule *rules = TA_NEW(pool, ta_rule, TA_SHAPES);
    TA_TRY(ta_pool_check(pool, err));
    ta_sheet_open_table(sheet, "boundaries");
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++) {
        ta_sheet_row(sheet);
        ta_sheet_string(sheet, "name", "boundary", patch->boundary->faces.name);
        ta_sheet_string(sheet, "type", "type", ta_boundary_kind_name(patch->boundary->kind));
        ta_sheet_number(sheet, "elements", "elements", patch->faces.count, "");
        ta_sheet_number(sheet, "area", "area", area_m2(device, &patch->faces, rules) / (unit_m * unit_m), "");
    }
    ta_sheet_close_table(sheet);
    ta_sheet_open_table(sheet, "receivers");
    for (const ta_receiver *receiver = spec->receivers; receiver < spec->receivers + spec->receiver_count; receiver++) {
        ta_sheet_row(sheet);
        ta_sheet_string(sheet, "name", "receiver", receiver->name);
        ta_sheet_string(sheet, "type", "type", ta_receiver_kind_name(receiver->kind));
    }
    ta_sheet_close_table(sheet);
    return TA_OK;
}

/* The gaps come from the Poisson solve that the losses rest on. */
static ta_status describe_solution(ta_solution *solution, ta_sheet *sheet, ta_error *err) {
    TA_TRY(ta_solution_assemble(solution, err));
    const ta_forecast forecast = ta_forecast_of(solution->space, &solution->settings);
    ta_sheet_number(sheet, "resonances", "resonances about", round(forecast.resonance_count), "");
    if (solution->gap.width_m == 0) return TA_OK;
    const double unit_m = ta_mesh_unit_m(solution->spec);
    double where[3] = {0};
    ta_add3(where, 1 / unit_m, solution->gap.where_m);
    ta_sheet_number(sheet, "gap", "narrowest gap", solution->gap.width_m / unit_m, "");
    ta_sheet_numbers(sheet, "gap_at", "  at", where, 3, "");
    ta_sheet_number(sheet, "overlap_hz", "overlap below", ceil(solution->gap.overlap_hz), "Hz");
    return TA_OK;
}

static ta_status describe_case(ta_pool *pool, const ta_case_source *source, bool allow_shell, ta_log *log,
                               ta_sheet *sheet, ta_error *err) {
    ta_case spec;
    ta_device device;
    TA_TRY(ta_case_read_source(pool, source, log, &spec, err));
    TA_TRY(ta_device_create(pool, &spec, &(ta_device_options){.allow_shell = allow_shell}, log, &device, err));
    const double unit_m = ta_mesh_unit_m(&spec);
    ta_box box = ta_box_empty();
    for (int node = 0; node < device.node_count; node++) {
        double x[3] = {0};
        ta_add3(x, 1 / unit_m, device.xyz_m[node]);
        ta_box_include(&box, x);
    }
    ta_sheet_string(sheet, "file", "case", spec.path);
    ta_sheet_string(sheet, "mesh", "mesh", spec.bore_path ? spec.bore_path : spec.mesh_path);
    for (int i = 1; i < spec.mesh_count && !sheet->json; i++) ta_sheet_string(sheet, "", "", spec.meshes[i].path);
    ta_sheet_string(sheet, "geometry", "geometry", device.dimension == 2 ? "axisymmetric" : "3d");
    ta_sheet_string(sheet, "unit", "unit", ta_mesh_unit(&spec));
    add_box(sheet, &box, ta_box_size(&box));
    ta_sheet_number(sheet, "volume", "volume", device.volume_m3 / pow(unit_m, 3), "");
    ta_sheet_number(sheet, "sector", "sectors", spec.settings.sector, "");
    ta_sheet_number(sheet, "cells", "cells", device.cells.count, "");
    ta_sheet_number(sheet, "unknowns", "unknowns", device.node_count, "");
    ta_sheet_number(sheet, "regions", "regions", device.region_count, "");
    ta_sheet_string(sheet, "losses", "losses", ta_losses_name(spec.settings.losses));
    ta_sheet_numbers(sheet, "band_hz", "band", (double[]){spec.settings.low_hz, spec.settings.high_hz}, 2, "Hz");
    ta_sheet_number(sheet, "resolved_hz", "resolved up to", floor(device.resolved_hz), "Hz");
    ta_solution solution = {.pool = pool, .log = log, .settings = spec.settings, .spec = &spec, .device = &device};
    TA_TRY(describe_solution(&solution, sheet, err));
    return describe_ends(pool, &spec, &device, unit_m, sheet, err);
}

static ta_status describe(ta_pool *pool, const ta_case_source *given, bool allow_shell, const ta_monitor *monitor,
                          ta_sheet *sheet, ta_error *err) {
    ta_log *log = TA_NEW(pool, ta_log, 1);
    TA_TRY(ta_pool_check(pool, err));
    ta_log_init(log, monitor);
    ta_log_phase(log, "mesh");
    ta_case_source source;
    TA_TRY(ta_case_source_accept(given, &source, err));
    TA_TRY(!source.text && !source.change_count && ta_is_mesh_path(source.path)
               ? describe_mesh(pool, source.path, allow_shell, log, sheet, err)
               : describe_case(pool, &source, allow_shell, log, sheet, err));
    add_warnings(sheet, log);
    return TA_OK;
}

ta_status ta_inspect_case(const ta_case_source *source, const ta_inspect_options *options, const ta_monitor *monitor,
                          char **text, ta_error *err) {
    *text = NULL;
    ta_pool pool = {0};
    ta_sheet sheet = {.json = options && options->json};
    const ta_status status = describe(&pool, source, options && options->allow_shell, monitor, &sheet, err);
    return ta_pool_finish(&pool, ta_sheet_finish(&sheet, status, text, err));
}

ta_status ta_inspect(const char *path, const ta_inspect_options *options, const ta_monitor *monitor, char **text,
                     ta_error *err) {
    return ta_inspect_case(&(ta_case_source){.size = sizeof(ta_case_source), .path = path}, options, monitor, text,
                           err);
}
