/* A number that a case puts in place of one in its bore's table, or in that of its holes. */
#ifndef TA_CASE_TABLE_CELL_H
#define TA_CASE_TABLE_CELL_H

#include <stdbool.h>

typedef struct ta_table_cell {
    bool is_of_hole;
    int line;
    const char *row; /* A hole's label; or the number of a bore's row, from 0. */
    const char *column;
    const char *text; /* As the table would have it. If NULL, the table is left alone, and `own` is filled in. */
    char own[64];
} ta_table_cell;

#endif
