/* Opening, saving and closing a simulation. */
#include "jobs/run/simulation.h"

#include <string.h>

#include "base/files/paths.h"
#include "jobs/mesh_error/thin_layers.h"
#include "jobs/run/runtime.h"
#include "numerics/linalg/threads.h"
#include "output/result/safe_names.h"

static ta_status open_saved(ta_simulation *simulation, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (simulation->options.engine == TA_ENGINE_FULL) return ta_job_need_mesh(simulation, "the full engine", err);
    ta_saved *saved = TA_NEW(&simulation->pool, ta_saved, 1);
    TA_TRY(ta_pool_check(&simulation->pool, err));
    TA_TRY(ta_saved_read(&simulation->pool, simulation->path, saved, err));
    if (strcmp(saved->writer, ta_version()) != 0)
        ta_note(&simulation->log, "%s was saved by thinair %.20s, and keeps that version's model of the device",
                simulation->path, ta_label_of(saved->writer).text);
    for (int i = 0; i < saved->warning_count; i++) ta_warn(&simulation->log, "%s", saved->warnings[i]);
    simulation->title = saved->title;
    simulation->picture = saved->picture;
    simulation->unknown_count = saved->unknown_count;
    simulation->resolved_hz = saved->resolved_hz;
    s->kind = TA_SAVED;
    s->settings = saved->settings;
    s->warning_count = simulation->log.warning_count;
    s->readouts = &saved->readouts;
    s->slices = saved->slices;
    s->reason = "it is a saved model";
    s->basis_error = saved->basis_error;
    s->gap = saved->gap;
    s->power_count = saved->power_count;
    s->power = saved->power;
    const ta_simulation_options *options = &simulation->options;
    return ta_settings_override(&s->settings,
                                options->sample_rate_hz != 0 ? options->sample_rate_hz : s->settings.sample_rate_hz,
                                options->duration_s != 0 ? options->duration_s : s->settings.duration_s, err);
}

static ta_status open_case(ta_simulation *simulation, const ta_case_source *source, ta_device_options device,
                           ta_error *err) {
    ta_solution *s = &simulation->solution;
    ta_case *spec = TA_NEW(&simulation->pool, ta_case, 1);
    TA_TRY(ta_pool_check(&simulation->pool, err));
    TA_TRY(ta_case_read_source(&simulation->pool, source, &simulation->log, spec, err));
    TA_TRY(
        ta_settings_override(&spec->settings, simulation->options.sample_rate_hz, simulation->options.duration_s, err));
    const char *slash = strrchr(simulation->path, '/');
    simulation->title = slash ? slash + 1 : simulation->path;
    s->spec = spec;
    s->settings = spec->settings;
    TA_TRY(ta_solution_mesh(s, device, err));
    simulation->unknown_count = s->device->node_count;
    simulation->resolved_hz = fmin(s->device->resolved_hz, 1e12);
    return TA_OK;
}

static ta_status open_source(ta_simulation *simulation, const ta_case_source *source, ta_device_options device,
                             ta_error *err) {
    TA_TRY(ta_processes_hold(&simulation->pool, err));
    if (source->text || !ta_saved_is(source->path)) return open_case(simulation, source, device, err);
    if (source->change_count == 0) return open_saved(simulation, err);
    return TA_FAIL(err, TA_BAD_INPUT, "%s: a saved model cannot be changed; give the case file instead", source->path);
}

ta_status ta_threads_choose(ta_team team, int *count, ta_error *err) {
    if (*count < 0 || *count > TA_MAX_THREADS)
        return TA_FAIL(err, TA_BAD_INPUT, "%d threads are asked for; use 1 to %d", *count, TA_MAX_THREADS);
    if (*count == 0) *count = ta_process_count(team) > 1 ? 1 : ta_threads_available();
    return TA_OK;
}

