/* From the words of the command line to a request. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "console.h"
#include "request.h"

/* The closest of the words offered so far. */
typedef struct guess {
    const char *typed, *word;
    size_t distance;
} guess;

static guess start_guess(const char *typed) { return (guess){typed, NULL, 2 + strlen(typed) / 4}; }

/* The distance is the number of letters outside the longest sequence that both words hold. A beginning counts as 1. */
static void offer(guess *best, const char *word) {
    const char *a = best->typed + strspn(best->typed, "-"), *b = word + strspn(word, "-");
    const size_t m = strlen(a), n = strlen(b);
    size_t shared[32] = {0}; /* Longer than any of our words. */
    for (size_t i = 0; i < m; i++) {
        for (size_t j = 1, diagonal = 0; j <= n; j++) {
            const size_t above = shared[j], carried = above > shared[j - 1] ? above : shared[j - 1];
            shared[j] = tolower((unsigned char)a[i]) == b[j - 1] ? diagonal + 1 : carried;
            diagonal = above;
        }
    }
    const size_t distance = m >= 3 && strncmp(a, b, m) == 0 ? 1 : (m > n ? m : n) - shared[n];
    if (distance < best->distance && distance < n) best->word = word, best->distance = distance;
}

static ta_status find_command(const char *word, command_id *id, ta_error *err) {
    guess best = start_guess(word);
    for (*id = IR; *id < COMMANDS; ++*id) {
        if (strcmp(word, commands[*id].name) == 0) return TA_OK;
        offer(&best, commands[*id].name);
    }
    if (best.word) return refuse(err, "unknown command \"%s\"; did you mean \"%s\"?", word, best.word);
    return refuse(err, "unknown command \"%s\"; `thinair --help` lists the commands", word);
}

/* An option as typed: --name or --name=value, or a short form of either. */
typedef struct flag {
    char name[64];
    const char *value;
} flag;

static flag split_flag(const char *word) {
    const size_t length = strcspn(word, "=");
    flag result = {.value = word[length] ? word + length + 1 : NULL};
    snprintf(result.name, sizeof result.name, "%.*s", (int)length, word);
    for (size_t i = 0; short_forms[i][0]; i++)
        if (strcmp(result.name, short_forms[i][0]) == 0)
            snprintf(result.name, sizeof result.name, "%s", short_forms[i][1]);
    return result;
}

/* The row of that name which suits the command, or else any of that name, or NULL. */
static const option *find_option(const char *name, command_id id) {
    const option *found = NULL;
    for (const option *row = options; row->name; row++)
        if (strcmp(row->name, name) == 0 && (!found || option_suits(row, id))) found = row;
    return found;
}

static ta_status refuse_option(const char *name, command_id id, ta_error *err) {
    const char *command_name = id == NO_COMMAND ? "COMMAND" : commands[id].name;
    if (find_option(name, id))
        return refuse(err, "%s is no option of `%s`; `thinair %s --help` lists its options", name, command_name,
                      command_name);
    guess best = start_guess(name);
    for (const option *row = options; row->name; row++)
        if (id == NO_COMMAND || option_suits(row, id)) offer(&best, row->name);
    if (best.word) return refuse(err, "unknown option %s; did you mean %s?", name, best.word);
    return refuse(err, "unknown option %s; `thinair %s --help` lists the options, and PETSc's go after --", name,
                  command_name);
}

static bool is_flag(const char *word) { return word[0] == '-' && word[1]; }

/* Takes the option at **words, and leaves *words at the last word that belongs to it. */
static ta_status take_option(char ***words, request *into, ta_error *err) {
    flag typed = split_flag(**words);
    const option *row = find_option(typed.name, into->command);
    if (!row || !option_suits(row, into->command)) return refuse_option(typed.name, into->command, err);
    void *member = (char *)into + row->offset;
    if (!row->value) {
        *(bool *)member = true;
        return typed.value ? refuse(err, "%s takes no value; leave out \"=%s\"", row->name, typed.value) : TA_OK;
    }
    if (!typed.value && (*words)[1] && strncmp((*words)[1], "--", 2) != 0) typed.value = *++*words;
    if (!typed.value || !*typed.value) return refuse(err, "%s has no value; give %s", row->name, row->wants);
    if (!row->take) *(const char **)member = typed.value;
    if (!row->take || row->take(typed.value, into)) return TA_OK;
    return refuse(err, "%s cannot be \"%s\"; give %s", row->name, typed.value, row->wants);
}

