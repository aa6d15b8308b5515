/* The pressure that the report sets in motion: at the receivers' resonances, or over the start of a run. */
#ifndef TA_SOLUTION_MOTION_H
#define TA_SOLUTION_MOTION_H

#include "jobs/solution/job.h"

/* Chooses the points, if the simulation wants a motion. Only bases that are built after this serve it. */
ta_status ta_job_begin_motion(ta_simulation *simulation, ta_error *err);

/* Takes the result's snapshots, and adds the resonances of an impulse response. Given the signal of a run whose
 * snapshots have no two times, it chooses the times itself. Collective. */
ta_status ta_job_add_motion(ta_simulation *simulation, const ta_signal *signal, ta_result *result, ta_error *err);

#endif
