/* The faces become a small device of their own, on which a block of vectors goes through inverse iteration. */
#include "physics/fem/section_modes.h"

#include <string.h>

#include "base/random.h"
#include "numerics/linalg/dense.h"
#include "numerics/linalg/processes.h"
#include "numerics/linalg/solver.h"
#include "physics/fem/assemble.h"

enum { ROUNDS = 10, SPARE = 12 };

typedef struct section {
    ta_device device;
    ta_space space;
    ta_matrix B, K;
    ta_solver *solver;
    int n, m;                     /* The nodes, and the vectors. */
    double *X, *BX, *KX, *values; /* A row for each vector. */
    double *small[2];
} section;

static ta_status factor(ta_pool *pool, const ta_surface *surface, double shift, section *s, ta_error *err) {
    const ta_device *whole = surface->space->device;
    s->device = (ta_device){.dimension = whole->dimension, .node_count = s->n, .cells = *surface->faces};
    s->device.cells.nodes = surface->places;
    s->device.xyz_m = ta_pool_alloc(pool, s->n, sizeof *whole->xyz_m);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < s->n; i++) memcpy(s->device.xyz_m[i], whole->xyz_m[surface->nodes[i]], sizeof *whole->xyz_m);
    ta_pattern pattern;
    TA_TRY(ta_space_create(pool, TA_ALONE, &s->device, &s->space, err));
    TA_TRY(ta_pattern_create(pool, pool, &s->space, &s->device.cells, NULL, &pattern, err));
    TA_TRY(ta_assemble(pool, &pattern, NULL, &s->B, &s->K, err));
    TA_TRY(ta_solver_create(pool, &s->space.layout, false, &s->solver, err));
    const ta_sum sum = {
        .count = 2, .matrices = (const ta_matrix *[]){&s->K, &s->B}, .weights = (const double complex[]){1, shift}};
    return ta_solver_factor(s->solver, &sum, err);
}

/* Rayleigh and Ritz: leaves B times the best modes in the vectors' span in X. */
static ta_status project(const section *s, ta_error *err) {
    const size_t n = s->n, size = sizeof(double) * n * s->m;
    memset(s->BX, 0, size), memset(s->KX, 0, size);
    for (size_t k = 0; k < (size_t)s->m; k++) {
        ta_matrix_apply(&s->B, 1, s->X + n * k, s->BX + n * k);
        ta_matrix_apply(&s->K, 1, s->X + n * k, s->KX + n * k);
    }
    ta_dense_multiply(s->m, s->m, s->n, s->X, false, s->KX, true, s->small[0]);
    ta_dense_multiply(s->m, s->m, s->n, s->X, false, s->BX, true, s->small[1]);
    TA_TRY(ta_dense_eigen(s->m, s->small[0], s->small[1], s->values, err));
    ta_dense_multiply(s->m, s->n, s->m, s->small[0], false, s->BX, false, s->X);
    return TA_OK;
}

/* The plane wave is the first vector, so the others come out at right angles to it. */
static ta_status iterate(ta_pool *pool, int count, section *s, ta_error *err) {
    const size_t n = s->n, m = s->m = count < s->n ? count : s->n;
    double **arrays[] = {&s->X, &s->BX, &s->KX, &s->small[0], &s->small[1], &s->values};
    for (int k = 0; k < 6; k++) *arrays[k] = TA_NEW(pool, double, (m * (k < 3 ? n : m)));
    TA_TRY(ta_pool_check(pool, err));
    uint64_t seed = 0;
    for (size_t i = 0; i < n * m; i++) s->X[i] = i < n ? 1 : ta_random_sign(&seed);
    TA_TRY(project(s, err));
    for (int round = 0; round < ROUNDS && m < n; round++) {
        for (size_t k = 0; k < m; k++) TA_TRY(ta_solver_solve(s->solver, 1, s->X + n * k, err));
        TA_TRY(project(s, err));
    }
    return TA_OK;
}

static int count_below(const section *s, double wavenumber, int most) {
    int count = 0;
    while (count < most && count + 1 < s->m && s->values[count + 1] < wavenumber * wavenumber) count++;
    return count;
}

/* A block finds the lower half of its modes well, so it doubles until that holds all that are wanted. */
static ta_status find(ta_pool *pool, ta_pool *scratch, const ta_surface *surface, double wavenumber, int most,
                      ta_section_modes *out, ta_error *err) {
    section s = {.n = surface->node_count};
    TA_TRY(factor(scratch, surface, 1 / surface->area_m2, &s, err));
    for (int wanted = 2; s.m < s.n && s.m < 2 * out->count + SPARE; wanted = 2 * out->count) {
        TA_TRY(iterate(scratch, 2 * (wanted < most ? wanted : most) + SPARE, &s, err));
        out->count = count_below(&s, wavenumber, most);
    }
    const size_t n = s.n;
    out->wavenumbers = TA_NEW(pool, double, out->count);
    out->loads = TA_NEW(pool, double, n * out->count);
    TA_TRY(ta_pool_check(pool, err));
    out->next_wavenumber = out->count + 1 < s.m ? sqrt(s.values[out->count + 1]) : INFINITY;
    for (size_t k = 0; k < (size_t)out->count; k++) {
        out->wavenumbers[k] = sqrt(s.values[k + 1]);
        for (size_t i = 0; i < n; i++) out->loads[n * k + i] = s.X[n * (k + 1) + s.space.locals[i]];
    }
    return TA_OK;
}

/* The first process finds them, and the others take each mode's values by node. */
static ta_status share(ta_pool *pool, ta_pool *scratch, const ta_surface *surface, ta_section_modes *out,
                       ta_error *err) {
    const ta_team team = ta_layout_team(&surface->space->layout);
    const size_t n = surface->node_count;
    int *nodes = ta_pool_copy(scratch, surface->nodes, n, sizeof(int));
    double *by_node = TA_NEW(scratch, double, surface->space->device->node_count);
    ta_processes_broadcast(team, &out->count, sizeof out->count);
    ta_processes_broadcast(team, &out->next_wavenumber, sizeof out->next_wavenumber);
    if (ta_process_rank(team) > 0)
        out->wavenumbers = TA_NEW(pool, double, out->count), out->loads = TA_NEW(pool, double, n * out->count);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_pool_check(scratch, err));
    ta_processes_broadcast(team, nodes, n * sizeof *nodes);
    ta_processes_broadcast(team, out->wavenumbers, out->count * sizeof(double));
    ta_processes_broadcast(team, out->loads, n * out->count * sizeof(double));
    for (double *row = out->loads; row < out->loads + n * out->count; row += n) {
        for (size_t i = 0; i < n; i++) by_node[nodes[i]] = row[i];
        for (size_t i = 0; i < n; i++) row[i] = by_node[surface->nodes[i]];
    }
    return TA_OK;
}

ta_status ta_section_modes_find(ta_pool *pool, const ta_surface *surface, double wavenumber, int most,
                                ta_section_modes *out, ta_error *err) {
    *out = (ta_section_modes){0};
    ta_pool scratch = {0};
    if (ta_process_rank(ta_layout_team(&surface->space->layout)) == 0)
        TA_TRY(ta_pool_finish(&scratch, find(pool, &scratch, surface, wavenumber, most, out, err)));
    return ta_pool_finish(&scratch, share(pool, &scratch, surface, out, err));
}
