/* A circuit's names, and how its nodes hang together. */
#include "case/circuit/circuit.h"

#include <string.h>

#include "base/files/encoding.h"
#include "base/hash_table.h"

bool ta_circuit_find_node(const ta_circuit *circuit, const char *name, int *node) {
    *node = TA_GROUND_NODE;
    if (strcmp(name, "0") == 0 || ta_same_word(name, "gnd")) return true;
    for (*node = 0; *node < circuit->node_count; ++*node)
        if (ta_same_word(name, circuit->nodes[*node].name)) return true;
    return false;
}

int ta_circuit_find_part(const ta_circuit *circuit, const char *name) {
    for (int k = 0; k < circuit->part_count; k++)
        if (ta_same_word(name, circuit->parts[k].name)) return k;
    return -1;
}

ta_status ta_circuit_node_of(ta_pool *pool, ta_circuit *circuit, const char *name, ta_origin origin, int *node,
                             ta_error *err) {
    if (ta_circuit_find_node(circuit, name, node)) return TA_OK;
    const size_t count = circuit->node_count;
    if (count == 4 * (size_t)TA_MAX_PARTS)
        return TA_REFUSE_AT(err, origin, "the circuit is past the limit of %zu nodes; use a smaller one", count);
    circuit->nodes = ta_grow(pool, circuit->nodes, count, count + 1, &circuit->node_capacity, sizeof *circuit->nodes);
    const char *copy = ta_pool_printf(pool, "%s", name);
    TA_TRY(ta_pool_check(pool, err));
    circuit->nodes[circuit->node_count++] = (ta_circuit_node){copy, origin};
    return TA_OK;
}

int ta_circuit_source_count(const ta_circuit *circuit) {
    int count = 0;
    for (int k = 0; circuit && k < circuit->part_count; k++) count += ta_part_is_source(&circuit->parts[k]);
    return count;
}

/* By node, with the ground first. */
typedef struct census {
    int *uses, *joined, *held; /* The last two are sets: of nodes that any part joins, and that V parts do. */
} census;

static void count_pair(const census *c, const int nodes[2], bool conducts) {
    c->uses[nodes[0] + 1]++, c->uses[nodes[1] + 1]++;
    if (conducts) ta_set_join(c->joined, nodes[0] + 1, nodes[1] + 1);
}

static ta_status count_part(const census *c, const ta_circuit_part *part, ta_error *err) {
    if (part->letter == 'K') return TA_OK;
    count_pair(c, part->nodes, part->letter != 'I');
    if (part->letter == 'E' || part->letter == 'G') count_pair(c, part->nodes + 2, false);
    if (part->letter != 'V') return TA_OK;
    if (ta_set_find(c->held, part->nodes[0] + 1) == ta_set_find(c->held, part->nodes[1] + 1))
        return TA_REFUSE_AT(err, part->origin, "%.200s closes a loop of voltage sources; put a resistor in the loop",
                            part->name);
    ta_set_join(c->held, part->nodes[0] + 1, part->nodes[1] + 1);
    return TA_OK;
}

static ta_status check(ta_pool *scratch, const ta_circuit *circuit, int count, const ta_attachment *attachments,
                       ta_error *err) {
    const size_t size = (size_t)circuit->node_count + 1;
    const census c = {TA_NEW(scratch, int, size), TA_NEW(scratch, int, size), TA_NEW(scratch, int, size)};
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < (int)size; i++) c.joined[i] = c.held[i] = i;
    for (int k = 0; k < circuit->part_count; k++) TA_TRY(count_part(&c, &circuit->parts[k], err));
    for (int k = 0; k < count; k++) count_pair(&c, attachments[k].nodes, attachments[k].conducts);
    for (int i = 0; i < circuit->node_count; i++) {
        const ta_circuit_node *node = &circuit->nodes[i];
        if (c.uses[i + 1] == 1)
            return TA_REFUSE_AT(err, node->origin,
                                "the node \"%.200s\" is floating: nothing else is joined to it; check its spelling, or "
                                "join it to a part, to a driver's terminals or to a receiver",
                                node->name);
        if (ta_set_find(c.joined, i + 1) != ta_set_find(c.joined, 0))
            return TA_REFUSE_AT(err, node->origin,
                                "the node \"%.200s\" is floating: no path leads from it to the ground, node 0; join it "
                                "to that, if only through a large resistor",
                                node->name);
    }
    return TA_OK;
}

ta_status ta_circuit_check(const ta_circuit *circuit, int count, const ta_attachment *attachments, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, check(&scratch, circuit, count, attachments, err));
}
