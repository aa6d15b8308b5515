#include "shape/hull/remesh.h"

#include <string.h>

#include "shape/hull/facet_edits.h"
#include "shape/mesh/sizing_rules.h"

enum { FIRST_ROUNDS = 40, LATER_ROUNDS = 14, UNTANGLING_ROUNDS = 4, POLISHING_ROUNDS = 3, MAX_UNTANGLINGS = 3 };

/* That curves may ask for; past that, the smallest are followed less closely. */
static const double MAX_CURVE_FACETS = 15000;

typedef struct remesher {
    ta_editor e;
    ta_sizes sizes;
    ta_log *log;
} remesher;

static bool is_gone(const ta_hull *h, int edge) { return h->facets[edge / 3].face == TA_GONE; }

static double curve_size(double radius) { return 2 * M_PI / TA_ELEMENTS_PER_TURN * radius; }

static ta_status start_knots(remesher *r, ta_error *err) {
    const ta_hull *h = r->e.h;
    const ta_smooth *shape = r->e.shape;
    r->e.knots = TA_NEW(h->pool, ta_knot, r->e.capacity = h->vertex_count);
    TA_TRY(ta_pool_check(h->pool, err));
    for (int vertex = 0; vertex < h->vertex_count; vertex++)
        r->e.knots[vertex] = (ta_knot){shape->is_corner[vertex] ? TA_FIXED : TA_ON_FACE,
                                       .radius = shape->crease_radii[vertex], .limit = r->sizes.largest};
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        ta_knot *knot = &r->e.knots[ta_tail(h, edge)];
        memcpy(knot->normal, shape->normals[edge], sizeof knot->normal);
        knot->radius = fmin(knot->radius, shape->radii[edge / 3]);
        if (ta_is_sharp(h, edge) && knot->freedom == TA_ON_FACE) knot->freedom = TA_ON_CREASE;
        if (!h->facets[edge / 3].is_kept) continue;
        knot->freedom = TA_FIXED;
        knot->limit = fmin(knot->limit, 1.2 * ta_edge_length(h, edge));
    }
    return TA_OK;
}

/* The least size at which curves take no more than their share of facets. A crease has a graded strip on each side. */
static double affordable_curve_size(const remesher *r) {
    const ta_smooth *shape = r->e.shape;
    const ta_hull *h = shape->h;
    for (double least = fmax(r->sizes.least_for_curves, 1e-4 * r->sizes.largest);; least *= 1.4) {
        double count = 0;
        for (int edge = 0; edge < 3 * h->facet_count; edge++) {
            const double on_face = fmax(least, curve_size(shape->radii[edge / 3]));
            const double on_crease = fmax(least, curve_size(shape->crease_radii[ta_tail(h, edge)]));
            if (edge % 3 == 0 && on_face < r->sizes.largest)
                count += TA_FACETS_PER_SQUARE * ta_facet_normal(h, edge / 3, (double[3]){0}) / (on_face * on_face);
            if (ta_is_sharp(h, edge) && fmin(on_crease, on_face) < r->sizes.largest)
                count += TA_FACETS_PER_SQUARE / TA_SIZE_GROWTH * ta_edge_length(h, edge) / fmin(on_crease, on_face) / 2;
        }
        if (count <= MAX_CURVE_FACETS || least > r->sizes.largest) return least;
    }
}

/* Each vertex gets what its place asks for, and no more than its neighbours' sizes grow to. */
static void grade_sizes(remesher *r) {
    const ta_hull *h = r->e.h;
    ta_knot *knots = r->e.knots;
    for (ta_knot *knot = knots; knot < knots + h->vertex_count; knot++)
        knot->size = r->sizes.factor * fmin(knot->limit, fmax(curve_size(knot->radius), r->sizes.least_for_curves));
    for (int sweep = 0, changes = 1; changes && sweep < 12; sweep++) {
        changes = 0;
        for (int i = 0; i < 3 * h->facet_count; i++) {
            const int edge = sweep % 2 ? 3 * h->facet_count - 1 - i : i;
            if (is_gone(h, edge)) continue;
            const double own = knots[ta_tail(h, edge)].size;
            double *size = &knots[ta_head(h, edge)].size;
            if (*size <= own) continue;
            const double grown = own + r->sizes.factor * TA_SIZE_GROWTH * ta_edge_length(h, edge);
            changes += grown < 0.95 * *size;
            *size = fmin(*size, grown);
        }
    }
}

