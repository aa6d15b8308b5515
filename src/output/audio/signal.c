#include "output/audio/signal.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/text.h"
#include "output/audio/audio_reader.h"

enum { MAX_SAMPLES = 1 << 26 };

static bool begins_with(const char *description, const char *word) {
    const size_t length = strlen(word);
    return !strncasecmp(description, word, length) && (description[length] == ':' || !description[length]);
}

/* Reads exactly `count` positive numbers, each after a colon, and then the ending. */
static ta_status read_numbers(const char *description, const char *example, int count, const char *ending,
                              double *numbers, ta_error *err) {
    char *rest = strchr(description, ':');
    int found = 0;
    for (; found < count && rest && *rest == ':'; found++) {
        numbers[found] = ta_strtod(rest + 1, &rest);
        if (!(numbers[found] > 0 && isfinite(numbers[found]))) break;
    }
    if (found == count && rest && !strcasecmp(rest, ending)) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "signal \"%s\" needs %d positive numbers; write %s", description, count, example);
}

static ta_status make_room(ta_pool *pool, const char *description, double highest_hz, double duration_s,
                           ta_signal *signal, ta_error *err) {
    const double rate_hz = signal->sample_rate_hz, count = floor(duration_s * rate_hz) + 1;
    if (!(highest_hz < rate_hz / 2))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "signal \"%s\" reaches the Nyquist frequency, %g Hz; lower its frequency, or "
                       "raise the sample rate",
                       description, rate_hz / 2);
    if (!(3 <= count && count <= MAX_SAMPLES))
        return TA_FAIL(err, TA_BAD_INPUT, "signal \"%s\" lasts %g s; make it from %.3g to %.4g s long", description,
                       duration_s, 2 / rate_hz, MAX_SAMPLES / rate_hz);
    signal->count = (size_t)count;
    signal->samples = TA_NEW(pool, double, signal->count);
    return ta_pool_check(pool, err);
}

/* A sine, switched on at its zero crossing and off after the cycles; perhaps under a Hann window. */
static ta_status make_burst(ta_pool *pool, const char *description, ta_signal *signal, ta_error *err) {
    double numbers[2];
    const char *last = strrchr(description, ':');
    const bool is_windowed = last && !strcasecmp(last, ":hann");
    TA_TRY(read_numbers(description, "burst:HZ:CYCLES, as in burst:1000:8, or burst:1000:8:hann for a window", 2,
                        is_windowed ? ":hann" : "", numbers, err));
    const double hz = numbers[0], cycles = numbers[1];
    TA_TRY(make_room(pool, description, hz, cycles / hz, signal, err));
    for (size_t n = 0; n < signal->count; n++) {
        const double angle = 2 * M_PI * hz * (double)n / signal->sample_rate_hz;
        signal->samples[n] = sin(angle) * (is_windowed ? (1 - cos(angle / cycles)) / 2 : 1);
    }
    return TA_OK;
}

/* A sine whose frequency is  f0 e^{k t},  with raised-cosine ends against clicks. */
static ta_status make_chirp(ta_pool *pool, const char *description, ta_signal *signal, ta_error *err) {
    double numbers[3];
    TA_TRY(read_numbers(description, "chirp:HZ:HZ:SECONDS, as in chirp:100:8000:0.5", 3, "", numbers, err));
    const double f0 = numbers[0], f1 = numbers[1], T = numbers[2], k = (log(f1) - log(f0)) / T;
    TA_TRY(make_room(pool, description, fmax(f0, f1), T, signal, err));
    const double rise_s = fmin(2 / f0, T / 20), fall_s = fmin(8 / f1, T / 20);
    for (size_t n = 0; n < signal->count; n++) {
        const double t = (double)n / signal->sample_rate_hz;
        const double cycles = fabs(k * T) < 1e-9 ? f0 * t : (exp(log(f0) + k * t) - f0) / k;
        const double edge = fmin(1, fmin(t / rise_s, (T - t) / fall_s));
        signal->samples[n] = (1 - cos(M_PI * edge)) / 2 * sin(2 * M_PI * cycles);
    }
    return TA_OK;
}

static ta_status read_file(ta_pool *pool, ta_pool *scratch, const char *path, ta_log *log, ta_signal *signal,
                           ta_error *err) {
    ta_track track;
    double *frames;
    TA_TRY(ta_track_open(scratch, path, log, &track, err));
    const size_t channels = (size_t)track.channel_count;
    TA_TRY(ta_track_load(scratch, &track, MAX_SAMPLES / channels, &frames, &signal->count, err));
    signal->sample_rate_hz = track.sample_rate_hz;
    signal->samples = TA_NEW(pool, double, signal->count);
    signal->path = ta_pool_printf(pool, "%s", path);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t n = 0; n < signal->count; n++)
        for (size_t c = 0; c < channels; c++) signal->samples[n] += frames[n * channels + c] / (double)channels;
    if (channels > 1) ta_note(log, "%s has %zu channels; their mean drives the source", path, channels);
    return TA_OK;
}

ta_status ta_signal_create(ta_pool *pool, const char *description, double sample_rate_hz, ta_log *log, ta_signal *out,
                           ta_error *err) {
    *out = (ta_signal){.sample_rate_hz = sample_rate_hz};
    if (!description) description = "";
    if (!strcasecmp(description, "step")) {
        out->count = 1;
        out->held = true;
        out->samples = ta_pool_copy(pool, &(double){1}, 1, sizeof(double));
        return ta_pool_check(pool, err);
    }
    if (begins_with(description, "burst")) return make_burst(pool, description, out, err);
    if (begins_with(description, "chirp")) return make_chirp(pool, description, out, err);
    if (access(description, F_OK) != 0)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "signal \"%s\": no such file; give an audio file, step, burst:HZ:CYCLES or "
                       "chirp:HZ:HZ:SECONDS",
                       description);
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, read_file(pool, &scratch, description, log, out, err));
}

ta_status ta_signal_copy(ta_pool *pool, const ta_signal *given, double sample_rate_hz, ta_signal *out, ta_error *err) {
    *out = *given;
    if (out->sample_rate_hz == 0) out->sample_rate_hz = sample_rate_hz;
    if (!(1 <= out->sample_rate_hz && out->sample_rate_hz <= TA_MAX_AUDIO_RATE_HZ &&
          out->sample_rate_hz == floor(out->sample_rate_hz)))
        return TA_FAIL(err, TA_BAD_INPUT, "the signal's sample rate is %.9g Hz; use a whole number from 1 to %d",
                       out->sample_rate_hz, TA_MAX_AUDIO_RATE_HZ);
    if (!given->samples || given->count < 1 || given->count > MAX_SAMPLES)
        return TA_FAIL(err, TA_BAD_INPUT, "the signal has %zu samples; give it 1 to %d",
                       given->samples ? given->count : 0, MAX_SAMPLES);
    for (size_t n = 0; n < given->count; n++)
        if (!(fabs(given->samples[n]) <= 1e100))
            return TA_FAIL(err, TA_BAD_INPUT, "sample %zu of the signal is %g; give finite numbers", n,
                           given->samples[n]);
    out->samples = ta_pool_copy(pool, given->samples, given->count, sizeof *given->samples);
    return ta_pool_check(pool, err);
}
