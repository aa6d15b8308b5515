/* A bank of auxiliary ODEs: one copy of a filter for each of `size` inputs. */
#ifndef TA_ENGINE_BANK_H
#define TA_ENGINE_BANK_H

#include "base/filter.h"
#include "base/pool.h"

/* The states lie at `offset` in the state vector: `size` numbers for each of the filter's states in turn. */
typedef struct ta_bank {
    const ta_filter *filter;
    size_t size, offset;
    int width;                          /* Of each number: 2 for an envelope. */
    double complex *inverse, *response; /* (shift - A)^-1, and that times b. */
    double complex shift, gain;         /* 2 / dt + i omega_0; and the filter's value there, without its k / s. */
} ta_bank;

/* Places the bank at *offset, and moves that past it. Its numbers are complex if the shift is. */
ta_status ta_bank_create(ta_pool *pool, const ta_filter *filter, size_t size, double complex shift, size_t *offset,
                         ta_bank *out, ta_error *err);

/* Writes z' + i omega_0 z = A z + b input as z = w, where w = (shift - A)^-1 (2 z / dt - z' + b input). In a step, w
 * depends on the new state only through the input. Sets the bank's rows of F to z - w, and adds sign c^T w to the
 * output. The rate is NULL if it is all 0. */
void ta_bank_residual(const ta_bank *bank, const double *x, const double *rate, const double *input, double *F,
                      double sign, double *output);

/* Adds to z what w gains by this change of the input. */
void ta_bank_respond(const ta_bank *bank, const double *input, double *x);

#endif
