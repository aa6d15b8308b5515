#include "shape/import/abaqus.h"

#include <stdlib.h>
#include <string.h>

#include "base/format.h"
#include "shape/import/triangle_files.h"

enum { MAX_LINE = 256 };

/* Elements are known by their dimension and their count of nodes. Gmsh's node k is Abaqus's order[k]. */
typedef struct kind {
    int dimension, node_count, type;
    uint8_t order[20];
} kind;

static const kind KINDS[] = {
    {1, 2, 1, {0, 1}},
    {1, 3, 8, {0, 2, 1}},
    {2, 3, 2, {0, 1, 2}},
    {2, 4, 3, {0, 1, 2, 3}},
    {2, 6, 9, {0, 1, 2, 3, 4, 5}},
    {2, 8, 16, {0, 1, 2, 3, 4, 5, 6, 7}},
    {2, 9, 10, {0, 1, 2, 3, 4, 5, 6, 7, 8}},
    {3, 4, 4, {0, 1, 2, 3}},
    {3, 5, 7, {0, 1, 2, 3, 4}},
    {3, 6, 6, {0, 1, 2, 3, 4, 5}},
    {3, 8, 5, {0, 1, 2, 3, 4, 5, 6, 7}},
    {3, 10, 11, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
    {3, 15, 18, {0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10}},
    {3, 20, 17, {0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14}},
    {3, 27, 17, {0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14}},
};

/* The corners of the sides S1, S2 and so on, counted from 1. */
static const char *const SIDES[TA_SHAPES][TA_MAX_SIDES] = {
    [TA_TET10] = {"123", "142", "243", "341"},
    [TA_PRISM18] = {"123", "465", "1452", "2563", "3641"},
    [TA_HEX27] = {"1234", "5876", "1562", "2673", "3784", "4851"},
};

typedef struct item {
    int dimension, index; /* In the mesh's list. */
} item;

/* The elements of a set are a stretch of the reader's members. */
typedef struct set {
    char name[MAX_LINE];
    size_t first, end;
    bool is_block;
} set;

typedef struct reader {
    ta_pool *pool, *scratch;
    ta_scan scan;
    ta_mesh *mesh;
    char keyword[MAX_LINE]; /* Its line, without blanks. */
    ta_table numbers;       /* From an element's number to its place among the members. */
    size_t member_count, member_capacity, set_count, set_capacity;
    item *members;
    set *sets;
    int last_entity;
    int64_t allowance; /* Of members and sides, so that sets which name each other cannot multiply. */
} reader;

static bool has_data(reader *r) {
    while (ta_scan_more(&r->scan) && strncmp(r->scan.at, "**", 2) == 0) ta_scan_line(&r->scan, &(size_t){0});
    return ta_scan_more(&r->scan) && *r->scan.at != '*';
}

/* Takes the next value and the comma after it. */
static void take_field(reader *r, char field[MAX_LINE]) {
    size_t length = 0;
    for (ta_scan_more(&r->scan); !r->scan.expected && r->scan.at < r->scan.end && !strchr(",\r\n", *r->scan.at);
         r->scan.at++)
        if (length + 1 < MAX_LINE && !strchr(" \t\"", *r->scan.at)) field[length++] = *r->scan.at;
    field[length] = '\0';
    if (r->scan.at < r->scan.end && !*r->scan.at) ta_scan_fault(&r->scan, "text");
    r->scan.at += *r->scan.at == ',';
}

static double number_in(reader *r, const char *field) {
    char *end = NULL;
    const double value = ta_strtod(field, &end);
    if (*field && !*end && fabs(value) < 1e15) return value;
    ta_scan_fault(&r->scan, "a number before this");
    return 0;
}

static double take_number(reader *r) {
    char field[MAX_LINE];
    take_field(r, field);
    return number_in(r, field);
}

static void parameter(const reader *r, const char *key, char value[MAX_LINE]) {
    const char *at = strcasestr(r->keyword, key);
    at = at ? at + strlen(key) : "";
    ta_format(value, MAX_LINE, "%.*s", (int)strcspn(at, ","), at);
}

static ta_status read_nodes(reader *r, ta_error *err) {
    while (has_data(r)) {
        const int64_t number = (int64_t)take_number(r);
        double x[3] = {0};
        for (int d = 0; d < 3 && ta_scan_more_in_line(&r->scan); d++) x[d] = take_number(r);
        ta_scan_line(&r->scan, &(size_t){0});
        TA_TRY(ta_mesh_reserve_nodes(r->pool, r->mesh, 1, err));
        memcpy(r->mesh->xyz[r->mesh->node_count], x, sizeof x);
        if (!r->scan.expected) TA_TRY(ta_mesh_add_node(r->pool, r->mesh, number, err));
    }
    return TA_OK;
}

static ta_status spend(reader *r, ta_error *err) {
    if (--r->allowance >= 0) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: its sets name far more elements than it has; export it again",
                   r->mesh->path);
}

