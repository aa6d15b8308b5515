#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files/drafts.h"
#include "base/text.h"
#include "output/sample.h"
#include "output/sound.h"
#include "support/support.h"
#include "thinair/audio.h"

static ta_pool pool;
static listener heard;
static ta_auralization outcome;

static ta_status play(const char *response_path, const char *input, const char *output, ta_auralize_options options,
                      ta_error *err) {
    const ta_monitor monitor = listen_with(&heard);
    ta_response *response;
    TA_TRY(ta_response_read(response_path, &monitor, &response, err));
    const ta_status status = ta_auralize(response, input, output, &options, &monitor, &outcome, err);
    ta_response_free(&response);
    return status;
}

static sound played(const char *response_path, const char *input) {
    ta_error err;
    assert_ok(play(response_path, input, scratch_path("out.wav"), (ta_auralize_options){0}, &err));
    return load_sound(&pool, scratch_path("out.wav"));
}

static const char *unit_response(int rate_hz) {
    return save_sound("unit.wav", (sound){rate_hz, 1, 1, &(double){1}}, 0, NULL);
}

static double direct_sum(sound h, sound x, int channel, int n) {
    double sum = 0;
    for (int k = n < x.frames ? 0 : n - x.frames + 1; k <= n && k < h.frames; k++)
        sum +=
            h.samples[k * h.channels + channel % h.channels] * x.samples[(n - k) * x.channels + channel % x.channels];
    return sum;
}

static void output_equals_direct_convolution(void **state) {
    (void)state;
    /* Taps, their channels, the delay; frames, their channels. The last response takes several partitions. */
    const int cases[][5] = {
        {1, 1, 0, 1, 1},        {96, 1, 0, 4000, 2}, {700, 1, 33, 20000, 3},        {5000, 2, 4999, 7, 1},
        {3000, 2, 10, 9000, 2}, {2, 1, 1, 8188, 1},  {300000, 1, 140000, 140000, 2}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const sound h = make_noise(&pool, 48000, cases[i][1], cases[i][0], i);
        const sound x = make_noise(&pool, 48000, cases[i][4], cases[i][3], i + 100);
        const int delay = cases[i][2];
        const char *comment = ta_pool_printf(&pool, "thinair scale=1 delay_samples=%d unit=Pa/V", delay);
        const sound y = played(save_sound("h.wav", h, 0, comment), save_sound("x.wav", x, 0, NULL));
        assert_int_equal(y.frames, x.frames + h.frames - 1 - delay);
        assert_int_equal(y.channels, h.channels > x.channels ? h.channels : x.channels);
        for (int n = y.frames - 1; n >= 0; n -= h.frames > 10000 ? 2003 : 1)
            for (int c = 0; c < y.channels; c++) /* The bound is the rounding to 32 bits. */
                assert_near(y.samples[n * y.channels + c], direct_sum(h, x, c, n + delay), 1e-7 * outcome.peak);
    }
}

static void a_tone_keeps_its_level_and_phase_at_any_pair_of_rates(void **state) {
    (void)state;
    const int rates_hz[] = {44100, 48000, 96000, 47999};
    for (int i = 0; i < 32; i++) {
        const int response_hz = rates_hz[i % 4], rate_hz = rates_hz[i / 4 % 4];
        const double tone_hz = i < 16 ? 1000 : 20000;
        /* Half the input, at time zero: nothing tests a resampler harder than a first tap. */
        const char *response = save_sound("h.wav", (sound){response_hz, 1, 4, (double[]){0, 0, 0, 0.5}}, 0,
                                          "thinair scale=1 delay_samples=3 unit=1");
        sound x = make_noise(&pool, rate_hz, 1, 4000, 0);
        for (int n = 0; n < x.frames; n++) x.samples[n] = sin(2 * M_PI * tone_hz * n / rate_hz);
        const sound y = played(response, save_sound("x.wav", x, 0, NULL));
        assert_int_equal(y.rate_hz, rate_hz);
        for (int n = 1000; n < 3000; n++) assert_near(y.samples[n], x.samples[n] / 2, 1e-5); /* 0.0002 dB. */
    }
}

