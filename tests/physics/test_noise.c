/* Thermal noise against Nyquist's formula and equipartition; and slip against its closed forms. */
#include "support/harness.h"

#include <string.h>

static const double KT = 1.380649e-23 * 293.15;

#define AXISYMMETRIC "geometry: axisymmetric\n"

/* The far end is heard little, so only a basis that was grown for it holds its own field. */
static void a_blocked_face_has_nyquists_noise(void **state) {
    (void)state;
    const ta_result *results[2];
    for (int k = 0; k < 2; k++) {
        ta_simulation *simulation =
            open_case(TA_ENGINE_REDUCED, "tests/reference/narrow/neck.geo",
                      AXISYMMETRIC "band: [50, 10000]\nfrequencies: {points: 30}\nboundaries: {source: {type: piston, "
                                   "gain: %d}, end: {type: piston, gain: %d}}\nreceivers: {end: {%s}}",
                      1 - k, k, k ? "impedance: end" : "surface: end, noise: true");
        results[k] = k ? sweep_of(simulation, TA_EQUATION_MODEL) : impulse_of(simulation, (ta_ir_options){0});
    }
    each_row(i, results[0])
        assert_close(results[0]->channels->noise->densities[i], sqrt(4 * KT * creal(H(results[1], 0, i))), 0.01);
}

/* Every loss of the device shows in the real part of the impedance, whichever side of a gyrator it lies on. */
static void a_circuits_terminals_have_johnsons_noise(void **state) {
    (void)state;
    const ta_result *result = impulse_of(
        open_case(TA_ENGINE_AUTO, "tests/support/meshes/two-way.geo",
                  AXISYMMETRIC
                  "band: [50, 10000]\nfrequencies: {points: 30}\nair: {temperature: 40}\n"
                  "circuit: |\n  .include %s\n  V1 in 0 AC 1\n  R1 in a 2\n  X1 a 0 out armature\n"
                  "  X2 0 a out armature\n"
                  "boundaries:\n  disc: {type: terminal, terminals: [out, 0], units: cgs}\n  screen: {type: screen, "
                  "resistance: 1000 cgs ohm}\n  end: iec711\n"
                  "  ring: {type: driver, terminals: [a, 0], Re: 30, Bl: 0.5, Mmd: 0.2 mg, Cms: 10 mm/N, Rms: 0.001}\n"
                  "receivers: {load: {electrical: V1, noise: true}}",
                  source_path("examples/armature.lib")),
        (ta_ir_options){0});
    each_row(i, result) assert_close(result->channels->noise->densities[i],
                                     sqrt(4 * KT * 313.15 / 293.15 * creal(H(result, 0, i))), 1e-3);
    assert_string_equal(result->channels->noise->unit, "V");
}

/* However a spring is damped, it holds k T / 2: a cavity behind a screen, whole or in quarters; and a membrane, whose
 * mean has the compliance a^2 / (8 T) over its area. */
static void every_spring_holds_half_of_kt(void **state) {
    (void)state;
    const char *quarter = scratch_file(
        "quarter.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 2, 2, 2};\nMesh.MeshSizeMin = 2;\n");
    const ta_noise *noise = impulse_of(open_case(TA_ENGINE_AUTO, quarter,
                                                 "sector: 4\nlosses: none\nband: [0.2, 20000]\nreceivers: {p: "
                                                 "{surface: top, noise: true}}\nboundaries:\n"
                                                 "  x: {type: symmetry, plane: {x: 0}}\n  y: {type: symmetry, plane: "
                                                 "{y: 0}}\n  top: {type: piston, plane: {z: 2}}\n"
                                                 "  leak: {type: screen, resistance: 1e5, plane: {z: 0}}"),
                                       (ta_ir_options){0})
                                ->channels->noise;
    assert_close(noise->rms, sqrt(KT * RHO * C * C / 32e-9), 0.005);
    assert_near(noise->shares[TA_BY_SCREENS], 1, 1e-9);
    noise =
        impulse_of(
            open_case(
                TA_ENGINE_AUTO, "meshes/tube.geo",
                AXISYMMETRIC
                "parameters: {radius: 5, length: 1, across: 8}\nlosses: none\nair: {density: 0.02}\nband: [1, 20000]\n"
                "boundaries: {outlet: anechoic, inlet: {type: sheet, outside: pressure, thickness: 10 um, density: "
                "1000, tension: 1, loss_factor: 0.001}}\n"
                "receivers: {w: {displacement: inlet, noise: true}}"),
            (ta_ir_options){0})
            ->channels->noise;
    assert_close(noise->rms, sqrt(KT / (8 * M_PI)), 0.01);
}

/* With the receiver on the source, white noise of density d has 10 log10(d^2 x 12,470 Hz) dB(A). */
static void the_level_is_a_weighted_and_referred_to_the_source(void **state) {
    (void)state;
    const ta_noise *noise =
        impulse_of(open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                             AXISYMMETRIC "parameters: {radius: 1, length: 1}\nlosses: none\nboundaries: {inlet: "
                                          "port}\nreceivers: {p: {surface: outlet, noise: true}}"),
                   (ta_ir_options){0})
            ->channels->noise;
    assert_near(noise->referred_dba, 10 * log10(4 * KT * RHO * C / (M_PI * 1e-6) * 12470 / 4 / 4e-10), 0.05);
}

static void slip_adds_its_share_to_a_tube_and_a_slit(void **state) {
    (void)state;
    const char *slit = scratch_file(
        "slit.geo",
        "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0.02, 0, 0, 0.06, 0.002};\nMesh.MeshSizeMax = 0.001;\n"
        "Physical Surface(1) = {1};\nPhysical Curve(\"inlet\") = {4};\nPhysical Curve(\"outlet\") = {2};\n");
    for (int is_slit = 0; is_slit < 2; is_slit++) {
        const ta_result *result =
            impulse_of(open_case(TA_ENGINE_AUTO, is_slit ? slit : "meshes/tube.geo",
                                 AXISYMMETRIC "%sair: {slip: true}\ntrust_unit: true\nband: [20, 100]\nboundaries: "
                                              "{inlet: piston, outlet: release}\nreceivers: {z: {impedance: inlet}}",
                                 is_slit ? "" : "parameters: {radius: 0.001, length: 0.1, step: 0.002}\n"),
                       (ta_ir_options){0});
        const double resistance = is_slit ? 6 * RHO * NU * log(4) / (M_PI * 8e-18) / (1 + 6 * 68e-9 / 2e-6)
                                          : 8 * RHO * NU * 1e-4 / (M_PI * 1e-24) / (1 + 4 * 68e-9 / 1e-6);
        assert_close(creal(H(result, 0, 0)), resistance, 0.03);
        assert_false(has_warning(result, "slips"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_blocked_face_has_nyquists_noise),
        solver_test(a_circuits_terminals_have_johnsons_noise),
        solver_test(every_spring_holds_half_of_kt),
        solver_test(the_level_is_a_weighted_and_referred_to_the_source),
        solver_test(slip_adds_its_share_to_a_tube_and_a_slit),
    };
    return run_solver_tests(tests);
}
