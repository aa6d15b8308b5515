#include "case/parse/frequency_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files/encoding.h"
#include "base/format.h"

enum { MAX_TABLE_BYTES = 20000000, MAX_ROWS = 100000, MAX_COLUMNS = 16, MAX_FIELD = 64 };

typedef struct fields {
    int count, number_count;
    char text[MAX_COLUMNS][MAX_FIELD];
    double values[MAX_COLUMNS];
    bool numeric[MAX_COLUMNS];
} fields;

typedef enum role { FREQUENCY, REAL, IMAGINARY, MAGNITUDE, PHASE, ROLES } role;

typedef struct layout {
    char separator; /* A space stands for any run of blanks. */
    int column_count;
    int columns[ROLES];
    bool polar;
    double hz, radians; /* The units of frequency and phase. */
    bool is_measured;
    ta_table_form values;
} layout;

/* The first lines with each way of writing a fraction, and with a comma that could as well mark thousands. */
typedef struct marks {
    int point_line, comma_line, doubtful_line;
} marks;

#define REFUSE(line, format, ...) TA_FAIL(err, TA_BAD_INPUT, "%s:%d: " format, path, line, __VA_ARGS__)

static bool is_blank(char c) { return c == ' ' || c == '\t'; }

static bool read_number(const char *text, double *value) {
    char plain[MAX_FIELD];
    size_t length = 0;
    while (*text) {
        const bool typeset_minus = strncmp(text, "\u2212", 3) == 0;
        plain[length++] = (char)(typeset_minus ? '-' : *text == ',' ? '.' : *text);
        text += typeset_minus ? 3 : 1;
    }
    plain[length] = '\0';
    return ta_decode_number(plain, value);
}

/* Copies one field without its quotes and outer blanks, and returns where it ends. */
static const char *copy_field(const char *at, char separator, char text[MAX_FIELD]) {
    size_t length = 0;
    for (bool quoted = false; *at && (quoted || !(separator == ' ' ? is_blank(*at) : *at == separator)); at++) {
        const bool blank = is_blank(*at) || strncmp(at, "\u00A0", 2) == 0;
        if (blank && !is_blank(*at)) at++;
        if (*at == '"')
            quoted = !quoted;
        else if (length < MAX_FIELD - 1 && (length || !blank))
            text[length++] = (char)(blank ? ' ' : *at);
    }
    if (length == MAX_FIELD - 1) text[length - 1] = '~'; /* What was cut short is no number. */
    while (length && text[length - 1] == ' ') length--;
    text[length] = '\0';
    return at;
}

/* Leaves out empty fields at either end, as a spreadsheet's unused columns make them. */
static void split(const char *line, char separator, fields *out) {
    *out = (fields){0};
    int count = 0;
    for (const char *at = line; *at && count < MAX_COLUMNS; at += *at != '\0') {
        at = copy_field(at, separator, out->text[count]);
        const bool empty = !out->text[count][0];
        if (empty && (count == 0 || separator == ' ')) continue;
        out->number_count += out->numeric[count] = read_number(out->text[count], &out->values[count]);
        count++;
        if (!empty) out->count = count;
    }
}

/* The separator that finds most numbers; a comma only if it parts nothing else, since it may be a decimal mark. */
static char choose_separator(const char *line, int *number_count) {
    char best = ' ';
    *number_count = 0;
    for (const char *separator = ";\t ,"; *separator; separator++) {
        fields row;
        split(line, *separator, &row);
        if ((row.numeric[0] || row.count == 3) && row.number_count > *number_count && *number_count < 3)
            best = *separator, *number_count = row.number_count;
    }
    return best;
}