static void gain_is_applied_only_when_asked_for_and_never_clips(void **state) {
    (void)state;
    ta_error err;
    const char *h = unit_response(8000), *x = save_sound("x.wav", (sound){8000, 1, 2, (double[]){1, -4}}, 0, NULL);
    const char *wav = scratch_path("gain.wav"), *flac = scratch_path("gain.flac");
    assert_near(played(h, x).samples[1], -4, 1e-6);
    assert_non_null(strstr(heard.warning, "12.0 dB above full scale"));
    assert_ok(play(h, x, wav, (ta_auralize_options){.gain_db = -20}, &err));
    assert_near(load_sound(&pool, wav).samples[1], -0.4, 1e-7);
    assert_int_equal(heard.warning_count, 0);
    assert_refused(play(h, x, flac, (ta_auralize_options){0}, &err), "would clip");
    assert_int_equal(access(flac, F_OK), -1);
    const char *const names[] = {"n.wav", "n.flac", "n.aiff", "n.caf", "n.W64", "n"};
    for (int i = 0; i < 6; i++) {
        assert_ok(play(h, x, scratch_path(names[i]), (ta_auralize_options){.normalize = true}, &err));
        assert_near(outcome.gain_db, -1 - 20 * log10(4), 1e-9);
        const sound y = load_sound(&pool, scratch_path(names[i]));
        assert_int_equal(y.frames, 2);
        assert_near(y.samples[1], -pow(10, -0.05), 1e-6);
    }
    assert_refused(play(h, x, wav, (ta_auralize_options){.gain_db = NAN}, &err), "the gain");
    assert_refused(play(h, x, scratch_path("a.xyz"), (ta_auralize_options){0}, &err), "cannot write .xyz");
    x = save_sound("x.wav", (sound){8000, 1, 1, &(double){0}}, 0, NULL);
    assert_ok(play(h, x, wav, (ta_auralize_options){.normalize = true}, &err));
    assert_non_null(strstr(heard.warning, "silent"));
}

static void bad_input_is_refused_and_earlier_output_stays(void **state) {
    (void)state;
    ta_error err;
    const ta_auralize_options plain = {0};
    sound noise = make_noise(&pool, 8000, 2, 30000, 1);
    const char *h = unit_response(8000), *x = save_sound("x.wav", noise, 0, NULL),
               *out = scratch_file("kept.wav", "kept");
    assert_refused(play(h, x, x, plain, &err), "would replace the input");
    assert_int_equal(symlink(h, scratch_path("alias.wav")), 0);
    assert_refused(play(h, x, scratch_path("alias.wav"), plain, &err), "would replace the input");
    assert_refused(play(save_sound("h3.wav", make_noise(&pool, 8000, 3, 9, 1), 0, NULL), x, out, plain, &err),
                   "2 channels");
    assert_refused(play(h, scratch_path("absent.wav"), out, plain, &err), "No such file");
    assert_refused(play(h, scratch_file("text.au", "This is no sound, whatever the name."), out, plain, &err),
                   "as audio");
    assert_refused(play(h, save_sound("none.wav", (sound){8000, 1, 0, NULL}, 0, NULL), out, plain, &err), "no samples");
    assert_refused(play(save_sound("late.wav", noise, 0, "thinair delay_samples=30000"), x, out, plain, &err),
                   "delay_samples");
    noise.samples[2 * 29000 + 1] = NAN;
    x = save_sound("nan.wav", noise, 0, NULL);
    assert_refused(play(h, x, out, plain, &err), "sample 29000 of channel 2");
    assert_refused(play(x, h, out, plain, &err), "NaN");
    assert_string_equal(read_bytes(&pool, out, NULL), "kept");
}

static void a_truncated_file_gets_a_warning_in_every_container(void **state) {
    (void)state;
    const int formats[] = {
        SF_FORMAT_WAV, SF_FORMAT_WAV | SF_ENDIAN_BIG, SF_FORMAT_RF64, SF_FORMAT_W64, SF_FORMAT_AIFF, SF_FORMAT_AU,
        SF_FORMAT_FLAC};
    const sound noise = make_noise(&pool, 8000, 1, 20001, 2);
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        const char *path = save_sound("cut", noise, formats[i] | SF_FORMAT_PCM_24, NULL);
        assert_int_equal(played(unit_response(8000), path).frames, noise.frames);
        assert_int_equal(heard.warning_count, 0);
        assert_int_equal(truncate(path, 30000), 0);
        assert_in_range(played(unit_response(8000), path).frames, 4000, 10000);
        assert_non_null(strstr(heard.warning, "truncated"));
    }
}

