/* Our own factors. The complex one does not pivot, so it is tried on the indefinite matrices of waves. */
#include "support/support.h"

#include <math.h>

#include "base/lanes.h"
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

/* The grid's Laplacian with free edges, plus `leak` times the identity. It is large enough for single precision. */
static double panel_error_at(double leak, bool is_complex) {
    enum { WIDE = 91, ROWS = WIDE * WIDE };
    static int start[ROWS + 1], columns[5 * ROWS];
    static double values[5 * ROWS];
    ta_pool pool = {0};
    ta_lanes *x = TA_NEW(&pool, ta_lanes, ROWS), *b = TA_NEW(&pool, ta_lanes, ROWS);
    uint64_t seed = 7;
    for (int i = 0; i < TA_LANES * ROWS; i++) x[i / TA_LANES][i % TA_LANES] = 1 + random_unit(&seed);
    for (int i = 0, used = 0; i < ROWS; start[++i] = used) {
        const int around[] = {i - WIDE, i % WIDE ? i - 1 : -1, (i + 1) % WIDE ? i + 1 : -1, i + WIDE};
        columns[used] = i, values[used++] = leak;
        for (int k = 0; k < 4; k++)
            if (0 <= around[k] && around[k] < ROWS) columns[used] = around[k], values[used++] = -1, values[start[i]]++;
        for (int k = start[i]; k < used; k++) b[i] += values[k] * x[columns[k]];
    }
    const ta_layout layout = ta_layout_whole(ROWS);
    const ta_matrix A = {TA_SPARSE, &layout, ROWS, NULL, start, columns, values, NULL};
    ta_solver *solver;
    ta_error err;
    assert_ok(ta_solver_create(&pool, &layout, is_complex, &solver, &err));
    ta_solver_allow_short(solver);
    assert_ok(ta_solver_factor(solver, &(ta_sum){1, (const ta_matrix *[]){&A}, .weights = (const double complex[]){1}},
                               &err));
    assert_ok(ta_solver_solve(solver, TA_LANES, (double *)b, &err));
    /* Rounding decides a nearly free constant, so the differences between neighbours are compared. */
    double error = 0;
    for (int i = 1; i < ROWS; i++)
        for (int j = 0; j < TA_LANES; j++) error = fmax(error, fabs(b[i][j] - b[i - 1][j] - x[i][j] + x[i - 1][j]));
    ta_pool_clear(&pool);
    return error;
}

static void a_factor_in_single_precision_solves_a_panel(void **state) {
    (void)state;
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        const double error = panel_error_at(0.1, is_complex);
        assert_near(error, 0, 1e-5);
        assert_true(error > 1e-10);
    }
}

/* In single precision this leak is lost against the diagonal, and the matrix is singular. */
static void a_nearly_free_region_is_factored_in_double_precision(void **state) {
    (void)state;
    assert_near(panel_error_at(1e-9, false), 0, 1e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(waves_are_solved_with_and_without_damping),
                                       cmocka_unit_test(a_part_s_resonance_costs_no_more_digits_than_it_is_hit_to),
                                       cmocka_unit_test(a_factor_in_single_precision_solves_a_panel),
                                       cmocka_unit_test(a_nearly_free_region_is_factored_in_double_precision)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
