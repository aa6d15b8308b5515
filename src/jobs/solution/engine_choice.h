/* Which engine a job takes, and what the user hears of its cost. */
#ifndef TA_RUN_ENGINE_CHOICE_H
#define TA_RUN_ENGINE_CHOICE_H

#include "base/log.h"
#include "engine/forecast/cost.h"
#include "thinair/simulation.h"

/* Says how long a job will take, if it is long, and refuses one that cannot fit. The log renews the forecast if it is
 * passed. Collective. */
ta_status ta_announce(ta_team team, ta_log *log, const char *job, ta_cost cost, ta_error *err);

/* How many threads have room to take `each_bytes` beside what the job needs with one. Collective. */
int ta_threads_with_room(ta_team team, ta_cost cost, double each_bytes);

/* Whether every process has room for the whole job. Collective. */
bool ta_fits_in_each_process(ta_team team, ta_cost cost);

/* Collective. */
ta_status ta_choose_engine(ta_pool *pool, ta_team team, ta_engine asked, const ta_forecast *forecast, ta_log *log,
                           bool *reduced, const char **reason, ta_error *err);

#endif
