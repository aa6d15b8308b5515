#include "output/export/csv.h"

#include <stdlib.h>
#include <string.h>

#include "output/result/safe_names.h"

void ta_table_spectrum(ta_draft *draft, const ta_result *result, const ta_channel *channel) {
    ta_draft_print(draft, "frequency_hz,re,im,level_db,phase_deg\n");
    for (int i = 0; i < result->settings.frequency_count; i++) {
        const double complex H = channel->spectrum[i];
        ta_draft_print(draft, "%.12g,%.10g,%.10g,%.9g,%.9g\n", result->settings.frequencies_hz[i], creal(H), cimag(H),
                       ta_level_db(cabs(H)), ta_phase_deg(H));
    }
}

void ta_table_delays(ta_draft *draft, const ta_result *result, const ta_channel *channel) {
    ta_draft_print(draft, "frequency_hz,group_delay_s\n");
    for (int i = 0; i < result->settings.frequency_count; i++)
        ta_draft_print(draft, "%.12g,%.6g\n", result->settings.frequencies_hz[i], channel->delays_s[i]);
}

void ta_table_samples(ta_draft *draft, const ta_result *result, const ta_channel *channel) {
    ta_draft_print(draft, "time_s,value\n");
    for (size_t n = 0; n < result->sample_count && !draft->error_number; n++)
        ta_draft_print(draft, "%.12g,%.9g\n", ((double)n - result->delay_samples) / result->settings.sample_rate_hz,
                       channel->samples[n]);
}

/* The last four columns are there only if they hold something. */
void ta_table_power(ta_draft *draft, const ta_result *result) {
    static const char *const names[] = {"lossless_w", "porous_w", "bulk_w", "air_w"};
    const ta_power_split *const end = result->power + result->power_count;
    bool shown[] = {!isnan(result->power[0].lossless_w), false, false, false};
    for (const ta_power_split *p = result->power; p < end; p++)
        shown[1] |= p->porous_w != 0, shown[2] |= p->bulk_w != 0, shown[3] |= p->air_w != 0;
    ta_draft_print(draft, "frequency_hz,transmitted_w,viscous_w,thermal_w,absorbed_w");
    for (int k = 0; k < 4; k++)
        if (shown[k]) ta_draft_print(draft, ",%s", names[k]);
    for (const ta_power_split *p = result->power; p < end; p++) {
        const double watts[] = {p->lossless_w, p->porous_w, p->bulk_w, p->air_w};
        ta_draft_print(draft, "\n%.12g,%.7g,%.7g,%.7g,%.7g", p->frequency_hz, p->transmitted_w, p->viscous_w,
                       p->thermal_w, p->absorbed_w);
        for (int k = 0; k < 4; k++)
            if (shown[k]) ta_draft_print(draft, ",%.7g", watts[k]);
    }
    ta_draft_print(draft, "\n");
}

typedef struct row {
    double hz;
    double complex H;
} row;

static int by_frequency(const void *a, const void *b) {
    const double first = ((const row *)a)->hz, second = ((const row *)b)->hz;
    return (first > second) - (first < second);
}

ta_status ta_table_export(ta_pool *scratch, ta_draft *draft, const ta_result *result, const ta_channel *channel,
                          ta_error *err) {
    const size_t count = (size_t)result->settings.frequency_count;
    row *rows = TA_NEW(scratch, row, count);
    TA_TRY(ta_pool_check(scratch, err));
    for (size_t i = 0; i < count; i++) rows[i] = (row){result->settings.frequencies_hz[i], channel->spectrum[i]};
    qsort(rows, count, sizeof *rows, by_frequency); /* Those tools need the frequencies to rise. */

    const bool pressure = ta_channel_is_pressure(channel);
    const char *unit = channel->source_unit;
    ta_draft_print(draft, "* thinair %s: receiver %s of %s\n", ta_version(), ta_label_of(channel->name).text,
                   ta_label_of(result->title).text);
    if (pressure) ta_draft_print(draft, "* Level re 20 uPa for an input of %g %s rms\n", ta_frd_input(unit), unit);
    ta_draft_print(draft, "* Freq(Hz) %s Phase(degrees)\n", pressure ? "SPL(dB)" : "Z(Ohms)");
    for (size_t i = 0; i < count; i++) {
        if (i && rows[i].hz == rows[i - 1].hz) continue;
        const double magnitude = cabs(rows[i].H);
        ta_draft_print(draft, "%.6f %.6f %.4f\n", rows[i].hz,
                       pressure ? ta_level_db(magnitude * ta_spl_factor(unit)) : magnitude, ta_phase_deg(rows[i].H));
    }
    return TA_OK;
}
