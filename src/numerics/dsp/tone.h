/* The pitch and the harmonics of a steady sound. Frequencies are in cycles for each sample. */
#ifndef TA_DSP_TONE_H
#define TA_DSP_TONE_H

#include <complex.h>

#include "base/pool.h"

/* The fundamental; or 0 if the samples do not repeat at least four times. */
ta_status ta_tone_pitch(size_t count, const double *samples, double *out, ta_error *err);

/* X of the component Re(X e^{2 pi i frequency n}), through a Blackman window. */
double complex ta_tone_amplitude(size_t count, const double *samples, double frequency);

/* The root mean square about the mean, through the same window. */
double ta_tone_rms(size_t count, const double *samples);

#endif
