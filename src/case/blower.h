/* Reading a reed, lips or a flue. To the linear model, each is a piston with a load of its own. */
#ifndef TA_CASE_BLOWER_H
#define TA_CASE_BLOWER_H

#include "case/reader.h"

#define TA_BLOWER_NAMES "reed", "lips", "flue"

/* The keys of that kind, which end with a NULL. */
const char *const *ta_blower_keys(ta_blower_kind kind);

/* found[i] is the entry for key i, or NULL. What the case leaves out comes from a preset. */
ta_status ta_read_blower(const ta_reader *reader, const ta_node *node, ta_blower_kind kind, const ta_node *const *found,
                         const ta_blower **out);

#endif
