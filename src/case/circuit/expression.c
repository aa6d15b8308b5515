#include "case/circuit/expression.h"

#include <math.h>
#include <string.h>

#include "base/files/encoding.h"
#include "base/format.h"

enum { MAX_DEPTH = 200, MAX_NAME = 200 };

typedef struct parser {
    ta_scope *scope; /* NULL while an expression is only skipped. */
    ta_origin origin;
    const char *next;
    int depth;
    ta_error *err;
} parser;

static bool is_digit(char c) { return '0' <= c && c <= '9'; }
static bool is_letter(char c) { return ('a' <= (c | 32) && (c | 32) <= 'z') || c == '_' || (unsigned char)c >= 128; }

/* Moves past the word, in any letter case, if it comes next. */
static bool skip(parser *p, const char *word) {
    size_t i = 0;
    while (word[i] &&
           (p->next[i] == word[i] || ('A' <= p->next[i] && p->next[i] <= 'Z' && (p->next[i] | 32) == word[i])))
        i++;
    if (!word[i]) p->next += i;
    return !word[i];
}

static bool skip_sign(parser *p, const char *sign) {
    const char *before = p->next;
    p->next += strspn(p->next, " ");
    if (skip(p, sign)) return true;
    p->next = before;
    return false;
}

static ta_status refuse(const parser *p, const char *wanted) {
    const char *next = p->next + strspn(p->next, " ");
    if (!*next) return TA_REFUSE_AT(p->err, p->origin, "the line ends where %s should come", wanted);
    return TA_REFUSE_AT(p->err, p->origin, "\"%.40s\" stands where %s should come", next, wanted);
}

/* Letters after the suffix are a unit, which SPICE ignores. Digits there are decimals, as in 4k7 and 2R2. */
static ta_status read_number(parser *p, double *value) {
    static const struct {
        const char *suffix;
        double factor;
    } SUFFIXES[] = {{"meg", 1e6}, {"mil", 25.4e-6}, {"t", 1e12},      {"g", 1e9},       {"k", 1e3},
                    {"m", 1e-3},  {"u", 1e-6},      {"\u00B5", 1e-6}, {"\u03BC", 1e-6}, {"n", 1e-9},
                    {"p", 1e-12}, {"f", 1e-15},     {"r", 1}};
    char digits[MAX_NAME] = "";
    const size_t whole = strspn(p->next, "0123456789");
    size_t length = strspn(p->next, "0123456789.");
    const char *exponent = p->next + length;
    if ((*exponent | 32) == 'e' && is_digit(exponent[1 + (exponent[1] == '-' || exponent[1] == '+')]))
        length += 2 + strspn(exponent + 2, "0123456789");
    if (length >= MAX_NAME || !ta_decode_number(memcpy(digits, p->next, length), value)) return refuse(p, "a number");
    p->next += length;
    for (size_t k = 0; k < sizeof SUFFIXES / sizeof *SUFFIXES; k++) {
        if (!skip(p, SUFFIXES[k].suffix)) continue;
        double place = 1;
        for (; length == whole && is_digit(*p->next); p->next++) *value += (*p->next - '0') * (place /= 10);
        *value *= SUFFIXES[k].factor;
        break;
    }
    while (is_letter(*p->next)) p->next++;
    return TA_OK;
}

ta_named_value *ta_scope_find(const ta_scope *scope, const char *name) {
    for (ta_named_value *named = scope->first; named; named = named->next)
        if (ta_same_word(named->name, name)) return named;
    return NULL;
}

// NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it.
static ta_status read_sum(parser *p, double *value);

static ta_status read_parameter(const parser *p, const char *name, double *value) {
    ta_named_value *named = NULL;
    for (const ta_scope *scope = p->scope; scope && !named; scope = scope->parent) named = ta_scope_find(scope, name);
    *value = M_PI;
    if (!p->scope || (!named && ta_same_word(name, "pi"))) return TA_OK;
    if (!named) return TA_REFUSE_AT(p->err, p->origin, "\"%s\" is no number, and no .param gives it a value", name);
    if (named->state == TA_BEING_READ)
        return TA_REFUSE_AT(p->err, named->origin, "the parameter \"%s\" depends on itself", name);
    if (named->state == TA_UNREAD) {
        named->state = TA_BEING_READ;
        TA_TRY(read_sum(&(parser){named->scope, named->origin, named->text, p->depth, p->err}, &named->value));
        named->state = TA_KNOWN;
    }
    *value = named->value;
    return TA_OK;
}

