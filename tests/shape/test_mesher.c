/* Scripts and CAD files go through Gmsh, which is kept from doing harm. */
#include "shape/fixture.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/vector.h"
#include "numerics/element/element.h"
#include "shape/import/load.h"

static const char ENDLESS[] = "For i In {0:1e15}\nx = i;\nEndFor\n";

static const char *tube_with(const char *more) { return scratch_file("tube.geo", "%s%s", TUBE, more); }
static bool exists(const char *name) { return access(scratch_path(name), F_OK) == 0; }

static void assert_no_child_is_left(void) {
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
    assert_int_equal(errno, ECHILD);
}

static void a_script_gives_the_same_curved_mesh_each_time(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, tube_with("// No line end"), DRIVEN, &err));
    const ta_device first = t->device;
    assert_sound(&first);
    assert_near(first.volume_m3 / TUBE_VOLUME_M3, 1, 1e-3);
    assert_int_equal(t->log.warning_count, 0);
    assert_ok(
        try_device(t, scratch_file("a b\xC3\xA9.GEO", "\xEF\xBB\xBF%sMesh.ElementOrder = 3;\r\n", TUBE), DRIVEN, &err));
    assert_int_equal(t->device.node_count, first.node_count);
    assert_memory_equal(t->device.xyz_m, first.xyz_m, first.node_count * sizeof *first.xyz_m);
    assert_no_child_is_left();
}

static void a_scripts_usual_options_are_honoured(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = tube_with("Mesh.ScalingFactor = 0.001; Mesh.OptimizeNetgen = 1; Print.Format = 10; Save = 1;");
    assert_ok(try_device(t, path, DRIVEN "unit: m\nreceivers: {p: {point: [0, 0, 0.1]}}", &err));
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 1, 1e-3);
}

static void parameters_reach_the_script(void **state) {
    trial *t = *state;
    ta_error err;
    tube_with("");
    const char *path = scratch_file("outer.geo", "Include \"tube.geo\";\n");
    assert_ok(try_device(t, path, DRIVEN "parameters: {radius: 2.5, size: 2}", &err));
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 0.25, 3e-4);
    assert_refused(try_device(t, path, DRIVEN "parameters: {radus: 2}", &err),
                   "did you mean \"radius\"? use one of: radius, size;");
    assert_refused(try_device(t, small_mesh("", ""), DRIVEN "parameters: {size: 2}", &err), "only a .geo file");
}

/* Meshing this would take minutes and gigabytes, and the limit on time would name another cause. */
static void bad_input_is_refused_before_meshing(void **state) {
    static const char *const CASES[][2] = {
        {"boundaries: {inlte: piston}", "did you mean \"inlet\"?"},
        {DRIVEN "receivers: {p: {point: [0, 0, 500]}}", "400 mm outside"},
        {DRIVEN "unit: m", "is the unit right?"},
        {DRIVEN "geometry: axisymmetric", "geometry: 3d"},
        {DRIVEN, "past the limit of 10000000"},
    };
    ta_error err;
    const char *path = tube_with("MeshSize{Point{:}} = 1e-5;");
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++)
        assert_refused(try_device(*state, path, CASES[i][0], &err), CASES[i][1]);
    assert_no_child_is_left();
}

static void gmshs_errors_become_ours(void **state) {
    ta_error err;
    assert_refused(try_device(*state, tube_with("x = ;\n"), DRIVEN, &err), "tube.geo:5: Gmsh says: syntax error");
    assert_refused(try_device(*state, tube_with("Include \"absent.geo\";\n"), DRIVEN, &err), "absent.geo");
    assert_refused(try_device(*state, scratch_file("self.geo", "Include \"self.geo\";\n"), DRIVEN, &err),
                   "includes itself");
    assert_refused(try_device(*state, scratch_file("none.geo", "x = 1;"), DRIVEN, &err), "has no volume elements");
}

