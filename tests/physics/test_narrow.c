/* Narrow gaps, against exact ducts and the Navier-Stokes equations. */
#include "support/harness.h"

#include "physics/fem/poisson.h"

/* The duct's wavenumber and characteristic impedance, from a closed length of it with lossless ends. */
static void check_duct(bool round, double size_mm, ta_simulation *simulation, double length_m) {
    set_log_frequencies(simulation, 13, 20, 20000);
    const ta_result *result = sweep_of(simulation, TA_EQUATION_MODEL);
    each_row(i, result) {
        double complex series, shunt;
        exact_duct(round, 1e-3 * size_mm, s_at(result, i), &series, &shunt);
        const double complex p = H(result, 0, i), phase = cacosh(p / H(result, 1, i));
        const double complex impedance = p / (2 - p) * ctanh(phase);
        assert_close(phase, csqrt(series) * csqrt(shunt) * length_m / C, 0.05);
        assert_close(impedance, csqrt(series) / csqrt(shunt), 0.05);
        if (i == 0 && size_mm <= 0.05) /* Poiseuille's resistance. */
            assert_close(creal(impedance * phase) * C / length_m, (round ? 8 : 3) * NU / pow(1e-3 * size_mm, 2), 0.01);
    }
}

#define CLOSED "boundaries: {inlet: port, outlet: lossless%s}\nreceivers: {a: {surface: inlet}, b: {surface: outlet}}"

static void tubes_of_any_radius_follow_zwikker_and_kosten(void **state) {
    (void)state;
    const double radii_mm[] = {0.05, 0.12, 0.3, 0.8, 2};
    for (int k = 0; k < 5; k++)
        check_duct(true, radii_mm[k],
                   open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                             "geometry: axisymmetric\n"
                             "parameters: {radius: %g, length: 3, step: 0.5, across: 3}\n" CLOSED,
                             radii_mm[k], ""),
                   3e-3);
}

static void slits_of_any_width_follow_zwikker_and_kosten(void **state) {
    (void)state;
    const double widths_mm[] = {0.02, 0.06, 0.2, 0.6, 2};
    for (int k = 0; k < 5; k++)
        check_duct(false, widths_mm[k] / 2,
                   open_case(TA_ENGINE_AUTO, "tests/support/meshes/duct.geo",
                             "parameters: {gap: %g, width: 0.5, length: 3, along: 8, kind: %d}\n" CLOSED, widths_mm[k],
                             k % 3, ", sides: symmetry"),
                   3e-3);
}

/* The fall of pressure along the middle half of a capillary, over Poiseuille's. The size is that of Gmsh's unstructured
 * tetrahedra, over the capillary's width. */
static double tetrahedra_over_poiseuille(bool round, double size) {
    const double width_m = 1e-4, length_m = 1e-3, resistivity = (round ? 32 : 28.4542) * RHO * NU / (width_m * width_m);
    const ta_result *result = sweep_of(open_case(TA_ENGINE_AUTO, "tests/support/meshes/capillary.geo",
                                                 "parameters: {round: %d, size: %g}\nfrequencies: [20]\n"
                                                 "boundaries: {inlet: piston, outlet: release}\n"
                                                 "receivers: {a: {point: [0, 0, 0.25]}, b: {point: [0, 0, 0.75]}}",
                                                 round, 1e3 * width_m * size),
                                       TA_EQUATION_MODEL);
    return creal(H(result, 0, 0) - H(result, 1, 0)) / (resistivity * length_m / 2);
}

/* The coarsest tube has fewer than two cells across. */
static void unstructured_tetrahedra_have_poiseuilles_resistance(void **state) {
    (void)state;
    if (SANITIZED) skip();
    assert_close(tetrahedra_over_poiseuille(true, 0.6), 1, 0.1);
    assert_close(tetrahedra_over_poiseuille(true, 0.4), 1, 0.01);
    assert_close(tetrahedra_over_poiseuille(true, 0.25), 1, 0.01);
    assert_close(tetrahedra_over_poiseuille(false, 0.5), 1, 0.03);
    assert_close(tetrahedra_over_poiseuille(false, 0.125), 1, 0.01);
}

