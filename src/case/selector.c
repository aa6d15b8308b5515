/* Choices of faces by number, plane, box or opening, or by several groups. */
#include <math.h>
#include <string.h>

#include "case/reader.h"

const char *ta_name_in_file(const char *name, const char *path) {
    const size_t path_length = strlen(path);
    for (const char *colon = strchr(name, ':'); colon; colon = strchr(colon + 1, ':')) {
        const size_t length = colon - name;
        if (length > path_length || memcmp(path + path_length - length, name, length) != 0) continue;
        if (length == path_length || path[path_length - length - 1] == '/') return colon + 1;
    }
    return NULL;
}

/* Each file numbers its own faces, so among several a number is written FILE:N. */
static ta_status read_face_number(const ta_reader *reader, const ta_node *item, int *file, int *number) {
    const ta_case *spec = reader->spec;
    ta_node bare = *item;
    for (int i = 0; i < spec->mesh_count && bare.text == item->text; i++) {
        const char *rest = ta_name_in_file(item->text, spec->meshes[i].path);
        if (rest) bare.text = rest, *file = i;
    }
    if (bare.text == item->text && spec->mesh_count > 1)
        return TA_REFUSE(reader, item,
                         "%s: \"%.100s\" names none of the meshes, and each numbers its own faces; write \"FILE:3\"",
                         item->key, item->text);
    double value = 0;
    TA_TRY(ta_read_number(reader, &bare, (ta_range){1, 1e9, "", true}, &value));
    *number = (int)value;
    return TA_OK;
}

