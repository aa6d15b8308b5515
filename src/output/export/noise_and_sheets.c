#include "output/export/noise_and_sheets.h"

#include "output/export/csv.h"
#include "output/export/json.h"
#include "output/result/safe_names.h"

enum { LISTED_MODES = 5 };

static double sound_level_dba(const ta_noise *noise) { return 20 * log10(noise->weighted_rms / 20e-6); }

void ta_noise_json(ta_text *text, const ta_channel *channel) {
    const ta_noise *noise = channel->noise;
    if (!noise) return;
    ta_json_number(text, ",\n      \"noise_dba\": ", 5, noise->referred_dba);
    ta_json_string(text, ",\n      \"noise\": {\"unit\": ", noise->unit);
    ta_json_number(text, ", \"rms\": ", 5, noise->rms);
    ta_json_number(text, ", \"a_weighted_rms\": ", 5, noise->weighted_rms);
    if (strcmp(noise->unit, "Pa") == 0) ta_json_number(text, ", \"spl_dba\": ", 5, sound_level_dba(noise));
    ta_json_number(text, ", \"reference_hz\": ", 6, noise->reference_hz);
    ta_text_add(text, ",\n        \"shares\": {");
    for (int k = 0; k < TA_NOISE_CAUSES; k++) {
        ta_json_string(text, k ? ", " : "", ta_noise_cause_name(k));
        ta_json_number(text, ": ", 4, noise->shares[k]);
    }
    ta_text_add(text, "}}");
}

void ta_sheets_json(ta_text *text, const ta_result *result) {
    for (int i = 0; i < result->sheet_count; i++) {
        const ta_sheet_readout *sheet = &result->sheets[i].facts;
        ta_json_string(text, i ? ",\n    " : ",\n  \"sheets\": {\n    ", sheet->name);
        for (int k = 0; k < sheet->mode_count; k++)
            ta_json_number(text, k ? ", " : ": {\"modes_hz\": [", 7, sheet->modes_hz[k]);
        ta_json_number(text, "], \"linear_limit_m\": ", 3, sheet->limit_m);
        if (sheet->capacitance_f > 0) ta_json_number(text, ", \"capacitance_f\": ", 5, sheet->capacitance_f);
        if (sheet->capacitance_f > 0) ta_json_number(text, ", \"gap_closure\": ", 4, sheet->closure);
        ta_text_add(text, "}%s", i + 1 < result->sheet_count ? "" : "\n  }");
    }
}

void ta_noise_text(ta_text *text, const ta_channel *channel) {
    const ta_noise *noise = channel->noise;
    if (!noise || !(noise->rms > 0)) return;
    ta_text_add(text, "    noise: %.3g %s rms", noise->rms, noise->unit);
    if (strcmp(channel->source_unit, "Pa") == 0 && isfinite(noise->referred_dba))
        ta_text_add(text, ", or %.1f dB(A) at the source", noise->referred_dba);
    else if (strcmp(noise->unit, "Pa") == 0)
        ta_text_add(text, ", or %.1f dB(A)", sound_level_dba(noise));
    const char *between = "; ";
    for (int k = 0; k < TA_NOISE_CAUSES; k++)
        if (noise->shares[k] >= 0.005)
            ta_text_add(text, "%s%.0f %% %s", between, 100 * noise->shares[k], ta_noise_cause_name(k)), between = ", ";
    ta_text_add(text, "\n");
}

void ta_sheets_text(ta_text *text, const ta_result *result) {
    for (int i = 0; i < result->sheet_count; i++) {
        const ta_sheet_readout *sheet = &result->sheets[i].facts;
        ta_text_add(text, "%s has %d modes; in vacuum: ", ta_label_of(sheet->name).text, sheet->mode_count);
        for (int k = 0; k < sheet->mode_count && k < LISTED_MODES; k++)
            ta_text_add(text, "%s%.6g", k ? ", " : "", (double)lround(10 * sheet->modes_hz[k]) / 10);
        ta_text_add(text, "%s Hz\n", sheet->mode_count > LISTED_MODES ? ", ..." : "");
        if (sheet->capacitance_f > 0)
            ta_text_add(text, "its capacitance is %.4g pF, and the bias closes %.2g %% of its gap\n",
                        1e12 * sheet->capacitance_f, 100 * sheet->closure);
    }
}

void ta_table_noise(ta_draft *draft, const ta_result *result, const ta_channel *channel) {
    ta_draft_print(draft, "frequency_hz,density\n");
    for (int i = 0; i < result->settings.frequency_count; i++)
        ta_draft_print(draft, "%.12g,%.7g\n", result->settings.frequencies_hz[i], channel->noise->densities[i]);
}
