/* The finite-element model against closed forms, invariants and rates of convergence. */
#include "support/harness.h"

#include <stdio.h>

#define DUCT "tests/support/meshes/duct.geo"
#define TUBE "meshes/tube.geo"
#define AXISYMMETRIC "geometry: axisymmetric\n"

/* Three evenly spaced points of any two opposite waves have p1 + p3 = 2 cos(k d) p2. */
static void the_papers_duct_has_its_wavenumber_on_every_kind_of_cell(void **state) {
    (void)state;
    for (int kind = 0; kind < 3; kind++) {
        const ta_result *result = sweep_of(
            open_case(
                TA_ENGINE_AUTO, DUCT,
                "parameters: {gap: 1, width: 1, length: 40, along: 20, kind: %d}\nfrequencies: [500, 2000, 6000]\n"
                "boundaries: {inlet: piston, outlet: anechoic}\n"
                "receivers: {a: {point: [0.5, 0.5, 10]}, b: {point: [0.5, 0.5, 20]}, c: {point: [0.5, 0.5, 30]}}",
                kind),
            TA_EQUATION_PAPER);
        each_row(i, result) {
            const double complex s = s_at(result, i), x = csqrt(NU / s) * 4 / 1e-3;
            const double complex k = cimag(s) / C * csqrt((1 + (GAMMA - 1) / sqrt(PRANDTL) * x) / (1 - x));
            /* The formula takes the pressure as even across the duct, which holds to (k gap)^2 x. */
            assert_close(cacos((H(result, 0, i) + H(result, 2, i)) / (2 * H(result, 1, i))) / 0.01, k, 1e-4);
        }
    }
}

/* The port's reflected power is taken from its mean pressure, so the duct is narrow enough for plane waves. */
static void what_a_port_sends_in_is_reflected_transmitted_or_lost(void **state) {
    (void)state;
    ta_simulation *simulation =
        open_case(TA_ENGINE_AUTO, TUBE,
                  AXISYMMETRIC "frequencies: [50, 700, 5000]\n"
                               "boundaries: {inlet: port, outlet: anechoic}\nreceivers: {r: {reflection: inlet}}");
    for (ta_equation equation = TA_EQUATION_PAPER; equation <= TA_EQUATION_MODEL; equation++) {
        const ta_result *result = sweep_of(simulation, equation);
        const double incoming_w = M_PI * 1e-6 / (2 * RHO * C);
        each_row(i, result) {
            const ta_power_split *p = &result->power[i];
            assert_true(p->viscous_w > 0.01 * incoming_w && p->thermal_w > 0.001 * incoming_w);
            assert_near(pow(cabs(H(result, 0, i)), 2) + (p->transmitted_w + p->viscous_w + p->thermal_w) / incoming_w,
                        1, 1e-5);
        }
    }
}

static void source_and_receiver_can_change_places(void **state) {
    (void)state;
    const ta_result *results[2];
    for (int k = 0; k < 2; k++)
        results[k] = sweep_of(
            open_case(TA_ENGINE_AUTO, "tests/reference/narrow/neck.geo",
                      AXISYMMETRIC "frequencies: [100, 1100, 9000]\n"
                                   "boundaries: {source: {type: piston, gain: %d}, end: {type: piston, gain: %d}}\n"
                                   "receivers: {source: {surface: source}, end: {surface: end}}",
                      1 - k, k),
            TA_EQUATION_MODEL);
    const ta_input *pistons = last_opened()->solution.readouts->inputs;
    each_row(i, results[0])
        assert_close(H(results[0], 1, i) / pistons[0].area_m2, H(results[1], 0, i) / pistons[1].area_m2, 1e-7);
}

