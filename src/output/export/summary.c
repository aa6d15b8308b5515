#include "output/export/summary.h"

#include "base/vector.h"
#include "output/export/comparison.h"
#include "output/export/csv.h"
#include "output/export/json.h"
#include "output/export/noise_and_sheets.h"
#include "output/export/playing.h"
#include "output/export/sensitivity.h"

/* Below this a peak is a hump between two slopes, which has died away within a cycle. */
static const double LEAST_Q = 1;

static int find_peaks(const ta_result *result, const ta_channel *channel, ta_resonance out[TA_MAX_RESONANCES]) {
    if (channel->kind == TA_RECEIVE_REFLECTION) return 0; /* A resonance shows there as a dip. */
    if (channel->dense)
        return ta_resonances_find(result->dense_count, result->dense_hz, channel->dense, TA_MAX_RESONANCES, out);
    const int count = result->settings.frequency_count;
    const double *hz = result->settings.frequencies_hz;
    for (int i = 1; i < count; i++)
        if (!(hz[i - 1] < hz[i] && hz[i] < 1.1 * hz[i - 1])) return 0; /* A few chosen rows show no peaks. */
    return channel->spectrum ? ta_resonances_find(count, hz, channel->spectrum, TA_MAX_RESONANCES, out) : 0;
}

int ta_channel_resonances(const ta_result *result, const ta_channel *channel, ta_resonance out[TA_MAX_RESONANCES]) {
    int count = 0;
    for (int i = 0, peak_count = find_peaks(result, channel, out); i < peak_count; i++)
        if (out[i].q >= LEAST_Q) out[count++] = out[i];
    return count;
}

ta_status ta_channel_dips(const ta_result *result, const ta_channel *channel, ta_resonance out[TA_MAX_RESONANCES],
                          int *count, ta_error *err) {
    ta_pool scratch = {0};
    ta_channel inverse = *channel;
    inverse.dense = TA_NEW(&scratch, double complex, result->dense_count);
    if (ta_pool_check(&scratch, err) != TA_OK) return ta_pool_finish(&scratch, TA_NO_MEMORY);
    for (int i = 0; i < result->dense_count; i++) inverse.dense[i] = 1 / (channel->dense[i] + 1e-100);
    *count = ta_channel_resonances(result, &inverse, out);
    for (int i = 0; i < *count; i++) out[i].magnitude = 1 / out[i].magnitude;
    return ta_pool_finish(&scratch, TA_OK);
}

static void add_complex(ta_text *text, const char *key, const double complex *values, int i) {
    if (!values) return;
    ta_text_add(text, ", \"%s\": ", key);
    ta_json_number(text, "[", 9, creal(values[i]));
    ta_json_number(text, ", ", 9, cimag(values[i]));
    ta_text_add(text, "]");
}

static void add_resonances(ta_text *text, const ta_result *result, const ta_channel *channel) {
    ta_resonance peaks[TA_MAX_RESONANCES];
    const int count = ta_channel_resonances(result, channel, peaks);
    ta_text_add(text, ",\n      \"resonances\": [");
    for (int i = 0; i < count; i++) {
        ta_text_add(text, "%s\n        ", i ? "," : "");
        ta_json_number(text, "{\"frequency_hz\": ", 7, peaks[i].frequency_hz);
        ta_json_number(text, ", \"level_db\": ", 5, ta_level_db(peaks[i].magnitude));
        ta_json_number(text, ", \"q\": ", 4, peaks[i].q);
        ta_text_add(text, "}");
    }
    ta_text_add(text, "%s]", count ? "\n      " : "");
}

static void add_check(ta_text *text, const ta_result *result, const ta_channel *channel) {
    ta_text_add(text, ",\n      \"check\": [");
    for (int i = 0; i < result->check_count; i++) {
        ta_text_add(text, "%s\n        ", i ? "," : "");
        ta_json_number(text, "{\"frequency_hz\": ", 12, result->check_hz[i]);
        add_complex(text, "ir", channel->stepped, i);
        add_complex(text, "model", channel->model, i);
        add_complex(text, "paper", channel->paper, i);
        if (channel->check_errors) ta_json_number(text, ", \"difference\": ", 4, channel->check_errors[i]);
        ta_text_add(text, "}");
    }
    ta_text_add(text, "\n      ]");
}

static void add_comparison(ta_text *text, const ta_result *result, const ta_channel *channel) {
    const ta_comparison c = ta_channel_compare(result, channel);
    if (!c.count) return;
    ta_json_string(text, ",\n      \"measured\": {\"file\": ", channel->measured->name);
    ta_text_add(text, ", \"band_hz\": [%.9g, %.9g]", c.low_hz, c.high_hz);
    if (channel->measured->align_hz > 0) ta_json_number(text, ", \"align_hz\": ", 9, channel->measured->align_hz);
    ta_json_number(text, ", \"rms_db\": ", 5, c.rms_db);
    ta_json_number(text, ", \"mean_db\": ", 5, c.mean_db);
    ta_json_number(text, ", \"aligned_rms_db\": ", 5, c.aligned_rms_db);
    ta_text_add(text, "}");
}

static void add_receivers(ta_text *text, const ta_result *result, const char *const *stems) {
    ta_text_add(text, ",\n  \"receivers\": {");
    for (int i = 0; i < result->channel_count; i++) {
        const ta_channel *channel = &result->channels[i];
        ta_json_string(text, i ? ",\n    " : "\n    ", channel->name);
        ta_json_number(text, ": {\n      \"scale\": ", 15, channel->samples ? channel->scale : 1);
        ta_json_string(text, ",\n      \"unit\": ", channel->unit);
        ta_json_string(text, ",\n      \"file_stem\": ", stems[i]);
        if (channel->dense || channel->spectrum) add_resonances(text, result, channel);
        add_comparison(text, result, channel);
        ta_summary_add_distortion(text, result, channel);
        ta_noise_json(text, channel);
        if (result->check_count) add_check(text, result, channel);
        ta_text_add(text, "\n    }");
    }
    ta_text_add(text, "\n  }");
}

