#include <math.h>

#include "numerics/dsp/fft.h"
#include "support/support.h"

static void sizes_are_the_least_even_smooth_ones(void **state) {
    (void)state;
    const size_t cases[][2] = {{0, 2}, {3, 4}, {13, 16}, {15, 16}, {25, 30}, {4096, 4096}, {4097, 4320}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) assert_int_equal(ta_fft_size(cases[i][0]), cases[i][1]);
}

static void a_delayed_impulse_turns_each_bin_and_comes_back(void **state) {
    (void)state;
    enum { N = 30, DELAY = 7 };
    ta_error err;
    double x[N] = {[DELAY] = 1}, back[N];
    double complex X[N / 2 + 1];
    assert_ok(ta_fft_forward(N, x, X, &err));
    for (int k = 0; k <= N / 2; k++) assert_near(cabs(X[k] - cexp(-2 * M_PI * I * k * DELAY / N)), 0, 1e-14);
    assert_ok(ta_fft_inverse(N, X, back, &err));
    for (int j = 0; j < N; j++) assert_near(back[j], x[j], 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_are_the_least_even_smooth_ones),
        cmocka_unit_test(a_delayed_impulse_turns_each_bin_and_comes_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
