/* Numbers with units, and drivers from data sheets. */
#include "support/support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "case/case.h"
#include "case/parse/units.h"

static ta_pool pool;
static ta_log events;
static ta_error err;
static ta_case spec;

static ta_status read_case(const char *source, const char *more) {
    ta_pool_clear(&pool);
    ta_log_init(&events, NULL);
    scratch_file("tube.msh", "$MeshFormat\n");
    const char *path = scratch_file("case.yaml", "mesh: tube.msh\nunit: mm\nboundaries: {cone: {%s}}\n%s\n", source,
                                    *more ? more : "receivers: {mic: {surface: outlet}}");
    return ta_case_read(&pool, path, &events, &spec, &err);
}

static void units_convert_to_the_wanted_one(void **state) {
    (void)state;
    const struct {
        const char *text, *wanted;
        double value;
    } rows[] = {
        {"0.4 mH", "H", 0.4e-3},
        {"30µH", "H", 30e-6},
        {"8 g", "kg", 0.008},
        {"44.1 kHz", "Hz", 44100},
        {"4KHZ", "Hz", 4000},
        {"260 Rayls", "Pa s/m", 260},
        {"12 kPa·s/m²", "Pa s/m^2", 12000},
        {"12 krayl/m", "Pa s/m^2", 12000},
        {"5 N.s/m4", "Pa s/m^2", 5},
        {"3 Pa/(m/s)", "Pa s/m", 3},
        {"0.9 mm/N", "m/N", 0.9e-3},
        {"0.7 Ns/m", "N s/m", 0.7},
        {"0.7 kg/s", "N s/m", 0.7},
        {"5.5 Tm", "T m", 5.5},
        {"5.5 N/A", "T m", 5.5},
        {"6.2 Ω", "ohm", 6.2},
        {"5 l", "m^3", 0.005},
        {"2 cc", "m^3", 2e-6},
        {"1 ft3", "m^3", 0.028316846592},
        {"132 cm2", "m^2", 0.0132},
        {"0.2 ms", "s", 2e-4},
        {"2 in", "mm", 50.8},
        {"1e-3 m", "mm", 1},
        {"1024 hPa", "Pa", 102400},
        {"68 °F", "degrees Celsius", 20},
        {"300 K", "degrees Celsius", 26.85},
        {"98 %", "", 0.98},
        {"50%", "%", 50},
        {"10°", "degrees", 10},
        {"200 g m-2", "kg/m^2", 0.2},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        double value = 0;
        if (ta_quantity_parse(rows[k].text, rows[k].wanted, &value) != TA_QUANTITY_CONVERTED)
            fail_msg("%s", rows[k].text);
        assert_near(value, rows[k].value, 0);
    }
}

static void a_wrong_or_unknown_unit_is_refused(void **state) {
    (void)state;
    const char *const rows[][2] = {{"Le: 0.4 g", "Le: \"0.4 g\" has a unit of the wrong kind; write a number in H"},
                                   {"Cms: 900 N/m", "wrong kind"},
                                   {"Qes: 0.4 ohm", "wrong kind; write a bare number"},
                                   {"Sd: 132 cm", "wrong kind"},
                                   {"Mmd: 8 stones", "known unit"},
                                   {"Mmd: 8 g/", "known unit"},
                                   {"Mmd: 8 (((g)))", "known unit"},
                                   {"Mmd: 1 000 g", "known unit"},
                                   {"Mmd: g", "not a number"},
                                   {"Mmd: 1e308 Gg", "not a number"}};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        char source[80];
        snprintf(source, sizeof source, "type: driver, %s", rows[k][0]);
        assert_refused(read_case(source, ""), rows[k][1]);
    }
}

static void settings_and_positions_take_units(void **state) {
    (void)state;
    assert_ok(read_case("type: piston, plane: {z: 2 cm}",
                        "band: [20 Hz, 4 kHz]\nsample_rate: 44.1 kHz\nduration: 250 ms\ntolerance: 0.1 %\n"
                        "air: {temperature: 293.15 K, humidity: 40 %}\nreceivers: {mic: {point: [1, 1 in, 1 m]}}"));
    assert_true(spec.settings.high_hz == 4000 && spec.settings.sample_rate_hz == 44100);
    assert_true(spec.settings.duration_s == 0.25 && spec.settings.tolerance == 1e-3);
    assert_near(spec.settings.air.speed_m_per_s, 343.9, 0.2);
    assert_near(spec.boundaries[0].faces.position_m, 0.02, 1e-15);
    const double *point_m = spec.receivers[0].point_m;
    assert_near(fabs(point_m[0] - 0.001) + fabs(point_m[1] - 0.0254) + fabs(point_m[2] - 1), 0, 1e-15);
}

