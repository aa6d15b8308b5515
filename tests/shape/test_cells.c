/* Faulty elements are mended or located, and a mesh's size and fineness are judged. */
#include "shape/fixture.h"

#include <stdlib.h>

#include "base/text.h"
#include "thinair/simulation.h"

/* A box of one hexahedron along z, whose bottom is the inlet. */
static const char *brick(double width, double depth, double length) {
    char nodes[512] = "";
    for (int v = 0; v < 8; v++)
        ta_format(nodes + strlen(nodes), 64, "%d %g %g %g\n", v + 1, (v % 4 == 1 || v % 4 == 2) * width,
                  (v % 4 > 1) * depth, (v > 3) * length);
    return small_mesh(nodes, "1 3 2 1 1 1 2 3 4\n2 5 2 9 1 1 2 3 4 5 6 7 8\n");
}

static void elements_inside_out_are_mended(void **state) {
    static const struct {
        const char *elements, *keys;
        double volume_mm3;
    } MESHES[] = {
        {"1 2 2 1 1 1 2 4\n2 4 2 9 1 2 1 4 5\n3 4 2 9 1 2 4 5 7\n", DRIVEN, 36 + 72},
        {"1 2 2 1 1 1 2 4\n2 6 2 9 1 5 6 8 1 2 4\n", DRIVEN, 108},
        {"1 3 2 1 1 1 2 3 4\n2 5 2 9 1 5 6 7 8 1 2 3 4\n", DRIVEN, 216},
        {"1 1 2 1 1 1 2\n2 3 2 9 1 4 3 2 1\n", DRIVEN "geometry: axisymmetric", M_PI * 216},
        {"1 1 2 1 1 1 2\n2 2 2 9 1 1 4 2\n3 2 2 9 1 2 3 4\n", DRIVEN "geometry: axisymmetric", M_PI * 216},
    };
    trial *t = *state;
    ta_error err;
    for (size_t i = 0; i < 2 * sizeof MESHES / sizeof *MESHES; i++) {
        const char *path = small_mesh("1 0 0 0\n2 6 0 0\n3 6 6 0\n4 0 6 0\n5 0 0 6\n6 6 0 6\n7 6 6 6\n8 0 6 6\n",
                                      MESHES[i / 2].elements);
        t->options.refine = i % 2;
        assert_ok(try_device(t, path, MESHES[i / 2].keys, &err));
        assert_sound(&t->device);
        assert_near(1e9 * t->device.volume_m3, MESHES[i / 2].volume_mm3, 1e-10);
    }
}

static void a_tangled_element_is_straightened_with_a_warning(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path =
        small_mesh("1 0 0 0\n2 8 0 0\n3 0 8 0\n4 0 0 8\n5 4 3 3\n6 4 4 0\n7 0 4 0\n8 0 0 4\n9 0 4 4\n10 4 0 4\n",
                   "1 2 2 1 1 2 3 4\n2 11 2 9 1 1 2 3 4 5 6 7 8 9 10\n");
    assert_ok(try_device(t, path, DRIVEN, &err));
    assert_sound(&t->device);
    assert_true(warned(t, "straightened 1 tangled curved element, the first at (2, 2, 2)"));
}

static void gmshs_own_tangles_are_straightened(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path =
        scratch_file("shell.geo", "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 4;"
                                  "Cylinder(1) = {0, 0, 0, 0, 0, 20, 5}; Cylinder(2) = {0, 0, 0, 0, 0, 20, 4.5};"
                                  "Rotate{{0, 0, 1}, {0, 0, 0}, 0.4}{Volume{2};}"
                                  "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}");
    assert_ok(try_device(t, path, "boundaries: {inlet: {type: piston, plane: {z: 0}}}", &err));
    assert_true(warned(t, "tangled"));
    assert_sound(&t->device);
}

