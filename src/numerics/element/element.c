#include "numerics/element/element.h"

#include <string.h>

/* clang-format off */
static const ta_shape_info PYRAMID = {3, 14, 5,
    {1, 2, 4, 8, 16, 3, 9, 17, 6, 18, 12, 20, 24, 15},
    {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1},
     {0, -1, 0}, {-1, 0, 0}, {-.5, -.5, .5}, {1, 0, 0}, {.5, -.5, .5}, {0, 1, 0}, {.5, .5, .5}, {-.5, .5, .5},
     {0, 0, 0}}};

static const int SIDE_COUNTS[TA_SHAPES + 1] = {
    [TA_TRI6] = 3, [TA_QUAD9] = 4, [TA_TET10] = 4, [TA_PRISM18] = 5, [TA_HEX27] = 6, [TA_PYRAMID14] = 5};

static const ta_side SIDES[TA_SHAPES + 1][TA_MAX_SIDES] = {
    [TA_TRI6] = {{TA_LINE3, {0, 1, 3}}, {TA_LINE3, {1, 2, 4}}, {TA_LINE3, {2, 0, 5}}},
    [TA_QUAD9] = {{TA_LINE3, {0, 1, 4}}, {TA_LINE3, {1, 2, 5}}, {TA_LINE3, {2, 3, 6}}, {TA_LINE3, {3, 0, 7}}},
    [TA_TET10] = {{TA_TRI6, {0, 2, 1, 6, 5, 4}}, {TA_TRI6, {0, 1, 3, 4, 9, 7}},
                  {TA_TRI6, {0, 3, 2, 7, 8, 6}}, {TA_TRI6, {1, 2, 3, 5, 8, 9}}},
    [TA_PRISM18] = {{TA_TRI6, {0, 2, 1, 7, 9, 6}}, {TA_TRI6, {3, 4, 5, 12, 14, 13}},
                    {TA_QUAD9, {0, 1, 4, 3, 6, 10, 12, 8, 15}}, {TA_QUAD9, {0, 3, 5, 2, 8, 13, 11, 7, 16}},
                    {TA_QUAD9, {1, 2, 5, 4, 9, 11, 14, 10, 17}}},
    [TA_HEX27] = {{TA_QUAD9, {0, 3, 2, 1, 9, 13, 11, 8, 20}}, {TA_QUAD9, {0, 1, 5, 4, 8, 12, 16, 10, 21}},
                  {TA_QUAD9, {0, 4, 7, 3, 10, 17, 15, 9, 22}}, {TA_QUAD9, {1, 2, 6, 5, 11, 14, 18, 12, 23}},
                  {TA_QUAD9, {2, 3, 7, 6, 13, 15, 19, 14, 24}}, {TA_QUAD9, {4, 5, 6, 7, 16, 18, 19, 17, 25}}},
    [TA_PYRAMID14] = {{TA_TRI6, {0, 1, 4, 5, 9, 7}}, {TA_TRI6, {3, 0, 4, 6, 7, 12}}, {TA_TRI6, {1, 2, 4, 8, 11, 9}},
                      {TA_TRI6, {2, 3, 4, 10, 12, 11}}, {TA_QUAD9, {0, 3, 2, 1, 6, 10, 8, 5, 13}}},
};
/* clang-format on */

const ta_shape_info *ta_layout_of(int shape) { return shape == TA_PYRAMID14 ? &PYRAMID : ta_shape_of(shape); }
int ta_side_count(int shape) { return SIDE_COUNTS[shape]; }
const ta_side *ta_side_of(int shape, int side) { return &SIDES[shape][side]; }

int ta_node_at(int shape, const double u[3]) {
    const ta_shape_info *info = ta_layout_of(shape);
    for (int k = 0; k < info->node_count; k++)
        if (info->nodes[k][0] == u[0] && info->nodes[k][1] == u[1] && info->nodes[k][2] == u[2]) return k;
    return -1;
}

void ta_reference_centre(ta_shape shape, double u[3]) {
    const int simplex = ta_shape_simplex_dimension(shape);
    for (int d = 0; d < 3; d++) u[d] = d < simplex ? 1.0 / (simplex + 1) : 0;
}

double ta_reference_excess(ta_shape shape, const double u[3]) {
    const int simplex = ta_shape_simplex_dimension(shape);
    double excess = -1, sum = 0;
    for (int d = 0; d < 3; d++) {
        excess = fmax(excess, d < simplex ? -u[d] : fabs(u[d]) - 1);
        if (d < simplex) sum += u[d];
    }
    return fmax(excess, sum - 1);
}

