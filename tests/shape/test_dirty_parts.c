/* Parts with the flaws that a slicer forgives give the air that was meant, or a warning of what is left out. */
#include "shape/fixture.h"
#include "shape/surfaces.h"

#include <stdlib.h>

#include "base/vector.h"

#define ON_FIRST "boundaries: {inlet: {type: piston, faces: [1]}}\n"

static soup cylinder(ta_pool *pool, double radius, double from, double to, int spokes) {
    return revolve(pool, 4, (const double[][2]){{0, from}, {radius, from}, {radius, to}, {0, to}}, spokes, 4);
}

static soup pipe_of(ta_pool *pool, double inner, double outer, double from, double to, int spokes) {
    return revolve(pool, 5, (const double[][2]){{inner, from}, {outer, from}, {outer, to}, {inner, to}, {inner, from}},
                   spokes, 4);
}

static double volume_mm3(const trial *t) { return 1e9 * t->device.volume_m3; }

/* A pipe of radius 5 with a plug in one end, a rib along it, and a bar buried in its wall. 40 mm are left of its bore.
 */
static void overlapping_solids_act_as_their_union_in_any_pose(void **state) {
    trial *t = *state;
    for (uint64_t seed = 1; seed <= (SANITIZED ? 1 : 4); seed++) {
        soup s = heap(&t->pool, pipe_of(&t->pool, 5, 7, 0, 50, 32 + 8 * (int)seed), cylinder(&t->pool, 6, -2, 10, 27));
        s = heap(&t->pool, s, brick(&t->pool, (double[]){6, -1, 5}, (double[]){10, 1, 45}));
        s = heap(&t->pool, s, brick(&t->pool, (double[]){-6.5, -0.5, 20}, (double[]){-5.5, 0.5, 30}));
        uint64_t dirt = seed;
        double inside[3] = {0, 0, 30}, mouth[3] = {0, 0, 50};
        pose_point(inside, seed), pose_point(mouth, seed);
        save_stl(pose(soil(&t->pool, s, 0.2, &dirt), seed), "pipe.stl", seed % 2);
        const char *keys = ta_pool_printf(
            &t->pool, "fill: {cavity: [%g, %g, %g]}\nboundaries: {inlet: {type: piston, opening: [%g, %g, %g]}}",
            inside[0], inside[1], inside[2], mouth[0], mouth[1], mouth[2]);
        ta_error err;
        assert_ok(try_device(t, "pipe.stl", keys, &err));
        assert_sound(&t->device);
        assert_int_equal(t->log.warning_count, 0);
        assert_near(volume_mm3(t) / (M_PI * 25 * 40), 1, 2e-3);
        assert_near(area_m2(&t->device, &t->device.patches[0].faces) / TUBE_END_M2, 1, 3e-3);
        assert_true(t->device.has_deviation);
        assert_near(t->device.deviation_m, 0, 0.05e-3);
    }
}

/* As air: two cubes that share a face, two that share three faces' planes, and a surface that passes through itself. */
static void bodies_of_air_that_touch_or_cross_are_joined(void **state) {
    static const double CROSSED[][2] = {{0, 0}, {5, 0}, {5, 30}, {3, 30}, {3, 20}, {7, 20}, {7, 40}, {0, 40}};
    trial *t = *state;
    ta_error err;
    const soup cube = brick(&t->pool, (double[]){0, 0, 0}, (double[]){10, 10, 10});
    save_stl(heap(&t->pool, cube, brick(&t->pool, (double[]){10, 0, 0}, (double[]){20, 10, 10})), "a.stl", true);
    assert_ok(try_device(t, "a.stl", ON_FIRST, &err));
    assert_near(volume_mm3(t), 2000, 1e-6);
    assert_true(warned(t, "the faces between its solids"));
    save_stl(heap(&t->pool, cube, brick(&t->pool, (double[]){0, 0, 0}, (double[]){20, 10, 10})), "b.stl", true);
    assert_ok(try_device(t, "b.stl", ON_FIRST, &err));
    assert_near(volume_mm3(t), 2000, 1e-6);
    save_stl(heap(&t->pool, cube, brick(&t->pool, (double[]){10, 2, 2}, (double[]){20, 7, 7})), "c.stl", true);
    assert_ok(try_device(t, "c.stl", ON_FIRST, &err));
    assert_near(volume_mm3(t), 1250, 0.01);
    assert_ok(try_device(t, save_stl(revolve(&t->pool, 8, CROSSED, 32, 4), "d.stl", true), ON_FIRST, &err));
    assert_sound(&t->device);
    assert_near(volume_mm3(t) / (M_PI * (25 + 49) * 20), 1, 2e-3);
}

