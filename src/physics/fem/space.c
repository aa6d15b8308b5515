#include "physics/fem/space.h"

#include <limits.h>
#include <string.h>

#include "base/vector.h"
#include "numerics/linalg/ordering.h"
#include "numerics/linalg/processes.h"

/* The graph of the cells' vertices. It is a seventh the size of the nodes' graph, and has the same separators. */
typedef struct graph {
    int count;
    int *vertices; /* Of each node, or -1. Twins across a screen share one. */
    int *nodes;    /* Of each vertex. */
    int *start, *neighbours;
} graph;

static int vertex_count(const ta_elements *elements, int e) { return ta_shape_of(elements->shapes[e])->vertex_count; }

static void number_vertices(const ta_device *device, graph *g) {
    const ta_elements *cells = &device->cells;
    for (int i = 0; i < device->node_count; i++) g->vertices[i] = -1;
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
        for (int e = 0; e < patch->back.count; e++)
            for (int k = patch->back.start[e]; k < patch->back.start[e] + vertex_count(&patch->back, e); k++) {
                int *front = &g->vertices[patch->faces.nodes[k]], *back = &g->vertices[patch->back.nodes[k]];
                if (*front < 0 && *back < 0) *front = g->count++, g->nodes[*front] = patch->faces.nodes[k];
                if (*front < 0) *front = *back;
                if (*back < 0) *back = *front;
            }
    for (int e = 0; e < cells->count; e++)
        for (int k = cells->start[e]; k < cells->start[e] + vertex_count(cells, e); k++)
            if (g->vertices[cells->nodes[k]] < 0) g->nodes[g->vertices[cells->nodes[k]] = g->count++] = cells->nodes[k];
}

/* Lists each cell's vertices beside each of them; or, with no list to fill, only counts. */
static void list_pairs(const ta_elements *cells, const graph *g, int *ends, int *pairs) {
    for (int e = 0; e < cells->count; e++) {
        const int *nodes = cells->nodes + cells->start[e], n = vertex_count(cells, e);
        for (int a = 0; a < n; a++) {
            int *end = &ends[g->vertices[nodes[a]]];
            for (int b = 0; pairs && b < n; b++) pairs[*end + b] = g->vertices[nodes[b]];
            *end += n;
        }
    }
}

static ta_status build_graph(ta_pool *pool, const ta_device *device, graph *g, ta_error *err) {
    *g = (graph){.vertices = TA_NEW(pool, int, device->node_count), .nodes = TA_NEW(pool, int, device->node_count)};
    TA_TRY(ta_pool_check(pool, err));
    number_vertices(device, g);
    int *ends = TA_NEW(pool, int, (size_t)g->count + 1), *seen = TA_NEW(pool, int, g->count);
    g->start = TA_NEW(pool, int, (size_t)g->count + 1);
    TA_TRY(ta_pool_check(pool, err));
    list_pairs(&device->cells, g, ends + 1, NULL);
    for (int v = 0; v < g->count; v++) ends[v + 1] += ends[v];
    g->neighbours = TA_NEW(pool, int, ends[g->count]);
    TA_TRY(ta_pool_check(pool, err));
    list_pairs(&device->cells, g, ends, g->neighbours);
    for (int v = 0, k = 0, kept = 0; v < g->count; v++) {
        for (seen[v] = v + 1; k < ends[v]; k++) {
            const int neighbour = g->neighbours[k];
            if (seen[neighbour] != v + 1) g->neighbours[kept++] = neighbour;
            seen[neighbour] = v + 1;
        }
        g->start[v + 1] = kept;
    }
    return TA_OK;
}

