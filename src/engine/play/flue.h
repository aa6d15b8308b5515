/* The jet of a flue. It leaves the windway at U = sqrt(2 mouth / rho), and the air that moves through the window, at
 * the speed v and by xi, bends it. The bend grows on its way to the edge, where the jet's two parts drive the air:
 *
 *     free(t) = -growth xi(t - tau),        tau = length / (U / 2),
 *     eta = free / sqrt(1 + (A / b)^2),     where A is the amplitude of `free`,
 *     dp = (rho spread / length) d/dt (b U tanh((eta - offset) / b)) - (rho / 2) v |v| / 0.6^2.
 *
 * The bend is Fletcher's (JASA 60, 1976). The drive and the loss are those of Auvray, Ernoult, Fabre and Lagree (JASA
 * 136, 2014), with b = 0.4 height, growth = exp(0.4 length / height) and spread = (4 / pi) sqrt(2 height length).
 * The second line is ours: a wave on a jet stops growing once it is about as large as the jet is wide. Without it the
 * drive is a square wave, whose harmonics are as loud as the note and make it warble. */
#ifndef TA_PLAY_FLUE_H
#define TA_PLAY_FLUE_H

#include <complex.h>

#include "base/pool.h"
#include "case/playing.h"

typedef struct ta_flue {
    ta_blower shape;
    double density_kg_per_m3, rate_hz, growth;
    size_t size, next; /* A ring of xi's running sum, whose size is a power of two. */
    double *sums_m;
    double bend_m2;                         /* The running mean of free^2. */
    double draught_m_per_s, shift_m, split; /* The slow part of v; and the latest xi and b U tanh(...). */
} ta_flue;

ta_status ta_flue_create(ta_pool *pool, const ta_blower *shape, double density_kg_per_m3, double rate_hz, ta_flue *out,
                         ta_error *err);
void ta_flue_reset(ta_flue *flue);

/* Gives the sample's dp, against air that answers with the flow past + direct dp. */
double ta_flue_step(ta_flue *flue, double mouth_pa, double past, double direct);

/* The pressure at which the jet is in step with a note, as a player would blow it. */
double ta_flue_usual_pa(const ta_blower *flue, double density_kg_per_m3, double frequency_hz);

/* dp for a small flow. */
double complex ta_flue_gain(const ta_blower *flue, double density_kg_per_m3, double mouth_pa, double frequency_hz);

#endif
