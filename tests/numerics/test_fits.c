/* The fits and transforms under the solver, each against its formula. */
#include "support/harness.h"

#include "numerics/fit/sphere.h"
#include "numerics/fit/thermal.h"

static double complex pole_sum(int count, const double *poles, const double *weights, double complex s) {
    double complex sum = 0;
    for (int k = 0; k < count; k++) sum += weights[k] / (s + poles[k]);
    return sum;
}

static void the_kernel_fit_is_positive_and_meets_its_tolerance_in_any_band(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int k = 0; k < 60; k++) {
        const double low_hz = pow(10, 4 * random_unit(&seed)), ratio = pow(10, 0.02 + 4 * random_unit(&seed));
        const double tolerance = pow(10, -2 - 3 * random_unit(&seed));
        ta_kernel kernel;
        ta_error err;
        assert_ok(ta_kernel_fit(low_hz, ratio * low_hz, tolerance, 0, &kernel, &err));
        for (int j = 0; j < kernel.count; j++) assert_true(kernel.poles_per_s[j] > 0 && kernel.weights_m_per_s[j] > 0);
        for (int i = 0; i < 50; i++) {
            const double complex s = 2 * M_PI * I * low_hz * pow(ratio, random_unit(&seed));
            assert_close(pole_sum(kernel.count, kernel.poles_per_s, kernel.weights_m_per_s, s), csqrt(NU / s),
                         1.01 * tolerance);
        }
    }
}

static void the_thermal_weights_are_positive_and_follow_slits_and_tubes(void **state) {
    (void)state;
    const ta_air air = ta_air_default();
    ta_thermal_table fits;
    ta_error err;
    assert_ok(ta_thermal_table_create(test_pool(), &air, 20, 20000, &fits, &err));
    uint64_t seed = 6;
    for (int k = 0; k < 400; k++) {
        const double depth_m = 1e-6 * pow(1e4, random_unit(&seed));
        const double complex s = 2 * M_PI * I * 20 * pow(1000, random_unit(&seed));
        double weights[TA_MAX_POLES];
        double complex series, shunt;
        ta_thermal_weights(&fits, depth_m, k % 2, weights);
        for (int j = 0; j < fits.pole_count; j++) assert_true(weights[j] >= 0);
        exact_duct(k % 2, depth_m * (1 + k % 2), s, &series, &shunt);
        /* A saturated layer has one main pole, which may fall between two of ours. */
        assert_close(pole_sum(fits.pole_count, fits.poles_per_s, weights, s), depth_m * (shunt / s - 1) / (GAMMA - 1),
                     depth_m > 3e-3 ? 1e-3 : 0.054);
    }
}

static void the_spheres_conditions_are_exact_and_passive(void **state) {
    (void)state;
    for (int k = 0; k < 12; k++) {
        const double complex x = I * pow(2, k - 6);
        double complex exact = 1 + x;
        for (int l = 1; l <= 32; l++) {
            ta_filter correction;
            ta_sphere_correction(l, &correction);
            exact = l + 1 + x * x / (exact + l - 1);
            const double complex admittance = 1 + 1 / x + ta_filter_at(&correction, x);
            assert_close(x * admittance, exact, 1e-10);
            assert_true(creal(admittance) > -1e-12);
        }
        assert_close(ta_sphere_decay(2, x, 3), cexp(-2 * x) * (9 * x * x + 9 * x + 3) / (27 * (x * x + 3 * x + 3)),
                     1e-12);
    }
}

static void the_transform_at_any_frequency_is_the_direct_sum(void **state) {
    (void)state;
    uint64_t seed = 7;
    for (size_t count = 1; count < 70000; count = 5 * count + 3) {
        double *samples = TA_NEW(test_pool(), double, 2 * count);
        for (size_t n = 0; n < 2 * count; n++) samples[n] = random_unit(&seed) - 0.5;
        ta_transform transform;
        ta_error err;
        assert_ok(ta_transform_create(test_pool(), 2, count, samples, count, &transform, &err));
        for (int k = 0; k < 12; k++) {
            const double Omega = k < 2 ? k * M_PI : 7 * random_unit(&seed);
            double complex X[2], sum = 0;
            ta_transform_at(&transform, Omega, 2, X);
            for (size_t n = 0; n < count; n++) sum += samples[2 * n + 1] * cexp(-I * Omega * (double)n);
            assert_near(cabs(X[1] - sum), 0, 1e-8 * (double)count);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(the_kernel_fit_is_positive_and_meets_its_tolerance_in_any_band),
        solver_test(the_thermal_weights_are_positive_and_follow_slits_and_tubes),
        solver_test(the_spheres_conditions_are_exact_and_passive),
        solver_test(the_transform_at_any_frequency_is_the_direct_sum),
    };
    return run_solver_tests(tests);
}
