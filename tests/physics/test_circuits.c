/* Circuits on the air, against ngspice, transfer matrices and the ear simulator's standard. */
#include "support/harness.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "output/export/comparison.h"
#include "support/shell.h"

#define TWO_WAY "tests/support/meshes/two-way.geo"
/* So short a lossless tube is a resistor of rho c / S to nine digits. */
#define MATCHED_TUBE                                                                                                   \
    "geometry: axisymmetric\nparameters: {radius: 5, length: 0.6, step: 0.1}\nlosses: none\ntrust_unit: true\n"

enum { NODES = 9, ROWS = 7 };

static double between(double low, double high, uint64_t *seed) { return low * pow(high / low, random_unit(seed)); }
static int any_node(uint64_t *seed) { return 1 + (int)(NODES * random_unit(seed)); }

/* A ring of passive parts with some across it, and every other kind of part in a form that makes no energy. */
static const char *random_netlist(uint64_t *seed) {
    ta_text text = {0};
    ta_text_add(&text, "Random\n.PARAM g=%.9g n={sqrt(%.9g)}\n", between(0.003, 0.1, seed), between(0.1, 10, seed));
    ta_text_add(&text,
                ".subckt gyrator a b PARAMS: r=1\nV1 a c 0\nV2 b d 0\nH1 c 0 V2 {r}\nH2 d 0 V1\n+ {-r}\n.ends\n"
                "V1 in 0 DC 0 AC 2\nEbuffer fed 0 in 0 0.7\nRfeed fed 1 %.9g\nI1 0 %d AC 3m 180\n",
                between(1, 100, seed), any_node(seed));
    for (int k = 1; k <= 2 * NODES; k++) {
        const int from = 1 + k % NODES, to = k <= NODES ? 1 + (k + 1) % NODES : (from + any_node(seed)) % (NODES + 1);
        const double kind = random_unit(seed);
        if (to == from) continue;
        ta_text_add(&text, "%s%d %d %d %.9g%s\n",
                    kind < 0.4   ? "r"
                    : kind < 0.7 ? "C"
                                 : "L",
                    k, from, to, between(0.1, 100, seed),
                    kind < 0.4   ? ""
                    : kind < 0.7 ? "uF"
                                 : "m");
    }
    for (int k = 1; k <= NODES; k++) ta_text_add(&text, "Rleak%d %d 0 %.9gmeg\n", k, k, between(1e-4, 0.1, seed));
    ta_text_add(&text, "La %d 0 2m\nLb 2 %d 5m\nK1 La Lb %.9g\n", any_node(seed), 3 + any_node(seed) % 5,
                1.8 * random_unit(seed) - 0.9);
    ta_text_add(&text, "G1 3 0 6 0 {g}\nG2 6 0 3 0 {-g}\nRx 4 x 3\nXa x 8 gyrator r={1/g}\n");
    ta_text_add(&text, "E1 e 0 5 0 {n}\nVsense e f 0\nRf f 7 2\nF1 5 0 Vsense {n}\nRout %d out 4\n", any_node(seed));
    assert_false(text.failed);
    const char *netlist = ta_pool_printf(test_pool(), "%s", text.data);
    ta_text_clear(&text);
    return netlist;
}

static void random_networks_agree_with_ngspice(void **state) {
    (void)state;
    if (shell("command -v ngspice").status != 0) skip();
    uint64_t seed = 7;
    for (int round = 0; round < (SANITIZED ? 2 : 12); round++) {
        const char *netlist = random_netlist(&seed);
        const bool is_cgs = round % 3 > 0;
        const double load = RHO * C / (M_PI * 25e-6) / (is_cgs ? 1e5 : 1);
        scratch_file("peer.cir",
                     "%sRair out 0 %.15g\n.options noopac\n.control\nset numdgt=14\nac dec 2 10 10.1k\n"
                     "wrdata peer.txt v(out) v(2,7)\nquit\n.endc\n.end\n",
                     netlist, load);
        assert_int_equal(shell("ngspice -n -b peer.cir").status, 0);
        const char *row = contents("peer.txt");
        double hz[ROWS], values[ROWS][6];
        for (int i = 0; i < ROWS; hz[i] = values[i][0], i++)
            for (int k = 0; k < 6; k++) values[i][k] = strtod(row, (char **)&row);
        ta_simulation *simulation = open_case(
            TA_ENGINE_AUTO, "meshes/tube.geo",
            MATCHED_TUBE "band: [5, 11000]\ncircuit: %s\nreceivers: {p: {surface: inlet}, v: {voltage: [2, 7]}}\n"
                         "boundaries: {inlet: {type: terminal, terminals: [out, 0], units: %s}, outlet: anechoic}",
            scratch_file("random.cir", "%s", netlist), is_cgs ? "cgs" : "si");
        set_frequencies(simulation, ROWS, hz);
        const ta_result *swept = sweep_of(simulation, TA_EQUATION_MODEL);
        each_row(i, swept) {
            assert_close(H(swept, 0, i), (is_cgs ? 0.1 : 1) * (values[i][1] + I * values[i][2]), 1e-6);
            assert_close(H(swept, 1, i), values[i][4] + I * values[i][5], 1e-6);
        }
        if (round < 4) assert_near(largest_difference(impulse_of(simulation, (ta_ir_options){0}), swept), 0, 1e-3);
        release_all(NULL);
    }
}

