/* Reeds, lips and flues, against OpenWind's own solver, a maker's whistle and closed forms. */
#include "support/harness.h"

#include <stdio.h>
#include <string.h>

#include "engine/play/passive_taps.h"
#include "engine/play/port_filter.h"
#include "numerics/dsp/tone.h"

#define REED "type: reed, width: 12 mm, area: 1 cm^2, mass: 6 mg, frequency: 2500, q: 3, gap: 0.4 mm"
#define CYLINDER "0 0.0075\n0.5 0.0075\n"

static ta_simulation *open_bore(const char *rows, const char *band, const char *inlet) {
    scratch_file("bore.txt", "%s", rows);
    return open_file(scratch_file("case.yaml",
                                  "bore: bore.txt\nband: %s\nair: {temperature: 20}\nboundaries: {inlet: {%s}}\n", band,
                                  inlet),
                     (ta_simulation_options){0});
}

static ta_result *play(ta_simulation *simulation, ta_play_options options) {
    ta_result *result;
    ta_error err;
    options.size = sizeof options;
    assert_ok(ta_simulation_play(simulation, &options, &result, &err));
    return keep_result(result);
}

static double cents(double hz, double reference_hz) { return 1200 * log2(hz / reference_hz); }

static double peak_of(const double *samples, size_t first, size_t end) {
    double peak = 0;
    for (size_t n = first; n < end; n++) peak = isfinite(samples[n]) ? fmax(peak, fabs(samples[n])) : INFINITY;
    return peak;
}

/* The values are those of tests/reference/play/. The cone's note is still growing, so it is not checked. */
static void three_instruments_play_as_in_openwind(void **state) {
    (void)state;
    static const struct {
        const char *rows, *inlet;
        double hz, db[4];
        bool is_steady;
    } cases[] = {
        {CYLINDER, REED ", pressure: 2600, contact: 0", 165.49, {67.47, 13.81, 51.45, 10.69}, true},
        {"0 0.004\n0.6 0.016\n",
         "type: reed, width: 0.01, area: 1e-4, mass: 9e-6, frequency: 2000, q: 2, pressure: 3000, gap: 5e-4, contact: "
         "0",
         220.68,
         {69.22, 62.57, 57.21, 46.02},
         false},
        {"0 0.004\n1 0.004\n",
         "type: lips, width: 0.008, area: 4e-5, mass: 8e-5, frequency: 220, q: 7, pressure: 1500, gap: 3e-4, contact: "
         "0",
         283.78,
         {66.06, 59.11, 40.4, 44.26},
         true},
    };
    for (int i = 0; i < (SANITIZED ? 1 : 3); i++) {
        const ta_result *result = play(open_bore(cases[i].rows, "[20, 6000]", cases[i].inlet),
                                       (ta_play_options){.check = cases[i].is_steady});
        const ta_played_note *note;
        assert_int_equal(ta_result_notes(result, &note), 1);
        assert_near(cents(note->pitch_hz, cases[i].hz), 0, 2);
        for (int k = 0; k < 4; k++) {
            const double complex X =
                ta_tone_amplitude(14400, result->channels->samples + 33600, (k + 1) * note->pitch_hz / 48000);
            if (cases[i].db[k] > 30) assert_near(20 * log10(cabs(X)), cases[i].db[k], 0.5);
        }
        assert_int_equal(result->playing.check_count, cases[i].is_steady ? 5 : 0);
        for (int k = 0; k < result->playing.check_count; k++)
            assert_near(result->playing.checks[k].difference, 0, 2e-3);
        assert_int_equal(result->log.warning_count, 0);
    }
}

