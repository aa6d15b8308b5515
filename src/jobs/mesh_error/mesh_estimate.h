/* How wrong the mesh makes a result, without a finer mesh. */
#ifndef TA_RUN_MESH_ESTIMATE_H
#define TA_RUN_MESH_ESTIMATE_H

#include "jobs/solution/job.h"

/* Fills the result's mesh_estimate from its spectra. There is none for a saved model, which has no mesh; for a sweep of
 * a few frequencies; or for a run of fixed duration whose impulse would be costly, without losses or on the mesh.
 * Collective. */
ta_status ta_job_estimate_mesh(ta_simulation *simulation, ta_result *result, ta_error *err);

/* The largest shift in cents of the result's resonances, from those of the same receivers' spectra on another mesh; or
 * 0, if there are none. */
double ta_largest_shift_cents(const ta_result *result, double complex *const *others);

#endif
