/* A user's program, built against the installed library. It checks a case against the frequency domain. */
#include <stdio.h>
#include <thinair.h>

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    ta_runtime *runtime = NULL;
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    const ta_simulation_options options = {.thread_count = 1};
    ta_error err;
    ta_status status = ta_runtime_create(0, NULL, &runtime, &err);
    if (status == TA_OK) status = ta_simulation_open(runtime, argv[1], &options, NULL, &simulation, &err);
    if (status == TA_OK) status = ta_simulation_check(simulation, &result, &err);
    const bool agrees = status == TA_OK && ta_result_error(result) < 0.002;
    if (!agrees) fprintf(stderr, "%s\n", status == TA_OK ? "the two domains disagree" : err.message);
    ta_result_free(&result);
    ta_simulation_free(&simulation);
    ta_runtime_free(&runtime);
    return !agrees;
}
