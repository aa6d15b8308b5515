/* Case files and tables as people save them, and at their limits. */
#include "support/support.h"

#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files/encoding.h"
#include "base/text.h"
#include "case/case.h"
#include "case/parse/frequency_table.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static ta_pool pool;
static ta_error err;
static ta_case spec;

static const char *save_as(const char *encoding, const char *text) {
    char bytes[1000], *in = (char *)text, *out = bytes;
    size_t in_left = strlen(text), out_left = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    FILE *file = fopen(scratch_path("saved"), "wb");
    assert_non_null(file);
    fwrite(bytes, 1, out - bytes, file);
    assert_int_equal(fclose(file), 0);
    return scratch_path("saved");
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "WINDOWS-1252"};
    char *text = NULL;
    for (size_t i = 0; i < COUNT(encodings); i++) {
        assert_ok(ta_decode_file(&pool, save_as(encodings[i], "entrée: 5 €\r\nb\rc\n\x1A"), "file", 1000, &text, &err));
        assert_string_equal(text, "entrée: 5 €\nb\nc\n");
    }
    for (size_t i = 0; i < 3; i++) {
        assert_ok(ta_decode_file(&pool, save_as(encodings[i], "\uFEFF音 \U0001D11E"), "file", 1000, &text, &err));
        assert_string_equal(text, "音 \U0001D11E");
    }
    assert_ok(ta_decode_file(&pool, scratch_file("mixed", "é \xE9"), "file", 1000, &text, &err));
    assert_string_equal(text, "é é");
    assert_refused(ta_decode_file(&pool, save_as("UTF-8", "a\n\x01"), "file", 1000, &text, &err), ":2: this is binary");
    assert_ok(ta_decode_file(&pool, scratch_file("mixed", "é \xE9"), "file", 1000, &text, &err));
    assert_string_equal(text, "é é");
    assert_refused(ta_decode_file(&pool, save_as("UTF-8", "abcd"), "file", 3, &text, &err), "limit");
    assert_int_equal(mkfifo(scratch_path("pipe"), 0600), 0);
    assert_refused(ta_decode_file(&pool, scratch_path("pipe"), "file", 1000, &text, &err), "pipe");
}

static void a_case_from_windows_reads_like_a_clean_one(void **state) {
    (void)state;
    assert_int_equal(mkdir(scratch_path("mes maillages"), 0700), 0);
    const char *mesh = scratch_file("mes maillages/tuyau é.msh", "$MeshFormat\n");
    const char *path =
        save_as("WINDOWS-1252", "Mesh:\tmes maillages\\tuyau é.msh \r\nUNIT:\u00A0µm\r\n\t\r\nBoundaries:\r\n"
                                "\tEntrée: PISTON\r\nreceivers:\r\n\tmic:\r\n\t\tPoint: &p [0,0,1E3]\r\n"
                                "\ttwin: {point: *p}\r\n---\r\n");
    assert_ok(ta_case_read(&pool, path, NULL, &spec, &err));
    assert_string_equal(spec.mesh_path, mesh);
    assert_string_equal(spec.boundaries[0].faces.name, "Entrée");
    assert_near(spec.receivers[0].point_m[2], 1e-3, 1e-18);
    assert_near(spec.receivers[1].point_m[2], 1e-3, 1e-18);
}

/* Reads the head, followed by `count` copies of a format that may use the copy's number and the one before. */
static ta_status read_repeated(const char *head, const char *format, int count) {
    ta_text text = {0};
    ta_text_add(&text, "%s", head);
    for (int i = 1; i <= count; i++) ta_text_add(&text, format, i, i - 1);
    const char *path = scratch_file("long.yaml", "%s", text.data);
    ta_text_clear(&text);
    return ta_case_read(&pool, path, NULL, &spec, &err);
}

static void a_case_past_a_limit_is_refused(void **state) {
    (void)state;
    const char *head = "bore: long.yaml\nreceivers:\n", *receiver = " r%d: {surface: inlet}\n";
    assert_ok(read_repeated(head, receiver, TA_MAX_RECEIVERS));
    assert_refused(read_repeated(head, receiver, TA_MAX_RECEIVERS + 1), "1001 receivers are past the limit");
    assert_refused(read_repeated("a: ", "[", 100000), "levels of nesting");
    assert_refused(read_repeated("a0: &a0 x\n", "a%1$d: &a%1$d [*a%2$d, *a%2$d, *a%2$d]\n", 40), "aliases written out");
    assert_refused(read_repeated("", "- &a%d x\n", 1001), "anchors");
    assert_refused(read_repeated("", "%%TAG !a%d! b\n", 10), "TAG");
    assert_refused(read_repeated("", "# a comment\n", 200000), "limit of 2 MB");
}

static ta_status read_table(const char *text, ta_table *table) {
    return ta_table_read(&pool, scratch_file("z.txt", "%s", text), table, &err);
}

