/* The structure of a netlist: its parameters and its subcircuits. */
#include <string.h>
#include <strings.h>

#include "base/files/encoding.h"
#include "base/text.h"
#include "case/circuit/expansion.h"

/* Subcircuits that use each other could otherwise take for ever without ever making a part. */
enum { MAX_WORK = 1000000, PARAMETER_WORK = 50 };

static bool is(const ta_card *card, const char *keyword) { return ta_same_word(card->keyword, keyword); }

static ta_status find_definitions(ta_expansion *e) {
    e->owners = TA_NEW(e->scratch, int, e->deck.count);
    e->ends = TA_NEW(e->scratch, int, e->deck.count);
    TA_TRY(ta_pool_check(e->scratch, e->err));
    int open = -1;
    for (int k = 0; k < e->deck.count; k++) {
        const ta_card *card = &e->deck.cards[k];
        e->owners[k] = open, e->ends[k] = k;
        if (is(card, ".subckt")) open = k;
        if (is(card, ".ends") && open < 0)
            return TA_REFUSE_AT(e->err, card->origin, "%s has no .subckt before it", card->keyword);
        if (is(card, ".ends")) e->ends[open] = k, open = e->owners[open];
        for (const char *rest = card->rest; is(card, ".global") && *ta_skip_separators(rest);) {
            if (e->global_count == TA_MAX_PINS)
                return TA_REFUSE_AT(e->err, card->origin, "past the limit of %d global nodes; use fewer", TA_MAX_PINS);
            e->globals[e->global_count++] = ta_next_word(e->scratch, &rest);
        }
    }
    return open < 0 ? TA_OK : TA_REFUSE_AT(e->err, e->deck.cards[open].origin, "this %s has no .ends", ".subckt");
}

static ta_status count_work(ta_expansion *e, ta_origin origin, long amount) {
    if ((e->work += amount) <= MAX_WORK) return TA_OK;
    return TA_REFUSE_AT(e->err, origin, "the subcircuits expand past the limit of %d lines; use fewer", MAX_WORK);
}

/* Reads NAME = VALUE ... into the instance. The values are to be worked out in `scope`, unless the case has its own. */
static ta_status assign(ta_expansion *e, ta_instance *in, ta_scope *scope, ta_origin origin, const char *text) {
    while (*ta_skip_separators(text)) {
        const bool has_sign = ta_assignment_follows(text);
        ta_named_value *named = TA_NEW(e->scratch, ta_named_value, 1);
        const char *name = ta_next_word(e->scratch, &text),
                   *whole = ta_pool_printf(e->scratch, "%s%s", in->prefix, name);
        TA_TRY(ta_pool_check(e->scratch, e->err));
        if (!*name) return TA_REFUSE_AT(e->err, origin, "a parameter has no name; write %s", "NAME = VALUE");
        text += strspn(text, " ") + has_sign;
        *named = (ta_named_value){name, text, origin, scope, .next = in->scope.first};
        TA_TRY(ta_expression_skip(origin, &text, e->err));
        const ta_override *o = ta_override_for(e, whole);
        if (o) {
            const char *space = strrchr(o->text, ' '); /* A study writes a range's values as 4.7 u. */
            named->text =
                space ? ta_pool_printf(e->scratch, "%.*s%s", (int)(space - o->text), o->text, space + 1) : o->text;
            named->origin = o->origin;
            TA_TRY(ta_pool_check(e->scratch, e->err));
        }
        in->scope.first = named;
        TA_TRY(count_work(e, origin, PARAMETER_WORK));
    }
    return TA_OK;
}

/* Reads names up to the parameters, and leaves the text at those. */
static ta_status read_names(ta_expansion *e, ta_origin origin, const char **text, const char **names, int *count) {
    for (*count = 0; *ta_skip_separators(*text);) {
        const char *start = ta_skip_separators(*text);
        if (strncasecmp(start, "params:", strlen("params:")) == 0) *text = start + strlen("params:");
        if (*text > start || ta_assignment_follows(start)) break;
        if (*count > TA_MAX_PINS)
            return TA_REFUSE_AT(e->err, origin, "past the limit of %d pins; use fewer", TA_MAX_PINS);
        names[(*count)++] = ta_next_word(e->scratch, text);
    }
    if (*count > 0) return ta_pool_check(e->scratch, e->err);
    return TA_REFUSE_AT(e->err, origin, "the subcircuit has no name; write %s",
                        ".subckt NAME PIN..., and X1 NODE... NAME");
}

