#include "physics/fem/clearance.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash_table.h"
#include "numerics/element/element.h"

/* The necks of least u are measured, and a sample of the walls is searched for films, within this many tests. */
enum { MEASURED_NECKS = 12, MOST_RAYS = 400, MOST_RAY_TESTS = 1000000 };

/* Beside a neck, u is this many times as large on both sides. */
static const double least_widening = 1.5;

/* The walls of a film are parallel within 3 degrees. */
static const double least_cosine = 0.9986;

/* The width that Poisson's equation gives a long gap is good to this, and stands unless another is narrower by more. */
static const double margin = 0.9;

static void offer(ta_gap *gap, double width_m, const double where_m[3], double roundness) {
    if (!(width_m > 0) || (gap->width_m > 0 && width_m >= margin * gap->width_m)) return;
    gap->width_m = width_m, gap->roundness = roundness;
    memcpy(gap->where_m, where_m, sizeof gap->where_m);
}

static double distance_to(const ta_device *device, const ta_elements *walls, const double x[3]) {
    double least_m = INFINITY, nearest[3];
    for (int k = 0; k < walls->start[walls->count]; k++)
        least_m = fmin(least_m, ta_distance3(x, device->xyz_m[walls->nodes[k]]));
    for (int e = 0; e < walls->count; e++) {
        const int *nodes = ta_nodes_of(walls, e);
        const double *first = device->xyz_m[nodes[0]];
        double reach_m = 0;
        for (int k = 1; k < ta_shape_of(walls->shapes[e])->vertex_count; k++)
            reach_m += ta_distance3(first, device->xyz_m[nodes[k]]);
        if (ta_distance3(x, first) > least_m + reach_m) continue;
        ta_element face;
        ta_element_get(walls, e, device->xyz_m, &face);
        least_m = fmin(least_m, ta_element_nearest(&face, x, nearest));
    }
    return least_m;
}

typedef struct level {
    double u;
    int node;
} level;

static int by_falling_level(const void *first, const void *second) {
    const level *a = first, *b = second;
    return a->u != b->u ? (a->u < b->u ? 1 : -1) : a->node - b->node;
}

/* Nodes are taken by falling u, so that the wide places grow until they meet, at the saddles of u. */
typedef struct flood {
    int *parents;
    double *peaks; /* Of each set, by its representative. */
    int neck_count, necks[MEASURED_NECKS];
} flood;

static void meet(flood *f, level at, int other) {
    const int a = ta_set_find(f->parents, at.node), b = ta_set_find(f->parents, other);
    if (a == b) return;
    if (fmin(f->peaks[a], f->peaks[b]) > least_widening * at.u) f->necks[f->neck_count++ % MEASURED_NECKS] = at.node;
    f->peaks[a] = f->peaks[b] = fmax(f->peaks[a], f->peaks[b]);
    ta_set_join(f->parents, a, b);
}

/* The sets are of the nodes, then of the cells, and then of the patches. Beyond an open patch the air is wide. */
static ta_status find_necks(ta_pool *scratch, const ta_device *device, const double *u, flood *f, ta_error *err) {
    const ta_elements *cells = &device->cells;
    const int n = device->node_count, slots = cells->start[cells->count], sets = n + cells->count + device->patch_count;
    int *heads = TA_NEW(scratch, int, n), *nexts = TA_NEW(scratch, int, slots), *owners = TA_NEW(scratch, int, slots);
    int *exits = TA_NEW(scratch, int, n);
    level *levels = TA_NEW(scratch, level, n);
    f->parents = TA_NEW(scratch, int, sets), f->peaks = TA_NEW(scratch, double, sets);
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < sets; i++) f->parents[i] = i, f->peaks[i] = i < n ? u[i] : i < n + cells->count ? 0 : INFINITY;
    for (int node = 0; node < n; node++) levels[node] = (level){u[node], node}, heads[node] = -1;
    for (int e = 0; e < cells->count; e++)
        for (int k = cells->start[e]; k < cells->start[e + 1]; k++)
            owners[k] = n + e, nexts[k] = heads[cells->nodes[k]], heads[cells->nodes[k]] = k;
    for (int p = 0; p < device->patch_count; p++) {
        const ta_patch *patch = &device->patches[p];
        const ta_boundary_kind kind = patch->boundary->kind;
        if (ta_boundary_is_lossy(kind) || kind == TA_LOSSLESS || kind == TA_SYMMETRY || !patch->faces.count) continue;
        for (int k = 0; k < patch->faces.start[patch->faces.count]; k++)
            exits[patch->faces.nodes[k]] = n + cells->count + p;
    }
    qsort(levels, n, sizeof *levels, by_falling_level);
    for (const level *at = levels; at < levels + n && at->u > 0; at++) {
        for (int k = heads[at->node]; k >= 0; k = nexts[k]) meet(f, *at, owners[k]);
        if (exits[at->node]) meet(f, *at, exits[at->node]);
    }
    return TA_OK;
}

