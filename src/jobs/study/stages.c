/* A study's stages in order: plan, check, solve, gather, write. */
#include <stdio.h>
#include <string.h>

#include "base/sized.h"
#include "jobs/run/runtime.h"
#include "jobs/run/simulation.h"
#include "jobs/study/record.h"
#include "output/export/earlier_files.h"

enum { MOST_WARNINGS = 8 };

static ta_status take_options(ta_study *study, const ta_case_source *source, const ta_study_options *given,
                              ta_error *err) {
    ta_study_options options;
    TA_TRY(ta_sized_copy(&options, sizeof options, given, "ta_study_options", err));
    TA_TRY(ta_case_source_accept(source, &study->source, err));
    if (!study->runtime || !study->folder) return TA_FAIL(err, TA_BAD_INPUT, "a study needs a runtime and a folder");
    if (options.vary_count < 1 || options.vary_count > TA_MAX_VARIED)
        return TA_FAIL(err, TA_BAD_INPUT, "%d keys are varied; vary 1 to %d", options.vary_count, TA_MAX_VARIED);
    TA_TRY(ta_source_hold(&study->pool, &study->source, &study->title, err));
    study->receiver = options.receiver;
    if (options.simulation) study->simulation = *options.simulation;
    if (options.ir) study->ir = *options.ir;
    if (options.write) study->write = *options.write;
    TA_TRY(ta_threads_choose(study->runtime->team, &study->simulation.thread_count, err));
    for (int k = 0; k < options.vary_count; k++)
        TA_TRY(
            ta_varied_read(&study->pool, &study->source, options.vary[k], &study->varied[study->varied_count++], err));
    return ta_pool_check(&study->pool, err);
}

/* A failure is tried again, since its cause may have gone. */
static int keep_earlier_results(ta_study *study) {
    int count = 0;
    for (ta_variant *v = study->variants; v < study->variants + study->variant_count; v++) {
        v->was_kept = v->is_pending && v->is_sealed &&
                      ta_record_read(&study->pool, study, v, &v->outcome, &v->words, NULL) && !v->outcome.failed;
        v->is_pending &= !v->was_kept;
        count += v->was_kept;
    }
    return count;
}

static bool names_a_key(const ta_study *study, const char *message) {
    for (int k = 0; k < study->varied_count; k++) {
        const char *key = study->varied[k].key, *dot = strrchr(key, '.');
        char quoted[256];
        ta_format(quoted, sizeof quoted, "\"%s\"", dot ? dot + 1 : key);
        if (strstr(message, quoted)) return true;
    }
    return false;
}

/* Some keys, such as a script's parameters, can be checked only against the mesh. They are right if any variant opens,
 * and wrong if none does, or if two variants fail with the same words about one of them. */
static ta_status check_against_mesh(ta_study *study, ta_error *err) {
    ta_error first = {0}, cause;
    for (int i = 0; i < study->variant_count; i++) {
        if (!study->variants[i].is_pending) continue;
        const ta_status status = ta_study_open_base(study, i, &cause);
        if (status == TA_OK) return TA_OK;
        if (status == TA_CANCELLED || (!strcmp(cause.message, first.message) && names_a_key(study, cause.message)))
            return TA_FAIL(err, status, "%s", cause.message);
        if (first.status == TA_OK) first = cause;
        TA_TRY(ta_variant_fail(study, &study->variants[i], cause.message, err));
    }
    return TA_FAIL(err, first.status, "%s", first.message);
}

static ta_status prepare(ta_study *study, ta_error *err) {
    TA_TRY(ta_folder_check(study->folder, err));
    const int kept = keep_earlier_results(study);
    if (kept)
        ta_note(&study->log, "%d of the %d variants are in %s already, from the same inputs", kept,
                study->variant_count, study->folder);
    else
        TA_TRY(check_against_mesh(study, err));
    TA_TRY(ta_records_prepare(study, err));
    for (const ta_variant *v = study->variants; v < study->variants + study->variant_count; v++)
        if (!v->was_kept) ta_record_remove(study, v);
    return TA_OK;
}

/* Results from other inputs must not stay under a failed variant's name. */
static ta_status remove_stale(ta_pool *scratch, const ta_study *study, const ta_variant *variant, ta_error *err) {
    const char *folder = ta_pool_printf(scratch, "%s/%s", study->folder, variant->folder);
    TA_TRY(ta_pool_check(scratch, err));
    const ta_drafts none = {.pool = scratch, .input_count = study->input_count, .input_paths = study->input_paths};
    ta_earlier_files earlier;
    TA_TRY(ta_earlier_files_find(&none, folder, NULL, NULL, &earlier, err));
    ta_earlier_files_remove(&earlier, folder);
    const char *summary = ta_pool_printf(scratch, "%s/summary.json", folder);
    if (summary && earlier.count && remove(summary) == 0) remove(folder);
    return TA_OK;
}