/* The end of the longest branch of a breadth-first search. */
static int farthest_vertex(const ta_device *device, const graph *g, int origin, int *queue, double *distances_m) {
    for (int v = 0; v < g->count; v++) distances_m[v] = -1;
    int farthest = queue[0] = origin;
    distances_m[origin] = 0;
    for (int head = 0, tail = 1; head < tail; head++) {
        const int v = queue[head];
        if (distances_m[v] > distances_m[farthest]) farthest = v;
        for (int k = g->start[v]; k < g->start[v + 1]; k++) {
            const int w = g->neighbours[k];
            if (distances_m[w] >= 0) continue;
            distances_m[w] = distances_m[v] + ta_distance3(device->xyz_m[g->nodes[v]], device->xyz_m[g->nodes[w]]);
            queue[tail++] = w;
        }
    }
    return farthest;
}

/* A node between vertices touches only cells that each of them touches. So it can be eliminated, at no cost in fill,
 * just before the first of them. */
static void number_nodes(const ta_device *device, const graph *g, const int *places, int *counts, int *numbers) {
    const ta_elements *cells = &device->cells;
    for (int e = 0; e < cells->count; e++) {
        const ta_shape_info *shape = ta_shape_of(cells->shapes[e]);
        const int *nodes = cells->nodes + cells->start[e];
        for (int k = 0; k < shape->node_count; k++) {
            int first = INT_MAX;
            for (int v = 0; v < shape->vertex_count; v++)
                if (shape->parents[k] >> v & 1 && places[g->vertices[nodes[v]]] < first)
                    first = places[g->vertices[nodes[v]]];
            numbers[nodes[k]] = 2 * first + (k < shape->vertex_count);
        }
    }
    for (int i = 0; i < device->node_count; i++) counts[numbers[i] + 1]++;
    for (int key = 0; key < 2 * g->count; key++) counts[key + 1] += counts[key];
    for (int i = 0; i < device->node_count; i++) numbers[i] = counts[numbers[i]]++;
}

/* The elimination tree of the vertices' graph, by place, and the lengths of its factor's columns. */
typedef struct tree {
    int *vertices, *parents, *lengths, *work;
} tree;

/* Each entry of the factor lies on the way up the tree from an entry of the graph. A root has the parent 0. */
static void grow_tree(const graph *g, const int *places, const tree *t) {
    int *marks = t->work;
    for (int v = 0; v < g->count; v++) t->vertices[places[v]] = v;
    for (int row = 0; row < g->count; row++)
        for (int k = g->start[t->vertices[row]]; k < g->start[t->vertices[row] + 1]; k++)
            for (int j = places[g->neighbours[k]]; j < row && marks[j] != row; j = t->parents[j]) {
                marks[j] = row, t->lengths[j]++;
                if (!t->parents[j]) t->parents[j] = row;
            }
}

/* Moves each subtree into one run that ends at its root. That adds no fill, and lets columns join into supernodes. */
static void postorder(const graph *g, const tree *t, int *places) {
    int *room = t->work, top = g->count; /* A subtree's size; and once it is placed, where its next child's run ends. */
    for (int j = 0; j < g->count; j++) room[j] = 1;
    for (int j = 0; j < g->count; j++) room[t->parents[j]] += t->parents[j] ? room[j] : 0;
    for (int j = g->count - 1; j >= 0; j--) {
        int *end = t->parents[j] ? &room[t->parents[j]] : &top;
        places[t->vertices[j]] = *end - 1;
        *end -= room[j];
        room[j] = places[t->vertices[j]];
    }
}

