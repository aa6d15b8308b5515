/* The hollows and openings of solid parts, flat or not, and the caps that a case puts on them. */
#include "shape/fixture.h"
#include "shape/surfaces.h"

#include "jobs/inspect/part.h"

/* A pipe along z, of radius 5 within 7. Its far end is cut at 40 degrees, and a hole of radius 2 leads out along x. */
#define FLUTE                                                                                                          \
    "SetFactory(\"OpenCASCADE\"); Cylinder(1) = {0, 0, 0, 0, 0, 80, 7}; Cylinder(2) = {0, 0, 0, 0, 0, 80, 5};"         \
    "Cylinder(3) = {0, 0, 30, 9, 0, 0, 2}; Box(4) = {-30, -30, 60, 60, 60, 40};"                                       \
    "Rotate{{1, 0, 0}, {0, 0, 60}, 40 * Pi / 180}{Volume{4};}"                                                         \
    "BooleanDifference{Volume{1}; Delete;}{Volume{2, 3, 4}; Delete;} Save \"flute.step\";"

static const double BORE_MM2 = 25 * M_PI, HOLE_MM2 = 4 * M_PI, FLUTE_MM3 = 60 * 25 * M_PI + 2.03 * 4 * M_PI;

static ta_hollows hollows_of(trial *t, const char *path) {
    ta_survey survey;
    ta_hollows found;
    ta_error err;
    assert_ok(ta_survey_part(&t->pool, path, false, NULL, &survey, &found, &err));
    return found;
}

static void assert_opening(const ta_opening *opening, double area, const double centre[3], double tolerance) {
    assert_near(opening->area / area, 1, tolerance);
    assert_near(ta_distance3(opening->centre, centre), 0, 0.05 * sqrt(area));
}

static double patch_mm2(const trial *t, const char *name) {
    return 1e6 * area_m2(&t->device, &patch_named(&t->device, name)->faces);
}

static int make_flute(void **state) {
    (void)state;
    run_gmsh(FLUTE);
    return 0;
}

static void a_slanted_end_and_a_hole_in_a_round_wall_are_openings(void **state) {
    const ta_hollows found = hollows_of(*state, scratch_path("flute.step"));
    assert_int_equal(found.hollow_count, 1);
    assert_near(found.hollows[0].volume / FLUTE_MM3, 1, 0.01);
    assert_int_equal(found.opening_count, 3);
    assert_opening(&found.openings[0], BORE_MM2, (double[]){0, 0, 0}, 0.01);
    assert_opening(&found.openings[1], HOLE_MM2, (double[]){6.85, 0, 30}, 0.05);
    assert_opening(&found.openings[2], BORE_MM2 / cos(40 * M_PI / 180), (double[]){0, 0, 60}, 0.01);
}

static void such_a_hollow_is_filled_up_to_its_caps(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, "flute.step",
                         "fill: {cavity: [0, 0, 20]}\nboundaries:\n  inlet: {type: piston, plane: {z: 0}}\n"
                         "  hole: {type: flanged, opening: [8, 0, 30]}\n  end: {type: unflanged, opening: 3}",
                         &err));
    assert_sound(&t->device);
    assert_int_equal(t->log.warning_count, 0);
    assert_near(1e9 * t->device.volume_m3 / FLUTE_MM3, 1, 2e-3);
    assert_near(patch_mm2(t, "inlet") / BORE_MM2, 1, 2e-3);
    assert_near(patch_mm2(t, "hole") / HOLE_MM2, 1, 0.05);
    assert_near(patch_mm2(t, "end") * cos(40 * M_PI / 180) / BORE_MM2, 1, 3e-3);
}

/* With all three capped, the source faces the hollow, and the open air stays silent. */
static void caps_in_the_open_air_seal_the_hollow(void **state) {
    trial *t = *state;
    ta_error err;
    if (SANITIZED) skip();
    assert_ok(try_device(t, "flute.step",
                         "fill: outside\nboundaries:\n  inlet: {type: piston, opening: 1}\n"
                         "  finger: {type: wall, opening: 2}\n  plug: {type: wall, opening: 3}",
                         &err));
    assert_true(warned(t, "the source cannot reach"));
    assert_near(1e9 * t->device.volume_m3 / FLUTE_MM3, 1, 2e-3);
}

static void a_receiver_or_a_screen_on_an_opening_lets_the_air_pass(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, "flute.step",
                         "fill: outside\nreceivers: {end: {surface: {opening: 3}}}\nboundaries:\n"
                         "  inlet: {type: piston, opening: 1}\n  cloth: {type: screen, resistance: 50, opening: 2}",
                         &err));
    assert_int_equal(t->log.warning_count, 0);
    assert_int_equal(t->device.region_count, 1);
    assert_near(patch_mm2(t, "inlet") / BORE_MM2, 1, 2e-3);
    assert_near(patch_mm2(t, "cloth") / HOLE_MM2, 1, 0.05);
    assert_true(patch_named(&t->device, "cloth")->back.count > 0);
    assert_near(1e6 * area_m2(&t->device, &t->device.sites[0].faces) * cos(40 * M_PI / 180) / BORE_MM2, 1, 3e-3);
}