static void unsound_elements_are_located(void **state) {
    static const char *const FAULTS[][3] = {
        {"1 0 0 0\n2 4 0 0\n3 0 4 0\n4 4 4 0\n5 0 0 4\n", "2 4 2 9 1 1 2 3 5\n3 4 2 9 1 1 2 3 4\n",
         "at (2, 2, 0) is flat"},
        {"1 0 0 0\n2 4 0 0\n3 0 4 0\n4 0 0 4\n", "2 4 2 9 1 1 2 4 4\n", "at (1, 0, 2) is flat"},
        {"1 0 0 0\n2 8 0 0\n3 0 8 0\n4 0 0 8\n5 4 0 0\n6 4 4 0\n7 0 4 0\n8 0 0 4\n9 4 0 4\n",
         "2 11 2 9 1 1 2 3 4 5 6 7 8 5 9\n", "at (2, 2, 2) is tangled: one of its nodes serves two different edges"},
        {"1 0 0 0\n2 4 0 0\n3 4 4 0\n4 0 4 0\n5 0 0 4\n6 4 0 4\n7 4 4 4\n8 0 4 4\n", "2 5 2 9 1 1 2 3 4 5 6 8 7\n",
         "at (2, 2, 2) is tangled, even when it is straightened"},
        {"1 0 0 0\n2 3 0 0\n3 0 3 0\n4 0 0 4\n5 1 1 1\n", "2 4 2 9 1 1 2 3 4\n3 4 2 9 1 1 2 3 5\n",
         "at (1, 1, 0), two elements overlap"},
        {"1 0 0 0\n2 3 0 0\n3 0 3 0\n4 0 0 4\n5 1 1 -1\n6 0 0 -4\n",
         "2 4 2 9 1 1 2 3 4\n3 4 2 9 1 1 2 3 5\n4 4 2 9 1 1 2 3 6\n", "at (1, 1, 0), three elements share a face"},
    };
    trial *t = *state;
    ta_error err;
    for (size_t i = 0; i < sizeof FAULTS / sizeof *FAULTS; i++)
        assert_refused(try_device(t, small_mesh(FAULTS[i][0], FAULTS[i][1]), DRIVEN, &err), FAULTS[i][2]);
}

static void a_sliver_is_kept_as_it_is(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = small_mesh("1 0 0 0\n2 6 0 0\n3 0 6 0\n4 0 0 6\n5 2 2 -6e-5\n",
                                  "1 2 2 1 1 2 3 4\n2 4 2 9 1 1 2 3 4\n3 4 2 9 1 1 2 3 5\n");
    assert_ok(try_device(t, path, DRIVEN, &err));
    assert_sound(&t->device);
    assert_near(1e9 * t->device.volume_m3, 36 + 36e-5, 1e-12);
    assert_int_equal(t->log.warning_count, 0);
}

/* The response of a tube of tetrahedra in layers, of which the middle one is this thick. */
static ta_result *respond(trial *t, ta_runtime *runtime, double thickness) {
    ta_error err;
    const char *path = scratch_file("layers.geo",
                                    "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 5}; Mesh.MeshSizeMax = 4;"
                                    "v[] = Extrude{0, 0, 100}{Surface{1}; Layers{{10, 1, 9}, {0.5, 0.5 + %g, 1}};};"
                                    "Physical Surface(\"inlet\") = {1}; Physical Surface(\"outlet\") = {v[0]};",
                                    thickness / 100);
    assert_ok(
        try_device(t, path, "boundaries: {inlet: piston, outlet: anechoic}\nfrequencies: [100, 700, 2000]", &err));
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    assert_ok(ta_simulation_open(runtime, t->spec.path, &(ta_simulation_options){.thread_count = 1}, NULL, &simulation,
                                 &err));
    assert_ok(ta_simulation_ir(simulation, &(ta_ir_options){0}, &result, &err));
    ta_simulation_free(&simulation);
    return result;
}

/* MPI keeps memory from plug-ins that it unloads, which no suppression can name. Only the sanitizer has these. */
void pause_leak_check(void) __asm__("__lsan_disable") __attribute__((weak));
void resume_leak_check(void) __asm__("__lsan_enable") __attribute__((weak));

static void slivers_change_neither_stability_nor_the_result(void **state) {
    ta_error err;
    ta_runtime *runtime = NULL;
    if (pause_leak_check) pause_leak_check();
    assert_ok(ta_runtime_create(0, NULL, &runtime, &err));
    if (resume_leak_check) resume_leak_check();
    ta_result *results[2] = {respond(*state, runtime, 5), respond(*state, runtime, 5e-3)};
    const ta_output clean = ta_result_output(results[0], 0), sliver = ta_result_output(results[1], 0);
    for (size_t i = 0; i < 2 * clean.frequency_count; i++) /* Within the default tolerance, of rho c. */
        assert_near(sliver.spectrum[i], clean.spectrum[i], 1e-3 * 413);
    assert_near(sliver.samples[sliver.sample_count - 1], 0, 1e-4); /* The tail is 80 dB down. */
    for (int i = 0; i < 2; i++) ta_result_free(&results[i]);
    ta_runtime_free(&runtime);
}

