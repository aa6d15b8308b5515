/* Tuning's derivatives and the walls' sensitivity, against closed forms and differences between new meshes. */
#include "support/harness.h"

#include <string.h>

#include "jobs/tune/tuning.h"

static void free_tuning(void *tuning) { ta_tuning_free(&(ta_tuning *){tuning}); }

static ta_design measure_at(ta_tuning *t, int key, double step) {
    ta_design design = {0};
    ta_error err;
    for (int k = 0; k < t->variable_count; k++)
        design.places[k] = ta_variable_place(&t->variables[k], t->variables[k].start) + (k == key ? step : 0);
    assert_ok(ta_design_measure(t, true, &design, &err));
    return design;
}

/* Each goal's derivatives by each key must lie within 2 % of a central difference, whose step is a share of the range.
 */
static void check_derivatives(const char *path, const char *changes[], const char *vary[], double step) {
    ta_case_source source = {.size = sizeof source, .path = source_path(path), .changes = changes};
    ta_tune_options options = {.size = sizeof options, .vary = vary};
    while (changes[source.change_count]) source.change_count++;
    while (vary[options.vary_count]) options.vary_count++;
    ta_tuning *t;
    ta_error err;
    assert_ok(ta_tuning_open(test_runtime(), &source, &options, NULL, &t, &err));
    assert_ok(ta_pool_defer(test_pool(), free_tuning, t, &err));
    t->before = measure_at(t, 0, 0);
    const size_t rows = ta_residual_count(t);
    double *slopes = TA_NEW(test_pool(), double, rows * t->variable_count);
    const int mesh_count = t->mesh_count;
    assert_ok(ta_design_differentiate(t, &t->before, slopes, &err));
    assert_int_equal(t->mesh_count, mesh_count);
    for (int k = 0; k < t->variable_count; k++) {
        ta_design below = measure_at(t, k, -step), above = measure_at(t, k, step);
        for (int g = 0; g < t->spec.goal_count; g++) {
            double miss = 0, size = 0;
            for (int i = t->first_residuals[g]; i < t->first_residuals[g + 1]; i++) {
                const double difference = (above.residuals[i] - below.residuals[i]) / (2 * step);
                miss = hypot(miss, slopes[k * rows + i] - difference), size = hypot(size, difference);
            }
            print_message("%s %s %g %g\n", vary[k], t->spec.goals[g].label, miss / size, size);
            assert_near(miss / size, 0, 0.02);
        }
        ta_pool_clear(&below.pool), ta_pool_clear(&above.pool);
    }
}

static void a_shapes_derivatives_agree_with_new_meshes(void **state) {
    (void)state;
    const char *losses[] = {"losses=narrow", "losses=boundary-layer"};
    for (int k = 0; k < (SANITIZED ? 1 : 2); k++)
        check_derivatives(
            "examples/resonator.yaml",
            (const char *[]){
                losses[k], "band=[200, 3000]",
                "goals=[{receiver: inside, resonance: 1, hz: 440}, {receiver: outside, flat: [800, 2500]}]", NULL},
            (const char *[]){"parameters.neck=5..15", "parameters.neck_radius=2..4", "parameters.radius=10..20", NULL},
            0.04);
}

/* The layers fill this tube, so that its radius acts through the slow flow and the walls' heat. */
static void so_do_those_of_a_capillary(void **state) {
    (void)state;
    check_derivatives("examples/tube.yaml",
                      (const char *[]){"parameters={radius: 0.08, length: 39, step: 2}", "band=[100, 3000]",
                                       "receivers={end: {surface: outlet}}", "goals=[{flat: [100, 3000]}]", NULL},
                      (const char *[]){"parameters.radius=0.05..0.11", "parameters.length=30..48", NULL}, 0.02);
}

static void so_do_those_of_a_finger_hole(void **state) {
    (void)state;
    if (SANITIZED) skip();
    check_derivatives("examples/whistle.yaml",
                      (const char *[]){"losses=boundary-layer", "band=[600, 1700]",
                                       "goals=[{receiver: impedance, dip: 1, pitch: C6}]", NULL},
                      (const char *[]){"holes.middle.position=120..150", "holes.middle.radius=1.5..4.5", NULL}, 0.1);
}

