/* A program written against the second release, which calls every function that this added. It is compiled with that
 * release's headers and run on today's library.
 *
 *     client MODELS FOLDER            MODELS is the absolute path of models/; the program writes into FOLDER
 */
#include "../checks.h"

static const char *models;

static const char *model_path(const char *name) {
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s", models, name);
    return path;
}

/* A closed tube of 100 mm, with a resonance at c / 2L. */
static const char TUBE[] = "{mesh: ../../meshes/tube.geo, unit: mm, geometry: axisymmetric, band: [200, 4000],"
                           " parameters: {radius: 10, step: 5}, losses: boundary-layer, boundaries: {inlet: piston},"
                           " receivers: {end: {surface: outlet}}}";
static const double TUBE_HZ = 343.2 / 0.2;

static const ta_case_source *tube(const char *change) {
    static const char *changes[1];
    changes[0] = change;
    return FENCED(ta_case_source, .size = sizeof(ta_case_source), .path = model_path("tube.yaml"), .text = TUBE,
                  .change_count = change != NULL, .changes = changes);
}

static double complex value_at(const double *pairs, size_t i) { return pairs[2 * i] + I * pairs[2 * i + 1]; }

static void call_a_case_in_memory(ta_runtime *runtime) {
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    double hz[2], magnitudes[2], qs[2];
    OK(ta_simulation_create(runtime, tube("parameters.length=50"), NULL, NULL, &simulation, err));
    OK(ta_simulation_ir(simulation, FENCED(ta_ir_options, .physical = true), &result, err));
    EXPECT(ta_result_resonances(result, 0, 2, hz, magnitudes, qs) == 1);
    EXPECT(fabs(hz[0] / (2 * TUBE_HZ) - 1) < 0.005 && qs[0] > 100 && magnitudes[0] > 413 * 30);
    EXPECT(ta_result_dense_output(result, 0).frequency_count > ta_result_output(result, 0).frequency_count);
    EXPECT(!ta_result_warning(result, 0) && ta_result_polar(result, 0, NULL, NULL, NULL) == 0);

    ta_response *response = NULL;
    OK(ta_response_from_result(result, NULL, &response, err));
    EXPECT(ta_response_channel_count(response) == 1);
    EXPECT(ta_response_channel(response, 0).sample_count == ta_result_output(result, 0).sample_count);
    ta_response_free(&response);
    ta_result_free(&result);

    /* Away from its resonances, the tube's far end has rho c / sin kL for each m/s. */
    enum { COUNT = 4800 };
    static double samples[COUNT];
    for (int n = 0; n < COUNT; n++) samples[n] = pow(sin(M_PI * n / COUNT), 2) * sin(2 * M_PI * TUBE_HZ * n / 48000);
    OK(ta_simulation_run_samples(simulation, samples, COUNT, 0, FENCED(ta_run_options, .amplitude = 1e-3), &result,
                                 err));
    const ta_output end = ta_result_output(result, 0);
    double peak = 0;
    for (size_t n = 0; n < end.sample_count; n++) peak = fmax(peak, fabs(end.samples[n]));
    EXPECT(fabs(peak / 0.4132 - 1) < 0.02);
    ta_result_free(&result);
    ta_simulation_free(&simulation);
}

static void call_each_source(ta_runtime *runtime) {
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    OK(ta_simulation_open(runtime, model_path("sources.model"), NULL, NULL, &simulation, err));
    ta_simulation_set_each_source(simulation, true);
    OK(ta_simulation_ir(simulation, NULL, &result, err));
    static const struct {
        const char *name;
        double gain, delay_s;
    } parts[] = {{"inlet/near", 1, 0}, {"middle/near", -0.05, 2e-4}, {"outlet/near", 20, 5e-4}};
    const ta_output whole = ta_result_output(result, 0);
    double complex sum = 0;
    for (int k = 0; k < ta_result_output_count(result); k++)
        for (int j = 0; j < 3; j++)
            if (strcmp(ta_result_output(result, k).name, parts[j].name) == 0)
                sum += parts[j].gain * cexp(-2 * M_PI * I * whole.frequencies_hz[200] * parts[j].delay_s) *
                       value_at(ta_result_output(result, k).spectrum, 200);
    EXPECT(cabs(sum / value_at(whole.spectrum, 200) - 1) < 1e-6);
    ta_result_free(&result);
    ta_simulation_free(&simulation);
}

