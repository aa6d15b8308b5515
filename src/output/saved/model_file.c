#include "output/saved/model_file.h"

#include <endian.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files/drafts.h"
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

static void readout(ta_stream *s, int version, const ta_readouts *all, ta_readout *r) {
    ta_stream_string(s, &r->name);
    r->kind = ta_stream_whole(s, r->kind, version == 1 ? TA_RECEIVE_FAR : TA_RECEIVER_KINDS - 1);
    r->probe = ta_stream_whole(s, r->probe, all->common_count - 1);
    r->source = -1;
    if (version > 1)
        r->transducer = ta_stream_whole(s, r->transducer + 1, all->transducer_count) - 1,
        ta_stream_reals(s, 1, &r->area_m2);
    const bool needs_source = r->kind == TA_RECEIVE_IMPEDANCE || r->kind == TA_RECEIVE_ELECTRICAL;
    ta_stream_require(s, r->transducer >= 0 || !(needs_source || r->kind == TA_RECEIVE_DISPLACEMENT));
    ta_stream_require(s, r->transducer < all->source_count || !needs_source);
    r->radiator_count = ta_stream_whole(s, r->radiator_count, MOST);
    r->radiators = ta_stream_items(s, r->radiators, r->radiator_count, sizeof *r->radiators, 64);
    for (int i = 0; i < r->radiator_count && !s->broken; i++) {
        ta_radiator *from = &r->radiators[i];
        from->kind = ta_stream_whole(s, from->kind, TA_FROM_DUCT_MODE);
        from->probe = ta_stream_whole(s, from->probe, all->probe_count - 1);
        from->degree = ta_stream_whole(s, from->degree, TA_MAX_ORDER);
        from->baffled = ta_stream_whole(s, from->baffled, 1);
        TA_STREAM_MEMBERS(s, &from->radius_m, &from->distance_m, &from->area_m2, &from->cosine);
        if (version > 1) TA_STREAM_MEMBERS(s, &from->weight, &from->cut_on_hz);
        if (version == 1) from->weight = 1;
    }
}

static void transducer(ta_stream *s, int version, int sector, ta_transducer *t) {
    ta_motor *m = &t->motor;
    t->kind = ta_stream_whole(s, t->kind, TA_BOUNDARY_KINDS - 1);
    TA_STREAM_MEMBERS(s, &t->area_m2, &m->Re_ohm, &m->Le_h, &m->Bl_t_m, &m->Mmd_kg, &m->Cms_m_per_n, &m->Rms_n_s_per_m,
                      &m->back_volume_m3);
    if (version == 1) {
        t->name = "source", t->moving_m2 = 1, t->parts = sector, t->gain = 1;
        return;
    }
    ta_stream_string(s, &t->name);
    t->parts = ta_stream_whole(s, t->parts, MOST);
    TA_STREAM_MEMBERS(s, &t->moving_m2, &t->gain, &t->delay_s);
    ta_stream_require(s, t->moving_m2 > 0 && 0 <= t->delay_s && t->delay_s <= TA_LONGEST_DELAY_S);
}

static void polar(ta_stream *s, const ta_readouts *all, ta_polar_readout *p) {
    p->receiver = ta_stream_whole(s, p->receiver, all->receiver_count - 1);
    p->angle_count = ta_stream_whole(s, p->angle_count, 1000);
    ta_stream_require(s, p->angle_count > 0);
    ta_stream_array(s, p->angle_count, &p->angles_deg);
    p->points = ta_stream_items(s, p->points, 2 * (size_t)p->angle_count, sizeof *p->points, 32);
    for (int k = 0; k < 2 * p->angle_count && !s->broken; k++) readout(s, TA_SAVED_VERSION, all, &p->points[k]);
}

static void readouts(ta_stream *s, int version, ta_readouts *all) {
    all->common_count = version == 1 ? all->probe_count : ta_stream_whole(s, all->common_count, all->probe_count);
    all->transducer_count = version == 1 ? 1 : ta_stream_whole(s, all->transducer_count, all->common_count);
    ta_stream_require(s, all->transducer_count >= all->source_count);
    all->transducers = ta_stream_items(s, all->transducers, all->transducer_count, sizeof *all->transducers, 64);
    for (int t = 0; t < all->transducer_count && !s->broken; t++)
        transducer(s, version, all->sector, &all->transducers[t]);
    all->receiver_count = ta_stream_whole(s, all->receiver_count, TA_MAX_RECEIVERS);
    ta_stream_require(s, all->receiver_count > 0);
    all->items = ta_stream_items(s, all->items, all->receiver_count, sizeof *all->items, 32);
    for (int r = 0; r < all->receiver_count && !s->broken; r++) readout(s, version, all, &all->items[r]);
    if (version > 1) all->polar_count = ta_stream_whole(s, all->polar_count, all->receiver_count);
    all->polars = ta_stream_items(s, all->polars, all->polar_count, sizeof *all->polars, 16);
    for (int k = 0; k < all->polar_count && !s->broken; k++) polar(s, all, &all->polars[k]);
}

/* Format 1 has one model for the whole band. */
static void slices(ta_stream *s, int version, const ta_settings *band, ta_slices *all) {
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
        ta_stream_model(s, version, &band->air, &slice->model);
        if (s->broken) return;
        ta_stream_require(s, slice->model->probes.count == all->items->model->probes.count &&
                                 slice->model->source_count == all->items->model->source_count);
    }
}

static void walk(ta_stream *s, int version, ta_saved *saved) {
    ta_gap *gap = &saved->gap;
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
    readouts(s, version, &saved->readouts);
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
