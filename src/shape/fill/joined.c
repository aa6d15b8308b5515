/* The mesh of a surface that must match another file's mesh where the two touch. */
#include "shape/fill/filling.h"

#include <stdlib.h>
#include <string.h>

#include "shape/hull/hollows.h"
#include "shape/hull/remesh.h"
#include "shape/import/generate.h"

static int compare_triangles(const void *first, const void *second) {
    const ta_triangle *a = first, *b = second;
    if (a->volume != b->volume) return a->volume - b->volume;
    return a->surface != b->surface ? a->surface - b->surface : memcmp(a->vertices, b->vertices, sizeof a->vertices);
}

/* Gmsh gets a surface for each face of each volume, and `faces` says which face that is. */
static ta_status make_tetrahedra(ta_filling *f, const ta_hull *h, ta_mesh *mesh, ta_error *err) {
    int *volumes = NULL, *numbers = TA_NEW(h->pool, int, h->vertex_count),
        *faces = TA_NEW(h->pool, int, h->facet_count + 1);
    ta_triangle *triangles = TA_NEW(h->pool, ta_triangle, h->facet_count);
    char *data = TA_NEW(h->pool, char, h->vertex_count * sizeof *h->xyz + h->facet_count * sizeof *triangles);
    TA_TRY(ta_hull_volumes(h, &volumes, err));
    ta_request request = {.kind = TA_SOURCE_TRIANGLES,
                          .triangle_count = h->facet_count,
                          .largest_size = f->order.order.factor * f->order.order.largest};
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

ta_status ta_fill_joined(ta_filling *f, const ta_guest *guest, ta_mesh *mesh, ta_error *err) {
    const ta_order *order = &f->order.order;
    const bool is_open_air = f->air.sphere.face;
    ta_smooth shape;
    ta_hull remeshed, patch;
    TA_TRY(ta_hull_check_crossing(&f->given, err));
    TA_TRY(ta_hull_enclose(&f->given, NULL, err));
    TA_TRY(ta_smooth_create(&f->given, &shape, err));
    shape.sphere = f->air.sphere;
    if (guest) TA_TRY(ta_find_graft(&shape, guest, &patch, err));
    const ta_sizes sizes = {order->largest, is_open_air ? order->detail : 0, guest ? &patch : NULL, order->factor,
                            is_open_air};
    ta_status status = ta_hull_remesh(&shape, sizes, f->log, &remeshed, err);
    if (status == TA_BAD_INPUT) { /* Across a gap that is thinner than their bulges, smooth walls may meet. */
        ta_warn(f->log,
                "%s: its facets are too coarse for its thinnest gap, and are taken as flat; export it more finely",
                mesh->path);
        memset(shape.bulges, 0, 3 * (size_t)f->given.facet_count * sizeof *shape.bulges);
        status = ta_hull_remesh(&shape, sizes, f->log, &remeshed, err);
    }
    TA_TRY(status);
    if (guest) TA_TRY(ta_hull_graft(&remeshed, &shape, &patch, err));
    TA_TRY(make_tetrahedra(f, &remeshed, mesh, err));
    TA_TRY(ta_mesh_complete(f->pool, mesh, err));
    return curve_faces(&remeshed, &shape, mesh, err);
}
