#include "shape/import/abaqus.h"

#include <stdlib.h>
#include <string.h>

#include "base/format.h"
#include "shape/import/abaqus_frame.h"
#include "shape/import/triangle_files.h"

enum { MAX_LINE = 256, MAX_PARTS = 1000 };

/* Each instance numbers its nodes and elements for itself, within this range. */
static const int64_t NUMBERS_PER_SCOPE = 1000000000000000;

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
    [TA_TRI6] = {"12", "23", "31"},
    [TA_QUAD9] = {"12", "23", "34", "41"},
    [TA_TET10] = {"123", "142", "243", "341"},
    [TA_PRISM18] = {"123", "465", "1452", "2563", "3641"},
    [TA_HEX27] = {"1234", "5876", "1562", "2673", "3784", "4851"},
};

typedef struct item {
    int dimension, index; /* In the mesh's list. */
    bool is_continuum;    /* It fills a volume or a plane, as a shell or a beam does not. */
} item;

/* The elements of a set are a stretch of the reader's members. */
typedef struct set {
    char name[MAX_LINE];
    size_t first, end;
    bool is_block;
    int scope;
} set;

/* A part is read again for each of its instances. */
typedef struct part {
    char name[MAX_LINE];
    const char *text;
} part;

typedef struct instance {
    char name[MAX_LINE];
    int first_node, end_node;
} instance;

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
    int64_t allowance;              /* Of members and sides, so that sets which name each other cannot multiply. */
    bool has_instances, has_air[4]; /* The second tells, by dimension, whether there are acoustic elements. */
    int part_count, instance_count;
    part *parts;
    instance *instances;
    int scope, outer_scope; /* The instance that is being read, or else the outer scope. */
    ta_frame system, placement;
    ta_table sides, shared_sides; /* Of the blocks before this one. */
    size_t sided_set_count;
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

/* Takes up to `most` numbers, and the rest of their line. An empty field is 0. */
static int take_row(reader *r, int most, double *values) {
    int count = 0;
    for (char field[MAX_LINE]; count < most && ta_scan_more_in_line(&r->scan); count++) {
        take_field(r, field);
        values[count] = *field ? number_in(r, field) : 0;
    }
    ta_scan_line(&r->scan, &(size_t){0});
    return count;
}

static int64_t scoped(int scope, int64_t number) { return scope * NUMBERS_PER_SCOPE + number; }

static ta_status read_nodes(reader *r, ta_error *err) {
    char system[MAX_LINE];
    parameter(r, ",system=", system);
    while (has_data(r)) {
        const int64_t number = scoped(r->scope, (int64_t)take_number(r));
        double x[3] = {0};
        take_row(r, 3, x);
        if (*system && strchr("CcSs", *system)) ta_make_cartesian(strchr("Ss", *system), x);
        ta_frame_apply(&r->system, x);
        ta_frame_apply(&r->placement, x);
        TA_TRY(ta_mesh_reserve_nodes(r->pool, r->mesh, 1, err));
        memcpy(r->mesh->xyz[r->mesh->node_count], x, sizeof x);
        if (!r->scan.expected) TA_TRY(ta_mesh_add_node(r->pool, r->mesh, number, err));
    }
    if (r->scope != r->outer_scope) r->instances[r->scope].end_node = r->mesh->node_count;
    return TA_OK;
}

