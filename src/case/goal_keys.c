/* A case's list of goals. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "case/parse/yaml_writer.h"
#include "case/reader.h"

enum { MAX_CHANGES = 64 };

/* The kinds come first, in their own order. */
enum { RECEIVER = TA_GOAL_KINDS, HZ, PITCH, BAND, FREE_GAIN, WEIGHT, WITH, KEYS };
static const char *const KEY_NAMES[KEYS] = {"resonance", "dip", "played", "match", "flat",      "least",  "beamwidth",
                                            "receiver",  "hz",  "pitch",  "band",  "free_gain", "weight", "with"};

const char *ta_goal_kind_name(ta_goal_kind kind) { return KEY_NAMES[kind]; }

static ta_status read_kind(const ta_reader *reader, const ta_node *node, const ta_node *const *found, ta_goal *goal) {
    int count = 0;
    for (ta_goal_kind kind = 0; kind < TA_GOAL_KINDS; kind++)
        if (found[kind]) goal->kind = kind, count++;
    if (count != 1)
        return TA_REFUSE(reader, node,
                         "a goal has exactly one of resonance, dip, played, match, flat, least and beamwidth, as in %s",
                         "{receiver: impedance, resonance: 1, hz: 440}");
    const bool is_pitch = ta_goal_is_pitch(goal), is_match = goal->kind == TA_GOAL_MATCH;
    const bool suits[] = {[HZ] = is_pitch,
                          [PITCH] = is_pitch,
                          [BAND] = is_match || goal->kind == TA_GOAL_BEAMWIDTH,
                          [FREE_GAIN] = is_match};
    for (int key = HZ; key <= FREE_GAIN; key++)
        if (found[key] && !suits[key])
            return TA_REFUSE(reader, found[key], "`%s` does not go with `%s`; remove it", KEY_NAMES[key],
                             KEY_NAMES[goal->kind]);
    return TA_OK;
}

static ta_status read_receiver(const ta_reader *reader, const ta_node *goal, const ta_node *node, int *out) {
    const ta_case *spec = reader->spec;
    char names[400] = "";
    for (*out = 0; *out < spec->receiver_count; ++*out) {
        const char *name = spec->receivers[*out].name;
        if (node ? !strcmp(name, node->text) : spec->receiver_count == 1) return TA_OK;
        ta_format(names + strlen(names), sizeof names - strlen(names), "%s%s", *out ? ", " : "", name);
    }
    if (!node) return TA_REFUSE(reader, goal, "the goal names no `receiver`; use one of: %s", names);
    return TA_REFUSE(reader, node, "no receiver \"%.200s\"; use one of: %s", node->text, names);
}

/* As A4, F#5 or Bb3, in equal temperament with A4 at 440 Hz. */
static ta_status read_note(const ta_reader *reader, const ta_node *node, double *hz) {
    static const char letters[] = "C D EF G A Bc d ef g a b";
    const char *letter = *node->text && *node->text != ' ' ? strchr(letters, *node->text) : NULL;
    const char *rest = node->text + (letter != NULL);
    const int accidental = (*rest == '#') - (*rest == 'b');
    rest += accidental != 0;
    if (!letter || *rest < '0' || *rest > '9' || rest[1])
        return TA_REFUSE(reader, node, "pitch: \"%.40s\" is no note; write it with its octave, as A4, F#5 or Bb3",
                         node->text);
    *hz = 440 * pow(2, (int)((letter - letters) % 12 + accidental - 9) / 12.0 + (*rest - '4'));
    return TA_OK;
}

static ta_status check_blown(const ta_reader *reader, const ta_node *node) {
    TA_TRY(ta_read_choice(reader, node, (const char *const[]){"true"}, 1, &(int){0}));
    for (int i = 0; i < reader->spec->boundary_count; i++)
        if (reader->spec->boundaries[i].blower) return TA_OK;
    return TA_REFUSE(reader, node, "`%s` needs a reed, lips or a flue; add one, or tune a resonance or a dip",
                     node->key);
}

