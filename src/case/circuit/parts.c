/* The cards of a netlist that are parts. */
#include <math.h>
#include <string.h>

#include "base/files/encoding.h"
#include "case/circuit/expansion.h"
#include "case/parse/units.h"

/* A card, as far as it is read. */
typedef struct entry {
    ta_expansion *e;
    ta_instance *in;
    const char *rest;
    ta_circuit_part part;
} entry;

#define REFUSE(c, format, ...)                                                                                         \
    TA_REFUSE_AT((c)->e->err, (c)->part.origin, "%.200s: " format, (c)->part.name, __VA_ARGS__)

static const char *form_of(char letter) {
    switch (letter) {
    case 'K': return "K1 L1 L2 0.99";
    case 'E':
    case 'G': return "E1 out 0 in 0 GAIN";
    case 'F':
    case 'H': return "F1 out 0 Vsense GAIN";
    case 'V':
    case 'I': return "V1 in 0 AC 1";
    default: return "R1 a b 4.7k";
    }
}

static ta_status refuse_form(const entry *c) {
    return REFUSE(c, "the line is incomplete or has words left over; write it as `%s`", form_of(c->part.letter));
}

static bool is_at_end(const entry *c) { return !*ta_skip_separators(c->rest); }

static bool is_among(const char *word, const char *const *words) {
    while (*words && !ta_same_word(word, *words)) words++;
    return *words;
}

static const char *peek(const entry *c) { return ta_next_word(c->e->scratch, &(const char *){c->rest}); }

const ta_override *ta_override_for(const ta_expansion *e, const char *name) {
    for (int k = 0; k < e->netlist->override_count; k++) {
        ta_override *o = &e->netlist->overrides[k];
        if (ta_same_word(o->name, name)) return o->is_used = true, o;
    }
    return NULL;
}

ta_status ta_instance_node(ta_expansion *e, const ta_instance *in, const char *name, ta_origin origin, int *node) {
    for (int k = 0; k < in->pin_count; k++)
        if (ta_same_word(name, in->pins[k])) return *node = in->nodes[k], TA_OK;
    bool is_global = strcmp(name, "0") == 0 || ta_same_word(name, "gnd");
    for (int k = 0; k < e->global_count; k++) is_global |= ta_same_word(name, e->globals[k]);
    const char *whole = ta_pool_printf(e->scratch, "%s%s", is_global ? "" : in->prefix, name);
    TA_TRY(ta_pool_check(e->scratch, e->err));
    return ta_circuit_node_of(e->pool, e->circuit, whole, origin, node, e->err);
}

static ta_status read_nodes(entry *c, int *nodes) {
    for (int k = 0; k < 2; k++) {
        const char *name = ta_next_word(c->e->scratch, &c->rest);
        if (!*name) return refuse_form(c);
        TA_TRY(ta_instance_node(c->e, c->in, name, c->part.origin, &nodes[k]));
    }
    return TA_OK;
}

static ta_status read_value(entry *c, double *value) {
    if (is_at_end(c)) return refuse_form(c);
    c->rest += strspn(c->rest, " ,)");
    return ta_value_read(&c->in->scope, c->part.origin, &c->rest, value, c->e->err);
}

/* A case may write a value as it writes any other, as 4.7 uF, or as SPICE does. */
static ta_status apply_override(entry *c) {
    const ta_override *o = ta_override_for(c->e, c->part.name);
    if (!o) return TA_OK;
    const char letter = c->part.letter, *unit = strchr(o->text, ' ');
    const char *wanted = letter == 'R' ? "ohm" : letter == 'L' ? "H" : letter == 'C' ? "A s/V" : "";
    if (unit && ta_quantity_parse(o->text, wanted, &c->part.value) == TA_QUANTITY_CONVERTED) return TA_OK;
    char *joined = ta_pool_printf(c->e->scratch, "%s", o->text), *end = joined;
    TA_TRY(ta_pool_check(c->e->scratch, c->e->err));
    for (const char *from = o->text; *from && strcmp(from, " F") != 0; from++)
        if (*from != ' ') *end++ = *from;
    *end = '\0';
    const char *text = joined;
    TA_TRY(ta_expression_read(&c->in->scope, o->origin, &text, &c->part.value, c->e->err));
    return *text ? TA_REFUSE_AT(c->e->err, o->origin, "%.100s: \"%.40s\" is not one value", o->name, o->text) : TA_OK;
}

static ta_status add(const entry *c, const ta_circuit_part *part, const char *first, const char *second) {
    ta_expansion *e = c->e;
    ta_circuit *circuit = e->circuit;
    const char *names[2] = {first ? ta_pool_printf(e->scratch, "%s%s", c->in->prefix, first) : NULL,
                            second ? ta_pool_printf(e->scratch, "%s%s", c->in->prefix, second) : NULL};
    TA_TRY(ta_pool_check(e->scratch, e->err));
    TA_TRY(ta_pool_check(e->pool, e->err));
    if (circuit->part_count == TA_MAX_PARTS) return REFUSE(c, "past the limit of %d parts; use fewer", TA_MAX_PARTS);
    if (!(part->value == 0 || (1e-100 < fabs(part->value) && fabs(part->value) < 1e100)))
        return REFUSE(c, "the value %g is out of range", part->value);
    memcpy(e->references[circuit->part_count], names, sizeof names);
    circuit->parts[circuit->part_count++] = *part;
    return TA_OK;
}

