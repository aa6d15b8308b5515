/* Reading audio files, through libsndfile. */
#ifndef TA_AUDIO_AUDIO_READER_H
#define TA_AUDIO_AUDIO_READER_H

#include "base/log.h"

enum { TA_MAX_AUDIO_RATE_HZ = 10000000 };

typedef struct ta_track {
    const char *path;
    double sample_rate_hz;
    int channel_count;
    long long frame_count; /* As the header has it; -1 if it does not say. */
    const char *comment;   /* May be NULL. */
    struct ta_decoder *decoder;
    unsigned speakers; /* A WAV file's channel mask, or 0. The frames are read in its order. */
} ta_track;

/* The track keeps the path and the log, and warns there of a file that is cut short. */
ta_status ta_track_open(ta_pool *pool, const char *path, ta_log *log, ta_track *out, ta_error *err);

/* Reads interleaved frames, with full scale at 1; fewer than wanted only at the end. A file without samples, and a
 * sample that is not finite, are errors. */
ta_status ta_track_read(const ta_track *track, double *frames, size_t wanted, size_t *count, ta_error *err);

/* Reads all frames into the pool, and refuses more than max_frames. */
ta_status ta_track_load(ta_pool *pool, const ta_track *track, size_t max_frames, double **frames, size_t *count,
                        ta_error *err);

#endif
