/* 3MF: its unit, components, transforms and objects, and what slicers add to it. */
#include "shape/fixture.h"

#include <unistd.h>
#include <zip.h>

#include "base/vector.h"

/* The unit cube. */
#define CUBE                                                                                                           \
    "<mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/><vertex x='1' y='1' z='0'/>"                \
    "<vertex x='0' y='1' z='0'/><vertex x='0' y='0' z='1'/><vertex x='1' y='0' z='1'/><vertex x='1' y='1' z='1'/>"     \
    "<vertex x='0' y='1' z='1'/></vertices><triangles><triangle v1='3' v2='2' v3='1'/><triangle v1='1' v2='0' "        \
    "v3='3'/>"                                                                                                         \
    "<triangle v1='4' v2='5' v3='6'/><triangle v1='6' v2='7' v3='4'/><triangle v1='0' v2='1' v3='5'/>"                 \
    "<triangle v1='5' v2='4' v3='0'/><triangle v1='1' v2='2' v3='6'/><triangle v1='6' v2='5' v3='1'/>"                 \
    "<triangle v1='2' v2='3' v3='7'/><triangle v1='7' v2='6' v3='2'/><triangle v1='3' v2='0' v3='4'/>"                 \
    "<triangle v1='4' v2='7' v3='3'/></triangles></mesh>"

#define MODEL(unit, objects, items)                                                                                    \
    "<?xml version='1.0'?><model unit='" unit "' xmlns:p='production'><resources>" objects "</resources><build>" items \
    "</build></model>"

#define RELATIONSHIPS "<Relationships><Relationship Target='/3D/main.model' Type='a/3dmodel'/></Relationships>"
#define ON_FIRST "boundaries: {inlet: {type: piston, faces: [1]}}\n"

/* Takes the main model, and then the names and texts of further parts, up to a NULL. */
static const char *save_3mf(const char *model, const char *const *more) {
    const char *path = scratch_path("part.3mf");
    zip_t *archive = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    assert_non_null(archive);
    const char *const first[] = {"_rels/.rels", RELATIONSHIPS, "3D/main.model", model, NULL};
    for (int list = 0; list < 2; list++)
        for (const char *const *part = list ? more : first; part && *part; part += 2)
            assert_true(zip_file_add(archive, part[0], zip_source_buffer(archive, part[1], strlen(part[1]), 0), 0) >=
                        0);
    assert_int_equal(zip_close(archive), 0);
    return path;
}

static void assert_box_mm(const trial *t, const double low[3], const double high[3]) {
    ta_box box = ta_box_empty();
    double volume_m3 = 1;
    for (int node = 0; node < t->device.node_count; node++) ta_box_include(&box, t->device.xyz_m[node]);
    for (int d = 0; d < 3; d++) {
        assert_near(1e3 * box.low[d], low[d], 1e-6);
        assert_near(1e3 * box.high[d], high[d], 1e-6);
        volume_m3 *= 1e-3 * (high[d] - low[d]);
    }
    assert_near(t->device.volume_m3 / volume_m3, 1, 1e-9);
}

/* The component is stretched and shifted, and the item then mirrors x and y into each other. */
static void transforms_apply_from_the_inside_out_in_the_files_unit(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path =
        save_3mf(MODEL("centimeter",
                       "<object id='7'>" CUBE "</object><object id='2'><components>"
                       "<component objectid='7' transform='2 0 0 0 3 0 0 0 4 1 0 0'/></components></object>",
                       "<item objectid='2' transform='0 1 0 1 0 0 0 0 1 0 0 5'/>"),
                 NULL);
    assert_ok(try_device(t, path, "unit: cm\n" ON_FIRST, &err));
    assert_box_mm(t, (double[]){0, 10, 50}, (double[]){30, 30, 90});
    assert_refused(try_device(t, path, ON_FIRST, &err), "write \"unit: cm\"");
    assert_ok(try_device(t, save_3mf(MODEL("foot", "<object id='1'>" CUBE "</object>", "<item objectid='1'/>"), NULL),
                         "band: [20, 100]\n" ON_FIRST, &err));
    assert_box_mm(t, (double[]){0, 0, 0}, (double[]){304.8, 304.8, 304.8});
}

