#include "case/bore/openwind_rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/files/encoding.h"
#include "base/text.h"

enum { MAX_BYTES = 8 << 20, MAX_ROWS = 100000, MAX_WORDS = 4005, SEPARATOR = ';' };

static const char blanks[] = " \t\r\f\v", partings[] = " \t\r\f\v;", digits[] = "0123456789";
static const char *const unit_names[] = {"m",          "meter",      "metre", "mm",   "millimeter", "millimetre", "cm",
                                         "centimeter", "centimetre", "in",    "inch", "inches",     "ft",         NULL};
static const double units_m[] = {1, 1, 1, 1e-3, 1e-3, 1e-3, 1e-2, 1e-2, 1e-2, 0.0254, 0.0254, 0.0254, 0.3048};

int ta_word_index(const char *word, const char *const *list) {
    for (int i = 0; list[i]; i++)
        if (!strcasecmp(word, list[i])) return i;
    return -1;
}

bool ta_word_number(const char *word, double *value) {
    const char *mark = strchr(word, '~'), *start = mark ? mark + 1 : word;
    char *end;
    *value = ta_strtod(start, &end);
    if (end == start || strpbrk(start, "xX")) return false;
    return mark ? (mark == word || mark[-1] == '<') && (!*end || *end == '<' || *end == '%') : !*end;
}

ta_status ta_row_number(const ta_sheet *sheet, const ta_row *row, int column, const char *what, double *value,
                        ta_error *err) {
    if (ta_word_number(row->words[column], value) && isfinite(*value)) return TA_OK;
    return TA_REFUSE_ROW(err, sheet, row, "%s is \"%.60s\"; write a finite number, such as 0.25", what,
                         row->words[column]);
}

double ta_length_unit_m(const char *word) {
    char singular[16];
    const size_t length = strlen(word);
    ta_format(singular, sizeof singular, "%.*s", (int)length - (length > 5 && strchr("sS", word[length - 1])), word);
    const int index = ta_word_index(ta_word_index(word, unit_names) >= 0 ? word : singular, unit_names);
    return index >= 0 ? units_m[index] : 0;
}

const char *ta_length_unit_name(double unit_m) {
    for (int i = 0; unit_names[i]; i++)
        if (units_m[i] == unit_m) return unit_names[i];
    return "";
}

/* The length of the proper fraction that the text starts with, or 0. */
static size_t read_fraction(const char *text, double *value) {
    const size_t above = strspn(text, digits),
                 below = above && text[above] == '/' ? strspn(text + above + 1, digits) : 0;
    *value = below ? ta_strtod(text, NULL) / (double)strtol(text + above + 1, NULL, 10) : 0;
    return below ? above + 1 + below : 0;
}

bool ta_word_length(const char *word, double *value, double *unit_m) {
    *unit_m = 0;
    if (ta_word_number(word, value)) return true;
    const size_t whole = strspn(word, digits);
    const char *end = word + read_fraction(word, value);
    const size_t mixed = end == word && whole && word[whole] == '-' ? read_fraction(word + whole + 1, value) : 0;
    if (mixed) {
        *value += ta_strtod(word, NULL);
        end += whole + 1 + mixed;
    } else if (end == word) {
        char *after;
        *value = ta_strtod(word, &after);
        end = strpbrk(word, "xX") ? word : after;
    }
    *unit_m = ta_length_unit_m(end);
    return end != word && (!*end || *unit_m != 0);
}

bool ta_word_is_length(const char *word) { return ta_word_length(word, &(double){0}, &(double){0}); }

ta_status ta_row_length(const ta_sheet *sheet, const ta_row *row, int column, double column_unit_m, const char *what,
                        double *value, ta_error *err) {
    const char *word = row->words[column];
    double unit_m = 0;
    if (!ta_word_length(word, value, &unit_m) || !isfinite(*value))
        return ta_row_number(sheet, row, column, what, value, err);
    if (unit_m == 0) unit_m = column_unit_m;
    if (unit_m == 0 && *value != 0 && (sheet->bare_unknown || (sheet->unit_m == 0 && strchr(word, '/'))))
        return TA_REFUSE_ROW(err, sheet, row,
                             "%s is \"%.60s\", in no known unit; give it one, or add a line such as `! unit = %s`",
                             what, word, sheet->bare_unknown ? ta_length_unit_name(sheet->unit_m) : "in");
    if (unit_m != 0) *value *= unit_m / sheet->unit_m;
    return TA_OK;
}

void ta_sheet_heed_numbers(ta_sheet *sheet, int count, const ta_row *rows) {
    for (const ta_row *row = rows; row < rows + count; row++)
        for (int i = 0; i < row->count && sheet->unit_m == 0; i++)
            sheet->bare_unknown = ta_word_length(row->words[i], &(double){0}, &sheet->unit_m) && sheet->unit_m != 0;
}

static bool is_whole_then_fraction(const char *word, size_t length, const char *next) {
    double fraction;
    return length && strspn(word, digits) == length && *word != '0' && read_fraction(next, &fraction) && fraction < 1;
}

