/* The top level of a case file, and the geometry that it names. */
#include "case/case.h"

#include <string.h>

#include "base/files/encoding.h"
#include "base/sized.h"
#include "case/changes.h"
#include "case/reader.h"

enum { MAX_CASE_BYTES = 2000000, MAX_PARAMETERS = 1000 };

enum {
    MESH,
    FILL,
    UNIT,
    TRUST_UNIT,
    GEOMETRY,
    PARAMETERS,
    BORE,
    HOLES,
    FINGERINGS,
    NOTE,
    SECTOR,
    BAND,
    SAMPLE_RATE,
    DURATION,
    FREQUENCIES,
    TOLERANCE,
    LOSSES,
    AIR,
    CIRCUIT,
    BOUNDARIES,
    REGIONS,
    RECEIVERS,
    GOALS,
    KEYS
};

static const char *const KEY_NAMES[KEYS] = {
    "mesh",       "fill", "unit",    "trust_unit", "geometry",    "parameters", "bore",        "holes",
    "fingerings", "note", "sector",  "band",       "sample_rate", "duration",   "frequencies", "tolerance",
    "losses",     "air",  "circuit", "boundaries", "regions",     "receivers",  "goals"};

static ta_status read_unit(const ta_reader *reader, const ta_node *node) {
    static const char *const names[] = {"m", "cm", "mm", "um", "in"};
    static const double metres[] = {1, 1e-2, 1e-3, 1e-6, 0.0254};
    ta_case *spec = reader->spec;
    if (!node && !spec->bore_path)
        return TA_FAIL(reader->err, TA_BAD_INPUT,
                       "%s: the case has no `unit`, and meshes carry none; add `unit: mm`, or m, cm, um or in",
                       spec->path);
    int index = 0;
    if (node && (strcmp(node->text, "\u00B5m") == 0 || strcmp(node->text, "\u03BCm") == 0))
        index = 3;
    else
        TA_TRY(ta_read_choice(reader, node, names, TA_COUNT(names), &index));
    spec->unit = names[index];
    spec->unit_m = metres[index];
    return TA_OK;
}

static bool is_identifier(const char *name) {
    static const char letters[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return name[strspn(name, letters)] == '\0' && name[0] > '9';
}

static ta_status read_parameters(const ta_reader *reader, const ta_node *node) {
    ta_case *spec = reader->spec;
    if (!node) return TA_OK;
    TA_TRY(ta_read_map(reader, node, MAX_PARAMETERS, "coarsen: 3"));
    spec->parameters = TA_NEW(reader->pool, ta_parameter, node->count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const ta_node *entry = node->first; entry; entry = entry->next) {
        ta_parameter *parameter = &spec->parameters[spec->parameter_count++];
        parameter->line = entry->line;
        if (!is_identifier(entry->key))
            return TA_REFUSE(reader, entry,
                             "\"%.100s\" cannot name a variable of a .geo file; use letters, digits and _, "
                             "and put a space after the colon",
                             entry->key);
        TA_TRY(ta_read_name(reader, entry, entry->key, &parameter->name));
        const bool yes = ta_same_word(entry->text, "true");
        parameter->value = yes;
        if (!yes && !ta_same_word(entry->text, "false"))
            TA_TRY(ta_read_number(reader, entry, (ta_range){-1e100, 1e100, "", false}, &parameter->value));
    }
    return TA_OK;
}

static ta_status read_mesh(const ta_reader *reader, const ta_node *const *found) {
    static const char *const geometries[] = {"3d", "axisymmetric"}, *const truths[] = {"false", "true"};
    for (int key = BORE; key <= NOTE; key++)
        if (found[key])
            return TA_REFUSE(reader, found[key],
                             "%s belongs to a case with a `bore` and no `mesh`; remove it or the mesh", KEY_NAMES[key]);
    int axisymmetric = 0, trusted = 0;
    TA_TRY(ta_read_choice(reader, found[GEOMETRY], geometries, TA_COUNT(geometries), &axisymmetric));
    TA_TRY(ta_read_choice(reader, found[TRUST_UNIT], truths, TA_COUNT(truths), &trusted));
    reader->spec->axisymmetric = axisymmetric;
    reader->spec->trusts_unit = trusted;
    TA_TRY(ta_read_mesh_files(reader, found[MESH], found[FILL]));
    return read_parameters(reader, found[PARAMETERS]);
}

static ta_status read_bore(const ta_reader *reader, const ta_node *const *found) {
    static const int idle_keys[] = {FILL, TRUST_UNIT, GEOMETRY, PARAMETERS};
    ta_case *spec = reader->spec;
    for (int i = 0; i < TA_COUNT(idle_keys); i++)
        if (found[idle_keys[i]])
            ta_warn(reader->log, "%s:%d: a bore makes its own mesh, so `%s` has no effect", spec->path,
                    found[idle_keys[i]]->line, KEY_NAMES[idle_keys[i]]);
    if (found[SECTOR] && strcmp(found[SECTOR]->text, "1") != 0)
        return TA_REFUSE(reader, found[SECTOR], "a bore is the whole instrument; remove `%s`", KEY_NAMES[SECTOR]);
    TA_TRY(ta_read_table(reader, found[BORE], false, &spec->bore_path));
    TA_TRY(ta_read_table(reader, found[HOLES], true, &spec->holes_path));
    TA_TRY(ta_read_path(reader, found[FINGERINGS], &spec->fingerings_path));
    return found[NOTE] ? ta_read_name(reader, found[NOTE], found[NOTE]->text, &spec->note) : TA_OK;
}

static ta_status read_sections(const ta_reader *reader, const ta_node *root) {
    if (root->kind != TA_NODE_MAP)
        return TA_REFUSE(reader, root, "this is not a case file, whose lines read as `%s`", "mesh: device.msh");
    const ta_node *found[KEYS];
    TA_TRY(ta_read_fields(reader, root, KEY_NAMES, KEYS, found));
    if (!found[MESH] && !found[BORE])
        return TA_FAIL(reader->err, TA_BAD_INPUT, "%s: the case has no `mesh`; add `mesh: FILE`, or `bore: FILE`",
                       reader->spec->path);
    if (!found[MESH]) TA_TRY(read_bore(reader, found));
    TA_TRY(read_unit(reader, found[UNIT]));
    if (found[MESH]) TA_TRY(read_mesh(reader, found));
    const ta_setting_nodes settings = {found[BAND],      found[SAMPLE_RATE], found[DURATION], found[FREQUENCIES],
                                       found[TOLERANCE], found[LOSSES],      found[SECTOR]};
    TA_TRY(ta_read_settings(reader, &settings));
    TA_TRY(ta_read_air(reader, found[AIR]));
    TA_TRY(ta_read_circuit(reader, found[CIRCUIT]));
    TA_TRY(ta_read_boundaries(reader, found[BOUNDARIES]));
    TA_TRY(ta_read_regions(reader, found[REGIONS]));
    TA_TRY(ta_read_receivers(reader, found[RECEIVERS]));
    TA_TRY(ta_read_goals(reader, found[GOALS]));
    return ta_check_circuit(reader, found[CIRCUIT]);
}

static ta_status refuse_mesh_as_case(const char *path, ta_error *err) {
    static const char *const endings[] = {".msh",  ".geo", ".step", ".stp", ".brep", ".stl", ".obj", ".ply",
                                          ".iges", ".igs", ".unv",  ".inp", ".bdf",  ".vtk", ".3mf"};
    const char *ending = strrchr(path, '.');
    for (int i = 0; ending && i < TA_COUNT(endings); i++)
        if (ta_same_word(ending, endings[i]))
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s: this is a mesh, not a case file; `thinair init` writes a case for it", path);
    return TA_OK;
}

ta_status ta_case_source_accept(const ta_case_source *given, ta_case_source *out, ta_error *err) {
    TA_TRY(ta_sized_copy(out, sizeof *out, given, "ta_case_source", err));
    out->size = sizeof *out;
    if (!out->path && !out->text) return TA_FAIL(err, TA_BAD_INPUT, "a case needs a path or a text");
    if (!out->path) out->path = "case";
    return TA_OK;
}

ta_status ta_case_source_text(ta_pool *pool, const ta_case_source *source, const char **text, ta_error *err) {
    *text = source->text;
    if (source->text && strlen(source->text) > MAX_CASE_BYTES)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is past the limit of %d bytes; shorten it", source->path,
                       MAX_CASE_BYTES);
    if (source->text) return TA_OK;
    char *decoded = NULL;
    TA_TRY(refuse_mesh_as_case(source->path, err));
    TA_TRY(ta_decode_file(pool, source->path, "case file", MAX_CASE_BYTES, &decoded, err));
    *text = decoded;
    return TA_OK;
}

