/* The notes of equal temperament, by MIDI's numbers. */
#ifndef TA_SCORE_KEYS_H
#define TA_SCORE_KEYS_H

#include <math.h>
#include <string.h>

#include "base/format.h"

typedef struct ta_key_name {
    char text[16];
} ta_key_name;

static inline double ta_key_hz(double key) { return 440 * exp2((key - 69) / 12); }
static inline double ta_key_at(double hz) { return 69 + 12 * log2(hz / 440); }

static inline ta_key_name ta_name_of_key(int key) {
    static const char *const names[] = {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    const int step = (key % 12 + 12) % 12;
    ta_key_name name;
    ta_format(name.text, sizeof name.text, "%s%d", names[step], (key - step) / 12 - 1);
    return name;
}

/* The key of a name such as D5, F#4 or Bb3; or -1. */
static inline int ta_key_of_name(const char *name) {
    static const char letters[] = "C D EF G A Bc d ef g a b";
    const char *letter = *name > ' ' ? strchr(letters, *name++) : NULL;
    if (!letter) return -1;
    const bool is_sharp = !strncmp(name, "\u266f", 3), is_flat = !strncmp(name, "\u266d", 3);
    const int shift = is_sharp || *name == '#' ? 1 : is_flat || *name == 'b' ? -1 : 0;
    name += is_sharp || is_flat ? 3 : shift != 0;
    return '0' <= *name && *name <= '9' && !name[1] ? (int)(letter - letters) % 12 + shift + 12 * (*name - '0' + 1)
                                                    : -1;
}

#endif
