#include "shape/repair/subdivide.h"

#include <string.h>

#include "shape/repair/second_order.h"

/* Where node k of a child lies in its parent, given which of the parent's nodes are its vertices. */
static void reference_point(int parent_shape, int child_shape, const int *corners, int k, double u[3]) {
    const unsigned parents = ta_shape_of(child_shape)->parents[k];
    u[0] = u[1] = u[2] = 0;
    for (unsigned rest = parents; rest; rest &= rest - 1)
        ta_add3(u, 1.0 / __builtin_popcount(parents), ta_layout_of(parent_shape)->nodes[corners[__builtin_ctz(rest)]]);
}

static const uint8_t IN_ORDER[8] = {0, 1, 2, 3, 4, 5, 6, 7};

enum { PYRAMID_APEX = 4 };

static int least_vertex(const int *nodes, const uint8_t *vertices, int count) {
    int least = vertices[0];
    for (int v = 1; v < count; v++)
        if (nodes[vertices[v]] < nodes[least]) least = vertices[v];
    return least;
}

static ta_key quadrangle_key(const int *nodes, const uint8_t *v) {
    return ta_key_of_vertices((int[]){nodes[v[0]], nodes[v[1]], nodes[v[2]], nodes[v[3]]}, 4);
}

/* Gmsh's pyramids may have a corner of nearly 180 degrees, through which the cut must go. */
static int best_base_vertex(const int *nodes, double (*xyz)[3]) {
    double volumes[4], sum = 0; /* Of the tetrahedron at each corner, six times. */
    for (int v = 0; v < 4; v++) {
        double edges[3][3], normal[3];
        const int ends[3] = {(v + 1) % 4, (v + 3) % 4, PYRAMID_APEX};
        for (int d = 0; d < 3; d++) ta_subtract3(xyz[nodes[ends[d]]], xyz[nodes[v]], edges[d]);
        ta_cross3(edges[0], edges[1], normal);
        sum += volumes[v] = ta_dot3(normal, edges[2]);
    }
    /* An apex that Gmsh leaves on a warped base gives a sum of 0; such a pyramid is not inside out. */
    const double sign = sum < -1e-6 * (fabs(volumes[0]) + fabs(volumes[1])) ? -1 : 1;
    return fmin(sign * volumes[1], sign * volumes[3]) >= fmin(sign * volumes[0], sign * volumes[2]) ? 0 : 1;
}

/* The centre of a quadrangle becomes the middle of its cut. In a skewed one it must slide far to get there. */
static void slide_centre(const int *nodes, const ta_side *side, int vertex, double (*xyz)[3]) {
    int own[9];
    for (int k = 0; k < 9; k++) own[k] = nodes[side->nodes[k]];
    ta_element face;
    ta_element_get(&(ta_elements){1, (uint8_t[]){TA_QUAD9}, (int[]){0, 9}, own}, 0, xyz, &face);
    const int first = side->nodes[1] == vertex || side->nodes[3] == vertex;
    double middle[3] = {0};
    ta_add3(middle, 0.5, face.xyz[first]);
    ta_add3(middle, 0.5, face.xyz[first + 2]);
    if (ta_element_bulge(&face) > 1e-9 * ta_element_longest_edge(&face)) {
        ta_element_nearest(&face, middle, xyz[own[8]]);
        return;
    }
    memcpy(xyz[own[8]], middle, sizeof middle);
}

/* Notes a node that each quadrangle is cut through. In a hexahedron or a prism that is the least, as the cones below
 * need; a pyramid chooses where it borders on neither. */
static ta_status choose_cuts(ta_pool *pool, const ta_mesh *mesh, ta_table *cuts, ta_error *err) {
    const ta_elements *cells = &mesh->lists[3].elements;
    for (int pyramids = 0; pyramids < 2; pyramids++)
        for (int e = 0; e < cells->count; e++) {
            const int *nodes = ta_nodes_of(cells, e), shape = cells->shapes[e];
            TA_TRY(ta_table_reserve(pool, cuts, TA_MAX_SIDES, err));
            for (int s = 0; (shape == TA_PYRAMID14) == pyramids && s < ta_side_count(shape); s++) {
                const ta_side *side = ta_side_of(shape, s);
                if (side->shape != TA_QUAD9) continue;
                const int vertex = pyramids ? best_base_vertex(nodes, mesh->xyz) : least_vertex(nodes, side->nodes, 4);
                const size_t known = cuts->count;
                ta_table_enter(cuts, quadrangle_key(nodes, side->nodes), nodes[vertex]);
                if (cuts->count > known) slide_centre(nodes, side, vertex, mesh->xyz);
            }
        }
    return TA_OK;
}

