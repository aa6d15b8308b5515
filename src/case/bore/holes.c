/* The table of holes and valves. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/bore/cells.h"
#include "case/bore/heading.h"
#include "case/bore/instrument.h"

typedef enum column { LABEL, POSITION, RADIUS, LENGTH, RADIUS_OUT, TYPE, VARIETY, RECONNECTION, COLUMNS } column;

static const char *const column_names[COLUMNS][5] = {
    [LABEL] = {"label", "name"},
    [POSITION] = {"position", "x", "location"},
    [RADIUS] = {"radius", "r", "diameter"},
    [LENGTH] = {"length", "l", "chimney"},
    [RADIUS_OUT] = {"radius_out", "r_out", "diameter_out"},
    [TYPE] = {"type"},
    [VARIETY] = {"variety"},
    [RECONNECTION] = {"reconnection"},
};

typedef struct layout {
    const ta_sheet *sheet;
    int count;
    int places[COLUMNS];     /* -1 for a column that is not there. */
    double units_m[COLUMNS]; /* 0 for the sheet's. */
} layout;

static column column_of(const char *name) {
    column c = 0;
    while (c < COLUMNS && ta_word_index(name, column_names[c]) < 0) c++;
    return c;
}

static bool is_heading(const ta_row *row, ta_heading *heading) {
    int known = 0;
    ta_heading_read(row, 0, heading);
    for (int i = 0; i < heading->count; i++) known += column_of(heading->columns[i].name) < COLUMNS;
    return known >= 2 && 3 * known >= heading->count;
}

static ta_status read_layout(ta_sheet *sheet, const ta_row *row, const ta_heading *heading, ta_log *log, layout *out,
                             ta_error *err) {
    *out = (layout){.sheet = sheet};
    for (column c = 0; c < COLUMNS; c++) out->places[c] = -1;
    double first_unit_m = 0;
    for (int i = 0; i < heading->count; i++) {
        const char *word = heading->columns[i].name;
        const column c = column_of(word);
        if (!*word) continue;
        if (c == COLUMNS || out->places[c] >= 0)
            return TA_REFUSE_ROW(err, sheet, row,
                                 "the column \"%.60s\" is %s; use each of label, position, radius, length, "
                                 "radius_out, type, variety and reconnection at most once",
                                 word, c == COLUMNS ? "unknown" : "repeated");
        out->places[c] = out->count++;
        out->units_m[c] = heading->columns[i].unit_m;
        if (c != LABEL && c != TYPE && c != VARIETY) TA_TRY(ta_column_check(sheet, row, &heading->columns[i], err));
        if (first_unit_m == 0) first_unit_m = out->units_m[c];
        if (c == RADIUS && sheet->diameter == 0 && !strncasecmp(word, "d", 1))
            ta_warn(log,
                    "%s:%d: the column \"%.60s\" is read as radii, as OpenWind reads it; if it holds diameters, add "
                    "the line `! diameter = True`",
                    sheet->path, row->line, word);
    }
    if (sheet->unit_m == 0) sheet->unit_m = first_unit_m;
    for (column c = POSITION; c <= LENGTH; c++)
        if (out->places[c] < 0) return TA_REFUSE_ROW(err, sheet, row, "no column \"%s\"; add it", column_names[c][0]);
    return TA_OK;
}

static const char *word_in(const layout *l, const ta_row *row, column c, const char *otherwise) {
    const bool given = l->places[c] >= 0 && l->places[c] < row->count && strcmp(row->words[l->places[c]], "/") != 0;
    return given ? row->words[l->places[c]] : otherwise;
}

static ta_status read_length(const layout *l, const ta_row *row, const char *label, column c, double *out_m,
                             ta_error *err) {
    char what[160];
    ta_format(what, sizeof what, "the %s of \"%s\"", column_names[c][0], label);
    if (!word_in(l, row, c, NULL)) return TA_REFUSE_ROW(err, l->sheet, row, "%s is missing; add it", what);
    TA_TRY(ta_row_length(l->sheet, row, l->places[c], l->units_m[c], what, out_m, err));
    const bool is_width = c == RADIUS || c == RADIUS_OUT;
    *out_m *= l->sheet->unit_m / (is_width && l->sheet->diameter == 2 ? 2 : 1);
    if (!(is_width || c == LENGTH) || (1e-5 <= *out_m && *out_m <= 20)) return TA_OK;
    return TA_REFUSE_ROW(err, l->sheet, row,
                         "%s is %g m; make it from 1e-05 to 20 m, and check the table's `! unit` line", what, *out_m);
}

ta_hole *ta_hole_find(ta_instrument *instrument, const char *label) {
    for (ta_hole *hole = instrument->holes; hole < instrument->holes + instrument->hole_count; hole++)
        if (!strcmp(hole->label, label)) return hole;
    for (ta_hole *hole = instrument->holes; hole < instrument->holes + instrument->hole_count; hole++)
        if (!strcasecmp(hole->label, label)) return hole;
    return NULL;
}

static ta_status check_label(const layout *l, const ta_row *row, ta_instrument *instrument, const char *label,
                             ta_error *err) {
    static const char *const reserved[] = {"inlet", "outlet", "bell", "entrance", NULL};
    const ta_hole *other = ta_hole_find(instrument, label);
    bool plain = strlen(label) <= 100;
    for (const char *c = label; *c; c++) plain &= (unsigned char)*c > ' ' && *c != '\\';
    if (plain && ta_word_index(label, reserved) < 0 && !(other && !strcmp(other->label, label))) return TA_OK;
    return TA_REFUSE_ROW(err, l->sheet, row, "the label \"%.100s\" is %s; choose another", label,
                         plain ? "taken" : "too long, or holds a backslash or a control character");
}

