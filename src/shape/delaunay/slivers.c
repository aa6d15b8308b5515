/* Delaunay refinement leaves slivers: flat cells whose four vertices lie near one circle. They go by the flips of
 * Freitag and Ollivier-Gooch, by moving the nodes inside the air, and by flipping the edges of walls. */
#include "shape/delaunay/tetrahedra.h"

#include <string.h>

/* Qualities, of which a regular tetrahedron has 1: what is worth improving, worth a new node, and of no use at all. */
static const double POOR = 0.3, BAD = 0.08, FLAT = 1e-6;

enum { MAX_RING = 10, ROUNDS = 5 };

static double quality_of(const double *a, const double *b, const double *c, const double *d) {
    const double *x[4] = {a, b, c, d};
    double squares = 0, edge[3];
    for (int i = 1; i < 4; i++)
        for (int j = 0; j < i; j++) ta_subtract3(x[i], x[j], edge), squares += ta_dot3(edge, edge) / 6;
    return 6 * M_SQRT2 * ta_tetrahedron_volume(a, b, c, d) / (squares * sqrt(squares));
}

static double quality(const ta_tetrahedra *t, int a, int b, int c, int d) {
    const ta_node_of_air *n = t->nodes.items;
    return quality_of(n[a].x, n[b].x, n[c].x, n[d].x);
}

static double cell_quality(const ta_tetrahedra *t, int cell) {
    const int *v = t->cells.items[cell].v;
    return quality(t, v[0], v[1], v[2], v[3]);
}

/* The worst of a node's cells, or the first that is below `enough`. */
static double worst_at(const ta_tetrahedra *t, int node, double enough) {
    const ta_numbers *cells = &t->nodes.items[node].cells;
    double worst = INFINITY;
    for (int i = 0; i < cells->count && worst >= enough; i++) worst = fmin(worst, cell_quality(t, cells->items[i]));
    return worst;
}

/* The cells round an inner edge from a to b: (a, b, nodes[i], nodes[i + 1]). */
typedef struct ring {
    int a, b, count;
    int cells[MAX_RING], nodes[MAX_RING];
    double worst;
} ring;

static bool find_ring(const ta_tetrahedra *t, int a, int b, ring *r) {
    if (t->nodes.items[a].is_fixed && t->nodes.items[b].is_fixed &&
        ta_table_find(&t->skin_edges, ta_key_of_vertices((int[]){a, b}, 2)) >= 0)
        return false;
    int links[MAX_RING][2];
    *r = (ring){a, b, .worst = INFINITY};
    const ta_numbers *cells = &t->nodes.items[a].cells;
    for (int i = 0; i < cells->count; i++) {
        const int *v = t->cells.items[cells->items[i]].v;
        if (v[0] != b && v[1] != b && v[2] != b && v[3] != b) continue;
        if (r->count == MAX_RING) return false;
        const int *side = TA_SIDE_CORNERS[v[0] == a ? 0 : v[1] == a ? 1 : v[2] == a ? 2 : 3];
        const int k = v[side[0]] == b ? 0 : v[side[1]] == b ? 1 : 2;
        links[r->count][0] = v[side[(k + 1) % 3]], links[r->count][1] = v[side[(k + 2) % 3]];
        r->cells[r->count++] = cells->items[i];
        r->worst = fmin(r->worst, cell_quality(t, cells->items[i]));
    }
    if (r->count < 3) return false;
    for (int i = 0, next = links[0][0]; i < r->count; i++) {
        int j = 0;
        while (j < r->count && links[j][0] != next) j++;
        if (j == r->count || (links[j][1] == links[0][0]) != (i + 1 == r->count)) return false;
        r->nodes[i] = next, next = links[j][1];
    }
    return true;
}

static bool has_edge(const ta_tetrahedra *t, int a, int b) {
    const ta_numbers *cells = &t->nodes.items[a].cells;
    for (int i = 0; i < cells->count; i++)
        for (int k = 0; k < 4; k++)
            if (t->cells.items[cells->items[i]].v[k] == b) return true;
    return false;
}

