#include <malloc.h>
#include <math.h>
#include <stdlib.h>

#include "base/pool.h"
#include "support/harness.h"
#include "support/support.h"
#include "thinair.h"

static ta_pool pool;
static volatile long allocation_count;

#ifndef __SANITIZE_ADDRESS__ /* Which has an allocator of its own. */
void *libc_malloc(size_t size) __asm__("__libc_malloc");
void *libc_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *libc_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");

void *malloc(size_t size) { return allocation_count++, libc_malloc(size); }
void *calloc(size_t count, size_t size) { return allocation_count++, libc_calloc(count, size); }
void *memalign(size_t alignment, size_t size) { return allocation_count++, libc_memalign(alignment, size); }
int posix_memalign(void **out, size_t alignment, size_t size) { return !(*out = memalign(alignment, size)); }
#endif

static ta_player *make_player(const double *h, size_t count, int delay, double rate_hz, int channels) {
    ta_error err;
    ta_response *response;
    ta_player *player;
    assert_ok(ta_response_create(h, count, 48000, delay, &response, &err));
    assert_ok(ta_player_create(response, rate_hz, channels, &player, &err));
    ta_response_free(&response);
    return player;
}

static void blocks_of_any_length_give_the_direct_sum_in_place(void **state) {
    (void)state;
    enum { FRAMES = 5000 };
    const size_t lengths[] = {1, 31, 32, 33, 64, 65, 1000, 4096};
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        double *h = TA_NEW(&pool, double, lengths[i]);
        float x[FRAMES][2], y[FRAMES][2];
        for (size_t k = 0; k < lengths[i]; k++) h[k] = random_unit(&seed) - 0.5;
        for (int n = 0; n < 2 * FRAMES; n++) y[n / 2][n % 2] = x[n / 2][n % 2] = (float)(random_unit(&seed) - 0.5);
        ta_player *player = make_player(h, lengths[i], (int)i, 48000, 2);
        assert_true(ta_player_latency(player) == i && ta_player_tail(player) == lengths[i] - 1);
        ta_player_process(player, *x, TA_NEW(&pool, float, 2000), 777);
        ta_player_reset(player);
        for (size_t done = 0, count; done < FRAMES; done += count) {
            count = (size_t)fmin(pow(700, random_unit(&seed)) - 1, (double)(FRAMES - done));
            ta_player_process(player, y[done], y[done], count);
        }
        for (size_t n = 0; n < FRAMES; n++) {
            double sum = 0;
            for (size_t k = 0; k <= n && k < lengths[i]; k++) sum += h[k] * x[n - k][n % 2];
            assert_near(y[n][n % 2], sum, 1e-7 * fabs(sum) + 1e-12); /* The rounding to 32 bits. */
        }
        ta_player_free(&player);
    }
}

static void time_zero_comes_out_at_the_stated_latency_at_another_rate(void **state) {
    (void)state;
    ta_player *player = make_player((double[]){0, 0, 0, 0, 0, 1}, 6, 5, 44100, 1);
    float y[1000] = {1};
    ta_player_process(player, y, y, 1000);
    double gain = 0, moment = 0;
    for (int n = 0; n < 1000; n++) gain += y[n], moment += n * (double)y[n];
    assert_near(gain, 1, 1e-5);
    assert_near(moment / gain, (double)ta_player_latency(player), 1e-2);
    ta_player_free(&player);
}

static void playing_allocates_nothing(void **state) {
    (void)state;
    static float block[4096];
    for (size_t count = 100; count < 1000000; count *= 4) { /* Each size of hop. */
        ta_player *player = make_player(TA_NEW(&pool, double, count), count, 0, 48000, 2);
        if (!allocation_count) ta_player_free(&player), skip();
        const long before = allocation_count;
        ta_player_process(player, block, block, 2048);
        ta_player_reset(player);
        assert_int_equal(allocation_count, before);
        ta_player_free(&player);
    }
}

static void a_voice_and_its_controls_allocate_nothing(void **state) {
    (void)state;
    if (!allocation_count) skip();
    static float block[4096];
    scratch_file("horn.ow", "! unit = mm\n*\n0 5\n300 5\n*\nlabel variety position radius length reconnection\n"
                            "v valve 50 5 43 60\n*\nlabel low high\nv o x\n");
    const char *const inlets[] = {"reed", "flue"};
    for (int k = 0; k < 2; k++) {
        const char *path = scratch_file(
            "horn.yaml", "bore: horn.ow\nband: [100, 1500]\nlosses: boundary-layer\nboundaries: {inlet: %s}\n",
            inlets[k]);
        ta_voice *voice;
        ta_error err;
        assert_ok(ta_voice_create(open_file(path, (ta_simulation_options){0}), NULL, &voice, &err));
        const long before = allocation_count;
        for (int n = 0; n < 8; n++) {
            ta_voice_set_fingering(voice, n % 2);
            ta_voice_set_breath(voice, ta_voice_usual_breath(voice, n % 2));
            ta_voice_set_embouchure(voice, 2000 + n);
            ta_voice_process(voice, block, 4096);
        }
        ta_voice_reset(voice);
        assert_int_equal(allocation_count, before);
        assert_true(block[4095] != 0);
        ta_voice_free(&voice);
    }
}

static void impossible_settings_are_refused(void **state) {
    (void)state;
    ta_error err;
    ta_response *response;
    ta_player *player;
    assert_refused(ta_response_create(&(double){NAN}, 1, 48000, 0, &response, &err), "not finite");
    assert_refused(ta_response_create(&(double){1}, 1, 48000, 1, &response, &err), "delay");
    assert_ok(ta_response_create(&(double){1}, 1, 48000, 0, &response, &err));
    assert_refused(ta_player_create(response, NAN, 1, &player, &err), "sample rate");
    assert_refused(ta_player_create(response, 48000, 0, &player, &err), "channels");
    ta_response_free(&response);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_of_any_length_give_the_direct_sum_in_place),
        cmocka_unit_test(time_zero_comes_out_at_the_stated_latency_at_another_rate),
        cmocka_unit_test(playing_allocates_nothing),
        solver_test(a_voice_and_its_controls_allocate_nothing),
        cmocka_unit_test(impossible_settings_are_refused),
    };
    return run_solver_tests(tests);
}
