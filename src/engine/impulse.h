/* A model's spectra, from the time steps after an impulse. */
#ifndef TA_ENGINE_IMPULSE_H
#define TA_ENGINE_IMPULSE_H

#include "base/log.h"
#include "dsp/synthesis.h"
#include "dsp/warp.h"
#include "model/model.h"
#include "model/readout.h"

/* The midpoint rule is exact at any step once its shift is undone, and a tail takes fewest steps when 2 / dt is near
 * its frequency. So the impulse is stepped on a ladder of ever longer steps. Each rung gives the frequencies from its
 * top down to where it has settled, and the next takes over from there. */
enum { TA_MAX_RUNGS = 24 };

typedef struct ta_rung {
    double top_hz, dt_s;
    ta_transform probes;
} ta_rung;

typedef struct ta_impulse {
    const ta_readouts *readouts;
    int rung_count;
    ta_rung rungs[TA_MAX_RUNGS];
    long long step_count;
    double error;      /* The largest change in the band that the last steps made. */
    double ringing_hz; /* A frequency in the band that never died away, or 0. */
    double duration_s; /* The goal's. */
    double span_s;     /* As in ta_synthesis_goal. */
    double complex *probes, *receivers;
    bool *ratios;
} ta_impulse;

typedef struct ta_impulse_goal {
    double low_hz, high_hz, tolerance;
    double duration_s; /* How long a response that never dies away is to be right. */
} ta_impulse_goal;

ta_status ta_impulse_create(ta_pool *pool, const ta_model *model, const ta_readouts *readouts,
                            const ta_impulse_goal *goal, ta_log *log, ta_impulse *out, ta_error *err);

/* Every receiver's value at a frequency, valid until the next call. */
const double complex *ta_impulse_at(const ta_impulse *impulse, double frequency_hz);

ta_spectra ta_impulse_spectra(const ta_impulse *impulse);

#endif
