/* The complex factor does not pivot, so it is tried on the indefinite matrices of waves. */
#include "support/support.h"

#include <math.h>

#include "numerics/linalg/solver.h"

enum { SIDE = 24, COUNT = SIDE * SIDE };

/* The largest error in solving (L - shift) x = b, where L is the five-point Laplacian on a grid, for a known x. */
static double error_at(double complex shift) {
    static int start[COUNT + 1], columns[5 * COUNT];
    static double complex values[5 * COUNT], x[COUNT], b[COUNT];
    ta_pool pool = {0};
    ta_solver *solver;
    ta_error err;
    assert_ok(ta_solver_create(&pool, &(ta_layout){0}, true, &solver, &err));
    uint64_t seed = 5;
    for (int i = 0; i < COUNT; i++) x[i] = random_unit(&seed), x[i] += I * random_unit(&seed);
    for (int i = 0, used = 0; i < COUNT; start[++i] = used) {
        const int around[] = {i - SIDE, i % SIDE ? i - 1 : -1, i, (i + 1) % SIDE ? i + 1 : -1, i + SIDE};
        b[i] = 0;
        for (int k = 0; k < 5; k++) {
            if (around[k] < 0 || around[k] >= COUNT) continue;
            const double complex value = k == 2 ? 4 - shift : -1;
            b[i] += value * x[around[k]];
            if (k >= 2 || ta_solver_wants_lower(solver)) columns[used] = around[k], values[used++] = value;
        }
    }
    const ta_layout layout = ta_layout_whole(COUNT);
    assert_ok(ta_solver_factor_rows(solver, &(ta_rows){&layout, start, columns, (double *)values, false}, &err));
    assert_ok(ta_solver_solve(solver, 2, (double *)b, &err));
    ta_pool_clear(&pool);
    double error = 0;
    for (int i = 0; i < COUNT; i++) error += cabs(b[i] - x[i]) / COUNT;
    return error;
}

static void waves_are_solved_with_and_without_damping(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 20; trial++)
        assert_near(error_at(2 * random_unit(&seed) - 0.01 * I * (trial % 2)), 0, 1e-9);
}

/* The first row of the grid, with the rest held still, resonates at 2 + 4 sin^2(pi / 2 (SIDE + 1)). */
static void a_part_s_resonance_costs_no_more_digits_than_it_is_hit_to(void **state) {
    (void)state;
    const double resonance = 2 + 4 * pow(sin(M_PI / 2 / (SIDE + 1)), 2);
    for (int digits = 3; digits <= 9; digits += 3)
        assert_near(error_at(resonance + pow(10, -digits)), 0, pow(10, digits - 13));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(waves_are_solved_with_and_without_damping),
                                       cmocka_unit_test(a_part_s_resonance_costs_no_more_digits_than_it_is_hit_to)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
