#include <math.h>
#include <string.h>

#include "case/bore/bore.h"
#include "case/bore/instrument.h"
#include "shape/device/create.h"
#include "support/support.h"

static ta_pool pool;
static ta_log events;
static ta_bore bore;

static ta_status read_case(const char *lines, ta_error *err) {
    ta_case spec;
    ta_log_init(&events, NULL);
    TA_TRY(ta_case_read(&pool, scratch_file("case.yaml", "band: [50, 3000]\n%s\n", lines), &events, &spec, err));
    return ta_bore_read(&pool, &spec, &events, &bore, err);
}

static ta_status read_tables(const char *tables, const char *lines, ta_error *err) {
    scratch_file("bore é.txt", "%s", tables);
    return read_case(ta_pool_printf(&pool, "bore: bore é.txt\n%s", lines), err);
}

static const char *script_of(const char *tables, const char *lines) {
    ta_error err;
    if (read_tables(tables, lines, &err) != TA_OK) fail_msg("%s\n%s", tables, err.message);
    return bore.script;
}

static double radius_at_mm(const char *table, double x_mm) {
    ta_error err;
    ta_sheet sheet;
    ta_profile profile;
    assert_ok(ta_sheets_read(&pool, scratch_file("wall.txt", "! unit = mm\n%s", table), "bore table", 1, &sheet, &err));
    assert_ok(ta_wall_read(&pool, &(ta_case){0}, &sheet, NULL, &profile, &err));
    return 1e3 * ta_profile_radius_m(&profile, x_mm / 1e3);
}

/* Meshes the last script, with a further boundary, which is patch 1. */
static ta_device mesh_with(const char *face) {
    ta_error err;
    ta_case *spec = TA_NEW(&pool, ta_case, 1);
    ta_device device;
    scratch_file("bore.geo", "%s", bore.script);
    const char *path = scratch_file("mesh.yaml",
                                    "mesh: bore.geo\nunit: mm\ngeometry: %s\nband: [50, 3000]\n"
                                    "boundaries: {inlet: piston, %s: release}\nreceivers: {z: {surface: outlet}}\n",
                                    bore.axisymmetric ? "axisymmetric" : "3d", face);
    ta_log_init(&events, NULL);
    assert_ok(ta_case_read(&pool, path, &events, spec, &err));
    assert_ok(ta_device_create(&pool, spec, NULL, &events, &device, &err));
    return device;
}

/* The patch's least and greatest coordinate along an axis. */
static void assert_span_mm(const ta_device *device, int patch, int axis, double least_mm, double greatest_mm) {
    const ta_elements *faces = &device->patches[patch].faces;
    double least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < faces->start[faces->count]; i++) {
        least = fmin(least, 1e3 * device->xyz_m[faces->nodes[i]][axis]);
        greatest = fmax(greatest, 1e3 * device->xyz_m[faces->nodes[i]][axis]);
    }
    /* A rim's nodes need not lie at its extremes. */
    assert_near(least, least_mm, 1e-6 + 0.02 * (greatest_mm - least_mm));
    assert_near(greatest, greatest_mm, 1e-6 + 0.02 * (greatest_mm - least_mm));
}

static void shapes_follow_their_formulas(void **state) {
    (void)state;
    const double chords = 1e-3; /* A curve is held as short chords. */
    assert_near(radius_at_mm("0 10 2 8 Exponential", 5), 4, chords);
    assert_near(radius_at_mm("0 30 2 8 BESSEL 1", 20), 4, chords); /* r = 80 / (40 - x). */
    assert_near(radius_at_mm("0 30 2 4 bessel 0.5", 15), 2 * sqrt(1.6), chords);
    assert_near(radius_at_mm("0 8 3 3 circle 5", 4), 1, chords);
    assert_near(radius_at_mm("0 8 3 3 circle -5", 4), 5, chords);
    assert_near(radius_at_mm("! diameter = True\n0 5 4 14 circle -5", 2), 6, chords); /* A quarter circle. */
    assert_near(radius_at_mm("0 2 1 1 spline 1 2", 0.5), 1.6875, chords);
    assert_near(radius_at_mm("0 3 1 1 spline 1 2 2 2", 1.5), 2.15, chords);
    assert_near(radius_at_mm("0 1\n4 3\n4 5\n4 6 7 9 cone\n8 1", 5), 8, 1e-12);
}

