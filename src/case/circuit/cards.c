#include "case/circuit/cards.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/files/encoding.h"
#include "base/files/paths.h"

enum { MAX_BYTES = 8000000, MAX_WORD = 1000 };

typedef struct reading {
    ta_pool *pool, *scratch;
    ta_circuit *circuit;
    ta_deck *deck;
    size_t bytes;
    const char *sections[TA_MAX_NETLIST_FILES]; /* Which part of each of the circuit's files was taken. */
    ta_error *err;
} reading;

const char *ta_skip_separators(const char *text) { return text + strspn(text, " ,()"); }

static size_t word_length(const char *text) { return strcspn(text, " ,()="); }

const char *ta_next_word(ta_pool *pool, const char **text) {
    const char *start = ta_skip_separators(*text);
    const size_t length = word_length(start);
    *text = start + length;
    const char *word = ta_pool_printf(pool, "%.*s", (int)(length < MAX_WORD ? length : MAX_WORD), start);
    return word ? word : "";
}

bool ta_assignment_follows(const char *text) {
    text = ta_skip_separators(text);
    text += word_length(text);
    return text[strspn(text, " ")] == '=';
}

/* Turns tabs and hard spaces into spaces, cuts a comment off, and gives what is left without the spaces before it. */
static char *clean(char *line) {
    for (char *c = line; *c; c++) {
        if ((unsigned char)*c < ' ') *c = ' ';
        if (strncmp(c, "\u00A0", 2) == 0) c[0] = c[1] = ' ';
    }
    line += strspn(line, " ");
    for (char *c = line; *c; c++) {
        const bool starts_word = c == line || c[-1] == ' ';
        const bool is_dollar = *c == '$' && (c == line || (starts_word && (c[1] == ' ' || !c[1])));
        if (*c == ';' || is_dollar || (starts_word && strncmp(c, "// ", 3) == 0) || (c == line && strchr("*#", *c))) {
            *c = '\0';
            break;
        }
    }
    return line;
}

/* SPICE takes the first line for a title, whatever it says. People who write a few lines leave the title out, and would
 * lose a part without a word. So a first line that looks like a card is one. */
static bool is_title(const char *line) {
    if (!*line || *line == '.') return false;
    if (!strchr("RLCKEFGHVIXDQMrlckefghvixdqm", *line)) return true;
    const size_t length = word_length(line);
    if (length > 1 && strspn(line + 1, "0123456789") == length - 1) return false;
    for (int word = 0; word < 3; word++) line = ta_skip_separators(line + word_length(line));
    const size_t letters = word_length(line);
    const bool is_source = letters == 2 && strchr("aAdD", line[0]) && strchr("cC", line[1]);
    return !is_source && !(*line && strchr("0123456789.{'", *line));
}

/* Takes the next card off the text, and joins its continued lines to it in place. */
static char *take_card(char **text, int *line, int *first_line, bool has_title) {
    char *card = NULL, *end = NULL;
    while (*text) {
        char *start = *text, *stop = strchr(start, '\n');
        const char first = start[strspn(start, " \t")];
        if (card && first != '+' && !strchr("*;\n", first)) break;
        *text = stop ? stop + 1 : NULL;
        if (stop) *stop = '\0';
        char *words = clean(start);
        const bool is_first = (*line)++ == 0;
        if (!*words || (is_first && has_title && is_title(words))) continue;
        const size_t length = strlen(words);
        if (card) *words = ' ', memmove(end, words, length + 1), end += length;
        if (!card) card = words, end = words + length, *first_line = *line - 1;
    }
    return card;
}

static ta_status add_card(const reading *r, const ta_card *card) {
    ta_deck *deck = r->deck;
    deck->cards = ta_grow(r->scratch, deck->cards, deck->count, (size_t)deck->count + 1, &deck->capacity, sizeof *card);
    TA_TRY(ta_pool_check(r->scratch, r->err));
    deck->cards[deck->count++] = *card;
    return TA_OK;
}

/* A name in quotes; or else the next word, or all the rest if it may hold spaces. */
static const char *take_file_name(ta_pool *pool, const char **text, bool takes_rest) {
    const char *start = *text + strspn(*text, " ");
    const bool is_quoted = *start == '"' || *start == '\'';
    size_t length = is_quoted ? strcspn(start + 1, (const char[]){*start, 0}) : strcspn(start, takes_rest ? "" : " ");
    start += is_quoted;
    *text = start + length + (is_quoted && start[length]);
    while (length > 0 && start[length - 1] == ' ') length--;
    return ta_pool_printf(pool, "%.*s", (int)length, start);
}

static bool names_file(const char *keyword) {
    return ta_same_word(keyword, ".lib") || ta_same_word(keyword, ".include") || ta_same_word(keyword, ".inc");
}

bool ta_split_inclusion(ta_pool *pool, const char *line, ta_inclusion *out) {
    char *copy = ta_pool_printf(pool, "%s", line);
    out->rest = copy ? clean(copy) : "";
    out->keyword = ta_next_word(pool, &out->rest);
    if (!names_file(out->keyword)) return false;
    out->name = take_file_name(pool, &out->rest, !ta_same_word(out->keyword, ".lib"));
    return out->name != NULL;
}

