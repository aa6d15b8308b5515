/* Bad input, and a machine that lets the command down. Each leaves the results in out/ as they were. */
#include "support/shell.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

enum { PATIENCE_MS = 120000 }; /* Only keeps a broken test from hanging. */

static void assert_results_untouched(void) { assert_prints(shell("diff -r out earlier"), ""); }

static void bad_input_exits_2_with_its_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"mesh: gone.msh\nunit: mm\n", "bad.yaml:1: mesh: cannot open gone.msh"},
        {TUBE_HEAD "bnad: [20, 100]\n", "did you mean \"band\"?"},
        {TUBE_HEAD "boundaries: {inlte: piston}\n" TUBE_RECEIVER, "inlet"},
        {"mesh: tube.msh\n" TUBE_ENDS TUBE_RECEIVER, "add `unit: mm`"},
        {TUBE_HEAD TUBE_RECEIVER, "no source"},
        {TUBE_HEAD TUBE_ENDS "receivers: {mic: {point: [8, 50]}}\n", "3 mm"},
        {TUBE_HEAD "band: [20, 30000]\n" TUBE_ENDS TUBE_RECEIVER, "Nyquist"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        scratch_file("bad.yaml", "%s", cases[i][0]);
        assert_fails(shell("thinair ir bad.yaml -o out"), 2, cases[i][1]);
    }
    assert_fails(shell("thinair ir gone.yaml -o out"), 2, "gone.yaml");
    assert_fails(shell("thinair ir tube.yaml -o out --sample-rate 8000"), 2, "Nyquist");
    assert_fails(shell("thinair run tube.yaml -o out --signal gone.wav"), 2, "gone.wav");
    assert_fails(shell("thinair ir gone.yaml -o never; test ! -e never && exit 2"), 2, "gone.yaml");
    assert_results_untouched();
}

/* The case does not exist, so these messages show that the output is looked at first. */
static void an_unwritable_output_is_found_before_any_work(void **state) {
    (void)state;
    assert_fails(shell("chmod a-w out; thinair ir gone.yaml -o out/new; s=$?; chmod u+w out; exit $s"), 1,
                 "cannot write");
    assert_fails(shell("thinair ir gone.yaml -o tube.msh"), 2, "is a file");
    assert_fails(shell("thinair ir gone.yaml -o out --save nowhere/model"), 2, "create it first");
    assert_fails(shell("thinair ir gone.yaml --save out"), 2, "is a folder");
    assert_fails(shell("thinair ir tube.yaml --save tube.yaml"), 2, "would replace the input");
    assert_results_untouched();
}

/* A limit on the size of files fails a write just as a full disk does. It is met after the first files are whole. */
static void a_full_disk_leaves_no_file(void **state) {
    (void)state;
    assert_fails(shell("ulimit -f 16; thinair ir tube.yaml -o out --duration 20ms"), 1, "cannot write");
    assert_results_untouched();
}

static void exhausted_memory_is_reported(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    skip(); /* The sanitizer itself reserves terabytes. */
#endif
    assert_fails(shell("ulimit -v 1000000; timeout 100 thinair ir many.yaml -o out --threads 1 --duration 100"), 1,
                 "memory");
    assert_results_untouched();
}

static bool has_draft(void) {
    glob_t found;
    const bool any = glob(scratch_path("out/.thinair-*"), 0, NULL, &found) == 0;
    globfree(&found);
    return any;
}

static outcome signal_in_mid_write(int number) {
    const pid_t process = start_line("exec thinair ir many.yaml -o out");
    for (int waited_ms = 0; waited_ms < PATIENCE_MS && !has_draft(); waited_ms += 5) usleep(5000);
    kill(process, number);
    return finish_line(process);
}

static void an_interrupt_in_mid_write_leaves_no_file(void **state) {
    (void)state;
    assert_fails(signal_in_mid_write(SIGINT), 130, "interrupted");
    assert_results_untouched();
}

static void a_kill_in_mid_write_leaves_earlier_results_whole(void **state) {
    (void)state;
    assert_int_equal(signal_in_mid_write(SIGKILL).status, -SIGKILL);
    assert_prints(shell("rm out/.thinair-*"), "");
    assert_results_untouched();
}

/* The script names the mesher's process, then never ends. */
static void an_interrupt_ends_the_mesher_too(void **state) {
    (void)state;
    scratch_file("endless.geo", "SystemCall \"echo $PPID >%1$s.new; mv %1$s.new %1$s\";\nSleep 1000;\n",
                 scratch_path("pid"));
    scratch_file("endless.yaml", "mesh: endless.geo\nunit: mm\n" TUBE_ENDS TUBE_RECEIVER);
    assert_fails(shell("thinair ir endless.yaml -o out"), 2, "--allow-shell");
    const pid_t process = start_line("exec thinair ir endless.yaml -o out --allow-shell");
    for (int waited_ms = 0; waited_ms < PATIENCE_MS && access(scratch_path("pid"), F_OK) != 0; waited_ms += 5)
        usleep(5000);
    kill(process, SIGTERM);
    assert_fails(finish_line(process), 130, "interrupted");
    assert_prints(
        shell(
            "for i in {1..1000}; do grep -qs thinair-mesher /proc/$(<pid)/cmdline || exit 0; sleep 0.1; done; exit 1"),
        "");
    assert_results_untouched();
}

static int write_earlier_results(void **state) {
    write_tube(state);
    ta_text many = {0};
    ta_text_add(&many, TUBE_HEAD "band: [50, 2000]\nfrequencies: {points: 20000}\n" TUBE_ENDS
                                 "receivers:\n  end: {surface: outlet}\n");
    for (int i = 1; i < 100; i++) ta_text_add(&many, "  at %d: {point: [0, %d]}\n", i, i);
    scratch_file("many.yaml", "%s", many.data);
    ta_text_clear(&many);
    return shell("thinair ir tube.yaml -o out && cp -r out earlier").status;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_input_exits_2_with_its_cause),
        cmocka_unit_test(an_unwritable_output_is_found_before_any_work),
        cmocka_unit_test(a_full_disk_leaves_no_file),
        cmocka_unit_test(exhausted_memory_is_reported),
        cmocka_unit_test(an_interrupt_in_mid_write_leaves_no_file),
        cmocka_unit_test(a_kill_in_mid_write_leaves_earlier_results_whole),
        cmocka_unit_test(an_interrupt_ends_the_mesher_too),
    };
    return cmocka_run_group_tests(tests, write_earlier_results, NULL);
}
