/* Audio files for tests, written and read by libsndfile directly. */
#ifndef TESTS_IO_SOUND_H
#define TESTS_IO_SOUND_H

#include <sndfile.h>
#include <stdint.h>

#include "base/log.h"

typedef struct sound {
    int rate_hz, channels, frames;
    double *samples; /* Interleaved. */
} sound;

sound make_noise(ta_pool *pool, int rate_hz, int channels, int frames, uint64_t seed);
/* Writes into the scratch folder, and returns the path. A format of 0 is WAV of doubles; comment may be NULL. */
const char *save_sound(const char *name, sound s, int format, const char *comment);
sound load_sound(ta_pool *pool, const char *path);

/* A monitor that keeps the last warning. */
typedef struct listener {
    int warning_count;
    char warning[512];
} listener;

ta_monitor listen_with(listener *heard);

#endif
