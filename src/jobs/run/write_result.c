/* A result's files: all of them, or none. */
#include <string.h>
#include <strings.h>

#include "output/audio/audio_writer.h"
#include "output/export/csv.h"
#include "output/export/earlier_files.h"
#include "output/export/field_files.h"
#include "output/export/noise_and_sheets.h"
#include "output/export/playing.h"
#include "output/export/polar.h"
#include "output/export/summary.h"
#include "output/report/report.h"
#include "output/result/safe_names.h"

typedef struct writer {
    ta_result result; /* A shallow copy, whose log takes what writing adds. */
    ta_write_options options;
    const char *folder;
    const char **stems;
    ta_drafts drafts;
} writer;

static bool all_finite(const void *array, size_t count) {
    const double *values = array;
    for (size_t i = 0; values && i < count; i++)
        if (!isfinite(values[i])) return false;
    return true;
}

static ta_status check_finite(const ta_result *r, ta_error *err) {
    const size_t rows = (size_t)r->settings.frequency_count, dense = (size_t)r->dense_count;
    const size_t checks = (size_t)r->check_count, nodes = (size_t)r->node_count;
    for (const ta_channel *c = r->channels; c < r->channels + r->channel_count; c++)
        if (!(all_finite(c->spectrum, 2 * rows) && all_finite(c->dense, 2 * dense) && all_finite(c->delays_s, rows) &&
              all_finite(c->lossless, 2 * dense) && all_finite(c->stepped, 2 * checks) &&
              all_finite(c->model, 2 * checks) && all_finite(c->paper, 2 * checks) &&
              all_finite(c->noise ? c->noise->densities : NULL, rows) &&
              all_finite(c->distortion, r->playing.tone_count * sizeof *c->distortion / sizeof(double)) &&
              all_finite(c->samples, r->sample_count) && (!c->samples || isfinite(c->scale))))
            return TA_FAIL(err, TA_FAILED, "the result at receiver \"%s\" is not finite; no file was written", c->name);
    for (const ta_power_split *p = r->power; p && p < r->power + r->power_count; p++)
        if (!isfinite(p->transmitted_w + p->viscous_w + p->thermal_w + p->absorbed_w + p->porous_w + p->bulk_w +
                      p->air_w) ||
            !(isfinite(p->lossless_w) || isnan(r->power[0].lossless_w)))
            return TA_FAIL(err, TA_FAILED, "the power at %g Hz is not finite; no file was written", p->frequency_hz);
    for (const ta_polar *p = r->polars; p && p < r->polars + r->polar_count; p++)
        if (!all_finite(p->spectra, 4 * rows * (size_t)p->angle_count))
            return TA_FAIL(err, TA_FAILED, "the polar \"%s\" is not finite; no file was written",
                           r->channels[p->channel].name);
    for (const ta_snapshot *s = r->snapshots; s && s < r->snapshots + r->snapshot_count; s++)
        if (!all_finite(s->re, nodes) || !all_finite(s->im, nodes))
            return TA_FAIL(err, TA_FAILED, "the pressure field is not finite; no file was written");
    if (r->sensitivity &&
        !(all_finite(r->sensitivity->db_per_mm3, nodes) && all_finite(r->sensitivity->cents_per_mm3, nodes)))
        return TA_FAIL(err, TA_FAILED, "the sensitivity is not finite; no file was written");
    return TA_OK;
}

static ta_status begin_file(writer *w, const char *stem, const char *ending, ta_draft **draft, ta_error *err) {
    const char *path = ta_pool_printf(w->drafts.pool, "%s/%s.%s", w->folder, stem, ending);
    TA_TRY(ta_pool_check(w->drafts.pool, err));
    return ta_drafts_add(&w->drafts, path, draft, err);
}

