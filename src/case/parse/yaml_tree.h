/* A YAML document as a tree that remembers its lines. */
#ifndef TA_PARSE_YAML_TREE_H
#define TA_PARSE_YAML_TREE_H

#include "base/pool.h"

typedef enum ta_node_kind { TA_NODE_EMPTY, TA_NODE_WORD, TA_NODE_LIST, TA_NODE_MAP } ta_node_kind;

typedef struct ta_node {
    ta_node_kind kind;
    int line;
    const char *key;   /* In a map, the node's key; in a list, the list's. */
    const char *text;  /* A word's; otherwise "". */
    bool glued;        /* Only a comma parts its first digit from the last digit of the word before, as in 0,5. */
    const char **unit; /* If not NULL, it gets the unit in which the word is read as a bare number. */
    int count;
    struct ta_node *first, *next; /* Its first child, and its next sibling. */
} ta_node;

/* Parses UTF-8 text. Refuses repeated keys, and a document past the limits on size, depth and aliases. */
ta_status ta_tree_parse(ta_pool *pool, const char *path, const char *text, ta_node **root, ta_error *err);

#endif
