/* A study's table: as CSV, as JSON, for a terminal, and as a page with the curves. */
#include <string.h>

#include "base/files/encoding.h"
#include "jobs/study/record.h"
#include "output/export/csv.h"
#include "output/report/report.h"
#include "output/result/safe_names.h"

enum { MAX_PAGE_BYTES = 32 << 20, SHOWN_ROWS = 60 };

static ta_pitch flue_pitch_of(const ta_study *study, const ta_variant *v) {
    return ta_pitch_of(study->is_instrument ? v->outcome.flue_hz : 0);
}

static ta_pitch pitch_of(const ta_study *study, const ta_variant *v) {
    return v->blowing == TA_BLOWN_AT_DIP ? flue_pitch_of(study, v)
                                         : ta_pitch_of(study->is_instrument ? v->outcome.reed_hz : 0);
}

static const char *const PITCH_SOURCES[] = {
    [TA_BLOWN_UNKNOWN] = "the first peak, as for a reed or the lips; a flute or a whistle plays flue_pitch",
    [TA_BLOWN_AT_PEAK] = "the first peak",
    [TA_BLOWN_AT_DIP] = "the first dip"};

/* A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
static void add_cell(ta_text *text, const char *cell) {
    const bool is_formula = *cell && strchr("=+-@\t\r", *cell) && !ta_decode_number(cell, &(double){0});
    const bool quoted = strpbrk(cell, ",;\"\n\r\t");
    ta_text_add(text, "%s%s", quoted ? "\"" : "", is_formula ? "'" : "");
    for (; *cell; cell++) ta_text_append(text, *cell == '"' ? "\"\"" : cell, *cell == '"' ? 2 : 1);
    ta_text_add(text, "%s,", quoted ? "\"" : "");
}

static void add_figure(ta_text *text, bool is_known, int digits, double value) {
    if (is_known && isfinite(value)) ta_text_add(text, "%.*g", digits, value);
    ta_text_add(text, ",");
}

static void add_pitch_cells(ta_text *text, ta_pitch pitch) {
    if (*pitch.name)
        ta_text_add(text, "%s,%.2f,", pitch.name, pitch.cents);
    else
        ta_text_add(text, ",,");
}

/* In place of the last cell's comma. */
static void end_row(ta_text *text) {
    if (!text->failed) text->data[text->length - 1] = '\n';
}

static bool has_beam(const ta_study *study) {
    for (int i = 0; i < study->variant_count; i++)
        if (study->variants[i].outcome.has_beam) return true;
    return false;
}

static void add_csv_row(ta_pool *scratch, ta_text *text, const ta_study *study, bool with_beam, const ta_variant *v) {
    const ta_outcome *o = &v->outcome;
    for (int k = 0; k < study->varied_count; k++) add_cell(text, v->labels[k]);
    add_cell(text, o->failed ? "" : v->folder);
    add_cell(text, o->receiver);
    for (int i = 0; i < TA_TABLED_RESONANCES; i++) {
        add_figure(text, i < o->resonance_count, 7, o->resonances[i].frequency_hz);
        add_figure(text, i < o->resonance_count, 4, o->resonances[i].q);
    }
    add_figure(text, !o->failed, 5, ta_level_db(o->peak));
    add_figure(text, !o->failed, 7, o->peak_hz);
    if (study->is_instrument) add_pitch_cells(text, pitch_of(study, v));
    const char *warnings = "", *words = v->words;
    for (int i = 0; warnings && i < o->warning_count; i++, words += strlen(words) + 1)
        warnings = ta_pool_printf(scratch, "%s%s%s", warnings, i ? " | " : "", words);
    add_cell(text, warnings ? warnings : "");
    add_cell(text, o->failed ? v->words : "");
    if (study->is_instrument) {
        add_cell(text, *pitch_of(study, v).name ? PITCH_SOURCES[v->blowing] : "");
        add_pitch_cells(text, flue_pitch_of(study, v));
    }
    for (int i = 0; i < TA_TABLED_RESONANCES; i++) add_figure(text, i < o->dip_count, 7, o->dips[i].frequency_hz);
    if (with_beam) add_figure(text, o->has_beam, 4, o->directivity_db);
    for (int arc = 0; arc < 2 && with_beam; arc++) add_figure(text, o->has_beam, 4, o->beamwidths_deg[arc]);
    for (int g = 0; g < study->goal_count; g++) add_figure(text, !o->failed, 5, o->misses[g]);
    end_row(text);
}

