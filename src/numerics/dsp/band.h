/* The smooth edges that turn a spectrum which holds in a band into a short response. */
#ifndef TA_DSP_BAND_H
#define TA_DSP_BAND_H

#include <complex.h>

typedef struct ta_band {
    double low_hz, high_hz;
    double stop_hz; /* Where the roll-off above the band ends. */
    double sample_rate_hz;
    int delay_samples; /* Room for the roll-off's pre-ringing. */
} ta_band;

ta_band ta_band_of(double low_hz, double high_hz, double sample_rate_hz);

/* Falls from 1 at `from` to 0 at `to`, along an error function. Its ends are within 1e-5. */
double ta_fall(double x, double from, double to);

/* The gain above the band: a fall that ends at exactly 0, since a step would leave a faint, endless tail. */
double ta_band_rolloff(const ta_band *band, double frequency_hz);

/* How long a fall between two frequencies rings, on either side of an impulse. */
double ta_fall_ringing_s(double from_hz, double to_hz);

/* The second-order Butterworth high-pass; 1 if corner_hz is 0. */
double complex ta_highpass(double frequency_hz, double corner_hz);

#endif
