/* A result in short, for programs and for readers. */
#ifndef TA_EXPORT_SUMMARY_H
#define TA_EXPORT_SUMMARY_H

#include "base/text.h"
#include "numerics/dsp/resonance.h"
#include "output/result/result.h"

enum { TA_MAX_RESONANCES = 200 };

/* The channel's resonances, from the closest-spaced spectrum that the result has. Returns how many. */
int ta_channel_resonances(const ta_result *result, const ta_channel *channel, ta_resonance out[TA_MAX_RESONANCES]);

/* The same for its dips, which are the peaks of 1 / H. */
ta_status ta_channel_dips(const ta_result *result, const ta_channel *channel, ta_resonance out[TA_MAX_RESONANCES],
                          int *count, ta_error *err);

/* Appends the object of summary.json. The stems are those of ta_file_stems. */
void ta_summary_json(ta_text *text, const ta_result *result, const char *const *stems);

#endif
