#include "shape/hull/fill.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "shape/hull/from_mesh.h"
#include "shape/hull/hollows.h"
#include "shape/hull/remesh.h"
#include "shape/hull/shared_facets.h"
#include "shape/import/generate.h"
#include "shape/mesh/sizing_rules.h"

/* Second-order nodes in a cube whose side is the element size: somewhat fewer than Gmsh makes. */
static const double NODES_PER_CUBE = 5;

/* Of the open air, in which the field falls off with distance at any frequency. */
static const double ELEMENTS_PER_RADIUS = 6;

/* Of a body in open air. Smaller curves scatter next to nothing. */
static const double LEAST_OPEN_DETAIL = 0.02;

typedef struct filling {
    ta_pool *pool; /* Owns the mesh. */
    const ta_source *source;
    ta_log *log;
    const ta_guest *guest; /* May be NULL. */
    ta_hull given;
    ta_mesh named;
    ta_open_air air;
    ta_sizes sizes;
} filling;

static void name_planes(const ta_case *spec, const ta_fill *fill, ta_planes *planes) {
    if (fill->side)
        planes->items[planes->count++] =
            (ta_plane){fill->axis, fill->point_m[fill->axis] / spec->unit_m, .side = fill->side};
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++)
        if (b->kind == TA_SYMMETRY && b->faces.by == TA_BY_PLANE && planes->count < TA_MAX_PLANES)
            planes->items[planes->count++] = (ta_plane){b->faces.axis, .position = b->faces.position_m / spec->unit_m};
}

static ta_status add_group(filling *f, const char *name, int face, ta_error *err) {
    int tag = 1;
    for (const ta_group *group = f->named.groups; group < f->named.groups + f->named.group_count; group++) {
        if (strcmp(group->name, name) == 0)
            return ta_mesh_add_member(f->given.pool, &f->named, 2, face, group->tag, err);
        if (group->tag >= tag && group->tag < INT32_MAX) tag = group->tag + 1;
    }
    TA_TRY(ta_mesh_add_group(f->given.pool, &f->named, 2, tag, name, strlen(name), err));
    return ta_mesh_add_member(f->given.pool, &f->named, 2, face, tag, err);
}

static ta_status describe_open_air(filling *f, ta_error *err) {
    const ta_case *spec = f->source->spec;
    const ta_planes *planes = &f->air.planes;
    char bounds[200] = "";
    TA_TRY(add_group(f, TA_OPEN_AIR_GROUP, f->air.sphere.face, err));
    for (const ta_plane *p = planes->items; p < planes->items + planes->count; p++) {
        ta_format(bounds + strlen(bounds), sizeof bounds - strlen(bounds), "%s %c %c %.6g",
                  p == planes->items ? ", where" : " and", 'x' + p->axis, p->side > 0 ? '>' : '<', p->position);
        TA_TRY(add_group(f, TA_PLANES_GROUP, p->face, err));
    }
    ta_note(f->log, "the open air round %s is meshed out to %.4g %s from %s%s", f->given.path, f->air.sphere.radius,
            spec->unit, ta_place_of(f->air.sphere.centre).text, bounds);
    return TA_OK;
}

static ta_status surround(filling *f, double wavelength, ta_error *err) {
    const ta_case *spec = f->source->spec;
    double(*points)[3] = ta_pool_alloc(f->given.pool, spec->receiver_count, sizeof *points);
    TA_TRY(ta_pool_check(f->given.pool, err));
    f->air = (ta_open_air){.mirror_count = (int)ceil(log2(spec->settings.sector)),
                           .wavelength = wavelength,
                           .points = (const double(*)[3])points};
    for (const ta_receiver *r = spec->receivers; r < spec->receivers + spec->receiver_count; r++)
        if (r->kind == TA_RECEIVE_POINT) ta_add3(points[f->air.point_count++], 1 / spec->unit_m, r->point_m);
    name_planes(spec, &f->source->file->fill, &f->air.planes);
    f->sizes.least_for_curves = LEAST_OPEN_DETAIL * fmin(ta_box_size(&f->given.box), wavelength);
    TA_TRY(ta_hull_surround(&f->given, &f->air, err));
    f->sizes.largest = fmin(wavelength / TA_ELEMENTS_PER_OPEN_WAVELENGTH, f->air.sphere.radius / ELEMENTS_PER_RADIUS);
    f->sizes.is_open_air = true;
    return describe_open_air(f, err);
}

