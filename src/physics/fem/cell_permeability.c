#include "physics/fem/cell_permeability.h"

#include <string.h>

#include "base/vector.h"

enum { MAX_VERTICES = 8, OCTAVES = 24 };

/* Stands for infinity in a region with no lossy wall: at 1 Hz it adds less than a part in a million to the inertia. */
static const double open_permeability_m2 = 1;

/* Each of these is a share of a cell's size squared, which stands for the permeability of a duct that wide.
 * The smoothing is enough to hold the pressures that the velocities cannot; results hardly change over a decade of it.
 */
static const double smoothing_share = 0.02;
static const double least_share = 1e-5, most_share = 0.02;

/* The weights of the residual estimate of u's error, from round, square, oblong and triangular ducts of tetrahedra. */
static const double jump_share = 0.5, residual_share = 0.01;

/* One cell across is exact in a slit. Elsewhere it is too few once the cells lack this share of the flow, on average.
 */
static const double most_doubt = 0.1;

/* The slopes of a shape's functions at its vertices and its centre; and those of its linear functions at the centre. */
typedef struct stencil {
    const ta_shape_info *shape;
    double at_vertex[MAX_VERTICES][TA_MAX_NODES][3], at_centre[TA_MAX_NODES][3], linear[MAX_VERTICES][3];
} stencil;

/* Over the cells that meet at a vertex: their gradients there, each times its weight, and the weights. */
typedef struct gradient_sum {
    double gradient[3], weight;
} gradient_sum;

static void make_stencil(ta_shape shape, stencil *out) {
    const ta_shape_info *info = out->shape = ta_shape_of(shape);
    double centre[3] = {0}, N[TA_MAX_NODES];
    for (int v = 0; v < info->vertex_count; v++) {
        ta_shape_evaluate(shape, info->nodes[v], N, out->at_vertex[v]);
        ta_add3(centre, 1.0 / info->vertex_count, info->nodes[v]);
    }
    ta_shape_evaluate(shape, centre, N, out->at_centre);
    for (int k = 0; k < info->node_count; k++)
        for (int v = 0; v < info->vertex_count; v++)
            if (info->parents[k] >> v & 1)
                ta_add3(out->linear[v], 1.0 / __builtin_popcount(info->parents[k]), out->at_centre[k]);
}

/* Gives the Jacobian's determinant, and the gradients of the reference coordinates times that. */
static double find_duals(const ta_device *device, int count, const int *nodes, const double (*dN)[3],
                         double duals[3][3]) {
    double tangents[3][3] = {[2][2] = device->dimension == 2};
    for (int k = 0; k < count; k++)
        for (int d = 0; d < 3; d++) ta_add3(tangents[d], dN[k][d], device->xyz_m[nodes[k]]);
    for (int d = 0; d < 3; d++) ta_cross3(tangents[(d + 1) % 3], tangents[(d + 2) % 3], duals[d]);
    return ta_dot3(tangents[0], duals[0]);
}

/* The weight is the determinant, so a curved cell that is nearly flat at a vertex has no say there. */
static double find_gradient(const ta_device *device, const stencil *s, const int *nodes, const double *u, int v,
                            double weighted[3]) {
    double duals[3][3], slopes[3] = {0};
    const double volume = find_duals(device, s->shape->node_count, nodes, s->at_vertex[v], duals);
    for (int k = 0; k < s->shape->node_count; k++) ta_add3(slopes, u[nodes[k]], s->at_vertex[v][k]);
    memset(weighted, 0, 3 * sizeof *weighted);
    for (int d = 0; d < 3; d++) ta_add3(weighted, copysign(1, volume) * slopes[d], duals[d]);
    return fabs(volume);
}

/* The mean square of how far the cell's own gradients at its vertices are from the mean ones. */
static double find_jumps(const stencil *s, const int *nodes, const gradient_sum *own, const gradient_sum *sums) {
    double square = 0, weight = 0;
    for (int v = 0; v < s->shape->vertex_count; v++) {
        if (!(own[v].weight > 0)) continue;
        double jump[3] = {0};
        ta_add3(jump, 1 / own[v].weight, own[v].gradient);
        ta_add3(jump, -1 / sums[nodes[v]].weight, sums[nodes[v]].gradient);
        square += own[v].weight * ta_dot3(jump, jump), weight += own[v].weight;
    }
    return weight > 0 ? square / weight : 0;
}