static ta_status read_pitch(const ta_reader *reader, const ta_node *const *found, ta_goal *goal) {
    const ta_settings *settings = &reader->spec->settings;
    const ta_node *node = found[goal->kind];
    double number = 0;
    TA_TRY(goal->kind == TA_GOAL_PLAYED ? check_blown(reader, node)
                                        : ta_read_number(reader, node, (ta_range){1, 100, "", true}, &number));
    goal->number = (int)number;
    if (!found[HZ] == !found[PITCH])
        return TA_REFUSE(reader, node, "say which pitch is wanted, by either `hz: 440` or `pitch: %s`", "A4");
    if (found[PITCH]) TA_TRY(read_note(reader, found[PITCH], &goal->hz));
    TA_TRY(ta_read_number(reader, found[HZ], (ta_range){0, 1e9, " Hz", false}, &goal->hz));
    if (settings->low_hz < goal->hz && goal->hz < settings->high_hz) return TA_OK;
    return TA_REFUSE(reader, node, "the goal of %.6g Hz is not inside the band of %g to %g Hz; widen the band",
                     goal->hz, settings->low_hz, settings->high_hz);
}

static ta_status read_band(const ta_reader *reader, const ta_node *node, ta_goal *goal) {
    const ta_settings *settings = &reader->spec->settings;
    double edges_hz[2] = {node ? 0 : settings->low_hz, node ? 0 : settings->high_hz};
    if (node && node->kind == TA_NODE_LIST && node->count == 2)
        TA_TRY(ta_read_tuple(reader, node, (ta_range){settings->low_hz, settings->high_hz, " Hz", false}, edges_hz));
    goal->low_hz = edges_hz[0], goal->high_hz = edges_hz[1];
    if (!node || goal->low_hz < goal->high_hz) return TA_OK;
    return TA_REFUSE(reader, node, "%s takes two rising frequencies inside the band; write [%g, %g]", node->key,
                     settings->low_hz, settings->high_hz);
}

static ta_status read_match(const ta_reader *reader, const ta_node *const *found, ta_goal *goal) {
    static const char *const truths[] = {"false", "true"};
    const ta_node *node = found[TA_GOAL_MATCH];
    ta_receiver receiver = reader->spec->receivers[goal->receiver];
    int is_free = 0;
    if (node->kind != TA_NODE_WORD) return TA_REFUSE(reader, node, "%s takes a file, such as target.csv", node->key);
    TA_TRY(ta_read_measured(reader, node, &receiver));
    TA_TRY(ta_read_choice(reader, found[FREE_GAIN], truths, TA_COUNT(truths), &is_free));
    TA_TRY(read_band(reader, found[BAND], goal));
    const ta_measurement *m = goal->target = receiver.measured;
    goal->has_free_gain = is_free;
    goal->low_hz = fmax(goal->low_hz, m->hz[0]), goal->high_hz = fmin(goal->high_hz, m->hz[m->count - 1]);
    if (goal->low_hz < goal->high_hz) return TA_OK;
    return TA_REFUSE(reader, node, "%.200s runs from %g to %g Hz, so it covers none of the goal's band", m->name,
                     m->hz[0], m->hz[m->count - 1]);
}

static ta_status read_beamwidth(const ta_reader *reader, const ta_node *const *found, ta_goal *goal) {
    const ta_node *node = found[TA_GOAL_BEAMWIDTH];
    const ta_receiver *receiver = &reader->spec->receivers[goal->receiver];
    const ta_range range = {1, 359, "", false};
    const bool is_pair = node->kind == TA_NODE_LIST && node->count == 2;
    if (receiver->kind != TA_RECEIVE_POLAR)
        return TA_REFUSE(reader, node, "a beamwidth needs a `polar` receiver, and \"%s\" is none", receiver->name);
    TA_TRY(is_pair ? ta_read_tuple(reader, node, range, goal->widths_deg)
                   : ta_read_number(reader, node, range, goal->widths_deg));
    if (!is_pair) goal->widths_deg[1] = goal->widths_deg[0];
    return read_band(reader, found[BAND], goal);
}

// NOLINTNEXTLINE(misc-no-recursion): the parser bounds it.
static ta_status add_changes(const ta_reader *reader, const char *prefix, const ta_node *map, ta_goal *goal) {
    for (const ta_node *entry = map->first; entry; entry = entry->next) {
        const char *key = ta_pool_printf(reader->pool, "%s%s%s", prefix, *prefix ? "." : "", entry->key);
        TA_TRY(ta_pool_check(reader->pool, reader->err));
        if (entry->kind == TA_NODE_MAP) {
            TA_TRY(add_changes(reader, key, entry, goal));
            continue;
        }
        if (goal->change_count == MAX_CHANGES)
            return TA_REFUSE(reader, entry, "`with` has over %d changes", MAX_CHANGES);
        ta_text list = {0};
        if (entry->kind == TA_NODE_LIST) ta_tree_write_value(&list, entry);
        goal->changes[goal->change_count++] =
            ta_pool_printf(reader->pool, "%s=%s", key, list.data && !list.failed ? list.data : entry->text);
        ta_text_clear(&list);
    }
    return ta_pool_check(reader->pool, reader->err);
}