/* Adds a face's triangles; or, for an apex from 0 up, the cones over them. */
static void add_fan(const ta_list *from, int e, const uint8_t *vertices, int count, int apex, const ta_table *cuts,
                    ta_list *to) {
    const int *nodes = ta_nodes_of(&from->elements, e), shape = from->elements.shapes[e];
    const int cut = count == 4 ? ta_table_find(cuts, quadrangle_key(nodes, vertices)) : -1;
    const int first = nodes[vertices[1]] == cut || nodes[vertices[count - 1]] == cut,
              simplex = apex < 0 ? TA_TRI6 : TA_TET10;
    for (int i = 1; i + 1 < count; i++) {
        const int corners[4] = {vertices[first], vertices[(first + i + 1) % count], vertices[(first + i) % count],
                                apex};
        int *added = ta_list_add(to, simplex, from->labels[e]);
        for (int k = 0; k < ta_shape_of(simplex)->node_count; k++) {
            double u[3];
            reference_point(shape, simplex, corners, k, u);
            added[k] = nodes[ta_node_at(shape, u)];
        }
    }
}

/* A cell is the cone from one vertex over the sides that do not hold it. */
static void add_tetrahedra(const ta_list *from, int e, const ta_table *cuts, ta_list *to) {
    const int *nodes = ta_nodes_of(&from->elements, e), shape = from->elements.shapes[e];
    const int apex =
        shape == TA_PYRAMID14 ? PYRAMID_APEX : least_vertex(nodes, IN_ORDER, ta_layout_of(shape)->vertex_count);
    for (int s = 0; s < ta_side_count(shape); s++) {
        const ta_side *side = ta_side_of(shape, s);
        const int count = ta_shape_of(side->shape)->vertex_count;
        if (!memchr(side->nodes, apex, count)) add_fan(from, e, side->nodes, count, apex, cuts, to);
    }
}

ta_status ta_mesh_split_pyramids(ta_pool *pool, ta_mesh *mesh, ta_error *err) {
    const ta_list cells = mesh->lists[3], faces = mesh->lists[2];
    if (!cells.elements.count || !memchr(cells.elements.shapes, TA_PYRAMID14, cells.elements.count)) return TA_OK;
    ta_table cuts = {0};
    TA_TRY(choose_cuts(pool, mesh, &cuts, err));
    mesh->lists[3] = mesh->lists[2] = (ta_list){0};
    for (int e = 0; e < cells.elements.count; e++) {
        TA_TRY(ta_mesh_reserve_elements(pool, mesh, TA_GMSH_TET10, 6, err));
        add_tetrahedra(&cells, e, &cuts, &mesh->lists[3]);
    }
    TA_TRY(ta_list_reserve(pool, &mesh->lists[2], 2 * (size_t)faces.elements.count, TA_TRI6, err));
    for (int e = 0; e < faces.elements.count; e++)
        add_fan(&faces, e, IN_ORDER, ta_shape_of(faces.elements.shapes[e])->vertex_count, -1, &cuts, &mesh->lists[2]);
    return TA_OK;
}

/* The tetrahedra around each diagonal of the octahedron that is left when a tetrahedron loses its corners. */
static void octahedron_child(const ta_element *parent, int child, int corners[8]) {
    static const uint8_t DIAGONALS[3][6] = {{4, 8, 5, 6, 7, 9}, {5, 7, 4, 9, 8, 6}, {6, 9, 4, 5, 8, 7}};
    const uint8_t *best = DIAGONALS[0];
    for (int i = 1; i < 3; i++)
        if (ta_distance3(parent->xyz[DIAGONALS[i][0]], parent->xyz[DIAGONALS[i][1]]) <
            ta_distance3(parent->xyz[best[0]], parent->xyz[best[1]]))
            best = DIAGONALS[i];
    memcpy(corners, (int[]){best[0], best[1], best[2 + child], best[2 + (child + 1) % 4]}, sizeof(int[4]));
}

