/* A case that passes a limit of the model gets a warning, and one that does not gets none. */
#include "support/harness.h"

#include "base/text.h"
#include "numerics/fit/sphere.h"

/* Coaxial sections in mm, from the face `a` to the face `b`. A section whose inner radius is not 0 is an annular slit.
 */
typedef struct section {
    double radius, length, inner;
} section;

static const char *chain_of(int count, const section *sections, double cells_per_opening) {
    double r[32], y[32], h[32], at = 0;
    int n = 0;
    for (int side = 0; side < 2; side++)
        for (int j = 0; j < count; j++) {
            const int k = side ? count - 1 - j : j;
            for (int end = 0; end < 2; end++, n++) {
                const int next = end == side ? k - 1 : k + 1;
                const section *own = &sections[k], *other = 0 <= next && next < count ? &sections[next] : own;
                at += end ? (side ? -own->length : own->length) : 0;
                r[n] = side ? own->inner : own->radius, y[n] = at;
                h[n] = (own->radius - own->inner) / cells_per_opening;
                if (r[n] == (side ? other->inner : other->radius))
                    h[n] = fmin(h[n], (other->radius - other->inner) / cells_per_opening);
                if (n && r[n] == r[n - 1] && fabs(y[n] - y[n - 1]) < 1e-9) n--;
            }
        }
    ta_text text = {0};
    for (int i = 0; i < n; i++) ta_text_add(&text, "Point(%d) = {%.9g, %.9f, 0, %g};\n", i + 1, r[i], y[i], h[i]);
    const char *path = scratch_file(
        "chain.geo",
        "%sFor i In {1:%d}\nLine(i) = {i, i %% %d + 1};\nEndFor\nCurve Loop(1) = {1:%d}; Plane Surface(1) = {1};\n"
        "Physical Surface(1) = {1}; Physical Curve(\"a\") = {%d}; Physical Curve(\"b\") = {%d};\n",
        text.data, n, n, n, n, 2 * count);
    ta_text_clear(&text);
    return path;
}

static ta_simulation *open_chain(const char *mesh, const char *losses) {
    return open_case(TA_ENGINE_AUTO, mesh,
                     "geometry: axisymmetric\nlosses: %s\nband: [200, 5000]\nfrequencies: {points: 30}\n"
                     "boundaries: {a: piston, b: release}\nreceivers: {z: {impedance: a}}",
                     losses);
}

static void a_short_hole_is_found_and_the_solved_equation_is_judged(void **state) {
    (void)state;
    const char *mesh = chain_of(3, (const section[]){{2, 3, 0}, {0.05, 0.1, 0}, {2, 3, 0}}, 3);
    const ta_result *result = impulse_of(open_chain(mesh, "boundary-layer"), (ta_ir_options){0});
    assert_close(result->gap.width_m, 1e-4, 0.1);
    assert_near(result->gap.where_m[1], 3.05e-3, 6e-5);
    assert_true(has_warning(result, "so use losses: narrow"));
    assert_int_equal(impulse_of(open_chain(mesh, "narrow"), (ta_ir_options){0})->log.warning_count, 0);
    assert_true(has_warning(sweep_of(last_opened(), TA_EQUATION_PAPER), "so use --equation model"));
}

static void the_warning_on_thin_layers_is_true_of_random_chains(void **state) {
    uint64_t seed = 21;
    int loud_count = 0, quiet_count = 0;
    for (int trial = 0; trial < (SANITIZED ? 2 : 14); trial++, release_all(state)) {
        section sections[5];
        const int count = random_unit(&seed) < 0.6 ? 3 : 5;
        const double scale = 0.05 * pow(80, random_unit(&seed));
        for (int k = 0; k < count; k++) {
            const double width = scale * (1 + random_unit(&seed)), length = width * 0.3 * pow(30, random_unit(&seed));
            const double inner = random_unit(&seed) < 0.3 ? 1 : 0;
            sections[k] = k % 2 ? (section){inner + width, length, inner}
                                : (section){2 + 2.5 * scale + random_unit(&seed), 2 + 6 * random_unit(&seed), 0};
        }
        const char *mesh = chain_of(count, sections, 2.5);
        const ta_result *thin = impulse_of(open_chain(mesh, "boundary-layer"), (ta_ir_options){0});
        const ta_result *narrow = impulse_of(open_chain(mesh, "narrow"), (ta_ir_options){0});
        double db = 0;
        each_row(i, thin) db = fmax(db, fabs(20 * log10(cabs(H(thin, 0, i) / H(narrow, 0, i)))));
        if (db > 1 || db < 0.2) assert_int_equal(has_warning(thin, "layers"), db > 1);
        loud_count += db > 1, quiet_count += db < 0.2;
    }
    assert_true(SANITIZED || (loud_count >= 2 && quiet_count >= 2));
}

