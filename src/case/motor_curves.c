#include "case/motor_curves.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/files/encoding.h"
#include "base/format.h"
#include "case/parse/units.h"

enum { MAX_TERMS = 16, MAX_TABLE_BYTES = 2000000 };

static ta_status read_polynomial(const ta_reader *reader, const ta_node *node, ta_curve *curve) {
    if (node->kind != TA_NODE_LIST || node->count < 1 || node->count > MAX_TERMS)
        return TA_REFUSE(reader, node, "a polynomial is a list of 1 to %d numbers, in x/mm from the constant term up",
                         MAX_TERMS);
    *curve = (ta_curve){node->count, TA_NEW(reader->pool, double, node->count), NULL};
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    return ta_read_tuple(reader, node, (ta_range){-1e12, 1e12, "", false}, curve->values);
}

/* Gives how many words the line has, and how many of its first two are numbers. Semicolons and tabs leave commas free
 * to be decimal marks. */
static int read_row(char *line, double row[2], int *number_count) {
    static const char MINUS[] = "\u2212", SEPARATORS[] = " \t\r,;\"";
    for (char *sign = line; (sign = strstr(sign, MINUS));) memcpy(sign, "  -", sizeof MINUS - 1);
    if (strpbrk(line, ";\t"))
        for (char *comma = line; (comma = strchr(comma, ','));) *comma = comma[1] >= '0' && comma[1] <= '9' ? '.' : ' ';
    int count = 0;
    char *rest = NULL;
    *number_count = 0;
    for (const char *word = strtok_r(line, SEPARATORS, &rest); word; word = strtok_r(NULL, SEPARATORS, &rest), count++)
        if (count < 2 && ta_decode_number(word, &row[count]) && fabs(row[count]) < 1e12) ++*number_count;
    return count;
}

/* How many of `unit` the other is, if it is of the same kind. */
static bool convert_unit(int length, const char *other, const char *unit, double *factor) {
    char one[80];
    double value;
    ta_format(one, sizeof one, "1 %.*s", length, other);
    if (ta_quantity_parse(one, unit, &value) != TA_QUANTITY_CONVERTED) return false;
    *factor = value;
    return true;
}

/* The same, however a spreadsheet has changed the letters' case. */
static bool convert_any_case(int length, const char *other, const char *unit, double *factor) {
    static const char *const usual[] = {"mm", "cm", "m", "N/mm", "N/m", "kN/m", "mH", "uH", "H", "T m", "Tm", "N/A"};
    for (size_t k = 0; k < sizeof usual / sizeof *usual; k++)
        if ((int)strlen(usual[k]) == length && !strncasecmp(other, usual[k], length)) other = usual[k];
    return convert_unit(length, other, unit, factor);
}

/* A heading or a comment may give the columns' units, as `x [mm]; Kms [N/mm]` and `x/mm, Kms in N/mm` do. Returns the
 * first bracket that holds something else, or NULL. */
static const char *read_heading(const char *line, const char *unit, double *travel_unit_m, double *factor) {
    static const char SEPARATORS[] = " \t\r,;\"#[]()";
    for (const char *word = line; *(word += strspn(word, SEPARATORS)); word += strcspn(word, SEPARATORS)) {
        const int length = (int)strcspn(word, SEPARATORS);
        if (!strncasecmp(word, "x/", 2)) convert_any_case(length - 2, word + 2, "m", travel_unit_m);
        if (word - line >= 3 && !strncasecmp(word - 3, "in ", 3)) convert_any_case(length, word, "m", travel_unit_m);
        if (length > 1) convert_any_case(length, word, unit, factor);
    }
    const char *unknown = NULL;
    while ((line = strpbrk(line, "[("))) {
        const int length = (int)strcspn(++line, "])");
        if (convert_any_case(length, line, "m", travel_unit_m) || convert_any_case(length, line, unit, factor))
            continue;
        if (!unknown && strncasecmp(line, "x)", 2) != 0) unknown = line;
    }
    return unknown;
}

