/* report.html: one page that holds its data, its style and its scripts. */
#ifndef TA_REPORT_REPORT_H
#define TA_REPORT_REPORT_H

#include "base/text.h"
#include "output/result/result.h"

/* Appends the page. The stems are those of ta_file_stems. */
void ta_report_compose(ta_text *text, const ta_result *result, const char *const *stems);

/* Appends one receiver's curves and samples, as the page's JSON holds them. */
void ta_report_add_channel(ta_text *text, const ta_result *result, const ta_channel *channel, size_t max_samples);

/* Appends a study's page, from the object of study.json and a list with each variant's channels. */
void ta_report_compose_study(ta_text *text, const char *table_json, const char *curves_json);

#endif