static const char *label_of(const ta_reader *reader, const ta_node *const *found, const ta_goal *goal) {
    static const char *const aims[] = {[TA_GOAL_FLAT] = "flat", [TA_GOAL_LEAST] = "least"};
    ta_pool *pool = reader->pool;
    char aim[400], with[400] = "";
    if (goal->kind == TA_GOAL_MATCH)
        ta_format(aim, sizeof aim, "like %s", goal->target->name);
    else if (goal->kind == TA_GOAL_BEAMWIDTH)
        ta_format(aim, sizeof aim, "%g by %g degrees", goal->widths_deg[0], goal->widths_deg[1]);
    else if (found[PITCH])
        ta_format(aim, sizeof aim, "%s", found[PITCH]->text);
    else
        ta_format(aim, sizeof aim, "%g Hz", goal->hz);
    for (int i = 0; i < goal->change_count; i++)
        ta_format(with + strlen(with), sizeof with - strlen(with), "%s%s", i ? ", " : ", with ", goal->changes[i]);
    const char *name = goal->receiver_name;
    if (goal->kind == TA_GOAL_PLAYED) return ta_pool_printf(pool, "played at %s%s", aim, with);
    if (ta_goal_is_pitch(goal))
        return ta_pool_printf(pool, "%s: %s %d at %s%s", name, KEY_NAMES[goal->kind], goal->number, aim, with);
    return ta_pool_printf(pool, "%s: %s from %g to %g Hz%s", name,
                          goal->kind <= TA_GOAL_LEAST && aims[goal->kind] ? aims[goal->kind] : aim, goal->low_hz,
                          goal->high_hz, with);
}

static ta_status read_goal(const ta_reader *reader, const ta_node *node, ta_goal *goal) {
    const ta_node *found[KEYS] = {0};
    *goal = (ta_goal){.line = node->line, .weight = 1, .changes = TA_NEW(reader->pool, const char *, MAX_CHANGES)};
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    if (node->kind == TA_NODE_MAP) TA_TRY(ta_read_fields(reader, node, KEY_NAMES, KEYS, found));
    TA_TRY(read_kind(reader, node, found, goal));
    if (goal->kind != TA_GOAL_PLAYED || found[RECEIVER])
        TA_TRY(read_receiver(reader, node, found[RECEIVER], &goal->receiver));
    TA_TRY(ta_read_number(reader, found[WEIGHT], (ta_range){0, 1e6, "", false}, &goal->weight));
    TA_TRY(ta_read_map(reader, found[WITH], MAX_CHANGES, "note: A"));
    if (found[WITH]) TA_TRY(add_changes(reader, "", found[WITH], goal));
    TA_TRY(ta_goal_is_pitch(goal)            ? read_pitch(reader, found, goal)
           : goal->kind == TA_GOAL_MATCH     ? read_match(reader, found, goal)
           : goal->kind == TA_GOAL_BEAMWIDTH ? read_beamwidth(reader, found, goal)
                                             : read_band(reader, found[goal->kind], goal));
    goal->receiver_name = reader->spec->receivers[goal->receiver].name;
    goal->label = label_of(reader, found, goal);
    return ta_pool_check(reader->pool, reader->err);
}

ta_status ta_read_goals(const ta_reader *reader, const ta_node *node) {
    ta_case *spec = reader->spec;
    if (!node || node->kind == TA_NODE_EMPTY) return TA_OK;
    if (node->kind != TA_NODE_LIST || node->count > TA_MAX_GOALS)
        return TA_REFUSE(reader, node, "goals is a list of up to %d, each on a line such as `%s`", TA_MAX_GOALS,
                         "- {receiver: far, flat: [1000, 8000]}");
    spec->goals = TA_NEW(reader->pool, ta_goal, node->count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const ta_node *item = node->first; item; item = item->next)
        TA_TRY(read_goal(reader, item, &spec->goals[spec->goal_count++]));
    return TA_OK;
}
