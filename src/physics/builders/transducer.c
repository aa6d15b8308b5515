#include "physics/builders/transducer.h"

#include "physics/builders/ear_simulator.h"

/* w = factor times the signal. */
static int add_driven(ta_network *network, int source, double factor) {
    const int velocity = ta_network_add_unknowns(network, 1);
    ta_network_put(network, velocity, velocity, 1, 0);
    ta_network_put_signal(network, velocity, source, -factor);
    return velocity;
}

/* The whole device has sector / parts such motors, side by side on the same nodes. */
void ta_transducer_join_coil(ta_network *network, int sector, int velocity, ta_transducer *body) {
    const ta_motor *motor = &body->motor;
    if (body->source >= 0) {
        body->voltage = add_driven(network, body->source, 1);
        body->current = ta_network_add_unknowns(network, 1);
        ta_network_put(network, body->current, body->voltage, -1, 0);
    } else {
        body->voltage = ta_network_add_difference(network, body->nodes[0], body->nodes[1]);
        body->current = ta_network_add_branch(network, body->nodes[0], body->nodes[1], (double)sector / body->parts);
    }
    ta_network_put(network, body->current, body->current, motor->Re_ohm, motor->Le_h);
    ta_network_put_loss(network, TA_ELECTRICAL_NOISE, body->current, TA_GROUND, motor->Re_ohm * body->parts / sector);
    ta_network_put(network, body->current, velocity, motor->Bl_t_m, 0);
    ta_network_put(network, velocity, body->current, -motor->Bl_t_m, 0);
}

void ta_transducer_put_friction(ta_network *network, int sector, const ta_transducer *body) {
    ta_network_put(network, body->velocity, body->velocity, body->motor.Rms_n_s_per_m, 0);
    ta_network_put_loss(network, TA_MECHANICAL_NOISE, body->velocity, TA_GROUND,
                        body->motor.Rms_n_s_per_m * body->parts / sector);
}

static void join_suspension(ta_network *network, const ta_air *air, int sector, ta_transducer *body) {
    const ta_motor *motor = &body->motor;
    const double bulk_pa = air->density_kg_per_m3 * air->speed_m_per_s * air->speed_m_per_s,
                 whole_m2 = body->parts * body->area_m2;
    const double back_n_per_m = motor->back_volume_m3 > 0 ? bulk_pa * whole_m2 * whole_m2 / motor->back_volume_m3 : 0;
    const int w = body->velocity = ta_network_add_unknowns(network, 2), spring = w + 1;
    ta_transducer_put_friction(network, sector, body);
    ta_network_put(network, w, w, 0, motor->Mmd_kg);
    ta_network_put(network, w, spring, 1, 0);
    ta_network_put(network, spring, spring, 0, 1 / (1 / motor->Cms_m_per_n + back_n_per_m));
    ta_network_put(network, spring, w, -1, 0);
    ta_network_put_force(network, w, ta_network_add_shape(network, w, body->absorbs), body->parts);
    if (body->kind == TA_DRIVER) ta_transducer_join_coil(network, sector, w, body);
}

/* The voltage between the nodes is the face's mean pressure, and the current from the first is the flow into the air.
 */
static void join_terminal(ta_network *network, int copies, ta_transducer *body) {
    const double amperes = copies * body->area_m2 / (body->is_cgs ? 1e-6 : 1), pa_per_volt = body->is_cgs ? 0.1 : 1;
    body->velocity = ta_network_add_branch(network, body->nodes[0], body->nodes[1], amperes);
    const int shape = ta_network_add_shape(network, body->velocity, body->absorbs);
    ta_network_put_force(network, body->velocity, shape, 1 / (body->area_m2 * pa_per_volt));
}

/* A port drives twice the incoming wave's flow, and the term of its duct's end takes the outgoing wave. */
static void join_port(ta_network *network, int shape, double impedance, ta_transducer *body) {
    body->velocity = ta_network_add_difference(network, body->velocity, TA_GROUND);
    ta_network_put_force(network, body->velocity, shape, 1 / (body->area_m2 * impedance));
}

void ta_transducer_join(ta_network *network, const ta_air *air, int sector, ta_transducer *body) {
    const double impedance = air->density_kg_per_m3 * air->speed_m_per_s;
    if (body->kind == TA_DRIVER || body->kind == TA_DIAPHRAGM) {
        join_suspension(network, air, sector, body);
    } else if (body->kind == TA_IEC711) {
        body->nodes[1] = TA_GROUND;
        ta_ear_simulator_join(network, air, (double)sector / body->parts, &body->nodes[0], &body->voltage);
        join_terminal(network, body->parts, body);
    } else if (body->kind == TA_TERMINAL) {
        join_terminal(network, sector, body);
    } else {
        body->velocity = add_driven(network, body->source, body->kind == TA_PORT ? 2 / impedance : 1);
        const int shape = ta_network_add_shape(network, body->velocity, false);
        if (body->kind == TA_PORT) join_port(network, shape, impedance, body);
    }
    body->flow = body->velocity;
}

ta_input ta_transducer_input(const ta_transducer *body) {
    return (ta_input){.name = body->name,
                      .kind = body->is_window                 ? TA_INPUT_PRESSURE
                              : body->kind == TA_PISTON       ? TA_INPUT_VELOCITY
                              : body->kind == TA_PORT         ? TA_INPUT_WAVE
                              : body->kind == TA_MONOPOLE     ? TA_INPUT_FLOW
                              : body->kind == TA_DRIVEN_SHEET ? TA_INPUT_PRESSURE
                                                              : TA_INPUT_VOLTAGE,
                      .gain = body->gain,
                      .delay_s = body->delay_s,
                      .probe = body->probe,
                      .area_m2 = body->area_m2,
                      .moving_m2 = body->moving_m2,
                      .extra_impedance = body->extra_impedance,
                      .velocity = -1};
}

/* A piston's velocity is its signal. */
static int velocity_output(ta_network *network, const ta_transducer *body, int unknown) {
    return body->kind == TA_PISTON && !body->is_window ? -1 : ta_network_add_output(network, unknown);
}

void ta_transducer_read(ta_network *network, const ta_transducer *body, ta_readout *readout) {
    readout->input = body->source;
    if (readout->kind == TA_RECEIVE_IMPEDANCE) readout->area_m2 = body->area_m2;
    if (readout->kind == TA_RECEIVE_IMPEDANCE || readout->kind == TA_RECEIVE_DISPLACEMENT ||
        readout->kind == TA_RECEIVE_VELOCITY)
        readout->output =
            velocity_output(network, body, readout->kind == TA_RECEIVE_IMPEDANCE ? body->flow : body->velocity);
    if (readout->kind == TA_RECEIVE_ELECTRICAL || readout->kind == TA_RECEIVE_MICROPHONE ||
        readout->kind == TA_RECEIVE_VOLTAGE)
        readout->output = ta_network_add_output(network, body->voltage);
    if (readout->kind == TA_RECEIVE_ELECTRICAL) readout->divisor = ta_network_add_output(network, body->current);
}

void ta_transducers_read_flows(ta_network *network, int count, const ta_transducer *bodies, ta_readouts *readouts) {
    bool is_wanted = false;
    for (int r = 0; r < readouts->receiver_count; r++) is_wanted |= readouts->items[r].kind == TA_RECEIVE_IMPEDANCE;
    for (const ta_transducer *body = bodies; is_wanted && body < bodies + count; body++)
        if (body->name && body->source >= 0)
            readouts->inputs[body->source].velocity = velocity_output(network, body, body->flow);
}