static void check_device(const char *name, const char *boundaries, double decibels) {
    const table reference = read_table(source_path(ta_pool_printf(test_pool(), "tests/reference/%s.csv", name)));
    ta_simulation *simulation = open_case(TA_ENGINE_AUTO, ta_pool_printf(test_pool(), "tests/reference/%s.geo", name),
                                          "geometry: axisymmetric\nband: [%g, %g]\nboundaries: {source: piston%s}\n"
                                          "receivers: {source: {surface: source}, end: {surface: end}}",
                                          reference.hz[0], reference.hz[reference.count - 1], boundaries);
    set_frequencies(simulation, reference.count, reference.hz);
    const ta_result *result = impulse_of(simulation, (ta_ir_options){0});
    for (int r = 0; r < 2; r++) each_row(i, result) {
            const double complex ratio = H(result, r, i) / reference.values[r][i];
            assert_near(20 * log10(cabs(ratio)), 0, decibels);
            assert_near(carg(ratio) * 180 / M_PI, 0, 3);
        }
}

static void seven_narrow_devices_follow_the_navier_stokes_equations(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *const names[] = {"neck", "capillary", "coupler", "port", "probe", "radial"};
    check_device("narrow/annular", ", end: anechoic, lossless: lossless", 0.1);
    for (int k = 0; k < 6; k++) check_device(ta_pool_printf(test_pool(), "narrow/%s", names[k]), "", 0.3);
}

static void five_short_holes_follow_the_navier_stokes_equations(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *const names[] = {"foil", "pinhole", "ring", "orifice", "port"};
    for (int k = 0; k < 5; k++) check_device(ta_pool_printf(test_pool(), "holes/%s", names[k]), "", 0.5);
}

/* The resistance to slow flow of a hole of radius a, in units of mu / a^3. Its length is in radii. */
static double hole_resistance(double length, double growth) {
    const double radius_m = 2e-5, area_m2 = M_PI * pow(20 * radius_m, 2);
    const ta_result *result =
        sweep_of(open_case(TA_ENGINE_AUTO, "tests/support/meshes/orifice.geo",
                           "geometry: axisymmetric\nparameters: {radius: %g, thickness: %g, growth: %g}\n"
                           "frequencies: [20]\nboundaries: {inlet: piston, outlet: release}\n"
                           "receivers: {p: {surface: inlet}}",
                           1e3 * radius_m, 1e3 * radius_m * length, growth),
                 TA_EQUATION_MODEL);
    return creal(H(result, 0, 0)) / area_m2 * pow(radius_m, 3) / (RHO * NU);
}

/* Poiseuille's resistance, and Sampson's for the ends. */
static void a_hole_of_any_length_has_the_resistance_of_its_ends_too(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const double lengths[] = {0.01, 1, 10};
    for (int k = 0; k < 3; k++) assert_close(hole_resistance(lengths[k], 0.3), 8 * lengths[k] / M_PI + 3, 0.03);
}

static void the_resistance_of_a_sharp_rim_converges(void **state) {
    (void)state;
    if (SANITIZED) skip();
    assert_close(hole_resistance(0.01, 0.3), hole_resistance(0.01, 0.1), 0.01);
}