static void a_silent_note_sounds_at_the_pressure_that_is_reported(void **state) {
    (void)state;
    ta_simulation *simulation = open_bore(CYLINDER, "[20, 4000]", REED ", pressure: 2000");
    const ta_result *soft = play(simulation, (ta_play_options){0});
    assert_true(soft->playing.notes->pitch_hz == 0 && has_warning(soft, "does not sound at 2000 Pa; it would from"));
    ta_blower *blower = (ta_blower *)simulation->solution.spec->boundaries->blower;
    for (int side = 0; side < 2; side++) {
        blower->pressure_pa = (side ? 1.02 : 0.98) * soft->playing.notes->threshold_pa;
        const double *p = play(simulation, (ta_play_options){0})->channels->samples;
        assert_int_equal(ta_tone_rms(9600, p + 38400) > ta_tone_rms(9600, p + 19200), side);
    }
    blower->pressure_pa = 7000;
    assert_true(has_warning(play(simulation, (ta_play_options){0}), "held shut from 5922 Pa"));
}

/* A reed yields as a volume of rho c^2 area^2 / stiffness would, which lengthens the pipe. */
static void an_impedance_has_the_reeds_own_load(void **state) {
    (void)state;
    ta_simulation *bare = open_bore(CYLINDER, "[20, 2000]", "type: piston"),
                  *loaded = open_bore(CYLINDER, "[20, 2000]", REED);
    const ta_result *a = impulse_of(bare, (ta_ir_options){0}), *b = impulse_of(loaded, (ta_ir_options){0});
    each_row(i, a) {
        const double complex s = s_at(a, i), omega = 2 * M_PI * 2500;
        assert_close(H(b, 0, i), 1 / (1 / H(a, 0, i) + 1e-8 * s / (6e-6 * (s * s + s * omega / 3 + omega * omega))),
                     5e-3);
    }
}

static void a_saved_model_plays_the_same(void **state) {
    (void)state;
    ta_error err;
    ta_result *refused;
    ta_simulation *simulation = open_bore(CYLINDER, "[20, 2000]", "type: reed");
    const ta_result *first = play(simulation, (ta_play_options){0});
    assert_ok(ta_simulation_save(simulation, scratch_path("reed.model"), &err));
    const ta_result *second =
        play(open_file(scratch_path("reed.model"), (ta_simulation_options){0}), (ta_play_options){0});
    assert_true(first->playing.notes->pitch_hz > 0);
    for (int r = 0; r < 2; r++)
        for (size_t n = 0; n < first->sample_count; n++)
            assert_near(second->channels[r].samples[n], first->channels[r].samples[n], 1e-3);
    assert_refused(
        ta_simulation_play(last_opened(), &(ta_play_options){sizeof(ta_play_options), .check = true}, &refused, &err),
        "no mesh");
    assert_refused(ta_simulation_distortion(last_opened(), NULL, &refused, &err), "is blown");
}

/* The taps' resistance is what the air takes, at any frequency. This resonance rings for longer than they last. */
static void the_filter_never_gives_back_more_than_it_took(void **state) {
    (void)state;
    enum { SIZE = 4096, TOP = 400 };
    ta_error err;
    ta_circle circle;
    static double complex Z[TOP];
    static double taps[SIZE / 2];
    for (int k = 0; k < TOP; k++) Z[k] = I * k / (100.3 * 100.3 - k * k + 0.4 * I * k) + 1e-4 * I * k / 100;
    assert_ok(ta_circle_create(test_pool(), SIZE, TOP, &circle, &err));
    assert_ok(ta_passive_taps(&circle, Z, NULL, taps, &err));
    assert_ok(ta_taps_keep_passive(SIZE / 2, taps, &err));
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        const double angle =
            2 * M_PI * (trial % 2 ? 90 + 20 * random_unit(&seed) : 0.5 * SIZE * random_unit(&seed)) / SIZE;
        double resistance = 0;
        for (int n = 0; n < SIZE / 2; n++) resistance += taps[n] * cos(angle * n);
        assert_true(resistance >= 0);
    }
}

/* What the air holds is at most what the mouth has given, so its pressure stays within a resonance's Q of the mouth's.
 */
