#include "case/bore/bore_columns.h"

#include <math.h>
#include <string.h>

#include "case/bore/heading.h"

/* UNCLEAR may be a radius or a diameter. */
typedef enum role { POSITION, RADIUS, DIAMETER, UNCLEAR, AREA, SHAPE, OTHER } role;

typedef struct layout {
    const ta_row *row; /* The heading's, or NULL. */
    ta_heading heading;
    role width;
    int ends;      /* 1 for `x r`, 2 for `x0 x1 r0 r1`. */
    int places[4]; /* The columns, in that order. */
    int shape;     /* The column where the shape starts, or -1. */
} layout;

static role role_of(const ta_column *column) {
    static const char *const words[OTHER][16] = {
        [POSITION] = {"x", "x0", "x1", "x2", "z", "z0", "z1", "pos", "position", "distance", "length", "depth"},
        [RADIUS] = {"r", "r0", "r1", "r2", "rad", "radius", "radii"},
        [DIAMETER] = {"d", "d0", "d1", "d2", "dia", "diam", "diameter", "diameters", "\u00D8", "\u00F8", "\u2300"},
        [UNCLEAR] = {"bore", "width", "id", "size"},
        [AREA] = {"area"},
        [SHAPE] = {"shape", "type"}};
    static const char *const outside[] = {"outer", "outside", "external", "wall", NULL};
    static const role order[] = {RADIUS, DIAMETER, AREA, POSITION, UNCLEAR, SHAPE};
    for (size_t i = 0; i < sizeof order / sizeof *order && !ta_column_has_word(column, outside); i++)
        if (ta_column_has_word(column, words[order[i]])) return order[i];
    return OTHER;
}

static int count_numbers(const ta_row *row) {
    int count = 0;
    for (int i = 0; i < row->count; i++) count += ta_word_is_length(row->words[i]);
    return count;
}

static int find_columns(const layout *l, role wanted, int *places) {
    int count = 0;
    for (int i = 0; i < l->heading.count; i++)
        if (role_of(&l->heading.columns[i]) == wanted && count++ < 2) places[count - 1] = i;
    return count;
}

/* A heading has no numbers, and names positions and widths that the first row of data has room for. Of two columns, one
 * name or a unit is enough. l->ends is 0 if the names do not pair up. */
static bool read_heading(const ta_row *row, const ta_row *data, layout *l) {
    *l = (layout){.row = row, .shape = -1};
    ta_heading_read(row, count_numbers(data), &l->heading);
    const ta_column *columns = l->heading.columns;
    int positions[2] = {0, 0}, widths[2] = {0, 0}, shapes[2] = {-1, -1};
    int position_count = find_columns(l, POSITION, positions), width_count = 0;
    for (role r = RADIUS; r <= AREA && !width_count; r++) width_count = find_columns(l, l->width = r, widths);
    if (l->heading.count == 2 && position_count + width_count < 2) {
        const bool named = position_count || (width_count && l->width <= DIAMETER && row->cell_count);
        if (!named && columns[1].unit_m == 0) return false;
        if (!width_count || !named) l->width = l->width == DIAMETER ? DIAMETER : RADIUS;
        if (!position_count) positions[0] = width_count && named ? 1 - widths[0] : 0;
        widths[0] = 1 - positions[0];
        position_count = width_count = 1;
    }
    if (count_numbers(row) || !position_count || !width_count) return false;
    if (!row->cell_count &&
        (l->heading.count > data->count + 2 || positions[0] >= data->count || widths[0] >= data->count))
        return false;
    l->ends = position_count == width_count && width_count <= 2 ? width_count : 0;
    for (int e = 0; e < l->ends; e++) l->places[e] = positions[e], l->places[l->ends + e] = widths[e];
    find_columns(l, SHAPE, shapes);
    if (l->ends == 2) l->shape = shapes[0] >= 0 ? shapes[0] : l->heading.count == 4 ? 4 : -1;
    return true;
}