static void a_script_writes_no_files_and_runs_no_option_file(void **state) {
    trial *t = *state;
    ta_error err;
    scratch_file("kept.txt", "kept");
    scratch_file("tube.geo.opt", "Mesh.MeshSizeFactor = 0.5; Error(\"the option file ran\");\n");
    const char *path = tube_with("Printf(\"x\") > \"kept.txt\"; Printf(\"x\") > \"log.txt\"; CreateDir \"folder\";\n"
                                 "Mesh 3; Save \"saved.msh\"; Save \"saved.brep\"; Save \"saved.stl\"; Exit;\n");
    const ta_status status = try_device(t, path, DRIVEN, &err);
    assert_int_equal(unlink(scratch_path("tube.geo.opt")), 0);
    assert_ok(status);
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 1, 1e-3);
    assert_false(exists("log.txt") || exists("folder") || exists("saved.msh") || exists("saved.brep") ||
                 exists("saved.stl"));
    assert_string_equal(read_text(t, scratch_path("kept.txt")), "kept");
}

static void shell_commands_run_only_if_allowed(void **state) {
    static const char *const WAYS[][2] = {
        {"Include \"command.geo\";", "command.geo:2: SystemCall would run a shell command"},
        {"Merge StrCat(\"comm\", \"and.geo\");", "--allow-shell"},
        {"Include \"command.txt\";", "--allow-shell"},
        {"Merge \"command.msh\";", "is not a Gmsh mesh"},
    };
    trial *t = *state;
    ta_error err;
    const char *command = ta_pool_printf(&t->pool, "\nSystemCall \"touch '%s'\";\n", scratch_path("ran"));
    scratch_file("command.geo", "%s", command);
    scratch_file("command.txt", "%s", command);
    assert_refused(try_device(t, scratch_file("command.msh", "%s%s", TUBE, command), DRIVEN, &err),
                   "is not a Gmsh mesh");
    assert_refused(try_device(t, scratch_file("command.step", "%s", command), DRIVEN, &err), "is not a STEP file");
    assert_refused(try_device(t, tube_with(command), DRIVEN, &err), "tube.geo:6: SystemCall");
    for (size_t i = 0; i < sizeof WAYS / sizeof *WAYS; i++)
        assert_refused(try_device(t, tube_with(WAYS[i][0]), DRIVEN, &err), WAYS[i][1]);
    assert_ok(try_device(t, tube_with("/* SystemCall \"a\"; */ s = \"SystemCall\"; // OnelabRun\n"), DRIVEN, &err));
    assert_false(exists("ran"));
    t->options.allow_shell = true;
    assert_ok(try_device(t, tube_with(WAYS[0][0]), DRIVEN, &err));
    assert_true(exists("ran"));
}

static ta_status try_with_setting(trial *t, const char *name, const char *value, const char *path, ta_error *err) {
    setenv(name, value, 1);
    const ta_status status = try_device(t, path, DRIVEN, err);
    unsetenv(name);
    return status;
}

static bool cancel(void *user, const char *phase, double fraction) {
    (void)phase, (void)fraction;
    return ++*(int *)user < 3;
}

static void a_crash_a_hang_and_a_cancellation_end_the_mesher(void **state) {
    trial *t = *state;
    ta_error err;
    const char *crasher = scratch_file("crasher", "#!/bin/sh\nulimit -c 0\nkill -SEGV $$\n");
    assert_int_equal(chmod(crasher, 0700), 0);
    assert_refused(try_with_setting(t, "THINAIR_MESHER", crasher, tube_with(""), &err),
                   "Gmsh crashed while reading it");
    assert_refused(try_with_setting(t, "THINAIR_MESHER_SECONDS", "0.3", tube_with(ENDLESS), &err), "still reading it");
    int calls = 0;
    t->monitor = (ta_monitor){.progress = cancel, .user = &calls};
    assert_int_equal(try_device(t, tube_with(ENDLESS), DRIVEN, &err), TA_CANCELLED);
    assert_no_child_is_left();
}

static void refining_a_script_makes_a_finer_mesh_of_the_true_shape(void **state) {
    const char *paths[] = {tube_with(""),
                           scratch_file("layers.geo", "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 5};"
                                                      "Mesh.MeshSizeMax = 4; Physical Surface(\"inlet\") = {1};"
                                                      "Extrude{0, 0, 100}{Surface{1}; Layers{9}; Recombine;}")};
    trial *t = *state;
    ta_error err;
    for (int i = 0; i < 2; i++) {
        t->options.refine = false;
        assert_ok(try_device(t, paths[i], DRIVEN, &err));
        const ta_device coarse = t->device;
        t->options.refine = true;
        assert_ok(try_device(t, paths[i], DRIVEN, &err));
        assert_sound(&t->device);
        assert_true(t->device.resolved_hz > 1.25 * coarse.resolved_hz);
        assert_true(fabs(t->device.volume_m3 - TUBE_VOLUME_M3) < fabs(coarse.volume_m3 - TUBE_VOLUME_M3) / 3);
    }
}

