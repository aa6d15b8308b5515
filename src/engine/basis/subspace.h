/* A growing real basis on the mesh, and the model's Galerkin projection onto it. */
#ifndef TA_ENGINE_SUBSPACE_H
#define TA_ENGINE_SUBSPACE_H

#include "base/lanes.h"
#include "physics/model/model.h"

/* Every call is collective. */
typedef struct ta_subspace ta_subspace;

/* Starts a basis with the model's constants. It is orthonormal under K + sum_t s Y_t A_t at this real s, less the
 * walls' terms. The pool keeps the basis; scratch, what only growing it needs. */
ta_status ta_subspace_create(ta_pool *pool, ta_pool *scratch, const ta_mesh_model *mesh, double s, int capacity,
                             ta_subspace **out, ta_error *err);

/* Factors P: that same matrix, for a real shift; and for a complex one, the paper's equation. Later calls must keep to
 * the first one's kind. */
ta_status ta_subspace_factor(ta_subspace *space, double complex shift, ta_error *err);

int ta_subspace_count(const ta_subspace *space);

/* Overwrites the panel W with P^-1 W. For a complex shift, its lanes are the real and imaginary parts of four columns.
 */
ta_status ta_subspace_precondition(ta_subspace *space, ta_lanes *W, ta_error *err);

/* Appends what is new in the panel W, as far as the capacity allows, and overwrites W. Its part in foam counts apart.
 */
enum { TA_MOST_ADDED = 2 * TA_LANES };
ta_status ta_subspace_extend(ta_subspace *space, ta_lanes *W, ta_error *err);

/* The same, and quicker, for W = P^-1 R with a real shift, where R holds residuals of solutions in the whole basis. */
ta_status ta_subspace_extend_by_residuals(ta_subspace *space, ta_lanes *W, const ta_lanes *R, ta_error *err);

/* Replaces the vectors from `first` on by `count` combinations of them, which are the orthonormal rows of Q. */
ta_status ta_subspace_shrink(ta_subspace *space, int first, int count, const double *Q, ta_error *err);

/* The model in the first `count` vectors, turned so that K and Kw are diagonal. Row i of *turn has the i-th turned
 * vector's coordinates. */
ta_status ta_subspace_project(ta_pool *pool, const ta_subspace *space, int count, ta_reduced_model *out, double **turn,
                              ta_error *err);

/* The same for another model, whose mesh has the same nodes in other places. */
ta_status ta_subspace_project_other(ta_pool *pool, const ta_subspace *space, int count, const ta_mesh_model *other,
                                    ta_reduced_model *out, ta_error *err);

/* W += sum_k A_k V C_k, for `count` of the model's matrices. Each C_k has a row for each of the basis's vectors, padded
 * with zeros to a whole number of panels. */
void ta_subspace_apply(ta_subspace *space, int count, const ta_matrix *const *matrices, const ta_lanes *C, ta_lanes *W);

/* W += S V C. */
ta_status ta_subspace_add_slow_flow(ta_subspace *space, const ta_lanes *C, ta_lanes *W, ta_error *err);

/* A panel of scratch, which any call here but a solve by P may overwrite. */
ta_lanes *ta_subspace_spare(const ta_subspace *space);

/* X = V C, for a C that is padded likewise. */
void ta_subspace_lift(const ta_subspace *space, const ta_lanes *C, ta_lanes *X);

/* The values of the first `count` vectors in one row. */
void ta_subspace_row(const ta_subspace *space, int row, int count, float *values);

static inline size_t ta_padded(int count) { return ((size_t)count + TA_LANES - 1) / TA_LANES * TA_LANES; }

#endif