/* The wavenumber that quadratic elements of unit length give a wave of wavenumber k, from their dispersion relation. */
static double discrete_wavenumber(double k) {
    const double k2 = k * k;
    return acos((3 * k2 * k2 - 104 * k2 + 240) / (k2 * k2 + 16 * k2 + 240));
}

static void resolution_follows_the_dispersion_along_the_longest_edge(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, brick(20, 20, 20), DRIVEN, &err));
    const double resolved_hz = t->device.resolved_hz, kh = 2 * M_PI * resolved_hz / 343.2 * 0.02;
    assert_near(1 - discrete_wavenumber(kh) / kh, 0.003, 4e-4); /* The next term of the series is a tenth. */
    assert_false(warned(t, "too coarse"));
    assert_ok(try_device(t, brick(0.1, 0.1, 20), DRIVEN "band: [20, 5000]", &err));
    assert_near(t->device.resolved_hz, resolved_hz, 1e-6);
    assert_true(warned(t, "too coarse above 3937 Hz"));
}

static void a_size_that_suggests_the_wrong_unit_is_queried(void **state) {
    trial *t = *state;
    ta_error err;
    assert_refused(try_device(t, brick(10, 10, 100), DRIVEN "unit: m", &err),
                   "100 m long; is the unit right? Try \"unit: mm");
    assert_refused(try_device(t, brick(.01, .01, .1), DRIVEN, &err), "0.1 mm long; is the unit right? Try \"unit: m\"");
    assert_refused(try_device(t, brick(5, 5, 12), DRIVEN "unit: m\nband: [20, 20000]", &err), "is the unit right?");
    assert_ok(try_device(t, brick(13.65, 6.3, 2.6), DRIVEN "unit: m\nband: [20, 500]", &err));
    assert_ok(try_device(t, brick(4, 4, 436), DRIVEN "band: [20, 20000]", &err));
    assert_ok(try_device(t, brick(0.4, 0.4, 5.5), DRIVEN "unit: m\nband: [20, 20000]", &err));
    assert_ok(try_device(t, brick(0.3, 0.3, 2), DRIVEN, &err));
    assert_ok(try_device(t, brick(.01, .01, .1), DRIVEN "unit: mm\ntrust_unit: true", &err));
    assert_refused(try_device(t, brick(.01, .01, .1), DRIVEN "unit: mm\ntrust_unit: false", &err),
                   "add \"trust_unit: true");
}

static void a_plane_mesh_lies_beside_its_axis(void **state) {
    const char *keys = DRIVEN "geometry: axisymmetric", *square = "1 1 2 1 1 1 2\n2 3 2 9 1 1 2 3 4\n";
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, small_mesh("1 -1e-13 0 0\n2 5 0 0\n3 5 100 0\n4 1e-13 100 0\n", square), keys, &err));
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 1, 1e-14);
    assert_near(area_m2(&t->device, &t->device.patches[0].faces) / TUBE_END_M2, 1, 1e-14);
    assert_int_equal(t->device.patches[1].faces.count, 2); /* The axis is no wall. */
    assert_refused(try_device(t, scratch_path("small.msh"), DRIVEN, &err), "geometry: axisymmetric");
    assert_ok(try_device(t, small_mesh("1 3 0 0\n2 5 0 0\n3 5 100 0\n4 3 100 0\n", square), keys, &err));
    assert_sound(&t->device);
    assert_int_equal(t->device.patches[1].faces.count, 3);
    assert_refused(try_device(t, small_mesh("1 -5 0 0\n2 5 0 0\n3 5 9 0\n4 -5 9 0\n", square), keys, &err), "x = -5");
    assert_refused(try_device(t, small_mesh("1 0 0 0\n2 5 0 0\n3 5 0 9\n4 0 0 9\n", square), keys, &err), "x-y plane");
    assert_refused(try_device(t, small_mesh("1 0 9 0\n2 0 0 0\n3 5 0 0\n4 5 9 0\n", square), keys, &err),
                   "is the axis");
    assert_refused(try_device(t, brick(5, 5, 5), keys, &err), "geometry: 3d");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(elements_inside_out_are_mended),
        trial_test(a_tangled_element_is_straightened_with_a_warning),
        trial_test(gmshs_own_tangles_are_straightened),
        trial_test(unsound_elements_are_located),
        trial_test(a_sliver_is_kept_as_it_is),
        trial_test(slivers_change_neither_stability_nor_the_result),
        trial_test(resolution_follows_the_dispersion_along_the_longest_edge),
        trial_test(a_size_that_suggests_the_wrong_unit_is_queried),
        trial_test(a_plane_mesh_lies_beside_its_axis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
