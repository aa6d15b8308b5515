/* The peaks of a spectrum, and how sharp they are. */
#ifndef TA_DSP_RESONANCE_H
#define TA_DSP_RESONANCE_H

#include <complex.h>

typedef struct ta_resonance {
    double frequency_hz;
    double magnitude;
    double q; /* Of the pole behind the peak; INFINITY where the peak is too sharp for the samples. */
} ta_resonance;

/* Finds, from the lowest up, the peaks of |H| that stand 1 dB above their surroundings and lie within 70 dB of the
 * highest value. The frequencies must rise. Returns how many it stored. */
int ta_resonances_find(int count, const double *hz, const double complex *H, int capacity, ta_resonance *out);

#endif
