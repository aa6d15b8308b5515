#include "shape/mesher/mesher.h"

#include <stdlib.h>
#include <string.h>

double get_option(const job *j, const char *name) {
    double value = 0;
    int ierr = 0;
    gmshOptionGetNumber(name, &value, &ierr);
    check(j, ierr);
    return value;
}

void set_option(const job *j, const char *name, double value) {
    int ierr = 0;
    gmshOptionSetNumber(name, value, &ierr);
    check(j, ierr);
}

/* Gmsh lists pairs of a dimension and a tag. */
static tags drop_dimensions(tags pairs) {
    for (size_t i = 0; i < pairs.count / 2; i++) pairs.values[i] = pairs.values[2 * i + 1];
    return (tags){pairs.count / 2, pairs.values};
}

tags entities_of(const job *j, int dimension) {
    tags pairs = {0};
    int ierr = 0;
    gmshModelGetEntities(&pairs.values, &pairs.count, dimension, &ierr);
    check(j, ierr);
    return drop_dimensions(pairs);
}

tags air_entities(job *j) {
    const tags all = entities_of(j, j->dimension);
    tags grouped = {0, TA_NEW(&j->pool, int, all.count)};
    check_pool(j);
    for (size_t i = 0; i < all.count && j->request.kind == TA_SOURCE_SCRIPT; i++) {
        tags groups = {0};
        int ierr = 0;
        gmshModelGetPhysicalGroupsForEntity(j->dimension, all.values[i], &groups.values, &groups.count, &ierr);
        check(j, ierr);
        bool is_piece = false;
        for (const origin *o = j->origins; o < j->origins + j->origin_count; o++)
            is_piece |= o->dimension == j->dimension && o->piece == all.values[i];
        if (j->origin_count ? is_piece : groups.count > 0) grouped.values[grouped.count++] = all.values[i];
    }
    return grouped.count ? grouped : all;
}

tags outer_faces(job *j) {
    const tags air = air_entities(j);
    int *pairs = TA_NEW(&j->pool, int, 2 * air.count), ierr = 0;
    check_pool(j);
    for (size_t i = 0; i < air.count; i++) pairs[2 * i] = j->dimension, pairs[2 * i + 1] = air.values[i];
    tags outer = {0};
    gmshModelGetBoundary(pairs, 2 * air.count, &outer.values, &outer.count, 1, 0, 0, &ierr);
    check(j, ierr);
    for (size_t i = 0; i < outer.count; i++) outer.values[i] = abs(outer.values[i]);
    return drop_dimensions(outer);
}

tags types_in(const job *j, int dimension, int tag) {
    tags types = {0};
    int ierr = 0;
    gmshModelMeshGetElementTypes(&types.values, &types.count, dimension, tag, &ierr);
    check(j, ierr);
    return types;
}

element_nodes elements_of(const job *j, int type, int entity) {
    element_nodes list = {0};
    int ierr = 0;
    gmshModelMeshGetElementsByType(type, &list.numbers, &list.count, &list.nodes, &list.node_count, entity, 0, 1,
                                   &ierr);
    check(j, ierr);
    return list;
}

size_t count_elements(const job *j, int dimension, int tag) {
    const tags types = types_in(j, dimension, tag);
    size_t total = 0;
    for (size_t t = 0; t < types.count; t++) {
        const element_nodes list = elements_of(j, types.values[t], tag);
        total += list.count;
        gmshFree(list.numbers);
        gmshFree(list.nodes);
    }
    return total;
}

void generate(const job *j, int dimension) {
    int ierr = 0;
    gmshModelMeshGenerate(dimension, &ierr);
    check_log(j, false);
    check(j, ierr);
}

ta_box box_of(int dimension, int tag) {
    ta_box b;
    int ierr = 0;
    gmshModelGetBoundingBox(dimension, tag, &b.low[0], &b.low[1], &b.low[2], &b.high[0], &b.high[1], &b.high[2], &ierr);
    return ierr ? ta_box_empty() : b;
}

typedef struct nodes {
    size_t count, *tags;
    double *xyz;
} nodes;