static void every_spelling_of_a_table_gives_one_script(void **state) {
    (void)state;
    const char *clean = script_of("0 0.005\n0.1 0.0075\n", "");
    const char *const spellings[] = {
        "\xef\xbb\xbf# x r\r\n\r\n0\t5e-3\r\n1E-1\t7.5E-3 # end",
        "Tube 100 mm long, caf\xe9 model\n0;0,005\n;\n0,1;0,0075;\n",
        "x,r\n0,0.005\n0.1, 0.0075\n",
        "\"x (mm)\"\t\"r (mm)\"\n0\t5\n100,0\t7,5\n",
        "!UNIT=Millimeter\n! diameter = true\n! version = 0.9\n*** Bore ***\n0 ~100 10 1<~15<20 CONE\n",
        "x (cm),r (mm)\n0,5\n10,7.5\n",
        "Whistle (in D)\n0 0.005\n0.1 0.0075\n",
        "Oboe 1790\n3 holes in all, none used\n0 0.005\n0.1 0.0075\n",
        "x (in mm)  r (in mm)\n0 5\n100 7.5\n",
        "Model 3\nposition in cm  radius/mm\n------ ------\n0 5\n10 7.5\n",
        "r,x\n0.005,0\n0.0075,0.1\n",
        "x,r,remarks\n0,0.005,\"top, by the fipple\"\n0.1,0.0075,\n",
        "x r remarks\n0 0.005 measured 3 times\n0.1 0.0075\n",
        "part;distance from top;outer diameter;inner diameter\n;cm;mm;mm\nhead joint;0;20;10\n;10,0;22;15\n",
        "position (mm),diameter (mm)\n0,10\n100,15\n",
        "r0 r1 x0 x1 shape\n0.005 0.0075 0 0.1 cone\n",
        "0mm 5mm\n10cm 7.5mm\n",
        "0, 5 mm\n100 mm, 7.5 mm\n",
        "0 0.002\n0 0.005\n0.05 0.00625\n0.05 0.00625\n0.1 0.0075\n0.1 0.02\n",
    };
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        assert_string_equal(script_of(spellings[i], ""), clean);
    assert_string_equal(script_of("0 5\n100 7.5\n", "unit: mm"), clean);
    assert_non_null(strstr(events.warnings[0], "is read in mm"));
    assert_string_equal(script_of("0 0.005\n0.1 0.0075\n", "unit: mm"), clean);
}

static void fractions_of_an_inch_are_read(void **state) {
    (void)state;
    const char *clean = script_of("! unit = in\n0 0.875\n1.1875 0.875\n12 1.25\n", "");
    const char *const spellings[] = {"! unit = in\n0 7/8\n1 3/16 7/8\n12 1 1/4\n",
                                     "x (in),r (inches)\n0,7/8\n1 3/16,7/8\n12,1 1/4\n",
                                     "0\t7/8\"\n1-3/16\"\t7/8\"\n12 in\t1 1/4 in\n"};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        assert_string_equal(script_of(spellings[i], ""), clean);
}

#define TUBE "! unit = mm\n*\n0 5\n100 5\n*\n"
#define HOLES TUBE "label position radius length\n"
#define CHART HOLES "a 30 2 4\nb 60 3 5\n*\nlabel C C# D\n"
#define VALVES TUBE "label variety position radius length reconnection\n"

static void each_column_of_holes_has_its_own_unit(void **state) {
    (void)state;
    const char *clean = script_of(HOLES "a 30 2 4\n", "");
    const char *const spellings[] = {"Holes (in D)\nlabel x (cm) r (mm) length (in mm)\na 3 2 4\n",
                                     "label,x,r,l\n,cm,mm,mm\na,3,2,4\n", "label x r l\na 3cm 2 mm 4mm\n"};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        scratch_file("holes.txt", "%s", spellings[i]);
        assert_string_equal(script_of("! unit = mm\n0 5\n100 5\n", "holes: holes.txt"), clean);
    }
}

