#include "case/score/score.h"

#include <stdio.h>
#include <sys/stat.h>

#include "base/files/encoding.h"
#include "case/parse/units.h"
#include "case/score/keys.h"
#include "case/score/midi.h"

enum { MAX_SCORE_BYTES = 4000000 };

static const char SEPARATORS[] = " \t\r,;:|\"";

static ta_status add_note(ta_pool *pool, const char *path, ta_score_note note, size_t *capacity, ta_score *score,
                          ta_error *err) {
    if (score->count == TA_MAX_NOTES)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has more than %d notes; cut it into parts", path, TA_MAX_NOTES);
    score->notes = ta_grow(pool, score->notes, score->count, (size_t)score->count + 1, capacity, sizeof note);
    note.name = ta_pool_printf(pool, "%s", note.name);
    TA_TRY(ta_pool_check(pool, err));
    score->notes[score->count++] = note;
    return TA_OK;
}

static ta_status check_has_notes(const char *path, const ta_score *score, ta_error *err) {
    if (score->count) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: has no notes; give a MIDI file, or notes and lengths such as `D5 1  E5 0.5`",
                   path);
}

/* In beats, as 1.5 or 1/3; or with a unit of time. 0 if it is neither. */
static double read_length_s(char *word, double beat_s) {
    char *slash = strchr(word, '/');
    double value = 0, divisor = 1;
    if (slash) *slash = '\0';
    const ta_quantity_status read = ta_quantity_parse(word, "s", &value);
    if (slash) *slash = '/';
    if (slash && !(ta_decode_number(slash + 1, &divisor) && divisor > 0)) return 0;
    return read == TA_QUANTITY_BARE ? beat_s * value / divisor : read == TA_QUANTITY_CONVERTED ? value / divisor : 0;
}

ta_status ta_score_parse(ta_pool *pool, const char *path, char *text, ta_score *out, ta_error *err) {
    *out = (ta_score){0};
    size_t capacity = 0;
    double beat_s = 1;
    for (int number = 1; text; number++) {
        char *rest = NULL;
        for (char *name = strtok_r(strsep(&text, "\n"), SEPARATORS, &rest); name && *name != '#';
             name = strtok_r(NULL, SEPARATORS, &rest)) {
            char *word = strtok_r(NULL, SEPARATORS, &rest);
            const bool is_tempo = ta_same_word(name, "tempo");
            const double value = word ? read_length_s(word, is_tempo ? 1 : beat_s) : 0;
            if (!(value >= 1e-3 && value <= 1e4))
                return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: \"%.60s\" must be followed by %s", path, number, name,
                               is_tempo ? "the beats in a minute" : "its length, in beats as 1.5 or 1/3, or as 250ms");
            if (is_tempo) {
                beat_s = 60 / value;
                continue;
            }
            if (!ta_same_word(name, "rest") && strcmp(name, "-") != 0)
                TA_TRY(add_note(pool, path, (ta_score_note){name, ta_key_of_name(name), out->length_s, value},
                                &capacity, out, err));
            out->length_s += value;
        }
    }
    return check_has_notes(path, out, err);
}

static ta_status read_midi(ta_pool *pool, ta_pool *scratch, const char *path, const unsigned char *data, size_t size,
                           ta_log *log, ta_score *out, ta_error *err) {
    ta_midi_note *notes;
    int count;
    size_t capacity = 0;
    TA_TRY(ta_midi_parse(scratch, path, data, size, log, &notes, &count, err));
    for (const ta_midi_note *n = notes; n < notes + count; n++) {
        const ta_key_name name = ta_name_of_key(n->key);
        if (n->end_s <= n->start_s) continue;
        TA_TRY(add_note(pool, path, (ta_score_note){name.text, n->key, n->start_s, n->end_s - n->start_s}, &capacity,
                        out, err));
        out->length_s = n->end_s;
    }
    return check_has_notes(path, out, err);
}

static ta_status read_score(ta_pool *pool, ta_pool *scratch, const char *path, ta_log *log, ta_score *out,
                            ta_error *err) {
    struct stat status;
    const bool fits = stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size <= MAX_SCORE_BYTES;
    unsigned char *data = TA_NEW(scratch, unsigned char, fits ? (size_t)status.st_size + 4 : 4);
    TA_TRY(ta_pool_check(scratch, err));
    FILE *file = fits ? fopen(path, "rbe") : NULL;
    const size_t size = file ? fread(data, 1, status.st_size, file) : 0;
    if (file) fclose(file);
    if (memcmp(data, "MThd", 4) == 0) return read_midi(pool, scratch, path, data, size, log, out, err);
    char *text;
    TA_TRY(ta_decode_file(scratch, path, "score", MAX_SCORE_BYTES, &text, err));
    return ta_score_parse(pool, path, text, out, err);
}

ta_status ta_score_read(ta_pool *pool, const char *path, ta_log *log, ta_score *out, ta_error *err) {
    ta_pool scratch = {0};
    *out = (ta_score){0};
    return ta_pool_finish(&scratch, read_score(pool, &scratch, path, log, out, err));
}
