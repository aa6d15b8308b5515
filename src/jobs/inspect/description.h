/* A description that is composed once, and comes out as text or as a JSON object. */
#ifndef TA_INSPECT_DESCRIPTION_H
#define TA_INSPECT_DESCRIPTION_H

#include "base/pool.h"
#include "base/text.h"

/* Starts as {.json = ...}. Running out of memory shows at ta_sheet_finish. */
typedef struct ta_sheet {
    bool json;
    ta_text text;
    int entry_count;
    bool in_table;
    int row_count, column_count; /* The columns so far, in the row under way. */
    ta_text heading, cells;      /* Of a table in text, with a tab after each cell. */
} ta_sheet;

/* Each adds a line or, in a table, a cell. `key` is for JSON; `label` and `unit`, which may be empty, are for text. */
void ta_sheet_string(ta_sheet *sheet, const char *key, const char *label, const char *value);
void ta_sheet_number(ta_sheet *sheet, const char *key, const char *label, double value, const char *unit);
void ta_sheet_numbers(ta_sheet *sheet, const char *key, const char *label, const double *values, int count,
                      const char *unit);

/* A list of sentences. Text shows each after the label. */
void ta_sheet_sentences(ta_sheet *sheet, const char *key, const char *label, const char *const *sentences, int count);

/* A table, which in JSON is a list of objects. Every row has the same cells. Text leaves an empty table out. */
void ta_sheet_open_table(ta_sheet *sheet, const char *key);
void ta_sheet_row(ta_sheet *sheet);
void ta_sheet_close_table(ta_sheet *sheet);

/* If the status is TA_OK, hands the string over, for ta_string_free. Always releases the sheet. */
ta_status ta_sheet_finish(ta_sheet *sheet, ta_status status, char **out, ta_error *err);

#endif
