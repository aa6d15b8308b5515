#include "shape/fixture.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/files/encoding.h"
#include "base/text.h"
#include "numerics/element/element.h"

const char TUBE[] = "SetFactory(\"OpenCASCADE\"); DefineConstant[radius = 5, size = {4, Name \"size\"}];\n"
                    "Cylinder(1) = {0, 0, 0, 0, 0, 100, radius}; Mesh.MeshSizeMax = size;\n"
                    "Physical Volume(\"air\", 1) = {1}; Physical Surface(\"inlet\", 2) = {3};\n"
                    "Physical Surface(\"outlet\", 3) = {2}; Physical Surface(\"wall\", 4) = {1};\n";

const char TWO_BOXES[] = "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 5;\n"
                         "Box(1) = {0, 0, 0, 10, 10, 20}; Box(2) = {0, 0, 20, 10, 10, 20};\n";

const char BOX_GROUPS[] = "Physical Volume(\"air\") = Volume{:};\n"
                          "Physical Surface(\"inlet\") = Surface In BoundingBox{-1, -1, -1, 11, 11, 1};\n"
                          "Physical Surface(\"middle\") = Surface In BoundingBox{-1, -1, 19, 11, 11, 21};\n"
                          "Physical Surface(\"outlet\") = Surface In BoundingBox{-1, -1, 39, 11, 11, 41};\n";

int trial_setup(void **state) {
    *state = calloc(1, sizeof(trial));
    return *state == NULL;
}

int trial_teardown(void **state) {
    ta_pool_clear(&((trial *)*state)->pool);
    free(*state);
    return 0;
}

ta_status try_device(trial *t, const char *mesh_path, const char *keys, ta_error *err) {
    const char *quote = strchr("[{", *mesh_path) ? "" : "'";
    const char *path = scratch_file(
        "case.yaml", "%s\n%s: %s%s%s\n%s%s%s", keys, strstr(mesh_path, ".txt") ? "bore" : "mesh", quote, mesh_path,
        quote, strstr(keys, "unit:") ? "" : "unit: mm\n", strstr(keys, "band:") ? "" : "band: [20, 2000]\n",
        strstr(keys, "receivers:") ? "" : "receivers: {p: {surface: inlet}}\n");
    ta_log_init(&t->log, &t->monitor);
    TA_TRY(ta_case_read(&t->pool, path, &t->log, &t->spec, err));
    return ta_device_create(&t->pool, &t->spec, &t->options, &t->log, &t->device, err);
}

void run_gmsh(const char *format, ...) {
    char script[4096];
    va_list arguments;
    va_start(arguments, format);
    assert_true(ta_vformat(script, sizeof script, format, arguments) < sizeof script);
    va_end(arguments);
    char *command[] = {"gmsh", "-v", "1", (char *)scratch_file("make.geo", "%s\n", script), "-", NULL};
    pid_t child = 0;
    int status = -1;
    posix_spawn_file_actions_t files; /* OpenCASCADE chatters at any verbosity. */
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    assert_int_equal(posix_spawnp(&child, command[0], &files, NULL, command, environ), 0);
    posix_spawn_file_actions_destroy(&files);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static int count_lines(const char *text) {
    int count = 0;
    for (; *text; text++) count += *text == '\n';
    return count;
}

const char *small_mesh(const char *nodes, const char *elements) {
    return scratch_file("small.msh",
                        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"inlet\"\n2 1 \"inlet\"\n"
                        "$EndPhysicalNames\n$Nodes\n%d\n%s$EndNodes\n$Elements\n%d\n%s$EndElements\n",
                        count_lines(nodes), nodes, count_lines(elements), elements);
}

char *read_text(trial *t, const char *path) {
    ta_error err;
    char *text = NULL;
    assert_ok(ta_decode_file(&t->pool, path, "file", 1 << 24, &text, &err));
    return text;
}

bool warned(const trial *t, const char *words) {
    for (int i = 0; i < t->log.warning_count; i++)
        if (strstr(t->log.warnings[i], words)) return true;
    return false;
}

const ta_patch *patch_named(const ta_device *device, const char *name) {
    int i = 0;
    while (i + 1 < device->patch_count && strcmp(device->patches[i].boundary->faces.name, name) != 0) i++;
    assert_string_equal(device->patches[i].boundary->faces.name, name);
    return &device->patches[i];
}

static const ta_rule *rule_of(ta_shape shape) {
    static ta_rule rules[TA_SHAPES];
    if (!rules[shape].point_count) ta_shape_rule(shape, &rules[shape]);
    return &rules[shape];
}

double area_m2(const ta_device *device, const ta_elements *faces) {
    double area = 0;
    for (int f = 0; f < faces->count; f++) {
        ta_element face;
        ta_element_get(faces, f, device->xyz_m, &face);
        area += ta_element_measure(&face, rule_of(face.shape), device->dimension == 2);
    }
    return area;
}

/* The flux of the field (x, y, z) / 3, whose divergence is 1. */
static double flux_m3(const ta_device *device, const ta_elements *faces) {
    double flux = 0;
    for (int f = 0; f < faces->count; f++) {
        ta_element face;
        ta_element_get(faces, f, device->xyz_m, &face);
        const ta_rule *rule = rule_of(face.shape);
        for (int q = 0; q < rule->point_count; q++) {
            double x[3] = {0}, J[3][3], normal[3];
            for (int k = 0; k < face.node_count; k++) ta_add3(x, rule->N[q][k], face.xyz[k]);
            ta_element_tangents(&face, rule->dN[q], J);
            if (device->dimension == 2) J[1][2] = 2 * M_PI * x[0];
            ta_cross3(J[0], J[1], normal);
            flux += rule->weights[q] * ta_dot3(x, normal) / 3;
        }
    }
    return flux;
}

static void assert_positive(const ta_element *cell) {
    const ta_rule *rule = rule_of(cell->shape);
    for (int q = 0; q < rule->point_count; q++) {
        double J[3][3], normal[3];
        ta_element_tangents(cell, rule->dN[q], J);
        ta_cross3(J[0], J[1], normal);
        assert_true((cell->dimension == 3 ? ta_dot3(normal, J[2]) : normal[2]) > 0);
    }
}

void assert_sound(const ta_device *device) {
    bool *used = test_calloc(device->node_count, sizeof *used);
    int used_count = 0;
    for (int e = 0; e < device->cells.count; e++) {
        ta_element cell;
        ta_element_get(&device->cells, e, device->xyz_m, &cell);
        assert_positive(&cell);
        for (int k = 0; k < cell.node_count; k++) {
            used_count += !used[cell.nodes[k]];
            used[cell.nodes[k]] = true;
            assert_int_equal(device->regions[cell.nodes[k]], device->regions[cell.nodes[0]]);
        }
    }
    test_free(used);
    assert_int_equal(used_count, device->node_count);
    double flux = 0;
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
        flux += flux_m3(device, &patch->faces) - flux_m3(device, &patch->back);
    /* The two integrals differ only in terms past the rules' degree, which curved elements have. */
    assert_near(flux / device->volume_m3, 1, 1e-6);
}
