/* The pressure on the whole mesh, at chosen frequencies and times. */
#ifndef TA_RUN_SNAPSHOTS_H
#define TA_RUN_SNAPSHOTS_H

#include "jobs/solution/job.h"

/* Gives the result its copy of the mesh, unless it has one. */
ta_status ta_job_keep_mesh(const ta_simulation *simulation, ta_result *result, ta_error *err);

/* Checks what is asked for, and makes room. */
ta_status ta_job_begin_fields(const ta_simulation *simulation, const ta_fields *fields, ta_result *result,
                              ta_error *err);

/* Adds the snapshots at the frequencies, from a model on the mesh; or, if that is NULL, from the slices'. */
ta_status ta_job_frequency_fields(ta_simulation *simulation, const ta_model *model, const ta_fields *fields,
                                  ta_result *result, ta_error *err);

/* Adds those at the times, by stepping the signal through the slices. */
ta_status ta_job_time_fields(ta_simulation *simulation, const ta_signal *signal, const ta_fields *fields,
                             ta_result *result, ta_error *err);

/* Gives a result that has no mesh the snapshots of the pressure, or of its part without the viscous drag. They come
 * from the model; or, if that is NULL, from the solution's only slice. */
ta_status ta_job_bare_fields(ta_solution *s, const ta_model *model, bool lacks_drag, int count,
                             const double *frequencies_hz, ta_result *holder, ta_error *err);

#endif
