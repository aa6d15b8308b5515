/* The values of one varied key: a list such as 15,25; a range such as 10:20:6; or all the notes of a chart. */
#include <math.h>
#include <string.h>

#include "base/files/encoding.h"
#include "case/bore/bore.h"
#include "jobs/study/study.h"

#define REFUSE(format, ...) TA_FAIL(err, TA_BAD_INPUT, "cannot vary %.200s: " format, out->key, __VA_ARGS__)

static char *trimmed(ta_pool *pool, const char *text, size_t length) {
    while (length && *text == ' ') text++, length--;
    while (length && text[length - 1] == ' ') length--;
    return ta_pool_printf(pool, "%.*s", (int)length, text);
}

/* Up to the first comma outside brackets and quotes. */
static size_t item_length(const char *text) {
    size_t i = strspn(text, " ");
    const bool is_yaml = text[i] && strchr("[{\"'", text[i]);
    if (!is_yaml) return strcspn(text, ",");
    char quote = 0;
    for (int depth = 0; text[i] && (quote || depth > 0 || text[i] != ','); i++) {
        if (quote == '"' && text[i] == '\\' && text[i + 1])
            i++;
        else if (text[i] == quote || (!quote && strchr("\"'", text[i])))
            quote = (char)(quote ? 0 : text[i]);
        else if (!quote)
            depth += !!strchr("[{", text[i]) - !!strchr("]}", text[i]);
    }
    return i;
}

/* A number, and the unit after it; false if the text starts with none. */
static bool read_end(const char *text, double *value, const char **unit) {
    char *end;
    *value = ta_strtod(text, &end);
    *unit = end + strspn(end, " ");
    return end != text && isfinite(*value) && strchr("0123456789+-.", *text);
}

static ta_status add_value(const char *value, ta_varied *out, ta_error *err) {
    if (out->count == TA_MAX_VARIANTS) return REFUSE("it has over %d values; use fewer", TA_MAX_VARIANTS);
    out->values[out->count++] = value;
    return TA_OK;
}

static ta_status add_range(ta_pool *pool, const char *text, ta_varied *out, ta_error *err) {
    const char *parts[5] = {"", "", "", "", ""}, *units[2];
    for (int i = 0; i < 5 && *text; i++) {
        const size_t length = strcspn(text, ":");
        parts[i] = trimmed(pool, text, length);
        text += length + (text[length] == ':');
    }
    TA_TRY(ta_pool_check(pool, err));
    double a = 0, b = 0, count = 0;
    const bool by_ratio = ta_same_word(parts[3], "log");
    if (!read_end(parts[0], &a, &units[0]) || !read_end(parts[1], &b, &units[1]) ||
        !ta_decode_number(parts[2], &count) || count != floor(count) || count < 1 || (count == 1 && a != b) ||
        (*parts[3] && !by_ratio) || *parts[4])
        return REFUSE("%s", "write a range as FIRST:LAST:COUNT, such as 10:20:6, with a count of 2 or more");
    if (*units[0] && strcmp(units[0], units[1]) != 0) return REFUSE("%s", "give both ends of the range in one unit");
    if (by_ratio && !(a * b > 0)) return REFUSE("%s", "a range in equal ratios cannot reach 0");
    for (int i = 0; i < fmin(count, TA_MAX_VARIANTS + 1); i++) {
        const double t = count > 1 ? i / (count - 1) : 0;
        double value = by_ratio ? a * pow(b / a, t) : a + t * (b - a);
        if (!by_ratio && fabs(value) < 1e-12 * fabs(b - a)) value = 0;
        TA_TRY(add_value(ta_pool_printf(pool, "%.10g%s%s", value, *units[1] ? " " : "", units[1]), out, err));
    }
    return TA_OK;
}

static ta_status add_notes(ta_pool *pool, const ta_case_source *source, ta_varied *out, ta_error *err) {
    ta_case spec;
    const char *const *notes = NULL;
    int count = 0;
    TA_TRY(ta_case_read_source(pool, source, NULL, &spec, err));
    if (spec.bore_path) TA_TRY(ta_bore_notes(pool, &spec, &notes, &count, err));
    if (!count) return REFUSE("%.600s has no fingering chart; give it `bore` and `fingerings`", spec.path);
    for (int i = 0; i < count; i++) TA_TRY(add_value(notes[i], out, err));
    return TA_OK;
}

ta_status ta_varied_read(ta_pool *pool, const ta_case_source *source, const char *text, ta_varied *out, ta_error *err) {
    const size_t length = strcspn(text, "=");
    *out = (ta_varied){.key = trimmed(pool, text, length), .values = TA_NEW(pool, const char *, TA_MAX_VARIANTS)};
    TA_TRY(ta_pool_check(pool, err));
    if (!text[length] || !*out->key)
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "cannot vary \"%.200s\"; write KEY=VALUES, as air.temperature=15,25 or parameters.length=10:20:6", text);
    text += length;
    if (ta_same_word(out->key, "note") && ta_same_word(text + 1, "all")) return add_notes(pool, source, out, err);
    while (*text++) {
        const char *item = trimmed(pool, text, item_length(text));
        TA_TRY(ta_pool_check(pool, err));
        if (!*item) return REFUSE("%s", "one of its values is empty; part them by single commas");
        const bool is_range = strchr(item, ':') && read_end(item, &(double){0}, &(const char *){NULL});
        TA_TRY(is_range ? add_range(pool, item, out, err) : add_value(item, out, err));
        text += item_length(text);
    }
    return ta_pool_check(pool, err);
}
