#include "physics/model/network.h"

int ta_network_add_unknowns(ta_network *network, int count) {
    network->size += count;
    return network->size - count;
}

static void put(ta_network *network, ta_column kind, ta_entry entry) {
    ta_entries *list = &network->entries[kind];
    if (entry.row == TA_GROUND || entry.column == TA_GROUND || (entry.value == 0 && entry.of_rate == 0)) return;
    ta_entry *items =
        ta_grow(network->pool, list->items, list->count, (size_t)list->count + 1, &list->capacity, sizeof entry);
    if (items) list->items = items, items[list->count++] = entry;
}

void ta_network_put(ta_network *network, int row, int column, double value, double of_rate) {
    put(network, TA_OF_UNKNOWN, (ta_entry){row, column, value, of_rate});
}

void ta_network_put_force(ta_network *network, int row, int shape, double value) {
    put(network, TA_OF_FORCE, (ta_entry){row, shape, value, 0});
}

void ta_network_put_signal(ta_network *network, int row, int source, double value) {
    put(network, TA_OF_SIGNAL, (ta_entry){row, source, value, 0});
}

void ta_network_put_admittance(ta_network *network, int a, int b, double conductance, double capacitance) {
    ta_network_put(network, a, a, conductance, capacitance);
    ta_network_put(network, b, b, conductance, capacitance);
    ta_network_put(network, a, b, -conductance, -capacitance);
    ta_network_put(network, b, a, -conductance, -capacitance);
}

void ta_network_put_noise(ta_network *network, ta_column kind, int row, int other_row, double value, double xi) {
    if (value != 0) put(network, kind, (ta_entry){row, other_row, value, xi});
}

void ta_network_put_loss(ta_network *network, ta_column kind, int a, int b, double value) {
    for (int k = 0; k < 4; k++)
        ta_network_put_noise(network, kind, k / 2 ? b : a, k % 2 ? b : a, k % 3 ? -value : value, 0);
}

int ta_network_add_branch(ta_network *network, int a, int b, double copies) {
    const int current = ta_network_add_unknowns(network, 1);
    ta_network_put(network, a, current, copies, 0);
    ta_network_put(network, b, current, -copies, 0);
    ta_network_put(network, current, a, -1, 0);
    ta_network_put(network, current, b, 1, 0);
    return current;
}

int ta_network_add_difference(ta_network *network, int a, int b) {
    const int difference = ta_network_add_branch(network, a, b, 0);
    ta_network_put(network, difference, difference, 1, 0);
    return difference;
}

static int append(ta_network *network, ta_indices *list, int index) {
    int *items =
        ta_grow(network->pool, list->items, list->count, (size_t)list->count + 1, &list->capacity, sizeof index);
    if (!items) return 0;
    list->items = items, items[list->count] = index;
    return list->count++;
}

int ta_network_add_shape(ta_network *network, int velocity, bool absorbs) {
    const int shape = append(network, &network->velocities, velocity);
    if (absorbs) append(network, &network->absorbers, shape);
    return shape;
}

int ta_network_add_output(ta_network *network, int unknown) {
    for (int k = 0; k < network->outputs.count; k++)
        if (network->outputs.items[k] == unknown) return k;
    return append(network, &network->outputs, unknown);
}

void ta_network_add_resonance(ta_network *network, double frequency_hz) {
    const size_t count = network->resonance_count;
    double *items =
        ta_grow(network->pool, network->resonances_hz, count, count + 1, &network->resonance_capacity, sizeof *items);
    if (items) network->resonances_hz = items, items[network->resonance_count++] = frequency_hz;
}

ta_status ta_network_finish(ta_network *network, ta_error *err) {
    const ta_entries *list = &network->entries[TA_OF_UNKNOWN];
    int *rows = TA_NEW(network->pool, int, list->count), *columns = TA_NEW(network->pool, int, list->count);
    TA_TRY(ta_pool_check(network->pool, err));
    for (int k = 0; k < list->count; k++) rows[k] = list->items[k].row, columns[k] = list->items[k].column;
    return ta_lu_pattern_create(network->pool, network->size, list->count, rows, columns, &network->pattern, err);
}
