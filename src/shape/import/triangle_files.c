#include "shape/import/triangle_files.h"

#include <string.h>

enum { GMSH_TRIANGLE = 2, MAX_NAME_BYTES = 200 };

ta_scan ta_scan_start(const ta_mesh *mesh, const char *data, size_t size) {
    const size_t mark = strncmp(data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    return (ta_scan){.path = mesh->path, .begin = data, .at = data + mark, .end = data + size, .is_foreign = true};
}

bool ta_scan_more_in_line(ta_scan *scan) {
    if (scan->expected) return false;
    scan->at += strspn(scan->at, " \t");
    return scan->at < scan->end && *scan->at != '\n' && *scan->at != '\r';
}

const char *ta_scan_line(ta_scan *scan, size_t *length) {
    ta_scan_more_in_line(scan);
    const char *line = scan->at;
    while (!scan->expected && scan->at < scan->end && *scan->at != '\n' && *scan->at != '\r') scan->at++;
    for (*length = scan->at - line; *length && (unsigned char)line[*length - 1] <= ' ';) --*length;
    return line;
}

ta_status ta_mesh_add_point(ta_pool *pool, ta_mesh *mesh, const double x[3], ta_error *err) {
    for (int d = 0; d < 3; d++)
        if (!(fabs(x[d]) < 1e30))
            return TA_FAIL(err, TA_BAD_INPUT, "%s: a vertex's coordinate is %g; make every one finite, and below 1e30",
                           mesh->path, x[d]);
    TA_TRY(ta_mesh_reserve_nodes(pool, mesh, 1, err));
    memcpy(mesh->xyz[mesh->node_count++], x, sizeof *mesh->xyz);
    return TA_OK;
}

static double turn(const ta_mesh *mesh, int64_t a, int64_t b, int64_t c, const double normal[3]) {
    double ab[3], ac[3], cross[3];
    ta_subtract3(mesh->xyz[b - 1], mesh->xyz[a - 1], ab);
    ta_subtract3(mesh->xyz[c - 1], mesh->xyz[a - 1], ac);
    ta_cross3(ab, ac, cross);
    return ta_dot3(cross, normal);
}

/* Whether the triangle at a corner lies inside the polygon, which need not be convex. */
static bool is_ear(const ta_mesh *mesh, const int64_t *nodes, int count, int tip, const double normal[3]) {
    const int64_t a = nodes[(tip + count - 1) % count], b = nodes[tip], c = nodes[(tip + 1) % count];
    if (turn(mesh, a, b, c, normal) <= 0) return false;
    for (int i = 2; i < count - 1; i++) {
        const int64_t d = nodes[(tip + i) % count];
        if (d != a && d != b && d != c && turn(mesh, c, a, d, normal) >= 0 && turn(mesh, a, b, d, normal) >= 0 &&
            turn(mesh, b, c, d, normal) >= 0)
            return false;
    }
    return true;
}

ta_status ta_mesh_add_polygon(ta_pool *pool, ta_mesh *mesh, int64_t *nodes, int count, int group, ta_error *err) {
    double normal[3] = {0}, cross[3];
    for (int i = 0; i < count; i++)
        if (nodes[i] < 1 || nodes[i] > mesh->node_count)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s: a face uses a vertex beyond the %d that come before it; export it again", mesh->path,
                           mesh->node_count);
    for (int i = 0; i < count && count > 3; i++) {
        ta_cross3(mesh->xyz[nodes[i] - 1], mesh->xyz[nodes[(i + 1) % count] - 1], cross);
        ta_add3(normal, 1, cross);
    }
    TA_TRY(ta_mesh_reserve_elements(pool, mesh, GMSH_TRIANGLE, count, err));
    for (int tip = 1, tries_left = 8 * count; count > 2; count--) {
        for (tip %= count; count > 3 && tries_left > 0 && !is_ear(mesh, nodes, count, tip, normal); tries_left--)
            tip = (tip + 1) % count;
        const int64_t corners[3] = {nodes[(tip + count - 1) % count], nodes[tip], nodes[(tip + 1) % count]};
        TA_TRY(ta_mesh_add_element(mesh, GMSH_TRIANGLE, (ta_label){.group = group}, corners, err));
        memmove(&nodes[tip], &nodes[tip + 1], (count - tip - 1) * sizeof *nodes);
        tip++;
    }
    return TA_OK;
}

ta_status ta_mesh_name_group(ta_pool *pool, ta_mesh *mesh, int dimension, const char *name, size_t length, int *tag,
                             ta_error *err) {
    if (length > MAX_NAME_BYTES) length = MAX_NAME_BYTES;
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)name[i]) * 0x100000001B3U;
    TA_TRY(ta_table_reserve(pool, &mesh->group_names, 1, err));
    const int fresh = mesh->group_count + 1;
    *tag = ta_table_enter(&mesh->group_names, (ta_key){dimension, (int32_t)(hash >> 32), (int32_t)hash}, fresh);
    return *tag == fresh ? ta_mesh_add_group(pool, mesh, dimension, fresh, name, length, err) : TA_OK;
}
