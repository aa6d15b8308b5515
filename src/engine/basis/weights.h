/* Dual-weighted residuals: how much each of the small model's solutions counts in the mixtures that extend a basis.
 *
 * A receiver's error is the product of two errors in energy: that of the source's solution, and that of the adjoint
 * problem, in which the receiver takes the source's place. So both go into the mixtures, and their weights make the
 * product a share of the receiver's own value. A frequency at which a receiver hears little then counts the more. */
#ifndef TA_ENGINE_WEIGHTS_H
#define TA_ENGINE_WEIGHTS_H

#include <stdint.h>

#include "physics/model/model.h"
#include "physics/readouts/readout.h"

/* The small model at one test frequency. */
typedef struct ta_test {
    double hz;
    uint64_t seed;
    double complex *solutions; /* The sources', and then the adjoint one. */
    double complex *responses;
    double complex *loads; /* The weights of the responses that drive the adjoint problem. */
    const double *scales;  /* What each receiver's errors count against. */
    size_t scale_stride;
} ta_test;

/* Adds up the test's loads, once its sources are solved for: all receivers, each over its scale and with a random
 * phase. `work` is as long as the loads. */
void ta_weigh_receivers(const ta_model *small, const ta_readouts *all, const ta_test *test, double complex *work);

/* The weight of each of a test's solutions at unit size. The urgency is its change over the largest of any test. */
double ta_test_weight(const ta_model *small, const ta_test *test, double urgency);

/* The root of a solution's kinetic and potential energy, but for a constant factor. */
double ta_energy_norm(const ta_model *small, double frequency_hz, const double complex *fields);

#endif
