#include "shape/delaunay/tetrahedra.h"

#include <string.h>

void ta_add_tetrahedron(ta_tetrahedra *t, ta_tetrahedron cell) {
    const int index = TA_PUSH(t->host, t->cells, cell);
    for (int k = 0; k < 4; k++) {
        ta_numbers *cells = &t->nodes.items[cell.v[k]].cells;
        cells->items = ta_host_grow(t->host, cells->items, cells->count, 32, &cells->capacity, sizeof(int));
        TA_PUSH(t->host, *cells, index);
    }
}

void ta_remove_tetrahedron(ta_tetrahedra *t, int cell) {
    for (int k = 0; k < 4; k++) {
        ta_numbers *cells = &t->nodes.items[t->cells.items[cell].v[k]].cells;
        int i = 0;
        while (cells->items[i] != cell) i++;
        cells->items[i] = cells->items[--cells->count];
    }
    t->cells.items[cell].v[0] = -1;
}

void ta_add_skin(ta_tetrahedra *t, ta_skin triangle) {
    ta_host_check(t->host, ta_table_reserve(t->host->pool, &t->skin_sides, 1, NULL));
    ta_host_check(t->host, ta_table_reserve(t->host->pool, &t->skin_edges, 3, NULL));
    const int index = ta_table_enter(&t->skin_sides, ta_key_of_vertices(triangle.v, 3), t->skin.count);
    if (index == t->skin.count) TA_PUSH(t->host, t->skin, triangle);
    t->skin.items[index] = triangle;
    for (int k = 0; k < 3; k++) {
        t->nodes.items[triangle.v[k]].is_fixed = true;
        ta_table_enter(&t->skin_edges, ta_key_of_vertices((int[]){triangle.v[k], triangle.v[(k + 1) % 3]}, 2), 0);
    }
}

ta_skin *ta_skin_at(const ta_tetrahedra *t, const ta_tetrahedron *cell, int side) {
    int v[3];
    for (int k = 0; k < 3; k++)
        if (!t->nodes.items[v[k] = cell->v[TA_SIDE_CORNERS[side][k]]].is_fixed) return NULL;
    const int index = ta_table_find(&t->skin_sides, ta_key_of_vertices(v, 3));
    return index < 0 || t->skin.items[index].v[0] < 0 ? NULL : &t->skin.items[index];
}

static bool is_wanted(const ta_cell *cell) { return cell->is_alive && cell->is_air && !cell->is_unwanted; }

/* A corner is numbered 4 cell + k. */
static int corner_in(const ta_complex *c, int cell, int vertex) {
    int k = 0;
    while (k < 3 && c->cells.items[cell].v[k] != vertex) k++;
    return 4 * cell + k;
}

/* Round a vertex, only the cells that meet across open sides share a node. So air cannot leak through a wall that is
 * too thin to have cells of its own, nor where two bodies of air touch in a point. */
static int *number_corners(ta_tetrahedra *t) {
    const ta_complex *c = t->c;
    int *sets = TA_MAKE(t->host, int, 4 * (size_t)c->cells.count),
        *nodes = TA_MAKE(t->host, int, 4 * (size_t)c->cells.count);
    for (int corner = 0; corner < 4 * c->cells.count; corner++) sets[corner] = corner;
    for (int i = 0; i < c->cells.count; i++) {
        const ta_cell *cell = &c->cells.items[i];
        for (int side = 0; side < 4 && is_wanted(cell); side++)
            for (int k = 0; k < 4 && cell->across[side] > i && ta_side_is_open(c, cell, side); k++)
                if (k != side) ta_set_join(sets, 4 * i + k, corner_in(c, cell->across[side], cell->v[k]));
    }
    for (int corner = 0; corner < 4 * c->cells.count; corner++) {
        if (!is_wanted(&c->cells.items[corner / 4])) continue;
        const int first = ta_set_find(sets, corner);
        ta_node_of_air node = {.vertex = c->cells.items[corner / 4].v[corner % 4]};
        memcpy(node.x, c->vertices.items[node.vertex].x, sizeof node.x);
        nodes[corner] = first < corner ? nodes[first] : TA_PUSH(t->host, t->nodes, node);
    }
    return nodes;
}

/* The face that a closed side stands for: the first that the Voronoi edge meets, or else the nearest. */
static void find_face(ta_complex *c, const ta_cell *cell, int side, bool is_joined, ta_skin *triangle) {
    ta_walls *w = c->walls;
    double way[3], centre[3] = {0}, distance = INFINITY;
    ta_subtract3(c->cells.items[cell->across[side]].centre, cell->centre, way);
    const double length = ta_normalize3(way);
    int facet = cell->crossings[side].facet;
    if (cell->crossings[side].wall_count + cell->crossings[side].cap_count > 1) {
        ta_walls_cast(w, cell->centre, way, length);
        ta_walls_keep_crossings(w, cell->winding);
        if (w->hits.count) facet = w->hits.items->facet;
    }
    for (int k = 0; k < 3; k++) ta_add3(centre, 1.0 / 3, c->vertices.items[cell->v[TA_SIDE_CORNERS[side][k]]].x);
    if (facet < 0 || (!is_joined && ta_is_cap(w, facet) && !w->facets.items[facet].back_face))
        facet = ta_walls_nearest(w, centre, NULL, &distance, (double[3]){0});
    const ta_wall *wall = &w->facets.items[facet];
    triangle->is_cap = ta_is_cap(w, facet), triangle->is_inner = is_joined;
    triangle->face = wall->back_face && ta_dot3(wall->normal, way) < 0 ? wall->back_face : wall->face;
}

void ta_take_tetrahedra(ta_complex *c, ta_tetrahedra *out) {
    *out = (ta_tetrahedra){c->host, .c = c};
    const int *nodes = number_corners(out);
    for (int i = 0; i < c->cells.count; i++) {
        const ta_cell *cell = &c->cells.items[i];
        if (!is_wanted(cell)) continue;
        const int *own = &nodes[4 * (size_t)i];
        ta_add_tetrahedron(out, (ta_tetrahedron){{own[0], own[1], own[2], own[3]}});
        for (int side = 0; side < 4; side++) {
            const int other = cell->across[side];
            bool joined = is_wanted(&c->cells.items[other]);
            ta_skin triangle = {0};
            for (int k = 0; k < 3; k++) {
                triangle.v[k] = own[TA_SIDE_CORNERS[side][k]];
                joined = joined && nodes[corner_in(c, other, cell->v[TA_SIDE_CORNERS[side][k]])] == triangle.v[k];
            }
            const bool passable_cap = cell->crossings[side].cap_count && ta_side_is_open(c, cell, side);
            if (joined && !(passable_cap && other > i)) continue;
            find_face(c, cell, side, joined, &triangle);
            ta_add_skin(out, triangle);
        }
    }
    if (!out->cells.count) ta_host_refuse(c->host, "the surface encloses no air; add the walls that are missing");
}
