/* Opening a simulation, for the jobs that open many. */
#ifndef TA_RUN_SIMULATION_H
#define TA_RUN_SIMULATION_H

#include "jobs/solution/job.h"

/* Checks the number of threads that a caller asks for, and replaces 0 by the default. */
ta_status ta_threads_choose(ta_team team, int *count, ta_error *err);

/* ta_simulation_create, with further choices for the device. */
ta_status ta_simulation_start(ta_runtime *runtime, const ta_case_source *source, const ta_simulation_options *options,
                              ta_device_options device, const ta_monitor *monitor, ta_simulation **out, ta_error *err);

#endif
