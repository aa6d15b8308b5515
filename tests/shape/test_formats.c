/* An MSH file gives the same device however it was saved; a broken one gets its cause. */
#include "shape/fixture.h"

#include <stdio.h>
#include <sys/stat.h>

#include "base/text.h"
#include "shape/import/msh.h"
#include "shape/import/msh_cursor.h"

static const char CORNERS[] = "1 0 0 0\n2 6 0 0\n3 0 6 0\n4 0 0 6\n";
static const char TETRAHEDRON[] = "1 2 2 1 1 1 2 3\n2 4 2 9 1 1 2 3 4\n";

static int save_tubes(void **state) {
    (void)state;
    run_gmsh("%s Physical Volume(\"again\") = {1}; Mesh 3; Save \"linear.msh\"; SetOrder 2; Save \"4.1.msh\";"
             "Mesh.SaveParametric = 1; Save \"parametric.msh\"; Mesh.MshFileVersion = 2.2; Save \"parametric-2.msh\";"
             "Mesh.SaveParametric = 0; Save \"2.2.msh\"; Mesh.SaveAll = 1; Save \"2.2-all.msh\"; Mesh.SaveAll = 0;"
             "Mesh.MshFileVersion = 1; Save \"1.msh\"; Mesh.MshFileVersion = 4.1;"
             "Mesh.SaveAll = 1; Save \"4.1-all.msh\"; Mesh.SaveAll = 0; Mesh.Binary = 1; Save \"4.1-binary.msh\";"
             "Mesh.MshFileVersion = 2.2; Save \"2.2-binary.msh\"; Mesh.Binary = 0; Mesh.MshFileVersion = 4.1;"
             "PartitionMesh 3; Save \"partitioned.msh\";",
             TUBE);
    return 0;
}

static void assert_same(const ta_device *device, const ta_device *clean) {
    assert_sound(device);
    assert_int_equal(device->node_count, clean->node_count);
    assert_int_equal(device->cells.count, clean->cells.count);
    assert_near(device->volume_m3 / clean->volume_m3, 1, 1e-12);
    assert_near(area_m2(device, &device->patches[0].faces) / area_m2(clean, &clean->patches[0].faces), 1, 1e-12);
}

static void every_version_gives_the_same_tube(void **state) {
    static const char *const FILES[] = {"4.1-binary.msh", "4.1-all.msh",      "2.2.msh",         "2.2-binary.msh",
                                        "parametric.msh", "parametric-2.msh", "partitioned.msh", "1.msh"};
    const char *keys = "boundaries: {2: piston}\nreceivers: {p: {surface: 3}}";
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, scratch_path("4.1.msh"), keys, &err));
    const ta_device clean = t->device;
    /* Parabolas through eight points on the circle miss 0.08 % of its area. */
    assert_near(clean.volume_m3 / TUBE_VOLUME_M3, 1, 1e-3);
    assert_near(area_m2(&clean, &clean.patches[0].faces) / TUBE_END_M2, 1, 1e-3);
    assert_near(area_m2(&clean, &clean.sites[0].faces) / TUBE_END_M2, 1, 1e-3);
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        assert_ok(try_device(t, scratch_path(FILES[i]), keys, &err));
        assert_same(&t->device, &clean);
    }
    assert_refused(try_device(t, scratch_path("2.2-all.msh"), keys, &err), "Mesh.SaveAll = 0");
}

static const char *rewrite(const char *text, const char *mark, const char *line_end, int unit_bytes) {
    const char *path = scratch_file("rewritten.msh", "%s", mark);
    FILE *file = fopen(path, "ab");
    assert_non_null(file);
    for (const char *c = text; *c; c++)
        for (const char *part = *c == '\n' ? line_end : (char[]){*c, 0}; *part; part++)
            fwrite((char[]){*part, 0}, 1, unit_bytes, file);
    assert_int_equal(fclose(file), 0);
    return path;
}

