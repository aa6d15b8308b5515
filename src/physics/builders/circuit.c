/* The case's circuit in the network, by modified nodal analysis. Its nodes are the network's first unknowns. */
#include <string.h>

#include "physics/builders/builder.h"
#include "physics/model/passivity.h"

/* Whether the part's current is an unknown. A resistor of 0 ohms has no conductance. */
static bool has_branch(const ta_circuit_part *part) {
    return part->letter == 'R' ? part->value == 0 : !strchr("CK", part->letter);
}

/* The current of an F, a G or an I is given. Its equation has no voltage. */
static int add_branch(ta_network *network, const ta_circuit_part *part) {
    if (!strchr("FGI", part->letter)) return ta_network_add_branch(network, part->nodes[0], part->nodes[1], 1);
    const int current = ta_network_add_unknowns(network, 1);
    ta_network_put(network, part->nodes[0], current, 1, 0);
    ta_network_put(network, part->nodes[1], current, -1, 0);
    ta_network_put(network, current, current, -1, 0);
    return current;
}

static void add_input(const ta_builder *b, const ta_circuit_part *part, int row) {
    const int source = b->model->source_count++;
    ta_network_put_signal(b->network, row, source, 1);
    b->readouts->inputs[source] = (ta_input){.name = part->name,
                                             .kind = part->letter == 'V' ? TA_INPUT_VOLTAGE : TA_INPUT_CURRENT,
                                             .gain = part->value,
                                             .probe = -1,
                                             .velocity = -1};
}

static void add_part(const ta_builder *b, int index) {
    const ta_circuit_part *parts = b->spec->circuit->parts, *part = &parts[index];
    ta_network *network = b->network;
    const int *nodes = part->nodes, row = b->currents[index];
    switch (part->letter) {
    case 'R': ta_network_put_admittance(network, nodes[0], nodes[1], row < 0 ? 1 / part->value : 0, 0); break;
    case 'C': ta_network_put_admittance(network, nodes[0], nodes[1], 0, part->value); break;
    case 'L': ta_network_put(network, row, row, 0, part->value); break;
    case 'K':
        for (int k = 0; k < 2; k++)
            ta_network_put(network, b->currents[part->others[k]], b->currents[part->others[1 - k]], 0,
                           part->value * sqrt(parts[part->others[0]].value * parts[part->others[1]].value));
        break;
    case 'E':
    case 'G':
        ta_network_put(network, row, nodes[2], part->value, 0);
        ta_network_put(network, row, nodes[3], -part->value, 0);
        break;
    case 'F':
    case 'H': ta_network_put(network, row, b->currents[part->others[0]], part->value, 0); break;
    default: break;
    }
}

/* Marks the nodes from which a current can flow to a source or to a driver's coil, other than through the ground. */
static void find_electrical_nodes(const ta_builder *b, bool *is_electrical) {
    const ta_circuit *circuit = b->spec->circuit;
    for (const ta_boundary *d = b->spec->boundaries; d < b->spec->boundaries + b->spec->boundary_count; d++)
        if (d->is_in_circuit && !d->is_cgs) is_electrical[d->nodes[0] + 1] = is_electrical[d->nodes[1] + 1] = true;
    for (bool spreads = true; spreads;) {
        spreads = is_electrical[0] = false;
        for (const ta_circuit_part *p = circuit->parts; p < circuit->parts + circuit->part_count; p++) {
            bool *ends[2] = {&is_electrical[p->nodes[0] + 1], &is_electrical[p->nodes[1] + 1]};
            if (p->letter == 'K' || !(ta_part_is_source(p) || *ends[0] || *ends[1])) continue;
            for (int k = 0; k < 2; k++)
                if (p->nodes[k] >= 0 && !*ends[k]) spreads = *ends[k] = true;
        }
    }
}

/* Beyond the gyrator of a model in CGS units, a watt of the circuit is a ten-millionth of one. */
static ta_status add_noise(const ta_builder *b, ta_error *err) {
    const ta_circuit *circuit = b->spec->circuit;
    bool *is_electrical = TA_NEW(b->scratch, bool, (size_t)circuit->node_count + 1), has_cgs = false;
    TA_TRY(ta_pool_check(b->scratch, err));
    find_electrical_nodes(b, is_electrical);
    bool all_is_cgs = false;
    for (const ta_boundary *d = b->spec->boundaries; d < b->spec->boundaries + b->spec->boundary_count; d++)
        has_cgs |= d->is_cgs,
            all_is_cgs |= d->is_cgs && (is_electrical[d->nodes[0] + 1] || is_electrical[d->nodes[1] + 1]);
    for (const ta_circuit_part *p = circuit->parts; p < circuit->parts + circuit->part_count; p++) {
        const bool is_cgs =
            all_is_cgs || (has_cgs && !is_electrical[p->nodes[0] + 1] && !is_electrical[p->nodes[1] + 1]);
        if (p->letter == 'R' && p->value > 0)
            ta_network_put_loss(b->network, is_cgs ? TA_MECHANICAL_NOISE : TA_ELECTRICAL_NOISE, p->nodes[0],
                                p->nodes[1], (is_cgs ? 1e7 : 1) / p->value);
    }
    return TA_OK;
}

