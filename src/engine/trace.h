/* The probes' records from runs of time steps, and the one spectrum that several of them make. */
#ifndef TA_ENGINE_TRACE_H
#define TA_ENGINE_TRACE_H

#include "numerics/dsp/warp.h"

/* Between these frequencies one part of the band takes over from the part below it. Both are 0 for the lowest. */
typedef struct ta_join {
    double from_hz, to_hz;
} ta_join;

/* The upper part's share; the lower has the rest. */
double ta_join_share(ta_join join, double frequency_hz);

typedef struct ta_trace {
    ta_join join;
    ta_stepping stepping;
    ta_transform record; /* An envelope's real and imaginary parts are channels of their own. */
} ta_trace;

/* The spectra of the first `count` responses. `out` needs room for twice as many. */
void ta_trace_at(const ta_trace *trace, double frequency_hz, size_t count, double complex *out);

/* The same for rising traces, blended across their joins. `out` needs room for three times as many. */
void ta_traces_at(int trace_count, const ta_trace *traces, double frequency_hz, size_t count, double complex *out);

#endif