/* LTspice's options stand for parts in series and in parallel. M is the number of such parts side by side. */
enum { RSER, LSER, RPAR, CPAR, MULTIPLE, OPTIONS };
static const char *const OPTION_NAMES[] = {"Rser", "Lser", "Rpar", "Cpar", "M", NULL};

static ta_status read_option(entry *c, double options[OPTIONS], bool *has_value) {
    static const char *const idle[] = {"ic",  "tc",   "tc1", "tc2", "temp", "dtemp", "tol",   "pwr",
                                       "ipk", "irms", "v",   "mfg", "pn",   "type",  "noisy", NULL};
    const char *name = ta_next_word(c->e->scratch, &c->rest);
    c->rest += strspn(c->rest, " =");
    if (is_among(name, idle)) {
        c->rest += *c->rest == '"' ? 1 + strcspn(c->rest + 1, "\"") : 0;
        c->rest += strcspn(c->rest, " ");
        return TA_OK;
    }
    double *value =
        ta_same_word(name, (const char[]){c->part.letter, 0}) && strchr("RLC", c->part.letter) ? &c->part.value : NULL;
    *has_value |= value != NULL;
    for (int k = 0; k < OPTIONS; k++)
        if (ta_same_word(name, OPTION_NAMES[k])) value = &options[k];
    if (!value) return REFUSE(c, "\"%.40s\" is not supported; only linear parts with constant values are", name);
    return ta_expression_read(&c->in->scope, c->part.origin, &c->rest, value, c->e->err);
}

static ta_status add_with_options(entry *c, const double options[OPTIONS]) {
    ta_circuit_part *part = &c->part;
    const int ends[2] = {part->nodes[0], part->nodes[1]};
    const double count = options[MULTIPLE];
    if (!(count > 0)) return REFUSE(c, "M is %g; use a number above 0", count);
    for (int k = RSER; k <= CPAR; k++) {
        if (options[k] == 0) continue;
        ta_circuit_part extra = {OPTION_NAMES[k][0],
                                 ta_pool_printf(c->e->pool, "%s#%s", part->name, OPTION_NAMES[k]),
                                 part->origin,
                                 {ends[0], ends[1]},
                                 .value = k == CPAR ? options[k] * count : options[k] / count};
        TA_TRY(ta_pool_check(c->e->pool, c->e->err));
        if (k <= LSER) {
            extra.nodes[1] = part->nodes[1];
            TA_TRY(ta_circuit_node_of(c->e->pool, c->e->circuit, extra.name, part->origin, &extra.nodes[0], c->e->err));
            part->nodes[1] = extra.nodes[0];
        }
        TA_TRY(add(c, &extra, NULL, NULL));
    }
    part->value *= strchr("RL", part->letter) ? 1 / count : part->letter == 'V' ? 1 : count;
    return add(c, part, NULL, NULL);
}

static ta_status read_passive(entry *c) {
    double options[OPTIONS] = {[MULTIPLE] = 1};
    TA_TRY(read_nodes(c, c->part.nodes));
    bool has_value = !ta_assignment_follows(c->rest);
    if (has_value) TA_TRY(read_value(c, &c->part.value));
    while (!is_at_end(c))
        if (ta_assignment_follows(c->rest))
            TA_TRY(read_option(c, options, &has_value));
        else if (!ta_same_word(ta_next_word(c->e->scratch, &c->rest), "noiseless"))
            return refuse_form(c);
    if (!has_value) return refuse_form(c);
    TA_TRY(apply_override(c));
    return add_with_options(c, options);
}

static bool value_follows(const entry *c) {
    const char first = c->rest[strspn(c->rest, " ,")];
    return first && strchr("0123456789+-.{'", first);
}

static ta_status read_amplitude(entry *c) {
    double phase_deg = 0;
    c->part.value = 1;
    c->rest += strspn(c->rest, " =");
    if (value_follows(c)) TA_TRY(read_value(c, &c->part.value));
    if (value_follows(c)) TA_TRY(read_value(c, &phase_deg));
    if (remainder(phase_deg, 180) != 0)
        return REFUSE(c, "a phase of %g degrees at every frequency is no signal in time; use 0 or 180", phase_deg);
    if (remainder(phase_deg, 360) != 0) c->part.value = -c->part.value;
    return TA_OK;
}

