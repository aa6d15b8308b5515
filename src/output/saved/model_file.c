#include "output/saved/model_file.h"

#include <endian.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files/drafts.h"
#include "output/saved/contact_stream.h"
#include "output/saved/readout_stream.h"
#include "output/saved/slice_stream.h"

enum { MAGIC_SIZE = 16, HEADER_SIZE = MAGIC_SIZE + 3 * 8, MOST = 1 << 24 };
static const char magic[MAGIC_SIZE] = "\x89thinair model\n";

static void settings(ta_stream *s, ta_settings *t) {
    ta_air *air = &t->air;
    TA_STREAM_MEMBERS(s, &t->low_hz, &t->high_hz, &t->sample_rate_hz, &t->duration_s, &t->tolerance);
    TA_STREAM_MEMBERS(s, &air->density_kg_per_m3, &air->speed_m_per_s, &air->viscosity_m2_per_s, &air->prandtl,
                      &air->gamma);
    t->losses = ta_stream_whole(s, t->losses, TA_LOSSES_NONE);
    t->sector = ta_stream_whole(s, t->sector, MOST);
    t->frequency_count = ta_stream_whole(s, t->frequency_count, MOST);
    ta_stream_array(s, t->frequency_count, &t->frequencies_hz);
    ta_stream_require(s, 0 < t->low_hz && t->low_hz < t->high_hz && t->tolerance > 0 && air->speed_m_per_s > 0 &&
                             t->sector > 0);
}

/* Format 1 has one model for the whole band. */
static void slices(ta_stream *s, int version, const ta_settings *band, ta_slices *all) {
    const ta_network *network = s->sink ? all->items->model->network : NULL;
    if (version > 2) ta_stream_network(s, &network);
    all->count = version == 1 ? 1 : ta_stream_whole(s, all->count, MOST);
    ta_stream_require(s, all->count > 0);
    all->items = ta_stream_items(s, all->items, all->count, sizeof *all->items, 64);
    for (ta_slice *slice = all->items; !s->broken && slice < all->items + all->count; slice++) {
        ta_join *join = &slice->join;
        if (version == 1) slice->top_hz = band->high_hz;
        if (version > 1) TA_STREAM_MEMBERS(s, &join->from_hz, &join->to_hz, &slice->top_hz);
        ta_stream_require(s, join->to_hz < slice->top_hz && slice->top_hz < 2 * band->high_hz);
        ta_stream_require(s, slice == all->items ? join->from_hz == 0 && join->to_hz == 0
                                                 : slice[-1].join.to_hz < join->from_hz && join->from_hz < join->to_hz);
        ta_stream_model(s, version, &band->air, network, &slice->model);
        if (s->broken) return;
        ta_stream_require(s, slice->model->probes.count == all->items->model->probes.count &&
                                 slice->model->source_count == all->items->model->source_count);
    }
}

static void walk(ta_stream *s, int version, ta_saved *saved) {
    ta_gap *gap = &saved->gap;
    if (version > 2) ta_stream_string(s, &saved->writer);
    if (version <= 2) saved->writer = "0.1.0";
    ta_stream_string(s, &saved->title);
    ta_stream_string(s, &saved->picture);
    settings(s, &saved->settings);
    saved->unknown_count = ta_stream_whole(s, saved->unknown_count, INT32_MAX);
    TA_STREAM_MEMBERS(s, &saved->resolved_hz, &saved->basis_error, &gap->width_m, &gap->overlap_hz);
    ta_stream_reals(s, 3, gap->where_m);
    saved->warning_count = ta_stream_whole(s, saved->warning_count, TA_MAX_WARNINGS);
    saved->warnings = ta_stream_items(s, saved->warnings, saved->warning_count, sizeof(char *), 8);
    for (int i = 0; i < saved->warning_count && !s->broken; i++) ta_stream_string(s, &saved->warnings[i]);
    saved->power_count = ta_stream_whole(s, saved->power_count, MOST);
    saved->power = ta_stream_items(s, saved->power, saved->power_count, sizeof *saved->power, 40);
    for (int i = 0; i < saved->power_count && !s->broken; i++) {
        ta_power_split *p = &saved->power[i];
        TA_STREAM_MEMBERS(s, &p->frequency_hz, &p->transmitted_w, &p->viscous_w, &p->thermal_w, &p->absorbed_w);
        if (version > 1) TA_STREAM_MEMBERS(s, &p->porous_w, &p->bulk_w, &p->air_w);
        p->lossless_w = NAN;
    }
    slices(s, version, &saved->settings, &saved->slices);
    if (s->broken) return;
    saved->readouts.air = saved->settings.air;
    saved->readouts.sector = saved->settings.sector;
    saved->readouts.source_count = saved->slices.items->model->source_count;
    saved->readouts.probe_count = saved->slices.items->model->probes.count;
    if (version > 2) saved->readouts.output_count = saved->slices.items->model->network->outputs.count;
    ta_stream_readouts(s, version, &saved->slices, &saved->readouts);
    if (version > 2 && !s->broken) ta_stream_contacts(s, &saved->readouts);
}

