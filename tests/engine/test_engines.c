/* The two engines, the choice between them, and saved models. */
#include "support/harness.h"

#include <stdio.h>
#include <unistd.h>

static ta_result *ir(ta_simulation *simulation) { return impulse_of(simulation, (ta_ir_options){0}); }

/* These are the examples that the full engine steps in seconds; bench/engines.py compares all of them. */
static void the_full_engine_agrees_with_the_reduced_one(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *const names[] = {"tube", "probe-microphone", "horn"};
    for (int k = 0; k < 3; k++) {
        const ta_result *reduced = ir(open_example(names[k], (ta_simulation_options){0}));
        const ta_result *full = ir(open_example(names[k], (ta_simulation_options){.engine = TA_ENGINE_FULL}));
        assert_string_equal(reduced->engine, "reduced");
        assert_string_equal(full->engine, "full");
        assert_near(largest_difference(reduced, full), 0, 2e-3);
        assert_close(full->power[0].thermal_w, reduced->power[0].thermal_w, 2e-3);
    }
}

static void a_basis_that_does_not_settle_is_never_used(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const ta_result *fallen = ir(open_example("tube", (ta_simulation_options){.basis_limit = 12}));
    assert_string_equal(fallen->engine, "full");
    assert_string_equal(fallen->engine_reason, "the reduced engine's basis had not settled at 12 vectors");
    ta_result *result;
    ta_error err;
    ta_simulation *forced =
        open_example("tube", (ta_simulation_options){.engine = TA_ENGINE_REDUCED, .basis_limit = 12});
    assert_int_equal(ta_simulation_ir(forced, NULL, &result, &err), TA_FAILED);
    assert_null(result);
}

static void threads_change_nothing_and_a_repeat_gives_the_same_bytes(void **state) {
    (void)state;
    const ta_result *results[3];
    for (int k = 0; k < 3; k++)
        results[k] = ir(open_example(SANITIZED ? "coupler" : "compression-driver-coarse",
                                     (ta_simulation_options){.thread_count = k ? 2 : 1}));
    assert_near(largest_difference(results[0], results[1]), 0, 1e-3);
    assert_int_equal(results[1]->sample_count, results[2]->sample_count);
    assert_memory_equal(results[1]->channels[0].samples, results[2]->channels[0].samples,
                        results[1]->sample_count * sizeof(double));
}

static void refining_finds_the_error_of_a_coarse_mesh(void **state) {
    (void)state;
    const ta_result *result = impulse_of(open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                                                   "geometry: axisymmetric\nlosses: none\nband: [100, 10000]\n"
                                                   "parameters: {step: 10}\nfrequencies: [10000]\nboundaries: {inlet: "
                                                   "piston, outlet: anechoic}\nreceivers: {p: {surface: outlet}}"),
                                         (ta_ir_options){.refine = true});
    assert_close(result->mesh_error, cabs(H(result, 0, 0) / (RHO * C * cexp(-s_at(result, 0) * 0.1 / C)) - 1), 0.3);
}

static bool stop_stepping(void *calls, const char *phase, double fraction) {
    assert_true(fraction <= 1);
    return phase[0] != 's' || ++*(int *)calls < 1;
}

static void the_monitor_can_cancel(void **state) {
    (void)state;
    ta_simulation *simulation = open_example("tube", (ta_simulation_options){0});
    int calls = 0;
    simulation->log.monitor = (ta_monitor){.progress = stop_stepping, .user = &calls};
    ta_result *result;
    ta_error err;
    assert_int_equal(ta_simulation_ir(simulation, NULL, &result, &err), TA_CANCELLED);
    assert_int_equal(calls, 1);
}

static void a_saved_model_gives_the_same_result_at_any_rate(void **state) {
    (void)state;
    const char *const names[] = {"horn", "earphone", "resonator"}, *path = scratch_path("device.model");
    for (int k = 0; k < 3; k++) {
        ta_simulation *simulation = open_example(names[k], (ta_simulation_options){0});
        ta_error err;
        assert_ok(ta_simulation_save(simulation, path, &err));
        const ta_result *original = ir(simulation),
                        *again = ir(open_file(path, (ta_simulation_options){.sample_rate_hz = 96000}));
        assert_near(largest_difference(again, original), 0, 1e-12);
        assert_near(again->settings.sample_rate_hz, 96000, 0);
        assert_string_equal(again->picture, original->picture);
        assert_int_equal(again->log.warning_count, original->log.warning_count);
        assert_near(again->power[3].viscous_w, original->power[3].viscous_w, 0);
    }
}

/* The file is kept as the first release wrote it, from the case beside it. */
static void a_model_of_format_1_still_opens(void **state) {
    (void)state;
    const ta_result *saved = ir(open_file(source_path("tests/reference/format-1.model"), (ta_simulation_options){0}));
    assert_int_equal(saved->channel_count, 3);
    assert_string_equal(saved->channels[1].name, "coil");
    assert_near(largest_difference(
                    saved, sweep_of(open_file(source_path("tests/reference/format-1.yaml"), (ta_simulation_options){0}),
                                    TA_EQUATION_MODEL)),
                0, 2e-3);
}

static void a_damaged_model_and_a_job_that_needs_the_mesh_are_refused(void **state) {
    (void)state;
    const char *path = scratch_path("damaged.model");
    ta_simulation *simulation = open_file(source_path("tests/reference/format-1.model"), (ta_simulation_options){0});
    ta_result *result;
    ta_saved saved;
    ta_error err;
    assert_refused(ta_simulation_sweep(simulation, NULL, &result, &err), "has no mesh");
    const struct {
        long offset;
        const char *words;
    } changes[] = {{2000, "damaged"}, {16, "format version"}};
    for (int k = 0; k < 2; k++) {
        assert_ok(ta_simulation_save(simulation, path, &err));
        FILE *file = fopen(path, "r+b");
        assert_non_null(file);
        fseek(file, changes[k].offset, SEEK_SET);
        fputs("\x7f\x7e", file);
        fclose(file);
        assert_refused(ta_saved_read(test_pool(), path, &saved, &err), changes[k].words);
    }
    assert_ok(ta_simulation_save(simulation, path, &err));
    assert_ok(ta_saved_read(test_pool(), path, &saved, &err));
    assert_string_equal(saved.writer, ta_version());
    assert_int_equal(truncate(path, 3000), 0);
    assert_refused(ta_saved_read(test_pool(), path, &saved, &err), "cut short");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(the_full_engine_agrees_with_the_reduced_one),
        solver_test(a_basis_that_does_not_settle_is_never_used),
        solver_test(threads_change_nothing_and_a_repeat_gives_the_same_bytes),
        solver_test(refining_finds_the_error_of_a_coarse_mesh),
        solver_test(the_monitor_can_cancel),
        solver_test(a_saved_model_gives_the_same_result_at_any_rate),
        solver_test(a_model_of_format_1_still_opens),
        solver_test(a_damaged_model_and_a_job_that_needs_the_mesh_are_refused),
    };
    return run_solver_tests(tests);
}