/* With walls only on one side of a screen, the other has no permeability to speak of. */
static void a_region_without_a_lossy_wall_has_no_drag(void **state) {
    (void)state;
    const ta_result *results[2];
    for (int k = 0; k < 2; k++)
        results[k] = impulse_of(open_case(k ? TA_ENGINE_FULL : TA_ENGINE_REDUCED, "tests/support/meshes/screened.geo",
                                          "geometry: axisymmetric\nband: [100, 5000]\n"
                                          "boundaries: {inlet: piston, middle: {type: screen, resistance: 200}, "
                                          "second: lossless, outlet: anechoic}\n"
                                          "receivers: {a: {point: [0, 20, 0]}, b: {point: [0, 30, 0]}}"),
                                (ta_ir_options){0});
    each_row(i, results[0])
        assert_close(H(results[0], 1, i) / H(results[0], 0, i), cexp(-s_at(results[0], i) * 0.01 / C), 3e-4);
    assert_near(largest_difference(results[0], results[1]), 0, 1e-3);
}

/* One prism across a triangular duct has no node off the walls. Its Poiseuille resistance is 80 mu / side^2. */
static void cells_whose_nodes_all_lie_on_walls_resist_as_their_duct(void **state) {
    (void)state;
    const char *mesh = scratch_file(
        "triangle.geo",
        "Point(1) = {0, 0, 0, 9}; Point(2) = {0.1, 0, 0, 9}; Point(3) = {0.05, 0.05 * Sqrt(3), 0, 9};\n"
        "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1:3}; Plane Surface(1) = {1};\n"
        "Transfinite Curve{1:3} = 2; Transfinite Surface{1};\n"
        "e[] = Extrude{0, 0, 3}{Surface{1}; Layers{4}; Recombine;};\n"
        "Physical Volume(1) = {1}; Physical Surface(\"inlet\") = {1}; Physical Surface(\"outlet\") = {e[0]};\n");
    const ta_result *result = impulse_of(open_case(TA_ENGINE_AUTO, mesh,
                                                   "frequencies: [20]\nboundaries: {inlet: piston, outlet: release}\n"
                                                   "receivers: {p: {surface: inlet}}"),
                                         (ta_ir_options){0});
    assert_close(creal(H(result, 0, 0)), 80 * RHO * NU / 1e-8 * 3e-3, 0.01);
}

/* With u = 0 at one end of a box and no flux through its other faces, -laplace(u) = 1 gives u = z (2 L - z) / 2. */
static void the_poisson_problem_of_a_large_mesh_is_solved_by_iteration(void **state) {
    (void)state;
    const char *mesh = scratch_file("box.geo", "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 6, 7, 10};\n");
    ta_solution *s = &open_case(TA_ENGINE_AUTO, mesh,
                                "losses: none\nboundaries: {in: {type: piston, plane: {z: 0}}}\n"
                                "receivers: {p: {surface: in}}")
                          ->solution;
    ta_error err;
    assert_ok(ta_solution_assemble(s, &err));
    ta_space space = *s->space;
    const ta_model *model = &s->system->mesh.model;
    const int rows = space.layout.count;
    bool *fixed = TA_NEW(test_pool(), bool, rows);
    double *u = TA_NEW(test_pool(), double, rows);
    for (int i = 0; i < rows; i++) fixed[i] = s->device->xyz_m[space.nodes[i]][2] < 1e-9;
    for (int is_large = 0; is_large < 2; is_large++) {
        space.factor_flops = is_large ? 1e30 : 0;
        ta_poisson poisson = {test_pool(), &space, &model->K, .fixed = fixed};
        double *residual = TA_NEW(test_pool(), double, rows);
        for (int i = 0; i < rows; i++) u[i] = -1;
        ta_matrix_apply(&model->terms[0].matrix, 1, u, residual);
        assert_ok(ta_poisson_solve(&poisson, u, residual, &err));
        assert_int_equal(poisson.factor == NULL, is_large);
        for (int i = 0; i < rows; i++) {
            const double z = s->device->xyz_m[space.nodes[i]][2] / 0.01;
            assert_near(u[i] / 1e-4, z * (2 - z) / 2, 1e-6);
        }
    }
}

