/* Motors far from rest, and jets: against an ODE solver and closed forms. */
#include "support/harness.h"

#include <stdio.h>

#include "base/format.h"
#include "numerics/dsp/tone.h"

#define BL "Bl: {polynomial: [7, 0.07, -0.084]}"
#define KMS "Kms: {polynomial: [1100, -22, 33]}"
#define LE "Le: {polynomial: [1e-3, -8e-5, 2e-6]}"

static const double AREA_M2 = M_PI * 0.03 * 0.03;

/* A lossless duct without an end loads the cone as a plain resistance. */
static ta_simulation *open_driver(const char *motor) {
    return open_case(
        TA_ENGINE_AUTO, "meshes/tube.geo",
        "geometry: axisymmetric\nparameters: {radius: 30, step: 20}\nlosses: none\nband: [10, 2000]\nsample_rate: "
        "8000\n"
        "boundaries: {inlet: {type: driver, Re: 6, Mmd: 15 g, Rms: 1, %s}, outlet: anechoic}\n"
        "receivers: {x: {displacement: inlet}, p: {surface: outlet}, v: {velocity: outlet}, z: {electrical: inlet}}",
        motor);
}

static ta_result *distort(ta_simulation *simulation, double amplitude, int count, const double *hz) {
    ta_result *result;
    ta_error err;
    const ta_distortion_options options = {sizeof options, 1,  &amplitude,
                                           count,          hz, simulation->solution.device != NULL};
    assert_ok(ta_simulation_distortion(simulation, &options, &result, &err));
    for (int k = 0; k < result->playing.check_count; k++) assert_near(result->playing.checks[k].difference, 0, 0.02);
    return keep_result(result);
}

/* The state is x, v and the coil's flux. */
static void rates_of(double volts, double ohms, const double y[3], double rates[3]) {
    const double mm = 1e3 * y[0], Bl = 7 + mm * (0.07 - 0.084 * mm), K = 1100 + mm * (-22 + 33 * mm);
    const double i = y[2] / (1e-3 + mm * (-8e-5 + 2e-6 * mm)), slope = 1e3 * (-8e-5 + 4e-6 * mm);
    rates[0] = y[1];
    rates[1] = (Bl * i + i * i * slope / 2 - K * y[0] - (1 + RHO * C * AREA_M2) * y[1]) / 0.015;
    rates[2] = volts - ohms * i - Bl * y[1];
}

/* The classical Runge-Kutta rule, with four steps to each sample at 8 kHz. */
static void solve_ode(double volts, double ohms, double hz, int count, double *x_m, double *p_pa) {
    const double dt = 1 / 32000.0;
    double y[3] = {0};
    for (int n = 0; n < 4 * count; n++) {
        if (n % 4 == 0) x_m[n / 4] = y[0], p_pa[n / 4] = RHO * C * y[1];
        double k[5][3] = {{0}}, at[3];
        for (int stage = 1; stage <= 4; stage++) {
            const double share = stage == 1 ? 0 : stage == 4 ? 1 : 0.5;
            for (int d = 0; d < 3; d++) at[d] = y[d] + share * dt * k[stage - 1][d];
            rates_of(volts * sin(2 * M_PI * hz * (n + share) * dt), ohms, at, k[stage]);
        }
        for (int d = 0; d < 3; d++) y[d] += dt * (k[1][d] + 2 * k[2][d] + 2 * k[3][d] + k[4][d]) / 6;
    }
}

static void harmonics_are_those_of_an_ode_solver(void **state) {
    (void)state;
    static const double hz[] = {20, 35, 60, 150};
    static double samples[2][16000];
    ta_error err;
    ta_simulation *simulation = open_driver(BL ", " KMS ", " LE ", Xmax: 4 mm");
    assert_ok(ta_simulation_save(simulation, scratch_path("driver.model"), &err));
    const ta_result *result = distort(simulation, 14, 4, hz);
    const ta_result *saved = distort(open_file(scratch_path("driver.model"), (ta_simulation_options){0}), 14, 4, hz);
    assert_true(has_warning(result, "past its Xmax of 4 mm") && result->playing.check_count > 0);
    assert_int_equal(ta_result_distortion(result, 3, NULL), 0);
    for (int i = 0; i < 4; i++) {
        solve_ode(14, 6, hz[i], 16000, samples[0], samples[1]);
        for (int r = 0; r < 2; r++) {
            const ta_distortion *row = &result->channels[r].distortion[i];
            for (int k = 0; k < TA_HARMONICS; k++) {
                const double expected = cabs(ta_tone_amplitude(8000, samples[r] + 8000, (k + 1) * hz[i] / 8000));
                if (expected > 3e-3 * row->harmonics[0]) assert_near(20 * log10(row->harmonics[k] / expected), 0, 0.2);
            }
            assert_close(saved->channels[r].distortion[i].thd, row->thd, 1e-6);
        }
        assert_close(RHO * C * result->channels[2].distortion[i].harmonics[2],
                     result->channels[1].distortion[i].harmonics[2], 1e-3);
    }
}

