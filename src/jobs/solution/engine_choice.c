#include "jobs/solution/engine_choice.h"

#include "base/memory.h"
#include "numerics/linalg/threads.h"

/* The share of the job's memory that the fullest machine has room for. */
static double room_for(ta_team team, ta_cost cost) {
    const double here_bytes = cost.bytes * ta_processes_nearby(team) / ta_process_count(team);
    return -ta_processes_max(team, -ta_memory_available_bytes() / fmax(here_bytes, 1));
}

ta_status ta_announce(ta_team team, ta_log *log, const char *job, ta_cost cost, ta_error *err) {
    const double room = room_for(team, cost);
    if (room < 1)
        return TA_FAIL(err, TA_NO_MEMORY,
                       "%s needs about %.2g GB of memory, and only %.2g GB is free; use a coarser mesh, "
                       "or more machines",
                       job, cost.bytes / 1e9, room * cost.bytes / 1e9);
    ta_log_expect(log, cost.seconds);
    if (cost.seconds > TA_LONG_WORK_S)
        ta_note(log, "estimate for %s: %s on one core, and %.2g GB of memory", job, ta_time_text_of(cost.seconds).text,
                cost.bytes / 1e9);
    return TA_OK;
}

int ta_threads_with_room(ta_team team, ta_cost cost, double each_bytes) {
    const double spare = (room_for(team, cost) / 2 - 1) * cost.bytes / ta_process_count(team);
    return (int)fmax(1, fmin(ta_thread_count(), 1 + spare / each_bytes));
}

bool ta_fits_in_each_process(ta_team team, ta_cost cost) { return room_for(team, cost) > 1.5 * ta_process_count(team); }

ta_status ta_choose_engine(ta_pool *pool, ta_team team, ta_engine asked, const ta_forecast *f, ta_log *log,
                           bool *reduced, const char **reason, ta_error *err) {
    *reduced = asked == TA_ENGINE_REDUCED;
    *reason = "it was asked for";
    if (asked != TA_ENGINE_AUTO) return TA_OK;
    if (room_for(team, f->reduced) < 1 && f->full.bytes < f->reduced.bytes) {
        *reason = "the reduced engine's basis would not fit in memory";
    } else {
        *reduced = f->reduced.seconds < f->full.seconds;
        *reason = ta_pool_printf(pool, "with about %.0f resonances in the band it should take %s, and the %s engine %s",
                                 f->resonance_count, ta_time_text_of(fmin(f->reduced.seconds, f->full.seconds)).text,
                                 *reduced ? "full" : "reduced",
                                 ta_time_text_of(fmax(f->reduced.seconds, f->full.seconds)).text);
    }
    TA_TRY(ta_pool_check(pool, err));
    ta_note(log, "engine: %s, as %s", *reduced ? "reduced" : "full", *reason);
    return TA_OK;
}
