#include "numerics/linalg/work_queue.h"

#include <stdatomic.h>
#include <time.h>

#include "base/format.h"
#include "numerics/linalg/threads.h"

enum { WAITING, DONE, FINISHED };

typedef struct queue {
    const ta_work *work;
    ta_log *log;
    int count, *items; /* This process's. */
    atomic_int *states, next, completed, status;
    ta_error failure; /* Written by the thread that sets the status. */
    double shown;
} queue;

static void record(queue *q, ta_status status, const ta_error *err) {
    if (status != TA_OK && atomic_compare_exchange_strong(&q->status, &(int){TA_OK}, status)) q->failure = *err;
}

static bool goes_on(void *user, const char *phase, double fraction) {
    (void)phase, (void)fraction;
    return ((queue *)user)->status == TA_OK;
}

/* Only the calling thread may speak to the monitor. */
static bool report(void *user, const char *phase, double fraction) {
    (void)phase;
    queue *q = user;
    const ta_work *work = q->work;
    const int completed = q->completed, begun = completed + (completed < q->count);
    const double now = (completed + (fraction > 0 && begun > completed ? fraction / 2 : 0)) / q->count;
    if (now > q->shown) q->shown = now;
    char label[64];
    if (work->noun) ta_format(label, sizeof label, "%s %d of %d", work->noun, begun, q->count);
    ta_error err;
    record(q, ta_progress_in(q->log, work->noun ? label : NULL, q->shown, &err), &err);
    return q->status == TA_OK;
}

static bool run_next(queue *q, ta_log *log) {
    const int k = q->status == TA_OK ? q->next++ : q->count;
    if (k >= q->count) return false;
    ta_error err;
    if (q->work->run) record(q, q->work->run(q->work->context, q->items[k], log, &err), &err);
    q->completed += !q->work->finish;
    q->states[k] = DONE;
    return true;
}

/* Finishing comes before new work, so that little of it is left for the end, when the other threads are idle. */
static void lead(queue *q, ta_log *log) {
    for (int first = 0; first < q->count && report(q, NULL, 0);) {
        int k = first;
        while (k < q->count && k < q->next && q->states[k] != DONE) k++;
        if (k < q->count && q->states[k] == DONE) {
            ta_error err;
            if (q->work->finish && q->status == TA_OK)
                record(q, q->work->finish(q->work->context, q->items[k], log, &err), &err);
            q->completed += q->work->finish != NULL;
            q->states[k] = FINISHED;
        } else if (!run_next(q, log)) {
            nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
        }
        while (first < q->count && q->states[first] == FINISHED) first++;
    }
}

static void run_team(queue *q, int threads, ta_log *logs) {
    for (int t = 0; t < threads; t++) ta_log_init(&logs[t], &(ta_monitor){.progress = t ? goes_on : report, .user = q});
#pragma omp taskgroup
    {
        for (int t = 1; t < threads; t++) {
#pragma omp task
            while (run_next(q, &logs[t])) continue;
        }
        /* In a task of its own, the leader never waits for the others' loops when it waits for its own tasks. */
#pragma omp task if (0)
        lead(q, logs);
    }
}

static ta_status run(ta_pool *scratch, queue *q, ta_error *err) {
    const ta_work *work = q->work;
    if (work->count == 1 && q->count == 1) { /* One item reports for itself. */
        if (work->run) TA_TRY(work->run(work->context, 0, q->log, err));
        return work->finish ? work->finish(work->context, 0, q->log, err) : TA_OK;
    }
    const bool is_joint = !work->deals_out && ta_process_count(work->team) > 1;
    int threads = is_joint || work->most_threads < 1 ? 1 : work->most_threads;
    if (threads > ta_thread_count()) threads = ta_thread_count();
    ta_log *logs = TA_NEW(scratch, ta_log, threads);
    TA_TRY(ta_pool_check(scratch, err));
    run_team(q, threads, logs);
    if (q->status != TA_OK && err) *err = q->failure;
    return (ta_status)q->status;
}

ta_status ta_work_run(const ta_work *work, ta_log *log, ta_error *err) {
    ta_pool scratch = {0};
    queue q = {.work = work,
               .log = log,
               .items = TA_NEW(&scratch, int, work->count),
               .states = TA_NEW(&scratch, atomic_int, work->count)};
    if (ta_pool_check(&scratch, err) != TA_OK) return ta_pool_finish(&scratch, TA_NO_MEMORY);
    for (int item = 0; item < work->count; item++)
        if (!work->deals_out || item % ta_process_count(work->team) == ta_process_rank(work->team))
            q.items[q.count++] = item;
    return ta_pool_finish(&scratch, run(&scratch, &q, err));
}