/* Finds the command, and a call for help, wherever they stand among the options. */
static ta_status scan_words(char **words, request *out, char ***command_word, ta_error *err) {
    for (; *words && strcmp(*words, "--") != 0; words++) {
        if (is_flag(*words)) {
            const flag typed = split_flag(*words);
            const option *row = find_option(typed.name, NO_COMMAND);
            if (!row && !*command_word) return refuse_option(typed.name, NO_COMMAND, err);
            out->help |= strcmp(typed.name, "--help") == 0;
            out->version |= strcmp(typed.name, "--version") == 0;
            words += row && row->value && !typed.value && words[1] && !is_flag(words[1]);
        } else if (!*command_word && strcmp(*words, "help") == 0) {
            out->help = true;
        } else if (!*command_word) {
            *command_word = words;
        }
    }
    return *command_word ? find_command(**command_word, &out->command, err) : TA_OK;
}

static ta_status check_complete(const request *r, int file_count, ta_error *err) {
    const command *c = &commands[r->command];
    const bool writes = r->command == SWEEP || r->command == RUN || r->command == MESH || r->command == STUDY ||
                        r->command == TUNE || r->command == PLAY || r->command == DISTORTION ||
                        r->command == AURALIZE || (r->command == IR && !r->save);
    const char *missing = file_count < c->file_count                                      ? "a file"
                          : r->command == RUN && !r->signal                               ? "--signal"
                          : (r->command == STUDY || r->command == TUNE) && !r->vary_count ? "--vary"
                          : writes && !r->output                                          ? "-o"
                                                                                          : NULL;
    if (missing) return refuse(err, "%s is missing; write `thinair %s %s`", missing, c->name, c->usage);
    if (r->command == IR && r->receiver && r->sensitivity_hz == 0)
        return refuse(err, "--receiver chooses the one for --sensitivity; add that, or leave it out");
    if (r->auralize.normalize && r->auralize.gain_db != 0)
        return refuse(err, "--normalize and --gain both set the level; keep one of them");
    if (r->save && r->simulation.engine == TA_ENGINE_FULL)
        return refuse(err, "--save stores a reduced model; leave out --engine full");
    if (r->petsc_option_count > 0 && !command_may_solve(r->command))
        return refuse(err, "`%s` solves nothing, so PETSc takes no options; remove what follows --", c->name);
    return TA_OK;
}

ta_status parse_request(int argc, char **argv, request *out, ta_error *err) {
    *out = (request){.command = NO_COMMAND};
    char **command_word = NULL;
    ta_status status = argc > 1 ? scan_words(argv + 1, out, &command_word, err) : TA_OK;
    if (status != TA_OK || out->help || out->version) return status;
    if (!command_word) return refuse(err, "no command; start with `thinair ir CASE -o DIR`, or see `thinair --help`");

    const command *c = &commands[out->command];
    int file_count = 0;
    for (char **word = argv + 1; *word && status == TA_OK; word++) {
        if (strcmp(*word, "--") == 0) {
            out->petsc_options = word + 1;
            out->petsc_option_count = (int)(argv + argc - out->petsc_options);
            break;
        }
        if (word == command_word) continue;
        if (is_flag(*word))
            status = take_option(&word, out, err);
        else if (file_count < c->file_count)
            out->files[file_count++] = *word;
        else
            status = refuse(err, "\"%s\" is one word too many; write `thinair %s %s`", *word, c->name, c->usage);
    }
    if (out->save && out->simulation.engine == TA_ENGINE_AUTO) out->simulation.engine = TA_ENGINE_REDUCED;
    return status == TA_OK ? check_complete(out, file_count, err) : status;
}
