#include "output/report/report.h"

#include <string.h>

#include "output/export/csv.h"
#include "output/export/polar.h"
#include "output/export/summary.h"
#include "output/report/base64.h"
#include "output/report/motion_data.h"
#include "output/report/sheet_data.h"

/* The build makes these from the files beside this one. */
extern const char ta_report_page[], ta_report_style[], ta_report_script[], ta_report_study_script[],
    ta_report_tune_script[];

/* What keeps the page small, whatever the result's size. */
enum { MAX_CHANNELS = 16, BUCKETS = 2000, BUCKET_BUDGET = 24000, MAX_POWER_ROWS = 2000, POLAR_BUDGET = 1 << 16 };
enum { SAMPLE_BUDGET = 1 << 18, DRIVE_BUDGET = 1 << 14, PAGE_BYTES = 4900000 };

typedef struct curve {
    int count;
    const double *hz;
    const double complex *H;
    int bucket_count, kept_count;
    int kept[2 * BUCKETS + 4]; /* The points that the page gets. */
} curve;

/* Keeps the least and the greatest magnitude of each narrow strip of the plot, so that no peak or notch is lost. */
static void thin_out(curve *c) {
    const double ratio = pow(c->hz[c->count - 1] / c->hz[0], 1.0 / c->bucket_count);
    c->kept_count = 0;
    for (int first = 0, end; first < c->count && c->kept_count <= 2 * BUCKETS + 2; first = end) {
        int least = first, greatest = first;
        double low = cabs(c->H[first]), high = low;
        for (end = first + 1; c->count > 2 * c->bucket_count && end < c->count && c->hz[end] < ratio * c->hz[first];
             end++) {
            const double magnitude = cabs(c->H[end]);
            if (magnitude < low) low = magnitude, least = end;
            if (magnitude > high) high = magnitude, greatest = end;
        }
        c->kept[c->kept_count++] = least < greatest ? least : greatest;
        if (least != greatest) c->kept[c->kept_count++] = least < greatest ? greatest : least;
    }
}

/* For a sweep: -d(phase)/d(omega) from both neighbours. The flight may turn the phase many times between them. */
static double group_delay_s(const curve *c, int i, double flight_s) {
    const int before = i > 0 ? i - 1 : i, after = i + 1 < c->count ? i + 1 : i;
    double turn = 0;
    for (int k = before; k < after; k++)
        turn += carg(c->H[k + 1] * conj(c->H[k]) * cexp(2 * M_PI * I * flight_s * (c->hz[k + 1] - c->hz[k])));
    return flight_s - turn / (2 * M_PI * (c->hz[after] - c->hz[before]));
}

/* The curves of the page's channels share a budget. */
static int bucket_count_of(const ta_result *result) {
    int curve_count = 0;
    for (int i = 0; i < result->channel_count && i < MAX_CHANNELS; i++)
        curve_count += 1 + !!result->channels[i].lossless + !!result->channels[i].measured;
    return curve_count * BUCKETS > BUCKET_BUDGET ? BUCKET_BUDGET / curve_count : BUCKETS;
}

/* Rows of (frequency, level, phase, group delay). */
static void add_curve(ta_text *text, const char *key, const ta_result *result, const ta_channel *channel, int count,
                      const double *hz, const double complex *H) {
    if (!H || !count) return;
    curve c = {.count = count, .hz = hz, .H = H, .bucket_count = bucket_count_of(result)};
    const double *delays_s = H == channel->dense ? channel->dense_delays_s : NULL;
    const double flight_s = channel->distance_m / result->settings.air.speed_m_per_s;
    thin_out(&c);
    ta_packer packer = ta_pack_begin(text, key);
    for (const int *i = c.kept; i < c.kept + c.kept_count; i++) {
        ta_pack_float(&packer, hz[*i]);
        ta_pack_float(&packer, ta_level_db(cabs(H[*i])));
        ta_pack_float(&packer, ta_phase_deg(H[*i]));
        ta_pack_float(&packer, delays_s ? delays_s[*i] : group_delay_s(&c, *i, flight_s));
    }
    ta_pack_end(&packer);
}

/* Rows of (first sample, least, greatest, energy) for equal stretches of all the samples. */
static void add_outline(ta_text *text, const double *samples, size_t count) {
    const size_t stretch = (count + BUCKETS - 1) / BUCKETS;
    ta_packer packer = ta_pack_begin(text, "outline");
    for (size_t first = 0; first < count; first += stretch) {
        double least = samples[first], greatest = least, energy = 0;
        for (size_t n = first; n < first + stretch && n < count; n++) {
            if (samples[n] < least) least = samples[n];
            if (samples[n] > greatest) greatest = samples[n];
            energy += samples[n] * samples[n];
        }
        const double row[] = {(double)first, least, greatest, energy};
        for (int k = 0; k < 4; k++) ta_pack_float(&packer, row[k]);
    }
    ta_pack_end(&packer);
}

