/* Plays a tone through a device block by block, as an audio callback would, and checks its level against the spectrum.
 *
 *     cc callback.c $(pkg-config --cflags --libs thinair) -lm -o callback
 *     ./callback CASE
 *
 * A program that has a response in a file needs only ta_response_read, and no runtime. */
#include <math.h>
#include <stdio.h>

#include <thinair.h>

enum { RATE_HZ = 44100, PERIOD = 50, TONE_HZ = RATE_HZ / PERIOD, BLOCK = 3 * PERIOD };

/* What a sound card's driver would call. ta_player_process neither allocates nor waits. */
static void audio_callback(void *user, const float *input, float *output, size_t frame_count) {
    ta_player_process(user, input, output, frame_count);
}

/* Plays until the onset has died away, and returns the last block's power over the tone's. */
static double play_tone(ta_player *player) {
    float input[BLOCK], output[BLOCK] = {0};
    for (int n = 0; n < BLOCK; n++) input[n] = (float)sin(6.283185307179586 * n / PERIOD);
    for (size_t played = 0; played < ta_player_tail(player) + BLOCK; played += BLOCK)
        audio_callback(player, input, output, BLOCK);
    double energy = 0;
    for (int n = 0; n < BLOCK; n++) energy += (double)output[n] * output[n];
    return energy / (BLOCK / 2.0);
}

/* |scale H|^2 at the tone, between the two nearest rows of the spectrum. */
static double expected_power(const ta_output *output) {
    const double *hz = output->frequencies_hz;
    size_t i = 0;
    while (i + 1 < output->frequency_count && hz[i] < TONE_HZ) i++;
    if (i == 0) return 0;
    const double *H = output->spectrum + 2 * (i - 1), t = (TONE_HZ - hz[i - 1]) / (hz[i] - hz[i - 1]);
    return output->scale * output->scale * ((1 - t) * (H[0] * H[0] + H[1] * H[1]) + t * (H[2] * H[2] + H[3] * H[3]));
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: callback CASE\n");
        return 2;
    }
    ta_runtime *runtime = NULL;
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    ta_response *response = NULL;
    ta_player *player = NULL;
    ta_error err;

    ta_status status = ta_runtime_create(0, NULL, &runtime, &err);
    if (status == TA_OK)
        status = ta_simulation_open(runtime, argv[1], &(ta_simulation_options){0}, NULL, &simulation, &err);
    if (status == TA_OK) status = ta_simulation_ir(simulation, &(ta_ir_options){0}, &result, &err);
    if (status == TA_OK) status = ta_response_from_result(result, ta_result_output(result, 0).name, &response, &err);
    if (status == TA_OK) status = ta_player_create(response, RATE_HZ, 1, &player, &err);

    bool agrees = false;
    if (status == TA_OK) {
        const ta_output output = ta_result_output(result, 0);
        const double heard = play_tone(player), expected = expected_power(&output);
        printf("%s: latency %zu frames; power gain at %d Hz is %.4f, and %.4f in the spectrum\n", output.name,
               ta_player_latency(player), TONE_HZ, heard, expected);
        agrees = fabs(heard / expected - 1) < 0.01;
    } else {
        fprintf(stderr, "error: %s\n", err.message);
    }
    ta_player_free(&player);
    ta_response_free(&response);
    ta_result_free(&result);
    ta_simulation_free(&simulation);
    ta_runtime_free(&runtime);
    return !agrees;
}