/* The layers' second-order terms, which the plain wall condition lacks, reach 2 % at the first resonance. */
static void a_tube_of_1_mm_follows_zwikker_and_kosten(void **state) {
    (void)state;
    const struct {
        const char *losses;
        double tolerance;
    } cases[] = {{"boundary-layer", 0.03}, {"narrow", 0.004}};
    for (int k = 0; k < 2; k++) {
        const ta_result *result = impulse_of(
            open_case(TA_ENGINE_AUTO, TUBE,
                      AXISYMMETRIC "band: [200, 10000]\nlosses: %s\n"
                                   "boundaries: {inlet: port, outlet: lossless}\nreceivers: {end: {surface: outlet}}",
                      cases[k].losses),
            (ta_ir_options){0});
        each_row(i, result) {
            double complex series, shunt;
            exact_duct(true, 1e-3, s_at(result, i), &series, &shunt);
            const double complex phase = csqrt(series) * csqrt(shunt) * 0.1 / C,
                                 admittance = csqrt(shunt) / csqrt(series);
            assert_close(H(result, 0, i), 2 / (ccosh(phase) + admittance * csinh(phase)), cases[k].tolerance);
        }
    }
}

static void a_sealed_cavity_is_a_spring_softened_by_its_walls(void **state) {
    (void)state;
    const ta_result *result = impulse_of(open_case(TA_ENGINE_AUTO, "meshes/cavity.geo",
                                                   "parameters: {size: 6}\nband: [20, 1000]\n"
                                                   "losses: boundary-layer\nfrequencies: [20, 50, 100]\nboundaries: "
                                                   "{piston: piston}\nreceivers: {p: {surface: lid}}"),
                                         (ta_ir_options){0});
    const double volume = 2e-6, piston = 125e-6, walls = 2 * (125e-6 + 160e-6 + 200e-6);
    each_row(i, result) {
        const double complex s = s_at(result, i), layer = (GAMMA - 1) * csqrt(NU / (PRANDTL * s));
        /* The box is not quite small: (k L)^2 / 6 is 1.4e-4 at 100 Hz. */
        assert_close(H(result, 0, i), RHO * C * C * piston / (s * (volume + layer * walls)), 5e-4);
    }
    assert_near(result->highpass_hz, 5, 0);
}

static void an_axisymmetric_mesh_and_a_sector_in_3d_agree(void **state) {
    (void)state;
    const char *const rest =
        "frequencies: [100, 1500, 3900, 8000]\nreceivers: {z: {impedance: inlet}, far: {far: [%s]}}\n";
    const char *const points[] = {"300, 420, 0", "0, 300, 420"};
    char lines[2][200];
    for (int k = 0; k < 2; k++) snprintf(lines[k], sizeof lines[k], rest, points[k]);
    const ta_result *plane = sweep_of(open_case(TA_ENGINE_AUTO, TUBE,
                                                AXISYMMETRIC "parameters: {radius: 3, length: 20, step: 1}\n"
                                                             "boundaries: {inlet: piston, outlet: unflanged}\n%s",
                                                lines[0]),
                                      TA_EQUATION_MODEL);
    const ta_result *solid =
        sweep_of(open_case(TA_ENGINE_AUTO, "tests/support/meshes/quarter-pipe.geo",
                           "sector: 4\nboundaries: {inlet: piston, outlet: unflanged, cuts: symmetry}\n%s", lines[1]),
                 TA_EQUATION_MODEL);
    assert_near(largest_difference(solid, plane), 0, 2e-3);
}

/* Near a lossless resonance 1 / H is linear in the frequency, so two solves that bracket it closely find it. */
static double resonance_hz(int cells, double exact_hz) {
    ta_simulation *simulation = open_case(TA_ENGINE_AUTO, DUCT,
                                          "parameters: {across: 1, along: %d, kind: 2}\nlosses: none\n"
                                          "boundaries: {inlet: piston}\nreceivers: {p: {surface: outlet}}",
                                          cells);
    for (int round = 0; round < 3; round++) {
        set_frequencies(simulation, 2, (const double[]){exact_hz - 0.01, exact_hz + 0.01});
        const ta_result *result = sweep_of(simulation, TA_EQUATION_PAPER);
        exact_hz += 0.01 * creal((H(result, 0, 1) + H(result, 0, 0)) / (H(result, 0, 1) - H(result, 0, 0)));
    }
    return exact_hz;
}