/* The parent's nodes that are a child's vertices. The first children are the parent, shrunk towards each vertex. */
static void child_corners(const ta_element *parent, int child, int corners[8]) {
    static const int MIDDLE_TRIANGLE[3] = {3, 4, 5},
                     MIDDLE_PRISMS[2][6] = {{6, 9, 7, 15, 17, 16}, {15, 17, 16, 12, 14, 13}};
    const ta_shape_info *info = ta_shape_of(parent->shape);
    const int inner = child - info->vertex_count;
    if (inner >= 0 && parent->shape == TA_TET10) octahedron_child(parent, inner, corners);
    if (inner >= 0 && parent->shape == TA_TRI6) memcpy(corners, MIDDLE_TRIANGLE, sizeof MIDDLE_TRIANGLE);
    if (inner >= 0 && parent->shape == TA_PRISM18) memcpy(corners, MIDDLE_PRISMS[inner], sizeof MIDDLE_PRISMS[inner]);
    for (int v = 0; inner < 0 && v < info->vertex_count; v++) {
        double u[3];
        for (int d = 0; d < 3; d++) u[d] = (info->nodes[v][d] + info->nodes[child][d]) / 2;
        corners[v] = ta_node_at(parent->shape, u);
    }
}

static ta_status add_children(ta_pool *pool, ta_mesh *mesh, int dimension, ta_error *err) {
    const ta_list parents = mesh->lists[dimension];
    ta_list *children = &mesh->lists[dimension];
    *children = (ta_list){0};
    for (int e = 0; e < parents.elements.count; e++) {
        ta_element parent;
        ta_element_get(&parents.elements, e, mesh->xyz, &parent);
        TA_TRY(ta_list_reserve(pool, children, 1 << dimension, parent.shape, err));
        for (int child = 0; child < 1 << dimension; child++) {
            int corners[8] = {0}, *nodes = ta_list_add(children, parent.shape, parents.labels[e]);
            child_corners(&parent, child, corners);
            for (int v = 0; v < parent.vertex_count; v++) nodes[v] = parent.nodes[corners[v]];
        }
    }
    return TA_OK;
}

/* Moves the children's new nodes from their straight places onto the parent's map. */
static void curve_children(ta_mesh *mesh, const ta_element *parent, const ta_elements *children, int first) {
    for (int child = 0; child < 1 << parent->dimension; child++) {
        int corners[8] = {0};
        child_corners(parent, child, corners);
        for (int k = parent->vertex_count; k < parent->node_count; k++) {
            double u[3], J[3][3];
            reference_point(parent->shape, parent->shape, corners, k, u);
            ta_element_map(parent, u, mesh->xyz[ta_nodes_of(children, first + child)[k]], J);
        }
    }
}

ta_status ta_mesh_refine(ta_pool *pool, ta_mesh *mesh, ta_error *err) {
    const int dimension = ta_mesh_dimension(mesh);
    const ta_elements parents = mesh->lists[dimension].elements;
    if (parents.count > TA_MAX_MESH_ELEMENTS >> dimension || mesh->node_count > TA_MAX_MESH_NODES >> dimension)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: refining it would pass the limit of %d nodes; start from a coarser mesh",
                       mesh->path, TA_MAX_MESH_NODES);
    TA_TRY(add_children(pool, mesh, dimension, err));
    TA_TRY(add_children(pool, mesh, dimension - 1, err));
    TA_TRY(ta_mesh_raise(pool, mesh, err));
    for (int e = 0; e < parents.count; e++) {
        ta_element parent;
        ta_element_get(&parents, e, mesh->xyz, &parent);
        if (ta_element_bulge(&parent) > 0)
            curve_children(mesh, &parent, &mesh->lists[dimension].elements, e << dimension);
    }
    return TA_OK;
}
