/* What taking material from the walls does to a resonance and to a level. */
#ifndef TA_RUN_SENSITIVITY_H
#define TA_RUN_SENSITIVITY_H

#include "jobs/solution/job.h"

/* Refuses, before anything is solved, a request that cannot be met. Both do nothing unless there is a request. */
ta_status ta_job_check_sensitivity(const ta_simulation *simulation, ta_error *err);

/* After ta_job_step. */
ta_status ta_job_add_sensitivity(ta_simulation *simulation, ta_result *result, ta_error *err);

#endif