static ta_status record(ta_pool *scratch, ta_draft *draft, const ta_result *result, const ta_channel *channel,
                        ta_error *err) {
    char comment[256];
    ta_format(comment, sizeof comment, "thinair scale=%.15g delay_samples=%d unit=%s", channel->scale,
              result->delay_samples, channel->unit);
    const ta_recording recording = {
        draft->path, result->settings.sample_rate_hz, 1, (long long)result->sample_count, comment, 0, NULL};
    ta_recorder *recorder;
    TA_TRY(ta_recorder_open(scratch, draft, &recording, &recorder, err));
    TA_TRY(ta_recorder_write(recorder, channel->samples, result->sample_count, err));
    return ta_recorder_finish(recorder, err);
}

/* "frd", "zma", or NULL if the options ask for no such file of this channel. */
static const char *export_ending(const ta_write_options *options, const ta_channel *channel) {
    if (!channel->spectrum) return NULL;
    if (options->frd && ta_channel_is_pressure(channel)) return "frd";
    return options->zma && channel->kind == TA_RECEIVE_ELECTRICAL ? "zma" : NULL;
}

/* A receiver that is called NAME.delay keeps its own file. */
static ta_status stage_delays(writer *w, const ta_channel *channel, const char *stem, ta_error *err) {
    const size_t length = strlen(stem);
    for (int i = 0; i < w->result.channel_count; i++)
        if (!strncasecmp(w->stems[i], stem, length) && !strcasecmp(w->stems[i] + length, ".delay")) {
            ta_warn(&w->result.log, "the group delay of \"%s\" has no file, as another receiver has that name", stem);
            return TA_OK;
        }
    ta_draft *draft;
    TA_TRY(begin_file(w, stem, "delay.csv", &draft, err));
    ta_table_delays(draft, &w->result, channel);
    return ta_draft_close(draft, err);
}

static ta_status stage_channel(writer *w, const ta_channel *channel, const char *stem, ta_error *err) {
    const ta_result *result = &w->result;
    const char *ending = export_ending(&w->options, channel);
    ta_pool scratch = {0};
    ta_draft *draft;
    if (channel->source) {
        const char *inner = ta_pool_printf(w->drafts.pool, "%s/%.*s", w->folder, (int)strcspn(stem, "/"), stem);
        TA_TRY(ta_pool_check(w->drafts.pool, err));
        TA_TRY(ta_folder_create(w->drafts.pool, inner, err));
    }
    if (channel->samples) {
        TA_TRY(begin_file(w, stem, "wav", &draft, err));
        TA_TRY(ta_pool_finish(&scratch, record(&scratch, draft, result, channel, err)));
        TA_TRY(ta_draft_close(draft, err));
    }
    if (channel->distortion) {
        TA_TRY(begin_file(w, stem, "distortion.csv", &draft, err));
        ta_table_distortion(draft, result, channel);
        TA_TRY(ta_draft_close(draft, err));
    }
    if (channel->spectrum || (channel->samples && result->job != TA_JOB_PLAY)) {
        TA_TRY(begin_file(w, stem, "csv", &draft, err));
        (channel->spectrum ? ta_table_spectrum : ta_table_samples)(draft, result, channel);
        TA_TRY(ta_draft_close(draft, err));
    }
    if (channel->delays_s) TA_TRY(stage_delays(w, channel, stem, err));
    if (channel->noise) {
        TA_TRY(begin_file(w, stem, "noise.csv", &draft, err));
        ta_table_noise(draft, result, channel);
        TA_TRY(ta_draft_close(draft, err));
    }
    if (!ending) return TA_OK;
    TA_TRY(begin_file(w, stem, ending, &draft, err));
    TA_TRY(ta_pool_finish(&scratch, ta_table_export(&scratch, draft, result, channel, err)));
    return ta_draft_close(draft, err);
}

