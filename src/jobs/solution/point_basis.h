/* A slice's basis at a few nodes. It is small enough to keep, so the pressure there needs no second reduction. */
#ifndef TA_SOLUTION_POINT_BASIS_H
#define TA_SOLUTION_POINT_BASIS_H

#include "engine/basis/reduce.h"
#include "physics/fem/space.h"

typedef struct ta_points {
    int count;
    int *nodes;
    int *rows; /* Of this process; -1 for a node that has none. */
} ta_points;

/* Fills the rows. */
ta_status ta_points_find_rows(const ta_space *space, ta_points *points, ta_error *err);

typedef struct ta_point_basis ta_point_basis;

ta_status ta_point_basis_create(ta_pool *pool, const ta_basis *basis, const ta_points *points,
                                const ta_point_basis **out, ta_error *err);

/* Adds the field at the points, from every `stride`-th of its coordinates in the small model. */
ta_status ta_point_basis_lift(const ta_point_basis *basis, const double *coordinates, int stride, double *values,
                              ta_error *err);

#endif
