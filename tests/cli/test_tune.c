/* thinair tune, as a user runs it. */
#include "support/shell.h"

#include <math.h>
#include <string.h>

/* Its ends are closed, so it resonates at c / 2L. Below a length of 85 mm its script refuses to make it. */
#define PIPE                                                                                                           \
    "mesh: pipe.geo\nunit: mm\ngeometry: axisymmetric\nfrequencies: {points: 6}\nband: [500, 2500]\nlosses: none\n"    \
    "boundaries: {inlet: piston, outlet: {type: impedance, resistance: 8000}}\nreceivers: {end: {surface: outlet}}\n"

static int write_cases(void **state) {
    (void)state;
    scratch_file("pipe.geo",
                 "DefineConstant[length = 100, unused = 1];\nIf (length < 85)\nError(\"too short\");\nAbort;\nEndIf\n"
                 "Point(1) = {0, 0, 0, 8}; Point(2) = {4, 0, 0, 8};\n"
                 "Point(3) = {4, length, 0, 8}; Point(4) = {0, length, 0, 8};\n"
                 "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};\n"
                 "Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Surface(\"air\") = {1};\n"
                 "Physical Curve(\"inlet\") = {1}; Physical Curve(\"outlet\") = {3};\n");
    scratch_file("pipe.yaml", PIPE "goals: [{resonance: 1, pitch: E6}]\n");
    return 0;
}

static const double e6_length_mm = 343.2e3 / (2 * 1318.51);

static double tuned(const char *folder, const char *key) {
    return number_after(strstr(shell("cat %s/tune.json", folder).out, key), ": ");
}

static void a_pipe_is_cut_to_its_note(void **state) {
    (void)state;
    const outcome run = shell("thinair tune pipe.yaml --vary parameters.length=90..200 -o cut");
    assert_prints(run, "end: resonance 1 at E6: from +456.");
    assert_null(strstr(run.err, "warning"));
    assert_near(tuned("cut", "\"parameters.length\""), e6_length_mm, 0.06);
    assert_near(number_after(strstr(contents("cut/best/summary.json"), "frequency_hz\": 13"), ": "), 1318.51, 0.8);
    assert_prints(
        shell("mkdir far && cd far && thinair ir ../cut/tuned.yaml -o again && cmp again/end.csv ../cut/best/end.csv"),
        "");
    const outcome page = shell(BROWSER "cut/report.html");
    if (page.status == 127) skip();
    assert_non_null(strstr(page.out, ">parameters.length<"));
}

static void a_study_gives_each_goals_miss(void **state) {
    (void)state;
    assert_prints(shell("thinair study pipe.yaml --vary parameters.length=100,120 -o lengths"), "2 variants");
    const char *table = contents("lengths/study.csv");
    assert_non_null(strstr(table, ",miss1\n"));
    assert_near(number_after(strrchr(table, ','), ","), 1200 * log2(e6_length_mm / 120), 0.5);
}

static void a_curve_gives_back_the_values_that_made_it(void **state) {
    (void)state;
    scratch_file("made.yaml", "mesh: pipe.geo\nunit: mm\ngeometry: axisymmetric\nband: [500, 2500]\nlosses: none\n"
                              "parameters: {length: 108}\nreceivers: {end: {surface: outlet}}\n"
                              "boundaries: {inlet: piston, outlet: {type: impedance, resistance: 1500}}\n");
    scratch_file("fit.yaml", PIPE "goals: [{match: made/end.frd, free_gain: true}]\n");
    assert_prints(shell("thinair ir made.yaml -o made --format frd && thinair tune fit.yaml -o fit "
                        "--vary parameters.length=90..130 --vary boundaries.outlet.resistance=500..20000"),
                  "tuned in");
    assert_near(tuned("fit", "\"parameters.length\""), 108, 0.3);
    assert_near(tuned("fit", "\"boundaries.outlet.resistance\""), 1500, 30);
}

static void an_end_that_reflects_least_has_the_airs_impedance(void **state) {
    (void)state;
    scratch_file("echo.yaml", "mesh: pipe.geo\nunit: mm\ngeometry: axisymmetric\nband: [500, 2500]\nlosses: none\n"
                              "boundaries: {inlet: port, outlet: {type: impedance, resistance: 3000}}\n"
                              "receivers: {echo: {reflection: inlet}}\ngoals: [{least: [600, 2000]}]\n");
    assert_prints(shell("thinair tune echo.yaml --vary boundaries.outlet.resistance=100..5000 -o echo"), "tuned in");
    assert_near(tuned("echo", "\"boundaries.outlet.resistance\""), 1.204 * 343.2, 4);
}

/* The curve falls by 3 dB at 1500 Hz, which takes 106 nF behind 1 kilohm. */
static void a_netlist_in_the_case_keeps_its_included_files(void **state) {
    (void)state;
    scratch_file("series part.lib", ".subckt series a b\nR1 a b 1k\n.ends\n");
    scratch_file("low-pass.csv", "frequency,magnitude\n600,0.9285\n900,0.8575\n1200,0.7809\n1500,0.7071\n");
    scratch_file("filter.yaml",
                 "mesh: pipe.geo\nunit: mm\ngeometry: axisymmetric\nband: [500, 2500]\nlosses: none\n"
                 "circuit: |\n  .include series part.lib ; 1k\n  V1 in 0 AC 1\n  X1 in out series\n"
                 "  C1 out 0 47n\nboundaries: {inlet: {type: terminal, terminals: [out, 0]}, outlet: anechoic}\n"
                 "receivers: {out: {voltage: [out, 0]}}\ngoals: [{match: low-pass.csv}]\n");
    const outcome run = shell("thinair tune filter.yaml --vary circuit.C1=10n..1u -o filter");
    assert_prints(run, "tuned in");
    assert_null(strstr(run.err, "warning"));
    assert_near(tuned("filter", "\"circuit.C1\""), 106e-9, 2e-9);
    assert_non_null(strstr(contents("filter/tuned.yaml"), "\n    .include \"../series part.lib\"\n    V1 in 0"));
    assert_prints(shell("thinair ir filter/tuned.yaml -o refiltered && cmp refiltered/out.csv filter/best/out.csv"),
                  "");
}

