/* A netlist is either refused with a message, or gives finite parts on nodes that exist. */
#include <math.h>
#include <string.h>

#include "case/circuit/circuit.h"
#include "input.h"

static void check_part(const ta_circuit *circuit, const ta_circuit_part *part) {
    require(part->letter && strchr("RLCKEFGHVI", part->letter) && isfinite(part->value));
    const int node_count = part->letter == 'K' ? 0 : strchr("EG", part->letter) ? 4 : 2;
    for (int k = 0; k < node_count; k++)
        require(TA_GROUND_NODE <= part->nodes[k] && part->nodes[k] < circuit->node_count);
    for (int k = 0; k < 2; k++) require(0 <= part->others[k] && part->others[k] < circuit->part_count);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (memchr(data, '\\', size) || memmem(data, size, " /", 2) || memmem(data, size, "..", 2))
        return 0; /* No other files. */
    ta_pool pool = {0};
    ta_error err;
    ta_circuit circuit;
    ta_status status =
        ta_circuit_read(&pool, &(ta_netlist){.origin = {input_file(data, size), 1}}, NULL, &circuit, &err);
    for (int k = 0; status == TA_OK && k < circuit.part_count; k++) check_part(&circuit, &circuit.parts[k]);
    if (status == TA_OK) status = ta_circuit_check(&circuit, 0, NULL, &err);
    require(status == TA_OK || (status == TA_BAD_INPUT && err.message[0]));
    ta_pool_clear(&pool);
    return 0;
}
