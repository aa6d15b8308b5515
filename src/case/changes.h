/* Changes to a case's tree, written KEY=VALUE. The key is a path such as boundaries.cloth.resistance or band.1. */
#ifndef TA_CASE_CHANGES_H
#define TA_CASE_CHANGES_H

#include "case/parse/yaml_tree.h"

/* Adds the maps that the path lacks. `path` names the case in messages. */
ta_status ta_tree_change(ta_pool *pool, const char *path, ta_node *root, const char *change, ta_error *err);

/* The node that a change's key leads to, which is empty if it had to be added. */
ta_status ta_tree_reach(ta_pool *pool, const char *path, ta_node *root, const char *change, ta_node **out,
                        ta_error *err);

#endif
