/* What it takes to step a signal through the device. */
#ifndef TA_RUN_SIGNAL_GOAL_H
#define TA_RUN_SIGNAL_GOAL_H

#include "engine/steps/transient.h"
#include "jobs/solution/engine_choice.h"
#include "jobs/solution/solution.h"
#include "output/audio/signal.h"

ta_transient_goal ta_signal_goal(const ta_settings *settings, const ta_signal *signal, size_t sample_count);

/* Says how long the steps through every slice will take, with this many fields at times, and refuses too many. */
ta_status ta_signal_announce(const ta_solution *s, const ta_transient_goal *goal, int time_count, ta_error *err);

#endif
