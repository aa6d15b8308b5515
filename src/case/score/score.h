/* A tune, one note at a time: from a Standard MIDI File, or from a list of notes and lengths. */
#ifndef TA_SCORE_SCORE_H
#define TA_SCORE_SCORE_H

#include "base/log.h"

enum { TA_MAX_NOTES = 100000 };

typedef struct ta_score_note {
    const char *name; /* As the list has it; for MIDI, such as C#5. */
    int key;          /* MIDI's number, with A4 at 69; or -1 if the name is no pitch. */
    double start_s, length_s;
} ta_score_note;

/* The notes are in order, and do not overlap. */
typedef struct ta_score {
    int count;
    ta_score_note *notes;
    double length_s;
} ta_score;

ta_status ta_score_read(ta_pool *pool, const char *path, ta_log *log, ta_score *out, ta_error *err);

/* A list, which messages name by the path. Overwrites the text. */
ta_status ta_score_parse(ta_pool *pool, const char *path, char *text, ta_score *out, ta_error *err);

#endif
