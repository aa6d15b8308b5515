#include "output/audio/audio_writer.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <sndfile.h>
#include <string.h>
#include <strings.h>

#include "output/audio/speakers.h"

enum { BUFFER_SAMPLES = 1 << 16 };

struct ta_recorder {
    ta_draft *draft;
    SNDFILE *file;
    int channel_count;
    double full_scale; /* The largest magnitude that the format holds. */
    sf_count_t position, length;
    float buffer[BUFFER_SAMPLES];
};

/* libsndfile overlooks failures while it completes a header, so its output goes through the draft, which keeps them. */
static sf_count_t draft_length(void *user) { return ((ta_recorder *)user)->length; }
static sf_count_t draft_tell(void *user) { return ((ta_recorder *)user)->position; }

static sf_count_t draft_seek(sf_count_t offset, int whence, void *user) {
    ta_recorder *recorder = user;
    recorder->position = offset + (whence == SEEK_CUR ? recorder->position : whence == SEEK_END ? recorder->length : 0);
    if (!recorder->draft->error_number && fseeko(recorder->draft->stream, recorder->position, SEEK_SET) != 0)
        recorder->draft->error_number = errno;
    return recorder->position;
}

static sf_count_t draft_write(const void *data, sf_count_t size, void *user) {
    ta_recorder *recorder = user;
    ta_draft_write(recorder->draft, data, (size_t)size);
    recorder->position += size;
    if (recorder->position > recorder->length) recorder->length = recorder->position;
    return size;
}

static ta_status choose_format(const ta_recording *recording, int *format, ta_error *err) {
    const char *ending = strrchr(recording->name, '.');
    if (!ending || strchr(ending, '/')) ending = ".wav";
    const double bytes = 4.0 * (double)recording->frame_count * recording->channel_count;
    const bool long_file = bytes > 0x1p32 - 0x1p16; /* Leaves room for the header. */
    if (!strcasecmp(ending, ".wav"))
        *format = (long_file             ? SF_FORMAT_RF64
                   : recording->speakers ? SF_FORMAT_WAVEX
                                         : SF_FORMAT_WAV) |
                  SF_FORMAT_FLOAT;
    else if (!strcasecmp(ending, ".w64"))
        *format = SF_FORMAT_W64 | SF_FORMAT_FLOAT;
    else if (!strcasecmp(ending, ".caf"))
        *format = SF_FORMAT_CAF | SF_FORMAT_FLOAT;
    else if (!strcasecmp(ending, ".flac"))
        *format = SF_FORMAT_FLAC | SF_FORMAT_PCM_24;
    else if (strcasecmp(ending, ".aif") != 0 && strcasecmp(ending, ".aiff") != 0)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: cannot write %s files; end the name in .wav, .flac, .aiff, .caf or .w64",
                       recording->name, ending);
    else if (long_file)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: AIFF holds 4 GB, not %.1f; end the name in .wav", recording->name,
                       bytes / 1e9);
    else
        *format = SF_FORMAT_AIFF | SF_FORMAT_FLOAT;
    return TA_OK;
}

static void abandon(void *handle) {
    ta_recorder *recorder = handle;
    if (recorder->file) sf_close(recorder->file);
}

ta_status ta_recorder_open(ta_pool *pool, ta_draft *draft, const ta_recording *recording, ta_recorder **out,
                           ta_error *err) {
    SF_INFO info = {.samplerate = (int)lround(recording->sample_rate_hz), .channels = recording->channel_count};
    TA_TRY(choose_format(recording, &info.format, err));
    if (info.samplerate < 1 || info.samplerate != recording->sample_rate_hz)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the sample rate is %.9g Hz; audio files need a whole number",
                       recording->name, recording->sample_rate_hz);
    ta_recorder *recorder = TA_NEW(pool, ta_recorder, 1);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_pool_defer(pool, abandon, recorder, err));
    recorder->draft = draft;
    recorder->channel_count = info.channels;
    recorder->full_scale = (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_FLOAT ? FLT_MAX : 1;
    SF_VIRTUAL_IO io = {.get_filelen = draft_length, .seek = draft_seek, .write = draft_write, .tell = draft_tell};
    recorder->file = sf_open_virtual(&io, SFM_WRITE, &info, recorder);
    if (!recorder->file)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the format cannot hold %d channels at %d Hz (%s); end the name in .wav",
                       recording->name, recording->channel_count, (int)recording->sample_rate_hz, sf_strerror(NULL));
    /* The PEAK chunk holds the time of writing. AIFF keeps it, since libsndfile pads a short file without one. */
    const int container = info.format & SF_FORMAT_TYPEMASK;
    if (container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX)
        sf_command(recorder->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    /* A file of unknown length becomes plain WAV if it turns out short. */
    if (container == SF_FORMAT_RF64) sf_command(recorder->file, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    sf_command(recorder->file, SFC_SET_CLIPPING, NULL, SF_TRUE); /* So that +1 becomes the largest integer. */
    if (recording->speakers && !ta_speakers_write(recorder->file, &info, recording->speakers))
        ta_warn(recording->log, "%s cannot say which loudspeaker each channel is for; a .wav file can",
                recording->name);
    if (recording->comment && sf_set_string(recorder->file, SF_STR_COMMENT, recording->comment) != 0)
        return TA_FAIL(err, TA_FAILED, "%s: cannot store the comment: %s", draft->path, sf_strerror(recorder->file));
    *out = recorder;
    return TA_OK;
}

static ta_status write_part(ta_recorder *recorder, const double *samples, size_t count, ta_error *err) {
    const char *path = recorder->draft->path;
    bool fits = true;
    for (size_t i = 0; i < count; i++) fits &= fabs(samples[i]) <= recorder->full_scale;
    if (!fits && recorder->full_scale == 1)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the sound passes full scale, and would clip; normalize it, lower the "
                       "gain, or write a .wav file",
                       path);
    if (!fits) return TA_FAIL(err, TA_BAD_INPUT, "%s: a sample is too large for a 32-bit float; lower the gain", path);
    for (size_t i = 0; i < count; i++) recorder->buffer[i] = (float)samples[i];
    if (sf_write_float(recorder->file, recorder->buffer, (sf_count_t)count) != (sf_count_t)count)
        return TA_FAIL(err, TA_CANNOT_WRITE, "%s: cannot write: %s", path, sf_strerror(recorder->file));
    return ta_draft_check(recorder->draft, err);
}

ta_status ta_recorder_write(ta_recorder *recorder, const double *frames, size_t frame_count, ta_error *err) {
    const size_t channels = (size_t)recorder->channel_count;
    const size_t total = frame_count * channels, part = BUFFER_SAMPLES / channels * channels;
    for (size_t done = 0; done < total; done += part)
        TA_TRY(write_part(recorder, frames + done, total - done < part ? total - done : part, err));
    return TA_OK;
}

ta_status ta_recorder_finish(ta_recorder *recorder, ta_error *err) {
    const int code = sf_close(recorder->file);
    recorder->file = NULL;
    if (code)
        return TA_FAIL(err, TA_CANNOT_WRITE, "%s: cannot write: %s", recorder->draft->path, sf_error_number(code));
    return ta_draft_check(recorder->draft, err);
}
