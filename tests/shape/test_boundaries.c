/* Boundaries and receivers are found on the mesh. */
#include "shape/fixture.h"

#include "base/text.h"

static int save_meshes(void **state) {
    (void)state;
    run_gmsh("%s Physical Surface(\"ends, both\") = {2, 3}; Physical Surface(\"entr\u00E9e 1\") = {3};"
             "Physical Surface(\"d\351but\") = {3}; Mesh 3; Save \"linear.msh\"; SetOrder 2; Save \"tube.msh\";",
             TUBE);
    run_gmsh(
        "SetFactory(\"OpenCASCADE\"); Cylinder(1) = {0, 0, 0, 0, 0, 100, 5}; Mesh.MeshSizeMax = 4; Mesh 3; SetOrder 2;"
        "Save \"bare.msh\"; Physical Surface(\"inlet\") = {3}; Save \"faces.msh\";"
        "Physical Surface(\"rest\") = {1, 2}; Mesh.MshFileVersion = 2.2; Save \"faces-2.msh\";");
    run_gmsh("%s %s Mesh 3; Save \"touching.msh\";", TWO_BOXES, BOX_GROUPS);
    run_gmsh("%s Translate{0, 0, 0.01}{Volume{2};} %s Mesh 3; Save \"apart.msh\";", TWO_BOXES, BOX_GROUPS);
    run_gmsh("%s Translate{1, 2, -0.5}{Volume{2};} %s Mesh 3; Save \"overlapping.msh\";", TWO_BOXES, BOX_GROUPS);
    run_gmsh("%s Rectangle(99) = {0, 0, 10, 10, 5}; BooleanFragments{Volume{:}; Surface{99}; Delete;}{} %s"
             "Physical Surface(\"flap\") = Surface In BoundingBox{-1, -1, 9, 11, 11, 11}; Mesh 3; Save \"joined.msh\";",
             TWO_BOXES, BOX_GROUPS);
    return 0;
}

static void a_group_goes_by_any_name_or_its_number(void **state) {
    static const char *const NAMES[] = {"inlet", "2", "\"entr\u00E9e 1\"", "d\u00E9but", "\"ends, both\""};
    trial *t = *state;
    ta_error err;
    for (int i = 0; i < 5; i++) {
        const char *keys = ta_pool_printf(&t->pool, "boundaries: {%s: piston}", NAMES[i]);
        assert_ok(try_device(t, scratch_path("tube.msh"), keys, &err));
        assert_near(area_m2(&t->device, &t->device.patches[0].faces) / TUBE_END_M2, i < 4 ? 1 : 2, 2e-3);
    }
}

static void each_missing_thing_has_its_own_advice(void **state) {
    static const char *const CASES[][3] = {
        {"tube.msh", "boundaries: {inlett: piston}", "case.yaml:1: no boundary \"inlett\""},
        {"tube.msh", "boundaries: {inlett: piston}",
         "did you mean \"inlet\"? use one of: inlet, outlet, wall, \"ends, both\""},
        {"tube.msh", DRIVEN "receivers: {p: {surface: Outlet}}", "did you mean \"outlet\"?"},
        {"tube.msh", "boundaries: {air: piston}", "a group of volumes, not of surfaces"},
        {"bare.msh", DRIVEN, "no physical groups: add Physical Surface(\"inlet\")"},
        {"faces.msh", DRIVEN, "it has surface groups only, and Gmsh saves only"},
        {"bare.msh", "boundaries: {inlet: {type: piston, faces: 7}}", "no face number 7"},
        {"bare.msh", "boundaries: {inlet: {type: piston, plane: {z: 98}}}", "the nearest is z = 100"},
        {"bare.msh", "boundaries: {inlet: {type: piston, box: [0, 0, 40, 1, 1, 41]}}", "widen the box"},
    };
    ta_error err;
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++)
        assert_refused(try_device(*state, scratch_path(CASES[i][0]), CASES[i][1], &err), CASES[i][2]);
}

static void faces_are_chosen_by_number_plane_or_box(void **state) {
    static const char *const CHOICES[] = {"faces: [2]", "plane: {z: 100.001}", "box: [-6, -6, 90, 6, 6, 100]"};
    trial *t = *state;
    ta_error err;
    for (int i = 0; i < 3; i++) {
        const char *keys = ta_pool_printf(&t->pool, "boundaries: {inlet: {type: piston, %s}}", CHOICES[i]);
        assert_ok(try_device(t, scratch_path("bare.msh"), keys, &err));
        const ta_elements *faces = &t->device.patches[0].faces;
        assert_near(area_m2(&t->device, faces) / TUBE_END_M2, 1, 1e-3);
        assert_near(t->device.xyz_m[faces->nodes[0]][2], 0.1, 1e-15);
        assert_int_equal(t->device.sites[0].faces.count, faces->count);
    }
}

