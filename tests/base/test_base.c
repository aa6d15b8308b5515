#include "support/support.h"

#include "base/filter.h"
#include "base/log.h"
#include "base/text.h"

static void count_release(void *count) { ++*(int *)count; }

static void a_pool_remembers_a_refusal_and_releases_its_handles(void **state) {
    (void)state;
    ta_pool pool = {0};
    ta_error err;
    int released = 0;
    assert_ok(ta_pool_defer(&pool, count_release, &released, &err));
    assert_int_equal((uintptr_t)TA_NEW(&pool, double, 3) % 64, 0);
    assert_null(TA_NEW(&pool, double, SIZE_MAX / 4));
    assert_int_equal(ta_pool_check(&pool, &err), TA_NO_MEMORY);
    ta_pool_clear(&pool);
    assert_int_equal(released, 1);
}

static void json_strings_cannot_close_a_script(void **state) {
    (void)state;
    ta_text text = {0};
    ta_text_add_json(&text, "</a>\"\n");
    assert_string_equal(text.data, "\"\\u003c/a\\u003e\\\"\\u000a\"");
    ta_text_clear(&text);
}

static void a_misspelling_finds_its_word(void **state) {
    (void)state;
    const char *const words[] = {"inlet", "outlet", "membrane"};
    assert_string_equal(ta_nearest_word("Outlte", words, 3), "outlet");
    assert_null(ta_nearest_word("piston", words, 3));
}

static void a_filter_has_the_value_of_its_formula(void **state) {
    (void)state;
    ta_filter filter = {.e = 1, .d = 2, .k = 3};
    ta_filter_add_pole(&filter, 4, 5);
    ta_filter_add_pair(&filter, 6, 7, 8, 9);
    ta_filter_scale(&filter, 10, 0.5);
    const double complex s = 0.3 + 2 * I;
    const double complex expected = 10 * (s + 2 + 3 / s + 4 / (s + 5) + (6 * s + 7) / (s * s + 8 * s + 9));
    assert_near(cabs(ta_filter_at(&filter, 2 * s) - expected), 0, 1e-12);
}

static void a_warning_is_kept_once(void **state) {
    (void)state;
    ta_log log;
    ta_log_init(&log, NULL);
    for (int i = 0; i < 2; i++) ta_warn(&log, "a gap of %g mm", 0.5);
    assert_int_equal(log.warning_count, 1);
    assert_string_equal(log.warnings[0], "a gap of 0.5 mm");
}

static void keep_note(void *kept, const char *text) { ta_text_add(kept, "%s\n", text); }

/* The log's times are moved back, as if a minute of work had been forecast two minutes ago. */
static void work_that_passes_its_forecast_gets_a_new_one(void **state) {
    (void)state;
    ta_log log;
    ta_text notes = {0};
    ta_log_init(&log, &(ta_monitor){.note = keep_note, .user = &notes});
    ta_log_phase(&log, "basis");
    ta_log_expect(&log, 60);
    assert_int_equal(ta_progress(&log, 0.1, NULL), TA_OK);
    assert_int_equal(notes.length, 0);
    log.started_s -= 120, log.forecast_at_s -= 120, log.due_s -= 120;
    for (int k = 0; k < 3; k++) assert_int_equal(ta_progress(&log, 0.5 + 0.1 * k, NULL), TA_OK);
    log.due_s -= 1000;
    ta_log_phase(&log, NULL);
    assert_int_equal(ta_progress(&log, 0.9, NULL), TA_OK);
    assert_string_equal(notes.data,
                        "this has taken 2.0 min, which is past its forecast; it should take about 2.0 min more\n");
    ta_text_clear(&notes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pool_remembers_a_refusal_and_releases_its_handles),
        cmocka_unit_test(json_strings_cannot_close_a_script),
        cmocka_unit_test(a_misspelling_finds_its_word),
        cmocka_unit_test(a_filter_has_the_value_of_its_formula),
        cmocka_unit_test(a_warning_is_kept_once),
        cmocka_unit_test(work_that_passes_its_forecast_gets_a_new_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
