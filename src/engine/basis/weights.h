/* Dual-weighted residuals: how much each of the small model's solutions counts in the mixtures that extend a basis.
 *
 * A receiver's error is the product of two errors in energy: that of the source's solution, and that of the adjoint
 * problem, in which the receiver takes the source's place. So both go into the mixtures, and their weights make the
 * product a share of the receiver's own value. A frequency at which a receiver hears little then counts the more. */
#ifndef TA_ENGINE_WEIGHTS_H
#define TA_ENGINE_WEIGHTS_H

#include "engine/basis/growth.h"

/* Gives the loads of a test's adjoint problem, once its sources are solved for: a sum of all receivers, each over what
 * its errors count against. `work` is as long as the loads. */
void ta_weigh_receivers(const ta_growth *g, int test, double complex *work, double complex *loads);

/* Lists the solutions of the chosen tests in the trial; the adjoint ones too, once it is near. If `by_change`, a test
 * also counts by how much it still changes. */
ta_status ta_weigh_solutions(ta_growth *g, bool by_change, ta_error *err);

/* The root of a solution's kinetic and potential energy, but for a constant factor. */
double ta_energy_norm(const ta_model *small, double frequency_hz, const double complex *fields);

#endif
