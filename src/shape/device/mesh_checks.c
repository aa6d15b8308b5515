#include "shape/device/mesh_checks.h"

#include <string.h>

#include "base/format.h"
#include "shape/device/binding.h"

static const double AXIS_ROUNDING = 1e-6; /* Of the mesh's width. */

static bool has_groups(const ta_mesh *mesh, int dimension) {
    for (int g = 0; g < mesh->group_count; g++)
        if (mesh->groups[g].dimension == dimension) return true;
    return false;
}

static bool is_flat_mesh(const ta_mesh *mesh, const ta_box *box) {
    return ta_box_is_plane(box) && !mesh->declares_volumes;
}

bool ta_is_surface_to_fill(const ta_source *source, const ta_mesh *mesh) {
    const ta_box box = ta_mesh_box(mesh);
    if (source->dimension == 2 || ta_mesh_dimension(mesh) != 2) return false;
    ta_source_kind kind = TA_SOURCE_MSH;
    const bool of_triangles = ta_source_kind_of(source->path, &kind) && TA_SOURCE_STL <= kind && kind <= TA_SOURCE_PLY;
    return of_triangles || !is_flat_mesh(mesh, &box) || (source->file && source->file->fill.kind == TA_FILL_OUTSIDE);
}

void ta_advise_on_surface(const ta_mesh *mesh, ta_error *err) {
    if (!err || !mesh->declares_volumes || mesh->entity_count || !has_groups(mesh, 2) || has_groups(mesh, 3)) return;
    const size_t length = strlen(err->message);
    ta_format(err->message + length, sizeof err->message - length,
              ". The file has no volume elements: it has surface groups only, and Gmsh saves only the elements of "
              "groups; add Physical Volume(\"air\") and mesh it again with gmsh -3");
}

int ta_outline_extent(const ta_mesh *outline, ta_box *box) {
    int dimension = 0;
    for (int i = 0; i < outline->entity_count; i++)
        if (outline->entities[i].dimension > dimension) dimension = outline->entities[i].dimension;
    *box = ta_box_empty();
    for (int i = 0; i < outline->entity_count; i++) {
        const ta_entity *entity = &outline->entities[i];
        if (entity->dimension != dimension || entity->box.low[0] > entity->box.high[0]) continue;
        ta_box_include(box, entity->box.low);
        ta_box_include(box, entity->box.high);
    }
    if (dimension < 3 && box->high[2] - box->low[2] < 3e-7) /* OpenCASCADE pads its boxes by 1e-7. */
        box->high[2] = box->low[2] = (box->high[2] + box->low[2]) / 2;
    return dimension;
}

static ta_status check_dimension(const ta_mesh *mesh, int found, const ta_box *box, int wanted, ta_error *err) {
    if (found < 2)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: has no %s elements; define the air, put it into a Physical %s and mesh it with gmsh -%d",
                       mesh->path, wanted == 3 ? "volume" : "surface", wanted == 3 ? "Volume" : "Surface", wanted);
    if (found == 2 && wanted == 3 && is_flat_mesh(mesh, box))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: has no volume elements: it is a flat 2-D mesh; for a body of revolution, write \"geometry: "
                       "axisymmetric\" in the case, and otherwise mesh a volume",
                       mesh->path);
    if (found == 3 && wanted == 2)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: is a 3-D mesh, but the case is axisymmetric; write \"geometry: 3d\", or give a plane mesh",
                       mesh->path);
    return TA_OK;
}

ta_status ta_check_dimension(const ta_mesh *mesh, int dimension, ta_error *err) {
    ta_box box = ta_mesh_box(mesh);
    const int found = mesh->node_count ? ta_mesh_dimension(mesh) : ta_outline_extent(mesh, &box);
    return check_dimension(mesh, found, &box, dimension, err);
}

const char *ta_likely_unit(double length, double *unit_m) {
    *unit_m = length < 3 ? 1 : length < 5000 ? 1e-3 : 1e-6;
    return length < 3 ? "m" : length < 5000 ? "mm" : "um";
}

/* Devices are from half a millimetre to some metres long. A room passes if its band is low enough to be solved, and a
 * case that says micrometres means a small device. */
ta_status ta_check_size(const ta_source *source, const ta_box *box, ta_error *err) {
    const ta_case *spec = source->spec;
    if (spec->bore_path || spec->trusts_unit) return TA_OK;
    double sides_m[3];
    for (int d = 0; d < 3; d++) sides_m[d] = (box->high[d] - box->low[d]) * spec->unit_m;
    if (source->dimension == 2) sides_m[0] = sides_m[2] = 2 * box->high[0] * spec->unit_m;
    const double length_m = fmax(sides_m[0], fmax(sides_m[1], sides_m[2]));
    const double thickness_m = fmin(sides_m[0], fmin(sides_m[1], sides_m[2]));
    const double width_m = sides_m[0] + sides_m[1] + sides_m[2] - length_m - thickness_m;
    const double wavelengths = length_m * spec->settings.high_hz / spec->settings.air.speed_m_per_s;
    const bool small = length_m < 0.5e-3 && spec->unit_m > 1e-5,
               large = length_m >= 50 || (length_m > 3 && width_m >= 1 && wavelengths > 100);
    if ((!small || (source->file && spec->mesh_count > 1)) && !large) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: with \"unit: %s\", %s is %.3g %s long; is the unit right? Try \"unit: %s\"%s; if the size is "
                   "meant, add \"trust_unit: true\"",
                   spec->path, spec->unit, source->path, small ? 1e3 * length_m : length_m, small ? "mm" : "m",
                   ta_likely_unit(length_m / spec->unit_m, &(double){0}),
                   large && length_m < 50 ? " or, for a room, a lower band" : "");
}