static void set_shape(ta_element *element, int shape) {
    const ta_shape_info *info = ta_shape_of(shape);
    element->shape = shape;
    element->dimension = info->dimension;
    element->node_count = info->node_count;
    element->vertex_count = info->vertex_count;
}

void ta_element_get(const ta_elements *list, int index, double (*xyz)[3], ta_element *out) {
    set_shape(out, list->shapes[index]);
    for (int k = 0; k < out->node_count; k++) {
        out->nodes[k] = list->nodes[list->start[index] + k];
        memcpy(out->xyz[k], xyz[out->nodes[k]], sizeof out->xyz[k]);
    }
}

void ta_element_side(const ta_element *cell, int side, ta_element *out) {
    const ta_side *layout = &SIDES[cell->shape][side];
    set_shape(out, layout->shape);
    for (int k = 0; k < out->node_count; k++) {
        out->nodes[k] = cell->nodes[layout->nodes[k]];
        memcpy(out->xyz[k], cell->xyz[layout->nodes[k]], sizeof out->xyz[k]);
    }
}

void ta_element_straight_node(const ta_element *element, int k, double x[3]) {
    double sum[3] = {0}, count = 0;
    for (unsigned rest = ta_shape_of(element->shape)->parents[k]; rest; rest &= rest - 1, count++)
        ta_add3(sum, 1, element->xyz[__builtin_ctz(rest)]);
    for (int d = 0; d < 3; d++) x[d] = sum[d] * (1 / count);
}

double ta_element_bulge(const ta_element *element) {
    double squared = 0;
    for (int k = element->vertex_count; k < element->node_count; k++) {
        double x[3];
        ta_element_straight_node(element, k, x);
        ta_add3(x, -1, element->xyz[k]);
        if (ta_dot3(x, x) > squared) squared = ta_dot3(x, x);
    }
    return sqrt(squared);
}

double ta_element_longest_edge(const ta_element *element) {
    const uint8_t *parents = ta_shape_of(element->shape)->parents;
    double squared = 0;
    for (int k = element->vertex_count; k < element->node_count; k++) {
        const unsigned second = parents[k] & (parents[k] - 1U);
        if (second & (second - 1)) break; /* The nodes of faces follow those of edges. */
        double edge[3];
        ta_subtract3(element->xyz[__builtin_ctz(parents[k])], element->xyz[__builtin_ctz(second)], edge);
        if (ta_dot3(edge, edge) > squared) squared = ta_dot3(edge, edge);
    }
    return sqrt(squared);
}

/* The element departs from the straight one by sum N_k (bulge of node k), and sum |N_k| stays below 2. */
ta_box ta_element_box(const ta_element *element) {
    ta_box box = ta_box_empty();
    for (int v = 0; v < element->vertex_count; v++) ta_box_include(&box, element->xyz[v]);
    const double margin = 2 * ta_element_bulge(element);
    for (int d = 0; d < 3; d++) box.low[d] -= margin, box.high[d] += margin;
    return box;
}

void ta_element_tangents(const ta_element *element, const double (*dN)[3], double J[3][3]) {
    double sum[3][3] = {{0}};
    for (int k = 1; k < element->node_count; k++) { /* Relative to node 0, which keeps the digits of a thin element. */
        double x[3];
        ta_subtract3(element->xyz[k], element->xyz[0], x);
        for (int d = 0; d < 3; d++) ta_add3(sum[d], dN[k][d], x);
    }
    memcpy(J, sum, sizeof sum);
}

void ta_element_map(const ta_element *element, const double u[3], double x[3], double J[3][3]) {
    double N[TA_MAX_NODES], dN[TA_MAX_NODES][3];
    ta_shape_evaluate(element->shape, u, N, dN);
    x[0] = x[1] = x[2] = 0;
    for (int k = 0; k < element->node_count; k++) ta_add3(x, N[k], element->xyz[k]);
    ta_element_tangents(element, dN, J);
}

void ta_element_normal(const ta_element *face, double centre[3], double normal[3]) {
    double u[3], J[3][3];
    ta_reference_centre(face->shape, u);
    ta_element_map(face, u, centre, J);
    if (face->dimension == 1) J[1][2] = 1;
    ta_cross3(J[0], J[1], normal);
    const double length = ta_norm3(normal);
    for (int d = 0; d < 3; d++) normal[d] = length > 0 ? normal[d] / length : 0;
}