static ta_status split_long_edges(remesher *r, int *changes, ta_error *err) {
    ta_hull *h = r->e.h;
    const int facet_count = h->facet_count, vertex_count = h->vertex_count;
    for (int edge = 0; edge < 3 * facet_count; edge++) {
        if (is_gone(h, edge) || ta_tail(h, edge) >= vertex_count || ta_head(h, edge) >= vertex_count) continue;
        const double length = ta_edge_length(h, edge);
        if (length <= TA_LONG_EDGE * ta_edge_size(&r->e, edge) || ta_edge_is_kept(h, edge)) continue;
        const int other = ta_across(h, edge), longest = ta_longest_edge(h, edge / 3);
        if (length < 0.7 * ta_edge_length(h, longest) ||
            length < 0.7 * ta_edge_length(h, ta_longest_edge(h, other / 3))) {
            if (ta_edge_is_kept(h, longest) || ta_edge_is_kept(h, ta_longest_edge(h, other / 3))) continue;
            if (length < 2 * ta_edge_size(&r->e, edge)) continue;
        }
        TA_TRY(ta_split_edge(&r->e, edge, err));
        ++*changes;
    }
    return TA_OK;
}

/* Only edges below `longest` go, so that a dense hull thins out evenly. */
static int collapse_short_edges(remesher *r, double longest) {
    const ta_hull *h = r->e.h;
    int changes = 0;
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (!is_gone(h, edge) && ta_edge_length(h, edge) < fmin(longest, TA_SHORT_EDGE * ta_edge_size(&r->e, edge)))
            changes += ta_collapse_edge(&r->e, edge);
    return changes;
}

static ta_status improve(remesher *r, bool relaxes, ta_error *err) {
    ta_hull *h = r->e.h;
    TA_TRY(ta_hull_link(h, err));
    for (int sweep = 0, changes = 1; changes && sweep < 3; sweep++) {
        changes = 0;
        for (int edge = 0; edge < 3 * h->facet_count; edge++)
            if (ta_across(h, edge) > edge) changes += ta_improve_edge(&r->e, edge);
    }
    ta_pool scratch = {0};
    bool *seen = TA_NEW(&scratch, bool, h->vertex_count);
    for (int edge = 0; seen && relaxes && edge < 3 * h->facet_count; edge++) {
        if (!seen[ta_tail(h, edge)]) ta_relax_vertex(&r->e, edge);
        seen[ta_tail(h, edge)] = true;
    }
    TA_TRY(ta_pool_finish(&scratch, ta_pool_check(&scratch, err)));
    return ta_progress(r->log, -1, err);
}

static ta_status settle(remesher *r, int most_rounds, ta_error *err) {
    ta_hull *h = r->e.h;
    double area = 0;
    for (int f = 0; f < h->facet_count; f++) area += ta_facet_normal(h, f, (double[3]){0});
    double longest = 2 * sqrt(area / h->facet_count);
    for (int round = 0, calm_rounds = 0; round < most_rounds && calm_rounds < 2; round++, longest *= 2) {
        int splits = 0;
        grade_sizes(r);
        TA_TRY(split_long_edges(r, &splits, err));
        if (splits) grade_sizes(r);
        const int collapses = collapse_short_edges(r, longest);
        TA_TRY(improve(r, collapses < h->facet_count / 8, err));
        bool calm = splits + collapses <= h->facet_count / 50;
        for (int edge = 0; edge < 3 * h->facet_count && calm; edge++)
            calm = ta_edge_length(h, edge) < 2.2 * ta_edge_size(&r->e, edge) || ta_edge_is_kept(h, edge);
        calm_rounds = calm ? calm_rounds + 1 : 0;
    }
    for (int round = 0; round < POLISHING_ROUNDS; round++) TA_TRY(improve(r, true, err));
    return TA_OK;
}

/* How far each facet lies from a wall that faces it across the air; at most `reach`. */
static ta_status measure_gaps(ta_pool *scratch, const ta_hull *h, double reach, double *gaps, ta_error *err) {
    ta_tree tree;
    TA_TRY(ta_hull_index(scratch, h, &tree, err));
    for (int f = 0; f < h->facet_count; f++) {
        double centre[3], way[3], normal[3] = {0}, distance = reach;
        ta_facet_centre(h, f, centre);
        ta_facet_normal(h, f, way);
        ta_add3(way, -2, way);
        const int facing = ta_hull_cast(h, &tree, centre, way, f, &distance);
        if (facing >= 0) ta_facet_normal(h, facing, normal);
        gaps[f] = ta_dot3(normal, way) > TA_FACING_COSINE ? distance : reach;
    }
    return TA_OK;
}

static void limit_vertex(remesher *r, int vertex, double size, bool *any) {
    ta_knot *knot = &r->e.knots[vertex];
    *any |= r->sizes.factor * size < 0.8 * knot->size;
    knot->limit = fmin(knot->limit, size);
}