static void so_do_those_of_cloths_motors_and_circuits(void **state) {
    (void)state;
    check_derivatives(
        "examples/earphone.yaml",
        (const char *[]){"losses=boundary-layer", "band=[200, 6000]",
                         "goals=[{receiver: microphone, flat: [300, 5000]}]", NULL},
        (const char *[]){"boundaries.cloth.resistance=10..1000", "boundaries.diaphragm.Bl=0.2..0.6", NULL}, 0.01);
    if (SANITIZED) return;
    check_derivatives("examples/two-way.yaml",
                      (const char *[]){"band=[500, 3000]", "goals=[{receiver: axis, flat: [600, 3000]}]", NULL},
                      (const char *[]){"circuit.f=1k..3k", "circuit.C2=2u..15u", NULL}, 0.01);
}

/* A closed tube of 5 mm radius, whose far end is a wall. */
static const ta_result *closed_tube(const char *more, double length_mm, double hz) {
    ta_simulation *simulation = open_case(
        TA_ENGINE_AUTO, "meshes/tube.geo",
        "geometry: axisymmetric\nparameters: {radius: 5, length: %g, step: 4.1}\nband: [500, 2500]\n"
        "frequencies: [1200]\ntolerance: 1e-4\nboundaries: {inlet: piston}\nreceivers: {p: {surface: inlet}}\n%s",
        length_mm, more);
    ta_simulation_set_sensitivity(simulation, hz, NULL);
    return impulse_of(simulation, (ta_ir_options){0});
}

/* By Rayleigh's rule, a hollow of volume v lowers the mode cos(kx) of a tube of volume V by the share cos(2kx) v / V.
 */
static void carving_a_tube_moves_its_resonance_by_rayleighs_rule(void **state) {
    (void)state;
    const ta_result *result = closed_tube("", 100, 1200);
    const double cents_per_mm3 = 1200 / M_LN2 / (M_PI * 25 * 100);
    int count = 0;
    assert_close(result->sensitivity->resonance_hz, C / 0.2, 0.01);
    for (int node = 0; node < result->node_count; node++) {
        const double *xyz_m = result->xyz_m[node], found = result->sensitivity->cents_per_mm3[node];
        if (xyz_m[1] < 0.005 || xyz_m[1] > 0.095) continue;
        const bool is_on_wall = xyz_m[0] > 0.00499;
        assert_near(found / cents_per_mm3, is_on_wall ? -cos(2 * M_PI * xyz_m[1] / 0.1) : 0, is_on_wall ? 0.02 : 0);
        count += is_on_wall;
    }
    assert_true(count > 40);
    assert_int_equal(result->log.warning_count, 0);
}

static void carving_its_end_does_what_a_longer_tube_does(void **state) {
    (void)state;
    const char *airs[] = {"", "air: {temperature: {along: y, at: [[0, 0], [8 cm, 120]]}}"};
    for (int k = 0; k < 2; k++) {
        const ta_result *result = closed_tube(airs[k], 100, 1200), *shorter = closed_tube(airs[k], 99.5, 1200),
                        *longer = closed_tube(airs[k], 100.5, 1200);
        int centre = 0;
        while (hypot(result->xyz_m[centre][0], result->xyz_m[centre][1] - 0.1) > 1e-6) centre++;
        assert_close(M_PI * 25 * result->sensitivity->db_per_mm3[centre],
                     20 * log10(cabs(H(longer, 0, 0) / H(shorter, 0, 0))), 0.02);
        assert_close(M_PI * 25 * result->sensitivity->cents_per_mm3[centre],
                     1200 * log2(longer->sensitivity->resonance_hz / shorter->sensitivity->resonance_hz), 0.02);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_shapes_derivatives_agree_with_new_meshes),
        solver_test(so_do_those_of_a_capillary),
        solver_test(so_do_those_of_a_finger_hole),
        solver_test(so_do_those_of_cloths_motors_and_circuits),
        solver_test(carving_a_tube_moves_its_resonance_by_rayleighs_rule),
        solver_test(carving_its_end_does_what_a_longer_tube_does),
    };
    return run_solver_tests(tests);
}
