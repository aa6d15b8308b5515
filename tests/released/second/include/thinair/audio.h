/* Playing sound through a response: whole files, or block by block. */
#ifndef THINAIR_AUDIO_H
#define THINAIR_AUDIO_H

#include "thinair/result.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A sampled impulse response. */
typedef struct ta_response ta_response;

/* Reads any audio file as a response. One that thinair wrote brings its delay_samples. */
TA_API ta_status ta_response_read(const char *path, const ta_monitor *monitor, ta_response **out, ta_error *err);
/* Copies a receiver's response. receiver may be NULL for the first that has one. */
TA_API ta_status ta_response_from_result(const ta_result *result, const char *receiver, ta_response **out,
                                         ta_error *err);
/* Copies one channel of samples, of which number delay_samples is time zero. */
TA_API ta_status ta_response_create(const double *samples, size_t sample_count, double sample_rate_hz,
                                    int delay_samples, ta_response **out, ta_error *err);
TA_API int ta_response_channel_count(const ta_response *response);
/* Lends one channel's samples, with their rate and delay. */
TA_API ta_output ta_response_channel(const ta_response *response, int channel);
TA_API void ta_response_free(ta_response **response);

typedef struct ta_auralize_options {
    double gain_db;
    bool normalize; /* Scale the output's peak to -1 dB of full scale, in place of a gain. */
} ta_auralize_options;

typedef struct ta_auralization {
    double sample_rate_hz;
    int channel_count;
    long long frame_count;
    double gain_db; /* The gain applied. */
    double peak;    /* Of the output; full scale is 1. */
} ta_auralization;

/* Convolves an audio file with the response, in memory that does not grow with the file. The output has the input's
 * rate, starts at the response's time zero and keeps the whole tail. Input and response must have as many channels as
 * each other, or one of them a single channel. This call and ta_player_create and _free suit one thread at a time. */
TA_API ta_status ta_auralize(const ta_response *response, const char *input_path, const char *output_path,
                             const ta_auralize_options *options, const ta_monitor *monitor, ta_auralization *out,
                             ta_error *err);

/* Plays a stream through a response, in blocks of any length. */
typedef struct ta_player ta_player;

/* The response needs one channel, or channel_count. The player keeps no pointer to it. */
TA_API ta_status ta_player_create(const ta_response *response, double sample_rate_hz, int channel_count,
                                  ta_player **out, ta_error *err);
/* The frames by which the output lags the device's own: the response's delay_samples at the player's rate, and any
 * pre-ringing from resampling. The blocks add nothing. */
TA_API size_t ta_player_latency(const ta_player *player);
/* The frames of silence that bring out the whole tail. */
TA_API size_t ta_player_tail(const ta_player *player);
/* Takes and gives interleaved frames; output may be input. Neither this call nor the next allocates, locks or fails, so
 * both suit an audio callback. */
TA_API void ta_player_process(ta_player *player, const float *input, float *output, size_t frame_count);
/* Forgets what has been played. */
TA_API void ta_player_reset(ta_player *player);
TA_API void ta_player_free(ta_player **player);

#ifdef __cplusplus
}
#endif

#endif
