#include "shape/hull/openings.h"

#include <stdlib.h>

#include "shape/hull/polygon.h"

/* How far a vertex may lie from a plane: of a rim's width, for it to be flat; and of the hull's size, to lie in it. */
static const double WARP = 0.015, ROUNDING = 2e-5;

static void measure_loop(const ta_hull *h, ta_loop *loop) {
    const double *first = h->xyz[ta_tail(h, loop->edges[0])];
    loop->box = ta_box_empty();
    for (int i = 0; i < loop->count; i++) {
        const double *a = h->xyz[ta_tail(h, loop->edges[i])], *b = h->xyz[ta_head(h, loop->edges[i])];
        const double length = ta_distance3(a, b);
        double normal[3];
        const double area = ta_triangle_normal(first, a, b, normal);
        ta_add3(loop->normal, area, normal);
        ta_add3(loop->centre, length / 2, a);
        ta_add3(loop->centre, length / 2, b);
        ta_box_include(&loop->box, a);
        loop->length += length;
    }
    loop->area = ta_normalize3(loop->normal);
    for (int d = 0; d < 3; d++) loop->centre[d] /= loop->length;
    for (int i = 0; i < loop->count; i++) {
        const double height = ta_dot3(h->xyz[ta_tail(h, loop->edges[i])], loop->normal);
        loop->warp = fmax(loop->warp, fabs(height - ta_dot3(loop->centre, loop->normal)));
    }
}

static bool is_border(const ta_hull *h, int edge, bool with_creases) {
    return ta_across(h, edge) < 0 || (with_creases && ta_is_sharp(h, edge));
}

static ta_status find_loops(const ta_hull *h, bool with_creases, ta_rims *out, ta_error *err) {
    int count = 0;
    for (int edge = 0; edge < 3 * h->facet_count; edge++) count += is_border(h, edge, with_creases);
    int *edges = TA_NEW(h->pool, int, count);
    bool *seen = TA_NEW(h->pool, bool, 3 * (size_t)h->facet_count);
    *out = (ta_rims){0, TA_NEW(h->pool, ta_loop, count / 2)};
    TA_TRY(ta_pool_check(h->pool, err));
    for (int first = 0; first < 3 * h->facet_count; first++) {
        if (seen[first] || !is_border(h, first, with_creases)) continue;
        ta_loop *loop = &out->loops[out->count++];
        loop->edges = edges;
        for (int edge = first; !seen[edge]; loop->count++) {
            seen[ *edges++ = edge] = true;
            for (edge = ta_next_edge(edge); !is_border(h, edge, with_creases);) edge = ta_next_edge(ta_across(h, edge));
        }
        measure_loop(h, loop);
    }
    return TA_OK;
}

ta_status ta_hull_rims(const ta_hull *h, ta_rims *out, ta_error *err) { return find_loops(h, false, out, err); }
ta_status ta_hull_borders(const ta_hull *h, ta_rims *out, ta_error *err) { return find_loops(h, true, out, err); }

bool ta_loop_is_flat(const ta_loop *loop) {
    return loop->area > 0 && loop->warp <= WARP * 4 * loop->area / loop->length;
}

int ta_loop_sheet(const ta_hull *h, const ta_loop *loop) {
    double agreement = 0, normal[3];
    for (int i = 0; i < loop->count; i++) {
        ta_facet_normal(h, loop->edges[i] / 3, normal);
        agreement += ta_dot3(normal, loop->normal) / loop->count;
    }
    return agreement > 1 - 1e-5 ? 1 : agreement < 1e-5 - 1 ? -1 : 0;
}

bool ta_plane_holds(const ta_hull *h, const ta_plane *plane, int vertex) {
    return fabs(h->xyz[vertex][plane->axis] - plane->position) <= ROUNDING * ta_box_size(&h->box);
}

