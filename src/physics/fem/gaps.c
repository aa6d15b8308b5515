#include "physics/fem/gaps.h"

#include <stdlib.h>
#include <string.h>

#include "base/vector.h"
#include "physics/fem/poisson.h"

/* A gap counts as the narrowest if this share of the wall is as narrow; so the tip of a wedge does not.
 * Where no wall lines a gap, the narrowest places are corners, and the median width stands for the device. */
static const double narrowest_share = 0.002, median_share = 0.5;

/* On the mesh of a maker's part, so many faces in corners may look like a gap's by chance. A true one has far more. */
static const int chance_faces = 4;

/* Along the wall of a gap, the depth changes no faster than in a taper of 3 degrees, and by little within a face. */
static const double steepest_slope = 0.025, largest_change = 0.05;

typedef struct survey {
    const ta_space *space;
    const ta_matrix *M, *K;
    const ta_elements *walls;
    bool *on_wall, *has_wall; /* By node; by region. */
    bool *fixed;              /* By local number. */
    ta_poisson poisson;
    double *u, *flux;                       /* By row. */
    double *areas, *volumes, *second_flows; /* By node. */
} survey;

/* Replaces u by the solution of -laplace(u') = u, and finds what flows out through each wall node. */
static ta_status solve_poisson(survey *s, double *flows, ta_error *err) {
    const int n = s->space->layout.count;
    memset(s->flux, 0, n * sizeof(double));
    ta_matrix_apply(s->M, 1, s->u, s->flux);
    for (int i = 0; i < n; i++) s->flux[i] = -s->flux[i];
    TA_TRY(ta_poisson_solve(&s->poisson, s->u, s->flux, err));
    for (int i = 0; i < n; i++) s->flux[i] = -s->flux[i];
    ta_space_gather(s->space, s->flux, flows);
    return TA_OK;
}

/* Shares what each wall node holds among its vertices, which turns integrals against quadratic shape functions into
 * integrals against linear ones. Those are positive, so their ratios are true local means. */
static void move_to_vertices(const ta_elements *walls, double *values) {
    for (int e = 0; e < walls->count; e++) {
        const ta_shape_info *shape = ta_shape_of(walls->shapes[e]);
        const int *nodes = walls->nodes + walls->start[e];
        for (int k = shape->vertex_count; k < shape->node_count; k++) {
            const double share = values[nodes[k]] / __builtin_popcount(shape->parents[k]);
            for (int v = 0; v < shape->vertex_count; v++) values[nodes[v]] += shape->parents[k] >> v & 1 ? share : 0;
            values[nodes[k]] = 0;
        }
    }
}

typedef struct wall_face {
    double width_m, area_m2;
    int face;
    bool lines_gap;
} wall_face;

static double depth_at(const survey *s, int node) {
    return s->areas[node] > 0 ? fmax(0, s->volumes[node] / s->areas[node]) : 0;
}

/* The slope rules out a corner on a fine mesh, and the ratio on a coarse one. */
static bool has_even_depth(const survey *s, const int *nodes, int corners) {
    double(*xyz_m)[3] = s->space->device->xyz_m;
    for (int v = 0; v < corners; v++)
        for (int w = 0; w < v; w++) {
            const double a_m = depth_at(s, nodes[v]), b_m = depth_at(s, nodes[w]);
            const double way_m = ta_distance3(xyz_m[nodes[v]], xyz_m[nodes[w]]);
            if (fabs(a_m - b_m) >= fmin(steepest_slope * way_m, largest_change * fmin(a_m, b_m))) return false;
        }
    return true;
}

/* The flows are known as means around each vertex; a face takes the mean of its vertices'. The mean permeability behind
 * it, over its depth squared, is 1/3 in a slit and 1/2 in a tube, whose widths follow.
 * Corners and end caps are shallow too, but the wall of a true gap has an even depth and one of those shapes. */
static wall_face describe_face(const survey *s, int e, ta_gaps *gaps) {
    const int corners = ta_shape_of(s->walls->shapes[e])->vertex_count, *nodes = s->walls->nodes + s->walls->start[e];
    double depth_m = 0, moment_m3 = 0, cube_m3 = 0, area_m2 = 0;
    for (int v = 0; v < corners; v++) {
        const double here_m2 = s->areas[nodes[v]], here_m = depth_at(s, nodes[v]);
        depth_m += here_m / corners;
        cube_m3 += here_m * here_m * here_m;
        moment_m3 += here_m > 0 ? s->second_flows[nodes[v]] / here_m2 : 0;
        area_m2 += here_m2;
    }
    const double shape = cube_m3 > 0 ? moment_m3 / cube_m3 : 0, roundness = fmin(1, fmax(0, 6 * shape - 2));
    gaps->depths_m[e] = depth_m;
    gaps->roundness[e] = roundness;
    return (wall_face){depth_m * sqrt((12 + 20 * roundness) * fmax(shape, 1.0 / 3)), area_m2, e,
                       shape > 0.32 && has_even_depth(s, nodes, corners)};
}

