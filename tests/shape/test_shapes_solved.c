/* One tube and one sphere, as the files that people have, against their closed forms. */
#include "numerics/dsp/resonance.h"
#include "output/export/summary.h"
#include "shape/device/survey.h"
#include "shape/fixture.h"
#include "shape/surfaces.h"
#include "support/harness.h"

#define OCC "SetFactory(\"OpenCASCADE\");"
#define CYLINDER OCC "Cylinder(1) = {0, 0, 0, 0, 0, 100, 5};"
#define AT_ZERO "boundaries: {in: {type: piston, plane: {z: 0}}"

/* Zwikker and Kosten's closed tube, with the thermal layers of its two ends. */
static double complex closed_tube(double complex s) {
    double complex series, shunt;
    exact_duct(true, 5e-3, s, &series, &shunt);
    const double complex line = RHO * C * csqrt(series / shunt), phase = csqrt(series * shunt) / C * 0.1;
    const double complex end = (GAMMA - 1) * csqrt(s * NU / PRANDTL) / (RHO * C * C);
    return 1 / (csinh(phase) / line + 2 * end * ccosh(phase));
}

/* At the first peak, the level shows the Q; at its flank, the frequency. */
static ta_result *solve_tube(const char *name, const char *keys) {
    ta_simulation *simulation = open_case(TA_ENGINE_AUTO, scratch_path(name),
                                          "band: [50, 4000]\nreceivers: {end: {surface: {plane: {z: 100}}}}\n%s", keys);
    set_frequencies(simulation, 2, (double[]){1702, 1650});
    return sweep_of(simulation, TA_EQUATION_PAPER);
}

static void assert_tube(const char *name, const char *keys, double share) {
    const ta_result *result = solve_tube(name, keys);
    if (result->log.warning_count) fail_msg("%s", result->log.warnings[0]);
    each_row(i, result) assert_close(cabs(H(result, 0, i)), share * cabs(closed_tube(s_at(result, i))), 0.03);
}

static void a_surface_is_meshed_and_solved(void **state) {
    (void)state;
    save_stl(open_tube(test_pool(), 1, 48, 4), "needles.stl", true);
    assert_tube("needles.stl", AT_ZERO "}", 1);
    run_gmsh(CYLINDER "Mesh.MeshSizeMax = 3; Physical Surface(\"in\") = {3}; Physical Surface(\"wall\") = {1};"
                      "Mesh 2; Save \"surface.msh\";");
    assert_tube("surface.msh", "boundaries: {in: piston}", 1);
}

static void other_programs_meshes_keep_their_groups(void **state) {
    (void)state;
    run_gmsh(CYLINDER "Mesh.MeshSizeMax = 4; Physical Surface(\"in\", 3) = {3}; Physical Volume(\"air\", 1) = {1};"
                      "Mesh 3; SetOrder 2; Save \"a.unv\"; Save \"a.inp\"; Save \"a.bdf\"; Save \"a.vtk\";");
    assert_tube("a.unv", "boundaries: {in: piston}", 1);
    assert_tube("a.inp", "boundaries: {in: piston}", 1);
    assert_tube("a.bdf", "boundaries: {3: piston}", 1);
    assert_tube("a.vtk", "boundaries: {3: piston}", 1);
}

static void an_iges_file_of_loose_faces_is_sewn(void **state) {
    (void)state;
    const ta_result *result = sweep_of(
        open_case(TA_ENGINE_AUTO, "tests/shape/tube.iges",
                  "band: [50, 4000]\nfrequencies: [1702]\nreceivers: {end: {surface: {plane: {z: 100}}}}\n" AT_ZERO
                  "}"),
        TA_EQUATION_PAPER);
    assert_close(cabs(H(result, 0, 0)), cabs(closed_tube(s_at(result, 0))), 0.03);
}

static void the_metal_of_a_pipe_gives_its_bore(void **state) {
    (void)state;
    run_gmsh(CYLINDER "Cylinder(2) = {0, 0, 0, 0, 0, 100, 7};"
                      "BooleanDifference{Volume{2}; Delete;}{Volume{1}; Delete;} Save \"pipe.step\";");
    assert_tube("pipe.step", AT_ZERO "}\nfill: {cavity: [0, 0, 50]}", 1);
    assert_true(has_warning(solve_tube("pipe.step", AT_ZERO "}"), "fill: {cavity: ["));
}

static void a_script_is_sized_where_it_is_silent(void **state) {
    (void)state;
    scratch_file("silent.geo", CYLINDER);
    scratch_file("large.geo", CYLINDER "Mesh.MeshSizeMax = 50;");
    assert_tube("silent.geo", AT_ZERO "}", 1);
    assert_tube("large.geo", AT_ZERO "}", 1);
}

