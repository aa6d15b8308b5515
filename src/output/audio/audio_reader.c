#include "output/audio/audio_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output/audio/riff.h"
#include "output/audio/speakers.h"

typedef struct ta_decoder {
    int descriptor;
    SNDFILE *file; /* NULL for a layout that libsndfile misreads. */
    ta_riff riff;
    ta_log *log;
    long long position; /* In frames. */
    bool ended;
    int places[TA_MAX_SPEAKERS];
} ta_decoder;

static void close_decoder(void *handle) {
    ta_decoder *decoder = handle;
    if (decoder->file) sf_close(decoder->file);
    if (decoder->descriptor >= 0) close(decoder->descriptor);
}

/* libsndfile quietly shortens a length that leads past the end of the file, and only its log tells, in lines such as
 * "data : 17640 (should be 944)". */
static bool header_promises_more(SNDFILE *file) {
    static const char *const lengths[] = {"RIFF", "RIFX", "riff", "Riff size", "FORM", "data", "SSND", "Data Size"};
    char log[4096] = "", *rest = log;
    sf_command(file, SFC_GET_LOG_INFO, log, sizeof log - 1);
    for (char *line; (line = strsep(&rest, "\n"));) {
        const char *colon = strchr(line, ':'), *remark = strstr(line, "(should be ");
        if (!colon || !remark) continue;
        const long long stated = strtoll(colon + 1, NULL, 10),
                        found = strtoll(remark + strlen("(should be "), NULL, 10);
        const bool unknown = stated == 0xffffffff || (0x7fff0000 <= stated && stated <= 0x80001000); /* From a pipe. */
        line += strspn(line, " ");
        for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
            const int slack = i < 5 ? 8 : 1; /* Some programs count the container's own header. */
            if (!strncmp(line, lengths[i], strlen(lengths[i])) && !unknown && stated > slack && stated - slack > found)
                return true;
        }
    }
    return false;
}

/* An Ogg file ends with a whole page that is marked as the last. Newer versions of libsndfile do not tell. */
static bool lacks_last_page(int descriptor) {
    enum { HEADER = 27, LONGEST_PAGE = HEADER + 255 + 255 * 255, LAST = 4 };
    unsigned char tail[LONGEST_PAGE];
    struct stat status;
    if (fstat(descriptor, &status) != 0) return false;
    const ssize_t size =
        pread(descriptor, tail, sizeof tail, status.st_size > LONGEST_PAGE ? status.st_size - LONGEST_PAGE : 0);
    for (ssize_t start = size - HEADER; start >= 0; start--) {
        if (memcmp(tail + start, "OggS", 4) != 0 || !(tail[start + 5] & LAST)) continue;
        const ssize_t body = start + HEADER + tail[start + HEADER - 1];
        ssize_t end = body;
        for (ssize_t i = start + HEADER; i < body && body <= size; i++) end += tail[i];
        if (end <= size) return false;
    }
    return true;
}

static ta_status open_file(const char *path, ta_decoder *decoder, SF_INFO *info, ta_error *err) {
    struct stat status;
    decoder->descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (decoder->descriptor < 0 || fstat(decoder->descriptor, &status) != 0)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: cannot open the audio file: %s; check the path", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is a folder, a pipe or a device; give an audio file", path);
    if (status.st_size == 0) return TA_FAIL(err, TA_BAD_INPUT, "%s: the file is empty; give an audio file", path);
    decoder->riff = ta_riff_inspect(decoder->descriptor, status.st_size);
    if (decoder->riff.packing == TA_PACKED_ODDLY)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: holds %d-bit samples in %d bytes each, in no known layout; save it "
                       "again as plain WAV",
                       path, decoder->riff.bits, decoder->riff.sample_bytes);
    /* By descriptor, since with a name libsndfile takes any file called .au or .snd for raw sound. It gets a copy,
     * since it closes the descriptor when it fails. */
    decoder->file = sf_open_fd(fcntl(decoder->descriptor, F_DUPFD_CLOEXEC, 0), SFM_READ, info, SF_TRUE);
    if (!decoder->file)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: cannot be read as audio: %s Convert it to WAV or FLAC of 16 or 24 bits",
                       path, sf_strerror(NULL));
    if (info->samplerate < 1 || info->samplerate > TA_MAX_AUDIO_RATE_HZ)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the sample rate is %d Hz; resample it to at most %d Hz", path,
                       info->samplerate, TA_MAX_AUDIO_RATE_HZ);
    return TA_OK;
}

