/* Anechoic faces and ports: the ends of ducts that go on for ever. Every wave gets a plane wave's admittance, and each
 * higher mode of a flat end gets the rest of its own. The sum is passive, as the modes are orthonormal over the face.
 */
#include "base/vector.h"
#include "numerics/fit/boundary.h"
#include "physics/builders/contacts.h"
#include "physics/builders/local_air.h"
#include "physics/fem/section_modes.h"

enum { MAX_MODES = 300 };

/* A mode that cuts on a little above the band dies away slowly along the duct, and reaches its end. */
static const double reach = 1.5;

/* The duct goes on with the air that it has at its end. */
typedef struct duct_end {
    ta_builder *b;
    ta_air air;
    double admittance; /* Over that of the case's own air. */
} duct_end;

static bool is_flat(const ta_surface *piece) {
    for (int q = 0; q < piece->count; q++)
        if (ta_dot3(piece->points[q].normal, piece->points[0].normal) < 0.9995) return false;
    return piece->space->device->dimension == 3 || fabs(piece->points[0].normal[1]) > 0.9995;
}

/* A port that nothing drives is an outlet like any other. */
static ta_role role_of(const ta_boundary *boundary) {
    return boundary->kind == TA_PORT && boundary->gain != 0 ? TA_ROLE_SOURCE : TA_ROLE_OUTLET;
}

static ta_status tell_transmissions(const duct_end *end, const ta_patch *patch, const ta_vector *load, double cut_on_hz,
                                    ta_error *err) {
    ta_builder *b = end->b;
    ta_radiator mode = {.kind = TA_FROM_DUCT_MODE, .weight = sqrt(end->admittance), .cut_on_hz = cut_on_hz};
    for (int r = 0; r < b->spec->receiver_count && cut_on_hz < b->spec->settings.high_hz; r++) {
        const ta_receiver *receiver = &b->spec->receivers[r];
        if (receiver->kind != TA_RECEIVE_TRANSMISSION || &b->spec->boundaries[receiver->boundary] != patch->boundary)
            continue;
        if (!mode.probe) TA_TRY(ta_add_probe(b, load, &mode.probe, err));
        TA_TRY(ta_add_radiator(b, &b->readouts->items[r], &mode, err));
    }
    return TA_OK;
}

static ta_status add_modes(void *context, const ta_patch *patch, const ta_surface *piece, ta_error *err) {
    const duct_end *end = context;
    ta_builder *b = end->b;
    const ta_boundary *boundary = patch->boundary;
    const double c = end->air.speed_m_per_s, top = 2 * M_PI * b->spec->settings.high_hz / c;
    const bool flat = is_flat(piece);
    ta_section_modes modes;
    TA_TRY(ta_section_modes_find(b->pool, piece, reach * top, flat ? MAX_MODES : 0, &modes, err));
    if (modes.next_wavenumber < top)
        ta_warn(b->log, "%s:%d: \"%s\" %s, so above %.0f Hz it reflects a part of the waves that meet it aslant; %s",
                b->spec->path, boundary->faces.line, boundary->faces.name,
                flat ? "has too many modes for all to leave" : "is not the flat end of a duct",
                modes.next_wavenumber * c / (2 * M_PI), flat ? "lower the band" : "end the duct flat, or use exterior");
    const int *rows = ta_pool_copy(b->pool, piece->rows, piece->owned_count, sizeof(int));
    ta_vector *loads = TA_NEW(b->pool, ta_vector, modes.count);
    TA_TRY(ta_pool_check(b->pool, err));
    ta_filter plain;
    if (modes.count) ta_fit_duct_mode(&plain);
    for (int k = 0; k < modes.count; k++) {
        ta_filter correction = plain;
        ta_filter_scale(&correction, end->admittance / b->model->air.speed_m_per_s, 1 / (c * modes.wavenumbers[k]));
        loads[k] = (ta_vector){piece->owned_count, rows, modes.loads + (size_t)piece->node_count * k};
        const ta_matrix outer = {.kind = TA_OUTER, .layout = b->model->layout, .count = 1, .factors = &loads[k]};
        TA_TRY(ta_add_term(b, role_of(boundary), &outer, &correction, err));
        const double cut_on_hz = b->model->terms[b->model->term_count - 1].cut_on_hz =
            modes.wavenumbers[k] * c / (2 * M_PI);
        TA_TRY(tell_transmissions(end, patch, &loads[k], cut_on_hz, err));
    }
    return TA_OK;
}

ta_status ta_add_duct_end(ta_builder *b, const ta_patch *patch, ta_error *err) {
    duct_end end = {.b = b};
    TA_TRY(ta_air_on_faces(b, &patch->faces, &end.air, err));
    end.admittance = ta_air_ratios_of(b, &end.air).admittance;
    const ta_filter plane = {.d = end.admittance / b->model->air.speed_m_per_s};
    if (patch->boundary->kind == TA_ANECHOIC) TA_TRY(ta_add_face_flow(b, patch, &patch->faces, NULL, &plane, err));
    TA_TRY(ta_add_face_term(b, role_of(patch->boundary), &patch->faces, NULL, &plane, err));
    return ta_each_piece(b, patch, add_modes, &end, err);
}