static void an_unmet_goal_a_bound_and_an_idle_key_are_each_said(void **state) {
    (void)state;
    const outcome run =
        shell("thinair tune pipe.yaml --vary parameters.length=90..120 --vary parameters.unused=0..3 -o short");
    assert_fails(run, 0, "\"end: resonance 1 at E6\" is not met: it is still 141 cents off");
    assert_fails(run, 0, "parameters.length ends on its upper bound, 120");
    assert_fails(run, 0, "parameters.unused changes nothing");
    assert_near(tuned("short", "\"parameters.unused\""), 1, 0);
}

static void a_shape_that_fails_is_stepped_back_from(void **state) {
    (void)state;
    scratch_file("high.yaml", PIPE "goals: [{resonance: 1, hz: 2200}]\n");
    assert_fails(shell("thinair tune high.yaml --vary parameters.length=50..120 -o high"), 0, "were stepped back from");
    assert_near(tuned("high", "\"parameters.length\""), 87, 2);
}

/* A file in the way of best/ stops the first run after its search. */
static void a_run_goes_on_where_it_stopped(void **state) {
    (void)state;
    const char *line = "thinair tune pipe.yaml --vary parameters.length=90..200 -o twice";
    assert_int_not_equal(shell("mkdir twice && touch twice/best && %s", line).status, 0);
    assert_int_not_equal(shell("test -e twice/tuned.yaml").status, 0);
    const outcome again = shell("rm twice/best && %s", line);
    assert_fails(again, 0, "going on from where the last run");
    assert_prints(again, "tuned in 2 designs");
    assert_near(tuned("twice", "\"parameters.length\""), e6_length_mm, 0.06);
}

static void bad_goals_and_keys_are_refused(void **state) {
    (void)state;
    static const char *const rows[][3] = {
        {"[]", "parameters.length=90..120", "the case has no goals"},
        {"[{resonance: 1}]", "parameters.length=90..120", "say which pitch"},
        {"[{resonance: 1, pitch: H4}]", "parameters.length=90..120", "is no note"},
        {"[{resonance: 1, hz: 9000}]", "parameters.length=90..120", "widen the band"},
        {"[{resonance: 4, hz: 900}]", "parameters.length=90..120", "has 1 between 500 and 2500 Hz"},
        {"[{flat: [900, 600]}]", "parameters.length=90..120", "two rising frequencies"},
        {"[{flat: [600, 900], least: [600, 900]}]", "parameters.length=90..120", "exactly one of"},
        {"[{receiver: ear, flat: [600, 900]}]", "parameters.length=90..120", "use one of: end"},
        {"[{beamwidth: 90}]", "parameters.length=90..120", "needs a `polar` receiver"},
        {"[{played: true, hz: 900}]", "parameters.length=90..120", "needs a reed, lips or a flue"},
        {"[{flat: [600, 900]}]", "parameters.length=120..90", "must lie below"},
        {"[{flat: [600, 900]}]", "parameters.length=90,120", "LOW..HIGH"},
        {"[{flat: [600, 900]}]", "losses=1..2", "which is no number"},
        {"[{flat: [600, 900]}]", "holes.upper.position=1..2", "has no `bore`"},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        scratch_file("bad.yaml", PIPE "goals: %s\n", rows[k][0]);
        assert_fails(shell("thinair tune bad.yaml --vary %s -o bad", rows[k][1]), 2, rows[k][2]);
    }
    assert_int_not_equal(shell("test -e bad/tuned.yaml").status, 0);
}

static void the_sensitivity_reaches_the_summary_and_the_field_files(void **state) {
    (void)state;
    assert_prints(shell("thinair ir pipe.yaml --sensitivity 1.5kHz -o carved"), "lowers the resonance at 171");
    assert_non_null(strstr(contents("carved/summary.json"), "\"cents_per_mm3\": {\"rise\": {\"most\": 0.3"));
    assert_prints(shell("ls carved"), "fields-sensitivity.vtu");
    assert_fails(shell("thinair ir pipe.yaml --sensitivity 50 -o carved"), 2, "outside the band");
    assert_fails(shell("thinair ir pipe.yaml --sensitivity 900 --receiver ear -o carved"), 2, "no receiver \"ear\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pipe_is_cut_to_its_note),
        cmocka_unit_test(a_study_gives_each_goals_miss),
        cmocka_unit_test(a_curve_gives_back_the_values_that_made_it),
        cmocka_unit_test(an_end_that_reflects_least_has_the_airs_impedance),
        cmocka_unit_test(a_netlist_in_the_case_keeps_its_included_files),
        cmocka_unit_test(an_unmet_goal_a_bound_and_an_idle_key_are_each_said),
        cmocka_unit_test(a_shape_that_fails_is_stepped_back_from),
        cmocka_unit_test(a_run_goes_on_where_it_stopped),
        cmocka_unit_test(bad_goals_and_keys_are_refused),
        cmocka_unit_test(the_sensitivity_reaches_the_summary_and_the_field_files),
    };
    return cmocka_run_group_tests(tests, write_cases, NULL);
}