/* 1 + laplace(u) in the cell, which is 0 where u is exact. */
static double find_residual(const ta_device *device, const stencil *s, const int *nodes, const gradient_sum *own) {
    double duals[3][3], residual = 1, radius_m = 0, outward_m = 0;
    const double volume = find_duals(device, s->shape->node_count, nodes, s->at_centre, duals);
    for (int v = 0; v < s->shape->vertex_count; v++) {
        if (!(own[v].weight > 0)) return 0;
        for (int d = 0; d < 3; d++)
            residual += s->linear[v][d] * ta_dot3(duals[d], own[v].gradient) / (volume * own[v].weight);
        radius_m += device->xyz_m[nodes[v]][0], outward_m += own[v].gradient[0] / own[v].weight;
    }
    return residual + (device->dimension == 2 ? outward_m / radius_m : 0);
}

/* The square of a regular cell's edge; that of a flat cell's thickness, or so. */
static double find_size(const ta_device *device, const stencil *s, const int *nodes) {
    double duals[3][3], square = 0;
    const double volume = find_duals(device, s->shape->node_count, nodes, s->at_centre, duals);
    for (int v = 0; v < s->shape->vertex_count; v++) {
        double slope[3] = {0};
        for (int d = 0; d < 3; d++) ta_add3(slope, s->at_vertex[v][v][d] / volume, duals[d]);
        square += ta_dot3(slope, slope) / s->shape->vertex_count;
    }
    return 12 / square;
}

/* A cell whose nodes all lie on walls is a triangular duct of its own, with a mean permeability of
 * 0.6 (area / perimeter)^2. */
static double duct_permeability(const ta_device *device, const int *nodes) {
    double sides[2][3], normal[3];
    for (int i = 0; i < 2; i++) ta_subtract3(device->xyz_m[nodes[i + 1]], device->xyz_m[nodes[0]], sides[i]);
    ta_cross3(sides[0], sides[1], normal);
    const double perimeter = ta_norm3(sides[0]) + ta_norm3(sides[1]) + ta_distance3(sides[0], sides[1]);
    return 0.6 * pow(ta_norm3(normal) / 2 / perimeter, 2);
}

/* The flow that u lacks is the square of its error's gradient, which its residual and the jumps of its gradient show. A
 * cell can hide no more than a duct of its own size would carry. */
static void describe_open(const ta_device *device, const ta_gaps *gaps, const stencil *s, int e, double size_m2,
                          double lack_m2, ta_flow_cell *cell) {
    const int *nodes = ta_nodes_of(&device->cells, e);
    double largest_m2 = 0;
    for (int k = 0; k < s->shape->node_count; k++) largest_m2 = fmax(largest_m2, gaps->permeabilities_m2[nodes[k]]);
    cell->smoothing_m2 = smoothing_share * size_m2;
    if (!gaps->has_wall[device->regions[nodes[0]]])
        cell->permeability_m2 = open_permeability_m2;
    else if (largest_m2 == 0)
        cell->permeability_m2 = duct_permeability(device, nodes);
    else
        cell->permeability_m2 = fmax(least_share * size_m2, fmin(lack_m2, most_share * size_m2));
}

/* The second solve over the first is nearly even across a duct, and near its mean permeability. */
static double mean_permeability(const ta_gaps *gaps, int count, const int *nodes) {
    double first = 0, second = 0;
    for (int k = 0; k < count; k++) first += gaps->permeabilities_m2[nodes[k]], second += gaps->moments_m4[nodes[k]];
    return first > 0 && second > 0 ? 0.8 * second / first : 0;
}

/* The cells that span gaps of one octave of width, and the share of their flow that u lacks. */
typedef struct spans {
    double count, doubt, worst;
    ta_gap gap; /* At the worst. */
} spans;