static void warn_of_surprises(writer *w) {
    ta_log *log = &w->result.log;
    bool frd = false, zma = false;
    for (int i = 0; i < w->result.channel_count; i++) {
        const ta_channel *channel = &w->result.channels[i];
        if (strcmp(channel->name, w->stems[i]) != 0)
            ta_warn(log, "the files of receiver \"%s\" are named \"%s\"", ta_label_of(channel->name).text, w->stems[i]);
        if (export_ending(&w->options, channel)) *(ta_channel_is_pressure(channel) ? &frd : &zma) = true;
    }
    if (w->options.frd && !frd) ta_warn(log, "no FRD file: it needs the spectrum of a surface, point or far receiver");
    if (w->options.zma && !zma) ta_warn(log, "no ZMA file: it needs the spectrum of a receiver {electrical: NAME}");
}

static ta_status stage_text(writer *w, const char *stem, const char *ending, ta_text *text, ta_error *err) {
    char *contents;
    ta_draft *draft;
    TA_TRY(ta_text_finish(text, &contents, err));
    const ta_status status = begin_file(w, stem, ending, &draft, err);
    if (status == TA_OK) ta_draft_write(draft, contents, strlen(contents));
    ta_string_free(&contents);
    return status == TA_OK ? ta_draft_close(draft, err) : status;
}

static ta_status stage_data(writer *w, ta_error *err) {
    ta_result *result = &w->result;
    for (int i = 0; i < result->channel_count; i++) {
        TA_TRY(ta_progress(&result->log, (double)i / result->channel_count, err));
        TA_TRY(stage_channel(w, &result->channels[i], w->stems[i], err));
        const ta_polar *polar = ta_polar_of(result, i);
        if (polar) TA_TRY(ta_polar_stage(&w->drafts, w->folder, w->stems[i], result, polar, err));
    }
    if (result->power_count) {
        ta_draft *draft;
        TA_TRY(begin_file(w, w->stems[result->channel_count], "csv", &draft, err));
        ta_table_power(draft, result);
        TA_TRY(ta_draft_close(draft, err));
    }
    if (result->snapshot_count || result->sensitivity) TA_TRY(ta_fields_stage(&w->drafts, w->folder, result, err));
    return ta_progress(&result->log, 1, err);
}

static ta_status write_all(ta_pool *scratch, const ta_result *result, const char *folder,
                           const ta_write_options *options, const ta_monitor *monitor, ta_error *err) {
    TA_TRY(check_finite(result, err));
    TA_TRY(ta_folder_check(folder, err));
    TA_TRY(ta_folder_create(scratch, folder, err));
    writer *w = TA_NEW(scratch, writer, 1);
    TA_TRY(ta_pool_check(scratch, err));
    w->result = *result;
    w->result.log.monitor = monitor ? *monitor : (ta_monitor){0};
    w->result.log.phase = -1;
    if (options) w->options = *options;
    w->folder = folder;
    w->drafts = (ta_drafts){.pool = scratch, .input_count = result->input_count, .input_paths = result->input_paths};
    TA_TRY(ta_file_stems(scratch, result, &w->stems, err));
    warn_of_surprises(w);

    ta_log_phase(&w->result.log, "write");
    TA_TRY(stage_data(w, err));
    ta_log_phase(&w->result.log, NULL);
    const char *report = w->options.no_report ? NULL : "report.html";
    ta_earlier_files earlier;
    TA_TRY(ta_earlier_files_find(&w->drafts, folder, report, &w->result.log, &earlier, err));
    ta_text text = {0};
    ta_summary_json(&text, &w->result, w->stems);
    ta_summary_add_files(&text, &w->drafts, folder, report);
    TA_TRY(stage_text(w, "summary", "json", &text, err));
    if (!w->options.no_report) {
        ta_report_compose(&text, &w->result, w->stems);
        TA_TRY(stage_text(w, "report", "html", &text, err));
    }
    TA_TRY(ta_drafts_commit(&w->drafts, err));
    ta_earlier_files_remove(&earlier, folder);
    return TA_OK;
}

ta_status ta_result_write(const ta_result *result, const char *folder, const ta_write_options *options,
                          const ta_monitor *monitor, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, write_all(&scratch, result, folder, options, monitor, err));
}
