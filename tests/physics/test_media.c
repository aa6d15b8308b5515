/* Foam, loss factors and the air's absorption, against closed forms. */
#include "support/harness.h"

#define CHAMBERS "tests/support/meshes/chambers.geo"
#define FOAM                                                                                                           \
    "regions: {back: {type: porous, resistivity: %g, porosity: 0.98, tortuosity: 1.1, viscous_length: 1e-4, "          \
    "thermal_length: 2e-4}}\n"

static ta_result *ir(ta_simulation *simulation) { return impulse_of(simulation, (ta_ir_options){0}); }

/* The reflection of FOAM on a rigid wall, from the density of Johnson and the bulk modulus of Champoux and Allard. */
static double complex foam_reflection(double complex s, double resistivity, double thickness_m) {
    const double mu = RHO * NU, porosity = 0.98, tortuosity = 1.1, drag = resistivity * porosity;
    const double complex density =
        RHO * tortuosity + drag / s * csqrt(1 + 4 * s * mu * RHO * pow(tortuosity / (drag * 1e-4), 2));
    const double complex x = s * PRANDTL * 4e-8 / NU;
    const double complex modulus = RHO * C * C / (GAMMA - (GAMMA - 1) / (1 + 8 / x * csqrt(1 + x / 16)));
    const double complex z =
        csqrt(density * modulus) / porosity / ctanh(s * csqrt(density / modulus) * thickness_m) / (RHO * C);
    return (z - 1) / (z + 1);
}

static void a_layer_of_foam_reflects_as_its_transfer_matrix_says(void **state) {
    (void)state;
    for (int k = 0; k < 3; k++) {
        const double resistivity = k == 2 ? 2e5 : 12000;
        const ta_result *result =
            ir(open_case(k == 1 ? TA_ENGINE_FULL : TA_ENGINE_REDUCED, CHAMBERS,
                         "geometry: axisymmetric\nlosses: none\nparameters: {after: 40}\nband: [20, 10000]\n" FOAM
                         "boundaries: {inlet: port}\nreceivers: {r: {reflection: inlet}}",
                         resistivity));
        each_row(i, result) {
            const double complex s = s_at(result, i);
            assert_near(cabs(H(result, 0, i) - foam_reflection(s, resistivity, 0.04) * cexp(-s * 0.03 / C)), 0, 0.002);
        }
        for (const ta_power_split *p = result->power; p < result->power + result->power_count; p++) {
            const double reflected = cabs(foam_reflection(2 * M_PI * I * p->frequency_hz, resistivity, 0.04));
            assert_close(p->porous_w, (1 - reflected * reflected) * M_PI * 9e-6 / (2 * RHO * C), 0.005);
        }
    }
}

/* So wide a duct loses little at its walls. */
static void foam_works_beside_lossy_walls(void **state) {
    (void)state;
    const char *const losses[] = {"narrow", "boundary-layer"};
    for (int k = 0; k < 2; k++) {
        const ta_result *result =
            ir(open_case(TA_ENGINE_AUTO, CHAMBERS,
                         "geometry: axisymmetric\nlosses: %s\nparameters: {first: 30, second: 30, after: 40, size: 6}\n"
                         "band: [20, 3000]\n" FOAM "boundaries: {inlet: port}\nreceivers: {r: {reflection: inlet}}",
                         losses[k], 12000.0));
        each_row(i, result) {
            const double complex s = s_at(result, i);
            assert_near(cabs(H(result, 0, i) - foam_reflection(s, 12000, 0.04) * cexp(-s * 0.03 / C)), 0, 0.01);
        }
    }
}

static void a_loss_factor_is_that_of_the_bulk_modulus_in_mid_band(void **state) {
    (void)state;
    const ta_result *result =
        ir(open_case(TA_ENGINE_AUTO, CHAMBERS,
                     "geometry: axisymmetric\nlosses: none\nband: [100, 10000]\nfrequencies: [100, 1000, 10000]\n"
                     "regions: {front: {loss_factor: 0.05}, back: {loss_factor: 0.05}}\n"
                     "boundaries: {inlet: piston}\nreceivers: {a: {surface: inlet}, b: {surface: outlet}}"));
    each_row(i, result) {
        const double complex a = H(result, 0, i), b = H(result, 1, i), modulus = (a * a - b * b) / pow(RHO * C, 2);
        if (i == 1)
            assert_close(b, RHO * C * csqrt(1 + 0.05 * I) / csinh(s_at(result, i) * 0.03 / C / csqrt(1 + 0.05 * I)),
                         1e-3);
        if (i == 2) assert_close(cimag(modulus) / creal(modulus), 0.05, 0.1);
    }
    assert_true(result->power[0].bulk_w > 0);
}

/* ISO 9613-1 tabulates these, in dB/km, for 20 degrees and 50 %. */
static void the_air_absorbs_as_the_standard_tabulates(void **state) {
    (void)state;
    const double tabulated[] = {4.66, 29.7, 105};
    const ta_result *result = sweep_of(
        open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                  "geometry: axisymmetric\nlosses: none\nair: {temperature: 20, humidity: 50, absorption: true}\n"
                  "parameters: {length: 200, across: 1, step: 1}\nfrequencies: [1000, 3981, 7943]\n"
                  "boundaries: {inlet: port, outlet: anechoic}\nreceivers: {p: {surface: outlet}}"),
        TA_EQUATION_MODEL);
    for (int i = 0; i < 3; i++) assert_close(-20 * log10(cabs(H(result, 0, i))) / 2e-4, tabulated[i], 0.02);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_layer_of_foam_reflects_as_its_transfer_matrix_says),
        solver_test(foam_works_beside_lossy_walls),
        solver_test(a_loss_factor_is_that_of_the_bulk_modulus_in_mid_band),
        solver_test(the_air_absorbs_as_the_standard_tabulates),
    };
    return run_solver_tests(tests);
}
