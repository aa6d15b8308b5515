/* Solving the pending variants. PETSc suits one thread, so variants run side by side in child processes. A child is a
 * copy of this process, and so has the base's mesh and matrices at no cost. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "jobs/run/runtime.h"
#include "jobs/study/assessment.h"
#include "jobs/study/record.h"
#include "numerics/linalg/threads.h"

typedef struct crew {
    ta_study *study;
    bool forks;
    int size; /* How many children may run at once. */
    pid_t children[TA_MAX_THREADS];
    ta_variant *tasks[TA_MAX_THREADS];
    bool *seen; /* On the first of several processes: the variants whose records have appeared. */
    int done, total;
} crew;

/* One bar shows the whole study, whatever phase a variant is in. */
static bool show_progress(void *user, const char *phase, double fraction) {
    ta_study *study = user;
    (void)phase, (void)fraction;
    return ta_progress(&study->log, study->fraction_done, NULL) == TA_OK;
}

static ta_monitor monitor_of(ta_study *study) { return (ta_monitor){.progress = show_progress, .user = study}; }

static bool base_serves(const ta_study *study, const ta_variant *variant) {
    return study->base.simulation && study->variants[study->base_variant].family == variant->family;
}

ta_status ta_study_open_base(ta_study *study, int variant, ta_error *err) {
    const ta_monitor monitor = monitor_of(study);
    ta_case_source source;
    ta_simulation_free(&study->base.simulation);
    study->base_variant = variant;
    TA_TRY(ta_variant_source(&study->pool, study, &study->variants[variant], &source, err));
    return ta_base_open(study->runtime->alone, &source, &study->simulation, &monitor, &study->base, err);
}

static ta_status compute(ta_pool *scratch, ta_study *study, const ta_variant *variant, ta_error *err) {
    const ta_monitor monitor = monitor_of(study);
    ta_simulation *simulation = NULL;
    ta_result *result = NULL;
    ta_case_source source;
    TA_TRY(ta_variant_source(scratch, study, variant, &source, err));
    TA_TRY(base_serves(study, variant)
               ? ta_base_vary(&study->base, &source, study->simulation.thread_count, &simulation, err)
               : ta_simulation_create(study->runtime->alone, &source, &study->simulation, &monitor, &simulation, err));
    TA_TRY(ta_pool_defer(scratch, ta_release_simulation, simulation, err));
    simulation->title = ta_pool_printf(scratch, "%s, %s", study->title, variant->folder);
    const char *folder = ta_pool_printf(scratch, "%s/%s", study->folder, variant->folder);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_simulation_ir(simulation, &study->ir, &result, err));
    TA_TRY(ta_pool_defer(scratch, ta_release_result, result, err));
    TA_TRY(ta_result_write(result, folder, &study->write, &monitor, err));
    ta_outcome assessed = {0};
    TA_TRY(ta_variant_assess(study, variant, simulation, result, &assessed, err));
    return ta_record_result(study, variant, result, &assessed, err);
}

/* Fails only if the study is cancelled. A variant whose failure cannot be recorded is left without a record. */
static ta_status solve(ta_study *study, const ta_variant *variant, ta_error *err) {
    ta_pool scratch = {0};
    ta_error cause;
    const ta_status status = ta_pool_finish(&scratch, compute(&scratch, study, variant, &cause));
    if (status == TA_CANCELLED) return TA_FAIL(err, status, "%s", cause.message);
    if (status != TA_OK) ta_record_failure(study, variant, cause.message, NULL);
    return TA_OK;
}

