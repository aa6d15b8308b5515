/* Each command's main job, on a tube whose response is a pure delay. */
#include "support/shell.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "base/text.h"

static const double C_M_PER_S = 343.2, RHO_C = 1.204 * 343.2, LENGTH_M = 0.1;

/* The case's tolerance is 1e-3, and the mesh's own error at 4 kHz is a tenth of that. */
static void assert_plane_wave(const char *csv) {
    const char *header = "frequency_hz,re,im,level_db,phase_deg\n", *text = contents(csv);
    assert_memory_equal(text, header, strlen(header));
    int rows = 0;
    for (char *at = strchr(text, '\n'); at[1]; at = strchr(at, '\n'), rows++) {
        const double f = ta_strtod(at + 1, &at), re = ta_strtod(at + 1, &at), im = ta_strtod(at + 1, &at);
        assert_near(cabs((re + I * im) / RHO_C - cexp(-2 * M_PI * I * f * LENGTH_M / C_M_PER_S)), 0, 1.2e-3);
    }
    assert_int_equal(rows, 3);
}

static double rms_of(const char *wav, const char *window) {
    const outcome result = shell("sox %s -n trim %s stat", wav, window);
    return number_after(result.err, "RMS     amplitude:");
}

static void ir_writes_its_files_and_sums_them_up(void **state) {
    (void)state;
    const outcome result = shell("thinair ir tube.yaml -o 'new/é out' && ls -A 'new/é out'");
    assert_prints(result, "The results are in new/é out\nend.csv\nend.delay.csv\nend.wav\n");
    assert_prints(result, "report.html\nsummary.json\n");
    assert_null(strchr(result.err, '\r')); /* No progress bar off a terminal. */
    assert_plane_wave("new/é out/end.csv");
}

static void options_reach_the_solver_and_the_writer(void **state) {
    (void)state;
    const outcome result =
        shell("thinair ir tube.yaml -o full --json -q --engine=full --threads 1 --sample-rate 44.1kHz "
              "--duration 100ms --physical --format frd --no-report --fields 1000,0.2ms |"
              "python3 -m json.tool");
    assert_prints(result, "\"engine\": \"full\"");
    assert_string_equal(result.err, "");
    assert_true(number_after(result.out, "\"sample_rate\":") == 44100);
    assert_true(number_after(result.out, "\"samples\":") == 4410);
    assert_true(number_after(result.out, "\"scale\":") == 1);
    assert_prints(shell("test ! -e full/report.html && ls full/end.frd && find full -name '*.vtu' | wc -l"), "2\n");
    assert_plane_wave("full/end.csv");
}

/* At 20 m the phase turns by 50 cycles or more between two rows. A microsecond is 0.3 % of the tube's own delay. */
static void the_group_delay_of_a_far_receiver_does_not_alias(void **state) {
    (void)state;
    scratch_file("open.yaml", TUBE_HEAD "band: [100, 4000]\nfrequencies: [200, 1100, 3900]\nlosses: boundary-layer\n"
                                        "air: {speed_of_sound: 343.2}\nboundaries: {inlet: piston, outlet: flanged}\n"
                                        "receivers: {near: {far: [0, 1100, 0]}, far: {far: [0, 20100, 0]}}\n");
    assert_prints(shell("thinair ir tube.yaml -o shut -q && thinair ir open.yaml -o open -q && cat open/far.delay.csv"),
                  "frequency_hz,group_delay_s\n200,");
    assert_near(number_after(shell("tail -1 shut/end.delay.csv").out, ","), LENGTH_M / C_M_PER_S, 1e-6);
    const char *const rows[] = {"\n200,", "\n1100,", "\n3900,"};
    for (int i = 0; i < 3; i++) {
        const double near_s = number_after(contents("open/near.delay.csv"), rows[i]);
        assert_near(number_after(contents("open/far.delay.csv"), rows[i]) - near_s, 19 / C_M_PER_S, 1e-6);
    }
}

static void fields_take_ranges(void **state) {
    (void)state;
    assert_prints(shell("thinair ir tube.yaml -o ranges -q --no-report --fields 0.5:2kHz:3:log,0:0.2ms:3,3000 &&"
                        "grep -oh 'timestep=\"[^\"]*' ranges/*.pvd | cut -c11- | xargs"),
                  "500 1000 2000 3000 0 0.0001 0.0002\n");
}

static void quiet_prints_nothing_and_repeats_the_same_bytes(void **state) {
    (void)state;
    const outcome result =
        shell("thinair ir tube.yaml -o a -q && LC_ALL=de_DE.UTF-8 thinair -q ir -o b tube.yaml 2>&1 |"
              "sed '/setlocale/d' && cmp a/end.wav b/end.wav && cmp a/end.csv b/end.csv");
    assert_prints(result, "");
    assert_string_equal(result.out, "");
}

static void sweep_solves_either_equation(void **state) {
    (void)state;
    assert_prints(shell("thinair sweep tube.yaml -o paper && thinair sweep tube.yaml -o model --equation model"),
                  "model");
    assert_plane_wave("paper/end.csv");
    assert_plane_wave("model/end.csv");
}

static void check_fails_past_its_tolerance(void **state) {
    (void)state;
    scratch_file("lossy.yaml", TUBE_HEAD "band: [50, 5000]\n" TUBE_ENDS TUBE_RECEIVER);
    assert_prints(shell("thinair check lossy.yaml"), "The check passed");
    assert_fails(shell("thinair check lossy.yaml --tolerance 1e-12"), 1, "the check failed");
}