static void the_warning_names_the_gap_and_where_its_layers_overlap(void **state) {
    (void)state;
    const double radii_mm[] = {0.1, 1.5};
    for (int k = 0; k < 2; k++) {
        const ta_result *result = sweep_of(
            open_case(
                TA_ENGINE_AUTO, "meshes/tube.geo",
                "geometry: axisymmetric\nlosses: boundary-layer\n"
                "parameters: {radius: %g, length: 10, step: 0.1}\nfrequencies: [1000]\nboundaries: {inlet: piston}\n"
                "receivers: {p: {surface: outlet}}",
                radii_mm[k]),
            TA_EQUATION_PAPER);
        assert_close(result->gap.width_m, 2e-3 * radii_mm[k], 0.1);
        assert_close(result->gap.overlap_hz, NU / (M_PI * pow(result->gap.width_m / 4, 2)), 1e-9);
        assert_int_equal(has_warning(result, "overlap below"), k == 0);
    }
}

/* A shallow cup meets the piston in a wedge of 11 degrees. The gap is the pipe of 6 mm that follows it. */
static void the_corner_of_a_cup_is_no_gap(void **state) {
    (void)state;
    const char *mesh =
        scratch_file("cup.geo", "Point(1) = {0, 0, 0, 0.3}; Point(2) = {9, 0, 0, 0.05}; Point(3) = {3, 1.2, 0, 0.1};\n"
                                "Point(4) = {3, 30, 0, 1}; Point(5) = {0, 30, 0, 1};\n"
                                "For i In {1:5}\nLine(i) = {i, i %% 5 + 1};\nEndFor\n"
                                "Curve Loop(1) = {1:5}; Plane Surface(1) = {1};\n"
                                "Physical Surface(1) = {1}; Physical Curve(\"inlet\") = {1};\n");
    const ta_result *result = sweep_of(open_case(TA_ENGINE_AUTO, mesh,
                                                 "geometry: axisymmetric\nfrequencies: [1000]\n"
                                                 "boundaries: {inlet: piston}\nreceivers: {p: {surface: inlet}}"),
                                       TA_EQUATION_PAPER);
    assert_close(result->gap.width_m, 6e-3, 0.1);
    assert_false(has_warning(result, "overlap below"));
}

static void a_hole_that_one_cell_spans_gets_a_warning(void **state) {
    (void)state;
    for (int coarse = 0; coarse < 2; coarse++) {
        const ta_result *result =
            sweep_of(open_case(TA_ENGINE_AUTO, "tests/support/meshes/orifice.geo",
                               "geometry: axisymmetric\nparameters: {thickness: 0.02, growth: %g}\nfrequencies: [20]\n"
                               "boundaries: {inlet: piston, outlet: release}\nreceivers: {p: {surface: inlet}}",
                               coarse ? 12 : 0.6),
                     TA_EQUATION_MODEL);
        assert_int_equal(has_warning(result, "one cell spans the opening"), coarse);
        assert_false(has_warning(result, "overlap below"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(tubes_of_any_radius_follow_zwikker_and_kosten),
        solver_test(slits_of_any_width_follow_zwikker_and_kosten),
        solver_test(unstructured_tetrahedra_have_poiseuilles_resistance),
        solver_test(seven_narrow_devices_follow_the_navier_stokes_equations),
        solver_test(five_short_holes_follow_the_navier_stokes_equations),
        solver_test(a_hole_of_any_length_has_the_resistance_of_its_ends_too),
        solver_test(the_resistance_of_a_sharp_rim_converges),
        solver_test(a_region_without_a_lossy_wall_has_no_drag),
        solver_test(cells_whose_nodes_all_lie_on_walls_resist_as_their_duct),
        solver_test(the_poisson_problem_of_a_large_mesh_is_solved_by_iteration),
        solver_test(the_warning_names_the_gap_and_where_its_layers_overlap),
        solver_test(the_corner_of_a_cup_is_no_gap),
        solver_test(a_hole_that_one_cell_spans_gets_a_warning),
    };
    return run_solver_tests(tests);
}
