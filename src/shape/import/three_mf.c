/* 3MF: a build of items, each an object that has a mesh or is made of other objects, with a transform at each step. The
 * production extension lets those lie in further files. Slicers add files of their own, which say what is no part of
 * the print. */
#include "shape/import/triangle_files.h"

#include <stdlib.h>
#include <string.h>

#include "base/format.h"
#include "shape/import/package.h"
#include "shape/import/step_unit.h"

enum { MAX_FILES = 1000, MAX_NESTING = 32, MAX_PLACED = 5000000 };

/* A point is a row, so x becomes x[0] m[0] + x[1] m[1] + x[2] m[2] + m[3]. */
typedef struct transform {
    double m[4][3];
} transform;

/* An item of the build, or a component of an object. */
typedef struct reference {
    int file, id;
    transform move;
} reference;

typedef struct object {
    int file, id;
    const char *name;
    bool is_left_out; /* A support, or a region of other settings. */
    int first_vertex, vertex_count, first_triangle, triangle_count, first_component, component_count;
} object;

typedef struct triangle {
    int v[3];
    bool is_left_out;
} triangle;

typedef struct model_file {
    const char *name;
    const ta_step_unit *unit;
} model_file;

typedef struct package_reader {
    ta_pool *pool, *scratch; /* The first owns the mesh. */
    ta_mesh *mesh;
    model_file files[MAX_FILES];
    int file_count, file; /* The one that is being read. */
    struct {
        void *items;
        int count;
        size_t capacity;
    } objects, vertices, triangles, components, items;
    ta_table numbers;  /* From a file and an id to the object. */
    object *described; /* By a slicer's settings: an object, and a run of its triangles. */
    int first_described, last_described;
    int placed_count;
} package_reader;

#define ADD(r, list, item, err)                                                                                        \
    add((r)->scratch, &(r)->list.items, &(r)->list.count, &(r)->list.capacity, item, sizeof *(item), err)

static ta_status add(ta_pool *pool, void **items, int *count, size_t *capacity, const void *item, size_t size,
                     ta_error *err) {
    *items = ta_grow(pool, *items, *count, (size_t)*count + 1, capacity, size);
    TA_TRY(ta_pool_check(pool, err));
    memcpy((char *)*items + (*count)++ * size, item, size);
    return TA_OK;
}

static bool is(const ta_xml_element *e, const char *parent, const char *name) {
    return strcmp(e->name, name) == 0 && strcmp(e->parent, parent) == 0;
}

static ta_status refuse(const package_reader *r, const ta_xml_element *e, const char *key, const char *wanted,
                        ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT, "%s: %.200s:%ld: the %s of a <%s> must be %s; export it again", r->mesh->path,
                   e->file, e->line, key, e->name, wanted);
}

static ta_status read_numbers(const package_reader *r, const ta_xml_element *e, const char *key, int count, double *out,
                              ta_error *err) {
    const char *text = ta_xml_attribute(e, key);
    for (int i = 0; i < count && text; i++) {
        char *end = NULL;
        out[i] = ta_strtod(text, &end);
        text = end > text && fabs(out[i]) < 1e30 ? end : NULL;
    }
    return text && !text[strspn(text, " \t\r\n")] ? TA_OK
                                                  : refuse(r, e, key, count > 1 ? "twelve numbers" : "a number", err);
}

static ta_status read_index(const package_reader *r, const ta_xml_element *e, const char *key, int *out,
                            ta_error *err) {
    double value = 0;
    TA_TRY(read_numbers(r, e, key, 1, &value, err));
    if (value < 0 || value > INT32_MAX || value != floor(value)) return refuse(r, e, key, "a whole number", err);
    *out = (int)value;
    return TA_OK;
}

static ta_status find_file(package_reader *r, const char *name, int *file, ta_error *err) {
    name += *name == '/';
    for (*file = 0; *file < r->file_count; ++*file)
        if (strcasecmp(r->files[*file].name, name) == 0) return TA_OK;
    if (r->file_count == MAX_FILES)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has more models than the limit of %d; export fewer objects",
                       r->mesh->path, MAX_FILES);
    r->files[r->file_count++].name = ta_pool_printf(r->scratch, "%s", name);
    return ta_pool_check(r->scratch, err);
}

