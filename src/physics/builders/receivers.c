/* The probes of the receivers in the mesh, and the places of those far from it. */
#include <string.h>

#include "base/vector.h"
#include "physics/builders/local_air.h"

ta_status ta_add_point_probe(ta_builder *b, const ta_site *site, double scale, int *probe, ta_error *err) {
    int rows[TA_MAX_NODES];
    double values[TA_MAX_NODES];
    ta_vector point = {0, rows, values};
    for (int k = 0; k < site->node_count; k++)
        if (ta_space_owns(b->space, site->nodes[k]))
            rows[point.count] = b->space->locals[site->nodes[k]], values[point.count++] = scale * site->weights[k];
    return ta_add_probe(b, &point, probe, err);
}

static ta_status add_mean(ta_builder *b, const ta_receiver *receiver, const ta_site *site, ta_readout *readout,
                          ta_error *err) {
    ta_surface surface;
    TA_TRY(ta_surface_create(b->scratch, b->space, &site->faces, &surface, err));
    if (!(surface.area_m2 > 0))
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: the faces of \"%s\" have no area; use a point on the axis",
                       b->spec->path, receiver->line, receiver->name);
    if (readout->kind == TA_RECEIVE_TRANSMISSION) {
        ta_air air;
        TA_TRY(ta_air_on_faces(b, &site->faces, &air, err));
        readout->area_m2 = surface.area_m2 * ta_air_ratios_of(b, &air).admittance;
    }
    return ta_add_surface_probe(b, &surface, NULL, 1 / surface.area_m2, &readout->probe, err);
}

static ta_readout bare_readout(const ta_receiver *receiver, ta_receiver_kind kind) {
    return (ta_readout){.name = receiver->name, .kind = kind, .input = -1, .output = -1, .divisor = -1, .source = -1};
}

static ta_status add_receiver(ta_builder *b, int r, ta_error *err) {
    const ta_receiver *receiver = &b->spec->receivers[r];
    const ta_site *site = &b->space->device->sites[r];
    ta_readout *readout = &b->readouts->items[r];
    const ta_transducer *body = receiver->boundary < 0 ? NULL : &b->transducers[receiver->boundary];
    *readout = bare_readout(receiver, receiver->kind);
    readout->has_noise = receiver->has_noise;
    if (receiver->has_noise && receiver->kind == TA_RECEIVE_POINT &&
        (b->spec->settings.sector > 1 || (b->space->device->dimension == 2 && receiver->point_m[0] != 0)))
        ta_warn(b->log,
                "%s:%d: the noise of \"%s\" is that of the mean over all images of its point, which may be less than a "
                "single point's; mesh the whole device",
                b->spec->path, receiver->line, receiver->name);
    if (body && body->name) ta_transducer_read(b->network, body, readout);
    if (body && !body->name && receiver->kind == TA_RECEIVE_VELOCITY) { /* ta_add_face_flow completes its equation. */
        const int mean = ta_network_add_unknowns(b->network, 1);
        ta_network_put(b->network, mean, mean, 1, 0);
        readout->output = ta_network_add_output(b->network, mean);
    }
    if (!body && (receiver->kind == TA_RECEIVE_VOLTAGE || receiver->kind == TA_RECEIVE_ELECTRICAL))
        ta_read_circuit_outputs(b, receiver, readout);
    if (receiver->kind == TA_RECEIVE_IMPEDANCE && readout->area_m2 == 0)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: the source has no net flow, so \"%s\" has no impedance; use a surface receiver",
                       b->spec->path, receiver->line, receiver->name);
    switch (receiver->kind) {
    case TA_RECEIVE_FAR:
    case TA_RECEIVE_POLAR:
    case TA_RECEIVE_ELECTRICAL:
    case TA_RECEIVE_VOLTAGE:
    case TA_RECEIVE_MICROPHONE:
    case TA_RECEIVE_VELOCITY:
    case TA_RECEIVE_DISPLACEMENT: return TA_OK;
    case TA_RECEIVE_POINT: return ta_add_point_probe(b, site, 1, &readout->probe, err);
    default: return add_mean(b, receiver, site, readout, err);
    }
}

ta_status ta_add_receivers(ta_builder *b, ta_error *err) {
    b->readouts->receiver_count = b->spec->receiver_count;
    b->readouts->items = TA_NEW(b->pool, ta_readout, b->spec->receiver_count);
    b->readouts->polars = TA_NEW(b->pool, ta_polar_readout, b->spec->receiver_count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int r = 0; r < b->spec->receiver_count; r++) TA_TRY(add_receiver(b, r, err));
    ta_transducers_read_flows(b->network, b->spec->boundary_count, b->transducers, b->readouts);
    return TA_OK;
}

/* The axis; and the directions of 90 degrees on the horizontal and on the vertical arc. */
typedef struct frame {
    double axis[3], sides[2][3];
} frame;

