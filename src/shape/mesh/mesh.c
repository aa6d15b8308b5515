#include "shape/mesh/mesh.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"

static const ta_gmsh_type TYPES[TA_GMSH_TYPES] = {
    [1] = {"line2", 1, TA_LINE3, 2},
    [2] = {"tri3", 2, TA_TRI6, 3},
    [3] = {"quad4", 2, TA_QUAD9, 4},
    [4] = {"tet4", 3, TA_TET10, 4},
    [5] = {"hex8", 3, TA_HEX27, 8},
    [6] = {"prism6", 3, TA_PRISM18, 6},
    [7] = {"pyramid5", 3, TA_PYRAMID14, 5},
    [8] = {"line3", 1, TA_LINE3, 3},
    [9] = {"tri6", 2, TA_TRI6, 6},
    [10] = {"quad9", 2, TA_QUAD9, 9},
    [11] = {"tet10", 3, TA_TET10, 10},
    [12] = {"hex27", 3, TA_HEX27, 27},
    [13] = {"prism18", 3, TA_PRISM18, 18},
    [14] = {"pyramid14", 3, TA_PYRAMID14, 14},
    [15] = {"point", 0, 0, 1},
    [16] = {"quad8", 2, TA_QUAD9, 8},
    [17] = {"hex20", 3, TA_HEX27, 20},
    [18] = {"prism15", 3, TA_PRISM18, 15},
    [19] = {"pyramid13", 3, TA_PYRAMID14, 13},
};

const ta_gmsh_type *ta_gmsh_type_of(int64_t type) { return 0 < type && type < TA_GMSH_TYPES ? &TYPES[type] : NULL; }

ta_status ta_list_reserve(ta_pool *pool, ta_list *list, size_t count, int shape, ta_error *err) {
    ta_elements *e = &list->elements;
    const size_t used = e->start ? e->start[e->count] : 0, needed = e->count + count + 1;
    if (needed > list->capacity) {
        size_t capacities[2] = {list->capacity, list->capacity};
        e->shapes = ta_grow(pool, e->shapes, e->count, needed, &capacities[0], sizeof *e->shapes);
        e->start = ta_grow(pool, e->start, e->count + 1, needed, &capacities[1], sizeof *e->start);
        list->labels = ta_grow(pool, list->labels, e->count, needed, &list->capacity, sizeof *list->labels);
    }
    const size_t slots = used + count * ta_layout_of(shape)->node_count;
    e->nodes = ta_grow(pool, e->nodes, used, slots, &list->node_capacity, sizeof *e->nodes);
    return ta_pool_check(pool, err);
}

int *ta_list_add(ta_list *list, int shape, ta_label label) {
    ta_elements *e = &list->elements;
    const int node_count = ta_layout_of(shape)->node_count;
    int *nodes = ta_nodes_of(e, e->count);
    for (int k = 0; k < node_count; k++) nodes[k] = -1;
    e->shapes[e->count] = (uint8_t)shape;
    list->labels[e->count] = label;
    e->start[e->count + 1] = e->start[e->count] + node_count;
    e->count++;
    return nodes;
}

int ta_mesh_dimension(const ta_mesh *mesh) {
    int dimension = 3;
    while (dimension > 0 && !mesh->lists[dimension].elements.count) dimension--;
    return dimension;
}

ta_status ta_mesh_reserve_nodes(ta_pool *pool, ta_mesh *mesh, uint64_t count, ta_error *err) {
    if (count > (uint64_t)(TA_MAX_MESH_NODES - mesh->node_count))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the mesh comes to %.0f nodes, past the limit of %d; use a coarser mesh",
                       mesh->path, (double)count + mesh->node_count, TA_MAX_MESH_NODES);
    mesh->xyz =
        ta_grow(pool, mesh->xyz, mesh->node_count, mesh->node_count + count, &mesh->node_capacity, sizeof *mesh->xyz);
    return ta_pool_check(pool, err);
}

static ta_key node_key(int64_t tag) { return (ta_key){(int32_t)(tag >> 31), (int32_t)(tag & INT32_MAX), tag < 0}; }

ta_status ta_mesh_add_node(ta_pool *pool, ta_mesh *mesh, int64_t tag, ta_error *err) {
    const int node = mesh->node_count++;
    if (!mesh->tags_are_scattered) {
        if (tag == node + 1) return TA_OK;
        mesh->tags_are_scattered = true;
        TA_TRY(ta_table_reserve(pool, &mesh->node_tags, node, err));
        for (int i = 0; i < node; i++) ta_table_enter(&mesh->node_tags, node_key(i + 1), i);
    }
    TA_TRY(ta_table_reserve(pool, &mesh->node_tags, 1, err));
    if (ta_table_enter(&mesh->node_tags, node_key(tag), node) == node) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: two nodes have the number %" PRId64 "; save the mesh from Gmsh again",
                   mesh->path, tag);
}