static ta_status read_unit(package_reader *r, const ta_xml_element *e, ta_error *err) {
    static const struct {
        const char *word;
        ta_step_unit unit;
    } UNITS[] = {{"millimeter", {"mm", .length_m = 1e-3}}, {"micron", {"um", .length_m = 1e-6}},
                 {"centimeter", {"cm", .length_m = 1e-2}}, {"inch", {"in", .length_m = 0.0254}},
                 {"meter", {"m", .length_m = 1}},          {"foot", {"mm", .length_m = 0.3048, .is_converted = true}}};
    const char *word = ta_xml_attribute(e, "unit");
    for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++) {
        r->files[r->file].unit = &UNITS[i].unit;
        if (!word || strcasecmp(word, UNITS[i].word) == 0) return TA_OK;
    }
    return refuse(r, e, "unit", "micron, millimeter, centimeter, inch, foot or meter", err);
}

static ta_status read_reference(package_reader *r, const ta_xml_element *e, reference *out, ta_error *err) {
    *out = (reference){r->file, .move = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
    double numbers[12];
    TA_TRY(read_index(r, e, "objectid", &out->id, err));
    if (ta_xml_attribute(e, "transform")) {
        TA_TRY(read_numbers(r, e, "transform", 12, numbers, err));
        memcpy(out->move.m, numbers, sizeof numbers);
    }
    for (int d = 0; d < 3; d++) out->move.m[3][d] *= r->files[r->file].unit->length_m;
    return ta_xml_attribute(e, "path") ? find_file(r, ta_xml_attribute(e, "path"), &out->file, err) : TA_OK;
}

static ta_status read_object(package_reader *r, const ta_xml_element *e, ta_error *err) {
    const char *name = ta_xml_attribute(e, "name"), *type = ta_xml_attribute(e, "type");
    const object o = {r->file,
                      .name = ta_pool_printf(r->scratch, "%s", name ? name : ""),
                      .is_left_out = type && strstr(type, "support"),
                      .first_vertex = r->vertices.count,
                      .first_triangle = r->triangles.count,
                      .first_component = r->components.count};
    TA_TRY(ADD(r, objects, &o, err));
    object *added = (object *)r->objects.items + r->objects.count - 1;
    TA_TRY(read_index(r, e, "id", &added->id, err));
    TA_TRY(ta_table_reserve(r->scratch, &r->numbers, 1, err));
    if (ta_table_enter(&r->numbers, (ta_key){.a = r->file, added->id}, r->objects.count - 1) == r->objects.count - 1)
        return TA_OK;
    return refuse(r, e, "id", "unlike all others", err);
}

static ta_status read_member(package_reader *r, const ta_xml_element *e, object *o, ta_error *err) {
    static const char *const AXES[] = {"x", "y", "z"}, *const CORNERS[] = {"v1", "v2", "v3"};
    if (r->vertices.count > TA_MAX_MESH_NODES || r->triangles.count + r->components.count > MAX_PLACED)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has more triangles than the limit of %d; simplify it", r->mesh->path,
                       MAX_PLACED);
    if (is(e, "vertices", "vertex")) {
        double x[3];
        for (int d = 0; d < 3; d++) TA_TRY(read_numbers(r, e, AXES[d], 1, &x[d], err));
        for (int d = 0; d < 3; d++) x[d] *= r->files[r->file].unit->length_m;
        o->vertex_count++;
        return ADD(r, vertices, &x, err);
    }
    if (is(e, "triangles", "triangle")) {
        triangle t = {0};
        for (int k = 0; k < 3; k++) {
            TA_TRY(read_index(r, e, CORNERS[k], &t.v[k], err));
            if (t.v[k] >= o->vertex_count) return refuse(r, e, CORNERS[k], "one of its mesh's vertices", err);
        }
        o->triangle_count++;
        return ADD(r, triangles, &t, err);
    }
    if (is(e, "mesh", "beamlattice") || is(e, "object", "booleanshape"))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has a <%s>, which is not read; export it as plain triangles, or as STL",
                       r->mesh->path, e->name);
    if (!is(e, "components", "component")) return TA_OK;
    reference component;
    TA_TRY(read_reference(r, e, &component, err));
    o->component_count++;
    return ADD(r, components, &component, err);
}

