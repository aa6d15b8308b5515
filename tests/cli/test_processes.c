/* Several processes, other processors and PETSc's own sparse solvers give what one process does. */
#include "support/shell.h"

#include <complex.h>
#include <mpi.h>
#include <string.h>

#include "base/text.h"

/* A narrow duct with a motor, a screen and an open end, so that every kind of matrix is shared out. */
static int write_device(void **state) {
    (void)state;
    scratch_file(
        "device.yaml",
        "mesh: '%s'\nunit: mm\ngeometry: axisymmetric\nband: [500, 4000]\nfrequencies: {points: 6}\n"
        "boundaries:\n  inlet: {type: driver, Re: 6, Le: 1e-4, Bl: 0.5, Mmd: 2e-5, Cms: 2e-3, Rms: 0.05}\n"
        "  middle: {type: screen, resistance: 900}\n  outlet: unflanged\nreceivers: {p: {point: [1, 20, 0]}}\n",
        source_path("tests/support/meshes/screened.geo"));
    return shell("thinair sweep device.yaml --equation model -o one").status;
}

static double complex next_value(const char **text) {
    char *end;
    const double re = ta_strtod(strchr(strchr(*text, '\n'), ',') + 1, &end), im = ta_strtod(end + 1, &end);
    *text = end;
    return re + I * im;
}

static void assert_agrees_with(const char *path, outcome result, double tolerance) {
    assert_prints(result, "");
    const char *one = contents(path), *other = contents("other/p.csv");
    for (int row = 0; row < 6; row++) assert_near(cabs(next_value(&other) / next_value(&one) - 1), 0, tolerance);
}

static void assert_agrees(outcome result, double tolerance) { assert_agrees_with("one/p.csv", result, tolerance); }

static void two_processes_agree_with_one(void **state) {
    (void)state;
    assert_agrees(shell(MPIRUN "thinair sweep device.yaml --equation model -o other"), 1e-7);
    assert_agrees(
        shell(MPIRUN "thinair ir device.yaml --engine reduced --fields 1000,1ms -o other -- -pc_type cholesky"), 1e-3);
#ifndef __SANITIZE_ADDRESS__ /* With whole stacks for each of MUMPS's allocations, these steps would take many         \
                                minutes. */
    assert_agrees(shell(MPIRUN "thinair ir device.yaml --engine full -o other"), 1e-3);
#endif
}

/* Two sources, a two-sided driver, foam and higher modes: once with the mesh shared out, and once with the slices. */
static void processes_and_saved_models_hold_a_whole_device(void **state) {
    (void)state;
    for (int sliced = 0; sliced < 2; sliced++) {
        scratch_file("whole.yaml",
                     "mesh: '%s'\nunit: mm\ngeometry: axisymmetric\nlosses: %s\nband: [500, 12000]\n"
                     "frequencies: {points: 6}\nparameters: {second: 20, before: 20, after: %d, size: 6}\n"
                     "boundaries:\n  inlet: {type: piston, gain: 0.1, delay: 0.1 ms}\n  outlet: anechoic\n"
                     "  middle: {type: driver, direction: [0, 1, 0], Re: 6, Bl: 0.5, Mmd: 2e-5, Cms: 2e-3, Rms: 0.05}\n"
                     "regions: {front: {type: porous, resistivity: 9000}}\nreceivers: {p: {point: [1, 25]}}\n",
                     source_path("tests/support/meshes/chambers.geo"), sliced ? "boundary-layer" : "narrow",
                     sliced ? 600 : 20);
        assert_prints(shell("rm -rf whole; thinair sweep whole.yaml --equation model -o whole"), "");
        assert_agrees_with("whole/p.csv", shell(MPIRUN "thinair ir whole.yaml -o other --save whole.model"), 1e-3);
        assert_int_equal(!strstr(contents("other/summary.json"), "\"slices\": 1,"), sliced);
        assert_agrees_with("whole/p.csv", shell("thinair ir whole.model -o other --each-source"), 1e-3);
    }
}