/* Unless the case says otherwise, a polar looks out of the baffle, or along z; and y is up, unless it looks along y. */
static frame frame_of(const ta_builder *b, const ta_arcs *arcs, const double *baffle) {
    frame f = {0};
    if (ta_norm3(arcs->axis) > 0)
        ta_add3(f.axis, 1, arcs->axis);
    else if (baffle)
        ta_add3(f.axis, -1, baffle);
    else
        f.axis[b->space->device->dimension - 1] = 1;
    double *up = memcpy(f.sides[1], arcs->up, sizeof arcs->up);
    if (ta_norm3(up) == 0 || fabs(ta_dot3(up, f.axis)) > 0.999) {
        memset(up, 0, sizeof arcs->up);
        up[fabs(f.axis[1]) > 0.9 ? 2 : 1] = 1;
    }
    ta_add3(up, -ta_dot3(up, f.axis), f.axis);
    ta_add3(up, 1 / ta_norm3(up) - 1, (const double[]){up[0], up[1], up[2]});
    ta_cross3(up, f.axis, f.sides[0]);
    return f;
}

static ta_listener listener_at(const ta_receiver *receiver, ta_readout *readout, const frame *f, int side,
                               double angle_deg) {
    ta_listener listener = {receiver, readout, {0}, false};
    ta_add3(listener.point_m, 1, receiver->point_m);
    ta_add3(listener.point_m, receiver->arcs.distance_m * cos(angle_deg * M_PI / 180), f->axis);
    ta_add3(listener.point_m, receiver->arcs.distance_m * sin(angle_deg * M_PI / 180), f->sides[side]);
    return listener;
}

/* The arcs go all the way round, with 180 degrees once; or, in front of a baffle, from side to side. */
static ta_status add_arcs(ta_builder *b, int r, const double *baffle, int *count, ta_listener *listeners,
                          ta_error *err) {
    const ta_receiver *receiver = &b->spec->receivers[r];
    const frame f = frame_of(b, &receiver->arcs, baffle);
    const double step_deg = receiver->arcs.step_deg, reach_deg = baffle && ta_dot3(baffle, f.axis) < -0.999 ? 90 : 180;
    const int last = (int)(reach_deg / step_deg + 1e-9), first = -last + (last * step_deg > 180 - 1e-6);
    ta_polar_readout *polar = &b->readouts->polars[b->readouts->polar_count++];
    *polar = (ta_polar_readout){r, last - first + 1, TA_NEW(b->pool, double, last - first + 1),
                                TA_NEW(b->pool, ta_readout, 2 * (size_t)(last - first + 1))};
    TA_TRY(ta_pool_check(b->pool, err));
    for (int k = 0; k < 2 * polar->angle_count; k++) {
        const double angle_deg = polar->angles_deg[k % polar->angle_count] =
            step_deg * (first + k % polar->angle_count);
        polar->points[k] = bare_readout(receiver, TA_RECEIVE_FAR);
        listeners[*count] = listener_at(receiver, &polar->points[k], &f, k / polar->angle_count, angle_deg);
        listeners[(*count)++].is_on_arc = true;
    }
    return TA_OK;
}

/* What flows in through a flue's window is drawn from the open air, as by a small source there. */
static ta_status hear_window(ta_builder *b, const ta_patch *patch, int count, const ta_listener *listeners,
                             ta_error *err) {
    const ta_transducer *body = &b->transducers[patch->boundary - b->spec->boundaries];
    const ta_air *air = &b->model->air;
    ta_surface surface;
    TA_TRY(ta_surface_create(b->scratch, b->space, &patch->faces, &surface, err));
    double centre_m[3];
    ta_centre_of(b, &surface, centre_m);
    ta_radiator from = {TA_FROM_WINDOW, body->probe, sqrt(b->readouts->contacts.face_m2 / M_PI),
                        .weight =
                            -air->density_kg_per_m3 * air->speed_m_per_s * b->spec->settings.sector * body->area_m2};
    for (const ta_listener *listener = listeners; listener < listeners + count; listener++) {
        from.distance_m = ta_distance3(listener->point_m, centre_m);
        if (from.distance_m < 2 * from.radius_m)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s:%d: receiver \"%s\" is %.3g mm from the flue, too near to be far; move it",
                           b->spec->path, listener->receiver->line, listener->receiver->name, 1e3 * from.distance_m);
        TA_TRY(ta_add_radiator(b, listener->readout, &from, err));
    }
    return TA_OK;
}

ta_status ta_list_listeners(ta_builder *b, const double *baffle, int *count, ta_listener **out, ta_error *err) {
    const ta_case *spec = b->spec;
    size_t most = spec->receiver_count;
    for (int r = 0; r < spec->receiver_count; r++)
        if (spec->receivers[r].kind == TA_RECEIVE_POLAR)
            most += 2 * (size_t)(360 / spec->receivers[r].arcs.step_deg + 2);
    ta_listener *listeners = *out = TA_NEW(b->scratch, ta_listener, most);
    TA_TRY(ta_pool_check(b->scratch, err));
    *count = 0;
    for (int r = 0; r < spec->receiver_count; r++) {
        const ta_receiver *receiver = &spec->receivers[r];
        if (receiver->kind != TA_RECEIVE_FAR && receiver->kind != TA_RECEIVE_POLAR) continue;
        const frame f = frame_of(b, &receiver->arcs, baffle);
        listeners[(*count)++] = listener_at(receiver, &b->readouts->items[r], &f, 0, 0);
    }
    for (int r = 0; r < spec->receiver_count; r++)
        if (spec->receivers[r].kind == TA_RECEIVE_POLAR) TA_TRY(add_arcs(b, r, baffle, count, listeners, err));
    const ta_device *device = b->space->device;
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
        if (ta_boundary_is_flue(patch->boundary)) TA_TRY(hear_window(b, patch, *count, listeners, err));
    return TA_OK;
}
