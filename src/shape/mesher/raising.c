/* Gmsh takes longer to raise tetrahedra to second order than to make them. Only their faces need it, since the edges
 * inside are straight. */
#include "shape/mesher/mesher.h"

#include <string.h>

#include "base/hash_table.h"
#include "shape/mesh/mesh.h"

enum { GMSH_TET4 = 4, GMSH_TRI6 = 9 };

/* In Gmsh's order. A triangle has the first three. */
static const int EDGES[6][2] = {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}};

typedef struct raising {
    job *j;
    positions xyz;
    size_t last, capacity;       /* Of the nodes. */
    size_t last_on_faces, shift; /* The vertices past the first of these move up by the second. */
    ta_table middles;
} raising;

bool can_raise_cells(job *j) {
    const tags types = types_in(j, 3, -1);
    return !j->request.with_footings && types.count == 1 && types.values[0] == GMSH_TET4;
}

static int enter_edge(raising *r, const size_t *nodes, int edge, size_t middle) {
    const ta_key key = ta_key_of_vertices((int[]){(int)nodes[EDGES[edge][0]], (int)nodes[EDGES[edge][1]]}, 2);
    ta_table_reserve(&r->j->pool, &r->middles, 1, NULL);
    check_pool(r->j);
    return ta_table_enter(&r->middles, key, (int)middle);
}

static size_t add_node(raising *r, const double x[3]) {
    r->xyz = ta_grow(&r->j->pool, r->xyz, r->last + 1, r->last + 2, &r->capacity, sizeof *r->xyz);
    check_pool(r->j);
    memcpy(r->xyz[++r->last], x, sizeof *r->xyz);
    return r->last;
}

/* Leaves Gmsh with the faces alone, whose new nodes may take the numbers of the last vertices inside. */
static void raise_faces(raising *r) {
    positions vertices;
    const size_t vertex_count = list_nodes(r->j, &vertices);
    tags volumes = {0};
    int ierr = 0;
    gmshModelGetEntities(&volumes.values, &volumes.count, 3, &ierr);
    check(r->j, ierr);
    gmshModelMeshClear(volumes.values, volumes.count, &ierr);
    check(r->j, ierr);
    r->last_on_faces = list_nodes(r->j, &r->xyz);
    set_option(r->j, "Mesh.Renumber", 0);
    gmshModelMeshSetOrder(2, &ierr);
    check_log(r->j, false);
    check(r->j, ierr);
    r->last = list_nodes(r->j, &r->xyz), r->capacity = r->last + 1, r->shift = r->last - r->last_on_faces;
    memcpy(r->xyz, vertices, (r->last_on_faces + 1) * sizeof *vertices);
    for (size_t node = r->last_on_faces + 1; node <= vertex_count; node++) add_node(r, vertices[node]);
    const element_nodes faces = elements_of(r->j, GMSH_TRI6, -1);
    for (const size_t *nodes = faces.nodes; nodes < faces.nodes + faces.node_count; nodes += 6)
        for (int edge = 0; edge < 3; edge++) enter_edge(r, nodes, edge, nodes[3 + edge]);
}

static void raise_list(raising *r, element_nodes *list) {
    size_t *raised = TA_NEW(&r->j->pool, size_t, 10 * list->count);
    check_pool(r->j);
    for (size_t e = 0; e < list->count; e++) {
        size_t *nodes = raised + 10 * e;
        for (size_t v = 0; v < 4; v++)
            nodes[v] = list->nodes[4 * e + v] + (list->nodes[4 * e + v] > r->last_on_faces ? r->shift : 0);
        for (int edge = 0; edge < 6; edge++) {
            nodes[4 + edge] = enter_edge(r, nodes, edge, r->last + 1);
            double middle[3] = {0};
            for (int end = 0; end < 2; end++) ta_add3(middle, 0.5, r->xyz[nodes[EDGES[edge][end]]]);
            if (nodes[4 + edge] > r->last) add_node(r, middle);
        }
    }
    list->nodes = raised, list->node_count = 10 * list->count;
}

void say_raised_mesh(job *j) {
    const tags cells = air_entities(j);
    element_nodes *lists = TA_NEW(&j->pool, element_nodes, cells.count);
    check_pool(j);
    renumber_nodes(j);
    for (size_t i = 0; i < cells.count; i++) lists[i] = elements_of(j, GMSH_TET4, cells.values[i]);
    raising r = {.j = j};
    raise_faces(&r);
    for (size_t i = 0; i < cells.count; i++) raise_list(&r, &lists[i]);
    say_nodes(j, r.last, r.xyz);
    const tags faces = entities_of(j, 2);
    for (size_t i = 0; i < faces.count; i++) say_elements(j, 2, faces.values[i]);
    for (size_t i = 0; i < cells.count; i++) say_pieces(j, 3, cells.values[i], TA_GMSH_TET10, &lists[i]);
}
