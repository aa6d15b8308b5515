/* Where each monopole stands in the air. */
#include "shape/device/binding.h"

#include <string.h>

#include "shape/repair/point_location.h"

/* Within this many of its cell's edges, the elements cannot follow a monopole's own field. */
static const double NEAR_FIELD = 0.7;

static void check_receivers(const ta_binding *b, const ta_boundary *monopole, const double x[3], int cell) {
    ta_element element;
    ta_element_get(b->body->cells, cell, b->body->mesh->xyz, &element);
    for (const ta_receiver *r = b->spec->receivers; r < b->spec->receivers + b->spec->receiver_count; r++) {
        double y[3];
        ta_place_in_mesh(r->point_m, b->unit_m, b->body->dimension, y);
        const double least = NEAR_FIELD * ta_element_longest_edge(&element);
        if (r->kind == TA_RECEIVE_POINT && ta_distance3(x, y) < least)
            ta_warn(b->log,
                    "%s:%d: the receiver \"%s\" lies so near the monopole \"%s\" that its level between resonances "
                    "depends on the mesh; move it at least %.2g %s away",
                    b->spec->path, r->line, r->name, monopole->faces.name, least, ta_mesh_unit(b->spec));
    }
}

ta_status ta_bind_monopoles(ta_binding *b, ta_error *err) {
    ta_locator locator = {0};
    b->monopoles = TA_NEW(b->pool, ta_listening, b->spec->boundary_count);
    const bool *none = TA_NEW(b->pool, bool, b->body->cells->count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int i = 0; i < b->spec->boundary_count; i++) {
        const ta_boundary *boundary = b->boundaries[i];
        double x[3];
        b->monopoles[i].cell = -1;
        if (boundary->kind != TA_MONOPOLE) continue;
        if (!locator.body) TA_TRY(ta_locator_create(b->pool, b->body, &locator, err));
        ta_place_in_mesh(boundary->faces.point_m, b->unit_m, b->body->dimension, x);
        const ta_location at = ta_locate(&locator, none, x);
        if (!at.in_air)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s:%d: the point %s of the monopole \"%s\" lies %.3g %s outside the air; the nearest point "
                           "of %s is %s: move it there or further in",
                           b->spec->path, boundary->faces.line, ta_place_of(x).text, boundary->faces.name, at.distance,
                           ta_mesh_unit(b->spec), b->body->mesh->path, ta_place_of(at.nearest).text);
        b->monopoles[i].cell = at.cell;
        memcpy(b->monopoles[i].u, at.u, sizeof at.u);
        check_receivers(b, boundary, x, at.cell);
    }
    return TA_OK;
}
