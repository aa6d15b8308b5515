#include "case/parse/units.h"

#include <math.h>
#include <string.h>

#include "base/files/encoding.h"
#include "base/format.h"

enum { METRE, KILOGRAM, SECOND, AMPERE, KELVIN, RADIAN, BASES };
enum { MAX_TEXT = 64, MAX_DEPTH = 2 };

/* A value in this unit is (value + offset) x factor in SI units. */
typedef struct unit {
    double factor;
    int powers[BASES];
    double offset;
} unit;

/* A symbol of one letter must have its letter case. The others may have any. */
static const struct symbol {
    const char *names; /* Each ends in a bar. */
    bool takes_prefix;
    unit unit;
} SYMBOLS[] = {
    {"m|", true, {1, {1}, 0}},
    {"in|inch|inches|", false, {0.0254, {1}, 0}},
    {"ft|", false, {0.3048, {1}, 0}},
    {"l|L|litre|litres|liter|liters|", true, {1e-3, {3}, 0}},
    {"cc|", false, {1e-6, {3}, 0}},
    {"g|gram|grams|", true, {1e-3, {0, 1}, 0}},
    {"s|sec|", true, {1, {0, 0, 1}, 0}},
    {"Hz|", true, {1, {0, 0, -1}, 0}},
    {"N|", true, {1, {1, 1, -2}, 0}},
    {"Pa|", true, {1, {-1, 1, -2}, 0}},
    {"bar|", true, {1e5, {-1, 1, -2}, 0}},
    {"atm|", false, {101325, {-1, 1, -2}, 0}},
    {"rayl|rayls|", true, {1, {-2, 1, -1}, 0}},
    {"A|", true, {1, {0, 0, 0, 1}, 0}},
    {"V|", true, {1, {2, 1, -3, -1}, 0}},
    {"ohm|ohms|\u03A9|\u2126|", true, {1, {2, 1, -3, -2}, 0}},
    {"H|", true, {1, {2, 1, -2, -2}, 0}},
    {"F|farad|", true, {1, {-2, -1, 4, 2}, 0}},
    {"T|", true, {1, {0, 1, -2, -1}, 0}},
    {"rad|", true, {1, {[RADIAN] = 1}, 0}},
    {"deg|degree|degrees|\u00B0|", false, {M_PI / 180, {[RADIAN] = 1}, 0}},
    {"%|", false, {0.01, {0}, 0}},
};

/* A temperature stands alone, since its zero is not that of a product. */
static const struct symbol TEMPERATURES[] = {
    {"K|", false, {1, {[KELVIN] = 1}, 0}},
    {"C|\u00B0C|\u00BAC|\u2103|degC|Celsius|degrees Celsius|", false, {1, {[KELVIN] = 1}, 273.15}},
    {"F|\u00B0F|\u00BAF|degF|", false, {5.0 / 9, {[KELVIN] = 1}, 459.67}},
};

/* The acoustic ohm that dampers are sold by. */
static const struct symbol CGS_OHM = {
    "cgs ohm|cgs ohms|cgs acoustic ohm|cgs acoustic ohms|cgs \u03A9|", false, {1e5, {-4, 1, -1}, 0}};

static const struct prefix {
    const char *name;
    double factor;
} PREFIXES[] = {{"", 1},     {"p", 1e-12}, {"n", 1e-9}, {"u", 1e-6}, {"\u00B5", 1e-6}, {"\u03BC", 1e-6}, {"m", 1e-3},
                {"c", 1e-2}, {"d", 1e-1},  {"h", 1e2},  {"k", 1e3},  {"K", 1e3},       {"M", 1e6},       {"G", 1e9}};

static bool has_name(const struct symbol *symbol, const char *word) {
    for (const char *name = symbol->names; *name; name = strchr(name, '|') + 1) {
        char copy[MAX_TEXT] = "";
        memcpy(copy, name, strcspn(name, "|"));
        if (copy[1] ? ta_same_word(copy, word) : strcmp(copy, word) == 0) return true;
    }
    return false;
}

static bool find_symbol(const char *word, unit *out) {
    for (size_t p = 0; p < sizeof PREFIXES / sizeof *PREFIXES; p++) {
        const size_t length = strlen(PREFIXES[p].name);
        if (strncmp(word, PREFIXES[p].name, length) != 0) continue;
        for (size_t s = 0; s < sizeof SYMBOLS / sizeof *SYMBOLS; s++) {
            if ((length && !SYMBOLS[s].takes_prefix) || !has_name(&SYMBOLS[s], word + length)) continue;
            *out = SYMBOLS[s].unit;
            out->factor *= PREFIXES[p].factor;
            return true;
        }
    }
    return false;
}