static ta_status visit_model(void *context, const ta_xml_element *e, ta_error *err) {
    package_reader *r = context;
    if (is(e, "", "model")) return read_unit(r, e, err);
    if (!*e->parent)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: %.200s is no model; export it again", r->mesh->path, e->file);
    if (is(e, "resources", "object")) return read_object(r, e, err);
    if (is(e, "build", "item") && !r->file) {
        reference item;
        TA_TRY(read_reference(r, e, &item, err));
        return ADD(r, items, &item, err);
    }
    return r->objects.count ? read_member(r, e, (object *)r->objects.items + r->objects.count - 1, err) : TA_OK;
}

static ta_status visit_relationship(void *context, const ta_xml_element *e, ta_error *err) {
    package_reader *r = context;
    const char *type = ta_xml_attribute(e, "Type"), *target = ta_xml_attribute(e, "Target");
    const bool is_model = type && target && strrchr(type, '/') && strcmp(strrchr(type, '/'), "/3dmodel") == 0;
    return is_model && !r->file_count ? find_file(r, target, &(int){0}, err) : TA_OK;
}

static object *object_at(const package_reader *r, int file, int id) {
    const int index = ta_table_find(&r->numbers, (ta_key){.a = file, id});
    return index < 0 ? NULL : (object *)r->objects.items + index;
}

/* A slicer subtracts a negative volume only as it slices. */
static ta_status judge_volume(const package_reader *r, const char *kind, bool *is_left_out, ta_error *err) {
    *is_left_out = strcasestr(kind, "modifier") || strcasestr(kind, "support");
    if (!strcasestr(kind, "negative")) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: has a negative volume, which is not subtracted here; have the slicer export the object as STL",
                   r->mesh->path);
}

/* PrusaSlicer describes runs of an object's triangles. Bambu Studio and OrcaSlicer describe its components. */
static ta_status visit_settings(void *context, const ta_xml_element *e, ta_error *err) {
    package_reader *r = context;
    const char *key = ta_xml_attribute(e, "key"), *value = ta_xml_attribute(e, "value");
    const char *subtype = ta_xml_attribute(e, "subtype");
    int id = 0;
    if (is(e, "config", "object") || is(e, "object", "part")) TA_TRY(read_index(r, e, "id", &id, err));
    if (is(e, "config", "object")) r->described = object_at(r, 0, id), r->last_described = -1;
    object *o = r->described;
    if (!o) return TA_OK;
    if (is(e, "object", "volume")) {
        TA_TRY(read_index(r, e, "firstid", &r->first_described, err));
        return read_index(r, e, "lastid", &r->last_described, err);
    }
    for (int i = 0; i < o->component_count && subtype && is(e, "object", "part"); i++) {
        const reference *component = (reference *)r->components.items + o->first_component + i;
        object *part = component->id == id ? object_at(r, component->file, id) : NULL;
        if (part) TA_TRY(judge_volume(r, subtype, &part->is_left_out, err));
    }
    if (!key || !value) return TA_OK;
    if (is(e, "object", "metadata") && strcmp(key, "name") == 0) o->name = ta_pool_printf(r->scratch, "%s", value);
    bool is_left_out = false;
    if (is(e, "volume", "metadata") && strcmp(key, "volume_type") == 0)
        TA_TRY(judge_volume(r, value, &is_left_out, err));
    for (int i = r->first_described; is_left_out && i <= r->last_described && i < o->triangle_count; i++)
        ((triangle *)r->triangles.items)[o->first_triangle + i].is_left_out = true;
    return ta_pool_check(r->scratch, err);
}

static void move_point(const transform *t, const double x[3], double weight, double out[3]) {
    for (int d = 0; d < 3; d++)
        out[d] = x[0] * t->m[0][d] + x[1] * t->m[1][d] + x[2] * t->m[2][d] + weight * t->m[3][d];
}

