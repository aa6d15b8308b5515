/* Solid parts and monopoles, solved and held to closed forms; and makers' own files. */
#include "output/export/summary.h"
#include "shape/fixture.h"
#include "shape/surfaces.h"
#include "support/harness.h"
#include "thinair/inspect.h"

static double first_peak_hz(const ta_result *result) {
    ta_resonance peaks[TA_MAX_RESONANCES];
    assert_true(ta_channel_resonances(result, result->channels, peaks) > 0);
    return peaks[0].frequency_hz;
}

static double cents(double a_hz, double b_hz) { return 1200 * log2(a_hz / b_hz); }

/* A thin pipe of radius 5 that is stopped 60 mm from its mouth by a plug which overlaps it. Levine and Schwinger's end
 * correction of 0.613 radii grows to 0.65 for a wall of a tenth of the radius (Dalmont, Nederveen and Joly). */
static void a_dirty_pipe_rings_at_its_quarter_wave_in_any_pose(void **state) {
    static const double PIPE[][2] = {{5, -1}, {5.5, -1}, {5.5, 60}, {5, 60}, {5, -1}};
    static const double PLUG[][2] = {{0, -3}, {5.2, -3}, {5.2, 0}, {0, 0}};
    (void)state;
    double first_hz = 0;
    for (uint64_t seed = 0; seed < 2 - SANITIZED; seed++) {
        uint64_t dirt = seed + 1;
        double puff[3] = {0, 0, 5}, ear[3] = {0, 0, 25};
        soup s = heap(test_pool(), revolve(test_pool(), 5, PIPE, 48, 4), revolve(test_pool(), 4, PLUG, 31, 4));
        s = soil(test_pool(), s, 0.1, &dirt);
        if (seed) pose(s, seed), pose_point(puff, seed), pose_point(ear, seed);
        const ta_result *result = impulse_of(
            open_case(TA_ENGINE_AUTO, save_stl(s, "pipe.stl", true),
                      "fill: outside\nband: [500, 2000]\nlosses: none\nreceivers: {p: {point: [%g, %g, %g]}}\n"
                      "boundaries: {puff: {type: monopole, point: [%g, %g, %g]}}",
                      ear[0], ear[1], ear[2], puff[0], puff[1], puff[2]),
            (ta_ir_options){0});
        assert_int_equal(result->log.warning_count, 0);
        assert_true(result->has_deviation && result->deviation_m < 0.3e-3); /* The step from the plug to the pipe. */
        assert_near(cents(first_peak_hz(result), C / (4 * (0.06 + 0.65 * 5e-3))), 0, 8);
        if (!seed) first_hz = first_peak_hz(result);
        assert_near(cents(first_peak_hz(result), first_hz), 0, 2);
    }
}

/* In a closed tube, a flow at z0 gives  p(z) = rho c cos(k z0) cos(k (L - z)) / (i S sin(k L))  beyond it. */
static void a_monopole_drives_a_tube_whole_in_part_or_revolved(void **state) {
    static const char *const CASES[][3] = {
        {"Cylinder(1) = {0, 0, 0, 0, 0, 100, 5};", "[1, 2, 20]}}", "z"},
        {"Cylinder(1) = {0, 0, 0, 0, 0, 100, 5, Pi};", "[1, 0, 20]}, cut: {type: symmetry, plane: {y: 0}}}\nsector: 2",
         "z"},
        {"Rectangle(1) = {0, 0, 0, 5, 100};", "[0, 20]}}\ngeometry: axisymmetric", "y"},
    };
    (void)state;
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const char *path = scratch_file("tube.geo", "SetFactory(\"OpenCASCADE\"); %s", CASES[i][0]);
        const ta_result *result = sweep_of(
            open_case(TA_ENGINE_AUTO, path,
                      "band: [100, 2000]\nlosses: none\nfrequencies: [1000]\n"
                      "receivers: {end: {surface: {plane: {%s: 100}}}}\nboundaries: {puff: {type: monopole, point: %s",
                      CASES[i][2], CASES[i][1]),
            TA_EQUATION_MODEL);
        const double k = 2 * M_PI * 1000 / C;
        assert_close(H(result, 0, 0), RHO * C * cos(k * 0.02) / (I * TUBE_END_M2 * sin(k * 0.1)), 2e-3);
        assert_string_equal(result->source_unit, "m^3/s");
    }
}

/* p = rho s exp(-s r / c) / (4 pi r), which a bead of 2 mm hardly changes. */
static void a_monopole_radiates_into_the_open_air(void **state) {
    (void)state;
    save_stl(brick(test_pool(), (double[]){-1, -1, -1}, (double[]){1, 1, 1}), "bead.stl", true);
    const ta_result *result = sweep_of(
        open_case(TA_ENGINE_AUTO, scratch_path("bead.stl"),
                  "fill: outside\nband: [100, 3000]\nfrequencies: [3000]\nreceivers: {far: {far: [600, 0, 810]}}\n"
                  "boundaries: {puff: {type: monopole, point: [0, 0, 10]}}"),
        TA_EQUATION_MODEL);
    const double complex s = s_at(result, 0);
    assert_close(H(result, 0, 0), RHO * s * cexp(-s / C) / (4 * M_PI), 0.01);
}