static void multiply(unit *product, const unit *by, int power) {
    product->factor *= pow(by->factor, power);
    for (int b = 0; b < BASES; b++) product->powers[b] += power * by->powers[b];
}

static bool skip(const char **text, const char *start) {
    const bool starts = strncmp(*text, start, strlen(start)) == 0;
    if (starts) *text += strlen(start);
    return starts;
}

static bool skip_product_sign(const char **text) {
    return skip(text, " ") || skip(text, "*") || skip(text, ".") || skip(text, "\u00B7") || skip(text, "\u22C5") ||
           skip(text, "\u00A0") || skip(text, "\u202F");
}

/* Reads ^2, 2, -1 or a raised digit; 1 if there is none. */
static int read_power(const char **text) {
    if (skip(text, "\u00B2")) return 2;
    if (skip(text, "\u00B3")) return 3;
    const char *c = *text + (**text == '^');
    const int sign = skip(&c, "-") ? -1 : 1;
    if (*c < '1' || *c > '9') return 1;
    *text = c + 1;
    return sign * (*c - '0');
}

static bool ends_word(const char *c) {
    const char *after = c;
    return !*c || strchr("/()^-0123456789", *c) || skip_product_sign(&after) || read_power(&after) != 1;
}

/* A word is one symbol, or two that data sheets run together: Ns, Tm, Pas. */
static bool read_word(const char **text, int sign, unit *product) {
    char word[MAX_TEXT] = "";
    size_t length = 0;
    while (!ends_word(*text)) word[length++] = *(*text)++;
    unit found;
    if (!find_symbol(word, &found)) {
        if (length < 2 || !strchr("NTa", word[length - 2]) || !find_symbol(word + length - 1, &found)) return false;
        unit first;
        word[length - 1] = '\0';
        if (!find_symbol(word, &first)) return false;
        multiply(product, &first, sign);
    }
    multiply(product, &found, sign * read_power(text));
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): MAX_DEPTH bounds it.
static bool read_product(const char **text, int depth, unit *product) {
    *product = (unit){.factor = 1};
    for (int sign = 1; **text && **text != ')';) {
        unit inner;
        if (skip_product_sign(text)) continue;
        if (skip(text, "/")) {
            sign = -1;
            if (!**text) return false;
        } else if (skip(text, "(")) {
            if (depth == MAX_DEPTH || !read_product(text, depth + 1, &inner) || !skip(text, ")")) return false;
            multiply(product, &inner, sign);
        } else if (!read_word(text, sign, product)) {
            return false;
        }
    }
    return true;
}

static bool read_unit(const char *text, unit *out) {
    while (skip_product_sign(&text)) continue;
    if (strlen(text) >= MAX_TEXT) return false;
    *out = CGS_OHM.unit;
    if (has_name(&CGS_OHM, text)) return true;
    for (size_t t = 0; t < sizeof TEMPERATURES / sizeof *TEMPERATURES; t++) {
        *out = TEMPERATURES[t].unit;
        if (has_name(&TEMPERATURES[t], text)) return true;
    }
    return read_product(&text, 0, out) && !*text;
}

ta_quantity_status ta_quantity_parse(const char *text, const char *wanted_unit, double *value) {
    if (ta_decode_number(text, value)) return TA_QUANTITY_BARE;
    char digits[MAX_TEXT] = "";
    const size_t length = strspn(text, "0123456789+-.eE");
    if (length >= MAX_TEXT || !ta_decode_number(memcpy(digits, text, length), value)) return TA_QUANTITY_NO_NUMBER;

    unit given, wanted;
    if (!read_unit(text + length, &given) || !read_unit(wanted_unit, &wanted)) return TA_QUANTITY_UNKNOWN_UNIT;
    if (memcmp(given.powers, wanted.powers, sizeof given.powers) != 0) return TA_QUANTITY_WRONG_KIND;
    /* Rounding makes 0.4 mH the same number as 0.4e-3. */
    ta_format(digits, sizeof digits, "%.14g", (*value + given.offset) * given.factor / wanted.factor - wanted.offset);
    return ta_decode_number(digits, value) ? TA_QUANTITY_CONVERTED : TA_QUANTITY_NO_NUMBER;
}