static nodes all_nodes(const job *j) {
    nodes all = {0};
    double *parameters = NULL;
    size_t unused[2];
    int ierr = 0;
    gmshModelMeshGetNodes(&all.tags, &all.count, &all.xyz, &unused[0], &parameters, &unused[1], -1, -1, 0, 0, &ierr);
    check(j, ierr);
    return all;
}

size_t list_nodes(job *j, positions *xyz) {
    const nodes all = all_nodes(j);
    size_t last = 0;
    for (size_t i = 0; i < all.count; i++) last = all.tags[i] > last ? all.tags[i] : last;
    *xyz = ta_pool_alloc(&j->pool, last + 1, sizeof **xyz);
    check_pool(j);
    for (size_t i = 0; i < all.count; i++) memcpy((*xyz)[all.tags[i]], &all.xyz[3 * i], sizeof **xyz);
    gmshFree(all.tags);
    gmshFree(all.xyz);
    return last;
}

positions node_positions(job *j) {
    positions xyz = NULL;
    renumber_nodes(j);
    list_nodes(j, &xyz);
    return xyz;
}

/* Gmsh puts the elements of a partitioned mesh into new entities, whose parents are the ones that users know. Those
 * between partitions have parents of a higher dimension, and are no faces of the model. */
static bool is_between_partitions(const job *j, int dimension, int tag) {
    int parent_dimension = -1, parent = -1, ierr = 0;
    gmshModelGetParent(dimension, tag, &parent_dimension, &parent, &ierr);
    check(j, ierr);
    return parent_dimension > dimension;
}

static int entity_of(const job *j, const element_nodes *list, size_t e, int entity) {
    return list->numbers[e] < j->element_entities.count ? j->element_entities.values[list->numbers[e]] : entity;
}

static void say_list(const job *j, int dimension, int entity, int type, const element_nodes *list) {
    const size_t stride = list->count ? list->node_count / list->count : 0;
    for (size_t first = 0, end = 0; first < list->count; first = end) {
        const int own = entity_of(j, list, first, entity);
        while (end < list->count && entity_of(j, list, end, entity) == own) end++;
        say((ta_message){TA_SAY_ELEMENTS, dimension, own, type, (end - first) * stride * sizeof(size_t)},
            list->nodes + first * stride);
    }
}

void say_pieces(const job *j, int dimension, int tag, int type, const element_nodes *list) {
    _Static_assert(sizeof(size_t) == sizeof(int64_t), "node tags pass as they are");
    if (!j->origin_count) say_list(j, dimension, tag, type, list);
    for (const origin *o = j->origins; o < j->origins + j->origin_count; o++)
        if (o->dimension == dimension && o->piece == tag) say_list(j, dimension, o->whole, type, list);
}

void say_elements(const job *j, int dimension, int tag) {
    if (is_between_partitions(j, dimension, tag)) return;
    const tags types = types_in(j, dimension, tag);
    for (size_t t = 0; t < types.count; t++) {
        const element_nodes list = elements_of(j, types.values[t], tag);
        say_pieces(j, dimension, tag, types.values[t], &list);
        gmshFree(list.nodes);
    }
}

void say_nodes(const job *j, size_t count, positions xyz) {
    for (size_t node = 1; node <= count; node++)
        for (int d = 0; d < 3; d++) xyz[node][d] *= j->scale;
    say((ta_message){.kind = TA_SAY_NODES, .bytes = count * sizeof *xyz}, xyz + 1);
}

void say_mesh(job *j) {
    positions xyz = NULL;
    renumber_nodes(j);
    const size_t node_count = list_nodes(j, &xyz);
    say_nodes(j, node_count, xyz);
    const bool skin = j->request.surface_only && !j->request.with_faces && j->dimension == 3 &&
                      ta_source_kind_is_geometry(j->request.kind);
    const tags cells = skin ? (tags){0} : air_entities(j),
               faces = skin ? outer_faces(j) : entities_of(j, j->dimension - 1);
    for (size_t i = 0; i < faces.count; i++) say_elements(j, j->dimension - 1, faces.values[i]);
    for (size_t i = 0; i < cells.count; i++) say_elements(j, j->dimension, cells.values[i]);
}