static void faults_are_refused_by_line_and_name(void **state) {
    (void)state;
    const char *const faults[][3] = {
        {"", "", "no length"},
        {"0 5\n100 5\n", "", "`! unit = mm`"},
        {"x (mm),r (mm)\nO,5\n100,5\n300,5\n", "", ":2: the position is \"O\""},
        {"x (mm),r (mm)\nn/a,n/a\n100,5\n300,5\n", "", ":2: the position is \"n/a\""},
        {"x (mm),r (mm)\n#REF!,5\n100,5\n300,5\n", "", ":2: the position is \"#REF!\""},
        {"x (mm),r (mm)\nabout 0,5\n100,5\n300,5\n", "", ":2: the "},
        {"! unit = mm\nO 5\n100 5\n300 5\n", "", ":2: the position is \"O\""},
        {"! unit = mm\n0;five\n100;5\n300;5\n", "", ":2: the radius is \"five\""},
        {"! unit = mm\nabout 0 5\n100 5\n300 5\n", "", ":2: the line has 3 values"},
        {"remark,x (mm),r (mm)\n,,5\n,100,5\n,300,5\n", "", ":2: the position is \"\""},
        {"x (mm),bore (mm)\n0,5\n100,5\n", "", "what the column \"bore\" holds"},
        {"x (mm),area\n0,5\n100,5\n", "", "what the column \"area\" holds"},
        {"x (ells),r (ells)\n0,0.005\n0.1,0.005\n", "", "no known unit"},
        {"! unit = mm\nx (cm),r\n0,5\n10,5\n", "", "the `! unit` line says mm"},
        {"0 5mm\n0.3 5mm\n", "", ":2: the position is \"0.3\", in no known unit"},
        {"0 1/32\n1 1/32\n", "", "`! unit = in`"},
        {"! unit = in\n1 1/2 1 1/4\n", "", "2 numbers or 4"},
        {"0 0.005\n0.1 -0.005\n", "", ":2: the radius is -0.005"},
        {"0 0.005\n0.1 nan\n", "", ":2: the radius is \"nan\""},
        {"O.0 0.005\n0.1 0.005\n0.2 0.005\n", "", ":1: the position is \"O.0\""},
        {"0 0.005\n0.1 0.005\n0.05 0.005\n", "", ":3: the position goes back"},
        {"0 0.1 0.005 0.005\n0.2 0.3 0.005 0.005\n", "", ":2: this part starts at 0.2"},
        {"0 0.1 0.005 0.005 horn\n", "", "no shape \"horn\""},
        {"0 0.1 0.005 0.005 circle 0.01\n", "", "at least 0.05"},
        {"0 0.1 0.005 0.005 circle 0.06\n", "", "reaches the axis"},
        {"0 0.1 0.005 0.005 spline 0.05\n", "", "as many radii"},
        {"! unit = furlong\n", "", "furlong"},
        {"! unit = m\n0 4\n190 4\n*\nx r l\n50 1 1\n", "", "nodes"},
        {HOLES "far 120 2 4\n", "", ":7: \"far\" is off the bore"},
        {HOLES "edge 99 2 4\n", "", "\"edge\" is off the bore"},
        {HOLES "wide 50 5.1 4\n", "", "\"wide\" is wider than the bore"},
        {HOLES "low 50 2 -4\n", "", "the length of \"low\""},
        {HOLES "a 50 2\n", "", "\"a\" has 3 values for 4 columns"},
        {HOLES "a 30 2 4\na 60 2 4\n", "", "\"a\" is taken"},
        {HOLES "outlet 30 2 4\n", "", "\"outlet\" is taken"},
        {HOLES "a 50 2 4\nb 51 2 4\nc 52 2 4\n", "", "\"c\" overlaps"},
        {TUBE "label position radius\n", "", "no column \"length\""},
        {TUBE "50 4 2\n", "", "no column names"},
        {HOLES "a 50 2 4\n", "note: C", "no fingering chart"},
        {CHART "a x x x\n", "note: E", "use one of: C, C#, D"},
        {CHART "z x x x\n", "note: C", "no hole or valve \"z\""},
        {CHART "a x x\n", "note: C", "2 marks for 3 notes"},
        {CHART "a ? x x\n", "note: C", "\"a\" is marked \"?\""},
        {CHART "bell x o o\n", "note: C", "`outlet: wall`"},
        {VALVES "v valve 50 5 40 40\n", "", "\"v\" rejoins the bore"},
        {VALVES "v valve 40 5 40 50\n*\nlabel C\nv 0.5\n", "note: C", "partly pressed"},
        {VALVES "v valve 40 5 40 60\nh hole 50 2 4 /\n*\nlabel C\nv x\n", "note: C", "\"h\" lies on the part"},
    };
    ta_error err;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        assert_refused(read_tables(faults[i][0], faults[i][1], &err), faults[i][2]);
}

static void the_note_chooses_the_open_holes(void **state) {
    (void)state;
    const char *tables = CHART "a x O 1\nb closed c 0\n";
    const char *const notes[] = {"note: C", "note: C#", "note: d", ""}, *const first_open[] = {"", "a", "b", "a"};
    for (int i = 0; i < 4; i++) {
        script_of(tables, notes[i]);
        assert_int_equal(bore.open_count, (i + 1) / 2);
        if (i) assert_string_equal(bore.open_holes[0], first_open[i]);
        assert_int_equal(events.warning_count, i == 3);
    }
}

