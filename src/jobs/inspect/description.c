#include "jobs/inspect/description.h"

#include <math.h>
#include <string.h>

enum { LABEL_WIDTH = 18, MAX_COLUMNS = 16 };

/* Writes what goes before a value, and returns where the value goes. */
static ta_text *begin(ta_sheet *sheet, const char *key, const char *label) {
    if (sheet->json && sheet->in_table) ta_text_add(&sheet->text, "%s\"%s\": ", sheet->column_count ? ", " : "", key);
    if (sheet->json && !sheet->in_table)
        ta_text_add(&sheet->text, "%s\n  \"%s\": ", sheet->entry_count ? "," : "{", key);
    if (!sheet->json && !sheet->in_table) ta_text_add(&sheet->text, "%-*s", LABEL_WIDTH, label);
    if (!sheet->json && sheet->in_table && sheet->row_count == 1) ta_text_add(&sheet->heading, "%s\t", label);
    sheet->entry_count++;
    sheet->column_count++;
    return !sheet->json && sheet->in_table ? &sheet->cells : &sheet->text;
}

static void end(ta_sheet *sheet, ta_text *text, const char *unit) {
    if (!sheet->json) ta_text_add(text, "%s%s%c", *unit ? " " : "", unit, sheet->in_table ? '\t' : '\n');
}

static void add_string(const ta_sheet *sheet, ta_text *text, const char *value) {
    if (sheet->json) ta_text_add_json(text, value);
    for (const char *c = value; !sheet->json && *c; c++) ta_text_append(text, (unsigned char)*c < ' ' ? " " : c, 1);
}

static void add_number(const ta_sheet *sheet, ta_text *text, double value) {
    if (!isfinite(value))
        ta_text_add(text, sheet->json ? "null" : "-");
    else if (value == round(value) && fabs(value) < 1e15)
        ta_text_add(text, "%.0f", value + 0.0); /* Adding 0 drops the sign of -0. */
    else
        ta_text_add(text, "%.*g", sheet->json ? 12 : sheet->in_table ? 6 : 8, value);
}

void ta_sheet_string(ta_sheet *sheet, const char *key, const char *label, const char *value) {
    ta_text *text = begin(sheet, key, label);
    add_string(sheet, text, value);
    end(sheet, text, "");
}

void ta_sheet_number(ta_sheet *sheet, const char *key, const char *label, double value, const char *unit) {
    ta_text *text = begin(sheet, key, label);
    add_number(sheet, text, value);
    end(sheet, text, unit);
}

void ta_sheet_numbers(ta_sheet *sheet, const char *key, const char *label, const double *values, int count,
                      const char *unit) {
    ta_text *text = begin(sheet, key, label);
    ta_text_add(text, "[");
    for (int i = 0; i < count; i++) {
        if (i) ta_text_add(text, ", ");
        add_number(sheet, text, values[i]);
    }
    ta_text_add(text, "]");
    end(sheet, text, unit);
}

void ta_sheet_sentences(ta_sheet *sheet, const char *key, const char *label, const char *const *sentences, int count) {
    if (sheet->json) ta_text_add(begin(sheet, key, label), "[");
    for (int i = 0; i < count; i++) {
        if (sheet->json) ta_text_add(&sheet->text, "%s\n    ", i ? "," : "");
        if (!sheet->json) ta_text_add(&sheet->text, "%s%s: ", i ? "" : "\n", label);
        add_string(sheet, &sheet->text, sentences[i]);
        end(sheet, &sheet->text, "");
    }
    if (sheet->json) ta_text_add(&sheet->text, "%s]", count ? "\n  " : "");
}

void ta_sheet_open_table(ta_sheet *sheet, const char *key) {
    if (sheet->json) ta_text_add(begin(sheet, key, ""), "[");
    sheet->in_table = true;
    sheet->row_count = 0;
}

void ta_sheet_row(ta_sheet *sheet) {
    if (sheet->json) ta_text_add(&sheet->text, "%s\n    {", sheet->row_count ? "}," : "");
    sheet->row_count++;
    sheet->column_count = 0;
}

/* In characters of UTF-8, up to the tab. */
static int cell_width(const char *cell) {
    int width = 0;
    for (; *cell != '\t'; cell++) width += (*cell & 0xC0) != 0x80;
    return width;
}

static void lay_out(ta_text *text, const char *cells, int column_count) {
    int widths[MAX_COLUMNS] = {0}, i = 0;
    for (const char *cell = cells; *cell; cell = strchr(cell, '\t') + 1, i = (i + 1) % column_count)
        if (cell_width(cell) > widths[i]) widths[i] = cell_width(cell);
    ta_text_add(text, "\n");
    for (const char *cell = cells; *cell; cell = strchr(cell, '\t') + 1, i = (i + 1) % column_count) {
        const bool last = i + 1 == column_count;
        ta_text_append(text, cell, strcspn(cell, "\t"));
        ta_text_add(text, "%*s", last ? 1 : widths[i] - cell_width(cell) + 2, last ? "\n" : "");
    }
}

void ta_sheet_close_table(ta_sheet *sheet) {
    if (sheet->json) ta_text_add(&sheet->text, "%s]", sheet->row_count ? "}\n  " : "");
    ta_text_append(&sheet->heading, sheet->cells.data, sheet->cells.length);
    sheet->text.failed |= sheet->heading.failed || sheet->cells.failed;
    if (!sheet->text.failed && sheet->heading.length && sheet->column_count <= MAX_COLUMNS)
        lay_out(&sheet->text, sheet->heading.data, sheet->column_count);
    ta_text_clear(&sheet->heading);
    ta_text_clear(&sheet->cells);
    sheet->in_table = false;
}

ta_status ta_sheet_finish(ta_sheet *sheet, ta_status status, char **out, ta_error *err) {
    if (sheet->json) ta_text_add(&sheet->text, "\n}\n");
    if (status == TA_OK) status = ta_text_finish(&sheet->text, out, err);
    ta_text_clear(&sheet->text);
    ta_text_clear(&sheet->heading);
    ta_text_clear(&sheet->cells);
    return status;
}
