/* y_n = sum_k h_k x_{n-k}  for several streams, a fixed hop at a time, by uniformly partitioned overlap-save. */
#ifndef TA_DSP_CONVOLVER_H
#define TA_DSP_CONVOLVER_H

#include "numerics/dsp/taps.h"

typedef struct ta_convolver ta_convolver;

/* Uses the taps from first_tap on. Stream s goes through channel s of the taps, or through the only one. */
ta_status ta_convolver_create(ta_pool *pool, const ta_taps *taps, size_t first_tap, size_t hop, int stream_count,
                              ta_convolver **out, ta_error *err);

/* The hop that takes the least time for each sample of a long stream. */
size_t ta_convolver_best_hop(size_t tap_count);

/* Where the stream's next `hop` samples go. */
double *ta_convolver_input(ta_convolver *convolver, int stream);

/* Convolves those samples, and lends the `hop` results until the next call. Allocates nothing. */
const double *ta_convolver_step(ta_convolver *convolver, int stream);

/* Silences every stream. */
void ta_convolver_reset(ta_convolver *convolver);

#endif