static void a_list_with_one_possible_length_needs_no_spaces(void **state) {
    (void)state;
    assert_ok(read_case("type: piston, direction: [0,0,-1], box: [-1,-1,0,1,1,0]", ""));
    assert_true(spec.boundaries[0].direction[2] == -1);
    const char *const plane = "geometry: axisymmetric\nreceivers: {mic: {surface: outlet}}";
    assert_ok(read_case("type: piston, direction: [0,-1,0]", plane));
    assert_true(spec.boundaries[0].direction[1] == -1);
    assert_refused(read_case("type: piston, direction: [0,5, 0]", plane), "one number or two");
    assert_refused(read_case("type: piston, direction: [0,5, 1, 2]", ""), "one number or two");
    assert_refused(read_case("type: piston, direction: [1,000, 2]", ""), "one number or two");
}

/* Worked by hand: Cms = 21 l / (1.204 x 343.2^2 x 0.0132^2) = 0.8499 mm/N, Mms = 1 / (263.9^2 Cms) = 16.90 g, of which
 * the air is 1.749 g; Rms = 263.9 Mms / 3.1 = 1.438 N s/m; Bl^2 = 263.9 Mms x 6.2 / 0.45 = 61.43. */
static void a_data_sheet_gives_the_motor_in_any_of_its_forms(void **state) {
    (void)state;
    const char *const sheets[] = {
        "Fs: 42 Hz, Qes: 0.45, Qms: 3.1, Vas: 21 l",
        "Fs: 42, Qts: 0.39296, Qms: 3.1, Mms: 16.896 g",
        "Fs: 42, Qts: 0.39296, Qes: 0.45, Cms: 0.8499 mm/N",
        "Mms: 16.896 g, Vas: 21 l, Rms: 1.4383, BL: 7.838 Tm",
        "Mmd: 15.147 g, Mms: 17 g, Fs: 42, Vas: 22 l, Qms: 3.1, Qes: 0.46, Qts: 0.4, Bl: 7.838",
    };
    for (size_t k = 0; k < sizeof sheets / sizeof *sheets; k++) {
        char source[200];
        snprintf(source, sizeof source, "type: driver, Re: 6.2 ohm, Le: 50 mH, Sd: 132 cm^2, %s", sheets[k]);
        assert_ok(read_case(source, ""));
        const ta_motor *motor = &spec.boundaries[0].motor;
        assert_near(motor->Mmd_kg / 0.015147, 1, 5e-4);
        assert_near(motor->Cms_m_per_n / 0.8499e-3, 1, 5e-4);
        assert_near(motor->Rms_n_s_per_m / 1.4383, 1, 5e-4);
        assert_near(motor->Bl_t_m / 7.838, 1, 5e-4);
        assert_true(motor->Sd_m2 == 0.0132 && motor->Le_h == 0.05 && events.warning_count == 0);
    }
}

static void a_sheet_that_contradicts_itself_or_lacks_a_value_says_so(void **state) {
    (void)state;
#define SHEET "type: driver, Re: 6.2, Fs: 42, Qms: 3.1, "
    assert_ok(read_case(SHEET "Qes: 0.45, Sd: 132 cm2, Mms: 16.9 g, Vas: 25 l", ""));
    assert_true(events.warning_count == 1 && strstr(events.warnings[0], "Vas is 0.025 m^3"));
    assert_ok(read_case("type: driver, Re: 6, Bl: 5, Mmd: 8, Cms: 1e-3, Rms: 0", ""));
    assert_true(events.warning_count == 1 && strstr(events.warnings[0], "write `Mmd: 8 g`"));
    assert_refused(read_case(SHEET "Qes: 0.45, Vas: 21 l", ""), "give Sd");
    assert_refused(read_case(SHEET "Qes: 0.45, Sd: 132 cm2", ""), "has no Mmd");
    assert_refused(read_case(SHEET "Sd: 132 cm2, Vas: 21 l", ""), "has no Bl");
    assert_refused(read_case(SHEET "Qts: 4, Sd: 132 cm2, Vas: 21 l", ""), "less than both");
    assert_refused(read_case(SHEET "Qes: 0.45, Sd: 132 cm2, Vas: 21", ""), "air load");
}

static int clear(void **state) {
    (void)state;
    ta_pool_clear(&pool);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_convert_to_the_wanted_one),
        cmocka_unit_test(a_wrong_or_unknown_unit_is_refused),
        cmocka_unit_test(settings_and_positions_take_units),
        cmocka_unit_test(a_list_with_one_possible_length_needs_no_spaces),
        cmocka_unit_test(a_data_sheet_gives_the_motor_in_any_of_its_forms),
        cmocka_unit_test(a_sheet_that_contradicts_itself_or_lacks_a_value_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, clear);
}
