/* y_o[n] = sum_i sum_k h_oi[k] x_i[n - k]  a sample at a time, for a loop in which x[n] depends on y[n]. The first taps
 * act directly, and the later ones by transforms of ever longer hops. Nothing is allocated after creation. */
#ifndef TA_DSP_LIVE_FILTER_H
#define TA_DSP_LIVE_FILTER_H

#include "base/pool.h"

/* A matrix of responses, cut up and transformed. */
typedef struct ta_live_taps ta_live_taps;

/* The taps of output o and input i start at h + (o input_count + i) length. */
ta_status ta_live_taps_create(ta_pool *pool, int output_count, int input_count, size_t length, const double *h,
                              const ta_live_taps **out, ta_error *err);

/* The inputs' past, and up to TA_LIVE_SLOTS sets of taps that act on it side by side. */
typedef struct ta_live_filter ta_live_filter;
enum { TA_LIVE_SLOTS = 2 };

ta_status ta_live_filter_create(ta_pool *pool, int output_count, int input_count, size_t longest, ta_live_filter **out,
                                ta_error *err);

/* Fills a slot, or empties it with NULL. New taps act on the whole past at once. */
void ta_live_filter_use(ta_live_filter *filter, int slot, const ta_live_taps *taps);

/* An output's next sample, without the share of tap 0. */
double ta_live_filter_past(const ta_live_filter *filter, int slot, int output);

void ta_live_filter_push(ta_live_filter *filter, const double *inputs);

/* Forgets the past, and keeps the taps. */
void ta_live_filter_reset(ta_live_filter *filter);

#endif
