/* The row that names a table's columns, such as `position (cm), inner diameter (mm), remarks`. */
#ifndef TA_BORE_HEADING_H
#define TA_BORE_HEADING_H

#include "case/bore/openwind_rows.h"

enum { TA_MAX_COLUMNS = 32 };

typedef struct ta_column {
    char name[64];     /* Without its unit. */
    double unit_m;     /* 0 if it states none. */
    bool odd_brackets; /* They hold something other than a length's unit. */
} ta_column;

typedef struct ta_heading {
    int count;
    ta_column columns[TA_MAX_COLUMNS];
} ta_heading;

/* Takes any row as a heading, as far as its first TA_MAX_COLUMNS columns. Names may hold blanks if commas or
 * semicolons part them, or if tabs part at least tab_count of them. */
void ta_heading_read(const ta_row *row, int tab_count, ta_heading *out);

/* Whether any word of the name is in the list, which ends with NULL. */
bool ta_column_has_word(const ta_column *column, const char *const *list);

/* If the row holds nothing but units, as `mm, mm` or `(cm) (mm)`, gives them to the heading's columns. */
bool ta_heading_take_units(ta_heading *heading, const ta_row *row);

/* Refuses a column of lengths whose unit is unknown, or is not that of the file's `! unit` line. */
ta_status ta_column_check(const ta_sheet *sheet, const ta_row *row, const ta_column *column, ta_error *err);

#endif
