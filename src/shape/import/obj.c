/* Wavefront's OBJ: its vertices, polygons and groups. Textures, normals and materials play no part. */
#include "shape/import/triangle_files.h"

#include <stdlib.h>
#include <string.h>

#include "base/format.h"

/* A backslash at the end of a line continues it. */
static bool more_words(ta_scan *scan) {
    while (ta_scan_more_in_line(scan) && *scan->at == '\\') scan->at++, ta_scan_more(scan);
    return ta_scan_more_in_line(scan) && *scan->at != '#';
}

/* A corner is VERTEX/TEXTURE/NORMAL, and a negative number counts back from the last vertex. */
static ta_status parse_face(ta_pool *pool, ta_scan *scan, int group, ta_mesh *mesh, ta_error *err) {
    int64_t nodes[TA_MAX_POLYGON];
    int count = 0;
    while (more_words(scan)) {
        char *end = NULL;
        const int64_t number = strtoll(scan->at, &end, 10);
        if (end == scan->at) ta_scan_fault(scan, "the number of a vertex");
        if (count == TA_MAX_POLYGON) ta_scan_fault(scan, "a face of at most 1024 corners");
        if (scan->expected) break;
        nodes[count++] = number < 0 ? mesh->node_count + 1 + number : number;
        scan->at = end + strcspn(end, " \t\r\n\\");
    }
    if (count < 3) ta_scan_fault(scan, "three corners");
    TA_TRY(ta_scan_check(scan, err));
    return ta_mesh_add_polygon(pool, mesh, nodes, count, group, err);
}

/* A line of several names puts its faces in a group for each, and in one of the whole line, since programs also write
 * single names with blanks in them. The faces are then an entity, with that group's number. */
static ta_status join_groups(ta_pool *pool, ta_mesh *mesh, const char *names, size_t length, int entity,
                             ta_error *err) {
    TA_TRY(ta_mesh_add_member(pool, mesh, 2, entity, entity, err));
    for (const char *at = names; at < names + length; at += strspn(at, " \t")) {
        const size_t own = strcspn(at, " \t\r\n");
        int group = 0;
        if (!own) break;
        TA_TRY(ta_mesh_name_group(pool, mesh, 2, at, own, &group, err));
        TA_TRY(ta_mesh_add_member(pool, mesh, 2, entity, group, err));
        at += own;
    }
    return TA_OK;
}

ta_status ta_obj_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err) {
    ta_format(mesh->format, sizeof mesh->format, "OBJ");
    ta_scan scan = ta_scan_start(mesh, data, size);
    size_t length = 0;
    const char *name = "";
    bool has_several = false;
    for (int group = 0; ta_scan_more(&scan); ta_scan_line(&scan, &(size_t){0})) {
        if (ta_scan_word(&scan, "v")) {
            double x[3];
            for (int d = 0; d < 3; d++) more_words(&scan), x[d] = ta_scan_real(&scan);
            TA_TRY(ta_mesh_add_point(pool, mesh, x, err));
        } else if (ta_scan_word(&scan, "f")) {
            if (length && !group) {
                TA_TRY(ta_mesh_name_group(pool, mesh, 2, name, length, &group, err));
                if (has_several) TA_TRY(join_groups(pool, mesh, name, length, group, err));
            }
            ta_list *faces = &mesh->lists[2];
            const int first = faces->elements.count;
            TA_TRY(parse_face(pool, &scan, group, mesh, err));
            for (int f = first; has_several && f < faces->elements.count; f++)
                faces->labels[f] = (ta_label){.entity = group};
        } else if (*scan.at == 'g' ? ta_scan_word(&scan, "g") : ta_scan_word(&scan, "o")) {
            const bool is_object = scan.at[-1] == 'o';
            name = ta_scan_line(&scan, &length);
            has_several = !is_object && strcspn(name, " \t\r\n") < length;
            group = 0;
        }
    }
    return ta_scan_check(&scan, err);
}
