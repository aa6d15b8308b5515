#include "shape/hull/hollows.h"

#include <string.h>

#include "shape/hull/facet_search.h"
#include "shape/hull/openings.h"

/* A closed surface. */
typedef struct shell {
    int facet;         /* Its largest. */
    double area;       /* Of that facet. */
    double volume;     /* Negative if its normals point inwards. */
    int depth, parent; /* How many shells lie round it, and the innermost of those, or -1. */
} shell;

typedef struct nest {
    const ta_hull *h;
    ta_tree tree;
    int count, *labels, *hits;
    shell *shells;
} nest;

double ta_hull_volume(const ta_hull *h) {
    double volume = 0;
    for (int f = 0; f < h->facet_count; f++) volume += ta_facet_cone_volume(h, f);
    return volume;
}

/* The innermost shell round x, other than `own`; or -1. A ray from inside one meets it an odd number of times. */
static int shell_round(const nest *n, const double x[3], int own, int *depth) {
    static const double ASKEW[3] = {0.5381274903, 0.3172459861, 0.7808762031};
    memset(n->hits, 0, n->count * sizeof *n->hits);
    ta_hull_count_hits(n->h, &n->tree, x, ASKEW, n->labels, n->hits);
    int innermost = -1;
    for (int s = 0; s < n->count; s++) {
        if (s == own || n->hits[s] % 2 == 0) continue;
        ++*depth;
        if (innermost < 0 || fabs(n->shells[s].volume) < fabs(n->shells[innermost].volume)) innermost = s;
    }
    return innermost;
}

static ta_status nest_shells(const ta_hull *h, nest *n, ta_error *err) {
    *n = (nest){.h = h};
    TA_TRY(ta_hull_pieces(h, NULL, &n->labels, &n->count, err));
    n->shells = TA_NEW(h->pool, shell, n->count);
    n->hits = TA_NEW(h->pool, int, n->count);
    TA_TRY(ta_hull_index(h->pool, h, &n->tree, err));
    for (int f = 0; f < h->facet_count; f++) {
        shell *s = &n->shells[n->labels[f]];
        const double area = ta_facet_normal(h, f, (double[3]){0});
        s->volume += ta_facet_cone_volume(h, f);
        if (area > s->area) s->area = area, s->facet = f;
    }
    for (int s = 0; s < n->count; s++) {
        double centre[3];
        ta_facet_centre(h, n->shells[s].facet, centre);
        n->shells[s].parent = shell_round(n, centre, s, &n->shells[s].depth);
    }
    return TA_OK;
}

ta_status ta_hull_enclose(ta_hull *h, const double *point, ta_error *err) {
    nest n;
    TA_TRY(nest_shells(h, &n, err));
    const int chosen = point ? shell_round(&n, point, -1, &(int){0}) : -1;
    for (int f = 0; f < h->facet_count; f++) {
        const shell *s = &n.shells[n.labels[f]];
        const bool outer = point ? n.labels[f] == chosen : s->depth == 0;
        const bool inner = point ? chosen >= 0 && s->parent == chosen : s->depth == 1;
        if (!outer && !inner) h->facets[f].face = TA_GONE;
        if ((s->volume > 0) != outer) ta_facet_reverse(&h->facets[f]);
    }
    return ta_hull_link(h, err);
}

ta_status ta_hull_volumes(const ta_hull *h, int **volumes, ta_error *err) {
    nest n;
    TA_TRY(nest_shells(h, &n, err));
    for (int f = 0; f < h->facet_count; f++)
        if (n.shells[n.labels[f]].parent >= 0) n.labels[f] = n.shells[n.labels[f]].parent;
    *volumes = n.labels;
    return TA_OK;
}

/* A mouth is a hole in a flat face of the solid, from which the wall leads into it. */
static bool is_mouth(const ta_hull *h, const ta_loop *loop) {
    if (!ta_loop_is_flat(loop) || ta_loop_sheet(h, loop) >= 0) return false;
    for (int i = 0; i < loop->count; i++)
        if (ta_edge_bend(h, loop->edges[i]) <= 0) return false;
    return true;
}

/* Marks the regions that reach furthest in some direction. Such a vertex on a mouth belongs to both its sides. */
static void mark_outer_regions(const ta_hull *h, const int *regions, const bool *on_mouth, bool *outer) {
    enum { DIRECTIONS = 100 };
    for (int i = 0; i < DIRECTIONS; i++) {
        const double z = (2 * i + 1.0) / DIRECTIONS - 1, r = sqrt(1 - z * z), golden_rad = 2.39996323 * i + 0.1;
        const double way[3] = {r * cos(golden_rad), r * sin(golden_rad), z};
        double furthest = -INFINITY;
        int best = 0;
        for (int edge = 0; edge < 3 * h->facet_count; edge++) {
            const double reach = ta_dot3(h->xyz[ta_tail(h, edge)], way);
            if (reach > furthest) furthest = reach, best = edge;
        }
        if (!on_mouth[ta_tail(h, best)]) outer[regions[best / 3]] = true;
    }
}