static ta_status start_set(reader *r, bool is_block, ta_error *err) {
    if (r->set_count == TA_MAX_GROUPS)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has more sets than the limit of %d; merge some", r->mesh->path,
                       TA_MAX_GROUPS);
    r->sets = ta_grow(r->scratch, r->sets, r->set_count, r->set_count + 1, &r->set_capacity, sizeof *r->sets);
    TA_TRY(ta_pool_check(r->scratch, err));
    set *s = &r->sets[r->set_count++];
    *s = (set){.first = r->member_count, r->member_count, is_block};
    parameter(r, ",elset=", s->name);
    return TA_OK;
}

static ta_status add_member(reader *r, item member, ta_error *err) {
    r->members =
        ta_grow(r->scratch, r->members, r->member_count, r->member_count + 1, &r->member_capacity, sizeof member);
    TA_TRY(ta_pool_check(r->scratch, err));
    r->members[r->member_count++] = member;
    r->sets[r->set_count - 1].end = r->member_count;
    return spend(r, err);
}

static ta_key number_key(int64_t number) {
    return (ta_key){.a = (int32_t)(number >> 31), (int32_t)(number & INT32_MAX)};
}

/* As in C3D10, AC3D4, CPS6, ACAX4, S4R, M3D9, T3D2 and B31. */
static const kind *kind_of(const char *type) {
    const char *space = strcasestr(type, "3D");
    if (!space) space = strcasestr(type, "2D");
    const bool solid = space && strcasestr(type, "C3D"), line = strchr("TtBb", *type);
    const char *digits = space ? space + 2 : type + strcspn(type, "0123456789");
    long count = strtol(digits, NULL, 10);
    if (!space && count > 9) count = line ? count % 10 + 1 : count / 10;
    for (const kind *k = KINDS; k < KINDS + sizeof KINDS / sizeof *KINDS; k++)
        if (k->node_count == count && k->dimension == (solid ? 3 : line ? 1 : 2)) return k;
    return NULL;
}

/* Gmsh calls a block Surface3, and the face keeps that number. */
static int entity_of(reader *r, const char *name) {
    const size_t letters = strcspn(name, "0123456789");
    const bool gmsh =
        strncmp(name, "Surface", 7) == 0 || strncmp(name, "Volume", 6) == 0 || strncmp(name, "Line", 4) == 0;
    const long number = gmsh ? strtol(name + letters, NULL, 10) : 0;
    if (number < 1 || number > TA_NUMBERS_PER_FILE / 4) return ++r->last_entity;
    if (number > r->last_entity) r->last_entity = (int)number;
    return (int)number;
}

