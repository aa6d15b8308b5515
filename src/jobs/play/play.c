/* An instrument plays one note or a score, and each note is measured. */
#include "base/sized.h"
#include "case/score/keys.h"
#include "engine/play/blown.h"
#include "engine/play/valve.h"
#include "jobs/mesh_error/thin_layers.h"
#include "jobs/play/fingerings.h"
#include "jobs/play/tone_check.h"
#include "numerics/dsp/tone.h"

enum { MAX_SAMPLES = 1 << 25, FRAMES_PER_REPORT = 1 << 14 };

static const double usual_length_s = 1, tail_s = 0.25;
/* The tongue stops the breath this long before the next note, or for this share of a short one. */
static const double tongue_s = 0.035, tongue_share = 0.25;
/* A note is measured over its last part: this share of it, within these limits, and no more than half. */
static const double measured_share = 0.3, shortest_window_s = 0.1, longest_window_s = 0.3;
/* Against the pressure in the mouth, or the flow of a flue's jet: a sound that is too faint to count. */
static const double faintest = 1e-4;
/* From the first half of the window to the second. */
static const double steady_change = 0.01;

typedef struct performance {
    ta_simulation *simulation;
    ta_result *result;
    ta_score score;
    ta_fingerings fingerings;
    ta_gesture *gestures;
    ta_blown *blown;
    size_t frame;  /* Of the loop, which is ahead of the receivers' samples by their delay. */
    size_t window; /* The loop's samples in the next two. */
    double *given, *answered, *heard;
    int silent_count;
} performance;

static size_t frame_at(const performance *p, double time_s) {
    return (size_t)round(time_s * p->result->settings.sample_rate_hz);
}

/* Keeps the port's samples of the last `kept` frames. */
static ta_status play_until(performance *p, size_t end, size_t kept, ta_error *err) {
    const ta_result *result = p->result;
    const size_t delay = p->fingerings.goal.band.delay_samples, oversampling = p->fingerings.goal.oversampling;
    for (p->window = 0; p->frame < end; p->frame++) {
        const bool keeps = p->frame + kept >= end;
        if (p->frame % FRAMES_PER_REPORT == 0)
            TA_TRY(ta_progress(&p->simulation->log, (double)p->frame / (double)(result->sample_count + delay), err));
        ta_blown_step(p->blown, p->heard, keeps ? p->given + p->window : NULL, p->answered + p->window);
        p->window += keeps ? oversampling : 0;
        for (int r = 0; r < result->channel_count && p->frame >= delay && p->frame - delay < result->sample_count; r++)
            if (result->channels[r].samples) result->channels[r].samples[p->frame - delay] = p->heard[r];
    }
    return TA_OK;
}

static double level_db(const performance *p) {
    const size_t delay = p->fingerings.goal.band.delay_samples, end = p->frame > delay ? p->frame - delay : 0;
    const size_t wanted = p->window / p->fingerings.goal.oversampling, count = wanted < end ? wanted : end;
    const ta_channel *heard = NULL; /* The pressure in the mouthpiece serves only where there is no other. */
    for (const ta_channel *c = p->result->channels; c < p->result->channels + p->result->channel_count; c++)
        if (c->samples && !strcmp(c->unit, "Pa") && (!heard || heard->kind == TA_RECEIVE_IMPEDANCE)) heard = c;
    return heard ? 20 * log10(fmax(ta_tone_rms(count, heard->samples + end - count), 1e-30) / 20e-6) : NAN;
}

static void report_silence(performance *p, const ta_blower *blower, const ta_played_note *note, bool grows) {
    enum { MOST_WARNINGS = 8 };
    char advice[200] = "it would not at any pressure, so change the instrument or what blows it";
    const double closing_pa = ta_valve_closing_pa(blower);
    if (grows)
        ta_format(advice, sizeof advice,
                  "it finds no steady pitch in %.3g s, so hold it for longer, or change the pressure", note->length_s);
    else if (note->threshold_pa > 0 && note->pressure_pa >= closing_pa)
        ta_format(advice, sizeof advice, "the reed is held shut from %.0f Pa, and it would sound from %.0f Pa",
                  closing_pa, note->threshold_pa);
    else if (note->threshold_pa > 0)
        ta_format(advice, sizeof advice, "it would from %.4g Pa", note->threshold_pa);
    if (p->silent_count++ < MOST_WARNINGS)
        ta_warn(&p->simulation->log, "the note%s%.60s does not sound at %.4g Pa; %s", note->name ? " " : "",
                note->name ? note->name : "", note->pressure_pa, advice);
}