static char *path_beside(ta_pool *pool, const char *neighbour, const char *name) {
    const char *slash = strrchr(neighbour, '/');
    const int folder_length = slash && name[0] != '/' ? (int)(slash + 1 - neighbour) : 0;
    char *path = ta_pool_printf(pool, "%.*s%s", folder_length, neighbour, name);
    if (path && access(path, F_OK) != 0) ta_path_from_windows(path, (size_t)folder_length);
    return path;
}

static ta_status read_text(reading *r, ta_origin origin, char *text, const char *section, int depth, bool *has_section);

/* A library is read once, however often it is named. */
// NOLINTNEXTLINE(misc-no-recursion): TA_MAX_NESTING bounds it.
static ta_status include(reading *r, const ta_card *card, bool is_library, int depth) {
    const char *rest = card->rest, *name = take_file_name(r->scratch, &rest, !is_library);
    const char *section = is_library ? ta_next_word(r->scratch, &rest) : "";
    TA_TRY(ta_pool_check(r->scratch, r->err));
    const char *path = path_beside(r->pool, card->origin.path, name);
    TA_TRY(ta_pool_check(r->pool, r->err));
    if (!*name) return TA_REFUSE_AT(r->err, card->origin, "%s names no file", card->keyword);
    if (access(path, R_OK) != 0)
        return TA_REFUSE_AT(r->err, card->origin, "cannot open %.600s: %s; give its path from this file's folder", path,
                            strerror(errno));
    ta_circuit *circuit = r->circuit;
    for (int k = 0; k < circuit->file_count && is_library; k++)
        if (ta_file_same(path, circuit->files[k]) && ta_same_word(section, r->sections[k])) return TA_OK;
    if (depth == TA_MAX_NESTING)
        return TA_REFUSE_AT(r->err, card->origin, "files include each other over %d deep; does one include itself?",
                            depth);
    if (circuit->file_count == TA_MAX_NETLIST_FILES)
        return TA_REFUSE_AT(r->err, card->origin, "past the limit of %d included files; use fewer",
                            TA_MAX_NETLIST_FILES);
    r->sections[circuit->file_count] = section, circuit->files[circuit->file_count++] = path;
    char *text;
    bool has_section = false;
    TA_TRY(ta_decode_file(r->scratch, path, "netlist", MAX_BYTES, &text, r->err));
    TA_TRY(read_text(r, (ta_origin){path, 1}, text, section, depth + 1, &has_section));
    if (has_section || !*section) return TA_OK;
    return TA_REFUSE_AT(r->err, card->origin, "%.600s has no section \"%.100s\"", path, section);
}

/* Whether .lib NAME opens a section of this file, which an .endl closes, and does not name another file. */
static bool opens_section(const ta_card *card, const char *later_text) {
    const char *name = card->rest + strspn(card->rest, " "), *after = name + strcspn(name, " ");
    return !after[strspn(after, " ")] && !strpbrk(name, "./\\\"'") && later_text && strcasestr(later_text, ".endl");
}

/* Takes the cards of one section, or, if that is empty, those outside all sections. */
// NOLINTNEXTLINE(misc-no-recursion): TA_MAX_NESTING bounds it.
static ta_status read_text(reading *r, ta_origin origin, char *text, const char *section, int depth,
                           bool *has_section) {
    r->bytes += strlen(text);
    if (r->bytes > MAX_BYTES)
        return TA_REFUSE_AT(r->err, origin, "the netlist's files are past the limit of %d bytes; use less", MAX_BYTES);
    const char *current = "";
    bool is_control = false;
    int line = 0, first_line = 0;
    for (const char *words; (words = take_card(&text, &line, &first_line, depth == 0));) {
        ta_card card = {{origin.path, origin.line + first_line}, ta_next_word(r->scratch, &words), NULL};
        card.rest = words;
        const bool is_library = ta_same_word(card.keyword, ".lib");
        if (is_control || ta_same_word(card.keyword, ".control")) {
            is_control = !ta_same_word(card.keyword, ".endc");
        } else if (ta_same_word(card.keyword, ".end") && depth == 0) {
            break;
        } else if (ta_same_word(card.keyword, ".endl")) {
            current = "";
        } else if (is_library && opens_section(&card, text)) {
            current = ta_next_word(r->scratch, &words);
            *has_section |= ta_same_word(current, section);
        } else if (ta_same_word(current, section)) {
            TA_TRY(names_file(card.keyword) ? include(r, &card, is_library, depth) : add_card(r, &card));
        }
    }
    return ta_pool_check(r->scratch, r->err);
}

ta_status ta_deck_read(ta_pool *pool, ta_pool *scratch, const ta_netlist *netlist, ta_circuit *circuit, ta_deck *out,
                       ta_error *err) {
    *out = (ta_deck){0};
    reading r = {.pool = pool, .scratch = scratch, .circuit = circuit, .deck = out, .err = err};
    char *text = netlist->text ? ta_pool_printf(scratch, "%s", netlist->text) : NULL;
    TA_TRY(ta_pool_check(scratch, err));
    if (!text) TA_TRY(ta_decode_file(scratch, netlist->origin.path, "netlist", MAX_BYTES, &text, err));
    if (strncmp(text, "Version 4", strlen("Version 4")) == 0 && strstr(text, "\nSHEET "))
        return TA_REFUSE_AT(err, netlist->origin, "this is a schematic; in LTspice, choose %s, and save that",
                            "View > SPICE Netlist");
    return read_text(&r, netlist->origin, text, "", 0, &(bool){false});
}
