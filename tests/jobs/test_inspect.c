/* Descriptions of meshes and cases, and the first case that is written for a mesh. */
#include "shape/fixture.h"

#include <sys/stat.h>

#include "base/text.h"
#include "thinair/inspect.h"

/* Moves a string that the library handed over into the trial's pool. */
static const char *keep(trial *t, char **text) {
    const char *copy = ta_pool_printf(&t->pool, "%s", *text);
    ta_string_free(text);
    return copy;
}

static const char *describe(trial *t, const char *path, bool json) {
    ta_error err;
    char *text = NULL;
    assert_ok(ta_inspect(path, &(ta_inspect_options){.json = json}, NULL, &text, &err));
    return keep(t, &text);
}

static double number_after(const char *text, const char *words) {
    const char *place = strstr(text, words);
    return place ? ta_strtod(place + strlen(words), NULL) : NAN;
}

static int save_meshes(void **state) {
    (void)state;
    run_gmsh(
        "%s BooleanFragments{Volume{:}; Delete;}{} %s Physical Volume(\"first\") = {1};"
        "Physical Surface(\"<b>: #1\") = Surface In BoundingBox{-1, -1, -1, 1, 11, 41}; Save \"boxes.brep\"; Mesh 3;"
        "Mesh.MshFileVersion = 2.2; Save \"two boxes.msh\"; Delete Physicals; Save \"bare.msh\";",
        TWO_BOXES, BOX_GROUPS);
    return 0;
}

static void a_mesh_is_described_with_its_groups(void **state) {
    const char *json = describe(*state, scratch_path("two boxes.msh"), true);
    assert_near(number_after(json, "\n  \"volume\": "), 4000, 1e-8);
    assert_near(number_after(strstr(json, "\"first\""), "\"measure\": "), 2000, 1e-8);
    assert_near(number_after(strstr(json, "\"\\u003cb\\u003e: #1\""), "\"measure\": "), 400, 1e-8);
    assert_non_null(strstr(json, "\"measure\": 100, \"place\": \"inside\""));
    assert_non_null(strstr(json, "\"box\": [0, 0, 0, 10, 10, 40]"));
    const char *text = describe(*state, scratch_path("bare.msh"), false);
    assert_near(number_after(text, "\nvolume"), 4000, 1e-4);
    assert_non_null(strstr(text, "advice: there are no physical groups of faces"));
}

static void a_cad_file_lists_its_faces(void **state) {
    const char *json = describe(*state, scratch_path("boxes.brep"), true);
    assert_near(number_after(json, "\n  \"volume\": "), 4000, 1e-8);
    assert_non_null(strstr(json, "\"kind\": \"Plane\", \"area\": 100, \"place\": \"inside\", \"centre\": [5, 5, 20], "
                                 "\"box\": [0, 0, 20, 10, 10, 20]"));
}

static void a_case_is_described_in_the_unit_of_its_mesh(void **state) {
    const char *path =
        scratch_file("a.yaml", "mesh: two boxes.msh\nunit: cm\n" DRIVEN "receivers: {p: {surface: outlet}}");
    const char *json = describe(*state, path, true);
    assert_near(number_after(json, "\n  \"volume\": "), 4000, 1e-8);
    assert_near(number_after(strstr(json, "\"other walls\""), "\"area\": "), 1700, 1e-8);
    assert_true(number_after(json, "\"resolved_hz\": ") < 2000);
    assert_non_null(strstr(json, "too coarse"));
}

static void a_first_case_runs_as_it_stands(void **state) {
    static const char *const MESHES[] = {"two boxes.msh", "bare.msh", "boxes.brep"};
    trial *t = *state;
    ta_error err;
    assert_int_equal(mkdir(scratch_path("cases"), 0700), 0);
    for (int i = 0; i < 3; i++) {
        char *text = NULL;
        assert_ok(ta_case_template(scratch_path(MESHES[i]), scratch_path("cases/a.yaml"), NULL, NULL, &text, &err));
        const char *draft = keep(t, &text);
        assert_non_null(strstr(draft, i == 0 ? "mesh: \"../two boxes.msh\"" : "mesh: ../b"));
        assert_non_null(strstr(draft, i == 0 ? "# middle: wall" : "{type: piston, faces: ["));
        const char *json = describe(t, scratch_file("cases/a.yaml", "%s", draft), true);
        assert_near(number_after(strstr(json, "\"piston\""), "\"area\": "), 100, 1e-8);
        assert_non_null(strstr(json, "\"warnings\": []"));
    }
}

/* Each row of the table gives a file, then in columns 8 to 10 the kind of its measure, its value and its fate. */
static void the_corpus_opens_or_is_refused_as_listed(void **state) {
    trial *t = *state;
    ta_error err;
    char *rows = read_text(t, corpus_path("meshes.tsv"));
    int count = 0;
    strsep(&rows, "\n");
    for (char *row; (row = strsep(&rows, "\n")) && *row; count++) {
        char *fields[11], *text = NULL;
        for (int i = 0; i < 11; i++) fields[i] = strsep(&row, "\t");
        const char *path = corpus_path(ta_pool_printf(&t->pool, "meshes/%s", fields[0]));
        if (strstr(fields[10], "32-bit")) {
            assert_refused(ta_inspect(path, NULL, NULL, &text, &err), "32-bit machine");
            continue;
        }
        const double measure =
            number_after(describe(t, path, true), ta_pool_printf(&t->pool, "\n  \"%s\": ", fields[8]));
        assert_near(measure / ta_strtod(fields[9], NULL), 1, 1e-7); /* The table has eight digits. */
    }
    assert_true(count > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(a_mesh_is_described_with_its_groups),         trial_test(a_cad_file_lists_its_faces),
        trial_test(a_case_is_described_in_the_unit_of_its_mesh), trial_test(a_first_case_runs_as_it_stands),
        trial_test(the_corpus_opens_or_is_refused_as_listed),
    };
    return cmocka_run_group_tests(tests, save_meshes, NULL);
}
