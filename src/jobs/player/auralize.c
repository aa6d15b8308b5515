#include "jobs/player/auralize.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "numerics/dsp/convolver.h"
#include "output/audio/audio_reader.h"
#include "output/audio/audio_writer.h"

static const double normal_peak_db = -1, greatest_gain_db = 400;

typedef struct job {
    ta_log log;
    ta_taps taps; /* At the input's rate. */
    ta_convolver *convolver;
    size_t hop;
    int input_channel_count, channel_count;
    double *input, *output;  /* A hop of interleaved frames each. */
    const ta_effect *effect; /* May be NULL. */
    double *added;           /* By that, to a hop of one channel. */
    double gain, peak;
    long long frame_count;
} job;

static ta_status convolve_hop(job *j, size_t read_count, ta_error *err) {
    const size_t inputs = (size_t)j->input_channel_count, outputs = (size_t)j->channel_count;
    for (int c = 0; c < j->channel_count; c++) {
        const double *from = j->input + (inputs > 1 ? c : 0);
        double *x = ta_convolver_input(j->convolver, c), *to = j->output + c;
        for (size_t n = 0; n < read_count; n++) x[n] = from[n * inputs];
        memset(x + read_count, 0, (j->hop - read_count) * sizeof *x);
        if (j->effect) TA_TRY(j->effect->add(j->effect->context, c, j->hop, x, j->added, err));
        const double *y = ta_convolver_step(j->convolver, c), gain = j->gain;
        for (size_t n = 0; n < j->hop; n++) to[n * outputs] = gain * y[n];
        for (size_t n = 0; j->effect && n < j->hop; n++) to[n * outputs] += gain * j->added[n];
    }
    return TA_OK;
}

static double raise_peak(double peak, const double *samples, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (fabs(samples[i]) > peak) peak = fabs(samples[i]);
    return peak;
}

/* Plays the whole track and the tail. Without a recorder, only finds the peak. */
static ta_status play(job *j, const ta_track *track, ta_recorder *recorder, ta_error *err) {
    const long long hop = (long long)j->hop, delay = (long long)j->taps.delay, tail = (long long)j->taps.count - 1;
    j->peak = 0;
    j->frame_count = 0;
    for (long long start = 0, end = LLONG_MAX; start < end; start += hop) {
        const double length = (double)track->frame_count + (double)tail;
        TA_TRY(ta_progress(&j->log, track->frame_count > 0 ? fmin((double)start / length, 1) : -1, err));
        size_t read_count;
        TA_TRY(ta_track_read(track, j->input, j->hop, &read_count, err));
        if (read_count < j->hop && end == LLONG_MAX) end = start + (long long)read_count + tail;
        TA_TRY(convolve_hop(j, read_count, err));
        const long long first = start > delay ? start : delay, last = start + hop < end ? start + hop : end;
        if (first >= last) continue;
        const double *frames = j->output + (first - start) * j->channel_count;
        j->peak = raise_peak(j->peak, frames, (size_t)((last - first) * j->channel_count));
        j->frame_count += last - first;
        if (recorder) TA_TRY(ta_recorder_write(recorder, frames, (size_t)(last - first), err));
    }
    if (j->effect) j->effect->end(j->effect->context);
    return TA_OK;
}

/* The response is delayed to come with the effect. */
static ta_status open_effect(ta_pool *pool, job *j, ta_error *err) {
    size_t lag = j->taps.delay;
    TA_TRY(j->effect->open(j->effect->context, pool, j->taps.sample_rate_hz, j->channel_count, &lag, err));
    const size_t shift = lag - j->taps.delay;
    double *h = TA_NEW(pool, double, shift + j->taps.count);
    TA_TRY(ta_pool_check(pool, err));
    memcpy(h + shift, j->taps.h, j->taps.count * sizeof *h);
    j->taps.h = h, j->taps.count += shift, j->taps.delay = lag;
    return TA_OK;
}

static ta_status prepare(ta_pool *pool, const ta_response *response, const ta_track *track, job *j, ta_error *err) {
    const ta_taps *taps = &response->taps;
    if (taps->channel_count > 1 && track->channel_count > 1 && taps->channel_count != track->channel_count)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: has %d channels, and the response %d; make them equal, or one of the two "
                       "mono",
                       track->path, track->channel_count, taps->channel_count);
    TA_TRY(ta_taps_resample(pool, taps, track->sample_rate_hz, &j->taps, err));
    if (taps->sample_rate_hz != track->sample_rate_hz)
        ta_note(&j->log, "resampled the response from %g to %g Hz", taps->sample_rate_hz, track->sample_rate_hz);
    j->input_channel_count = track->channel_count;
    j->channel_count = taps->channel_count > 1 ? taps->channel_count : track->channel_count;
    if (j->effect) TA_TRY(open_effect(pool, j, err));
    j->hop = ta_convolver_best_hop(j->taps.count);
    if (j->effect) j->added = TA_NEW(pool, double, j->hop);
    j->input = TA_NEW(pool, double, (j->hop * (size_t)j->input_channel_count));
    j->output = TA_NEW(pool, double, (j->hop * (size_t)j->channel_count));
    return ta_convolver_create(pool, &j->taps, 0, j->hop, j->channel_count, &j->convolver, err);
}

