#include "physics/model/blend.h"

#include <math.h>

const ta_blend ta_layer_blend = {.layer_count = 1, .layers = {{1, 1}}, .pair = {2, 1}};

const ta_blend ta_narrow_blend = {.gap_count = 3,
                                  .gaps = {{1, 0}, {-0.6, 1 / 1.2}, {-0.15, 1 / 17.0}},
                                  .layer_count = 2,
                                  .layers = {{0.1, 3}, {0.9, 1 / 15.0}},
                                  .pair = {0.61, 2}};

double ta_blend_weight(const ta_blend *blend, int field) {
    const int k = field - ta_blend_first_wall_field(blend);
    if (k < 0) return blend->gaps[field - 1].weight;
    return k < blend->layer_count ? blend->layers[k].weight : k == blend->layer_count ? 0 : blend->pair.weight;
}

double complex ta_blend_pole(const ta_blend *blend, int field) {
    const int k = field - ta_blend_first_wall_field(blend);
    if (k < 0) return blend->gaps[field - 1].pole;
    if (k < blend->layer_count) return blend->layers[k].pole;
    return (k == blend->layer_count ? -I : I) * sqrt(blend->pair.pole);
}

ta_drive ta_blend_drive(const ta_blend *blend, int field) {
    const int u = ta_blend_pair_field(blend), t = u + 1;
    if (field < u) return (ta_drive){1, -creal(ta_blend_pole(blend, field)), field};
    return field == u ? (ta_drive){1, -blend->pair.pole, t} : (ta_drive){0, 1, u};
}

void ta_blend_uncouple(const ta_blend *blend, size_t count, int width, const double *u, const double *t,
                       double complex *const uncoupled[2]) {
    const double root = sqrt(blend->pair.pole);
    for (size_t i = 0; i < count && width == 1; i++) uncoupled[0][i] = u[i] + I * (root * t[i]);
    for (size_t i = 0; i < count && width == 2; i++) {
        const double complex own = u[2 * i] + I * u[2 * i + 1], other = root * (I * t[2 * i] - t[2 * i + 1]);
        uncoupled[0][i] = own + other, uncoupled[1][i] = own - other;
    }
}

void ta_blend_couple(const ta_blend *blend, size_t count, int width, double complex *const uncoupled[2], double *u,
                     double *t) {
    const double over_root = 1 / sqrt(blend->pair.pole);
    for (size_t i = 0; i < count && width == 1; i++)
        u[i] = creal(uncoupled[0][i]), t[i] = over_root * cimag(uncoupled[0][i]);
    for (size_t i = 0; i < count && width == 2; i++) {
        const double complex own = (uncoupled[0][i] + uncoupled[1][i]) / 2, other = uncoupled[0][i] - own;
        u[2 * i] = creal(own), u[2 * i + 1] = cimag(own);
        t[2 * i] = over_root * cimag(other), t[2 * i + 1] = -over_root * creal(other);
    }
}

static double complex sum_of(int count, const ta_fraction *fractions, double complex z) {
    double complex sum = 0;
    for (int k = 0; k < count; k++) sum += fractions[k].weight * z / (1 + fractions[k].pole * z);
    return sum;
}

double complex ta_blend_of_layer(const ta_blend *blend, double complex x) {
    return sum_of(blend->layer_count, blend->layers, x) + sum_of(1, &blend->pair, x * x);
}

double complex ta_blend_of_gap(const ta_blend *blend, double complex y) {
    return sum_of(blend->gap_count, blend->gaps, y);
}