static void every_form_of_a_table_gives_the_same_rows(void **state) {
    (void)state;
    static const char *const forms[] = {
        "100.5 300 -400\n1000 2.5 0\n",
        "frequency_hz,re,im,level_db,phase_deg\n100.5,300,-400,54,-53\n1E3,2.5,0,8,0",
        "Foam, sample 2\r\n\r\nFREQ;RE;IM;;\r\n;;;;\r\n100,5;300;-400;;\r\n1000;2,5;0;;\r\n",
        "2024 measurement\n100,5\t300\t\u2212400\n# a comment\n1000\t2,5\t0\n",
        "100,5 300 -400\n 1000  2,5 0 \n",
        "100.5, 300, -400\n1000, 2.5, 0\n",
        "\"100,5\",\"300\",\"-400\"\n\"1000\",\"2,5\",\"0\"\n",
        "Im(Z),f,Re(Z)\n0,1000,2.5\n-400,100.5,300\n0,0,1\n",
        "f (kHz)\tResistance\tReactance\n0.1005\t300\t-400\n1\t2.5\t0\n",
        "* Freq (Hz)  Z (Pa s/m)  Phase (degrees)\n100.5 500 -53.13010235416\n1000 2.5 0\n",
        "frequency;magnitude;phase\nHz;rayl;rad\n100.5;500;-0.927295218002\n1000;2.5;0\n",
    };
    for (size_t i = 0; i < COUNT(forms); i++) {
        ta_table table;
        assert_ok(read_table(forms[i], &table));
        assert_int_equal(table.count, 2);
        assert_near(table.rows[0].frequency_hz, 100.5, 1e-9);
        assert_near(table.rows[1].frequency_hz, 1000, 1e-9);
        assert_near(cabs(table.rows[0].impedance - (300 - 400 * I)), 0, 1e-8);
        assert_near(cabs(table.rows[1].impedance - 2.5), 0, 1e-9);
    }
}

static void a_doubtful_table_is_refused(void **state) {
    (void)state;
    static const char *const tables[][2] = {
        {"f,re,im\n", "0 rows"},
        {"100 1\n200 1\n", ":1: the row has 2 columns"},
        {"100,5,1,5,2,5\n200,5,1,5,2,5\n", "semicolons"},
        {"f,re,im\n100,5,1,5,2,5\n200,5,1,5,2,5\n", "semicolons"},
        {"100 1 2\n200 1\n", ":2: the row has 2 columns"},
        {"100 NaN 2\n200 1 2\n300 1 2\n", ":1: \"NaN\" is not a number"},
        {"f,re,im\nn/a,1,2\n200,1,2\n300,1,2\n", ":2: \"n/a\" is not a number"},
        {"100,,2\n200,1,2\n300,1,2\n", ":1: \"\" is not a number"},
        {"100 1 2\n100 1 3\n", "a frequency of its own"},
        {"-100 1 2\n100 1 3\n", "negative"},
        {"100;1,5;2\n1.000;1;3\n", "one decimal mark"},
        {"100\t1\t2\n1,000\t1\t3\n", "fractions or thousands"},
        {"f,level dB,phase\n100,1,2\n200,1,3\n", "decibels"},
    };
    ta_table table;
    for (size_t i = 0; i < COUNT(tables); i++) assert_refused(read_table(tables[i][0], &table), tables[i][1]);
}

/* A case whose lining is a resonator's table, from 100 Hz to 3 kHz, in units of 400 Pa s/m. */
static ta_status read_lining(double resistance, double sign, const char *band, ta_log *log) {
    ta_text text = {0};
    for (int f = 100; f <= 3000; f += 290)
        ta_text_add(&text, "%d %g %.9g\n", f, resistance, sign * (f / 1e3 - 1e3 / f));
    scratch_file("foam.txt", "%s", text.data);
    ta_text_clear(&text);
    ta_log_init(log, NULL);
    const char *format =
        "bore: foam.txt\nband: %s\nboundaries: {outlet: {type: impedance, table: foam.txt, scale: 400}}\n";
    return ta_case_read(&pool, scratch_file("lined.yaml", format, band), log, &spec, &err);
}

static void a_table_becomes_a_passive_lining(void **state) {
    (void)state;
    static ta_log log;
    assert_ok(read_lining(0.5, 1, "[100, 3000]", &log));
    assert_near(cabs(1 / ta_filter_at(spec.boundaries[0].admittance, 2 * M_PI * I * 2000) - (200 + 600 * I)), 0, 0.1);
    assert_string_equal(spec.input_paths[2], scratch_path("foam.txt"));
    assert_int_equal(log.warning_count, 0);
    assert_ok(read_lining(0.5, 1, "[20, 3000]", &log));
    assert_non_null(strstr(log.warnings[0], "covers 100 to 3000 Hz"));
    assert_refused(read_lining(0.5, 1, "[5000, 9000]", &log), "outside the band");
    assert_refused(read_lining(-0.5, 1, "[100, 3000]", &log), "foam.txt:1: the table of \"outlet\" is not passive");
    assert_refused(read_lining(0.5, -1, "[100, 3000]", &log), "imaginary parts negated");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(a_case_from_windows_reads_like_a_clean_one),
        cmocka_unit_test(a_case_past_a_limit_is_refused),
        cmocka_unit_test(every_form_of_a_table_gives_the_same_rows),
        cmocka_unit_test(a_doubtful_table_is_refused),
        cmocka_unit_test(a_table_becomes_a_passive_lining),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