static void flat_facets_are_warned_of_or_curved(void **state) {
    (void)state;
    run_gmsh(CYLINDER "Mesh.MeshSizeMax = 4; Mesh 3; Save \"flat.msh\";");
    assert_true(has_warning(solve_tube("flat.msh", AT_ZERO "}"), "is of first order"));
    const char *path = scratch_file(
        "curved.yaml", "mesh: {file: flat.msh, curved: true}\nunit: mm\nband: [50, 4000]\n"
                       "frequencies: [1702]\nreceivers: {end: {surface: {plane: {z: 100}}}}\n" AT_ZERO "}");
    const ta_result *result = impulse_of(open_file(path, (ta_simulation_options){0}), (ta_ir_options){0});
    ta_resonance peak;
    assert_int_equal(ta_resonances_find(result->dense_count, result->dense_hz, result->channels[0].dense, 1, &peak), 1);
    assert_close(peak.frequency_hz, 1702, 0.01);
    assert_close(peak.q, 61.5, 0.03);
}

static void shapes_that_meet_are_joined(void **state) {
    (void)state;
    run_gmsh(OCC "Cylinder(1) = {0, 0, 0, 0, 0, 50, 5}; Cylinder(2) = {0, 0, 50.0001, 0, 0, 49.9999, 5};"
                 "Save \"halves.step\";");
    assert_tube("halves.step", AT_ZERO "}", 1);
    scratch_file("overlap.geo", OCC "Cylinder(1) = {0, 0, 0, 0, 0, 60, 5}; Cylinder(2) = {0, 0, 40, 0, 0, 60, 5};"
                                    "Mesh.MeshSizeMax = 4; Physical Surface(\"in\") = {3};"
                                    "Physical Volume(\"air\") = {1, 2};");
    assert_tube("overlap.geo", "boundaries: {in: piston}", 1);
    scratch_file("disc.geo", CYLINDER "Disk(10) = {0, 0, 0, 2}; Mesh.MeshSizeMax = 4; Physical Volume(\"air\") = {1};"
                                      "Physical Surface(\"in\") = {10}; Physical Surface(\"wall\") = {1, 3};");
    assert_tube("disc.geo", "boundaries: {in: piston, wall: wall}", 4.0 / 25);
}

static void a_half_with_its_plane_of_symmetry_is_the_whole(void **state) {
    (void)state;
    scratch_file("half.geo", OCC "Cylinder(1) = {0, 0, 0, 0, 0, 100, 5, Pi}; Mesh.MeshSizeMax = 4;");
    assert_tube("half.geo", AT_ZERO ", cut: {type: symmetry, plane: {y: 0}}}\nsector: 2", 1);
}

/* p = rho s a^2 v exp(-s (r - a) / c) / (r (1 + s a / c)), for the whole, for a half on a baffle and for an eighth. */
static void a_pulsating_sphere_radiates_into_the_open_air(void **state) {
    (void)state;
    for (int part = 0; part < 3; part++) {
        ta_simulation *simulation =
            open_case(TA_ENGINE_AUTO, save_stl(ball(test_pool(), part == 0, part == 2 ? 1 : 4), "ball.stl", true),
                      "fill: outside\nband: [50, 1500]\nsector: %d\nboundaries: {in: {type: piston, faces: [1]}}\n"
                      "receivers: {far: {far: [600, 0, 800]}, near: {point: [0, 60, 80]}}",
                      part == 2 ? 4 : 1);
        set_frequencies(simulation, 2, (double[]){100, 1500});
        const ta_result *result = sweep_of(simulation, TA_EQUATION_PAPER);
        assert_int_equal(result->log.warning_count, 0);
        for (int i = 0; i < 4; i++) {
            const double complex s = s_at(result, i / 2);
            const double a = 0.05, r = i % 2 ? 0.1 : 1;
            assert_close(H(result, i % 2, i / 2), RHO * s * a * a * cexp(-s * (r - a) / C) / (r * (1 + s * a / C)),
                         0.01);
        }
    }
}

/* In slow flow, a hole of radius a and length L has the resistance (3 + 8 L / (pi a)) mu / a^3. */
static void a_short_hole_from_cad_has_its_resistance_in_any_sector(void **state) {
    (void)state;
    if (SANITIZED) skip();
    static const int SECTORS[] = {1, 4, 18};
    for (size_t i = 0; i < sizeof SECTORS / sizeof *SECTORS; i++) {
        run_gmsh(OCC
                 "t = 2 * Pi / %d; Cylinder(1) = {0, 0, 0, 0, 0, 3, 3, t}; Cylinder(2) = {0, 0, 3, 0, 0, 0.1, 0.25, t};"
                 "Cylinder(3) = {0, 0, 3.1, 0, 0, 3, 3, t}; BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;}"
                 "Save \"hole.step\";",
                 SECTORS[i]);
        ta_survey survey;
        ta_error err;
        assert_ok(ta_survey_file(test_pool(), scratch_path("hole.step"), false, false, NULL, &survey, &err));
        const char *cuts = "";
        for (const ta_part *face = survey.faces; face < survey.faces + survey.face_count; face++)
            if (strcmp(face->name, "Plane") == 0 && face->box.high[2] - face->box.low[2] > 0.05)
                cuts =
                    ta_pool_printf(test_pool(), "%s, cut%d: {type: symmetry, faces: %d}", cuts, face->tag, face->tag);
        const ta_result *result =
            impulse_of(open_case(TA_ENGINE_AUTO, scratch_path("hole.step"),
                                 "band: [2, 4]\nfrequencies: [2]\nsector: %d\nreceivers: {z: {impedance: in}}\n" AT_ZERO
                                 ", out: {type: release, plane: {z: 6.1}}%s}",
                                 SECTORS[i], cuts),
                       (ta_ir_options){0});
        assert_close(creal(H(result, 0, 0)), (3 + 0.8 / (M_PI * 0.25)) * RHO * NU / pow(0.25e-3, 3), 0.05);
    }
}