ta_status ta_mesh_reserve_elements(ta_pool *pool, ta_mesh *mesh, int64_t type, uint64_t count, ta_error *err) {
    const ta_gmsh_type *info = ta_gmsh_type_of(type);
    if (!info)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: has elements of Gmsh's type %" PRId64 ", which are of third or higher order, or of an "
                       "unknown shape; mesh it again with Mesh.ElementOrder = 2 (gmsh -order 2)",
                       mesh->path, type);
    ta_list *list = &mesh->lists[info->dimension];
    if (count > (uint64_t)(TA_MAX_MESH_ELEMENTS - list->elements.count))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the mesh comes to %.0f elements, past the limit of %d; use a coarser mesh", mesh->path,
                       (double)count + list->elements.count, TA_MAX_MESH_ELEMENTS);
    return info->dimension ? ta_list_reserve(pool, list, count, info->shape, err) : TA_OK;
}

static int find_node(const ta_mesh *mesh, int64_t tag) {
    if (mesh->tags_are_scattered) return ta_table_find(&mesh->node_tags, node_key(tag));
    return 0 < tag && tag <= mesh->node_count ? (int)tag - 1 : -1;
}

ta_status ta_mesh_add_element(ta_mesh *mesh, int type, ta_label label, const int64_t *node_tags, ta_error *err) {
    const ta_gmsh_type *info = &TYPES[type];
    mesh->type_counts[type]++;
    if (!info->dimension) return TA_OK;
    int *nodes = ta_list_add(&mesh->lists[info->dimension], info->shape, label);
    for (int k = 0; k < info->node_count; k++) {
        nodes[k] = find_node(mesh, node_tags[k]);
        if (nodes[k] < 0)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s: an element uses node %" PRId64 ", which the file lacks; save the mesh from Gmsh again",
                           mesh->path, node_tags[k]);
    }
    return TA_OK;
}

static bool is_utf8(const unsigned char *text, size_t length) {
    for (size_t i = 0; i < length;) {
        const unsigned lead = text[i++];
        if (lead >= 0x80 && (lead < 0xC2 || lead > 0xF4)) return false;
        for (int more = (lead >= 0xC2) + (lead >= 0xE0) + (lead >= 0xF0); more > 0; more--)
            if (i == length || (text[i++] & 0xC0) != 0x80) return false;
    }
    return true;
}

/* A name that is not UTF-8 is taken as Latin-1, which has the accented letters of Windows-1252. */
static char *decode_name(ta_pool *pool, const unsigned char *name, size_t length) {
    unsigned char *decoded = TA_NEW(pool, unsigned char, 2 * length + 1), *next = decoded;
    const bool keep = is_utf8(name, length);
    for (size_t i = 0; decoded && i < length; i++) {
        if (!keep && name[i] >= 0x80) *next++ = 0xC0 | name[i] >> 6;
        *next++ = name[i] < ' ' ? ' ' : keep ? name[i] : name[i] & (name[i] < 0x80 ? 0x7F : 0xBF);
    }
    return (char *)decoded;
}

ta_status ta_mesh_add_group(ta_pool *pool, ta_mesh *mesh, int dimension, int tag, const char *name, size_t length,
                            ta_error *err) {
    TA_TRY(ta_table_reserve(pool, &mesh->group_tags, 1, err));
    const int count = mesh->group_count, index = ta_table_enter(&mesh->group_tags, (ta_key){dimension, tag, 0}, count);
    if (index == TA_MAX_GROUPS)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has more physical groups than the limit of %d; merge some of them",
                       mesh->path, TA_MAX_GROUPS);
    if (index == count) {
        mesh->groups = ta_grow(pool, mesh->groups, count, count + 1, &mesh->group_capacity, sizeof *mesh->groups);
        TA_TRY(ta_pool_check(pool, err));
        mesh->groups[mesh->group_count++] = (ta_group){dimension, tag, "", mesh->path, tag};
    }
    if (name) mesh->groups[index].name = decode_name(pool, (const unsigned char *)name, length);
    return ta_pool_check(pool, err);
}

ta_status ta_mesh_add_member(ta_pool *pool, ta_mesh *mesh, int dimension, int entity, int tag, ta_error *err) {
    TA_TRY(ta_mesh_add_group(pool, mesh, dimension, tag, NULL, 0, err));
    TA_TRY(ta_table_reserve(pool, &mesh->members, 1, err));
    ta_table_enter(&mesh->members, (ta_key){dimension, entity, tag}, 0);
    return TA_OK;
}

bool ta_mesh_in_group(const ta_mesh *mesh, const ta_group *group, ta_label label) {
    if (label.group) return label.group == group->tag;
    return ta_table_find(&mesh->members, (ta_key){group->dimension, label.entity, group->tag}) >= 0;
}

ta_place ta_place_of(const double x[3]) {
    double shown[3];
    for (int d = 0; d < 3; d++) shown[d] = fabs(x[d]) > 1e-12 * ta_norm3(x) ? x[d] : 0;
    ta_place place;
    ta_format(place.text, sizeof place.text, "(%.6g, %.6g, %.6g)", shown[0], shown[1], shown[2]);
    return place;
}

ta_place ta_place_of_element(const ta_element *element) {
    double centre[3] = {0};
    for (int v = 0; v < element->vertex_count; v++) ta_add3(centre, 1.0 / element->vertex_count, element->xyz[v]);
    return ta_place_of(centre);
}
