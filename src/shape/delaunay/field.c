#include "shape/delaunay/field.h"

void ta_field_add(ta_field *field, const double x[3], double value) {
    if (!(value > 0 && value < 0.99 * field->largest)) return;
    const int level = (int)floor(4 * log2(value / field->largest));
    const double step = 0.7 * field->reach_per_value * field->largest * exp2(level / 4.0);
    int32_t at[3];
    for (int d = 0; d < 3; d++) at[d] = (int32_t)fmod(floor(x[d] / step), 1e6) * 256 + level;
    ta_host_check(field->host, ta_table_reserve(field->host->pool, &field->taken, 1, NULL));
    if (ta_table_enter(&field->taken, (ta_key){at[0], at[1], at[2]}, field->values.count) < field->values.count) return;
    TA_PUSH(field->host, field->places, (ta_box){{x[0], x[1], x[2]}, {x[0], x[1], x[2]}});
    TA_PUSH(field->host, field->values, value);
}

static int first_item(const ta_tree *tree, int leaf) { return (int)((int64_t)tree->count * leaf / tree->leaf_count); }

void ta_field_index(ta_field *field) {
    const ta_tree *tree = &field->tree;
    ta_host_check(field->host,
                  ta_tree_build(field->host->pool, field->places.items, field->places.count, &field->tree, NULL));
    double *least = field->least = TA_MAKE(field->host, double, 2 * (size_t)tree->leaf_count);
    for (int leaf = 0; leaf < tree->leaf_count; leaf++) {
        double *own = &least[tree->leaf_count + leaf];
        *own = field->largest;
        for (int i = first_item(tree, leaf); i < first_item(tree, leaf + 1); i++)
            *own = fmin(*own, field->values.items[tree->items[i]]);
    }
    for (size_t branch = tree->leaf_count - 1; branch > 0; branch--)
        least[branch] = fmin(least[2 * branch], least[2 * branch + 1]);
}

static inline double grown(const ta_field *field, double value, const ta_box *box, const double x[3]) {
    const double beyond = ta_box_distance(box, x) - field->reach_per_value * value;
    return beyond > 0 ? value + field->growth * beyond : value;
}

/* By branch and bound, to within a few per cent. */
double ta_field_at(const ta_field *field, const double x[3]) {
    const ta_tree *tree = &field->tree;
    double best = field->largest;
    struct waiting {
        int branch;
        double bound;
    } stack[64];
    stack[0] = (struct waiting){1, 0};
    for (int depth = field->values.count > 0; depth > 0;) {
        const struct waiting next = stack[--depth];
        if (next.bound > 0.97 * best) continue;
        const int leaf = next.branch - tree->leaf_count, left = 2 * next.branch;
        if (leaf < 0) {
            const struct waiting a = {left, grown(field, field->least[left], &tree->branches[left], x)};
            const struct waiting b = {left + 1, grown(field, field->least[left + 1], &tree->branches[left + 1], x)};
            stack[depth++] = a.bound < b.bound ? b : a;
            stack[depth++] = a.bound < b.bound ? a : b;
            continue;
        }
        for (int i = first_item(tree, leaf), end = first_item(tree, leaf + 1); i < end; i++) {
            const double own = grown(field, field->values.items[tree->items[i]], &tree->boxes[tree->items[i]], x);
            if (own < best) best = own;
        }
    }
    return best;
}
