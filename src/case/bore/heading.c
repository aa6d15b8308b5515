#include "case/bore/heading.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"

static const char MARKS[] = " ()[]/_-.:,";

/* The unit that the whole text names, as "mm", "(mm)" and "[in mm]" do; or 0. */
static double unit_of(const char *text) {
    char words[2][16] = {"", ""};
    int count = 0;
    for (; *(text += strspn(text, MARKS)); count++) {
        const int length = (int)strcspn(text, MARKS);
        if (count == 2) return 0;
        ta_format(words[count], sizeof words[count], "%.*s", length, text);
        text += length;
    }
    return count == 2 && strcasecmp(words[0], "in") != 0 ? 0 : ta_length_unit_m(words[count == 2]);
}

/* The unit is the longest ending that is one: x (mm), x/mm, x_mm, x in mm. */
static void read_column(const char *text, ta_column *column) {
    size_t length = 1;
    while (*text && text[length] && !(strchr(MARKS, text[length]) && unit_of(text + length) != 0)) length++;
    column->unit_m = *text ? unit_of(text + length) : 0;
    column->odd_brackets = column->unit_m == 0 && strpbrk(text, "([");
    if (column->odd_brackets) length = strcspn(text, "([");
    ta_format(column->name, sizeof column->name, "%.*s", (int)length, text);
    for (length = strlen(column->name); length && column->name[length - 1] == ' ';) column->name[--length] = '\0';
}

static bool is_in_brackets(const char *text) {
    const char *opening = strpbrk(text, "([");
    return opening && !strpbrk(opening, ")]");
}

void ta_heading_read(const ta_row *row, int tab_count, ta_heading *out) {
    const bool parted = row->cell_count > 0 && !row->has_tabs;
    const int count = parted ? row->cell_count : row->count;
    char *const *words = parted ? row->cells : row->words;
    out->count = 0;
    if (row->has_tabs && tab_count > 1 &&
        ta_row_filled_cells(row) >= tab_count) { /* Tabs may be there in twos, to line the names up. */
        for (int i = 0; i < row->cell_count && out->count < TA_MAX_COLUMNS; i++)
            if (*row->cells[i]) read_column(row->cells[i], &out->columns[out->count++]);
        return;
    }
    for (int i = 0; i < count && out->count < TA_MAX_COLUMNS;) {
        char text[128];
        size_t length = ta_format(text, sizeof text, "%s", words[i++]);
        while (!parted && i < count && length < sizeof text &&
               (is_in_brackets(text) || strchr("([/", *words[i]) || unit_of(words[i]) != 0))
            length += ta_format(text + length, sizeof text - length, " %s", words[i++]);
        read_column(text, &out->columns[out->count++]);
    }
}

bool ta_column_has_word(const ta_column *column, const char *const *list) {
    for (const char *text = column->name; *(text += strspn(text, MARKS));) {
        char word[sizeof column->name];
        text += ta_format(word, sizeof word, "%.*s", (int)strcspn(text, MARKS), text);
        if (ta_word_index(word, list) >= 0) return true;
    }
    return false;
}

bool ta_heading_take_units(ta_heading *heading, const ta_row *row) {
    const bool parted = row->cell_count > 0 && !row->has_tabs;
    const int count = parted ? row->cell_count : row->count;
    char *const *words = parted ? row->cells : row->words;
    for (int i = 0; i < count; i++)
        if (*words[i] && (unit_of(words[i]) == 0 || i >= heading->count)) return false;
    for (int i = 0; i < count; i++)
        if (*words[i]) heading->columns[i].unit_m = unit_of(words[i]);
    return true;
}

ta_status ta_column_check(const ta_sheet *sheet, const ta_row *row, const ta_column *column, ta_error *err) {
    if (column->odd_brackets && column->unit_m == 0 && sheet->unit_m == 0)
        return TA_REFUSE_ROW(err, sheet, row,
                             "the column \"%s\" has no known unit in its brackets; use m, cm, mm or in", column->name);
    if (column->unit_m != 0 && sheet->unit_m != 0 && column->unit_m != sheet->unit_m)
        return TA_REFUSE_ROW(err, sheet, row,
                             "the column \"%s\" is in %s, but the `! unit` line says %s; keep one of the two",
                             column->name, ta_length_unit_name(column->unit_m), ta_length_unit_name(sheet->unit_m));
    return TA_OK;
}