/* A first pass finds the peak, and leaves the track open at its start again. */
static ta_status find_normal_gain(ta_pool *pool, job *j, ta_track *track, ta_error *err) {
    ta_log_phase(&j->log, "find the peak");
    TA_TRY(play(j, track, NULL, err));
    const double gain = pow(10, normal_peak_db / 20) / j->peak;
    if (isfinite(gain))
        j->gain = gain;
    else
        ta_warn(&j->log, "the output is silent, so it is not normalized");
    ta_convolver_reset(j->convolver);
    return ta_track_open(pool, track->path, &j->log, track, err);
}

static ta_status begin_output(ta_drafts *drafts, const ta_response *response, const char *input_path,
                              const char *output_path, ta_draft **draft, ta_error *err) {
    const char **inputs = TA_NEW(drafts->pool, const char *, response->input_count + 1);
    TA_TRY(ta_pool_check(drafts->pool, err));
    inputs[drafts->input_count++] = input_path;
    for (int i = 0; i < response->input_count; i++) inputs[drafts->input_count++] = response->input_paths[i];
    drafts->input_paths = inputs;
    return ta_drafts_add_chosen(drafts, output_path, draft, err);
}

static ta_status auralize(ta_pool *pool, const ta_response *response, const char *input_path, const char *output_path,
                          bool normalize, job *j, ta_error *err) {
    ta_track track;
    ta_drafts drafts = {.pool = pool};
    ta_draft *draft;
    ta_recorder *recorder;
    TA_TRY(ta_track_open(pool, input_path, &j->log, &track, err));
    TA_TRY(begin_output(&drafts, response, input_path, output_path, &draft, err));
    TA_TRY(prepare(pool, response, &track, j, err));
    const long long at_most = track.frame_count < 0 ? LLONG_MAX : track.frame_count + (long long)j->taps.count;
    const ta_recording recording = {output_path,
                                    track.sample_rate_hz,
                                    j->channel_count,
                                    at_most,
                                    NULL,
                                    track.speakers ? track.speakers : response->speakers,
                                    &j->log};
    TA_TRY(ta_recorder_open(pool, draft, &recording, &recorder, err));
    if (normalize) TA_TRY(find_normal_gain(pool, j, &track, err));
    ta_log_phase(&j->log, "convolve");
    TA_TRY(play(j, &track, recorder, err));
    TA_TRY(ta_recorder_finish(recorder, err));
    TA_TRY(ta_draft_close(draft, err));
    if (j->peak > 1 + 1e-6)
        ta_warn(&j->log,
                "%s peaks %.1f dB above full scale; the file is not clipped, but playback will be unless you "
                "normalize it or lower the gain",
                output_path, 20 * log10(j->peak));
    return ta_drafts_commit(&drafts, err);
}

ta_status ta_auralize_with(const ta_response *response, const ta_effect *effect, const char *input_path,
                           const char *output_path, const ta_auralize_options *options, const ta_monitor *monitor,
                           ta_auralization *out, ta_error *err) {
    const ta_auralize_options chosen = options ? *options : (ta_auralize_options){0};
    if (!(fabs(chosen.gain_db) <= greatest_gain_db))
        return TA_FAIL(err, TA_BAD_INPUT, "the gain is %g dB; use -%g to %g", chosen.gain_db, greatest_gain_db,
                       greatest_gain_db);
    if (chosen.normalize && chosen.gain_db != 0)
        return TA_FAIL(err, TA_BAD_INPUT, "normalizing would undo the gain; ask for one of the two");
    job j = {.effect = effect, .gain = pow(10, chosen.gain_db / 20)};
    ta_log_init(&j.log, monitor);
    ta_pool pool = {0};
    TA_TRY(ta_pool_finish(&pool, auralize(&pool, response, input_path, output_path, chosen.normalize, &j, err)));
    const double gain_db = chosen.normalize ? 20 * log10(j.gain) : chosen.gain_db;
    if (out) *out = (ta_auralization){j.taps.sample_rate_hz, j.channel_count, j.frame_count, gain_db, j.peak};
    return TA_OK;
}

ta_status ta_auralize(const ta_response *response, const char *input_path, const char *output_path,
                      const ta_auralize_options *options, const ta_monitor *monitor, ta_auralization *out,
                      ta_error *err) {
    return ta_auralize_with(response, NULL, input_path, output_path, options, monitor, out, err);
}