/* The coil's port then has the circuit's impedance too, above the band as in it. */
static void a_coil_distorts_behind_a_circuit(void **state) {
    (void)state;
    static const char *const circuits[] = {"R1 in a 6", "L1 in a 3m Rser=0.4\\nC1 a 0 47u"};
    static double x_m[16000], p_pa[16000];
    const double hz = 35;
    solve_ode(20, 12, hz, 16000, x_m, p_pa);
    for (int i = 0; i < 2; i++) {
        char text[600];
        ta_format(text, sizeof text,
                  "geometry: axisymmetric\nparameters: {radius: 30, step: 20}\nlosses: none\nband: [10, 2000]\n"
                  "sample_rate: 8000\ncircuit: \"V1 in 0 AC 1\\n%s\"\nreceivers: {p: {surface: outlet}}\nboundaries:\n"
                  "  inlet: {type: driver, terminals: [a, 0], Re: 6, Mmd: 15 g, Rms: 1, " BL ", " KMS ", " LE "}\n"
                  "  outlet: anechoic",
                  circuits[i]);
        const ta_result *result = distort(open_case(TA_ENGINE_AUTO, "meshes/tube.geo", text), i ? 10 : 20, 1, &hz);
        assert_int_equal(result->log.warning_count, 0);
        for (int k = 0; k < 3 && i == 0; k++)
            assert_close(result->channels->distortion->harmonics[k],
                         cabs(ta_tone_amplitude(8000, p_pa + 8000, (k + 1) * hz / 8000)), 0.01);
    }
}

/* A sine that starts at once has a kink, which the band rounds off in the first few samples. */
static void a_run_follows_the_ode_and_a_quiet_one_is_linear(void **state) {
    (void)state;
    enum { COUNT = 2400 };
    static double signal[2 * COUNT], x_m[COUNT], p_pa[COUNT];
    ta_simulation *loud = open_driver(BL ", " KMS ", " LE), *linear = open_driver("Bl: 7, Kms: 1100, Le: 1 mH");
    ta_result *results[3];
    ta_error err;
    for (int n = 0; n < 2 * COUNT; n++) signal[n] = sin(2 * M_PI * 30 * n / 16000);
    for (int k = 0; k < 3; k++) {
        assert_ok(ta_simulation_run_samples(k < 2 ? loud : linear, signal, 2 * (size_t)COUNT, 16000,
                                            &(ta_run_options){.amplitude = k ? 0.01 : 14}, &results[k], &err));
        keep_result(results[k]);
    }
    solve_ode(14, 6, 30, COUNT, x_m, p_pa);
    for (int n = 0; n < COUNT - 50; n++) {
        assert_near(results[0]->channels[0].samples[n], x_m[n], 2e-5);
        assert_near(results[1]->channels[0].samples[n], results[2]->channels[0].samples[n], 1e-3 * 6e-6);
    }
    assert_false(has_warning(results[0], "not linear that far"));
}

static void a_table_serves_as_its_polynomial_does_and_no_further(void **state) {
    (void)state;
    char rows[2000] = "x [mm];Kms [N/mm]\n", motor[600];
    for (int mm = -6, used = 18; mm <= 6; mm++)
        used += snprintf(rows + used, sizeof rows - used, "%d;%.4f\n", mm, 1.1 - 0.022 * mm + 0.033 * mm * mm);
    ta_format(motor, sizeof motor, BL ", Kms: {table: %s}", scratch_file("kms.csv", "%s", rows));
    const double hz = 30, thd = distort(open_driver(BL ", " KMS), 8, 1, &hz)->channels[1].distortion->thd;
    assert_close(distort(open_driver(motor), 8, 1, &hz)->channels[1].distortion->thd, thd, 1e-6);
    ta_result *result;
    ta_error err;
    const ta_run_options hard = {.signal = "burst:30:6", .amplitude = 1000};
    assert_refused(ta_simulation_run(last_opened(), &hard, &result, &err),
                   "beyond its table of Kms, which goes from -6 to 6 mm");
    scratch_file("kms.csv", "x,Kms\n-6,n/a\n-3,1400\n0,1100\n3,1400\n");
    assert_refused(ta_case_read(test_pool(), last_opened()->path, NULL, &(ta_case){0}, &err),
                   "kms.csv:2: a row is two");
    assert_refused(ta_simulation_run(open_driver("Bl: 7, Kms: {polynomial: [1100, 0, -40]}"), &hard, &result, &err),
                   "where its Kms turns negative");
    assert_refused(ta_simulation_run(open_driver(BL ", Kms: 1100"), &hard, &result, &err),
                   "where its Bl turns negative");
    /* A spring that only stiffens stands any drive. */
    const ta_result *stiff =
        run_of(open_driver("Bl: 7, " KMS), (ta_run_options){.signal = "burst:30:6", .amplitude = 3000});
    for (size_t n = 0; n < stiff->sample_count; n++) assert_true(fabs(stiff->channels[0].samples[n]) < 0.1);
    assert_near(stiff->channels[0].samples[stiff->sample_count - 1], 0, 1e-3);
}

