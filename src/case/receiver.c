/* The receivers of a case. */
#include <string.h>

#include "case/reader.h"

static const char *const KEYS[TA_RECEIVER_KINDS + 2] = {
    "surface",      "point", "impedance", "reflection", "electrical", "far",      "displacement",
    "transmission", "polar", "voltage",   "microphone", "velocity",   "measured", "noise"};

const char *ta_receiver_kind_name(ta_receiver_kind kind) { return KEYS[kind]; }

static ta_status read_faces(const ta_reader *reader, const ta_node *node, ta_receiver *receiver) {
    receiver->faces = (ta_selector){.name = receiver->name, .line = node->line};
    if (node->kind == TA_NODE_MAP && node->count > 0) {
        static const char *const keys[] = {"faces", "plane", "box", "groups", "opening"};
        const ta_node *found[TA_COUNT(keys)];
        TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
        TA_TRY(ta_read_selector(reader, found[0], found[1], found[2], &receiver->faces));
        TA_TRY(ta_read_opening(reader, found[4], &receiver->faces));
        return ta_read_groups(reader, found[3], false, &receiver->faces);
    }
    TA_TRY(ta_read_name(reader, node, node->text, &receiver->faces.name));
    const ta_boundary *boundary = ta_find_boundary(reader->spec, receiver->faces.name);
    if (boundary && boundary->kind == TA_MONOPOLE)
        return TA_REFUSE(reader, node,
                         "the receiver \"%s\" names the monopole \"%s\", at which the pressure has no bound; use a "
                         "point some way off",
                         receiver->name, boundary->faces.name);
    if (boundary && boundary->faces.by != TA_BY_GROUP) receiver->faces = boundary->faces;
    return TA_OK;
}

/* Finds the boundary that the receiver names, which must be of one of these kinds. */
static ta_status find_named(const ta_reader *reader, ta_receiver *receiver, unsigned kinds, const char *wanted) {
    const ta_case *spec = reader->spec;
    const ta_boundary *named = ta_find_boundary(spec, receiver->faces.name), *other = spec->boundaries;
    if (named && kinds >> named->kind & 1U) {
        receiver->boundary = (int)(named - spec->boundaries);
        return TA_OK;
    }
    while (other < spec->boundaries + spec->boundary_count && !(kinds >> other->kind & 1U)) other++;
    if (other < spec->boundaries + spec->boundary_count)
        return TA_REFUSE(reader, receiver, "the receiver \"%s\" names \"%s\", which is not the %s; name \"%s\"",
                         receiver->name, receiver->faces.name, wanted, other->faces.name);
    const ta_boundary *source = &spec->boundaries[spec->source];
    return TA_REFUSE(reader, receiver,
                     "the receiver \"%s\" needs a %s, but the source \"%s\" is a %s; change one of them",
                     receiver->name, wanted, source->faces.name, ta_boundary_kind_name(source->kind));
}

static int count_driven(const ta_case *spec, unsigned kinds, bool even_if_silent) {
    int count = 0;
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++)
        count += kinds >> b->kind & 1U && (even_if_silent || b->gain != 0);
    return count;
}

static ta_status check_driven(const ta_reader *reader, const ta_receiver *receiver) {
    const ta_boundary *source = &reader->spec->boundaries[receiver->boundary];
    if (source->gain != 0) return TA_OK;
    return TA_REFUSE(reader, receiver,
                     "\"%s\" has a gain of 0, so the receiver \"%s\" has no impedance to read; give it a gain",
                     source->faces.name, receiver->name);
}

static ta_status find_flow(const ta_reader *reader, ta_receiver *receiver) {
    const ta_boundary *named = ta_find_boundary(reader->spec, receiver->faces.name);
    const unsigned without_flow =
        1U << TA_WALL | 1U << TA_LOSSLESS | 1U << TA_SYMMETRY | 1U << TA_RELEASE | 1U << TA_EXTERIOR;
    if (!named || without_flow >> named->kind & 1U)
        return TA_REFUSE(reader, receiver,
                         "the receiver \"%s\" needs a boundary that moves or lets air through; for a face inside the "
                         "air, add `%s: {type: screen, resistance: 0}`",
                         receiver->name, receiver->faces.name);
    receiver->boundary = (int)(named - reader->spec->boundaries);
    return TA_OK;
}