static void line_ends_and_encodings_change_nothing(void **state) {
    trial *t = *state;
    ta_error err;
    for (int version = 0; version < 2; version++) {
        const char *path = scratch_path(version ? "4.1.msh" : "2.2.msh"), *text = read_text(t, path);
        assert_ok(try_device(t, path, DRIVEN, &err));
        const ta_device clean = t->device;
        for (int i = 0; i < 4; i++) {
            const char *marks[] = {"", "\xEF\xBB\xBF", "\xFF\xFE", "\n"}, *ends[] = {"\r\n", "\n", "\r\n", " \t\n\n"};
            assert_ok(try_device(t, rewrite(text, marks[i], ends[i], i == 2 ? 2 : 1), DRIVEN, &err));
            assert_same(&t->device, &clean);
        }
    }
}

static void a_first_order_mesh_is_raised(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, scratch_path("4.1.msh"), DRIVEN, &err));
    const int node_count = t->device.node_count;
    assert_ok(try_device(t, scratch_path("linear.msh"), DRIVEN, &err));
    assert_sound(&t->device);
    assert_int_equal(t->device.node_count, node_count);
    assert_near(area_m2(&t->device, &t->device.patches[0].faces), 4 * 25e-6 * sin(M_PI / 4), 1e-16); /* An octagon. */
}

static void gaps_unused_nodes_and_strays_change_nothing(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = small_mesh("70 0 0 0\n5 9 9 9\n9000000000 6 0 0\n3 0 6 0\n11 0 0 6E0\n6 -50 0 0\n",
                                  "8 15 2 0 1 5\n9 1 2 0 1 5 6\n7 2 2 0 4 5 6 3\n1 2 2 1 1 70 9000000000 3\n"
                                  "2 4 4 9 1 1 2 70 9000000000 3 11\n");
    assert_ok(try_device(t, path, DRIVEN, &err));
    assert_sound(&t->device);
    assert_int_equal(t->device.node_count, 10);
    assert_near(t->device.volume_m3, 36e-9, 1e-22);
    assert_int_equal(t->log.warning_count, 0);
}

/* A quarter ring of hexahedra or prisms: radii 5 and 10, 4 high. */
static const char *save_ring(bool hexahedra, const char *options) {
    run_gmsh("Point(1) = {5, 0, 0}; Point(2) = {10, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 3;"
             "s[] = Extrude{0, 0, 4}{Curve{1}; Layers{2}; %s};"
             "v[] = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 2}{Surface{s[1]}; Layers{6}; Recombine;};"
             "Physical Volume(1) = {v[1]}; Physical Surface(\"inlet\", 2) = {s[1]};"
             "Mesh.ElementOrder = 2; %s Mesh 3; Save \"ring.msh\";",
             hexahedra ? "Recombine;" : "", options);
    return scratch_path("ring.msh");
}

static void hexahedra_and_prisms_of_any_second_order_agree(void **state) {
    trial *t = *state;
    ta_error err;
    for (int kind = 0; kind < 4; kind++) {
        const bool hexahedra = kind % 2;
        const char *path = save_ring(hexahedra, kind / 2 ? "Mesh.SecondOrderIncomplete = 1;" : "");
        for (int refine = 0; refine < 2; refine++) {
            t->options.refine = refine;
            assert_ok(try_device(t, path, DRIVEN, &err));
            assert_sound(&t->device);
            assert_int_equal(t->device.cells.shapes[0], hexahedra ? TA_HEX27 : TA_PRISM18);
            assert_int_equal(t->device.node_count, t->options.refine ? 9 * 9 * 25 : 5 * 5 * 13);
            assert_near(t->device.volume_m3 / (M_PI * 75e-9), 1, 2e-5); /* Parabolas over 15 degrees miss 1e-5. */
            assert_near(area_m2(&t->device, &t->device.patches[0].faces), 20e-6, 1e-16);
        }
    }
    assert_refused(try_device(t, save_ring(true, "Mesh.ElementOrder = 3;"), DRIVEN, &err), "Mesh.ElementOrder = 2");
}

