/* Air whose temperature varies, against Zwikker and Kosten's duct with the air of each place, and closed forms. */
#include "support/harness.h"

#define CHAMBERS "tests/support/meshes/chambers.geo"

static ta_air dry_air(double celsius) { return ta_air_at(celsius, 101325, 0, 0.04); }
static double impedance_of(ta_air air) { return air.density_kg_per_m3 * air.speed_m_per_s; }

/* The pressure at the inlet over its velocity, for a tube of 100 mm that cools from 140 to 0 degrees and goes on for
 * ever. It is cut into short pieces, each with its transfer matrix. */
static double complex cooling_tube(double radius_m, double complex s) {
    enum { PIECES = 400 };
    double complex z = impedance_of(dry_air(0));
    for (int k = 0; k < PIECES; k++) {
        const ta_air air = dry_air(140 * (k + 0.5) / PIECES);
        const double viscous_m = radius_m * sqrt(NU / air.viscosity_m2_per_s);
        double complex series, shunt, unused;
        exact_duct(true, viscous_m, s, &series, &unused);
        exact_duct(true, viscous_m * sqrt(air.prandtl / PRANDTL), s, &unused, &shunt);
        shunt = s + (shunt - s) * (air.gamma - 1) / (GAMMA - 1);
        const double complex own = impedance_of(air) * csqrt(series / shunt);
        const double complex t = ctanh(csqrt(series / shunt) * shunt * 0.1 / PIECES / air.speed_m_per_s);
        z = own * (z + own * t) / (own + z * t);
    }
    return z;
}

/* In the narrowest tube viscosity rules, and the narrow-gap model has an error of its own, of 0.2 dB.
 */
static void a_cooling_tube_is_the_sum_of_its_pieces(void **state) {
    (void)state;
    static const struct {
        const char *losses;
        double radius_mm, tolerance;
    } cases[] = {{"narrow", 0.1, 0.025}, {"narrow", 2, 0.002}, {"boundary-layer", 4, 0.002}};
    for (int k = 0; k < 3; k++) {
        const ta_result *result = impulse_of(
            open_case(
                TA_ENGINE_AUTO, "meshes/tube.geo",
                "geometry: axisymmetric\nlosses: %s\nparameters: {radius: %g, across: 3, step: 1}\n"
                "air: {temperature: {along: y, at: [[0, 140], [10 cm, 0]]}}\nfrequencies: [40, 300, 1500, 4000]\n"
                "band: [40, 4000]\nboundaries: {inlet: piston, outlet: anechoic}\nreceivers: {p: {surface: inlet}}",
                cases[k].losses, cases[k].radius_mm),
            (ta_ir_options){0});
        each_row(i, result)
            assert_close(H(result, 0, i), cooling_tube(1e-3 * cases[k].radius_mm, s_at(result, i)), cases[k].tolerance);
    }
}

static void a_warm_region_reflects_as_its_impedance_says(void **state) {
    (void)state;
    ta_error err;
    ta_simulation *simulation =
        open_case(TA_ENGINE_REDUCED, CHAMBERS,
                  "geometry: axisymmetric\nlosses: none\nband: [100, 8000]\nair: {temperature: 20}\n"
                  "regions: {front: {temperature: 50}, back: {temperature: -20}}\n"
                  "boundaries: {inlet: port, outlet: anechoic}\n"
                  "receivers: {r: {reflection: inlet}, t: {transmission: outlet}}");
    assert_ok(ta_simulation_save(simulation, scratch_path("warm.model"), &err));
    const ta_result *result =
        impulse_of(open_file(scratch_path("warm.model"), (ta_simulation_options){0}), (ta_ir_options){0});
    const double front = impedance_of(dry_air(50)), back = impedance_of(dry_air(-20));
    const double step = (back - front) / (back + front);
    each_row(i, result) {
        assert_close(H(result, 0, i), step * cexp(-s_at(result, i) * 0.03 / dry_air(50).speed_m_per_s), 0.005);
        assert_close(cabs(H(result, 1, i)), sqrt(1 - step * step), 1e-3);
    }
}

/* Foam, an open end and a reed each meet the air of their own place. */
static void warm_regions_throughout_are_warm_air(void **state) {
    (void)state;
    static const char *const airs[] = {
        "air: {temperature: 50}\nregions: {back: {resistivity: 9000, viscous_length: 1e-4}}",
        "air: {temperature: -20}\nregions: {front: {temperature: 50}, back: {resistivity: 9000, viscous_length: 1e-4, "
        "temperature: 50}}"};
    const ta_result *results[2];
    for (int k = 0; k < 2; k++) {
        ta_simulation *simulation = open_case(TA_ENGINE_AUTO, CHAMBERS,
                                              "geometry: axisymmetric\nfrequencies: [100, 2000, 6000]\n%s\n"
                                              "boundaries: {inlet: flue, outlet: unflanged}\n"
                                              "receivers: {z: {impedance: inlet}, v: {velocity: outlet}}",
                                              airs[k]);
        results[k] = sweep_of(simulation, TA_EQUATION_MODEL);
        assert_close(simulation->solution.readouts->contacts.density_kg_per_m3, dry_air(50).density_kg_per_m3, 1e-9);
    }
    assert_near(largest_difference(results[0], results[1]), 0, 2e-3);
}

/* Each molecule of oxygen that becomes one of carbon dioxide gains 12 g/mol, and 7.7 J/(mol K) of heat capacity. */
static void carbon_dioxide_slows_the_sound(void **state) {
    (void)state;
    const ta_air plain = dry_air(20);
    const ta_air breath = open_case(TA_ENGINE_AUTO, CHAMBERS,
                                    "geometry: axisymmetric\nair: {carbon_dioxide: 4.04 %%}\n"
                                    "boundaries: {inlet: piston}\nreceivers: {p: {surface: inlet}}")
                              ->solution.settings.air;
    const double mass = 1 + 0.04 * 12.011 / 28.964, gamma = 1 + 8.314 / (8.314 / 0.4 + 0.04 * 7.7);
    assert_close(breath.density_kg_per_m3 / plain.density_kg_per_m3, mass, 1e-4);
    assert_close(breath.speed_m_per_s / plain.speed_m_per_s, sqrt(gamma / 1.4 / mass), 3e-4);
}

static void a_table_that_the_device_cannot_follow_gets_a_warning(void **state) {
    (void)state;
    static const char *const tables[] = {"[[0, 34], [30 m, 22]]", "[[10, 50], [10.1, 0]]", "[[0, 34], [30, 22]]"};
    for (int k = 0; k < 3; k++) {
        const ta_result *result = sweep_of(open_case(TA_ENGINE_AUTO, CHAMBERS,
                                                     "geometry: axisymmetric\nfrequencies: [1000]\n"
                                                     "air: {temperature: {along: y, at: %s}}\n"
                                                     "boundaries: {inlet: piston}\nreceivers: {p: {surface: inlet}}",
                                                     tables[k]),
                                           TA_EQUATION_MODEL);
        assert_int_equal(has_warning(result, "write their unit"), k == 0);
        assert_int_equal(has_warning(result, "within one cell"), k == 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_cooling_tube_is_the_sum_of_its_pieces),
        solver_test(a_warm_region_reflects_as_its_impedance_says),
        solver_test(warm_regions_throughout_are_warm_air),
        solver_test(carbon_dioxide_slows_the_sound),
        solver_test(a_table_that_the_device_cannot_follow_gets_a_warning),
    };
    return run_solver_tests(tests);
}
