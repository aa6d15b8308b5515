/* Results as tables of text: CSV, and the FRD and ZMA files of loudspeaker tools. */
#ifndef TA_EXPORT_CSV_H
#define TA_EXPORT_CSV_H

#include <math.h>
#include <string.h>

#include "base/files/drafts.h"
#include "output/result/result.h"

/* Exactly 0 comes out as -600 dB, so that every table holds numbers only. */
static inline double ta_level_db(double magnitude) { return magnitude > 0 ? 20 * log10(magnitude) : -600; }
static inline double ta_phase_deg(double complex H) { return carg(H) * 180 / M_PI; }

static inline bool ta_channel_is_pressure(const ta_channel *channel) { return ta_receiver_is_pressure(channel->kind); }

/* FRD files give the level re 20 uPa for 2.83 V at a driver, and for a unit input otherwise. */
static inline double ta_frd_input(const char *source_unit) { return strcmp(source_unit, "V") == 0 ? 2.83 : 1; }
static inline double ta_spl_factor(const char *source_unit) { return ta_frd_input(source_unit) / 20e-6; }

void ta_table_spectrum(ta_draft *draft, const ta_result *result, const ta_channel *channel);
void ta_table_delays(ta_draft *draft, const ta_result *result, const ta_channel *channel);
void ta_table_samples(ta_draft *draft, const ta_result *result, const ta_channel *channel);
void ta_table_power(ta_draft *draft, const ta_result *result);
/* FRD for a pressure receiver, and ZMA for an electrical one. */
ta_status ta_table_export(ta_pool *scratch, ta_draft *draft, const ta_result *result, const ta_channel *channel,
                          ta_error *err);

#endif
