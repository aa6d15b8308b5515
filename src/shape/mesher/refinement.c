/* Carries out an order for Delaunay refinement, in which Gmsh has no part. */
#include "shape/mesher/mesher.h"

#include "shape/delaunay/curved.h"
#include "shape/delaunay/hollows.h"
#include "shape/delaunay/refine.h"

__attribute__((noreturn)) static void refuse_order(const void *context, const char *reason) {
    refuse(context, "%s", reason);
}
static void warn(const char *text) { say_text(TA_SAY_WARNING, "%s", text); }
static void progress(double fraction) {
    say((ta_message){.kind = TA_SAY_PROGRESS, .bytes = sizeof fraction}, &fraction);
}

/* The next array of the order, at an address that suits any type. */
static void *take(job *j, const char **cursor, int count, size_t size) {
    void *copy = ta_pool_copy(&j->pool, *cursor, count, size);
    check_pool(j);
    *cursor += count * size;
    return copy;
}

static void say_table(int tag, const void *items, int count, size_t size) {
    say((ta_message){TA_SAY_ANSWER, .tag = tag, .bytes = count * size}, items);
}

static void say_hollows(ta_complex *c) {
    ta_found_hollows found;
    ta_find_hollows(c, &found);
    say_table(TA_HOLLOWS, found.hollows.items, found.hollows.count, sizeof(ta_hollow));
    say_table(TA_OPENINGS, found.openings.items, found.openings.count, sizeof(ta_opening));
    say_table(TA_CAPS, found.caps.items, found.caps.count, sizeof(ta_cap_facet));
}

static void say_list(const ta_host *host, const ta_list *list, int dimension, int type) {
    const ta_elements *elements = &list->elements;
    int64_t *numbers = TA_MAKE(host, int64_t, elements->start[elements->count]);
    for (int slot = 0; slot < elements->start[elements->count]; slot++) numbers[slot] = elements->nodes[slot] + 1;
    for (int first = 0, end = 0; first < elements->count; first = end) {
        while (end < elements->count && list->labels[end].entity == list->labels[first].entity) end++;
        const size_t bytes = (elements->start[end] - elements->start[first]) * sizeof *numbers;
        say((ta_message){TA_SAY_ELEMENTS, dimension, list->labels[first].entity, type, bytes},
            numbers + elements->start[first]);
    }
}

static void say_air(const job *j, ta_complex *c) {
    enum { GMSH_TRI6 = 9 };
    ta_tetrahedra tetrahedra;
    ta_mesh mesh = {.path = j->path, .is_checked = true};
    ta_take_tetrahedra(c, &tetrahedra);
    ta_improve_tetrahedra(&tetrahedra);
    progress(0.92);
    ta_curve_tetrahedra(&tetrahedra, &mesh);
    const double deviation = ta_check_fit(c, &mesh, c->walls->h->last_face);
    say_table(TA_DEVIATION, &deviation, 1, sizeof deviation);
    say((ta_message){.kind = TA_SAY_NODES, .bytes = mesh.node_count * sizeof *mesh.xyz}, mesh.xyz);
    say_list(c->host, &mesh.lists[2], 2, GMSH_TRI6);
    say_list(c->host, &mesh.lists[3], 3, TA_GMSH_TET10);
}

void carry_out_order(job *j) {
    const ta_host host = {&j->pool, j, refuse_order, warn, progress};
    const char *cursor = j->script;
    const ta_order *order = take(j, &cursor, 1, sizeof *order);
    ta_hull h = {&j->pool, j->path, order->vertex_count, order->facet_count, .box = ta_box_empty()};
    h.xyz = take(j, &cursor, order->vertex_count, sizeof *h.xyz);
    h.facets = take(j, &cursor, order->facet_count, sizeof *h.facets);
    const ta_cap_facet *caps = take(j, &cursor, order->cap_count, sizeof *caps);
    const double(*points)[3] = take(j, &cursor, order->point_count, sizeof *points);
    const int *chosen = take(j, &cursor, order->chosen_count, sizeof *chosen);
    for (int edge = 0; edge < 3 * h.facet_count; edge++) ta_box_include(&h.box, h.xyz[ta_tail(&h, edge)]);
    h.last_face = order->last_face;

    ta_walls walls;
    ta_sizes_wanted sizes;
    ta_curves curves;
    ta_complex c;
    ta_walls_create(&host, order, &h, &walls);
    ta_walls_add_caps(&walls, caps, order->cap_count);
    progress(0.03);
    ta_choose_sizes(&walls, chosen, &sizes);
    progress(0.1);
    ta_find_curves(&sizes, caps, &curves);
    ta_complex_start(&c, &sizes, &curves);
    ta_refine(&c, points);
    progress(0.86);
    if (order->finds_hollows)
        say_hollows(&c);
    else
        say_air(j, &c);
}