/* A cube of side 2, with a pyramid on its top, a tetrahedron on the pyramid and a prism on its side. */
static void mixed_kinds_with_pyramids_stay_joined(void **state) {
    trial *t = *state;
    ta_error err;
    const char *path = small_mesh("1 0 0 0\n2 2 0 0\n3 2 2 0\n4 0 2 0\n5 0 0 2\n6 2 0 2\n7 2 2 2\n8 0 2 2\n9 1 1 5\n"
                                  "10 4 1 0\n11 4 1 2\n12 1 -1 5\n",
                                  "1 3 2 1 1 1 2 3 4\n2 5 2 9 1 1 2 3 4 5 6 7 8\n3 7 2 9 1 5 6 7 8 9\n"
                                  "4 6 2 9 1 2 10 3 6 11 7\n5 4 2 9 1 5 6 9 12\n");
    assert_ok(try_device(t, path, DRIVEN, &err));
    assert_sound(&t->device);
    assert_near(t->device.volume_m3, (8 + 4 + 4 + 2) * 1e-9, 1e-22);
    assert_near(area_m2(&t->device, &t->device.patches[0].faces), 4e-6, 1e-19);
    assert_int_equal(t->device.patches[1].faces.count, 2 * 3 + 3 + 3 + 2 + 2 * 2);
    assert_int_equal(t->log.warning_count, 0);
}

static void gmshs_own_pyramids_are_split_soundly(void **state) {
    trial *t = *state;
    ta_error err;
    run_gmsh("%s Mesh.RecombineAll = 1; Mesh.ElementOrder = 2; Mesh 3; Save \"pyramids.msh\";", TUBE);
    assert_ok(try_device(t, scratch_path("pyramids.msh"), DRIVEN, &err));
    assert_sound(&t->device);
    assert_near(t->device.volume_m3 / TUBE_VOLUME_M3, 1, 2e-3); /* As for eight parabolas, and some straightening. */
}

static void refining_keeps_the_shape(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, scratch_path("4.1.msh"), DRIVEN, &err));
    const ta_device coarse = t->device;
    t->options.refine = true;
    assert_ok(try_device(t, scratch_path("2.2.msh"), DRIVEN, &err));
    assert_sound(&t->device);
    assert_int_equal(t->device.cells.count, 8 * coarse.cells.count);
    assert_int_equal(t->device.patches[0].faces.count, 4 * coarse.patches[0].faces.count);
    assert_near(t->device.volume_m3 / coarse.volume_m3, 1, 1e-12);
    assert_true(t->device.resolved_hz > 1.7 * coarse.resolved_hz);
}

static void damage_is_named(void **state) {
    trial *t = *state;
    ta_error err;
    assert_refused(try_device(t, small_mesh("1 0 0 0\n2 6,5 0 0\n", ""), DRIVEN, &err),
                   "small.msh:12: expected a number");
    assert_refused(try_device(t, small_mesh("1 0 nan 0\n", ""), DRIVEN, &err), "finite coordinate");
    assert_refused(try_device(t, small_mesh("1 0 0 0\n1 1 0 0\n", ""), DRIVEN, &err), "two nodes have the number 1");
    assert_refused(try_device(t, small_mesh(CORNERS, "1 4 2 9 1 1 2 3 5\n"), DRIVEN, &err), "uses node 5");
    assert_refused(try_device(t, small_mesh(CORNERS, "1 4 2 9 1 1 2 3 4 4\n"), DRIVEN, &err), "the end of the line");
    assert_refused(try_device(t, small_mesh(CORNERS, ""), DRIVEN, &err), "has no volume elements");
    assert_refused(try_device(t, scratch_file("empty.msh", "%s", ""), DRIVEN, &err), "is empty");
    assert_refused(try_device(t, scratch_file("a.amf", "PK"), DRIVEN, &err), "is not a .msh, .geo, .step");
    assert_refused(try_device(t, scratch_file("a.msh", "$MeshFormat\n5.0 0 8\n"), DRIVEN, &err), "MshFileVersion");
    assert_refused(try_device(t, scratch_path("missing.msh"), DRIVEN, &err), "No such file");
    assert_int_equal(mkfifo(scratch_path("pipe.msh"), 0600), 0);
    assert_refused(try_device(t, scratch_path("pipe.msh"), DRIVEN, &err), "not a regular file");
    assert_ok(try_device(t, small_mesh(CORNERS, TETRAHEDRON), DRIVEN, &err));
}