/* Without a heading, a row with a number where the data have a like one is data with a mistake in it. */
static bool resembles(const ta_row *row, const ta_row *data) {
    double value, next, unit_m;
    for (int i = 0; i < row->cell_count; i++)
        if (ta_word_is_length(row->cells[i]) && row->cell_count == data->cell_count) return true;
    if (row->count < 2 || row->count > data->count + 2) return false;
    if (ta_word_length(row->words[0], &value, &unit_m) && ta_word_length(data->words[0], &next, &unit_m))
        return value <= next && row->count <= data->count + 1;
    return ta_word_length(row->words[row->count - 1], &value, &unit_m) &&
           ta_word_length(data->words[data->count - 1], &next, &unit_m) && fabs(log10(value / next)) < 1;
}

static bool is_rule(const ta_row *row) {
    for (int i = 0; i < row->count; i++)
        if (row->words[i][strspn(row->words[i], "-=_+|")] || strlen(row->words[i]) < 2) return false;
    return true;
}

/* The data start after the last heading, or else after the titles. */
static const ta_row *find_data(const ta_sheet *sheet, ta_log *log, layout *l) {
    const ta_row *end = sheet->rows + sheet->count, *data = sheet->rows, *row;
    while (data < end && !ta_row_is_numeric(data) && !(count_numbers(data) >= 2 && data->cell_count)) data++;
    for (row = data; data < end && row > sheet->rows; row--) {
        if (ta_heading_take_units(&(ta_heading){.count = TA_MAX_COLUMNS}, row - 1) || !read_heading(row - 1, data, l))
            continue;
        while (row < data && (is_rule(row) || ta_heading_take_units(&l->heading, row))) row++;
        return row;
    }
    l->row = NULL;
    for (row = sheet->rows; row < data && !(data < end && resembles(row, data)); row++) continue;
    if (row > sheet->rows && row < end)
        ta_note(log, "%s: the lines before line %d are taken for titles", sheet->path, row->line);
    return row;
}

static ta_status heed_heading(ta_sheet *sheet, const layout *l, ta_log *log, ta_bore_table *out, ta_error *err) {
    if (!l->ends)
        return TA_REFUSE_ROW(err, sheet, l->row, "it is not clear which columns to read; name them %s",
                             "`x r`, or `x0 x1 r0 r1 shape`, and give the rest other names");
    const ta_column *columns = l->heading.columns, *position = &columns[l->places[0]],
                    *width = &columns[l->places[l->ends]];
    if (l->width == AREA || (l->width == UNCLEAR && sheet->diameter == 0))
        return TA_REFUSE_ROW(err, sheet, l->row,
                             "it is not clear what the column \"%s\" holds; give radii or diameters, and name it so",
                             width->name);
    for (int i = 0; i < 2 * l->ends; i++) {
        const ta_column *column = &columns[l->places[i]], *first = i < l->ends ? position : width;
        TA_TRY(ta_column_check(sheet, l->row, column, err));
        if (column->unit_m != 0 && column->unit_m != first->unit_m)
            return TA_REFUSE_ROW(err, sheet, l->row, "\"%s\" and \"%s\" differ in their unit; give both the same",
                                 first->name, column->name);
    }
    if (sheet->diameter == 0) out->diameters = l->width == DIAMETER;
    if (l->width != UNCLEAR && out->diameters != (l->width == DIAMETER))
        ta_warn(log, "%s:%d: the column \"%s\" is read as %s, as the `! diameter` line says", sheet->path, l->row->line,
                width->name, out->diameters ? "diameters" : "radii");
    if (sheet->unit_m == 0) sheet->unit_m = position->unit_m != 0 ? position->unit_m : width->unit_m;
    out->width_unit_m = width->unit_m != 0 ? width->unit_m : sheet->unit_m;
    const char *in = sheet->unit_m != 0 ? " in " : "";
    ta_note(log, "%s:%d: \"%s\" is taken for the position%s%s, and \"%s\" for the %s%s%s", sheet->path, l->row->line,
            position->name, in, ta_length_unit_name(sheet->unit_m), width->name, out->diameters ? "diameter" : "radius",
            in, ta_length_unit_name(out->width_unit_m));
    return TA_OK;
}

