#include "jobs/study/record.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/files/drafts.h"
#include "jobs/study/fingerprint.h"
#include "output/export/summary.h"
#include "output/report/report.h"

enum { MAX_PART_BYTES = 16 << 20, PAGE_CHANNELS = 4, PAGE_SAMPLES = 1 << 15 };

/* A record is a header, the words and the curves. It is only a cache, so it has this machine's layout. */
typedef struct header {
    uint64_t inputs, files, checksum;
    ta_outcome outcome;
} header;

typedef struct place {
    char path[PATH_MAX];
} place;

static place place_of(const ta_study *study, const char *between, const char *name) {
    place out;
    ta_format(out.path, sizeof out.path, "%s/%s%s", study->folder, between, name);
    return out;
}

static place record_of(const ta_study *study, const ta_variant *variant) {
    return place_of(study, ".records/", variant->folder);
}

static void unlock(void *file) {
    flock(*(int *)file, LOCK_UN);
    close(*(int *)file);
}

/* A file system that has no locks lets both studies in. */
ta_status ta_records_prepare(ta_study *study, ta_error *err) {
    const place records = place_of(study, "", ".records");
    TA_TRY(ta_folder_create(&study->pool, records.path, err));
    int *file = TA_NEW(&study->pool, int, 1);
    TA_TRY(ta_pool_check(&study->pool, err));
    *file = open(records.path, O_RDONLY | O_CLOEXEC);
    if (*file < 0) return TA_OK;
    TA_TRY(ta_pool_defer(&study->lock, unlock, file, err));
    if (flock(*file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: another study is writing into this folder; wait for it to end, or choose another folder",
                   study->folder);
}

bool ta_record_exists(const ta_study *study, const ta_variant *variant) {
    return access(record_of(study, variant).path, F_OK) == 0;
}

void ta_record_remove(const ta_study *study, const ta_variant *variant) { unlink(record_of(study, variant).path); }

static uint64_t checksum_of(const ta_outcome *outcome, const char *words) {
    ta_fingerprint print = {0};
    ta_fingerprint_bytes(&print, outcome, sizeof *outcome);
    ta_fingerprint_bytes(&print, words, outcome->words_size);
    return print.hash;
}

/* The text starts with room for the header. */
static ta_status store(const ta_study *study, const ta_variant *variant, header *head, ta_text *text, ta_error *err) {
    char *bytes;
    const size_t size = text->length;
    TA_TRY(ta_text_finish(text, &bytes, err));
    head->inputs = variant->fingerprint;
    head->files = ta_fingerprint_folder(place_of(study, "", variant->folder).path);
    head->checksum = checksum_of(&head->outcome, bytes + sizeof *head);
    memcpy(bytes, head, sizeof *head);
    const ta_status status = ta_file_replace(record_of(study, variant).path, bytes, size, err);
    ta_string_free(&bytes);
    return status;
}

ta_status ta_record_failure(const ta_study *study, const ta_variant *variant, const char *reason, ta_error *err) {
    header head = {.outcome = {.failed = true, .words_size = strlen(reason) + 1}};
    ta_text text = {0};
    ta_text_append(&text, &head, sizeof head);
    ta_text_append(&text, reason, head.outcome.words_size);
    return store(study, variant, &head, &text, err);
}

static int tabled_channel(const ta_study *study, const ta_result *result) {
    for (int i = 0; i < result->channel_count; i++) {
        const ta_channel *channel = &result->channels[i];
        if (study->receiver ? !strcmp(channel->name, study->receiver) : channel->kind != TA_RECEIVE_REFLECTION)
            return i;
    }
    return 0;
}

static void sum_up(const ta_result *result, int index, ta_outcome *out) {
    const ta_output curve = ta_result_dense_output(result, index);
    ta_resonance found[TA_MAX_RESONANCES];
    const int count = ta_channel_resonances(result, &result->channels[index], found);
    ta_format(out->receiver, sizeof out->receiver, "%s", curve.name);
    for (size_t i = 0; i < curve.frequency_count; i++) {
        const double magnitude = hypot(curve.spectrum[2 * i], curve.spectrum[2 * i + 1]);
        if (i == 0 || magnitude > out->peak) out->peak = magnitude, out->peak_hz = curve.frequencies_hz[i];
    }
    for (int i = 0; i < count; i++) {
        if (i < TA_TABLED_RESONANCES) out->resonances[out->resonance_count++] = found[i];
        if (found[i].magnitude > out->peak) out->peak = found[i].magnitude, out->peak_hz = found[i].frequency_hz;
    }
}

static ta_status find_dips(const ta_result *result, int index, ta_outcome *out, ta_error *err) {
    ta_resonance found[TA_MAX_RESONANCES];
    int count = 0;
    TA_TRY(ta_channel_dips(result, &result->channels[index], found, &count, err));
    for (int i = 0; i < count && i < TA_TABLED_RESONANCES; i++) out->dips[out->dip_count++] = found[i];
    return TA_OK;
}

/* From the first peak and the first dip of an impedance, whichever receiver is tabled. The sound that a flue drives
 * peaks where the impedance dips. */
static ta_status find_pitches(const ta_result *result, int tabled, ta_blowing blowing, ta_outcome *out, ta_error *err) {
    const ta_channel *channel = &result->channels[tabled];
    for (int i = 0; i < result->channel_count && channel->kind != TA_RECEIVE_IMPEDANCE; i++)
        if (result->channels[i].kind == TA_RECEIVE_IMPEDANCE) channel = &result->channels[i];
    ta_resonance found[TA_MAX_RESONANCES];
    int count = ta_channel_resonances(result, channel, found);
    out->reed_hz = count ? found[0].frequency_hz : 0;
    if (channel->kind == TA_RECEIVE_IMPEDANCE || blowing != TA_BLOWN_AT_DIP)
        TA_TRY(ta_channel_dips(result, channel, found, &count, err));
    out->flue_hz = count ? found[0].frequency_hz : 0;
    return TA_OK;
}

/* The tabled receiver comes first. */
static void add_curves(ta_text *text, const ta_result *result, int first) {
    const ta_settings *settings = &result->settings;
    ta_text_add(text, "{\"job\":\"ir\",\"band_hz\":[%.12g,%.12g],\"sample_rate\":%.12g", settings->low_hz,
                settings->high_hz, settings->sample_rate_hz);
    ta_text_add(text, ",\"channels\":[");
    for (int k = 0; k < result->channel_count && k < PAGE_CHANNELS; k++) {
        if (k) ta_text_add(text, ",");
        ta_report_add_channel(text, result, &result->channels[k == 0 ? first : k - (k <= first)], PAGE_SAMPLES);
    }
    ta_text_add(text, "]}");
}

ta_status ta_record_result(const ta_study *study, const ta_variant *variant, const ta_result *result,
                           const ta_outcome *assessed, ta_error *err) {
    header head = {.outcome = *assessed};
    head.outcome.warning_count = result->log.warning_count;
    const int channel = tabled_channel(study, result);
    ta_text text = {0};
    sum_up(result, channel, &head.outcome);
    TA_TRY(find_dips(result, channel, &head.outcome, err));
    TA_TRY(find_pitches(result, channel, variant->blowing, &head.outcome, err));
    ta_text_append(&text, &head, sizeof head);
    for (int i = 0; i < result->log.warning_count; i++)
        ta_text_append(&text, result->log.warnings[i], strlen(result->log.warnings[i]) + 1);
    head.outcome.words_size = text.length - sizeof head;
    add_curves(&text, result, channel);
    head.outcome.curves_size = text.length - sizeof head - head.outcome.words_size;
    return store(study, variant, &head, &text, err);
}

static const char *read_part(ta_pool *pool, FILE *file, size_t size, size_t spare) {
    char *part = size <= MAX_PART_BYTES ? TA_NEW(pool, char, size + spare) : NULL;
    return part && fread(part, 1, size, file) == size ? part : NULL;
}

bool ta_record_read(ta_pool *pool, const ta_study *study, const ta_variant *variant, ta_outcome *outcome,
                    const char **words, const char **curves) {
    FILE *file = fopen(record_of(study, variant).path, "rbe");
    if (!file) return false;
    header head;
    const ta_outcome *o = &head.outcome;
    const bool holds =
        fread(&head, sizeof head, 1, file) == 1 && head.inputs == variant->fingerprint &&
        head.files == ta_fingerprint_folder(place_of(study, "", variant->folder).path) &&
        (unsigned)o->resonance_count <= TA_TABLED_RESONANCES && (unsigned)o->dip_count <= TA_TABLED_RESONANCES &&
        (unsigned)o->warning_count <= TA_MAX_WARNINGS && memchr(o->receiver, 0, sizeof o->receiver) &&
        (*words = read_part(pool, file, o->words_size, 1 + (size_t)o->warning_count)) &&
        head.checksum == checksum_of(o, *words) && (!curves || (*curves = read_part(pool, file, o->curves_size, 1)));
    fclose(file);
    if (holds) *outcome = *o;
    return holds;
}
