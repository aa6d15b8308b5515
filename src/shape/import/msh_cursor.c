#include "shape/import/msh_cursor.h"

#include <string.h>

#include "base/text.h"

static const char MORE_DATA[] = "more data";

void ta_scan_fault(ta_scan *scan, const char *expected) {
    if (!scan->expected) scan->expected = expected;
}

static bool is_space(char c) { return c == ' ' || ('\t' <= c && c <= '\r'); }
static bool is_digit(char c) { return '0' <= c && c <= '9'; }
static bool ends_word(const ta_scan *scan, const char *at) { return is_space(*at) || at == scan->end; }

ta_status ta_scan_check(const ta_scan *scan, ta_error *err) {
    if (!scan->expected) return TA_OK;
    const size_t left = scan->end - scan->at;
    const char *again = scan->is_foreign ? "export it again" : "save it from Gmsh again";
    if (scan->expected == MORE_DATA || (left < 64 && !memchr(scan->at, '\n', left)))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the file is truncated: it ends before all that it declares; copy it again, or %s",
                       scan->path, again);
    if (scan->binary)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: expected %s at byte %td; the file is damaged: copy it again without converting line ends, "
                       "or %s",
                       scan->path, scan->expected, scan->at - scan->begin,
                       scan->is_foreign ? again : "save it with Mesh.Binary = 0");
    size_t line = 1;
    for (const char *c = scan->begin; c < scan->at; c++) line += *c == '\n';
    int length = 0;
    while (length < 24 && ' ' < scan->at[length] && scan->at[length] < 0x7F) length++;
    return TA_FAIL(err, TA_BAD_INPUT, "%s:%zu: expected %s, not \"%.*s\"; mend the line, or %s", scan->path, line,
                   scan->expected, length, scan->at, again);
}

bool ta_scan_more(ta_scan *scan) {
    if (scan->expected) return false;
    const char *at = scan->at;
    while (is_space(*at)) at++;
    scan->at = at;
    return at < scan->end;
}

bool ta_scan_word(ta_scan *scan, const char *word) {
    const size_t length = strlen(word);
    if (!ta_scan_more(scan) || strncmp(scan->at, word, length) != 0 || !ends_word(scan, scan->at + length))
        return false;
    scan->at += length;
    return true;
}

void ta_scan_end_of_line(ta_scan *scan) {
    if (scan->expected) return;
    const char *first = scan->at;
    while (*scan->at != '\n' && is_space(*scan->at)) scan->at++;
    if (*scan->at == '\n')
        scan->at++;
    else if (!memchr(first, '\r', scan->at - first))
        ta_scan_fault(scan, "the end of the line");
}

/* Appends the digits at *at to *value, which wraps if there are more than 19, and returns their count. */
static ptrdiff_t take_digits(const char **at, uint64_t *value) {
    const char *first = *at, *c = first;
    uint64_t sum = *value;
    for (; is_digit(*c); c++) sum = 10 * sum + (uint64_t)(*c - '0');
    *at = c;
    *value = sum;
    return c - first;
}

static bool take_sign(const char **at) {
    const bool negative = **at == '-';
    *at += negative || **at == '+';
    return negative;
}

int64_t ta_scan_decimal(ta_scan *scan) {
    ta_scan_more(scan);
    const char *at = scan->at;
    const bool negative = take_sign(&at);
    uint64_t value = 0;
    const ptrdiff_t digits = take_digits(&at, &value);
    if (digits == 0 || digits > 18 || !ends_word(scan, at)) ta_scan_fault(scan, "a whole number");
    if (scan->expected) return 0;
    scan->at = at;
    return negative ? -(int64_t)value : (int64_t)value;
}

static void take_bytes(ta_scan *scan, void *value, size_t size) {
    if ((size_t)(scan->end - scan->at) < size) ta_scan_fault(scan, MORE_DATA);
    if (scan->expected) return;
    memcpy(value, scan->at, size);
    scan->at += size;
}

int ta_scan_int(ta_scan *scan) {
    int32_t field = 0;
    if (scan->binary) take_bytes(scan, &field, sizeof field);
    const int64_t value = scan->binary ? field : ta_scan_decimal(scan);
    if (value < -INT32_MAX || value > INT32_MAX) ta_scan_fault(scan, "a number below 2^31");
    return scan->expected ? 0 : (int)value;
}

int64_t ta_scan_size(ta_scan *scan) {
    int64_t value = scan->binary ? 0 : ta_scan_decimal(scan);
    if (scan->binary) take_bytes(scan, &value, sizeof value);
    if (value < 0) ta_scan_fault(scan, "a number that is not negative");
    return scan->expected ? 0 : value;
}

/* Up to 19 digits and these powers are exact in a long double, so the result is within a unit in the last place, at a
 * fifth of the cost of strtod. Returns where the number ends, or NULL for one that needs strtod. */
static const char *take_plain_real(const char *at, double *value) {
    static const long double POWERS[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
                                         1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L};
    const bool negative = take_sign(&at);
    uint64_t mantissa = 0;
    ptrdiff_t digits = take_digits(&at, &mantissa), decimals = 0;
    if (*at == '.') {
        at++;
        decimals = take_digits(&at, &mantissa);
    }
    digits += decimals;
    if (digits == 0 || digits > 19 || *at == 'e' || *at == 'E') return NULL;
    const double magnitude = (double)((long double)mantissa / POWERS[decimals]);
    *value = negative ? -magnitude : magnitude;
    return at;
}

double ta_scan_real(ta_scan *scan) {
    double value = 0;
    if (scan->binary) {
        take_bytes(scan, &value, sizeof value);
        return value;
    }
    ta_scan_more(scan);
    const char *end = take_plain_real(scan->at, &value);
    if (!end) {
        char *rest = NULL;
        value = ta_strtod(scan->at, &rest);
        end = rest;
    }
    if (end == scan->at || !ends_word(scan, end)) ta_scan_fault(scan, "a number, with a point for its decimals");
    if (scan->expected) return 0;
    scan->at = end;
    return value;
}

int64_t ta_scan_bound(ta_scan *scan, int64_t count, int bytes_each) {
    if (count < 0) ta_scan_fault(scan, "a count that is not negative");
    if (count > (scan->end - scan->at) / bytes_each) ta_scan_fault(scan, MORE_DATA);
    return scan->expected ? 0 : count;
}
