/* How far a solution is from a goal. */
#ifndef TA_GOALS_MISS_H
#define TA_GOALS_MISS_H

#include "jobs/solution/job.h"

typedef struct ta_miss {
    /* In the goal's unit: cents, with their sign; or else a root mean square over its band. */
    double size;
    double found_hz, q;
    double *residuals; /* Smooth in the design. Their squares add up to about that of the size. */
    int count;
    /* For a plot of a goal with a band: levels in dB, or widths in degrees. A beamwidth has two values at each. */
    int point_count;
    double *hz, *values, *targets;
    char level_unit[40];
} ta_miss;

/* The simulation needs its slices, but no steps. A pitch is sought near that of `like`, unless that is NULL. */
ta_status ta_goal_measure(ta_pool *pool, ta_simulation *simulation, const ta_goal *goal, const ta_miss *like,
                          ta_miss *out, ta_error *err);

/* "cents", "dB", "degrees", or "" for the receiver's own. */
const char *ta_goal_unit(const ta_goal *goal);

/* The source of the case that the goal is for: with its changes, and without goals. */
ta_status ta_goal_source(ta_pool *pool, const ta_case_source *source, const ta_goal *goal, ta_case_source *out,
                         ta_error *err);

#endif