ta_status ta_row_join_fractions(ta_pool *pool, const ta_row *row, ta_row *out, ta_error *err) {
    *out = *row;
    for (int i = 0; i + 1 < out->count; i++) {
        if (!is_whole_then_fraction(out->words[i], strlen(out->words[i]), out->words[i + 1])) continue;
        if (out->words == row->words)
            out->words = ta_pool_copy(pool, row->words, (size_t)row->count, sizeof *row->words);
        char *joined =
            ta_pool_printf(pool, "%s-%s", out->words ? out->words[i] : "", out->words ? out->words[i + 1] : "");
        TA_TRY(ta_pool_check(pool, err));
        out->words[i] = joined;
        memmove(out->words + i + 1, out->words + i + 2, (size_t)(--out->count - i - 1) * sizeof *out->words);
    }
    return TA_OK;
}

/* A sharp after a lone capital is part of a note's name. A spreadsheet's mark for a failed formula is no comment. */
static void cut_comment(char *line) {
    static const char *const failures[] = {"#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", NULL};
    for (char *c = line; (c = strchr(c, '#')); c++) {
        bool kept = c > line && 'A' <= c[-1] && c[-1] <= 'G' && (c - 1 == line || strchr(" \t;,", c[-2]));
        for (int i = 0; failures[i]; i++) kept |= !strncmp(c, failures[i], strlen(failures[i]));
        if (!kept) *c = '\0';
        if (!kept) return;
    }
}

/* Commas are decimal marks if semicolons part the words, or if blanks do and each comma is alone among digits. */
static bool has_decimal_commas(const char *line) {
    if (strchr(line, ';')) return true;
    const char *mixed = strchr(line, '/');
    if (mixed && mixed > line && strchr(digits, mixed[-1])) return false;
    int number_count = 0;
    for (const char *word = line; *(word += strspn(word, blanks));) {
        const size_t length = strcspn(word, blanks);
        const char *comma = memchr(word, ',', length), *end = word + length;
        if (comma && (comma == word || !strchr(digits, comma[-1]) || !strspn(comma + 1, digits) ||
                      memchr(comma + 1, ',', (size_t)(end - comma - 1)) || memchr(word, '.', length)))
            return false;
        number_count += strchr("0123456789+-.~\"", *word) != NULL;
        word = end;
    }
    return number_count > 1;
}

/* Whether the word that starts here is a unit of length. */
static bool starts_with_unit(const char *text) {
    char word[16];
    ta_format(word, sizeof word, "%.*s", (int)strcspn(text, " \t\r,;\""), text);
    return ta_length_unit_m(word) != 0;
}

/* Copies the line with decimal points, SEPARATOR between cells, and no quotes. A number becomes one word with its unit
 * or its inch mark and, inside a cell, with its fraction. */
static void tidy_line(const char *line, char *out) {
    const bool decimal = has_decimal_commas(line), parted = strpbrk(line, decimal ? ";\t" : ",;\t");
    const char *word = line;
    bool quoted = false;
    for (const char *c = line; *c; c++) {
        const bool after_digit = c > line && strchr(digits, c[-1]),
                   in_number = after_digit && strchr("0123456789+-.", *word);
        if (*c == '"' && in_number && (!quoted || c[1] == '"')) {
            out = stpcpy(out, "in");
            c += quoted;
        } else if (*c == '"') {
            quoted = !quoted;
            *out++ = ' ';
        } else if (*c == ',' && after_digit && (decimal || quoted) && strspn(c + 1, digits)) {
            *out++ = '.';
        } else if (*c == ';' || *c == ',') {
            *out++ = quoted || (*c == ',' && decimal) ? ' ' : SEPARATOR;
        } else if (c[0] == '\xc2' && c[1] == '\xa0') { /* The no-break space of word processors. */
            *out++ = ' ', c++;
        } else if (*c == ' ' && parted && is_whole_then_fraction(word, (size_t)(c - word), c + 1)) {
            *out++ = '-';
        } else if (!(*c == ' ' && in_number && starts_with_unit(c + 1))) {
            *out++ = *c;
        }
        if (strchr(" \t;\"", *c) || (*c == ',' && out[-1] != '.')) word = c + 1;
    }
    *out = '\0';
}

static ta_status split_cells(ta_pool *pool, char *line, ta_row *row, ta_error *err) {
    row->has_tabs = !strchr(line, SEPARATOR) && strchr(line, '\t');
    const char separator[] = {row->has_tabs ? '\t' : SEPARATOR, '\0'};
    if (!strchr(line, *separator)) return TA_OK;
    char *cells[MAX_WORDS];
    for (char *cell; row->cell_count < MAX_WORDS && (cell = strsep(&line, separator));) {
        cell += strspn(cell, blanks);
        for (size_t length = strlen(cell); length && strchr(blanks, cell[length - 1]);) cell[--length] = '\0';
        cells[row->cell_count++] = cell;
    }
    row->cells = ta_pool_copy(pool, cells, (size_t)row->cell_count, sizeof *cells);
    return ta_pool_check(pool, err);
}

