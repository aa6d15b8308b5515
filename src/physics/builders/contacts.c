#include "physics/builders/contacts.h"

#include <string.h>

#include "physics/builders/local_air.h"

/* The face moves with the signal, and with the reed, which the air presses on:
 *
 *     face w = face signal + area v,        mass (s + omega / q + omega^2 / s) v + area p = 0. */
static void put_reed(ta_network *network, const ta_blower *reed, double face_m2, int shape, const ta_transducer *body) {
    const double omega = 2 * M_PI * reed->frequency_hz;
    const int v = ta_network_add_unknowns(network, 2), spring = v + 1;
    ta_network_put(network, body->velocity, v, -reed->area_m2 / face_m2, 0);
    ta_network_put(network, v, v, omega / reed->q, 1);
    ta_network_put(network, v, spring, omega, 0);
    ta_network_put_force(network, v, shape, reed->area_m2 / (reed->mass_kg * body->area_m2));
    ta_network_put(network, spring, spring, 0, 1);
    ta_network_put(network, spring, v, -omega, 0);
}

/* The mass of the air in and about a window of area d^2, as WIDesigner has it from measurements of whistles:
 * rho (4.30 + 2.87 depth / d) / (2 pi d). Of the first number, 1.8 lies inside, where a mesh that ends at the window
 * itself has it already. */
static double window_mass(const ta_blower *flue, const ta_air *air, double face_m2) {
    const double d_m = sqrt(flue->length_m * flue->width_m);
    const double inside = fmax(0, fmin(1, (1 - d_m / sqrt(face_m2)) / 0.4));
    return air->density_kg_per_m3 * (2.5 + 1.8 * inside + 2.87 * flue->depth_m / d_m) / (2 * M_PI * d_m);
}

/* The signal is a pressure across the window. Its mass L lies beside a resistance R, which together radiate as a small
 * source does, with a resistance of rho omega^2 / (4 pi c). With u the velocity that passes through the mass,
 *
 *     s L face u + p = signal,        R (w - u) = s L u. */
static void put_window(ta_network *network, const ta_air *air, const ta_contacts *contacts, int shape,
                       const ta_transducer *body) {
    const double L = window_mass(&contacts->blower, air, contacts->face_m2);
    const int u = ta_network_add_unknowns(network, 1);
    ta_network_put(network, body->velocity, u, -1, -air->density_kg_per_m3 / (4 * M_PI * air->speed_m_per_s * L));
    ta_network_put(network, u, u, 0, L * contacts->face_m2);
    ta_network_put_force(network, u, shape, 1 / body->area_m2);
    ta_network_put_signal(network, u, body->source, -1);
}

void ta_join_blower(ta_builder *b, const ta_blower *blower, const ta_air *air, ta_transducer *body) {
    ta_network *network = b->network;
    ta_contacts *contacts = &b->readouts->contacts;
    contacts->is_blown = true, contacts->blower = *blower, contacts->blown_source = body->source;
    contacts->face_m2 = body->parts * body->area_m2, contacts->density_kg_per_m3 = air->density_kg_per_m3;
    body->flow = body->velocity = ta_network_add_unknowns(network, 1);
    body->is_window = blower->kind == TA_FLUE;
    contacts->blown_output = body->is_window ? ta_network_add_output(network, body->velocity) : -1;
    const int shape = ta_network_add_shape(network, body->velocity, false);
    ta_network_put(network, body->velocity, body->velocity, 1, 0);
    if (body->is_window)
        put_window(network, air, contacts, shape, body);
    else
        ta_network_put_signal(network, body->velocity, body->source, -1);
    if (blower->kind == TA_REED) put_reed(network, blower, contacts->face_m2, shape, body);
}

