#include "case/parse/yaml_tree.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/text.h"

enum { MAX_DEPTH = 32, MAX_ANCHORS = 1000, MAX_VALUES = 200000, MAX_WORD_BYTES = 4096, TAB_WIDTH = 8 };

typedef struct anchor {
    const char *name;
    const ta_node *node;
    int value_count;
} anchor;

typedef struct builder {
    ta_pool *pool;
    const char *path, *text;
    ta_error *err;
    yaml_parser_t parser;
    yaml_event_t event;     /* The one in hand. */
    yaml_mark_t digits_end; /* Of the last word that ended in a digit. */
    int value_count;        /* An alias counts for all that it stands for. */
    int anchor_count;
    anchor anchors[MAX_ANCHORS];
} builder;

#define REFUSE(b, line, format, ...) TA_FAIL((b)->err, TA_BAD_INPUT, "%s:%d: " format, (b)->path, line, __VA_ARGS__)

static int line_in_hand(const builder *b) { return (int)b->event.start_mark.line + 1; }

static bool is_digit(char c) { return '0' <= c && c <= '9'; }

static ta_status refuse_syntax(const builder *b) {
    const yaml_parser_t *parser = &b->parser;
    if (parser->error == YAML_MEMORY_ERROR) return TA_FAIL(b->err, TA_NO_MEMORY, "out of memory in %s", b->path);
    int line = (int)parser->problem_mark.line + 1;
    if (parser->error == YAML_READER_ERROR)
        for (size_t i = 0; i < parser->problem_offset && b->text[i]; i++) line += b->text[i] == '\n';
    char context[160] = "";
    if (parser->context)
        ta_format(context, sizeof context, " %s from line %d", parser->context, (int)parser->context_mark.line + 1);
    return REFUSE(b, line,
                  "not YAML: %s%s; check the brackets, the space after each colon, and that the indentation is even "
                  "and all spaces or all tabs",
                  parser->problem ? parser->problem : "a syntax error", context);
}

static ta_status advance(builder *b) {
    yaml_event_delete(&b->event);
    return yaml_parser_parse(&b->parser, &b->event) ? TA_OK : refuse_syntax(b);
}

static ta_status count_values(builder *b, int count) {
    b->value_count += count;
    if (b->value_count <= MAX_VALUES) return TA_OK;
    return REFUSE(b, line_in_hand(b), "past the limit of %d values, aliases written out; shorten the case", MAX_VALUES);
}

static ta_status read_word(builder *b, ta_node *node) {
    const char *text = (const char *)b->event.data.scalar.value;
    const size_t length = b->event.data.scalar.length;
    const bool is_block = b->event.data.scalar.style == YAML_LITERAL_SCALAR_STYLE; /* As a netlist's text is. */
    if ((length > MAX_WORD_BYTES && !is_block) || strlen(text) != length)
        return REFUSE(b, node->line, "a value holds a NUL or is past the limit of %d bytes; is this a case file?",
                      MAX_WORD_BYTES);
    if (length == 0) return TA_OK;
    const yaml_mark_t start = b->event.start_mark;
    node->kind = TA_NODE_WORD;
    node->text = ta_pool_copy(b->pool, text, length + 1, 1);
    node->glued = is_digit(text[0]) && b->digits_end.index > 0 && start.index == b->digits_end.index + 1 &&
                  start.line == b->digits_end.line;
    if (is_digit(text[length - 1])) b->digits_end = b->event.end_mark;
    return ta_pool_check(b->pool, b->err);
}

static ta_status read_alias(builder *b, ta_node *node) {
    const char *name = (const char *)b->event.data.alias.anchor;
    for (int i = b->anchor_count - 1; i >= 0; i--) {
        if (strcmp(b->anchors[i].name, name) != 0) continue;
        const ta_node *original = b->anchors[i].node;
        node->kind = original->kind, node->text = original->text;
        node->count = original->count, node->first = original->first;
        return count_values(b, b->anchors[i].value_count);
    }
    return REFUSE(b, node->line, "the alias *%.100s has no finished anchor before it; define it first, or quote it",
                  name);
}

static int compare_entries(const void *left, const void *right) {
    const ta_node *a = left, *b = right;
    const int order = strcmp(a->key, b->key);
    return order ? order : a->line - b->line;
}

static ta_status refuse_repeats(const builder *b, const ta_node *map) {
    ta_pool scratch = {0};
    ta_node *sorted = TA_NEW(&scratch, ta_node, map->count);
    TA_TRY(ta_pool_check(&scratch, b->err));
    int count = 0;
    for (const ta_node *entry = map->first; entry; entry = entry->next) sorted[count++] = *entry;
    qsort(sorted, count, sizeof *sorted, compare_entries);
    ta_status status = TA_OK;
    for (int i = 1; i < count && status == TA_OK; i++)
        if (strcmp(sorted[i - 1].key, sorted[i].key) == 0)
            status = REFUSE(b, sorted[i].line, "the key \"%.100s\" is repeated from line %d; keep one of them",
                            sorted[i].key, sorted[i - 1].line);
    return ta_pool_finish(&scratch, status);
}

static ta_status read_node(builder *b, int depth, const char *key, ta_node **out);

