/* Writing audio files, through libsndfile. The same samples give the same WAV file, byte for byte. */
#ifndef TA_AUDIO_AUDIO_WRITER_H
#define TA_AUDIO_AUDIO_WRITER_H

#include "base/files/drafts.h"
#include "base/log.h"

typedef struct ta_recording {
    const char *name; /* Its ending chooses the format; without one, WAV. */
    double sample_rate_hz;
    int channel_count;
    long long frame_count; /* At most. A WAV file too long for 32-bit sizes becomes RF64. */
    const char *comment;   /* May be NULL. */
    unsigned speakers;     /* A WAV file's channel mask, or 0. */
    ta_log *log;           /* For a warning that the format cannot hold the mask; may be NULL. */
} ta_recording;

typedef struct ta_recorder ta_recorder;

/* Samples are stored as 32-bit floats or, in FLAC, 24-bit integers. The pool must be the draft's. */
ta_status ta_recorder_open(ta_pool *pool, ta_draft *draft, const ta_recording *recording, ta_recorder **out,
                           ta_error *err);
/* Takes interleaved frames. Fails rather than clip. */
ta_status ta_recorder_write(ta_recorder *recorder, const double *frames, size_t frame_count, ta_error *err);
/* Completes the file, and leaves the draft open. */
ta_status ta_recorder_finish(ta_recorder *recorder, ta_error *err);

#endif