/* What is flush with a mouth, as the tip of a plug or the land beside a groove, lies outside too. */
static void drop_flush_facets(ta_hull *h, const ta_loop *mouth) {
    const double slack = 1e-5 * ta_box_size(&h->box), level = ta_dot3(mouth->centre, mouth->normal);
    for (int f = 0; f < h->facet_count; f++) {
        bool flush = true;
        for (int k = 0; k < 3 && flush; k++) {
            const double *x = h->xyz[h->facets[f].v[k]];
            flush = fabs(ta_dot3(x, mouth->normal) - level) <= slack && ta_box_distance(&mouth->box, x) <= slack;
        }
        if (flush) h->facets[f].face = TA_GONE;
    }
}

/* Leaves of a solid the walls that lie behind its outermost mouths, or that it encloses, and caps them. */
static ta_status keep_hollows(ta_hull *h, ta_error *err) {
    ta_rims borders;
    TA_TRY(ta_hull_enclose(h, NULL, err));
    TA_TRY(ta_hull_borders(h, &borders, err));
    bool *cuts = TA_NEW(h->pool, bool, 3 * (size_t)h->facet_count), *on_mouth = TA_NEW(h->pool, bool, h->vertex_count);
    bool *outer = TA_NEW(h->pool, bool, h->facet_count);
    TA_TRY(ta_pool_check(h->pool, err));
    for (ta_loop *loop = borders.loops; loop < borders.loops + borders.count; loop++) {
        if (!is_mouth(h, loop)) loop->count = 0;
        for (int i = 0; i < loop->count; i++)
            cuts[loop->edges[i]] = cuts[ta_across(h, loop->edges[i])] = on_mouth[ta_tail(h, loop->edges[i])] = true;
    }
    int *regions = NULL, count = 0;
    TA_TRY(ta_hull_pieces(h, cuts, &regions, &count, err));
    if (h->facet_count) mark_outer_regions(h, regions, on_mouth, outer);
    for (const ta_loop *loop = borders.loops; loop < borders.loops + borders.count; loop++)
        if (loop->count && outer[regions[loop->edges[0] / 3]]) drop_flush_facets(h, loop);
    for (int f = 0; f < h->facet_count; f++)
        if (outer[regions[f]]) h->facets[f].face = TA_GONE;
    TA_TRY(ta_hull_link(h, err));
    return ta_hull_close(h, err);
}

ta_status ta_hull_take_cavity(ta_hull *h, const double point[3], ta_error *err) {
    ta_rims rims;
    TA_TRY(ta_hull_rims(h, &rims, err));
    TA_TRY(rims.count ? ta_hull_close(h, err) : keep_hollows(h, err));
    return ta_hull_enclose(h, point, err);
}

/* Halfway across the hollow, from the wall. */
static double find_point_in(const nest *n, const shell *s, double point[3]) {
    double normal[3], way[3] = {0}, distance = ta_box_size(&n->h->box);
    ta_facet_centre(n->h, s->facet, point);
    ta_facet_normal(n->h, s->facet, normal);
    ta_add3(way, s->volume > 0 ? -1 : 1, normal);
    ta_hull_cast(n->h, &n->tree, point, way, s->facet, &distance);
    ta_add3(point, distance / 2, way);
    const double step = pow(10, floor(log10(distance / 20)));
    for (int d = 0; d < 3; d++) point[d] = round(point[d] / step) * step + 0.0;
    return distance / 2;
}

ta_status ta_hull_point_inside(const ta_hull *h, double point[3], double *clearance, ta_error *err) {
    nest n;
    TA_TRY(nest_shells(h, &n, err));
    const shell *largest = n.shells;
    for (const shell *s = n.shells; s < n.shells + n.count; s++) largest = s->volume > largest->volume ? s : largest;
    *clearance = find_point_in(&n, largest, point);
    return TA_OK;
}

ta_status ta_hull_largest_hollow(const ta_hull *h, double *volume, double point[3], ta_error *err) {
    *volume = 0;
    ta_hull hollows;
    nest n;
    TA_TRY(ta_hull_copy(h, &hollows, err));
    const ta_status status = keep_hollows(&hollows, err);
    if (status != TA_OK) return status == TA_BAD_INPUT ? TA_OK : status; /* It has none that could be capped. */
    TA_TRY(nest_shells(&hollows, &n, err));
    for (const shell *s = n.shells; s < n.shells + n.count; s++) {
        if (fabs(s->volume) <= *volume) continue;
        *volume = fabs(s->volume);
        find_point_in(&n, s, point);
    }
    return TA_OK;
}
