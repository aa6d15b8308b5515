/* Two-sided bodies, several sources, higher modes and polars, against closed forms. */
#include "support/harness.h"

#define CHAMBERS "tests/support/meshes/chambers.geo"
#define LOSSLESS_PLANE "geometry: axisymmetric\nlosses: none\n"
#define MOTOR "type: driver, Re: 6, Bl: 0.5, Mmd: 2e-5, Cms: 2e-3, Rms: 0.01"
#define each_engine(engine) for (ta_engine engine = TA_ENGINE_REDUCED; (engine) <= TA_ENGINE_FULL; (engine)++) // NOLINT

static const double duct_m2 = M_PI * 9e-6;

static ta_result *ir(ta_simulation *simulation) { return impulse_of(simulation, (ta_ir_options){0}); }

static double complex suspension(double complex s) { return s * 2e-5 + 0.01 + 1 / (s * 2e-3); }

/* The velocity of MOTOR for a volt, against this mechanical load. */
static double complex velocity(double complex s, double complex load) {
    return 0.5 / (6 * (suspension(s) + load) + 0.25);
}

static void a_two_sided_driver_works_against_both_ducts(void **state) {
    (void)state;
    each_engine(engine) {
        const ta_result *result =
            ir(open_case(engine, CHAMBERS,
                         LOSSLESS_PLANE
                         "band: [20, 4000]\nboundaries: {middle: {" MOTOR ", direction: [0, 1, 0]}, outlet: anechoic}\n"
                         "receivers: {out: {surface: outlet}, in: {surface: inlet}, x: {displacement: middle}}"));
        each_row(i, result) {
            const double complex s = s_at(result, i), phase = s * 0.015 / C;
            const double complex v = velocity(s, duct_m2 * RHO * C * (1 + 1 / ctanh(phase)));
            assert_close(H(result, 0, i), RHO * C * v * cexp(-phase), 2e-3);
            assert_close(H(result, 1, i), -RHO * C * v / csinh(phase), 2e-3);
            assert_close(H(result, 2, i), v / s, 2e-3);
        }
    }
}

static void a_diaphragm_across_a_duct_obeys_its_mass_law(void **state) {
    (void)state;
    const ta_result *result = ir(open_case(
        TA_ENGINE_AUTO, CHAMBERS,
        LOSSLESS_PLANE "band: [20, 8000]\nboundaries: {inlet: port, outlet: anechoic, middle: {type: diaphragm, "
                       "Mmd: 2e-5, Cms: 2e-3, Rms: 0.01, direction: [0, 1, 0]}}\n"
                       "receivers: {out: {surface: outlet}, x: {displacement: middle}}"));
    each_row(i, result) {
        const double complex s = s_at(result, i), way = cexp(-s * 0.015 / C);
        const double complex v = 2 * duct_m2 * way / (suspension(s) + 2 * RHO * C * duct_m2);
        assert_close(H(result, 0, i), RHO * C * v * way, 2e-3);
        assert_close(H(result, 1, i), v / s, 2e-3);
    }
}

/* A box of r30 x 40 mm, with a port of r3 x 60, each as a line. The port's inner end adds 0.82 radii, less 13.5 % for
 * the box's walls. */
static void a_vented_box_follows_its_circuit(void **state) {
    (void)state;
    const double box_m2 = M_PI * 9e-4, line = RHO * C / box_m2, port_m = 0.06 + 0.82 * 0.003 * (1 - 0.135);
    const ta_result *result = ir(
        open_case(TA_ENGINE_AUTO, CHAMBERS,
                  LOSSLESS_PLANE
                  "parameters: {second: 30, before: 60, after: 40, size: 5, fine: 0.2}\nband: [20, 80]\n"
                  "boundaries: {outlet: {type: driver, Re: 6, Bl: 5, Mmd: 8e-3, Cms: 1e-3, Rms: 1}, inlet: release}\n"
                  "receivers: {box: {surface: outlet}, coil: {electrical: outlet}}"));
    each_row(i, result) {
        const double complex s = s_at(result, i), port = RHO * C / duct_m2 * ctanh(s * port_m / C),
                             t = ctanh(s * 0.04 / C);
        const double complex box = line * (port + line * t) / (line + port * t);
        const double complex mechanical = s * 8e-3 + 1 + 1 / (s * 1e-3) + box_m2 * box_m2 * box;
        assert_close(H(result, 0, i), box * box_m2 * 5 / (6 * mechanical + 25), 0.01);
        assert_close(H(result, 1, i), 6 + 25 / mechanical, 0.01);
    }
}

/* The plane x = 0 halves the first driver, and stands between the second and its twin. Either way the pipe is 6 mm
 * square, and each motor drives the part of it that is its own. */
static void a_sector_may_cut_a_driver_or_mirror_it(void **state) {
    (void)state;
    for (int twins = 0; twins < 2; twins++) {
        const char *mesh = scratch_file(
            "half.geo",
            "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 3, 6, 12}; Rectangle(10) = {%d, 0, 0, 2, 6};\n"
            "BooleanFragments{Volume{1}; Delete;}{Surface{10}; Delete;}\nMesh.MeshSizeMax = 2;\n"
            "Physical Volume(1) = {1}; Physical Surface(\"cone\") = {10};\n",
            twins);
        const ta_result *result = ir(open_case(TA_ENGINE_AUTO, mesh,
                                               "losses: none\nsector: 2\nband: [20, 500]\nboundaries: {cone: {" MOTOR
                                               "}, cut: {type: symmetry, plane: {x: 0}}, end: {type: anechoic, plane: "
                                               "{z: 12}}}\nreceivers: {p: {surface: end}}"));
        each_row(i, result) {
            const double complex s = s_at(result, i), load = RHO * C * 2 / 3;
            assert_close(H(result, 0, i), load * velocity(s, load * (twins ? 12e-6 : 24e-6)) * cexp(-s * 0.012 / C),
                         0.005);
        }
    }
}

