/* The boundaries of a case, and its sources among them. */
#include <math.h>
#include <string.h>

#include "base/files/encoding.h"
#include "case/blower.h"
#include "case/parse/units.h"
#include "case/reader.h"

enum { MAX_BOUNDARIES = 1000, BORE_ENDS = 2, MAX_KEYS = 40 };

/* Every boundary takes the first keys; those from OWN on depend on its kind. */
enum { TYPE, FACES, PLANE, BOX, GROUPS, OPENING, OWN };
enum { DIRECTION = OWN };
enum { RESISTANCE = OWN, MASS, COMPLIANCE, TABLE, SCALE };

static const char *const KINDS[TA_BOUNDARY_KINDS] = {"wall",      "lossless", "symmetry",  "anechoic",  "release",
                                                     "piston",    "port",     "unflanged", "flanged",   "exterior",
                                                     "impedance", "screen",   "driver",    "diaphragm", "terminal",
                                                     "iec711",    "monopole", "sheet",     "sheet"};

static const char *const OWN_KEYS[TA_BOUNDARY_KINDS][MAX_KEYS - OWN] = {
    [TA_PISTON] = {"direction", "gain", "delay"},
    [TA_PORT] = {"gain", "delay"},
    [TA_IMPEDANCE] = {"resistance", "mass", "compliance", "table", "scale"},
    [TA_UNFLANGED] = {"jet"},
    [TA_FLANGED] = {"jet"},
    [TA_SCREEN] = {"resistance", "jet"},
    [TA_DRIVER] = {"direction", "gain", "delay", "terminals", "coil", "sheets", "edge", TA_COIL_KEYS, TA_BODY_KEYS,
                   "Kms", "Xmax"},
    [TA_DIAPHRAGM] = {"direction", TA_BODY_KEYS, "Kms", "Xmax"},
    [TA_SHEET] = {"direction", "outside", "electrode", "back_volume", TA_MATERIAL_KEYS},
    [TA_DRIVEN_SHEET] = {"direction", "outside", "electrode", "back_volume", "gain", "delay", TA_MATERIAL_KEYS},
    [TA_TERMINAL] = {"terminals", "units"},
    [TA_MONOPOLE] = {"point", "gain", "delay"},
};

const char *ta_boundary_kind_name(ta_boundary_kind kind) { return KINDS[kind]; }

const ta_boundary *ta_find_boundary(const ta_case *spec, const char *name) {
    for (int i = 0; i < spec->boundary_count; i++)
        if (strcmp(spec->boundaries[i].faces.name, name) == 0) return &spec->boundaries[i];
    return NULL;
}

ta_status ta_read_direction(const ta_reader *reader, const ta_node *node, double direction[3]) {
    if (!node) return TA_OK;
    TA_TRY(ta_read_vector(reader, node, 1, direction));
    const double length = hypot(hypot(direction[0], direction[1]), direction[2]);
    if (length == 0) return TA_REFUSE(reader, node, "%s has no length; give it one, or leave it out", node->key);
    for (int d = 0; d < 3; d++) direction[d] /= length;
    return TA_OK;
}

/* A screen without resistance is only a place for a jet or a receiver. It gets 2e-6 of the air's own impedance. */
static const double LEAST_RESISTANCE_PA_S_PER_M = 1e-3;

static ta_status read_screen(const ta_reader *reader, const ta_node *node, const ta_node *resistance,
                             ta_boundary *boundary) {
    double value = NAN;
    if (resistance) ta_quantity_parse(resistance->text, "Pa s/m", &value);
    if (resistance ? value == 0 : boundary->jet > 0) {
        boundary->resistance_pa_s_per_m = LEAST_RESISTANCE_PA_S_PER_M;
        return TA_OK;
    }
    if (!resistance)
        return TA_REFUSE(reader, node,
                         "the screen \"%s\" has no resistance; write {type: screen, resistance: R}, in Pa s/m",
                         node->key);
    if (ta_quantity_parse(resistance->text, "Pa s/m^3", &(double){0}) == TA_QUANTITY_CONVERTED)
        return ta_read_number(reader, resistance, (ta_range){1e-6, 1e20, " Pa s/m^3", false},
                              &boundary->resistance_pa_s_per_m3);
    if (ta_quantity_parse(resistance->text, "ohm", &(double){0}) == TA_QUANTITY_CONVERTED)
        return TA_REFUSE(
            reader, resistance,
            "an acoustic ohm may be either of two units; for a damper of \"%.40s\", write `cgs ohm`, which "
            "is what makers mean, or else `Pa s/m^3`",
            resistance->text);
    return ta_read_number(reader, resistance, (ta_range){1e-6, 1e15, " Pa s/m", false},
                          &boundary->resistance_pa_s_per_m);
}