static void read_system(reader *r) {
    double values[6] = {0}, points[3][3] = {{0}};
    int count = has_data(r) ? (take_row(r, 6, values) + 2) / 3 : 0;
    memcpy(points, values, sizeof values);
    if (count == 2 && has_data(r)) count += take_row(r, 3, points[2]) > 0;
    if (!ta_frame_of_system(count, points, &r->system)) ta_scan_fault(&r->scan, "points that span axes before this");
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
    *s = (set){.first = r->member_count, r->member_count, is_block, r->scope};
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

static bool is_acoustic(const char *type) {
    return strncasecmp(type, "AC", 2) == 0 && strncasecmp(type, "ACIN", 4) != 0;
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
    const bool is_continuum = strchr("AaCcDd", *type), is_structure = is_continuum && !is_acoustic(type);
    if (k ? is_structure && r->has_air[k->dimension] : !is_acoustic(type) && (r->has_air[2] || r->has_air[3])) {
        ta_format(r->mesh->format, sizeof r->mesh->format, "Abaqus, acoustic elements only");
        return TA_OK;
    }
    if (!k)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: has elements of the type \"%.20s\"; export solids of first or second order", r->mesh->path,
                       type);
    TA_TRY(start_set(r, true, err));
    const ta_label label = {.entity = entity_of(r, r->sets[r->set_count - 1].name)};
    while (has_data(r)) {
        int64_t given[TA_MAX_NODES] = {0}, nodes[TA_MAX_NODES];
        const int64_t number = scoped(r->scope, (int64_t)take_number(r));
        for (int i = 0; i < k->node_count; i++) given[i] = scoped(r->scope, (int64_t)take_number(r));
        for (int i = 0; i < ta_gmsh_type_of(k->type)->node_count; i++) nodes[i] = given[k->order[i]];
        TA_TRY(ta_scan_check(&r->scan, err));
        TA_TRY(ta_table_reserve(r->scratch, &r->numbers, 1, err));
        ta_table_enter(&r->numbers, number_key(number), (int)r->member_count);
        TA_TRY(add_member(r, (item){k->dimension, r->mesh->lists[k->dimension].elements.count, is_continuum}, err));
        TA_TRY(ta_mesh_reserve_elements(r->pool, r->mesh, k->type, 1, err));
        TA_TRY(ta_mesh_add_element(r->mesh, k->type, label, nodes, err));
    }
    return TA_OK;
}

static ta_status add_numbered(reader *r, int64_t number, ta_error *err) {
    const int place = ta_table_find(&r->numbers, number_key(number));
    return place < 0 ? spend(r, err) : add_member(r, r->members[place], err);
}

/* The instance of this name, or else the present scope. */
static int scope_named(reader *r, const char *name, size_t length) {
    r->allowance -= r->instance_count / 16;
    for (int i = 0; i < r->instance_count && length; i++)
        if (strlen(r->instances[i].name) == length && strncasecmp(r->instances[i].name, name, length) == 0) return i;
    return r->scope;
}

/* Adds the element of this number, or the sets of this name. Either may follow an instance's name and a dot. */
static ta_status add_named(reader *r, int scope, const char *field, ta_error *err) {
    const char *dot = strrchr(field, '.');
    const int named = dot ? scope_named(r, field, dot - field) : r->scope;
    if (named != r->scope) scope = named, field = dot + 1;
    if (!field[strspn(field, "0123456789.")])
        return *field ? add_numbered(r, scoped(scope, (int64_t)number_in(r, field)), err) : TA_OK;
    for (size_t s = 0; s + 1 < r->set_count; s++) {
        TA_TRY(spend(r, err));
        if ((r->sets[s].scope != scope && r->sets[s].scope != r->scope) || strcasecmp(r->sets[s].name, field) != 0)
            continue;
        for (size_t i = r->sets[s].first; i < r->sets[s].end; i++) TA_TRY(add_member(r, r->members[i], err));
    }
    return TA_OK;
}

static ta_status read_set(reader *r, ta_error *err) {
    TA_TRY(start_set(r, false, err));
    char field[MAX_LINE];
    parameter(r, ",instance=", field);
    const int scope = scope_named(r, field, strlen(field));
    while (!strcasestr(r->keyword, ",generate") && has_data(r)) {
        take_field(r, field);
        TA_TRY(add_named(r, scope, field, err));
    }
    while (has_data(r)) {
        const int64_t first = (int64_t)take_number(r), last = (int64_t)take_number(r);
        const int64_t step = ta_scan_more_in_line(&r->scan) ? (int64_t)take_number(r) : 1;
        for (int64_t number = first; step > 0 && number <= last; number += step)
            TA_TRY(add_numbered(r, scoped(scope, number), err));
    }
    return TA_OK;
}

