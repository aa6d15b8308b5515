/* Devices of several files, bodies with two sides, and regions. */
#include "shape/fixture.h"

#include "numerics/element/element.h"

/* A box, 10 by 10 by 20, from z, with the groups low, high and air. Its faces match those of the next. */
static void save_box(const char *name, double z, int nodes_per_edge) {
    run_gmsh("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, %g, 10, 10, 20}; Transfinite Curve{:} = %d;"
             "Transfinite Surface{:}; Physical Surface(\"low\") = {5}; Physical Surface(\"high\") = {6};"
             "Physical Volume(\"air\") = {1}; Mesh 3; Save \"%s\";",
             z, nodes_per_edge, name);
}

static int save_meshes(void **state) {
    (void)state;
    save_box("front.msh", 0, 4);
    save_box("rear.msh", 20, 4);
    save_box("apart.msh", 21, 4);
    save_box("into.msh", 11, 4);
    run_gmsh("%s Coherence; %s Physical Volume(\"first\") = {1}; Physical Volume(\"second\") = {2}; Mesh 3;"
             "Save \"joined.msh\"; Mesh.MshFileVersion = 2.2; Save \"joined-2.msh\";",
             TWO_BOXES, BOX_GROUPS);
    run_gmsh("SetFactory(\"OpenCASCADE\"); Cylinder(1) = {0, 0, 0, 0, 0, 100, 5, Pi}; Mesh.MeshSizeMax = 5;"
             "Mesh 3; SetOrder 2; Save \"half.msh\";");
    return 0;
}

#define FRONT_DRIVEN "receivers: {p: {surface: \"front.msh:low\"}}\nboundaries: {\"front.msh:low\": piston"

static void air_passes_where_two_files_coincide(void **state) {
    trial *t = *state;
    ta_error err;
    for (int refine = 0; refine < 2; refine++) {
        t->options.refine = refine;
        assert_ok(try_device(t, "[front.msh, rear.msh]", FRONT_DRIVEN ", \"rear.msh:high\": anechoic}", &err));
        assert_sound(&t->device);
        assert_int_equal(t->device.region_count, 1);
        assert_int_equal(t->log.warning_count, 0);
        assert_near(t->device.volume_m3, 4000e-9, 1e-15);
        assert_near(area_m2(&t->device, &patch_named(&t->device, "other walls")->faces), 1600e-6, 1e-12);
    }
}

/* A square end on its like, a round one on its like, and a round one on a wall, in either order. */
static void faces_that_differ_are_made_to_match(void **state) {
    trial *t = *state;
    ta_error err;
    save_box("finer.msh", 20, 6);
    for (int i = 0; i < 2; i++)
        run_gmsh(
            "SetFactory(\"OpenCASCADE\"); Cylinder(1) = {5, 5, %d, 0, 0, 20, 3}; Mesh.MeshSizeMax = %g;"
            "Physical Surface(\"low\") = {3}; Physical Volume(\"air\") = {1}; Mesh 3; SetOrder 2; Save \"pipe%d.msh\";",
            20 * i, 2 - 0.7 * i, i);
    static const struct {
        const char *meshes;
        double volume, area;
    } CASES[] = {{"[front.msh, finer.msh]", 4000, 1800},
                 {"[pipe0.msh, pipe1.msh]", 360 * M_PI, 258 * M_PI},
                 {"[front.msh, pipe1.msh]", 2000 + 180 * M_PI, 1000 + 120 * M_PI},
                 {"[pipe1.msh, front.msh]", 2000 + 180 * M_PI, 1000 + 120 * M_PI}};
    for (int i = 0; i < 4; i++) {
        assert_ok(try_device(t, CASES[i].meshes, "boundaries: {inlet: {type: piston, plane: {z: 0}}}", &err));
        assert_sound(&t->device);
        assert_int_equal(t->device.region_count, 1);
        assert_near(1e9 * t->device.volume_m3 / CASES[i].volume, 1, 2e-3);
        const double area =
            area_m2(&t->device, &t->device.patches[0].faces) + area_m2(&t->device, &t->device.patches[1].faces);
        assert_near(1e6 * area / CASES[i].area, 1, 5e-3);
    }
}

static void a_condition_between_two_files_parts_them(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, "[front.msh, rear.msh]", FRONT_DRIVEN ", \"front.msh:high\": wall}", &err));
    assert_near(t->device.volume_m3, 2000e-9, 1e-15);
    assert_ok(try_device(t, "[front.msh, rear.msh]",
                         FRONT_DRIVEN ", \"rear.msh:low\": {type: screen, resistance: 260}}", &err));
    assert_int_equal(t->device.region_count, 2);
    assert_int_equal(t->device.patches[1].back.count, 18);
}

static void a_name_means_its_group_in_each_file(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(
        try_device(t, "[front.msh, apart.msh]", "boundaries: {low: piston}\nreceivers: {p: {surface: low}}", &err));
    assert_int_equal(t->device.region_count, 2);
    assert_near(area_m2(&t->device, &t->device.patches[0].faces), 200e-6, 1e-12);
    assert_ok(
        try_device(t, "[front.msh, apart.msh]", FRONT_DRIVEN ", b: {type: wall, faces: [\"front.msh:6\"]}}", &err));
    assert_near(area_m2(&t->device, &t->device.patches[1].faces), 100e-6, 1e-12);
    assert_refused(try_device(t, "[front.msh, apart.msh]", FRONT_DRIVEN ", b: {type: wall, faces: [1]}}", &err),
                   "FILE:3");
    assert_refused(try_device(t, "[front.msh, apart.msh]", FRONT_DRIVEN ", \"rear.msh:low\": wall}", &err),
                   "no boundary \"rear.msh:low\"");
}