/* Only the AC amplitude counts. A steady value and a waveform are for SPICE's other analyses. */
static ta_status read_source(entry *c) {
    static const char *const waveforms[] = {"dc", "sin", "sine", "pulse", "pwl", "exp", "sffm", "am", NULL};
    double options[OPTIONS] = {[MULTIPLE] = 1};
    TA_TRY(read_nodes(c, c->part.nodes));
    while (!is_at_end(c)) {
        const char *word = peek(c);
        c->rest = ta_skip_separators(c->rest);
        if (ta_same_word(word, "ac")) {
            c->rest += 2;
            TA_TRY(read_amplitude(c));
        } else if (is_among(word, waveforms)) {
            c->rest += strlen(word) + strspn(c->rest + strlen(word), " =");
        } else if (ta_assignment_follows(c->rest)) {
            TA_TRY(read_option(c, options, &(bool){false}));
        } else if (value_follows(c)) {
            const size_t length = strcspn(c->rest, *c->rest == '{' ? "}" : " ,)");
            c->rest += length + (c->rest[length] == '}');
        } else {
            return refuse_form(c);
        }
    }
    TA_TRY(apply_override(c));
    return add_with_options(c, options);
}

static ta_status read_controlled(entry *c) {
    static const char *const behaviours[] = {"poly", "value", "laplace", "table", "freq", "vol", "cur", "tbl", NULL};
    const char *control = NULL;
    TA_TRY(read_nodes(c, c->part.nodes));
    if (is_among(peek(c), behaviours) || ta_assignment_follows(c->rest))
        return REFUSE(c, "%.40s is not supported; give a constant gain, as in `%s`", peek(c), form_of(c->part.letter));
    if (c->part.letter == 'E' || c->part.letter == 'G')
        TA_TRY(read_nodes(c, c->part.nodes + 2));
    else
        control = ta_next_word(c->e->scratch, &c->rest);
    if (is_among(peek(c), behaviours)) return REFUSE(c, "%.40s is not supported; give a constant gain", peek(c));
    TA_TRY(read_value(c, &c->part.value));
    TA_TRY(apply_override(c));
    return is_at_end(c) ? add(c, &c->part, control, NULL) : refuse_form(c);
}

/* LTspice couples every pair of a longer list alike. */
static ta_status read_coupling(entry *c) {
    const char *names[TA_MAX_PINS];
    int count = 0;
    while (count < TA_MAX_PINS && (*peek(c) | 32) == 'l') names[count++] = ta_next_word(c->e->scratch, &c->rest);
    if (count < 2) return refuse_form(c);
    TA_TRY(read_value(c, &c->part.value));
    TA_TRY(apply_override(c));
    if (!is_at_end(c)) return refuse_form(c);
    if (fabs(c->part.value) > 1)
        return REFUSE(c, "a coupling of %g would make energy; use one from -1 to 1", c->part.value);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++) TA_TRY(add(c, &c->part, names[j], names[i]));
    return TA_OK;
}

static const char *kind_of(char letter) {
    switch (letter) {
    case 'B': return "a behavioural source";
    case 'D': return "a diode";
    case 'J':
    case 'M':
    case 'Q': return "a transistor";
    case 'S':
    case 'W': return "a switch";
    case 'O':
    case 'T': return "a transmission line";
    default: return "a line that starts so";
    }
}

ta_status ta_read_part(ta_expansion *e, ta_instance *in, const ta_card *card) {
    const char first = *card->keyword, letter = (char)('a' <= first && first <= 'z' ? first - 32 : first);
    entry c = {e,
               in,
               card->rest,
               {letter, ta_pool_printf(e->pool, "%s%s", in->prefix, card->keyword), card->origin, .value = 0}};
    TA_TRY(ta_pool_check(e->pool, e->err));
    const int twin = ta_circuit_find_part(e->circuit, c.part.name);
    if (twin >= 0)
        return REFUSE(&c, "the name is repeated from line %d; give each part its own",
                      e->circuit->parts[twin].origin.line);
    if (letter == 'K') return read_coupling(&c);
    if (letter && strchr("RLC", letter)) return read_passive(&c);
    if (letter && strchr("VI", letter)) return read_source(&c);
    if (letter && strchr("EFGH", letter)) return read_controlled(&c);
    return REFUSE(&c, "%s is not supported; the parts are R, L, C, K, E, F, G, H, V, I and X", kind_of(letter));
}

ta_status ta_link_parts(const ta_expansion *e) {
    const ta_circuit *circuit = e->circuit;
    for (int k = 0; k < circuit->part_count; k++)
        for (int i = 0; i < 2 && e->references[k][i]; i++) {
            ta_circuit_part *part = &circuit->parts[k];
            const int other = part->others[i] = ta_circuit_find_part(circuit, e->references[k][i]);
            const bool couples = part->letter == 'K';
            if (other < 0 || !strchr(couples ? "L" : "VLEH", circuit->parts[other].letter))
                return TA_REFUSE_AT(e->err, part->origin, "%.200s: there is no %s named %.200s", part->name,
                                    couples ? "inductor" : "voltage source", e->references[k][i]);
            if (couples && (circuit->parts[other].value < 0 || (i == 1 && other == part->others[0])))
                return TA_REFUSE_AT(e->err, part->origin,
                                    "%.200s: it needs two different inductors, neither of them negative", part->name);
        }
    return TA_OK;
}