static ta_status read_elements(reader *r, ta_error *err) {
    char type[MAX_LINE];
    parameter(r, ",type=", type);
    const kind *k = kind_of(type);
    if (!k)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: has elements of the type \"%.20s\"; export solids of first or second order", r->mesh->path,
                       type);
    TA_TRY(start_set(r, true, err));
    const ta_label label = {.entity = entity_of(r, r->sets[r->set_count - 1].name)};
    while (has_data(r)) {
        int64_t given[TA_MAX_NODES] = {0}, nodes[TA_MAX_NODES];
        const int64_t number = (int64_t)take_number(r);
        for (int i = 0; i < k->node_count; i++) given[i] = (int64_t)take_number(r);
        for (int i = 0; i < ta_gmsh_type_of(k->type)->node_count; i++) nodes[i] = given[k->order[i]];
        TA_TRY(ta_scan_check(&r->scan, err));
        TA_TRY(ta_table_reserve(r->scratch, &r->numbers, 1, err));
        ta_table_enter(&r->numbers, number_key(number), (int)r->member_count);
        TA_TRY(add_member(r, (item){k->dimension, r->mesh->lists[k->dimension].elements.count}, err));
        TA_TRY(ta_mesh_reserve_elements(r->pool, r->mesh, k->type, 1, err));
        TA_TRY(ta_mesh_add_element(r->mesh, k->type, label, nodes, err));
    }
    return TA_OK;
}

static ta_status add_numbered(reader *r, int64_t number, ta_error *err) {
    const int place = ta_table_find(&r->numbers, number_key(number));
    return place < 0 ? spend(r, err) : add_member(r, r->members[place], err);
}

/* Adds the element of this number, or the sets of this name. */
static ta_status add_named(reader *r, const char *field, ta_error *err) {
    if (strchr("0123456789", *field)) return *field ? add_numbered(r, (int64_t)number_in(r, field), err) : TA_OK;
    for (size_t s = 0; s + 1 < r->set_count; s++) {
        TA_TRY(spend(r, err));
        for (size_t i = r->sets[s].first; i < r->sets[s].end && strcasecmp(r->sets[s].name, field) == 0; i++)
            TA_TRY(add_member(r, r->members[i], err));
    }
    return TA_OK;
}

static ta_status read_set(reader *r, ta_error *err) {
    TA_TRY(start_set(r, false, err));
    char field[MAX_LINE];
    while (!strcasestr(r->keyword, ",generate") && has_data(r)) {
        take_field(r, field);
        TA_TRY(add_named(r, field, err));
    }
    while (has_data(r)) {
        const int64_t first = (int64_t)take_number(r), last = (int64_t)take_number(r);
        const int64_t step = ta_scan_more_in_line(&r->scan) ? (int64_t)take_number(r) : 1;
        for (int64_t number = first; step > 0 && number <= last; number += step) TA_TRY(add_numbered(r, number, err));
    }
    return TA_OK;
}

/* Repeats an element in a group, as MSH 2 does; or, given the corners of one of its sides, that side. */
static ta_status repeat(reader *r, item of, const char *corners, const char *name, int entity, ta_error *err) {
    const int dimension = of.dimension - (corners != NULL);
    ta_list *from = &r->mesh->lists[of.dimension], *to = &r->mesh->lists[dimension];
    const int shape = !corners ? from->elements.shapes[of.index] : corners[3] ? TA_QUAD9 : TA_TRI6;
    ta_label label = {corners ? entity : from->labels[of.index].entity, 0};
    TA_TRY(ta_mesh_name_group(r->pool, r->mesh, dimension, name, strlen(name), &label.group, err));
    if (!corners && !from->labels[of.index].group) {
        from->labels[of.index] = label;
        return TA_OK;
    }
    TA_TRY(ta_list_reserve(r->pool, to, 1, shape, err));
    int *nodes = ta_list_add(to, shape, label);
    const int *own = ta_nodes_of(&from->elements, of.index);
    for (int k = 0; corners ? corners[k] != '\0' : k < ta_layout_of(shape)->node_count; k++)
        nodes[k] = own[corners ? corners[k] - '1' : k];
    return TA_OK;
}

