/* Computes a device's impulse response, and prints where each receiver's level peaks.
 *
 *     cc response.c $(pkg-config --cflags --libs thinair) -o response
 *     ./response CASE [HZ]
 *
 * Given HZ, it fails unless the first receiver peaks within 2 % of that frequency. */
#include <stdio.h>
#include <stdlib.h>

#include <thinair.h>

static void print_warning(void *user, const char *text) {
    (void)user;
    fprintf(stderr, "warning: %s\n", text);
}

static double squared_gain(const ta_output *output, size_t i) {
    const double re = output->spectrum[2 * i], im = output->spectrum[2 * i + 1];
    return re * re + im * im;
}

static double print_peak(const ta_output *output) {
    size_t top = 0;
    for (size_t i = 1; i < output->frequency_count; i++)
        if (squared_gain(output, i) > squared_gain(output, top)) top = i;
    printf("%s: %zu samples; peak of %.4g%+.4gi %s at %.0f Hz\n", output->name, output->sample_count,
           output->spectrum[2 * top], output->spectrum[2 * top + 1], output->unit, output->frequencies_hz[top]);
    return output->frequencies_hz[top];
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fprintf(stderr, "usage: response CASE [HZ]\n");
        return 2;
    }
    const ta_monitor monitor = {.warning = print_warning};
    ta_runtime *runtime = NULL;
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    ta_error err;

    ta_status status = ta_runtime_create(0, NULL, &runtime, &err);
    if (status == TA_OK)
        status = ta_simulation_open(runtime, argv[1], &(ta_simulation_options){0}, &monitor, &simulation, &err);
    if (status == TA_OK) status = ta_simulation_ir(simulation, &(ta_ir_options){0}, &result, &err);
    if (status != TA_OK) fprintf(stderr, "error: %s\n", err.message);

    double peak_hz = 0;
    for (int i = 0; result && i < ta_result_output_count(result); i++) {
        const ta_output output = ta_result_output(result, i);
        const double hz = print_peak(&output);
        if (i == 0) peak_hz = hz;
    }
    ta_result_free(&result);
    ta_simulation_free(&simulation);
    ta_runtime_free(&runtime);

    const double expected_hz = argc > 2 ? strtod(argv[2], NULL) : peak_hz;
    return status != TA_OK || peak_hz < 0.98 * expected_hz || peak_hz > 1.02 * expected_hz;
}
