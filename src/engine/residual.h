/* New directions for a basis: the residuals of its small model's solutions on the mesh, preconditioned. */
#ifndef TA_ENGINE_RESIDUAL_H
#define TA_ENGINE_RESIDUAL_H

#include "base/log.h"
#include "engine/subspace.h"

/* The small model, solved at the test frequencies. */
typedef struct ta_trial {
    ta_model model;
    double *turn; /* From ta_subspace_project. */
    int count;
    double *hz;
    double *changes;        /* How much each frequency's receivers last changed; 0 to leave it out. */
    double complex *fields; /* For each frequency in turn. */
} ta_trial;

static inline size_t ta_trial_size(const ta_trial *trial) {
    return (size_t)ta_model_field_count(&trial->model) * trial->model.layout->count;
}

/* Every call is collective. The random numbers are seeded. */
typedef struct ta_residuals ta_residuals;

/* Also starts the basis, from the source and the receivers. The source gets a Lanczos chain of this length, which finds
 * its resonances with far fewer vectors than whole panels do, but takes a pass over the mesh for each. */
ta_status ta_residuals_create(ta_pool *pool, const ta_model *model, ta_subspace *space, double shift, int chain_length,
                              ta_log *log, ta_residuals **out, ta_error *err);

/* Extends the basis by up to this many panels. */
ta_status ta_residuals_extend(ta_residuals *residuals, const ta_trial *trial, int panel_count, ta_error *err);

#endif
