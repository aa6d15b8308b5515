/* thinair study, as a user runs it. */
#include "support/shell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define AXISYMMETRIC "unit: mm\ngeometry: axisymmetric\nfrequencies: {points: 6}\n"

static int write_cases(void **state) {
    (void)state;
    scratch_file("sizes.geo", "width = 4;\n");
    scratch_file(
        "pipe.geo",
        "Include \"sizes.geo\";\nDefineConstant[length = 100];\n"
        "Point(1) = {0, 0, 0, 8}; Point(2) = {width, 0, 0, 8}; Point(3) = {width, length, 0, 8}; Point(4) = {0, "
        "length, 0, 8};\n"
        "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};\n"
        "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n"
        "Physical Surface(\"air\") = {1}; Physical Curve(\"inlet\") = {1}; Physical Curve(\"outlet\") = {3};\n");
    scratch_file("pipe.yaml", "mesh: pipe.geo\n" AXISYMMETRIC "band: [500, 2500]\nlosses: none\n"
                              "boundaries: {inlet: piston, outlet: {type: impedance, resistance: 8000}}\n"
                              "receivers: {end: {surface: outlet}, start: {surface: inlet}}\n");
    scratch_file("cloth.yaml",
                 "mesh: '%s'\n" AXISYMMETRIC "band: [200, 4000]\nboundaries:\n"
                 "  inlet: {type: driver, Re: 6, Le: 1e-4, Bl: 0.5, Mmd: 2e-5, Cms: 2e-3, Rms: 0.01}\n"
                 "  middle: {type: screen, resistance: 400}\n  outlet: unflanged\nreceivers: {p: {point: [1, 20]}}\n",
                 source_path("tests/support/meshes/screened.geo"));
    return 0;
}

/* The number in a column of the table's row that starts so. No cell before it may hold a comma. */
static double cell(const char *table, const char *start, int column) {
    const char *place = strstr(table, start);
    assert_non_null(place);
    for (int i = 0; i < column; i++) place = strchr(place, ',') + 1;
    return ta_strtod(place, NULL);
}

/* A closed pipe resonates at c / 2L, and its end's loss gives Q = pi / (2 atanh(rho c / R)). */
static void every_combination_gets_a_row_with_its_resonance(void **state) {
    (void)state;
    assert_prints(
        shell("thinair study pipe.yaml --vary parameters.length=80:120:3 --vary air.speed_of_sound=300,340 -o grid"),
        "6 variants");
    const char *table = contents("grid/study.csv");
    assert_non_null(strstr(table, "parameters.length,air.speed_of_sound,folder,receiver,f1_hz,q1,"));
    assert_int_equal(occurrences(table, "\n"), 7);
    assert_near(cell(table, "\n80,300,length=80_speed_of_sound=300,end,", 4), 1875, 2);
    assert_near(cell(table, "\n120,340,", 4), 1416.7, 2);
    assert_near(cell(table, "\n100,340,", 5), M_PI / (2 * atanh(1.204 * 340 / 8000)), 0.5);
    assert_prints(shell("ls grid/length=100_speed_of_sound=300"), "start.wav");
    const outcome page = shell(BROWSER "grid/report.html");
    if (page.status == 127) skip();
    /* Each variant has a line in both plots, and in both legends. */
    assert_int_equal(occurrences(page.out, "<path d=\"M") - occurrences(page.out, "class=\"gridline\""), 4 * 6);
    assert_int_equal(occurrences(page.out, "<audio controls"), 2);
}

static void assert_same_spectrum(const char *single_path, const char *variant_path, int rows, double tolerance) {
    const char *single = contents(single_path), *variant = contents(variant_path);
    for (int row = 0; row < rows; row++) {
        single = strchr(single + 1, '\n'), variant = strchr(variant + 1, '\n');
        const double re = cell(single, "\n", 1), im = cell(single, "\n", 2);
        assert_near(hypot(cell(variant, "\n", 1) - re, cell(variant, "\n", 2) - im) / hypot(re, im), 0, tolerance);
    }
}

static void variants_on_one_mesh_give_what_single_runs_give(void **state) {
    (void)state;
    assert_prints(shell("thinair study cloth.yaml --vary boundaries.middle.resistance=10:10000:4:log --vary "
                        "'boundaries.inlet.Mmd=20 mg,0.2 g' -o shared"),
                  "8 variants");
    assert_prints(shell("sed 's/resistance: 400/resistance: 100/; s/2e-5/2e-4/' cloth.yaml >one.yaml && thinair sweep "
                        "one.yaml --equation model -o one"),
                  "");
    assert_same_spectrum("one/p.csv", "shared/resistance=100_Mmd=0.2g/p.csv", 6, 2e-3);
}