/* The elements are a hundred times larger than the wall is thick. */
static void a_thin_wall_does_not_leak_and_a_pinhole_does_not_close(void **state) {
    static const char *const KEYS = "fill: outside\nboundaries: {inlet: {type: piston, plane: {z: 0}}}";
    trial *t = *state;
    ta_error err;
    const double sealed[][2] = {{0, 0}, {20, 0}, {20, 40}, {0, 40}, {0, 40.1}, {20.1, 40.1}, {20.1, -0.1}, {0, -0.1}};
    assert_ok(try_device(t, save_stl(revolve(&t->pool, 8, sealed, 96, 4), "sealed.stl", true), KEYS, &err));
    assert_sound(&t->device);
    assert_near(volume_mm3(t) / (M_PI * 400 * 40), 1, 1e-3);
    assert_true(warned(t, "the source cannot reach"));
    assert_in_range(t->device.node_count, 1000, 20000);
    const double holed[][2] = {{0, 0},       {20, 0},      {20, 40},     {0.15, 40},
                               {0.15, 40.1}, {20.1, 40.1}, {20.1, -0.1}, {0, -0.1}};
    assert_ok(try_device(t, save_stl(revolve(&t->pool, 8, holed, 96, 4), "holed.stl", true), KEYS, &err));
    assert_int_equal(t->log.warning_count, 0);
    assert_int_equal(t->device.region_count, 1);
    assert_true(patch_named(&t->device, "open air")->faces.count > 0);
}

/* Two halves of a box, with a slit between them. */
static void a_slit_stays_open_and_a_seam_is_closed_with_a_warning(void **state) {
    static const char *const KEYS = "fill: outside\nboundaries: {inlet: {type: piston, plane: {z: 0}}}";
    trial *t = *state;
    for (int is_seam = 0; is_seam < 2; is_seam++) {
        const double middle = 5, top = middle + (is_seam ? 0.004 : 0.05);
        const soup s = heap(&t->pool, brick(&t->pool, (double[]){0, 0, 0}, (double[]){20, 10, middle}),
                            brick(&t->pool, (double[]){0, 0, top}, (double[]){20, 10, 10}));
        ta_error err;
        assert_ok(try_device(t, save_stl(s, "halves.stl", true), KEYS, &err));
        assert_int_equal(warned(t, "are taken as closed seams"), is_seam);
        assert_int_equal(t->log.warning_count, is_seam);
        const double walls_mm2 = 1e6 * area_m2(&t->device, &patch_named(&t->device, "other walls")->faces);
        assert_near(walls_mm2 / (200 + 600 + (is_seam ? 0 : 400)), 1, 0.01);
    }
}

static void lettering_costs_few_elements_and_shows_in_the_deviation(void **state) {
    static const char *const KEYS = "fill: outside\nboundaries: {inlet: {type: piston, plane: {z: 0}}}";
    trial *t = *state;
    ta_error err;
    soup s = brick(&t->pool, (double[]){0, 0, 0}, (double[]){60, 30, 20});
    assert_ok(try_device(t, save_stl(s, "plain.stl", true), KEYS, &err));
    assert_true(t->device.deviation_m < 1e-9);
    const int plain_count = t->device.node_count;
    uint64_t seed = 3;
    for (int i = 0; i < 40; i++) {
        const double x = 5 + 1.25 * i, y = 8 + 10 * random_unit(&seed);
        s = heap(&t->pool, s, brick(&t->pool, (double[]){x, y, 19}, (double[]){x + 0.6, y + 4, 20.3}));
    }
    assert_ok(try_device(t, save_stl(s, "lettered.stl", true), KEYS, &err));
    assert_int_equal(t->log.warning_count, 0);
    assert_in_range(t->device.node_count, plain_count / 2, 2 * plain_count);
    assert_near(t->device.deviation_m, 0.3e-3, 0.1e-3);
}

