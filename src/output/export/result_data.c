/* What a result has found, as data for programs. */
#include "output/export/summary.h"

ta_output ta_result_dense_output(const ta_result *result, int index) {
    ta_output output = ta_result_output(result, index);
    if (!output.name || index >= result->channel_count || !result->channels[index].dense) return output;
    output.frequency_count = (size_t)result->dense_count;
    output.frequencies_hz = result->dense_hz;
    output.spectrum = (const double *)result->channels[index].dense;
    return output;
}

int ta_result_resonances(const ta_result *result, int index, int capacity, double *frequencies_hz, double *magnitudes,
                         double *qs) {
    if (index < 0 || index >= result->channel_count) return 0;
    ta_resonance found[TA_MAX_RESONANCES];
    const int count = ta_channel_resonances(result, &result->channels[index], found);
    for (int i = 0; i < count && i < capacity; i++) {
        if (frequencies_hz) frequencies_hz[i] = found[i].frequency_hz;
        if (magnitudes) magnitudes[i] = found[i].magnitude;
        if (qs) qs[i] = found[i].q;
    }
    return count;
}

const char *ta_result_warning(const ta_result *result, int index) {
    return 0 <= index && index < result->log.warning_count ? result->log.warnings[index] : NULL;
}
