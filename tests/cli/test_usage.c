/* The command line itself: help, mistakes, completion, and the pages that describe it. */
#include "support/shell.h"

#include <string.h>

static void help_and_version_go_to_standard_output(void **state) {
    (void)state;
    assert_prints(shell("thinair --version"), "thinair " TA_VERSION "\n");
    assert_prints(shell("thinair --help"), "auralize RESPONSE IN -o OUT");
    assert_prints(shell("thinair help sweep"), "--equation");
    assert_prints(shell("thinair run nothing.yaml --bogus -h"), "--amplitude");
}

static void every_option_is_in_the_manual_and_the_docs(void **state) {
    (void)state;
    const outcome result =
        shell("for c in ir sweep check run auralize info init fit; do thinair $c --help; done >help &&"
              "! grep -E '.{81}' help && tr -d '\\\\' <'%s' >manual &&"
              "for o in $(grep -oE -e '--[a-z-]+' help | sort -u); do"
              "  grep -qe $o manual && grep -qwe $o '%s' && echo $o || { echo $o >&2; exit 1; }; done",
              source_path("docs/thinair.1"), source_path("docs/commands.md"));
    assert_prints(result, "--allow-shell\n--amplitude\n");
}

static void a_mistake_exits_2_and_names_the_fix(void **state) {
    (void)state;
    static const char *const lines[][2] = {
        {"", "thinair --help"},
        {"swep a.yaml", "did you mean \"sweep\"?"},
        {"auralise a b", "did you mean \"auralize\"?"},
        {"ir a.yaml -o out --theads 2", "did you mean --threads?"},
        {"ir a.yaml --out x", "did you mean --output?"},
        {"ir a.yaml -o out -ts_view", "PETSc's go after --"},
        {"sweep a.yaml -o out --physical", "no option of `sweep`"},
        {"ir -o out", "a file is missing"},
        {"ir a.yaml", "-o is missing"},
        {"ir a.yaml out", "\"out\" is one word too many"},
        {"run a.yaml -o out", "--signal is missing"},
        {"ir a.yaml -o --json", "--output has no value"},
        {"ir a.yaml -o out --json=no", "takes no value"},
        {"ir a.yaml -o out --engine fast", "auto, reduced or full"},
        {"ir a.yaml -o out --threads 0", "from 1 to 256"},
        {"ir a.yaml -o out --duration 0,5", "--duration cannot be \"0,5\""},
        {"ir a.yaml -o out --duration nan", "--duration cannot"},
        {"ir a.yaml -o out --sample-rate 44.1", "whole number"},
        {"ir a.yaml -o out --fields 1000,,2000", "--fields cannot"},
        {"ir a.yaml -o out --fields 0:3ms", "the range 0:3ms:31"},
        {"ir a.yaml -o out --fields 0:3ms:2.5", "the range 0:3ms:31"},
        {"ir a.yaml -o out --fields 0:3ms:5:log", "the range 0:3ms:31"},
        {"ir a.yaml -o out --fields 1kHz:3ms:5", "the range 0:3ms:31"},
        {"ir a.yaml -o out --fields 50,1:2kHz:1000", "up to 1000"},
        {"ir a.yaml -o out --format frd,mp3", "frd, zma"},
        {"ir a.yaml --save a.model --engine full", "leave out --engine full"},
        {"sweep a.yaml -o out --fields 3ms", "frequencies"},
        {"run a.yaml -o out --signal step --amplitude 0", "other than 0"},
        {"auralize a b -o c --gain -6 --normalize", "keep one"},
        {"fit --band 2000:20", "rising"},
        {"fit --band 0x10:100", "--band cannot"},
        {"fit -- -log_view", "solves nothing"},
    };
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        const outcome result = shell("thinair %s", lines[i][0]);
        assert_fails(result, 2, lines[i][1]);
        assert_string_equal(result.out, "");
        assert_memory_equal(result.err, "error: ", 7);
    }
}

static outcome complete(const char *words) {
    return shell("source '%s'; COMP_WORDS=(thinair %s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _thinair thinair;"
                 "echo \"${COMPREPLY[*]}\"",
                 source_path("src/cli/completion.bash"), words);
}

static void bash_completes_commands_options_and_values(void **state) {
    (void)state;
    assert_string_equal(complete("in").out, "info init\n");
    assert_string_equal(complete("ir a.yaml --s").out, "--sensitivity --save --sample-rate\n");
    assert_string_equal(complete("ir --o").out, "--output\n");
    assert_string_equal(complete("sweep --equation m").out, "model\n");
    assert_string_equal(complete("ir --engine = r").out, "reduced\n");
    assert_string_equal(complete("ir a.y").out, "\n");
}

static void fit_takes_the_fewest_poles_that_meet_the_tolerance(void **state) {
    (void)state;
    const outcome usual = shell("thinair fit --band 20:20kHz");
    assert_prints(usual, "11 poles");
    assert_true(number_after(usual.out, "error is") <= 1e-3);
    const outcome fine = shell("thinair --json fit --tolerance=0.01%% | python3 -m json.tool");
    assert_prints(fine, "\"weights\"");
    assert_true(number_after(fine.out, "\"error\":") <= 1e-4);
    assert_fails(shell("thinair fit --tolerance 1e-30"), 1, "raise --tolerance");
}

static void a_failed_write_to_standard_output_is_an_error(void **state) {
    (void)state;
    assert_fails(shell("thinair fit >/dev/full"), 1, "cannot write to standard output");
    assert_fails(shell("thinair --help >&-"), 1, "cannot write to standard output");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_and_version_go_to_standard_output),
        cmocka_unit_test(every_option_is_in_the_manual_and_the_docs),
        cmocka_unit_test(a_mistake_exits_2_and_names_the_fix),
        cmocka_unit_test(bash_completes_commands_options_and_values),
        cmocka_unit_test(fit_takes_the_fewest_poles_that_meet_the_tolerance),
        cmocka_unit_test(a_failed_write_to_standard_output_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