bool ta_plane_holds_edge(const ta_hull *h, const ta_plane *plane, int edge) {
    return ta_plane_holds(h, plane, ta_tail(h, edge)) && ta_plane_holds(h, plane, ta_head(h, edge));
}

bool ta_plane_holds_facet(const ta_hull *h, const ta_plane *plane, int facet) {
    return ta_plane_holds_edge(h, plane, 3 * facet) && ta_plane_holds(h, plane, ta_apex(h, 3 * facet));
}

static ta_status refuse_hole(const ta_hull *h, int vertex, ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: the surface has a ragged hole at %s; only a flat opening can be capped, so close the hole, or "
                   "cut the opening along a plane",
                   h->path, ta_place_of(h->xyz[vertex]).text);
}

/* The plane that is to close the edge: of those that hold it, the one most across its facet. Or -1. */
static int plane_of_edge(const ta_hull *h, const ta_planes *planes, int edge) {
    double normal[3];
    ta_facet_normal(h, edge / 3, normal);
    int found = -1;
    for (int p = 0; p < planes->count; p++)
        if (ta_plane_holds_edge(h, &planes->items[p], edge) &&
            (found < 0 || fabs(normal[planes->items[p].axis]) < fabs(normal[planes->items[found].axis])))
            found = p;
    return found;
}

ta_status ta_add_planes_of_rim(const ta_hull *h, const ta_loop *rim, ta_planes *planes, ta_error *err) {
    for (int i = 0; i < rim->count; i++) {
        ta_planes sides = {0};
        for (int k = 0; k < 6; k++) {
            const double position = k % 2 ? h->box.high[k / 2] : h->box.low[k / 2];
            const ta_plane side = {k / 2, fabs(position) > ROUNDING * ta_box_size(&h->box) ? position : 0,
                                   .side = k % 2 ? -1 : 1};
            if (ta_plane_holds_edge(h, &side, rim->edges[i])) sides.items[sides.count++] = side;
        }
        if (plane_of_edge(h, planes, rim->edges[i]) >= 0) continue;
        if (!sides.count || planes->count == TA_MAX_PLANES) return refuse_hole(h, ta_tail(h, rim->edges[i]), err);
        planes->items[planes->count++] = sides.items[plane_of_edge(h, &sides, rim->edges[i])];
    }
    return TA_OK;
}

static bool lies_in_planes(const ta_hull *h, const ta_planes *planes, const ta_loop *rim) {
    for (int i = 0; i < rim->count; i++)
        if (plane_of_edge(h, planes, rim->edges[i]) < 0) return false;
    return true;
}

/* Moves a rim into its plane. One that lies across an axis, but for its warp, then does so exactly. */
static void flatten(ta_hull *h, ta_loop *rim) {
    for (int d = 0; d < 3; d++) {
        if (rim->box.high[d] - rim->box.low[d] > 3 * rim->warp || fabs(rim->normal[d]) < 0.9) continue;
        for (int other = 0; other < 3; other++) rim->normal[other] = other == d;
        if (rim->box.high[d] == rim->box.low[d]) rim->centre[d] = rim->box.low[d];
    }
    for (int i = 0; i < rim->count; i++) {
        double *x = h->xyz[ta_tail(h, rim->edges[i])];
        ta_add3(x, ta_dot3(rim->centre, rim->normal) - ta_dot3(x, rim->normal), rim->normal);
    }
}

static bool share_a_plane(const ta_hull *h, const ta_loop *a, const ta_loop *b) {
    const double gap = ta_dot3(a->centre, a->normal) - ta_dot3(b->centre, a->normal);
    return fabs(ta_dot3(a->normal, b->normal)) > 1 - 1e-8 && fabs(gap) <= ROUNDING * ta_box_size(&h->box);
}

