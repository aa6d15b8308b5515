/* A program written against release 0.1.0. It is compiled with that release's headers and run on today's library.
 *
 *     client record FILE              prints what the library gives for a case or a saved model
 *     client compare FILE KIND VALUES compares that with a record, or with several; see `kinds`
 *     client open FILE                only opens the file
 *     client calls CASE FOLDER        calls every released function
 */
#include "checks.h"

enum { ROWS = 20, SAMPLES = 24, LINE = 512 };

/* A saved model holds its matrices, so it gives what it gave, within its own tolerance. A case is meshed again, perhaps
 * by another Gmsh. The first release's narrow loss model was up to 0.5 dB off, which is 6 %, and has been corrected; a
 * surface that is meshed anew may move as far. Levels are compared as an RMS in dB. */
static const struct kind {
    const char *name;
    double spectrum, samples, level_db;
} kinds[] = {{"model", 5e-4, 1e-3, 0.01}, {"case", 0.01, 0.02, 0.1}, {"loose", 0.06, 0.03, 0.2}};

static int row_at(const ta_output *output, int k) { return (int)((output->frequency_count - 1) * k / (ROWS - 1)); }

/* Counted from time zero, and closer together at first. */
static double sample_at(const ta_output *output, int k) {
    const size_t i = (size_t)output->delay_samples + (size_t)(k * (k + 3) / 2);
    return i < output->sample_count ? output->samples[i] : 0;
}

static void record(const ta_output *output) {
    printf("%s [%s] %zu rows, samples: %d\n", output->name, output->unit, output->frequency_count,
           !!output->sample_count);
    for (int k = 0; k < ROWS; k++) {
        const size_t i = row_at(output, k);
        printf("%.9g %.7g %.7g\n", output->frequencies_hz[i], output->spectrum[2 * i], output->spectrum[2 * i + 1]);
    }
    for (int k = 0; k < SAMPLES && output->sample_count; k++)
        printf("%.6g%c", sample_at(output, k), k + 1 < SAMPLES ? ' ' : '\n');
}

static void read_numbers(FILE *values, int count, double *numbers) {
    char line[LINE], *next = fgets(line, sizeof line, values);
    EXPECT(next);
    for (int k = 0; k < count; k++) numbers[k] = strtod(next, &next);
}

/* Differences are measured against the recorded value, or against 1 % of the peak where that is more. */
static void compare(const ta_output *output, FILE *values, const struct kind *kind) {
    char title[LINE], line[LINE];
    snprintf(title, sizeof title, "%s [%s] %zu rows, samples: %d\n", output->name, output->unit,
             output->frequency_count, !!output->sample_count);
    EXPECT(fgets(line, sizeof line, values) && strcmp(line, title) == 0);

    double rows[ROWS][3], peak = 0, spectrum = 0, level_db = 0;
    for (int k = 0; k < ROWS; k++) {
        read_numbers(values, 3, rows[k]);
        peak = fmax(peak, hypot(rows[k][1], rows[k][2]));
    }
    for (int k = 0; k < ROWS; k++) {
        const size_t i = row_at(output, k);
        const double complex given = output->spectrum[2 * i] + I * output->spectrum[2 * i + 1];
        const double complex recorded = rows[k][1] + I * rows[k][2];
        const double size = fmax(cabs(recorded), peak / 100);
        EXPECT(fabs(output->frequencies_hz[i] / rows[k][0] - 1) < 1e-7 && isfinite(cabs(given)));
        spectrum = fmax(spectrum, cabs(given - recorded) / size);
        level_db = hypot(level_db, 20 * log10(fmax(cabs(given), peak / 100) / size) / sqrt(ROWS));
    }

    double recorded[SAMPLES], largest = 0, samples = 0;
    if (output->sample_count) read_numbers(values, SAMPLES, recorded);
    for (size_t i = 0; i < output->sample_count; i++) largest = fmax(largest, fabs(output->samples[i]));
    for (int k = 0; k < SAMPLES && output->sample_count; k++)
        samples = fmax(samples, fabs(sample_at(output, k) - recorded[k]) / largest);

    printf("%s: spectrum %.2g, samples %.2g, level %.2g dB\n", output->name, spectrum, samples, level_db);
    EXPECT(spectrum <= kind->spectrum && samples <= kind->samples && level_db <= kind->level_db);
}

static void respond(ta_simulation *simulation, const char *mode, const char *values_path) {
    const struct kind *kind = NULL;
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
        if (strcmp(mode, kinds[k].name) == 0) kind = &kinds[k];
    FILE *values = kind && values_path ? fopen(values_path, "r") : NULL;
    EXPECT(values || strcmp(mode, "record") == 0);
    ta_result *result = NULL;
    OK(ta_simulation_ir(simulation, FENCED(ta_ir_options, .physical = true), &result, err));
    for (int k = 0; k < ta_result_output_count(result); k++) {
        const ta_output output = ta_result_output(result, k);
        if (values)
            compare(&output, values, kind);
        else
            record(&output);
    }
    EXPECT(!values || (fgetc(values) == EOF && fclose(values) == 0));
    ta_result_free(&result);
}

static void count_note(void *count, const char *text) { *(int *)count += *text != 0; }

static bool count_progress(void *count, const char *phase, double fraction) {
    *(int *)count += *phase && fraction <= 1;
    return true;
}

