/* Open air, motors, cloth and linings, against closed forms and a measurement. */
#include "support/harness.h"

#include <stdio.h>

#include "base/text.h"
#include "numerics/fit/boundary.h"

#define LOSSLESS_PLANE "geometry: axisymmetric\nlosses: none\n"
#define SCREENED "tests/support/meshes/screened.geo"
#define MOTOR "{type: driver, Re: 6, Le: %g, Bl: 0.5, Mmd: 2e-5, Cms: 2e-3, Rms: 0.01%s}"

static const double duct_area_m2 = M_PI * 9e-6;

static ta_result *ir(ta_simulation *simulation) { return impulse_of(simulation, (ta_ir_options){0}); }

static double struve_h1(double x) {
    double sum = 0;
    for (int k = 0; k < 400; k++) sum += sin(x * cos(M_PI * (k + 0.5) / 800)) * pow(sin(M_PI * (k + 0.5) / 800), 2);
    return x * sum / 400;
}

static void a_baffled_piston_has_rayleighs_impedance_and_field(void **state) {
    (void)state;
    const double a = 0.01, r = 0.5;
    const ta_result *result = ir(open_case(
        TA_ENGINE_AUTO, "tests/support/meshes/baffle.geo",
        LOSSLESS_PLANE "boundaries: {piston: piston, sky: exterior}\n"
                       "receivers: {z: {surface: piston}, axis: {far: [0, 500, 0]}, side: {far: [300, 400, 0]}}"));
    each_row(i, result) {
        const double k = cimag(s_at(result, i)) / C, x = 2 * k * a, off = 0.6 * k * a;
        assert_close(H(result, 0, i), RHO * C * (1 - 2 * j1(x) / x + 2 * I * struve_h1(x) / x), 0.002);
        assert_close(H(result, 1, i), RHO * C * (cexp(-I * k * r) - cexp(-I * k * hypot(r, a))), 0.002);
        /* Off the axis the closed form is the far limit, whose phase is out by k a^2 / 4 r. */
        assert_close(cabs(H(result, 2, i)), RHO * C * k * a * a / r * j1(off) / off, 0.005);
    }
}

/* The second, a dipole, is a tenth or more off under a first-order condition on so small a sphere. */
static void a_pulsating_and_an_oscillating_sphere_radiate_exactly(void **state) {
    (void)state;
    const double a = 0.01, r = 1;
    for (int degree = 0; degree < 2; degree++) {
        const ta_result *result = ir(open_case(TA_ENGINE_AUTO, "tests/support/meshes/shell.geo",
                                               "losses: none\nsector: 4\nband: [100, 12000]\n"
                                               "boundaries: {ball: {type: piston%s}, sky: exterior}\nreceivers: {near: "
                                               "{point: [0, 0, 12]}, far: {far: [-600, 0, 800]}}",
                                               degree ? ", direction: [0, 0, 1]" : ""));
        each_row(i, result) {
            const double complex k = s_at(result, i) / C, x = k * a;
            for (int far = 0; far < 2; far++) {
                const double at = far ? r : 0.012, cosine = far ? 0.8 : 1;
                const double complex shape =
                    degree ? cosine * x * (1 + k * at) * a / at / (2 + 2 * x + x * x) : x / (1 + x);
                assert_close(H(result, far, i), RHO * C * shape * a / at * cexp(-k * (at - a)), 0.005);
            }
        }
    }
}

static void check_motor(const ta_result *result, double Le, double back_m3, double complex (*load)(double complex)) {
    each_row(i, result) {
        const double complex s = s_at(result, i), electrical = 6 + s * Le;
        const double complex back = back_m3 > 0 ? RHO * C * C * duct_area_m2 * duct_area_m2 / (s * back_m3) : 0;
        const double complex mechanical = s * 2e-5 + 0.01 + 1 / (s * 2e-3) + back + duct_area_m2 * load(s);
        assert_close(H(result, 0, i), load(s) * 0.5 / (electrical * mechanical + 0.25), 0.002);
        assert_close(H(result, 1, i), electrical + 0.25 / mechanical, 0.002);
        assert_close(H(result, 2, i), load(s) / duct_area_m2, 0.002);
    }
    assert_null(result->channels[1].samples);
    assert_null(result->channels[2].samples);
}

