#include "case/changes.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct walk {
    ta_pool *pool;
    const char *path, *change;
    const char *rest; /* What is left of the key. */
    ta_error *err;
} walk;

#define REFUSE(w, format, ...)                                                                                         \
    TA_FAIL((w)->err, TA_BAD_INPUT, "%s: cannot set %.*s: " format, (w)->path, (int)strcspn((w)->change, "="),         \
            (w)->change, __VA_ARGS__)

static const char PARTS[] = ".[]";

/* An alias shares its children with its anchor, which must not change with it. */
static ta_status own_children(const walk *w, ta_node *node) {
    for (ta_node **slot = &node->first; *slot; slot = &(*slot)->next) {
        ta_node *copy = ta_pool_copy(w->pool, *slot, 1, sizeof **slot);
        if (!copy) break;
        *slot = copy;
    }
    return ta_pool_check(w->pool, w->err);
}

static ta_status enter_list(walk *w, ta_node **node) {
    char *end;
    const long index = strtol(w->rest, &end, 10);
    if (end == w->rest || (*end && !strchr(PARTS, *end)) || index < 0 || index >= (*node)->count)
        return REFUSE(w, "%.100s is a list; name one of its items by a number from 0 to %d", (*node)->key,
                      (*node)->count - 1);
    *node = (*node)->first;
    for (long i = 0; i < index; i++) *node = (*node)->next;
    w->rest = end;
    return TA_OK;
}

/* The entry with the longest key that the rest starts with, since a name may itself hold a dot. */
static ta_node *find_entry(const ta_node *map, const char *rest, int (*compare)(const char *, const char *, size_t)) {
    ta_node *found = NULL;
    for (ta_node *entry = map->first; entry; entry = entry->next) {
        const size_t length = strlen(entry->key);
        if (compare(entry->key, rest, length) == 0 && (!rest[length] || strchr(PARTS, rest[length])) &&
            (!found || length > strlen(found->key)))
            found = entry;
    }
    return found;
}

static ta_status add_entry(const walk *w, ta_node *map, const char *key, const char *word, ta_node **out) {
    ta_node **slot = &map->first, *entry = *out = TA_NEW(w->pool, ta_node, 1);
    TA_TRY(ta_pool_check(w->pool, w->err));
    *entry = (ta_node){.kind = *word ? TA_NODE_WORD : TA_NODE_EMPTY, .line = map->line, .key = key, .text = word};
    while (*slot) slot = &(*slot)->next;
    *slot = entry;
    map->kind = TA_NODE_MAP, map->text = "", map->count++;
    return TA_OK;
}

/* Fixed keys may be in any letter case. Those that the user has chosen, one level down, may not. */
static ta_status enter_map(walk *w, bool fixed_keys, const char *parts, ta_node **node) {
    ta_node *map = *node;
    *node = find_entry(map, w->rest, strncmp);
    if (!*node && fixed_keys) *node = find_entry(map, w->rest, strncasecmp);
    if (!*node)
        TA_TRY(add_entry(w, map, ta_pool_printf(w->pool, "%.*s", (int)strcspn(w->rest, parts), w->rest), "", node));
    w->rest += strlen((*node)->key);
    return TA_OK;
}

static void move_to_line(ta_node *node, const char *key, int line) { // NOLINT(misc-no-recursion): the parser bounds it.
    node->line = line, node->key = key;
    for (ta_node *child = node->first; child; child = child->next)
        move_to_line(child, node->kind == TA_NODE_LIST ? key : child->key, line);
}

/* A list, a map or a quoted word is YAML. Anything else is one word as it stands, such as the note C#. */
static ta_status set_value(const walk *w, const char *text, ta_node *node) {
    ta_node *value = &(ta_node){.kind = TA_NODE_WORD, .text = text};
    if (!*text) return REFUSE(w, "%s", "give a value after the =");
    if (strchr("[{\"'", *text)) TA_TRY(ta_tree_parse(w->pool, w->change, text, &value, w->err));
    move_to_line(value, node->key, node->line);
    value->next = node->next;
    *node = *value;
    return TA_OK;
}

ta_status ta_tree_reach(ta_pool *pool, const char *path, ta_node *root, const char *change, ta_node **out,
                        ta_error *err) {
    walk w = {pool, path, change, ta_pool_printf(pool, "%.*s", (int)strcspn(change, "="), change), err};
    TA_TRY(ta_pool_check(pool, err));
    ta_node *node = root;
    const char *section = "";
    for (int depth = 0; *(w.rest += strspn(w.rest, PARTS)); depth++) {
        if (node->kind == TA_NODE_WORD && depth == 2 && !strcasecmp(section, "boundaries"))
            TA_TRY(add_entry(&w, node, "type", node->text, &(ta_node *){NULL})); /* `inlet: piston`, written out. */
        const bool is_part = depth == 1 && !strcasecmp(section, "circuit"); /* Its name may have dots, as X1.R2 has. */
        if (node->kind == TA_NODE_WORD && is_part)
            TA_TRY(add_entry(&w, node, "netlist", node->text, &(ta_node *){NULL}));
        if (node->kind == TA_NODE_WORD && depth == 1 && (!strcasecmp(section, "bore") || !strcasecmp(section, "holes")))
            TA_TRY(add_entry(&w, node, "file", node->text, &(ta_node *){NULL}));
        if (node->kind == TA_NODE_WORD) return REFUSE(&w, "%.100s is a single value, with no parts", node->key);
        TA_TRY(own_children(&w, node));
        const bool fixed_keys =
            depth != 1 || is_part || !strcasecmp(section, "air") || !strcasecmp(section, "frequencies");
        TA_TRY(node->kind == TA_NODE_LIST ? enter_list(&w, &node)
                                          : enter_map(&w, fixed_keys, is_part ? "" : PARTS, &node));
        if (depth == 0) section = node->key;
    }
    *out = node;
    return TA_OK;
}

ta_status ta_tree_change(ta_pool *pool, const char *path, ta_node *root, const char *change, ta_error *err) {
    const size_t length = strcspn(change, "=");
    if (!change[length] || !length || strchr(PARTS, *change))
        return TA_FAIL(err, TA_BAD_INPUT, "\"%.100s\" is no change to a case; write KEY=VALUE, as air.temperature=25",
                       change);
    ta_node *node = NULL;
    TA_TRY(ta_tree_reach(pool, path, root, change, &node, err));
    return set_value(&(walk){pool, path, change, "", err}, change + length + 1, node);
}