/* The second process alone lacks the mesh; or it fails in mid-solve, while the first waits for it in a sum. */
static void a_failure_of_one_process_ends_all_with_one_message(void **state) {
    (void)state;
    scratch_file("meshless.yaml", "mesh: gone.msh\nunit: mm\n" TUBE_ENDS TUBE_RECEIVER);
    const char *const faults[][2] = {{"meshless.yaml -o failed", "gone.msh"},
                                     {"device.yaml -o failed -- -pc_type nonsense", "nonsense"}};
    for (int k = 0; k < 2; k++) {
        const outcome result =
            shell(LAUNCHER "-n 1 thinair ir device.yaml -o failed : -n 1 thinair ir %s", faults[k][0]);
        assert_fails(result, 2, faults[k][1]);
        assert_int_equal(occurrences(result.err, "error: "), 1);
        assert_int_not_equal(shell("test -e failed").status, 0);
    }
}

static void a_lone_process_shares_no_temporary_folder_with_others(void **state) {
    (void)state;
#if OMPI_MAJOR_VERSION != 4 /* Later versions need a folder, but make one for each process. */
    skip();
#endif
    assert_agrees(shell("TMPDIR=/dev/null/none thinair sweep device.yaml --equation model -o other"), 1e-12);
}

static void narrower_registers_give_the_same_result(void **state) {
    (void)state;
    const char *const hidden[] = {"AVX512F", "AVX2"}, *const line =
                                                          "GLIBC_TUNABLES=glibc.cpu.hwcaps=-%s thinair %s -o other";
    for (int k = 0; k < 2; k++) {
        assert_agrees(shell(line, hidden[k], "sweep device.yaml --equation model"), 1e-7);
        assert_agrees(shell(line, hidden[k], "ir device.yaml --engine reduced"), 1e-3);
    }
}

static void multigrid_can_take_the_factors_place(void **state) {
    (void)state;
    const outcome result = shell("thinair ir device.yaml -o other -- -ksp_type cg -pc_type hypre -ksp_view");
    assert_prints(result, "BoomerAMG");
    assert_agrees(result, 1e-3);
}

static void options_that_would_spoil_the_result_are_refused(void **state) {
    (void)state;
    assert_fails(shell("thinair ir device.yaml -o other -- -ts_type beuler"), 2, "midpoint rule");
    assert_fails(shell("thinair ir device.yaml -o other -- -pc_type nonsense"), 2, "nonsense");
    assert_fails(shell("thinair ir device.yaml -o other -- -pc_type none -ksp_max_it 2"), 1, "DIVERGED_ITS");
    assert_fails(shell("thinair ir device.yaml -o other -- -ksp_type preonly -pc_type jacobi"), 2, "preonly");
}

static void petsc_reads_no_file_of_options_unasked(void **state) {
    (void)state;
    assert_agrees(shell("mkdir home && echo '-ts_type beuler' | tee home/.petscrc petscrc .petscrc && "
                        "HOME=$PWD/home thinair ir device.yaml -o other"),
                  1e-3);
    const outcome missing = shell("thinair ir device.yaml -o other -- -options_file absent.txt");
    assert_fails(missing, 2, "absent.txt");
    assert_int_equal(occurrences(missing.err, "PETSC ERROR"), 0);
}

static void petscs_own_memory_checks_find_nothing(void **state) {
    (void)state;
    const outcome result = shell("thinair ir device.yaml -o other -- -malloc_debug");
    assert_agrees(result, 1e-3);
    assert_int_equal(occurrences(result.err, "PETSC ERROR"), 0);
}

static void a_real_factor_gets_more_room_if_it_needs_it(void **state) {
    (void)state;
    const char *const line = "thinair ir '%s' -o roomy --no-report -- -pc_type cholesky -mat_mumps_icntl_%s";
    const char *const path = source_path("tests/released/examples/compression-driver-coarse.yaml");
    assert_prints(shell(line, path, "14 -90"), "");
    assert_fails(shell(line, path, "23 1"), 1, "code -19");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_processes_agree_with_one),
        cmocka_unit_test(processes_and_saved_models_hold_a_whole_device),
        cmocka_unit_test(a_failure_of_one_process_ends_all_with_one_message),
        cmocka_unit_test(a_lone_process_shares_no_temporary_folder_with_others),
        cmocka_unit_test(narrower_registers_give_the_same_result),
        cmocka_unit_test(petsc_reads_no_file_of_options_unasked),
        cmocka_unit_test(petscs_own_memory_checks_find_nothing),
        cmocka_unit_test(a_real_factor_gets_more_room_if_it_needs_it),
        cmocka_unit_test(multigrid_can_take_the_factors_place),
        cmocka_unit_test(options_that_would_spoil_the_result_are_refused),
    };
    return cmocka_run_group_tests(tests, write_device, NULL);
}