static void a_face_takes_one_condition(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_path("tube.msh");
    assert_refused(try_device(t, path, "boundaries: {inlet: piston, \"ends, both\": wall}", &err),
                   "two conditions, from \"inlet\" (piston) and \"ends, both\" (wall)");
    assert_ok(try_device(t, path, "boundaries: {wall: piston, outlet: wall, \"ends, both\": wall}", &err));
    assert_sound(&t->device);
}

static void volumes_that_only_touch_are_located(void **state) {
    trial *t = *state;
    ta_error err;
    assert_refused(try_device(t, scratch_path("touching.msh"), DRIVEN, &err), ", 20) but share no nodes");
    assert_refused(try_device(t, scratch_path("overlapping.msh"), DRIVEN, &err), "touch or overlap");
    assert_ok(try_device(t, scratch_path("touching.msh"), "boundaries: {inlet: piston, middle: wall}", &err));
    assert_near(t->device.volume_m3, 2e-6, 1e-18);
}

static void air_out_of_reach_is_left_out(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_path("apart.msh");
    assert_ok(try_device(t, path, DRIVEN, &err));
    assert_sound(&t->device);
    assert_near(t->device.volume_m3, 2e-6, 1e-18);
    assert_true(warned(t, "that air is left out"));
    assert_refused(try_device(t, path, DRIVEN "receivers: {p: {surface: outlet}}", &err), "cannot reach the receiver");
    assert_refused(try_device(t, path, DRIVEN "receivers: {p: {point: [5, 5, 30]}}", &err),
                   "cannot reach the receiver");
    assert_refused(try_device(t, path, "boundaries: {inlet: piston, outlet: anechoic}", &err),
                   "cannot reach the boundary");
}

static void a_volume_in_no_group_is_pointed_out(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_file("half.geo", "%s Coherence; Physical Volume(1) = {1};\n", TWO_BOXES);
    const char *keys = "boundaries: {inlet: {type: piston, plane: {z: 0}}}";
    assert_ok(try_device(t, path, keys, &err));
    assert_near(t->device.volume_m3, 2e-6, 1e-18);
    run_gmsh("%s Mesh 3; Mesh.SaveAll = 1; Save \"half.msh\";", read_text(t, path));
    assert_ok(try_device(t, scratch_path("half.msh"), keys, &err));
    assert_true(warned(t, "volume 2 is in no physical group"));
}

static void a_group_inside_is_a_wall_only_if_the_case_says_so(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_path("joined.msh");
    assert_ok(try_device(t, path, DRIVEN "receivers: {p: {surface: middle}}", &err));
    assert_near(t->device.volume_m3, 4e-6, 1e-18);
    assert_near(area_m2(&t->device, &patch_named(&t->device, "other walls")->faces), 1700e-6, 1e-15);
    assert_near(area_m2(&t->device, &t->device.sites[0].faces), 100e-6, 1e-16);
    assert_ok(try_device(t, path, "boundaries: {inlet: piston, middle: lossless}", &err));
    assert_sound(&t->device);
    assert_near(t->device.volume_m3, 2e-6, 1e-18);
    assert_ok(try_device(t, path, "boundaries: {inlet: piston, flap: wall}", &err));
    assert_sound(&t->device);
    assert_near(t->device.volume_m3, 4e-6, 1e-18);
    assert_near(area_m2(&t->device, &t->device.patches[1].faces), 2 * 50e-6, 1e-16);
    assert_refused(try_device(t, path, "boundaries: {middle: piston}", &err), "lies inside the air");
}

/* Checks that the twins coincide, and are one node exactly along the rim y = rim_m. */
static void assert_twins(const ta_device *device, const ta_patch *screen, double rim_m) {
    assert_int_equal(screen->back.count, screen->faces.count);
    for (int i = 0; i < screen->faces.start[screen->faces.count]; i++) {
        const int front = screen->faces.nodes[i], back = screen->back.nodes[i];
        assert_memory_equal(device->xyz_m[front], device->xyz_m[back], sizeof(double[3]));
        assert_int_equal(front == back, fabs(device->xyz_m[front][1] - rim_m) < 1e-12);
        assert_int_equal(device->regions[front], 0);
        assert_int_equal(device->regions[back], device->region_count - 1);
    }
}