static void each_part_stands_being_blown_far_too_hard(void **state) {
    (void)state;
    static const char *const inlets[] = {REED, REED ", contact: 0", "type: lips", "type: flue"};
    for (int i = 0; i < 4; i++) {
        ta_simulation *simulation = open_bore("0 0.0075\n0.25 0.0075\n", "[50, 3000]", inlets[i]);
        ta_voice *voice;
        ta_error err;
        assert_ok(ta_voice_create(simulation, NULL, &voice, &err));
        static float block[4800];
        for (int power = 4; power <= 7; power++) {
            const double pa = pow(10, power);
            for (int part = 0; part < 4; part++) {
                ta_voice_set_breath(voice, part % 2 ? pa / 7 : pa);
                ta_voice_process(voice, block, 4800);
                for (int n = 0; n < 4800; n++) assert_true(fabsf(block[n]) < 30 * pa);
            }
        }
        ta_voice_set_breath(voice, 0);
        for (int part = 0; part < 30; part++) ta_voice_process(voice, block, 4800);
        for (int n = 0; n < 4800; n++) assert_true(fabsf(block[n]) < 1);
        ta_voice_free(&voice);
    }
}

/* A sealed pipe fills to the mouth's pressure, through a pole at 0 Hz. */
static void a_sealed_bore_fills_up_and_is_silent(void **state) {
    (void)state;
    ta_simulation *simulation =
        open_case(TA_ENGINE_AUTO, "meshes/tube.geo",
                  "geometry: axisymmetric\nparameters: {radius: 7, step: 10}\nband: [20, 3000]\n"
                  "boundaries: {inlet: {type: lips, pressure: 500}}\nreceivers: {end: {surface: outlet}}");
    const ta_result *result = play(simulation, (ta_play_options){0});
    assert_true(result->playing.notes->pitch_hz == 0);
    assert_near(peak_of(result->channels->samples, 0, 4800), 400, 150); /* The receiver's high-pass takes the rest. */
}

static void the_presets_sound_untouched(void **state) {
    (void)state;
    if (SANITIZED) skip();
    static const char *const names[] = {"clarinet", "oboe", "trumpet"};
    static const double hz[] = {146.83, 233.08, 349.23};
    for (int i = 0; i < 3; i++) {
        const ta_result *result =
            play(open_example(names[i], (ta_simulation_options){0}), (ta_play_options){.check = true});
        assert_near(cents(result->playing.notes->pitch_hz, hz[i]), 0, 30);
        assert_int_equal(result->log.warning_count, 0);
    }
    const ta_result *call = play(last_opened(), (ta_play_options){.score_text = "F4 0.5 Bb4 0.5 D5 0.5 F5 0.5"});
    static const double written_hz[] = {349.23, 466.16, 587.33, 698.46};
    for (int k = 0; k < 4; k++) assert_near(cents(call->playing.notes[k].pitch_hz, written_hz[k]), 0, 50);
}

/* The maker's ranges are in tests/reference/play/. A click would show as a step far above the sound's own. */
static void the_whistle_plays_its_makers_scale_and_overblows(void **state) {
    (void)state;
    if (SANITIZED) skip();
    static const double lowest[] = {568, 640, 705, 747, 830, 900, 1030},
                        highest[] = {589, 663, 740, 791, 892, 998, 1143};
    const ta_result *result =
        play(open_example("tin-whistle", (ta_simulation_options){0}),
             (ta_play_options){.score_text = "tempo 150 D5 1 E5 1 F#5 1 G5 1 A5 1 B5 1 C#6 1 D6 1"});
    const ta_played_note *notes = result->playing.notes;
    for (int k = 0; k < 7; k++)
        assert_true(cents(notes[k].pitch_hz, lowest[k]) > -30 && cents(notes[k].pitch_hz, highest[k]) < 30);
    assert_string_equal(notes[7].fingering, "D5");
    assert_near(cents(notes[7].pitch_hz, 2 * notes[0].pitch_hz), 0, 30);
    assert_true(notes[7].pressure_pa > 3 * notes[0].pressure_pa);
    const double *p = result->channels[1].samples;
    for (int k = 1; k < 8; k++) {
        double steps[2] = {0};
        for (int n = -960; n < 720; n++) /* Until the fingers have moved; then the next note speaks. */
            for (int steady = 0; steady < 2; steady++) {
                const double *at = p + 19200 * (size_t)k + (size_t)steady * 14400 + n;
                steps[steady] = fmax(steps[steady], fabs(at[1] - 2 * at[0] + at[-1]));
            }
        assert_true(steps[0] < steps[1]);
    }
}