/* Repeats an element in a group, as MSH 2 does; or, given the corners of one of its sides, that side. */
static ta_status repeat(reader *r, item of, const char *corners, const char *name, int entity, ta_error *err) {
    const int dimension = of.dimension - (corners != NULL);
    ta_list *from = &r->mesh->lists[of.dimension], *to = &r->mesh->lists[dimension];
    const int shape = !corners      ? from->elements.shapes[of.index]
                      : !corners[2] ? TA_LINE3
                      : corners[3]  ? TA_QUAD9
                                    : TA_TRI6;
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

/* NULL if the element has no such side. */
static const char *corners_of(const reader *r, item of, size_t side) {
    const int shape = r->mesh->lists[of.dimension].elements.shapes[of.index];
    return shape < TA_SHAPES && side < TA_MAX_SIDES ? SIDES[shape][side] : NULL;
}

static ta_key side_key(const reader *r, item of, const char *corners) {
    const int *nodes = ta_nodes_of(&r->mesh->lists[of.dimension].elements, of.index);
    int vertices[4], count = 0;
    for (; corners[count]; count++) vertices[count] = nodes[corners[count] - '1'];
    return ta_key_of_vertices(vertices, count);
}

static ta_status find_shared_sides(reader *r, ta_error *err) {
    for (; r->sided_set_count + 1 < r->set_count; r->sided_set_count++) {
        const set *block = &r->sets[r->sided_set_count];
        for (size_t i = block->first; block->is_block && i < block->end; i++)
            for (size_t s = 0; r->members[i].is_continuum && corners_of(r, r->members[i], s); s++) {
                const ta_key key = side_key(r, r->members[i], corners_of(r, r->members[i], s));
                TA_TRY(ta_table_reserve(r->scratch, &r->sides, 1, err));
                TA_TRY(ta_table_reserve(r->scratch, &r->shared_sides, 1, err));
                if (ta_table_enter(&r->sides, key, (int)i) != (int)i) ta_table_enter(&r->shared_sides, key, 0);
            }
    }
    return TA_OK;
}

/* Where no side is named, a solid gives those that no other element shares, and a face gives itself. */
static ta_status add_sides(reader *r, item of, const char *side, const char *name, int entity, ta_error *err) {
    const bool is_solid = of.is_continuum && of.dimension == ta_mesh_dimension(r->mesh);
    const char *named = strlen(side) == 2 ? corners_of(r, of, (size_t)(side[1] - '1')) : NULL;
    if (is_solid && named) return repeat(r, of, named, name, entity, err);
    if (!is_solid) return repeat(r, of, NULL, name, entity, err);
    if (*side) return TA_OK;
    TA_TRY(find_shared_sides(r, err));
    for (size_t s = 0; corners_of(r, of, s); s++)
        if (ta_table_find(&r->shared_sides, side_key(r, of, corners_of(r, of, s))) < 0)
            TA_TRY(repeat(r, of, corners_of(r, of, s), name, entity, err));
    return TA_OK;
}

static ta_status read_surface(reader *r, ta_error *err) {
    char name[MAX_LINE], elements[MAX_LINE];
    parameter(r, ",name=", name);
    const int entity = ++r->last_entity;
    TA_TRY(start_set(r, false, err));
    while (has_data(r) && !strcasestr(r->keyword, ",type=node")) {
        char side[MAX_LINE] = "";
        take_field(r, elements);
        if (ta_scan_more_in_line(&r->scan)) take_field(r, side);
        const size_t first = r->member_count;
        TA_TRY(add_named(r, r->scope, elements, err));
        for (size_t i = first; i < r->member_count; i++) TA_TRY(add_sides(r, r->members[i], side, name, entity, err));
    }
    return TA_OK;
}

static bool is_keyword(const reader *r, const char *word) {
    return strncasecmp(r->keyword, word, strlen(word)) == 0 && strchr(",", r->keyword[strlen(word)]);
}

/* Some programs end a keyword's line with a comma though data follow, so a continuation must begin with a parameter. */
static bool continues_keyword(reader *r) {
    if (!has_data(r)) return false;
    const char *at = r->scan.at;
    return at[strcspn(at, "=,\r\n")] == '=' || !strncasecmp(at, "generate", 8) || !strncasecmp(at, "internal", 8);
}

static void take_keyword(reader *r) {
    size_t length = 0, kept = 0;
    do {
        const char *line = ta_scan_line(&r->scan, &length);
        for (size_t i = 0; i < length && kept + 1 < MAX_LINE; i++)
            if (!strchr(" \t\"", line[i])) r->keyword[kept++] = line[i];
    } while (kept && r->keyword[kept - 1] == ',' && continues_keyword(r));
    r->keyword[kept] = '\0';
}

/* Passes over any data to the next keyword, and takes that. */
static bool next_keyword(reader *r) {
    while (has_data(r)) ta_scan_line(&r->scan, &(size_t){0});
    if (!ta_scan_more(&r->scan)) return false;
    take_keyword(r);
    return true;
}

static ta_status read_section(reader *r, ta_error *err) {
    static const char *const UNREAD[] = {"*include", "*ngen", "*nfill", "*ncopy", "*nmap", "*elgen", "*elcopy"};
    bool is_unread = (is_keyword(r, "*node") || is_keyword(r, "*element")) && strcasestr(r->keyword, ",input=");
    for (size_t i = 0; i < sizeof UNREAD / sizeof *UNREAD; i++) is_unread |= is_keyword(r, UNREAD[i]);
    if (is_unread)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: uses %.*s to include or generate a part of the mesh; export it as one flat file that lists "
                       "every node and element",
                       r->mesh->path, (int)strcspn(r->keyword, ","), r->keyword);
    if (is_keyword(r, "*system")) read_system(r);
    if (is_keyword(r, "*node")) return read_nodes(r, err);
    if (is_keyword(r, "*element")) return read_elements(r, err);
    if (is_keyword(r, "*elset")) return read_set(r, err);
    return is_keyword(r, "*surface") ? read_surface(r, err) : TA_OK;
}

