#include "shape/hull/open_air.h"

#include "shape/hull/solids.h"

enum { OCTANT_STEPS = 8 };

/* An opening of less than this share of the body's cross-section is a port or a throat, and no cut through the body. */
static const double SMALL_OPENING = 0.25;

/* A hollow that has narrowed to this share of its width at half its depth is a horn. A dome is wider there. */
static const double TAPER = 0.66;

static ta_plane *plane_across(ta_planes *planes, int axis) {
    for (ta_plane *p = planes->items; p < planes->items + planes->count; p++)
        if (p->axis == axis) return p;
    return NULL;
}

/* 1 or -1 if the hull lies on that side of the plane; 0 if it lies on both or in it. */
static int side_of_hull(const ta_hull *h, const ta_plane *plane) {
    const double slack = 1e-4 * ta_box_size(&h->box);
    return (h->box.low[plane->axis] > plane->position - slack) - (h->box.high[plane->axis] < plane->position + slack);
}

/* Where a mirror cuts the face that a body stands on, that rim is the mirror's. It runs along a side of the box. */
static bool has_rim_in(const ta_hull *h, const ta_plane *plane) {
    int sides_met = 0;
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        if (ta_across(h, edge) >= 0 || !ta_plane_holds_edge(h, plane, edge)) continue;
        int sides = 0;
        for (int k = 0; k < 6; k++) {
            const ta_plane side = {k / 2, .position = k % 2 ? h->box.high[k / 2] : h->box.low[k / 2]};
            if (side.axis != plane->axis && ta_plane_holds_edge(h, &side, edge)) sides |= 1 << k;
        }
        if (!sides || !ta_plane_holds_facet(h, plane, edge / 3)) return true;
        sides_met |= sides;
    }
    return __builtin_popcount(sides_met) > 2;
}

/* A closed body that stands on a plane loses the face that it stands on. */
static ta_status take_named_planes(ta_hull *h, ta_planes *planes, ta_error *err) {
    const ta_planes named = *planes;
    planes->count = 0;
    for (const ta_plane *p = named.items; p < named.items + named.count; p++) {
        const int side = side_of_hull(h, p);
        const bool open = has_rim_in(h, p);
        if (p->side && p->side != side && !open)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s: the body reaches behind the plane %c = %g, but has no open rim in it; move the plane, "
                           "or keep only the surface that the air touches",
                           h->path, 'x' + p->axis, p->position);
        if ((!p->side && !side && !open) || plane_across(planes, p->axis)) continue;
        planes->items[planes->count] = *p;
        planes->items[planes->count++].side = p->side ? p->side : side;
        for (int f = 0; f < h->facet_count && !open; f++)
            if (ta_plane_holds_facet(h, p, f)) h->facets[f].face = TA_GONE;
    }
    return ta_hull_link(h, err);
}

/* The area of the flat rims in the plane, but for holes in flat faces. */
static double open_area(const ta_hull *h, const ta_rims *rims, const ta_plane *plane) {
    double area = 0;
    for (const ta_loop *rim = rims->loops; rim < rims->loops + rims->count; rim++) {
        bool held = ta_loop_sheet(h, rim) >= 0;
        for (int i = 0; i < rim->count; i++) held &= ta_plane_holds_edge(h, plane, rim->edges[i]);
        if (held) area += rim->area;
    }
    return area;
}

/* The plane across the axis that holds a wide opening, if one has much more of them than any other. */
static void add_plane_of_opening(const ta_hull *h, const ta_rims *rims, int axis, ta_planes *planes) {
    const ta_box *box = &h->box;
    const int u = (axis + 1) % 3, v = (axis + 2) % 3;
    ta_plane best = {0};
    double best_area = 0, other_area = 0;
    for (const ta_loop *rim = rims->loops; rim < rims->loops + rims->count; rim++) {
        ta_plane plane = {.axis = axis, .position = (rim->box.low[axis] + rim->box.high[axis]) / 2};
        if (fabs(plane.position) < 1e-9 * ta_box_size(box)) plane.position = 0;
        if (best_area > 0 && ta_plane_holds(h, &best, ta_tail(h, rim->edges[0]))) continue;
        plane.side = side_of_hull(h, &plane);
        const double area = plane.side || ta_loop_sheet(h, rim) > 0 ? open_area(h, rims, &plane) : 0;
        other_area = fmax(other_area, fmin(area, best_area));
        if (area > best_area) best = plane, best_area = area;
    }
    if (best_area > SMALL_OPENING * (box->high[u] - box->low[u]) * (box->high[v] - box->low[v]) &&
        other_area < 0.9 * best_area)
        planes->items[planes->count++] = best;
}

