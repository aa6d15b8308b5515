/* A signal through motors and jets: what they add to the linear result. */
#ifndef TA_PLAY_LOUD_SIGNAL_H
#define TA_PLAY_LOUD_SIGNAL_H

#include "jobs/solution/job.h"

/* Adds that to a run's samples, if the device has any such parts. */
ta_status ta_job_add_loudness(ta_simulation *simulation, const ta_signal *signal, ta_result *result, ta_error *err);

/* Warns if a cone has gone past its Xmax. `when` completes the sentence, and may be empty. */
void ta_judge_travel(ta_log *log, const ta_model_contact *cone, double travel_m, const char *when);

/* Refuses a device that is blown, whose reed or jet only `play` moves. */
ta_status ta_job_refuse_blown(const ta_simulation *simulation, ta_error *err);

#endif