/* Gives the source that is the contact's effort. */
static ta_status add_contact(ta_builder *b, ta_model_contact contact, int flow, int *source, ta_error *err) {
    ta_contacts *contacts = &b->readouts->contacts;
    if (contacts->count == TA_MAX_CONTACTS || b->model->source_count == TA_MAX_SOURCES)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: \"%s\" is past the limit of %d jets, cones and coils that are not linear, or of %d with "
                       "the sources; leave out those that matter least",
                       b->spec->path, contact.name, TA_MAX_CONTACTS, TA_MAX_SOURCES);
    if (!contacts->items) contacts->items = TA_NEW(b->pool, ta_model_contact, TA_MAX_CONTACTS);
    TA_TRY(ta_pool_check(b->pool, err));
    contact.output = ta_network_add_output(b->network, flow);
    contacts->items[contacts->count++] = contact;
    *source = b->model->source_count++;
    b->readouts->source_count = b->network->source_count = b->model->source_count;
    b->readouts->inputs[*source] =
        (ta_input){.name = contact.name, .kind = TA_INPUT_PRESSURE, .probe = -1, .velocity = -1};
    return TA_OK;
}

ta_status ta_add_motor_contacts(ta_builder *b, ta_error *err) {
    for (const ta_transducer *body = b->transducers; body < b->transducers + b->spec->boundary_count; body++) {
        const ta_motor *motor = &body->motor;
        if (!body->name || !(ta_motor_is_curved(&motor->curves) || motor->curves.Xmax_m > 0)) continue;
        const double copies = (double)b->spec->settings.sector / body->parts;
        int source;
        TA_TRY(add_contact(b, (ta_model_contact){body->name, TA_AT_CONE, .weight = copies, .curves = motor->curves},
                           body->velocity, &source, err));
        ta_network_put_signal(b->network, body->velocity, source, -1);
        if (!motor->curves.Bl.count && !motor->curves.Le.count) continue;
        TA_TRY(add_contact(
            b,
            (ta_model_contact){body->name, TA_AT_COIL, .weight = copies, .Re_ohm = motor->Re_ohm, .Le_h = motor->Le_h},
            body->current, &source, err));
        ta_network_put_signal(b->network, body->current, source, -1);
    }
    return TA_OK;
}

/* Gives an unknown that is the filter's response to the unknown `drive`, whose equation the caller completes. */
static int add_filtered(ta_network *network, const ta_filter *Y, double scale, int *drive) {
    const int out = ta_network_add_unknowns(network, 2 + Y->order), in = *drive = out + 1, z = out + 2;
    ta_network_put(network, in, in, 1, 0);
    ta_network_put(network, out, out, 1, 0);
    ta_network_put(network, out, in, -scale * Y->d, -scale * Y->e);
    for (int i = 0; i < Y->order; i++) {
        ta_network_put(network, out, z + i, -scale * Y->c[i], 0);
        ta_network_put(network, z + i, z + i, 0, 1);
        ta_network_put(network, z + i, in, -Y->b[i], 0);
        for (int j = 0; j < Y->order; j++)
            if (Y->A[i][j] != 0) ta_network_put(network, z + i, z + j, -Y->A[i][j], 0);
    }
    if (Y->k == 0) return out;
    const int integral = ta_network_add_unknowns(network, 1);
    ta_network_put(network, integral, integral, 0, 1);
    ta_network_put(network, integral, in, -scale * Y->k, 0);
    ta_network_put(network, out, integral, -1, 0);
    return out;
}

