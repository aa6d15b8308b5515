#include "numerics/dsp/band.h"

#include <math.h>

ta_band ta_band_of(double low_hz, double high_hz, double sample_rate_hz) {
    const double stop_hz = fmin(1.25 * high_hz, sample_rate_hz / 2);
    return (ta_band){low_hz, high_hz, stop_hz, sample_rate_hz,
                     (int)ceil(ta_fall_ringing_s(high_hz, stop_hz) * sample_rate_hz)};
}

double ta_fall(double x, double from, double to) { return erfc(6.1 * ((x - from) / (to - from) - 0.5)) / 2; }

double ta_band_rolloff(const ta_band *band, double frequency_hz) {
    const double end = ta_fall(1, 0, 1);
    return fmax(0, ta_fall(frequency_hz, band->high_hz, band->stop_hz) - end) / (1 - end);
}

/* The ringing's envelope is a Gaussian, which is down to 1e-4 by then. */
double ta_fall_ringing_s(double from_hz, double to_hz) { return 6 / (to_hz - from_hz); }

double complex ta_highpass(double frequency_hz, double corner_hz) {
    if (corner_hz == 0) return 1;
    const double complex s = I * frequency_hz / corner_hz;
    return s * s / (s * s + M_SQRT2 * s + 1);
}