/* FNV-1a, of 64 bits. */
static uint64_t checksum(const void *data, size_t size) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < size; i++) hash = (hash ^ ((const unsigned char *)data)[i]) * 0x100000001b3U;
    return hash;
}

ta_status ta_saved_write(const char *path, const ta_saved *saved, ta_error *err) {
    ta_text text = {0};
    ta_saved copy = *saved;
    copy.writer = ta_version();
    ta_text_append(&text, (const char[HEADER_SIZE]){0}, HEADER_SIZE);
    walk(&(ta_stream){.sink = &text}, TA_SAVED_VERSION, &copy);
    const size_t size = text.length;
    char *data;
    TA_TRY(ta_text_finish(&text, &data, err));
    const uint64_t header[] = {htole64(TA_SAVED_VERSION), htole64(size - HEADER_SIZE),
                               htole64(checksum(data + HEADER_SIZE, size - HEADER_SIZE))};
    memcpy(data, magic, MAGIC_SIZE);
    memcpy(data + MAGIC_SIZE, header, sizeof header);
    const ta_status status = ta_file_replace(path, data, size, err);
    ta_string_free(&data);
    return status;
}

static ta_status refuse_damage(const char *path, ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT, "%s: the saved model is damaged or cut short; save it again with ir --save",
                   path);
}

ta_status ta_saved_decode(ta_pool *pool, const char *path, int version, const void *data, size_t size, ta_saved *out,
                          ta_error *err) {
    ta_stream s = {.next = data, .left = size, .pool = pool};
    *out = (ta_saved){0};
    walk(&s, version, out);
    TA_TRY(ta_pool_check(pool, err));
    return s.broken || s.left ? refuse_damage(path, err) : ta_readouts_add_each_source(pool, &out->readouts, err);
}

/* Only a regular file is looked into, since reading from a pipe would use it up. */
static size_t read_start(const char *path, void *data, size_t size) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    const size_t count = file ? fread(data, 1, size, file) : 0;
    if (file) fclose(file);
    return count;
}

bool ta_saved_is(const char *path) {
    char start[MAGIC_SIZE];
    return read_start(path, start, MAGIC_SIZE) == MAGIC_SIZE && memcmp(start, magic, MAGIC_SIZE) == 0;
}

static ta_status read_with(ta_pool *pool, ta_pool *scratch, const char *path, ta_saved *out, ta_error *err) {
    struct stat status;
    if (stat(path, &status) != 0) return TA_FAIL(err, TA_BAD_INPUT, "%s: %s", path, strerror(errno));
    const size_t size = status.st_size;
    unsigned char *data = TA_NEW(scratch, unsigned char, size);
    TA_TRY(ta_pool_check(scratch, err));
    if (size < HEADER_SIZE || read_start(path, data, size) != size) return refuse_damage(path, err);
    uint64_t header[3];
    memcpy(header, data + MAGIC_SIZE, sizeof header);
    if (le64toh(header[0]) == 0 || le64toh(header[0]) > TA_SAVED_VERSION)
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s: the saved model has format version %llu, and this thinair reads up to %d; use a newer thinair", path,
            (unsigned long long)le64toh(header[0]), TA_SAVED_VERSION);
    if (le64toh(header[1]) != size - HEADER_SIZE ||
        le64toh(header[2]) != checksum(data + HEADER_SIZE, size - HEADER_SIZE))
        return refuse_damage(path, err);
    return ta_saved_decode(pool, path, (int)le64toh(header[0]), data + HEADER_SIZE, size - HEADER_SIZE, out, err);
}

ta_status ta_saved_read(ta_pool *pool, const char *path, ta_saved *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, read_with(pool, &scratch, path, out, err));
}
