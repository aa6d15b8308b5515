/* A tree as YAML again. */
#ifndef TA_PARSE_YAML_WRITER_H
#define TA_PARSE_YAML_WRITER_H

#include "base/text.h"
#include "case/parse/yaml_tree.h"

/* On one line, with brackets and braces. */
void ta_tree_write_value(ta_text *text, const ta_node *node);

/* A map, with a line for each of its entries, and for each part of a section that has lists or maps in it. */
void ta_tree_write(ta_text *text, const ta_node *root);

#endif
