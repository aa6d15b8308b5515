/* Every example: the steps against the frequency domain, and a figure that can be worked out by hand. */
#include "support/harness.h"

#include <glob.h>
#include <string.h>

/* The fine driver is left to the comparison with FEniCSx, and the brass bore to bench/wide.py. */
static void every_example_agrees_with_the_frequency_domain(void **state) {
    (void)state;
    glob_t found;
    assert_int_equal(glob(source_path("examples/*.yaml"), 0, NULL, &found), 0);
    for (size_t k = 0; k < found.gl_pathc; k++) {
        if (strstr(found.gl_pathv[k], "compression-driver.yaml") || strstr(found.gl_pathv[k], "brass.yaml")) continue;
        ta_simulation *simulation = open_file(found.gl_pathv[k], (ta_simulation_options){0});
        if (SANITIZED && simulation->unknown_count > 1000) continue;
        const ta_settings *settings = &simulation->solution.settings;
        ta_result *check;
        ta_error err;
        assert_ok(ta_simulation_check(simulation, &check, &err));
        assert_near(ta_result_error(keep_result(check)), 0, 2e-3);
        assert_near(check->error_estimate, 0, settings->tolerance);
        set_log_frequencies(simulation, simulation->unknown_count < 3000 ? 24 : 3, 1.3 * settings->low_hz,
                            0.93 * settings->high_hz);
        assert_near(
            largest_difference(impulse_of(simulation, (ta_ir_options){0}), sweep_of(simulation, TA_EQUATION_MODEL)), 0,
            settings->tolerance);
        release_all(NULL);
    }
    globfree(&found);
}

/* The neck is lengthened by 0.82 radii outside and, by Ingard's rule, a quarter less inside. */
static void the_resonator_rings_at_helmholtzs_frequency(void **state) {
    (void)state;
    const ta_result *result = impulse_of(open_example("resonator", (ta_simulation_options){0}), (ta_ir_options){0});
    int peak = 0;
    for (int i = 0; i < result->dense_count; i++)
        if (cabs(result->channels[0].dense[i]) > cabs(result->channels[0].dense[peak])) peak = i;
    assert_close(result->dense_hz[peak], C / (2 * M_PI) * sqrt(9e-6 / (225e-6 * 0.03 * (0.01 + 1.75 * 0.82 * 0.003))),
                 0.04);
}

/* A membrane under the pressure p sags by p (a^2 - r^2) / (4 T), and the output is the bias times the mean of that over
 * the backplate, over the gap. The back chamber's air adds its stiffness. */
static void the_half_inch_microphone_has_its_sensitivity_and_its_makers_noise(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const ta_result *result =
        impulse_of(open_example("half-inch-microphone", (ta_simulation_options){0}), (ta_ir_options){0});
    const double a2 = pow(4.45e-3, 2), plate2 = pow(3.61e-3, 2), holes2 = 6 * pow(0.508e-3, 2);
    const double mean_r2 = (plate2 * plate2 / 2 - holes2 * (pow(2.03e-3, 2) + holes2 / 12)) / (plate2 - holes2);
    const double volume_m3 = M_PI * (a2 * 2.564e-3 - (plate2 - holes2) * 0.843e-3);
    const double gap_m = 20.8e-6 * (1 - 0.7 * result->sheets->facts.closure);
    const double sensitivity =
        200 * (a2 - mean_r2) / (4 * 3160) / gap_m / (1 + M_PI * a2 * a2 / (8 * 3160) * RHO * C * C / volume_m3);
    assert_close(cabs(H(result, 0, 150)), sensitivity, 0.02);
    assert_near(result->channels[0].noise->referred_dba, 18, 2);
}

/* Maa's impedance of a microperforated panel, whose end corrections are approximate. */
static void the_panel_absorbs_as_maa_found(void **state) {
    (void)state;
    const double d = 3e-4, t = 4e-4, open = M_PI / 4 * pow(d / 2.5e-3, 2);
    const ta_result *result =
        impulse_of(open_example("microperforated-panel", (ta_simulation_options){0}), (ta_ir_options){0});
    for (int i = 0; result->settings.frequencies_hz[i] < 3000; i++) {
        const double omega = cimag(s_at(result, i)), k = d / 2 * sqrt(omega / NU);
        const double r = 32 * NU * t / (open * C * d * d) * (sqrt(1 + k * k / 32) + M_SQRT2 / 8 * k * d / t);
        const double x =
            omega * t / (open * C) * (1 + 1 / sqrt(9 + k * k / 2) + 0.85 * d / t) - 1 / tan(omega * 0.04 / C);
        assert_near(1 - pow(cabs(H(result, 0, i)), 2), 4 * r / ((1 + r) * (1 + r) + x * x), 0.06);
    }
}

/* At low frequency the driver is a transformer: the waveguide's plane wave carries the membrane's flow. */
static void the_drivers_walls_take_power_that_a_lossless_one_sends_out(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const ta_result *result = impulse_of(
        open_file(source_path("tests/released/examples/compression-driver-coarse.yaml"), (ta_simulation_options){0}),
        (ta_ir_options){.lossless = true});
    const double flow = M_PI * 0.042 * 0.042, outlet_m2 = M_PI * 0.019 * 0.019;
    assert_close(result->power[0].transmitted_w, RHO * C * flow * flow / (2 * outlet_m2), 0.01);
    assert_close(result->power[0].lossless_w, RHO * C * flow * flow / (2 * outlet_m2), 0.001);
    double lossy = 0, lossless = 0;
    for (int i = 0; i < result->dense_count; i++)
        if (result->dense_hz[i] > 7000)
            lossy = fmax(lossy, cabs(result->channels[0].dense[i])),
            lossless = fmax(lossless, cabs(result->channels[0].lossless[i]));
    assert_true(lossless > 2 * lossy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(every_example_agrees_with_the_frequency_domain),
        solver_test(the_resonator_rings_at_helmholtzs_frequency),
        solver_test(the_half_inch_microphone_has_its_sensitivity_and_its_makers_noise),
        solver_test(the_panel_absorbs_as_maa_found),
        solver_test(the_drivers_walls_take_power_that_a_lossless_one_sends_out),
    };
    return run_solver_tests(tests);
}