/* Those that line a gap come first. */
static int by_width(const void *a, const void *b) {
    const wall_face *x = a, *y = b;
    if (x->lines_gap != y->lines_gap) return y->lines_gap - x->lines_gap;
    return x->width_m != y->width_m ? (x->width_m < y->width_m ? -1 : 1) : x->face - y->face;
}

double ta_overlap_hz(double width_m, double nu) { return nu / (M_PI * pow(width_m / 4, 2)); }

static ta_status describe_walls(ta_pool *scratch, const survey *s, double nu, ta_gaps *gaps, ta_error *err) {
    wall_face *faces = TA_NEW(scratch, wall_face, s->walls->count);
    TA_TRY(ta_pool_check(scratch, err));
    move_to_vertices(s->walls, s->areas);
    move_to_vertices(s->walls, s->volumes);
    move_to_vertices(s->walls, s->second_flows);
    int count = 0, lining = 0;
    for (int e = 0; e < s->walls->count; e++) {
        faces[count] = describe_face(s, e, gaps);
        if (faces[count].width_m > 0) lining += faces[count++].lines_gap;
    }
    if (count == 0) return TA_OK;
    const int by_chance = s->space->device->has_deviation ? chance_faces : 0;
    for (int i = 0; i < count && lining <= by_chance; i++) faces[i].lines_gap = false;
    qsort(faces, count, sizeof *faces, by_width);
    double left_m2 = 0;
    for (int i = 0; i < count && faces[i].lines_gap == faces->lines_gap; i++)
        left_m2 += (faces->lines_gap ? narrowest_share : median_share) * faces[i].area_m2;
    const wall_face *narrowest = faces;
    while (left_m2 > narrowest->area_m2) left_m2 -= narrowest++->area_m2;
    if (faces->lines_gap && narrowest < faces + by_chance) narrowest = faces + by_chance;
    gaps->narrowest = (ta_gap){.width_m = narrowest->width_m, .roundness = gaps->roundness[narrowest->face]};
    memcpy(gaps->narrowest.where_m, s->space->device->xyz_m[s->walls->nodes[s->walls->start[narrowest->face]]],
           sizeof gaps->narrowest.where_m);
    TA_TRY(ta_find_neck(s->space->device, s->walls, gaps->permeabilities_m2, &gaps->narrowest, err));
    TA_TRY(ta_find_film(s->space->device, s->walls, &gaps->narrowest, err));
    gaps->narrowest.overlap_hz = ta_overlap_hz(gaps->narrowest.width_m, nu);
    return TA_OK;
}

static ta_status measure(ta_pool *scratch, survey *s, const ta_matrix *Mw, double nu, ta_gaps *gaps, ta_error *err) {
    const ta_device *device = s->space->device;
    const int rows = s->space->layout.count, locals = rows + s->space->layout.ghost_count;
    s->on_wall = TA_NEW(scratch, bool, device->node_count);
    s->has_wall = gaps->has_wall;
    s->fixed = TA_NEW(scratch, bool, locals);
    s->u = TA_NEW(scratch, double, rows);
    s->flux = TA_NEW(scratch, double, rows);
    s->areas = TA_NEW(scratch, double, device->node_count);
    s->volumes = TA_NEW(scratch, double, device->node_count);
    s->second_flows = TA_NEW(scratch, double, device->node_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int k = 0; k < s->walls->start[s->walls->count]; k++)
        s->on_wall[s->walls->nodes[k]] = s->has_wall[device->regions[s->walls->nodes[k]]] = true;
    for (int i = 0; i < locals; i++)
        s->fixed[i] = s->on_wall[s->space->nodes[i]] || !s->has_wall[device->regions[s->space->nodes[i]]];
    s->poisson = (ta_poisson){scratch, s->space, s->K, .fixed = s->fixed};

    for (int i = 0; i < rows; i++) s->u[i] = 1;
    ta_matrix_apply(Mw, 1, s->u, s->flux);
    ta_space_gather(s->space, s->flux, s->areas);
    TA_TRY(solve_poisson(s, s->volumes, err));
    ta_space_gather(s->space, s->u, gaps->permeabilities_m2);
    TA_TRY(solve_poisson(s, s->second_flows, err));
    ta_space_gather(s->space, s->u, gaps->moments_m4);
    return describe_walls(scratch, s, nu, gaps, err);
}

ta_status ta_gaps_measure(ta_pool *pool, const ta_space *space, const ta_matrix *M, const ta_matrix *K,
                          const ta_elements *walls, const ta_matrix *Mw, double viscosity_m2_per_s, ta_gaps *out,
                          ta_error *err) {
    const int n = space->device->node_count;
    *out = (ta_gaps){.permeabilities_m2 = TA_NEW(pool, double, n),
                     .moments_m4 = TA_NEW(pool, double, n),
                     .depths_m = TA_NEW(pool, double, walls->count),
                     .roundness = TA_NEW(pool, double, walls->count),
                     .has_wall = TA_NEW(pool, bool, space->device->region_count)};
    TA_TRY(ta_pool_check(pool, err));
    ta_pool scratch = {0};
    survey s = {.space = space, .M = M, .K = K, .walls = walls};
    return ta_pool_finish(&scratch, measure(&scratch, &s, Mw, viscosity_m2_per_s, out, err));
}
