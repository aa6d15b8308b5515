#include "jobs/solution/whole_band.h"

#include <string.h>

#include "numerics/linalg/processes.h"
#include "numerics/linalg/solver.h"
#include "numerics/linalg/work_queue.h"
#include "output/saved/slice_stream.h"

enum { MAX_SPLITS = 2 };

/* A slice that this round works on. Its pools are its own, since another thread may fill them. */
typedef struct item {
    ta_slice *slice;
    bool reduces, keeps_basis;
    ta_pool pool, basis_pool;
} item;

typedef struct round_of_work {
    const ta_band_job *job;
    item *items;
} round_of_work;

static void release_item(void *handle) {
    item *it = handle;
    ta_pool_clear(&it->basis_pool);
    ta_pool_clear(&it->pool);
}

/* A basis that rounding has spoilt is one that did not settle: a narrower slice, or the mesh, may do. A solver
 * that the user chose must answer for its own failure. */
static ta_status reduce(void *context, int k, ta_log *log, ta_error *err) {
    const round_of_work *round = context;
    const ta_band_job *job = round->job;
    item *it = &round->items[k];
    if (!it->reduces) return TA_OK;
    ta_basis basis;
    ta_status status =
        ta_reduce(&it->pool, &it->basis_pool, job->mesh, job->readouts, &job->reduction, it->slice, log, &basis, err);
    if (status == TA_OK && it->slice->model && job->points)
        status = ta_point_basis_create(&it->pool, &basis, job->points, &it->slice->at_points, err);
    if (it->keeps_basis && it->slice->model)
        *job->basis = basis;
    else
        ta_pool_clear(&it->basis_pool);
    return status == TA_FAILED && !ta_solvers_are_chosen() ? TA_OK : status;
}

static ta_status step(void *context, int k, ta_log *log, ta_error *err) {
    const round_of_work *round = context;
    item *it = &round->items[k];
    if (!it->slice->model) return TA_OK;
    ta_log_phase(log, "step");
    return ta_impulse_step(&it->pool, it->slice, round->job->readouts, round->job->impulse, log, err);
}

static void walk(ta_stream *s, const ta_band_job *job, item *it) {
    if (it->reduces) ta_stream_reduction(s, &job->mesh->model, it->slice);
    ta_stream_ringing(s, &it->slice->ringing);
}

/* Sends what one process found to the others. */
static ta_status share(ta_pool *scratch, const ta_band_job *job, item *it, int owner, ta_error *err) {
    const bool is_ours = owner == ta_process_rank(job->team);
    ta_text text = {0};
    if (is_ours) walk(&(ta_stream){.sink = &text}, job, it);
    size_t size = text.length;
    ta_processes_broadcast_from(job->team, owner, &size, sizeof size);
    unsigned char *data = is_ours ? ta_pool_copy(scratch, text.data, size, 1) : TA_NEW(scratch, unsigned char, size);
    ta_text_clear(&text);
    TA_TRY(ta_pool_check(scratch, err));
    ta_processes_broadcast_from(job->team, owner, data, size);
    ta_stream s = {.next = data, .left = size, .pool = &it->pool};
    if (!is_ours) walk(&s, job, it);
    return s.broken ? TA_FAIL(err, TA_FAILED, "a slice of the band did not arrive whole from its process") : TA_OK;
}

/* The highest slices tend to take longest, so they start first, after the lowest with its long ladder. */
static int list_items(const ta_slices *slices, const ta_band_job *job, int split_count, item *items) {
    int count = 0;
    for (int k = 0; k < slices->count; k++) {
        ta_slice *slice = &slices->items[k ? slices->count - k : 0];
        if (slice->model ? !job->impulse || slice->ringing.trace_count : slice->split_count != split_count) continue;
        items[count++] =
            (item){.slice = slice, .reduces = !slice->model, .keeps_basis = job->basis && slices->count == 1};
    }
    return count;
}

static ta_status run_round(ta_pool *pool, const ta_slices *slices, const ta_band_job *job, int split_count, ta_log *log,
                           ta_error *err) {
    round_of_work round = {job, TA_NEW(pool, item, slices->count)};
    TA_TRY(ta_pool_check(pool, err));
    const bool shares_rows = job->mesh && job->mesh->model.layout->halo;
    const ta_work work = {.count = list_items(slices, job, split_count, round.items),
                          .context = &round,
                          .run = reduce,
                          .finish = job->impulse ? step : NULL,
                          .most_threads = ta_solvers_are_chosen() ? 1 : job->most_threads,
                          .team = job->team,
                          .deals_out = !shares_rows && slices->count > 1,
                          .noun = "slice"};
    for (int k = 0; k < work.count; k++) TA_TRY(ta_pool_defer(pool, release_item, &round.items[k], err));
    if (work.count > 1) ta_log_phase(log, round.items->reduces ? "slices" : "step");
    TA_TRY(ta_work_run(&work, log, err));
    for (int k = 0; k < work.count && work.deals_out && ta_process_count(job->team) > 1; k++) {
        ta_pool scratch = {0};
        TA_TRY(ta_pool_finish(&scratch, share(&scratch, job, &round.items[k], k % ta_process_count(job->team), err)));
    }
    return TA_OK;
}

static ta_status halve_failures(ta_pool *pool, ta_slices *slices, const ta_band_job *job, ta_error *err) {
    ta_slices more = {0, TA_NEW(pool, ta_slice, 2 * (size_t)slices->count)};
    TA_TRY(ta_pool_check(pool, err));
    for (const ta_slice *slice = slices->items; slice < slices->items + slices->count; slice++) {
        const bool halves = !slice->model;
        more.items[more.count] = *slice;
        if (halves) ta_slice_halve(job->forecast, slice, more.items + more.count);
        more.count += 1 + halves;
    }
    *slices = more;
    return TA_OK;
}

ta_status ta_band_complete(ta_pool *pool, ta_slices *slices, const ta_band_job *job, ta_log *log, ta_error *err) {
    for (int split_count = 0;; split_count++) {
        TA_TRY(run_round(pool, slices, job, split_count, log, err));
        bool is_whole = true;
        for (int k = 0; k < slices->count; k++) is_whole &= slices->items[k].model != NULL;
        if (is_whole || split_count == MAX_SPLITS) return TA_OK;
        TA_TRY(halve_failures(pool, slices, job, err));
    }
}
