#include "case/bore/cells.h"

#include <math.h>
#include <string.h>

#include "base/files/encoding.h"
#include "base/format.h"

ta_status ta_cell_apply(ta_pool *pool, ta_table_cell *cell, ta_row *row, int place, ta_error *err) {
    double value, unit_m = 0;
    if (!cell->text) {
        if (ta_word_length(row->words[place], &value, &unit_m))
            ta_format(cell->own, sizeof cell->own, "%.12g%s", value, ta_length_unit_name(unit_m));
        return TA_OK;
    }
    char **words = ta_pool_copy(pool, row->words, row->count, sizeof *words),
         *word = ta_pool_printf(pool, "%s", cell->text);
    TA_TRY(ta_pool_check(pool, err));
    words[place] = word, row->words = words;
    return TA_OK;
}

/* A spline's inner points count from 1, and follow the shape's name: first their positions, then their radii. */
static int place_of(const ta_row *row, const char *column) {
    static const char *const of_point[] = {"position", "radius", NULL}, *const of_part[] = {"x0", "x1", "r0", "r1",
                                                                                            NULL};
    if (row->count < 4) return ta_word_index(column, of_point);
    if (row->count == 6 && ta_same_word(column, "parameter")) return 5;
    const int inner = (row->count - 5) / 2;
    for (int k = 0; k < 2 * inner; k++) {
        char name[32];
        ta_format(name, sizeof name, "%s%d", of_point[k / inner], k % inner + 1);
        if (ta_same_word(column, name)) return 5 + k;
    }
    return ta_word_index(column, of_part);
}

static bool are_equal(const char *first, const char *second) {
    double values[2], units_m[2] = {0};
    return ta_word_length(first, &values[0], &units_m[0]) && ta_word_length(second, &values[1], &units_m[1]) &&
           values[0] == values[1] && units_m[0] == units_m[1];
}

static ta_status apply(ta_pool *pool, const ta_case *spec, ta_table_cell *cell, ta_bore_table *table, ta_error *err) {
    double number = -1;
    if (!ta_decode_number(cell->row, &number) || number != floor(number) || number < 0 || number >= table->count)
        return TA_REFUSE_CELL(err, spec, cell, "the bore has no row \"%s\"; name one by a number from 0 to %d",
                              cell->row, table->count - 1);
    ta_row *row = &table->rows[(int)number];
    const int place = place_of(row, cell->column), other = (int)number + (place % 2 ? 1 : -1);
    if (place < 0 || place >= row->count)
        return TA_REFUSE_CELL(err, spec, cell, "row %s of the bore has no \"%s\"; use %s", cell->row, cell->column,
                              row->count < 4
                                  ? "position or radius"
                                  : "x0, x1, r0, r1, a shape's parameter, or a spline's position1, radius1 and so on");
    if (row->count >= 4 && place < 4 && 0 <= other && other < table->count && table->rows[other].count >= 4 &&
        are_equal(row->words[place], table->rows[other].words[place ^ 1]))
        TA_TRY(ta_cell_apply(pool, cell, &table->rows[other], place ^ 1, err));
    return ta_cell_apply(pool, cell, row, place, err);
}

ta_status ta_bore_cells_apply(ta_pool *pool, const ta_case *spec, ta_bore_table *table, ta_error *err) {
    for (int i = 0; i < spec->cell_count; i++)
        if (!spec->cells[i].is_of_hole) TA_TRY(apply(pool, spec, &spec->cells[i], table, err));
    return TA_OK;
}