static void a_wrong_choice_of_an_opening_is_refused(void **state) {
    trial *t = *state;
    ta_error err;
    assert_refused(try_device(t, "flute.step", "fill: outside\nboundaries: {inlet: {type: piston, opening: 4}}", &err),
                   "no opening number 4");
    assert_refused(try_device(t, "flute.step", "boundaries: {inlet: {type: piston, opening: 1, faces: 2}}", &err),
                   "chooses its faces twice");
    save_stl(ball(&t->pool, true, 4), "ball.stl", true);
    assert_refused(try_device(t, "ball.stl", "fill: outside\nboundaries: {inlet: {type: piston, opening: 1}}", &err),
                   "has none");
    assert_refused(
        try_device(t, source_path("meshes/whistle.stl"), "boundaries: {inlet: {type: piston, opening: 1}}", &err),
        "write \"fill: outside\"");
}

/* The corner between its flange and its flare is no hollow. */
static void a_horn_reaches_from_its_throat_to_its_mouth(void **state) {
    static const double HORN[][2] = {{10, 0}, {40, 0}, {40, 5}, {18, 5}, {65, 60}, {60, 60}, {10, 0}};
    trial *t = *state;
    double mouth[3] = {0, 0, 60}, throat[3] = {0, 0, 0};
    pose_point(mouth, 2), pose_point(throat, 2);
    const ta_hollows found = hollows_of(t, save_stl(pose(revolve(&t->pool, 7, HORN, 90, 4), 2), "horn.stl", true));
    assert_int_equal(found.hollow_count, 1);
    assert_near(found.hollows[0].volume / (M_PI * 20 * (100 + 600 + 3600)), 1, 5e-3);
    assert_int_equal(found.opening_count, 2);
    assert_opening(&found.openings[ta_nearest_opening(&found, throat)], 100 * M_PI, throat, 5e-3);
    assert_opening(&found.openings[ta_nearest_opening(&found, mouth)], 3600 * M_PI, mouth, 5e-3);
}

static void a_sealed_hollow_has_no_opening(void **state) {
    trial *t = *state;
    const soup s = heap(&t->pool, brick(&t->pool, (double[]){0, 0, 0}, (double[]){30, 20, 10}),
                        brick(&t->pool, (double[]){2, 2, 2}, (double[]){12, 18, 8}));
    const ta_hollows found = hollows_of(t, save_stl(s, "sealed.stl", true));
    assert_int_equal(found.hollow_count, 1);
    assert_int_equal(found.opening_count, 0);
    assert_near(found.hollows[0].volume, 960, 1e-3);
    assert_true(ta_box_distance(&(ta_box){{3, 3, 3}, {11, 17, 7}}, found.hollows[0].point) == 0);
}

static void the_rims_of_an_open_surface_are_its_openings(void **state) {
    trial *t = *state;
    ta_error err;
    assert_int_equal(hollows_of(t, save_stl(open_tube(&t->pool, 1, 24, 4), "tube.stl", true)).opening_count, 2);
    assert_ok(try_device(t, "tube.stl", "boundaries: {inlet: {type: piston, opening: [0, 0, 100]}}", &err));
    assert_near(t->device.xyz_m[t->device.patches[0].faces.nodes[0]][2], 0.1, 1e-9);
    assert_near(patch_mm2(t, "inlet") / BORE_MM2, 1, 1e-3);
}

/* Its bore holds 2560, its windway 144, and the window between the two up to 108 more. */
static void the_cavity_of_a_whistle_ends_at_its_window(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, source_path("meshes/whistle.stl"),
                         "fill: {cavity: [20, 0, 4]}\nboundaries: {inlet: {type: piston, opening: 2}}", &err));
    assert_sound(&t->device);
    assert_near(1e9 * t->device.volume_m3, 2560 + 144 + 30, 30);
    assert_near(patch_mm2(t, "inlet"), 8 * 4.3, 8 * 0.4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(a_slanted_end_and_a_hole_in_a_round_wall_are_openings),
        trial_test(such_a_hollow_is_filled_up_to_its_caps),
        trial_test(caps_in_the_open_air_seal_the_hollow),
        trial_test(a_receiver_or_a_screen_on_an_opening_lets_the_air_pass),
        trial_test(a_wrong_choice_of_an_opening_is_refused),
        trial_test(a_horn_reaches_from_its_throat_to_its_mouth),
        trial_test(a_sealed_hollow_has_no_opening),
        trial_test(the_rims_of_an_open_surface_are_its_openings),
        trial_test(the_cavity_of_a_whistle_ends_at_its_window),
    };
    return cmocka_run_group_tests(tests, make_flute, NULL);
}