/* Where the breath is too strong for one register and too weak for the next, the threshold is that of the next. */
static double threshold_pa(const performance *p, int number, const ta_blower *blower, bool is_silent) {
    const ta_gesture *gesture = &p->gestures[number];
    const ta_port_filter *filter = &p->fingerings.filters[gesture->fingering];
    for (int k = 0; k < number; k++)
        if (p->gestures[k].fingering == gesture->fingering && p->gestures[k].frequency_hz == gesture->frequency_hz &&
            !is_silent && p->result->playing.notes[k].pitch_hz > 0)
            return p->result->playing.notes[k].threshold_pa;
    const double rho = p->fingerings.density_kg_per_m3, least_pa = ta_onset_pa(blower, rho, filter, 1);
    if (!is_silent || least_pa == 0 || least_pa > gesture->pressure_pa ||
        ta_sound_grows(blower, rho, filter, gesture->pressure_pa))
        return least_pa;
    const double next_pa = ta_onset_pa(blower, rho, filter, gesture->pressure_pa);
    return next_pa > 0 ? next_pa : least_pa;
}

/* A held note that still swells and fades at its end has two registers that sound together, and beat. */
static void report_unsteadiness(const performance *p, double growth) {
    enum { PERIODS = 6 }; /* In each stretch. A whole number leaves no ripple in a steady note's level. */
    const size_t length = (size_t)round(PERIODS * p->fingerings.filters->rate_hz / p->result->playing.notes->pitch_hz);
    double risen = 0, fallen = 0;
    for (size_t k = 1; k < p->window / 2 / length; k++) {
        const double *at = p->answered + p->window - k * length;
        const double change = log(ta_tone_rms(length, at) / ta_tone_rms(length, at - length));
        risen += fmax(change, 0), fallen += fmax(-change, 0);
    }
    if (fmin(risen, fallen) > 5 * steady_change)
        ta_warn(&p->simulation->log, "the note warbles, and its pitch is a mean; another pressure may steady it");
    else if (fabs(growth - 1) > 5 * steady_change)
        ta_note(&p->simulation->log, "the note is still %s at its end; a longer duration lets it settle",
                growth > 1 ? "growing" : "fading");
}

/* A note that is dying away, where small sounds do not grow, is only the ring of its attack. */
static ta_status measure(performance *p, int number, ta_error *err) {
    const ta_fingerings *all = &p->fingerings;
    const ta_gesture *gesture = &p->gestures[number];
    const ta_port_filter *filter = &all->filters[gesture->fingering];
    const bool is_flue = all->blower.kind == TA_FLUE;
    const ta_blower blower = is_flue ? all->blower : ta_valve_tuned(&all->blower, gesture->frequency_hz);
    const ta_score_note *written = &p->score.notes[number];
    const char *fingering = all->items[gesture->fingering].name, *name = written->name ? written->name : fingering;
    ta_pool *pool = &p->result->pool;
    ta_played_note *note = &p->result->playing.notes[number];
    *note = (ta_played_note){.name = name ? ta_pool_printf(pool, "%s", name) : NULL,
                             .fingering = fingering ? ta_pool_printf(pool, "%s", fingering) : NULL,
                             .start_s = written->start_s,
                             .length_s = written->length_s,
                             .pressure_pa = gesture->pressure_pa,
                             .level_db = level_db(p)};
    const size_t half = p->window / 2;
    const double early = ta_tone_rms(half, p->answered), late = ta_tone_rms(half, p->answered + half);
    const double scale =
        is_flue ? blower.width_m * blower.height_m * sqrt(2 * gesture->pressure_pa / all->density_kg_per_m3)
                : gesture->pressure_pa;
    const bool grows = ta_sound_grows(&blower, all->density_kg_per_m3, filter, gesture->pressure_pa);
    double pitch = 0;
    if (late > faintest * scale && (grows || late > (1 - steady_change) * early))
        TA_TRY(ta_tone_pitch(p->window, p->answered, &pitch, err));
    note->pitch_hz = pitch * filter->rate_hz;
    note->threshold_pa = threshold_pa(p, number, &blower, pitch == 0);
    if (pitch == 0) report_silence(p, &blower, note, grows);
    if (pitch > 0) note->cents = 100 * remainder(ta_key_at(note->pitch_hz), 1);
    if (pitch > 0 && (note->pitch_hz < all->goal.band.low_hz || 3 * note->pitch_hz > all->goal.band.high_hz))
        ta_warn(&p->simulation->log,
                "the band of %g to %g Hz does not hold a note's first three harmonics, so its pitch and its level are "
                "in doubt; widen the band",
                all->goal.band.low_hz, all->goal.band.high_hz);
    if (pitch > 0 && !written->name) report_unsteadiness(p, late / early);
    return ta_pool_check(pool, err);
}

