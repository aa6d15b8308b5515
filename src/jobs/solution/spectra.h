/* The spectra and samples that the time steps of an impulse give. */
#ifndef TA_RUN_SPECTRA_H
#define TA_RUN_SPECTRA_H

#include "jobs/solution/job.h"

/* The stepped spectra, at the case's frequencies and densely; and the samples of the impulse response. */
ta_status ta_job_step(ta_simulation *simulation, ta_result *result, ta_error *err);
ta_status ta_job_synthesize(ta_simulation *simulation, ta_pool *pool, ta_synthesis *out, ta_error *err);

/* Each channel's stepped spectrum at these frequencies. */
ta_status ta_job_sample(const ta_impulse *impulse, int count, const double *hz, ta_result *result,
                        double complex ***out, ta_error *err);

/* Gives the result's channels the stepped impulse's spectra, on a grid fine enough to draw. */
ta_status ta_job_add_dense(const ta_solution *s, ta_result *result, ta_error *err);

/* Gives each channel its group delay, after ta_job_step. */
ta_status ta_job_add_delays(const ta_impulse *impulse, ta_result *result, ta_error *err);

#endif
