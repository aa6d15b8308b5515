/* Users' names, made fit for file names and for lines of text. */
#ifndef TA_RESULT_SAFE_NAMES_H
#define TA_RESULT_SAFE_NAMES_H

#include "output/result/result.h"

/* A file name without its ending for each channel and, last, for the power split. It is the receiver's own name
 * unless that would leave the folder, hide the file, be too long, or match another but for letter case. One
 * source's channel has a folder before it, named after the source in the same way. */
ta_status ta_file_stems(ta_pool *pool, const ta_result *result, const char ***out, ta_error *err);

/* A name on one line, without control characters, and shortened to fit. */
typedef struct ta_label {
    char text[200];
} ta_label;

ta_label ta_label_of(const char *name);

#endif
