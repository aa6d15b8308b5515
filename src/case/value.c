/* Single values of a case file: numbers, words, names and paths. */
#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/files/encoding.h"
#include "base/text.h"
#include "case/parse/units.h"
#include "case/reader.h"

enum { MAX_NAME_BYTES = 200 };

static const char *kind_name(const ta_node *node) {
    return node->kind == TA_NODE_LIST ? "a list" : node->kind == TA_NODE_MAP ? "a map" : "empty";
}

static ta_status refuse_quantity(const ta_reader *reader, const ta_node *node, ta_range range,
                                 ta_quantity_status cause) {
    const char *fault = cause == TA_QUANTITY_WRONG_KIND     ? "has a unit of the wrong kind"
                        : cause == TA_QUANTITY_UNKNOWN_UNIT ? "is not a number with a known unit"
                                                            : "is not a number";
    if (!*range.unit)
        return TA_REFUSE(reader, node, "%.100s: \"%.40s\" %s; write a bare number, as 0.5 or 1e3", node->key,
                         node->text, fault);
    return TA_REFUSE(reader, node, "%.100s: \"%.40s\" %s; write a number in%s, or in another unit of that kind",
                     node->key, node->text, fault, range.unit);
}

ta_status ta_read_number(const ta_reader *reader, const ta_node *node, ta_range range, double *out) {
    if (!node) return TA_OK;
    if (node->kind != TA_NODE_WORD)
        return TA_REFUSE(reader, node, "%.100s is %s; give a number", node->key, kind_name(node));
    double value = 0;
    if (strchr(node->text, ','))
        return TA_REFUSE(reader, node, "%.100s: \"%.40s\" has a comma in it; write numbers as 0.5 or 48000", node->key,
                         node->text);
    const ta_quantity_status parsed = ta_quantity_parse(node->text, range.unit, &value);
    if (parsed != TA_QUANTITY_BARE && parsed != TA_QUANTITY_CONVERTED)
        return refuse_quantity(reader, node, range, parsed);
    if (node->unit) *node->unit = ta_pool_printf(reader->pool, "%s", range.unit + strspn(range.unit, " "));
    if (value < range.least || value > range.greatest || (range.whole && value != floor(value)))
        return TA_REFUSE(reader, node, "%.100s is %.40s%s; use %s from %.9g to %.9g%s", node->key, node->text,
                         value < 0 && range.least >= 0 ? ", but cannot be negative" : "",
                         range.whole ? "a whole number" : "a value", range.least, range.greatest, range.unit);
    *out = value;
    return TA_OK;
}

/* [1,2,3] is a list of three, but [0,5, 1] and [1,000] are how some people write 0.5 and 1000. If the list would be too
 * short that way, only the zeros of a thousand are suspect. */
static ta_status refuse_commas_in_numbers(const ta_reader *reader, const ta_node *list, bool may_be_shorter) {
    int glued_count = 0;
    for (const ta_node *item = list->first; item; item = item->next) glued_count += item->glued;
    for (const ta_node *item = list->first; item && item->next; item = item->next) {
        const char *after = item->next->text;
        const bool zero_leads = after[0] == '0' && '0' <= after[1] && after[1] <= '9';
        if (item->next->glued && (zero_leads || (may_be_shorter && glued_count < list->count - 1)))
            return TA_REFUSE(reader, item,
                             "%.100s: \"%.40s,%.40s\" may be one number or two; write numbers as 0.5 or 48000, and put "
                             "a space after each comma",
                             list->key, item->text, after);
    }
    return TA_OK;
}

static ta_status read_items(const ta_reader *reader, const ta_node *node, ta_range range, double *out) {
    for (const ta_node *item = node->first; item; item = item->next) TA_TRY(ta_read_number(reader, item, range, out++));
    return TA_OK;
}

ta_status ta_read_numbers(const ta_reader *reader, const ta_node *node, ta_range range, double *out) {
    TA_TRY(refuse_commas_in_numbers(reader, node, true));
    return read_items(reader, node, range, out);
}

ta_status ta_read_tuple(const ta_reader *reader, const ta_node *node, ta_range range, double *out) {
    TA_TRY(refuse_commas_in_numbers(reader, node, false));
    return read_items(reader, node, range, out);
}

ta_range ta_position_range(const ta_reader *reader) {
    static const char *const units[] = {" cm", " mm", " um", " in"};
    for (int i = 0; i < TA_COUNT(units) && reader->spec->unit; i++)
        if (strcmp(units[i] + 1, reader->spec->unit) == 0) return (ta_range){-1e12, 1e12, units[i], false};
    return (ta_range){-1e12, 1e12, " m", false};
}

/* Whether a list of three may be meant as a different [x, y]. [0,-1,0] is the same either way, and [0,0,-1] has no
 * space after any comma, as [0,0,1] has none. */
static bool may_be_pair(const ta_node *list) {
    const ta_node *second = list->first->next, *third = second->next;
    return second->glued ? third->text[0] != '-' : third->glued && strcmp(third->text, "0") != 0;
}

ta_status ta_read_vector(const ta_reader *reader, const ta_node *node, double scale, double out[3]) {
    const bool plane = reader->spec->axisymmetric, may_be_plane = plane || reader->spec->bore_path;
    if (node->kind == TA_NODE_LIST)
        TA_TRY(refuse_commas_in_numbers(reader, node,
                                        node->count > 3 || (node->count == 3 && may_be_plane && may_be_pair(node))));
    if (node->kind != TA_NODE_LIST || node->count > 3 || node->count < (may_be_plane ? 2 : 3))
        return TA_REFUSE(reader, node, "%.100s takes %s, with decimal points", node->key,
                         plane ? "two numbers; write [x, y]" : "three numbers; write [x, y, z]");
    out[2] = 0;
    TA_TRY(read_items(reader, node, ta_position_range(reader), out));
    if (plane && out[2] != 0)
        return TA_REFUSE(reader, node,
                         "%.100s has z = %g, but in an axisymmetric case x is the radius and y the axis; "
                         "write [x, y]",
                         node->key, out[2]);
    for (int d = 0; d < 3; d++) out[d] *= scale;
    return TA_OK;
}

