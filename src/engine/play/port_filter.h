/* The matrix of ports.h as a filter, for a loop that takes one sample at a time. */
#ifndef TA_PLAY_PORT_FILTER_H
#define TA_PLAY_PORT_FILTER_H

#include "engine/play/ports.h"
#include "engine/steps/impulse.h"
#include "numerics/dsp/live_filter.h"

typedef struct ta_port_filter_goal {
    ta_band band;     /* With the rate of the sound that goes in and comes out. */
    int oversampling; /* The loop's samples in each of those. */
} ta_port_filter_goal;

/* The block among the ports is passive and has no delay. The rest is rolled off above the band, and so is delayed by
 * the band's delay_samples. The case's signal reaches only the ports. */
typedef struct ta_port_filter {
    double rate_hz;
    size_t length;
    const ta_live_taps *taps;
    /* Among the ports, by rows: tap 0; and the gain of a pole at 0 Hz, on the sum of the earlier samples. */
    double *direct, *summing;
    /* A draught through a flue's window dies away very slowly. So its filter has this resistance in series, and must be
     * given the pressure across both. 0 for other ports. */
    double series_pa_s_per_m3;
    double error, worst_hz; /* The largest misfit of a port's own response in the lower three quarters of the band. */
    bool is_cut_short;      /* The ports ring for longer than the taps last. */
    /* The first port's own response in the band, at 0, 1, 2, ... times spacing_hz. */
    size_t bin_count;
    double spacing_hz;
    double complex *spectrum;
} ta_port_filter;

ta_status ta_port_filter_create(ta_pool *pool, const ta_ports *ports, const ta_impulse *impulse,
                                const ta_port_filter_goal *goal, ta_port_filter *out, ta_error *err);

/* Warns if the filter is too far from the model. */
void ta_port_filter_judge(const ta_port_filter *filter, ta_log *log);

#endif