/* A baffled piston of radius a has the beam 2 J1(x) / x, with x = ka sin(angle). */
static void call_a_polar(ta_runtime *runtime) {
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    const double *angles_deg, *spectra;
    double directivity_db[40];
    OK(ta_simulation_open(runtime, model_path("polar.model"), NULL, NULL, &simulation, err));
    OK(ta_simulation_ir(simulation, NULL, &result, err));
    EXPECT(ta_result_polar(result, 0, &angles_deg, &spectra, directivity_db) == 7 && angles_deg[3] == 0);
    for (int a = 0; a < 14; a++) {
        const double x = 2 * M_PI * 12000 / 343.2 * 0.01 * sin(angles_deg[a % 7] * M_PI / 180) + 1e-9;
        EXPECT(cabs(value_at(spectra, 40 * a + 39) / value_at(spectra, 40 * 3 + 39) - 2 * j1(x) / x) < 0.005);
    }
    EXPECT(directivity_db[39] > directivity_db[0] + 2);
    ta_result_free(&result);
    ta_simulation_free(&simulation);
}

static void call_a_study(ta_runtime *runtime) {
    ta_study *study = NULL;
    char *text = NULL;
    const ta_study_options *options =
        FENCED(ta_study_options, .size = sizeof(ta_study_options), .vary_count = 1,
               .vary = (const char *[]){"air.temperature=20,-500"}, .receiver = "end",
               .simulation = FENCED(ta_simulation_options, .thread_count = 1),
               .ir = FENCED(ta_ir_options, .physical = true), .write = FENCED(ta_write_options, .no_report = true));
    OK(ta_study_run(runtime, tube(NULL), options, "study", NULL, &study, err));
    EXPECT(ta_study_variant_count(study) == 2 && strcmp(ta_study_folder(study, 0), "temperature=20") == 0);
    EXPECT(!ta_study_failure(study, 0) && strstr(ta_study_failure(study, 1), "temperature"));
    OK(ta_study_describe(study, true, &text, err));
    const char *first = strstr(text, "\"frequency_hz\":");
    EXPECT(first && fabs(strtod(strchr(first, ':') + 1, NULL) / TUBE_HZ - 1) < 0.01);
    expect_text(&text, "\"peak_db\"");
    ta_study_free(&study);
}

static void call_inspection(void) {
    char *text = NULL;
    OK(ta_inspect_case(tube(NULL), FENCED(ta_inspect_options, .json = true), NULL, &text, err));
    expect_text(&text, "\"inlet\"");
    remove("tube.msh"), remove("page/faces.html");
    OK(ta_case_write_mesh(tube(NULL), "tube.msh", FENCED(ta_inspect_options, 0), NULL, err));
    OK(ta_inspect_write_page("tube.msh", "page", FENCED(ta_inspect_options, 0), NULL, err));
    EXPECT(access("page/faces.html", R_OK) == 0);
}

int main(int argc, char **argv) {
    ta_runtime *runtime = NULL;
    err = FENCED(ta_error, 0);
    EXPECT(argc == 3 && chdir(argv[2]) == 0);
    models = argv[1];
    OK(ta_runtime_create_alone(0, NULL, &runtime, err));
    call_a_case_in_memory(runtime);
    call_each_source(runtime);
    call_a_polar(runtime);
    call_a_study(runtime);
    call_inspection();
    ta_runtime_free(&runtime);
    return 0;
}