static void run_gives_pascals_for_the_amplitude(void **state) {
    (void)state;
    assert_prints(shell("thinair run tube.yaml --signal tone.wav --amplitude 1e-3 -o ran"), "ran");
    assert_near(rms_of("ran/end.wav", "0.03 0.04") / rms_of("tone.wav", "0.03 0.04"), 1e-3 * RHO_C, 2e-3);
}

static void auralize_takes_a_response_a_case_or_a_saved_model(void **state) {
    (void)state;
    assert_prints(shell("thinair ir tube.yaml -o saved --save saved/tube.model"), "The model is in saved/tube.model");
    static const char *const responses[] = {"saved/end.wav", "tube.yaml --receiver end", "saved/tube.model"};
    for (int i = 0; i < 3; i++) {
        assert_prints(shell("thinair auralize %s tone.wav -o heard.wav --gain -6", responses[i]), "gain -6.00 dB");
        assert_near(20 * log10(rms_of("heard.wav", "0.03 0.04") / rms_of("tone.wav", "0.03 0.04")), -6, 0.05);
    }
    const outcome loud = shell("thinair auralize saved/end.wav tone.wav -o heard.wav --normalize --json");
    assert_near(number_after(loud.out, "\"peak\":"), pow(10, -1 / 20.0), 1e-5);
    assert_fails(shell("thinair auralize tube.yaml tone.wav -o ./tube.yaml"), 2, "would replace the input");
    assert_fails(shell("thinair auralize tube.yaml tone.wav -o x.wav --receiver edn"), 2, "end");
    assert_fails(shell("thinair auralize saved/end.wav tone.wav -o x.wav --receiver end"), 2, "finished response");
    assert_prints(shell("thinair ir saved/tube.model -o again --sample-rate 96000"), "again");
    assert_plane_wave("again/end.csv");
}

static void info_describes_and_init_starts_a_case(void **state) {
    (void)state;
    assert_prints(shell("thinair info tube.msh"), "outlet");
    const outcome json = shell("thinair info tube.yaml --json | python3 -m json.tool");
    assert_near(number_after(json.out, "\"volume\":"), M_PI * 25 * 100, 0.01);
    assert_prints(shell("thinair init tube.msh"), "outlet");
    assert_prints(shell("mkdir cases && thinair init tube.msh -o cases/new.yaml && cat cases/new.yaml"), "../tube.msh");
    assert_fails(shell("thinair init tube.msh -o cases/new.yaml"), 2, "exists already");
}

static void what_follows_two_dashes_goes_to_petsc(void **state) {
    (void)state;
    assert_prints(shell("thinair ir tube.yaml -o viewed -q -- -ts_view"), "type: theta");
}

static const char *const on_terminal = "TERM=xterm python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])'";

static void a_terminal_gets_a_progress_bar(void **state) {
    (void)state;
    scratch_file("slow.geo", "Sleep 0.3;\nSetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 1, 1, 1};\n");
    assert_prints(shell("%s thinair info slow.geo", on_terminal), "] ");
    assert_null(strstr(shell("%s thinair info slow.geo -q", on_terminal).out, "\033[K"));
}

static void progress_counts_the_slices_of_a_wide_band(void **state) {
    (void)state;
    scratch_file("pipe.txt", "0 1 0.005 0.005 cylinder\n");
    scratch_file("pipe.yaml", "bore: pipe.txt\nband: [20, 12000]\nlosses: boundary-layer\n");
    assert_prints(shell("%s thinair ir pipe.yaml -o pipe", on_terminal), "slice ");
}

static void two_processes_speak_once(void **state) {
    (void)state;
    const outcome done = shell(MPIRUN "thinair ir tube.yaml -o parallel");
    assert_prints(done, "parallel");
    assert_int_equal(occurrences(done.out, "The results are in"), 1);
    assert_plane_wave("parallel/end.csv");
    static const char *const mistakes[] = {"ir tube.yaml -o tube.msh", "ir gone.yaml -o x", "ir --bogus"};
    for (int i = 0; i < 3; i++) {
        const outcome failed = shell(MPIRUN "thinair %s", mistakes[i]);
        assert_int_equal(failed.status, 2);
        assert_int_equal(occurrences(failed.err, "error: "), 1);
    }
}

static int write_inputs(void **state) {
    write_tube(state);
    return shell("sox -n -r 48000 -e float -b 32 tone.wav synth 0.1 sine 1000 fade h 0.01 0 0.01 gain -6").status;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ir_writes_its_files_and_sums_them_up),
        cmocka_unit_test(options_reach_the_solver_and_the_writer),
        cmocka_unit_test(the_group_delay_of_a_far_receiver_does_not_alias),
        cmocka_unit_test(fields_take_ranges),
        cmocka_unit_test(quiet_prints_nothing_and_repeats_the_same_bytes),
        cmocka_unit_test(sweep_solves_either_equation),
        cmocka_unit_test(check_fails_past_its_tolerance),
        cmocka_unit_test(run_gives_pascals_for_the_amplitude),
        cmocka_unit_test(auralize_takes_a_response_a_case_or_a_saved_model),
        cmocka_unit_test(info_describes_and_init_starts_a_case),
        cmocka_unit_test(what_follows_two_dashes_goes_to_petsc),
        cmocka_unit_test(a_terminal_gets_a_progress_bar),
        cmocka_unit_test(progress_counts_the_slices_of_a_wide_band),
        cmocka_unit_test(two_processes_speak_once),
    };
    return cmocka_run_group_tests(tests, write_inputs, NULL);
}