static void add_fan(ta_tetrahedra *t, const ring *r, int splits[MAX_RING][MAX_RING], int i, int j) {
    if (j - i < 2) return;
    const int k = splits[i][j];
    ta_add_tetrahedron(t, (ta_tetrahedron){{r->nodes[i], r->nodes[k], r->nodes[j], r->b}});
    ta_add_tetrahedron(t, (ta_tetrahedron){{r->nodes[i], r->nodes[j], r->nodes[k], r->a}});
    add_fan(t, r, splits, i, k);
    add_fan(t, r, splits, k, j);
}

/* Replaces the ring by the best triangulation of its polygon, which Klincsek's recurrence finds. */
static bool remove_edge(ta_tetrahedra *t, const ring *r, double better_than) {
    double best[MAX_RING][MAX_RING] = {{0}};
    int splits[MAX_RING][MAX_RING] = {{0}};
    for (int span = 1; span < r->count; span++)
        for (int i = 0, j = span; j < r->count; i++, j++) {
            best[i][j] = span == 1 ? INFINITY : better_than;
            for (int k = i + 1; k < j; k++) {
                double least = fmin(best[i][k], best[k][j]);
                if (least > best[i][j]) least = fmin(least, quality(t, r->nodes[i], r->nodes[k], r->nodes[j], r->b));
                if (least > best[i][j]) least = fmin(least, quality(t, r->nodes[i], r->nodes[j], r->nodes[k], r->a));
                if (least > best[i][j]) best[i][j] = least, splits[i][j] = k;
            }
            if (span > 1 && span + 1 < r->count && best[i][j] > better_than && has_edge(t, r->nodes[i], r->nodes[j]))
                best[i][j] = better_than;
        }
    if (!(best[0][r->count - 1] > better_than)) return false;
    for (int i = 0; i < r->count; i++) ta_remove_tetrahedron(t, r->cells[i]);
    add_fan(t, r, splits, 0, r->count - 1);
    return true;
}

static double a_little_more(double value) { return fmax(1.02 * value, FLAT); }

/* Two cells become three, round the edge between their far nodes. */
static bool flip_side(ta_tetrahedra *t, int cell, int side) {
    const ta_tetrahedron own = t->cells.items[cell];
    if (ta_skin_at(t, &own, side)) return false;
    const int *k = TA_SIDE_CORNERS[side], v[3] = {own.v[k[0]], own.v[k[1]], own.v[k[2]]}, near = own.v[side];
    const ta_numbers *cells = &t->nodes.items[v[0]].cells;
    for (int i = 0; i < cells->count; i++) {
        const int other = cells->items[i], *w = t->cells.items[other].v;
        int shared = 0, far = -1;
        for (int j = 0; j < 4; j++) *(w[j] == v[0] || w[j] == v[1] || w[j] == v[2] ? &shared : &far) += 1;
        if (shared < 3 || other == cell) continue;
        far = w[0] + w[1] + w[2] + w[3] - v[0] - v[1] - v[2];
        const double needed = a_little_more(fmin(cell_quality(t, cell), cell_quality(t, other)));
        for (int j = 0; j < 3; j++)
            if (!(quality(t, near, far, v[j], v[(j + 1) % 3]) > needed)) return false;
        if (has_edge(t, near, far)) return false;
        ta_remove_tetrahedron(t, cell), ta_remove_tetrahedron(t, other);
        for (int j = 0; j < 3; j++) ta_add_tetrahedron(t, (ta_tetrahedron){{near, far, v[j], v[(j + 1) % 3]}});
        return true;
    }
    return false;
}

/* Tries to move a node by `way`, and by less. */
static bool push_node(ta_tetrahedra *t, int node, const double way[3], double needed) {
    double *x = t->nodes.items[node].x, old[3];
    memcpy(old, x, sizeof old);
    for (int halvings = 0; halvings < 4; halvings++) {
        ta_step3(old, ldexp(1, -halvings), way, x);
        if (worst_at(t, node, needed) >= needed) return true;
    }
    memcpy(x, old, sizeof old);
    return false;
}

static bool centre_node(ta_tetrahedra *t, int node) {
    const ta_node_of_air *n = &t->nodes.items[node];
    if (n->is_fixed || !n->cells.count) return false;
    double way[3] = {0};
    for (int i = 0; i < 4 * n->cells.count; i++)
        for (int d = 0; d < 3; d++)
            way[d] +=
                (t->nodes.items[t->cells.items[n->cells.items[i / 4]].v[i % 4]].x[d] - n->x[d]) / (3 * n->cells.count);
    return push_node(t, node, way, a_little_more(worst_at(t, node, -INFINITY)));
}