static ta_status place_mesh(package_reader *r, const object *o, const transform *t, int group, ta_error *err) {
    const int64_t first = r->mesh->node_count + 1;
    double cross[3], x[3];
    ta_cross3(t->m[0], t->m[1], cross);
    const int is_mirrored = ta_dot3(cross, t->m[2]) < 0;
    for (int i = 0; i < o->vertex_count; i++) {
        move_point(t, ((double(*)[3])r->vertices.items)[o->first_vertex + i], 1, x);
        for (int d = 0; d < 3; d++) x[d] /= r->mesh->unit_m;
        TA_TRY(ta_mesh_add_point(r->pool, r->mesh, x, err));
    }
    for (int i = 0; i < o->triangle_count; i++) {
        const triangle *own = (triangle *)r->triangles.items + o->first_triangle + i;
        int64_t nodes[3] = {first + own->v[0], first + own->v[1 + is_mirrored], first + own->v[2 - is_mirrored]};
        if (!own->is_left_out) TA_TRY(ta_mesh_add_polygon(r->pool, r->mesh, nodes, 3, group, err));
    }
    return TA_OK;
}

static ta_status place(package_reader *r, const reference *ref, const transform *outer, int group, int depth,
                       ta_error *err) {
    const object *o = object_at(r, ref->file, ref->id);
    if (!o) return TA_FAIL(err, TA_BAD_INPUT, "%s: lacks its object %d; export it again", r->mesh->path, ref->id);
    r->placed_count += 1 + o->triangle_count + o->vertex_count / 4;
    if (depth > MAX_NESTING || r->placed_count > MAX_PLACED)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: its object %d contains itself, or comes to over %d triangles; simplify it", r->mesh->path,
                       ref->id, MAX_PLACED);
    if (o->is_left_out) return TA_OK;
    transform t = ref->move;
    for (int row = 0; row < 4 && outer; row++) move_point(outer, ref->move.m[row], row == 3, t.m[row]);
    for (int i = 0; i < o->component_count; i++)
        TA_TRY(place(r, (reference *)r->components.items + o->first_component + i, &t, group, depth + 1, err));
    return place_mesh(r, o, &t, group, err);
}

static ta_status parse(package_reader *r, const char *data, size_t size, ta_error *err) {
    static const char *const SETTINGS[] = {"Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"};
    ta_mesh *mesh = r->mesh;
    ta_package *package = NULL;
    TA_TRY(ta_package_open(r->scratch, mesh->path, data, size, &package, err));
    if (ta_package_has(package, "_rels/.rels"))
        TA_TRY(ta_package_read(package, "_rels/.rels", visit_relationship, r, err));
    if (!r->file_count) TA_TRY(find_file(r, "3D/3dmodel.model", &r->file, err));
    for (; r->file < r->file_count; r->file++)
        TA_TRY(ta_package_read(package, r->files[r->file].name, visit_model, r, err));
    for (size_t i = 0; i < sizeof SETTINGS / sizeof *SETTINGS; i++)
        if (ta_package_has(package, SETTINGS[i])) TA_TRY(ta_package_read(package, SETTINGS[i], visit_settings, r, err));
    const ta_step_unit *unit = r->files[0].unit;
    if (!unit || !r->items.count)
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s: has no object to build; if it holds only a sliced print, save the project or the model instead",
            mesh->path);
    mesh->unit = unit->name, mesh->unit_m = unit->is_converted ? 1e-3 : unit->length_m;
    for (const reference *item = r->items.items; item < (reference *)r->items.items + r->items.count; item++) {
        const int before = mesh->lists[2].elements.count;
        TA_TRY(place(r, item, NULL, mesh->object_count + 1, 0, err));
        if (mesh->lists[2].elements.count == before) continue;
        const char *name = object_at(r, item->file, item->id)->name;
        TA_TRY(ta_mesh_add_group(r->pool, mesh, 2, ++mesh->object_count, name, strnlen(name, 200), err));
    }
    return TA_OK;
}

ta_status ta_3mf_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err) {
    ta_pool scratch = {0};
    package_reader r = {pool, &scratch, .mesh = mesh};
    ta_format(mesh->format, sizeof mesh->format, "3MF");
    return ta_pool_finish(&scratch, parse(&r, data, size, err));
}
