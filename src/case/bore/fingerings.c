/* The fingering chart: a row for each hole or valve, and a column for each note. */
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/bore/instrument.h"

/* Sets *place to the note's column, or to 0 if the case names no note. */
static ta_status find_note(const ta_case *spec, const ta_sheet *sheet, const ta_row *heading, ta_log *log, int *place,
                           ta_error *err) {
    char notes[400] = "";
    int matches = 0, loose = 0;
    *place = 0;
    for (int i = 1; i < heading->count; i++) {
        const size_t length = strlen(notes);
        ta_format(notes + length, sizeof notes - length, "%s%s", i > 1 ? ", " : "", heading->words[i]);
        if (spec->note && !strcmp(heading->words[i], spec->note)) *place = i, matches++;
        if (spec->note && !strcasecmp(heading->words[i], spec->note)) loose = loose ? -1 : i;
    }
    if (!matches && loose > 0) *place = loose;
    if (matches > 1)
        return TA_REFUSE_ROW(err, sheet, heading, "the note \"%s\" is there twice; rename one", spec->note);
    if (spec->note && !*place)
        return TA_REFUSE_ROW(err, sheet, heading, "no note \"%s\"; use one of: %s", spec->note, notes);
    if (!spec->note)
        ta_warn(log, "%s names no `note`, so every hole is open; %s has: %s", spec->path, sheet->path, notes);
    return TA_OK;
}

static ta_status read_opening(const ta_sheet *sheet, const ta_row *row, int place, double *opening, ta_error *err) {
    static const char *const marks[] = {"o", "open", "x", "c", "closed", NULL};
    const int mark = ta_word_index(row->words[place], marks);
    double closure = mark >= 2;
    if (mark < 0 &&
        !(ta_word_number(row->words[place], &closure) && (closure == 1 || (0 <= closure && closure <= 0.99))))
        return TA_REFUSE_ROW(err, sheet, row,
                             "\"%.100s\" is marked \"%.60s\"; use o for open, x for closed, or 0.5 for half",
                             row->words[0], row->words[place]);
    *opening = 1 - closure;
    return TA_OK;
}

/* The case rules the two ends, so a chart that closes the bell must find it closed there too. */
static ta_status check_bell(const ta_case *spec, const ta_sheet *sheet, const ta_row *row, double opening,
                            ta_error *err) {
    bool closed = false;
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++)
        if (!strcmp(b->faces.name, "outlet")) closed = b->kind == TA_WALL || b->kind == TA_LOSSLESS;
    if (opening == 1 || (opening == 0 && closed)) return TA_OK;
    return TA_REFUSE_ROW(err, sheet, row,
                         "the note \"%s\" closes the bell; close it fully, and add `outlet: wall` to the "
                         "case's boundaries",
                         spec->note);
}

ta_status ta_chart_heading(const ta_sheet *sheet, const ta_row **out, ta_error *err) {
    for (*out = sheet->rows; *out < sheet->rows + sheet->count; ++*out)
        if (strcasecmp((*out)->words[0], "label") == 0) return TA_OK;
    return TA_REFUSE_ROW(err, sheet, sheet->rows, "the chart names no notes; start with a line such as `%s`",
                         "label C D E");
}

ta_status ta_chart_apply(const ta_case *spec, const ta_sheet *sheet, ta_log *log, ta_instrument *instrument,
                         ta_error *err) {
    if (!sheet->count && !spec->note) return TA_OK;
    if (!sheet->count)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: names the note \"%s\", but there is no fingering chart; add `fingerings: "
                       "FILE`, or remove the note",
                       spec->path, spec->note);
    const ta_row *heading = NULL, *end = sheet->rows + sheet->count;
    TA_TRY(ta_chart_heading(sheet, &heading, err));
    int place;
    TA_TRY(find_note(spec, sheet, heading, log, &place, err));
    bool listed[TA_MAX_HOLES] = {false};
    for (const ta_row *row = heading + 1; row < end; row++) {
        const char *label = row->words[0];
        ta_hole *hole = ta_hole_find(instrument, label);
        const bool bell = !strcasecmp(label, "bell");
        if (!hole && !bell && strcasecmp(label, "entrance") != 0)
            return TA_REFUSE_ROW(err, sheet, row, "no hole or valve \"%.100s\"; use a label from the table of holes",
                                 label);
        if (row->count != heading->count)
            return TA_REFUSE_ROW(err, sheet, row, "\"%s\" has %d marks for %d notes; give it one for each", label,
                                 row->count - 1, heading->count - 1);
        if (hole && listed[hole - instrument->holes])
            return TA_REFUSE_ROW(err, sheet, row, "\"%s\" is there twice; keep one row", label);
        double opening = 1;
        if (place) TA_TRY(read_opening(sheet, row, place, &opening, err));
        if (bell) TA_TRY(check_bell(spec, sheet, row, opening, err));
        if (hole) hole->opening = opening, listed[hole - instrument->holes] = true;
    }
    for (int i = 0; i < instrument->hole_count; i++)
        if (place && !listed[i])
            ta_warn(log, "%s has no row for \"%s\", so it stays open", sheet->path, instrument->holes[i].label);
    return TA_OK;
}