ta_status ta_case_source_tree(ta_pool *pool, const ta_case_source *source, ta_node **root, ta_error *err) {
    const char *text = NULL;
    TA_TRY(ta_case_source_text(pool, source, &text, err));
    TA_TRY(ta_tree_parse(pool, source->path, text, root, err));
    for (int i = 0; i < source->change_count && (*root)->kind == TA_NODE_MAP; i++)
        TA_TRY(ta_tree_change(pool, source->path, *root, source->changes[i], err));
    return TA_OK;
}

static ta_status read_case(const ta_reader *reader, ta_pool *scratch, const ta_case_source *source, const char *key,
                           const char **unit) {
    ta_case *spec = reader->spec;
    spec->path = ta_pool_printf(reader->pool, "%s", source->path);
    spec->input_paths = TA_NEW(reader->pool, const char *, TA_MAX_INPUTS + TA_MAX_NETLIST_FILES);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    spec->input_paths[spec->input_count++] = spec->path;
    ta_node *root = NULL, *asked = NULL;
    TA_TRY(ta_case_source_tree(scratch, source, &root, reader->err));
    if (key) TA_TRY(ta_tree_reach(scratch, source->path, root, key, &asked, reader->err));
    if (asked) asked->unit = unit;
    return read_sections(reader, root);
}

ta_status ta_case_read_source(ta_pool *pool, const ta_case_source *source, ta_log *log, ta_case *out, ta_error *err) {
    *out = (ta_case){0};
    ta_pool scratch = {0};
    const ta_reader reader = {pool, log, err, out};
    return ta_pool_finish(&scratch, read_case(&reader, &scratch, source, NULL, NULL));
}

ta_status ta_case_unit_of(ta_pool *pool, const ta_case_source *source, const char *key, const char **unit,
                          ta_error *err) {
    ta_pool scratch = {0};
    const ta_reader reader = {pool, NULL, err, &(ta_case){0}};
    *unit = "";
    return ta_pool_finish(&scratch, read_case(&reader, &scratch, source, key, unit));
}

ta_status ta_case_read(ta_pool *pool, const char *path, ta_log *log, ta_case *out, ta_error *err) {
    return ta_case_read_source(pool, &(ta_case_source){.path = path}, log, out, err);
}
