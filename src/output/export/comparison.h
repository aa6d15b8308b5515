/* A receiver's result against its measurement. */
#ifndef TA_EXPORT_COMPARISON_H
#define TA_EXPORT_COMPARISON_H

#include "output/result/result.h"

/* Of the result's level less the measured one, with the same weight for every octave that both cover. */
typedef struct ta_comparison {
    int count; /* The measured rows there. With none, the rest is 0. */
    double low_hz, high_hz;
    double rms_db, mean_db;
    double aligned_rms_db; /* With the mean taken out, as for a microphone of unknown gain. */
} ta_comparison;

ta_comparison ta_channel_compare(const ta_result *result, const ta_channel *channel);

/* On a straight line between its two nearest rows, in dB. */
double ta_measured_level_db(const ta_measurement *measured, double hz);

/* Gives each measurement that asks for it the level of its channel's spectrum at one frequency. */
void ta_result_align_measurements(ta_result *result);

/* A copy of the measurement for a channel, in its unit. NULL if the pool refuses. */
const ta_measurement *ta_measurement_for(ta_pool *pool, const ta_channel *channel, const ta_measurement *measured);

#endif