static double complex closed_duct(double complex s) { return RHO * C / ctanh(s * 0.03 / C); }
static double complex endless_duct(double complex s) { return RHO * C + 0 * s; }

static void a_motor_drives_a_sealed_box_and_an_endless_duct(void **state) {
    (void)state;
    for (ta_engine engine = TA_ENGINE_REDUCED; engine <= TA_ENGINE_FULL; engine++)
        for (int open = 0; open < 2; open++) {
            const double Le = open ? 1e-4 : 0;
            const ta_result *result = ir(open_case(
                engine, SCREENED,
                LOSSLESS_PLANE
                "band: [20, 2000]\n"
                "boundaries: {inlet: " MOTOR
                ", outlet: %s}\nreceivers: {p: {surface: inlet}, coil: {electrical: inlet}, z: {impedance: inlet}}",
                Le, open ? ", back_volume: 2e-7" : "", open ? "anechoic" : "wall"));
            check_motor(result, Le, open ? 2e-7 : 0, open ? endless_duct : closed_duct);
        }
}

static void a_sector_scales_the_motors_load(void **state) {
    (void)state;
    const ta_result *result =
        ir(open_case(TA_ENGINE_AUTO, "tests/support/meshes/quarter-pipe.geo",
                     "losses: none\nsector: 4\nband: [20, 2000]\n"
                     "boundaries: {inlet: " MOTOR ", outlet: anechoic, cuts: symmetry}\n"
                     "receivers: {p: {surface: inlet}, coil: {electrical: inlet}, z: {impedance: inlet}}",
                     1e-4, ""));
    check_motor(result, 1e-4, 0, endless_duct);
}

static void a_screen_in_a_duct_transmits_and_absorbs_its_share(void **state) {
    (void)state;
    const ta_result *result =
        ir(open_case(TA_ENGINE_AUTO, SCREENED,
                     LOSSLESS_PLANE "band: [20, 10000]\n"
                                    "boundaries: {inlet: port, middle: {type: screen, resistance: 600}, outlet: "
                                    "anechoic}\nreceivers: {p: {surface: outlet}}"));
    const double transmission = 2 * RHO * C / (2 * RHO * C + 600);
    each_row(i, result) assert_close(H(result, 0, i), transmission * cexp(-s_at(result, i) * 0.03 / C), 1e-3);
    for (int i = 0; i < result->power_count; i++)
        assert_close(result->power[i].absorbed_w / result->power[i].transmitted_w, 600 / (RHO * C), 1e-3);
}

static void linings_and_open_ends_reflect_by_their_impedance(void **state) {
    (void)state;
    const char *const kinds[] = {"{type: impedance, resistance: 300, mass: 0.02, compliance: 4e-7}", "unflanged",
                                 "flanged"};
    for (int k = 0; k < 3; k++) {
        ta_simulation *simulation =
            open_case(k == 1 ? TA_ENGINE_FULL : TA_ENGINE_REDUCED, SCREENED,
                      LOSSLESS_PLANE "band: [20, 10000]\n"
                                     "boundaries: {inlet: port, outlet: %s}\nreceivers: {r: {reflection: inlet}}",
                      kinds[k]);
        const ta_result *result = ir(simulation);
        ta_filter end;
        ta_fit_open_end(k == 2, &end);
        each_row(i, result) {
            const double complex s = s_at(result, i);
            const double complex z =
                k ? 1 / ta_filter_at(&end, s * 0.003 / C) : (300 + s * 0.02 + 1 / (s * 4e-7)) / (RHO * C);
            assert_near(cabs(H(result, 0, i) - (z - 1) / (z + 1) * cexp(-2 * s * 0.03 / C)), 0, 1e-3);
        }
    }
}

