/* The picture, in JSON. Points are 16-bit fractions of the bounding box; pieces are triples of their numbers. */
#include "output/report/picture.h"

#include <math.h>

#include "output/report/base64.h"
#include "output/report/surface_mesh.h"

static void add_patches(ta_text *text, const ta_device *device, const ta_skin *skin) {
    static const char *const blowers[] = {[TA_REED] = "reed", [TA_LIPS] = "lips", [TA_FLUE] = "flue"};
    ta_text_add(text, ",\n\"patches\":[");
    for (int p = 0, piece = 0; p < device->patch_count; p++) {
        const ta_boundary *boundary = device->patches[p].boundary;
        const char *kind = boundary->blower ? blowers[boundary->blower->kind] : ta_boundary_kind_name(boundary->kind);
        while (piece < skin->count && skin->pieces[piece].patch == p) piece++;
        ta_text_add(text, "%s{\"name\":", p ? "," : "");
        ta_text_add_json(text, boundary->faces.name ? boundary->faces.name : kind);
        ta_text_add(text, ",\"kind\":\"%s\",\"inner\":%d,\"end\":%d}", kind, device->patches[p].back.count > 0, piece);
    }
    ta_text_add(text, "]");
}

/* `numbers` starts as zeros, and ends with each node's place among the points, counted from 1. */
static void add_geometry(ta_text *text, const ta_device *device, const ta_skin *skin, uint16_t *numbers) {
    ta_packer packer = ta_pack_begin(text, "points");
    uint16_t point_count = 0;
    for (int i = 0; i < 3 * skin->count; i++) {
        const int node = skin->pieces[i / 3].nodes[i % 3];
        if (numbers[node]) continue;
        numbers[node] = ++point_count;
        for (int d = 0; d < 3; d++) {
            const double span_m = skin->box_m[1][d] - skin->box_m[0][d];
            const double fraction = span_m > 0 ? (device->xyz_m[node][d] - skin->box_m[0][d]) / span_m : 0;
            ta_pack_uint16(&packer, (unsigned)lround(UINT16_MAX * fraction));
        }
    }
    ta_pack_end(&packer);
    packer = ta_pack_begin(text, "pieces");
    for (int i = 0; i < 3 * skin->count; i++) ta_pack_uint16(&packer, numbers[skin->pieces[i / 3].nodes[i % 3]] - 1U);
    ta_pack_end(&packer);
}

static void add_point(ta_text *text, const char *key, const double *xyz_m) {
    ta_text_add(text, ",\"%s\":[%.7g,%.7g,%.7g]", key, xyz_m[0], xyz_m[1], xyz_m[2]);
}

static ta_status keep(ta_pool *pool, ta_text *text, const char **out, ta_error *err) {
    const size_t size = text->length + 1;
    char *json;
    TA_TRY(ta_text_finish(text, &json, err));
    *out = ta_pool_copy(pool, json, size, 1);
    ta_string_free(&json);
    return ta_pool_check(pool, err);
}

static ta_status draw(ta_pool *pool, ta_pool *scratch, const ta_device *device, const ta_gap *gap, double low_hz,
                      const char **out, ta_error *err) {
    ta_skin skin;
    uint16_t *numbers = TA_NEW(scratch, uint16_t, device->node_count);
    TA_TRY(ta_skin_create(scratch, device, &skin, err));
    ta_text text = {0};
    ta_text_add(&text, "{\"dimension\":%d", device->dimension);
    add_point(&text, "low", skin.box_m[0]);
    add_point(&text, "high", skin.box_m[1]);
    if (gap && gap->width_m > 0 && gap->overlap_hz > low_hz) add_point(&text, "gap", gap->where_m);
    add_patches(&text, device, &skin);
    add_geometry(&text, device, &skin, numbers);
    ta_text_add(&text, "}");
    return keep(pool, &text, out, err);
}

ta_status ta_picture_draw(ta_pool *pool, const ta_device *device, const ta_gap *gap, double low_hz, const char **out,
                          ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, draw(pool, &scratch, device, gap, low_hz, out, err));
}

/* Appends the skin's nodes to the list, in the order of add_geometry. */
static ta_status list_nodes(ta_pool *pool, ta_pool *scratch, const ta_device *device, const ta_skin *skin, int *count,
                            int **nodes, ta_error *err) {
    bool *is_listed = TA_NEW(scratch, bool, device->node_count);
    int *longer = TA_NEW(pool, int, (size_t)*count + 3 * (size_t)skin->count);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < *count; i++) longer[i] = (*nodes)[i];
    for (int i = 0; i < 3 * skin->count; i++) {
        const int node = skin->pieces[i / 3].nodes[i % 3];
        if (!is_listed[node]) longer[(*count)++] = node;
        is_listed[node] = true;
    }
    *nodes = longer;
    return TA_OK;
}

ta_status ta_picture_nodes(ta_pool *pool, const ta_device *device, int *count, int **nodes, ta_error *err) {
    ta_pool scratch = {0};
    ta_skin skin;
    *count = 0;
    ta_status status = ta_skin_create(&scratch, device, &skin, err);
    if (status == TA_OK) status = list_nodes(pool, &scratch, device, &skin, count, nodes, err);
    return ta_pool_finish(&scratch, status);
}

static ta_status draw_section(ta_pool *pool, ta_pool *scratch, const ta_device *device, int *count, int **nodes,
                              const char **out, ta_error *err) {
    ta_skin section;
    uint16_t *numbers = TA_NEW(scratch, uint16_t, device->node_count);
    TA_TRY(ta_section_create(scratch, device, &section, err));
    TA_TRY(list_nodes(pool, scratch, device, &section, count, nodes, err));
    ta_text text = {0};
    ta_text_add(&text, "{\"triangles\":%d", section.count);
    add_geometry(&text, device, &section, numbers);
    ta_text_add(&text, "}");
    return keep(pool, &text, out, err);
}

ta_status ta_picture_section(ta_pool *pool, const ta_device *device, int *count, int **nodes, const char **out,
                             ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, draw_section(pool, &scratch, device, count, nodes, out, err));
}
