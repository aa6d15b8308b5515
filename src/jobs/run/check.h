/* The time steps against the frequency domain. */
#ifndef TA_RUN_CHECK_H
#define TA_RUN_CHECK_H

#include "jobs/solution/job.h"

/* Adds the frequency-domain points, after ta_job_step. *largest is their largest difference from the steps. */
ta_status ta_job_compare(ta_simulation *simulation, ta_result *result, double *largest, ta_error *err);

#endif