static ta_status take_cavity(filling *f, ta_error *err) {
    const ta_case *spec = f->source->spec;
    double point[3] = {0};
    ta_add3(point, 1 / spec->unit_m, f->source->file->fill.point_m);
    TA_TRY(ta_hull_take_cavity(&f->given, point, err));
    if (f->given.facet_count) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%d: no hollow of %s holds the point %s; give a point in the air inside the part, whose openings "
                   "must be holes in flat faces",
                   spec->path, f->source->file->line, f->given.path, ta_place_of(point).text);
}

ta_status ta_warn_of_shell(const ta_hull *h, ta_log *log, ta_error *err) {
    double hollow = 0, x[3] = {0};
    TA_TRY(ta_hull_largest_hollow(h, &hollow, x, err));
    if (hollow > fabs(ta_hull_volume(h)))
        ta_warn(log,
                "%s: is taken as air, but looks like a solid shell round a larger hollow; for the air in the hollow, "
                "write \"fill: {cavity: [%.6g, %.6g, %.6g]}\" or, if the shell is the air, \"fill: inside\"",
                h->path, x[0], x[1], x[2]);
    return TA_OK;
}

/* Makes the given surface the closed hull of the air. */
static ta_status enclose_air(filling *f, ta_error *err) {
    const ta_case *spec = f->source->spec;
    const ta_fill *fill = &f->source->file->fill;
    const double wavelength = spec->settings.air.speed_m_per_s / spec->settings.high_hz / spec->unit_m;
    f->sizes.factor = f->source->refine ? ta_refinement(3) : 1;
    TA_TRY(ta_hull_check_crossing(&f->given, err));
    if (fill->kind == TA_FILL_OUTSIDE) return surround(f, wavelength, err);
    if (fill->kind == TA_FILL_CAVITY) TA_TRY(take_cavity(f, err));
    if (fill->kind == TA_FILL_INSIDE) {
        TA_TRY(ta_hull_close(&f->given, err));
        TA_TRY(ta_hull_enclose(&f->given, NULL, err));
    }
    if (!(ta_hull_volume(&f->given) > 1e-12 * pow(ta_box_size(&f->given.box), 3)))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the surface encloses no volume; add the walls that are missing",
                       f->given.path);
    f->sizes.largest = fmin(ta_size_for_band(wavelength / TA_ELEMENTS_PER_WAVELENGTH, ta_hull_volume(&f->given), 3),
                            ta_box_size(&f->given.box) / TA_ELEMENTS_PER_MODEL);
    return fill->is_given ? TA_OK : ta_warn_of_shell(&f->given, f->log, err);
}

static ta_status check_budget(const filling *f, ta_error *err) {
    const double size = f->sizes.factor * f->sizes.largest,
                 count = NODES_PER_CUBE * ta_hull_volume(&f->given) / pow(size, 3);
    if (count <= TA_MAX_MESH_NODES) return TA_OK;
    return TA_FAIL(
        err, TA_BAD_INPUT,
        "%s: elements of size %.3g would give it over %.2g nodes, past the limit of %d; lower the band's upper "
        "edge, or check the unit",
        f->given.path, size, count, TA_MAX_MESH_NODES);
}

static int compare_triangles(const void *first, const void *second) {
    const ta_triangle *a = first, *b = second;
    if (a->volume != b->volume) return a->volume - b->volume;
    return a->surface != b->surface ? a->surface - b->surface : memcmp(a->vertices, b->vertices, sizeof a->vertices);
}

