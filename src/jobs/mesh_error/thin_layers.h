/* Whether the walls' layers are thin enough for the equation that a job has solved. */
#ifndef TA_MESH_ERROR_THIN_LAYERS_H
#define TA_MESH_ERROR_THIN_LAYERS_H

#include "jobs/solution/job.h"

/* Warns where the paper's equation, or losses: boundary-layer, is off because the layers fill a gap; and notes where
 * the narrow-gap model allows for that. A small mesh is solved by that model too, to measure the difference. The result
 * is a sweep's, or else the solution must have its slices. Collective. */
ta_status ta_job_judge_layers(ta_simulation *simulation, const ta_result *result, ta_error *err);

#endif
