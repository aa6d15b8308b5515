/* A result in words. */
#include "output/export/comparison.h"
#include "output/export/csv.h"
#include "output/export/noise_and_sheets.h"
#include "output/export/playing.h"
#include "output/export/sensitivity.h"
#include "output/export/summary.h"
#include "output/result/safe_names.h"

enum { LISTED_CHANNELS = 20, LISTED_RESONANCES = 6 };

static void add_mesh_estimate(ta_text *text, const ta_result *result) {
    if (result->mesh_estimate.frequency_hz == 0) return;
    ta_text_add(text, "the mesh errs by up to about %.2g dB", result->mesh_estimate.db);
    if (result->mesh_estimate.cents > 0) ta_text_add(text, " and %.2g cents", result->mesh_estimate.cents);
    ta_text_add(text, "\n");
}

static void add_heading(ta_text *text, const ta_result *result) {
    const ta_settings *settings = &result->settings;
    ta_text_add(text, "%s: %d unknowns, %g to %g Hz, ", ta_label_of(result->title).text, result->unknown_count,
                settings->low_hz, settings->high_hz);
    if (result->job == TA_JOB_SWEEP) {
        ta_text_add(text, "%d frequenc%s, equation %s\n", settings->frequency_count,
                    settings->frequency_count == 1 ? "y" : "ies", ta_label_of(result->equation).text);
        add_mesh_estimate(text, result);
        return;
    }
    ta_text_add(text, "losses %s\n%s engine: ", ta_losses_name(settings->losses), ta_label_of(result->engine).text);
    if (result->slice_count > 1) ta_text_add(text, "%d slices of the band, ", result->slice_count);
    if (result->basis_count)
        ta_text_add(text, "%s%d basis vectors, ", result->slice_count > 1 ? "up to " : "", result->basis_count);
    ta_text_add(text, "%lld steps", result->step_count);
    if (result->job != TA_JOB_CHECK) ta_text_add(text, ", estimated error %.2g %%", 100 * result->error_estimate);
    if (!isnan(result->mesh_error)) ta_text_add(text, ", mesh error %.2g %%", 100 * result->mesh_error);
    ta_text_add(text, "\n");
    add_mesh_estimate(text, result);
    if (!result->sample_count) return;
    ta_text_add(text, "%zu samples at %g Hz (%.4g s)", result->sample_count, settings->sample_rate_hz,
                (double)result->sample_count / settings->sample_rate_hz);
    if (result->delay_samples) ta_text_add(text, ", delayed by %d", result->delay_samples);
    if (result->highpass_hz > 0) ta_text_add(text, ", high-passed at %g Hz", result->highpass_hz);
    ta_text_add(text, "\n");
}

static void add_transient(ta_text *text, const ta_result *result, const ta_channel *channel) {
    size_t peak = 0;
    for (size_t n = 1; n < result->sample_count; n++)
        if (fabs(channel->samples[n]) > fabs(channel->samples[peak])) peak = n;
    ta_text_add(text, "peak of %.5g %s at %.5g ms\n", channel->samples[peak], channel->unit,
                1e3 * ((double)peak - result->delay_samples) / result->settings.sample_rate_hz);
}

