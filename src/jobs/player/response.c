#include "jobs/player/response.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "output/audio/audio_reader.h"
#include "output/result/result.h"

ta_status ta_check_audio_rate(double sample_rate_hz, ta_error *err) {
    if (1 <= sample_rate_hz && sample_rate_hz <= TA_MAX_AUDIO_RATE_HZ && sample_rate_hz == floor(sample_rate_hz))
        return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "the sample rate is %.9g Hz; use a whole number from 1 to %d", sample_rate_hz,
                   TA_MAX_AUDIO_RATE_HZ);
}

static ta_status allocate(ta_response **out, ta_error *err) {
    ta_pool pool = {0};
    *out = TA_NEW(&pool, ta_response, 1);
    TA_TRY(ta_pool_check(&pool, err));
    (*out)->pool = pool;
    return TA_OK;
}

void ta_response_free(ta_response **response) {
    if (*response) ta_pool_clear(&(*response)->pool);
    *response = NULL;
}

int ta_response_channel_count(const ta_response *response) { return response->taps.channel_count; }

ta_output ta_response_channel(const ta_response *response, int channel) {
    const ta_taps *taps = &response->taps;
    if (channel < 0 || channel >= taps->channel_count) return (ta_output){0};
    return (ta_output){.name = "",
                       .unit = "",
                       .sample_count = taps->count,
                       .samples = taps->h + (size_t)channel * taps->count,
                       .sample_rate_hz = taps->sample_rate_hz,
                       .scale = 1,
                       .delay_samples = (int)taps->delay};
}

/* As absolute paths, since the program may change its working folder. */
static ta_status keep_inputs(ta_response *response, int count, const char *const *paths, ta_error *err) {
    response->input_paths = TA_NEW(&response->pool, const char *, count);
    TA_TRY(ta_pool_check(&response->pool, err));
    for (int i = 0; i < count; i++) {
        char *path = realpath(paths[i], NULL);
        if (!path) continue;
        TA_TRY(ta_pool_defer(&response->pool, free, path, err));
        response->input_paths[response->input_count++] = path;
    }
    return TA_OK;
}

static ta_status read_delay(const ta_track *track, size_t count, size_t *delay, ta_error *err) {
    static const char maker[] = "thinair ", key[] = " delay_samples=";
    const bool ours = track->comment && !strncmp(track->comment, maker, strlen(maker));
    const char *place = ours ? strstr(track->comment, key) : NULL;
    const long long stated = place ? strtoll(place + strlen(key), NULL, 10) : 0;
    *delay = (size_t)stated;
    if (0 <= stated && *delay < count) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: its comment gives delay_samples=%lld, but it has %zu samples; make the "
                   "response again, or remove the comment",
                   track->path, stated, count);
}

static ta_status read_taps(ta_pool *scratch, const char *path, ta_log *log, ta_response *response, ta_error *err) {
    ta_track track;
    double *frames;
    size_t count, delay;
    TA_TRY(ta_track_open(scratch, path, log, &track, err));
    const size_t channels = (size_t)track.channel_count;
    TA_TRY(ta_track_load(scratch, &track, TA_MAX_TAPS / channels, &frames, &count, err));
    TA_TRY(read_delay(&track, count, &delay, err));
    double *h = TA_NEW(&response->pool, double, (count * channels));
    TA_TRY(ta_pool_check(&response->pool, err));
    for (size_t c = 0; c < channels; c++)
        for (size_t n = 0; n < count; n++) h[c * count + n] = frames[n * channels + c];
    response->taps = (ta_taps){track.sample_rate_hz, track.channel_count, count, delay, h};
    response->speakers = track.speakers;
    return keep_inputs(response, 1, &path, err);
}

ta_status ta_response_read(const char *path, const ta_monitor *monitor, ta_response **out, ta_error *err) {
    TA_TRY(allocate(out, err));
    ta_log log;
    ta_log_init(&log, monitor);
    ta_pool scratch = {0};
    const ta_status status = ta_pool_finish(&scratch, read_taps(&scratch, path, &log, *out, err));
    if (status != TA_OK) ta_response_free(out);
    return status;
}

ta_status ta_response_create(const double *samples, size_t sample_count, double sample_rate_hz, int delay_samples,
                             ta_response **out, ta_error *err) {
    *out = NULL;
    TA_TRY(ta_check_audio_rate(sample_rate_hz, err));
    if (sample_count > TA_MAX_TAPS || delay_samples < 0 || (size_t)delay_samples >= sample_count)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "the response has %zu samples and a delay of %d; use 0 <= delay < samples <= %d", sample_count,
                       delay_samples, TA_MAX_TAPS);
    for (size_t n = 0; n < sample_count; n++)
        if (!isfinite(samples[n])) return TA_FAIL(err, TA_BAD_INPUT, "sample %zu of the response is not finite", n);
    TA_TRY(allocate(out, err));
    const double *h = ta_pool_copy(&(*out)->pool, samples, sample_count, sizeof *samples);
    (*out)->taps = (ta_taps){sample_rate_hz, 1, sample_count, (size_t)delay_samples, h};
    const ta_status status = ta_pool_check(&(*out)->pool, err);
    if (status != TA_OK) ta_response_free(out);
    return status;
}

static ta_status refuse_receiver(const ta_result *result, const char *receiver, ta_error *err) {
    char names[600] = "";
    for (int i = 0; i < result->channel_count; i++) {
        const size_t length = strlen(names);
        if (result->channels[i].samples)
            ta_format(names + length, sizeof names - length, "%s%s", length ? ", " : "", result->channels[i].name);
    }
    if (!*names || !receiver || ta_job_is_driven(result->job))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the result holds no impulse response; compute one for a surface, point "
                       "or far receiver",
                       result->title);
    return TA_FAIL(err, TA_BAD_INPUT, "%s: no receiver \"%s\" with an impulse response; use one of: %s", result->title,
                   receiver, names);
}

ta_status ta_response_from_result(const ta_result *result, const char *receiver, ta_response **out, ta_error *err) {
    *out = NULL;
    const ta_channel *channel = result->channels, *end = channel + result->channel_count;
    while (channel < end && !(channel->samples && (!receiver || !strcmp(channel->name, receiver)))) channel++;
    if (channel == end || ta_job_is_driven(result->job)) return refuse_receiver(result, receiver, err);
    TA_TRY(ta_response_create(channel->samples, result->sample_count, result->settings.sample_rate_hz,
                              result->delay_samples, out, err));
    const ta_status status = keep_inputs(*out, result->input_count, result->input_paths, err);
    if (status != TA_OK) ta_response_free(out);
    return status;
}