/* Whether the text holds one of the words, which a space parts. Only ASCII letters count as parts of a word. */
static bool has_word(const char *text, const char *words) {
    while (*text) {
        char word[MAX_FIELD + 2] = " ";
        size_t length = 1;
        for (; 'a' <= (*text | 0x20) && (*text | 0x20) <= 'z'; text++)
            if (length < MAX_FIELD) word[length++] = (char)(*text | 0x20);
        word[length] = ' ';
        if (length > 1 && strstr(words, word)) return true;
        text += *text != '\0';
    }
    return false;
}

#define DECIBEL_WORDS " db spl dbspl dba dbc dbv dbu dbm dbr dbfs dbpa "

static const char *const ROLE_WORDS[ROLES] = {
    [FREQUENCY] = " f freq frequency frequencies hz khz ",
    [REAL] = " re real resistance zre rez ",
    [IMAGINARY] = " im imag imaginary reactance zim imz ",
    [MAGNITUDE] = (" mag magnitude abs modulus amplitude z impedance ohm ohms level raw" DECIBEL_WORDS),
    [PHASE] = " phase arg angle deg degree degrees rad radians ",
};

/* Takes the kind of the columns from the header and, where it has one name for each, their order. */
static bool read_header(const char *header, layout *form) {
    const bool cartesian = has_word(header, ROLE_WORDS[REAL]) && has_word(header, ROLE_WORDS[IMAGINARY]);
    form->polar = !cartesian;
    fields names;
    split(header + strspn(header, "#*%!/ "), form->separator, &names);
    if (names.count != form->column_count) return false;
    bool named[ROLES] = {0};
    for (int column = 0; column < names.count; column++) {
        static const role by_priority[] = {REAL, IMAGINARY, PHASE, MAGNITUDE, FREQUENCY};
        int i = 0;
        if (form->polar) i = 2; /* The "re" of "dB re 20 uPa" is no real part. */
        while (i < ROLES && !has_word(names.text[column], ROLE_WORDS[by_priority[i]])) i++;
        if (i == ROLES || named[by_priority[i]]) continue;
        named[by_priority[i]] = true;
        form->columns[by_priority[i]] = column;
    }
    return true;
}

static bool is_comment(const char *line) { return strchr("#*%!/", line[strspn(line, " \t\",;")]); }

/* Whether one of the words comes first in the text. */
static bool starts_with(const char *text, const char *words) {
    char word[MAX_FIELD];
    text += strspn(text, "#*%!/ \t\",;([");
    ta_format(word, sizeof word, "%.*s", (int)strcspn(text, " \t,;:_([/"), text);
    return has_word(word, words);
}

/* Whether the line gives a value, as in "88 dB at 1 kHz", and so names no column. A level's reference is no value. */
static bool states_value(const char *line) {
    for (const char *at = line; *(at += strcspn(at, "0123456789"));) {
        const char *before = at;
        while (before > line && before[-1] == ' ') before--;
        const bool is_reference = before - line >= 2 && strncasecmp(before - 2, "re", 2) == 0;
        const bool is_in_name = at > line && 'a' <= (at[-1] | 0x20) && (at[-1] | 0x20) <= 'z';
        at += strspn(at, "0123456789.");
        at += *at == ' ';
        if (!is_reference && !is_in_name && !strchr("#*%!/ \t\",;([", *at) && starts_with(at, " hz khz db ohm ohms "))
            return true;
    }
    return false;
}

/* Whether the line may speak of the columns. A comment must begin with a column's name or unit, or list one for each.
 */
static bool is_about_columns(const char *line, const layout *form) {
    fields names;
    split(line + strspn(line, "#*%!/ "), form->separator, &names);
    const bool lists = names.count == form->column_count && form->separator != ' ';
    bool begins = starts_with(line, " omega column columns unit units data ");
    for (int r = 0; r < ROLES; r++) begins |= starts_with(line, ROLE_WORDS[r]);
    if (states_value(line))
        return lists && starts_with(names.text[0], ROLE_WORDS[FREQUENCY]) && !states_value(names.text[0]);
    return !is_comment(line) || begins || lists;
}

