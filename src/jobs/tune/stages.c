/* Tuning's stages in order: read, search, solve the best design, write. */
#include <string.h>
#include <strings.h>

#include "base/files/drafts.h"
#include "base/files/paths.h"
#include "base/sized.h"
#include "jobs/run/runtime.h"
#include "jobs/run/simulation.h"
#include "jobs/study/fingerprint.h"
#include "jobs/tune/tuning.h"
#include "numerics/linalg/threads.h"

static ta_status take_options(ta_tuning *t, const ta_case_source *source, const ta_tune_options *options,
                              ta_error *err) {
    TA_TRY(ta_case_source_accept(source, &t->source, err));
    if (options->vary_count < 1 || options->vary_count > TA_MAX_VARIABLES)
        return TA_FAIL(err, TA_BAD_INPUT, "%d keys are varied; vary 1 to %d", options->vary_count, TA_MAX_VARIABLES);
    TA_TRY(ta_source_hold(&t->pool, &t->source, &t->title, err));
    if (options->simulation) t->simulation = *options->simulation;
    if (options->ir) t->ir = *options->ir;
    if (options->write) t->write = *options->write;
    return ta_threads_choose(TA_ALONE, &t->simulation.thread_count, err);
}

static ta_status read_variables(ta_tuning *t, const ta_tune_options *options, ta_error *err) {
    ta_fingerprint print = {0};
    for (int k = 0; k < options->vary_count; k++) {
        ta_variable *v = &t->variables[t->variable_count++];
        TA_TRY(ta_variable_read(&t->pool, &t->source, &t->spec, t->simulation.allow_shell, options->vary[k], &t->log, v,
                                err));
        for (const ta_variable *other = t->variables; other < v; other++)
            if (!strcmp(other->key, v->key))
                return TA_FAIL(err, TA_BAD_INPUT, "%s is varied twice; give its bounds once", v->key);
        ta_fingerprint_text(&print, options->vary[k]);
    }
    ta_fingerprint_text(&print, t->source.text);
    for (int i = 0; i < t->source.change_count; i++) ta_fingerprint_text(&print, t->source.changes[i]);
    for (int i = 1; i < t->spec.input_count; i++) {
        const ta_fingerprint file = ta_fingerprint_file(t->spec.input_paths[i]);
        ta_fingerprint_bytes(&print, &file.hash, sizeof file.hash);
    }
    t->fingerprint = print.hash;
    return TA_OK;
}

static bool have_same_changes(const ta_goal *a, const ta_goal *b) {
    bool is_same = a->change_count == b->change_count;
    for (int i = 0; is_same && i < a->change_count; i++) is_same = !strcmp(a->changes[i], b->changes[i]);
    return is_same;
}

static ta_status list_scenes(ta_tuning *t, ta_error *err) {
    double weight = 0;
    for (int g = 0; g < t->spec.goal_count; g++) {
        const ta_goal *goal = &t->spec.goals[g];
        int *scene = &t->scene_of[g];
        while (*scene < t->scene_count && !have_same_changes(t->scenes[*scene].goal, goal)) ++*scene;
        if (*scene == t->scene_count) t->scenes[t->scene_count++].goal = goal;
        weight += goal->weight;
    }
    if (weight > 0) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: the case has no goals%s; add a list such as `goals: [{receiver: NAME, resonance: 1, hz: 440}]`",
                   t->spec.path, t->spec.goal_count ? " with any weight" : "");
}

static ta_status read_inputs(ta_tuning *t, const ta_case_source *source, const ta_tune_options *given, ta_error *err) {
    ta_tune_options options;
    TA_TRY(ta_sized_copy(&options, sizeof options, given, "ta_tune_options", err));
    TA_TRY(take_options(t, source, &options, err));
    TA_TRY(ta_case_read_source(&t->pool, &t->source, NULL, &t->spec, err));
    TA_TRY(ta_settings_override(&t->spec.settings, t->simulation.sample_rate_hz, t->simulation.duration_s, err));
    TA_TRY(list_scenes(t, err));
    return read_variables(t, &options, err);
}