/* Gmsh gets a surface for each face of each volume, and `faces` says which face that is. */
static ta_status make_tetrahedra(filling *f, const ta_hull *h, ta_mesh *mesh, ta_error *err) {
    int *volumes = NULL, *numbers = TA_NEW(h->pool, int, h->vertex_count),
        *faces = TA_NEW(h->pool, int, h->facet_count + 1);
    ta_triangle *triangles = TA_NEW(h->pool, ta_triangle, h->facet_count);
    char *data = TA_NEW(h->pool, char, h->vertex_count * sizeof *h->xyz + h->facet_count * sizeof *triangles);
    TA_TRY(ta_hull_volumes(h, &volumes, err));
    ta_request request = {.kind = TA_SOURCE_TRIANGLES,
                          .triangle_count = h->facet_count,
                          .largest_size = f->sizes.factor * f->sizes.largest};
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        const int vertex = ta_tail(h, edge);
        if (!numbers[vertex]) {
            memcpy(data + request.vertex_count * sizeof *h->xyz, h->xyz[vertex], sizeof *h->xyz);
            numbers[vertex] = ++request.vertex_count;
        }
        triangles[edge / 3].vertices[edge % 3] = numbers[vertex] - 1;
        triangles[edge / 3].surface = h->facets[edge / 3].face;
        triangles[edge / 3].volume = volumes[edge / 3];
    }
    qsort(triangles, h->facet_count, sizeof *triangles, compare_triangles);
    for (int i = 0, surface = 0; i < h->facet_count; i++) {
        if (!i || triangles[i].surface != faces[surface] || triangles[i].volume != triangles[i - 1].volume)
            faces[++surface] = triangles[i].surface;
        triangles[i].surface = surface;
    }
    memcpy(data + request.vertex_count * sizeof *h->xyz, triangles, h->facet_count * sizeof *triangles);
    request.data_bytes = request.vertex_count * sizeof *h->xyz + h->facet_count * sizeof *triangles;
    const ta_source plain = {.path = f->source->path, .dimension = 3};
    TA_TRY(ta_mesh_generate(f->pool, &plain, request, data, 0, f->log, mesh, err));
    for (int e = 0; e < mesh->lists[2].elements.count; e++)
        mesh->lists[2].labels[e].entity = faces[mesh->lists[2].labels[e].entity];
    return TA_OK;
}

/* The edge of the hull whose middle is at x. */
typedef struct edge_search {
    const ta_hull *h;
    const double *x;
    int edge;
    double distance;
} edge_search;

static double try_edge(void *context, int facet) {
    edge_search *s = context;
    for (int edge = 3 * facet; edge < 3 * facet + 3; edge++) {
        const double distance = ta_edge_nearest(s->h, edge, s->x, &(double){0});
        if (distance < s->distance) s->distance = distance, s->edge = edge;
    }
    return s->distance;
}

/* Moves the middle nodes of the outer faces onto the smooth shape. */
static ta_status curve_faces(const ta_hull *h, const ta_smooth *shape, ta_mesh *mesh, ta_error *err) {
    const ta_elements *faces = &mesh->lists[2].elements;
    bool *moved = TA_NEW(h->pool, bool, mesh->node_count);
    ta_tree tree;
    TA_TRY(ta_hull_index(h->pool, h, &tree, err));
    for (int e = 0; e < faces->count; e++)
        for (int k = 3; k < 6; k++) {
            const int node = ta_nodes_of(faces, e)[k];
            if (moved[node]) continue;
            edge_search s = {h, mesh->xyz[node], -1, INFINITY};
            ta_tree_search(&tree, s.x, INFINITY, try_edge, &s);
            const double length = ta_edge_length(h, s.edge);
            const ta_foot foot = ta_smooth_project_middle(shape, h, s.edge);
            const bool whole = ta_distance3(s.x, h->xyz[ta_tail(h, s.edge)]) > 0.49 * length &&
                               ta_distance3(s.x, h->xyz[ta_head(h, s.edge)]) > 0.49 * length; /* Gmsh may split one. */
            if (whole && ta_distance3(foot.x, s.x) < 0.25 * length) memcpy(mesh->xyz[node], foot.x, sizeof foot.x);
            moved[node] = true;
        }
    return TA_OK;
}