static ta_status gather(ta_study *study, ta_error *err) {
    for (ta_variant *v = study->variants; v < study->variants + study->variant_count; v++) {
        if (v->is_pending && !ta_record_read(&study->pool, study, v, &v->outcome, &v->words, NULL))
            TA_TRY(ta_variant_fail(
                study, v, "it left no result; check that the disk has room, and that every process sees the folder",
                err));
        ta_pool scratch = {0};
        if (v->outcome.failed) TA_TRY(ta_pool_finish(&scratch, remove_stale(&scratch, study, v, err)));
    }
    return TA_OK;
}

static int count_warned(const ta_study *study, int end, const char *warning) {
    int count = 0;
    for (const ta_variant *v = study->variants; v < study->variants + end; v++) {
        const char *words = v->words;
        for (int i = 0; i < v->outcome.warning_count; i++, words += strlen(words) + 1) count += !strcmp(words, warning);
    }
    return count;
}

/* Each different warning is passed on once. */
static void relay_warnings(ta_study *study) {
    for (int index = 0, told = 0; index < study->variant_count; index++) {
        const ta_variant *v = &study->variants[index];
        const char *words = v->words;
        for (int i = 0; i < v->outcome.warning_count; i++, words += strlen(words) + 1) {
            if (count_warned(study, index, words)) continue;
            if (told++ == MOST_WARNINGS) {
                ta_warn(&study->log, "study.csv has further warnings");
                return;
            }
            const int count = count_warned(study, study->variant_count, words);
            if (count == study->variant_count)
                ta_warn(&study->log, "%s", words);
            else if (count == 1)
                ta_warn(&study->log, "%s: %s", v->folder, words);
            else
                ta_warn(&study->log, "%s and %d more: %s", v->folder, count - 1, words);
        }
    }
}

static ta_status agree(ta_study *study, ta_status status, ta_error *err) {
    return ta_runtime_agree(study->runtime, status, &(bool){false}, err);
}

static ta_status share_decisions(ta_study *study, ta_error *err) {
    bool *pending = TA_NEW(&study->pool, bool, study->variant_count);
    TA_TRY(agree(study, ta_pool_check(&study->pool, err), err));
    for (int i = 0; i < study->variant_count; i++) pending[i] = study->variants[i].is_pending;
    ta_processes_broadcast(study->runtime->team, pending, (size_t)study->variant_count * sizeof *pending);
    for (int i = 0; i < study->variant_count; i++) study->variants[i].is_pending = pending[i];
    return ta_processes_check(err);
}

/* Each process solves its variants alone. The first one decides which are pending, and writes the overview. */
static ta_status run(ta_study *study, ta_error *err) {
    const int rank = ta_process_rank(study->runtime->team), count = ta_process_count(study->runtime->team);
    ta_status status = ta_study_plan(study, err);
    if (status == TA_OK && rank == 0) status = prepare(study, err);
    TA_TRY(agree(study, status, err));
    TA_TRY(share_decisions(study, err));

    status = ta_study_work(study, rank, count, err);
    TA_TRY(agree(study, status, err));
    if (rank > 0) return TA_OK;
    TA_TRY(gather(study, err));
    relay_warnings(study);
    return ta_study_write(study, err);
}

ta_status ta_study_run(ta_runtime *runtime, const ta_case_source *source, const ta_study_options *options,
                       const char *folder, const ta_monitor *monitor, ta_study **out, ta_error *err) {
    ta_pool pool = {0};
    ta_study *study = *out = TA_NEW(&pool, ta_study, 1);
    TA_TRY(ta_pool_check(&pool, err));
    study->pool = pool, study->runtime = runtime, study->folder = folder;
    ta_log_init(&study->log, monitor);
    ta_log_phase(&study->log, "study");
    ta_status status = take_options(study, source, options, err);
    if (status == TA_OK) status = run(study, err);
    ta_pool_clear(&study->lock);
    ta_simulation_free(&study->base.simulation);
    if (status != TA_OK) ta_study_free(out);
    return status;
}

int ta_study_variant_count(const ta_study *study) { return study->variant_count; }

const char *ta_study_folder(const ta_study *study, int variant) {
    return 0 <= variant && variant < study->variant_count ? study->variants[variant].folder : NULL;
}

const char *ta_study_failure(const ta_study *study, int variant) {
    return ta_study_folder(study, variant) && study->variants[variant].outcome.failed ? study->variants[variant].words
                                                                                      : NULL;
}

void ta_study_free(ta_study **study) {
    if (*study) ta_pool_clear(&(*study)->pool);
    *study = NULL;
}
