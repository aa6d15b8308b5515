/* Prints how many times faster than real time the block interface plays a minute of stereo at 48 kHz.
 *
 *     bench-player RESPONSE.wav FRAMES_IN_A_BLOCK */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <thinair.h>

enum { RATE_HZ = 48000, CHANNELS = 2, SECONDS = 60, LONGEST_BLOCK = 4096 };

int main(int argc, char **argv) {
    const long block = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
    if (block < 1 || block > LONGEST_BLOCK) {
        fprintf(stderr, "usage: bench-player RESPONSE.wav FRAMES_IN_A_BLOCK\n");
        return 2;
    }
    ta_response *response = NULL;
    ta_player *player = NULL;
    ta_error err;
    ta_status status = ta_response_read(argv[1], NULL, &response, &err);
    if (status == TA_OK) status = ta_player_create(response, RATE_HZ, CHANNELS, &player, &err);
    ta_response_free(&response);
    if (status != TA_OK) {
        fprintf(stderr, "error: %s\n", err.message);
        return 1;
    }
    static float input[CHANNELS * LONGEST_BLOCK], output[CHANNELS * LONGEST_BLOCK];
    for (int i = 0; i < CHANNELS * LONGEST_BLOCK; i++) input[i] = (float)(i * i % 257) / 257 - 0.5F;
    const clock_t start = clock();
    for (long played = 0; played < (long)SECONDS * RATE_HZ; played += block)
        ta_player_process(player, input, output, (size_t)block);
    printf("%.1f\n", (double)SECONDS * CLOCKS_PER_SEC / (double)(clock() - start));
    ta_player_free(&player);
    return 0;
}
