#include "support/support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "numerics/fit/boundary.h"
#include "numerics/fit/porous.h"

static void open_ends_follow_the_exact_impedances(void **state) {
    (void)state;
    FILE *table = fopen(source_path("tests/reference/open-end.csv"), "r");
    assert_non_null(table);
    char line[200];
    assert_non_null(fgets(line, sizeof line, table));
    double ka = 0;
    while (fgets(line, sizeof line, table)) {
        char *at = line;
        ka = strtod(at, &at);
        for (int flanged = 0; flanged < 2; flanged++) {
            const double re = strtod(at + 1, &at), im = strtod(at + 1, &at);
            ta_filter Y;
            ta_fit_open_end(flanged, &Y);
            const double complex z = 1 / ta_filter_at(&Y, I * ka);
            assert_near(cabs(z / (re + I * im) - 1), 0, 0.01);
            assert_near(creal(z) / re, 1, 0.01); /* The small part that radiates. */
        }
    }
    fclose(table);
    assert_true(ka == 3);
}

static void open_ends_are_passive_and_reach_their_limits(void **state) {
    (void)state;
    const double delta[] = {0.6127, 0.8216}, eta[] = {0.25, 0.5}, ka = 1e-4;
    for (int flanged = 0; flanged < 2; flanged++) {
        ta_filter Y;
        ta_fit_open_end(flanged, &Y);
        const double complex z = 1 / ta_filter_at(&Y, I * ka);
        assert_near(cimag(z) / ka, delta[flanged], 1e-4);
        assert_near(creal(z) / (ka * ka), eta[flanged], 1e-6);
        assert_near(cabs(ta_filter_at(&Y, I * 1000)), 1, 1e-3);
        assert_true(Y.k > 0 && Y.A[0][0] < 0 && Y.A[2][2] < 0);
        for (int i = -400; i <= 400; i++) assert_true(creal(ta_filter_at(&Y, I * pow(10, i / 100.0))) > 0.6);
    }
}

enum { ROWS = 150 };

static const double RHO_C = 413.2, C_M_PER_S = 343.2;

/* Scans the filter as the engines evaluate it, far past the table on both sides. */
static void assert_passive(const ta_filter *Y) {
    assert_true(Y->d >= 0 && Y->e >= 0 && Y->k >= 0);
    for (int i = 0; i < Y->order; i++) assert_true(Y->A[i][i] < 0 || (Y->A[i][i] == 0 && Y->A[i + 1][i + 1] < 0));
    for (int i = -1000; i <= 4500; i++) assert_true(creal(ta_filter_at(Y, I * pow(10, i / 500.0))) >= 0);
}

static double row_hz(double row) { return 50 * pow(100, row / (ROWS - 1)); }

/* Fits a table of z with relative noise, and returns the largest error against z itself, midway between the rows. */
static double fit_error(double complex (*z)(double complex s), double noise, ta_filter *Y) {
    ta_error err;
    uint64_t seed = 1;
    double f[ROWS], reported = 0, at_rows = 0, between = 0;
    double complex table[ROWS];
    for (int k = 0; k < ROWS; k++) {
        f[k] = row_hz(k);
        table[k] = z(2 * M_PI * I * f[k]) * (1 + noise * (2 * random_unit(&seed) - 1));
    }
    assert_ok(ta_fit_impedances(ROWS, f, table, Y, &reported, &err));
    assert_passive(Y);
    for (int k = 0; k < ROWS; k++) {
        const double complex s = 2 * M_PI * I * row_hz(fmin(k + 0.5, ROWS - 1));
        at_rows = fmax(at_rows, cabs(1 / (ta_filter_at(Y, 2 * M_PI * I * f[k]) * table[k]) - 1));
        between = fmax(between, cabs(1 / (ta_filter_at(Y, s) * z(s)) - 1));
    }
    assert_near(reported, at_rows, 1e-9);
    return between;
}

static double complex resistance(double complex s) { return 700 + 0 * s; }
static double complex resonator(double complex s) { return 100 + 0.2 * s + 2e6 / s; }
static double complex lossless_resonator(double complex s) { return 0.2 * s + 2e6 / s; }
static double complex diffusion(double complex s) { return 10 * csqrt(s); }

/* 10 cm of a porous material with the flow resistivity 5000 Pa s/m^2, on a rigid wall. */
static double complex porous_layer(double complex s) {
    const double complex root = csqrt(1 + 5000 * C_M_PER_S / (RHO_C * s));
    return RHO_C * root / ctanh(s / C_M_PER_S * root * 0.1);
}

static void simple_linings_get_few_poles(void **state) {
    (void)state;
    ta_filter Y;
    assert_near(fit_error(resistance, 0, &Y), 0, 1e-6);
    assert_int_equal(Y.order, 0);
    assert_near(fit_error(resonator, 0, &Y), 0, 1e-4);
    assert_int_equal(Y.order, 2);
    assert_near(fit_error(lossless_resonator, 0, &Y), 0, 1e-3);
}

static void irrational_linings_are_followed_between_the_rows(void **state) {
    (void)state;
    ta_filter Y;
    assert_near(fit_error(diffusion, 0, &Y), 0, 1e-3);
    assert_near(fit_error(porous_layer, 0, &Y), 0, 1e-3);
}

static void noise_is_smoothed_and_not_followed(void **state) {
    (void)state;
    ta_filter Y;
    assert_near(fit_error(porous_layer, 0.03, &Y), 0, 0.03);
    assert_in_range(Y.order, 6, 16);
}

static void any_table_gets_a_passive_fit(void **state) {
    (void)state;
    ta_error err;
    uint64_t seed = 7;
    for (int count = 2; count < 30; count += 3) {
        double f[30], error = 0;
        double complex z[30];
        for (int k = 0; k < count; k++) {
            f[k] = (k ? f[k - 1] : 20) * (1.001 + random_unit(&seed) / 2);
            z[k] = cexp(4 * random_unit(&seed) + I * M_PI * (random_unit(&seed) - 0.5));
        }
        ta_filter Y;
        assert_ok(ta_fit_impedances(count, f, z, &Y, &error, &err));
        assert_passive(&Y);
    }
}

static void any_foam_is_fitted_to_a_tight_tolerance(void **state) {
    (void)state;
    const ta_air air = ta_air_default();
    for (int k = 0; k < 12; k++) {
        const double resistivity = 100 * pow(3, k), length_m = sqrt(8 * 1.8e-5 / resistivity);
        const ta_porous foam = {.resistivity_pa_s_per_m2 = resistivity,
                                .porosity = 0.98,
                                .tortuosity = 1,
                                .viscous_length_m = length_m,
                                .thermal_length_m = 2 * length_m};
        ta_filter flow, heat;
        double error;
        ta_error err;
        assert_ok(ta_fit_porous(&foam, &air, k % 2 ? 1 : 20, 20000, 1e-5, &flow, &heat, &error, &err));
        assert_near(error, 0, 1e-5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(open_ends_follow_the_exact_impedances),
        cmocka_unit_test(open_ends_are_passive_and_reach_their_limits),
        cmocka_unit_test(simple_linings_get_few_poles),
        cmocka_unit_test(irrational_linings_are_followed_between_the_rows),
        cmocka_unit_test(noise_is_smoothed_and_not_followed),
        cmocka_unit_test(any_table_gets_a_passive_fit),
        cmocka_unit_test(any_foam_is_fitted_to_a_tight_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