static void sources_add_with_their_gains_and_delays(void **state) {
    (void)state;
    each_engine(engine) {
        const ta_result *result = ir(open_case(
            engine, CHAMBERS,
            LOSSLESS_PLANE "band: [20, 4000]\nboundaries: {inlet: port, outlet: {type: piston, gain: -0.001, delay: "
                           "0.2 ms}}\nreceivers: {p: {surface: outlet}}"));
        each_row(i, result) {
            const double complex s = s_at(result, i);
            assert_close(H(result, 0, i), 2 * cexp(-s * 0.03 / C) - 0.001 * RHO * C * cexp(-s * 2e-4), 1e-3);
        }
    }
}

static void an_expansion_passes_the_same_power_from_either_side(void **state) {
    (void)state;
    const ta_result *results[2];
    for (int k = 0; k < 2; k++)
        results[k] = ir(open_case(TA_ENGINE_AUTO, CHAMBERS,
                                  LOSSLESS_PLANE "parameters: {second: 9, after: 30, fine: 0.3}\nband: [20, 8000]\n"
                                                 "boundaries: {%s: port, %s: anechoic}\n"
                                                 "receivers: {t: {transmission: %s}, r: {reflection: %s}}",
                                  k ? "outlet" : "inlet", k ? "inlet" : "outlet", k ? "inlet" : "outlet",
                                  k ? "outlet" : "inlet"));
    assert_close(cabs(H(results[0], 0, 0)), 2 * sqrt(9) / (1 + 9), 1e-3);
    each_row(i, results[0]) {
        assert_close(H(results[0], 0, i), H(results[1], 0, i), 1e-3);
        assert_close(hypot(cabs(H(results[0], 0, i)), cabs(H(results[0], 1, i))), 1, 2e-3);
    }
}

/* The wide duct's first mode cuts on at 5233 Hz, and its second at 9581 Hz. */
static void higher_modes_leave_a_duct_of_any_length(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const ta_result *results[2];
    for (int k = 0; k < 2; k++)
        results[k] = ir(open_case(TA_ENGINE_AUTO, CHAMBERS,
                                  "geometry: axisymmetric\nlosses: boundary-layer\nparameters: {first: 8, second: 40, "
                                  "before: 2, after: %d, size: 4, fine: "
                                  "1}\nband: [100, 11000]\nfrequencies: [3000, 5000, 5400, 6000, 8000, "
                                  "9300, 9900, 11000]\nboundaries: {inlet: piston, outlet: anechoic}\n"
                                  "receivers: {p: {surface: inlet}}",
                                  k ? 170 : 100));
    each_row(i, results[0]) assert_near(20 * log10(cabs(H(results[0], 0, i) / H(results[1], 0, i))), 0, 0.3);
    assert_false(has_warning(results[0], "reflects") || has_warning(results[0], "never decays"));
}

static void a_baffled_piston_has_its_pattern_on_both_arcs(void **state) {
    (void)state;
    const ta_result *result =
        ir(open_case(TA_ENGINE_AUTO, "tests/support/meshes/baffle.geo",
                     LOSSLESS_PLANE "frequencies: [2000, 18000]\nboundaries: {piston: piston, sky: exterior}\n"
                                    "receivers: {around: {polar: {distance: 2000, step: 15}}}"));
    const ta_polar *polar = result->polars;
    assert_int_equal(polar->angle_count, 13);
    for (int k = 0; k < 2 * polar->angle_count; k++) each_row(i, result) {
            const double x = 1e-9 + cimag(s_at(result, i)) / C * 0.01 * sin(polar->angles_deg[k % 13] * M_PI / 180);
            assert_near(cabs(polar->spectra[2 * k + i] / H(result, 0, i)), 2 * j1(x) / x, 0.005);
        }
}

static void devices_that_cannot_be_built_are_refused(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {"boundaries: {middle: {" MOTOR "}}", "direction"},
        {"boundaries: {inlet: piston}\nregions: {back: {type: porous, resistivity: 9000, porosity: 1.2}}", "porosity"},
        {"boundaries: {inlet: piston}\nregions: {outlet: {loss_factor: 0.1}}", "group"},
    };
    for (int k = 0; k < 3; k++) {
        const char *path =
            scratch_file("bad.yaml", "mesh: '%s'\nunit: mm\n" LOSSLESS_PLANE "%s\nreceivers: {p: {surface: outlet}}",
                         source_path(CHAMBERS), cases[k][0]);
        ta_simulation *simulation;
        ta_error err;
        assert_refused(ta_simulation_open(test_runtime(), path, NULL, NULL, &simulation, &err), cases[k][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_two_sided_driver_works_against_both_ducts),
        solver_test(a_diaphragm_across_a_duct_obeys_its_mass_law),
        solver_test(a_vented_box_follows_its_circuit),
        solver_test(a_sector_may_cut_a_driver_or_mirror_it),
        solver_test(sources_add_with_their_gains_and_delays),
        solver_test(an_expansion_passes_the_same_power_from_either_side),
        solver_test(higher_modes_leave_a_duct_of_any_length),
        solver_test(a_baffled_piston_has_its_pattern_on_both_arcs),
        solver_test(devices_that_cannot_be_built_are_refused),
    };
    return run_solver_tests(tests);
}
