/* Where a run's signal passes what the model holds: its band, and linear acoustics. */
#ifndef TA_RUN_SIGNAL_LIMITS_H
#define TA_RUN_SIGNAL_LIMITS_H

#include "jobs/solution/job.h"

/* Gives a warning for each limit that is passed. The result has the run's samples. Collective. */
ta_status ta_job_judge_signal(ta_simulation *simulation, const ta_signal *signal, const ta_result *result,
                              ta_error *err);

#endif
