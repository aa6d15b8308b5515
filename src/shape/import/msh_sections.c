#include "shape/import/msh_sections.h"

#include <stdlib.h>

/* The fewest bytes that a field takes: a digit and a space. */
enum { FIELD = 2 };

static void read_position(ta_scan *scan, double x[3]) {
    for (int d = 0; d < 3; d++) {
        const char *start = scan->at;
        x[d] = ta_scan_real(scan);
        if (fabs(x[d]) < 1e30) continue;
        scan->at = start;
        if (!scan->binary) ta_scan_more(scan);
        ta_scan_fault(scan, "a finite coordinate, below 1e30");
    }
}

/* Checks a declared count against the limit first, as that is the clearer cause, and then against the file's size. */
static ta_status reserve_nodes(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, int64_t count, ta_error *err) {
    if (count <= TA_MAX_MESH_NODES) ta_scan_bound(scan, count, 4 * FIELD);
    TA_TRY(ta_scan_check(scan, err));
    return ta_mesh_reserve_nodes(pool, mesh, count, err);
}

static ta_status reserve_elements(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, int type, int64_t count, ta_error *err) {
    const ta_gmsh_type *info = ta_gmsh_type_of(type);
    if (info && count <= TA_MAX_MESH_ELEMENTS) ta_scan_bound(scan, count, info->node_count * FIELD);
    TA_TRY(ta_scan_check(scan, err));
    return ta_mesh_reserve_elements(pool, mesh, type, count, err);
}

/* The list of nodes that ends an element's record. */
static ta_status read_element(ta_scan *scan, ta_mesh *mesh, int type, ta_label label, bool wide, ta_error *err) {
    int64_t tags[TA_MAX_NODES];
    const int count = ta_gmsh_type_of(type)->node_count;
    for (int k = 0; k < count; k++) tags[k] = wide ? ta_scan_size(scan) : ta_scan_int(scan);
    if (!scan->binary) ta_scan_end_of_line(scan);
    TA_TRY(ta_scan_check(scan, err));
    return ta_mesh_add_element(mesh, type, label, tags, err);
}

ta_status ta_msh2_nodes(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    const int64_t count = ta_scan_decimal(scan);
    ta_scan_end_of_line(scan);
    TA_TRY(reserve_nodes(pool, scan, mesh, count, err));
    for (int64_t i = 0; i < count; i++) {
        const int64_t tag = scan->binary ? ta_scan_int(scan) : ta_scan_size(scan);
        read_position(scan, mesh->xyz[mesh->node_count]);
        if (!scan->binary) ta_scan_end_of_line(scan);
        TA_TRY(ta_scan_check(scan, err));
        TA_TRY(ta_mesh_add_node(pool, mesh, tag, err));
    }
    return TA_OK;
}

/* An element from its tags on: the group, the entity, and perhaps partitions. */
static ta_status read_msh2_element(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, int type, int tag_count,
                                   ta_error *err) {
    ta_label label = {0};
    for (int64_t i = 0, count = ta_scan_bound(scan, tag_count, FIELD); i < count; i++) {
        const int tag = ta_scan_int(scan);
        if (i == 0) label.group = abs(tag);
        if (i == 1) label.entity = tag;
    }
    TA_TRY(reserve_elements(pool, scan, mesh, type, 1, err));
    if (label.group) TA_TRY(ta_mesh_add_group(pool, mesh, ta_gmsh_type_of(type)->dimension, label.group, NULL, 0, err));
    return read_element(scan, mesh, type, label, !scan->binary, err);
}

ta_status ta_msh2_elements(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    int64_t left = ta_scan_bound(scan, ta_scan_decimal(scan), 4 * FIELD);
    ta_scan_end_of_line(scan);
    while (left > 0) { /* A binary file has runs of one type; in text, each element is a run. */
        if (!scan->binary) ta_scan_decimal(scan);
        const int type = ta_scan_int(scan), run = scan->binary ? ta_scan_int(scan) : 1, tag_count = ta_scan_int(scan);
        if (run < 1 || run > left) ta_scan_fault(scan, "a run of elements within the declared count");
        TA_TRY(ta_scan_check(scan, err));
        for (int i = 0; i < run; i++, left--) {
            if (scan->binary) ta_scan_int(scan);
            TA_TRY(read_msh2_element(pool, scan, mesh, type, tag_count, err));
        }
    }
    return TA_OK;
}