static ta_status find_planes(ta_hull *h, ta_planes *planes, ta_error *err) {
    ta_rims rims;
    TA_TRY(take_named_planes(h, planes, err));
    TA_TRY(ta_hull_rims(h, &rims, err));
    for (const ta_loop *rim = rims.loops; rim < rims.loops + rims.count; rim++)
        if (!ta_loop_is_flat(rim)) TA_TRY(ta_add_planes_of_rim(h, rim, planes, err));
    for (int axis = 0; axis < 3; axis++)
        if (!plane_across(planes, axis)) add_plane_of_opening(h, &rims, axis, planes);
    for (ta_plane *p = planes->items; p < planes->items + planes->count; p++) {
        if (p != plane_across(planes, p->axis))
            return TA_FAIL(
                err, TA_BAD_INPUT,
                "%s: the surface is open at both %c = %g and %g, so no open air lies round it; close one end", h->path,
                'x' + p->axis, plane_across(planes, p->axis)->position, p->position);
        double facing = 0, normal[3]; /* A sheet in a baffle faces the air. */
        for (int f = 0; f < h->facet_count && !p->side; f++) {
            const double area = ta_facet_normal(h, f, normal);
            facing += area * normal[p->axis];
        }
        if (!p->side) p->side = facing < 0 ? -1 : 1;
    }
    return TA_OK;
}

/* The box of the hull's cross-section at this position along the axis. */
static ta_box section_at(const ta_hull *h, int axis, double position) {
    ta_box box = ta_box_empty();
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        const double *a = h->xyz[ta_tail(h, edge)], *b = h->xyz[ta_head(h, edge)];
        if ((a[axis] < position) == (b[axis] < position)) continue;
        const double along = (position - a[axis]) / (b[axis] - a[axis]);
        ta_box_include(
            &box, (double[]){a[0] + along * (b[0] - a[0]), a[1] + along * (b[1] - a[1]), a[2] + along * (b[2] - a[2])});
    }
    return box;
}

/* Whether the hull is a horn that opens into the plane, not a body that stands on it. */
static bool is_horn(const ta_hull *h, const ta_plane *plane) {
    if (side_of_hull(h, plane) != plane->side || !has_rim_in(h, plane)) return false;
    const double depth = plane->side * (h->box.high[plane->axis] - h->box.low[plane->axis]);
    const ta_box mouth = section_at(h, plane->axis, plane->position + 1e-3 * depth);
    const ta_box middle = section_at(h, plane->axis, plane->position + 0.5 * depth);
    double shares[2];
    for (int i = 0; i < 2; i++) {
        const int d = (plane->axis + 1 + i) % 3;
        shares[i] = (middle.high[d] - middle.low[d]) / (mouth.high[d] - mouth.low[d]);
    }
    return fmax(shares[0], shares[1]) < 0.8 && shares[0] * shares[1] < TAPER * TAPER;
}

static bool is_in_the_open(const ta_planes *planes, const double x[3], double slack) {
    for (const ta_plane *p = planes->items; p < planes->items + planes->count; p++)
        if (p->side * (x[p->axis] - p->position) < -slack) return false;
    return true;
}

