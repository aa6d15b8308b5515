#include "output/export/playing.h"

#include "case/score/keys.h"
#include "output/export/json.h"
#include "output/result/safe_names.h"

enum { LISTED_NOTES = 40, LISTED_TONES = 40 };

int ta_result_notes(const ta_result *result, const ta_played_note **notes) {
    if (notes) *notes = result->playing.notes;
    return result->playing.note_count;
}

int ta_result_distortion(const ta_result *result, int index, const ta_distortion **rows) {
    const ta_distortion *own = 0 <= index && index < result->channel_count ? result->channels[index].distortion : NULL;
    if (rows) *rows = own;
    return own ? result->playing.tone_count : 0;
}

void ta_table_distortion(ta_draft *draft, const ta_result *result, const ta_channel *channel) {
    ta_draft_print(draft, "amplitude,frequency_hz,h1,h2,h3,h4,h5,thd,compression_db\n");
    for (const ta_distortion *d = channel->distortion; d < channel->distortion + result->playing.tone_count; d++) {
        ta_draft_print(draft, "%.9g,%.9g", d->amplitude, d->frequency_hz);
        for (int k = 0; k < TA_HARMONICS; k++) ta_draft_print(draft, ",%.7g", d->harmonics[k]);
        ta_draft_print(draft, ",%.7g,%.7g\n", d->thd, d->compression_db);
    }
}

static ta_key_name nearest_to(const ta_played_note *note) {
    return ta_name_of_key((int)round(ta_key_at(note->pitch_hz)));
}

static void add_note(ta_text *text, const ta_played_note *note) {
    const bool sounds = note->pitch_hz > 0;
    const ta_key_name nearest = sounds ? nearest_to(note) : (ta_key_name){""};
    ta_json_string(text, "{\"name\": ", note->name);
    ta_json_string(text, ", \"fingering\": ", note->fingering);
    ta_json_number(text, ", \"start_s\": ", 7, note->start_s);
    ta_json_number(text, ", \"length_s\": ", 7, note->length_s);
    ta_json_number(text, ", \"pressure_pa\": ", 6, note->pressure_pa);
    ta_json_number(text, ", \"pitch_hz\": ", 7, sounds ? note->pitch_hz : NAN);
    ta_json_string(text, ", \"nearest\": ", sounds ? nearest.text : NULL);
    ta_json_number(text, ", \"cents\": ", 4, sounds ? note->cents : NAN);
    ta_json_number(text, ", \"level_db\": ", 5, sounds ? note->level_db : NAN);
    ta_json_number(text, ", \"threshold_pa\": ", 4, note->threshold_pa > 0 ? note->threshold_pa : NAN);
    ta_text_add(text, "}");
}

void ta_summary_add_playing(ta_text *text, const ta_result *result) {
    const ta_playing *playing = &result->playing;
    for (int k = 0; k < playing->note_count; k++) {
        ta_text_add(text, "%s\n    ", k ? "," : ",\n  \"notes\": [");
        add_note(text, &playing->notes[k]);
    }
    if (playing->note_count) ta_text_add(text, "\n  ]");
    for (int k = 0; k < playing->check_count; k++) {
        ta_text_add(text, "%s\n    {\"harmonic\": %d", k ? "," : ",\n  \"check\": [", playing->checks[k].harmonic);
        ta_json_number(text, ", \"frequency_hz\": ", 7, playing->checks[k].frequency_hz);
        ta_json_number(text, ", \"difference\": ", 4, playing->checks[k].difference);
        ta_text_add(text, "}");
    }
    if (playing->check_count) ta_text_add(text, "\n  ]");
}

void ta_summary_add_distortion(ta_text *text, const ta_result *result, const ta_channel *channel) {
    if (!channel->distortion) return;
    for (int row = 0; row < result->playing.tone_count; row++) {
        const ta_distortion *d = &channel->distortion[row];
        ta_json_number(text,
                       row ? ",\n        {\"amplitude\": " : ",\n      \"distortion\": [\n        {\"amplitude\": ", 9,
                       d->amplitude);
        ta_json_number(text, ", \"frequency_hz\": ", 9, d->frequency_hz);
        for (int k = 0; k < TA_HARMONICS; k++)
            ta_json_number(text, k ? ", " : ", \"harmonics\": [", 7, d->harmonics[k]);
        ta_json_number(text, "], \"thd\": ", 7, d->thd);
        ta_json_number(text, ", \"compression_db\": ", 7, d->compression_db);
        ta_text_add(text, "}");
    }
    ta_text_add(text, "\n      ]");
}

static void describe_note(ta_text *text, const ta_played_note *note) {
    ta_text_add(text, "  %-8s %7.5g Pa: ", note->name ? ta_label_of(note->name).text : "the note", note->pressure_pa);
    if (note->pitch_hz > 0)
        ta_text_add(text, "%.2f Hz, %s %+.0f cents", note->pitch_hz, nearest_to(note).text, note->cents);
    if (note->pitch_hz > 0 && !isnan(note->level_db)) ta_text_add(text, ", %.1f dB SPL", note->level_db);
    if (note->pitch_hz == 0) ta_text_add(text, "does not sound");
    if (note->threshold_pa > (note->pitch_hz > 0 ? 0 : note->pressure_pa))
        ta_text_add(text, "; %s from %.4g Pa", note->pitch_hz > 0 ? "sounds" : "would", note->threshold_pa);
    ta_text_add(text, "\n");
}

static void describe_distortion(ta_text *text, const ta_result *result, const ta_channel *channel) {
    const int count = result->playing.tone_count;
    const ta_distortion *worst = channel->distortion;
    for (int row = 0; row < count; row++)
        worst = channel->distortion[row].thd > worst->thd ? &channel->distortion[row] : worst;
    ta_text_add(text, "  %s: THD of up to %.3g %%, at %.5g Hz and %g %s\n", ta_label_of(channel->name).text,
                100 * worst->thd, worst->frequency_hz, worst->amplitude, result->source_unit);
    for (const ta_distortion *d = channel->distortion; count <= LISTED_TONES && d < channel->distortion + count; d++)
        ta_text_add(text, "    %g %s at %.5g Hz: %.4g %s, THD %.3g %%, compression %.2f dB\n", d->amplitude,
                    result->source_unit, d->frequency_hz, d->harmonics[0], channel->unit, 100 * d->thd,
                    d->compression_db);
}

void ta_describe_playing(ta_text *text, const ta_result *result) {
    const ta_playing *playing = &result->playing;
    if (playing->note_count) ta_text_add(text, "notes:\n");
    for (int k = 0; k < playing->note_count && k < LISTED_NOTES; k++) describe_note(text, &playing->notes[k]);
    if (playing->note_count > LISTED_NOTES) ta_text_add(text, "  and %d more\n", playing->note_count - LISTED_NOTES);
    for (int r = 0; r < result->channel_count; r++)
        if (result->channels[r].distortion) describe_distortion(text, result, &result->channels[r]);
    double largest = 0;
    for (int k = 0; k < playing->check_count; k++) largest = fmax(largest, playing->checks[k].difference);
    if (playing->check_count)
        ta_text_add(text, "largest difference of %d harmonics from the frequency domain: %.2g %%\n",
                    playing->check_count, 100 * largest);
}