static void a_screen_doubles_its_nodes_but_for_a_free_rim(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_path("joined.msh");
    assert_ok(
        try_device(t, path, "boundaries: {inlet: piston, s: {type: screen, resistance: 9, plane: {z: 20}}}", &err));
    assert_sound(&t->device);
    assert_int_equal(t->device.region_count, 2);
    assert_near(t->device.volume_m3, 4e-6, 1e-18);
    assert_near(area_m2(&t->device, &t->device.patches[1].faces), 100e-6, 1e-16);
    assert_twins(&t->device, &t->device.patches[1], -1);
    assert_ok(try_device(t, path, "boundaries: {inlet: piston, flap: {type: screen, resistance: 9}}", &err));
    assert_int_equal(t->device.region_count, 1);
    assert_twins(&t->device, &t->device.patches[1], 5e-3);
    assert_ok(try_device(t, path, "boundaries: {inlet: piston, outlet: {type: screen, resistance: 9}}", &err));
    assert_int_equal(t->device.patches[1].back.count, 0);
    assert_near(area_m2(&t->device, &t->device.patches[1].faces), 100e-6, 1e-16);
}

/* How far the place that the weights interpolate lies from the point, in mm. */
static double miss_mm(trial *t, const char *mesh, double x, double y, double z) {
    ta_error err;
    const char *keys = ta_pool_printf(&t->pool, DRIVEN "receivers: {p: {point: [%.17g, %.17g, %.17g]}}", x, y, z);
    assert_ok(try_device(t, scratch_path(mesh), keys, &err));
    const ta_site *site = &t->device.sites[0];
    double miss[3] = {x, y, z};
    for (int k = 0; k < site->node_count; k++)
        for (int d = 0; d < 3; d++) miss[d] -= 1e3 * site->weights[k] * t->device.xyz_m[site->nodes[k]][d];
    return sqrt(miss[0] * miss[0] + miss[1] * miss[1] + miss[2] * miss[2]);
}

static void a_point_works_anywhere_in_or_on_the_air(void **state) {
    trial *t = *state;
    assert_near(miss_mm(t, "tube.msh", 1, 2, 50), 0, 1e-9);
    assert_near(miss_mm(t, "tube.msh", 5, 0, 0), 0, 1e-9);    /* A node. */
    assert_near(miss_mm(t, "tube.msh", 5, 0, 33.3), 0, 1e-9); /* An edge. */
    assert_near(miss_mm(t, "tube.msh", 0, 0, 100), 0, 1e-9);  /* An end cap. */
    for (int i = 0; i <= 50; i++) { /* The wall, which chords of 45 to 60 degrees miss by up to 0.67 mm. */
        assert_near(miss_mm(t, "tube.msh", 5 * cos(i), 5 * sin(i), 2 * i), 0, 0.03);
        assert_near(miss_mm(t, "linear.msh", 5 * cos(i), 5 * sin(i), 2 * i), 0, 0.67);
    }
}

static void a_point_outside_is_refused_with_its_distance(void **state) {
    static const char *const POINTS[][2] = {{"0, 0, 103", "3 mm outside"},
                                            {"0, 0, -0.1", "0.1 mm outside"},
                                            {"5.3, 0, 50", "0.3 mm outside"},
                                            {"8, 0, 104", "5 mm outside"}};
    trial *t = *state;
    ta_error err;
    for (size_t i = 0; i < sizeof POINTS / sizeof *POINTS; i++) {
        const char *keys = ta_pool_printf(&t->pool, DRIVEN "receivers: {p: {point: [%s]}}", POINTS[i][0]);
        assert_refused(try_device(t, scratch_path("tube.msh"), keys, &err), POINTS[i][1]);
    }
    assert_refused(try_device(t, scratch_path("linear.msh"), DRIVEN "receivers: {p: {point: [0, 0, 100.1]}}", &err),
                   "0.1 mm outside");
    assert_refused(try_device(t, scratch_path("tube.msh"),
                              "boundaries: {inlet: piston, outlet: flanged}\nreceivers: {p: {far: [0, 0, 1]}}", &err),
                   "lies inside the mesh");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(a_group_goes_by_any_name_or_its_number),
        trial_test(each_missing_thing_has_its_own_advice),
        trial_test(faces_are_chosen_by_number_plane_or_box),
        trial_test(a_face_takes_one_condition),
        trial_test(volumes_that_only_touch_are_located),
        trial_test(air_out_of_reach_is_left_out),
        trial_test(a_volume_in_no_group_is_pointed_out),
        trial_test(a_group_inside_is_a_wall_only_if_the_case_says_so),
        trial_test(a_screen_doubles_its_nodes_but_for_a_free_rim),
        trial_test(a_point_works_anywhere_in_or_on_the_air),
        trial_test(a_point_outside_is_refused_with_its_distance),
    };
    return cmocka_run_group_tests(tests, save_meshes, NULL);
}