/* Its impedance has the window's own, so the first dip is the note. */
static void a_flue_plays_at_its_impedances_dip(void **state) {
    (void)state;
    ta_simulation *simulation = open_bore("0 0.00595\n0.2675 0.00595\n", "[100, 4000]", "type: flue, preset: whistle");
    set_log_frequencies(simulation, 200, 540, 640);
    const ta_result *linear = impulse_of(simulation, (ta_ir_options){0}),
                    *played = play(simulation, (ta_play_options){.check = true});
    int dip = 0;
    each_row(i, linear) dip = cabs(H(linear, 0, i)) < cabs(H(linear, 0, dip)) ? i : dip;
    assert_near(cents(played->playing.notes->pitch_hz, linear->settings.frequencies_hz[dip]), 0, 10);
    assert_int_equal(played->log.warning_count, 0);
}

/* A stopped pipe sounds through its window alone. An open one gives out at its end what it draws in there, so at low
 * frequencies next to nothing is heard beside it. */
static void a_flues_window_is_heard_from_afar(void **state) {
    (void)state;
    for (int is_open = 0; is_open < 2; is_open++) {
        char text[300];
        snprintf(text, sizeof text,
                 "geometry: axisymmetric\nfrequencies: [100]\nboundaries: {inlet: flue, outlet: %s}\n"
                 "receivers: {z: {impedance: inlet}, ear: {far: [2000, 50, 0]}}",
                 is_open ? "unflanged" : "wall");
        const ta_result *result = sweep_of(open_case(TA_ENGINE_AUTO, "meshes/tube.geo", text), TA_EQUATION_MODEL);
        const double complex s = 2 * M_PI * I * 100, inflow = 1 / H(result, 0, 0);
        const double r = hypot(2, 0.05);
        const double complex alone = -RHO * s * inflow * cexp(-s * r / C) / (4 * M_PI * r);
        if (is_open)
            assert_true(cabs(H(result, 1, 0)) < 0.05 * cabs(alone));
        else
            assert_close(H(result, 1, 0), alone, 1e-3);
    }
}

static const ta_result *play_wide_pipe(const char *inlet) {
    const char *path = scratch_file("case.yaml",
                                    "bore: %s\nnote: second\nband: [100, 4000]\nlosses: boundary-layer\n"
                                    "boundaries: {inlet: %s}\n",
                                    source_path("meshes/whistle.ow"), inlet);
    return play(open_file(path, (ta_simulation_options){0}), (ta_play_options){0});
}

/* A wide pipe loses little, which is where a jet is most apt to warble, and to sound at next to no breath. */
static void a_flue_is_steady_at_its_usual_breath_and_warbles_below_it(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const ta_result *usual = play_wide_pipe("flue");
    const ta_played_note *note = usual->playing.notes;
    const double *end = usual->channels->samples + 36000, pitch = note->pitch_hz / 48000;
    const double first = cabs(ta_tone_amplitude(9600, end, pitch));
    for (int k = 2; k <= 3; k++) assert_true(cabs(ta_tone_amplitude(9600, end, k * pitch)) < first / 2);
    assert_true(note->threshold_pa > 0.2 * note->pressure_pa && note->threshold_pa < 0.6 * note->pressure_pa);
    assert_int_equal(usual->log.warning_count, 0);
    char softly[80];
    snprintf(softly, sizeof softly, "{type: flue, pressure: %g}", 0.6 * note->pressure_pa);
    assert_true(has_warning(play_wide_pipe(softly), "warbles"));
}