static int64_t read_count(ta_scan *scan) { return ta_scan_bound(scan, ta_scan_size(scan), FIELD); }

static ta_status read_entity(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, int dimension, ta_error *err) {
    const int tag = ta_scan_int(scan);
    for (int i = 0; i < (dimension ? 6 : 3); i++) ta_scan_real(scan);
    for (int64_t left = read_count(scan); left > 0; left--) {
        const int group = abs(ta_scan_int(scan)); /* The sign is an orientation. */
        TA_TRY(ta_scan_check(scan, err));
        if (group) TA_TRY(ta_mesh_add_member(pool, mesh, dimension, tag, group, err));
    }
    for (int64_t left = dimension ? read_count(scan) : 0; left > 0; left--) ta_scan_int(scan);
    return ta_scan_check(scan, err);
}

ta_status ta_msh4_entities(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    int64_t counts[4];
    for (int dimension = 0; dimension < 4; dimension++) counts[dimension] = read_count(scan);
    mesh->declares_volumes = counts[3] > 0;
    for (int dimension = 0; dimension < 4; dimension++)
        for (int64_t i = 0; i < counts[dimension]; i++) TA_TRY(read_entity(pool, scan, mesh, dimension, err));
    return TA_OK;
}

static ta_status read_node_block(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    const int dimension = ta_scan_int(scan), first = mesh->node_count;
    ta_scan_int(scan);
    const int parameter_count = ta_scan_int(scan) ? dimension : 0;
    const int64_t count = ta_scan_size(scan);
    if (dimension < 0 || dimension > 3) ta_scan_fault(scan, "a block of nodes of dimension 0 to 3");
    TA_TRY(reserve_nodes(pool, scan, mesh, count, err));
    for (int64_t i = 0; i < count; i++) {
        const int64_t tag = ta_scan_size(scan);
        TA_TRY(ta_scan_check(scan, err));
        TA_TRY(ta_mesh_add_node(pool, mesh, tag, err));
    }
    for (int node = first; node < mesh->node_count && !scan->expected; node++) {
        read_position(scan, mesh->xyz[node]);
        for (int i = 0; i < parameter_count; i++) ta_scan_real(scan);
        if (!scan->binary) ta_scan_end_of_line(scan);
    }
    return ta_scan_check(scan, err);
}

/* Returns the count of blocks, and drops the range of the items' numbers. */
static int64_t read_header(ta_scan *scan, int64_t *item_count) {
    const int64_t block_count = read_count(scan);
    *item_count = ta_scan_size(scan);
    ta_scan_size(scan);
    ta_scan_size(scan);
    return block_count;
}

ta_status ta_msh4_nodes(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    int64_t node_count = 0;
    const int64_t block_count = read_header(scan, &node_count);
    TA_TRY(reserve_nodes(pool, scan, mesh, node_count, err));
    for (int64_t i = 0; i < block_count; i++) TA_TRY(read_node_block(pool, scan, mesh, err));
    return TA_OK;
}

ta_status ta_msh4_elements(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    int64_t element_count = 0;
    const int64_t block_count = read_header(scan, &element_count);
    ta_scan_bound(scan, element_count, 2 * FIELD);
    for (int64_t block = 0; block < block_count; block++) {
        ta_scan_int(scan);
        const ta_label label = {.entity = ta_scan_int(scan)};
        const int type = ta_scan_int(scan);
        const int64_t count = ta_scan_size(scan);
        TA_TRY(reserve_elements(pool, scan, mesh, type, count, err));
        for (int64_t i = 0; i < count; i++) {
            ta_scan_size(scan);
            TA_TRY(read_element(scan, mesh, type, label, true, err));
        }
    }
    return TA_OK;
}