/* The width of the hole whose rim the edge is, if that is from `least` to `most`; or infinity. */
static double hole_at(const ta_hull *h, const double *gaps, double least, double most, int edge) {
    const double width = gaps[edge / 3];
    return ta_is_sharp(h, edge) && least <= width && width < most && ta_edge_bend(h, edge) < -TA_RIM_BEND_RAD
               ? width
               : INFINITY;
}

static void limit_rims(remesher *r, const double *gaps, double least, double most, double floor_size, bool *any) {
    const ta_hull *h = r->e.h;
    double edge_count = 0;
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        edge_count += ta_edge_length(h, edge) / ta_rim_size(hole_at(h, gaps, least, most, edge), 0);
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (!ta_edge_is_kept(h, edge))
            limit_vertex(r, ta_tail(h, edge),
                         fmax(floor_size, ta_rim_size(hole_at(h, gaps, least, most, edge), edge_count)), any);
}

static ta_status limit_by_gaps(ta_pool *scratch, remesher *r, bool *any, ta_error *err) {
    const ta_hull *h = r->e.h;
    const double largest = r->sizes.largest, reach = largest / TA_SIZE_PER_GAP;
    const double widest = r->sizes.is_open_air ? reach : TA_WIDEST_RIM_PER_SIZE * largest;
    double *gaps = TA_NEW(scratch, double, h->facet_count), least = 1e-6 * largest;
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(measure_gaps(scratch, h, widest, gaps, err));
    for (double count = INFINITY; count > TA_MAX_GAP_FACETS && least < largest;) {
        least *= 1.2, count = 0;
        for (int f = 0; f < h->facet_count; f++)
            if (gaps[f] < reach)
                count += TA_FACETS_PER_SQUARE * ta_facet_normal(h, f, (double[3]){0}) /
                         pow(fmax(least, TA_SIZE_PER_GAP * gaps[f]), 2);
    }
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        limit_vertex(r, ta_tail(h, edge), fmax(least, TA_SIZE_PER_GAP * fmin(gaps[edge / 3], reach)), any);
    limit_rims(r, gaps, 0, reach, least, any);
    limit_rims(r, gaps, reach, widest, least, any);
    return TA_OK;
}

static ta_status limit_by_match(remesher *r, ta_error *err) {
    const ta_hull *h = r->e.h, *match = r->sizes.match;
    ta_tree tree;
    bool any = false;
    TA_TRY(ta_hull_index(h->pool, match, &tree, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        double distance = r->sizes.largest / TA_SIZE_GROWTH;
        const int facet = ta_hull_nearest(match, &tree, h->xyz[ta_tail(h, edge)], &distance);
        if (facet >= 0)
            limit_vertex(r, ta_tail(h, edge),
                         0.8 * ta_edge_length(match, ta_longest_edge(match, facet)) + TA_SIZE_GROWTH * distance, &any);
    }
    return any ? settle(r, LATER_ROUNDS, err) : TA_OK;
}

/* Flat facets cut curves short, and may then pass through a wall nearby. */
static ta_status limit_by_crossings(ta_pool *scratch, remesher *r, bool *any, ta_error *err) {
    const ta_hull *h = r->e.h;
    ta_tree tree;
    TA_TRY(ta_hull_index(scratch, h, &tree, err));
    for (int f = 0; f < h->facet_count; f++) {
        if (!ta_facet_crosses(h, &tree, f, (double[3]){0})) continue;
        const double size = ta_edge_length(h, ta_longest_edge(h, f)) / (2.5 * r->sizes.factor);
        for (int k = 0; k < 3; k++) limit_vertex(r, h->facets[f].v[k], size, any);
        *any = true;
    }
    return TA_OK;
}

ta_status ta_hull_remesh(const ta_smooth *shape, ta_sizes sizes, ta_log *log, ta_hull *out, ta_error *err) {
    remesher r = {{.h = out, .shape = shape}, sizes, log};
    TA_TRY(ta_hull_copy(shape->h, out, err));
    TA_TRY(start_knots(&r, err));
    r.sizes.least_for_curves = affordable_curve_size(&r);
    TA_TRY(settle(&r, FIRST_ROUNDS, err));
    for (int round = 0; round < 3 && sizes.match; round++) TA_TRY(limit_by_match(&r, err));
    for (int round = 0; round <= MAX_UNTANGLINGS; round++) {
        ta_pool scratch = {0};
        bool any = false;
        TA_TRY(ta_pool_finish(&scratch, (round ? limit_by_crossings : limit_by_gaps)(&scratch, &r, &any, err)));
        if (round && !any) break;
        if (any) TA_TRY(settle(&r, round ? UNTANGLING_ROUNDS : LATER_ROUNDS, err));
    }
    return ta_hull_check_crossing(out, err);
}
