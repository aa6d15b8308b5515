/* Several processes, and a study, give what one run does for a device with a network. */
#include "support/shell.h"

#include <math.h>

static double level_in(const char *path) { return number_after(shell("tail -n 120 %s | cut -d, -f4", path).out, ""); }

static void processes_and_studies_have_the_circuit(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *example = source_path("examples/in-ear-monitor.yaml");
    assert_prints(shell("thinair ir %s -o one", example), "");
    assert_prints(shell(MPIRUN "thinair ir %s -o two", example), "");
    assert_prints(shell("thinair study %s -o study --vary circuit.X1.Creed=10n:15n:2 && ls -d study/*/ > list && "
                        "cp $(head -n 1 list)microphone.csv first.csv && cp $(tail -n 1 list)microphone.csv last.csv",
                        example),
                  "");
    const double level_db = level_in("one/microphone.csv");
    assert_near(level_in("two/microphone.csv"), level_db, 0.01);
    assert_near(level_in("last.csv"), level_db, 0.01);
    assert_true(fabs(level_in("first.csv") - level_db) > 1);
}

static void processes_share_a_sheet_and_its_noise(void **state) {
    (void)state;
    if (SANITIZED) skip();
    scratch_file(
        "film.yaml",
        "mesh: %s\nunit: mm\ngeometry: axisymmetric\nband: [100, 5000]\nlosses: boundary-layer\n"
        "receivers: {w: {displacement: inlet, noise: true}}\nboundaries: {inlet: {type: sheet, outside: pressure, "
        "material: pet, thickness: 2 um, tension: 1}}\n",
        source_path("meshes/tube.geo"));
    assert_prints(
        shell("thinair ir film.yaml --engine reduced -o one && " MPIRUN "thinair ir film.yaml --engine reduced -o two"),
        "modes; in vacuum");
    assert_near(level_in("two/w.csv"), level_in("one/w.csv"), 0.01);
    assert_near(number_after(contents("two/summary.json"), "noise_dba\":"),
                number_after(contents("one/summary.json"), "noise_dba\":"), 0.02);
    assert_prints(shell(BROWSER "one/report.html"), "Mode 1, at");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(processes_and_studies_have_the_circuit),
                                       cmocka_unit_test(processes_share_a_sheet_and_its_noise)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
