#include "physics/sheets/freedoms.h"

#include <string.h>

/* An edge of the mesh is the coil's ring if it lies within this share of its radius. */
static const double ring_slack = 0.01;

static const double AXES[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

typedef struct support {
    unsigned mirrors;
    bool bends, is_pinned, is_clamped, is_on_ring;
    int vertex; /* One of its piece's. */
} support;

typedef struct binder {
    const ta_case *spec;
    const ta_boundary *boundary;
    const ta_lattice *lattice;
    const ta_outline *outline;
    support *supports;
    double centre_m[3];
} binder;

#define REFUSE(b, err, format, ...)                                                                                    \
    TA_FAIL(err, TA_BAD_INPUT, "%s:%d: " format, (b)->spec->path, (b)->boundary->faces.line, __VA_ARGS__)

static void mark_supports(const binder *b) {
    const ta_outline *o = b->outline;
    for (const ta_cell *cell = b->lattice->cells; cell < b->lattice->cells + b->lattice->cell_count; cell++) {
        int nodes[TA_MAX_CELL_NODES];
        for (int k = ta_cell_nodes(b->lattice, cell, nodes); k-- > 0;) {
            b->supports[nodes[k]].bends |= o->spec->materials[o->faces[cell->face].part].young_pa > 0;
            b->supports[nodes[k]].vertex = o->faces[cell->face].vertices[0];
        }
    }
    for (int f = 0; f < o->list->count; f++)
        for (int k = 0; k < ta_corner_count(o, f); k++)
            for (int step = 0; step <= b->lattice->steps[f]; step++) {
                support *s = &b->supports[ta_edge_node(b->lattice, f, k, step)];
                const ta_edge edge =
                    o->faces[f].rim >> k & 1U ? o->spec->materials[o->faces[f].part].edge : TA_EDGE_FREE;
                s->mirrors |= o->faces[f].mirrors[k];
                s->is_pinned |= edge != TA_EDGE_FREE, s->is_clamped |= edge == TA_EDGE_CLAMPED;
            }
}

static double radius_of(const binder *b, int node) {
    double offset[3], cross[3];
    ta_subtract3(b->lattice->xyz_m[node], b->centre_m, offset);
    ta_cross3(offset, b->boundary->direction, cross);
    return ta_norm3(cross);
}

/* Unless the case says otherwise, the coil's axis passes through the middle of the sheet and its mirror images. */
static void find_centre(binder *b) {
    const ta_outline *o = b->outline;
    if (o->spec->has_centre) memcpy(b->centre_m, o->spec->centre_m, sizeof b->centre_m);
    if (o->spec->has_centre || o->device->dimension == 2) return;
    double area_m2 = 0;
    for (const ta_cell *cell = b->lattice->cells; cell < b->lattice->cells + b->lattice->cell_count; cell++)
        for (int q = 0; q < ta_cell_point_count(b->lattice) && o->faces[cell->face].is_front; q++) {
            ta_sheet_point p;
            ta_cell_point(b->lattice, cell, q, &p);
            ta_add3(b->centre_m, p.area_m2, p.xyz_m), area_m2 += p.area_m2;
        }
    for (int d = 0; d < 3; d++) b->centre_m[d] /= area_m2;
    for (int round = 0; round < 100000; round++) {
        const ta_slip_plane *plane = &o->slip->planes[round % TA_MAX_SLIP_PLANES];
        if (o->mirrors >> round % TA_MAX_SLIP_PLANES & 1U)
            ta_add3(b->centre_m, plane->offset_m - ta_dot3(plane->normal, b->centre_m), plane->normal);
    }
}

/* Marks the edges that lie on the ring, and gives their length; or, on a line, their count. */
static double mark_ring_edges(const binder *b) {
    const ta_outline *o = b->outline;
    const double radius_m = o->spec->coil_radius_m;
    double length_m = 0, nearest_m = INFINITY;
    for (int pass = 0; pass < 2; pass++)
        for (int f = 0; f < o->list->count; f++)
            for (int k = 0, steps = b->lattice->steps[f]; k < ta_corner_count(o, f); k++) {
                const int ends[2] = {ta_edge_node(b->lattice, f, k, 0), ta_edge_node(b->lattice, f, k, steps)};
                const double miss_m =
                    fmax(fabs(radius_of(b, ends[0]) - radius_m), fabs(radius_of(b, ends[1]) - radius_m));
                if (pass == 0) nearest_m = fmin(nearest_m, miss_m);
                if (pass == 0 || miss_m > fmin(ring_slack * radius_m, nearest_m + 0.1 * ring_slack * radius_m))
                    continue;
                if (!b->supports[ta_edge_node(b->lattice, f, k, 1)].is_on_ring)
                    length_m +=
                        ends[0] == ends[1] ? 1 : ta_distance3(b->lattice->xyz_m[ends[0]], b->lattice->xyz_m[ends[1]]);
                for (int step = 0; step <= steps; step++)
                    b->supports[ta_edge_node(b->lattice, f, k, step)].is_on_ring = true;
            }
    return length_m;
}

/* Marks the nodes that lie within half a step of the ring. Gives the longest such step, or 0 if there are none. */
static double mark_ring_band(const binder *b) {
    const ta_lattice *l = b->lattice;
    double widest_m = 0;
    for (const ta_cell *cell = l->cells; cell < l->cells + l->cell_count; cell++) {
        int nodes[TA_MAX_CELL_NODES];
        double least_m = INFINITY, most_m = 0;
        const int count = ta_cell_nodes(l, cell, nodes);
        for (int k = 0; k < count; k++)
            least_m = fmin(least_m, radius_of(b, nodes[k])), most_m = fmax(most_m, radius_of(b, nodes[k]));
        const double step_m = (most_m - least_m) / l->degree;
        for (int k = 0; k < count; k++)
            if (fabs(radius_of(b, nodes[k]) - b->outline->spec->coil_radius_m) <= 0.51 * step_m)
                b->supports[nodes[k]].is_on_ring = true, widest_m = fmax(widest_m, step_m);
    }
    return widest_m;
}

static ta_status mark_ring(binder *b, ta_log *log, ta_error *err) {
    const ta_outline *o = b->outline;
    const double radius_m = o->spec->coil_radius_m, *direction = b->boundary->direction;
    const bool is_line = o->device->dimension == 2;
    bool crosses_a_mirror = is_line && fabs(direction[0]) > 1e-6;
    for (int k = 0; k < o->slip->count; k++)
        crosses_a_mirror |= o->mirrors >> k & 1U && fabs(ta_dot3(o->slip->planes[k].normal, direction)) > 1e-3;
    if (crosses_a_mirror)
        return REFUSE(b, err, "the coil of \"%s\" would move across the %s; give the direction of its axis",
                      b->boundary->faces.name, is_line ? "axis of revolution" : "plane of symmetry");
    find_centre(b);
    const double length_m = mark_ring_edges(b) * fmax(1, ta_slip_planes_images(o->slip, o->mirrors));
    if (length_m > (is_line ? 0 : 0.9 * 2 * M_PI * radius_m)) return TA_OK;
    const double step_m = mark_ring_band(b), unit_m = b->spec->unit_m;
    if (step_m == 0) {
        double least_m = INFINITY, most_m = 0;
        for (int node = 0; node < b->lattice->node_count; node++)
            least_m = fmin(least_m, radius_of(b, node)), most_m = fmax(most_m, radius_of(b, node));
        return REFUSE(b, err,
                      "the coil of \"%s\" has a radius of %g %s, and its sheets lie from %.4g to %.4g %s from its "
                      "axis; check the radius",
                      b->boundary->faces.name, radius_m / unit_m, b->spec->unit, least_m / unit_m, most_m / unit_m,
                      b->spec->unit);
    }
    if (!is_line)
        ta_warn(log,
                "%s:%d: no edge of the mesh follows the coil of \"%s\", so it holds a band about %.2g %s wide, which "
                "is stiffer than a ring; draw that circle on the sheet",
                b->spec->path, b->boundary->faces.line, b->boundary->faces.name, step_m / unit_m, b->spec->unit);
    return TA_OK;
}

static ta_status check_held(ta_pool *pool, const binder *b, ta_error *err) {
    const ta_outline *o = b->outline;
    bool *is_held = TA_NEW(pool, bool, o->vertex_count);
    TA_TRY(ta_pool_check(pool, err));
    for (const support *s = b->supports; s < b->supports + b->lattice->node_count; s++)
        is_held[o->pieces[s->vertex]] |= s->is_pinned || s->is_on_ring;
    for (int node = 0; node < b->lattice->node_count; node++) {
        const double *x = b->lattice->xyz_m[node], unit_m = b->spec->unit_m;
        if (!is_held[o->pieces[b->supports[node].vertex]])
            return REFUSE(b, err,
                          "nothing holds %s\"%s\", at (%.4g, %.4g, %.4g): it has no rim, or a free one; make its edge "
                          "clamped or pinned",
                          o->piece_count > 1 ? "a piece of " : "", b->boundary->faces.name, x[0] / unit_m,
                          x[1] / unit_m, x[2] / unit_m);
    }
    return TA_OK;
}

/* Orthonormal directions. */
typedef struct span {
    int count;
    double vectors[3][3];
} span;

static bool extend(span *s, const double v[3]) {
    double rest[3] = {v[0], v[1], v[2]};
    for (int k = 0; k < s->count; k++) ta_add3(rest, -ta_dot3(rest, s->vectors[k]), s->vectors[k]);
    const double length = ta_norm3(rest);
    if (s->count == 3 || length < 3e-3) return false;
    for (int d = 0; d < 3; d++) s->vectors[s->count][d] = rest[d] / length;
    s->count++;
    return true;
}

static void extend_across(span *s, const double normal[3]) {
    span frame = {0};
    extend(&frame, normal);
    for (int d = 0; d < 3; d++)
        if (extend(&frame, AXES[d])) extend(s, frame.vectors[frame.count - 1]);
}

/* On a plane of symmetry nothing moves across the plane, and nothing turns but about its normal. */
static void forbid_by_mirror(span *shifts, span *turns, const double normal[3]) {
    extend(shifts, normal);
    extend_across(turns, normal);
}

static void add_ways(ta_freedoms *f, ta_node_ways *node, span *forbidden, bool is_turn) {
    for (int d = 0; d < 3; d++) {
        if (!extend(forbidden, AXES[d])) continue;
        ta_way *way = &node->ways[node->count++];
        *way = (ta_way){f->count++, is_turn, {0}};
        memcpy(way->vector, forbidden->vectors[forbidden->count - 1], sizeof way->vector);
    }
}

/* A flat sheet's motion in its plane moves no air, and is not coupled to the rest. The coil holds its ring before the
 * rim does. */
static void free_node(const binder *b, int node, bool only_bends, ta_freedoms *f) {
    const ta_outline *o = b->outline;
    const support *s = &b->supports[node];
    ta_node_ways *own = &f->nodes[node];
    span shifts = {0}, turns = {0};
    for (int k = 0; k < o->slip->count; k++)
        if (s->mirrors >> k & 1U) forbid_by_mirror(&shifts, &turns, o->slip->planes[k].normal);
    if (o->device->dimension == 2) forbid_by_mirror(&shifts, &turns, AXES[2]);
    if (o->device->dimension == 2 && b->lattice->xyz_m[node][0] <= 1e-6 * ta_box_size(&o->box))
        forbid_by_mirror(&shifts, &turns, AXES[0]);
    if (only_bends) extend_across(&shifts, o->normal), extend(&turns, o->normal);
    if (s->is_on_ring) {
        own->ways[own->count++] = (ta_way){f->coil, false, {0}};
        memcpy(own->ways->vector, b->boundary->direction, sizeof own->ways->vector);
    } else if (!s->is_pinned) {
        add_ways(f, own, &shifts, false);
    }
    if (s->bends && (!s->is_clamped || s->is_on_ring)) add_ways(f, own, &turns, true);
}

ta_status ta_freedoms_create(ta_pool *pool, const ta_case *spec, const ta_boundary *boundary, const ta_lattice *lattice,
                             ta_log *log, ta_freedoms *out, ta_error *err) {
    const ta_outline *o = lattice->outline;
    const bool has_coil = o->spec->coil_radius_m > 0;
    binder b = {spec, boundary, lattice, o, TA_NEW(pool, support, lattice->node_count), {0}};
    *out = (ta_freedoms){has_coil, TA_NEW(pool, ta_node_ways, lattice->node_count), has_coil ? 0 : -1};
    TA_TRY(ta_pool_check(pool, err));
    const bool only_bends = o->is_flat && (!has_coil || fabs(ta_dot3(o->normal, boundary->direction)) > 1 - 1e-6);
    for (int k = 0; k < o->spec->material_count && !only_bends; k++)
        if (o->spec->materials[k].young_pa == 0)
            return REFUSE(&b, err,
                          "\"%s\" is not flat, or its coil moves it aslant, and tension alone cannot hold it so; give "
                          "it `young`, or a material",
                          boundary->faces.name);
    mark_supports(&b);
    if (has_coil) TA_TRY(mark_ring(&b, log, err));
    TA_TRY(check_held(pool, &b, err));
    for (int node = 0; node < lattice->node_count; node++) free_node(&b, node, only_bends, out);
    return TA_OK;
}

void ta_displacement_at(const ta_freedoms *freedoms, const ta_sheet_point *point, const double *x, double out[3]) {
    out[0] = out[1] = out[2] = 0;
    for (int k = 0; k < point->node_count; k++) {
        const ta_node_ways *node = &freedoms->nodes[point->nodes[k]];
        for (const ta_way *way = node->ways; way < node->ways + node->count && !way->is_turn; way++)
            ta_add3(out, point->N[k] * x[way->unknown], way->vector);
    }
}