static ta_status read_table(const ta_reader *reader, const ta_node *node, const char *unit, bool has_own_unit,
                            ta_curve *curve, double *factor) {
    const char *path = NULL;
    char *text = NULL;
    TA_TRY(ta_read_path(reader, node, &path));
    TA_TRY(ta_decode_file(reader->pool, path, "table", MAX_TABLE_BYTES, &text, reader->err));
    const size_t most = strlen(text) / 4 + 1;
    *curve = (ta_curve){0, TA_NEW(reader->pool, double, most), TA_NEW(reader->pool, double, most)};
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    double travel_unit_m = 1e-3;
    char unknown[40] = ""; /* What the last heading has in brackets, if that is no unit. */
    for (int number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        const char *bracket = curve->count ? NULL : read_heading(line, unit, &travel_unit_m, factor);
        const size_t end = strcspn(line, "#");
        char own[sizeof unknown] = "";
        if (bracket && bracket < line + end) ta_format(own, sizeof own, "%.*s", (int)strcspn(bracket, "])"), bracket);
        line[end] = '\0';
        double row[2] = {0};
        int numbers;
        const int words = read_row(line, row, &numbers);
        if (words > 0 && numbers == 0 && curve->count == 0) memcpy(unknown, own, sizeof own);
        if (words == 0 || (curve->count == 0 && (numbers == 0 || (numbers == 1 && words > 3)))) continue;
        if (words != 2 || numbers != 2)
            return TA_FAIL(reader->err, TA_BAD_INPUT,
                           "%s:%d: a row is two numbers: the travel in mm, and the value; start a title with #", path,
                           number);
        if (curve->count && !(travel_unit_m * row[0] > curve->x_m[curve->count - 1] + 1e-15))
            return TA_FAIL(reader->err, TA_BAD_INPUT, "%s:%d: the travel must rise from row to row; sort the table",
                           path, number);
        curve->x_m[curve->count] = travel_unit_m * row[0], curve->values[curve->count++] = row[1];
    }
    if (*unknown && !has_own_unit)
        return TA_FAIL(reader->err, TA_BAD_INPUT,
                       "%s: the heading's \"%s\" is no unit such as mm or %s; correct it, or give the curve a `unit`",
                       path, unknown, unit);
    if (curve->count >= 3 && curve->x_m[0] < 0 && curve->x_m[curve->count - 1] > 0) return TA_OK;
    return TA_FAIL(reader->err, TA_BAD_INPUT,
                   "%s: the table needs three rows or more, of the travel in mm and the value, on both sides of 0",
                   path);
}

static ta_status read_curve(const ta_reader *reader, const ta_node *node, const char *unit, ta_curve *curve,
                            double *at_rest) {
    enum { POLYNOMIAL, TABLE, UNIT, KEYS };
    const ta_node *found[KEYS];
    TA_TRY(ta_read_fields(reader, node, (const char *const[]){"polynomial", "table", "unit"}, KEYS, found));
    if (!found[POLYNOMIAL] == !found[TABLE])
        return TA_REFUSE(reader, node, "write %s as a number, as {polynomial: [A, B, C]} or as {table: FILE}",
                         node->key);
    double factor = 1;
    TA_TRY(found[TABLE] ? read_table(reader, found[TABLE], unit, found[UNIT], curve, &factor)
                        : read_polynomial(reader, found[POLYNOMIAL], curve));
    if (found[UNIT] && !convert_unit((int)strlen(found[UNIT]->text), found[UNIT]->text, unit, &factor))
        return TA_REFUSE(reader, node, "the unit of %s must be one such as %s", node->key, unit);
    for (int k = 0; k < curve->count; k++) curve->values[k] *= factor;
    *at_rest = ta_curve_at(curve, 0, &(double){0});
    if (*at_rest > 1e-12) return TA_OK;
    return TA_REFUSE(reader, node, "%s is %g %s at rest; it must be above 0", node->key, *at_rest, unit);
}

ta_status ta_read_motor_curves(const ta_reader *reader, const ta_node *motor, ta_motor_curves *out,
                               ta_rest_values *rest) {
    *out = (ta_motor_curves){0};
    *rest = (ta_rest_values){NAN, NAN, NAN};
    for (const ta_node *node = motor->first; node; node = node->next) {
        const bool is_curve = node->kind == TA_NODE_MAP;
        if (ta_same_word(node->key, "Xmax"))
            TA_TRY(ta_read_number(reader, node, (ta_range){1e-9, 0.2, " m", false}, &out->Xmax_m));
        if (ta_same_word(node->key, "Bl") && is_curve) TA_TRY(read_curve(reader, node, "T m", &out->Bl, &rest->Bl_t_m));
        if (ta_same_word(node->key, "Le") && is_curve) TA_TRY(read_curve(reader, node, "H", &out->Le, &rest->Le_h));
        if (ta_same_word(node->key, "Kms"))
            TA_TRY(is_curve ? read_curve(reader, node, "N/m", &out->Kms, &rest->Kms_n_per_m)
                            : ta_read_number(reader, node, (ta_range){1e-6, 1e15, " N/m", false}, &rest->Kms_n_per_m));
    }
    return TA_OK;
}