static bool is_header(const char *line, const layout *form) {
    return has_word(line, ROLE_WORDS[FREQUENCY]) && is_about_columns(line, form) &&
           ((has_word(line, ROLE_WORDS[REAL]) && has_word(line, ROLE_WORDS[IMAGINARY])) ||
            has_word(line, " phase arg angle ") || (form->is_measured && has_word(line, ROLE_WORDS[MAGNITUDE])));
}

/* "kHz" as a column's unit, and not after a number. */
static bool names_kilohertz(const char *line) {
    for (const char *at = line; (at = strcasestr(at, "khz")); at++) {
        const char *before = at > line && at[-1] == ' ' ? at - 1 : at;
        if (before == line || !strchr("0123456789", before[-1])) return has_word(line, " khz ");
    }
    return false;
}

/* A bare "dB" is SPL, but for the `level` of thinair's own files, which is against 1 in SI units. */
static ta_table_form form_of_levels(const char *names, bool frd, bool zma) {
    const bool is_spl = has_word(names, " spl dbspl dba dbc upa ") || strcasestr(names, "sound pressure") ||
                        strstr(names, "\u00B5Pa") || strstr(names, "\u03BCPa") || strcasestr(names, "micropa") ||
                        strcasestr(names, "2e-5") || strcasestr(names, "2e-05");
    if (zma) return TA_TABLE_LEVELS;
    if (is_spl) return TA_TABLE_SPL;
    if (has_word(names, " dbv dbu dbm dbr dbfs dbpa fs re ref rel relative normalized normalised raw "))
        return TA_TABLE_RELATIVE;
    return frd || !has_word(names, " level ") ? TA_TABLE_SPL : TA_TABLE_LEVELS;
}

static bool holds_levels(ta_table_form form) {
    return form == TA_TABLE_LEVELS || form == TA_TABLE_SPL || form == TA_TABLE_RELATIVE;
}

static const char *next_line(const char *line) { return line + strlen(line) + 1; }

/* The header rules, and then the file's ending. */
static ta_status read_measured_form(const char *path, const char *header, bool named, int line, layout *form,
                                    ta_error *err) {
    const char *ending = strrchr(path, '.');
    const bool frd = ending && ta_same_word(ending, ".frd"), zma = ending && ta_same_word(ending, ".zma");
    if (!header && !frd && !zma)
        return REFUSE(line,
                      "%s; start the table with names such as `frequency, SPL, phase` or `frequency, re, im`, or end "
                      "its name in .frd or .zma",
                      "it is not clear what the columns hold");
    if (header && !form->polar) return TA_OK;
    const char *names = header ? header : "";
    form->polar = true;
    if (has_word(names, DECIBEL_WORDS) || strcasestr(names, "pressure level") ||
        (has_word(names, " raw ") && !zma && !has_word(names, " ohm ohms ")))
        form->values = form_of_levels(names, frd, zma);
    else
        form->values = zma || has_word(names, " ohm ohms ") ? TA_TABLE_OHMS : frd ? TA_TABLE_SPL : TA_TABLE_MAGNITUDES;
    if (form->column_count == 2 || (named && !has_word(names, ROLE_WORDS[PHASE]))) form->columns[PHASE] = -1;
    return TA_OK;
}

