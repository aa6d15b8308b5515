#include "support/support.h"

#include <math.h>
#include <string.h>

#include "case/case.h"

#define HEAD "mesh: tube.msh\nunit: mm\n"
#define TAIL "boundaries: {inlet: piston}\nreceivers: {mic: {surface: outlet}}\n"

static ta_pool pool;
static ta_log events;
static ta_error err;
static ta_case spec;

static ta_status read_text(const char *text) {
    ta_pool_clear(&pool);
    ta_log_init(&events, NULL);
    scratch_file("tube.msh", "$MeshFormat\n");
    return ta_case_read(&pool, scratch_file("case.yaml", "%s", text), &events, &spec, &err);
}

static void a_short_case_gets_the_defaults(void **state) {
    (void)state;
    assert_ok(read_text(HEAD TAIL));
    const ta_settings *settings = &spec.settings;
    assert_string_equal(spec.mesh_path, scratch_path("tube.msh"));
    assert_int_equal(spec.input_count, 2);
    assert_true(settings->low_hz == 20 && settings->high_hz == 20000 && settings->sample_rate_hz == 48000);
    assert_true(settings->duration_s == 0 && settings->tolerance == 1e-3 && settings->sector == 1);
    assert_int_equal(settings->losses, TA_LOSSES_NARROW);
    assert_true(settings->air.speed_m_per_s == 343.2);
    assert_int_equal(settings->frequency_count, 400);
    assert_true(settings->frequencies_hz[0] == 20 && settings->frequencies_hz[399] == 20000);
    assert_near(settings->frequencies_hz[133], 200, 1e-9);
    assert_int_equal(events.warning_count, 0);
}

static void every_key_arrives_in_si_units(void **state) {
    (void)state;
    assert_ok(read_text("mesh: tube.msh\nunit: in\ngeometry: 3d\nparameters: {coarsen: 3, holes: true}\n"
                        "band: [50, 1E4]\nsample_rate: 44100\nduration: 0.25\nfrequencies: [1000, 625, 1000]\n"
                        "tolerance: 1e-4\nlosses: boundary-layer\nsector: 18\nair: {density: 1.1, gamma: 1.3}\n"
                        "boundaries:\n  cuts: symmetry\n  7: {type: screen, resistance: 260}\n  mouth: flanged\n"
                        "  cone: {type: driver, direction: [0, 3, 4], Re: 6, Bl: 5, Mmd: 0.01, Cms: 1e-3, Rms: 1,\n"
                        "         back_volume: 0.002}\n"
                        "receivers:\n  '<b>=1+1': {point: [1, 2, 10]}\n  z: {electrical: cone}\n"
                        "  room: {far: [0,0,40]}\n"));
    const ta_settings *settings = &spec.settings;
    assert_true(spec.parameter_count == 2 && spec.parameters[0].value == 3 && spec.parameters[1].value == 1);
    assert_true(settings->low_hz == 50 && settings->high_hz == 1e4 && settings->sample_rate_hz == 44100);
    assert_true(settings->duration_s == 0.25 && settings->tolerance == 1e-4 && settings->sector == 18);
    assert_true(settings->frequency_count == 2 && settings->frequencies_hz[0] == 625);
    assert_true(settings->air.density_kg_per_m3 == 1.1 && settings->air.gamma == 1.3 && settings->air.prandtl == 0.708);
    assert_string_equal(ta_losses_name(settings->losses), "boundary-layer");
    assert_string_equal(spec.boundaries[1].faces.name, "7");
    assert_true(spec.boundaries[1].resistance_pa_s_per_m == 260);
    assert_int_equal(spec.source, 3);
    assert_near(spec.boundaries[3].direction[2], 0.8, 1e-15);
    assert_true(spec.boundaries[3].motor.Le_h == 0 && spec.boundaries[3].motor.back_volume_m3 == 0.002);
    assert_string_equal(spec.receivers[0].name, "<b>=1+1");
    assert_int_equal(spec.receivers[0].line, 20);
    assert_near(spec.receivers[0].point_m[2], 0.254, 1e-15);
    assert_int_equal(spec.receivers[1].kind, TA_RECEIVE_ELECTRICAL);
    assert_near(spec.receivers[2].point_m[2], 1.016, 1e-15);
}