static void a_short_film_has_its_width_and_slips(void **state) {
    (void)state;
    for (int scale = 1; scale <= 10; scale *= 10) {
        const char *mesh = chain_of(3,
                                    (const section[]){{7e-3 * scale, 2e-3 * scale, 0},
                                                      {3e-3 * scale, 3e-3 * scale, 0},
                                                      {7e-3 * scale, 0.02 * scale, 0}},
                                    5);
        const ta_result *result =
            sweep_of(open_case(TA_ENGINE_AUTO, mesh,
                               "geometry: axisymmetric\ntrust_unit: true\nfrequencies: [1000]\n"
                               "boundaries: {a: piston, b: release}\nreceivers: {z: {impedance: a}}"),
                     TA_EQUATION_MODEL);
        assert_close(result->gap.width_m, 2e-6 * scale, 0.01);
        assert_int_equal(has_warning(result, "slips"), scale == 1);
    }
}

static void a_run_names_the_limits_that_its_signal_passes(void **state) {
    (void)state;
    ta_simulation *box = open_example("vented-box", (ta_simulation_options){0});
    assert_int_equal(run_of(box, (ta_run_options){.signal = "burst:35:10"})->log.warning_count, 0);
    assert_true(
        has_warning(run_of(box, (ta_run_options){.signal = "burst:5000:5"}), "% of the signal's energy lies above"));
    const ta_result *loud = run_of(box, (ta_run_options){.signal = "burst:35:10", .amplitude = 40});
    assert_true(has_warning(loud, "\"woofer\" travels") && has_warning(loud, "a jet would take"));
    ta_simulation *resonator = open_example("resonator", (ta_simulation_options){0});
    assert_int_equal(
        run_of(resonator, (ta_run_options){.signal = "burst:500:10", .amplitude = 1e-3})->log.warning_count, 0);
    assert_true(has_warning(run_of(resonator, (ta_run_options){.signal = "burst:500:10"}), "linear acoustics ends"));
}

/* The flow through a hole of radius a in a plate of thickness t meets about mu (3 + 8 t / pi a) / a^3, to 1 % (Dagan,
 * Weinbaum and Pfeffer). */
static void the_estimate_counts_a_coarse_hole_s_resistance(void **state) {
    (void)state;
    for (int k = 0; k < 2; k++) {
        const char *mesh = chain_of(3, (const section[]){{1, 1, 0}, {0.1, 0.3, 0}, {1, 1, 0}}, k ? 1.5 : 0.7);
        const ta_result *result =
            impulse_of(open_case(TA_ENGINE_AUTO, mesh,
                                 "geometry: axisymmetric\nband: [20, 2000]\n"
                                 "boundaries: {a: piston, b: release}\nreceivers: {z: {impedance: a}}"),
                       (ta_ir_options){0});
        const double db = fabs(20 * log10(creal(H(result, 0, 0)) / (RHO * NU * (3 + 24 / M_PI) / 1e-12)));
        assert_true(db > 0.1);
        /* It may err upwards by more, as the errors of the hole and of its rims can cancel. */
        assert_true(db / 2.5 < result->mesh_estimate.db && result->mesh_estimate.db < 5 * db);
    }
}

static void a_sheet_from_free_air_has_half_the_air_load(void **state) {
    (void)state;
    for (int is_free = 0; is_free < 2; is_free++) {
        const ta_simulation *simulation =
            open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                      "geometry: axisymmetric\nreceivers: {p: {surface: inlet}}\n"
                      "boundaries: {inlet: {type: driver, Re: 6, Bl: 5, Mms: 10 g, Cms: 1 mm/N, Rms: 1, Sd: %.9g%s}}",
                      M_PI * 0.0036, is_free ? ", air_load: free" : "");
        assert_close(simulation->solution.spec->boundaries->motor.Mmd_kg,
                     0.01 - (is_free ? 8 : 16) / 3.0 * RHO * pow(0.06, 3), 1e-6);
    }
}