static double longest_edge_m(const ta_device *device, const ta_elements *faces) {
    double longest = 0;
    for (int f = 0; f < faces->count; f++) {
        ta_element face;
        ta_element_get(faces, f, device->xyz_m, &face);
        longest = fmax(longest, ta_element_longest_edge(&face));
    }
    return longest;
}

static void cad_is_meshed_for_its_band_its_curves_and_its_gaps(void **state) {
    trial *t = *state;
    ta_error err;
    run_gmsh(
        "SetFactory(\"OpenCASCADE\"); Cylinder(1) = {0, 0, 0, 0, 0, 100, 5}; Save \"tube.step\"; Delete{Volume{1};}"
        "Recursive Delete{Surface{:};} Box(1) = {0, 0, 0, 20, 20, 30}; Box(2) = {5, 10, 30, 6, 0.4, 6};"
        "Save \"slit.brep\";");
    const char *keys = "boundaries: {inlet: {type: piston, faces: 3}}\nband: [20, 16000]";
    assert_ok(try_device(t, scratch_path("tube.step"), keys, &err));
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 1, 2e-4); /* Twelve parabolas miss 1.6e-4 of a circle. */
    assert_in_range(t->device.resolved_hz, 16000, 24000);
    assert_refused(try_device(t, scratch_path("tube.step"), DRIVEN, &err), "a CAD file's faces have no names");
    assert_refused(try_device(t, scratch_path("slit.brep"),
                              "boundaries: {inlet: {type: piston, faces: 1}}\nunit: in\n"
                              "band: [20, 20000]",
                              &err),
                   "lower the band");

    keys = "boundaries: {inlet: {type: piston, plane: {z: 0}}, slit: {type: wall, plane: {y: 10}}}";
    assert_ok(try_device(t, scratch_path("slit.brep"), keys, &err));
    assert_sound(&t->device);
    assert_near(1e9 * t->device.volume_m3, 12000 + 14.4, 1e-6);
    assert_true(longest_edge_m(&t->device, &t->device.patches[1].faces) < 2.5 * 0.4e-3);
    assert_true(longest_edge_m(&t->device, &t->device.patches[0].faces) > 3e-3);
}

static void a_plane_cad_file_is_a_body_of_revolution(void **state) {
    trial *t = *state;
    ta_error err;
    run_gmsh("SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 10, 20}; Rectangle(2) = {4, 20, 0, 0.2, 10};"
             "Save \"plane.brep\";");
    const char *keys =
        "geometry: axisymmetric\nboundaries: {inlet: {type: piston, plane: {y: 0}}, slit: {type: wall, plane: {x: 4}}}";
    for (int refine = 0; refine < 2; refine++) {
        t->options.refine = refine;
        assert_ok(try_device(t, scratch_path("plane.brep"), keys, &err));
        assert_sound(&t->device);
        assert_near(1e9 * t->device.volume_m3, M_PI * (2000 + 10 * (4.2 * 4.2 - 16)), 1e-8);
        assert_near(longest_edge_m(&t->device, &t->device.patches[1].faces), 1.5 * 0.2e-3 / (1 + refine), 2e-5);
    }
}

static void a_long_duct_gets_long_cells_but_for_its_ends(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_file("duct.geo", "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 0.2, 400};\n");
    assert_ok(try_device(t, path,
                         "geometry: axisymmetric\nboundaries: {inlet: {type: piston, plane: {y: 0}}, "
                         "side: {type: wall, plane: {x: 0.2}}}",
                         &err));
    const ta_elements *side = &t->device.patches[1].faces;
    assert_near(longest_edge_m(&t->device, side), 4 * 1.5 * 0.2e-3, 2e-5);
    for (int e = 0; e < side->count; e++) {
        const double a_m = t->device.xyz_m[ta_nodes_of(side, e)[0]][1],
                     b_m = t->device.xyz_m[ta_nodes_of(side, e)[1]][1];
        if (fmin(a_m, b_m) < 1e-9 || fmax(a_m, b_m) > 0.4 - 1e-9) assert_true(fabs(a_m - b_m) < 2 * 0.2e-3);
    }
}

