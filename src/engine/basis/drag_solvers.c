#include "engine/basis/drag_solvers.h"

#include "numerics/linalg/processes.h"

static double square_depth_m2(const ta_drag_solvers *d) { return d->mesh->model.air.viscosity_m2_per_s / cabs(d->s); }

/* Of the i-th of the rows that a sparse matrix has. */
static double diagonal_of(const ta_matrix *A, int i) {
    int k = A->start[i];
    while (A->columns[k] != ta_row(A->rows, i)) k++;
    return A->values[k];
}

/* The least ratio of S to K that a node has, which is about 1 / k^2 for the shortest wave. */
static double finest_m2(const ta_mesh_model *mesh) {
    const ta_matrix *K = &mesh->model.K, *M = &mesh->model.terms[0].matrix;
    double most_per_m2 = 0;
    for (int i = 0; i < K->count; i++)
        most_per_m2 =
            fmax(most_per_m2, diagonal_of(K, i) / (diagonal_of(M, i) + diagonal_of(&mesh->flow->matrices.C, i)));
    return 1 / ta_processes_max(ta_layout_team(K->layout), most_per_m2);
}

/* The largest x = phi Kw / K that a node has. */
static double largest_layer_share(const ta_drag_solvers *d) {
    const ta_matrix *K = &d->mesh->model.K, *Kw = &d->mesh->model.Kw;
    double most_per_m = 0;
    for (int i = 0; i < Kw->count; i++)
        most_per_m = fmax(most_per_m, diagonal_of(Kw, i) / diagonal_of(K, ta_row(Kw->rows, i)));
    return sqrt(square_depth_m2(d)) * ta_processes_max(ta_layout_team(K->layout), most_per_m);
}

/* A higher slice's shifts lie close together. The field without a shift needs the least one only on tiny cells. */
void ta_drag_solvers_complete(ta_drag_solvers *d) {
    static const double SHARES[][TA_MAX_SHIFTS] = {{0.03, 2}, {0.003, 0.1, 3}};
    d->has_all_factors = true;
    if (cimag(d->s) != 0 || d->shift_count == 0) return;
    const bool is_fine = finest_m2(d->mesh) < SHARES[1][0] * square_depth_m2(d);
    d->shift_count = 2 + is_fine;
    for (int shift = 0; shift < d->shift_count; shift++)
        d->shifts_m2[shift] = SHARES[is_fine][shift] * square_depth_m2(d);
}

/* On a mesh that is small enough for a factor of Stokes's equations, further factors cost less than further vectors.
 * Beside foam, P is no preconditioner for the wall's fields. Without either, P serves them too unless a small mesh has
 * cells that are thinner than the layer. */
ta_drag_solvers ta_drag_solvers_of(ta_pool *pool, const ta_mesh_model *mesh, double complex s) {
    ta_drag_solvers d = {pool, mesh, s, .shift_count = mesh->flow != NULL};
    d.shifts_m2[0] = 0.3 * square_depth_m2(&d);
    if (!mesh->flow && !mesh->pockets && (!mesh->is_small || largest_layer_share(&d) < 1)) return (ta_drag_solvers){0};
    if (mesh->pockets || (mesh->flow && mesh->is_small)) ta_drag_solvers_complete(&d);
    return d;
}

/* The factor sqrt(omega / nu) gives a residual the energy of its error, as in the other equations. A factor would
 * magnify the short waves of a field with a larger shift, so those are damped, and left to the next factor. */
double ta_shift_share(const ta_drag_solvers *d, int shift, int gap, double frequency_hz) {
    const ta_model *m = &d->mesh->model;
    const double unit_m2 = m->air.viscosity_m2_per_s / (2 * M_PI * frequency_hz),
                 c = creal(ta_blend_pole(&m->blend, 1 + gap)) * unit_m2;
    const double left = shift ? c / (c + d->shifts_m2[shift - 1]) : 1;
    return ta_blend_weight(&m->blend, 1 + gap) * sqrt(left / (1 + c / d->shifts_m2[shift]) / unit_m2);
}

/* The first factor has the long waves, to which a shift adds little. */
ta_status ta_solve_gap_fields(ta_drag_solvers *d, int shift, ta_lanes *X, ta_error *err) {
    const ta_waves wanted = shift ? TA_SHORT_WAVES : d->has_all_factors ? TA_ALL_WAVES : TA_LONG_WAVES;
    if (!d->gaps[shift]) TA_TRY(ta_gap_solver_create(d->pool, d->mesh, false, &d->gaps[shift], err));
    if (d->factored[shift] != wanted) {
        TA_TRY(ta_gap_solver_factor(d->gaps[shift], d->shifts_m2[shift], wanted & ~d->factored[shift], true, err));
        d->factored[shift] = wanted;
    }
    return ta_gap_solver_solve(d->gaps[shift], TA_LANES, (double *)X, err);
}

/* The layer is that of the slice's middle, which for the lowest lies far below its s. */
ta_status ta_solve_wall_fields(ta_drag_solvers *d, ta_lanes *X, ta_error *err) {
    if (!d->wall) {
        const ta_sum sum = {.count = 2,
                            .matrices = (const ta_matrix *[]){&d->mesh->model.K, &d->mesh->model.Kw},
                            .weights =
                                (const double complex[]){1, (cimag(d->s) != 0 ? 1 : 4) * sqrt(square_depth_m2(d))},
                            .pin_count = d->mesh->pin_count,
                            .pins = d->mesh->pins};
        TA_TRY(ta_solver_create(d->pool, d->mesh->model.layout, false, &d->wall, err));
        ta_solver_allow_short(d->wall);
        TA_TRY(ta_solver_factor(d->wall, &sum, err));
    }
    return ta_solver_solve(d->wall, TA_LANES, (double *)X, err);
}
