/* Bands of several slices. */
#include "support/harness.h"

#define PIPE                                                                                                           \
    "geometry: axisymmetric\nparameters: {radius: 3, length: 500, across: 1, step: 4}\nband: [20, 12000]\n"            \
    "receivers: {a: {surface: inlet}, b: {surface: outlet}}\n"

static ta_result *ir(ta_simulation *simulation) { return impulse_of(simulation, (ta_ir_options){0}); }

/* Sets the count of slices, whatever would be quickest. */
static ta_simulation *sliced(ta_simulation *simulation, int count) {
    ta_error err;
    assert_ok(ta_solution_number(&simulation->solution, &err));
    simulation->solution.forecast.slice_count = count;
    return simulation;
}

static ta_simulation *open_pipe(int slice_count) {
    return sliced(open_case(TA_ENGINE_REDUCED, "meshes/tube.geo",
                            PIPE "losses: boundary-layer\nboundaries: {inlet: piston, outlet: unflanged}"),
                  slice_count);
}

/* Five points across each join, and as many elsewhere. */
static void test_the_joins(ta_simulation *simulation, uint64_t *seed) {
    const ta_slices *slices = &simulation->solution.slices;
    double *hz = TA_NEW(test_pool(), double, 8 * (size_t)slices->count), below_hz = 20;
    int count = 0;
    for (const ta_slice *slice = slices->items; slice < slices->items + slices->count; slice++) {
        const ta_join join = slice + 1 < slices->items + slices->count ? slice[1].join : (ta_join){slice->top_hz, 0};
        for (int k = 0; k < 3; k++) hz[count++] = below_hz + (join.from_hz - below_hz) * (k + random_unit(seed)) / 3;
        for (int k = 0; k < 5 && join.to_hz > 0; k++) hz[count++] = join.from_hz + (join.to_hz - join.from_hz) * k / 4;
        below_hz = join.to_hz;
    }
    set_frequencies(simulation, count, hz);
}

/* A bore of six random cones and steps, up to 0.4 m long. */
static const char *random_bore(uint64_t *seed) {
    const char *points = "";
    double y = 0;
    for (int k = 0; k < 7; k++, y += 1 + 110 * pow(random_unit(seed), 2))
        points = ta_pool_printf(test_pool(), "%sPoint(%d) = {%d, %d, 0}; top = %d;\n", points, k + 2,
                                (int)(2 + 14 * random_unit(seed)), (int)y, (int)y);
    return scratch_file("bore.geo",
                        "Point(1) = {0, 0, 0};\n%sPoint(9) = {0, top, 0};\nFor i In {1:9}\nLine(i) = {i, i %% 9 + 1};\n"
                        "EndFor\nCurve Loop(1) = {1:9}; Plane Surface(1) = {1}; Mesh.MeshSizeMax = 6;\n"
                        "Physical Surface(1) = {1}; Physical Curve(\"in\") = {1}; Physical Curve(\"out\") = {8};\n",
                        points);
}

static void random_bores_meet_the_tolerance_and_know_their_error(void **state) {
    (void)state;
    const char *const losses[] = {"boundary-layer", "narrow", "none"}, *const ends[] = {
                                                                           "wall", "anechoic", "flanged",
                                                                           "{type: impedance, resistance: 2000}"};
    for (uint64_t k = 0, seed = 11; k < (SANITIZED ? 3 : 6); k++) {
        ta_simulation *simulation =
            open_case(TA_ENGINE_REDUCED, random_bore(&seed),
                      "geometry: axisymmetric\nlosses: %s\nband: [20, 10000]\nboundaries: {in: %s, out: %s}\n"
                      "receivers: {a: {surface: in}, b: {surface: out}}",
                      losses[k % 3], k % 3 == 2 ? "port" : "piston", ends[k % 4]);
        assert_int_equal(ir(sliced(simulation, 2 + (int)k % 3))->slice_count, 2 + k % 3);
        test_the_joins(simulation, &seed);
        const ta_result *result = ir(simulation);
        const double error = largest_difference(result, sweep_of(simulation, TA_EQUATION_MODEL));
        print_message("%s: error %.1e, estimate %.1e\n", losses[k % 3], error, result->error_estimate);
        assert_near(error, 0, fmin(1e-3, 2 * result->error_estimate));
    }
}

