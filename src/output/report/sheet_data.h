/* What the page draws of sheets and of noise. Each function appends a member, with the comma before it, if there is
 * any. */
#ifndef TA_REPORT_SHEET_DATA_H
#define TA_REPORT_SHEET_DATA_H

#include "base/text.h"
#include "output/result/result.h"

void ta_report_add_sheets(ta_text *text, const ta_result *result);
void ta_report_add_noise(ta_text *text, const ta_channel *channel);

#endif