ta_status ta_track_open(ta_pool *pool, const char *path, ta_log *log, ta_track *out, ta_error *err) {
    ta_decoder *decoder = TA_NEW(pool, ta_decoder, 1);
    TA_TRY(ta_pool_check(pool, err));
    *decoder = (ta_decoder){.descriptor = -1, .log = log};
    TA_TRY(ta_pool_defer(pool, close_decoder, decoder, err));
    SF_INFO info = {0};
    TA_TRY(open_file(path, decoder, &info, err));
    *out = (ta_track){path,
                      info.samplerate,
                      info.channels,
                      info.frames > SF_COUNT_MAX / 4096 ? -1 : info.frames,
                      NULL,
                      decoder,
                      ta_speakers_read(decoder->file, &info, decoder->places)};
    const char *comment = sf_get_string(decoder->file, SF_STR_COMMENT);
    if (comment) out->comment = ta_pool_printf(pool, "%s", comment);
    const bool truncated = header_promises_more(decoder->file);
    if (decoder->riff.packing != TA_PACKED_PLAINLY) {
        sf_close(decoder->file);
        decoder->file = NULL;
        out->frame_count = decoder->riff.data_size / 4 / info.channels;
    }
    if (decoder->riff.packing == TA_PACKED_LOW)
        ta_warn(log, "%s: its 24-bit samples lie in the low bytes of 4, against the WAV standard; reading them so",
                path);
    if ((info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && lacks_last_page(decoder->descriptor))
        ta_warn(log, "%s is truncated: its last page, which gives the length, is missing", path);
    if (truncated)
        ta_warn(log, "%s is truncated: its header promises more than the %lld frames that it holds", path,
                out->frame_count);
    return ta_pool_check(pool, err);
}

static long long decode(const ta_track *track, double *frames, long long wanted) {
    const ta_decoder *decoder = track->decoder;
    if (decoder->file) return sf_readf_double(decoder->file, frames, wanted);
    const long long left = track->frame_count - decoder->position, count = left < wanted ? left : wanted;
    const int channels = track->channel_count;
    return ta_riff_read(decoder->descriptor, &decoder->riff, decoder->position * channels, count * channels, frames)
               ? count
               : 0;
}

static ta_status check_samples(const ta_track *track, const double *frames, size_t count, ta_error *err) {
    const size_t channels = (size_t)track->channel_count;
    for (size_t i = 0; i < count * channels; i++) {
        if (fabs(frames[i]) <= 1e100) continue;
        const long long frame = track->decoder->position + (long long)(i / channels);
        return TA_FAIL(err, TA_BAD_INPUT, "%s: sample %lld of channel %zu, at %.6g s, is %s; repair or remove it",
                       track->path, frame, i % channels + 1, (double)frame / track->sample_rate_hz,
                       isnan(frames[i])   ? "NaN, not a number"
                       : isinf(frames[i]) ? "infinite"
                                          : "absurdly large");
    }
    return TA_OK;
}

static void order_channels(const ta_track *track, double *frames, size_t count) {
    const size_t channels = (size_t)track->channel_count;
    for (double *frame = frames, stored[TA_MAX_SPEAKERS]; frame < frames + count * channels; frame += channels) {
        memcpy(stored, frame, channels * sizeof *frame);
        for (size_t c = 0; c < channels; c++) frame[track->decoder->places[c]] = stored[c];
    }
}

static ta_status check_end(const ta_track *track, ta_error *err) {
    const ta_decoder *decoder = track->decoder;
    const bool damaged = decoder->file && sf_error(decoder->file);
    if (!decoder->position)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: holds no samples%s; give a file with sound in it", track->path,
                       damaged ? " that can be decoded" : "");
    if (decoder->position < track->frame_count)
        ta_warn(decoder->log, "%s is truncated or damaged: only %lld of its %lld frames can be read", track->path,
                decoder->position, track->frame_count);
    else if (damaged)
        ta_warn(decoder->log, "%s is truncated or damaged: %s", track->path, sf_strerror(decoder->file));
    return TA_OK;
}

ta_status ta_track_read(const ta_track *track, double *frames, size_t wanted, size_t *count, ta_error *err) {
    ta_decoder *decoder = track->decoder;
    const long long decoded = decoder->ended ? 0 : decode(track, frames, (long long)wanted);
    *count = decoded > 0 ? (size_t)decoded : 0;
    TA_TRY(check_samples(track, frames, *count, err));
    if (track->speakers) order_channels(track, frames, *count);
    decoder->position += (long long)*count;
    if (*count == wanted || decoder->ended) return TA_OK;
    decoder->ended = true;
    return check_end(track, err);
}

ta_status ta_track_load(ta_pool *pool, const ta_track *track, size_t max_frames, double **frames, size_t *count,
                        ta_error *err) {
    /* One frame more than expected shows whether the file ends there. Pages never written to cost nothing. */
    const size_t expected = track->frame_count < 0 ? max_frames : (size_t)track->frame_count;
    if (expected <= max_frames) {
        *frames = TA_NEW(pool, double, (expected + 1) * (size_t)track->channel_count);
        TA_TRY(ta_pool_check(pool, err));
        TA_TRY(ta_track_read(track, *frames, expected + 1, count, err));
        if (*count <= max_frames) return TA_OK;
    }
    return TA_FAIL(err, TA_BAD_INPUT, "%s: is longer than the limit of %zu frames (%.4g s); shorten it", track->path,
                   max_frames, (double)max_frames / track->sample_rate_hz);
}
