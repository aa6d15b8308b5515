/* The files that an earlier job wrote into a folder, as its summary.json lists them. */
#ifndef TA_EXPORT_EARLIER_FILES_H
#define TA_EXPORT_EARLIER_FILES_H

#include "base/files/drafts.h"
#include "base/log.h"
#include "base/text.h"

typedef struct ta_earlier_files {
    int count;
    const char **paths;
} ta_earlier_files;

/* Finds those that no draft replaces, before the drafts are committed. One that has been changed since, or that the
 * summary only hints at, is left out, with a warning. `also` names a further file that will be replaced, or is NULL. */
ta_status ta_earlier_files_find(const ta_drafts *drafts, const char *folder, const char *also, ta_log *log,
                                ta_earlier_files *out, ta_error *err);

/* Removes them, and any folder inside `folder` that this empties. */
void ta_earlier_files_remove(const ta_earlier_files *files, const char *folder);

/* Adds the member "files" to the summary that the text ends with: the drafts so far, and `also` unless it is NULL. */
void ta_summary_add_files(ta_text *summary, const ta_drafts *drafts, const char *folder, const char *also);

#endif