static ta_status order(ta_pool *scratch, ta_team team, ta_space *space, ta_error *err) {
    graph g;
    TA_TRY(build_graph(scratch, space->device, &g, err));
    int *places = TA_NEW(scratch, int, g.count), *ends = TA_NEW(scratch, int, 2 * (size_t)g.count + 1);
    double *distances_m = TA_NEW(scratch, double, g.count);
    const tree t = {TA_NEW(scratch, int, g.count), TA_NEW(scratch, int, g.count), TA_NEW(scratch, int, g.count),
                    TA_NEW(scratch, int, g.count)};
    TA_TRY(ta_pool_check(scratch, err));
    const int end = farthest_vertex(space->device, &g, 0, places, distances_m);
    space->reach_m = distances_m[farthest_vertex(space->device, &g, end, places, distances_m)];
    TA_TRY(ta_nested_dissection(g.count, g.start, g.neighbours, places, err));
    grow_tree(&g, places, &t);
    postorder(&g, &t, places);
    number_nodes(space->device, &g, places, ends, space->numbers);
    ta_processes_broadcast(team, space->numbers, sizeof(int) * space->device->node_count);
    /* A column of the nodes' factor is longer than a vertex's by the ratio of nodes to vertices in a separator. */
    for (int j = 0; j < g.count; j++) {
        const int key = 2 * places[t.vertices[j]];
        const double columns = ends[key + 1] - (key ? ends[key - 1] : 0);
        const double length = (space->device->dimension == 3 ? 3.6 : 2.2) * (t.lengths[j] + 1);
        space->factor_entries += columns * length;
        space->factor_flops += columns * length * length;
    }
    return TA_OK;
}

/* Gives a local number to each node that shares an element, with its back if it has one, with an owned node. */
static void add_ghosts(ta_space *space, const ta_elements *elements, const ta_elements *back, int *local_count) {
    const int *sides[2] = {elements->nodes, back->nodes};
    for (int e = 0; e < back->count; e++) {
        bool touches = false;
        for (int k = 2 * elements->start[e]; k < 2 * elements->start[e + 1]; k++)
            touches = touches || ta_space_owns(space, sides[k % 2][k / 2]);
        for (int k = 2 * elements->start[e]; touches && k < 2 * elements->start[e + 1]; k++) {
            const int node = sides[k % 2][k / 2];
            if (space->locals[node] < 0) space->nodes[space->locals[node] = (*local_count)++] = node;
        }
    }
}

static ta_status deal_out(ta_pool *pool, ta_team team, ta_space *space, ta_error *err) {
    const ta_device *device = space->device;
    const ta_layout *layout = &space->layout;
    for (int node = 0; node < device->node_count; node++) {
        const int local = space->numbers[node] - layout->first;
        space->locals[node] = 0 <= local && local < layout->count ? local : -1;
        if (space->locals[node] >= 0) space->nodes[local] = node;
    }
    if (ta_process_count(team) == 1) return TA_OK;
    int local_count = layout->count;
    add_ghosts(space, &device->cells, &device->cells, &local_count);
    for (int p = 0; p < device->patch_count; p++)
        add_ghosts(space, &device->patches[p].faces, &device->patches[p].back, &local_count);
    int *ghosts = TA_NEW(pool, int, local_count - layout->count);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = layout->count; i < local_count; i++) ghosts[i - layout->count] = space->numbers[space->nodes[i]];
    return ta_layout_connect(pool, &space->layout, local_count - layout->count, ghosts, err);
}

ta_status ta_space_create(ta_pool *pool, ta_team team, const ta_device *device, ta_space *out, ta_error *err) {
    const int n = device->node_count;
    if (ta_processes_max(team, n) != -ta_processes_max(team, -n))
        return TA_FAIL(err, TA_FAILED, "the processes have different meshes; give them all one .msh file");
    if (n < ta_process_count(team))
        return TA_FAIL(err, TA_BAD_INPUT, "there are more processes than the mesh's %d nodes; use fewer", n);
    *out = (ta_space){.device = device,
                      .layout = ta_layout_share(team, n),
                      .numbers = TA_NEW(pool, int, n),
                      .locals = TA_NEW(pool, int, n),
                      .nodes = TA_NEW(pool, int, n)};
    TA_TRY(ta_pool_check(pool, err));
    ta_pool scratch = {0};
    TA_TRY(ta_pool_finish(&scratch, order(&scratch, team, out, err)));
    return deal_out(pool, team, out, err);
}

void ta_space_gather(const ta_space *space, const double *x, double *by_node) {
    memset(by_node, 0, sizeof *by_node * space->device->node_count);
    for (int i = 0; i < space->layout.count; i++) by_node[space->nodes[i]] = x[i];
    ta_layout_sum(&space->layout, by_node, space->device->node_count);
}