static void faces_are_chosen_by_number_plane_or_box(void **state) {
    (void)state;
    assert_ok(read_text(HEAD "boundaries:\n  in: {type: piston, plane: {z: 5}}\n  out: {type: anechoic, faces: [3,4]}\n"
                             "  cut: {type: symmetry, box: [[1, 2, 9], [4, 5, 3]]}\n"
                             "  rim: {type: release, box: [1, 2, 3, 4, 5, 9]}\n"
                             "receivers: {a: {impedance: in}, b: {surface: {faces: 8}}, c: {surface: other}}\n"));
    const ta_boundary *b = spec.boundaries;
    assert_true(b[0].faces.by == TA_BY_PLANE && b[0].faces.axis == 2 && b[0].faces.position_m == 0.005);
    assert_true(b[1].faces.by == TA_BY_NUMBER && b[1].faces.number_count == 2 && b[1].faces.numbers[1] == 4);
    for (int i = 2; i < 4; i++) {
        assert_int_equal(b[i].faces.by, TA_BY_BOX);
        assert_near(b[i].faces.box_m[0][2], 0.003, 1e-15);
        assert_near(b[i].faces.box_m[1][2], 0.009, 1e-15);
    }
    assert_true(spec.receivers[0].faces.by == TA_BY_PLANE && spec.receivers[0].faces.position_m == 0.005);
    assert_true(spec.receivers[1].faces.by == TA_BY_NUMBER && spec.receivers[1].faces.numbers[0] == 8);
    assert_int_equal(spec.receivers[2].faces.by, TA_BY_GROUP);
}

static void a_bore_needs_nothing_else(void **state) {
    (void)state;
    assert_ok(read_text("bore: tube.msh\n"));
    assert_true(!spec.mesh_path && spec.unit_m == 1 && spec.boundary_count == 2 && spec.receiver_count == 1);
    assert_int_equal(spec.boundaries[spec.source].kind, TA_PISTON);
    assert_int_equal(spec.boundaries[1].kind, TA_UNFLANGED);
    assert_int_equal(spec.receivers[0].kind, TA_RECEIVE_IMPEDANCE);
    assert_string_equal(spec.receivers[0].faces.name, "inlet");
    assert_ok(read_text("bore: tube.msh\nnote: C\nboundaries: {outlet: wall}\n"));
    assert_true(spec.boundary_count == 2 && spec.boundaries[0].kind == TA_WALL && spec.source == 1);
}

static void the_default_band_follows_the_frequencies_and_the_rate(void **state) {
    (void)state;
    assert_ok(read_text(HEAD "frequencies: [5, 21000]\n" TAIL));
    assert_true(spec.settings.low_hz == 5 && spec.settings.high_hz == 21000);
    assert_ok(read_text(HEAD "sample_rate: 16000\nfrequencies: {points: 3, spacing: linear}\n" TAIL));
    assert_near(spec.settings.high_hz, 7360, 1e-9);
    assert_near(spec.settings.frequencies_hz[1], 3690, 1e-9);
}

static void overrides_are_checked_like_the_case(void **state) {
    (void)state;
    assert_ok(read_text(HEAD TAIL));
    assert_refused(ta_settings_override(&spec.settings, 22050, 0, &err), "Nyquist");
    assert_refused(ta_settings_override(&spec.settings, NAN, 0, &err), "sample rate");
    assert_refused(ta_settings_override(&spec.settings, 0, -1, &err), "duration");
    assert_refused(ta_settings_override(&spec.settings, 1e6, 100, &err), "samples");
    assert_true(spec.settings.sample_rate_hz == 48000);
    assert_ok(ta_settings_override(&spec.settings, 96000, 0.5, &err));
    assert_true(spec.settings.sample_rate_hz == 96000 && spec.settings.duration_s == 0.5);
}

static void every_series_impedance_is_inverted(void **state) {
    (void)state;
    const double complex s = 2000 * M_PI * I;
    ta_pool texts = {0};
    for (int parts = 1; parts < 8; parts++) {
        const double R = parts & 1 ? 400 : 0, M = parts & 2 ? 0.05 : 0, stiffness = parts & 4 ? 1e6 : 0;
        assert_ok(read_text(ta_pool_printf(&texts,
                                           HEAD "boundaries:\n a: {type: impedance, resistance: %g, mass: %g%s}\n"
                                                " b: port\nreceivers: {r: {reflection: b}}\n",
                                           R, M, parts & 4 ? ", compliance: 1e-6" : "")));
        assert_near(cabs(ta_filter_at(spec.boundaries[0].admittance, s) * (R + s * M + stiffness / s) - 1), 0, 1e-13);
    }
    ta_pool_clear(&texts);
}