/* One that is defined inside another is seen only from there. */
static int find_definition(ta_expansion *e, int inside, const char *name) {
    for (;; inside = e->owners[inside]) {
        for (int k = inside + 1; k < (inside < 0 ? e->deck.count : e->ends[inside]); k = e->ends[k] + 1, e->work++) {
            const char *words = ta_skip_separators(e->deck.cards[k].rest);
            if (e->ends[k] > k && strncasecmp(words, name, strlen(name)) == 0 && strchr(" ,(", words[strlen(name)]))
                return k;
        }
        if (inside < 0) return -1;
    }
}

// NOLINTBEGIN(misc-no-recursion): TA_MAX_NESTING bounds it.
static ta_status expand(ta_expansion *e, ta_instance *in, const ta_card *call, const char *given, int depth);

static ta_status instantiate(ta_expansion *e, ta_instance *outer, const ta_card *card, int depth) {
    const char *nodes[TA_MAX_PINS + 1], *pins[TA_MAX_PINS + 1], *given = card->rest;
    int count, pin_count;
    TA_TRY(read_names(e, card->origin, &given, nodes, &count));
    ta_instance in = {.prefix = ta_pool_printf(e->scratch, "%s%s.", outer->prefix, card->keyword),
                      .definition = find_definition(e, outer->definition, nodes[count - 1]),
                      .pin_count = count - 1,
                      .scope.parent = &outer->scope};
    TA_TRY(ta_pool_check(e->scratch, e->err));
    if (in.definition < 0)
        return TA_REFUSE_AT(e->err, card->origin,
                            "%.200s: no subcircuit is named \"%.200s\"; define it, or .include its file", card->keyword,
                            nodes[count - 1]);
    if (depth == TA_MAX_NESTING)
        return TA_REFUSE_AT(e->err, card->origin, "subcircuits nest over %d deep; does one use itself?",
                            TA_MAX_NESTING);
    const ta_card *definition = &e->deck.cards[in.definition];
    const char *defaults = definition->rest;
    TA_TRY(read_names(e, definition->origin, &defaults, pins, &pin_count));
    if (pin_count != count)
        return TA_REFUSE_AT(e->err, card->origin, "%.200s: %.200s has %d pins, and this line gives it %d nodes",
                            card->keyword, pins[0], pin_count - 1, count - 1);
    for (int k = 0; k < in.pin_count; k++) {
        in.pins[k] = pins[k + 1];
        TA_TRY(ta_instance_node(e, outer, nodes[k], card->origin, &in.nodes[k]));
    }
    TA_TRY(assign(e, &in, &in.scope, definition->origin, defaults));
    return expand(e, &in, card, given, depth + 1);
}

/* What SPICE's analyses and outputs need has no bearing on the circuit. */
static ta_status pass_directive(const ta_expansion *e, const ta_card *card) {
    static const char *const idle[] = {".ac",     ".backanno", ".dc",    ".end",     ".ends",    ".four",   ".func",
                                       ".global", ".ic",       ".meas",  ".measure", ".model",   ".net",    ".nodeset",
                                       ".noise",  ".op",       ".opt",   ".option",  ".options", ".param",  ".params",
                                       ".plot",   ".print",    ".probe", ".pz",      ".save",    ".subckt", ".temp",
                                       ".tf",     ".title",    ".tran",  ".wave",    ".width"};
    for (size_t k = 0; k < sizeof idle / sizeof *idle; k++)
        if (is(card, idle[k])) return TA_OK;
    if (!is(card, ".step"))
        return TA_REFUSE_AT(e->err, card->origin, "%.100s is not supported; remove the line", card->keyword);
    ta_warn(e->log, "%s:%d: .step has no effect; thinair study --vary circuit.NAME=... solves for several values",
            card->origin.path, card->origin.line);
    return TA_OK;
}

