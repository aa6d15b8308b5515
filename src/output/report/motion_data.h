/* The moving pressure, as the page's JSON holds it. */
#ifndef TA_REPORT_MOTION_DATA_H
#define TA_REPORT_MOTION_DATA_H

#include "base/text.h"
#include "output/result/result.h"

/* Appends an object with as many of the frames as there is room for; or null, if that is none. */
void ta_report_add_motion(ta_text *text, const ta_motion *motion, double room_bytes);

#endif
