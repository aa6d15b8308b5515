/* What stands above a bore's numbers, and which of the numbers are positions and widths. */
#ifndef TA_BORE_BORE_COLUMNS_H
#define TA_BORE_BORE_COLUMNS_H

#include "base/log.h"
#include "case/bore/openwind_rows.h"

typedef struct ta_bore_table {
    int count;
    ta_row *rows;        /* The data alone, as `x r` or `x0 x1 r0 r1 shape`. */
    double width_unit_m; /* The widths' unit, or 0 for the sheet's. */
    bool diameters;
} ta_bore_table;

/* Skips the titles and follows the heading, and notes what it takes them for. If the heading or the numbers state a
 * unit, the sheet gets it. */
ta_status ta_bore_table_read(ta_pool *pool, ta_sheet *sheet, ta_log *log, ta_bore_table *out, ta_error *err);

#endif
