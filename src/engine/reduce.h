/* The reduced engine's model: a basis grown until the spectra in the band settle. */
#ifndef TA_ENGINE_REDUCE_H
#define TA_ENGINE_REDUCE_H

#include "base/log.h"
#include "engine/subspace.h"
#include "model/power.h"
#include "model/readout.h"

enum { TA_MAX_BASIS = 2000 };

typedef struct ta_reduction_goal {
    double low_hz, high_hz, tolerance;
    double resonance_count; /* About how many the band holds. */
    int capacity;           /* Give up at this many vectors. */
} ta_reduction_goal;

typedef struct ta_reduction {
    ta_model model;
    bool settled;
    double error; /* The largest change that the last vectors made. */
    int test_count;
    double *test_hz; /* With the resonances among them. */
    ta_power *powers;
    const ta_subspace *space;
    double *turn;
} ta_reduction;

/* Collective. Every process gets the whole small model. */
ta_status ta_reduce(ta_pool *pool, const ta_model *model, const ta_readouts *readouts, const ta_reduction_goal *goal,
                    ta_log *log, ta_reduction *out, ta_error *err);

/* The field on the mesh's rows, from every `stride`-th of its coordinates in the small model. */
ta_status ta_reduction_lift(const ta_reduction *reduction, const double *coordinates, int stride, double *x,
                            ta_error *err);

#endif