static ta_status read_entry(builder *b, int depth, const ta_node *previous, ta_node **out) {
    ta_node *key = NULL;
    TA_TRY(read_node(b, depth, "", &key));
    if (key->kind != TA_NODE_WORD || strcmp(key->text, "<<") == 0)
        return REFUSE(b, key->line, "%s; write each entry as `name: value`", "a key must be a name");
    TA_TRY(advance(b));
    TA_TRY(read_node(b, depth, key->text, out));
    (*out)->line = key->line;
    if (previous && key->glued && (*out)->kind == TA_NODE_EMPTY)
        return REFUSE(b, key->line, "%.100s: \"%.40s,%.40s\" has a comma in it; write numbers as 0.5 or 48000",
                      previous->key, previous->text, key->text);
    return TA_OK;
}

static ta_status read_children(builder *b, int depth, ta_node *node) {
    if (depth > MAX_DEPTH)
        return REFUSE(b, node->line, "past the limit of %d levels of nesting; check the brackets", MAX_DEPTH);
    node->kind = b->event.type == YAML_MAPPING_START_EVENT ? TA_NODE_MAP : TA_NODE_LIST;
    for (ta_node *last = NULL;; node->count++) {
        TA_TRY(advance(b));
        if (b->event.type == YAML_MAPPING_END_EVENT) return refuse_repeats(b, node);
        if (b->event.type == YAML_SEQUENCE_END_EVENT) return TA_OK;
        ta_node **slot = last ? &last->next : &node->first;
        TA_TRY(node->kind == TA_NODE_MAP ? read_entry(b, depth, last, slot) : read_node(b, depth, node->key, slot));
        last = *slot;
    }
}

static const yaml_char_t *anchor_in_hand(const yaml_event_t *event) {
    if (event->type == YAML_SCALAR_EVENT) return event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT) return event->data.sequence_start.anchor;
    return event->data.mapping_start.anchor;
}

/* Reads the node that starts with the event in hand, and leaves its last event in hand. */
static ta_status read_node(builder *b, int depth, const char *key, ta_node **out) {
    ta_node *node = *out = TA_NEW(b->pool, ta_node, 1);
    if (!node) return TA_FAIL(b->err, TA_NO_MEMORY, "out of memory in %s", b->path);
    *node = (ta_node){.line = line_in_hand(b), .key = key, .text = ""};
    if (b->event.type == YAML_ALIAS_EVENT) return read_alias(b, node);

    const char *name = (const char *)anchor_in_hand(&b->event);
    if (name) name = ta_pool_printf(b->pool, "%s", name);
    TA_TRY(ta_pool_check(b->pool, b->err));
    const int counted = b->value_count;
    TA_TRY(count_values(b, 1));
    TA_TRY(b->event.type == YAML_SCALAR_EVENT ? read_word(b, node) : read_children(b, depth + 1, node));
    if (!name) return TA_OK;
    if (b->anchor_count == MAX_ANCHORS)
        return REFUSE(b, node->line, "past the limit of %d anchors; write the values out", MAX_ANCHORS);
    b->anchors[b->anchor_count++] = (anchor){name, node, b->value_count - counted};
    return TA_OK;
}

static ta_status read_stream(builder *b, ta_node **root) {
    TA_TRY(advance(b));
    for (;;) {
        TA_TRY(advance(b));
        if (b->event.type == YAML_STREAM_END_EVENT) break;
        ta_node *document = NULL;
        TA_TRY(advance(b));
        TA_TRY(read_node(b, 0, "the case", &document));
        TA_TRY(advance(b));
        if (document->kind == TA_NODE_EMPTY) continue;
        if (*root) return REFUSE(b, document->line, "%s; keep one case in each file", "a second document starts here");
        *root = document;
    }
    if (*root) return TA_OK;
    return TA_FAIL(b->err, TA_BAD_INPUT, "%s: the case is empty; `thinair init MESH` writes one to start from",
                   b->path);
}

/* YAML wants plain spaces. Editors indent with tabs, and text pasted from a web page brings no-break spaces. */
static void use_plain_spaces(const char *text, char *out) {
    while (*text) {
        for (int column = 0; *text == ' ' || *text == '\t' || strncmp(text, "\xC2\xA0", 2) == 0;) {
            const int width = *text == '\t' ? TAB_WIDTH - column % TAB_WIDTH : 1;
            text += *text == ' ' || *text == '\t' ? 1 : 2;
            for (int i = 0; i < width; i++) *out++ = ' ';
            column = (column + width) % TAB_WIDTH;
        }
        while (*text && *text != '\n') {
            const bool parts = *text == ':' || *text == ',';
            *out++ = *text++;
            if (parts && strncmp(text, "\xC2\xA0", 2) == 0) *out++ = ' ', text += 2;
        }
        if (*text) *out++ = *text++;
    }
}

ta_status ta_tree_parse(ta_pool *pool, const char *path, const char *text, ta_node **root, ta_error *err) {
    *root = NULL;
    /* libyaml compares each such line with all before it, and reports nothing until it has seen the last. */
    if (strstr(text, "%TAG ") || strstr(text, "%TAG\t"))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: a case takes no %%TAG directive; remove it", path);
    builder *b = TA_NEW(pool, builder, 1);
    char *spaced = TA_NEW(pool, char, strlen(text) * TAB_WIDTH + 1);
    TA_TRY(ta_pool_check(pool, err));
    use_plain_spaces(text, spaced);
    b->pool = pool, b->path = path, b->text = spaced, b->err = err;
    if (!yaml_parser_initialize(&b->parser)) return TA_FAIL(err, TA_NO_MEMORY, "out of memory in %s", path);
    yaml_parser_set_input_string(&b->parser, (const unsigned char *)spaced, strlen(spaced));
    const ta_status status = read_stream(b, root);
    yaml_event_delete(&b->event);
    yaml_parser_delete(&b->parser);
    return status;
}
