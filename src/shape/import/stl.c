/* STL, as text or binary. Its normals are ignored, as the order of the vertices says the same. */
#include "shape/import/triangle_files.h"

#include <string.h>

#include "base/format.h"

enum { HEADER_BYTES = 84, FACET_BYTES = 50 };

static uint32_t little_endian(const char *data) {
    const unsigned char *bytes = (const unsigned char *)data;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* A file repeats each vertex for every facet. The mesh gets it once, so that its limit on nodes is not what ends it. */
typedef struct vertices {
    ta_pool *pool, *scratch;
    ta_mesh *mesh;
    ta_table known;
} vertices;

static ta_key key_of(const double x[3]) {
    int32_t bits[3];
    for (int d = 0; d < 3; d++) memcpy(&bits[d], &(float){fabs(x[d]) < 1e30 ? (float)x[d] : 0}, sizeof *bits);
    return (ta_key){bits[0], bits[1], bits[2]};
}

/* Gives the node's number, from 1. */
static ta_status add_vertex(vertices *v, const double x[3], int64_t *node, ta_error *err) {
    TA_TRY(ta_table_reserve(v->scratch, &v->known, 1, err));
    const int count = v->mesh->node_count, known = ta_table_enter(&v->known, key_of(x), count);
    const bool is_known = known < count && ta_distance3(v->mesh->xyz[known], x) == 0;
    *node = 1 + (is_known ? known : count);
    return is_known ? TA_OK : ta_mesh_add_point(v->pool, v->mesh, x, err);
}

static void corner_of(const char *facet, size_t corner, double x[3]) {
    for (size_t d = 0; d < 3; d++) {
        const uint32_t bits = little_endian(facet + 12 * (corner + 1) + 4 * d);
        float value = 0;
        memcpy(&value, &bits, sizeof value);
        x[d] = value;
    }
}

/* Bytes past the declared count are facets, and not padding or a remark, if two in a row have a corner in common or
 * one has a corner of the mesh's. */
static bool are_facets(const vertices *v, const char *data, size_t count) {
    double x[3][3], before[3][3] = {{NAN}, {NAN}, {NAN}};
    for (size_t facet = 0; facet < count; facet++, memcpy(before, x, sizeof x)) {
        for (size_t k = 0; k < 3; k++) corner_of(data + FACET_BYTES * facet, k, x[k]);
        if (!(ta_distance3(x[0], x[1]) > 0 && ta_distance3(x[1], x[2]) > 0)) continue;
        for (int k = 0; k < 9; k++)
            if (ta_distance3(x[k / 3], before[k % 3]) == 0 || ta_table_find(&v->known, key_of(x[k / 3])) >= 0)
                return true;
    }
    return false;
}

static ta_status parse_binary(vertices *v, const char *data, size_t size, ta_error *err) {
    ta_format(v->mesh->format, sizeof v->mesh->format, "STL, binary");
    const size_t held = (size - HEADER_BYTES) / FACET_BYTES, declared = little_endian(data + HEADER_BYTES - 4);
    if (declared > held)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: is truncated, or no STL file: it declares %zu triangles, and has room for %zu; copy or "
                       "export it again",
                       v->mesh->path, declared, held);
    for (size_t facet = 0; facet < held; facet++) {
        const char *at = data + HEADER_BYTES + FACET_BYTES * facet;
        /* A program that streams leaves the count 0. */
        if (declared && facet == declared && !are_facets(v, at, held - facet)) break;
        int64_t nodes[3];
        for (size_t k = 0; k < 3; k++) {
            double x[3];
            corner_of(at, k, x);
            TA_TRY(add_vertex(v, x, &nodes[k], err));
        }
        TA_TRY(ta_mesh_add_polygon(v->pool, v->mesh, nodes, 3, 0, err));
    }
    return TA_OK;
}

static bool take_keyword(ta_scan *scan, const char *word) {
    const size_t length = strlen(word);
    if (!ta_scan_more(scan) || strncasecmp(scan->at, word, length) != 0) return false;
    scan->at += length;
    return true;
}

static ta_status parse_facet(vertices *v, ta_scan *scan, int group, ta_error *err) {
    int64_t nodes[TA_MAX_POLYGON];
    int count = 0;
    while (ta_scan_more(scan) && !take_keyword(scan, "loop")) scan->at++;
    while (count < TA_MAX_POLYGON && take_keyword(scan, "vertex")) {
        double x[3];
        for (int d = 0; d < 3; d++) x[d] = ta_scan_real(scan);
        TA_TRY(add_vertex(v, x, &nodes[count++], err));
    }
    if (count < 3) ta_scan_fault(scan, "\"vertex\"");
    if (!take_keyword(scan, "endloop")) ta_scan_fault(scan, "\"endloop\"");
    if (!take_keyword(scan, "endfacet")) ta_scan_fault(scan, "\"endfacet\"");
    TA_TRY(ta_scan_check(scan, err));
    return ta_mesh_add_polygon(v->pool, v->mesh, nodes, count, group, err);
}

static ta_status parse_text(vertices *v, ta_scan *scan, ta_error *err) {
    ta_mesh *mesh = v->mesh;
    ta_format(mesh->format, sizeof mesh->format, "STL, text");
    size_t length = 0;
    bool ended = false;
    for (int group = 0; ta_scan_more(scan);) {
        if (take_keyword(scan, "facet")) {
            TA_TRY(parse_facet(v, scan, group, err));
            ended = false;
        } else if (take_keyword(scan, "solid")) {
            const char *name = ta_scan_line(scan, &length);
            group = 0;
            if (length) TA_TRY(ta_mesh_name_group(v->pool, mesh, 2, name, length, &group, err));
        } else if (take_keyword(scan, "end") || take_keyword(scan, "color")) {
            ta_scan_line(scan, &length);
            ended = true;
        } else if (ended && !take_keyword(scan, "vertex")) {
            ta_scan_line(scan, &length); /* A remark between solids, or after the last. */
        } else {
            ta_scan_fault(scan, "\"facet\"");
        }
    }
    if (!ended) ta_scan_fault(scan, "\"endsolid\"");
    return ta_scan_check(scan, err);
}

/* Many binary files begin with "solid" too, but the count after their header has a byte that no text has. */
ta_status ta_stl_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err) {
    ta_scan scan = ta_scan_start(mesh, data, size), look = scan;
    const bool binary = size >= HEADER_BYTES && (data[HEADER_BYTES - 1] == '\0' || !take_keyword(&look, "solid"));
    ta_pool scratch = {0};
    vertices v = {pool, &scratch, mesh, {0}};
    if (binary) return ta_pool_finish(&scratch, parse_binary(&v, data, size, err));
    if (size >= HEADER_BYTES || take_keyword(&look, "solid"))
        return ta_pool_finish(&scratch, parse_text(&v, &scan, err));
    return TA_FAIL(err, TA_BAD_INPUT, "%s: is %s; export the surface again", mesh->path,
                   size ? "not an STL file" : "empty");
}