static void a_monopole_must_stand_in_the_air_and_has_no_faces(void **state) {
    trial *t = *state;
    ta_error err;
    const char *tube = scratch_file("tube.geo", "%s", TUBE);
    assert_refused(try_device(t, tube, "boundaries: {puff: monopole}", &err), "has no point");
    assert_refused(try_device(t, tube, "boundaries: {puff: {type: monopole, point: [9, 0, 50]}}", &err),
                   "outside the air");
    assert_refused(try_device(t, tube, "boundaries: {puff: {type: monopole, point: [0, 0, 5], faces: 1}}", &err),
                   "no faces");
    assert_refused(
        try_device(t, tube, "boundaries: {puff: {type: monopole, point: [0, 0, 5]}}\nreceivers: {z: {impedance: puff}}",
                   &err),
        "use a point");
    assert_ok(try_device(
        t, tube, "boundaries: {puff: {type: monopole, point: [0, 0, 5]}}\nreceivers: {p: {point: [0, 0, 5]}}", &err));
    assert_true(warned(t, "depends on the mesh"));
}

static void fail_at(void *user, const char *warning) {
    (void)user;
    fail_msg("%s", warning);
}

/* f = c / (2 pi) sqrt(S / (V L)), where L has an end correction of about 0.8 radii inside and 0.7 outside. */
static void init_writes_a_case_that_shows_a_bottles_resonance(void **state) {
    static const double BOTTLE[][2] = {{0, -2}, {17, -2}, {17, 32}, {5, 32}, {5, 40},
                                       {3, 40}, {3, 30},  {15, 30}, {15, 0}, {0, 0}};
    (void)state;
    char *text = NULL;
    ta_error err;
    const char *part = save_stl(pose(revolve(test_pool(), 10, BOTTLE, 48, 4), 3), "bottle.stl", true);
    assert_ok(
        ta_case_template(part, scratch_path("bottle.yaml"), NULL, &(ta_monitor){.warning = fail_at}, &text, &err));
    const char *path = scratch_file("bottle.yaml", "%s", text);
    ta_string_free(&text);
    if (SANITIZED) return;
    const ta_result *result = impulse_of(open_file(path, (ta_simulation_options){0}), (ta_ir_options){0});
    assert_int_equal(result->log.warning_count, 0);
    assert_close(result->gap.width_m, 6e-3, 0.15); /* The neck, and no corner of the mesh. */
    assert_close(first_peak_hz(result), C / (2 * M_PI) * 1e3 * sqrt(9.0 / (225 * 30 * (10 + 1.5 * 3))), 0.02);
}

static void a_makers_whistle_has_one_pitch_as_stl_and_as_step(void **state) {
    static const char *const FILES[] = {"shapes/pocket-whistle.stl", "shapes/pocket-whistle.step"};
    (void)state;
    if (SANITIZED) skip();
    double hz[2];
    for (int i = 0; i < 2; i++)
        hz[i] = first_peak_hz(impulse_of(open_case(TA_ENGINE_AUTO, corpus_path(FILES[i]),
                                                   "fill: outside\nband: [2000, 4000]\nlosses: boundary-layer\n"
                                                   "boundaries: {puff: {type: monopole, point: [8, 0, 5]}}\n"
                                                   "receivers: {p: {point: [16, 0, 5]}}"),
                                         (ta_ir_options){0}));
    assert_near(cents(hz[0], hz[1]), 0, 3);
}

static void makers_parts_give_sound_meshes(void **state) {
    static const char *const FILES[] = {"shapes/tin-whistle-head.stl", "shapes/stethoscope-head.stl",
                                        "shapes/trumpet-driver-adapter.stl", "shapes/mouth-speaker-box.stl"};
    trial *t = *state;
    ta_error err;
    for (size_t i = SANITIZED ? 3 : 0; i < sizeof FILES / sizeof *FILES; i++) {
        assert_ok(try_device(t, corpus_path(FILES[i]), "fill: outside\nboundaries: {inlet: {type: piston, faces: [1]}}",
                             &err));
        assert_sound(&t->device);
        assert_true(t->device.deviation_m < 1e-3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_dirty_pipe_rings_at_its_quarter_wave_in_any_pose),
        solver_test(a_monopole_drives_a_tube_whole_in_part_or_revolved),
        solver_test(a_monopole_radiates_into_the_open_air),
        trial_test(a_monopole_must_stand_in_the_air_and_has_no_faces),
        solver_test(init_writes_a_case_that_shows_a_bottles_resonance),
        solver_test(a_makers_whistle_has_one_pitch_as_stl_and_as_step),
        trial_test(makers_parts_give_sound_meshes),
    };
    return run_solver_tests(tests);
}