static void add_spectrum(ta_text *text, const ta_result *result, const ta_channel *channel) {
    const int count = channel->dense ? result->dense_count : result->settings.frequency_count;
    const double *hz = channel->dense ? result->dense_hz : result->settings.frequencies_hz;
    const double complex *H = channel->dense ? channel->dense : channel->spectrum;
    int top = 0;
    for (int i = 1; i < count; i++)
        if (cabs(H[i]) > cabs(H[top])) top = i;
    const bool is_ratio = channel->kind == TA_RECEIVE_REFLECTION || !strcmp(channel->unit, "1");
    ta_text_add(text, "at most %.2f dB re 1%s%s, at %.5g Hz\n", ta_level_db(cabs(H[top])), is_ratio ? "" : " ",
                is_ratio ? "" : channel->unit, hz[top]);
    ta_resonance peaks[TA_MAX_RESONANCES];
    const int peak_count = ta_channel_resonances(result, channel, peaks);
    for (int i = 0; i < peak_count && i < LISTED_RESONANCES; i++) {
        ta_text_add(text, "%s%.5g Hz", i ? ", " : "    resonances: ", peaks[i].frequency_hz);
        if (isfinite(peaks[i].q)) ta_text_add(text, " (Q %.*f)", peaks[i].q < 10, peaks[i].q);
    }
    if (peak_count) ta_text_add(text, "%s\n", peak_count > LISTED_RESONANCES ? ", ..." : "");
    const ta_comparison c = ta_channel_compare(result, channel);
    if (c.count)
        ta_text_add(text, "    against %s: %.2f dB RMS, or %.2f dB with a free gain of %+.2f dB\n",
                    ta_label_of(channel->measured->name).text, c.rms_db, c.aligned_rms_db, c.mean_db);
}

static void add_channels(ta_text *text, const ta_result *result) {
    for (int i = 0; i < result->channel_count && i < LISTED_CHANNELS; i++) {
        const ta_channel *channel = &result->channels[i];
        const bool has_spectrum = channel->dense || channel->spectrum;
        if (!has_spectrum && !(channel->samples && result->sample_count)) continue;
        ta_text_add(text, "  %s: ", ta_label_of(channel->name).text);
        (has_spectrum ? add_spectrum : add_transient)(text, result, channel);
        ta_noise_text(text, channel);
    }
    if (result->channel_count > LISTED_CHANNELS)
        ta_text_add(text, "  and %d more receivers\n", result->channel_count - LISTED_CHANNELS);
}

static void add_cell(ta_text *text, const double complex *values, int i) {
    if (values)
        ta_text_add(text, "  %9.3f %8.2f", ta_level_db(cabs(values[i])), ta_phase_deg(values[i]));
    else
        ta_text_add(text, "  %9s %8s", "-", "-");
}

static void add_check(ta_text *text, const ta_result *result) {
    double largest = 0;
    for (const ta_channel *channel = result->channels; channel < result->channels + result->channel_count; channel++) {
        if (!channel->check_errors) continue;
        ta_text_add(text, "\n%s [%s]\n", ta_label_of(channel->name).text, channel->unit);
        ta_text_add(text, "%10s  %9s %8s  %9s %8s  %9s %8s  %11s\n", "Hz", "ir dB", "deg", "model dB", "deg",
                    "paper dB", "deg", "ir - model");
        for (int i = 0; i < result->check_count; i++) {
            ta_text_add(text, "%10.1f", result->check_hz[i]);
            add_cell(text, channel->stepped, i);
            add_cell(text, channel->model, i);
            add_cell(text, channel->paper, i);
            ta_text_add(text, "  %9.4f %%\n", 100 * channel->check_errors[i]);
            if (!(channel->check_errors[i] <= largest)) largest = channel->check_errors[i];
        }
    }
    ta_text_add(text, "\nlargest difference from the frequency domain: %.2g %%\n", 100 * largest);
}

static ta_status describe(ta_pool *scratch, const ta_result *result, bool json, char **out, ta_error *err) {
    ta_text text = {0};
    if (json) {
        const char **stems;
        TA_TRY(ta_file_stems(scratch, result, &stems, err));
        ta_summary_json(&text, result, stems);
    } else {
        add_heading(&text, result);
        ta_sheets_text(&text, result);
        if (result->job != TA_JOB_CHECK) add_channels(&text, result);
        ta_sensitivity_text(&text, result);
        if (result->check_count) add_check(&text, result);
        ta_describe_playing(&text, result);
    }
    return ta_text_finish(&text, out, err);
}

ta_status ta_result_describe(const ta_result *result, bool json, char **text, ta_error *err) {
    ta_pool scratch = {0};
    *text = NULL;
    return ta_pool_finish(&scratch, describe(&scratch, result, json, text, err));
}