/* The child runs none of the host program's code, and ends with its parent. */
static _Noreturn void be_child(ta_study *study, const ta_variant *variant, pid_t parent) {
    for (int number = 1; number < SIGRTMIN; number++) signal(number, SIG_DFL);
    signal(SIGINT, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    study->log.monitor = (ta_monitor){0};
    study->simulation.thread_count = 1;
    if (getppid() == parent) solve(study, variant, NULL);
    _exit(0);
}

static void finish(crew *c, int slot, int status) {
    char reason[128];
    ta_format(reason, sizeof reason, "its process was ended (%s); it may have run out of memory",
              WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "an error");
    if (status != 0) ta_record_failure(c->study, c->tasks[slot], reason, NULL);
    c->children[slot] = 0;
    c->done++;
}

static void stop_children(void *handle) {
    crew *c = handle;
    for (int slot = 0; slot < c->size; slot++)
        if (c->children[slot] && kill(c->children[slot], SIGKILL) == 0)
            while (waitpid(c->children[slot], NULL, 0) < 0 && errno == EINTR) continue;
}

static ta_status report(crew *c, ta_error *err) {
    ta_study *study = c->study;
    for (int i = 0; c->seen && i < study->variant_count; i++)
        if (study->variants[i].is_pending && !c->seen[i] && ta_record_exists(study, &study->variants[i]))
            c->seen[i] = true, c->done++;
    study->fraction_done = (double)c->done / c->total;
    return ta_progress(&study->log, study->fraction_done, err);
}

/* Waits until at most `allowed` children run. If the host program ignores SIGCHLD, an ended child is simply gone. */
static ta_status wait_for_room(crew *c, int allowed, ta_error *err) {
    for (;;) {
        int running = 0;
        for (int slot = 0; slot < c->size; slot++) {
            int status = 0;
            if (c->children[slot] && waitpid(c->children[slot], &status, WNOHANG) != 0) finish(c, slot, status);
            running += c->children[slot] != 0;
        }
        TA_TRY(report(c, err));
        if (running <= allowed) return TA_OK;
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
}

static ta_status start(crew *c, ta_variant *variant, ta_error *err) {
    TA_TRY(wait_for_room(c, c->size - 1, err));
    const pid_t parent = getpid(), child = c->forks ? fork() : -1;
    if (child == 0) be_child(c->study, variant, parent);
    if (child < 0) {
        c->done += !c->seen;
        return solve(c->study, variant, err);
    }
    int slot = 0;
    while (c->children[slot]) slot++;
    c->children[slot] = child, c->tasks[slot] = variant;
    return TA_OK;
}

/* If the base fails, each variant is left to find its own reason. */
static ta_status prepare_family(ta_study *study, const int *members, int count, ta_error *err) {
    if (count < 2) return TA_OK;
    ta_error cause;
    ta_status status =
        base_serves(study, &study->variants[*members]) ? TA_OK : ta_study_open_base(study, *members, &cause);
    if (status == TA_OK) status = ta_base_prepare(&study->base, count, &cause);
    if (status != TA_OK) ta_simulation_free(&study->base.simulation);
    return status == TA_CANCELLED ? TA_FAIL(err, status, "%s", cause.message) : TA_OK;
}

static ta_status work(ta_pool *scratch, ta_study *study, int share, int share_count, ta_error *err) {
    crew *c = TA_NEW(scratch, crew, 1);
    int *members = TA_NEW(scratch, int, study->variant_count);
    bool *seen = TA_NEW(scratch, bool, study->variant_count);
    TA_TRY(ta_pool_check(scratch, err));
    *c = (crew){
        .study = study, .size = study->simulation.thread_count, .seen = share_count > 1 && share == 0 ? seen : NULL};
    for (int i = 0; i < study->variant_count; i++) c->total += study->variants[i].is_pending;
    c->forks = share_count == 1 && c->total > 1;
    TA_TRY(ta_pool_defer(scratch, stop_children, c, err));
    for (int family = 0, turn = 0; family < study->variant_count; family++) {
        int count = 0;
        for (int i = family; i < study->variant_count && study->variants[family].family == family; i++)
            if (study->variants[i].is_pending && study->variants[i].family == family && turn++ % share_count == share)
                members[count++] = i;
        TA_TRY(prepare_family(study, members, count, err));
        for (int i = 0; i < count; i++) TA_TRY(start(c, &study->variants[members[i]], err));
    }
    return c->total ? wait_for_room(c, 0, err) : TA_OK;
}

ta_status ta_study_work(ta_study *study, int share, int share_count, ta_error *err) {
    ta_pool scratch = {0};
    const ta_status status = ta_pool_finish(&scratch, work(&scratch, study, share, share_count, err));
    ta_simulation_free(&study->base.simulation);
    return status;
}