/* The source's resistance couples the armature, which has a gyrator, to a coil; and the far end is a third body. */
#define EARPHONE                                                                                                       \
    "geometry: axisymmetric\nband: [50, 10000]\nfrequencies: {points: 40}\n"                                           \
    "circuit: |\n  .include %s\n  V1 in 0 AC 1\n  Rs in a 10\n  L1 a bass 4m\n  C1 a treble 2.2u\n"                    \
    "  X1 treble 0 out armature\n  Cear ear 0 1e-12\n"                                                                 \
    "boundaries:\n  disc: {type: terminal, terminals: [out, 0], units: cgs}\n"                                         \
    "  ring: {type: driver, terminals: [bass, 0], Re: 16, Bl: 0.1, Mmd: 0.2 mg, Cms: 10 mm/N, Rms: 0.003}\n"           \
    "  screen: {type: screen, resistance: 1000 cgs ohm}\n  end: {type: terminal, terminals: [ear, 0]}\n"               \
    "receivers: {ear: {surface: end}, load: {electrical: V1}, travel: {displacement: ring}, coil: {electrical: ring}}"

/* Moves a pressure and a flow 10 mm back along the tube. */
static void go_back(double complex s, double complex *p, double complex *u) {
    double complex series, shunt;
    exact_duct(true, 1e-3, s, &series, &shunt);
    series *= RHO / (M_PI * 1e-6), shunt *= M_PI * 1e-6 / (RHO * C * C);
    const double complex angle = 0.01 * csqrt(series * shunt), impedance = series / csqrt(series * shunt), at_end = *p;
    *p = ccosh(angle) * at_end + impedance * csinh(angle) * *u;
    *u = ccosh(angle) * *u + csinh(angle) * at_end / impedance;
}

/* For 1 Pa at the ear, everything is linear in the voltage behind the source's resistor: x = [0] + [1] V. */
static void earphone_at(double complex s, double complex expected[4]) {
    double complex p = 1, u = s * 1e-12;
    go_back(s, &p, &u);
    p += 1e8 * u;
    go_back(s, &p, &u);
    const double ring_m2 = M_PI * 0.51e-6, T = 7e4;
    const double complex Zb = 16 + s * 4e-3, Zm = s * 2e-7 + 0.003 + 100 / s + 0.01 / Zb;
    const double complex w[2] = {-ring_m2 * p / Zm, 0.1 / Zb / Zm};
    const double complex Zt = 22 + 1 / (1 / (s * 5e-3) + 1 / 2e3) + 1 / (s * 2.2e-6),
                         Za = 1e5 * (s * 0.16 + 900 + 1 / (s * 15e-9)) + T * T / Zt;
    const double complex reed[2] = {-p / Za, T / Zt / Za};
    const double complex V = (u + s * 3e-14 * p - reed[0] - ring_m2 * w[0]) / (reed[1] + ring_m2 * w[1]);
    const double complex speed = w[0] + w[1] * V, bass = (V - 0.1 * speed) / Zb;
    const double complex current = bass + (V - T * (reed[0] + reed[1] * V)) / Zt, source = V + 10 * current;
    expected[0] = 1 / source, expected[1] = source / current, expected[2] = speed / s / source;
    expected[3] = 16 + 0.1 * speed / bass;
}

