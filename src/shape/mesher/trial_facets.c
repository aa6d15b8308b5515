#include "shape/mesher/trial_facets.h"

#include "base/hash_table.h"

enum { GMSH_LINE = 1, GMSH_TRIANGLE = 2, GMSH_QUADRANGLE = 3 };

static void link_sides(job *j, trial *t, ta_table *sides, const int *nodes) {
    ta_table_reserve(&j->pool, sides, 3, NULL);
    check_pool(j);
    for (int k = 0; k < t->dimension; k++) {
        const ta_key key = ta_key_of_vertices((int[]){nodes[k], nodes[(k + 1) % 3]}, t->dimension - 1);
        const int other = ta_table_enter(sides, key, 3 * t->count + k);
        if (other / 3 == t->count) continue;
        t->facets[t->count].neighbours[k] = other / 3;
        t->facets[other / 3].neighbours[other % 3] = t->count;
    }
}

static void add_facet(job *j, trial *t, ta_table *sides, positions xyz, const int nodes[3]) {
    facet *f = &t->facets[t->count];
    ta_box *box = &t->boxes[t->count];
    *f = (facet){.face = t->face_count, .neighbours = {-1, -1, -1}};
    *box = ta_box_empty();
    for (int v = 0; v < 3; v++) {
        ta_add3(f->corners[v], 1, xyz[nodes[v]]);
        ta_box_include(box, f->corners[v]);
    }
    if (t->dimension == 2) f->corners[2][2] += 1;
    double a[3], b[3], normal[3];
    ta_subtract3(f->corners[1], f->corners[0], a);
    ta_subtract3(f->corners[2], f->corners[0], b);
    ta_cross3(a, b, normal);
    if (!(ta_norm3(normal) > 0)) return;
    ta_add3(f->normal, 1 / ta_norm3(normal), normal);
    f->measure = ta_norm3(normal) / (t->dimension - 1);
    link_sides(j, t, sides, nodes);
    t->count++;
}

static void add_face(job *j, trial *t, ta_table *sides, positions xyz, int tag, int piece) {
    const int first = t->count;
    for (int type = t->dimension == 2 ? GMSH_LINE : GMSH_TRIANGLE;
         type <= (t->dimension == 2 ? GMSH_LINE : GMSH_QUADRANGLE); type++) {
        const element_nodes list = elements_of(j, type, tag);
        for (size_t e = 0; e < list.count; e++) {
            const size_t *n = &list.nodes[e * (type + 1)];
            add_facet(j, t, sides, xyz, (int[]){(int)n[0], (int)n[1], (int)n[type == GMSH_LINE ? 0 : 2]});
            if (type == GMSH_QUADRANGLE) add_facet(j, t, sides, xyz, (int[]){(int)n[0], (int)n[2], (int)n[3]});
        }
        gmshFree(list.nodes);
    }
    bool curved = false;
    for (int i = first; i < t->count; i++) curved |= ta_dot3(t->facets[i].normal, t->facets[first].normal) < 1 - 1e-6;
    for (int i = first; i < t->count; i++) t->facets[i].is_curved = curved, t->facets[i].piece = piece;
    t->face_count++;
}

void collect_facets(job *j, trial *t) {
    positions xyz = node_positions(j);
    const tags outer = outer_faces(j);
    const size_t capacity = 2 * count_elements(j, j->dimension - 1, -1);
    *t = (trial){j->dimension, .facets = TA_NEW(&j->pool, facet, capacity), TA_NEW(&j->pool, ta_box, capacity)};
    check_pool(j);
    ta_table sides = {0};
    int *pieces = find_pieces(j);
    for (size_t i = 0; i < outer.count; i++)
        add_face(j, t, &sides, xyz, outer.values[i], piece_at(j, pieces, outer.values[i]));
    ta_tree_build(&j->pool, t->boxes, t->count, &t->tree, NULL);
    check_pool(j);
}

void centre_of_facet(const trial *t, const facet *f, double centre[3]) {
    centre[0] = centre[1] = centre[2] = 0;
    for (int v = 0; v < t->dimension; v++) ta_add3(centre, 1.0 / t->dimension, f->corners[v]);
}

double line_hit(const double x[3], const double way[3], const facet *f) {
    double a[3], b[3], offset[3], p[3], r[3];
    ta_subtract3(f->corners[1], f->corners[0], a);
    ta_subtract3(f->corners[2], f->corners[0], b);
    ta_subtract3(x, f->corners[0], offset);
    ta_cross3(way, b, p);
    ta_cross3(offset, a, r);
    const double determinant = ta_dot3(a, p), slack = 1e-9;
    const double u = ta_dot3(offset, p) / determinant, v = ta_dot3(way, r) / determinant;
    return u >= -slack && v >= -slack && u + v <= 1 + slack ? ta_dot3(b, r) / determinant : NAN;
}

/* A ray that starts into a piece of air leaves it once more than it enters. */
static bool faces_the_air(const trial *t, const facet *f) {
    double centre[3], way[3] = {0.1372, 0.0911, t->dimension == 3 ? 0.1153 : 0};
    centre_of_facet(t, f, centre);
    ta_add3(way, 1, f->normal);
    bool odd = false;
    for (const facet *other = t->facets; other < t->facets + t->count; other++)
        odd ^= other != f && other->piece == f->piece && line_hit(centre, way, other) > 0;
    return odd;
}

void orient_facets(const trial *t) {
    for (int first = 0, end = 0; first < t->count; first = end) {
        while (end < t->count && t->facets[end].face == t->facets[first].face) end++;
        if (faces_the_air(t, &t->facets[(first + end) / 2])) continue;
        for (int i = first; i < end; i++) ta_add3(t->facets[i].normal, -2, t->facets[i].normal);
    }
}