/* Programs may count the columns, so new ones go at the end. */
static void add_csv(ta_text *text, const ta_study *study) {
    const bool with_beam = has_beam(study);
    for (int k = 0; k < study->varied_count; k++) add_cell(text, study->varied[k].key);
    ta_text_add(text, "folder,receiver,");
    for (int i = 1; i <= TA_TABLED_RESONANCES; i++) ta_text_add(text, "f%d_hz,q%d,", i, i);
    ta_text_add(text, "peak_db,peak_hz,%swarnings,error,%s", study->is_instrument ? "pitch,cents," : "",
                study->is_instrument ? "pitch_from,flue_pitch,flue_cents," : "");
    for (int i = 1; i <= TA_TABLED_RESONANCES; i++) ta_text_add(text, "dip%d_hz,", i);
    if (with_beam) ta_text_add(text, "directivity_db,beamwidth_deg,vertical_beamwidth_deg,");
    for (int g = 1; g <= study->goal_count; g++) ta_text_add(text, "miss%d,", g);
    end_row(text);
    for (const ta_variant *v = study->variants; v < study->variants + study->variant_count; v++) {
        ta_pool scratch = {0};
        add_csv_row(&scratch, text, study, with_beam, v);
        ta_pool_clear(&scratch);
    }
}

static void add_string(ta_text *text, const char *before, const char *value) {
    ta_text_add(text, "%s", before);
    ta_text_add_json(text, value);
}

static void add_resonances(ta_text *text, const char *key, int count, const ta_resonance *found) {
    ta_text_add(text, ",\n     \"%s\": [", key);
    for (const ta_resonance *r = found; r < found + count; r++) {
        ta_text_add(text, "%s{\"frequency_hz\": %.7g, \"level_db\": %.5g, \"q\": ", r > found ? ", " : "",
                    r->frequency_hz, ta_level_db(r->magnitude));
        ta_text_add(text, isfinite(r->q) ? "%.4g}" : "null}", r->q);
    }
    ta_text_add(text, "]");
}

static void add_json_row(ta_text *text, const ta_study *study, const ta_variant *v) {
    const ta_outcome *o = &v->outcome;
    for (int k = 0; k < study->varied_count; k++) add_string(text, k ? ", " : "{\"values\": [", v->labels[k]);
    if (o->failed) {
        add_string(text, "], \"error\": ", v->words);
        ta_text_add(text, "}");
        return;
    }
    add_string(text, "], \"folder\": ", v->folder);
    add_string(text, ", \"receiver\": ", o->receiver);
    ta_text_add(text, ", \"kept\": %s", v->was_kept ? "true" : "false");
    add_resonances(text, "resonances", o->resonance_count, o->resonances);
    add_resonances(text, "dips", o->dip_count, o->dips);
    ta_text_add(text, ",\n     \"peak_db\": %.5g, \"peak_hz\": %.7g", ta_level_db(o->peak), o->peak_hz);
    const ta_pitch pitch = pitch_of(study, v), flue = flue_pitch_of(study, v);
    if (*pitch.name)
        ta_text_add(text, ", \"pitch\": \"%s\", \"cents\": %.2f, \"pitch_from\": \"%s\"", pitch.name, pitch.cents,
                    PITCH_SOURCES[v->blowing]);
    if (*flue.name) ta_text_add(text, ", \"flue_pitch\": \"%s\", \"flue_cents\": %.2f", flue.name, flue.cents);
    if (o->has_beam)
        ta_text_add(text, ",\n     \"directivity_db\": %.4g, \"beamwidth_deg\": %.4g, \"vertical_beamwidth_deg\": %.4g",
                    o->directivity_db, o->beamwidths_deg[0], o->beamwidths_deg[1]);
    for (int g = 0; g < study->goal_count; g++)
        ta_text_add(text, isfinite(o->misses[g]) ? "%s%.5g" : "%snull", g ? ", " : ", \"misses\": [", o->misses[g]);
    ta_text_add(text, "%s, \"warnings\": [", study->goal_count ? "]" : "");
    const char *words = v->words;
    for (int i = 0; i < o->warning_count; i++, words += strlen(words) + 1) add_string(text, i ? ", " : "", words);
    ta_text_add(text, "]}");
}

static void add_json(ta_text *text, const ta_study *study) {
    add_string(text, "{\n  \"version\": ", ta_version());
    add_string(text, ",\n  \"job\": \"study\",\n  \"case\": ", study->title);
    for (int k = 0; k < study->varied_count; k++) add_string(text, k ? ", " : ",\n  \"keys\": [", study->varied[k].key);
    for (int k = 0; k < study->varied_count; k++)
        add_string(text, k ? ", " : "],\n  \"units\": [", study->varied[k].unit);
    ta_text_add(text, "],\n  \"goals\": [");
    for (int g = 0; g < study->goal_count; g++) {
        add_string(text, g ? ", {\"goal\": " : "{\"goal\": ", study->goal_labels[g]);
        ta_text_add(text, ", \"unit\": \"%s\"}", study->goal_units[g]);
    }
    ta_text_add(text, "],\n  \"variants\": [");
    for (int i = 0; i < study->variant_count; i++) {
        ta_text_add(text, "%s\n    ", i ? "," : "");
        add_json_row(text, study, &study->variants[i]);
    }
    ta_text_add(text, "\n  ]\n}\n");
}

