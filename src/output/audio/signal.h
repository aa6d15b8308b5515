/* The source signal of a transient run. */
#ifndef TA_AUDIO_SIGNAL_H
#define TA_AUDIO_SIGNAL_H

#include "base/log.h"

typedef struct ta_signal {
    double sample_rate_hz;
    size_t count;
    double *samples;
    bool held;        /* The last sample goes on for ever, as in a step. */
    const char *path; /* The audio file, or NULL. */
} ta_signal;

/* Makes "step", "burst:HZ:CYCLES[:hann]" or "chirp:HZ:HZ:SECONDS", with a peak of 1, at sample_rate_hz; or reads an
 * audio file at its own rate, as the mean of its channels. */
ta_status ta_signal_create(ta_pool *pool, const char *description, double sample_rate_hz, ta_log *log, ta_signal *out,
                           ta_error *err);

/* Checks a caller's signal, and copies it. One whose rate is 0 gets sample_rate_hz. */
ta_status ta_signal_copy(ta_pool *pool, const ta_signal *given, double sample_rate_hz, ta_signal *out, ta_error *err);

#endif
