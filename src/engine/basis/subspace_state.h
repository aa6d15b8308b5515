/* What the files behind subspace.h share. */
#ifndef TA_ENGINE_SUBSPACE_STATE_H
#define TA_ENGINE_SUBSPACE_STATE_H

#include "numerics/linalg/panel.h"
#include "numerics/linalg/solver.h"
#include "physics/model/model.h"
#include "physics/solvers/slow_flow.h"

/* A product with the basis goes through this many panels of scratch at a time. */
enum { BLOCKS = 3 };

typedef struct ta_subspace {
    ta_pool *pool, *scratch;
    const ta_model *model;
    const ta_mesh_model *mesh;
    int rows, count, capacity;
    ta_panels V;
    ta_lanes **idle; /* Panels that the basis had before it shrank. */
    int idle_count;
    ta_lanes *work[BLOCKS], *C;
    int inner_count; /* The inner product's matrices, with their weights and their places among the projections. */
    const ta_matrix **inner;
    double *inner_weights;
    int *inner_places;
    double *gram; /* The Cholesky factor of the basis's inner products, which are the identity but for rounding. */
    ta_solver *solver;
    /* S, K, the terms' matrices, Kw, the probes and the shapes, so that families are together; those that the model
     * lacks have no layout. S is no matrix, and the identity stands in its place. The projection of each is a lower
     * triangle, by rows; but of an outer product, a row with every factor's value for each vector. */
    int matrix_count;
    const ta_matrix **matrices;
    double **projections;
    ta_matrix identity;
    ta_flow_work flow_work;
} ta_subspace;

enum { SLOW_FLOW, STIFFNESS, TERMS };

static inline size_t triangle(int row) { return (size_t)row * (row + 1) / 2; }

/* The block of a projection from row and column `first` on, in full. */
static inline void unpack(const ta_subspace *s, int m, int first, double *A) {
    const size_t n = s->count - first;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            A[n * i + j] = A[n * j + i] = s->projections[m][triangle(first + (int)i) + first + j];
}

/* Adds the rows of the projections for the newest vectors, which are the first lanes of W. */
ta_status ta_subspace_project_newest(ta_subspace *s, const ta_lanes *W, int added, ta_error *err);

/* As ta_subspace_extend, but the part in foam does not count apart. */
ta_status ta_subspace_append(ta_subspace *s, ta_lanes *W, ta_error *err);

#endif