static ta_status read_hole(const layout *l, const ta_row *row, ta_hole *hole, ta_error *err) {
    static const char *const varieties[] = {"hole", "valve", NULL}, *const types[] = {"linear", "cone", "cylinder",
                                                                                      NULL};
    const char *label = hole->label;
    /* A hole needs no reconnection, so a last column of that name may be left blank. */
    if (row->count != l->count && !(row->count == l->count - 1 && l->places[RECONNECTION] == row->count))
        return TA_REFUSE_ROW(err, l->sheet, row, "\"%s\" has %d values for %d columns; give each a value, or /", label,
                             row->count, l->count);
    const int variety = ta_word_index(word_in(l, row, VARIETY, "hole"), varieties);
    if (variety < 0)
        return TA_REFUSE_ROW(err, l->sheet, row, "the variety of \"%s\" is unknown; use hole or valve", label);
    if (ta_word_index(word_in(l, row, TYPE, "linear"), types) < 0)
        return TA_REFUSE_ROW(err, l->sheet, row, "the type of \"%s\" is not straight; use linear", label);
    hole->valve = variety == 1;
    TA_TRY(read_length(l, row, label, POSITION, &hole->x_m, err));
    TA_TRY(read_length(l, row, label, LENGTH, &hole->length_m, err));
    TA_TRY(read_length(l, row, label, RADIUS, &hole->radii_m[0], err));
    TA_TRY(read_length(l, row, label, word_in(l, row, RADIUS_OUT, NULL) ? RADIUS_OUT : RADIUS, &hole->radii_m[1], err));
    return hole->valve ? read_length(l, row, label, RECONNECTION, &hole->reconnection_m, err) : TA_OK;
}

static ta_status apply_cells(ta_pool *pool, const ta_case *spec, const layout *l, const char *label, ta_row *row,
                             ta_error *err) {
    for (int i = 0; i < spec->cell_count; i++) {
        ta_table_cell *cell = &spec->cells[i];
        const column c = column_of(cell->column);
        if (!cell->is_of_hole || strcmp(cell->row, label) != 0) continue;
        if (c == COLUMNS || c == LABEL || l->places[c] < 0 || l->places[c] >= row->count)
            return TA_REFUSE_CELL(err, spec, cell, "%.600s gives \"%s\" no \"%s\"; use position, radius or length",
                                  l->sheet->path, label, cell->column);
        TA_TRY(ta_cell_apply(pool, cell, row, l->places[c], err));
    }
    return TA_OK;
}

static ta_status check_cells(const ta_case *spec, ta_instrument *instrument, ta_error *err) {
    char labels[400] = "";
    for (int i = 0; i < instrument->hole_count; i++)
        ta_format(labels + strlen(labels), sizeof labels - strlen(labels), "%s%s",
                  i ? ", " : "; use one of: ", instrument->holes[i].label);
    for (int i = 0; i < spec->cell_count; i++) {
        const ta_table_cell *cell = &spec->cells[i];
        const ta_hole *hole = ta_hole_find(instrument, cell->row);
        if (cell->is_of_hole && (!hole || strcmp(hole->label, cell->row) != 0))
            return TA_REFUSE_CELL(err, spec, cell, "the instrument has no hole \"%s\"%s", cell->row, labels);
    }
    return TA_OK;
}

ta_status ta_holes_read(ta_pool *pool, const ta_case *spec, ta_sheet *sheet, double default_unit_m, ta_log *log,
                        ta_instrument *instrument, ta_error *err) {
    instrument->holes_path = sheet->path;
    if (!sheet->count) return check_cells(spec, instrument, err);
    const ta_row *row = sheet->rows, *end = row + sheet->count;
    ta_heading heading;
    while (row < end && !is_heading(row, &heading)) row++;
    if (row == end)
        return TA_REFUSE_ROW(err, sheet, sheet->rows, "the holes have no column names; start with a line such as `%s`",
                             "label position radius length");
    layout l;
    const bool units_follow = row + 1 < end && ta_heading_take_units(&heading, row + 1);
    TA_TRY(read_layout(sheet, row, &heading, log, &l, err));
    row += units_follow;
    ta_sheet_heed_numbers(sheet, (int)(end - row - 1), row + 1);
    if (sheet->unit_m == 0) sheet->unit_m = default_unit_m;
    while (++row < end) {
        if (instrument->hole_count == TA_MAX_HOLES)
            return TA_REFUSE_ROW(err, sheet, row, "the table has over %d holes; keep to that many", TA_MAX_HOLES);
        ta_row values = *row;
        if (row->count > l.count) TA_TRY(ta_row_join_fractions(pool, row, &values, err));
        const char *label = word_in(&l, &values, LABEL, ta_pool_printf(pool, "hole%d", instrument->hole_count + 1));
        TA_TRY(ta_pool_check(pool, err));
        TA_TRY(check_label(&l, row, instrument, label, err));
        ta_hole *hole = &instrument->holes[instrument->hole_count++];
        *hole = (ta_hole){.label = label, .line = row->line, .opening = 1};
        TA_TRY(apply_cells(pool, spec, &l, label, &values, err));
        TA_TRY(read_hole(&l, &values, hole, err));
    }
    return check_cells(spec, instrument, err);
}