/* Away from the opposite side of its worst cell, again and again. */
static bool raise_node(ta_tetrahedra *t, int node) {
    const ta_node_of_air *n = t->nodes.items;
    int steps = 0;
    for (; steps < 6 && !n[node].is_fixed; steps++) {
        const int *v = NULL;
        double worst = INFINITY, way[3];
        for (int i = 0; i < n[node].cells.count; i++) {
            const double own = cell_quality(t, n[node].cells.items[i]);
            if (own < worst) worst = own, v = t->cells.items[n[node].cells.items[i]].v;
        }
        if (!v || worst > POOR) break;
        const int *k = TA_SIDE_CORNERS[v[0] == node ? 0 : v[1] == node ? 1 : v[2] == node ? 2 : 3];
        const double step = 0.3 * sqrt(ta_triangle_normal(n[v[k[0]]].x, n[v[k[2]]].x, n[v[k[1]]].x, way));
        for (int d = 0; d < 3; d++) way[d] *= step;
        if (!push_node(t, node, way, a_little_more(worst))) break;
    }
    return steps > 0;
}

/* Puts a node on the edge and moves it to where it does most good. Takes that back unless its cells reach `needed`. */
static bool split_edge(ta_tetrahedra *t, const ring *r, double needed) {
    ta_node_of_air middle = {.vertex = -1};
    for (int d = 0; d < 3; d++) middle.x[d] = (t->nodes.items[r->a].x[d] + t->nodes.items[r->b].x[d]) / 2;
    const int node = TA_PUSH(t->host, t->nodes, middle), first = t->cells.count;
    for (int i = 0; i < r->count; i++) {
        ta_add_tetrahedron(t, (ta_tetrahedron){{r->a, node, r->nodes[i], r->nodes[(i + 1) % r->count]}});
        ta_add_tetrahedron(t, (ta_tetrahedron){{node, r->b, r->nodes[i], r->nodes[(i + 1) % r->count]}});
    }
    centre_node(t, node);
    raise_node(t, node);
    const bool better = worst_at(t, node, needed) >= needed;
    for (int i = 0; i < (better ? 1 : 2) * r->count; i++) ta_remove_tetrahedron(t, better ? r->cells[i] : first + i);
    if (!better) t->cells.count = first, t->nodes.count = node;
    return better;
}

/* The two sides of a cell that lie on one smooth wall, if it has such. */
static bool find_fold(const ta_tetrahedra *t, const ta_tetrahedron *cell, int sides[2], double *cosine) {
    const ta_skin *found[4];
    const ta_node_of_air *n = t->nodes.items;
    for (int i = 0; i < 4; i++) {
        found[i] = ta_skin_at(t, cell, i);
        for (int j = 0; j < i && found[i]; j++) {
            if (!found[j]) continue;
            int ends[2], count = 0;
            double a[3], b[3];
            for (int k = 0; k < 4; k++)
                if (k != i && k != j) ends[count++ & 1] = n[cell->v[k]].vertex;
            ta_triangle_normal(n[found[i]->v[0]].x, n[found[i]->v[1]].x, n[found[i]->v[2]].x, a);
            ta_triangle_normal(n[found[j]->v[0]].x, n[found[j]->v[1]].x, n[found[j]->v[2]].x, b);
            *cosine = ta_dot3(a, b), sides[0] = i, sides[1] = j;
            if (*cosine > 0.6 && !ta_segment_between(t->c, ends[0], ends[1])) return true;
        }
    }
    return false;
}

/* Removes a cell, whose inner sides become walls. */
static void peel(ta_tetrahedra *t, int cell, ta_skin like) {
    const ta_tetrahedron own = t->cells.items[cell];
    ta_skin *old[4];
    for (int side = 0; side < 4; side++)
        if ((old[side] = ta_skin_at(t, &own, side))) old[side]->v[0] = -1;
    for (int side = 0; side < 4; side++) {
        for (int k = 0; k < 3; k++) like.v[2 - k] = own.v[TA_SIDE_CORNERS[side][k]];
        if (!old[side]) ta_add_skin(t, like);
    }
    ta_remove_tetrahedron(t, cell);
}

