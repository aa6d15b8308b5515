/* Surfaces as programs write them become sound meshes of the right air, or are refused with the place. */
#include "shape/fixture.h"
#include "shape/surfaces.h"

#include <unistd.h>

#include "base/vector.h"

#define AT_ZERO "boundaries: {inlet: {type: piston, plane: {z: 0}}}\n"
#define ON_FIRST "boundaries: {inlet: {type: piston, faces: [1]}}\n"

static void assert_tube(trial *t, const char *path, double share) {
    ta_error err;
    assert_ok(try_device(t, path, AT_ZERO, &err));
    assert_sound(&t->device);
    assert_int_equal(t->log.warning_count, 0);
    /* The flat facets of 24 spokes would miss 1.1 %. */
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, share, 1e-3 * share);
    assert_near(area_m2(&t->device, &t->device.patches[0].faces) / TUBE_END_M2, share, 1e-3 * share);
    assert_in_range(t->device.node_count, 500, 9000);
}

static void every_format_gives_the_round_tube(void **state) {
    trial *t = *state;
    const soup needles = open_tube(&t->pool, 1, 24, 4);
    assert_tube(t, save_stl(needles, "text.STL", false), 1);
    assert_tube(t, save_obj(needles, "tube.obj"), 1);
    assert_tube(t, save_ply(needles, "tube.ply", true), 1);
}

static void flipped_doubled_and_cracked_facets_are_mended(void **state) {
    trial *t = *state;
    const soup tidy = open_tube(&t->pool, 5, 24, 4);
    soup s = {tidy.count + 40, ta_pool_alloc(&t->pool, tidy.count + 40, sizeof *s.corners)};
    uint64_t seed = 1;
    for (int f = 0; f < s.count; f++) {
        const bool flipped = random_unit(&seed) < 0.4;
        for (int k = 0; k < 3; k++) {
            memcpy(s.corners[f][k], tidy.corners[f % tidy.count][flipped ? 2 - k : k], sizeof(double[3]));
            s.corners[f][k][0] += 1e-5 * random_unit(&seed);
        }
    }
    memcpy(s.corners[s.count - 1][2], s.corners[s.count - 1][1], sizeof(double[3]));
    assert_tube(t, save_stl(s, "messy.stl", true), 1);
}

static void a_scanners_noise_is_smoothed_away(void **state) {
    trial *t = *state;
    const soup s = open_tube(&t->pool, 150, 48, 4);
    for (int i = 0; i < 3 * s.count; i++) {
        double *x = s.corners[i / 3][i % 3];
        uint64_t seed =
            (uint64_t)(lround(1.5 * x[2]) * 48 + (lround(atan2(x[1], x[0]) * 24 / M_PI) + 48) % 48) * 2654435761U + 1;
        random_unit(&seed);
        const double scale = 1 + 0.03 * (random_unit(&seed) - 0.5);
        x[0] *= scale, x[1] *= scale;
    }
    ta_error err;
    assert_ok(try_device(t, save_ply(s, "scan.ply", false), AT_ZERO, &err));
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 1, 5e-3);
    assert_near(area_m2(&t->device, &patch_named(&t->device, "other walls")->faces) / (1025e-6 * M_PI), 1, 5e-3);
    assert_in_range(t->device.node_count, 500, 9000);
}

static void a_quarter_is_closed_along_its_four_planes(void **state) {
    trial *t = *state;
    assert_tube(t, save_stl(open_tube(&t->pool, 1, 24, 1), "quarter.stl", true), 0.25);
}

/* A cavity, a neck and a cone, in poses that no axis helps with. */
static void any_pose_gives_the_same_volume(void **state) {
    static const double PROFILE[][2] = {{8, 0}, {8, 10}, {3, 10}, {3, 16}, {7, 26}};
    trial *t = *state;
    for (int i = 0; i < 3; i++) {
        const soup s = pose(revolve(&t->pool, 5, PROFILE, 32 + 16 * i, 4), 7 + i);
        ta_error err;
        assert_ok(try_device(t, save_stl(s, "posed.stl", true), ON_FIRST, &err));
        assert_sound(&t->device);
        assert_near(1e9 * t->device.volume_m3 / (M_PI * (640 + 54 + 790.0 / 3)), 1, 3e-3);
    }
}