static void a_tables_heading_gives_its_units_or_is_refused(void **state) {
    (void)state;
    const char *const headings[] = {"X [CM],KMS [N/MM]", "# x (cm), Kms(x) (N/mm)", "x/cm,Kms in N/mm",
                                    "Woofer (left)\nx in cm,Kms kN/m", "x [cm],Cms [mm/N]"};
    const char *path = scratch_file("curve.yaml",
                                    "bore: %s\nboundaries: {inlet: {type: driver, Re: 6, Mmd: 1 g, Rms: 1,"
                                    " Bl: 7, Kms: {table: spring.csv}}}\n",
                                    scratch_file("pipe.ow", "0 0.01\n0.1 0.01\n"));
    ta_case spec;
    ta_error err;
    for (int k = 0; k < 5; k++) {
        scratch_file("spring.csv", "%s\n-0.5,1.5\n0,1\n0.5,2\n", headings[k]);
        const ta_status status = ta_case_read(test_pool(), path, NULL, &spec, &err);
        if (k == 4) {
            assert_refused(status, "\"mm/N\" is no unit such as mm or N/m");
            break;
        }
        assert_ok(status);
        assert_near(spec.boundaries[0].motor.curves.Kms.x_m[2], 0.005, 1e-15);
        assert_near(spec.boundaries[0].motor.curves.Kms.values[2], 2000, 1e-9);
    }
}

/* Between two endless ducts, a wave p drives  2 p = (2 rho c + R) v + K rho v |v| / 2  at every instant. */
static void a_screens_jet_takes_its_drop(void **state) {
    (void)state;
    static double v[4000];
    const double hz = 50;
    for (int R = 0; R <= 200; R += 200) {
        ta_simulation *simulation =
            open_case(TA_ENGINE_AUTO, "tests/support/meshes/screened.geo",
                      "geometry: axisymmetric\nlosses: none\nband: [20, 4000]\nboundaries: {inlet: port, middle: "
                      "{type: screen, resistance: %d, jet: 300}, outlet: anechoic}\n"
                      "receivers: {wind: {velocity: middle}, p: {surface: outlet}}",
                      R);
        for (int level = 0; level < 2; level++) {
            const double pa = level ? 1e5 : 2000, b = 2 * RHO * C + R;
            for (int n = 0; n < 4000; n++) {
                const double drive = 2 * pa * sin(2 * M_PI * n / 400);
                v[n] = 2 * drive / (b + sqrt(b * b + 2 * 300 * RHO * fabs(drive)));
            }
            const ta_result *result = distort(simulation, pa, 1, &hz);
            for (int k = 0; k < TA_HARMONICS; k += 2) {
                const double expected = cabs(ta_tone_amplitude(4000, v, (k + 1) / 400.0));
                assert_close(result->channels[0].distortion->harmonics[k], expected, 0.02);
                assert_close(result->channels[1].distortion->harmonics[k], RHO * C * expected, 0.02);
            }
        }
    }
}

/* A piston blows through a short pipe. The third harmonic of v |v| is 8 / (15 pi) of the square of its peak. */
static void an_open_ends_jet_raises_the_pressure_inside(void **state) {
    (void)state;
    const double hz = 20;
    ta_simulation *simulation = open_case(
        TA_ENGINE_AUTO, "tests/support/meshes/screened.geo",
        "geometry: axisymmetric\nband: [20, 6000]\nboundaries: {inlet: piston, outlet: {type: unflanged, jet: 1}}\n"
        "receivers: {wind: {velocity: outlet}, p: {surface: inlet}}");
    const ta_result *result = distort(simulation, 10, 1, &hz);
    assert_close(result->channels[0].distortion->harmonics[0], 10, 1e-3);
    assert_close(result->channels[1].distortion->harmonics[2], RHO / 2 * 100 * 8 / (15 * M_PI), 0.01);
    assert_false(has_warning(run_of(simulation, (ta_run_options){.signal = "burst:100:5", .amplitude = 10}),
                             "a jet would take"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(harmonics_are_those_of_an_ode_solver),
        solver_test(a_coil_distorts_behind_a_circuit),
        solver_test(a_run_follows_the_ode_and_a_quiet_one_is_linear),
        solver_test(a_table_serves_as_its_polynomial_does_and_no_further),
        solver_test(a_tables_heading_gives_its_units_or_is_refused),
        solver_test(a_screens_jet_takes_its_drop),
        solver_test(an_open_ends_jet_raises_the_pressure_inside),
    };
    return run_solver_tests(tests);
}
