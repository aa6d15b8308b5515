/* Puts a case's own numbers into the rows of its tables. */
#ifndef TA_BORE_CELLS_H
#define TA_BORE_CELLS_H

#include "case/bore/bore_columns.h"
#include "case/case.h"

#define TA_REFUSE_CELL(err, spec, cell, format, ...)                                                                   \
    TA_FAIL(err, TA_BAD_INPUT, "%s:%d: " format, (spec)->path, (cell)->line, __VA_ARGS__)

/* The row gets words of its own. */
ta_status ta_cell_apply(ta_pool *pool, ta_table_cell *cell, ta_row *row, int place, ta_error *err);

/* Parts that met, or had one radius where they met, still do so. */
ta_status ta_bore_cells_apply(ta_pool *pool, const ta_case *spec, ta_bore_table *table, ta_error *err);

#endif