static void air_follows_the_weather(void **state) {
    (void)state;
    /* Handbook values for dry air at 20 degrees Celsius, to the figures on which handbooks agree. */
    assert_ok(read_text(HEAD "air: {temperature: 20}\n" TAIL));
    const ta_air dry = spec.settings.air;
    assert_near(dry.density_kg_per_m3, 1.2046, 0.0005);
    assert_near(dry.speed_m_per_s, 343.3, 0.15);
    assert_near(dry.viscosity_m2_per_s, 1.51e-5, 0.01e-5);
    assert_near(dry.prandtl, 0.71, 0.02);
    assert_near(dry.gamma, 1.402, 0.001);
    assert_near(ta_air_water_fraction(20, 101325, 100), 2339.0 / 101325, 2e-4);
    /* The formulas are separate fits, which for a nearly ideal gas must give rho c^2 = gamma p. */
    assert_ok(read_text(HEAD "air: {temperature: 37, pressure: 80000, humidity: 100}\n" TAIL));
    const ta_air humid = spec.settings.air;
    assert_near(humid.density_kg_per_m3 * pow(humid.speed_m_per_s, 2) / (humid.gamma * 80000), 1, 2e-3);
    assert_true(humid.speed_m_per_s > ta_air_at(37, 80000, 0, 0.04).speed_m_per_s + 4);
}

static void likely_slips_of_unit_get_a_warning(void **state) {
    (void)state;
    assert_ok(read_text(HEAD "air: {humidity: 0.5}\nreceivers: {a: {surface: a}}\n"
                             "boundaries: {a: {type: driver, Re: 6, Bl: 5, Mmd: 12, Cms: 1e-3, Rms: 1}}\n"));
    assert_int_equal(events.warning_count, 2);
    assert_non_null(strstr(events.warnings[0], "did you mean 50?"));
    assert_non_null(strstr(events.warnings[1], "Mmd is 12 kg"));
}

#define WITH_BOUNDARY(text) HEAD "boundaries:\n  inlet: piston\n  b: " text "\nreceivers: {mic: {surface: outlet}}\n"
#define WITH_RECEIVER(text) HEAD "boundaries: {inlet: piston}\nreceivers:\n  r: " text "\n"