/* The first variant is nearly open and the last nearly shut, so the basis must serve resonances that it never saw. */
static void variants_on_a_large_mesh_share_a_basis(void **state) {
    (void)state;
    scratch_file("large.yaml",
                 "mesh: '%s'\nunit: mm\ngeometry: axisymmetric\nlosses: boundary-layer\nband: [20, 12000]\n"
                 "parameters: {second: 6, size: 0.45}\nfrequencies: {points: 60}\nreceivers: {p: {surface: outlet}}\n"
                 "boundaries: {inlet: piston, middle: {type: screen, resistance: 10000}}\n",
                 source_path("tests/support/meshes/chambers.geo"));
    assert_prints(shell("thinair study large.yaml --vary boundaries.middle.resistance=10:10000:4:log -o lent && "
                        "thinair ir large.yaml -o own && cat lent/resistance=10000/summary.json"),
                  "shares the basis");
    assert_same_spectrum("own/p.csv", "lent/resistance=10000/p.csv", 60, 1e-3);
}

static void variants_that_share_slices_estimate_their_mesh(void **state) {
    (void)state;
    if (SANITIZED) skip();
    scratch_file("long.yaml",
                 "mesh: '%s'\n" AXISYMMETRIC "losses: boundary-layer\nband: [20, 8000]\n"
                 "parameters: {radius: 5, length: 1000, step: 2.5}\nreceivers: {p: {surface: outlet}}\n"
                 "boundaries: {inlet: piston, outlet: {type: impedance, resistance: 800}}\n",
                 source_path("meshes/tube.geo"));
    assert_prints(shell("thinair study long.yaml --vary boundaries.outlet.resistance=600:900:4 -o sliced"),
                  "4 variants");
    const char *summary = contents("sliced/resistance=900/summary.json");
    assert_non_null(strstr(summary, "shares the basis"));
    assert_null(strstr(summary, "\"slices\": 1,"));
    assert_non_null(strstr(summary, "\"mesh_estimate\""));
}

static int kept_by(const char *options) {
    const outcome result = shell("thinair study pipe.yaml -o again --json --vary parameters.length=%s", options);
    assert_prints(result, "");
    return occurrences(result.out, "\"kept\": true");
}

static void a_second_run_solves_only_what_is_missing_or_has_changed(void **state) {
    (void)state;
    assert_int_equal(kept_by("90,100"), 0);
    assert_int_equal(kept_by("90,100,110"), 2);
    shell("rm again/length=90/end.wav");
    assert_int_equal(kept_by("90,100"), 1);
    assert_int_equal(kept_by("90 --physical"), 0);
    scratch_file("sizes.geo", "width = 5;\n");
    assert_int_equal(kept_by("100"), 0);
    shell("echo 'tolerance: 2e-3' >>pipe.yaml");
    assert_int_equal(kept_by("100"), 0);
    assert_int_equal(kept_by("100"), 1);
}

static void an_interrupted_study_goes_on(void **state) {
    (void)state;
    const char *const line =
        "thinair study pipe.yaml -o stopped --threads 1 --vary boundaries.outlet.resistance=1000:9000:12";
    assert_int_equal(shell("%s & until test -s stopped/.records/resistance=1000 || ! kill -0 $!; do sleep 0.01; done; "
                           "kill -TERM $!; wait",
                           line)
                         .status,
                     0);
    const outcome result = shell("%s --json", line);
    assert_prints(result, "\"kept\": true");
    assert_int_equal(occurrences(result.out, "\"folder\""), 12);
}