static int find_word(const char *word, const char *const *words, int count) {
    for (int i = 0; i < count; i++)
        if (ta_same_word(word, words[i])) return i;
    return -1;
}

typedef struct advice {
    char text[512];
} advice;

static advice suggest(const char *word, const char *const *words, int count) {
    advice result = {""};
    const char *nearest = *word ? ta_nearest_word(word, words, count) : NULL;
    size_t length = nearest ? ta_format(result.text, sizeof result.text, "did you mean \"%s\"? Use one of:", nearest)
                            : ta_format(result.text, sizeof result.text, "use one of:");
    for (int i = 0; i < count && length < sizeof result.text; i++)
        length += ta_format(result.text + length, sizeof result.text - length, "%s %s", i ? "," : "", words[i]);
    return result;
}

ta_status ta_read_choice(const ta_reader *reader, const ta_node *node, const char *const *words, int count, int *out) {
    if (!node) return TA_OK;
    const int index = find_word(node->text, words, count);
    if (index >= 0) {
        *out = index;
        return TA_OK;
    }
    const advice fix = suggest(node->text, words, count);
    if (node->kind != TA_NODE_WORD)
        return TA_REFUSE(reader, node, "%.100s is %s; %s", node->key, kind_name(node), fix.text);
    return TA_REFUSE(reader, node, "%.100s cannot be \"%.100s\"; %s", node->key, node->text, fix.text);
}

static ta_status refuse_key(const ta_reader *reader, const ta_node *map, const ta_node *entry, const char *const *keys,
                            int count) {
    const advice fix = suggest(entry->key, keys, count);
    return TA_REFUSE(reader, entry, "unknown key \"%.100s\" in %.100s; %s%s", entry->key, map->key,
                     strchr(entry->key, ':') ? "put a space after the colon, and " : "", fix.text);
}

ta_status ta_read_fields(const ta_reader *reader, const ta_node *node, const char *const *keys, int count,
                         const ta_node **found) {
    for (int i = 0; i < count; i++) found[i] = NULL;
    if (node->kind != TA_NODE_MAP && node->kind != TA_NODE_EMPTY) {
        const advice fix = suggest("", keys, count);
        return TA_REFUSE(reader, node, "%.100s takes entries of the form {key: value}; for the key, %s", node->key,
                         fix.text);
    }
    for (const ta_node *entry = node->first; entry; entry = entry->next) {
        const int i = find_word(entry->key, keys, count);
        if (i < 0) return refuse_key(reader, node, entry, keys, count);
        if (found[i])
            return TA_REFUSE(reader, entry, "the key \"%s\" is repeated from line %d; keep one of them", keys[i],
                             found[i]->line);
        found[i] = entry;
    }
    return TA_OK;
}

ta_status ta_read_map(const ta_reader *reader, const ta_node *node, int max_count, const char *example) {
    if (!node || node->kind == TA_NODE_EMPTY) return TA_OK;
    if (node->kind != TA_NODE_MAP)
        return TA_REFUSE(reader, node, "%s takes named entries; write them as `%s`", node->key, example);
    if (node->count > max_count)
        return TA_REFUSE(reader, node, "%d %s are past the limit of %d; use fewer", node->count, node->key, max_count);
    return TA_OK;
}

ta_status ta_read_name(const ta_reader *reader, const ta_node *node, const char *name, const char **out) {
    if (!*name) return TA_REFUSE(reader, node, "%.100s is %s; give a name", node->key, kind_name(node));
    size_t length = 0;
    while ((unsigned char)name[length] >= ' ') length++;
    if (name[length] || length > MAX_NAME_BYTES)
        return TA_REFUSE(reader, node, "a name is one line of at most %d bytes, without tabs; change it",
                         MAX_NAME_BYTES);
    *out = ta_pool_copy(reader->pool, name, length + 1, 1);
    return ta_pool_check(reader->pool, reader->err);
}

ta_status ta_read_path(const ta_reader *reader, const ta_node *node, const char **out) {
    if (!node) return TA_OK;
    ta_case *spec = reader->spec;
    if (node->kind != TA_NODE_WORD)
        return TA_REFUSE(reader, node, "%s is %s; give the name of a file", node->key, kind_name(node));
    if (spec->input_count == TA_MAX_INPUTS)
        return TA_REFUSE(reader, node, "past the limit of %d files in one case; use fewer tables", TA_MAX_INPUTS);
    const char *slash = strrchr(spec->path, '/');
    const int folder_length = slash && node->text[0] != '/' ? (int)(slash + 1 - spec->path) : 0;
    char *path = ta_pool_printf(reader->pool, "%.*s%s", folder_length, spec->path, node->text);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    if (access(path, F_OK) != 0) /* A case written on Windows parts its folders with backslashes. */
        for (char *c = strchr(path + folder_length, '\\'); c; c = strchr(c, '\\')) *c = '/';
    if (access(path, R_OK) != 0)
        return TA_REFUSE(reader, node, "%s: cannot open %.600s: %s; give its path from the case file's folder",
                         node->key, path, strerror(errno));
    *out = spec->input_paths[spec->input_count++] = path;
    return TA_OK;
}