static void mistakes_are_refused_with_their_line_and_fix(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "the case is empty"},
        {"just words\n", "not a case file"},
        {"unit: mm\n" TAIL, "no `mesh`"},
        {"mesh: tube.msh\n" TAIL, "add `unit: mm`"},
        {"mesh: gone.msh\nunit: mm\n" TAIL, "case.yaml:1: mesh: cannot open"},
        {"mesh: tube.msh\nunit: feet\n" TAIL, "m, cm, mm, um, in"},
        {HEAD "bore: tube.msh\n" TAIL, ":3: bore belongs"},
        {HEAD "sampel_rate: 1\n" TAIL, ":3: unknown key \"sampel_rate\" in the case; did you mean \"sample_rate\"?"},
        {HEAD "unit: m\n" TAIL, ":3: the key \"unit\" is repeated from line 2"},
        {HEAD "UNIT: m\n" TAIL, "repeated from line 2"},
        {HEAD "boundaries: {a: piston, a: wall}\n", "\"a\" is repeated"},
        {HEAD "band: [20, 100\n" TAIL, "not YAML"},
        {HEAD TAIL "---\n" HEAD, "second document"},
        {HEAD "duration: 0,5\n" TAIL, ":3: duration: \"0,5\" has a comma"},
        {HEAD "air: {temperature: 20,5}\n" TAIL, "temperature: \"20,5\" has a comma"},
        {HEAD "parameters: {gap: 0,5}\n" TAIL, "gap: \"0,5\" has a comma"},
        {HEAD "frequencies: [62,5, 1000]\n" TAIL, "\"62,5\" may be one number or two"},
        {HEAD "frequencies: [62,5]\n" TAIL, "\"62,5\" may be one number or two"},
        {HEAD "band: [20,000]\n" TAIL, "\"20,000\" may be"},
        {WITH_RECEIVER("{point: [0,5, 1, 2]}"), "\"0,5\" may be"},
        {HEAD "air: {temperature:20}\n" TAIL, "space after"},
        {HEAD "duration: .nan\n" TAIL, "not a number"},
        {HEAD "duration: 0x10\n" TAIL, "not a number"},
        {HEAD "duration: 1e999\n" TAIL, "not a number"},
        {HEAD "duration: 1e9\n" TAIL, "to 600 s"},
        {HEAD "duration:\n" TAIL, "duration is empty"},
        {HEAD "sample_rate: 44.1\n" TAIL, "whole number"},
        {HEAD "band: [20, 30000]\n" TAIL, "raise sample_rate to 65218"},
        {HEAD "band: [2000, 20]\n" TAIL, "lower end first"},
        {HEAD "band: [20, 1000]\nfrequencies: [2000]\n" TAIL, ":4: frequencies: 2000 Hz lies outside the band"},
        {HEAD "frequencies: [30000]\n" TAIL, "raise sample_rate"},
        {HEAD "frequencies: []\n" TAIL, "0 frequencies"},
        {HEAD "air: {temperature: 293}\n" TAIL, "Celsius"},
        {HEAD "air: {pressure: 1013}\n" TAIL, "Pa"},
        {HEAD "air: {temperature: 90, humidity: 100}\n" TAIL, "steam"},
        {HEAD "parameters: {'a; b': 1}\n" TAIL, "cannot name a variable"},
        {HEAD "boundaries: {inlet: wall}\n", "no source"},
        {HEAD "boundaries: {inlet: piston}\n", "no receiver"},
        {WITH_BOUNDARY("{type: anechoic, gain: 2}"), ":5: \"b\" is of the type anechoic, which is no source"},
        {WITH_BOUNDARY("anechoik"), "did you mean \"anechoic\"?"},
        {WITH_BOUNDARY("{resistance: 1}"), "no type"},
        {WITH_BOUNDARY("{type: wall, resistance: 1}"), "unknown key \"resistance\" in b"},
        {WITH_BOUNDARY("screen"), "no resistance"},
        {WITH_BOUNDARY("{type: screen, resistance: -1}"), "resistance is -1, but cannot be negative"},
        {WITH_BOUNDARY("{type: impedance, mass: -1}"), "mass is -1, but cannot be negative"},
        {WITH_BOUNDARY("{type: impedance, resistance: 0}"), "use `release`"},
        {WITH_BOUNDARY("{type: driver, Re: 6}"), "has no Bl"},
        {WITH_BOUNDARY("{type: piston, direction: [0, 0, 0]}"), "no length"},
        {WITH_BOUNDARY("{type: wall, faces: [1], plane: {x: 0}}"), "faces twice"},
        {WITH_BOUNDARY("{type: wall, plane: {x: 0, y: 1}}"), "one coordinate"},
        {WITH_BOUNDARY("{type: wall, box: [1, 2, 3]}"), "two opposite corners"},
        {WITH_RECEIVER("{point: [1, 2]}"), "three numbers"},
        {"geometry: axisymmetric\n" WITH_RECEIVER("{point: [0, 0, 50]}"), "y the axis"},
        {WITH_RECEIVER("{reflection: inlet}"), "needs a port"},
        {WITH_RECEIVER("{electrical: inlet}"), "needs a driver"},
        {WITH_RECEIVER("{far: [0, 0, 1000]}"), "no sound reaches"},
        {WITH_RECEIVER("{surface: a, point: [1, 2, 3]}"), "one entry"},
        {WITH_RECEIVER("{surface: \"a\\0b\"}"), "NUL"},
        {WITH_RECEIVER("&self [*self]"), "no finished anchor"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) assert_refused(read_text(cases[i][0]), cases[i][1]);
    assert_refused(ta_case_read(&pool, scratch_path("gone.yaml"), NULL, &spec, &err), "cannot open the case file");
    assert_refused(ta_case_read(&pool, scratch_path("."), NULL, &spec, &err), "folder");
    assert_refused(ta_case_read(&pool, scratch_path("tube.msh"), NULL, &spec, &err), "thinair init");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_case_gets_the_defaults),
        cmocka_unit_test(every_key_arrives_in_si_units),
        cmocka_unit_test(faces_are_chosen_by_number_plane_or_box),
        cmocka_unit_test(a_bore_needs_nothing_else),
        cmocka_unit_test(the_default_band_follows_the_frequencies_and_the_rate),
        cmocka_unit_test(overrides_are_checked_like_the_case),
        cmocka_unit_test(every_series_impedance_is_inverted),
        cmocka_unit_test(air_follows_the_weather),
        cmocka_unit_test(likely_slips_of_unit_get_a_warning),
        cmocka_unit_test(mistakes_are_refused_with_their_line_and_fix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
