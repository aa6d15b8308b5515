/* Notes and distortion, as files, as JSON and in words. */
#ifndef TA_EXPORT_PLAYING_H
#define TA_EXPORT_PLAYING_H

#include "base/files/drafts.h"
#include "base/text.h"
#include "output/result/result.h"

void ta_table_distortion(ta_draft *draft, const ta_result *result, const ta_channel *channel);

/* Each appends members to an object that has some already: the summary's, or a receiver's. */
void ta_summary_add_playing(ta_text *text, const ta_result *result);
void ta_summary_add_distortion(ta_text *text, const ta_result *result, const ta_channel *channel);

void ta_describe_playing(ta_text *text, const ta_result *result);

#endif
