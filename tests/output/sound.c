#include "output/sound.h"

#include "base/text.h"
#include "support/support.h"

sound make_noise(ta_pool *pool, int rate_hz, int channels, int frames, uint64_t seed) {
    const sound s = {rate_hz, channels, frames, TA_NEW(pool, double, ((size_t)frames * channels))};
    for (int i = 0; i < frames * channels; i++) s.samples[i] = random_unit(&seed) - 0.5;
    return s;
}

const char *save_sound(const char *name, sound s, int format, const char *comment) {
    SF_INFO info = {
        .samplerate = s.rate_hz, .channels = s.channels, .format = format ? format : SF_FORMAT_WAV | SF_FORMAT_DOUBLE};
    SNDFILE *file = sf_open(scratch_path(name), SFM_WRITE, &info);
    assert_non_null(file);
    if (comment) sf_set_string(file, SF_STR_COMMENT, comment);
    assert_int_equal(sf_writef_double(file, s.samples, s.frames), s.frames);
    sf_close(file);
    return scratch_path(name);
}

sound load_sound(ta_pool *pool, const char *path) {
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    assert_non_null(file);
    const sound s = {info.samplerate, info.channels, (int)info.frames,
                     TA_NEW(pool, double, ((size_t)info.frames * info.channels))};
    assert_int_equal(sf_readf_double(file, s.samples, s.frames), s.frames);
    sf_close(file);
    return s;
}

static void keep_warning(void *user, const char *text) {
    listener *heard = user;
    heard->warning_count++;
    ta_format(heard->warning, sizeof heard->warning, "%s", text);
}

ta_monitor listen_with(listener *heard) {
    *heard = (listener){0};
    return (ta_monitor){.warning = keep_warning, .user = heard};
}
