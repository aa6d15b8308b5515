#include "shape/fill/ordering.h"

#include "base/text.h"
#include "shape/import/generate.h"

/* Of the part's size: what six digits leave of two coordinates that were equal; and the widest seam, as between two
 * round faces that touch but have different facets. No printer leaves one of 0.03 mm open. */
static const double HAIR = 2e-5, SEAM = 5e-4, WIDEST_SEAM_MM = 0.03;

enum { NODES_PER_VERTEX = 7 };

ta_order ta_order_for_part(double size, bool is_solid) {
    const double likely_mm = size < 3 ? 1e-3 : size < 5000 ? 1 : 1e3;
    return (ta_order){.detail = TA_DETAIL_PER_PART * size,
                      .factor = 1,
                      .hair = HAIR * size,
                      .seam = fmax(HAIR * size, is_solid ? fmin(SEAM * size, WIDEST_SEAM_MM * likely_mm) : 0),
                      .most_vertices = TA_MAX_MESH_NODES / NODES_PER_VERTEX};
}

static void append(ta_text *data, const void *items, int count, size_t size) {
    if (count) ta_text_append(data, items, count * size);
}

ta_status ta_place_order(ta_pool *pool, const ta_shape_order *given, ta_log *log, ta_mesh *mesh,
                         ta_answer tables[TA_ANSWERS], ta_error *err) {
    const ta_hull *h = given->h;
    ta_order order = given->order;
    order.vertex_count = h->vertex_count, order.facet_count = h->facet_count, order.last_face = h->last_face;
    ta_text data = {0};
    append(&data, &order, 1, sizeof order);
    append(&data, h->xyz, h->vertex_count, sizeof *h->xyz);
    append(&data, h->facets, h->facet_count, sizeof *h->facets);
    append(&data, given->caps, order.cap_count, sizeof *given->caps);
    append(&data, given->points, order.point_count, sizeof *given->points);
    append(&data, given->chosen, order.chosen_count, sizeof *given->chosen);
    const ta_source source = {.path = h->path, .dimension = 3, .answers = tables};
    const ta_request request = {.kind = TA_SOURCE_ORDER, .data_bytes = data.length};
    const ta_status status = data.failed ? TA_FAIL(err, TA_NO_MEMORY, "%s: there is no memory to mesh it", h->path)
                                         : ta_mesh_generate(pool, &source, request, data.data, 0, log, mesh, err);
    ta_text_clear(&data);
    return status;
}