/* The waves that the sphere's condition leaves out die away within a wavelength, or within the body's own size. */
static void place_sphere(const ta_hull *h, ta_open_air *air) {
    const double slack = 1e-4 * ta_box_size(&h->box);
    ta_sphere *sphere = &air->sphere;
    ta_box box = ta_box_empty();
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (is_in_the_open(&air->planes, h->xyz[ta_tail(h, edge)], slack))
            ta_box_include(&box, h->xyz[ta_tail(h, edge)]);
    for (int d = 0; d < 3; d++) {
        const ta_plane *plane = plane_across(&air->planes, d);
        sphere->centre[d] = plane ? plane->position : (box.low[d] + box.high[d]) / 2;
    }
    double reach = 0;
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (is_in_the_open(&air->planes, h->xyz[ta_tail(h, edge)], slack))
            reach = fmax(reach, ta_distance3(h->xyz[ta_tail(h, edge)], sphere->centre));
    const double own = sphere->radius = reach + fmax(0.08 * reach, fmin(0.4 * reach, 0.3 * air->wavelength));
    for (int i = 0; i < air->point_count; i++) {
        const double wanted = 1.05 * ta_distance3(air->points[i], sphere->centre);
        if (is_in_the_open(&air->planes, air->points[i], slack) && wanted < fmax(1.5 * own, 2 * air->wavelength))
            sphere->radius = fmax(sphere->radius, wanted);
    }
}

/* The vertex in the direction of a point of the octahedron |i| + |j| + |k| = OCTANT_STEPS. */
static int sphere_vertex(ta_hull *h, const ta_sphere *sphere, ta_table *known, const int signs[3], int i, int j) {
    const ta_key key = {signs[0] * i, signs[1] * j, signs[2] * (OCTANT_STEPS - i - j)};
    const int vertex = ta_table_enter(known, key, h->vertex_count);
    if (vertex < h->vertex_count) return vertex;
    const double step_rad = M_PI / 2 / OCTANT_STEPS;
    double way[3] = {sin(step_rad * key.a), sin(step_rad * key.b), sin(step_rad * key.c)};
    ta_normalize3(way);
    for (int d = 0; d < 3; d++) way[d] = sphere->centre[d] + sphere->radius * way[d];
    return ta_hull_add_vertex(h, way);
}

static ta_status add_sphere(ta_hull *h, ta_open_air *air, ta_error *err) {
    const size_t count = (size_t)8 * OCTANT_STEPS * OCTANT_STEPS;
    ta_sphere *sphere = &air->sphere;
    ta_table known = {0};
    TA_TRY(ta_table_reserve(h->pool, &known, count, err));
    TA_TRY(ta_hull_reserve(h, count, count, err));
    sphere->face = ++h->last_face;
    for (int octant = 0; octant < 8; octant++) {
        const int signs[3] = {octant & 1 ? 1 : -1, octant & 2 ? 1 : -1, octant & 4 ? 1 : -1};
        bool wanted = true;
        for (int p = 0; p < air->planes.count; p++)
            wanted &= signs[air->planes.items[p].axis] == air->planes.items[p].side;
        for (int i = 0; i < OCTANT_STEPS && wanted; i++)
            for (int j = 0; i + j < OCTANT_STEPS; j++) {
                const int a = sphere_vertex(h, sphere, &known, signs, i + 1, j),
                          b = sphere_vertex(h, sphere, &known, signs, i, j + 1);
                ta_hull_add_facet(h, sphere_vertex(h, sphere, &known, signs, i, j), a, b, sphere->face);
                if (i + j + 1 < OCTANT_STEPS)
                    ta_hull_add_facet(h, sphere_vertex(h, sphere, &known, signs, i + 1, j + 1), b, a, sphere->face);
            }
    }
    return ta_hull_link(h, err);
}

ta_status ta_hull_surround(ta_hull *h, ta_open_air *air, ta_error *err) {
    ta_planes *planes = &air->planes;
    bool may_turn = true;
    for (int p = 0; p < planes->count; p++) may_turn &= !planes->items[p].side;
    TA_TRY(find_planes(h, planes, err));
    for (int p = 0; p < planes->count && may_turn && planes->count > air->mirror_count; p++)
        if (is_horn(h, &planes->items[p])) planes->items[p].side *= -1, may_turn = false;
    TA_TRY(ta_hull_cap_rims(h, planes, err));
    place_sphere(h, air);
    TA_TRY(add_sphere(h, air, err));
    for (int p = 0; p < planes->count; p++) planes->items[p].face = ++h->last_face;
    TA_TRY(ta_hull_close_along(h, planes, err));
    return ta_hull_orient(h, air->sphere.face, err);
}
