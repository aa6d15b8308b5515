/* Files as other programs write them are read whole, and in their true size and place. */
#include "shape/fixture.h"

#include "base/text.h"
#include "shape/device/survey.h"
#include "shape/import/load.h"
#include "shape/import/step_unit.h"
#include "shape/import/triangle_files.h"

#define NODES "1,0,0,0\n2,10,0,0\n3,10,10,0\n4,0,10,0\n5,0,0,50\n6,10,0,50\n7,10,10,50\n8,0,10,50\n"
#define BRICK "*Element, type=AC3D8, elset=air\n1, 1,2,3,4,5,6,7,8\n"
#define PART "*Part, name=A\n*Node\n" NODES BRICK "*End Part\n"

static ta_survey survey_of(trial *t, const char *name, const char *text) {
    ta_survey survey;
    ta_error err;
    assert_ok(ta_survey_file(&t->pool, scratch_file(name, "%s", text), false, false, NULL, &survey, &err));
    return survey;
}

static double measure_of(const ta_survey *survey, const char *group) {
    for (int g = 0; g < survey->group_count; g++)
        if (strcmp(survey->groups[g].name, group) == 0) return survey->groups[g].measure;
    return NAN;
}

static void abaqus_nodes_lie_where_their_systems_put_them(void **state) {
    static const struct {
        const char *text;
        double volume, high[3];
    } FILES[] = {
        {"*System\n100,0,0\n*Node\n" NODES BRICK, 5000, {110, 10, 50}},
        {"*System\n1,2,3, 1,2,9\n5,2,3\n*Node\n" NODES BRICK, 5000, {11, 52, 13}},
        {"*System\n100,0,0\n*System\n*Node\n" NODES BRICK, 5000, {10, 10, 50}},
        {"*Node, system=C\n1,5,0,0\n2,15,0,0\n3,15,30,0\n4,5,30,0\n5,5,0,50\n6,15,0,50\n7,15,30,50\n8,5,30,50\n" BRICK,
         2500,
         {15, 7.5, 50}},
        {"*Node, system=S\n1,0,0,0\n2,6,0,0\n3,6,90,0\n4,6,0,90\n*Element, type=AC3D4\n1,1,2,3,4\n", 36, {6, 6, 6}},
        {PART "*Instance, name=I, part=A\n5,0,0\n0,0,0, 0,0,1, 90\n*End Instance\n*Node\n1, 0,5,5\n",
         5000,
         {0, 15, 50}},
        {"*Node\n" NODES
         "9,0,0,99\n*Element, type=C3D4\n2, 5,6,8,9\n*Element, type=AC3D8,\n elset=air\n1, 1,2,3,4,5,6,7,8\n",
         5000,
         {10, 10, 50}},
    };
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        const ta_survey survey = survey_of(*state, "placed.inp", FILES[i].text);
        assert_near(survey.extent.measure, FILES[i].volume, 1e-6);
        assert_near(ta_distance3(survey.box.high, FILES[i].high), 0, 1e-9);
    }
}

static void abaqus_surfaces_and_instances_are_groups(void **state) {
    ta_survey survey =
        survey_of(*state, "two.inp",
                  PART "*Instance, name=A-1, part=A\n*End Instance\n*Instance, name=A-2, part=A\n0,0,50\n"
                       "*End Instance\n*Elset, elset=_top, internal, instance=A-2\n1,\n*Surface, name=inlet\n"
                       "A-1.air, S1\n*Surface, name=outlet\n_top, S2\n*Surface, name=side\nA-2.1, S3\n");
    assert_int_equal(survey.piece_count, 1);
    assert_near(measure_of(&survey, "air") - measure_of(&survey, "A-2.air"), 5000, 1e-6);
    assert_near(measure_of(&survey, "inlet") + measure_of(&survey, "outlet") + measure_of(&survey, "side"), 700, 1e-6);
    survey =
        survey_of(*state, "plane.inp",
                  "*Node\n1,0,0\n2,5,0\n3,5,25\n4,0,25\n5,5,50\n6,0,50\n*Element, type=ACAX4, elset=air\n1, 1,2,3,4\n"
                  "2, 4,3,5,6\n*Surface, name=outlet\n2, S3\n*Surface, name=skin\nair,\n");
    assert_near(measure_of(&survey, "outlet"), 5, 1e-9);
    assert_near(measure_of(&survey, "skin"), 110, 1e-9);
    survey = survey_of(*state, "free.inp", "*Node\n" NODES BRICK "*Surface, name=skin\nair,\n");
    assert_near(measure_of(&survey, "skin"), 2200, 1e-6);
}