static void add_model(ta_text *text, const ta_result *result) {
    const ta_settings *settings = &result->settings;
    ta_text_add(text, ",\n  \"band_hz\": [%.12g, %.12g]", settings->low_hz, settings->high_hz);
    ta_json_string(text, ",\n  \"losses\": ", ta_losses_name(settings->losses));
    if (result->equation) ta_json_string(text, ",\n  \"equation\": ", result->equation);
    ta_json_string(text, ",\n  \"source_unit\": ", result->source_unit);
    ta_text_add(text, ",\n  \"sector\": %d,\n  \"unknowns\": %d", settings->sector, result->unknown_count);
    ta_json_string(text, ",\n  \"engine\": ", result->engine);
    if (result->engine_reason) ta_json_string(text, ",\n  \"engine_reason\": ", result->engine_reason);
    ta_text_add(text, ",\n  \"basis_vectors\": %d,\n  \"poles\": %d,\n  \"steps\": %lld", result->basis_count,
                result->pole_count, result->step_count);
    ta_text_add(text, ",\n  \"slices\": %d", result->slice_count);
    if (result->forecast_s > 0) ta_json_number(text, ",\n  \"forecast_s\": ", 3, result->forecast_s);
    ta_text_add(text, ",\n  \"processes\": %d,\n  \"threads\": %d", result->process_count, result->thread_count);
}

static void add_accuracy(ta_text *text, const ta_result *result) {
    const ta_gap *gap = &result->gap;
    ta_json_number(text, ",\n  \"tolerance\": ", 6, result->settings.tolerance);
    ta_json_number(text, ",\n  \"error_estimate\": ", 4, result->error_estimate);
    if (!isnan(result->mesh_error)) ta_json_number(text, ",\n  \"mesh_error\": ", 4, result->mesh_error);
    if (result->mesh_estimate.frequency_hz > 0) {
        ta_json_number(text, ",\n  \"mesh_estimate\": {\"db\": ", 3, result->mesh_estimate.db);
        ta_json_number(text, ", \"cents\": ", 3, result->mesh_estimate.cents);
        ta_json_number(text, ", \"frequency_hz\": ", 6, result->mesh_estimate.frequency_hz);
        ta_text_add(text, "}");
    }
    ta_json_number(text, ",\n  \"resolved_hz\": ", 6, result->resolved_hz);
    if (result->has_deviation) {
        ta_json_number(text, ",\n  \"shape\": {\"deviation_m\": ", 3, result->deviation_m);
        ta_text_add(text, "}");
    }
    if (!(gap->width_m > 0)) return;
    ta_json_number(text, ",\n  \"gap\": {\"width_m\": ", 4, gap->width_m);
    ta_json_number(text, ", \"overlap_hz\": ", 4, gap->overlap_hz);
    for (int d = 0; d < 3; d++) ta_json_number(text, d ? ", " : ", \"where_m\": [", 6, gap->where_m[d]);
    ta_text_add(text, "]}");
}

static void add_drive(ta_text *text, const ta_stimulus *drive) {
    if (!drive->name) return;
    ta_json_string(text, ",\n  \"signal\": {\"name\": ", drive->name);
    ta_json_number(text, ", \"amplitude\": ", 12, drive->amplitude);
    ta_json_number(text, ", \"peak\": ", 6, ta_peak(drive->count, drive->samples));
    ta_json_number(text, ", \"length_s\": ", 9, drive->held ? NAN : (double)drive->count / drive->sample_rate_hz);
    ta_text_add(text, "}");
}

static void add_log(ta_text *text, const ta_log *log) {
    ta_text_add(text, ",\n  \"seconds\": {");
    for (int i = 0; i < log->phase_count; i++) {
        ta_json_string(text, i ? ", " : "", log->phases[i].name);
        ta_text_add(text, ": %.4f", log->phases[i].seconds);
    }
    ta_text_add(text, "},\n  \"warnings\": [");
    for (int i = 0; i < log->warning_count; i++) ta_json_string(text, i ? ",\n    " : "\n    ", log->warnings[i]);
    ta_text_add(text, "%s]", log->warning_count ? "\n  " : "");
}

void ta_summary_json(ta_text *text, const ta_result *result, const char *const *stems) {
    static const char *const jobs[] = {
        [TA_JOB_IR] = "ir",   [TA_JOB_SWEEP] = "sweep", [TA_JOB_CHECK] = "check",
        [TA_JOB_RUN] = "run", [TA_JOB_PLAY] = "play",   [TA_JOB_DISTORTION] = "distortion"};
    ta_json_string(text, "{\n  \"version\": ", ta_version());
    ta_json_string(text, ",\n  \"job\": ", jobs[result->job]);
    ta_json_string(text, ",\n  \"case\": ", result->title);
    add_model(text, result);
    ta_json_number(text, ",\n  \"sample_rate\": ", 12, result->settings.sample_rate_hz);
    ta_text_add(text, ",\n  \"samples\": %zu,\n  \"delay_samples\": %d", result->sample_count, result->delay_samples);
    ta_json_number(text, ",\n  \"highpass_hz\": ", 12, result->highpass_hz);
    add_accuracy(text, result);
    add_drive(text, &result->drive);
    ta_sheets_json(text, result);
    ta_sensitivity_json(text, result);
    add_log(text, &result->log);
    ta_summary_add_playing(text, result);
    add_receivers(text, result, stems);
    ta_text_add(text, "\n}\n");
}