/* Reads the layout from the first row of numbers, and from the titles between `text` and it. */
static ta_status read_layout(const char *path, const char *text, const char *first_row, int line, layout *form,
                             ta_error *err) {
    const char *ending = strrchr(path, '.'), *header = NULL, *last_title = first_row;
    fields row;
    int number_count = 0;
    *form = (layout){choose_separator(first_row, &number_count),
                     0,
                     {0, 1, 2, 1, 2},
                     ending && ta_same_word(ending, ".zma"),
                     1,
                     M_PI / 180,
                     form->is_measured,
                     TA_TABLE_PARTS};
    split(first_row, form->separator, &row);
    form->column_count = row.count;
    for (const char *title = text; title < first_row; title = next_line(title)) {
        if (is_header(title, form)) header = title;
        split(title, form->separator, &row);
        if (row.count == form->column_count) last_title = title;
    }
    const bool named = header && read_header(header, form);
    if (form->is_measured) TA_TRY(read_measured_form(path, header, named, line, form, err));
    if (form->column_count < (form->is_measured && form->polar ? 2 : 3) || (form->column_count > 3 && !named))
        return REFUSE(line,
                      "the row has %d columns; give three: frequency, real part and imaginary part, and with "
                      "decimal commas part them by semicolons",
                      form->column_count);
    for (const char *title = header ? header : last_title; title < first_row; title = next_line(title)) {
        if (!is_about_columns(title, form)) continue;
        if (names_kilohertz(title)) form->hz = 1000;
        if (has_word(title, " rad radians ")) form->radians = 1;
        if (has_word(title, " omega ") || (form->polar && !form->is_measured && has_word(title, " db ")))
            return REFUSE(line, "the header \"%.80s\" speaks of omega or decibels; give hertz and a plain impedance",
                          title);
    }
    const int *c = form->columns, a = c[form->polar ? MAGNITUDE : REAL], b = c[form->polar ? PHASE : IMAGINARY];
    if (a == b || a == c[FREQUENCY] || b == c[FREQUENCY])
        return REFUSE(line, "%s; name them frequency, re and im", "the header does not tell the columns apart");
    return TA_OK;
}

static void note_mark(const char *number, int line, marks *seen) {
    const char *digits = number + strspn(number, "+-"), *comma = strchr(digits, ',');
    const bool doubtful = comma && comma - digits <= 3 && *digits != '0' && strlen(comma) == 4;
    int *first = doubtful              ? &seen->doubtful_line
                 : comma               ? &seen->comma_line
                 : strchr(digits, '.') ? &seen->point_line
                                       : NULL;
    if (first && !*first) *first = line;
}

static ta_status check_marks(const char *path, const marks *seen, ta_error *err) {
    const int comma_line = seen->comma_line ? seen->comma_line : seen->doubtful_line;
    if (comma_line && seen->point_line)
        return REFUSE(comma_line,
                      "a number has a comma here, and one on line %d a point; use one decimal mark, and no "
                      "mark for thousands",
                      seen->point_line);
    if (seen->doubtful_line && !seen->comma_line)
        return REFUSE(comma_line, "%s; write the numbers with decimal points",
                      "the commas may mark fractions or thousands");
    return TA_OK;
}

static ta_status read_row(const char *path, const fields *row, int line, const layout *form, marks *seen,
                          ta_table_row *out, ta_error *err) {
    if (row->count != form->column_count)
        return REFUSE(line, "the row has %d columns, and the first had %d; complete it, or start it with #", row->count,
                      form->column_count);
    const role roles[] = {FREQUENCY, form->polar ? MAGNITUDE : REAL, form->polar ? PHASE : IMAGINARY};
    double v[3] = {0};
    for (int i = 0; i < 3; i++) {
        const int column = form->columns[roles[i]];
        if (column < 0) continue;
        if (!row->numeric[column])
            return REFUSE(line, "\"%s\" is not a number; correct it, or start the row with #", row->text[column]);
        note_mark(row->text[column], line, seen);
        v[i] = row->values[column];
    }
    if (v[0] < 0) return REFUSE(line, "the frequency is %g; it cannot be negative", v[0]);
    if (holds_levels(form->values)) {
        if (fabs(v[1]) > 600) return REFUSE(line, "the level is %g dB; check the order of the columns", v[1]);
        v[1] = pow(10, v[1] / 20);
    }
    *out = (ta_table_row){v[0] * form->hz, form->polar ? v[1] * cexp(I * v[2] * form->radians) : v[1] + I * v[2], line};
    return TA_OK;
}