static void a_lossless_resonance_converges_at_fourth_order(void **state) {
    (void)state;
    const double exact_hz = C / (2 * 0.02);
    assert_near(log2((resonance_hz(4, exact_hz) - exact_hz) / (resonance_hz(8, exact_hz) - exact_hz)), 4, 0.1);
}

static void a_pressure_release_end_makes_a_quarter_wave_tube(void **state) {
    (void)state;
    for (ta_engine engine = TA_ENGINE_REDUCED; engine <= TA_ENGINE_FULL; engine++) {
        const ta_result *result = impulse_of(
            open_case(engine, TUBE,
                      AXISYMMETRIC "band: [300, 3000]\nparameters: {length: 50, step: 5}\n"
                                   "boundaries: {inlet: port, outlet: release}\nreceivers: {r: {reflection: inlet}}"),
            (ta_ir_options){0});
        each_row(i, result) {
            double complex series, shunt;
            exact_duct(true, 1e-3, s_at(result, i), &series, &shunt);
            const double complex z = csqrt(series) / csqrt(shunt) * ctanh(csqrt(series) * csqrt(shunt) * 0.05 / C);
            assert_close(H(result, 0, i), (z - 1) / (z + 1), 2e-3);
        }
    }
}

/* FEniCSx solved the paper's equation on the same mesh. */
static table driver_reference(void) { return read_table(source_path("tests/reference/driver/paper.csv")); }

/* The driver, at the reference's frequencies in its band. */
static ta_simulation *open_driver(const char *losses, const table *reference) {
    ta_simulation *simulation = open_case(TA_ENGINE_AUTO, "meshes/driver.geo",
                                          "band: [20, 10000]\nlosses: %s\n"
                                          "boundaries: {membrane: piston, outlet: anechoic, lossless: lossless}\n"
                                          "receivers: {membrane: {surface: membrane}, outlet: {surface: outlet}}",
                                          losses);
    int in_band = 0;
    while (reference->hz[in_band] <= 10000) in_band++;
    set_frequencies(simulation, in_band, reference->hz);
    return simulation;
}

static void the_driver_matches_an_independent_solver(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const table reference = driver_reference();
    ta_simulation *simulation = open_driver("boundary-layer", &reference);
    const ta_result *result = impulse_of(simulation, (ta_ir_options){0});
    for (int r = 0; r < 2; r++) each_row(i, result) assert_close(H(result, r, i), reference.values[r][i], 0.005);

    const int rows[] = {0, 24, reference.count - 1};
    set_frequencies(simulation, 3,
                    (const double[]){reference.hz[rows[0]], reference.hz[rows[1]], reference.hz[rows[2]]});
    result = sweep_of(simulation, TA_EQUATION_PAPER);
    for (int r = 0; r < 2; r++)
        for (int i = 0; i < 3; i++) assert_close(H(result, r, i), reference.values[r][rows[i]], 1e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(the_papers_duct_has_its_wavenumber_on_every_kind_of_cell),
        solver_test(what_a_port_sends_in_is_reflected_transmitted_or_lost),
        solver_test(source_and_receiver_can_change_places),
        solver_test(a_tube_of_1_mm_follows_zwikker_and_kosten),
        solver_test(a_sealed_cavity_is_a_spring_softened_by_its_walls),
        solver_test(an_axisymmetric_mesh_and_a_sector_in_3d_agree),
        solver_test(a_lossless_resonance_converges_at_fourth_order),
        solver_test(a_pressure_release_end_makes_a_quarter_wave_tube),
        solver_test(the_driver_matches_an_independent_solver),
    };
    return run_solver_tests(tests);
}
