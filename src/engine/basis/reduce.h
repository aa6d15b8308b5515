/* A slice's model: a basis grown until the spectra in the slice settle. */
#ifndef TA_ENGINE_REDUCE_H
#define TA_ENGINE_REDUCE_H

#include "base/log.h"
#include "engine/basis/subspace.h"
#include "engine/slice.h"

/* What leads from a reduced model back to the mesh. */
typedef struct ta_basis {
    const ta_subspace *space;
    int count;
    double *turn;
} ta_basis;

/* Gives the slice its model, its error and its powers, in `pool`; or, if the basis does not settle, only its error. The
 * basis lies in a pool of its own, since it is far larger. Collective: every process gets the whole small model. */
ta_status ta_reduce(ta_pool *pool, ta_pool *basis_pool, const ta_mesh_model *mesh, const ta_readouts *readouts,
                    const ta_reduction_goal *goal, ta_slice *slice, ta_log *log, ta_basis *basis, ta_error *err);

/* Tests a slice that has borrowed its two models from a device with other filters. Gives it its error and its powers;
 * or, if they differ by more than the tolerance, takes its model away. */
ta_status ta_reduce_borrowed(ta_pool *pool, const ta_readouts *readouts, const ta_reduction_goal *goal, ta_slice *slice,
                             ta_error *err);

/* A panel of fields on the mesh's rows, from their coordinates in the small model. */
ta_status ta_basis_lift(const ta_basis *basis, const ta_lanes *coordinates, ta_lanes *X, ta_error *err);

#endif