static void a_pressed_valve_is_a_length_of_tube(void **state) {
    (void)state;
    const char *tables = VALVES "v valve 40 4 70 50\nh hole 80 2 4\n*\nlabel up down\nv o x\nh o o\n";
    assert_string_equal(script_of(tables, "note: up"), script_of(HOLES "h 80 2 4\n", ""));
    assert_string_equal(
        script_of(tables, "note: down"),
        script_of("! unit = mm\n0 5\n40 5\n40 4\n110 4\n110 5\n160 5\n*\nlabel x r l\nh 140 2 4\n", ""));
}

static void a_plain_bore_is_a_small_plane_mesh_of_its_volume(void **state) {
    (void)state;
    script_of("! unit = mm\n0 50 2 2\n50 150 5 20 exponential\n", "");
    const ta_device device = mesh_with("outlet");
    assert_true(device.dimension == 2 && device.node_count < 2000 && events.warning_count == 0);
    const double volume_mm3 = M_PI * (4 * 50 + (400 - 25) * 100 / (2 * log(4)));
    assert_near(1e9 * device.volume_m3, volume_mm3, 6e-4 * volume_mm3); /* Twice the wall's tolerance. */
    assert_span_mm(&device, 1, 0, 0, 20);
    assert_span_mm(&device, 1, 1, 150, 150);
}

static void a_chimney_counts_from_the_wall_at_its_centre(void **state) {
    (void)state;
    script_of("! unit = mm\n0 4\n50 6\n100 6.5\n*\nlabel x r l radius_out\nhalf 25 2 4 3\nwide 50 6 3 /\n"
              "*\nlabel C\nhalf 0.75\nwide x\n",
              "note: C");
    const ta_device device = mesh_with("half");
    assert_span_mm(&device, 1, 0, 9, 9);
    assert_span_mm(&device, 1, 2, 23.5, 26.5); /* A quarter of the area. */
}

static void a_hole_adds_its_chimney_and_the_sliver_under_it(void **state) {
    (void)state;
    script_of("! unit = mm\n0 5\n20 5\n*\nx r l\n10 3 8\n10 3 8\n", "");
    /* Nederveen's matching length, b d (1 + 0.207 d^3) / 8 with d = b / a. */
    const double volume_mm3 = M_PI * (25 * 20 + 2 * 9 * (8 + 3 * 0.6 * (1 + 0.207 * 0.216) / 8));
    const ta_device device = mesh_with("hole2");
    assert_near(1e9 * device.volume_m3, volume_mm3, 1e-3 * volume_mm3);
    assert_span_mm(&device, 1, 0, -13, -13);
}

static void every_instrument_of_the_corpus_meshes_cleanly(void **state) {
    (void)state;
    ta_error err;
    const char *folder = corpus_path("bores");
    const char *const files[][2] = {{"Geom_trombone_Helie.txt"},
                                    {"Geom_trumpet.txt"},
                                    {"Ex7_Instru_mm_diam_MainBore.txt", "Ex7_Instru_mm_diam_Valves.txt"},
                                    {"Oboe_instrument.txt", "Oboe_holes.txt"}};
    for (int i = 0; i < 4; i++) {
        const char *holes = files[i][1] ? ta_pool_printf(&pool, "holes: %s/%s", folder, files[i][1]) : "";
        assert_ok(read_case(ta_pool_printf(&pool, "bore: %s/%s\n%s", folder, files[i][0], holes), &err));
        assert_true(mesh_with("outlet").node_count < (bore.axisymmetric ? 6000 : 25000));
        assert_int_equal(events.warning_count, 0);
    }
    const char *from_three_files = bore.script;
    assert_ok(read_case(ta_pool_printf(&pool, "bore: %s/Ex2_single.ow\nnote: E", folder), &err));
    assert_string_equal(bore.script, from_three_files);
    assert_int_equal(bore.open_count, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_follow_their_formulas),
        cmocka_unit_test(every_spelling_of_a_table_gives_one_script),
        cmocka_unit_test(fractions_of_an_inch_are_read),
        cmocka_unit_test(each_column_of_holes_has_its_own_unit),
        cmocka_unit_test(faults_are_refused_by_line_and_name),
        cmocka_unit_test(the_note_chooses_the_open_holes),
        cmocka_unit_test(a_pressed_valve_is_a_length_of_tube),
        cmocka_unit_test(a_plain_bore_is_a_small_plane_mesh_of_its_volume),
        cmocka_unit_test(a_chimney_counts_from_the_wall_at_its_centre),
        cmocka_unit_test(a_hole_adds_its_chimney_and_the_sliver_under_it),
        cmocka_unit_test(every_instrument_of_the_corpus_meshes_cleanly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
