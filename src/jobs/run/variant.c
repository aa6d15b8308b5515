#include "jobs/run/variant.h"

#include <string.h>
#include <strings.h>

#include "case/reader.h"
#include "jobs/run/simulation.h"
#include "numerics/linalg/threads.h"

/* A basis that serves variants costs up to two of the usual; and on a small mesh, testing it costs as much as growing
 * one. */
enum { FEWEST_BORROWERS = 4, FEWEST_NODES = 3000 };

ta_status ta_source_hold(ta_pool *pool, ta_case_source *source, const char **title, ta_error *err) {
    const char *path = source->path, *slash = strrchr(path, '/');
    if (!source->text && ta_saved_is(path))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: a saved model cannot be changed; give the case file instead", path);
    TA_TRY(ta_case_source_text(pool, source, &source->text, err));
    *title = ta_pool_printf(pool, "%s", slash ? slash + 1 : path);
    return ta_pool_check(pool, err);
}

ta_status ta_source_with(ta_pool *pool, const ta_case_source *source, int count, const char *const *changes,
                         ta_case_source *out, ta_error *err) {
    const char **all = TA_NEW(pool, const char *, (size_t)source->change_count + count);
    TA_TRY(ta_pool_check(pool, err));
    *out = *source;
    for (int i = 0; i < out->change_count; i++) all[i] = out->changes[i];
    for (int i = 0; i < count; i++) all[out->change_count++] = changes[i];
    out->changes = all;
    return TA_OK;
}

bool ta_key_spares_mesh(const char *key) {
    static const char *const of_boundary[] = {
        "resistance", "mass",     "compliance", "table", "scale", "gain",           "delay", TA_BODY_KEYS,
        TA_COIL_KEYS, "pressure", "preset",     "Kms",   "Xmax",  TA_MATERIAL_KEYS, "bias",  "stray"};
    const char *last = strrchr(key, '.');
    if (!strncasecmp(key, "circuit.", strlen("circuit."))) return true;
    if (!last || last == strchr(key, '.')) return !strcasecmp(key, "tolerance") || !strcasecmp(key, "duration");
    for (int i = 0; i < TA_COUNT(of_boundary) && !strncasecmp(key, "boundaries.", strlen("boundaries.")); i++)
        if (!strcasecmp(last + 1, of_boundary[i])) return true;
    return !strncasecmp(key, "regions.", strlen("regions."));
}

static ta_status count_case_warnings(ta_pool *scratch, const ta_case_source *source, int *count, ta_error *err) {
    ta_log *log = TA_NEW(scratch, ta_log, 1);
    TA_TRY(ta_pool_check(scratch, err));
    ta_log_init(log, NULL);
    TA_TRY(ta_case_read_source(scratch, source, log, &(ta_case){0}, err));
    *count = log->warning_count;
    return TA_OK;
}

ta_status ta_base_open(ta_runtime *runtime, const ta_case_source *source, const ta_simulation_options *options,
                       const ta_monitor *monitor, ta_base *out, ta_error *err) {
    *out = (ta_base){0};
    ta_pool scratch = {0};
    TA_TRY(ta_pool_finish(&scratch, count_case_warnings(&scratch, source, &out->first_warning, err)));
    TA_TRY(ta_simulation_create(runtime, source, options, monitor, &out->simulation, err));
    out->warning_end = out->simulation->log.warning_count;
    return TA_OK;
}

ta_status ta_base_open_movable(ta_runtime *runtime, const ta_case_source *source, const ta_simulation_options *options,
                               const ta_monitor *monitor, ta_base *out, ta_error *err) {
    *out = (ta_base){0};
    return ta_simulation_start(runtime, source, options, (ta_device_options){.with_footings = true}, monitor,
                               &out->simulation, err);
}

static ta_status prepare(void *solution) { return ta_solution_prepare(solution, NULL); }

/* If the base cannot be reduced, each variant finds its own way. */
ta_status ta_base_prepare(ta_base *base, int count, ta_error *err) {
    ta_solution *s = &base->simulation->solution;
    TA_TRY(ta_solution_number(s, err));
    if (count < FEWEST_BORROWERS || s->device->node_count < FEWEST_NODES || s->options->engine == TA_ENGINE_FULL)
        return TA_OK;
    s->serves_variants = true;
    const ta_status status = ta_threads_run(s->options->thread_count, prepare, s);
    return status == TA_CANCELLED ? TA_FAIL(err, status, "cancelled") : TA_OK;
}

/* The patches point to the case's boundaries, so the variant needs its own list of them. */
static ta_status borrow_mesh(const ta_solution *base, ta_solution *s, ta_error *err) {
    ta_device *device = ta_pool_copy(s->pool, base->device, 1, sizeof *device);
    ta_patch *patches =
        ta_pool_copy(s->pool, base->device->patches, (size_t)base->device->patch_count, sizeof *patches);
    ta_space *space = base->space ? ta_pool_copy(s->pool, base->space, 1, sizeof *space) : NULL;
    TA_TRY(ta_pool_check(s->pool, err));
    for (int i = 0; i < s->spec->boundary_count; i++) patches[i].boundary = &s->spec->boundaries[i];
    device->patches = patches;
    if (space) space->device = device;
    s->device = device, s->space = space, s->forecast = base->forecast;
    if (base->slices.count && ta_solution_is_reduced(base) && base->settings.tolerance == s->settings.tolerance)
        s->kind = TA_BORROWED, s->base = base;
    return TA_OK;
}

static ta_status vary(const ta_base *base, const ta_case_source *source, ta_simulation *simulation, ta_error *err) {
    const ta_simulation_options *options = &simulation->options;
    ta_case *spec = TA_NEW(&simulation->pool, ta_case, 1);
    TA_TRY(ta_pool_check(&simulation->pool, err));
    ta_log_init(&simulation->log, &base->simulation->log.monitor);
    TA_TRY(ta_case_read_source(&simulation->pool, source, &simulation->log, spec, err));
    TA_TRY(ta_settings_override(&spec->settings, options->sample_rate_hz, options->duration_s, err));
    for (int i = base->first_warning; i < base->warning_end; i++)
        ta_warn(&simulation->log, "%s", base->simulation->log.warnings[i]);
    simulation->solution = (ta_solution){.pool = &simulation->pool,
                                         .log = &simulation->log,
                                         .team = base->simulation->solution.team,
                                         .options = options,
                                         .settings = spec->settings,
                                         .spec = spec};
    return borrow_mesh(&base->simulation->solution, &simulation->solution, err);
}

ta_status ta_base_vary(const ta_base *base, const ta_case_source *source, int thread_count, ta_simulation **out,
                       ta_error *err) {
    ta_pool pool = {0};
    ta_simulation *simulation = *out = ta_pool_copy(&pool, base->simulation, 1, sizeof *simulation);
    TA_TRY(ta_pool_check(&pool, err));
    simulation->pool = pool;
    simulation->options.thread_count = thread_count;
    const ta_status status = vary(base, source, simulation, err);
    if (status != TA_OK) ta_simulation_free(out);
    return status;
}
