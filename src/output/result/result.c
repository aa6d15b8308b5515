#include "output/result/result.h"

int ta_result_output_count(const ta_result *result) { return result->channel_count; }

ta_output ta_result_output(const ta_result *result, int index) {
    if (index < 0 || index >= result->channel_count) return (ta_output){0};
    const ta_channel *channel = &result->channels[index];
    return (ta_output){
        .name = channel->name,
        .unit = channel->unit,
        .frequency_count = channel->spectrum ? (size_t)result->settings.frequency_count : 0,
        .frequencies_hz = channel->spectrum ? result->settings.frequencies_hz : NULL,
        .spectrum = (const double *)channel->spectrum,
        .sample_count = channel->samples ? result->sample_count : 0,
        .samples = channel->samples,
        .sample_rate_hz = result->settings.sample_rate_hz,
        .scale = channel->scale,
        .delay_samples = result->delay_samples,
    };
}

double ta_result_error(const ta_result *result) { return result->error_estimate; }

void ta_result_free(ta_result **result) {
    if (*result) ta_pool_clear(&(*result)->pool);
    *result = NULL;
}