ta_status ta_tuning_open(ta_runtime *runtime, const ta_case_source *source, const ta_tune_options *options,
                         const ta_monitor *monitor, ta_tuning **out, ta_error *err) {
    ta_pool pool = {0};
    ta_tuning *t = *out = TA_NEW(&pool, ta_tuning, 1);
    TA_TRY(ta_pool_check(&pool, err));
    t->pool = pool, t->runtime = runtime->alone, t->started_s = ta_clock_s();
    ta_log_init(&t->log, monitor);
    ta_log_phase(&t->log, "tune");
    const ta_status status = read_inputs(t, source, options, err);
    if (status != TA_OK) ta_tuning_free(out);
    return status;
}

static void relay_warning(void *tuning, const char *text) { ta_warn(&((ta_tuning *)tuning)->log, "%s", text); }

static bool relay_progress(void *tuning, const char *phase, double fraction) {
    return ta_progress_in(&((ta_tuning *)tuning)->log, phase, fraction, NULL) == TA_OK;
}

static ta_status solve_best(ta_pool *scratch, ta_tuning *t, ta_error *err) {
    const ta_monitor monitor = {.warning = relay_warning, .progress = relay_progress, .user = t};
    ta_case_source source;
    ta_simulation *simulation;
    ta_result *result;
    const char *folder = ta_pool_printf(scratch, "%s/best", t->folder),
               *title = ta_pool_printf(scratch, "%s, tuned", t->title);
    TA_TRY(ta_tuning_source(scratch, t, NULL, t->best.places, &source, err));
    TA_TRY(ta_simulation_create(t->runtime, &source, &t->simulation, &monitor, &simulation, err));
    TA_TRY(ta_pool_defer(scratch, ta_release_simulation, simulation, err));
    simulation->title = title;
    TA_TRY(ta_simulation_ir(simulation, &t->ir, &result, err));
    TA_TRY(ta_pool_defer(scratch, ta_release_result, result, err));
    return ta_result_write(result, folder, &t->write, &monitor, err);
}

typedef struct call {
    ta_tuning *tuning;
    ta_error *err;
} call;

static ta_status search(void *context) { return ta_tuning_search(((call *)context)->tuning, ((call *)context)->err); }

static ta_status tune(ta_pool *scratch, ta_tuning *t, ta_error *err) {
    const char *tuned_path = ta_pool_printf(scratch, "%s/tuned.yaml", t->folder), *tuned_case;
    TA_TRY(ta_pool_check(scratch, err));
    if (ta_file_same(tuned_path, t->spec.path))
        return TA_FAIL(err, TA_BAD_INPUT, "%s would be overwritten; choose another folder", t->spec.path);
    TA_TRY(ta_folder_check(t->folder, err));
    TA_TRY(ta_folder_create(scratch, t->folder, err));
    TA_TRY(ta_threads_run(t->simulation.thread_count, search, &(call){t, err}));
    for (int i = 0; i < t->scene_count; i++) ta_scene_clear(&t->scenes[i]);
    TA_TRY(ta_checkpoint_write(t, t->best.places, err));
    ta_pool own = {0};
    TA_TRY(ta_pool_finish(&own, solve_best(&own, t, err)));
    ta_tuning_judge(t);
    TA_TRY(ta_tuning_case_text(scratch, t, &tuned_case, err));
    t->seconds = ta_clock_s() - t->started_s;
    TA_TRY(ta_tuning_write(t, tuned_case, err));
    ta_checkpoint_remove(t);
    return TA_OK;
}

ta_status ta_tuning_run(ta_runtime *runtime, const ta_case_source *source, const ta_tune_options *options,
                        const char *folder, const ta_monitor *monitor, ta_tuning **out, ta_error *err) {
    *out = NULL;
    if (!runtime || !folder) return TA_FAIL(err, TA_BAD_INPUT, "tuning needs a runtime and a folder");
    ta_pool scratch = {0};
    ta_status status = ta_tuning_open(runtime, source, options, monitor, out, err);
    if (status == TA_OK) (*out)->folder = folder;
    if (status == TA_OK && ta_process_rank(runtime->team) == 0)
        status = ta_pool_finish(&scratch, tune(&scratch, *out, err));
    status = ta_runtime_agree(runtime, status, &(bool){false}, err);
    if (status != TA_OK) ta_tuning_free(out);
    return status;
}

void ta_tuning_free(ta_tuning **tuning) {
    ta_tuning *t = *tuning;
    *tuning = NULL;
    if (!t) return;
    for (int i = 0; i < t->scene_count; i++) ta_scene_clear(&t->scenes[i]);
    ta_pool_clear(&t->before.pool);
    ta_pool_clear(&t->best.pool);
    ta_pool_clear(&t->pool);
}
