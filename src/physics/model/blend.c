#include "physics/model/blend.h"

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

ta_wall_drive ta_blend_wall_drive(const ta_blend *blend, int field) {
    const int k = field - ta_blend_first_wall_field(blend);
    if (k < blend->layer_count) return (ta_wall_drive){1, -blend->layers[k].pole, field};
    return k == blend->layer_count ? (ta_wall_drive){1, -blend->pair.pole, field + 1}
                                   : (ta_wall_drive){0, 1, field - 1};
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