static void add_lines(ta_text *text, const ta_study *study) {
    int width = 0;
    for (int i = 0; i < study->variant_count && i < SHOWN_ROWS; i++)
        width = (int)fmax(width, (double)strlen(study->variants[i].folder));
    ta_text_add(text, "%s: %d variant%s\n", ta_label_of(study->title).text, study->variant_count,
                study->variant_count == 1 ? "" : "s");
    for (const ta_variant *v = study->variants;
         v < study->variants + study->variant_count && v < study->variants + SHOWN_ROWS; v++) {
        const ta_outcome *o = &v->outcome;
        ta_text_add(text, "  %-*s  ", width, v->folder);
        if (o->failed)
            ta_text_add(text, "failed");
        else
            ta_text_add(text, "peak %.2f dB", ta_level_db(o->peak));
        const ta_pitch pitch = pitch_of(study, v), flue = flue_pitch_of(study, v);
        const bool is_unknown = v->blowing == TA_BLOWN_UNKNOWN;
        if (*pitch.name) ta_text_add(text, "  %s%-3s %+3.0f cents", is_unknown ? "reed " : "", pitch.name, pitch.cents);
        if (*flue.name && is_unknown) ta_text_add(text, "  flue %-3s %+3.0f cents", flue.name, flue.cents);
        for (const ta_resonance *r = o->resonances; r < o->resonances + o->resonance_count; r++) {
            ta_text_add(text, "%s %.5g Hz", r > o->resonances ? "," : " ", r->frequency_hz);
            if (isfinite(r->q)) ta_text_add(text, " (Q %.*f)", r->q < 10, r->q);
        }
        ta_text_add(text, "\n");
    }
    if (study->variant_count > SHOWN_ROWS)
        ta_text_add(text, "  and %d more in study.csv\n", study->variant_count - SHOWN_ROWS);
}

ta_status ta_study_describe(const ta_study *study, bool json, char **text, ta_error *err) {
    ta_text made = {0};
    (json ? add_json : add_lines)(&made, study);
    return ta_text_finish(&made, text, err);
}

/* A list with each variant's curves, or null for one that failed or that the page has no room for. */
static void add_curves(ta_text *text, const ta_study *study) {
    for (int i = 0; i < study->variant_count; i++) {
        ta_pool scratch = {0};
        const char *curves = NULL;
        const bool shown =
            !study->variants[i].outcome.failed && text->length < MAX_PAGE_BYTES &&
            ta_record_read(&scratch, study, &study->variants[i], &(ta_outcome){0}, &(const char *){NULL}, &curves);
        ta_text_add(text, i ? ",\n" : "[");
        ta_text_append(text, shown ? curves : "null", strlen(shown ? curves : "null"));
        ta_pool_clear(&scratch);
    }
    ta_text_add(text, "]");
}

static void add_page(ta_text *text, const ta_study *study) {
    ta_text table = {0}, curves = {0};
    add_json(&table, study);
    add_curves(&curves, study);
    text->failed |= table.failed || curves.failed;
    if (!text->failed) ta_report_compose_overview(text, TA_OVERVIEW_OF_STUDY, table.data, curves.data);
    ta_text_clear(&table);
    ta_text_clear(&curves);
}

static ta_status stage(ta_drafts *drafts, const ta_study *study, const char *name,
                       void (*add)(ta_text *, const ta_study *), ta_error *err) {
    ta_text text = {0};
    add(&text, study);
    return ta_drafts_add_text(drafts, study->folder, name, &text, err);
}

static ta_status write_all(ta_pool *scratch, const ta_study *study, ta_error *err) {
    ta_drafts drafts = {.pool = scratch, .input_count = study->input_count, .input_paths = study->input_paths};
    TA_TRY(stage(&drafts, study, "study.csv", add_csv, err));
    TA_TRY(stage(&drafts, study, "study.json", add_json, err));
    if (!study->write.no_report) TA_TRY(stage(&drafts, study, "report.html", add_page, err));
    return ta_drafts_commit(&drafts, err);
}

ta_status ta_study_write(ta_study *study, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, write_all(&scratch, study, err));
}