static ta_status perform(performance *p, bool is_held, ta_error *err) {
    for (int k = 0; k < p->score.count; k++) {
        const ta_score_note *note = &p->score.notes[k];
        const double blown_s = note->length_s - (is_held ? 0 : fmin(tongue_s, tongue_share * note->length_s));
        const double window_s =
            fmin(fmin(fmax(measured_share * blown_s, shortest_window_s), longest_window_s), blown_s / 2);
        TA_TRY(play_until(p, frame_at(p, note->start_s), 0, err));
        ta_blown_set_fingering(p->blown, p->gestures[k].fingering);
        ta_blown_set_frequency(p->blown, p->gestures[k].frequency_hz);
        ta_blown_set_breath(p->blown, p->gestures[k].pressure_pa);
        TA_TRY(play_until(p, frame_at(p, note->start_s + blown_s), frame_at(p, window_s), err));
        TA_TRY(measure(p, k, err));
        if (!is_held) ta_blown_set_breath(p->blown, 0);
    }
    return TA_OK;
}

static ta_status check(performance *p, ta_error *err) {
    ta_tone tone = {.frequency_hz = p->result->playing.notes->pitch_hz};
    if (tone.frequency_hz == 0) ta_warn(&p->simulation->log, "there is no steady tone to check");
    if (tone.frequency_hz == 0) return TA_OK;
    for (int k = 0; k < TA_HARMONICS; k++) {
        const double frequency = (k + 1) * tone.frequency_hz / p->fingerings.filters->rate_hz;
        tone.given[k][0] = ta_tone_amplitude(p->window, p->given, frequency);
        tone.answered[k][0] = ta_tone_amplitude(p->window, p->answered, frequency);
    }
    const ta_ports ports = ta_blown_ports(p->simulation->solution.readouts, 0, 0);
    return ta_job_check_tone(p->simulation, &ports, &tone, p->result, err);
}

static ta_status read_score(ta_pool *scratch, const ta_play_options *options, performance *p, ta_error *err) {
    ta_result *result = p->result;
    const double duration_s = result->settings.duration_s;
    if (options->score_path) {
        result->input_paths[result->input_count++] = ta_pool_printf(&result->pool, "%s", options->score_path);
        TA_TRY(ta_score_read(scratch, options->score_path, &p->simulation->log, &p->score, err));
    } else if (options->score_text) {
        char *text = ta_pool_printf(scratch, "%s", options->score_text);
        TA_TRY(ta_pool_check(scratch, err));
        TA_TRY(ta_score_parse(scratch, "score", text, &p->score, err));
    } else {
        const ta_score_note held = {NULL, -1, 0, duration_s > 0 ? duration_s : usual_length_s};
        p->score = (ta_score){1, ta_pool_copy(scratch, &held, 1, sizeof held), held.length_s};
        result->sample_count = frame_at(p, held.length_s);
        return ta_pool_check(scratch, err);
    }
    /* The case's own duration is that of an impulse response, so only the caller's cuts a score short. */
    const double cut_s = p->simulation->options.duration_s, length_s = cut_s > 0 ? cut_s : p->score.length_s + tail_s;
    if (length_s * result->settings.sample_rate_hz > MAX_SAMPLES)
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "the score lasts %.0f s, and the limit is %.0f s; give a shorter duration, or a lower sample rate",
            length_s, MAX_SAMPLES / result->settings.sample_rate_hz);
    while (p->score.count && p->score.notes[p->score.count - 1].start_s >= length_s) p->score.count--;
    if (p->score.count == 0)
        return TA_FAIL(err, TA_BAD_INPUT, "the score's first note comes after the duration of %g s; give a longer one",
                       length_s);
    ta_score_note *last = &p->score.notes[p->score.count - 1];
    last->length_s = fmin(last->length_s, length_s - last->start_s);
    result->sample_count = frame_at(p, length_s);
    return TA_OK;
}