/* The piston's faint flow charges the sealed air for ever. */
static void a_faint_step_gets_the_high_pass(void **state) {
    (void)state;
    const char *mesh = chain_of(2, (const section[]){{20, 44, 0}, {11, 13, 0}}, 2);
    const ta_result *result = impulse_of(
        open_case(
            TA_ENGINE_AUTO, mesh,
            "geometry: axisymmetric\nband: [20, 4000]\nboundaries:\n"
            "  a: {type: driver, Mmd: 3.5e-4, Cms: 4e-4, Rms: 0.9, Re: 16, Bl: 3.9}\n  b: {type: piston, gain: 1e-4}\n"
            "receivers: {p: {surface: a}, x: {displacement: a}}"),
        (ta_ir_options){0});
    assert_true(result->highpass_hz > 0 && result->sample_count < 48000);
    assert_int_equal(result->log.warning_count, 0);
}

/* On a sphere of radius a, a cap that moves along its normal gives p = rho c sum_l U_l P_l(cos) decay_l / Y_l, with Y_l
 * from the recurrence of the Hankel functions. */
static double complex cap_series(double hz, double cosine) {
    const double complex x = 2 * M_PI * I * hz * 0.15 / C;
    const double rim = cos(asin(12.5 / 150));
    double P[2][3] = {{1, 1, rim}, {1, 1, cosine}};
    double complex sum = 0, ratio = x;
    for (int l = 0; l < 120; l++) {
        const double complex outwards = l + 1 + x * x / ratio;
        sum += (P[0][0] - P[0][2]) / 2 * P[1][1] * x / outwards * ta_sphere_decay(l, x, 1 / 0.15);
        ratio = 2 * l + 1 + x * x / ratio;
        for (int k = 0; k < 2; k++) {
            P[k][0] = P[k][1], P[k][1] = P[k][2];
            P[k][2] = ((2 * l + 3) * (k ? cosine : rim) * P[k][1] - (l + 1) * P[k][0]) / (l + 2);
        }
    }
    return RHO * C * sum;
}

static void a_large_sphere_has_the_degrees_that_its_band_needs(void **state) {
    (void)state;
    for (int l = TA_MAX_ORDER + 1; l <= TA_MAX_SPHERE_DEGREE; l += 17) {
        ta_filter correction;
        ta_sphere_correction(l, &correction);
        for (int k = 0; k < 100; k++) assert_true(creal(1 + ta_filter_at(&correction, 0.01 * pow(1.12, k) * I)) >= 0);
    }
    if (SANITIZED) return;
    const char *mesh = scratch_file(
        "ball.geo",
        "t = Asin(12.5 / 150); Point(1) = {0, 0, 0}; Point(2) = {0, 150, 0, 1};\n"
        "Point(3) = {12.5, 150 * Cos(t), 0, 0.5}; Point(4) = {150, 0, 0, 1.5}; Point(5) = {0, -150, 0, 2};\n"
        "Point(6) = {0, -160, 0, 2}; Point(7) = {160, 0, 0, 1.5}; Point(8) = {0, 160, 0, 1.5};\n"
        "Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Line(4) = {5, 6}; Circle(5) = {6, 1, "
        "7};\n"
        "Circle(6) = {7, 1, 8}; Line(7) = {8, 2}; Curve Loop(1) = {1:7}; Plane Surface(1) = {1};\n"
        "Physical Surface(1) = {1}; Physical Curve(\"dome\") = {1}; Physical Curve(\"sky\") = {5, 6};\n");
    const ta_result *result =
        sweep_of(open_case(TA_ENGINE_AUTO, mesh,
                           "geometry: axisymmetric\nlosses: none\nfrequencies: [5000, 18000, 20000]\n"
                           "boundaries: {dome: piston, sky: exterior}\nreceivers: {on: {far: [0, 1000, 0]}, off: {far: "
                           "[500, 866.0254, 0]}, aside: {far: [866.0254, 500, 0]}}"),
                 TA_EQUATION_MODEL);
    for (int r = 0; r < 3; r++)
        each_row(i, result) assert_near(
            20 * log10(cabs(H(result, r, i) / cap_series(result->settings.frequencies_hz[i], cos(r * M_PI / 6)))), 0,
            0.1);
    assert_int_equal(result->log.warning_count, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_short_hole_is_found_and_the_solved_equation_is_judged),
        solver_test(the_warning_on_thin_layers_is_true_of_random_chains),
        solver_test(a_short_film_has_its_width_and_slips),
        solver_test(a_run_names_the_limits_that_its_signal_passes),
        solver_test(the_estimate_counts_a_coarse_hole_s_resistance),
        solver_test(a_sheet_from_free_air_has_half_the_air_load),
        solver_test(a_faint_step_gets_the_high_pass),
        solver_test(a_large_sphere_has_the_degrees_that_its_band_needs),
    };
    return run_solver_tests(tests);
}