double ta_element_measure(const ta_element *element, const ta_rule *rule, bool revolved) {
    double measure = 0;
    for (int q = 0; q < rule->point_count; q++) {
        double J[3][3], normal[3], radius = 0;
        ta_element_tangents(element, rule->dN[q], J);
        ta_cross3(J[0], J[1], normal);
        const double density =
            element->dimension == 3 ? ta_dot3(normal, J[2]) : ta_norm3(element->dimension == 2 ? normal : J[0]);
        for (int k = 0; revolved && k < element->node_count; k++) radius += rule->N[q][k] * element->xyz[k][0];
        measure += rule->weights[q] * density * (revolved ? 2 * M_PI * radius : 1);
    }
    return fabs(measure);
}

/* The step that minimises |sum_d step_d J[d] - residual|, through the basis dual to the tangents. */
static void least_squares_step(int dimension, double J[3][3], const double residual[3], double step[3]) {
    if (dimension == 1) {
        step[0] = ta_dot3(J[0], residual) / ta_dot3(J[0], J[0]);
        return;
    }
    if (dimension == 2) ta_cross3(J[0], J[1], J[2]);
    for (int d = 0; d < dimension; d++) {
        double dual[3];
        ta_cross3(J[(d + 1) % 3], J[(d + 2) % 3], dual);
        step[d] = ta_dot3(dual, residual) / ta_dot3(dual, J[d]);
    }
}

bool ta_element_invert(const ta_element *element, const double x[3], double u[3]) {
    ta_reference_centre(element->shape, u);
    for (int iteration = 0; iteration < 30; iteration++) {
        double residual[3], J[3][3], step[3] = {0};
        ta_element_map(element, u, residual, J);
        ta_subtract3(x, residual, residual);
        least_squares_step(element->dimension, J, residual, step);
        if (!(ta_norm3(step) < 1e3)) return false;
        ta_add3(u, 1, step);
        if (ta_norm3(step) < 1e-7) return true;
        if (iteration > 0 && ta_reference_excess(element->shape, u) > 2) return false;
    }
    return false;
}

/* A quick test that spares most searches: x lies beyond a side of the straight tetrahedron by more than it bulges. */
static bool is_clear_of_tetrahedron(const ta_element *cell, const double x[3]) {
    const double margin = 2 * ta_element_bulge(cell);
    for (int side = 0; side < 4; side++) {
        const uint8_t *v = SIDES[TA_TET10][side].nodes;
        double a[3], b[3], offset[3], normal[3];
        ta_subtract3(cell->xyz[v[1]], cell->xyz[v[0]], a);
        ta_subtract3(cell->xyz[v[2]], cell->xyz[v[0]], b);
        ta_subtract3(x, cell->xyz[v[0]], offset);
        ta_cross3(a, b, normal);
        if (ta_dot3(offset, normal) > (margin + 1e-6 * ta_norm3(a)) * ta_norm3(normal)) return true;
    }
    return false;
}

bool ta_element_holds(const ta_element *cell, const double x[3], double slack, double u[3]) {
    if (cell->shape == TA_TET10 && is_clear_of_tetrahedron(cell, x)) return false;
    return ta_element_invert(cell, x, u) && ta_reference_excess(cell->shape, u) <= slack;
}

/* Replaces the nearest point so far by the foot of the perpendicular, if that lies on the element and is nearer. */
static void try_foot(const ta_element *element, const double x[3], double nearest[3]) {
    double u[3], foot[3], J[3][3];
    if (!ta_element_invert(element, x, u) || ta_reference_excess(element->shape, u) > 0) return;
    ta_element_map(element, u, foot, J);
    if (ta_distance3(foot, x) < ta_distance3(nearest, x)) memcpy(nearest, foot, sizeof foot);
}

double ta_element_nearest(const ta_element *element, const double x[3], double nearest[3]) {
    int best = 0;
    for (int k = 1; k < element->node_count; k++)
        if (ta_distance3(element->xyz[k], x) < ta_distance3(element->xyz[best], x)) best = k;
    memcpy(nearest, element->xyz[best], sizeof element->xyz[best]);
    for (int side = 0; side < ta_side_count(element->shape); side++) {
        ta_element edge;
        ta_element_side(element, side, &edge);
        try_foot(&edge, x, nearest);
    }
    try_foot(element, x, nearest);
    return ta_distance3(nearest, x);
}