/* Caps the first rim together with the others in its plane, which may lie inside it. */
static ta_status cap_plane(ta_hull *h, ta_rims *rims, int first, ta_error *err) {
    const ta_loop lead = rims->loops[first];
    ta_outline outline = {0};
    for (ta_loop *rim = rims->loops + first; rim < rims->loops + rims->count; rim++) {
        if (!rim->count || !share_a_plane(h, &lead, rim)) continue;
        for (int i = 0; i < rim->count; i++)
            TA_TRY(ta_outline_add(h->pool, &outline, ta_tail(h, rim->edges[i]), ta_head(h, rim->edges[i]), err));
        rim->count = 0;
    }
    int stuck = -1;
    TA_TRY(ta_hull_fill_outline(h, &outline, lead.normal, 0, &stuck, err));
    return stuck < 0 ? TA_OK : refuse_hole(h, stuck, err);
}

ta_status ta_hull_cap_rims(ta_hull *h, const ta_planes *planes, ta_error *err) {
    enum { MAX_OPENINGS = 2000 };
    ta_rims rims;
    TA_TRY(ta_hull_rims(h, &rims, err));
    if (!rims.count) return TA_OK;
    if (rims.count > MAX_OPENINGS)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the surface has %d holes, as at %s, past the limit of %d; close them",
                       h->path, rims.count, ta_place_of_edge(h, rims.loops[0].edges[0]).text, MAX_OPENINGS);
    for (ta_loop *rim = rims.loops; rim < rims.loops + rims.count; rim++) {
        if (!ta_loop_is_flat(rim) || lies_in_planes(h, planes, rim)) {
            rim->count = 0;
            continue;
        }
        if (ta_loop_sheet(h, rim) > 0)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s: the surface ends in a flat sheet at %s, which encloses no air; add the walls that are "
                           "missing or, if it lies in a baffle, write \"fill: outside\"",
                           h->path, ta_place_of_edge(h, rim->edges[0]).text);
        flatten(h, rim);
    }
    for (int i = 0; i < rims.count; i++)
        if (rims.loops[i].count) TA_TRY(cap_plane(h, &rims, i, err));
    return ta_hull_link(h, err);
}

/* The outline in one plane, while the lines where it meets the others are still missing. */
typedef struct draft {
    ta_hull *h;
    const ta_planes *planes;
    const ta_plane *plane;
    ta_outline outline;
    bool *on_rim, *loose; /* For each vertex. The outline ends at a loose one. */
} draft;

typedef struct stop {
    double position;
    int vertex;
} stop;

static int compare_stops(const void *a, const void *b) {
    const double gap = ((const stop *)a)->position - ((const stop *)b)->position;
    return (gap > 0) - (gap < 0);
}

static ta_status add_line(draft *d, int a, int b, ta_error *err) {
    d->loose[a] = !d->loose[a];
    d->loose[b] = !d->loose[b];
    return ta_outline_add(d->h->pool, &d->outline, a, b, err);
}

static int count_planes(const draft *d, int vertex) {
    int count = 0;
    for (int p = 0; p < d->planes->count; p++) count += ta_plane_holds(d->h, &d->planes->items[p], vertex);
    return count;
}

/* The vertex nearest to `near` where a third plane meets this one and `other`; or -1. */
static int corner_near(draft *d, const ta_plane *other, const double near[3]) {
    const int axis = 3 - d->plane->axis - other->axis;
    double x[3];
    x[d->plane->axis] = d->plane->position, x[other->axis] = other->position, x[axis] = INFINITY;
    for (const ta_plane *p = d->planes->items; p < d->planes->items + d->planes->count; p++)
        if (p->axis == axis && fabs(p->position - near[axis]) < fabs(x[axis] - near[axis])) x[axis] = p->position;
    if (!isfinite(x[axis])) return -1;
    for (int vertex = 0; vertex < d->h->vertex_count; vertex++)
        if (d->on_rim[vertex] && ta_distance3(d->h->xyz[vertex], x) == 0) return vertex;
    d->on_rim[d->h->vertex_count] = true;
    return ta_hull_add_vertex(d->h, x);
}