static ta_status refuse_count(const reader *r, ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT, "%s: has more parts or instances than the limit of %d; merge some", r->mesh->path,
                   MAX_PARTS);
}

static ta_status note_part(reader *r, ta_error *err) {
    if (r->part_count == MAX_PARTS) return refuse_count(r, err);
    parameter(r, ",name=", r->parts[r->part_count].name);
    r->parts[r->part_count++].text = r->scan.at;
    while (next_keyword(r) && !is_keyword(r, "*endpart")) continue;
    return TA_OK;
}

static ta_status read_part(reader *r, const char *name, ta_error *err) {
    const part *found = r->parts;
    while (found < r->parts + r->part_count && strcasecmp(found->name, name) != 0) found++;
    if (found == r->parts + r->part_count)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: has an instance of the part \"%.80s\", but no such part; export it again", r->mesh->path,
                       name);
    const char *resume = r->scan.at;
    r->scan.at = found->text;
    while (next_keyword(r) && !is_keyword(r, "*endpart")) TA_TRY(read_section(r, err));
    TA_TRY(ta_scan_check(&r->scan, err));
    r->allowance -= (r->scan.at - found->text) / 256;
    r->scan.at = resume;
    return spend(r, err);
}

/* In a file without instances, each part stands for one. */
static ta_status start_instance(reader *r, ta_error *err) {
    if (r->instance_count == MAX_PARTS) return refuse_count(r, err);
    r->scope = r->instance_count++;
    r->system = ta_frame_global();
    instance *own = &r->instances[r->scope];
    own->first_node = own->end_node = r->mesh->node_count;
    parameter(r, ",name=", own->name);
    if (!r->has_instances) return TA_OK;
    char name[MAX_LINE];
    double shift[3] = {0}, turn[7] = {0};
    parameter(r, ",part=", name);
    if (has_data(r)) take_row(r, 3, shift);
    if (has_data(r)) take_row(r, 7, turn);
    if (!ta_frame_of_instance(shift, turn, turn + 3, turn[6], &r->placement))
        ta_scan_fault(&r->scan, "two different points of an axis before this");
    TA_TRY(ta_scan_check(&r->scan, err));
    return read_part(r, name, err);
}

