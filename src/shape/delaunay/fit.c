/* The finished mesh against the file's own triangles, both ways. */
#include "shape/delaunay/curved.h"

#include <string.h>

#include "shape/delaunay/refine.h"

/* Of a gap's width, or of the detail where the air is wide. A wall that has moved further changes the device. */
static const double MOST_SHIFT_PER_GAP = 0.5, MOST_SHIFT_PER_DETAIL = 1.5;

typedef struct checker {
    ta_complex *c;
    const ta_mesh *mesh;
    int last_wall_face;
    TA_ARRAY(ta_element) walls; /* The mesh's, and then those of the air that is not wanted. */
    double *bulges;
    int own_count;
    ta_tree tree;
} checker;

static void collect_walls(checker *k) {
    const ta_complex *c = k->c;
    const ta_list *faces = &k->mesh->lists[2];
    ta_element e;
    for (int i = 0; i < faces->elements.count; i++) {
        if (faces->labels[i].entity > k->last_wall_face) continue;
        ta_element_get(&faces->elements, i, k->mesh->xyz, &e);
        TA_PUSH(c->host, k->walls, e);
    }
    k->own_count = k->walls.count;
    for (const ta_cell *cell = c->cells.items; k->own_count && cell < c->cells.items + c->cells.count; cell++)
        for (int side = 0; side < 4 && cell->is_alive && cell->is_air && cell->is_unwanted; side++) {
            if (cell->across[side] < 0 || ta_side_is_open(c, cell, side)) continue;
            for (int v = 0; v < 3; v++)
                memcpy(e.xyz[v], c->vertices.items[cell->v[TA_SIDE_CORNERS[side][v]]].x, sizeof *e.xyz);
            for (int v = 3; v < 6; v++) ta_element_straight_node(&e, v, e.xyz[v]);
            TA_PUSH(c->host, k->walls, e);
        }
    ta_box *boxes = TA_MAKE(c->host, ta_box, k->walls.count);
    k->bulges = TA_MAKE(c->host, double, k->walls.count);
    for (int i = 0; i < k->walls.count; i++)
        boxes[i] = ta_element_box(&k->walls.items[i]), k->bulges[i] = ta_element_bulge(&k->walls.items[i]);
    ta_host_check(c->host, ta_tree_build(c->host->pool, boxes, k->walls.count, &k->tree, NULL));
}

static double from_mesh_to_file(const checker *k) {
    bool *seen = TA_MAKE(k->c->host, bool, k->mesh->node_count);
    double furthest = 0;
    for (int i = 0, listed = 0; i < k->own_count; i++, listed++) {
        while (k->mesh->lists[2].labels[listed].entity > k->last_wall_face) listed++;
        if (k->mesh->lists[2].labels[listed].entity == k->c->order->sphere.face) continue;
        for (int s = 0; s <= 6; s++) { /* Its centre, and its nodes. */
            double x[3], J[3][3], foot[3], distance = INFINITY;
            const int node = s ? k->walls.items[i].nodes[s - 1] : 0;
            if (s && seen[node]) continue;
            seen[node] |= s > 0;
            memcpy(x, k->walls.items[i].xyz[s ? s - 1 : 0], sizeof x);
            if (!s) ta_element_map(&k->walls.items[i], (double[]){1.0 / 3, 1.0 / 3, 0}, x, J);
            ta_walls_nearest(k->c->walls, x, NULL, &distance, foot);
            furthest = fmax(furthest, distance);
        }
    }
    return furthest;
}

typedef struct search {
    const checker *k;
    const double *x;
    double distance, enough;
    int found;
} search;

static double try_wall(void *context, int item) {
    search *s = context;
    ta_element *wall = &s->k->walls.items[item];
    const ta_hull flat = {.xyz = wall->xyz, .facets = &(ta_facet){.v = {0, 1, 2}}};
    const double rough = ta_facet_nearest(&flat, 0, s->x, (double[3]){0}), bulge = 4.0 / 3 * s->k->bulges[item];
    if (rough - bulge >= s->distance) return s->distance;
    const double distance = rough + bulge <= s->enough ? rough + bulge : ta_element_nearest(wall, s->x, (double[3]){0});
    if (distance < s->distance) s->distance = distance, s->found = item;
    return s->distance <= s->enough ? -1 : s->distance;
}

/* The worst place of one kind of loss. */
typedef struct loss {
    const ta_witness *witness;
    double distance, weight;
} loss;

static void note(loss *l, const ta_witness *witness, double distance, double weight) {
    if (weight > l->weight) *l = (loss){witness, distance, weight};
}

static bool is_closed(ta_complex *c, const ta_witness *p) {
    double middle[3];
    ta_middle_of_gap(c->walls, p, middle);
    return !c->cells.items[ta_complex_cell_at(c, middle)].is_air;
}

double ta_check_fit(ta_complex *c, const ta_mesh *mesh, int last_wall_face) {
    checker k = {c, mesh, .last_wall_face = last_wall_face};
    collect_walls(&k);
    double deviation = from_mesh_to_file(&k);
    loss closed = {0}, moved = {0};
    const ta_sizes_wanted *sizes = c->sizes;
    for (const ta_witness *p = sizes->witnesses.items; p < sizes->witnesses.items + sizes->witnesses.count; p++) {
        if (ta_is_sky(c->walls, p->facet)) continue;
        const double allowed =
            fmin(MOST_SHIFT_PER_DETAIL * c->order->detail, p->is_engraved ? INFINITY : MOST_SHIFT_PER_GAP * p->gap);
        search s = {&k, p->x, INFINITY, fmin(deviation, allowed), -1};
        ta_tree_search(&k.tree, p->x, INFINITY, try_wall, &s);
        if (s.found < 0 || s.found >= k.own_count) continue;
        deviation = fmax(deviation, s.distance);
        if (s.distance > MOST_SHIFT_PER_DETAIL * c->order->detail) note(&moved, p, s.distance, s.distance);
        if (s.distance > allowed && isfinite(p->gap) && !p->is_engraved && p->gap > 2 * c->order->seam &&
            is_closed(c, p))
            note(&closed, p, s.distance, p->gap);
    }
    if (closed.witness)
        ta_host_warn(c->host,
                     "a gap of %.2g at %s is too narrow to be meshed beside the rest, and is left out, as may be "
                     "narrower ones; if sound is to pass there, mesh that hollow alone, or draw its air",
                     closed.witness->gap, ta_place_of(closed.witness->x).text);
    else if (moved.witness)
        ta_host_warn(c->host,
                     "the mesh leaves out the shape at %s, and lies %.2g from it; check the result with --refine",
                     ta_place_of(moved.witness->x).text, moved.distance);
    return deviation;
}
