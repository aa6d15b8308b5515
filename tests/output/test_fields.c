#include <stdlib.h>
#include <string.h>

#include "output/sample.h"
#include "shape/import/load.h"
#include "support/support.h"

/* The vertices that each of VTK's further nodes lies midway between, from VTK's pages on its quadratic cells. */
static const struct {
    ta_shape shape;
    int vtk_type;
    const char *middles;
} kinds[] = {
    {TA_TRI6, 22, "01 12 20"},
    {TA_QUAD9, 28, "01 12 23 30 0123"},
    {TA_TET10, 24, "01 12 20 03 13 23"},
    {TA_PRISM18, 32, "01 12 20 34 45 53 03 14 25 0143 1254 2035"},
    {TA_HEX27, 29, "01 12 23 30 45 56 67 74 04 15 26 37 0473 1265 0154 3267 0123 4567 01234567"},
};

/* One reference element, in millimetres, with p = (3 + 4i) (node + 1) at 1 kHz and its real part at 2 ms. */
static ta_result *write_one_cell(ta_shape shape) {
    ta_error err;
    const ta_shape_info *info = ta_shape_of(shape);
    ta_result *result = sample_result(1, (const char *[]){"fields"});
    ta_pool *pool = &result->pool;
    const int n = result->node_count = info->node_count;
    double *re = TA_NEW(pool, double, n), *im = TA_NEW(pool, double, n);
    result->unit_m = 1e-3;
    result->xyz_m = ta_pool_alloc(pool, (size_t)n, sizeof *result->xyz_m);
    result->cells = (ta_elements){1, &(uint8_t){shape}, (int[]){0, n}, TA_NEW(pool, int, n)};
    for (int k = 0; k < n; k++) {
        result->cells.nodes[k] = k, re[k] = 3 * (k + 1), im[k] = 4 * (k + 1);
        for (int d = 0; d < 3; d++) result->xyz_m[k][d] = 1e-3 * info->nodes[k][d];
    }
    result->snapshot_count = 2;
    result->snapshots = (ta_snapshot[]){{0, 1000, re, im}, {0.002, 0, re, NULL}};
    assert_ok(ta_result_write(result, scratch_path("out"), &(ta_write_options){.no_report = true}, NULL, &err));
    return result;
}

static void read_array(const char *vtu, const char *name, void *out, size_t bytes) {
    const char *data = strstr(vtu, "encoding=\"raw\">\n_") + strlen("encoding=\"raw\">\n_");
    data += strtol(strstr(strstr(vtu, name), "offset=\"") + strlen("offset=\""), NULL, 10);
    uint64_t stated;
    memcpy(&stated, data, sizeof stated);
    assert_int_equal(stated, bytes);
    memcpy(out, data + sizeof stated, bytes);
}

static void vtu_has_vtks_node_order_and_the_values(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        ta_result *result = write_one_cell(kinds[i].shape);
        const size_t n = (size_t)result->node_count;
        const char *vtu = read_bytes(&result->pool, scratch_path("out/fields-frequency-0000.vtu"), NULL);
        double xyz[TA_MAX_NODES][3], magnitudes[TA_MAX_NODES];
        int32_t nodes[TA_MAX_NODES];
        uint8_t type;
        read_array(vtu, "Name=\"points", xyz, 24 * n);
        read_array(vtu, "Name=\"connectivity", nodes, 4 * n);
        read_array(vtu, "Name=\"types", &type, 1);
        read_array(vtu, "Name=\"magnitude_pa", magnitudes, 8 * n);
        assert_int_equal(type, kinds[i].vtk_type);
        assert_near(magnitudes[n - 1], 5.0 * (double)n, 1e-12);
        const char *middle = kinds[i].middles;
        for (size_t k = (size_t)ta_shape_of(kinds[i].shape)->vertex_count; k < n; k++) {
            const size_t count = strcspn(middle, " ");
            for (int d = 0; d < 3; d++) {
                double sum = 0;
                for (size_t v = 0; v < count; v++) sum += xyz[nodes[middle[v] - '0']][d];
                assert_near(xyz[nodes[k]][d], sum / (double)count, 1e-12);
            }
            middle += count + 1;
        }
        assert_non_null(strstr(read_bytes(&result->pool, scratch_path("out/fields-time.pvd"), NULL),
                               "timestep=\"0.002\" file=\"fields-time-0000.vtu\""));
        ta_result_free(&result);
    }
}

static void msh_reads_back_as_the_mesh_in_its_own_unit(void **state) {
    (void)state;
    ta_error err;
    ta_mesh mesh;
    ta_result *result = write_one_cell(TA_HEX27);
    assert_ok(ta_mesh_load(&result->pool, &(ta_source){.path = scratch_path("out/fields.msh")}, NULL, &mesh, &err));
    assert_int_equal(mesh.node_count, 27);
    assert_near(mesh.xyz[6][2], 1, 1e-12);
    size_t size;
    const char *bytes = read_bytes(&result->pool, scratch_path("out/fields.msh"), &size);
    const char head[] = "\"im_pa\"\n1\n1000\n3\n0\n1\n27\n", *view = memmem(bytes, size, head, strlen(head));
    double second;
    memcpy(&second, view + strlen(head) + 16, sizeof second);
    assert_near(second, 8, 0);
    ta_result_free(&result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vtu_has_vtks_node_order_and_the_values),
        cmocka_unit_test(msh_reads_back_as_the_mesh_in_its_own_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
