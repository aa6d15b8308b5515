/* Each source's own files, polars, and measurements, as a user gets them. */
#include "support/shell.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

static const double RHO_C = 1.204 * 343.2;

/* A column of the row that starts so. */
static double cell(const char *table, const char *start, int column) {
    const char *place = strstr(table, start);
    assert_non_null(place);
    for (int i = 0; i < column; i++) place = strpbrk(place, ", ") + 1;
    return ta_strtod(place, NULL);
}

/* The page once its scripts have run. */
static const char *page_of(const char *folder) {
    const outcome page = shell(BROWSER "%s/report.html", folder);
    if (page.status == 127) skip();
    char *end = strstr(page.out, "</main>");
    assert_non_null(end);
    *end = '\0';
    assert_null(strstr(page.out, "NaN,"));
    return strstr(page.out, "<main>");
}

/* A port sends 1 Pa onto a still piston, which doubles it. The piston sends rho c into the anechoic port. */
static void each_source_gets_a_folder(void **state) {
    (void)state;
    scratch_file("two.yaml", TUBE_HEAD "losses: none\nband: [200, 2000]\nfrequencies: [500]\n"
                                       "boundaries: {inlet: {type: piston, gain: 0.01}, ../far end: {type: port, "
                                       "groups: [outlet]}}\nreceivers: {a/b: {surface: inlet}}\n");
    assert_prints(shell("thinair ir two.yaml --each-source --format frd -o two"), "inlet/a/b");
    assert_near(cell(contents("two/inlet/a_b.csv"), "\n500", 3), 20 * log10(RHO_C), 0.02);
    assert_near(cell(contents("two/_._far end/a_b.csv"), "\n500", 3), 20 * log10(2), 0.02);
    assert_non_null(strstr(contents("two/_._far end/a_b.frd"), "input of 1 Pa"));
    assert_prints(shell("test -s two/inlet/a_b.wav && thinair sweep two.yaml -q -o two && ls two"),
                  "a_b.csv\npower.csv\nreport.html\nsummary.json\n");
}

/* A baffled piston has the pattern 2 J1(x) / x with x = ka sin(angle), and the directivity (ka)^2 / (1 - J1(2ka) / ka).
 */
static void a_polar_has_a_file_for_each_angle_and_a_directivity_index(void **state) {
    (void)state;
    scratch_file(
        "polar.yaml",
        "mesh: '%s'\nunit: mm\ngeometry: axisymmetric\nlosses: none\nband: [200, 16000]\nfrequencies: [200, 16000]\n"
        "boundaries: {piston: piston, sky: exterior}\nreceivers: {around: {polar: {distance: 10 m, step: 5}}}\n",
        source_path("tests/support/meshes/baffle.geo"));
    assert_prints(shell("thinair sweep polar.yaml -q -o polar && ls polar/around | wc -l"), "74");
    const double ka = 2 * M_PI * 16000 / 343.2 * 0.01, x = ka / 2;
    const double axis_db = cell(contents("polar/around/around hor 0.txt"), "\n16000", 1);
    assert_near(cell(contents("polar/around/around ver -30.txt"), "\n16000", 1) - axis_db, 20 * log10(2 * j1(x) / x),
                0.05);
    const char *table = contents("polar/around.directivity.csv");
    assert_near(cell(table, "\n200", 1), 3.01, 0.01);
    assert_near(cell(table, "\n16000", 1), 10 * log10(ka * ka / (1 - j1(2 * ka) / ka)), 0.05);
    assert_int_equal(occurrences(page_of("polar"), "<image href=\"data:image/png"), 2);
}

#define MEASURED_CASE TUBE_HEAD "losses: none\nband: [200, 2000]\n" TUBE_ENDS

/* The plane wave has rho c Pa for 1 m/s, which is 146.30 dB SPL and 52.32 dB re 1 Pa/(m/s). Each file is 2 dB lower. */
static void a_measurement_in_any_form_is_compared(void **state) {
    (void)state;
    const char *const files[][2] = {
        {"m.frd", "100 0 0\n300 144.303 10\n1000 144.303 20\n"},
        {"m.FRD", "* two columns\r\n300\t144,3030\r\n1000\t144,3030\r\n"},
        {"m.txt", "* Measured by REW at 1 m\n* Freq(Hz), SPL(dB), Phase(degrees)\n300, 144.303, 0\n1000, 144.303, 0\n"},
        {"m.csv", "frequency_hz,re,im,level_db,phase_deg\n300,0,328.2,50.3,90\n1000,-328.2,0,50.3,180\n"},
        {"m.csv", "level_db;frequency (kHz)\n50.324;0.3\n50.324;1\n"},
        {"m.csv", "f,magnitude\n300,328.2\n1000,328.2\n"},
    };
    for (size_t k = 0; k < sizeof files / sizeof *files; k++) {
        scratch_file(files[k][0], "%s", files[k][1]);
        scratch_file("measured.yaml", MEASURED_CASE "receivers: {end: {measured: %s, surface: outlet}}\n", files[k][0]);
        const outcome result = shell("thinair ir measured.yaml -o measured --json");
        assert_prints(result, "\"band_hz\": [300, 1000]");
        assert_near(number_after(result.out, "\"rms_db\": "), 2, 0.02);
        assert_near(number_after(result.out, "\"mean_db\": "), 2, 0.02);
        assert_near(number_after(result.out, "\"aligned_rms_db\": "), 0, 0.02);
    }
    const char *page = page_of("measured");
    assert_non_null(strstr(page, " dB RMS off m.csv"));
    assert_non_null(strstr(page, "time of flight, 0.29"));
}

static void a_measurement_that_is_unclear_or_of_another_kind_is_refused(void **state) {
    (void)state;
    const char *const faults[][3] = {{"m.csv", "300,1,2\n1000,1,2\n", "not clear what the columns hold"},
                                     {"m.zma", "300 8 0\n1000 8 0\n", "holds an impedance"},
                                     {"m.frd", "300 80 0\n1000 n/a 0\n", "m.frd:2: \"n/a\" is not a number"}};
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        scratch_file(faults[k][0], "%s", faults[k][1]);
        scratch_file("measured.yaml", MEASURED_CASE "receivers: {end: {surface: outlet, measured: %s}}\n",
                     faults[k][0]);
        assert_fails(shell("thinair ir measured.yaml -o refused"), 2, faults[k][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_source_gets_a_folder),
        cmocka_unit_test(a_polar_has_a_file_for_each_angle_and_a_directivity_index),
        cmocka_unit_test(a_measurement_in_any_form_is_compared),
        cmocka_unit_test(a_measurement_that_is_unclear_or_of_another_kind_is_refused),
    };
    return cmocka_run_group_tests(tests, write_tube, NULL);
}