/* At low frequency an open end is a point source, in all of space or in half of it. */
static void an_open_end_is_heard_as_a_monopole(void **state) {
    (void)state;
    for (int flanged = 0; flanged < 2; flanged++) {
        const ta_result *result = sweep_of(
            open_case(TA_ENGINE_AUTO, SCREENED,
                      LOSSLESS_PLANE "frequencies: [20, 50]\n"
                                     "boundaries: {inlet: piston, outlet: %s}\nreceivers: {p: {far: [600, 830, 0]}}",
                      flanged ? "flanged" : "unflanged"),
            TA_EQUATION_MODEL);
        each_row(i, result) {
            const double complex s = s_at(result, i);
            assert_close(H(result, 0, i), RHO * s * duct_area_m2 * cexp(-s / C) / ((flanged ? 2 : 4) * M_PI), 0.003);
        }
    }
}

static void a_measured_cylinder_has_its_peaks_where_we_find_them(void **state) {
    (void)state;
    FILE *file = fopen(corpus_path("measured/cylinder-peaks.csv"), "r");
    assert_non_null(file);
    ta_simulation *simulation = open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                                          "geometry: axisymmetric\nair: {temperature: 20}\nband: [50, 2500]\n"
                                          "parameters: {radius: 1.95, length: 436, step: 8}\nboundaries: {inlet: "
                                          "piston, outlet: unflanged}\nreceivers: {p: {surface: inlet}}");
    const ta_air *air = &ir(simulation)->settings.air;
    char line[100], *end;
    int count = 0;
    for (bool header = true; fgets(line, sizeof line, file); header = false) {
        if (header) continue;
        const double measured_hz = ta_strtod(line, &end), measured = ta_strtod(end + 1, &end);
        double peak = 0, peak_cents = 0;
        for (int tenths = -500; tenths <= 500; tenths++) {
            const double value =
                cabs(ta_impulse_at(simulation->solution.impulse, measured_hz * exp2(tenths / 12000.0))[0]);
            if (value > peak) peak = value, peak_cents = tenths / 10.0;
        }
        print_message("%.1f Hz: %+.1f cents, %+.2f dB\n", measured_hz, peak_cents,
                      20 * log10(peak / (air->density_kg_per_m3 * air->speed_m_per_s * measured)));
        assert_near(peak_cents, 0, 5);
        assert_near(20 * log10(peak / (air->density_kg_per_m3 * air->speed_m_per_s * measured)), 0, 1.5);
        count++;
    }
    fclose(file);
    assert_int_equal(count, 6);
}

static void boundaries_that_cannot_work_are_refused(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"boundaries: {inlet: piston, outlet: exterior}\nreceivers: {p: {surface: inlet}}", "is not a sphere"},
        {"boundaries: {inlet: piston, outlet: flanged}\nreceivers: {p: {far: [0, -900, 0]}}", "behind the flange"},
        {"boundaries: {inlet: piston, outlet: flanged}\nreceivers: {p: {far: [0, 32, 0]}}", "too near"},
    };
    for (int k = 0; k < 3; k++) {
        ta_result *result;
        ta_error err;
        assert_refused(ta_simulation_ir(open_case(TA_ENGINE_AUTO, SCREENED, LOSSLESS_PLANE "%s", cases[k][0]), NULL,
                                        &result, &err),
                       cases[k][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_baffled_piston_has_rayleighs_impedance_and_field),
        solver_test(a_pulsating_and_an_oscillating_sphere_radiate_exactly),
        solver_test(a_motor_drives_a_sealed_box_and_an_endless_duct),
        solver_test(a_sector_scales_the_motors_load),
        solver_test(a_screen_in_a_duct_transmits_and_absorbs_its_share),
        solver_test(linings_and_open_ends_reflect_by_their_impedance),
        solver_test(an_open_end_is_heard_as_a_monopole),
        solver_test(a_measured_cylinder_has_its_peaks_where_we_find_them),
        solver_test(boundaries_that_cannot_work_are_refused),
    };
    return run_solver_tests(tests);
}
