/* An audio file through a response, with something added that is not linear. */
#ifndef TA_PLAYER_AURALIZE_H
#define TA_PLAYER_AURALIZE_H

#include "jobs/player/response.h"

typedef struct ta_effect {
    void *context;
    /* Raises *lag, if need be, to the frames by which what it adds comes late. */
    ta_status (*open)(void *context, ta_pool *pool, double sample_rate_hz, int channel_count, size_t *lag,
                      ta_error *err);
    ta_status (*add)(void *context, int channel, size_t count, const double *input, double *added, ta_error *err);
    void (*end)(void *context); /* After each pass through the file. */
} ta_effect;

/* As ta_auralize. With an effect, the response must have one channel. */
ta_status ta_auralize_with(const ta_response *response, const ta_effect *effect, const char *input_path,
                           const char *output_path, const ta_auralize_options *options, const ta_monitor *monitor,
                           ta_auralization *out, ta_error *err);

#endif
