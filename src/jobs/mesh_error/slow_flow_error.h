/* The mesh's error in slow flow, which is largest at sharp rims and moves no resonance. */
#ifndef TA_MESH_ERROR_SLOW_FLOW_ERROR_H
#define TA_MESH_ERROR_SLOW_FLOW_ERROR_H

#include "jobs/solution/job.h"

/* Where a small mesh is coarse for its narrowest gap, solves on a finer one, and raises the result's mesh_estimate to
 * what that shows. The result has its dense spectra, and its pool is used as scratch. */
ta_status ta_job_add_slow_flow_error(ta_simulation *simulation, ta_result *result, ta_error *err);

#endif
