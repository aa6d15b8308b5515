#include "engine/basis/restart.h"

#include <string.h>

#include "numerics/linalg/dense.h"
#include "numerics/linalg/processes.h"

typedef struct restart {
    ta_pool *pool;
    const ta_trial *trial;
    size_t r, n;  /* All vectors, and those that may go. */
    double loss;  /* The energy that may be dropped, summed over the solutions. */
    double *turn; /* The trial's, onto the latter alone. */
    int kept_count;
    double *kept;
} restart;

/* What gives a field, in the basis's norm, the energy that it has in its own equation. */
static double scale_of(const restart *s, const ta_solved *solved, int field, double complex *work) {
    const ta_model *small = &s->trial->small.model;
    const double complex *y = solved->fields + s->r * field;
    if (field == 0) return 1;
    const double weight =
        fabs(ta_blend_weight(&small->blend, field == ta_blend_pair_field(&small->blend) ? field + 1 : field));
    const double pole = cabs(ta_blend_pole(&small->blend, field)), hz = s->trial->hz[solved->test];
    const double square = creal(ta_dot(2 * s->r, 1, (const double *)y, (const double *)y));
    if (!(square > 0)) return 0;
    if (field >= ta_blend_first_wall_field(&small->blend)) return sqrt(weight);
    memset(work, 0, s->r * sizeof *work);
    ta_matrix_apply(&s->trial->small.S, 2, (const double *)y, (double *)work);
    const double slow = fabs(creal(ta_dot(2 * s->r, 1, (const double *)y, (const double *)work)));
    return sqrt(weight * (pole + 2 * M_PI * hz / small->air.viscosity_m2_per_s * slow / square));
}

/* Keeps the principal components of the first fields, within the span of `count` orthonormal directions. */
static ta_status keep_components(restart *s, int field_count, size_t count, const double *directions, ta_error *err) {
    const size_t rows = 2 * (size_t)field_count * s->trial->solved_count, r = s->r;
    double *fields = TA_NEW(s->pool, double, rows *r), *onto = TA_NEW(s->pool, double, r *count),
           *parts = TA_NEW(s->pool, double, rows *count), *squares = TA_NEW(s->pool, double, count *count),
           *energies = TA_NEW(s->pool, double, count);
    double complex *work = TA_NEW(s->pool, double complex, r);
    TA_TRY(ta_pool_check(s->pool, err));
    double *row = fields;
    for (const ta_solved *one = s->trial->solved; one < s->trial->solved + s->trial->solved_count; one++)
        for (int field = 0; field < field_count; field++, row += 2 * r) {
            const double scale = one->weight * scale_of(s, one, field, work);
            for (size_t i = 0; i < r; i++)
                row[i] = scale * creal(one->fields[r * field + i]),
                row[r + i] = scale * cimag(one->fields[r * field + i]);
        }
    ta_dense_multiply((int)r, (int)count, (int)s->n, s->turn, false, directions, true, onto);
    ta_dense_multiply((int)rows, (int)count, (int)r, fields, false, onto, false, parts);
    ta_dense_multiply((int)count, (int)count, (int)rows, parts, true, parts, false, squares);
    TA_TRY(ta_dense_eigen((int)count, squares, NULL, energies, err));
    size_t dropped = 0;
    for (double lost = 0; dropped < count && lost + energies[dropped] < s->loss;) lost += fabs(energies[dropped++]);
    ta_dense_multiply((int)(count - dropped), (int)s->n, (int)count, squares + count * dropped, false, directions,
                      false, s->kept + s->n * s->kept_count);
    s->kept_count += (int)(count - dropped);
    return TA_OK;
}

/* The directions in foam are those that the small model counts as constants. They stay apart from the rest, and only q
 * needs them. */
static ta_status choose(restart *s, bool has_foam, ta_error *err) {
    const size_t n = s->n;
    double *directions = TA_NEW(s->pool, double, n *n), *overlaps = TA_NEW(s->pool, double, n);
    s->kept = TA_NEW(s->pool, double, n *n);
    s->turn = TA_NEW(s->pool, double, s->r *n);
    TA_TRY(ta_pool_check(s->pool, err));
    for (size_t i = 0; i < s->r; i++) memcpy(s->turn + n * i, s->trial->turn + s->r * (i + 1) - n, n * sizeof *s->turn);
    size_t in_air = n;
    for (size_t i = 0; i < n; i++) directions[n * i + i] = 1;
    if (has_foam) {
        ta_dense_multiply((int)n, (int)n, s->trial->small.model.constant_count, s->turn, true, s->turn, false,
                          directions);
        TA_TRY(ta_dense_eigen((int)n, directions, NULL, overlaps, err));
        while (in_air > 0 && overlaps[in_air - 1] > 1e-8 * overlaps[n - 1]) in_air--;
    }
    TA_TRY(keep_components(s, 1, n - in_air, directions + n * in_air, err));
    return keep_components(s, ta_model_field_count(&s->trial->small.model), in_air, directions, err);
}

ta_status ta_growth_restart(ta_growth *g, const ta_mesh_model *mesh, int first, double loss, ta_error *err) {
    const size_t r = ta_subspace_count(g->space);
    restart s = {&g->round, &g->trial, r, r - first, .loss = loss * g->trial.count};
    TA_TRY(ta_growth_list_solutions(g, false, err));
    TA_TRY(choose(&s, mesh->pockets, err));
    ta_processes_broadcast(g->team, &s.kept_count, sizeof s.kept_count);
    ta_processes_broadcast(g->team, s.kept, s.n * s.kept_count * sizeof *s.kept);
    return ta_subspace_shrink(g->space, first, s.kept_count, s.kept, err);
}
