/* What a measurement's header and comments say of its columns. */
#include "support/support.h"

#include "case/parse/frequency_table.h"

static void a_measurement_s_header_gives_its_unit(void **state) {
    static const struct {
        const char *name, *head;
        ta_table_form form;
        double first_hz;
    } FILES[] = {
        {"a.csv", "Frequency (Hz),dB re 20 uPa", TA_TABLE_SPL, 100},
        {"a.csv", "Frequency (kHz),Level (dB re 20 \u00B5Pa)", TA_TABLE_SPL, 1e5},
        {"a.csv", "Frequency,Sound pressure level (dB)", TA_TABLE_SPL, 100},
        {"a.csv", "Frequency,Magnitude (dBV)", TA_TABLE_RELATIVE, 100},
        {"a.csv", "Hz,dBFS", TA_TABLE_RELATIVE, 100},
        {"a.csv", "Hz,dB re 1 kHz", TA_TABLE_RELATIVE, 100},
        {"a.csv", "frequency,raw", TA_TABLE_RELATIVE, 100},
        {"a.csv", "frequency_hz,level_db", TA_TABLE_LEVELS, 100},
        {"a.frd", "* Sensitivity 88 dB at 1 kHz", TA_TABLE_SPL, 100},
        {"a.frd", "* Freq(kHz), SPL(dB)\n* sampled at 48 kHz", TA_TABLE_SPL, 1e5},
        {"a.frd", "* Freq(Hz), SPL(dB)\n* smoothed above a few kHz", TA_TABLE_SPL, 100},
        {"a.zma", "* Fs 42 Hz, 88 dB", TA_TABLE_OHMS, 100},
    };
    (void)state;
    ta_pool pool = {0};
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        ta_table read;
        ta_error err;
        const char *path = scratch_file(FILES[i].name, "%s\n100,10\n200,6\n100,30\n", FILES[i].head);
        assert_ok(ta_measured_table_read(&pool, path, &read, &err));
        assert_int_equal(read.form, FILES[i].form);
        assert_int_equal(read.repeat_count, 1);
        assert_near(read.rows[0].frequency_hz, FILES[i].first_hz, 0);
        assert_near(cabs(read.rows[0].impedance), read.form == TA_TABLE_OHMS ? 20 : 10, 1e-9);
    }
    ta_pool_clear(&pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_measurement_s_header_gives_its_unit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