static void add_samples(ta_text *text, const double *samples, size_t count, size_t most) {
    ta_packer packer = ta_pack_begin(text, "samples");
    for (size_t n = 0; n < count && n < most; n++) ta_pack_float(&packer, samples[n]);
    ta_pack_end(&packer);
    if (count > most) add_outline(text, samples, count);
}

static void add_polar(ta_text *text, const ta_result *result, const ta_polar *polar) {
    const int rows = result->settings.frequency_count,
              stride = 1 + (int)(2.0 * polar->angle_count * rows * result->polar_count / POLAR_BUDGET);
    ta_text_add(text, "{\"stride\":%d", stride);
    ta_packer packer = ta_pack_begin(text, "rows");
    for (int i = 0; i < rows; i += stride) {
        ta_pack_float(&packer, result->settings.frequencies_hz[i]);
        ta_pack_float(&packer, ta_level_db(cabs(result->channels[polar->channel].spectrum[i])));
        ta_pack_float(&packer, ta_polar_directivity_db(result, polar, i));
    }
    ta_pack_end(&packer);
    packer = ta_pack_begin(text, "angles");
    for (int a = 0; a < polar->angle_count; a++) ta_pack_float(&packer, polar->angles_deg[a]);
    ta_pack_end(&packer);
    packer = ta_pack_begin(text, "levels");
    for (size_t a = 0; a < 2 * (size_t)polar->angle_count; a++)
        for (int i = 0; i < rows; i += stride) ta_pack_float(&packer, ta_level_db(cabs(polar->spectra[a * rows + i])));
    ta_pack_end(&packer);
    ta_text_add(text, "}");
}

/* Only the rows inside the band, so that the page's few points lie there. */
static void add_measured(ta_text *text, const ta_result *result, const ta_channel *channel) {
    const ta_measurement *m = channel->measured;
    int first = 0, end = m->count;
    while (first < end && m->hz[first] < 0.999 * result->settings.low_hz) first++;
    while (first < end && m->hz[end - 1] > 1.001 * result->settings.high_hz) end--;
    add_curve(text, "measured_curve", result, channel, end - first, m->hz + first, m->values + first);
    ta_text_add(text, ",\"measured_phase\":%s", m->has_phase ? "true" : "false");
}

void ta_report_add_channel(ta_text *text, const ta_result *result, const ta_channel *channel, size_t max_samples) {
    ta_text_add(text, "{\"name\":");
    ta_text_add_json(text, channel->name);
    ta_text_add(text, ",\"unit\":");
    ta_text_add_json(text, channel->unit);
    ta_text_add(text, ",\"source_unit\":");
    ta_text_add_json(text, channel->source_unit);
    ta_text_add(text, ",\"kind\":\"%s\",\"distance_m\":%.6g", ta_receiver_kind_name(channel->kind),
                channel->distance_m);
    if (channel->dense)
        add_curve(text, "curve", result, channel, result->dense_count, result->dense_hz, channel->dense);
    else
        add_curve(text, "curve", result, channel, result->settings.frequency_count, result->settings.frequencies_hz,
                  channel->spectrum);
    add_curve(text, "lossless", result, channel, result->dense_count, result->dense_hz, channel->lossless);
    if (channel->measured && channel->spectrum) add_measured(text, result, channel);
    ta_report_add_noise(text, channel);
    if (channel->samples && result->sample_count)
        add_samples(text, channel->samples, result->sample_count, max_samples);
    ta_text_add(text, "}");
}

static void add_power(ta_text *text, const ta_result *result) {
    ta_packer packer = ta_pack_begin(text, "power");
    for (int i = 0; i < result->power_count; i += (result->power_count + MAX_POWER_ROWS - 1) / MAX_POWER_ROWS) {
        const ta_power_split *p = &result->power[i];
        const double row[] = {p->frequency_hz, p->transmitted_w, p->viscous_w, p->thermal_w, p->absorbed_w,
                              p->lossless_w,   p->porous_w,      p->bulk_w,    p->air_w};
        for (int k = 0; k < 9; k++) ta_pack_float(&packer, row[k]);
    }
    ta_pack_end(&packer);
}

