#include "support/support.h"

#include <math.h>

#include "numerics/element/shape_functions.h"

static void each_function_is_one_at_its_own_node_only(void **state) {
    (void)state;
    for (ta_shape shape = 0; shape < TA_SHAPES; shape++) {
        const ta_shape_info *info = ta_shape_of(shape);
        for (int j = 0; j < info->node_count; j++) {
            double N[TA_MAX_NODES], dN[TA_MAX_NODES][3];
            ta_shape_evaluate(shape, info->nodes[j], N, dN);
            for (int k = 0; k < info->node_count; k++) assert_near(N[k], j == k, 1e-15);
        }
    }
}

static void nodes_lie_midway_between_their_parents(void **state) {
    (void)state;
    for (ta_shape shape = 0; shape < TA_SHAPES; shape++) {
        const ta_shape_info *info = ta_shape_of(shape);
        for (int k = 0; k < info->node_count; k++)
            for (int d = 0; d < 3; d++) {
                double sum = 0;
                for (int v = 0; v < info->vertex_count; v++) sum += (info->parents[k] >> v & 1) * info->nodes[v][d];
                assert_near(sum / __builtin_popcount(info->parents[k]), info->nodes[k][d], 0);
            }
    }
}

/* The functions are quadratic in each coordinate, so a central difference is exact. */
static void slopes_match_central_differences(void **state) {
    (void)state;
    for (ta_shape shape = 0; shape < TA_SHAPES; shape++)
        for (int d = 0; d < 3; d++) {
            double u[3] = {0.21, 0.13, 0.37}, N[3][TA_MAX_NODES], dN[3][TA_MAX_NODES][3];
            for (int i = 0; i < 3; i++, u[d] += 0.5) ta_shape_evaluate(shape, u, N[i], dN[i]);
            for (int k = 0; k < ta_shape_of(shape)->node_count; k++) assert_near(dN[1][k][d], N[2][k] - N[0][k], 1e-14);
        }
}

static double exact_moment(ta_shape shape, const int power[3]) {
    const int simplex = ta_shape_simplex_dimension(shape);
    double moment = 1;
    int degree = simplex;
    for (int d = 0; d < 3; d++) {
        if (d < simplex)
            moment *= tgamma(power[d] + 1), degree += power[d];
        else if (d < ta_shape_of(shape)->dimension)
            moment *= power[d] % 2 ? 0 : 2.0 / (power[d] + 1);
        else
            moment *= power[d] == 0;
    }
    return moment / tgamma(degree + 1);
}

static double rule_moment(ta_shape shape, const ta_rule *rule, const int power[3]) {
    const ta_shape_info *info = ta_shape_of(shape);
    double moment = 0;
    for (int q = 0; q < rule->point_count; q++) {
        double term = rule->weights[q];
        assert_true(term > 0);
        for (int d = 0; d < 3; d++) {
            double u = 0;
            for (int k = 0; k < info->node_count; k++) u += rule->N[q][k] * info->nodes[k][d];
            term *= pow(u, power[d]);
        }
        moment += term;
    }
    return moment;
}

static void rules_are_exact_to_degree_five(void **state) {
    (void)state;
    static ta_rule rule;
    for (ta_shape shape = 0; shape < TA_SHAPES; shape++) {
        ta_shape_rule(shape, &rule);
        for (int i = 0; i < 6 * 6 * 6; i++) {
            const int power[3] = {i % 6, i / 6 % 6, i / 36};
            if (power[0] + power[1] + power[2] > 5) continue;
            assert_near(rule_moment(shape, &rule, power), exact_moment(shape, power), 1e-14);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_function_is_one_at_its_own_node_only),
        cmocka_unit_test(nodes_lie_midway_between_their_parents),
        cmocka_unit_test(slopes_match_central_differences),
        cmocka_unit_test(rules_are_exact_to_degree_five),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
