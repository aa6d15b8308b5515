/* The page of a file's faces, in headless Chromium; and the mesh that a case writes. */
#include "support/shell.h"

#include <string.h>

#include "shape/surfaces.h"

/* Clicks twice on the middle of the view, and notes what the page then shows. */
static const char PROBE[] =
    "<script>addEventListener('load', async () => {\n"
    "  await new Promise(done => setTimeout(done, 100));\n"
    "  const canvas = document.querySelector('canvas'), box = canvas.getBoundingClientRect(), said = [];\n"
    "  said.push('through:' + document.querySelector('.view button').getAttribute('aria-pressed'));\n"
    "  for (let i = 0; i < 2; i++) {\n"
    "    canvas.dispatchEvent(new MouseEvent('click', {clientX: box.x + box.width / 2, clientY: box.y + box.height / "
    "2}));\n"
    "    said.push(...[...document.querySelectorAll('#chosen h2, #chosen code')].map(node => node.textContent));\n"
    "  }\n"
    "  said.push('markup:' + document.querySelectorAll('#made').length);\n"
    "  document.body.replaceChildren(said.join('|'));\n"
    "});</script>";

/* A ball hidden in the middle of a box. */
static int save_script(void **state) {
    (void)state;
    scratch_file("box.geo",
                 "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 30, 30, 30}; Sphere(2) = {15, 15, 15, 6};\n"
                 "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;} Mesh.MeshSizeMax = 6;\n"
                 "Mesh.MeshSizeFromCurvature = 8; Physical Volume(\"air\") = {1};\n"
                 "Physical Surface(\"<b id=made>cone\") = Surface In BoundingBox{1, 1, 1, 29, 29, 29};\n");
    return 0;
}

static void a_click_names_a_hidden_face_and_then_the_next(void **state) {
    (void)state;
    assert_prints(shell("thinair info box.geo -o page"), "page/faces.html");
    if (shell("command -v chromium").status != 0) skip();
    scratch_file("probe.html", "%s%s", contents("page/faces.html"), PROBE);
    const outcome seen = shell(
        "chromium --headless $([ $(id -u) = 0 ] && echo --no-sandbox) --disable-gpu --disable-quic --no-first-run "
        "--disable-background-networking --disable-component-update --disable-sync "
        "--enable-logging=stderr --virtual-time-budget=5000 --window-size=1200,900 "
        "--user-data-dir=profile --dump-dom probe.html");
    assert_null(strstr(seen.err, ":CONSOLE"));
    assert_prints(seen,
                  "through:true|Face 7|face7: {type: piston, faces: [7]}|\"&lt;b id=made&gt;cone\": piston|Face ");
    assert_prints(seen, "plane: {");
    assert_prints(seen, "markup:0");
}

/* Clicks on two spots of the view and then on the last row, and notes the titles and whether anything is lit. */
static const char SECOND_PROBE[] =
    "<script>addEventListener('load', async () => {\n"
    "  await new Promise(done => setTimeout(done, 100));\n"
    "  const canvas = document.querySelector('canvas'), box = canvas.getBoundingClientRect(), said = [];\n"
    "  const note = () => said.push(document.querySelector('#chosen h2').textContent);\n"
    "  const rows = [...document.querySelectorAll('tr')];\n"
    "  for (const shift of [0, 12]) {\n"
    "    const place = {clientX: box.x + box.width / 2 + shift, clientY: box.y + box.height / 2};\n"
    "    canvas.dispatchEvent(new MouseEvent('click', place)), note();\n"
    "  }\n"
    "  said.push('same:' + (said[0] === said[1]));\n"
    "  rows[1].click(), note(), said.push(document.querySelector('#chosen code').textContent);\n"
    "  rows.at(-1).click();\n"
    "  const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);\n"
    "  const lit = data.filter((red, i) => i % 4 === 0 && red - data[i + 2] > 110).length;\n"
    "  said.push('lit:' + (lit > 1000), rows[0].lastChild.textContent);\n"
    "  said.push([...document.querySelectorAll('.view svg text')].slice(-3).map(node => node.textContent).join(''));\n"
    "  document.body.replaceChildren(said.join('|'));\n"
    "});</script>";

/* A deep cup, whose last face is its floor, which the walls hide. */
static void a_part_shows_its_opening_and_a_hidden_face_is_lit(void **state) {
    (void)state;
    static const double CUP[][2] = {{0, 0}, {12, 0}, {12, 60}, {9, 60}, {9, 3}, {0, 3}};
    ta_pool pool = {0};
    save_stl(revolve(&pool, 6, CUP, 48, 4), "cup.stl", true);
    ta_pool_clear(&pool);
    const outcome told = shell("thinair info cup.stl -o cup --json");
    assert_near(number_after(strstr(told.out, "\"openings\""), "\"area\": "), 254, 1);
    assert_near(number_after(strstr(told.out, "\"hollows\""), "\"volume\": "), 254 * 57, 60);
    if (shell("command -v chromium").status != 0) skip();
    scratch_file("probe.html", "%s%s", contents("cup/faces.html"), SECOND_PROBE);
    assert_prints(shell(BROWSER "--virtual-time-budget=5000 --window-size=1200,900 probe.html"),
                  "same:true|Opening 1|opening1: {type: piston, opening: 1}|lit:true|area, mm²|xyz");
}

#define CASE                                                                                                           \
    "mesh: %s\nunit: mm\nband: [100, 4000]\nfrequencies: [3000]\nreceivers: {p: {point: [1, 2, 3]}}\n"                 \
    "boundaries: {\"<b id=made>cone\": piston, end: %s}\n"

static void the_written_mesh_gives_the_same_result(void **state) {
    (void)state;
    scratch_file("a.yaml", CASE, "box.geo", "{type: anechoic, plane: {z: 30}}");
    scratch_file("b.yaml", CASE, "made.msh", "anechoic");
    assert_prints(shell("thinair mesh a.yaml -o made.msh"), "made.msh");
    assert_prints(shell("thinair sweep a.yaml -o a -q && thinair sweep b.yaml -o b -q"), "");
    assert_near(number_after(contents("b/p.csv"), "\n3000,") / number_after(contents("a/p.csv"), "\n3000,"), 1, 1e-8);
    assert_fails(shell("thinair mesh b.yaml -o made.msh"), 2, "replace");
    assert_fails(shell("thinair mesh a.yaml -o made.stl"), 2, ".msh");
    assert_fails(shell("thinair mesh a.yaml"), 2, "-o is missing");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_click_names_a_hidden_face_and_then_the_next),
        cmocka_unit_test(a_part_shows_its_opening_and_a_hidden_face_is_lit),
        cmocka_unit_test(the_written_mesh_gives_the_same_result),
    };
    return cmocka_run_group_tests(tests, save_script, NULL);
}