static ta_status read_surface(reader *r, ta_error *err) {
    char name[MAX_LINE], elements[MAX_LINE], side[MAX_LINE] = "";
    parameter(r, ",name=", name);
    const int entity = ++r->last_entity;
    TA_TRY(start_set(r, false, err));
    while (has_data(r) && !strcasestr(r->keyword, ",type=node")) {
        take_field(r, elements);
        if (ta_scan_more_in_line(&r->scan)) take_field(r, side);
        const size_t first = r->member_count, s = strlen(side) == 2 ? (size_t)(side[1] - '1') : TA_MAX_SIDES;
        TA_TRY(add_named(r, elements, err));
        for (size_t i = first; i < r->member_count; i++) {
            const item of = r->members[i];
            const int shape = r->mesh->lists[of.dimension].elements.shapes[of.index];
            const char *corners = shape < TA_SHAPES && s < TA_MAX_SIDES ? SIDES[shape][s] : NULL;
            if (corners || of.dimension == 2) TA_TRY(repeat(r, of, corners, name, entity, err));
        }
    }
    return TA_OK;
}

static bool is_keyword(const reader *r, const char *word) {
    return strncasecmp(r->keyword, word, strlen(word)) == 0 && strchr(",", r->keyword[strlen(word)]);
}

static ta_status read_section(reader *r, ta_error *err) {
    size_t length = 0, kept = 0;
    const char *line = ta_scan_line(&r->scan, &length);
    for (size_t i = 0; i < length && kept + 1 < MAX_LINE; i++)
        if (!strchr(" \t\"", line[i])) r->keyword[kept++] = line[i];
    r->keyword[kept] = '\0';
    if (is_keyword(r, "*node")) TA_TRY(read_nodes(r, err));
    if (is_keyword(r, "*element")) TA_TRY(read_elements(r, err));
    if (is_keyword(r, "*elset")) TA_TRY(read_set(r, err));
    if (is_keyword(r, "*surface")) TA_TRY(read_surface(r, err));
    if (is_keyword(r, "*include") || (is_keyword(r, "*instance") && has_data(r)))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: uses %.9s to include or move a part; export it as one flat file without parts",
                       r->mesh->path, r->keyword);
    while (has_data(r)) ta_scan_line(&r->scan, &length);
    return TA_OK;
}

/* A block's own set is no group where Gmsh has named it, nor is one that Abaqus made for itself. */
static ta_status add_groups(reader *r, ta_error *err) {
    for (size_t s = 0; s < r->set_count; s++) {
        const set *own = &r->sets[s];
        const size_t letters = strcspn(own->name, "0123456789");
        const bool gmsh =
            own->name[letters] && (!strncmp(own->name, "Surface", letters) || !strncmp(own->name, "Volume", letters) ||
                                   !strncmp(own->name, "Line", letters));
        if (!*own->name || *own->name == '_' || (own->is_block && gmsh)) continue;
        for (size_t i = own->first; i < own->end; i++) TA_TRY(repeat(r, r->members[i], NULL, own->name, 0, err));
    }
    return TA_OK;
}

static ta_status parse(reader *r, ta_error *err) {
    if (has_data(r) || !ta_scan_more(&r->scan))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is not an Abaqus input file, which begins with a keyword such as *NODE",
                       r->mesh->path);
    while (ta_scan_more(&r->scan)) TA_TRY(read_section(r, err));
    TA_TRY(ta_scan_check(&r->scan, err));
    return add_groups(r, err);
}

ta_status ta_abaqus_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err) {
    ta_format(mesh->format, sizeof mesh->format, "Abaqus");
    ta_pool scratch = {0};
    reader r = {pool, &scratch, ta_scan_start(mesh, data, size), mesh, .allowance = 1000 + 2 * (int64_t)size};
    return ta_pool_finish(&scratch, parse(&r, err));
}
