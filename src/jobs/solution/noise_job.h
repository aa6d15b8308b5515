/* The thermal noise of the receivers that ask for it. */
#ifndef TA_SOLUTION_NOISE_JOB_H
#define TA_SOLUTION_NOISE_JOB_H

#include "jobs/solution/job.h"

/* For a result that has its spectra. Without a model, each frequency takes its slice's. */
ta_status ta_job_add_noise(const ta_solution *s, const ta_model *model, ta_result *result, ta_error *err);

#endif