/* The values that a call gives come before the subcircuit's own, and are worked out where the call stands. */
static ta_status expand(ta_expansion *e, ta_instance *in, const ta_card *call, const char *given, int depth) {
    const int first = in->definition + 1, end = in->definition < 0 ? e->deck.count : e->ends[in->definition];
    const ta_card *cards = e->deck.cards;
    for (int k = first; k < end; k = e->ends[k] + 1) {
        TA_TRY(count_work(e, cards[k].origin, 1 + (long)strlen(cards[k].rest) / 50));
        if (is(&cards[k], ".param") || is(&cards[k], ".params"))
            TA_TRY(assign(e, in, &in->scope, cards[k].origin, cards[k].rest));
    }
    const ta_scope own = in->scope;
    if (call) TA_TRY(assign(e, in, in->scope.parent, call->origin, given));
    for (int k = first; k < end; k = e->ends[k] + 1) {
        const char letter = *cards[k].keyword;
        TA_TRY(letter == '.'                    ? pass_directive(e, &cards[k])
               : letter == 'x' || letter == 'X' ? instantiate(e, in, &cards[k], depth)
                                                : ta_read_part(e, in, &cards[k]));
    }
    for (const ta_named_value *named = in->scope.first; call && named != own.first; named = named->next)
        if (named->state == TA_UNREAD && !ta_scope_find(&own, named->name))
            ta_warn(e->log, "%s:%d: %.100s gives %.100s, which its subcircuit does not have, so that has no effect",
                    call->origin.path, call->origin.line, call->keyword, named->name);
    return TA_OK;
}
// NOLINTEND(misc-no-recursion)

static ta_status refuse_override(const ta_expansion *e, const ta_override *o) {
    const char **names = TA_NEW(e->scratch, const char *, e->circuit->part_count);
    TA_TRY(ta_pool_check(e->scratch, e->err));
    for (int k = 0; k < e->circuit->part_count; k++) names[k] = e->circuit->parts[k].name;
    const char *nearest = ta_nearest_word(o->name, names, e->circuit->part_count);
    return TA_REFUSE_AT(e->err, o->origin, "the circuit has no part or parameter \"%.200s\"%s%.200s%s", o->name,
                        nearest ? "; did you mean \"" : "", nearest ? nearest : "", nearest ? "\"?" : "");
}

static ta_status keep_parameters(const ta_expansion *e, const ta_scope *scope) {
    ta_circuit *circuit = e->circuit;
    size_t count = 0;
    for (const ta_named_value *named = scope->first; named; named = named->next) count++;
    circuit->parameters = TA_NEW(e->pool, ta_circuit_parameter, count);
    TA_TRY(ta_pool_check(e->pool, e->err));
    for (const ta_named_value *named = scope->first; named; named = named->next)
        if (named->state == TA_KNOWN)
            circuit->parameters[circuit->parameter_count++] =
                (ta_circuit_parameter){ta_pool_printf(e->pool, "%s", named->name), named->value};
    return ta_pool_check(e->pool, e->err);
}

static ta_status read_netlist(ta_expansion *e) {
    const ta_netlist *netlist = e->netlist;
    e->circuit->parts = TA_NEW(e->pool, ta_circuit_part, TA_MAX_PARTS);
    e->references = ta_pool_alloc(e->scratch, TA_MAX_PARTS, sizeof *e->references);
    TA_TRY(ta_pool_check(e->pool, e->err));
    TA_TRY(ta_deck_read(e->pool, e->scratch, netlist, e->circuit, &e->deck, e->err));
    TA_TRY(find_definitions(e));
    ta_instance top = {.prefix = "", .definition = -1};
    TA_TRY(expand(e, &top, NULL, "", 0));
    TA_TRY(keep_parameters(e, &top.scope));
    if (e->circuit->part_count == 0)
        return TA_REFUSE_AT(e->err, netlist->origin,
                            "the netlist has no parts; a subcircuit is used by a line such as %s", "X1 in 0 out NAME");
    for (int k = 0; k < netlist->override_count; k++)
        if (!netlist->overrides[k].is_used) return refuse_override(e, &netlist->overrides[k]);
    return ta_link_parts(e);
}

ta_status ta_circuit_read(ta_pool *pool, const ta_netlist *netlist, ta_log *log, ta_circuit *out, ta_error *err) {
    *out = (ta_circuit){0};
    ta_pool scratch = {0};
    ta_expansion e = {.pool = pool, .scratch = &scratch, .netlist = netlist, .log = log, .err = err, .circuit = out};
    return ta_pool_finish(&scratch, read_netlist(&e));
}
