/* report.html: one page that holds its data, its style and its scripts. */
#ifndef TA_REPORT_REPORT_H
#define TA_REPORT_REPORT_H

#include "base/text.h"
#include "output/result/result.h"

/* Appends the page. The stems are those of ta_file_stems. */
void ta_report_compose(ta_text *text, const ta_result *result, const char *const *stems);

/* Appends one receiver's curves and samples, as the page's JSON holds them. */
void ta_report_add_channel(ta_text *text, const ta_result *result, const ta_channel *channel, size_t max_samples);

typedef enum ta_overview { TA_OVERVIEW_OF_STUDY, TA_OVERVIEW_OF_TUNING } ta_overview;

/* The page of many results, from two pieces of JSON. */
void ta_report_compose_overview(ta_text *text, ta_overview kind, const char *table_json, const char *curves_json);

#endif
