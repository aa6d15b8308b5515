/* A geometry's context lists its units. Its unit of length is either one of SI, or a multiple of another:
 *     #1 = (GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#2,#7,#8)) ...);
 *     #2 = (CONVERSION_BASED_UNIT('INCH',#3) LENGTH_UNIT() NAMED_UNIT(#6));
 *     #3 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4);       or with a bare 25.4
 *     #4 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.)); */
#include "shape/import/step_unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/format.h"

enum { MAX_RECORD = 1024, MAX_CONVERSIONS = 4, MAX_CONTEXT_UNITS = 8 };

static const ta_step_unit UNITS[] = {{"mm", "MM", 1e-3, false},
                                     {"cm", "CM", 1e-2, false},
                                     {"m", "M", 1, false},
                                     {"um", "UM", 1e-6, false},
                                     {"in", "INCH", 0.0254, false}};
static const ta_step_unit CONVERTED = {"mm", "MM", 1e-3, true}, UNREADABLE = {NULL, NULL, 1, true};

/* Copies the record that the next # refers to, without its blanks; or nothing. Returns what follows the reference. */
static const char *follow(const char *text, const char *reference, char record[MAX_RECORD]) {
    char *rest = NULL, *end = NULL;
    const char *mark = strchr(reference, '#');
    const long number = mark ? strtol(mark + 1, &rest, 10) : 0;
    size_t length = 0;
    for (const char *at = mark ? strchr(text, '#') : NULL; at && !length; at = strchr(at + 1, '#')) {
        if (strtol(at + 1, &end, 10) != number || end[strspn(end, " \t\r\n")] != '=') continue;
        for (; *end && *end != ';' && length + 1 < MAX_RECORD; end++)
            if ((unsigned char)*end > ' ') record[length++] = *end;
    }
    record[length] = '\0';
    return mark ? rest : "";
}

/* 0 if it is not known. The record is used up. */
static double length_m_of(const char *text, char record[MAX_RECORD]) {
    static const struct {
        const char *mark;
        double length_m;
    } PREFIXES[] = {{"(.MILLI.", 1e-3}, {"(.CENTI.", 1e-2}, {"(.MICRO.", 1e-6}, {"(.DECI.", 0.1},
                    {"(.KILO.", 1e3},   {"(.NANO.", 1e-9},  {"($,.METRE.", 1}};
    char measure[MAX_RECORD];
    double factor = 1;
    for (int i = 0; i < MAX_CONVERSIONS && strstr(record, "CONVERSION_BASED_UNIT("); i++) {
        follow(text, strstr(record, "CONVERSION_BASED_UNIT("), measure);
        const char *value = strstr(measure, "MEASURE_WITH_UNIT(");
        if (!value) return 0;
        value += strcspn(value, "0123456789.-#");
        factor *= ta_strtod(value, NULL);
        follow(text, value, record);
    }
    for (size_t i = 0; i < sizeof PREFIXES / sizeof *PREFIXES; i++)
        if (strstr(record, PREFIXES[i].mark)) return factor * PREFIXES[i].length_m;
    return 0;
}

const ta_step_unit *ta_step_unit_of(const char *text) {
    const char *list = strstr(text, "GLOBAL_UNIT_ASSIGNED_CONTEXT");
    if (!list) return NULL;
    char record[MAX_RECORD] = "";
    for (int i = 0; i < MAX_CONTEXT_UNITS && !strstr(record, "LENGTH_UNIT"); i++) list = follow(text, list, record);
    const double length_m = strstr(record, "LENGTH_UNIT") ? length_m_of(text, record) : 0;
    for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++)
        if (fabs(length_m / UNITS[i].length_m - 1) < 1e-6) return &UNITS[i];
    return length_m > 0 ? &CONVERTED : strstr(text, "LENGTH_UNIT") ? &UNREADABLE : NULL;
}

/* The global section, whose lines have a G in column 73, names the unit after its number, as in ",2,2HMM,". */
const ta_step_unit *ta_iges_unit_of(const char *text) {
    enum { COLUMNS = 72 };
    static const char *const MARKS[] = {",2HMM,", ",2HCM,", ",1HM,", ",2HUM,", ",4HINCH,", ",2HIN,"};
    char section[MAX_RECORD];
    size_t length = 0;
    for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line == '\n')
        for (int i = 0; strcspn(line, "\n") > COLUMNS && line[COLUMNS] == 'G' && i < COLUMNS; i++)
            if (line[i] != ' ' && length + 1 < MAX_RECORD) section[length++] = line[i];
    section[length] = '\0';
    for (size_t i = 0; i < sizeof MARKS / sizeof *MARKS; i++)
        if (strcasestr(section, MARKS[i])) return &UNITS[i < 4 ? i : 4];
    return &CONVERTED;
}
