/* OpenWind's tables as rows of words, with their options. */
#ifndef TA_BORE_OPENWIND_ROWS_H
#define TA_BORE_OPENWIND_ROWS_H

#include "base/pool.h"

typedef struct ta_row {
    int line, count;
    char **words;
    /* Where commas, semicolons or tabs part the line, what lies between them, which may be empty or hold blanks. */
    int cell_count;
    char **cells;
    bool has_tabs;
} ta_row;

typedef struct ta_sheet {
    const char *path;
    double unit_m;     /* 0 unless the file states it. */
    double diameter;   /* 2 if the widths are diameters, 1 if radii; 0 unless the file states it. */
    bool bare_unknown; /* The unit is one that some numbers carry, so it does not hold for the others. */
    int count;
    ta_row *rows;
} ta_sheet;

enum { TA_BORE_SHEET, TA_HOLES_SHEET, TA_CHART_SHEET, TA_SHEETS };

/* Splits a file into up to sheet_count tables, each after a line that starts with a star. `what` names its role. */
ta_status ta_sheets_read(ta_pool *pool, const char *path, const char *what, int sheet_count, ta_sheet *sheets,
                         ta_error *err);

/* If the sheet has no unit yet, takes the first that a number in these rows carries. */
void ta_sheet_heed_numbers(ta_sheet *sheet, int count, const ta_row *rows);

/* The metres in "mm" or "inches", in any letter case, or 0; and the short name for such a number, or "". */
double ta_length_unit_m(const char *word);
const char *ta_length_unit_name(double unit_m);

static inline int ta_row_filled_cells(const ta_row *row) {
    int count = 0;
    for (int i = 0; i < row->cell_count; i++) count += *row->cells[i] != '\0';
    return count;
}

/* A copy of the row in which a whole number and the fraction after it, as in `1 3/16`, are one word. */
ta_status ta_row_join_fractions(ta_pool *pool, const ta_row *row, ta_row *out, ta_error *err);

/* Whether the word is a number or a fraction, perhaps with a unit: 7/8, 1-3/16in, 300mm. *unit_m is 0 if it has none.
 */
bool ta_word_length(const char *word, double *value, double *unit_m);
bool ta_word_is_length(const char *word);
/* Whether the word is a number, perhaps marked for optimization, as in 0<~0.5<1. */
bool ta_word_number(const char *word, double *value);
/* The index of the word in a list that ends with NULL, in any letter case; or -1. */
int ta_word_index(const char *word, const char *const *list);

/* Whether the row begins with two numbers, as a bore's rows do and titles do not. */
bool ta_row_is_numeric(const ta_row *row);

/* The row's finite number in a column. `what` names it in messages. */
ta_status ta_row_number(const ta_sheet *sheet, const ta_row *row, int column, const char *what, double *value,
                        ta_error *err);

/* The row's length in a column, in the sheet's unit. A bare number is in column_unit_m, unless that is 0. */
ta_status ta_row_length(const ta_sheet *sheet, const ta_row *row, int column, double column_unit_m, const char *what,
                        double *value, ta_error *err);

/* Fails with a message that starts with the row's file and line. */
#define TA_REFUSE_ROW(err, sheet, row, format, ...)                                                                    \
    TA_FAIL(err, TA_BAD_INPUT, "%s:%d: " format, (sheet)->path, (row)->line, __VA_ARGS__)

#endif
