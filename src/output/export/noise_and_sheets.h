/* A receiver's noise and a device's sheets, in summary.json, on the console and as a table. */
#ifndef TA_EXPORT_NOISE_AND_SHEETS_H
#define TA_EXPORT_NOISE_AND_SHEETS_H

#include "base/files/drafts.h"
#include "base/text.h"
#include "output/result/result.h"

/* Each appends nothing where there is nothing to say. The first two append members, with the comma before them. */
void ta_noise_json(ta_text *text, const ta_channel *channel);
void ta_sheets_json(ta_text *text, const ta_result *result);
void ta_noise_text(ta_text *text, const ta_channel *channel);
void ta_sheets_text(ta_text *text, const ta_result *result);

void ta_table_noise(ta_draft *draft, const ta_result *result, const ta_channel *channel);

#endif
