/* Prints how many times faster than real time a case's instrument is played, in blocks of 64 frames at 48 kHz.
 *
 *     bench-voice CASE */
#include <stdio.h>
#include <time.h>

#include <thinair.h>

enum { RATE_HZ = 48000, SECONDS = 20, BLOCK = 64 };

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: bench-voice CASE\n");
        return 2;
    }
    ta_runtime *runtime = NULL;
    ta_simulation *simulation = NULL;
    ta_voice *voice = NULL;
    ta_error err;
    ta_status status = ta_runtime_create(0, NULL, &runtime, &err);
    if (status == TA_OK)
        status =
            ta_simulation_open(runtime, argv[1], &(ta_simulation_options){.thread_count = 1}, NULL, &simulation, &err);
    if (status == TA_OK)
        status = ta_voice_create(simulation, &(ta_voice_options){sizeof(ta_voice_options), .sample_rate_hz = RATE_HZ},
                                 &voice, &err);
    ta_simulation_free(&simulation);
    ta_runtime_free(&runtime);
    if (status != TA_OK) {
        fprintf(stderr, "error: %s\n", err.message);
        return 1;
    }
    float block[BLOCK];
    ta_voice_set_breath(voice, ta_voice_usual_breath(voice, 0));
    const clock_t start = clock();
    for (long played = 0; played < (long)SECONDS * RATE_HZ; played += BLOCK) ta_voice_process(voice, block, BLOCK);
    printf("%.1f\n", (double)SECONDS * CLOCKS_PER_SEC / (double)(clock() - start));
    ta_voice_free(&voice);
    return 0;
}