static ta_status fill(ta_pool *scratch, filling *f, const ta_body *neighbours, int neighbour_count, ta_mesh *mesh,
                      ta_error *err) {
    ta_smooth shape;
    ta_hull remeshed, patch;
    TA_TRY(ta_hull_of_surface(scratch, mesh, f->log, &f->given, &f->named, err));
    TA_TRY(enclose_air(f, err));
    TA_TRY(check_budget(f, err));
    for (int i = 0; i < neighbour_count; i++)
        if (neighbours[i].cells) TA_TRY(ta_hull_keep_shared_facets(&f->given, &neighbours[i], err));
    TA_TRY(ta_smooth_create(&f->given, &shape, err));
    shape.sphere = f->air.sphere;
    if (f->guest) TA_TRY(ta_find_graft(&shape, f->guest, &patch, err));
    f->sizes.match = f->guest ? &patch : NULL;
    ta_status status = ta_hull_remesh(&shape, f->sizes, f->log, &remeshed, err);
    if (status == TA_BAD_INPUT) { /* Across a gap that is thinner than their bulges, smooth walls may meet. */
        ta_warn(f->log,
                "%s: its facets are too coarse for its thinnest gap, and are taken as flat; export it more finely",
                mesh->path);
        memset(shape.bulges, 0, 3 * (size_t)f->given.facet_count * sizeof *shape.bulges);
        status = ta_hull_remesh(&shape, f->sizes, f->log, &remeshed, err);
    }
    f->sizes.match = NULL;
    TA_TRY(status);
    if (f->guest) TA_TRY(ta_hull_graft(&remeshed, &shape, &patch, err));
    *mesh = (ta_mesh){.path = mesh->path, .is_cad = mesh->is_cad || !mesh->group_count};
    TA_TRY(make_tetrahedra(f, &remeshed, mesh, err));
    mesh->is_filled = true;
    mesh->is_refined = f->source->refine;
    TA_TRY(ta_copy_face_groups(f->pool, &f->named, mesh, err));
    TA_TRY(ta_mesh_complete(f->pool, mesh, err));
    return curve_faces(&remeshed, &shape, mesh, err);
}

ta_status ta_fill_surface(ta_pool *pool, const ta_source *source, const ta_body *neighbours, int neighbour_count,
                          ta_log *log, ta_mesh *mesh, ta_error *err) {
    ta_pool scratch = {0};
    filling f = {pool, source, log, .named = {.path = mesh->path}};
    return ta_pool_finish(&scratch, fill(&scratch, &f, neighbours, neighbour_count, mesh, err));
}

ta_status ta_fill_surface_against(ta_pool *pool, const ta_source *source, const ta_guest *guest, ta_log *log,
                                  ta_mesh *mesh, ta_error *err) {
    ta_pool scratch = {0};
    filling f = {pool, source, log, guest, .named = {.path = mesh->path}};
    return ta_pool_finish(&scratch, fill(&scratch, &f, NULL, 0, mesh, err));
}

static ta_status check_for_shell(ta_pool *scratch, const ta_body *body, ta_log *log, ta_error *err) {
    ta_mesh surface;
    ta_hull h;
    TA_TRY(ta_outer_surface(scratch, body, true, &surface, err));
    const ta_status status = ta_hull_of_surface(scratch, &surface, NULL, &h, &(ta_mesh){.path = surface.path}, err);
    if (status != TA_OK) return status == TA_BAD_INPUT ? TA_OK : status; /* Solids that touch along an edge. */
    return ta_warn_of_shell(&h, log, err);
}

ta_status ta_check_for_shell(const ta_body *body, ta_log *log, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, check_for_shell(&scratch, body, log, err));
}