static ta_status read_face_numbers(const ta_reader *reader, const ta_node *node, ta_selector *selector) {
    const bool single = node->kind == TA_NODE_WORD;
    if (!single && (node->kind != TA_NODE_LIST || node->count == 0))
        return TA_REFUSE(reader, node, "%s takes the numbers that `thinair info` lists; write [3, 4]", node->key);
    selector->by = TA_BY_NUMBER;
    selector->number_count = single ? 1 : node->count;
    selector->numbers = TA_NEW(reader->pool, int, selector->number_count);
    selector->files = TA_NEW(reader->pool, int, selector->number_count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    const ta_node *item = single ? node : node->first;
    for (int i = 0; i < selector->number_count; i++, item = item->next)
        TA_TRY(read_face_number(reader, item, &selector->files[i], &selector->numbers[i]));
    return TA_OK;
}

static ta_status read_plane(const ta_reader *reader, const ta_node *node, ta_selector *selector) {
    static const char *const axes[] = {"x", "y", "z"};
    const ta_node *found[3];
    TA_TRY(ta_read_fields(reader, node, axes, reader->spec->axisymmetric ? 2 : 3, found));
    if (node->count != 1) return TA_REFUSE(reader, node, "%s takes one coordinate; write {y: 0}", node->key);
    selector->by = TA_BY_PLANE;
    selector->axis = found[0] ? 0 : found[1] ? 1 : 2;
    TA_TRY(ta_read_number(reader, node->first, ta_position_range(reader), &selector->position_m));
    selector->position_m *= reader->spec->unit_m;
    return TA_OK;
}

/* Takes [[x, y, z], [x, y, z]], or those numbers in one list, as Gmsh prints a bounding box. */
static ta_status read_corners(const ta_reader *reader, const ta_node *node, double corners[2][3]) {
    const bool list = node->kind == TA_NODE_LIST;
    if (list && node->count == 2 && node->first->kind == TA_NODE_LIST) {
        TA_TRY(ta_read_vector(reader, node->first, 1, corners[0]));
        return ta_read_vector(reader, node->first->next, 1, corners[1]);
    }
    if (!list || !(node->count == 6 || (node->count == 4 && reader->spec->axisymmetric)))
        return TA_REFUSE(reader, node, "%s takes two opposite corners; write %s", node->key,
                         reader->spec->axisymmetric ? "[[x, y], [x, y]]" : "[[x, y, z], [x, y, z]]");
    double numbers[6] = {0};
    const bool fewer_would_do = node->count == 6 && reader->spec->axisymmetric;
    TA_TRY((fewer_would_do ? ta_read_numbers : ta_read_tuple)(reader, node, ta_position_range(reader), numbers));
    const int dimension = node->count / 2;
    for (int d = 0; d < dimension; d++) corners[0][d] = numbers[d], corners[1][d] = numbers[dimension + d];
    return TA_OK;
}

static ta_status read_box(const ta_reader *reader, const ta_node *node, ta_selector *selector) {
    double corners[2][3] = {{0}};
    TA_TRY(read_corners(reader, node, corners));
    selector->by = TA_BY_BOX;
    for (int d = 0; d < 3; d++) {
        selector->box_m[0][d] = fmin(corners[0][d], corners[1][d]) * reader->spec->unit_m;
        selector->box_m[1][d] = fmax(corners[0][d], corners[1][d]) * reader->spec->unit_m;
    }
    return TA_OK;
}

ta_status ta_read_selector(const ta_reader *reader, const ta_node *faces, const ta_node *plane, const ta_node *box,
                           ta_selector *selector) {
    if ((faces != NULL) + (plane != NULL) + (box != NULL) > 1)
        return TA_REFUSE(reader, selector, "\"%s\" chooses its faces twice; keep one of faces, plane and box",
                         selector->name);
    if (faces) return read_face_numbers(reader, faces, selector);
    if (plane) return read_plane(reader, plane, selector);
    return box ? read_box(reader, box, selector) : TA_OK;
}

ta_status ta_read_opening(const ta_reader *reader, const ta_node *opening, ta_selector *selector) {
    if (!opening) return TA_OK;
    if (selector->by != TA_BY_GROUP)
        return TA_REFUSE(reader, selector, "\"%s\" chooses its faces twice; keep one of opening, faces, plane and box",
                         selector->name);
    if (reader->spec->axisymmetric || reader->spec->bore_path || opening->kind == TA_NODE_MAP)
        return TA_REFUSE(reader, opening,
                         "%s takes the number that `thinair info` gives an opening of a solid part, or a point near "
                         "it, as in [0, 0, 40]; on other shapes, choose a face",
                         opening->key);
    double number = 0, *x = selector->point_m;
    selector->by = TA_BY_OPENING;
    TA_TRY(opening->kind == TA_NODE_WORD ? ta_read_number(reader, opening, (ta_range){1, 1e6, "", true}, &number)
                                         : ta_read_vector(reader, opening, reader->spec->unit_m, x));
    const double unit_m = reader->spec->unit_m;
    selector->opening = (int)number;
    selector->opening_group = selector->opening ? ta_pool_printf(reader->pool, "opening %d", selector->opening)
                                                : ta_pool_printf(reader->pool, "opening near (%.9g, %.9g, %.9g)",
                                                                 x[0] / unit_m, x[1] / unit_m, x[2] / unit_m);
    return ta_pool_check(reader->pool, reader->err);
}

ta_status ta_read_groups(const ta_reader *reader, const ta_node *groups, bool moves, ta_selector *selector) {
    if (!groups) return TA_OK;
    if (selector->by != TA_BY_GROUP)
        return TA_REFUSE(reader, selector,
                         "\"%s\" chooses its faces twice; keep one of groups, faces, plane, box and opening",
                         selector->name);
    const bool single = groups->kind == TA_NODE_WORD, shares = groups->kind == TA_NODE_MAP;
    if (!single && groups->count == 0) return TA_REFUSE(reader, groups, "%s is empty; write [cone, dome]", groups->key);
    if (shares && !moves)
        return TA_REFUSE(reader, groups,
                         "\"%s\" is no piston, driver or diaphragm, so its groups have no share of a motion; write "
                         "them as a list",
                         selector->name);
    selector->by = TA_BY_GROUPS;
    selector->group_count = single ? 1 : groups->count;
    selector->groups = TA_NEW(reader->pool, ta_share, selector->group_count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    const ta_node *item = single ? groups : groups->first;
    bool any_moves = false;
    for (ta_share *g = selector->groups; g < selector->groups + selector->group_count; g++, item = item->next) {
        g->share = 1;
        TA_TRY(ta_read_name(reader, item, shares ? item->key : item->text, &g->group));
        if (shares) TA_TRY(ta_read_number(reader, item, (ta_range){-100, 100, "", false}, &g->share));
        any_moves |= g->share != 0;
    }
    if (any_moves) return TA_OK;
    return TA_REFUSE(reader, groups, "every group of \"%s\" has a share of 0, so nothing moves; give the main one 1",
                     selector->name);
}
