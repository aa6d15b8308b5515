/* A slice of the band, with a model that holds in it. docs/method.md says why the band is cut up. */
#ifndef TA_ENGINE_SLICE_H
#define TA_ENGINE_SLICE_H

#include "engine/trace.h"
#include "physics/readouts/power.h"

enum { TA_MAX_BASIS = 2000 };

/* The traces of an impulse through a slice's model. */
typedef struct ta_ringing {
    int trace_count;
    ta_trace *traces;
    long long step_count;
    double error;      /* The largest change in the band that the last steps made. */
    double undying_hz; /* A frequency in the band that never died away, or 0. */
} ta_ringing;

typedef struct ta_slice {
    ta_join join;           /* Where it begins. */
    double top_hz;          /* Where it ends, which is where the next one's join does. */
    double resonance_count; /* A forecast. */
    int split_count;        /* How many times it has been halved. */

    const ta_model *model; /* NULL until it is built. */
    const ta_model *finer; /* If the basis is to be reused: the model in a larger basis. */
    double basis_error;    /* The largest change that the last vectors made. */
    int test_count; /* The power at the frequencies that a basis was tested at, with its resonances among them. */
    double *test_hz;
    ta_power *powers;
    ta_ringing ringing; /* All 0 until it is stepped. */

    const struct ta_point_basis *at_points; /* If asked for, on the process that built the basis. */
} ta_slice;

/* What each slice's basis is to reach. */
typedef struct ta_reduction_goal {
    double low_hz, high_hz, tolerance; /* Of the whole band. */
    int capacity;                      /* Give up at this many vectors. */
    bool is_reused;                    /* Variants of the device are to use the basis, so it is made richer. */
    /* If not 0, the basis is to hold at these rising frequencies alone, and is never stepped. */
    int frequency_count;
    const double *frequencies_hz;
} ta_reduction_goal;

/* In rising order. A device with few resonances has one. */
typedef struct ta_slices {
    int count;
    ta_slice *items;
} ta_slices;

/* The slice that has the larger share at a frequency in the band. */
static inline const ta_slice *ta_slice_at(const ta_slices *slices, double frequency_hz) {
    const ta_slice *slice = slices->items + slices->count - 1;
    while (slice > slices->items && 2 * frequency_hz < slice->join.from_hz + slice->join.to_hz) slice--;
    return slice;
}

#endif
