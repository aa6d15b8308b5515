/* Fourier transforms of real sequences, by FFTW:  X_k = sum_j x_j e^{-2 pi i j k / n},  k = 0 ... n / 2.
 * Plans are estimated, never timed, so the same input gives the same bytes. Planning suits one thread at a time. */
#ifndef TA_DSP_FFT_H
#define TA_DSP_FFT_H

#include <complex.h>

#include "base/pool.h"

/* The least even size from at_least up whose only prime factors are 2, 3 and 5. */
size_t ta_fft_size(size_t at_least);

/* Plans and makes one transform. X has n / 2 + 1 bins. The inverse divides by n, and may overwrite X. */
ta_status ta_fft_forward(size_t n, const double *x, double complex *X, ta_error *err);
ta_status ta_fft_inverse(size_t n, double complex *X, double *x, ta_error *err);

/* Both transforms of one size, planned for repeated use. */
typedef struct ta_fft ta_fft;

ta_status ta_fft_plan(ta_pool *pool, size_t n, const ta_fft **out, ta_error *err);

/* The arrays must be aligned as a pool's are. The inverse does not divide by n, and overwrites X. */
void ta_fft_run_forward(const ta_fft *fft, const double *x, double complex *X);
void ta_fft_run_inverse(const ta_fft *fft, double complex *X, double *x);

#endif
