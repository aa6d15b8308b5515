#include "engine/play/blown.h"

#include "engine/play/flue.h"
#include "engine/play/valve.h"

static const double least_rate_hz = 88200, finger_fade_s = 0.015;

struct ta_blown {
    ta_blower blower;
    ta_valve valve;
    ta_flue flue;
    ta_live_filter *air;
    const ta_port_filter *filters;
    int receiver_count, oversampling;
    double dt_s, sum;
    double from_pa, to_pa, glide;                /* The glide and the fade go from 0 to 1. */
    int fingerings[TA_LIVE_SLOTS], slot, wanted; /* `slot` has the newer one. */
    double fade;
    bool has_begun;
};

static double ease(double share) { return share >= 1 ? 1 : (1 - cos(M_PI * share)) / 2; }

int ta_blown_oversampling(const ta_band *band) {
    return (int)ceil(fmax(least_rate_hz, 4 * band->high_hz) / band->sample_rate_hz);
}

ta_status ta_blown_create(ta_pool *pool, const ta_blower *blower, double density_kg_per_m3, int receiver_count,
                          int oversampling, int fingering_count, const ta_port_filter *filters, ta_blown **out,
                          ta_error *err) {
    ta_blown *b = *out = TA_NEW(pool, ta_blown, 1);
    TA_TRY(ta_pool_check(pool, err));
    *b = (ta_blown){.blower = *blower,
                    .valve = {*blower, density_kg_per_m3, filters->rate_hz, 0, 0},
                    .filters = filters,
                    .receiver_count = receiver_count,
                    .oversampling = oversampling,
                    .dt_s = 1 / filters->rate_hz};
    size_t longest = 0;
    for (int k = 0; k < fingering_count; k++) longest = filters[k].length > longest ? filters[k].length : longest;
    TA_TRY(ta_live_filter_create(pool, 1 + receiver_count, 1, longest, &b->air, err));
    if (blower->kind == TA_FLUE)
        TA_TRY(ta_flue_create(pool, blower, density_kg_per_m3, filters->rate_hz, &b->flue, err));
    ta_blown_reset(b);
    return TA_OK;
}

static double breath_pa(const ta_blown *b) { return b->from_pa + (b->to_pa - b->from_pa) * ease(b->glide); }

/* A control that moves all the time would never leave the slow start of the cosine, so it joins that in the middle. */
void ta_blown_set_breath(ta_blown *blown, double pressure_pa) {
    if (pressure_pa == blown->to_pa) return;
    const double now_pa = breath_pa(blown);
    blown->glide = blown->glide < 1 ? fmin(blown->glide, 0.5) : 0;
    blown->from_pa = (now_pa - pressure_pa * ease(blown->glide)) / (1 - ease(blown->glide));
    blown->to_pa = pressure_pa;
}

void ta_blown_set_fingering(ta_blown *blown, int fingering) { blown->wanted = fingering; }

void ta_blown_set_frequency(ta_blown *blown, double frequency_hz) {
    if (blown->blower.kind != TA_FLUE) blown->valve.shape = ta_valve_tuned(&blown->blower, frequency_hz);
}

/* Both fingerings hear the same past, and any mixture of two passive filters is passive. */
static void move_fingers(ta_blown *b) {
    if (b->fade < 1 && (b->fade += b->oversampling * b->dt_s / finger_fade_s) < 1) return;
    if (b->wanted != b->fingerings[b->slot]) {
        b->slot = 1 - b->slot, b->fade = b->has_begun ? 0 : 1;
        b->fingerings[b->slot] = b->wanted;
        ta_live_filter_use(b->air, b->slot, b->filters[b->wanted].taps);
    }
    if (b->fade >= 1) ta_live_filter_use(b->air, 1 - b->slot, NULL);
}

static double mixed_past(const ta_blown *b, double share, int output) {
    const double newer = ta_live_filter_past(b->air, b->slot, output);
    return share == 1 ? newer : share * newer + (1 - share) * ta_live_filter_past(b->air, 1 - b->slot, output);
}

void ta_blown_step(ta_blown *blown, double *heard, double *given, double *answered) {
    ta_blown *b = blown;
    move_fingers(b);
    b->has_begun = true;
    const double share = ease(b->fade);
    const ta_port_filter *newer = &b->filters[b->fingerings[b->slot]], *older = &b->filters[b->fingerings[1 - b->slot]];
    const double series = share * newer->series_pa_s_per_m3 + (1 - share) * older->series_pa_s_per_m3;
    const double first = share * *newer->direct + (1 - share) * *older->direct;
    const double gain = 1 / (1 - series * first), direct = gain * first;
    const double summing = share * *newer->summing + (1 - share) * *older->summing;
    for (int r = 0; r < b->receiver_count; r++) heard[r] = mixed_past(b, share, 1 + r);
    for (int k = 0; k < b->oversampling; k++) {
        const double past = gain * (mixed_past(b, share, 0) + summing * b->sum), mouth_pa = breath_pa(b);
        const double sample = b->blower.kind == TA_FLUE ? ta_flue_step(&b->flue, mouth_pa, past, direct)
                                                        : ta_valve_step(&b->valve, mouth_pa, past, direct);
        const double answer = past + direct * sample, input = sample + series * answer;
        ta_live_filter_push(b->air, &input);
        b->sum = summing != 0 ? b->sum + input : 0;
        if (b->glide < 1) b->glide += b->dt_s / TA_BREATH_RISE_S;
        if (given) given[k] = sample, answered[k] = answer;
    }
}

void ta_blown_reset(ta_blown *blown) {
    blown->sum = blown->from_pa = blown->to_pa = blown->valve.shift_m = blown->valve.speed_m_per_s = 0;
    blown->glide = blown->fade = 1;
    blown->has_begun = false;
    blown->fingerings[0] = blown->fingerings[1] = blown->wanted;
    if (blown->blower.kind == TA_FLUE) ta_flue_reset(&blown->flue);
    ta_live_filter_reset(blown->air);
    ta_live_filter_use(blown->air, blown->slot, blown->filters[blown->wanted].taps);
}