/* A cell with two sides on a smooth wall has no room for them to curve. */
static bool unfold(ta_tetrahedra *t, int cell) {
    const ta_tetrahedron own = t->cells.items[cell];
    int sides[2];
    double cosine = 0;
    ring r;
    if (!find_fold(t, &own, sides, &cosine) || !find_ring(t, own.v[sides[0]], own.v[sides[1]], &r)) return false;
    const ta_skin a = *ta_skin_at(t, &own, sides[0]), b = *ta_skin_at(t, &own, sides[1]);
    if (cell_quality(t, cell) < POOR && cosine > 0.8 && a.face == b.face && !a.is_inner) {
        peel(t, cell, a);
        return true;
    }
    return remove_edge(t, &r, fmax(FLAT, fmin(POOR, 0.7 * r.worst))) || split_edge(t, &r, fmax(FLAT, 0.3 * r.worst));
}

static bool improve_cell(ta_tetrahedra *t, int cell, bool may_split) {
    const ta_tetrahedron own = t->cells.items[cell];
    ring rings[6];
    int count = 0;
    for (int i = 1; i < 4; i++)
        for (int j = 0; j < i; j++) {
            if (!find_ring(t, own.v[i], own.v[j], &rings[count])) continue;
            if (remove_edge(t, &rings[count], a_little_more(rings[count].worst))) return true;
            count++;
        }
    for (int k = 0; k < 4; k++)
        if (flip_side(t, cell, k) || raise_node(t, own.v[k])) return true;
    for (int i = 0; i < count && may_split && cell_quality(t, cell) < BAD; i++)
        if (split_edge(t, &rings[i], fmax(2 * rings[i].worst, 100 * FLAT))) return true;
    return false;
}

static void improve(ta_tetrahedra *t, int rounds) {
    for (int round = 0, changes = 1; round < rounds && changes; round++) {
        changes = 0;
        for (int cell = 0, end = t->cells.count; cell < end; cell++) {
            if (t->cells.items[cell].v[0] < 0) continue;
            changes += unfold(t, cell) ||
                       (cell_quality(t, cell) < (round < 2 ? POOR : POOR / 2) && improve_cell(t, cell, round > 1));
        }
        for (int node = 0; round < 2 && node < t->nodes.count; node++) changes += centre_node(t, node);
    }
}

/* As far as its cells allow. */
static void lift_node(ta_tetrahedra *t, int node) {
    const ta_node_of_air *n = &t->nodes.items[node];
    if (n->vertex < 0 || !n->cells.count) return;
    const ta_vertex *v = &t->c->vertices.items[n->vertex];
    double way[3] = {0}, foot[3];
    if (v->kind == TA_ON_A_WALL) ta_walls_lift(t->c->walls, v->facet, v->x, foot, way);
    if (v->kind == TA_ON_A_CURVE) ta_curve_lift(t->c->walls, v->stop, v->x, way);
    if (ta_norm3(way) == 0) return;
    for (int d = 0; d < 3; d++) way[d] += v->x[d] - n->x[d];
    push_node(t, node, way, fmax(FLAT, fmin(BAD, 0.5 * worst_at(t, node, -INFINITY))));
}

void ta_improve_tetrahedra(ta_tetrahedra *t) {
    improve(t, ROUNDS);
    for (int pass = 0; pass < 2; pass++)
        for (int node = 0; node < t->nodes.count; node++) lift_node(t, node);
    for (int cell = 0, end = t->cells.count; cell < end; cell++) {
        if (t->cells.items[cell].v[0] < 0 || cell_quality(t, cell) > BAD) continue;
        improve_cell(t, cell, cell_quality(t, cell) < FLAT);
    }
    for (int cell = 0; cell < t->cells.count; cell++) { /* Its neighbours share all its vertices, and stay joined. */
        if (t->cells.items[cell].v[0] < 0 || cell_quality(t, cell) >= FLAT) continue;
        ta_skin like = {0};
        for (int side = 0; side < 4; side++)
            if (ta_skin_at(t, &t->cells.items[cell], side)) like = *ta_skin_at(t, &t->cells.items[cell], side);
        peel(t, cell, like.is_inner ? (ta_skin){0} : like);
    }
}