static void holes_are_patched_and_loose_sheets_dropped_with_a_warning(void **state) {
    trial *t = *state;
    ta_error err;
    soup s = ball(&t->pool, true, 4);
    memset(s.corners[800], 0, 7 * sizeof *s.corners);
    memset(s.corners[880], 0, 3 * sizeof *s.corners);
    assert_ok(try_device(t, save_stl(s, "torn.stl", true), ON_FIRST, &err));
    assert_true(warned(t, "ragged hole"));
    assert_near(volume_mm3(t) / (4 * M_PI / 3 * 125000), 1, 2e-3);
    soup sheet = brick(&t->pool, (double[]){0, -9, -9}, (double[]){1, 9, 9});
    sheet.count = 2;
    assert_ok(
        try_device(t, save_stl(heap(&t->pool, ball(&t->pool, true, 4), sheet), "sheet.stl", true), ON_FIRST, &err));
    assert_true(warned(t, "sheets without thickness"));
    assert_near(volume_mm3(t) / (4 * M_PI / 3 * 125000), 1, 2e-3);
}

/* Each side of a cube has a grid of its own, so no two share an edge. */
static void faces_that_do_not_match_are_stitched(void **state) {
    trial *t = *state;
    soup s = {0, ta_pool_alloc(&t->pool, 300, sizeof *s.corners)};
    for (int side = 0; side < 6; side++)
        for (int i = 0, n = side + 1; i < n * n; i++, s.count += 2) {
            double low[3], high[3];
            const int axis = side / 2, u = (axis + 1) % 3, v = (axis + 2) % 3, row = i / n, column = i % n;
            low[axis] = 0, low[u] = 10.0 * row / n, low[v] = 10.0 * column / n;
            high[axis] = 10, high[u] = 10.0 * (row + 1) / n, high[v] = 10.0 * (column + 1) / n;
            memcpy(s.corners[s.count], brick(&t->pool, low, high).corners + 2 * (size_t)side, 2 * sizeof *s.corners);
        }
    ta_error err;
    assert_ok(try_device(t, save_stl(pose(s, 5), "grids.stl", true), ON_FIRST, &err));
    assert_int_equal(t->log.warning_count, 0);
    assert_near(volume_mm3(t), 1000, 0.01);
}

static bool note_progress(void *context, const char *phase, double fraction) {
    double *seen = context;
    (void)phase;
    seen[0] += fraction > seen[1];
    seen[1] = fmax(seen[1], fraction);
    return true;
}

static void meshing_shows_progress_and_stops_at_its_limit(void **state) {
    static const char *const KEYS = "fill: outside\nband: [20, 9000]\n" ON_FIRST;
    trial *t = *state;
    ta_error err;
    double seen[2] = {0, 0};
    t->monitor = (ta_monitor){.progress = note_progress, .user = seen};
    assert_ok(try_device(t, save_stl(ball(&t->pool, true, 4), "ball.stl", true), KEYS, &err));
    assert_true(seen[0] >= 1 && seen[1] <= 1);
    setenv("THINAIR_MESHER_SECONDS", "1e-9", 1);
    const ta_status status = try_device(t, "ball.stl", KEYS, &err);
    unsetenv("THINAIR_MESHER_SECONDS");
    assert_refused(status, "meshing it passed the limit of");
    assert_refused(try_device(t, "ball.stl", "fill: outside\nband: [20, 400000]\nsample_rate: 1e6\n" ON_FIRST, &err),
                   "past the limit of");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(overlapping_solids_act_as_their_union_in_any_pose),
        trial_test(bodies_of_air_that_touch_or_cross_are_joined),
        trial_test(a_thin_wall_does_not_leak_and_a_pinhole_does_not_close),
        trial_test(a_slit_stays_open_and_a_seam_is_closed_with_a_warning),
        trial_test(lettering_costs_few_elements_and_shows_in_the_deviation),
        trial_test(holes_are_patched_and_loose_sheets_dropped_with_a_warning),
        trial_test(faces_that_do_not_match_are_stitched),
        trial_test(meshing_shows_progress_and_stops_at_its_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
