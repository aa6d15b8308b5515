#include "numerics/dsp/tone.h"

#include <math.h>

#include "numerics/dsp/fft.h"

/* A sound repeats at a lag if its likeness there is this high. The first such lag near the best is its period. */
static const double least_likeness = 0.6, share_of_best = 0.95;
static const double faintest_fundamental = 0.02; /* Against the strongest harmonic. */

/* The sum of window (sample - mean)^power e^{-2 pi i frequency n}, over that of the window. */
static double complex windowed(size_t count, const double *samples, double mean, bool squares, double frequency) {
    const double complex turn = cexp(-2 * M_PI * I * frequency), window_turn = cexp(2 * M_PI * I / (double)count);
    double complex sum = 0, phase = 1, window_phase = 1;
    for (size_t n = 0; n < count; n++, phase *= turn, window_phase *= window_turn) {
        const double c = creal(window_phase), x = samples[n] - mean;
        sum += (0.34 - 0.5 * c + 0.16 * c * c) * (squares ? x * x : x) * phase;
    }
    return sum / (0.42 * (double)count);
}

static double mean_of(size_t count, const double *samples) { return creal(windowed(count, samples, 0, false, 0)); }

double complex ta_tone_amplitude(size_t count, const double *samples, double frequency) {
    return 2 * windowed(count, samples, mean_of(count, samples), false, frequency);
}

double ta_tone_rms(size_t count, const double *samples) {
    return count < 3 ? 0 : sqrt(fmax(0, creal(windowed(count, samples, mean_of(count, samples), true, 0))));
}

/* McLeod and Wyvill's normalized square difference, which is 1 at a lag where the sound repeats. */
static ta_status find_likeness(ta_pool *scratch, size_t count, const double *samples, double **out, ta_error *err) {
    const size_t size = ta_fft_size(2 * count);
    double *likeness = *out = TA_NEW(scratch, double, size);
    double complex *bins = TA_NEW(scratch, double complex, size / 2 + 1);
    TA_TRY(ta_pool_check(scratch, err));
    const double mean = mean_of(count, samples);
    for (size_t n = 0; n < count; n++) likeness[n] = samples[n] - mean;
    TA_TRY(ta_fft_forward(size, likeness, bins, err));
    for (size_t k = 0; k <= size / 2; k++) bins[k] *= conj(bins[k]);
    TA_TRY(ta_fft_inverse(size, bins, likeness, err));
    double energy = 2 * likeness[0];
    for (size_t lag = 0; lag <= count / 2; lag++) {
        likeness[lag] = energy > 0 ? 2 * likeness[lag] / energy : 0;
        energy -= pow(samples[lag] - mean, 2) + pow(samples[count - 1 - lag] - mean, 2);
    }
    return TA_OK;
}

static double find_period(size_t longest, const double *likeness) {
    size_t first = 1;
    while (first < longest && likeness[first] > 0) first++;
    double best = 0;
    for (size_t lag = first; lag < longest; lag++) best = fmax(best, likeness[lag]);
    for (size_t lag = first; lag < longest && best >= least_likeness; lag++) {
        const double *at = likeness + lag;
        if (at[0] >= share_of_best * best && at[0] > at[-1] && at[0] >= at[1])
            return (double)lag + (at[1] - at[-1]) / (2 * (2 * at[0] - at[-1] - at[1]));
    }
    return 0;
}

/* The period is refined by how far the strongest of the first harmonics turns between two stretches. Two registers
 * that sound together repeat with a long period, at which there is no sound: then the stronger is the note. */
static ta_status find_pitch(ta_pool *scratch, size_t count, const double *samples, double *out, ta_error *err) {
    double *likeness;
    TA_TRY(find_likeness(scratch, count, samples, &likeness, err));
    const double period = find_period(count / 4, likeness);
    if (period == 0) return TA_OK;
    const size_t shift = count / 4, kept = count - shift;
    double complex turn = 0;
    double first = 0;
    int harmonic = 1;
    for (int k = 1; k <= 3; k++) {
        const double complex own = ta_tone_amplitude(kept, samples + shift, k / period) *
                                   conj(ta_tone_amplitude(kept, samples, k / period)) *
                                   cexp(-2 * M_PI * I * k / period * (double)shift);
        if (k == 1) first = cabs(own);
        if (cabs(own) > 10 * cabs(turn)) turn = own, harmonic = k;
    }
    *out = 1 / period + carg(turn) / (2 * M_PI * harmonic * (double)shift);
    if (sqrt(first) < faintest_fundamental * sqrt(cabs(turn))) *out *= harmonic;
    return TA_OK;
}

ta_status ta_tone_pitch(size_t count, const double *samples, double *out, ta_error *err) {
    ta_pool scratch = {0};
    *out = 0;
    return count < 16 ? TA_OK : ta_pool_finish(&scratch, find_pitch(&scratch, count, samples, out, err));
}