/* The integrals of the shape functions over the faces, less those over their back. */
static ta_status load_jump(ta_builder *b, const ta_surface *front, const ta_elements *back, ta_vector *out,
                           ta_error *err) {
    TA_TRY(ta_surface_load(b->scratch, front, NULL, 1, out, err));
    if (!back || back->count == 0) return TA_OK;
    ta_surface surface;
    ta_vector sides[2] = {*out};
    TA_TRY(ta_surface_create(b->scratch, b->space, back, &surface, err));
    TA_TRY(ta_surface_load(b->scratch, &surface, NULL, -1, &sides[1], err));
    const size_t most = (size_t)sides[0].count + sides[1].count;
    int *rows = TA_NEW(b->scratch, int, most), count = 0;
    double *values = TA_NEW(b->scratch, double, most);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int at[2] = {0, 0}; at[0] < sides[0].count || at[1] < sides[1].count;) {
        const int side =
            at[0] == sides[0].count || (at[1] < sides[1].count && sides[1].rows[at[1]] < sides[0].rows[at[0]]);
        const int row = sides[side].rows[at[side]];
        if (count == 0 || rows[count - 1] != row) rows[count++] = row;
        values[count - 1] += sides[side].values[at[side]++];
    }
    *out = (ta_vector){count, rows, values};
    return TA_OK;
}

/* A screen's faces may look either way, so its flow counts as positive along the axis that they look along most. */
static double sense_of(const ta_surface *surface, const ta_elements *back) {
    if (!back || back->count == 0) return 1;
    double sum[3] = {0}, largest = 0;
    for (int q = 0; q < surface->count; q++)
        for (int d = 0; d < 3; d++) sum[d] += surface->points[q].area_m2 * surface->points[q].normal[d];
    for (int d = 0; d < 3; d++) largest = fabs(sum[d]) > fabs(largest) ? sum[d] : largest;
    return largest < 0 ? -1 : 1;
}

static bool reads_flow(const ta_builder *b, int receiver, const ta_patch *patch) {
    const ta_receiver *r = &b->spec->receivers[receiver];
    return r->kind == TA_RECEIVE_VELOCITY && &b->spec->boundaries[r->boundary] == patch->boundary;
}

/* With an effort e behind the face, the mean speed into the air is v = Y (e - p) / rho. The face's term has the share
 * of p, so only that of e is left for the shape to drive. */
ta_status ta_add_face_flow(ta_builder *b, const ta_patch *patch, const ta_elements *faces, const ta_elements *back,
                           const ta_filter *admittance, ta_error *err) {
    const ta_boundary *boundary = patch->boundary;
    ta_network *network = b->network;
    bool is_wanted = boundary->jet > 0;
    for (int r = 0; r < b->spec->receiver_count; r++) is_wanted |= reads_flow(b, r, patch);
    if (!is_wanted || faces->count == 0) return TA_OK;
    ta_surface surface, whole;
    ta_vector load;
    TA_TRY(ta_surface_create(b->scratch, b->space, faces, &surface, err));
    TA_TRY(ta_surface_create(b->scratch, b->space, &patch->faces, &whole, err));
    TA_TRY(load_jump(b, &surface, back, &load, err));
    TA_TRY(ta_add_shape(b, &load, err));
    const double scale = 1 / b->model->air.density_kg_per_m3;
    int effort, drop, source;
    const int driven = add_filtered(network, boundary->jet > 0 ? admittance : &(ta_filter){0}, scale, &effort);
    const int speed = add_filtered(network, admittance, scale, &drop);
    ta_network_put(network, drop, effort, -1, 0);
    ta_network_put_force(network, drop, ta_network_add_shape(network, driven, false), 1 / surface.area_m2);
    for (int r = 0; r < b->spec->receiver_count; r++)
        if (reads_flow(b, r, patch))
            ta_network_put(network, network->outputs.items[b->readouts->items[r].output], speed,
                           sense_of(&surface, back) * surface.area_m2 / whole.area_m2, 0);
    if (boundary->jet == 0) return TA_OK;
    ta_air air;
    TA_TRY(ta_air_on_faces(b, faces, &air, err));
    const ta_model_contact jet = {boundary->faces.name, TA_AT_JET, .weight = b->spec->settings.sector * surface.area_m2,
                                  .jet = boundary->jet * scale * air.density_kg_per_m3};
    TA_TRY(add_contact(b, jet, speed, &source, err));
    ta_network_put_signal(network, effort, source, -1);
    return TA_OK;
}
