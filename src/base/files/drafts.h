/* Files written out of sight, then moved into place together. */
#ifndef TA_FILES_DRAFTS_H
#define TA_FILES_DRAFTS_H

#include <stdio.h>

#include "base/pool.h"
#include "base/text.h"

/* A file being written. Writing needs no checks: the first failure shows at ta_draft_close. */
typedef struct ta_draft {
    struct ta_draft *next;
    const char *path; /* Where it will lie. */
    const char *hidden_path;
    bool named; /* Whether hidden_path exists. */
    FILE *stream;
    int error_number;
} ta_draft;

/* Set the first three members, and leave the rest 0. Clearing the pool removes every draft not yet committed. */
typedef struct ta_drafts {
    ta_pool *pool;
    int input_count;
    const char *const *input_paths; /* No draft may replace one of these. */
    ta_draft *first, *last;
} ta_drafts;

/* Begins a file that will replace whatever has that path, a symbolic link included. */
ta_status ta_drafts_add(ta_drafts *drafts, const char *path, ta_draft **out, ta_error *err);
/* The same for a path that the user chose, which may be a link to the file meant. */
ta_status ta_drafts_add_chosen(ta_drafts *drafts, const char *path, ta_draft **out, ta_error *err);
/* Adds a whole file in a folder, closed already, and resets the text. */
ta_status ta_drafts_add_text(ta_drafts *drafts, const char *folder, const char *name, ta_text *text, ta_error *err);
/* Moves the drafts, all closed, into place. */
ta_status ta_drafts_commit(ta_drafts *drafts, ta_error *err);

void ta_draft_write(ta_draft *draft, const void *data, size_t size);
/* For up to 1,000 bytes, in the C locale. */
void ta_draft_print(ta_draft *draft, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Fails if any write so far has. */
ta_status ta_draft_check(const ta_draft *draft, ta_error *err);
ta_status ta_draft_close(ta_draft *draft, ta_error *err);

/* Writes the bytes beside the path, then renames them into place. */
ta_status ta_file_replace(const char *path, const void *data, size_t size, ta_error *err);

/* Creates a folder and its parents. Clearing the pool removes those of them that are still empty. */
ta_status ta_folder_create(ta_pool *pool, const char *folder, ta_error *err);

#endif
