#include "shape/device/binding.h"

#include <string.h>

#include "shape/repair/point_location.h"

void ta_place_in_mesh(const double point_m[3], double unit_m, int dimension, double x[3]) {
    for (int d = 0; d < 3; d++) x[d] = point_m[d] / unit_m;
    if (dimension == 2) x[0] = hypot(x[0], x[2]), x[2] = 0;
}

static ta_status refuse_unreached(const ta_binding *b, const ta_receiver *receiver, ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%d: the source \"%s\" cannot reach the receiver \"%s\": a wall or a gap in %s parts them; join "
                   "their air, or move the receiver",
                   b->spec->path, receiver->line, b->boundaries[b->spec->source]->faces.name, receiver->name,
                   b->body->mesh->path);
}

static ta_status bind_point(const ta_binding *b, const ta_locator *locator, const ta_receiver *receiver,
                            ta_listening *out, ta_error *err) {
    const ta_case *spec = b->spec;
    double x[3];
    ta_place_in_mesh(receiver->point_m, b->unit_m, b->body->dimension, x);
    const bool far = receiver->kind == TA_RECEIVE_FAR;
    if (far && ta_box_distance(&b->body->box, x) > 0) return TA_OK;
    const ta_location at = ta_locate(locator, b->reached, x);
    const bool open_air = ta_case_fills_outside(spec);
    if (far && open_air && at.distance == 0 && b->reached[at.cell])
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: the far receiver \"%s\" at %s lies in the open air that is meshed round the body, which "
                       "spans %s to %s; make it a point, or move it out",
                       spec->path, receiver->line, receiver->name, ta_place_of(x).text,
                       ta_place_of(b->body->box.low).text, ta_place_of(b->body->box.high).text);
    if (!far && open_air && !at.in_air && ta_box_distance(&b->body->box, x) > 0)
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s:%d: the point %s of receiver \"%s\" lies beyond the open air that is meshed, which spans %s to "
            "%s; write far in place of point",
            spec->path, receiver->line, ta_place_of(x).text, receiver->name, ta_place_of(b->body->box.low).text,
            ta_place_of(b->body->box.high).text);
    if (far && at.distance == 0 && b->reached[at.cell])
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: the far receiver \"%s\" at %s lies inside the mesh; make it a point, or move it out",
                       spec->path, receiver->line, receiver->name, ta_place_of(x).text);
    if (far) return TA_OK;
    const char *unit = ta_mesh_unit(spec);
    if (!at.in_air)
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s:%d: the point %s of receiver \"%s\" lies %.3g %s outside the air; the nearest point of %s is "
            "%s: move it there or further in",
            spec->path, receiver->line, ta_place_of(x).text, receiver->name, at.distance, unit, b->body->mesh->path,
            ta_place_of(at.nearest).text);
    if (!b->reached[at.cell]) return refuse_unreached(b, receiver, err);
    out->cell = at.cell;
    memcpy(out->u, at.u, sizeof at.u);
    return TA_OK;
}

/* The boundary that makes the same choice of faces by plane or box, or -1. */
static int twin_boundary(const ta_binding *b, const ta_selector *faces) {
    for (int i = 0; i < b->boundary_count; i++)
        if (b->boundaries[i]->faces.by == faces->by && strcmp(b->boundaries[i]->faces.name, faces->name) == 0) return i;
    return -1;
}

static ta_status bind_faces(ta_binding *b, const ta_receiver *receiver, ta_listening *out, ta_error *err) {
    const int twin = twin_boundary(b, &receiver->faces);
    bool axis_only = false;
    TA_TRY(ta_select(b, &receiver->faces, twin >= 0 && b->boundaries[twin]->kind == TA_SCREEN, &out->faces, &axis_only,
                     err));
    if (axis_only)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: \"%s\" is the axis, which has no area; use a point on it",
                       b->spec->path, receiver->line, receiver->faces.name);
    for (int i = 0; i < out->faces.count; i++) {
        const int side = out->faces.sides[i], other = b->body->across[side];
        if (b->reached[ta_cell_of(side)] || (other >= 0 && b->reached[ta_cell_of(other)])) return TA_OK;
    }
    return refuse_unreached(b, receiver, err);
}

ta_status ta_bind_receivers(ta_binding *b, ta_error *err) {
    b->receivers = TA_NEW(b->pool, ta_listening, (size_t)b->spec->receiver_count + b->spec->backplate_count);
    TA_TRY(ta_pool_check(b->pool, err));
    ta_locator locator = {0};
    for (int i = 0; i < b->spec->receiver_count; i++) {
        const ta_receiver *receiver = &b->spec->receivers[i];
        ta_listening *out = &b->receivers[i];
        const bool point = receiver->kind == TA_RECEIVE_POINT || receiver->kind == TA_RECEIVE_FAR;
        out->cell = -1;
        if (!point && !receiver->faces.name) continue; /* A polar, or one in the circuit. */
        if (point && !locator.body) TA_TRY(ta_locator_create(b->pool, b->body, &locator, err));
        TA_TRY(point ? bind_point(b, &locator, receiver, out, err) : bind_faces(b, receiver, out, err));
        TA_TRY(ta_progress(b->log, -1, err));
    }
    for (int i = 0; i < b->spec->backplate_count; i++) {
        ta_listening *out = &b->receivers[b->spec->receiver_count + i];
        out->cell = -1;
        TA_TRY(ta_select(b, &b->spec->backplates[i], false, &out->faces, &(bool){0}, err));
    }
    return TA_OK;
}
