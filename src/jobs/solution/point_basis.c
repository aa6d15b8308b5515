#include "jobs/solution/point_basis.h"

#include "numerics/linalg/dense.h"

struct ta_point_basis {
    size_t count, point_count;
    const double *turn;
    float *vectors; /* A row of `count` for each point. */
};

ta_status ta_points_find_rows(const ta_space *space, ta_points *points, ta_error *err) {
    ta_pool scratch = {0};
    int *ends = TA_NEW(&scratch, int, space->device->node_count); /* One past each node's row. */
    TA_TRY(ta_pool_check(&scratch, err));
    for (int i = 0; i < space->layout.count; i++) ends[space->nodes[i]] = i + 1;
    for (int i = 0; i < points->count; i++) points->rows[i] = ends[points->nodes[i]] - 1;
    return ta_pool_finish(&scratch, TA_OK);
}

ta_status ta_point_basis_create(ta_pool *pool, const ta_basis *basis, const ta_points *points,
                                const ta_point_basis **out, ta_error *err) {
    const size_t r = basis->count, point_count = points->count;
    const ta_point_basis made = {r, point_count, ta_pool_copy(pool, basis->turn, r * r, sizeof(double)),
                                 TA_NEW(pool, float, (r * point_count))};
    *out = ta_pool_copy(pool, &made, 1, sizeof made);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t i = 0; i < point_count; i++)
        if (points->rows[i] >= 0) ta_subspace_row(basis->space, points->rows[i], basis->count, made.vectors + r * i);
    return TA_OK;
}

ta_status ta_point_basis_lift(const ta_point_basis *basis, const double *coordinates, int stride, double *values,
                              ta_error *err) {
    ta_pool scratch = {0};
    const size_t r = basis->count;
    double *c = TA_NEW(&scratch, double, r);
    TA_TRY(ta_pool_check(&scratch, err));
    for (size_t j = 0; j < r; j++) ta_axpy(r, 1, coordinates[stride * j], basis->turn + r * j, c);
    for (size_t i = 0; i < basis->point_count; i++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t j = 0; j < r; j++) sum += c[j] * basis->vectors[r * i + j];
        values[i] += sum;
    }
    return ta_pool_finish(&scratch, TA_OK);
}
