/* A case that is not simply a file. */
#ifndef THINAIR_CASE_H
#define THINAIR_CASE_H

#include "thinair/status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ta_case_source {
    size_t size;      /* sizeof(ta_case_source). */
    const char *path; /* The case file. With text, it only names the case and the folder that its paths start from. */
    const char *text; /* The case itself, as YAML or JSON in UTF-8; or NULL. */
    int change_count;
    const char *const *changes; /* Values that replace the case's, as "boundaries.cloth.resistance=260 rayl". */
} ta_case_source;

#ifdef __cplusplus
}
#endif

#endif
