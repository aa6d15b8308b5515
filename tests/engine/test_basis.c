/* The reduced engine where slow flow rules, against solves on the mesh. */
#include "support/harness.h"

#include "jobs/solution/mesh_sweep.h"
#include "physics/solvers/gap_solver.h"

/* Slow flow holds most of a pinhole's error, at every frequency from where it rules to where it fades. */
static void the_basis_meets_a_tight_tolerance_on_a_pinhole(void **state) {
    (void)state;
    if (SANITIZED) skip();
    ta_simulation *simulation = open_case(TA_ENGINE_REDUCED, "tests/reference/holes/pinhole.geo",
                                          "geometry: axisymmetric\ntolerance: 2e-5\nboundaries: {source: piston}\n"
                                          "receivers: {source: {surface: source}, end: {surface: end}}");
    set_log_frequencies(simulation, 12, 20, 20000);
    const ta_result *result = impulse_of(simulation, (ta_ir_options){0});
    assert_near(result->error_estimate, 0, 2e-5);
    assert_near(largest_difference(result, sweep_of(simulation, TA_EQUATION_MODEL)), 0, 2e-5);
}

typedef ta_status sweeper(const ta_solution *, const ta_model *, int, const double *, const ta_sweep_output *,
                          ta_error *);

static ta_sweep_output solve_by(sweeper *sweep, const ta_solution *s, int count, const double *hz) {
    const ta_sweep_output out = {
        .probes = TA_NEW(test_pool(), double complex, count *ta_readouts_response_count(s->readouts)),
        .pressures = TA_NEW(test_pool(), double complex, (size_t)count * s->space->layout.count)};
    ta_error err;
    assert_ok(sweep(s, &s->system->mesh.model, count, hz, &out, &err));
    return out;
}

/* The mesh is too large for a factor of Stokes's equations, and the point hears a thousandth of the source's pressure.
 */
static void a_point_behind_a_hole_in_3d_is_as_right_as_the_source(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *mesh = scratch_file(
        "hole.geo",
        "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 3, 3, 4}; Box(3) = {0, 0, 4.2, 3, 3, 9};\n"
        "Cylinder(2) = {0, 0, 4, 0, 0, 0.2, 0.15, Pi / 2}; BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;}\n");
    ta_simulation *simulation =
        open_case(TA_ENGINE_REDUCED, mesh,
                  "sector: 4\nfrequencies: [30]\nreceivers: {a: {surface: in}, b: {point: [0, 0, 7]}}\n"
                  "boundaries: {in: {type: piston, plane: {z: 0}}, out: {type: release, plane: {z: 13.2}},\n"
                  "  x: {type: symmetry, plane: {x: 0}}, y: {type: symmetry, plane: {y: 0}}}");
    const ta_result *result = impulse_of(simulation, (ta_ir_options){0}),
                    *sweep = sweep_of(simulation, TA_EQUATION_MODEL);
    assert_false(ta_gap_solver_can_be_exact(simulation->solution.space));
    assert_near(result->error_estimate, 0, 1e-3);
    for (int r = 0; r < 2; r++) assert_close(H(result, r, 0), H(sweep, r, 0), 1e-3);

    /* That sweep has a basis too, so it is held to GMRES. */
    const ta_solution *s = &simulation->solution;
    const ta_sweep_output direct = solve_by(ta_sweep_directly, s, 1, (const double[]){30});
    for (int r = 0; r < 2; r++) assert_close(H(sweep, r, 0), ta_readout_at(s->readouts, r, 30, direct.probes, 1), 2e-4);
}

/* On a small mesh the direct solves are exact. The frequencies are out of order, and lie in several slices. */
static void a_sweep_in_bases_gives_the_values_and_fields_of_direct_solves(void **state) {
    (void)state;
    const char *mesh = scratch_file(
        "wool.geo",
        "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 4, 60}; Rectangle(2) = {0, 60, 0, 0.5, 1};\n"
        "Rectangle(3) = {0, 61, 0, 4, 8}; Physical Surface(\"air\") = {1, 2}; Physical Surface(\"wool\") = {3};\n");
    ta_simulation *simulation =
        open_case(TA_ENGINE_REDUCED, mesh,
                  "geometry: axisymmetric\nreceivers: {a: {surface: in}, b: {point: [0, 66]}}\n"
                  "regions: {wool: {type: porous, resistivity: 2e4}}\nboundaries: {in: {type: piston, plane: {y: 0}}}");
    ta_solution *s = &simulation->solution;
    ta_error err;
    assert_ok(ta_solution_assemble(s, &err));
    s->forecast.slice_count = 2;
    const double hz[] = {3000, 25, 400, 900, 7000, 19000, 17500};
    const size_t count = sizeof hz / sizeof *hz, rows = s->space->layout.count,
                 responses = ta_readouts_response_count(s->readouts);
    const ta_sweep_output direct = solve_by(ta_sweep_directly, s, (int)count, hz),
                          projected = solve_by(ta_sweep_by_projection, s, (int)count, hz);
    for (size_t i = 0; i < count; i++) {
        for (int r = 0; r < 2; r++)
            assert_close(ta_readout_at(s->readouts, r, hz[i], projected.probes + responses * i, 1),
                         ta_readout_at(s->readouts, r, hz[i], direct.probes + responses * i, 1), 1e-4);
        double peak = 0, largest = 0;
        for (size_t k = rows * i; k < rows * (i + 1); k++)
            peak = fmax(peak, cabs(direct.pressures[k])),
            largest = fmax(largest, cabs(projected.pressures[k] - direct.pressures[k]));
        print_message("%g Hz: the fields differ by %.1e\n", hz[i], largest / peak);
        assert_near(largest / peak, 0, 5e-3);
        assert_true(largest > 0);
    }
}

/* The point lies behind a pinhole, and hears so little that it changes wildly until the drag's fields are looked at. */
static void a_receiver_that_hears_little_settles_too(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *mesh = scratch_file(
        "chambers.geo",
        "r[] = {0, 6, 6, 0.05, 0.05, 6, 6, 0.3, 0.3, 0}; z[] = {0, 0, 30, 30, 30.6, 30.6, 35, 35, 41, 41};\n"
        "For i In {0:9}\nPoint(i + 1) = {r[i], z[i], 0};\nEndFor\n"
        "For i In {1:10}\nLine(i) = {i, i %% 10 + 1};\nEndFor\nCurve Loop(1) = {1:10}; Plane Surface(1) = {1};\n");
    ta_simulation *simulation =
        open_case(TA_ENGINE_REDUCED, mesh,
                  "geometry: axisymmetric\nreceivers: {p: {point: [0, 33]}}\n"
                  "boundaries: {in: {type: piston, plane: {y: 0}}, out: {type: anechoic, plane: {y: 41}}}");
    set_log_frequencies(simulation, 10, 20, 20000);
    const ta_result *result = impulse_of(simulation, (ta_ir_options){0});
    assert_int_equal(result->slice_count, 1);
    assert_near(largest_difference(result, sweep_of(simulation, TA_EQUATION_MODEL)), 0, result->error_estimate);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(the_basis_meets_a_tight_tolerance_on_a_pinhole),
        solver_test(a_point_behind_a_hole_in_3d_is_as_right_as_the_source),
        solver_test(a_sweep_in_bases_gives_the_values_and_fields_of_direct_solves),
        solver_test(a_receiver_that_hears_little_settles_too),
    };
    return run_solver_tests(tests);
}
