#include "shape/fill/fill.h"

#include <string.h>

#include "base/text.h"
#include "shape/fill/filling.h"
#include "shape/hull/from_mesh.h"
#include "shape/hull/hollows.h"
#include "shape/hull/shared_facets.h"
#include "shape/hull/solids.h"

/* Second-order nodes in a cube whose side is the element size: somewhat fewer than meshing makes. */
static const double NODES_PER_CUBE = 5;

/* Of the open air, in which the field falls off with distance at any frequency. */
static const double ELEMENTS_PER_RADIUS = 6;

static void name_planes(const ta_case *spec, const ta_fill *fill, ta_planes *planes) {
    if (fill->side)
        planes->items[planes->count++] =
            (ta_plane){fill->axis, fill->point_m[fill->axis] / spec->unit_m, .side = fill->side};
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++)
        if (b->kind == TA_SYMMETRY && b->faces.by == TA_BY_PLANE && planes->count < TA_MAX_PLANES)
            planes->items[planes->count++] = (ta_plane){b->faces.axis, .position = b->faces.position_m / spec->unit_m};
}

static ta_status describe_open_air(ta_filling *f, ta_error *err) {
    const ta_case *spec = f->source->spec;
    const ta_planes *planes = &f->air.planes;
    char bounds[200] = "";
    TA_TRY(ta_name_face(f, TA_OPEN_AIR_GROUP, f->air.sphere.face, err));
    for (const ta_plane *p = planes->items; p < planes->items + planes->count; p++) {
        ta_format(bounds + strlen(bounds), sizeof bounds - strlen(bounds), "%s %c %c %.6g",
                  p == planes->items ? ", where" : " and", 'x' + p->axis, p->side > 0 ? '>' : '<', p->position);
        TA_TRY(ta_name_face(f, TA_PLANES_GROUP, p->face, err));
    }
    ta_note(f->log, "the open air round %s is meshed out to %.4g %s from %s%s", f->given.path, f->air.sphere.radius,
            spec->unit, ta_place_of(f->air.sphere.centre).text, bounds);
    return TA_OK;
}

static ta_status surround(ta_filling *f, double wavelength, ta_error *err) {
    const ta_case *spec = f->source->spec;
    double(*points)[3] = ta_pool_alloc(f->given.pool, spec->receiver_count + spec->boundary_count, sizeof *points);
    TA_TRY(ta_pool_check(f->given.pool, err));
    f->air = (ta_open_air){.mirror_count = (int)ceil(log2(spec->settings.sector)),
                           .wavelength = wavelength,
                           .points = (const double(*)[3])points};
    for (const ta_receiver *r = spec->receivers; r < spec->receivers + spec->receiver_count; r++)
        if (r->kind == TA_RECEIVE_POINT) ta_add3(points[f->air.point_count++], 1 / spec->unit_m, r->point_m);
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++)
        if (b->faces.by == TA_BY_POINT) ta_add3(points[f->air.point_count++], 1 / spec->unit_m, b->faces.point_m);
    name_planes(spec, &f->source->file->fill, &f->air.planes);
    f->order.order.detail = TA_DETAIL_PER_PART * fmin(ta_box_size(&f->given.box), wavelength);
    TA_TRY(ta_hull_surround(&f->given, &f->air, err));
    f->order.order.largest =
        fmin(wavelength / TA_ELEMENTS_PER_OPEN_WAVELENGTH, f->air.sphere.radius / ELEMENTS_PER_RADIUS);
    f->order.order.sphere = f->air.sphere;
    return describe_open_air(f, err);
}

static ta_status warn_of_shell(const ta_hull *h, ta_log *log, ta_error *err) {
    double hollow = 0, x[3] = {0};
    TA_TRY(ta_hull_largest_hollow(h, &hollow, x, err));
    if (hollow > fabs(ta_hull_volume(h)))
        ta_warn(log,
                "%s: is taken as air, but looks like a solid shell round a larger hollow; for the air in the hollow, "
                "write \"fill: {cavity: [%.6g, %.6g, %.6g]}\" or, if the shell is the air, \"fill: inside\"",
                h->path, x[0], x[1], x[2]);
    return TA_OK;
}