static void two_registers_have_the_pitch_of_the_stronger(void **state) {
    (void)state;
    static double samples[9600];
    ta_error err;
    for (int has_first = 0; has_first < 2; has_first++) {
        double pitch;
        for (int n = 0; n < 9600; n++)
            samples[n] = 0.1 * has_first * sin(0.04 * n) + 0.3 * sin(0.08 * n) + sin(0.12 * n);
        assert_ok(ta_tone_pitch(9600, samples, &pitch, &err));
        assert_close(2 * M_PI * pitch, has_first ? 0.04 : 0.12, 1e-4);
    }
}

static void a_voice_is_the_same_in_blocks_of_any_length(void **state) {
    (void)state;
    ta_simulation *simulation = open_bore(CYLINDER, "[20, 2000]", "type: reed");
    const ta_result *whole = play(simulation, (ta_play_options){0});
    ta_voice *voice;
    ta_error err;
    assert_ok(
        ta_voice_create(simulation, &(ta_voice_options){sizeof(ta_voice_options), .receiver = "sound"}, &voice, &err));
    static float out[24000];
    uint64_t seed = 2;
    for (int round = 0; round < 2; round++) {
        ta_voice_set_breath(voice, ta_voice_usual_breath(voice, 0));
        for (size_t done = 0, count; done < 24000; done += count)
            count = (size_t)fmin(300 * random_unit(&seed), 24000 - (double)done),
            ta_voice_process(voice, out + done, count);
        for (size_t n = ta_voice_latency(voice); n < 24000; n++)
            assert_near(out[n], whole->channels[1].samples[n - ta_voice_latency(voice)], 1e-6);
        ta_voice_reset(voice);
    }
    ta_voice_free(&voice);
    assert_refused(
        ta_voice_create(simulation, &(ta_voice_options){sizeof(ta_voice_options), .receiver = "none"}, &voice, &err),
        "no receiver none");
}

static void what_cannot_be_played_is_refused(void **state) {
    (void)state;
    ta_error err;
    ta_result *result;
    assert_refused(ta_simulation_play(open_bore(CYLINDER, "[20, 1000]", "type: piston"), NULL, &result, &err),
                   "nothing blows it");
    ta_simulation *reed = open_bore(CYLINDER, "[20, 1000]", "type: reed");
    assert_refused(
        ta_simulation_play(reed, &(ta_play_options){sizeof(ta_play_options), .score_text = "C7 1"}, &result, &err),
        "no fingering plays the C7");
    assert_refused(
        ta_simulation_play(reed, &(ta_play_options){sizeof(ta_play_options), .score_text = "low 1"}, &result, &err),
        "\"low\" is no note");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(three_instruments_play_as_in_openwind),
        solver_test(a_silent_note_sounds_at_the_pressure_that_is_reported),
        solver_test(an_impedance_has_the_reeds_own_load),
        solver_test(a_saved_model_plays_the_same),
        solver_test(the_filter_never_gives_back_more_than_it_took),
        solver_test(each_part_stands_being_blown_far_too_hard),
        solver_test(a_sealed_bore_fills_up_and_is_silent),
        solver_test(the_presets_sound_untouched),
        solver_test(the_whistle_plays_its_makers_scale_and_overblows),
        solver_test(a_flue_plays_at_its_impedances_dip),
        solver_test(a_flues_window_is_heard_from_afar),
        solver_test(a_flue_is_steady_at_its_usual_breath_and_warbles_below_it),
        solver_test(two_registers_have_the_pitch_of_the_stronger),
        solver_test(a_voice_is_the_same_in_blocks_of_any_length),
        solver_test(what_cannot_be_played_is_refused),
    };
    return run_solver_tests(tests);
}