static void a_case_chooses_an_object_of_a_plate_and_its_faces_keep_their_numbers(void **state) {
    trial *t = *state;
    ta_error err;
    save_3mf(MODEL("millimeter",
                   "<object id='1' name='lid'>" CUBE "</object><object id='2' name='tall box'>" CUBE "</object>",
                   "<item objectid='1' transform='9 0 0 0 9 0 0 0 2 0 0 0'/>"
                   "<item objectid='2' transform='8 0 0 0 8 0 0 0 20 30 0 0'/>"),
             NULL);
    static const char *const ON_SEVENTH = "boundaries: {inlet: {type: piston, faces: [7]}}";
    assert_ok(try_device(t, "{file: part.3mf, object: 2}", ON_SEVENTH, &err));
    assert_int_equal(t->log.warning_count, 0);
    assert_box_mm(t, (double[]){30, 0, 0}, (double[]){38, 8, 20});
    assert_ok(try_device(t, "{file: part.3mf, object: lid}", ON_FIRST, &err));
    assert_box_mm(t, (double[]){0, 0, 0}, (double[]){9, 9, 2});
    assert_refused(try_device(t, "{file: part.3mf, object: 3}", ON_FIRST, &err), "give a number from 1 to 2");
    assert_refused(try_device(t, "{file: part.3mf, object: lid}", ON_SEVENTH, &err), "no face number 7");
}

#define IN_PARTS                                                                                                       \
    MODEL("millimeter",                                                                                                \
          "<object id='3'><components>"                                                                                \
          "<component p:path='/3D/Objects/a.model' objectid='1' transform='9 0 0 0 9 0 0 0 9 0 0 0'/>"                 \
          "<component p:path='/3D/Objects/a.model' objectid='2' transform='20 0 0 0 5 0 0 0 5 1 1 1'/>"                \
          "</components></object>",                                                                                    \
          "<item objectid='3'/>")
#define PARTS(kind)                                                                                                    \
    (const char *const[]) {                                                                                            \
        "3D/Objects/a.model",                                                                                          \
            MODEL("millimeter", "<object id='1'>" CUBE "</object><object id='2'>" CUBE "</object>", ""),               \
            "Metadata/model_settings.config",                                                                          \
            "<config><object id='3'><part id='1' subtype='normal_part'/><part id='2' subtype='" kind                   \
            "'/></object></config>",                                                                                   \
            NULL                                                                                                       \
    }

static void a_slicers_modifier_is_left_out_and_its_negative_volume_refused(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, save_3mf(IN_PARTS, PARTS("modifier_part")), ON_FIRST, &err));
    assert_box_mm(t, (double[]){0, 0, 0}, (double[]){9, 9, 9});
    assert_refused(try_device(t, save_3mf(IN_PARTS, PARTS("negative_part")), ON_FIRST, &err), "a negative volume");
}

static void damage_is_named(void **state) {
    static const char *const CASES[][2] = {
        {MODEL("furlong", "", ""), "the unit of a <model>"},
        {MODEL("meter", "<object id='1'>" CUBE "</object>", ""), "no object to build"},
        {MODEL("meter", "", "<item objectid='4'/>"), "lacks its object 4"},
        {MODEL("meter", "", "<item objectid='4' transform='1 0 0'/>"), "twelve numbers"},
        {MODEL("meter", "<object id='1'><components><component objectid='1'/></components></object>",
               "<item objectid='1'/>"),
         "contains itself"},
        {MODEL("meter", "<object id='1'><mesh><triangles><triangle v1='0' v2='1' v3='2'/></triangles></mesh></object>",
               ""),
         "one of its mesh's vertices"},
        {MODEL("meter", "<object id='1'><mesh><vertices><vertex x='0,5' y='0' z='0'/></vertices></mesh></object>", ""),
         "the x of a <vertex> must be a number"},
        {"<model><resources></model>", "main.model:1: mismatched tag"},
        {"<!DOCTYPE model [<!ENTITY a 'b'>]><model/>", "DOCTYPE"},
        {IN_PARTS, "lacks its part 3D/Objects/a.model"},
    };
    trial *t = *state;
    ta_error err;
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++)
        assert_refused(try_device(t, save_3mf(CASES[i][0], NULL), ON_FIRST, &err), CASES[i][1]);
    assert_int_equal(truncate(scratch_path("part.3mf"), 200), 0);
    assert_refused(try_device(t, "part.3mf", ON_FIRST, &err), "is truncated");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(transforms_apply_from_the_inside_out_in_the_files_unit),
        trial_test(a_case_chooses_an_object_of_a_plate_and_its_faces_keep_their_numbers),
        trial_test(a_slicers_modifier_is_left_out_and_its_negative_volume_refused),
        trial_test(damage_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