#define NECK_CASE(axis)                                                                                                \
    "band: [3000, 6000]\nboundaries: {in: {type: piston, plane: {" axis ": 0}}}\n"                                     \
    "receivers: {p: {surface: {plane: {" axis ": 15.5}}}}"

static double peak_hz(const ta_result *result) {
    ta_resonance peaks[TA_MAX_RESONANCES];
    assert_int_equal(ta_channel_resonances(result, result->channels, peaks), 1);
    return peaks[0].frequency_hz;
}

/* The neck is as wide as the cells that the band asks for. Without smaller ones at its rims, it is 2 % sharp. */
static void a_wide_neck_rings_as_on_a_fine_axisymmetric_mesh(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *figure = scratch_file(
        "neck.geo",
        "r[] = {0, 5, 5, 1, 1, 5, 5, 0}; z[] = {0, 0, 5, 5, 5.5, 5.5, 15.5, 15.5};\n"
        "For i In {0:7}\nPoint(i + 1) = {r[i], z[i], 0, r[i] == 1 ? 0.01 : 1};\nEndFor\n"
        "For i In {1:8}\nLine(i) = {i, i %% 8 + 1};\nEndFor\nCurve Loop(1) = {1:8}; Plane Surface(1) = {1};\n");
    const double fine_hz = peak_hz(
        impulse_of(open_case(TA_ENGINE_AUTO, figure, "geometry: axisymmetric\n" NECK_CASE("y")), (ta_ir_options){0}));
    run_gmsh(OCC "Cylinder(1) = {0, 0, 0, 0, 0, 5, 5}; Cylinder(2) = {0, 0, 5, 0, 0, 0.5, 1};"
                 "Cylinder(3) = {0, 0, 5.5, 0, 0, 10, 5}; BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;}"
                 "Save \"neck.step\"; Mesh.MeshSizeFromCurvature = 24; Mesh 2; Save \"neck.stl\";");
    for (int i = 0; i < 2; i++)
        assert_close(
            peak_hz(impulse_of(open_case(TA_ENGINE_AUTO, scratch_path(i ? "neck.stl" : "neck.step"), NECK_CASE("z")),
                               (ta_ir_options){0})),
            fine_hz, 0.007);
}

/* The error is dispersion in the horn; it comes from sharp edges in the resonator, and from slow flow in the panel. */
static void the_estimate_is_within_three_times_of_a_finer_mesh(void **state) {
    (void)state;
    static const char *const EXAMPLES[] = {"horn", "resonator", "ear-canal", "microperforated-panel"};
    for (int i = 0; i < 4 - SANITIZED; i++) {
        const ta_result *result =
            impulse_of(open_example(EXAMPLES[i], (ta_simulation_options){0}), (ta_ir_options){.refine = true});
        assert_near(log(result->mesh_estimate.db / (20 * log10(1 + result->mesh_error))), 0, log(3));
    }
}

static void a_sweep_a_run_and_a_check_estimate_the_mesh_too(void **state) {
    (void)state;
    ta_simulation *simulation = open_example("resonator", (ta_simulation_options){.duration_s = 0.01});
    ta_result *check;
    ta_error err;
    const double of_run = run_of(simulation, (ta_run_options){.signal = "burst:1000:2"})->mesh_estimate.db;
    assert_ok(ta_simulation_check(simulation, &check, &err));
    const double db = impulse_of(simulation, (ta_ir_options){0})->mesh_estimate.db;
    assert_close(keep_result(check)->mesh_estimate.db, db, 1e-9);
    assert_close(of_run, db, 1e-9);
    assert_near(log(sweep_of(simulation, TA_EQUATION_PAPER)->mesh_estimate.db / db), 0, log(2));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(a_surface_is_meshed_and_solved),
        solver_test(other_programs_meshes_keep_their_groups),
        solver_test(an_iges_file_of_loose_faces_is_sewn),
        solver_test(the_metal_of_a_pipe_gives_its_bore),
        solver_test(a_script_is_sized_where_it_is_silent),
        solver_test(flat_facets_are_warned_of_or_curved),
        solver_test(shapes_that_meet_are_joined),
        solver_test(a_half_with_its_plane_of_symmetry_is_the_whole),
        solver_test(a_pulsating_sphere_radiates_into_the_open_air),
        solver_test(a_short_hole_from_cad_has_its_resistance_in_any_sector),
        solver_test(a_wide_neck_rings_as_on_a_fine_axisymmetric_mesh),
        solver_test(the_estimate_is_within_three_times_of_a_finer_mesh),
        solver_test(a_sweep_a_run_and_a_check_estimate_the_mesh_too),
    };
    return run_solver_tests(tests);
}