/* An impedance is over the flow of the one source, or of the one that it names. */
static ta_status find_boundary(const ta_reader *reader, ta_receiver *receiver) {
    const unsigned port = 1U << TA_PORT, driver = 1U << TA_DRIVER, piston = 1U << TA_PISTON;
    const unsigned sheets = 1U << TA_SHEET | 1U << TA_DRIVEN_SHEET;
    const unsigned terminal = 1U << TA_TERMINAL, sources = port | driver | piston | terminal | 1U << TA_DRIVEN_SHEET;
    switch (receiver->kind) {
    case TA_RECEIVE_IMPEDANCE:
        receiver->boundary = reader->spec->source;
        if (reader->spec->boundaries[receiver->boundary].kind == TA_MONOPOLE)
            return find_named(reader, receiver, sources, "source that has faces");
        if (count_driven(reader->spec, sources, true) == 1) return TA_OK;
        TA_TRY(find_named(reader, receiver, sources, "source whose flow it is to be divided by"));
        return check_driven(reader, receiver);
    case TA_RECEIVE_REFLECTION: return find_named(reader, receiver, port, "port");
    case TA_RECEIVE_ELECTRICAL:
        TA_TRY(find_named(reader, receiver, driver, "driver"));
        return check_driven(reader, receiver);
    case TA_RECEIVE_DISPLACEMENT:
        return find_named(reader, receiver, piston | driver | terminal | sheets | 1U << TA_DIAPHRAGM,
                          "piston, driver or diaphragm");
    case TA_RECEIVE_VOLTAGE:
        TA_TRY(find_named(reader, receiver, sheets, "sheet"));
        if (reader->spec->boundaries[receiver->boundary].sheet->backplate >= 0) return TA_OK;
        return TA_REFUSE(reader, receiver, "the sheet \"%s\" has no electrode, so it gives no voltage; give it one",
                         receiver->faces.name);
    case TA_RECEIVE_VELOCITY: return find_flow(reader, receiver);
    case TA_RECEIVE_MICROPHONE: return find_named(reader, receiver, 1U << TA_IEC711, "ear simulator");
    case TA_RECEIVE_TRANSMISSION:
        if (count_driven(reader->spec, port, false) == 0)
            return TA_REFUSE(reader, receiver,
                             "the receiver \"%s\" needs an incoming wave; make a source a port, with a gain",
                             receiver->name);
        return find_named(reader, receiver, port | 1U << TA_ANECHOIC, "anechoic face or port");
    default: return TA_OK;
    }
}

/* The impedance that a source of the circuit sees, unless a boundary has the name. */
static bool names_circuit_source(const ta_reader *reader, const ta_node *node, ta_receiver *receiver) {
    const ta_circuit *circuit = reader->spec->circuit;
    if (receiver->kind == TA_RECEIVE_ELECTRICAL && circuit && !ta_find_boundary(reader->spec, node->text))
        receiver->part = ta_circuit_find_part(circuit, node->text);
    return receiver->part >= 0;
}

static ta_status check_circuit_source(const ta_reader *reader, const ta_receiver *receiver) {
    const ta_circuit_part *part = &reader->spec->circuit->parts[receiver->part];
    if (ta_part_is_source(part)) return TA_OK;
    return TA_REFUSE(reader, receiver,
                     "the receiver \"%s\" names %.200s, which is no source with an AC amplitude; name one that is",
                     receiver->name, part->name);
}

static ta_status read_polar(const ta_reader *reader, const ta_node *node, ta_receiver *receiver) {
    enum { DISTANCE, STEP, AXIS, UP, CENTRE };
    static const char *const keys[] = {"distance", "step", "axis", "up", "centre"};
    const ta_node *found[TA_COUNT(keys)];
    ta_arcs *arcs = &receiver->arcs;
    TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
    if (!found[DISTANCE])
        return TA_REFUSE(reader, node, "the polar \"%s\" has no distance; write {polar: {distance: 1 m, step: 10}}",
                         receiver->name);
    ta_range distance = ta_position_range(reader);
    distance.least = 1e-9;
    arcs->step_deg = 10;
    TA_TRY(ta_read_number(reader, found[DISTANCE], distance, &arcs->distance_m));
    arcs->distance_m *= reader->spec->unit_m;
    TA_TRY(ta_read_number(reader, found[STEP], (ta_range){1, 90, " degrees", false}, &arcs->step_deg));
    TA_TRY(ta_read_direction(reader, found[AXIS], arcs->axis));
    TA_TRY(ta_read_direction(reader, found[UP], arcs->up));
    return found[CENTRE] ? ta_read_vector(reader, found[CENTRE], reader->spec->unit_m, receiver->point_m) : TA_OK;
}

