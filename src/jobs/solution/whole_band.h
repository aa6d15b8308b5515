/* Builds and steps all slices of the band, side by side. */
#ifndef TA_ENGINE_WHOLE_BAND_H
#define TA_ENGINE_WHOLE_BAND_H

#include "engine/basis/reduce.h"
#include "engine/forecast/cost.h"
#include "engine/steps/impulse.h"
#include "jobs/solution/point_basis.h"

typedef struct ta_band_job {
    const ta_readouts *readouts; /* Those that must settle. */
    const ta_mesh_model *mesh;   /* These three are needed only where a slice has no model yet. */
    const ta_forecast *forecast;
    ta_reduction_goal reduction;
    const ta_impulse_goal *impulse; /* NULL to take no steps. */
    ta_team team;
    int most_threads;
    ta_basis *basis;         /* If not NULL, a band of one slice keeps its basis here. */
    const ta_points *points; /* If not NULL, each slice keeps its basis at these. */
} ta_band_job;

/* Gives each slice a reduced model, unless it has a model, and then its ringing. A slice whose basis does not settle is
 * halved, twice at most; what still does not is left without a model. Collective: slices are dealt out to the
 * processes, unless the mesh's rows are, and every process gets them all. */
ta_status ta_band_complete(ta_pool *pool, ta_slices *slices, const ta_band_job *job, ta_log *log, ta_error *err);

#endif
