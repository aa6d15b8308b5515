#include "shape/mesher/geo_scanner.h"

#include <string.h>

/* A word, a string or one other character. Its length is 0 at the end of the text. */
typedef struct token {
    const char *text;
    size_t length;
} token;

static bool is_letter(char c) { return ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || c == '_'; }
static bool is_digit(char c) { return '0' <= c && c <= '9'; }

static const char *skip_blanks_and_comments(const char *at) {
    for (;;) {
        at += strspn(at, " \t\r\n\f\v");
        if (at[0] == '/' && at[1] == '/') {
            at += strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            for (at += 2; *at && !(at[0] == '*' && at[1] == '/');) at++;
            at += *at ? 2 : 0;
        } else {
            return at;
        }
    }
}

/* As in Gmsh, a string takes either quote and has no escapes, and a word may follow a number directly. */
static token next_token(token previous) {
    const char *start = skip_blanks_and_comments(previous.text + previous.length), *end = start + (*start != '\0');
    if (*start == '"' || *start == '\'') {
        end = strchrnul(end, *start);
        end += *end != '\0';
    }
    while (is_letter(*start) && (is_letter(*end) || is_digit(*end))) end++;
    return (token){start, end - start};
}

static token first_token(const char *text) { return next_token((token){text, 0}); }
static bool is(token t, const char *word) { return t.length == strlen(word) && !memcmp(t.text, word, t.length); }

static bool starts_a_program(token t) {
    if (is(t, "System"))
        return is_letter(*next_token(t).text) || *next_token(t).text == '"' || *next_token(t).text == '\'';
    return is(t, "SystemCall") || is(t, "NonBlockingSystemCall") || is(t, "OnelabRun") || is(t, "ExternalProcess");
}

static ta_status refuse_program(const char *path, const char *text, token t, ta_error *err) {
    size_t line = 1;
    for (const char *c = text; c < t.text; c++) line += *c == '\n';
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%zu: %.*s would run a shell command; remove it or, if you trust the file, pass --allow-shell",
                   path, line, (int)t.length, t.text);
}

/* Whether a command that writes a file or ends Gmsh starts at t. The same words also name options and variables. */
static bool is_idle_command(token before, token t) {
    if (is(before, ".") || !(is(t, "Save") || is(t, "Print") || is(t, "CreateDir") || is(t, "Exit"))) return false;
    const char next = *next_token(t).text;
    return next == '"' || next == '\'' || (is(t, "Exit") ? next == ';' || is_digit(next) : is_letter(next));
}

/* Blanks the text from t to the next semicolon, and returns the last token. */
static token blank_statement(char *text, token t) {
    token last = t;
    while (last.length && !is(last, ";")) last = next_token(last);
    for (char *c = text + (t.text - text); c < last.text + last.length; c++)
        if (*c != '\n') *c = ' ';
    return last;
}

/* Whether a point with a fourth number starts at t, as in Point(1) = {0, 0, 0, size}. */
static bool is_point_with_size(token t) {
    enum { MAX_TOKENS = 400 };
    if (!is(t, "Point") || !is(next_token(t), "(")) return false;
    int depth = 0, commas = 0;
    for (int i = 0; i < MAX_TOKENS && t.length && !is(t, ";"); i++, t = next_token(t)) {
        depth += (strchr("[({", *t.text) != NULL) - (strchr("])}", *t.text) != NULL);
        commas += depth == 1 && is(t, ",");
    }
    return commas > 2;
}

static bool sets_sizes(token t) {
    return is(t, "MeshSizeMax") || is(t, "CharacteristicLengthMax") || is(t, "MeshSize") || is(t, "Characteristic") ||
           is(t, "Background") || is(t, "BoundaryLayer") || is_point_with_size(t);
}

ta_status ta_script_guard(const char *path, char *text, bool allow_shell, ta_script *traits, ta_error *err) {
    for (token before = {text, 0}, t = first_token(text); t.length; before = t, t = next_token(t)) {
        if (!allow_shell && starts_a_program(t)) return refuse_program(path, text, t, err);
        if (is(t, "Transfinite") || is(t, "Layers")) traits->structured = true;
        if (is(t, "Mesh") && is_digit(*next_token(t).text)) traits->meshes = true;
        traits->sets_sizes |= sets_sizes(t);
        if (is_idle_command(before, t)) t = blank_statement(text, t);
    }
    return TA_OK;
}

void ta_script_constants(const char *text, void (*visit)(void *context, const char *name, size_t length),
                         void *context) {
    token before[2] = {{text, 0}, {text, 0}};
    size_t depth = 0; /* Of brackets, inside a DefineConstant. */
    for (token t = first_token(text); t.length; before[1] = before[0], before[0] = t, t = next_token(t)) {
        const bool opens = strchr("[({", *t.text), closes = strchr("])}", *t.text);
        const bool declared = depth == 1 && strchr("[(,", *before[0].text);
        if (is_letter(*t.text) && (declared || is(before[1], "Exists"))) visit(context, t.text, t.length);
        if (opens && (depth || is(before[0], "DefineConstant"))) depth++;
        if (closes && depth) depth--;
    }
}