static void a_truncated_ogg_file_gets_a_warning(void **state) {
    (void)state;
    const char *path =
        save_sound("cut.ogg", make_noise(&pool, 44100, 1, 100000, 3), SF_FORMAT_OGG | SF_FORMAT_VORBIS, NULL);
    size_t size;
    read_bytes(&pool, path, &size);
    assert_int_equal(played(unit_response(44100), path).frames, 100000);
    assert_int_equal(heard.warning_count, 0);
    assert_int_equal(truncate(path, (off_t)size * 3 / 4), 0);
    assert_in_range(played(unit_response(44100), path).frames, 10000, 90000);
    assert_non_null(strstr(heard.warning, "truncated"));
}

/* Plays a plain WAV file of two samples, each of 24 bits in 4 bytes. */
static ta_status play_padded(uint32_t first, uint32_t second, ta_error *err) {
    const uint32_t sizes[] = {44, 16, 0x10001, 8000, 32000, 24 << 16 | 4, 8, first, second};
    const char *const before[] = {"RIFF", "WAVEfmt ", "", "", "", "", "data", "", ""};
    ta_text bytes = {0};
    for (int i = 0; i < 9; i++) {
        ta_text_append(&bytes, before[i], strlen(before[i]));
        for (int k = 0; k < 4; k++) ta_text_append(&bytes, &(uint8_t){sizes[i] >> 8 * k}, 1);
    }
    assert_int_equal(ta_file_replace(scratch_path("padded.wav"), bytes.data, bytes.length, err), TA_OK);
    ta_text_clear(&bytes);
    return play(unit_response(8000), scratch_path("padded.wav"), scratch_path("out.wav"), (ta_auralize_options){0},
                err);
}

static void padded_samples_are_read_from_whichever_end_holds_them(void **state) {
    (void)state;
    ta_error err;
    const uint32_t layouts[][2] = {{0x40000100, 0xe0000000}, {0x00400001, 0x00e00000}, {0x00400001, 0xffe00000}};
    for (int i = 0; i < 3; i++) {
        assert_ok(play_padded(layouts[i][0], layouts[i][1], &err));
        assert_near(load_sound(&pool, scratch_path("out.wav")).samples[1], -0.25, 1e-9);
        assert_int_equal(heard.warning_count, i > 0);
    }
    assert_refused(play_padded(0x12345678, 0, &err), "no known layout");
}

static void a_result_gives_the_response_of_a_named_receiver(void **state) {
    (void)state;
    ta_error err;
    ta_response *response;
    ta_result *result = sample_result(2, (const char *[]){"coil", "mic"});
    result->channels[0].samples = NULL;
    assert_refused(ta_response_from_result(result, "coil", &response, &err), "use one of: mic");
    assert_ok(ta_response_from_result(result, NULL, &response, &err));
    assert_ok(ta_auralize(response, unit_response(48000), scratch_path("out.wav"), NULL, NULL, NULL, &err));
    assert_near(load_sound(&pool, scratch_path("out.wav")).samples[0], result->channels[1].samples[32], 1e-9);
    ta_response_free(&response);
    ta_result_free(&result);
}

/* A row of audio.tsv: file, rate, channels, frames, peak, rms, format, refusal, note. */
static void check_corpus_file(char *const *row) {
    ta_error err;
    const char *path = corpus_path(ta_pool_printf(&pool, "audio/%s", row[0]));
    if (strcmp(row[7], "-") != 0) {
        assert_refused(play(unit_response(8000), path, scratch_path("out.wav"), (ta_auralize_options){0}, &err),
                       row[7]);
        return;
    }
    const sound y = played(unit_response((int)strtol(row[1], NULL, 10)), path);
    assert_int_equal(y.channels, strtol(row[2], NULL, 10));
    assert_int_equal(y.frames, strtol(row[3], NULL, 10));
    assert_int_equal(strstr(heard.warning, "truncated") != NULL, strstr(row[8], "truncated") != NULL);
    char *intended = strstr(row[8], "intended samples are");
    if (intended) {
        intended += strlen("intended samples are");
        for (int i = 0; i < y.frames * y.channels; i++)
            assert_near(y.samples[i] * 0x1p23, ta_strtod(intended, &intended), 0.01);
        return;
    }
    double energy = 0;
    for (int i = 0; i < y.frames * y.channels; i++) energy += y.samples[i] * y.samples[i];
    assert_near(outcome.peak, ta_strtod(row[4], NULL), 1e-6 * outcome.peak); /* The table has seven digits. */
    assert_near(sqrt(energy / y.frames / y.channels), ta_strtod(row[5], NULL), 1e-6 * outcome.peak);
    played(unit_response(48000), path);
}

