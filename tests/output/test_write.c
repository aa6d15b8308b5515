#include <math.h>
#include <signal.h>
#include <sndfile.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/files/drafts.h"
#include "base/text.h"
#include "output/export/summary.h"
#include "output/sample.h"
#include "support/support.h"

static const char *const mic[] = {"mic"};

static const char *contents(ta_result *result, const char *name) {
    return read_bytes(&result->pool, scratch_path(name), NULL);
}

/* The numbers on the line that begins so. */
static void read_row(const char *text, const char *beginning, int count, double *numbers) {
    char *place = strstr(text, beginning);
    assert_non_null(place);
    for (int i = 0; i < count; i++) numbers[i] = ta_strtod(place + 1, &place);
}

static void wav_holds_the_samples_the_comment_and_no_timestamp(void **state) {
    (void)state;
    ta_error err;
    ta_result *result = sample_result(1, mic);
    assert_ok(ta_result_write(result, scratch_path("wav/in/here"), NULL, NULL, &err));
    assert_int_equal(count_entries(scratch_path("wav/in/here")), 5);
    SF_INFO info = {0};
    SNDFILE *file = sf_open(scratch_path("wav/in/here/mic.wav"), SFM_READ, &info);
    assert_true(info.format == (SF_FORMAT_WAV | SF_FORMAT_FLOAT) && info.channels == 1 && info.samplerate == 48000);
    assert_string_equal(sf_get_string(file, SF_STR_COMMENT), "thinair scale=0.5 delay_samples=32 unit=Pa/V");
    float samples[5000];
    assert_int_equal(sf_read_float(file, samples, 5000), 4096);
    for (int n = 0; n < 4096; n++) assert_true(samples[n] == (float)result->channels[0].samples[n]);
    sf_close(file);
    assert_null(memmem(contents(result, "wav/in/here/mic.wav"), 300, "PEAK", 4));
    ta_result_free(&result);
}

static void tables_hold_the_spectrum_in_their_own_units(void **state) {
    (void)state;
    ta_error err;
    ta_result *result = sample_result(2, (const char *[]){"mic", "coil"});
    result->channels[1].kind = TA_RECEIVE_ELECTRICAL;
    result->channels[1].samples = NULL;
    assert_ok(ta_result_write(result, scratch_path("tables"), &(ta_write_options){true, true, true}, NULL, &err));
    assert_int_equal(count_entries(scratch_path("tables")), 7);
    const char *csv = contents(result, "tables/mic.csv"), *frd = contents(result, "tables/mic.frd");
    assert_ptr_equal(strstr(csv, "frequency_hz,re,im,level_db,phase_deg\n250,"), csv);
    double row[5];
    read_row(csv, "\n1250,", 5, row);
    assert_near(cabs(row[1] + I * row[2] - 2 / (1 + 4.5 * I)), 0, 1e-9);
    assert_near(row[3], 10 * log10(4 / 21.25), 1e-6);
    assert_near(row[4], -atan(4.5) * 180 / M_PI, 1e-6);
    assert_true(frd[0] == '*' && strstr(frd, "2.83 V"));
    read_row(frd, "\n1000.0", 3, row);
    assert_near(row[1], 109.0357, 1e-4); /* 5.66 Pa. */
    read_row(contents(result, "tables/coil.zma"), "\n1000.0", 3, row);
    assert_near(row[1], 2, 1e-6);
    assert_non_null(strstr(contents(result, "tables/power.csv"), "\n1000,4,0.2,0.1,0\n"));
    ta_result_free(&result);
}

static void a_run_is_tabled_against_time(void **state) {
    (void)state;
    ta_error err;
    ta_result *result = sample_result(1, mic);
    result->job = TA_JOB_RUN;
    result->delay_samples = 0;
    result->channels[0].spectrum = result->channels[0].dense = NULL;
    assert_ok(ta_result_write(result, scratch_path("run"), NULL, NULL, &err));
    const char *csv = contents(result, "run/mic.csv");
    assert_ptr_equal(strstr(csv, "time_s,value\n0,0\n"), csv);
    double row[2];
    read_row(csv, "\n0.001,", 2, row);
    assert_near(row[1], result->channels[0].samples[48], 1e-10);
    assert_int_equal(ta_result_output(result, 0).frequency_count, 0);
    ta_result_free(&result);
}

static void summaries_name_the_resonance_and_the_check(void **state) {
    (void)state;
    ta_error err;
    ta_result *result = sample_result(1, mic);
    ta_warn(&result->log, "a \"quoted\" word");
    result->check_count = 1;
    result->check_hz = (double[]){500};
    result->channels[0].stepped = (double complex[]){10 * I};
    result->channels[0].model = result->channels[0].paper = (double complex[]){10.1 * I};
    result->channels[0].check_errors = (double[]){0.0099};
    char *text;
    assert_ok(ta_result_describe(result, true, &text, &err));
    const char *const parts[] = {"\"unknowns\": 1234,", "\"samples\": 4096,",    "\"highpass_hz\": 0,",
                                 "\"scale\": 0.5,",     "a \\\"quoted\\\" word", "\"q\": 10}",
                                 "\"ir\": [0, 10]"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) assert_non_null(strstr(text, parts[i]));
    ta_string_free(&text);
    assert_ok(ta_result_describe(result, false, &text, &err));
    assert_non_null(strstr(text, "1000 Hz (Q 10"));
    assert_non_null(strstr(text, "500.0     20.000    90.00     20.086    90.00     20.086    90.00     0.9900 %"));
    ta_string_free(&text);
    ta_result_free(&result);
}