/* Nodes coincide if they fall in one cell of a grid, a millionth of the whole wide, whose lines avoid round numbers. */
static ta_status join_instances(reader *r, ta_error *err) {
    ta_mesh *mesh = r->mesh;
    ta_table places = {0};
    ta_box box = ta_box_empty();
    int *twins = TA_NEW(r->scratch, int, mesh->node_count);
    TA_TRY(ta_table_reserve(r->scratch, &places, mesh->node_count, err));
    TA_TRY(ta_pool_check(r->scratch, err));
    for (int node = 0; node < mesh->node_count; node++) twins[node] = node, ta_box_include(&box, mesh->xyz[node]);
    const double width = 1e-6 * ta_box_size(&box);
    for (const instance *own = r->instances; own < r->instances + r->instance_count && width > 0; own++)
        for (int node = own->first_node; node < own->end_node; node++) {
            int32_t cell[3];
            for (int d = 0; d < 3; d++) cell[d] = (int32_t)((mesh->xyz[node][d] - box.low[d]) / width + M_1_PI);
            const int twin = ta_table_enter(&places, (ta_key){cell[0], cell[1], cell[2]}, node);
            if (twin < own->first_node) twins[node] = twin;
        }
    for (int dimension = 1; dimension <= 3; dimension++) {
        ta_elements *list = &mesh->lists[dimension].elements;
        for (int k = 0; list->count && k < list->start[list->count]; k++)
            if (list->nodes[k] >= 0) list->nodes[k] = twins[list->nodes[k]];
    }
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
        if (r->instance_count < 2 || own->scope == r->outer_scope) continue;
        char name[2 * MAX_LINE];
        ta_format(name, sizeof name, "%s.%s", r->instances[own->scope].name, own->name);
        for (size_t i = own->first; i < own->end; i++) TA_TRY(repeat(r, r->members[i], NULL, name, 0, err));
    }
    return TA_OK;
}

/* What a keyword means depends on some that come after it. */
static void look_ahead(reader *r) {
    const ta_scan start = r->scan;
    for (char type[MAX_LINE]; next_keyword(r);) {
        parameter(r, ",type=", type);
        if (is_keyword(r, "*element") && is_acoustic(type) && kind_of(type))
            r->has_air[kind_of(type)->dimension] = true;
        r->has_instances |= is_keyword(r, "*instance");
        if (is_keyword(r, "*part")) r->outer_scope = MAX_PARTS;
    }
    if (r->has_instances) r->outer_scope = MAX_PARTS;
    r->scan = start;
}

static void leave_instance(reader *r) { r->scope = r->outer_scope, r->system = r->placement = ta_frame_global(); }

static ta_status parse(reader *r, ta_error *err) {
    if (has_data(r) || !ta_scan_more(&r->scan))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is not an Abaqus input file, which begins with a keyword such as *NODE",
                       r->mesh->path);
    r->parts = TA_NEW(r->scratch, part, MAX_PARTS);
    r->instances = TA_NEW(r->scratch, instance, MAX_PARTS);
    TA_TRY(ta_pool_check(r->scratch, err));
    look_ahead(r);
    for (leave_instance(r); next_keyword(r);) {
        if (is_keyword(r, r->has_instances ? "*instance" : "*part"))
            TA_TRY(start_instance(r, err));
        else if (is_keyword(r, "*part"))
            TA_TRY(note_part(r, err));
        else if (is_keyword(r, "*endinstance") || is_keyword(r, "*endpart"))
            leave_instance(r);
        else
            TA_TRY(read_section(r, err));
    }
    TA_TRY(ta_scan_check(&r->scan, err));
    if (r->instance_count > 1) TA_TRY(join_instances(r, err));
    return add_groups(r, err);
}

ta_status ta_abaqus_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err) {
    ta_format(mesh->format, sizeof mesh->format, "Abaqus");
    ta_pool scratch = {0};
    reader r = {pool, &scratch, ta_scan_start(mesh, data, size), mesh, .allowance = 100000 + 2 * (int64_t)size};
    return ta_pool_finish(&scratch, parse(&r, err));
}