static void a_straight_wall_between_two_curves_stays_straight(void **state) {
    trial *t = *state;
    double profile[14][2];
    for (int i = 0; i < 14; i++) {
        const double angle = M_PI / 12 * (i < 7 ? i : i - 1);
        profile[i][0] = 5 * sin(angle), profile[i][1] = (i < 7 ? 0 : 100) - 5 * cos(angle);
    }
    ta_error err;
    assert_ok(try_device(t, save_stl(revolve(&t->pool, 14, (const double(*)[2])profile, 24, 4), "capsule.stl", true),
                         ON_FIRST, &err));
    assert_near(t->device.volume_m3 / (TUBE_VOLUME_M3 + 500e-9 * M_PI / 3), 1, 3e-3);
}

static void a_bad_surface_is_refused_with_the_place(void **state) {
    trial *t = *state;
    ta_error err;
    const soup s = open_tube(&t->pool, 10, 12, 4);
    memset(s.corners[120], 0, 7 * sizeof *s.corners);
    assert_refused(try_device(t, save_stl(s, "b.stl", true), AT_ZERO, &err), "a ragged hole at (");
    assert_int_equal(truncate(scratch_path("b.stl"), 999), 0);
    assert_refused(try_device(t, "b.stl", AT_ZERO, &err), "is truncated");
    assert_refused(try_device(t, scratch_file("c.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\n"), AT_ZERO, &err),
                   "points but no faces");
    assert_refused(try_device(t, scratch_file("c.obj", "v 0 0 0\nf 1 2 3\n"), AT_ZERO, &err), "uses a vertex beyond");
    assert_refused(try_device(t, scratch_file("c.obj", "v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3"), AT_ZERO, &err),
                   "encloses no air");
    assert_refused(try_device(t, scratch_file("c.obj", "v 0 0 0\nv 0,5 0 0\n"), AT_ZERO, &err),
                   "c.obj:2: expected a number");
    assert_refused(try_device(t, scratch_file("d.ply", "ply\nelement vertex 99999999999\nend_header\n"), AT_ZERO, &err),
                   "truncated");
}

/* A pipe with a groove in one end and a step in its bore. */
static void a_cavity_ends_at_its_outermost_mouths(void **state) {
    static const double METAL[][2] = {{5, 0},  {6, 0},  {6, 1},  {6.5, 1}, {6.5, 0}, {7, 0},
                                      {7, 30}, {6, 30}, {6, 20}, {5, 20},  {5, 0}};
    trial *t = *state;
    ta_error err;
    save_stl(revolve(&t->pool, 11, METAL, 32, 4), "metal.stl", true);
    assert_ok(try_device(t, "metal.stl", AT_ZERO "fill: {cavity: [0, 0, 25]}", &err));
    assert_sound(&t->device);
    assert_near(1e9 * t->device.volume_m3 / (M_PI * (500 + 360)), 1, 1e-3);
    assert_refused(try_device(t, "metal.stl", AT_ZERO "fill: {cavity: [6, 0, 9]}", &err), "no hollow");
    assert_refused(try_device(t, "metal.stl", AT_ZERO "fill: cavity", &err), "{cavity: [x, y, z]}");
}

static double lowest_z_m(const ta_device *device, const ta_elements *faces) {
    double lowest = INFINITY;
    for (int slot = 0; slot < faces->start[faces->count]; slot++)
        lowest = fmin(lowest, device->xyz_m[faces->nodes[slot]][2]);
    return lowest;
}