static void names_neither_leave_the_folder_nor_collide(void **state) {
    (void)state;
    ta_error err;
    const char *const names[] = {"../up", "a/b", "a_b", "A_B", "power", "..", "<b>=1+1", "two\nlines"};
    ta_result *result = sample_result(8, names);
    assert_ok(ta_result_write(result, scratch_path("names/out"), &(ta_write_options){.frd = true}, NULL, &err));
    assert_int_equal(count_entries(scratch_path("names")), 1);
    assert_int_equal(count_entries(scratch_path("names/out")), 3 * 8 + 3);
    assert_non_null(strstr(contents(result, "names/out/a_b.frd"), "receiver a_b of"));
    assert_non_null(strstr(contents(result, "names/out/a_b-2.frd"), "receiver a/b of"));
    assert_non_null(strstr(contents(result, "names/out/two_lines.frd"), "receiver two_lines of"));
    assert_non_null(strstr(contents(result, "names/out/<b>=1+1.csv"), "level_db"));
    assert_non_null(strstr(contents(result, "names/out/power.csv"), "level_db"));
    assert_non_null(strstr(contents(result, "names/out/power-2.csv"), "viscous_w"));
    assert_non_null(strstr(contents(result, "names/out/summary.json"), "are named \\\"_._up\\\""));
    ta_result_free(&result);
}

static void a_link_in_the_folder_is_replaced_and_not_followed(void **state) {
    (void)state;
    ta_error err;
    ta_result *result = sample_result(1, mic);
    assert_int_equal(mkdir(scratch_path("link"), 0777), 0);
    assert_int_equal(symlink(scratch_file("outside", "kept"), scratch_path("link/mic.csv")), 0);
    assert_ok(ta_result_write(result, scratch_path("link"), NULL, NULL, &err));
    assert_string_equal(contents(result, "outside"), "kept");
    ta_result_free(&result);
}

/* A folder with one earlier result, and the check that it is still just that. */
static const char *earlier_folder(const char *name) {
    char file[64];
    ta_format(file, sizeof file, "%s/mic.wav", name);
    assert_int_equal(mkdir(scratch_path(name), 0777), 0);
    scratch_file(file, "earlier");
    return scratch_path(name);
}

static void assert_untouched(ta_result *result, const char *folder, int entry_count) {
    assert_int_equal(count_entries(folder), entry_count);
    assert_string_equal(read_bytes(&result->pool, ta_pool_printf(&result->pool, "%s/mic.wav", folder), NULL),
                        "earlier");
}

static void a_refusal_leaves_earlier_results(void **state) {
    (void)state;
    ta_error err;
    ta_result *result = sample_result(1, mic);
    const char *folder = earlier_folder("refused");
    result->input_count = 1;
    result->input_paths = (const char *[]){scratch_file("refused/./power.csv", "an impedance table")};
    assert_refused(ta_result_write(result, folder, NULL, NULL, &err), "would replace the input");
    result->input_count = 0;
    assert_int_equal(mkdir(scratch_path("refused/report.html"), 0777), 0);
    assert_refused(ta_result_write(result, folder, NULL, NULL, &err), "is a folder");
    result->channels[0].samples[77] = NAN;
    assert_int_equal(ta_result_write(result, folder, NULL, NULL, &err), TA_FAILED);
    assert_non_null(strstr(err.message, "not finite"));
    assert_untouched(result, folder, 3);
    result->channels[0].samples[77] = 1e39;
    assert_refused(ta_result_write(result, scratch_path("new/folder"), NULL, NULL, &err), "too large");
    assert_int_equal(count_entries(scratch_path("new")), -1);
    ta_result_free(&result);
}

/* Writes in a child whose files may not pass a size: past it, the child is killed or sees a full disk. */
static int write_with_limit(const ta_result *result, const char *folder, rlim_t bytes, bool kill) {
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGXFSZ, kill ? SIG_DFL : SIG_IGN);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){bytes, bytes});
        _exit(ta_result_write(result, folder, NULL, NULL, NULL));
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return status;
}

static void a_full_disk_or_a_kill_leaves_earlier_results(void **state) {
    (void)state;
    ta_result *result = sample_result(1, mic);
    const char *folder = earlier_folder("full");
    const rlim_t limits[] = {20, 10000, 16400, 20000}; /* In the WAV file's header, middle and end; in the report. */
    for (int i = 0; i < 4; i++) {
        assert_int_equal(WEXITSTATUS(write_with_limit(result, folder, limits[i], false)), TA_CANNOT_WRITE);
        assert_untouched(result, folder, 1);
    }
    assert_true(WIFSIGNALED(write_with_limit(result, folder, 20000, true)));
    assert_string_equal(contents(result, "full/mic.wav"), "earlier");
    assert_int_equal(access(scratch_path("full/mic.csv"), F_OK), -1);
    ta_result_free(&result);
}

