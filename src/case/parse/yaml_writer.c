#include "case/parse/yaml_writer.h"

#include <string.h>

#include "base/files/encoding.h"

static void write_word(ta_text *text, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./+-^ ";
    const size_t length = strlen(word);
    const bool is_plain = length && strspn(word, plain) == length && *word != ' ' && word[length - 1] != ' ' &&
                          !(word[0] == '-' && strchr(" -", word[1])) && !ta_same_word(word, "null");
    if (is_plain)
        ta_text_append(text, word, length);
    else
        ta_text_add_json(text, word);
}

void ta_tree_write_value(ta_text *text, const ta_node *node) { // NOLINT(misc-no-recursion): the parser bounds it.
    const bool is_map = node->kind == TA_NODE_MAP;
    if (node->kind == TA_NODE_WORD) write_word(text, node->text);
    if (!is_map && node->kind != TA_NODE_LIST) return;
    ta_text_add(text, is_map ? "{" : "[");
    for (const ta_node *child = node->first; child; child = child->next) {
        if (is_map) write_word(text, child->key), ta_text_add(text, ": ");
        ta_tree_write_value(text, child);
        if (child->next) ta_text_add(text, ", ");
    }
    ta_text_add(text, is_map ? "}" : "]");
}

/* Whether it is a text of whole lines that a literal block would give back as it is. */
static bool is_block(const ta_node *node) {
    if (node->kind != TA_NODE_WORD || (unsigned char)*node->text <= ' ') return false;
    for (const unsigned char *c = (const unsigned char *)node->text; *c; c++) {
        const bool is_break = (c[0] == 0xc2 && c[1] < 0xa0) || (c[0] == 0xe2 && c[1] == 0x80); /* Or nearly one. */
        if ((*c < ' ' && *c != '\n' && *c != '\t') || *c == 0x7f || is_break) return false;
    }
    const char *end = node->text + strlen(node->text);
    return end[-1] == '\n' && end[-2] != '\n';
}

static void write_entry(ta_text *text, const ta_node *node, int indent) {
    if (!is_block(node)) {
        ta_tree_write_value(text, node);
        return;
    }
    ta_text_add(text, "|");
    for (const char *line = node->text; *line; line = strchr(line, '\n') + 1) {
        ta_text_add(text, "\n%*s", indent, "");
        ta_text_append(text, line, strcspn(line, "\n"));
    }
}

static bool is_nested(const ta_node *node) {
    for (const ta_node *child = node->first; child; child = child->next)
        if (child->first || is_block(child)) return true;
    return false;
}

void ta_tree_write(ta_text *text, const ta_node *root) {
    for (const ta_node *section = root->first; section; section = section->next) {
        const bool has_lines = is_nested(section);
        write_word(text, section->key);
        ta_text_add(text, has_lines ? ":" : ": ");
        if (!has_lines) write_entry(text, section, 2);
        for (const ta_node *part = section->first; part && has_lines; part = part->next) {
            ta_text_add(text, section->kind == TA_NODE_LIST ? "\n  - " : "\n  ");
            if (section->kind == TA_NODE_MAP) write_word(text, part->key), ta_text_add(text, ": ");
            write_entry(text, part, 4);
        }
        ta_text_add(text, "\n");
    }
}
