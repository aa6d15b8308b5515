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

static bool is_nested(const ta_node *node) {
    for (const ta_node *child = node->first; child; child = child->next)
        if (child->first) return true;
    return false;
}

void ta_tree_write(ta_text *text, const ta_node *root) {
    for (const ta_node *section = root->first; section; section = section->next) {
        const bool has_lines = is_nested(section);
        write_word(text, section->key);
        ta_text_add(text, has_lines ? ":" : ": ");
        if (!has_lines) ta_tree_write_value(text, section);
        for (const ta_node *part = section->first; part && has_lines; part = part->next) {
            ta_text_add(text, section->kind == TA_NODE_LIST ? "\n  - " : "\n  ");
            if (section->kind == TA_NODE_MAP) write_word(text, part->key), ta_text_add(text, ": ");
            ta_tree_write_value(text, part);
        }
        ta_text_add(text, "\n");
    }
}