static ta_status add_channels(performance *p, ta_error *err) {
    ta_result *result = p->result;
    TA_TRY(ta_job_add_channels(p->simulation, result, err));
    const ta_ports ports = ta_blown_ports(p->simulation->solution.readouts, 0, 0);
    result->channel_count = p->fingerings.receiver_count;
    for (int r = 0; r < result->channel_count; r++) {
        if (ta_ports_reach(&ports, r))
            result->channels[r].samples = TA_NEW(&result->pool, double, result->sample_count);
        if (result->channels[r].kind == TA_RECEIVE_IMPEDANCE) result->channels[r].unit = "Pa";
    }
    result->playing.notes = TA_NEW(&result->pool, ta_played_note, p->score.count);
    result->playing.note_count = p->score.count;
    return ta_pool_check(&result->pool, err);
}

static ta_status play_with(ta_pool *scratch, const ta_play_options *options, performance *p, ta_error *err) {
    ta_solution *s = &p->simulation->solution;
    ta_fingerings *all = &p->fingerings;
    const bool is_held = !options->score_path && !options->score_text;
    if (options->check) TA_TRY(ta_job_need_mesh(p->simulation, "a check", err));
    if (options->check && !is_held)
        return TA_FAIL(err, TA_BAD_INPUT, "a check needs one steady note; leave out the score");
    TA_TRY(ta_fingerings_open(scratch, p->simulation, s->settings.sample_rate_hz, all, err));
    all->receiver_count = ta_solution_has_case(s) ? s->spec->receiver_count : s->readouts->receiver_count;
    TA_TRY(read_score(scratch, options, p, err));
    const size_t room = (frame_at(p, longest_window_s) + 1) * all->goal.oversampling;
    p->gestures = TA_NEW(scratch, ta_gesture, p->score.count);
    p->given = TA_NEW(scratch, double, room), p->answered = TA_NEW(scratch, double, room);
    p->heard = TA_NEW(scratch, double, all->receiver_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int k = 0; k < p->score.count && !is_held; k++)
        TA_TRY(ta_gesture_for(all, options->score_path ? options->score_path : "score", &p->score.notes[k],
                              &p->gestures[k], err));
    if (is_held) TA_TRY(ta_fingerings_get(all, NULL, &p->gestures->fingering, err));
    if (is_held) *p->gestures = ta_usual_gesture(all, p->gestures->fingering);
    TA_TRY(ta_solution_prepare(s, err));
    TA_TRY(add_channels(p, err));
    TA_TRY(ta_job_draw(p->simulation, err));
    TA_TRY(ta_blown_create(scratch, &all->blower, all->density_kg_per_m3, all->receiver_count, all->goal.oversampling,
                           all->count, all->filters, &p->blown, err));
    ta_log_phase(s->log, "play");
    TA_TRY(perform(p, is_held, err));
    if (options->check) TA_TRY(check(p, err));
    p->result->error_estimate = all->error, p->result->step_count = all->step_count;
    TA_TRY(play_until(p, p->result->sample_count + all->goal.band.delay_samples, 0, err));
    return ta_job_judge_layers(p->simulation, p->result, err);
}

static ta_status play(ta_simulation *simulation, const void *options, ta_result *result, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(
        &scratch, play_with(&scratch, options, &(performance){.simulation = simulation, .result = result}, err));
}

ta_status ta_simulation_play(ta_simulation *simulation, const ta_play_options *options, ta_result **out,
                             ta_error *err) {
    ta_play_options chosen = {0};
    *out = NULL;
    if (options) TA_TRY(ta_sized_copy(&chosen, sizeof chosen, options, "ta_play_options", err));
    return ta_job_run(simulation, TA_JOB_PLAY, play, &chosen, out, err);
}