static void folders_are_checked_without_being_made(void **state) {
    (void)state;
    ta_error err;
    assert_ok(ta_folder_check(scratch_path("not/yet/"), &err));
    assert_int_equal(count_entries(scratch_path("not")), -1);
    assert_refused(ta_folder_check(scratch_file("plain", "text"), &err), "not a folder");
    assert_refused(ta_folder_check(scratch_path("plain/below"), &err), "not a folder");
    assert_refused(ta_folder_check("", &err), "empty");
    assert_int_equal(mkdir(scratch_path("locked"), 0555), 0);
    if (geteuid() != 0) assert_int_equal(ta_folder_check(scratch_path("locked/out"), &err), TA_CANNOT_WRITE);
}

static void a_chosen_path_may_be_a_link_but_no_pipe(void **state) {
    (void)state;
    ta_error err;
    ta_pool pool = {0};
    assert_int_equal(symlink(scratch_file("model", "old"), scratch_path("latest")), 0);
    assert_ok(ta_file_replace(scratch_path("latest"), "new", 3, &err));
    assert_string_equal(read_bytes(&pool, scratch_path("model"), NULL), "new");
    assert_int_equal(mkfifo(scratch_path("pipe"), 0666), 0);
    assert_refused(ta_file_replace(scratch_path("pipe"), "new", 3, &err), "device or pipe");
    ta_pool_clear(&pool);
}

static void write_as(const char *name, const char *title) {
    ta_error err;
    ta_result *result = sample_result(1, &name);
    result->title = title;
    assert_ok(ta_result_write(result, scratch_path("again"), &(ta_write_options){.no_report = true}, NULL, &err));
    ta_result_free(&result);
}

static bool is_there(const char *name) { return access(scratch_path(name), F_OK) == 0; }

static void a_second_run_removes_the_files_of_the_first_and_no_others(void **state) {
    (void)state;
    ta_pool pool = {0};
    write_as("old <1>", "case.yaml");
    scratch_file("again/old <1>.frd", "the user's own");
    assert_int_equal(utimes(scratch_path("again/old <1>.csv"), (struct timeval[]){{4e9, 0}, {4e9, 0}}), 0);
    write_as("new", "case.yaml");
    assert_true(!is_there("again/old <1>.wav") && is_there("again/old <1>.frd") && is_there("again/old <1>.csv"));
    assert_non_null(strstr(read_bytes(&pool, scratch_path("again/summary.json"), NULL), "has been changed since"));

    scratch_file("outside.txt", "kept");
    assert_int_equal(symlink("..", scratch_path("again/up")), 0);
    scratch_file("again/summary.json",
                 "{\n  \"version\": 1,\n  \"files\": [\"../outside.txt\", \"up/outside.txt\"\n  ]\n}");
    write_as("new", "case.yaml");
    assert_true(is_there("outside.txt"));

    scratch_file("again/summary.json", "{\n  \"version\": \"0.1.0\", \"new\": {\"file_stem\": \"new\"}}");
    write_as("newer", "caf\xe9 \xc3\xa9.yaml");
    const char *summary = read_bytes(&pool, scratch_path("again/summary.json"), NULL);
    assert_true(is_there("again/new.wav") && strstr(summary, "new.wav is from an earlier run"));
    assert_non_null(strstr(summary, "caf\\u00e9 \xc3\xa9.yaml")); /* A name in Latin-1 stays valid UTF-8. */
    ta_pool_clear(&pool);
}

static void a_hump_is_no_resonance(void **state) {
    (void)state;
    ta_result *result = sample_result(1, mic);
    ta_resonance found[TA_MAX_RESONANCES];
    for (int rings = 0; rings < 2; rings++) {
        for (int i = 0; i < result->dense_count; i++) {
            const double x = result->dense_hz[i] / 1000;
            result->channels[0].dense[i] = 1 / (1 + I * (rings ? 1.5 : 0.8) * (x - 1 / x));
        }
        assert_int_equal(ta_channel_resonances(result, result->channels, found), rings);
    }
    ta_result_free(&result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_second_run_removes_the_files_of_the_first_and_no_others),
        cmocka_unit_test(a_hump_is_no_resonance),
        cmocka_unit_test(wav_holds_the_samples_the_comment_and_no_timestamp),
        cmocka_unit_test(tables_hold_the_spectrum_in_their_own_units),
        cmocka_unit_test(a_run_is_tabled_against_time),
        cmocka_unit_test(summaries_name_the_resonance_and_the_check),
        cmocka_unit_test(names_neither_leave_the_folder_nor_collide),
        cmocka_unit_test(a_link_in_the_folder_is_replaced_and_not_followed),
        cmocka_unit_test(a_refusal_leaves_earlier_results),
        cmocka_unit_test(a_full_disk_or_a_kill_leaves_earlier_results),
        cmocka_unit_test(folders_are_checked_without_being_made),
        cmocka_unit_test(a_chosen_path_may_be_a_link_but_no_pipe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
