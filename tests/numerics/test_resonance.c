#include <math.h>

#include "numerics/dsp/resonance.h"
#include "support/support.h"

enum { COUNT = 2000 };

static double complex band_pass(double hz, double centre_hz, double q) {
    return 1 / (1 + I * q * (hz / centre_hz - centre_hz / hz));
}

static void frequency_height_and_q_hold_from_broad_peaks_to_ones_between_samples(void **state) {
    (void)state;
    const double qs[] = {1, 5, 50, 500, 1500}; /* The samples lie 5 Hz apart; the last peak is 2 Hz wide. */
    for (int k = 0; k < 5; k++) {
        double hz[COUNT];
        double complex H[COUNT];
        for (int i = 0; i < COUNT; i++) hz[i] = 20 + 5 * i, H[i] = 7 * band_pass(hz[i], 3001.7, qs[k]);
        ta_resonance peaks[4];
        assert_int_equal(ta_resonances_find(COUNT, hz, H, 4, peaks), 1);
        assert_near(peaks[0].frequency_hz, 3001.7, 0.01);
        assert_near(peaks[0].magnitude, 7, 0.05);
        assert_near(peaks[0].q, qs[k], 0.01 * qs[k]);
    }
}

static void ripple_is_no_resonance(void **state) {
    (void)state;
    double hz[COUNT];
    double complex H[COUNT];
    for (int i = 0; i < COUNT; i++)
        hz[i] = 20 + 5 * i, H[i] = (band_pass(hz[i], 500, 10) + band_pass(hz[i], 6000, 20)) * (1 + 0.01 * sin(i));
    ta_resonance peaks[4];
    assert_int_equal(ta_resonances_find(COUNT, hz, H, 4, peaks), 2);
    assert_near(peaks[1].frequency_hz, 6000, 20);
    assert_near(peaks[1].q, 20, 1);
}

static void a_background_and_a_delay_leave_q_as_it_is(void **state) {
    (void)state;
    const double complex backgrounds[] = {0.5, 0.8 * I, -1.5 * I};
    for (int k = 0; k < 3; k++) {
        double hz[COUNT];
        double complex H[COUNT];
        for (int i = 0; i < COUNT; i++)
            hz[i] = 20 + 5 * i, H[i] = (band_pass(hz[i], 4000, 60) + backgrounds[k]) * cexp(-0.01 * I * hz[i]);
        ta_resonance peaks[4];
        assert_int_equal(ta_resonances_find(COUNT, hz, H, 4, peaks), 1);
        assert_near(peaks[0].q, 60, 0.6);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frequency_height_and_q_hold_from_broad_peaks_to_ones_between_samples),
        cmocka_unit_test(ripple_is_no_resonance),
        cmocka_unit_test(a_background_and_a_delay_leave_q_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
