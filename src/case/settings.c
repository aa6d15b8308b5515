/* The band, the sampling and the other settings of a case. */
#include <math.h>
#include <stdlib.h>

#include "base/files/encoding.h"
#include "case/reader.h"

enum { MAX_FREQUENCIES = 100000, MAX_SAMPLES = 1 << 25, MIN_SAMPLES = 16, DEFAULT_POINTS = 400 };

static const double DEFAULT_LOW_HZ = 20, DEFAULT_HIGH_HZ = 20000, DEFAULT_RATE_HZ = 48000, DEFAULT_TOLERANCE = 1e-3;
static const double BAND_PER_RATE = 0.46; /* What is left, up to the Nyquist frequency, holds the roll-off. */
static const ta_range RATE = {100, 1e7, " Hz", true}, FREQUENCY = {0.1, 1e7, " Hz", false};
static const ta_range DURATION = {1e-6, 600, " s", false};
static const char *const LOSSES[] = {"narrow", "boundary-layer", "none"};

const char *ta_losses_name(ta_losses losses) { return LOSSES[losses]; }

static double highest_hz(const ta_settings *settings) { return BAND_PER_RATE * settings->sample_rate_hz; }

static ta_status check_band(const ta_settings *settings, ta_error *err) {
    if (settings->high_hz <= highest_hz(settings) * (1 + 1e-12)) return TA_OK;
    return TA_FAIL(
        err, TA_BAD_INPUT,
        "the band ends at %.9g Hz, but a sample rate of %.9g Hz holds only %.9g Hz, a little under the Nyquist "
        "frequency; lower the band, or raise sample_rate to %.0f or more",
        settings->high_hz, settings->sample_rate_hz, highest_hz(settings), ceil(settings->high_hz / BAND_PER_RATE));
}

static ta_status check_duration(const ta_settings *settings, ta_error *err) {
    const double samples = round(settings->duration_s * settings->sample_rate_hz);
    if (settings->duration_s == 0 || (MIN_SAMPLES <= samples && samples <= MAX_SAMPLES)) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "a duration of %g s makes %.0f samples, but the limits are %d and %d; use %g to %g s",
                   settings->duration_s, samples, MIN_SAMPLES, MAX_SAMPLES, MIN_SAMPLES / settings->sample_rate_hz,
                   fmin(DURATION.greatest, MAX_SAMPLES / settings->sample_rate_hz));
}

ta_status ta_settings_override(ta_settings *settings, double sample_rate_hz, double duration_s, ta_error *err) {
    ta_settings changed = *settings;
    if (sample_rate_hz != 0) changed.sample_rate_hz = sample_rate_hz;
    if (duration_s != 0) changed.duration_s = duration_s;
    const double rate_hz = changed.sample_rate_hz;
    if (!(RATE.least <= rate_hz && rate_hz <= RATE.greatest && rate_hz == floor(rate_hz)))
        return TA_FAIL(err, TA_BAD_INPUT, "the sample rate is %.9g; use a whole number from %.9g to %.9g Hz", rate_hz,
                       RATE.least, RATE.greatest);
    if (duration_s != 0 && !(DURATION.least <= duration_s && duration_s <= DURATION.greatest))
        return TA_FAIL(err, TA_BAD_INPUT, "the duration is %.9g; use a value from %g to %g s", duration_s,
                       DURATION.least, DURATION.greatest);
    TA_TRY(check_band(&changed, err));
    TA_TRY(check_duration(&changed, err));
    *settings = changed;
    return TA_OK;
}

static ta_status read_band(const ta_reader *reader, const ta_node *node, ta_settings *settings) {
    settings->low_hz = DEFAULT_LOW_HZ;
    settings->high_hz = fmin(DEFAULT_HIGH_HZ, highest_hz(settings));
    if (!node) return TA_OK;
    if (node->kind != TA_NODE_LIST || node->count != 2)
        return TA_REFUSE(reader, node, "%s takes two numbers in Hz, with no comma inside either; write [20, 20000]",
                         node->key);
    double ends_hz[2] = {0};
    TA_TRY(ta_read_numbers(reader, node, FREQUENCY, ends_hz));
    if (ends_hz[0] >= ends_hz[1])
        return TA_REFUSE(reader, node, "the band runs from %g to %g Hz; put the lower end first", ends_hz[0],
                         ends_hz[1]);
    settings->low_hz = ends_hz[0], settings->high_hz = ends_hz[1];
    ta_error cause;
    return check_band(settings, &cause) == TA_OK ? TA_OK : TA_REFUSE(reader, node, "%s", cause.message);
}

static ta_status read_duration(const ta_reader *reader, const ta_node *node, ta_settings *settings) {
    if (!node || ta_same_word(node->text, "auto")) return TA_OK;
    TA_TRY(ta_read_number(reader, node, DURATION, &settings->duration_s));
    ta_error cause;
    return check_duration(settings, &cause) == TA_OK ? TA_OK : TA_REFUSE(reader, node, "%s", cause.message);
}