/* A mesh with footings is raised by Gmsh alone. */
static void cells_raised_from_their_faces_are_those_that_gmsh_makes(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = tube_with("");
    assert_ok(try_device(t, path, DRIVEN, &err));
    const ta_device ours = t->device;
    t->options.with_footings = true;
    assert_ok(try_device(t, path, DRIVEN, &err));
    assert_int_equal(ours.node_count, t->device.node_count);
    assert_int_equal(ours.cells.count, t->device.cells.count);
    for (int k = 0; k < ours.cells.start[ours.cells.count]; k++)
        assert_near(ta_distance3(ours.xyz_m[ours.cells.nodes[k]], t->device.xyz_m[t->device.cells.nodes[k]]), 0, 1e-12);
}

/* A script's shapes are first meshed as they are, to see whether they need joining. */
static void shapes_that_touch_or_overlap_make_no_gap(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, tube_with(""), DRIVEN, &err));
    for (int overlaps = 0; overlaps < 2; overlaps++) {
        const char *path = scratch_file("stack.geo",
                                        "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 4, 4, 4.83};\n"
                                        "Cylinder(2) = {1, 1, 4.83, 0, 0, 0.735, 0.4}; Box(3) = {0, 0, %s, 3, 3, 8};\n",
                                        overlaps ? "5.56" : "5.565");
        ta_mesh mesh;
        assert_ok(
            ta_mesh_load(&t->pool, &(ta_source){.path = path, .spec = &t->spec, .dimension = 3}, &t->log, &mesh, &err));
        assert_in_range(mesh.node_count, 500, 20000);
    }
}

static void a_step_file_is_read_in_its_own_unit(void **state) {
    trial *t = *state;
    ta_error err;
    run_gmsh("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 2, 3}; Save \"box.step\";");
    char *text = read_text(t, scratch_path("box.step")), *prefix = strstr(text, ".MILLI.");
    assert_non_null(prefix);
    const char *path = scratch_file("box.step", "%.*s.CENTI.%s", (int)(prefix - text), text, prefix + 7);
    assert_ok(try_device(t, path, "boundaries: {inlet: {type: piston, plane: {z: 3}}}\nunit: cm", &err));
    assert_near(t->device.volume_m3, 6e-6, 1e-15);
    assert_refused(try_device(t, path, DRIVEN, &err), "write \"unit: cm\"");
}

/* The first unit in the file is the millimetre that defines the centimetre. */
static void a_step_unit_may_be_a_multiple_of_another(void **state) {
    trial *t = *state;
    ta_error err;
    run_gmsh("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 2, 3}; Save \"box.step\";");
    const char *text = read_text(t, scratch_path("box.step")), *unit = strstr(text, "( LENGTH_UNIT()");
    assert_non_null(unit);
    const char *path =
        scratch_file("box.step",
                     "%.*s( CONVERSION_BASED_UNIT('CENTIMETRE',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) );\n"
                     "#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(10.),#9003);\n"
                     "#9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n#9003 = %s",
                     (int)(unit - text), text, unit);
    assert_ok(try_device(t, path, "boundaries: {inlet: {type: piston, plane: {z: 3}}}\nunit: cm", &err));
    assert_near(t->device.volume_m3, 6e-6, 1e-15);
    assert_int_equal(t->log.warning_count, 0);
}

static void an_included_script_of_any_name_is_guarded(void **state) {
    trial *t = *state;
    ta_error err;
    scratch_file(
        "sizes.pro",
        "DefineConstant[n = 2]; Transfinite Curve{:} = n; Transfinite Surface{:}; Transfinite Volume{1}; Exit;");
    const char *path =
        scratch_file("a.geo", "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 9, 9, 9}; Include \"sizes.pro\";");
    for (int refine = 0; refine < 2; refine++) {
        t->options.refine = refine;
        assert_ok(try_device(t, path, "parameters: {n: 3}\nboundaries: {inlet: {type: piston, plane: {z: 0}}}", &err));
        assert_int_equal(t->device.node_count, refine ? 9 * 9 * 9 : 5 * 5 * 5);
    }
}