static void assert_same_samples(const ta_result *a, const ta_result *b, double tolerance) {
    for (int r = 0; r < b->channel_count; r++) {
        double peak = 0, largest = 0;
        for (size_t n = 0; n < a->sample_count && n < b->sample_count; n++) {
            peak = fmax(peak, fabs(b->channels[r].samples[n]));
            largest = fmax(largest, fabs(a->channels[r].samples[n] - b->channels[r].samples[n]));
        }
        assert_near(largest / peak, 0, tolerance);
    }
}

static void assert_same_fields(const ta_result *a, const ta_result *b) {
    assert_true(b->snapshot_count > 0 && a->snapshot_count == b->snapshot_count);
    for (int k = 0; k < b->snapshot_count; k++) {
        double peak = 0, largest = 0;
        for (int n = 0; n < b->node_count; n++) {
            peak = fmax(peak, fabs(b->snapshots[k].re[n]));
            largest = fmax(largest, fabs(a->snapshots[k].re[n] - b->snapshots[k].re[n]));
        }
        assert_near(largest / peak, 0, 0.01);
    }
}

static void slices_give_the_samples_and_fields_that_one_basis_gives(void **state) {
    (void)state;
    const ta_fields fields = {2, (const double[]){900, 9000}, 1, (const double[]){0.002}};
    const ta_result *impulses[2], *runs[2];
    for (int k = 0; k < 2; k++) {
        ta_simulation *simulation = open_pipe(k ? 3 : 1);
        impulses[k] = impulse_of(simulation, (ta_ir_options){.physical = true, .lossless = true, .fields = fields});
        runs[k] = run_of(simulation, (ta_run_options){.signal = "chirp:500:10000:0.004",
                                                      .fields = {.time_count = 1, .times_s = (const double[]){0.003}}});
    }
    assert_int_equal(impulses[1]->slice_count, 3);
    assert_same_samples(impulses[1], impulses[0], 2e-3);
    assert_same_samples(runs[1], runs[0], 3e-3);
    assert_same_fields(impulses[1], impulses[0]);
    assert_same_fields(runs[1], runs[0]);
    for (const ta_power_split *p = impulses[1]->power + 1; p < impulses[1]->power + impulses[1]->power_count; p++)
        assert_true(p->frequency_hz > p[-1].frequency_hz && p->viscous_w > 0 && p->lossless_w > 0);
}

static void threads_and_a_saved_model_give_the_same_slices(void **state) {
    (void)state;
    const char *path = scratch_path("pipe.model");
    ta_simulation *one = open_pipe(4), *two = open_pipe(4);
    ta_error err;
    two->options.thread_count = 2;
    assert_ok(ta_simulation_save(one, path, &err));
    assert_near(largest_difference(ir(two), ir(one)), 0, 1e-9);
    const ta_result *saved = ir(open_file(path, (ta_simulation_options){0}));
    assert_int_equal(saved->slice_count, 4);
    assert_near(largest_difference(saved, ir(one)), 0, 1e-9);
}

static void a_slice_that_does_not_settle_is_halved(void **state) {
    (void)state;
    ta_simulation *simulation = open_pipe(1);
    simulation->options.basis_limit = 80;
    const ta_result *result = ir(simulation);
    assert_true(result->slice_count > 1);
    assert_near(largest_difference(result, ir(open_pipe(1))), 0, 1e-3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(random_bores_meet_the_tolerance_and_know_their_error),
        solver_test(slices_give_the_samples_and_fields_that_one_basis_gives),
        solver_test(threads_and_a_saved_model_give_the_same_slices),
        solver_test(a_slice_that_does_not_settle_is_halved),
    };
    return run_solver_tests(tests);
}