static ta_status space_frequencies(const ta_reader *reader, const ta_node *node, ta_settings *settings) {
    static const char *const keys[] = {"points", "spacing"}, *const spacings[] = {"log", "linear"};
    const ta_node *found[TA_COUNT(keys)] = {0};
    if (node) TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
    double points = DEFAULT_POINTS;
    int linear = 0;
    TA_TRY(ta_read_number(reader, found[0], (ta_range){2, MAX_FREQUENCIES, "", true}, &points));
    TA_TRY(ta_read_choice(reader, found[1], spacings, TA_COUNT(spacings), &linear));
    const int count = settings->frequency_count = (int)points;
    const double low = settings->low_hz, high = settings->high_hz;
    double *f = settings->frequencies_hz = TA_NEW(reader->pool, double, count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (int i = 0; i < count; i++)
        f[i] = linear ? low + (high - low) * i / (count - 1) : low * pow(high / low, (double)i / (count - 1));
    f[count - 1] = high;
    return TA_OK;
}

static int compare_numbers(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static ta_status list_frequencies(const ta_reader *reader, const ta_node *node, ta_settings *settings) {
    if (node->count < 1 || node->count > MAX_FREQUENCIES)
        return TA_REFUSE(reader, node, "%d frequencies are listed; list 1 to %d", node->count, MAX_FREQUENCIES);
    double *f = settings->frequencies_hz = TA_NEW(reader->pool, double, node->count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    TA_TRY(ta_read_numbers(reader, node, FREQUENCY, f));
    int i = 1;
    for (const ta_node *item = node->first->next; item; item = item->next, i++)
        if (item->glued && f[i] < f[i - 1])
            return TA_REFUSE(reader, item,
                             "frequencies: \"%g,%.40s\" may be one number or two; write numbers as 0.5 or "
                             "48000, and put a space after each comma",
                             f[i - 1], item->text);
    qsort(f, node->count, sizeof *f, compare_numbers);
    for (i = 0; i < node->count; i++)
        if (i == 0 || f[i] != f[i - 1]) f[settings->frequency_count++] = f[i];
    return TA_OK;
}

static ta_status read_frequencies(const ta_reader *reader, const ta_node *node, bool band_given,
                                  ta_settings *settings) {
    if (node && node->kind == TA_NODE_WORD)
        return TA_REFUSE(reader, node, "%s takes a list or a spacing; write [625, 1000] or {points: 400}", node->key);
    if (!node || node->kind != TA_NODE_LIST) return space_frequencies(reader, node, settings);
    TA_TRY(list_frequencies(reader, node, settings));
    const double least_hz = settings->frequencies_hz[0];
    const double greatest_hz = settings->frequencies_hz[settings->frequency_count - 1];
    if (!band_given) {
        settings->low_hz = fmin(settings->low_hz, least_hz);
        settings->high_hz = fmin(fmax(settings->high_hz, greatest_hz), highest_hz(settings));
    }
    if (settings->low_hz <= least_hz && greatest_hz <= settings->high_hz) return TA_OK;
    return TA_REFUSE(reader, node, "frequencies: %.9g Hz lies outside the band, %.9g to %.9g Hz; leave it out, or %s",
                     least_hz < settings->low_hz ? least_hz : greatest_hz, settings->low_hz, settings->high_hz,
                     band_given ? "widen the band" : "raise sample_rate");
}

ta_status ta_read_settings(const ta_reader *reader, const ta_setting_nodes *nodes) {
    ta_settings *settings = &reader->spec->settings;
    *settings = (ta_settings){.sample_rate_hz = DEFAULT_RATE_HZ, .tolerance = DEFAULT_TOLERANCE};
    int losses = TA_LOSSES_NARROW;
    double sector = 1;
    TA_TRY(ta_read_number(reader, nodes->sample_rate, RATE, &settings->sample_rate_hz));
    TA_TRY(read_band(reader, nodes->band, settings));
    TA_TRY(read_duration(reader, nodes->duration, settings));
    TA_TRY(read_frequencies(reader, nodes->frequencies, nodes->band != NULL, settings));
    TA_TRY(ta_read_number(reader, nodes->tolerance, (ta_range){1e-8, 0.1, "", false}, &settings->tolerance));
    TA_TRY(ta_read_choice(reader, nodes->losses, LOSSES, TA_COUNT(LOSSES), &losses));
    TA_TRY(ta_read_number(reader, nodes->sector, (ta_range){1, 10000, "", true}, &sector));
    settings->losses = (ta_losses)losses;
    settings->sector = (int)sector;
    if (!nodes->band && settings->high_hz < DEFAULT_HIGH_HZ)
        ta_note(reader->log, "the band ends at %g Hz, the most that the sample rate holds", settings->high_hz);
    return TA_OK;
}