static void meshes_that_overlap_are_refused(void **state) {
    trial *t = *state;
    ta_error err;
    assert_refused(try_device(t, "[front.msh, into.msh]", FRONT_DRIVEN "}", &err), "into.msh overlap");
    assert_refused(try_device(t, "[front.msh, front.msh]", FRONT_DRIVEN "}", &err), "overlap");
}

static void each_group_has_its_share_of_the_motion(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, "front.msh", "boundaries: {inlet: {type: piston, groups: {low: 1, high: 0.7}}}", &err));
    const ta_patch *patch = &t->device.patches[0];
    assert_int_equal(patch->faces.count, 36);
    for (int f = 0; f < patch->faces.count; f++)
        assert_near(patch->shares[f], t->device.xyz_m[*ta_nodes_of(&patch->faces, f)][2] == 0 ? 1 : 0.7, 0);
    assert_ok(try_device(t, "front.msh", "boundaries: {inlet: {type: piston, groups: [low, high]}}", &err));
    assert_null(t->device.patches[0].shares);
    assert_int_equal(t->device.sites[0].faces.count, 36);
    assert_refused(try_device(t, "front.msh", "boundaries: {inlet: {type: piston, groups: [low, hihg]}}", &err),
                   "did you mean \"high\"");
    assert_refused(try_device(t, "front.msh", "boundaries: {inlet: {type: port, groups: {low: 2}}}", &err), "a list");
    assert_refused(try_device(t, "front.msh", "boundaries: {inlet: {type: piston, groups: {low: 1, 1: 2}}}", &err),
                   "in two groups");
}

static void a_body_inside_the_air_has_two_sides(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, "joined.msh", "boundaries: {middle: {type: piston, direction: [0, 0, 1]}}", &err));
    assert_sound(&t->device);
    assert_int_equal(t->device.region_count, 2);
    assert_near(area_m2(&t->device, &t->device.patches[0].faces), 200e-6, 1e-12);
    assert_refused(try_device(t, "joined.msh", "boundaries: {middle: piston}", &err), "direction");
    assert_refused(try_device(t, "[front.msh, rear.msh]",
                              "boundaries: {inlet: {type: piston, groups: [front.msh:high, rear.msh:low]}}", &err),
                   "direction");
}

static void a_half_without_a_plane_of_symmetry_is_warned_of(void **state) {
    trial *t = *state;
    ta_error err;
#define HALF "sector: 2\nboundaries: {inlet: {type: piston, plane: {z: 0}}"
    assert_ok(try_device(t, "half.msh", HALF "}", &err));
    assert_true(warned(t, "in the plane y = 0") && warned(t, "{type: symmetry, plane: {y: 0}}"));
    assert_ok(try_device(t, "half.msh", HALF ", cut: {type: symmetry, plane: {y: 0}}}", &err));
    assert_false(warned(t, "looks like a cut"));
    assert_ok(try_device(t, "half.msh", HALF ", cut: {type: wall, plane: {y: 0}}}", &err));
    assert_false(warned(t, "looks like a cut"));
}

/* The device of joined boxes, with regions of these names. */
static ta_status try_regions(trial *t, const char *mesh, const char *first, const char *second, ta_error *err) {
    TA_TRY(try_device(t, mesh, DRIVEN, err));
    t->spec.region_count = second ? 2 : 1;
    t->spec.regions = ta_pool_copy(&t->pool, (ta_region[]){{.name = first}, {.name = second}}, 2, sizeof(ta_region));
    return ta_device_create(&t->pool, &t->spec, NULL, &t->log, &t->device, err);
}

static void regions_fill_their_volume_groups(void **state) {
    trial *t = *state;
    ta_error err;
    for (int version = 0; version < 2; version++) {
        const char *mesh = version ? "joined-2.msh" : "joined.msh";
        assert_ok(try_regions(t, mesh, "second", NULL, &err));
        for (int e = 0; e < t->device.cells.count; e++) {
            ta_element cell;
            ta_element_get(&t->device.cells, e, t->device.xyz_m, &cell);
            assert_int_equal(t->device.materials[e], ta_element_box(&cell).high[2] > 0.02001 ? 0 : -1);
        }
        assert_refused(try_regions(t, mesh, "second", "air", &err), "\"second\" and \"air\" overlap");
        assert_refused(try_regions(t, mesh, "middle", NULL, &err), "is no volume group");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(air_passes_where_two_files_coincide),
        trial_test(faces_that_differ_are_made_to_match),
        trial_test(a_condition_between_two_files_parts_them),
        trial_test(a_name_means_its_group_in_each_file),
        trial_test(meshes_that_overlap_are_refused),
        trial_test(each_group_has_its_share_of_the_motion),
        trial_test(a_body_inside_the_air_has_two_sides),
        trial_test(a_half_without_a_plane_of_symmetry_is_warned_of),
        trial_test(regions_fill_their_volume_groups),
    };
    return cmocka_run_group_tests(tests, save_meshes, NULL);
}
