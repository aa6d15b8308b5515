/* What info, its page and init say of a file that may be a solid part. */
#ifndef TA_INSPECT_PART_H
#define TA_INSPECT_PART_H

#include "shape/device/survey.h"
#include "shape/fill/hollows.h"

/* Surveys a file and, if it is a surface or a CAD solid, finds its hollows. A failure to find them is a warning. */
ta_status ta_survey_part(ta_pool *pool, const char *path, bool allow_shell, ta_log *log, ta_survey *survey,
                         ta_hollows *hollows, ta_error *err);

/* A point with no more digits than keep it within `slack` of itself. */
void ta_round_point(const double x[3], double slack, double out[3]);

#endif
