#include "shape/delaunay/curved.h"

#include <stdlib.h>
#include <string.h>

#include "shape/repair/jacobians.h"
#include "shape/repair/second_order.h"

static int compare_skins(const void *first, const void *second) {
    const ta_skin *a = first, *b = second;
    return a->face != b->face ? a->face - b->face : memcmp(a->v, b->v, sizeof a->v);
}

/* The middle of each edge goes onto the wall that faces as its triangles do. */
static void bend_edges(const ta_tetrahedra *t, const ta_skin *skin, int count, const int *numbers, ta_mesh *mesh) {
    typedef struct edge {
        int ends[2], wall_count;
        double normal[3];
    } edge;
    const ta_node_of_air *n = t->nodes.items;
    edge *edges = TA_MAKE(t->host, edge, mesh->node_count);
    for (int i = 0; i < count; i++) {
        double normal[3];
        ta_triangle_normal(n[skin[i].v[0]].x, n[skin[i].v[1]].x, n[skin[i].v[2]].x, normal);
        for (int k = 0; k < 3; k++) {
            edge *e = &edges[ta_nodes_of(&mesh->lists[2].elements, i)[3 + k]];
            e->ends[0] = skin[i].v[k], e->ends[1] = skin[i].v[(k + 1) % 3];
            if (!skin[i].is_cap) ta_add3(e->normal, 1, normal), e->wall_count++;
        }
    }
    for (int node = 0; node < mesh->node_count; node++) {
        edge *e = &edges[node];
        const int a = n[e->ends[0]].vertex, b = n[e->ends[1]].vertex;
        if (e->ends[0] == e->ends[1] || a < 0 || b < 0) continue;
        double x[3], lift[3];
        const bool smooth = ta_normalize3(e->normal) > 0.7 * e->wall_count;
        if (!smooth && !ta_segment_between(t->c, a, b)) continue;
        ta_middle_on_wall(t->c, a, b, smooth ? e->normal : NULL, x, lift);
        ta_add3(x, 1, lift);
        const double length = ta_distance3(mesh->xyz[numbers[e->ends[0]]], mesh->xyz[numbers[e->ends[1]]]);
        if (ta_distance3(x, mesh->xyz[node]) < 0.2 * length) memcpy(mesh->xyz[node], x, sizeof x);
    }
}

void ta_curve_tetrahedra(const ta_tetrahedra *t, ta_mesh *mesh) {
    const ta_host *host = t->host;
    int *numbers = TA_MAKE(host, int, t->nodes.count), count = 0;
    ta_skin *skin = TA_MAKE(host, ta_skin, t->skin.count);
    ta_host_check(host, ta_mesh_reserve_nodes(host->pool, mesh, t->nodes.count, NULL));
    ta_host_check(host, ta_list_reserve(host->pool, &mesh->lists[3], t->cells.count, TA_TET10, NULL));
    ta_host_check(host, ta_list_reserve(host->pool, &mesh->lists[2], t->skin.count, TA_TRI6, NULL));
    for (int i = 0; i < t->nodes.count; i++)
        if (t->nodes.items[i].cells.count)
            memcpy(mesh->xyz[numbers[i] = mesh->node_count++], t->nodes.items[i].x, sizeof *mesh->xyz);
    for (const ta_tetrahedron *cell = t->cells.items; cell < t->cells.items + t->cells.count; cell++) {
        if (cell->v[0] < 0) continue;
        int *nodes = ta_list_add(&mesh->lists[3], TA_TET10, (ta_label){.entity = 1});
        for (int k = 0; k < 4; k++) nodes[k] = numbers[cell->v[k]];
    }
    for (int i = 0; i < t->skin.count; i++)
        if (t->skin.items[i].v[0] >= 0 && t->skin.items[i].face) skin[count++] = t->skin.items[i];
    qsort(skin, count, sizeof *skin, compare_skins);
    for (int i = 0; i < count; i++) {
        int *nodes = ta_list_add(&mesh->lists[2], TA_TRI6, (ta_label){.entity = skin[i].face});
        for (int k = 0; k < 3; k++) nodes[k] = numbers[skin[i].v[k]];
    }
    ta_error err;
    if (ta_mesh_raise(host->pool, mesh, &err) != TA_OK)
        ta_host_refuse(host, "%s", err.message + strlen(mesh->path) + 2);
    bend_edges(t, skin, count, numbers, mesh);
    if (ta_mesh_mend(mesh, NULL, &err) != TA_OK) ta_host_refuse(host, "%s", err.message + strlen(mesh->path) + 2);
}