static ta_status check_radiates(const ta_reader *reader, const ta_receiver *receiver) {
    const ta_case *spec = reader->spec;
    if (spec->bore_path) return TA_OK; /* Its holes may be open. */
    if (ta_case_fills_outside(spec)) return TA_OK;
    for (int i = 0; i < spec->boundary_count; i++) {
        const ta_boundary_kind kind = spec->boundaries[i].kind;
        if (kind == TA_UNFLANGED || kind == TA_FLANGED || kind == TA_EXTERIOR) return TA_OK;
        if (ta_boundary_is_flue(&spec->boundaries[i])) return TA_OK;
    }
    return TA_REFUSE(reader, receiver,
                     "no sound reaches the far receiver \"%s\"; make a boundary unflanged, flanged or exterior",
                     receiver->name);
}

static ta_status read_receiver(const ta_reader *reader, const ta_node *node, ta_receiver *receiver) {
    const ta_node *found[TA_COUNT(KEYS)], *place = NULL;
    receiver->line = node->line;
    receiver->boundary = receiver->part = -1;
    TA_TRY(ta_read_name(reader, node, node->key, &receiver->name));
    TA_TRY(ta_read_fields(reader, node, KEYS, TA_COUNT(KEYS), found));
    const ta_node *measured = found[TA_RECEIVER_KINDS], *noise = found[TA_RECEIVER_KINDS + 1];
    if (node->count != 1 + !!measured + !!noise)
        return TA_REFUSE(reader, node,
                         "the receiver \"%s\" takes one entry; write {surface: GROUP} or {point: [x, y, z]}",
                         receiver->name);
    for (int kind = 0; kind < TA_RECEIVER_KINDS; kind++)
        if (found[kind]) receiver->kind = (ta_receiver_kind)kind, place = found[kind];
    int has_noise = 0;
    TA_TRY(ta_read_choice(reader, noise, (const char *const[]){"false", "true"}, 2, &has_noise));
    receiver->has_noise = has_noise;
    TA_TRY(ta_read_measured(reader, measured, receiver));

    if (receiver->kind == TA_RECEIVE_VOLTAGE && place->kind != TA_NODE_WORD)
        return ta_read_nodes(reader, place, false, receiver->nodes);
    if (names_circuit_source(reader, place, receiver)) return check_circuit_source(reader, receiver);
    if (receiver->kind == TA_RECEIVE_POINT || receiver->kind == TA_RECEIVE_FAR)
        TA_TRY(ta_read_vector(reader, place, reader->spec->unit_m, receiver->point_m));
    else if (receiver->kind == TA_RECEIVE_POLAR)
        TA_TRY(read_polar(reader, place, receiver));
    else
        TA_TRY(read_faces(reader, place, receiver));
    const bool is_far = receiver->kind == TA_RECEIVE_FAR || receiver->kind == TA_RECEIVE_POLAR;
    return is_far ? check_radiates(reader, receiver) : find_boundary(reader, receiver);
}

ta_status ta_read_receivers(const ta_reader *reader, const ta_node *node) {
    ta_case *spec = reader->spec;
    TA_TRY(ta_read_map(reader, node, TA_MAX_RECEIVERS, "mic: {surface: outlet}"));
    spec->receivers = TA_NEW(reader->pool, ta_receiver, node && node->count ? node->count : 2);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const ta_node *entry = node ? node->first : NULL; entry; entry = entry->next)
        TA_TRY(read_receiver(reader, entry, &spec->receivers[spec->receiver_count++]));
    if (spec->receiver_count > 0) return TA_OK;
    if (!spec->bore_path)
        return TA_FAIL(reader->err, TA_BAD_INPUT,
                       "%s:%d: the case has no receiver; under `receivers`, add one such as `mic: {surface: GROUP}`",
                       spec->path, node ? node->line : 1);
    const ta_selector *source = &spec->boundaries[spec->source].faces;
    spec->receivers[spec->receiver_count++] = (ta_receiver){.name = "impedance",
                                                            .line = source->line,
                                                            .kind = TA_RECEIVE_IMPEDANCE,
                                                            .faces = *source,
                                                            .boundary = spec->source,
                                                            .part = -1};
    if (spec->boundaries[spec->source].blower) /* An instrument is also heard from a metre to its side. */
        spec->receivers[spec->receiver_count++] = (ta_receiver){
            .name = "sound", .line = source->line, .kind = TA_RECEIVE_FAR, .point_m = {1}, .boundary = -1, .part = -1};
    return TA_OK;
}