static void a_two_way_earphone_follows_its_transfer_matrices(void **state) {
    (void)state;
    const ta_result *results[3];
    for (int k = 0; k < 2; k++)
        results[k] = impulse_of(open_case(k           ? TA_ENGINE_REDUCED
                                          : SANITIZED ? TA_ENGINE_AUTO
                                                      : TA_ENGINE_FULL,
                                          TWO_WAY, EARPHONE "\nlosses: %s", source_path("examples/armature.lib"),
                                          k ? "narrow" : "boundary-layer"),
                                (ta_ir_options){0});
    ta_error err;
    assert_ok(ta_simulation_save(last_opened(), scratch_path("earphone.model"), &err));
    results[2] = impulse_of(open_file(scratch_path("earphone.model"), (ta_simulation_options){0}), (ta_ir_options){0});
    assert_near(largest_difference(results[2], results[1]), 0, 1e-9);
    each_row(i, results[0]) {
        double complex expected[4];
        earphone_at(s_at(results[0], i), expected);
        for (int r = 0; r < 4; r++)
            for (int k = 0; k < 2; k++) {
                assert_near(20 * log10(cabs(H(results[k], r, i) / expected[r])), 0, 0.2);
                assert_near(carg(H(results[k], r, i) / expected[r]) * 180 / M_PI, 0, 2);
            }
    }
    assert_string_equal(results[2]->channels[0].unit, "Pa/V");
}

static void the_ear_simulator_has_the_standards_volume_and_resonance(void **state) {
    (void)state;
    static const double hz[] = {100, 250, 500, 800, 1000, 1600, 2500, 4000, 6300, 10000};
    static const double levels_db[] = {44.8, 37.0, 31.1, 27.2, 26.7, 25.5, 23.1, 21.1, 20.5, 23.1};
    ta_simulation *simulation = open_case(
        TA_ENGINE_AUTO, "meshes/tube.geo",
        "geometry: axisymmetric\nparameters: {radius: 3.75, length: 0.01, step: 0.01}\nlosses: none\ntrust_unit: true\n"
        "boundaries: {inlet: piston, outlet: iec711}\nreceivers: {mic: {microphone: outlet}}");
    set_frequencies(simulation, 10, hz);
    const ta_result *result = impulse_of(simulation, (ta_ir_options){0});
    const double flow = M_PI * 3.75e-3 * 3.75e-3;
    assert_near(20 * log10(RHO * C * C * flow / cabs(s_at(result, 2) * H(result, 0, 2)) / 1260e-9), 0, 0.1);
    each_row(i, result)
        assert_near(20 * log10(cabs(H(result, 0, i)) / flow / 1e6), levels_db[i], hz[i] > 5000 ? 1 : 0.3);
    double peak_hz;
    assert_int_equal(ta_result_resonances(result, 0, 1, &peak_hz, NULL, NULL), 1);
    assert_near(peak_hz, 13500, 200);
    assert_true(result->power[0].absorbed_w > 0);
}

/* A quarter of the pipe has a quarter of the flow, and the circuit must see all of it. */
static void a_sector_shares_a_terminal_and_a_damper(void **state) {
    (void)state;
    const ta_result *result =
        sweep_of(open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                           MATCHED_TUBE "frequencies: [20]\ncircuit: |\n  I1 0 a AC 1\n  R1 a 0 1e7\n"
                                        "boundaries: {inlet: {type: terminal, terminals: [a, 0]}, outlet: {type: "
                                        "screen, resistance: 300 cgs ohm}}\n"
                                        "receivers: {load: {electrical: I1}, air: {impedance: inlet}}"),
                 TA_EQUATION_MODEL);
    assert_close(H(result, 0, 0), 7.5e6, 1e-3);
    assert_close(H(result, 1, 0), 3e7, 2e-3);
    assert_string_equal(result->source_unit, "A");
    const char *quarter = scratch_file(
        "quarter.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 2, 2, 2};\nMesh.MeshSizeMin = 2;\n");
    result = sweep_of(
        open_case(
            TA_ENGINE_AUTO, quarter,
            "sector: 4\nlosses: none\nfrequencies: [20]\ncircuit: |\n  I1 0 a AC 1\n  R1 a 0 1e7\nboundaries:\n"
            "  x: {type: symmetry, plane: {x: 0}}\n  y: {type: symmetry, plane: {y: 0}}\n"
            "  inlet: {type: terminal, terminals: [a, 0], plane: {z: 0}}\n"
            "  outlet: {type: screen, resistance: 3e7 Pa s/m^3, plane: {z: 2}}\nreceivers: {load: {electrical: I1}}"),
        TA_EQUATION_MODEL);
    assert_close(H(result, 0, 0), 7.5e6, 2e-3);
}