/* Whether an edge leaves a wall at right angles, rather than cut a corner; or ends on the axis. */
static bool faces_across(const ta_device *device, const double *u, const gradient_sum *sums, int from, int to) {
    double way[3];
    ta_subtract3(device->xyz_m[to], device->xyz_m[from], way);
    if (u[from] != 0) return device->dimension == 2 && device->xyz_m[from][0] == 0 && u[to] == 0;
    return ta_dot3(way, sums[from].gradient) > 0.8 * ta_norm3(way) * ta_norm3(sums[from].gradient);
}

static void note_span(const ta_device *device, const double *u, const stencil *s, const int *nodes,
                      const gradient_sum *sums, double lack_m2, spans octaves[OCTAVES]) {
    for (int k = s->shape->vertex_count; k < s->shape->node_count; k++) {
        const unsigned parents = s->shape->parents[k];
        if (__builtin_popcount(parents) != 2 || !(u[nodes[k]] > 0)) continue;
        const int a = nodes[__builtin_ctz(parents)], b = nodes[31 - __builtin_clz(parents)];
        if (!faces_across(device, u, sums, a, b) || !faces_across(device, u, sums, b, a)) continue;
        const double width_m = (u[a] + u[b] == 0 ? 1 : 2) * ta_distance3(device->xyz_m[a], device->xyz_m[b]);
        const double doubt = fmin(1, lack_m2 / (width_m * width_m / 16));
        spans *own = &octaves[(int)fmin(fmax(-log2(width_m), 0), OCTAVES - 1)];
        own->count++, own->doubt += doubt;
        if (doubt <= own->worst) continue;
        own->worst = doubt, own->gap.width_m = width_m;
        memcpy(own->gap.where_m, device->xyz_m[nodes[k]], sizeof own->gap.where_m);
    }
}

ta_status ta_cells_describe(const ta_device *device, const ta_gaps *gaps, const double *leaks, ta_flow_cell *cells,
                            double *permeabilities_m2, ta_gap *coarsest, ta_error *err) {
    const ta_elements *list = &device->cells;
    ta_pool scratch = {0};
    stencil *stencils = TA_NEW(&scratch, stencil, TA_SHAPES);
    gradient_sum *sums = TA_NEW(&scratch, gradient_sum, device->node_count);
    gradient_sum *owns = TA_NEW(&scratch, gradient_sum, list->start[list->count] / 2), *own = owns;
    if (ta_pool_check(&scratch, err) != TA_OK) return ta_pool_finish(&scratch, TA_NO_MEMORY);
    for (ta_shape shape = 0; shape < TA_SHAPES; shape++) make_stencil(shape, &stencils[shape]);
    for (int e = 0; e < list->count; e++) {
        const stencil *s = &stencils[list->shapes[e]];
        const int *nodes = ta_nodes_of(list, e);
        for (int v = 0; v < s->shape->vertex_count && cells[e].openness > 0; v++, own++) {
            own->weight = find_gradient(device, s, nodes, gaps->permeabilities_m2, v, own->gradient);
            ta_add3(sums[nodes[v]].gradient, 1, own->gradient);
            sums[nodes[v]].weight += own->weight;
        }
    }
    own = owns;
    spans octaves[OCTAVES] = {0};
    for (int e = 0; e < list->count; e++) {
        const stencil *s = &stencils[list->shapes[e]];
        const int *nodes = ta_nodes_of(list, e);
        const double size_m2 = find_size(device, s, nodes);
        if (cells[e].openness == 0) {
            permeabilities_m2[e] = cells[e].permeability_m2 = leaks[e] * size_m2;
            continue;
        }
        const double lack_m2 = jump_share * find_jumps(s, nodes, own, sums) +
                               residual_share * size_m2 * pow(find_residual(device, s, nodes, own), 2);
        describe_open(device, gaps, s, e, size_m2, lack_m2, &cells[e]);
        note_span(device, gaps->permeabilities_m2, s, nodes, sums, lack_m2, octaves);
        permeabilities_m2[e] = cells[e].permeability_m2 + mean_permeability(gaps, s->shape->node_count, nodes);
        own += s->shape->vertex_count;
    }
    for (int k = 0; k < OCTAVES; k++) {
        if (octaves[k].doubt > most_doubt * octaves[k].count) *coarsest = octaves[k].gap;
    }
    return ta_pool_finish(&scratch, TA_OK);
}