/* `1 3/16` is one number or two, whichever gives the row as many as it needs: `wanted`, or if that is 0, two or four.
 */
static ta_status settle_fractions(ta_pool *pool, const ta_sheet *sheet, int wanted, ta_row *row, ta_error *err) {
    ta_row joined;
    TA_TRY(ta_row_join_fractions(pool, row, &joined, err));
    const int apart = count_numbers(row), together = count_numbers(&joined);
    const bool apart_fits = wanted ? apart == wanted : apart == 2 || apart == 4;
    const bool together_fits = wanted ? together == wanted : together == 2 || together == 4;
    if (apart != together && apart_fits && together_fits)
        return TA_REFUSE_ROW(err, sheet, row, "the line may hold %d numbers or %d; write a mixed number as 1-3/16",
                             together, apart);
    if (together_fits && !apart_fits) *row = joined;
    return TA_OK;
}

static ta_status arrange(ta_pool *pool, const ta_sheet *sheet, const layout *l, ta_row *row, ta_error *err) {
    const int needed = 2 * l->ends, columns = l->heading.count;
    const bool parted = row->cell_count > 0 && (!row->has_tabs || row->cell_count == columns);
    const int count = parted ? row->cell_count : row->count;
    char **cells = parted ? row->cells : row->words;
    bool plain = columns == needed || l->shape == needed;
    for (int i = 0; i < needed; i++) plain &= l->places[i] == i;
    if (plain) return TA_OK; /* OpenWind's own order, in which the two kinds of row may mix. */

    const bool spare_last = role_of(&l->heading.columns[columns - 1]) >= SHAPE && columns > needed;
    char **words = TA_NEW(pool, char *, (size_t)needed + row->count);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < needed; i++) {
        if (l->places[i] >= count || (count > columns && !spare_last && (!parted || *cells[columns])))
            return TA_REFUSE_ROW(err, sheet, row, "the line has %d values for %d columns; give each a value", count,
                                 columns);
        words[i] = cells[l->places[i]];
    }
    int shape = 0, filled = needed;
    while (l->shape >= 0 && shape < row->count && ta_word_is_length(row->words[shape])) shape++;
    if (l->shape >= 0 && l->shape < count && *cells[l->shape] && shape < row->count) {
        words[filled++] = row->words[shape++];
        while (l->shape >= needed && shape < row->count && ta_word_is_length(row->words[shape]))
            words[filled++] = row->words[shape++];
    }
    row->words = words, row->count = filled;
    return TA_OK;
}

ta_status ta_bore_table_read(ta_pool *pool, ta_sheet *sheet, ta_log *log, ta_bore_table *out, ta_error *err) {
    layout l;
    const ta_row *data = find_data(sheet, log, &l);
    const int count = (int)(sheet->rows + sheet->count - data);
    *out = (ta_bore_table){count, TA_NEW(pool, ta_row, count + 1), 0, sheet->diameter == 2};
    TA_TRY(ta_pool_check(pool, err));
    if (l.row) TA_TRY(heed_heading(sheet, &l, log, out, err));
    int wanted = l.row ? 2 * l.ends : 0;
    for (int i = 0; i < count && !wanted; i++)
        if (data[i].count == 2) wanted = 2;
    for (int i = 0; i < count; i++) {
        out->rows[i] = data[i];
        if (!data[i].cell_count) TA_TRY(settle_fractions(pool, sheet, wanted, &out->rows[i], err));
        if (l.row) TA_TRY(arrange(pool, sheet, &l, &out->rows[i], err));
    }
    ta_sheet_heed_numbers(sheet, count, out->rows);
    return TA_OK;
}