static void a_circuit_that_makes_energy_or_has_no_solution_is_refused(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"R1 in out 1k\nR2 out 0 -500", "bad.cir:3: the circuit makes energy: it gives the air more"},
        {"R1 in out 1k\nC1 out 0 1u\nG1 0 out out 0 2m", "bad.cir:4: the circuit makes energy"},
        {"R1 in out 1\nR2 in a 1k\nC1 a 0 1u\nE1 b 0 a 0 3\nR3 b a 1k",
         "bad.cir:5: the circuit makes energy: it grows by itself"},
        {"R1 in a 9\nG1 a 0 out 0 1\nG2 out 0 a 0 1", "most of that comes from G"},
        {"R1 in a 1\nL1 a 0 1m\nL2 out 0 1m\nL3 b 0 1m\nR2 b 0 1\nK1 L1 L2 1\nK2 L2 L3 1\nK3 L1 L3 -1", "makes energy"},
        {"R1 in out 0", "loop of voltage sources, wires and terminals"},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        ta_simulation *simulation = open_case(
            TA_ENGINE_AUTO, "meshes/tube.geo",
            MATCHED_TUBE
            "circuit: %s\nboundaries: {inlet: {type: terminal, terminals: [out, 0]}}\nreceivers: {p: {surface: inlet}}",
            scratch_file("bad.cir", "V1 in 0 AC 1\n%s\n", rows[k][0]));
        ta_result *result;
        ta_error err;
        assert_refused(ta_simulation_ir(simulation, NULL, &result, &err), rows[k][1]);
    }
}

/* The response is flat, and the target rises by 6 dB from 1 to 2 kHz, and by 30 dB past the chosen band. */
static void a_target_is_aligned_and_compared_over_its_band(void **state) {
    (void)state;
    const ta_result *result =
        impulse_of(open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                             MATCHED_TUBE
                             "boundaries: {inlet: piston, outlet: anechoic}\n"
                             "receivers: {p: {surface: outlet, measured: {file: %s, align: 1 kHz, band: [400, 2000]}}}",
                             scratch_file("target.frd", "250 -40\n500 3\n1000 3\n2000 9\n4000 33\n")),
                   (ta_ir_options){0});
    const ta_comparison c = ta_channel_compare(result, &result->channels[0]);
    assert_true(c.count == 3 && c.low_hz == 500 && c.high_hz == 2000);
    assert_near(c.mean_db, -6.0 / 4, 0.01);
    assert_near(c.rms_db, 6.0 / 2, 0.01);
    assert_close(cabs(result->channels[0].measured->values[2]), RHO * C, 1e-3);
}

/* The current source takes up just what the resistor brings, so all that is left is rounding. */
static void sources_that_cancel_give_a_short_silence(void **state) {
    (void)state;
    const ta_result *result = impulse_of(
        open_case(
            TA_ENGINE_AUTO, "meshes/tube.geo",
            "geometry: axisymmetric\nband: [20, 5000]\ncircuit: |\n  I1 0 a AC 1m\n  V2 b 0 AC 1 180\n  R1 b a 1k\n"
            "boundaries:\n  outlet: unflanged\n"
            "  inlet: {type: driver, terminals: [a, 0], Re: 16, Bl: 0.3, Mmd: 12 mg, Cms: 3 mm/N, Rms: 0.25}\n"
            "receivers: {far: {far: [0, 1000]}, load: {electrical: I1}}"),
        (ta_ir_options){0});
    assert_true(result->sample_count < 48000 && result->basis_count < 100 && result->log.warning_count == 0);
    each_row(i, result) assert_true(cabs(H(result, 0, i)) < 1e-12 && cabs(H(result, 1, i)) < 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(random_networks_agree_with_ngspice),
        solver_test(a_two_way_earphone_follows_its_transfer_matrices),
        solver_test(the_ear_simulator_has_the_standards_volume_and_resonance),
        solver_test(a_sector_shares_a_terminal_and_a_damper),
        solver_test(a_circuit_that_makes_energy_or_has_no_solution_is_refused),
        solver_test(a_target_is_aligned_and_compared_over_its_band),
        solver_test(sources_that_cancel_give_a_short_silence),
    };
    return run_solver_tests(tests);
}
