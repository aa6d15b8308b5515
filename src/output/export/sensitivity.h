/* The walls' sensitivity, in summary.json and on the console. Each appends nothing if the result has none. */
#ifndef TA_EXPORT_SENSITIVITY_H
#define TA_EXPORT_SENSITIVITY_H

#include "base/text.h"
#include "output/result/result.h"

/* A member, with the comma before it. */
void ta_sensitivity_json(ta_text *text, const ta_result *result);
void ta_sensitivity_text(ta_text *text, const ta_result *result);

#endif