static void a_variant_that_fails_is_a_row_and_a_wrong_key_stops_all(void **state) {
    (void)state;
    assert_fails(shell("thinair study pipe.yaml --vary boundaries.outlet.resistance=-1,900 --vary "
                       "parameters.length=0,100 -o some"),
                 1, "3 of the 4 variants failed");
    assert_non_null(strstr(contents("some/study.csv"), "cannot be negative"));
    assert_prints(shell("ls some"), "report.html\nresistance=900_length=100\nstudy.csv");
    const char *const faults[][2] = {{"air.temprature=1,2", "temperature"},
                                     {"parameters.lenght=80:90:30", "lenght"},
                                     {"note=all", "no fingering chart"},
                                     {"tolerance=1:2", "FIRST:LAST:COUNT"},
                                     {"tolerance=1e-3,,2e-3", "empty"},
                                     {"tolerance=1e-3:1e-2:1e9", "over 10000"},
                                     {"tolerance=1e-3 --receiver nobody", "use one of: end, start"}};
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        assert_fails(shell("thinair study pipe.yaml -o none --vary %s", faults[k][0]), 2, faults[k][1]);
        assert_int_not_equal(shell("test -e none").status, 0);
    }
}

/* A valve keeps the mesh axisymmetric, and so small. */
static void every_note_gets_its_cents_and_names_stay_text(void **state) {
    (void)state;
    scratch_file(
        "horn.ow",
        "! unit = mm\n*\n0 5\n190 5\n*\nlabel variety position radius length reconnection\nv valve 50 5 43 60\n"
        "*\nlabel =1+1 ../</script><b> C#\nv o x o\n");
    scratch_file("horn.yaml", "bore: horn.ow\nband: [200, 1000]\n");
    assert_prints(shell("thinair study horn.yaml --vary note=all -o notes"), "cents");
    const char *table = contents("notes/study.csv");
    assert_non_null(strstr(table, "\n'=1+1,note=_1+1,"));
    assert_non_null(strstr(table, "\n../</script><b>,note=.._script_b_,"));
    assert_non_null(strstr(table, ",A4,"));
    assert_near(cell(table, "\nC#,", 12), 1200 * log2(cell(table, "\nC#,", 3) / 440), 0.01);
    assert_null(strstr(contents("notes/report.html"), "</script><b>"));
}

/* A flue plays at the impedance's first dip, and the sound outside has no dip there. */
static void a_flues_pitch_does_not_depend_on_the_tabled_receiver(void **state) {
    (void)state;
    scratch_file("flute.ow", "0 0.006\n0.268 0.006\n");
    const char *const receivers[] = {"z: {impedance: inlet}", "room: {far: [1, 0, 0]}, z: {impedance: inlet}",
                                     "room: {far: [1, 0, 0]}"};
    double dip_hz = 0;
    for (int i = 0; i < 3; i++) {
        scratch_file("flute.yaml",
                     "bore: flute.ow\nband: [300, 1500]\nlosses: boundary-layer\n"
                     "boundaries: {inlet: flue}\nreceivers: {%s}\n",
                     receivers[i]);
        const outcome told = shell("thinair study flute.yaml --vary air.temperature=20 -o flute --json --no-report");
        assert_prints(told, "\"pitch\": \"D5\"");
        if (i == 0) dip_hz = number_after(strstr(told.out, "\"dips\""), "\"frequency_hz\": ");
        assert_near(number_after(told.out, "\"cents\": "), 1200 * log2(dip_hz / 440) - 500, i < 2 ? 0.01 : 2);
    }
}

static void processes_share_the_variants(void **state) {
    (void)state;
    const char *const line = "thinair study pipe.yaml --vary boundaries.outlet.resistance=2000,4000,8000 -o";
    assert_prints(shell("%s one-process", line), "");
    const outcome result = shell(MPIRUN "%s two-processes", line);
    assert_int_equal(occurrences(result.out, "3 variants"), 1);
    assert_near(cell(contents("two-processes/study.csv"), "\n4000,", 4),
                cell(contents("one-process/study.csv"), "\n4000,", 4), 0.02);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_combination_gets_a_row_with_its_resonance),
        cmocka_unit_test(variants_on_one_mesh_give_what_single_runs_give),
        cmocka_unit_test(variants_on_a_large_mesh_share_a_basis),
        cmocka_unit_test(variants_that_share_slices_estimate_their_mesh),
        cmocka_unit_test(a_second_run_solves_only_what_is_missing_or_has_changed),
        cmocka_unit_test(an_interrupted_study_goes_on),
        cmocka_unit_test(a_variant_that_fails_is_a_row_and_a_wrong_key_stops_all),
        cmocka_unit_test(every_note_gets_its_cents_and_names_stay_text),
        cmocka_unit_test(a_flues_pitch_does_not_depend_on_the_tabled_receiver),
        cmocka_unit_test(processes_share_the_variants),
    };
    return cmocka_run_group_tests(tests, write_cases, NULL);
}
