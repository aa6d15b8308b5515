/* Values in JSON. Each function appends the text before the value, and then the value. */
#ifndef TA_EXPORT_JSON_H
#define TA_EXPORT_JSON_H

#include <math.h>

#include "base/text.h"

/* JSON has only null for what is not finite. */
static inline void ta_json_number(ta_text *text, const char *before, int digits, double value) {
    if (isfinite(value))
        ta_text_add(text, "%s%.*g", before, digits, value);
    else
        ta_text_add(text, "%snull", before);
}

static inline void ta_json_string(ta_text *text, const char *before, const char *value) {
    ta_text_add(text, "%s%s", before, value ? "" : "null");
    if (value) ta_text_add_json(text, value);
}

#endif
