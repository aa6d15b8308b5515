/* The melody of a Standard MIDI File. */
#ifndef TA_SCORE_MIDI_H
#define TA_SCORE_MIDI_H

#include "base/log.h"

typedef struct ta_midi_note {
    int key;
    double start_s, end_s;
} ta_midi_note;

/* Takes all tracks together, without the drums. Of notes that start together it keeps the highest, and a note ends
 * where the next begins. */
ta_status ta_midi_parse(ta_pool *pool, const char *path, const unsigned char *data, size_t size, ta_log *log,
                        ta_midi_note **notes, int *count, ta_error *err);

#endif
