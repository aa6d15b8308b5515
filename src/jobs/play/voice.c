/* An instrument played block by block. */
#include "base/sized.h"
#include "engine/play/blown.h"
#include "jobs/play/fingerings.h"
#include "jobs/player/response.h"

struct ta_voice {
    ta_pool pool;
    ta_fingerings fingerings;
    int count, *numbers; /* The caller's fingerings among those. */
    ta_blown *blown;
};

typedef struct request {
    ta_voice_options options;
    ta_voice *voice;
} request;

static ta_status find_receiver(const ta_simulation *simulation, const char *name, int *out, ta_error *err) {
    const ta_readouts *readouts = simulation->solution.readouts;
    const ta_ports ports = ta_blown_ports(readouts, 0, 0);
    for (*out = 0; *out < readouts->receiver_count; ++*out)
        if (ta_ports_reach(&ports, *out) && (!name || !strcmp(readouts->items[*out].name, name))) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: has no receiver%s%.100s with a sound; name one of its pressures",
                   simulation->path, name ? " " : "", name ? name : "");
}

static ta_status prepare(ta_simulation *simulation, const void *choices, ta_result *unused, ta_error *err) {
    (void)unused;
    const ta_voice_options *options = &((const request *)choices)->options;
    ta_voice *voice = ((const request *)choices)->voice;
    ta_fingerings *all = &voice->fingerings;
    const double rate_hz =
        options->sample_rate_hz != 0 ? options->sample_rate_hz : simulation->solution.settings.sample_rate_hz;
    TA_TRY(ta_check_audio_rate(rate_hz, err));
    TA_TRY(ta_fingerings_open(&voice->pool, simulation, rate_hz, all, err));
    TA_TRY(ta_solution_prepare(&simulation->solution, err));
    TA_TRY(find_receiver(simulation, options->receiver, &all->first_receiver, err));
    all->receiver_count = 1;
    const bool is_chosen = options->fingering_count > 0 && options->fingerings;
    const char *const *names = is_chosen ? options->fingerings : all->chart;
    voice->count = is_chosen ? options->fingering_count : all->chart_count ? all->chart_count : 1;
    voice->numbers = TA_NEW(&voice->pool, int, voice->count);
    TA_TRY(ta_pool_check(&voice->pool, err));
    for (int k = 0; k < voice->count; k++)
        TA_TRY(ta_fingerings_get(all, names ? names[k] : NULL, &voice->numbers[k], err));
    all->simulation = NULL;
    return ta_blown_create(&voice->pool, &all->blower, all->density_kg_per_m3, 1, all->goal.oversampling, all->count,
                           all->filters, &voice->blown, err);
}

ta_status ta_voice_create(ta_simulation *simulation, const ta_voice_options *options, ta_voice **out, ta_error *err) {
    request asked = {0};
    *out = NULL;
    if (options) TA_TRY(ta_sized_copy(&asked.options, sizeof asked.options, options, "ta_voice_options", err));
    ta_pool pool = {0};
    *out = asked.voice = TA_NEW(&pool, ta_voice, 1);
    TA_TRY(ta_pool_check(&pool, err));
    asked.voice->pool = pool;
    ta_result *unused;
    const ta_status status = ta_job_run(simulation, TA_JOB_PLAY, prepare, &asked, &unused, err);
    ta_result_free(&unused);
    if (status != TA_OK) ta_voice_free(out);
    return status;
}

static bool has_fingering(const ta_voice *voice, int fingering) { return 0 <= fingering && fingering < voice->count; }

int ta_voice_fingering_count(const ta_voice *voice) { return voice->count; }

const char *ta_voice_fingering_name(const ta_voice *voice, int fingering) {
    if (!has_fingering(voice, fingering)) return NULL;
    const char *name = voice->fingerings.items[voice->numbers[fingering]].name;
    return name ? name : "";
}

double ta_voice_usual_breath(const ta_voice *voice, int fingering) {
    return has_fingering(voice, fingering) ? ta_usual_gesture(&voice->fingerings, voice->numbers[fingering]).pressure_pa
                                           : 0;
}

size_t ta_voice_latency(const ta_voice *voice) { return voice->fingerings.goal.band.delay_samples; }

void ta_voice_set_breath(ta_voice *voice, double pressure_pa) {
    if (0 <= pressure_pa && pressure_pa <= 1e7) ta_blown_set_breath(voice->blown, pressure_pa);
}

void ta_voice_set_fingering(ta_voice *voice, int fingering) {
    if (has_fingering(voice, fingering)) ta_blown_set_fingering(voice->blown, voice->numbers[fingering]);
}

void ta_voice_set_embouchure(ta_voice *voice, double frequency_hz) {
    if (10 <= frequency_hz && frequency_hz <= 2e4) ta_blown_set_frequency(voice->blown, frequency_hz);
}

void ta_voice_process(ta_voice *voice, float *output, size_t frame_count) {
    for (size_t n = 0; n < frame_count; n++) {
        double sample;
        ta_blown_step(voice->blown, &sample, NULL, NULL);
        output[n] = (float)sample;
    }
}

void ta_voice_reset(ta_voice *voice) { ta_blown_reset(voice->blown); }

void ta_voice_free(ta_voice **voice) {
    if (*voice) ta_pool_clear(&(*voice)->pool);
    *voice = NULL;
}
