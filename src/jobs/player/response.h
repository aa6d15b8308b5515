/* What a ta_response holds. */
#ifndef TA_RUN_RESPONSE_H
#define TA_RUN_RESPONSE_H

#include "numerics/dsp/taps.h"
#include "thinair/audio.h"

struct ta_response {
    ta_pool pool; /* Owns the response and all that it points to. */
    ta_taps taps;
    unsigned speakers; /* A WAV file's channel mask, or 0. */
    int input_count;
    const char **input_paths; /* The files that it came from, which no output may replace. */
};

/* Refuses a rate that no audio file could have. */
ta_status ta_check_audio_rate(double sample_rate_hz, ta_error *err);

#endif