static void call_audio(const ta_result *result, const ta_monitor *monitor) {
    ta_response *response = NULL;
    ta_player *player = NULL;
    ta_auralization *played = FENCED(ta_auralization, 0);
    OK(ta_response_read("through.wav", monitor, &response, err));
    OK(ta_auralize(response, "through.wav", "twice.wav", FENCED(ta_auralize_options, .normalize = true), monitor,
                   played, err));
    EXPECT(played->channel_count == 1 && played->sample_rate_hz == 24000 && fabs(played->peak - 0.891) < 0.001);
    ta_response_free(&response);
    OK(ta_response_from_result(result, "back", &response, err));
    ta_response_free(&response);

    float frames[3] = {1, 0, 0};
    OK(ta_response_create((double[]){0, 0.5, 0.25}, 3, 48000, 1, &response, err));
    OK(ta_player_create(response, 48000, 1, &player, err));
    ta_player_reset(player);
    ta_player_process(player, frames, frames, 3);
    EXPECT(ta_player_latency(player) == 1 && ta_player_tail(player) >= 2 && fabs(frames[1] - 0.5) < 1e-6);
    ta_player_free(&player);
    ta_response_free(&response);
}

static void call_inspection(const char *path, const ta_monitor *monitor) {
    char *text = NULL, mesh[4096];
    OK(ta_inspect(path, FENCED(ta_inspect_options, .json = true), monitor, &text, err));
    expect_text(&text, "\"outlet\"");
    snprintf(mesh, sizeof mesh, "%.*s/../meshes/screened.geo", (int)(strrchr(path, '/') - path), path);
    OK(ta_case_template(mesh, NULL, FENCED(ta_inspect_options, 0), monitor, &text, err));
    expect_text(&text, "boundaries:");
    ta_kernel *kernel = FENCED(ta_kernel, 0);
    OK(ta_kernel_fit(20, 20000, 1e-3, 0, kernel, err));
    EXPECT(kernel->count > 3 && kernel->error <= 1e-3 && kernel->weights_m_per_s[0] > 0 && *ta_version());
}

/* The case is models/screen.yaml, by an absolute path. */
static void call_everything(ta_runtime *runtime, const char *path) {
    static int calls;
    const ta_monitor *monitor = FENCED(ta_monitor, .note = count_note, .progress = count_progress, .user = &calls);
    const ta_fields fields = {.frequency_count = 1, .frequencies_hz = (double[]){1000}};
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    char *text = NULL;
    EXPECT(ta_simulation_open(runtime, "absent.yaml", NULL, monitor, &simulation, err) == TA_BAD_INPUT);
    EXPECT(err->status == TA_BAD_INPUT && strstr(err->message, "absent.yaml") && err->file && err->line > 0);
    OK(ta_simulation_open(runtime, path,
                          FENCED(ta_simulation_options, .engine = TA_ENGINE_REDUCED, .thread_count = 1,
                                 .sample_rate_hz = 24000, .duration_s = 0.05, .basis_limit = 200),
                          monitor, &simulation, err));

    OK(ta_simulation_ir(simulation, FENCED(ta_ir_options, .check = true, .lossless = true, .fields = fields), &result,
                        err));
    OK(ta_result_describe(result, true, &text, err));
    expect_text(&text, "\"through\"");
    OK(ta_folder_check(".", err));
    OK(ta_result_write(result, ".", FENCED(ta_write_options, .frd = true, .no_report = true), monitor, err));
    EXPECT(access("through.frd", R_OK) == 0 && access("report.html", F_OK) != 0 && calls > 0);
    call_audio(result, monitor);
    ta_result_free(&result);

    /* A screen of resistance R passes 2 rho c / (2 rho c + R) of a plane wave. The walls take a few percent. */
    OK(ta_simulation_sweep(simulation, FENCED(ta_sweep_options, .equation = TA_EQUATION_MODEL), &result, err));
    const ta_output through = ta_result_output(result, 0);
    EXPECT(fabs(hypot(through.spectrum[0], through.spectrum[1]) - 826.4 / 1226.4) < 0.02);
    ta_result_free(&result);
    OK(ta_simulation_check(simulation, &result, err));
    EXPECT(ta_result_error(result) < 2e-3);
    ta_result_free(&result);
    OK(ta_simulation_run(simulation, FENCED(ta_run_options, .signal = "burst:1000:5", .amplitude = 2), &result, err));
    EXPECT(ta_result_output(result, 0).sample_count >= 120 && ta_result_output(result, 0).sample_rate_hz == 24000);
    ta_result_free(&result);
    OK(ta_simulation_save(simulation, "screen.model", err));
    ta_simulation_free(&simulation);
    call_inspection(path, monitor);

    bool stranded = true;
    OK(ta_runtime_agree(runtime, TA_OK, &stranded, err));
    EXPECT(!stranded && ta_runtime_rank(runtime) == 0);
    ta_runtime_abort(NULL, 1);
}

int main(int argc, char **argv) {
    ta_runtime *runtime = NULL;
    ta_simulation *simulation = NULL;
    err = FENCED(ta_error, 0);
    EXPECT(argc >= 3);
    OK(ta_runtime_create(0, NULL, &runtime, err));
    if (strcmp(argv[1], "calls") == 0) {
        EXPECT(argc == 4 && chdir(argv[3]) == 0);
        call_everything(runtime, argv[2]);
    } else {
        OK(ta_simulation_open(runtime, argv[2], FENCED(ta_simulation_options, .thread_count = 1), NULL, &simulation,
                              err));
        if (strcmp(argv[1], "record") == 0) respond(simulation, "record", NULL);
        for (int k = 3; k < argc; k += 2) respond(simulation, argv[k], argv[k + 1]);
    }
    ta_simulation_free(&simulation);
    ta_runtime_free(&runtime);
    return 0;
}
