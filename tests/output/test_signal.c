#include <math.h>

#include "output/audio/signal.h"
#include "output/sound.h"
#include "support/support.h"

static ta_pool pool;

static ta_signal make(const char *description) {
    ta_error err;
    ta_signal signal;
    assert_ok(ta_signal_create(&pool, description, 48000, NULL, &signal, &err));
    return signal;
}

static void a_step_is_held_and_a_burst_has_its_cycles(void **state) {
    (void)state;
    const ta_signal step = make("step"), burst = make("burst:1E3:2.5");
    assert_true(step.held && step.count == 1 && step.samples[0] == 1 && !burst.held && !burst.path);
    assert_int_equal(burst.count, 121);
    assert_near(burst.samples[12], 1, 1e-15);
    assert_near(burst.samples[120], 0, 1e-14);
}

static void a_windowed_burst_is_the_sine_times_a_hann_window(void **state) {
    (void)state;
    const ta_signal plain = make("burst:1000:4"), windowed = make("burst:1000:4:Hann");
    assert_int_equal(windowed.count, plain.count);
    for (int n = 0; n <= 192; n++)
        assert_near(windowed.samples[n], plain.samples[n] * pow(sin(M_PI * n / 192), 2), 1e-14);
}

static void a_chirp_spends_equal_time_in_each_octave(void **state) {
    (void)state;
    const ta_signal chirp = make("chirp:100:1600:1");
    int crossings[4] = {0};
    for (int n = 1; n < 48000; n++) crossings[n / 12000] += chirp.samples[n - 1] < 0 && chirp.samples[n] >= 0;
    for (int k = 0; k < 4; k++) assert_near(crossings[k], (25 << k) / log(2), 1);
    assert_near(chirp.samples[48000], 0, 1e-15);
}

static void a_file_keeps_its_rate_and_gives_the_mean_of_its_channels(void **state) {
    (void)state;
    const char *path = save_sound("burst.wav", (sound){22050, 2, 2, (double[]){1, 0, 0.5, -2.5}}, 0, NULL);
    const ta_signal signal = make(path);
    assert_true(signal.sample_rate_hz == 22050 && signal.count == 2 && signal.samples[0] == 0.5 &&
                signal.samples[1] == -1);
    assert_string_equal(signal.path, path);
}

static void bad_descriptions_are_refused_with_the_right_form(void **state) {
    (void)state;
    const char *const faults[][2] = {{"burst", "burst:HZ:CYCLES"},     {"burst:1000", "2 positive"},
                                     {"burst:1000:2,5", "2 positive"}, {"burst:-1:3", "positive"},
                                     {"burst:nan:3", "positive"},      {"chirp:1:2:3:4", "3 positive"},
                                     {"burst:24000:3", "Nyquist"},     {"chirp:20:200:1e9", "lasts"},
                                     {"stpe", "no such file"},         {"burst:1000:3:kaiser", ":hann"}};
    ta_error err;
    ta_signal signal;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        assert_refused(ta_signal_create(&pool, faults[i][0], 48000, NULL, &signal, &err), faults[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_is_held_and_a_burst_has_its_cycles),
        cmocka_unit_test(a_windowed_burst_is_the_sine_times_a_hann_window),
        cmocka_unit_test(a_chirp_spends_equal_time_in_each_octave),
        cmocka_unit_test(a_file_keeps_its_rate_and_gives_the_mean_of_its_channels),
        cmocka_unit_test(bad_descriptions_are_refused_with_the_right_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