/* Joins in pairs the loose ends on the line where the two planes meet: those at corners, or the rest. */
static ta_status join_ends(draft *d, const ta_plane *other, bool corners, stop *stops, ta_error *err) {
    const int axis = 3 - d->plane->axis - other->axis;
    int count = 0;
    for (int vertex = 0; vertex < d->h->vertex_count; vertex++)
        if (d->loose[vertex] && ta_plane_holds(d->h, other, vertex) && (count_planes(d, vertex) > 2) == corners)
            stops[count++] = (stop){d->h->xyz[vertex][axis], vertex};
    const int corner = count % 2 && !corners ? corner_near(d, other, d->h->xyz[stops[0].vertex]) : -1;
    if (corner >= 0) stops[count++] = (stop){d->h->xyz[corner][axis], corner};
    qsort(stops, count, sizeof *stops, compare_stops);
    for (int i = 0; i + 1 < count; i += 2) TA_TRY(add_line(d, stops[i].vertex, stops[i + 1].vertex, err));
    return TA_OK;
}

static ta_status close_plane(draft *d, int index, int edge_count, stop *stops, ta_error *err) {
    ta_hull *h = d->h;
    d->plane = &d->planes->items[index];
    d->outline.count = 0;
    for (int edge = 0; edge < edge_count; edge++)
        if (ta_across(h, edge) < 0 && plane_of_edge(h, d->planes, edge) == index)
            TA_TRY(add_line(d, ta_tail(h, edge), ta_head(h, edge), err));
    for (int corners = 0; corners < 2; corners++)
        for (const ta_plane *other = d->planes->items; other < d->planes->items + d->planes->count; other++)
            if (other->axis != d->plane->axis) TA_TRY(join_ends(d, other, corners, stops, err));
    double normal[3] = {0};
    int stuck = -1;
    normal[d->plane->axis] = 1;
    TA_TRY(ta_hull_fill_outline(h, &d->outline, normal, d->plane->face, &stuck, err));
    return stuck < 0 ? TA_OK : refuse_hole(h, stuck, err);
}

static ta_status check_closed(const ta_hull *h, ta_error *err) {
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (ta_across(h, edge) < 0) return refuse_hole(h, ta_tail(h, edge), err);
    return TA_OK;
}

ta_status ta_hull_close_along(ta_hull *h, const ta_planes *planes, ta_error *err) {
    enum { BOX_CORNERS = 8 };
    if (!planes->count) return check_closed(h, err);
    const int edge_count = 3 * h->facet_count, room = h->vertex_count + BOX_CORNERS;
    draft d = {h, planes, .on_rim = TA_NEW(h->pool, bool, room), .loose = TA_NEW(h->pool, bool, room)};
    stop *stops = TA_NEW(h->pool, stop, room);
    TA_TRY(ta_hull_reserve(h, BOX_CORNERS, 0, err));
    for (int edge = 0; edge < edge_count; edge++) {
        const int vertex = ta_tail(h, edge);
        d.on_rim[vertex] |= ta_across(h, edge) < 0;
        for (const ta_plane *p = planes->items; p < planes->items + planes->count; p++)
            if (ta_plane_holds(h, p, vertex)) h->xyz[vertex][p->axis] = p->position;
    }
    for (int p = 0; p < planes->count; p++) TA_TRY(close_plane(&d, p, edge_count, stops, err));
    TA_TRY(ta_hull_link(h, err));
    return check_closed(h, err);
}

ta_status ta_hull_close(ta_hull *h, ta_error *err) {
    ta_planes planes = {0};
    ta_rims rims;
    TA_TRY(ta_hull_rims(h, &rims, err));
    for (const ta_loop *rim = rims.loops; rim < rims.loops + rims.count; rim++)
        if (!ta_loop_is_flat(rim)) TA_TRY(ta_add_planes_of_rim(h, rim, &planes, err));
    TA_TRY(ta_hull_cap_rims(h, &planes, err));
    return ta_hull_close_along(h, &planes, err);
}
