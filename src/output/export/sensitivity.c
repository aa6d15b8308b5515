#include "output/export/sensitivity.h"

#include "output/export/json.h"
#include "output/result/safe_names.h"

/* The node where sign times the value is highest; or -1 if it is nowhere above 0. */
static int extreme_node(const ta_result *result, const double *values, int sign) {
    int best = -1;
    for (int node = 0; node < result->node_count; node++)
        if (sign * values[node] > (best < 0 ? 0 : sign * values[best])) best = node;
    return best;
}

static void add_extremes(ta_text *text, const ta_result *result, const char *key, const double *values) {
    for (int sign = 1; sign >= -1; sign -= 2) {
        const int node = extreme_node(result, values, sign);
        ta_text_add(text, sign > 0 ? ",\n    \"%s\": {\"rise\": " : ", \"fall\": ", key);
        if (node < 0) ta_text_add(text, "null");
        if (node < 0) continue;
        const double *xyz_m = result->xyz_m[node];
        ta_json_number(text, "{\"most\": ", 4, values[node]);
        ta_text_add(text, ", \"where_m\": [%.6g, %.6g, %.6g]}", xyz_m[0], xyz_m[1], xyz_m[2]);
    }
    ta_text_add(text, "}");
}

void ta_sensitivity_json(ta_text *text, const ta_result *result) {
    const ta_sensitivity *s = result->sensitivity;
    if (!s) return;
    ta_json_string(text, ",\n  \"sensitivity\": {\"receiver\": ", result->channels[s->channel].name);
    ta_json_number(text, ", \"frequency_hz\": ", 12, s->frequency_hz);
    if (s->cents_per_mm3) {
        ta_json_number(text, ", \"resonance_hz\": ", 7, s->resonance_hz);
        ta_text_add(text, ", \"is_dip\": %s", s->is_dip ? "true" : "false");
        add_extremes(text, result, "cents_per_mm3", s->cents_per_mm3);
    }
    add_extremes(text, result, "db_per_mm3", s->db_per_mm3);
    ta_text_add(text, "}");
}

static void add_lines(ta_text *text, const ta_result *result, const char *subject, double hz, const double *values,
                      const char *unit) {
    for (int sign = 1; sign >= -1; sign -= 2) {
        const int node = extreme_node(result, values, sign);
        if (node < 0) continue;
        const double *xyz_m = result->xyz_m[node];
        ta_text_add(text, "    %s the %s at %.5g Hz by up to %.3g %s, at (%.4g, %.4g, %.4g) mm\n",
                    sign > 0 ? "raises" : "lowers", subject, hz, fabs(values[node]), unit, 1e3 * xyz_m[0],
                    1e3 * xyz_m[1], 1e3 * xyz_m[2]);
    }
}

void ta_sensitivity_text(ta_text *text, const ta_result *result) {
    const ta_sensitivity *s = result->sensitivity;
    if (!s) return;
    ta_text_add(text, "for %s, a cubic millimetre taken from the walls\n",
                ta_label_of(result->channels[s->channel].name).text);
    if (s->cents_per_mm3)
        add_lines(text, result, s->is_dip ? "dip" : "resonance", s->resonance_hz, s->cents_per_mm3, "cents");
    add_lines(text, result, "level", s->frequency_hz, s->db_per_mm3, "dB");
}