/* As in every SPICE, log is the natural logarithm. */
static ta_status read_call(parser *p, const char *name, double *value) {
    static const struct {
        const char *name;
        double (*of_one)(double), (*of_two)(double, double);
    } FUNCTIONS[] = {{"sqrt", sqrt, NULL},   {"exp", exp, NULL},    {"ln", log, NULL},    {"log", log, NULL},
                     {"log10", log10, NULL}, {"abs", fabs, NULL},   {"sin", sin, NULL},   {"cos", cos, NULL},
                     {"tan", tan, NULL},     {"asin", asin, NULL},  {"acos", acos, NULL}, {"atan", atan, NULL},
                     {"sinh", sinh, NULL},   {"cosh", cosh, NULL},  {"tanh", tanh, NULL}, {"floor", floor, NULL},
                     {"ceil", ceil, NULL},   {"pow", NULL, pow},    {"pwr", NULL, pow},   {"min", NULL, fmin},
                     {"max", NULL, fmax},    {"hypot", NULL, hypot}};
    const size_t count = sizeof FUNCTIONS / sizeof *FUNCTIONS;
    size_t k = 0;
    while (k < count && !ta_same_word(name, FUNCTIONS[k].name)) k++;
    double first = 0, second = 0;
    int given = 0;
    if (k == count && p->scope)
        return TA_REFUSE_AT(p->err, p->origin, "the function \"%s\" is not supported; a value must be a constant",
                            name);
    do TA_TRY(read_sum(p, given++ ? &second : &first));
    while (skip_sign(p, ","));
    if (!skip_sign(p, ")")) return refuse(p, "a )");
    if (k == count) return TA_OK;
    if (given != (FUNCTIONS[k].of_one ? 1 : 2))
        return TA_REFUSE_AT(p->err, p->origin, "%s takes %s", name, FUNCTIONS[k].of_one ? "one value" : "two values");
    *value = FUNCTIONS[k].of_one ? FUNCTIONS[k].of_one(first) : FUNCTIONS[k].of_two(first, second);
    return TA_OK;
}

static ta_status read_primary(parser *p, double *value) {
    static const char *const BRACKETS[][3] = {{"(", ")", "a )"}, {"{", "}", "a }"}, {"'", "'", "a '"}};
    for (int k = 0; k < 3; k++) {
        if (!skip_sign(p, BRACKETS[k][0])) continue;
        TA_TRY(read_sum(p, value));
        return skip_sign(p, BRACKETS[k][1]) ? TA_OK : refuse(p, BRACKETS[k][2]);
    }
    p->next += strspn(p->next, " ");
    if (is_digit(*p->next) || *p->next == '.') return read_number(p, value);
    char name[MAX_NAME] = "";
    for (size_t i = 0; i + 1 < MAX_NAME && (is_letter(*p->next) || (i > 0 && is_digit(*p->next))); i++)
        name[i] = *p->next++;
    if (!*name) return refuse(p, "a value");
    return skip(p, "(") ? read_call(p, name, value) : read_parameter(p, name, value);
}

/* A power binds more tightly than the sign before it. */
static ta_status read_factor(parser *p, bool takes_power, double *value) {
    if (++p->depth > MAX_DEPTH) return TA_REFUSE_AT(p->err, p->origin, "an expression nests over %d deep", MAX_DEPTH);
    const bool is_negative = skip_sign(p, "-");
    if (is_negative || skip_sign(p, "+")) {
        TA_TRY(read_factor(p, takes_power, value));
        if (is_negative) *value = -*value;
    } else {
        double exponent = 1;
        TA_TRY(read_primary(p, value));
        if (takes_power && (skip_sign(p, "**") || skip_sign(p, "^"))) TA_TRY(read_factor(p, true, &exponent));
        *value = pow(*value, exponent);
    }
    p->depth--;
    return TA_OK;
}

static ta_status read_product(parser *p, double *value) {
    TA_TRY(read_factor(p, true, value));
    for (bool divides; (divides = skip_sign(p, "/")) || skip_sign(p, "*");) {
        double factor = 1;
        TA_TRY(read_factor(p, true, &factor));
        *value = divides ? *value / factor : *value * factor;
    }
    return TA_OK;
}

static ta_status read_sum(parser *p, double *value) {
    TA_TRY(read_product(p, value));
    for (bool subtracts; (subtracts = skip_sign(p, "-")) || skip_sign(p, "+");) {
        double term = 0;
        TA_TRY(read_product(p, &term));
        *value += subtracts ? -term : term;
    }
    return TA_OK;
}
// NOLINTEND(misc-no-recursion)

static ta_status finish(const parser *p, const char **text, double value) {
    if (p->next[0] == ',' && is_digit(p->next[1]) && is_digit(p->next[-1]))
        return TA_REFUSE_AT(p->err, p->origin, "\"%.40s\" has a comma in it; write numbers as 0.5 or 4.7u",
                            *text + strspn(*text, " "));
    if (*p->next && !strchr(" ,)", *p->next)) return refuse(p, "the end of a value");
    if (p->scope && !isfinite(value))
        return TA_REFUSE_AT(p->err, p->origin, "\"%.*s\" has no finite value", (int)fmin(60, (double)(p->next - *text)),
                            *text);
    *text = p->next;
    return TA_OK;
}

ta_status ta_value_read(ta_scope *scope, ta_origin origin, const char **text, double *value, ta_error *err) {
    parser p = {scope, origin, *text, 0, err};
    TA_TRY(read_factor(&p, false, value));
    return finish(&p, text, *value);
}

ta_status ta_expression_read(ta_scope *scope, ta_origin origin, const char **text, double *value, ta_error *err) {
    parser p = {scope, origin, *text, 0, err};
    TA_TRY(read_sum(&p, value));
    return finish(&p, text, *value);
}

ta_status ta_expression_skip(ta_origin origin, const char **text, ta_error *err) {
    return ta_expression_read(NULL, origin, text, &(double){0}, err);
}