const ta_node *ta_find_key(const ta_node *node, const char *key) {
    const ta_node *entry = node->kind == TA_NODE_MAP ? node->first : NULL;
    while (entry && !ta_same_word(entry->key, key)) entry = entry->next;
    return entry;
}

/* What blows an instrument is a piston, and *blower says which; it is negative for any other boundary. */
static ta_status read_kind(const ta_reader *reader, const ta_node *node, ta_boundary_kind *kind, int *blower) {
    const ta_node *type = node->kind == TA_NODE_MAP ? ta_find_key(node, "type") : node;
    if (!type)
        return TA_REFUSE(reader, node, "the boundary \"%s\" has no type; write it as {type: piston, ...}", node->key);
    const char *words[TA_DRIVEN_SHEET + TA_BLOWER_KINDS] = {[TA_DRIVEN_SHEET] = TA_BLOWER_NAMES};
    memcpy(words, KINDS, TA_DRIVEN_SHEET * sizeof *words);
    int index = 0;
    TA_TRY(ta_read_choice(reader, type, words, TA_COUNT(words), &index));
    *blower = index - TA_DRIVEN_SHEET;
    if (*blower >= 0) index = TA_PISTON;
    int is_driven = 0;
    if (index == TA_SHEET)
        TA_TRY(ta_read_choice(reader, ta_find_key(node, "outside"), (const char *const[]){"vacuum", "pressure"}, 2,
                              &is_driven));
    *kind = is_driven ? TA_DRIVEN_SHEET : (ta_boundary_kind)index;
    return TA_OK;
}

static ta_status read_terminals(const ta_reader *reader, const ta_node *node, ta_boundary *boundary) {
    const ta_node *terminals = ta_find_key(node, "terminals"), *gain = ta_find_key(node, "gain"),
                  *delay = ta_find_key(node, "delay");
    if (!terminals && boundary->kind != TA_TERMINAL) return TA_OK;
    if (!terminals)
        return TA_REFUSE(reader, node,
                         "the terminal \"%s\" names no nodes; write {type: terminal, terminals: [out, 0]}", node->key);
    if (gain || delay)
        return TA_REFUSE(reader, node, "the circuit drives \"%s\", so it has no %s of its own; remove that", node->key,
                         gain ? "gain" : "delay");
    int is_cgs = 0;
    TA_TRY(ta_read_choice(reader, ta_find_key(node, "units"), (const char *const[]){"si", "cgs"}, 2, &is_cgs));
    boundary->is_in_circuit = true, boundary->is_cgs = is_cgs;
    return ta_read_nodes(reader, terminals, true, boundary->nodes);
}

static ta_status read_signal(const ta_reader *reader, const ta_node *node, ta_boundary *boundary) {
    const ta_node *gain = ta_find_key(node, "gain"), *delay = ta_find_key(node, "delay"), *either = gain ? gain : delay;
    if (either && !ta_boundary_is_source(boundary->kind))
        return TA_REFUSE(reader, either,
                         "\"%s\" is of the type %s, which is no source, so it has no %s; remove that, or make it a "
                         "piston, a port or a driver",
                         node->key, KINDS[boundary->kind], either->key);
    boundary->gain = 1;
    TA_TRY(ta_read_number(reader, gain, (ta_range){-1e12, 1e12, "", false}, &boundary->gain));
    TA_TRY(ta_read_number(reader, delay, (ta_range){0, TA_LONGEST_DELAY_S, " s", false}, &boundary->delay_s));
    if (boundary->delay_s > 0.1)
        ta_warn(reader->log, "%s:%d: delay is %g s, which is very long; if it is in milliseconds, write %g ms",
                reader->spec->path, node->line, boundary->delay_s, boundary->delay_s);
    return TA_OK;
}

static ta_status read_monopole(const ta_reader *reader, const ta_node *node, const ta_node *point, ta_selector *place) {
    if (place->by != TA_BY_GROUP)
        return TA_REFUSE(reader, node,
                         "the monopole \"%s\" stands at a point, and has no faces; remove them, or make it a piston",
                         node->key);
    if (!point)
        return TA_REFUSE(reader, node, "the monopole \"%s\" has no point; write {type: monopole, point: [x, y, z]}",
                         node->key);
    place->by = TA_BY_POINT;
    return ta_read_vector(reader, point, reader->spec->unit_m, place->point_m);
}