static ta_status split_row(ta_pool *pool, const ta_sheet *sheet, const char *line, ta_row *row, ta_error *err) {
    if (!*line) return TA_OK;
    const size_t room = 2 * strlen(line) + 1;
    char *text = TA_NEW(pool, char, 2 * room), *words[MAX_WORDS], *rest;
    TA_TRY(ta_pool_check(pool, err));
    tidy_line(line, text);
    TA_TRY(split_cells(pool, memcpy(text + room, text, room), row, err));
    for (char *word = strtok_r(text, partings, &rest); word; word = strtok_r(NULL, partings, &rest)) {
        if (row->count == MAX_WORDS)
            return TA_REFUSE_ROW(err, sheet, row, "the line has over %d values; split it", MAX_WORDS);
        words[row->count++] = word;
    }
    if (row->count) row->words = ta_pool_copy(pool, words, (size_t)row->count, sizeof *words);
    return ta_pool_check(pool, err);
}

static ta_status read_option(char *text, const ta_row *row, ta_sheet *sheet, ta_error *err) {
    static const char *const keys[] = {"unit", "diameter", "version", NULL}, *const truths[] = {"false", "true", NULL};
    char *rest;
    const char *key = strtok_r(text, " \t=;,", &rest), *value = key ? strtok_r(NULL, " \t\r=;,", &rest) : NULL;
    const int option = value ? ta_word_index(key, keys) : -1;
    if (option < 0)
        return TA_REFUSE_ROW(err, sheet, row,
                             "\"%.60s\" is not an option with a value; write `! unit = mm` or "
                             "`! diameter = True`, or start a comment with #",
                             key ? key : "");
    if (option == 2) return TA_OK;
    const int choice = ta_word_index(value, option == 0 ? unit_names : truths);
    if (choice < 0)
        return TA_REFUSE_ROW(err, sheet, row, "%s is \"%.60s\"; use %s", key, value,
                             option == 0 ? "m, cm, mm or in" : "True or False");
    double *setting = option == 0 ? &sheet->unit_m : &sheet->diameter,
           chosen = option == 0 ? units_m[choice] : 1 + choice;
    if (*setting != 0 && *setting != chosen)
        return TA_REFUSE_ROW(err, sheet, row, "%s was set otherwise above; keep one of the two lines", key);
    *setting = chosen;
    return TA_OK;
}

/* A row with one mistyped number still counts, so that it is refused and not skipped. */
bool ta_row_is_numeric(const ta_row *row) {
    const bool first = ta_word_is_length(row->words[0]);
    if (row->count == 1) return first;
    const bool second = ta_word_is_length(row->words[1]);
    return (first && second) || ((first || second) && strpbrk(row->words[first], digits));
}

/* Goes on from the rows already searched. */
static bool holds_data(const ta_sheet *sheet, int *searched) {
    while (*searched < sheet->count && !ta_row_is_numeric(&sheet->rows[*searched])) ++*searched;
    return *searched < sheet->count;
}

static ta_status read_lines(ta_pool *pool, char *text, int sheet_count, ta_sheet *sheets, ta_error *err) {
    ta_sheet *sheet = sheets;
    int searched = 0;
    char *line;
    for (ta_row row = {.line = 1}; (line = strsep(&text, "\n")); row = (ta_row){.line = row.line + 1}) {
        cut_comment(line);
        line += strspn(line, blanks);
        if (*line == '!') {
            TA_TRY(read_option(line + 1, &row, sheets, err));
        } else if (*line == '*') {
            /* Starred lines before the bore's numbers are its heading. */
            if (sheet_count == 1 || (sheet == sheets && !holds_data(sheet, &searched))) continue;
            if (sheet + 1 == sheets + sheet_count)
                return TA_REFUSE_ROW(err, sheet, &row, "a fourth table begins here; keep %s", "bore, holes and chart");
            sheet[1].rows = sheet->rows + sheet->count;
            sheet++;
        } else {
            TA_TRY(split_row(pool, sheet, line, &row, err));
            if (row.count && sheet->rows + sheet->count == sheets->rows + MAX_ROWS)
                return TA_REFUSE_ROW(err, sheet, &row, "the file has over %d rows; thin it out", MAX_ROWS);
            if (row.count) sheet->rows[sheet->count++] = row;
        }
    }
    return TA_OK;
}

ta_status ta_sheets_read(ta_pool *pool, const char *path, const char *what, int sheet_count, ta_sheet *sheets,
                         ta_error *err) {
    char *text;
    TA_TRY(ta_decode_file(pool, path, what, MAX_BYTES, &text, err));
    for (int i = 0; i < sheet_count; i++) sheets[i] = (ta_sheet){.path = path};
    sheets->rows = TA_NEW(pool, ta_row, strnlen(text, MAX_ROWS));
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(read_lines(pool, text, sheet_count, sheets, err));
    for (int i = 1; i < sheet_count; i++) sheets[i].unit_m = sheets->unit_m, sheets[i].diameter = sheets->diameter;
    return TA_OK;
}
