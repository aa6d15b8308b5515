#include "engine/trace.h"

#include "numerics/dsp/band.h"

/* It starts at exactly 0 and ends at exactly 1, since a step in a spectrum would leave a faint, endless tail. */
double ta_join_share(ta_join join, double frequency_hz) {
    if (frequency_hz >= join.to_hz) return 1;
    if (frequency_hz <= join.from_hz) return 0;
    const double end = ta_fall(1, 0, 1);
    return (1 - end - ta_fall(frequency_hz, join.from_hz, join.to_hz)) / (1 - 2 * end);
}

void ta_trace_at(const ta_trace *trace, double frequency_hz, size_t count, double complex *out) {
    const size_t width = ta_stepping_width(trace->stepping);
    ta_transform_at(&trace->record, ta_warp(frequency_hz, trace->stepping), width * count, out);
    for (size_t i = 0; i < count && width == 2; i++) out[i] = out[2 * i] + I * out[2 * i + 1];
}

void ta_traces_at(int trace_count, const ta_trace *traces, double frequency_hz, size_t count, double complex *out) {
    const ta_trace *trace = traces + trace_count - 1;
    while (trace > traces && frequency_hz <= trace->join.from_hz) trace--;
    ta_trace_at(trace, frequency_hz, count, out);
    const double share = trace > traces ? ta_join_share(trace->join, frequency_hz) : 1;
    if (share == 1) return;
    ta_trace_at(trace - 1, frequency_hz, count, out + count);
    for (size_t i = 0; i < count; i++) out[i] += (1 - share) * (out[count + i] - out[i]);
}