static ta_status read_boundary(const ta_reader *reader, const ta_node *node, ta_boundary *boundary) {
    boundary->faces.line = node->line;
    TA_TRY(ta_read_name(reader, node, node->key, &boundary->faces.name));
    int blower = -1;
    TA_TRY(read_kind(reader, node, &boundary->kind, &blower));
    TA_TRY(read_signal(reader, node, boundary));
    const char *keys[MAX_KEYS] = {"type", "faces", "plane", "box", "groups", "opening"};
    const ta_node *found[MAX_KEYS] = {0};
    int count = OWN;
    const char *const *own = blower < 0 ? OWN_KEYS[boundary->kind] : ta_blower_keys(blower);
    for (; count < MAX_KEYS && own[count - OWN]; count++) keys[count] = own[count - OWN];
    if (node->kind == TA_NODE_MAP) TA_TRY(ta_read_fields(reader, node, keys, count, found));
    TA_TRY(ta_read_selector(reader, found[FACES], found[PLANE], found[BOX], &boundary->faces));
    TA_TRY(ta_read_opening(reader, found[OPENING], &boundary->faces));
    TA_TRY(ta_read_groups(reader, found[GROUPS], ta_boundary_is_body(boundary->kind), &boundary->faces));
    TA_TRY(read_terminals(reader, node, boundary));
    if (blower >= 0) return ta_read_blower(reader, node, blower, found + OWN, &boundary->blower);
    TA_TRY(ta_read_number(reader, ta_find_key(node, "jet"), (ta_range){0, 1e6, "", false}, &boundary->jet));
    if (boundary->kind == TA_IMPEDANCE) {
        const ta_impedance_nodes nodes = {found[RESISTANCE], found[MASS], found[COMPLIANCE], found[TABLE],
                                          found[SCALE]};
        return ta_read_impedance(reader, node, &nodes, &boundary->admittance);
    }
    if (boundary->kind == TA_MONOPOLE) return read_monopole(reader, node, found[OWN], &boundary->faces);
    if (boundary->kind == TA_SCREEN) return read_screen(reader, node, found[RESISTANCE], boundary);
    if (boundary->kind == TA_SHEET || boundary->kind == TA_DRIVEN_SHEET) TA_TRY(ta_read_sheet(reader, node, boundary));
    if (boundary->kind == TA_DRIVER) TA_TRY(ta_read_driver_sheets(reader, node, boundary));
    if (boundary->kind == TA_DRIVER || boundary->kind == TA_DIAPHRAGM)
        TA_TRY(ta_read_motor(reader, node, boundary->kind == TA_DRIVER, &boundary->motor));
    return ta_boundary_is_body(boundary->kind) ? ta_read_direction(reader, found[DIRECTION], boundary->direction)
                                               : TA_OK;
}

static ta_status check_sources(const ta_reader *reader) {
    const ta_case *spec = reader->spec;
    int count = ta_circuit_source_count(spec->circuit);
    bool sounds = count > 0;
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++) {
        if (!ta_boundary_is_source(b->kind)) continue;
        sounds |= !b->is_in_circuit && b->gain != 0;
        if ((count += !b->is_in_circuit) > TA_MAX_SOURCES)
            return TA_REFUSE(reader, &b->faces,
                             "\"%s\" is past the limit of %d sources; join some of them with `groups`", b->faces.name,
                             TA_MAX_SOURCES);
    }
    if (sounds) return TA_OK;
    if (count == 0)
        return TA_REFUSE_AT(reader->err, spec->circuit->parts->origin,
                            "the circuit has no signal; give one of its sources an amplitude, as in `%s`",
                            "V1 in 0 AC 1");
    return TA_REFUSE(reader, &spec->boundaries[spec->source].faces,
                     "every source has a %s of 0, so nothing sounds; give one another", "gain");
}

static void add_bore_ends(ta_case *spec) {
    if (spec->source < 0 && !ta_find_boundary(spec, "inlet")) {
        spec->source = spec->boundary_count++;
        spec->boundaries[spec->source] =
            (ta_boundary){.faces = {.name = "inlet", .line = 1}, .kind = TA_PISTON, .gain = 1};
    }
    if (!ta_find_boundary(spec, "outlet"))
        spec->boundaries[spec->boundary_count++] =
            (ta_boundary){.faces = {.name = "outlet", .line = 1}, .kind = TA_UNFLANGED};
}

ta_status ta_read_boundaries(const ta_reader *reader, const ta_node *node) {
    ta_case *spec = reader->spec;
    TA_TRY(ta_read_map(reader, node, MAX_BOUNDARIES, "inlet: piston"));
    spec->boundaries = TA_NEW(reader->pool, ta_boundary, (node ? node->count : 0) + BORE_ENDS);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    spec->source = -1;
    for (const ta_node *entry = node ? node->first : NULL; entry; entry = entry->next) {
        TA_TRY(read_boundary(reader, entry, &spec->boundaries[spec->boundary_count]));
        if (spec->source < 0 && ta_boundary_is_source(spec->boundaries[spec->boundary_count].kind))
            spec->source = spec->boundary_count;
        spec->boundary_count++;
    }
    if (spec->bore_path) add_bore_ends(spec);
    if (spec->source >= 0) return check_sources(reader);
    return TA_FAIL(reader->err, TA_BAD_INPUT,
                   "%s:%d: the case has no source; under `boundaries`, make one group a piston, a port or a driver",
                   spec->path, node ? node->line : 1);
}
