/* Convolution without added latency. The first `hop` taps act directly on each sample as it comes. The later ones act
 * on samples at least a hop old, so their share of the next hop's output can be made ahead, by transforms. */
#include <string.h>

#include "jobs/player/response.h"
#include "numerics/dsp/convolver.h"

enum { LEAST_HOP = 32, GREATEST_HOP = 512, MAX_CHANNELS = 1024 };

struct ta_player {
    ta_pool pool;
    ta_convolver *convolver;
    size_t channel_count, latency, tail;
    size_t hop, filled; /* The frames taken since the last hop. */
    double *head;       /* Each channel's first `hop` taps. */
    double *due;        /* For each channel, two hops of output, as far as it is known. */
};

/* For each sample, the head costs `hop` products, and the rest some 4 taps / hop. */
static size_t choose_hop(size_t tap_count) {
    size_t hop = LEAST_HOP;
    while (hop < GREATEST_HOP && hop * hop < 2 * tap_count) hop *= 2;
    return hop;
}

static ta_status prepare(ta_pool *scratch, const ta_response *response, double sample_rate_hz, ta_player *player,
                         ta_error *err) {
    ta_taps taps;
    TA_TRY(ta_taps_resample(scratch, &response->taps, sample_rate_hz, &taps, err));
    const size_t hop = player->hop = choose_hop(taps.count);
    player->latency = taps.delay;
    player->tail = taps.count - 1;
    player->head = TA_NEW(&player->pool, double, (player->channel_count * hop));
    player->due = TA_NEW(&player->pool, double, player->channel_count * 2 * hop);
    TA_TRY(ta_convolver_create(&player->pool, &taps, hop, hop, (int)player->channel_count, &player->convolver, err));
    for (size_t c = 0; c < player->channel_count; c++)
        memcpy(player->head + c * hop, taps.h + (taps.channel_count > 1 ? c : 0) * taps.count,
               (taps.count < hop ? taps.count : hop) * sizeof *taps.h);
    ta_player_reset(player); /* Touches the memory, so that playing meets no page faults. */
    return TA_OK;
}

ta_status ta_player_create(const ta_response *response, double sample_rate_hz, int channel_count, ta_player **out,
                           ta_error *err) {
    *out = NULL;
    TA_TRY(ta_check_audio_rate(sample_rate_hz, err));
    if (channel_count < 1 || channel_count > MAX_CHANNELS)
        return TA_FAIL(err, TA_BAD_INPUT, "a player has 1 to %d channels, not %d", MAX_CHANNELS, channel_count);
    if (response->taps.channel_count > 1 && response->taps.channel_count != channel_count)
        return TA_FAIL(err, TA_BAD_INPUT, "the response has %d channels; give the player as many, not %d",
                       response->taps.channel_count, channel_count);
    ta_pool pool = {0}, scratch = {0};
    ta_player *player = TA_NEW(&pool, ta_player, 1);
    TA_TRY(ta_pool_check(&pool, err));
    *player = (ta_player){.pool = pool, .channel_count = (size_t)channel_count};
    const ta_status status = ta_pool_finish(&scratch, prepare(&scratch, response, sample_rate_hz, player, err));
    if (status != TA_OK) ta_player_free(&player);
    *out = player;
    return status;
}

size_t ta_player_latency(const ta_player *player) { return player->latency; }
size_t ta_player_tail(const ta_player *player) { return player->tail; }

static void add_scaled(size_t count, double a, const double *restrict x, double *restrict y) {
    for (size_t k = 0; k < count; k++) y[k] += a * x[k];
}

/* Plays frames of one channel, no further than to the end of the hop. */
static void play_channel(ta_player *player, size_t c, const float *input, float *output, size_t count) {
    const size_t hop = player->hop;
    double *x = ta_convolver_input(player->convolver, (int)c), *due = player->due + c * 2 * hop;
    for (size_t n = player->filled, i = c; n < player->filled + count; n++, i += player->channel_count) {
        x[n] = input[i];
        add_scaled(hop, x[n], player->head + c * hop, due + n);
        output[i] = (float)due[n];
    }
    if (player->filled + count < hop) return;
    const double *ahead = ta_convolver_step(player->convolver, (int)c);
    for (size_t n = 0; n < hop; n++) due[n] = due[hop + n] + ahead[n], due[hop + n] = 0;
}

void ta_player_process(ta_player *player, const float *input, float *output, size_t frame_count) {
    for (size_t done = 0; done < frame_count;) {
        const size_t room = player->hop - player->filled, count = frame_count - done < room ? frame_count - done : room;
        const size_t offset = done * player->channel_count;
        for (size_t c = 0; c < player->channel_count; c++)
            play_channel(player, c, input + offset, output + offset, count);
        player->filled = (player->filled + count) % player->hop;
        done += count;
    }
}

void ta_player_reset(ta_player *player) {
    ta_convolver_reset(player->convolver);
    memset(player->due, 0, player->channel_count * 2 * player->hop * sizeof *player->due);
    player->filled = 0;
}

void ta_player_free(ta_player **player) {
    if (*player) ta_pool_clear(&(*player)->pool);
    *player = NULL;
}
