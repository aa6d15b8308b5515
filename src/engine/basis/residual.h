/* New directions for a basis: the residuals of its small model's solutions on the mesh, preconditioned. */
#ifndef TA_ENGINE_RESIDUAL_H
#define TA_ENGINE_RESIDUAL_H

#include "base/log.h"
#include "engine/basis/mixture.h"

/* Every call is collective. The random numbers are seeded. */
typedef struct ta_residuals ta_residuals;

/* The subspace is to be factored at this shift by the time that it is extended by residuals. */
ta_status ta_residuals_create(ta_pool *pool, const ta_mesh_model *mesh, ta_subspace *space, double complex shift,
                              ta_residuals **out, ta_error *err);

/* Extends the basis by the solves of the probes from `first` to end - 1, and a Lanczos chain of them with this many
 * links in all. A chain finds resonances with far fewer vectors than whole panels do, but takes a pass over the mesh
 * for each link. */
ta_status ta_residuals_add_chain(ta_residuals *residuals, int first, int end, int links, ta_log *log, ta_error *err);

/* The first probes, which lead the chain. Each is the shape of a source; or, for a sheet, an even pressure on it. */
static inline int ta_leading_shape_count(const ta_model *model) {
    return model->source_count < model->shapes.count ? model->source_count : model->shapes.count;
}

/* Extends the basis by the solves of all shapes, unless the chain has had them. */
ta_status ta_residuals_add_shapes(ta_residuals *residuals, ta_log *log, ta_error *err);

/* Whether the drag's equations get columns of their own. */
bool ta_residuals_have_drag(const ta_residuals *residuals, const ta_trial *trial);

/* Whether slow flow has a fair share of the error. */
bool ta_residuals_lie_in_gaps(const ta_residuals *residuals);

/* The energy of the latest residuals in the drag's rounds. Their weights make it a generous measure of the receivers'
 * relative error, which does not rest on how much those have changed. */
double ta_residuals_energy(const ta_residuals *residuals);

/* Extends the basis by up to this many panels. */
ta_status ta_residuals_extend(ta_residuals *residuals, const ta_trial *trial, int panel_count, ta_error *err);

#endif