static void surfaces_keep_every_triangle_and_group(void **state) {
    trial *t = *state;
    ta_survey survey = survey_of(t, "groups.obj",
                                 "v 0 0 0\nv 6 0 0\nv 0 6 0\nv 0 0 6\ng box inlet\nf 1 3\\\n2\n"
                                 "g box side\nf 1 2 4\nf 1 4 3\ng lid\nf 2 3 4\n");
    assert_near(measure_of(&survey, "inlet"), 18, 1e-9);
    assert_near(measure_of(&survey, "box"), 54, 1e-9);
    assert_near(measure_of(&survey, "box side"), 36, 1e-9);
    survey = survey_of(t, "late.ply",
                       "ply\nformat ascii 1.0\nelement face 4\nproperty list uchar int vertex_indices\n"
                       "element vertex 4\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
                       "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n0 0 0\n6 0 0\n0 6 0\n0 0 6\n");
    assert_near(survey.extent.measure, 36, 1e-9);

#define SOLID                                                                                                          \
    "solid\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n"
    static const char text[] = SOLID "# the next\n" SOLID "the end";
    ta_mesh mesh = {.path = "text.stl"};
    ta_error err;
    assert_ok(ta_stl_parse(&t->pool, text, strlen(text), &mesh, &err));
    assert_int_equal(mesh.lists[2].elements.count, 2);
    assert_int_equal(mesh.node_count, 3);
    for (int is_padding = 0; is_padding < 2; is_padding++) {
        char binary[84 + 2 * 50 + 1] = {[80] = 1};
        memcpy(binary + 96, (const float[9]){0, 0, 0, 1, 0, 0, 0, 1, 0}, 36);
        if (!is_padding) memcpy(binary + 146, (const float[9]){1, 1, 0, 0, 1, 0, 1, 0, 0}, 36);
        mesh = (ta_mesh){.path = "binary.stl"};
        assert_ok(ta_stl_parse(&t->pool, binary, sizeof binary - 1, &mesh, &err));
        assert_int_equal(mesh.lists[2].elements.count, 2 - is_padding);
    }
}

static void a_step_unit_is_read_or_refused(void **state) {
#define STEP(measure)                                                                                                  \
    "ISO-10303-21;#1=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#2)));#2=(CONVERSION_BASED_UNIT('X',#3)LENGTH_UNIT());#3=" measure \
    ";#4=(LENGTH_UNIT()SI_UNIT(.MILLI.,.METRE.));"
    assert_string_equal(ta_step_unit_of(STEP("LENGTH_MEASURE_WITH_UNIT(25.4,#4)"))->name, "in");
    assert_string_equal(
        ta_step_unit_of(STEP("(LENGTH_MEASURE_WITH_UNIT()MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E1),#4))"))->name, "cm");
    trial *t = *state;
    ta_mesh mesh;
    ta_error err;
    ta_source source = {.path = scratch_file("odd.step", "%s", STEP("LENGTH_MEASURE_WITH_UNIT($,#4)"))};
    assert_refused(ta_mesh_load(&t->pool, &source, NULL, &mesh, &err), "unit of length cannot be read");
    source.path = scratch_file("new.vtk", "# vtk DataFile Version 5.1\n");
    assert_refused(ta_mesh_load(&t->pool, &source, NULL, &mesh, &err), "vtk42");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(abaqus_nodes_lie_where_their_systems_put_them),
        trial_test(abaqus_surfaces_and_instances_are_groups),
        trial_test(surfaces_keep_every_triangle_and_group),
        trial_test(a_step_unit_is_read_or_refused),

    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