static int compare_rows(const void *left, const void *right) {
    const ta_table_row *a = left, *b = right;
    return a->frequency_hz == b->frequency_hz ? a->line - b->line : a->frequency_hz < b->frequency_hz ? -1 : 1;
}

/* Levels are averaged in decibels. */
static double complex mean_of(const ta_table_row *rows, int count, ta_table_form form) {
    double complex sum = 0;
    double logarithms = 0;
    for (int i = 0; i < count; i++) sum += rows[i].impedance, logarithms += log(cabs(rows[i].impedance));
    return count > 1 && holds_levels(form) ? cexp(logarithms / count + I * carg(sum)) : sum / count;
}

static ta_status sort_rows(const char *path, ta_table *table, ta_error *err) {
    ta_table_row *rows = table->rows;
    qsort(rows, table->count, sizeof *rows, compare_rows);
    int kept = 0;
    for (int first = 0, end = 0; first < table->count; first = end) {
        while (end < table->count && rows[end].frequency_hz == rows[first].frequency_hz) end++;
        rows[kept++] =
            (ta_table_row){rows[first].frequency_hz, mean_of(rows + first, end - first, table->form), rows[first].line};
    }
    table->repeat_count = table->count - kept;
    table->count = kept;
    if (kept >= 2) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: the table has %d rows of numbers; give two or more, each with a "
                   "frequency of its own, a real part and an imaginary part",
                   path, kept);
}

void ta_table_note_repeats(const ta_table *table, const char *path, ta_log *log) {
    if (table->repeat_count)
        ta_note(log, "%s: a frequency is repeated in %d of the rows, and gets the mean of its values", path,
                table->repeat_count);
}

/* The text's lines each end in a NUL. Those before the first with two numbers in it are titles. */
static ta_status read_lines(const char *path, const char *text, int line_count, bool is_measured, ta_table *table,
                            ta_error *err) {
    layout form = {.is_measured = is_measured};
    marks seen = {0};
    const char *at = text;
    for (int line = 1; line <= line_count; line++, at = next_line(at)) {
        if (is_comment(at)) continue; /* This finds the NUL of an empty line too. */
        if (!form.column_count) {
            int number_count = 0;
            choose_separator(at, &number_count);
            if (number_count < 2) continue;
            TA_TRY(read_layout(path, text, at, line, &form, err));
        }
        if (table->count == MAX_ROWS) return REFUSE(line, "past the limit of %d rows; thin the table out", MAX_ROWS);
        fields row;
        split(at, form.separator, &row);
        TA_TRY(read_row(path, &row, line, &form, &seen, &table->rows[table->count], err));
        table->count += table->rows[table->count].frequency_hz > 0;
    }
    table->form = form.values;
    table->has_phase = form.columns[PHASE] >= 0;
    TA_TRY(check_marks(path, &seen, err));
    return sort_rows(path, table, err);
}

static ta_status read_table(ta_pool *pool, const char *path, bool is_measured, ta_table *out, ta_error *err) {
    *out = (ta_table){0};
    char *text = NULL;
    TA_TRY(ta_decode_file(pool, path, is_measured ? "measurement" : "impedance table", MAX_TABLE_BYTES, &text, err));
    int line_count = 1;
    for (char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n')) *end = '\0', line_count++;
    if (line_count > 3 * MAX_ROWS) return REFUSE(line_count, "past the limit of %d rows; thin the table out", MAX_ROWS);
    out->rows = TA_NEW(pool, ta_table_row, line_count);
    TA_TRY(ta_pool_check(pool, err));
    return read_lines(path, text, line_count, is_measured, out, err);
}

ta_status ta_table_read(ta_pool *pool, const char *path, ta_table *out, ta_error *err) {
    return read_table(pool, path, false, out, err);
}

ta_status ta_measured_table_read(ta_pool *pool, const char *path, ta_table *out, ta_error *err) {
    return read_table(pool, path, true, out, err);
}