static void add_painted(ta_text *text, const ta_result *result, const char *key, const double *by_node) {
    ta_packer packer = ta_pack_begin(text, key);
    for (int i = 0; i < result->point_count; i++) ta_pack_float(&packer, by_node[result->point_nodes[i]]);
    ta_pack_end(&packer);
}

static void add_sensitivity(ta_text *text, const ta_result *result) {
    const ta_sensitivity *s = result->sensitivity;
    ta_text_add(text, ",\"sensitivity\":{\"points\":%d", result->point_count);
    add_painted(text, result, "db", s->db_per_mm3);
    if (s->cents_per_mm3) add_painted(text, result, "cents", s->cents_per_mm3);
    ta_text_add(text, "}");
}

static void add_drive(ta_text *text, const ta_stimulus *drive) {
    ta_text_add(text, ",\"drive\":{\"sample_rate\":%.12g,\"count\":%zu", drive->sample_rate_hz, drive->count);
    add_samples(text, drive->samples, drive->count, DRIVE_BUDGET);
    ta_text_add(text, "}");
}

static void add_curves(ta_text *text, const ta_result *result) {
    const int count = result->channel_count < MAX_CHANNELS ? result->channel_count : MAX_CHANNELS;
    ta_text_add(text, "{\"channels\":[");
    for (int i = 0; i < count; i++) {
        if (i) ta_text_add(text, ",\n");
        ta_report_add_channel(text, result, &result->channels[i], (size_t)(SAMPLE_BUDGET / count));
    }
    ta_text_add(text, "],\"polars\":[");
    for (int i = 0; i < count; i++) {
        const ta_polar *polar = ta_polar_of(result, i);
        ta_text_add(text, "%s", i ? "," : "");
        if (polar)
            add_polar(text, result, polar);
        else
            ta_text_add(text, "null");
    }
    ta_text_add(text, "]");
    ta_report_add_sheets(text, result);
    if (result->sensitivity) add_sensitivity(text, result);
    if (result->drive.name) add_drive(text, &result->drive);
    if (result->power_count) add_power(text, result);
    ta_text_add(text, "}");
}

/* JSON from a file, such as a saved model's picture, may be anyone's: nothing in it may end the script element. */
static void add_stored(ta_text *text, const char *json) {
    for (const char *bracket; (bracket = strchr(json, '<')); json = bracket + 1) {
        ta_text_append(text, json, (size_t)(bracket - json));
        ta_text_add(text, "\\u003c");
    }
    ta_text_append(text, json, strlen(json));
}

/* Copies the page up to the marker, and returns what follows it. */
static const char *copy_until(ta_text *text, const char *page, const char *marker) {
    const char *place = strstr(page, marker);
    ta_text_append(text, page, (size_t)(place - page));
    return place + strlen(marker);
}

void ta_report_compose(ta_text *text, const ta_result *result, const char *const *stems) {
    const char *page = copy_until(text, ta_report_page, "/*STYLE*/");
    ta_text_append(text, ta_report_style, strlen(ta_report_style));
    page = copy_until(text, page, "/*SUMMARY*/");
    ta_summary_json(text, result, stems);
    page = copy_until(text, page, "/*CURVES*/");
    add_curves(text, result);
    page = copy_until(text, page, "/*PICTURE*/");
    add_stored(text, result->picture && *result->picture ? result->picture : "null");
    page = copy_until(text, page, "/*MOTION*/");
    ta_report_add_motion(text, &result->motion, PAGE_BYTES - (double)(text->length + strlen(ta_report_script)));
    page = copy_until(text, page, "/*SCRIPT*/");
    ta_text_append(text, ta_report_script, strlen(ta_report_script));
    ta_text_append(text, page, strlen(page));
}

void ta_report_compose_overview(ta_text *text, ta_overview kind, const char *table_json, const char *curves_json) {
    const char *script = kind == TA_OVERVIEW_OF_STUDY ? ta_report_study_script : ta_report_tune_script;
    const char *page = copy_until(text, ta_report_page, "/*STYLE*/");
    ta_text_append(text, ta_report_style, strlen(ta_report_style));
    page = copy_until(text, page, "/*SUMMARY*/");
    add_stored(text, table_json);
    page = copy_until(text, page, "/*CURVES*/");
    add_stored(text, curves_json);
    page = copy_until(text, page, "/*PICTURE*/");
    page = copy_until(text, page, "/*MOTION*/");
    page = copy_until(text, page, "/*SCRIPT*/");
    ta_text_append(text, script, strlen(script));
    ta_text_append(text, page, strlen(page));
}