static ta_status check_budget(const ta_filling *f, double volume, ta_error *err) {
    const double size = f->order.order.factor * f->order.order.largest, count = NODES_PER_CUBE * volume / pow(size, 3);
    if (count <= TA_MAX_MESH_NODES) return TA_OK;
    return TA_FAIL(
        err, TA_BAD_INPUT,
        "%s: elements of size %.3g would give it over %.2g nodes, past the limit of %d; lower the band's upper "
        "edge, or check the unit",
        f->given.path, size, count, TA_MAX_MESH_NODES);
}

static ta_status size_enclosed_air(ta_filling *f, double wavelength, double volume, const ta_box *box, ta_error *err) {
    ta_order *order = &f->order.order;
    if (!(volume > 1e-12 * pow(ta_box_size(box), 3)))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the surface encloses no volume; add the walls that are missing",
                       f->given.path);
    order->largest = fmin(ta_size_for_band(wavelength / TA_ELEMENTS_PER_WAVELENGTH, volume, 3),
                          ta_box_size(box) / TA_ELEMENTS_PER_MODEL);
    order->detail = TA_DETAIL_PER_PART * fmin(ta_box_size(box), wavelength);
    return check_budget(f, volume, err);
}

/* One sound solid whose mouths are all holes in flat faces ends at the outermost of those. Leaves the hull as it is if
 * that does not enclose the point. */
static ta_status try_flat_mouths(ta_filling *f, const double point[3], bool *found, ta_error *err) {
    ta_hull hollow;
    int *pieces = NULL, count = 0;
    TA_TRY(ta_hull_pieces(&f->given, NULL, &pieces, &count, err));
    TA_TRY(ta_hull_copy(&f->given, &hollow, err));
    ta_status status = count > 1 && !f->hollows.are_rims ? TA_BAD_INPUT : ta_hull_check_crossing(&hollow, err);
    if (status == TA_OK) status = ta_hull_take_cavity(&hollow, point, err);
    *found = status == TA_OK && hollow.facet_count;
    if (*found) f->given = hollow;
    return status == TA_BAD_INPUT ? TA_OK : status;
}

static ta_status take_cavity(ta_filling *f, double wavelength, ta_error *err) {
    double point[3] = {0};
    bool found = false;
    ta_add3(point, 1 / f->source->spec->unit_m, f->source->file->fill.point_m);
    if (!f->hollows.opening_count) TA_TRY(try_flat_mouths(f, point, &found, err));
    if (!found && !f->hollows.hollows) TA_TRY(ta_hull_find_hollows(&f->given, f->log, &f->hollows, err));
    if (!found && f->hollows.are_rims) TA_TRY(try_flat_mouths(f, point, &found, err));
    if (found) return size_enclosed_air(f, wavelength, ta_hull_volume(&f->given), &f->given.box, err);
    const ta_hollow *hollow = f->hollows.hollows, *end = hollow + f->hollows.hollow_count;
    while (hollow < end && ta_box_distance(&hollow->box, point) > 0) hollow++;
    if (hollow == end || f->hollows.are_rims)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: no hollow of %s holds the point %s; give a point in the air inside the part, as thinair "
                       "info does",
                       f->source->spec->path, f->source->file->line, f->given.path, ta_place_of(point).text);
    f->order.order.is_cavity = f->order.order.is_unbounded = true;
    TA_TRY(ta_hull_close(&f->given, err));
    TA_TRY(ta_hull_orient(&f->given, 0, err));
    TA_TRY(ta_hull_invert(&f->given, err));
    return size_enclosed_air(f, wavelength, hollow->volume, &hollow->box, err);
}