ta_status ta_add_circuit(ta_builder *b, ta_error *err) {
    const ta_circuit *circuit = b->spec->circuit;
    b->currents = TA_NEW(b->scratch, int, circuit->part_count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int k = 0; k < circuit->part_count; k++)
        b->currents[k] = has_branch(&circuit->parts[k]) ? add_branch(b->network, &circuit->parts[k]) : TA_GROUND;
    for (int k = 0; k < circuit->part_count; k++) add_part(b, k);
    for (int k = 0; k < circuit->part_count; k++)
        if (ta_part_is_source(&circuit->parts[k])) add_input(b, &circuit->parts[k], b->currents[k]);
    return add_noise(b, err);
}

void ta_read_circuit_outputs(const ta_builder *b, const ta_receiver *receiver, ta_readout *readout) {
    ta_network *network = b->network;
    const ta_circuit_part *source =
        receiver->kind == TA_RECEIVE_ELECTRICAL ? &b->spec->circuit->parts[receiver->part] : NULL;
    const int *nodes = source ? source->nodes : receiver->nodes;
    readout->output = ta_network_add_output(network, ta_network_add_difference(network, nodes[0], nodes[1]));
    if (!source) return;
    /* The load's current leaves the source at its first node. */
    readout->divisor =
        ta_network_add_output(network, ta_network_add_difference(network, TA_GROUND, b->currents[receiver->part]));
    for (int j = 0; j < b->model->source_count; j++)
        if (b->readouts->inputs[j].name == source->name) readout->input = j;
}

static bool may_be_active(const ta_circuit_part *part) {
    return strchr("EFGHK", part->letter) || (strchr("RLC", part->letter) && part->value < 0);
}

/* Of the parts that can, the one that gives out the most power in this solution. */
static const ta_circuit_part *find_culprit(const ta_builder *b, const double complex *x) {
    const ta_circuit *circuit = b->spec->circuit;
    const ta_circuit_part *culprit = NULL;
    double most = -INFINITY;
    for (int k = 0; k < circuit->part_count; k++) {
        const ta_circuit_part *part = &circuit->parts[k];
        if (!may_be_active(part)) continue;
        const double complex volts =
            (part->nodes[0] < 0 ? 0 : x[part->nodes[0]]) - (part->nodes[1] < 0 ? 0 : x[part->nodes[1]]);
        const double complex amperes = b->currents[k] >= 0   ? x[b->currents[k]]
                                       : part->letter == 'R' ? volts / part->value
                                                             : 0;
        const double power = part->letter == 'K' ? 0 : -creal(conj(volts) * amperes);
        if (power > most || !culprit) most = power, culprit = part;
    }
    return culprit;
}

static ta_status refuse_singular(const ta_builder *b, int unknown, ta_error *err) {
    const ta_circuit *circuit = b->spec->circuit;
    if (unknown < circuit->node_count)
        return TA_REFUSE_AT(
            err, circuit->nodes[unknown].origin,
            "the node \"%.200s\" is floating: nothing fixes its voltage; join it to the ground through a resistor",
            circuit->nodes[unknown].name);
    ta_origin origin = circuit->parts->origin;
    const char *name = "a part";
    for (int k = 0; k < circuit->part_count; k++)
        if (b->currents[k] == unknown) origin = circuit->parts[k].origin, name = circuit->parts[k].name;
    for (int i = 0; i < b->spec->boundary_count; i++)
        if (b->spec->boundaries[i].is_in_circuit && b->transducers[i].velocity == unknown)
            origin = (ta_origin){b->spec->path, b->spec->boundaries[i].faces.line}, name = b->transducers[i].name;
    return TA_REFUSE_AT(err, origin,
                        "nothing limits the current in %.200s, which lies in a loop of voltage sources, wires and "
                        "terminals; put a resistor in the loop",
                        name);
}

ta_status ta_check_network(ta_builder *b, ta_error *err) {
    const ta_settings *settings = &b->spec->settings;
    const double s = 2 * M_PI * sqrt(settings->low_hz * settings->high_hz);
    ta_network_solver solver;
    ta_poles poles;
    ta_activity activity;
    TA_TRY(ta_network_solver_create(b->scratch, b->network, &solver, err));
    const ta_status status = ta_network_factor(&solver, s, err);
    if (status != TA_OK) return solver.singular >= 0 ? refuse_singular(b, solver.singular, err) : status;
    TA_TRY(ta_network_poles(b->scratch, &solver, s, &poles, err));
    for (const double complex *p = poles.items; p < poles.items + poles.count; p++)
        if (fabs(cimag(*p)) > 4 * fabs(creal(*p))) ta_network_add_resonance(b->network, fabs(cimag(*p)) / (2 * M_PI));
    TA_TRY(ta_pool_check(b->pool, err));
    if (!find_culprit(b, solver.x)) return TA_OK;
    TA_TRY(ta_network_find_activity(&solver, &poles, settings->low_hz / 100, 1000 * settings->high_hz, &activity, err));
    if (activity.kind == TA_IS_PASSIVE) return TA_OK;
    const ta_circuit_part *culprit = find_culprit(b, solver.x);
    return TA_REFUSE_AT(
        err, culprit->origin,
        "the circuit makes energy: %s at %.4g Hz, and most of that comes from %.200s; check its sign and its "
        "value, since the two halves of a gyrator or a transformer must match",
        activity.kind == TA_OSCILLATES ? "it grows by itself" : "it gives the air more than it takes",
        activity.frequency_hz, culprit->name);
}
