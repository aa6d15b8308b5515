/* A case's circuit, and what is joined to it. */
#include <string.h>

#include "base/files/encoding.h"
#include "base/text.h"
#include "case/reader.h"

enum { MAX_OVERRIDES = 1000 };

static ta_origin origin_of(const ta_reader *reader, int line) { return (ta_origin){reader->spec->path, line}; }

/* Its text has several lines, and starts on the line after its key. */
static ta_status name_netlist(const ta_reader *reader, const ta_node *node, ta_netlist *netlist) {
    if (node->kind == TA_NODE_WORD && strchr(node->text, '\n')) {
        netlist->origin = origin_of(reader, node->line + 1), netlist->text = node->text;
        return TA_OK;
    }
    netlist->origin.line = 1;
    return ta_read_path(reader, node, &netlist->origin.path);
}

static ta_status read_entries(const ta_reader *reader, ta_pool *scratch, const ta_node *node, ta_netlist *netlist) {
    TA_TRY(ta_read_map(reader, node, MAX_OVERRIDES, "netlist: crossover.cir"));
    netlist->overrides = TA_NEW(scratch, ta_override, node->count);
    TA_TRY(ta_pool_check(scratch, reader->err));
    for (const ta_node *entry = node->first; entry; entry = entry->next) {
        if (entry->kind != TA_NODE_WORD)
            return TA_REFUSE(reader, entry, "%.100s takes one value, as in `C1: 4.7u`", entry->key);
        if (ta_same_word(entry->key, "netlist"))
            TA_TRY(name_netlist(reader, entry, netlist));
        else
            netlist->overrides[netlist->override_count++] =
                (ta_override){entry->key, entry->text, origin_of(reader, entry->line), false};
    }
    if (netlist->origin.path) return TA_OK;
    return TA_REFUSE(reader, node, "%s names no netlist; write {netlist: crossover.cir, C1: 4.7u}", node->key);
}

static ta_status read_circuit(const ta_reader *reader, ta_pool *scratch, const ta_node *node) {
    ta_case *spec = reader->spec;
    ta_netlist netlist = {0};
    spec->circuit = TA_NEW(reader->pool, ta_circuit, 1);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    TA_TRY(node->kind == TA_NODE_MAP ? read_entries(reader, scratch, node, &netlist)
                                     : name_netlist(reader, node, &netlist));
    TA_TRY(ta_circuit_read(reader->pool, &netlist, reader->log, spec->circuit, reader->err));
    return TA_OK;
}

ta_status ta_read_circuit(const ta_reader *reader, const ta_node *node) {
    ta_pool scratch = {0};
    return node ? ta_pool_finish(&scratch, read_circuit(reader, &scratch, node)) : TA_OK;
}

static ta_status refuse_node(const ta_reader *reader, ta_pool *scratch, const ta_node *node) {
    const ta_circuit *circuit = reader->spec->circuit;
    const char **names = TA_NEW(scratch, const char *, circuit->node_count);
    TA_TRY(ta_pool_check(scratch, reader->err));
    for (int k = 0; k < circuit->node_count; k++) names[k] = circuit->nodes[k].name;
    const char *nearest = ta_nearest_word(node->text, names, circuit->node_count);
    return TA_REFUSE(reader, node, "the circuit has no node \"%.200s\"%s%.200s%s", node->text,
                     nearest ? "; did you mean \"" : "", nearest ? nearest : "", nearest ? "\"?" : "");
}

ta_status ta_read_nodes(const ta_reader *reader, const ta_node *node, bool may_be_new, int nodes[2]) {
    ta_circuit *circuit = reader->spec->circuit;
    if (!circuit)
        return TA_REFUSE(reader, node, "%s names nodes of a circuit, and the case has none; add `circuit: FILE`",
                         node->key);
    if (node->kind != TA_NODE_LIST || node->count != 2)
        return TA_REFUSE(reader, node, "%s takes two nodes of the circuit; write [out, 0]", node->key);
    const ta_node *item = node->first;
    for (int k = 0; k < 2; k++, item = item->next) {
        const char *name;
        ta_pool scratch = {0};
        TA_TRY(ta_read_name(reader, item, item->text, &name));
        if (!may_be_new && !ta_circuit_find_node(circuit, name, &nodes[k]))
            return ta_pool_finish(&scratch, refuse_node(reader, &scratch, item));
        TA_TRY(ta_circuit_node_of(reader->pool, circuit, name, origin_of(reader, item->line), &nodes[k], reader->err));
    }
    return nodes[0] != nodes[1] ? TA_OK : TA_REFUSE(reader, node, "%s names one node twice; give two", node->key);
}

static ta_status check_circuit(const ta_reader *reader, ta_pool *scratch, const ta_node *node) {
    ta_case *spec = reader->spec;
    ta_attachment *list = TA_NEW(scratch, ta_attachment, (size_t)spec->boundary_count + spec->receiver_count);
    TA_TRY(ta_pool_check(scratch, reader->err));
    int count = 0;
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++)
        if (b->is_in_circuit) list[count++] = (ta_attachment){{b->nodes[0], b->nodes[1]}, true};
    if (count == 0)
        return TA_REFUSE(
            reader, node,
            "nothing joins the %s to the air; give a driver `terminals`, or add a boundary of the type terminal",
            node->key);
    for (const ta_receiver *r = spec->receivers; r < spec->receivers + spec->receiver_count; r++)
        if (r->kind == TA_RECEIVE_VOLTAGE && r->boundary < 0)
            list[count++] = (ta_attachment){{r->nodes[0], r->nodes[1]}, false};
    for (int k = 0; k < spec->circuit->file_count; k++)
        spec->input_paths[spec->input_count++] = spec->circuit->files[k];
    return ta_circuit_check(spec->circuit, count, list, reader->err);
}

ta_status ta_check_circuit(const ta_reader *reader, const ta_node *node) {
    ta_pool scratch = {0};
    return node ? ta_pool_finish(&scratch, check_circuit(reader, &scratch, node)) : TA_OK;
}
