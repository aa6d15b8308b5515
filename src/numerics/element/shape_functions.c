#include "numerics/element/shape_functions.h"

#include <math.h>
#include <string.h>

/* clang-format off */
static const ta_shape_info SHAPES[TA_SHAPES] = {
    [TA_LINE3] = {1, 3, 2, {1, 2, 3}, {{-1}, {1}, {0}}},
    [TA_TRI6] = {2, 6, 3, {1, 2, 4, 3, 6, 5}, {{0, 0}, {1, 0}, {0, 1}, {.5, 0}, {.5, .5}, {0, .5}}},
    [TA_QUAD9] = {2, 9, 4,
        {1, 2, 4, 8, 3, 6, 12, 9, 15},
        {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}, {0, 0}}},
    [TA_TET10] = {3, 10, 4,
        {1, 2, 4, 8, 3, 6, 5, 9, 12, 10},
        {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
         {.5, 0, 0}, {.5, .5, 0}, {0, .5, 0}, {0, 0, .5}, {0, .5, .5}, {.5, 0, .5}}},
    [TA_PRISM18] = {3, 18, 6,
        {1, 2, 4, 8, 16, 32, 3, 5, 9, 6, 18, 36, 24, 40, 48, 27, 45, 54},
        {{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1},
         {.5, 0, -1}, {0, .5, -1}, {0, 0, 0}, {.5, .5, -1}, {1, 0, 0}, {0, 1, 0}, {.5, 0, 1}, {0, .5, 1}, {.5, .5, 1},
         {.5, 0, 0}, {0, .5, 0}, {.5, .5, 0}}},
    [TA_HEX27] = {3, 27, 8,
        {1, 2, 4, 8, 16, 32, 64, 128, 3, 9, 17, 6, 34, 12, 68, 136, 48, 144, 96, 192,
         15, 51, 153, 102, 204, 240, 255},
        {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1},
         {0, -1, -1}, {-1, 0, -1}, {-1, -1, 0}, {1, 0, -1}, {1, -1, 0}, {0, 1, -1},
         {1, 1, 0}, {-1, 1, 0}, {0, -1, 1}, {-1, 0, 1}, {1, 0, 1}, {0, 1, 1},
         {0, 0, -1}, {0, -1, 0}, {-1, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}},
};
/* clang-format on */

const ta_shape_info *ta_shape_of(ta_shape shape) { return &SHAPES[shape]; }

int ta_shape_simplex_dimension(ta_shape shape) {
    if (shape == TA_TET10) return 3;
    return shape == TA_TRI6 || shape == TA_PRISM18 ? 2 : 0;
}

/* The factor that a barycentric coordinate L gives the function of a node at which it is 0, 1/2 or 1. */
static double simplex_factor(double at_node, double L, double *slope) {
    *slope = at_node == 1 ? 4 * L - 1 : 4 * at_node;
    if (at_node == 0) return 1;
    return at_node == 1 ? L * (2 * L - 1) : 2 * L;
}

/* The parabola that is 1 at the node, which is -1, 0 or 1, and 0 at the other two. */
static double line_factor(double at_node, double u, double *slope) {
    *slope = at_node == 0 ? -2 * u : u + at_node / 2;
    return at_node == 0 ? 1 - u * u : u * (u + at_node) / 2;
}

void ta_shape_evaluate(ta_shape shape, const double u[3], double *N, double (*dN)[3]) {
    const ta_shape_info *info = &SHAPES[shape];
    const int simplex = ta_shape_simplex_dimension(shape);
    for (int k = 0; k < info->node_count; k++) {
        const double *node = info->nodes[k];
        double f[3] = {1, 1, 1}, df[3] = {0}, rest = 1, rest_at_node = 1, dg = 0;
        for (int d = 0; d < simplex; d++) {
            f[d] = simplex_factor(node[d], u[d], &df[d]);
            rest -= u[d];
            rest_at_node -= node[d];
        }
        for (int d = simplex; d < info->dimension; d++) f[d] = line_factor(node[d], u[d], &df[d]);
        const double g = simplex ? simplex_factor(rest_at_node, rest, &dg) : 1, product = f[0] * f[1] * f[2];
        N[k] = g * product;
        for (int d = 0; d < 3; d++)
            dN[k][d] = g * df[d] * f[(d + 1) % 3] * f[(d + 2) % 3] - (d < simplex ? dg * product : 0);
    }
}

typedef struct points {
    int count;
    double u[TA_MAX_POINTS][3], w[TA_MAX_POINTS];
} points;

static void add_point(points *p, double u, double v, double w, double weight) {
    memcpy(p->u[p->count], (double[]){u, v, w}, sizeof p->u[0]);
    p->w[p->count++] = weight;
}

/* Radon's seven points. */
static void add_triangle(points *p) {
    add_point(p, 1.0 / 3, 1.0 / 3, 0, 9.0 / 80);
    for (int sign = -1; sign <= 1; sign += 2) {
        const double a = (6 + sign * sqrt(15)) / 21, weight = (155 + sign * sqrt(15)) / 2400;
        for (int i = 0; i < 3; i++) add_point(p, i == 0 ? 1 - 2 * a : a, i == 1 ? 1 - 2 * a : a, 0, weight);
    }
}

/* Fourteen points: two orbits on the lines from the centre to the vertices, and one on those to the edges. */
static void add_tetrahedron(points *p) {
    static const double ORBITS[2][2] = {{0.31088591926330060980, 0.018781320953002641800},
                                        {0.092735250310891226402, 0.012248840519393658257}};
    for (int orbit = 0; orbit < 2; orbit++) {
        const double a = ORBITS[orbit][0], b = 1 - 3 * a;
        for (int i = 0; i < 4; i++) add_point(p, i == 0 ? b : a, i == 1 ? b : a, i == 2 ? b : a, ORBITS[orbit][1]);
    }
    for (int i = 0; i < 6; i++) {
        const double near = 0.045503704125649649492, a = i < 3 ? near : 0.5 - near, b = 0.5 - a;
        add_point(p, i % 3 == 0 ? b : a, i % 3 == 1 ? b : a, i % 3 == 2 ? b : a, 0.0070910034628469110730);
    }
}

/* The product of the rule so far with Gauss's three points along coordinate d. */
static void extrude(points *p, int d) {
    const int count = p->count;
    for (int i = 0; i < count; i++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            add_point(p, p->u[i][0], p->u[i][1], p->u[i][2], p->w[i] * 5 / 9);
            p->u[p->count - 1][d] = sign * sqrt(0.6);
        }
        p->w[i] *= 8.0 / 9;
    }
}

void ta_shape_rule(ta_shape shape, ta_rule *rule) {
    const int simplex = ta_shape_simplex_dimension(shape);
    points p = {0};
    if (simplex == 0) add_point(&p, 0, 0, 0, 1);
    if (simplex == 2) add_triangle(&p);
    if (simplex == 3) add_tetrahedron(&p);
    for (int d = simplex; d < SHAPES[shape].dimension; d++) extrude(&p, d);
    memset(rule, 0, sizeof *rule);
    rule->point_count = p.count;
    for (int q = 0; q < p.count; q++) {
        rule->weights[q] = p.w[q];
        ta_shape_evaluate(shape, p.u[q], rule->N[q], rule->dN[q]);
    }
}