static void a_horn_opens_into_its_baffle_unless_the_case_says_otherwise(void **state) {
    static const double HORN[][2] = {{0, -40}, {8, -40}, {40, 0}};
    static const char *const THROAT =
        "boundaries: {inlet: {type: piston, plane: {z: -40}}}\nsector: 4\nband: [20, 500]";
    trial *t = *state;
    ta_error err;
    save_stl(revolve(&t->pool, 3, HORN, 48, 1), "horn.stl", true);
    assert_ok(try_device(t, "{file: horn.stl, fill: outside}", THROAT, &err));
    assert_sound(&t->device);
    assert_int_equal(t->log.warning_count, 0);
    assert_near(lowest_z_m(&t->device, &patch_named(&t->device, "open air")->faces), 0, 1e-12);
    assert_ok(try_device(t, "{file: horn.stl, fill: {below: {z: 0}}}", THROAT, &err));
    assert_true(lowest_z_m(&t->device, &patch_named(&t->device, "open air")->faces) < -0.04);
}

static void a_half_body_stands_on_the_ground(void **state) {
    static const double DRUM[][2] = {{0, 0}, {20, 0}, {20, 30}, {0, 30}};
    trial *t = *state;
    ta_error err;
    save_stl(revolve(&t->pool, 4, DRUM, 32, 2), "drum.stl", true);
    assert_ok(try_device(
        t, "drum.stl", "fill: {above: {z: 0}}\nsector: 2\nboundaries: {inlet: {type: piston, plane: {z: 30}}}", &err));
    assert_sound(&t->device);
    assert_near(1e6 * area_m2(&t->device, &patch_named(&t->device, "other walls")->faces) / (600 * M_PI), 1, 1e-3);
}

static void the_real_cabinets_join_their_open_air(void **state) {
    trial *t = *state;
    ta_error err;
    const char *meshes =
        ta_pool_printf(&t->pool, "['%s', {file: '%s', fill: outside}]", corpus_path("speakers/vented-inside.msh"),
                       corpus_path("speakers/vented-outside.msh"));
    assert_ok(try_device(t, meshes,
                         "sector: 4\nband: [20, 200]\nboundaries:\n"
                         "  inlet: {type: piston, direction: [0, 0, 1], groups: {CONE: 1, SURROUND: 0.708}}\n"
                         "  x: {type: symmetry, plane: {x: 0}}\n  y: {type: symmetry, plane: {y: 0}}",
                         &err));
    assert_int_equal(t->device.region_count, 1);
    assert_near(1e6 * area_m2(&t->device, &t->device.patches[0].faces) / (2 * (64389 + 16154)), 1, 2e-3);
    const char *horn =
        ta_pool_printf(&t->pool, "{file: '%s', fill: outside}", corpus_path("meshes/horn-quarter-surface.msh"));
    assert_ok(try_device(t, horn, "sector: 4\nband: [20, 500]\nboundaries: {inlet: {type: piston, groups: [SD1D1001]}}",
                         &err));
    assert_sound(&t->device);
    assert_int_equal(t->log.warning_count, 0);
    assert_near(1e6 * area_m2(&t->device, &t->device.patches[0].faces) / (M_PI * 12.7 * 12.7 / 4), 1, 5e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(every_format_gives_the_round_tube),
        trial_test(flipped_doubled_and_cracked_facets_are_mended),
        trial_test(a_scanners_noise_is_smoothed_away),
        trial_test(a_quarter_is_closed_along_its_four_planes),
        trial_test(any_pose_gives_the_same_volume),
        trial_test(a_straight_wall_between_two_curves_stays_straight),
        trial_test(a_bad_surface_is_refused_with_the_place),
        trial_test(a_cavity_ends_at_its_outermost_mouths),
        trial_test(a_horn_opens_into_its_baffle_unless_the_case_says_otherwise),
        trial_test(a_half_body_stands_on_the_ground),
        trial_test(the_real_cabinets_join_their_open_air),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