/* Closes the given surface, turns its normals out of the air, and chooses the largest size. */
static ta_status enclose_air(ta_filling *f, ta_error *err) {
    const ta_case *spec = f->source->spec;
    const ta_fill *fill = &f->source->file->fill;
    const double wavelength = spec->settings.air.speed_m_per_s / spec->settings.high_hz / spec->unit_m;
    if (ta_chooses_openings(f)) TA_TRY(ta_hull_find_hollows(&f->given, f->log, &f->hollows, err));
    TA_TRY(ta_keep_chosen_object(f, err));
    f->order = (ta_shape_order){.order = ta_order_for_part(ta_box_size(&f->given.box), fill->kind != TA_FILL_INSIDE),
                                &f->given};
    f->order.order.factor = f->source->refine ? ta_refinement(3) : 1;
    if (fill->kind == TA_FILL_CAVITY) return take_cavity(f, wavelength, err);
    if (fill->kind == TA_FILL_OUTSIDE) {
        TA_TRY(surround(f, wavelength, err));
        return check_budget(f, ta_hull_volume(&f->given), err);
    }
    TA_TRY(ta_hull_close(&f->given, err));
    TA_TRY(ta_hull_orient(&f->given, 0, err));
    TA_TRY(size_enclosed_air(f, wavelength, ta_hull_volume(&f->given), &f->given.box, err));
    return fill->is_given ? TA_OK : warn_of_shell(&f->given, f->log, err);
}

static ta_status refine_air(ta_filling *f, ta_mesh *mesh, ta_error *err) {
    ta_answer answers[TA_ANSWERS] = {0};
    TA_TRY(ta_place_order(f->pool, &f->order, f->log, mesh, answers, err));
    mesh->is_checked = mesh->has_deviation = true;
    mesh->deviation = f->given.shift + *(const double *)answers[TA_DEVIATION].data;
    ta_note(f->log, "the mesh's walls lie within %.2g %s of those of %s", mesh->deviation, f->source->spec->unit,
            mesh->path);
    return TA_OK;
}

static ta_status fill(ta_pool *scratch, ta_filling *f, const ta_body *neighbours, int neighbour_count,
                      const ta_guest *guest, ta_mesh *mesh, ta_error *err) {
    TA_TRY(ta_hull_of_surface(scratch, mesh, f->log, &f->given, &f->named, err));
    f->object_count = mesh->object_count;
    TA_TRY(enclose_air(f, err));
    TA_TRY(ta_warn_of_lost_walls(&f->given, !f->order.order.is_unbounded, f->log, err));
    TA_TRY(ta_order_choices(f, err));
    bool is_joined = guest;
    for (int i = 0; i < neighbour_count && !f->order.order.cap_count; i++)
        if (neighbours[i].cells) TA_TRY(ta_hull_keep_shared_facets(&f->given, &neighbours[i], err));
    for (int facet = 0; facet < f->given.facet_count; facet++) is_joined |= f->given.facets[facet].is_kept;
    *mesh = (ta_mesh){.path = mesh->path, .is_cad = mesh->is_cad || !mesh->group_count};
    TA_TRY(is_joined ? ta_fill_joined(f, guest, mesh, err) : refine_air(f, mesh, err));
    mesh->is_filled = true;
    mesh->is_refined = f->source->refine;
    return ta_copy_face_groups(f->pool, &f->named, mesh, err);
}

ta_status ta_fill_surface(ta_pool *pool, const ta_source *source, const ta_body *neighbours, int neighbour_count,
                          ta_log *log, ta_mesh *mesh, ta_error *err) {
    ta_pool scratch = {0};
    ta_filling f = {pool, source, log, .named = {.path = mesh->path}};
    return ta_pool_finish(&scratch, fill(&scratch, &f, neighbours, neighbour_count, NULL, mesh, err));
}

ta_status ta_fill_surface_against(ta_pool *pool, const ta_source *source, const ta_guest *guest, ta_log *log,
                                  ta_mesh *mesh, ta_error *err) {
    ta_pool scratch = {0};
    ta_filling f = {pool, source, log, .named = {.path = mesh->path}};
    return ta_pool_finish(&scratch, fill(&scratch, &f, NULL, 0, guest, mesh, err));
}

static ta_status check_for_shell(ta_pool *scratch, const ta_body *body, ta_log *log, ta_error *err) {
    ta_mesh surface;
    ta_hull h;
    TA_TRY(ta_outer_surface(scratch, body, true, &surface, err));
    const ta_status status = ta_hull_of_surface(scratch, &surface, NULL, &h, &(ta_mesh){.path = surface.path}, err);
    if (status != TA_OK) return status == TA_BAD_INPUT ? TA_OK : status; /* Solids that touch along an edge. */
    return warn_of_shell(&h, log, err);
}

ta_status ta_check_for_shell(const ta_body *body, ta_log *log, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, check_for_shell(&scratch, body, log, err));
}
