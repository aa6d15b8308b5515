/* The files that give a case its air, and where the air is in each. */
#include <string.h>

#include "base/files/encoding.h"
#include "case/reader.h"

static ta_status read_half_space(const ta_reader *reader, const ta_node *node, int side, ta_fill *fill) {
    ta_selector plane = {0};
    TA_TRY(ta_read_selector(reader, NULL, node, NULL, &plane));
    fill->kind = TA_FILL_OUTSIDE;
    fill->side = side;
    fill->axis = plane.axis;
    fill->point_m[plane.axis] = plane.position_m;
    return TA_OK;
}

static ta_status read_fill(const ta_reader *reader, const ta_node *node, ta_fill *fill) {
    enum { CAVITY, ABOVE, BELOW };
    static const char *const words[] = {"inside", "outside"}, *const keys[] = {"cavity", "above", "below"};
    if (!node) return TA_OK;
    *fill = (ta_fill){.is_given = true};
    if (node->kind == TA_NODE_MAP && node->count == 1) {
        const ta_node *found[TA_COUNT(keys)];
        TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
        fill->kind = TA_FILL_CAVITY;
        TA_TRY(found[CAVITY] ? ta_read_vector(reader, node->first, reader->spec->unit_m, fill->point_m)
                             : read_half_space(reader, node->first, found[ABOVE] ? 1 : -1, fill));
    } else if (node->kind != TA_NODE_WORD || ta_same_word(node->text, keys[CAVITY])) {
        return TA_REFUSE(reader, node,
                         "%s says where the air is; write inside, outside, or {cavity: [x, y, z]} with a point in the "
                         "hollow",
                         node->key);
    } else {
        int outside = 0;
        TA_TRY(ta_read_choice(reader, node, words, TA_COUNT(words), &outside));
        fill->kind = outside ? TA_FILL_OUTSIDE : TA_FILL_INSIDE;
    }
    if (fill->kind == TA_FILL_INSIDE || !reader->spec->axisymmetric) return TA_OK;
    return TA_REFUSE(reader, node, "this %s needs a 3-D shape; in an axisymmetric case, draw the air itself",
                     node->key);
}

static ta_status read_file(const ta_reader *reader, const ta_node *node, ta_mesh_file *file) {
    enum { NAME, FILL, CURVED, OBJECT };
    static const char *const keys[] = {"file", "fill", "curved", "object"}, *const truths[] = {"false", "true"};
    const ta_node *found[TA_COUNT(keys)] = {node};
    if (node->kind == TA_NODE_MAP) TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
    if (!found[NAME])
        return TA_REFUSE(reader, node, "%s names no file; write {file: box.stl, fill: outside}", node->key);
    int curved = 0;
    file->line = node->line;
    TA_TRY(ta_read_path(reader, found[NAME], &file->path));
    TA_TRY(ta_read_choice(reader, found[CURVED], truths, TA_COUNT(truths), &curved));
    file->is_curved = curved;
    if (found[OBJECT]) TA_TRY(ta_read_name(reader, found[OBJECT], found[OBJECT]->text, &file->object));
    return read_fill(reader, found[FILL], &file->fill);
}

static ta_status check_against_earlier(const ta_reader *reader, const ta_mesh_file *file) {
    for (const ta_mesh_file *other = reader->spec->meshes; other < file; other++) {
        if (file->fill.kind == TA_FILL_OUTSIDE && other->fill.kind == TA_FILL_OUTSIDE)
            return TA_REFUSE(reader, file,
                             "%.300s and %.300s both have the open air round them; put the bodies in one file",
                             other->path, file->path);
        if (strcmp(file->path, other->path) == 0 && file->fill.kind == TA_FILL_INSIDE &&
            other->fill.kind == TA_FILL_INSIDE)
            return TA_REFUSE(reader, file, "%.600s is listed twice, so the meshes overlap; list it once", file->path);
    }
    return TA_OK;
}

ta_status ta_read_mesh_files(const ta_reader *reader, const ta_node *mesh, const ta_node *fill) {
    ta_case *spec = reader->spec;
    const bool list = mesh->kind == TA_NODE_LIST;
    const int count = list ? mesh->count : 1;
    if (count < 1 || count > TA_MAX_MESH_FILES)
        return TA_REFUSE(reader, mesh, "mesh lists %d files; give from 1 to %d", count, TA_MAX_MESH_FILES);
    ta_fill common = {0};
    TA_TRY(read_fill(reader, fill, &common));
    spec->meshes = TA_NEW(reader->pool, ta_mesh_file, count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const ta_node *item = list ? mesh->first : mesh; spec->mesh_count < count; item = item->next) {
        ta_mesh_file *file = &spec->meshes[spec->mesh_count++];
        file->fill = common;
        TA_TRY(read_file(reader, item, file));
        TA_TRY(check_against_earlier(reader, file));
    }
    spec->mesh_path = spec->meshes[0].path;
    return TA_OK;
}

bool ta_case_fills_outside(const ta_case *spec) {
    for (int i = 0; i < spec->mesh_count; i++)
        if (spec->meshes[i].fill.kind == TA_FILL_OUTSIDE) return true;
    return false;
}