static void every_file_of_the_corpus_is_played_or_refused_with_its_cause(void **state) {
    (void)state;
    char *table = read_bytes(&pool, corpus_path("audio.tsv"), NULL);
    strsep(&table, "\n");
    int count = 0;
    for (char *line; (line = strsep(&table, "\n")) && *line; count++) {
        char *row[9];
        for (int i = 0; i < 9; i++) row[i] = line ? strsep(&line, "\t") : "";
        check_corpus_file(row);
    }
    assert_true(count > 0);
}

/* Each channel holds a tone whose level tells its place in the file. */
static void surround_sound_keeps_its_loudspeakers(void **state) {
    (void)state;
    enum { FRAMES = 8000 };
    sound tones = make_noise(&pool, 48000, 6, FRAMES, 1);
    for (int i = 0; i < 6 * FRAMES; i++) tones.samples[i] = 0.1 * (1 + i % 6) * sin(0.01 * floor(i / 6.0));
    const sound out =
        played(unit_response(48000), save_sound("six.ogg", tones, SF_FORMAT_OGG | SF_FORMAT_VORBIS, NULL));
    const int vorbis_places[] = {1, 3, 2, 6, 4, 5}; /* Of left, right, centre, LFE, rear left and rear right. */
    for (int c = 0; c < 6; c++) {
        double energy = 0;
        for (int n = 0; n < FRAMES; n++) energy += pow(out.samples[6 * n + c], 2);
        assert_near(sqrt(2 * energy / FRAMES), 0.1 * vorbis_places[c],
                    c == 3 ? 0.2 : 0.02); /* Vorbis codes the LFE coarsely. */
    }

    int map[4] = {SF_CHANNEL_MAP_LEFT, SF_CHANNEL_MAP_RIGHT, SF_CHANNEL_MAP_SIDE_LEFT, SF_CHANNEL_MAP_SIDE_RIGHT},
        kept[4];
    SF_INFO info = {.samplerate = 48000, .channels = 4, .format = SF_FORMAT_WAVEX | SF_FORMAT_PCM_16};
    SNDFILE *file = sf_open(scratch_path("quad.wav"), SFM_WRITE, &info);
    assert_true(sf_command(file, SFC_SET_CHANNEL_MAP_INFO, map, sizeof map));
    sf_writef_double(file, tones.samples, 100);
    sf_close(file);
    played(unit_response(48000), scratch_path("quad.wav"));
    file = sf_open(scratch_path("out.wav"), SFM_READ, &(SF_INFO){0});
    assert_true(sf_command(file, SFC_GET_CHANNEL_MAP_INFO, kept, sizeof kept));
    sf_close(file);
    assert_memory_equal(kept, map, sizeof map);
    ta_error err;
    assert_ok(
        play(unit_response(48000), scratch_path("quad.wav"), scratch_path("out.flac"), (ta_auralize_options){0}, &err));
    assert_non_null(strstr(heard.warning, "which loudspeaker"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(surround_sound_keeps_its_loudspeakers),
        cmocka_unit_test(output_equals_direct_convolution),
        cmocka_unit_test(a_tone_keeps_its_level_and_phase_at_any_pair_of_rates),
        cmocka_unit_test(gain_is_applied_only_when_asked_for_and_never_clips),
        cmocka_unit_test(bad_input_is_refused_and_earlier_output_stays),
        cmocka_unit_test(a_truncated_file_gets_a_warning_in_every_container),
        cmocka_unit_test(a_truncated_ogg_file_gets_a_warning),
        cmocka_unit_test(padded_samples_are_read_from_whichever_end_holds_them),
        cmocka_unit_test(a_result_gives_the_response_of_a_named_receiver),
        cmocka_unit_test(every_file_of_the_corpus_is_played_or_refused_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
