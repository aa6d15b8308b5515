/* What a result says of the device's sheets. */
#ifndef TA_SOLUTION_SHEET_JOB_H
#define TA_SOLUTION_SHEET_JOB_H

#include "jobs/solution/solution.h"

/* Gives their modes. After an impulse in a basis, it also gives how they move, at frequencies across the band. */
ta_status ta_job_add_sheets(const ta_solution *s, ta_result *result, ta_error *err);

#endif
