/* From spectra to the samples of a WAV file. */
#ifndef TA_DSP_SYNTHESIS_H
#define TA_DSP_SYNTHESIS_H

#include "base/pool.h"
#include "numerics/dsp/band.h"

/* Functions of frequency, to be had anywhere above 0. The values last until the next call. */
typedef struct ta_spectra {
    int count;
    const void *context;
    const double complex *(*at)(const void *context, double frequency_hz);
    const bool *skipped; /* Those that get no samples. */
    const bool *nulls;   /* Those that are only rounding errors, which never decay; or NULL. */
} ta_spectra;

/* Fills samples[c], for each spectrum that is not skipped, with the `size` samples whose transform is the spectrum,
 * rolled off above the band, high-passed at highpass_hz and delayed by delay_s. The time axis is a circle. */
ta_status ta_spectra_invert(ta_pool *pool, const ta_spectra *spectra, const ta_band *band, double highpass_hz,
                            double delay_s, size_t size, double **samples, ta_error *err);

typedef struct ta_synthesis_goal {
    ta_band band;
    size_t sample_count; /* 0 to go on until the tail is 80 dB down, and cutting it costs less than the tolerance. */
    double tolerance;
    double span_s; /* A time within which every response has begun and shown its echoes. */
} ta_synthesis_goal;

typedef struct ta_synthesis {
    size_t sample_count;
    double **samples;   /* NULL for a spectrum that is skipped. */
    double *gains;      /* Of each, the largest in the band. */
    double highpass_hz; /* 0 unless a response has a long tail below the band. */
    double cut_error;   /* The largest change in the band from ending where the samples do. */
} ta_synthesis;

ta_status ta_synthesize(ta_pool *pool, const ta_spectra *spectra, const ta_synthesis_goal *goal, ta_synthesis *out,
                        ta_error *err);

#endif