ta_status ta_simulation_start(ta_runtime *runtime, const ta_case_source *given, const ta_simulation_options *options,
                              ta_device_options device, const ta_monitor *monitor, ta_simulation **out, ta_error *err) {
    *out = NULL;
    ta_case_source source;
    TA_TRY(ta_case_source_accept(given, &source, err));
    ta_simulation_options chosen = options ? *options : (ta_simulation_options){0};
    if (!runtime) return TA_FAIL(err, TA_BAD_INPUT, "a simulation needs a runtime");
    TA_TRY(ta_threads_choose(runtime->team, &chosen.thread_count, err));

    ta_pool pool = {0};
    ta_simulation *simulation = TA_NEW(&pool, ta_simulation, 1);
    const char *copy = ta_pool_printf(&pool, "%s", source.path);
    if (ta_pool_check(&pool, err) != TA_OK) return ta_pool_finish(&pool, TA_NO_MEMORY);
    *simulation = (ta_simulation){.pool = pool, .options = chosen, .path = copy};
    simulation->solution = (ta_solution){
        .pool = &simulation->pool, .log = &simulation->log, .team = runtime->team, .options = &simulation->options};
    ta_log_init(&simulation->log, monitor);
    ta_log_phase(&simulation->log, "read");

    const ta_status status = open_source(simulation, &source, device, err);

    ta_log_phase(&simulation->log, NULL);
    if (status != TA_OK) ta_simulation_free(&simulation);
    *out = simulation;
    return status;
}

ta_status ta_simulation_create(ta_runtime *runtime, const ta_case_source *source, const ta_simulation_options *options,
                               const ta_monitor *monitor, ta_simulation **out, ta_error *err) {
    return ta_simulation_start(runtime, source, options, (ta_device_options){0}, monitor, out, err);
}

ta_status ta_simulation_open(ta_runtime *runtime, const char *path, const ta_simulation_options *options,
                             const ta_monitor *monitor, ta_simulation **out, ta_error *err) {
    return ta_simulation_create(runtime, &(ta_case_source){.size = sizeof(ta_case_source), .path = path}, options,
                                monitor, out, err);
}

void ta_simulation_set_each_source(ta_simulation *simulation, bool wanted) { simulation->each_source = wanted; }

void ta_simulation_set_motion(ta_simulation *simulation, bool wanted) { simulation->wants_motion = wanted; }

void ta_simulation_free(ta_simulation **simulation) {
    if (*simulation) ta_pool_clear(&(*simulation)->pool);
    *simulation = NULL;
}

static ta_status save(ta_simulation *simulation, const void *path, ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    for (int i = 0; i < result->input_count; i++)
        if (ta_file_same(path, result->input_paths[i]))
            return TA_FAIL(err, TA_BAD_INPUT, "%s is an input, which saving would overwrite; choose another name",
                           (const char *)path);
    if (simulation->options.engine == TA_ENGINE_AUTO && !s->slices.count)
        simulation->options.engine = TA_ENGINE_REDUCED;
    if (simulation->options.engine != TA_ENGINE_FULL) TA_TRY(ta_solution_prepare(s, err));
    if (!s->slices.count || !ta_solution_is_reduced(s))
        return TA_FAIL(err, TA_BAD_INPUT, "only a reduced model can be saved; use --engine reduced");
    TA_TRY(ta_solution_split_power(s, err));
    TA_TRY(ta_job_draw(simulation, err));
    TA_TRY(ta_job_judge_layers(simulation, result, err));
    /* Warnings about a run, such as a cut tail, need not hold for the next. */
    const char *warnings[TA_MAX_WARNINGS];
    int warning_count = 0;
    for (int i = 0; i < simulation->log.warning_count; i++)
        if (i < s->warning_count || simulation->log.warnings[i] == s->layer_warning)
            warnings[warning_count++] = simulation->log.warnings[i];
    const ta_saved saved = {.title = simulation->title,
                            .picture = simulation->picture,
                            .settings = s->settings,
                            .unknown_count = simulation->unknown_count,
                            .resolved_hz = simulation->resolved_hz,
                            .basis_error = s->basis_error,
                            .gap = s->gap,
                            .warning_count = warning_count,
                            .warnings = warnings,
                            .power_count = s->power_count,
                            .power = s->power,
                            .readouts = *s->readouts,
                            .slices = s->slices};
    return ta_process_rank(s->team) == 0 ? ta_saved_write(path, &saved, err) : TA_OK;
}

ta_status ta_simulation_save(ta_simulation *simulation, const char *path, ta_error *err) {
    ta_result *unused;
    const ta_status status = ta_job_run(simulation, TA_JOB_IR, save, path, &unused, err);
    ta_result_free(&unused);
    return status;
}
