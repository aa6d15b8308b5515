/* STL, as text or binary. Its normals are ignored, as the order of the vertices says the same. */
#include "shape/import/triangle_files.h"

#include <string.h>

#include "base/format.h"

enum { HEADER_BYTES = 84, FACET_BYTES = 50 };

static uint32_t little_endian(const char *data) {
    const unsigned char *bytes = (const unsigned char *)data;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static ta_status parse_binary(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err) {
    ta_format(mesh->format, sizeof mesh->format, "STL, binary");
    const size_t held = (size - HEADER_BYTES) / FACET_BYTES, declared = little_endian(data + HEADER_BYTES - 4);
    if (declared > held)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: is truncated, or no STL file: it declares %zu triangles, and has room for %zu; copy or "
                       "export it again",
                       mesh->path, declared, held);
    for (size_t facet = 0; facet < (declared ? declared : held);
         facet++) { /* A program that streams leaves the count 0. */
        int64_t nodes[3];
        for (size_t k = 0; k < 3; k++) {
            double x[3];
            for (size_t d = 0; d < 3; d++) {
                const uint32_t bits = little_endian(data + HEADER_BYTES + FACET_BYTES * facet + 12 * (k + 1) + 4 * d);
                float value = 0;
                memcpy(&value, &bits, sizeof value);
                x[d] = value;
            }
            TA_TRY(ta_mesh_add_point(pool, mesh, x, err));
            nodes[k] = mesh->node_count;
        }
        TA_TRY(ta_mesh_add_polygon(pool, mesh, nodes, 3, 0, err));
    }
    return TA_OK;
}

static bool take_keyword(ta_scan *scan, const char *word) {
    const size_t length = strlen(word);
    if (!ta_scan_more(scan) || strncasecmp(scan->at, word, length) != 0) return false;
    scan->at += length;
    return true;
}

static ta_status parse_facet(ta_pool *pool, ta_scan *scan, int group, ta_mesh *mesh, ta_error *err) {
    int64_t nodes[TA_MAX_POLYGON];
    int count = 0;
    while (ta_scan_more(scan) && !take_keyword(scan, "loop")) scan->at++;
    while (count < TA_MAX_POLYGON && take_keyword(scan, "vertex")) {
        double x[3];
        for (int d = 0; d < 3; d++) x[d] = ta_scan_real(scan);
        TA_TRY(ta_mesh_add_point(pool, mesh, x, err));
        nodes[count++] = mesh->node_count;
    }
    if (count < 3) ta_scan_fault(scan, "\"vertex\"");
    if (!take_keyword(scan, "endloop")) ta_scan_fault(scan, "\"endloop\"");
    if (!take_keyword(scan, "endfacet")) ta_scan_fault(scan, "\"endfacet\"");
    TA_TRY(ta_scan_check(scan, err));
    return ta_mesh_add_polygon(pool, mesh, nodes, count, group, err);
}

static ta_status parse_text(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    ta_format(mesh->format, sizeof mesh->format, "STL, text");
    size_t length = 0;
    bool ended = false;
    for (int group = 0; ta_scan_more(scan);) {
        if (take_keyword(scan, "facet")) {
            TA_TRY(parse_facet(pool, scan, group, mesh, err));
            ended = false;
        } else if (take_keyword(scan, "solid")) {
            const char *name = ta_scan_line(scan, &length);
            group = 0;
            if (length) TA_TRY(ta_mesh_name_group(pool, mesh, 2, name, length, &group, err));
        } else if (take_keyword(scan, "end") || take_keyword(scan, "color")) {
            ta_scan_line(scan, &length);
            ended = true;
        } else if (ended) {
            break;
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
    if (binary) return parse_binary(pool, data, size, mesh, err);
    if (size >= HEADER_BYTES || take_keyword(&look, "solid")) return parse_text(pool, &scan, mesh, err);
    return TA_FAIL(err, TA_BAD_INPUT, "%s: is %s; export the surface again", mesh->path,
                   size ? "not an STL file" : "empty");
}