bool ta_snap_to_axis(ta_mesh *mesh, const ta_box *box) {
    const double rounding = AXIS_ROUNDING * (box->high[0] - box->low[0]);
    if (box->low[0] < -rounding) return false;
    for (int node = 0; node < mesh->node_count; node++)
        if (mesh->xyz[node][0] <= rounding) mesh->xyz[node][0] = 0;
    return true;
}

static ta_status check_half_plane(ta_mesh *mesh, const ta_box *box, ta_error *err) {
    if (!ta_box_is_plane(box))
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s: spans z = %g to %g, but an axisymmetric mesh is plane; draw it in the x-y plane, with x the "
            "radius and y the axis",
            mesh->path, box->low[2], box->high[2]);
    if (!ta_snap_to_axis(mesh, box))
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s: reaches x = %g, but an axisymmetric mesh cannot have x < 0; keep only the half with x >= 0, "
            "with x the radius and y the axis",
            mesh->path, box->low[0]);
    return TA_OK;
}

ta_status ta_check_mesh(const ta_source *source, ta_mesh *mesh, ta_error *err) {
    const ta_box box = ta_mesh_box(mesh);
    TA_TRY(check_dimension(mesh, ta_mesh_dimension(mesh), &box, source->dimension, err));
    if (source->dimension == 2) TA_TRY(check_half_plane(mesh, &box, err));
    if (source->spec->mesh_count < 2) TA_TRY(ta_check_group_names(source->spec, mesh, source->dimension, err));
    return source->file && source->file->fill.kind != TA_FILL_INSIDE ? TA_OK : ta_check_size(source, &box, err);
}

ta_status ta_check_whole(const ta_case *spec, const ta_body *body, ta_error *err) {
    TA_TRY(ta_check_group_names(spec, body->mesh, body->dimension, err));
    return ta_check_size(&(ta_source){.path = body->mesh->path, .spec = spec, .dimension = body->dimension}, &body->box,
                         err);
}

/* Gmsh's own kernel finds boxes by sampling, so they may be somewhat small. */
static ta_status check_point(const ta_source *source, const ta_mesh *outline, const ta_receiver *receiver,
                             ta_error *err) {
    const ta_case *spec = source->spec;
    double x[3], distance = INFINITY;
    ta_place_in_mesh(receiver->point_m, ta_mesh_unit_m(spec), source->dimension, x);
    for (int i = 0; i < outline->entity_count; i++) {
        ta_box box = outline->entities[i].box;
        if (outline->entities[i].dimension != source->dimension) continue;
        if (source->dimension == 2) box.low[2] = box.high[2] = 0;
        if (ta_box_distance(&box, x) <= 0.02 * ta_box_size(&box)) return TA_OK;
        distance = fmin(distance, ta_box_distance(&box, x));
    }
    if (!isfinite(distance)) return TA_OK;
    return TA_FAIL(
        err, TA_BAD_INPUT,
        "%s:%d: the point %s of receiver \"%s\" lies at least %.3g %s outside the air of %s; move it inside, "
        "and give it in the mesh's unit",
        spec->path, receiver->line, ta_place_of(x).text, receiver->name, distance, ta_mesh_unit(spec), source->path);
}

ta_status ta_check_outline(const ta_source *source, const ta_mesh *outline, ta_error *err) {
    ta_box box;
    const int dimension = ta_outline_extent(outline, &box);
    const bool as_it_is = !source->file || source->file->fill.kind == TA_FILL_INSIDE;
    if (as_it_is || dimension < 2) TA_TRY(check_dimension(outline, dimension, &box, source->dimension, err));
    /* What the case names may be in another file, or in the air that is yet to be found. */
    if (source->spec->mesh_count > 1 || !as_it_is || dimension < source->dimension) return TA_OK;
    TA_TRY(ta_check_group_names(source->spec, outline, dimension, err));
    if (box.low[0] <= box.high[0]) TA_TRY(ta_check_size(source, &box, err));
    for (int i = 0; i < source->spec->receiver_count; i++)
        if (source->spec->receivers[i].kind == TA_RECEIVE_POINT)
            TA_TRY(check_point(source, outline, &source->spec->receivers[i], err));
    return TA_OK;
}