/* The plate is no gap, as its two sides face away from each other. */
static void the_rim_of_a_short_hole_gets_small_cells(void **state) {
    trial *t = *state;
    ta_error err;
    run_gmsh("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 5, 5, 5}; Box(2) = {0, 0, 5.02, 5, 5, 5};"
             "Cylinder(3) = {0, 0, 5, 0, 0, 0.02, 0.25, Pi / 2};"
             "BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;} Save \"hole.step\";");
    assert_ok(try_device(t, scratch_path("hole.step"),
                         "boundaries: {inlet: {type: piston, box: [0, 0, 5, 1, 1, 5.02]}}", &err));
    assert_true(longest_edge_m(&t->device, &t->device.patches[0].faces) < 0.25e-3 / 5);
    assert_in_range(t->device.node_count, 2000, 25000);
}

static void a_bore_is_meshed_and_its_open_holes_are_flanged(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_file("bore.txt", "0 0.005\n0.1 0.005\n");
    assert_ok(try_device(t, path, DRIVEN "unit: m\nreceivers: {p: {point: [0, 0.1]}}", &err));
    assert_int_equal(t->device.dimension, 2);
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 1, 1e-12);
    scratch_file("holes.txt", "label position radius chimney\nfirst 0.03 0.002 0.003\nsecond 0.06 0.002 0.003\n");
    assert_ok(try_device(t, path, "holes: holes.txt\nboundaries: {inlet: piston, second: release}", &err));
    assert_sound(&t->device);
    assert_int_equal(patch_named(&t->device, "first")->boundary->kind, TA_FLANGED);
    assert_int_equal(patch_named(&t->device, "second")->boundary->kind, TA_RELEASE);
    assert_near(area_m2(&t->device, &patch_named(&t->device, "first")->faces) / (M_PI * 4e-6), 1, 1e-3);
}

/* The sizes grow by 0.4 times the distance from a rim, so midway between the holes they are about 0.25 mm. */
static void the_face_between_holes_is_coarser_than_their_rims(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = scratch_file(
        "foil.geo", "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 2, 2, 1};\nFor k In {0:3}\n"
                    "Cylinder(2 + k) = {0.5 + k %% 2, 0.5 + Floor(k / 2), 1, 0, 0, 0.02, 0.05};\nEndFor\n");
    assert_ok(try_device(t, path, "boundaries: {inlet: {type: piston, plane: {z: 0}}}", &err));
    int between = 0;
    for (int node = 0; node < t->device.node_count; node++) {
        const double *x = t->device.xyz_m[node];
        between += fabs(x[2] - 1e-3) < 1e-9 && hypot(x[0] - 1e-3, x[1] - 1e-3) < 0.3e-3;
    }
    assert_in_range(between, 4, 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(a_script_gives_the_same_curved_mesh_each_time),
        trial_test(a_scripts_usual_options_are_honoured),
        trial_test(parameters_reach_the_script),
        trial_test(bad_input_is_refused_before_meshing),
        trial_test(gmshs_errors_become_ours),
        trial_test(a_script_writes_no_files_and_runs_no_option_file),
        trial_test(shell_commands_run_only_if_allowed),
        trial_test(a_crash_a_hang_and_a_cancellation_end_the_mesher),
        trial_test(refining_a_script_makes_a_finer_mesh_of_the_true_shape),
        trial_test(cad_is_meshed_for_its_band_its_curves_and_its_gaps),
        trial_test(a_plane_cad_file_is_a_body_of_revolution),
        trial_test(a_step_file_is_read_in_its_own_unit),
        trial_test(a_step_unit_may_be_a_multiple_of_another),
        trial_test(an_included_script_of_any_name_is_guarded),
        trial_test(a_long_duct_gets_long_cells_but_for_its_ends),
        trial_test(cells_raised_from_their_faces_are_those_that_gmsh_makes),
        trial_test(shapes_that_touch_or_overlap_make_no_gap),
        trial_test(the_rim_of_a_short_hole_gets_small_cells),
        trial_test(the_face_between_holes_is_coarser_than_their_rims),
        trial_test(a_bore_is_meshed_and_its_open_holes_are_flanged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