static void a_header_cannot_claim_more_than_the_file_holds(void **state) {
    static const char *const CLAIMS[][2] = {
        {"2.2 0 8\n$EndMeshFormat\n$Nodes\n1000000000\n1 0 0 0\n", "past the limit of 10000000"},
        {"4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1000000000 1 1000000000\n0 1 0 1\n", "past the limit of 10000000"},
        {"2.2 0 8\n$EndMeshFormat\n$Nodes\n9000000\n1 0 0 0\n", "truncated"},
        {"2.2 0 8\n$EndMeshFormat\n$Elements\n1000000000\n", "truncated"},
        {"4.1 0 8\n$EndMeshFormat\n$Elements\n1 1 1 1\n3 1 11 30000000\n", "truncated"},
        {"4.0 0 8\n$EndMeshFormat\n$Nodes\n1 1000000000\n1 0 0 1000000000\n", "Gmsh"},
    };
    ta_error err;
    for (size_t i = 0; i < sizeof CLAIMS / sizeof *CLAIMS; i++)
        assert_refused(try_device(*state, scratch_file("claim.msh", "$MeshFormat\n%s", CLAIMS[i][0]), DRIVEN, &err),
                       CLAIMS[i][1]);
}

static void a_file_cut_anywhere_is_refused(void **state) {
    static const char *const FILES[] = {"4.1.msh", "4.1-binary.msh", "2.2.msh", "2.2-binary.msh"};
    trial *t = *state;
    ta_error err;
    enum { CAPACITY = 1 << 20 };
    char *data = TA_NEW(&t->pool, char, CAPACITY);
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        FILE *file = fopen(scratch_path(FILES[i]), "rb");
        assert_non_null(file);
        const size_t size = fread(data, 1, CAPACITY - 1, file);
        fclose(file);
        for (size_t cut = size - 2; cut > 2000; cut -= 997) {
            ta_pool pool = {0};
            ta_mesh mesh = {.path = FILES[i]};
            data[cut] = '\0';
            assert_refused(ta_pool_finish(&pool, ta_msh_parse(&pool, data, cut, &mesh, &(bool){0}, &err)), "truncated");
        }
    }
}

static void numbers_are_read_to_the_last_place(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        char text[40];
        const double value = (random_unit(&seed) - 0.5) * pow(10, 16 * random_unit(&seed) - 8);
        const size_t length = ta_format(text, sizeof text, "%.*g", 1 + i % 20, value);
        ta_scan scan = {.begin = text, .at = text, .end = text + length};
        assert_near(ta_scan_real(&scan), ta_strtod(text, NULL), 2.3e-16 * fabs(value));
    }
}

static void an_abaqus_surface_is_a_group_of_sides(void **state) {
    trial *t = *state;
    ta_error err;
    assert_ok(try_device(t, source_path("tests/fuzz/seeds/surface/tet.inp"),
                         DRIVEN "regions: {air: {loss_factor: 0.1}}", &err));
    assert_near(area_m2(&t->device, &t->device.patches[0].faces), 40.5e-6, 1e-15);
    assert_near(t->device.xyz_m[t->device.patches[0].faces.nodes[4]][2], 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        trial_test(every_version_gives_the_same_tube),
        trial_test(line_ends_and_encodings_change_nothing),
        trial_test(a_first_order_mesh_is_raised),
        trial_test(gaps_unused_nodes_and_strays_change_nothing),
        trial_test(hexahedra_and_prisms_of_any_second_order_agree),
        trial_test(mixed_kinds_with_pyramids_stay_joined),
        trial_test(gmshs_own_pyramids_are_split_soundly),
        trial_test(refining_keeps_the_shape),
        trial_test(damage_is_named),
        trial_test(an_abaqus_surface_is_a_group_of_sides),
        trial_test(a_header_cannot_claim_more_than_the_file_holds),
        trial_test(a_file_cut_anywhere_is_refused),
        cmocka_unit_test(numbers_are_read_to_the_last_place),
    };
    return cmocka_run_group_tests(tests, save_tubes, NULL);
}