/* A neck is taken as round, unless it lies off the axis of a body of revolution. */
ta_status ta_find_neck(const ta_device *device, const ta_elements *walls, const double *u, ta_gap *gap, ta_error *err) {
    ta_pool scratch = {0};
    flood f = {0};
    TA_TRY(ta_pool_finish(&scratch, find_necks(&scratch, device, u, &f, err)));
    int widest = 0; /* No gap is wider than the air is at its widest, which is about where u is largest. */
    for (int node = 0; node < device->node_count; node++) widest = u[node] > u[widest] ? node : widest;
    const double widest_m = 2 * distance_to(device, walls, device->xyz_m[widest]);
    if (widest_m > 0.7 * gap->width_m) gap->width_m = fmin(gap->width_m, widest_m);
    for (int k = 0; k < f.neck_count && k < MEASURED_NECKS; k++) {
        const double *x = device->xyz_m[f.necks[k]], radius_m = distance_to(device, walls, x);
        offer(gap, 2 * radius_m, x, device->dimension == 3 || x[0] < radius_m);
    }
    return TA_OK;
}

typedef struct facet {
    double centre[3], normal[3], radius_m, area_m2;
} facet;

/* How far the air reaches from a face, along its normal, if it ends at a parallel wall; otherwise 0. */
static double film_width(const ta_device *device, const ta_elements *walls, const facet *facets, const facet *from) {
    double least_m = INFINITY, cosine = 0;
    for (int e = 0; e < walls->count; e++) {
        const facet *to = &facets[e];
        const double facing = -ta_dot3(from->normal, to->normal);
        if (facing < 0.1) continue;
        double x[3], nearest[3];
        ta_subtract3(to->centre, from->centre, x);
        const double way_m = ta_dot3(x, to->normal) / facing;
        if (!(1e-6 * from->radius_m < way_m && way_m < least_m)) continue;
        memcpy(x, from->centre, sizeof x);
        ta_add3(x, -way_m, from->normal);
        if (ta_distance3(x, to->centre) > 1.001 * to->radius_m) continue;
        ta_element face;
        ta_element_get(walls, e, device->xyz_m, &face);
        if (ta_element_nearest(&face, x, nearest) < 0.02 * way_m) least_m = way_m, cosine = facing;
    }
    return cosine > least_cosine ? least_m : 0;
}

/* The rays start from faces that are spread evenly over the walls' area. */
ta_status ta_find_film(const ta_device *device, const ta_elements *walls, ta_gap *gap, ta_error *err) {
    ta_pool scratch = {0};
    facet *facets = TA_NEW(&scratch, facet, walls->count);
    if (ta_pool_check(&scratch, err) != TA_OK) return ta_pool_finish(&scratch, TA_NO_MEMORY);
    double area_m2 = 0, due_m2 = 0;
    for (int e = 0; e < walls->count; e++) {
        facet *own = &facets[e];
        ta_element face;
        ta_element_get(walls, e, device->xyz_m, &face);
        ta_element_normal(&face, own->centre, own->normal);
        for (int v = 0; v < face.vertex_count; v++)
            own->radius_m = fmax(own->radius_m, ta_distance3(own->centre, face.xyz[v]));
        area_m2 += own->area_m2 = own->radius_m * (device->dimension == 2 ? own->centre[0] : own->radius_m);
    }
    const double spacing_m2 = area_m2 / fmin(MOST_RAYS, (double)MOST_RAY_TESTS / walls->count);
    for (const facet *from = facets; from < facets + walls->count; from++) {
        due_m2 += from->area_m2;
        if (due_m2 < spacing_m2) continue;
        due_m2 = fmod(due_m2, spacing_m2);
        offer(gap, film_width(device, walls, facets, from), from->centre, 0);
    }
    return ta_pool_finish(&scratch, TA_OK);
}
