#include "engine/basis/residual.h"

#include <string.h>

#include "base/random.h"
#include "numerics/linalg/panel.h"

struct ta_residuals {
    const ta_model *model;
    ta_subspace *space;
    ta_drag_solvers drag; /* All 0 if only the first equation's residuals are used. */
    ta_lanes *W, *R, *G;
    int width;
    uint64_t seed;
    double energies[TA_RESIDUAL_KINDS]; /* Of the error, as each kind's latest lanes had it. */
};

/* The probes from `first` to end - 1 go into a column each, or are mixed where there are more of them than columns. */
static ta_status add_probes(ta_residuals *r, int first, int end, ta_error *err) {
    const int columns = TA_LANES / r->width, leading = ta_leading_shape_count(r->model),
              own = leading < columns ? leading : 0;
    memset(r->W, 0, r->model->layout->count * sizeof *r->W);
    for (int p = first; p < end; p++) {
        const ta_vector *u = &r->model->probes.factors[p];
        const int lane = r->width * (p < own ? p : own + (p - own) % (columns - own));
        const double weight = 2 + ta_random_sign(&r->seed);
        for (int k = 0; k < u->count; k++) r->W[ta_row(u->rows, k)][lane] += weight * u->values[k];
    }
    TA_TRY(ta_subspace_precondition(r->space, r->W, err));
    return ta_subspace_extend(r->space, r->W, err);
}

ta_status ta_residuals_create(ta_pool *pool, const ta_mesh_model *mesh, ta_subspace *space, double complex shift,
                              ta_residuals **out, ta_error *err) {
    const int rows = mesh->model.layout->count, width = cimag(shift) != 0 ? 2 : 1;
    ta_residuals *r = *out = TA_NEW(pool, ta_residuals, 1);
    ta_lanes *W = TA_NEW(pool, ta_lanes, rows), *R = TA_NEW(pool, ta_lanes, rows);
    TA_TRY(ta_pool_check(pool, err));
    *r = (ta_residuals){&mesh->model, space, .W = W, .R = R, .width = width};
    if (!mesh->model.blend.layer_count) return TA_OK;
    r->drag = ta_drag_solvers_of(pool, mesh, shift);
    if (mesh->flow) r->G = TA_NEW(pool, ta_lanes, rows);
    return ta_pool_check(pool, err);
}

/* Extends the basis by P^-1 M times its newest panel. */
static ta_status add_link(ta_residuals *r, ta_error *err) {
    ta_lanes *newest = r->W;
    r->W = r->R, r->R = newest;
    memset(r->W, 0, r->model->layout->count * sizeof *r->W);
    ta_family_apply((ta_family){1, (const ta_matrix *[]){&r->model->terms[0].matrix}}, &newest, r->W);
    TA_TRY(ta_subspace_precondition(r->space, r->W, err));
    return ta_subspace_extend(r->space, r->W, err);
}

ta_status ta_residuals_add_chain(ta_residuals *r, int first, int end, int links, ta_log *log, ta_error *err) {
    if (links > 0) TA_TRY(add_probes(r, first, end, err));
    for (int link = 1; link < links; link++) {
        TA_TRY(add_link(r, err));
        TA_TRY(ta_progress(log, 0, err));
    }
    return TA_OK;
}

/* The solve of a shape is what the network's term adds to a solve with P, so P need not hold that term. */
ta_status ta_residuals_add_shapes(ta_residuals *r, ta_log *log, ta_error *err) {
    const ta_matrix *shapes = &r->model->shapes;
    const int columns = TA_LANES / r->width;
    const bool all_lead = shapes->count == ta_leading_shape_count(r->model);
    for (int first = all_lead ? shapes->count : 0; first < shapes->count; first += columns) {
        memset(r->W, 0, r->model->layout->count * sizeof *r->W);
        for (int column = 0; column < columns && first + column < shapes->count; column++) {
            const ta_vector *f = &shapes->factors[first + column];
            for (int k = 0; k < f->count; k++) r->W[ta_row(f->rows, k)][r->width * column] = f->values[k];
        }
        TA_TRY(ta_subspace_precondition(r->space, r->W, err));
        TA_TRY(ta_subspace_extend(r->space, r->W, err));
        TA_TRY(ta_progress(log, 0, err));
    }
    return TA_OK;
}

bool ta_residuals_have_drag(const ta_residuals *r, const ta_trial *trial) {
    return trial->is_near && (r->drag.shift_count || r->drag.has_all_factors);
}

/* Once the spectra are near, each equation gets a column to find the energy of its error. From then on the
 * main one keeps a column, and each further column goes where most of that energy is left. */
static void share_lanes(const ta_residuals *r, ta_mixture *x) {
    const double left_by_a_column = 0.2, *energies = r->energies;
    const int kinds = ta_residuals_have_drag(r, x->trial) ? TA_OF_GAP + r->drag.shift_count : 1;
    double left[TA_RESIDUAL_KINDS] = {0};
    memset(x->lane_counts, 0, sizeof x->lane_counts);
    for (int kind = 0; kind < kinds; kind++) left[kind] = energies[kind] > 0 ? energies[kind] : INFINITY;
    for (int lane = 0; lane < TA_LANES; lane += r->width) {
        int best = TA_OF_MAIN;
        for (int kind = 0; kind < kinds && lane > 0; kind++)
            if (left[kind] > left[best]) best = kind;
        x->lane_counts[best] += r->width;
        left[best] = isfinite(left[best]) ? left_by_a_column * left[best] : 0;
    }
    for (int kind = 0, first = 0; kind < TA_RESIDUAL_KINDS; first += x->lane_counts[kind++])
        for (int lane = 0; lane < TA_LANES; lane++)
            x->masks[kind][lane] = first <= lane && lane < first + x->lane_counts[kind];
    x->masks[TA_OF_EVERY] = (ta_lanes){0} + 1, x->lane_counts[TA_OF_EVERY] = TA_LANES;
}

bool ta_residuals_lie_in_gaps(const ta_residuals *r) {
    double most = 0;
    for (int kind = TA_OF_GAP; kind < TA_RESIDUAL_KINDS; kind++) most = fmax(most, r->energies[kind]);
    return most > 0.3 * r->energies[TA_OF_MAIN];
}

double ta_residuals_energy(const ta_residuals *r) {
    double sum = 0;
    for (int kind = 0; kind < TA_RESIDUAL_KINDS; kind++) sum += r->energies[kind];
    return sum;
}

/* Replaces the masked lanes of W by the solve of R for that kind of the drag's equations. */
TA_CLONED static ta_status solve_drag(ta_residuals *r, int kind, const ta_lanes *mask, ta_error *err) {
    const int rows = r->model->layout->count;
    ta_lanes *X = ta_subspace_spare(r->space);
    for (int i = 0; i < rows; i++) X[i] = *mask * r->R[i];
    TA_TRY(kind == TA_OF_WALL ? ta_solve_wall_fields(&r->drag, X, err)
                              : ta_solve_gap_fields(&r->drag, kind - TA_OF_GAP, X, err));
    for (int i = 0; i < rows; i++) r->W[i] = *mask * X[i] + (1 - *mask) * r->W[i];
    return TA_OK;
}

/* For each lane, the product of R and W; and that of R and the other lane of W's complex column. */
TA_CLONED static void multiply_lanes(int rows, const double *restrict R, const double *restrict W,
                                     double products[2][TA_LANES]) {
    for (int i = 0; i < rows; i++, R += TA_LANES, W += TA_LANES)
        for (int j = 0; j < TA_LANES; j++) products[0][j] += R[j] * W[j], products[1][j] += R[j] * W[j ^ 1];
}

/* A sweep of block Gauss-Seidel: the gaps' residuals are taken after psi has been corrected. Before that K psi is rough
 * on the mesh, and S^-1 would find nothing else. */
static void correct_gaps(ta_residuals *r, const ta_mixture *x) {
    const ta_lanes kept = x->masks[TA_OF_MAIN] + x->masks[TA_OF_WALL];
    ta_family_apply((ta_family){1, (const ta_matrix *[]){&r->model->K}}, &r->W, r->G);
    for (int i = 0; i < r->model->layout->count; i++) r->R[i] = kept * r->R[i] + (1 - kept) * r->G[i];
}

/* A residual times its result is its energy. */
static ta_status precondition(ta_residuals *r, const ta_mixture *x, ta_error *err) {
    const ta_layout *layout = r->model->layout;
    double products[2][TA_LANES] = {0}, *energies = r->energies;
    memcpy(r->R, r->W, layout->count * sizeof *r->W);
    TA_TRY(ta_subspace_precondition(r->space, r->W, err));
    if (!ta_residuals_have_drag(r, x->trial)) return TA_OK;
    if (ta_mixture_has_gaps(x)) correct_gaps(r, x);
    for (int kind = r->drag.has_all_factors ? TA_OF_WALL : TA_OF_GAP; kind < TA_RESIDUAL_KINDS; kind++)
        if (x->lane_counts[kind]) TA_TRY(solve_drag(r, kind, &x->masks[kind], err));
    multiply_lanes(layout->count, (const double *)r->R, (const double *)r->W, products);
    ta_layout_sum(layout, products[0], 2 * (size_t)TA_LANES);
    const int *pockets = ta_as_mesh_model(r->model)->pockets;
    for (int i = 0; pockets && i < layout->count; i++)
        if (pockets[i] < 0) r->W[i] *= x->masks[TA_OF_MAIN]; /* The drag's fields mean nothing in foam. */
    for (int kind = 0; kind < TA_RESIDUAL_KINDS; kind++) {
        if (x->lane_counts[kind]) energies[kind] = 1e-300;
        for (int j = 0; j < TA_LANES && x->lane_counts[kind]; j += r->width) {
            const double energy = r->width == 1
                                      ? fabs(products[0][j])
                                      : hypot(products[0][j] + products[0][j + 1], products[1][j] - products[1][j + 1]);
            energies[kind] += x->masks[kind][j] * energy / x->lane_counts[kind];
        }
    }
    return TA_OK;
}

static ta_status extend(ta_pool *scratch, ta_residuals *r, const ta_trial *trial, int panel_count, ta_error *err) {
    ta_mixture x = {.width = r->width,
                    .model = r->model,
                    .space = r->space,
                    .drag = &r->drag,
                    .trial = trial,
                    .W = r->W,
                    .G = r->G,
                    .leaves_out_heat = r->G && !r->drag.mesh->is_small && r->width == 1 && !trial->is_near};
    TA_TRY(ta_mixture_prepare(scratch, &x, panel_count, err));
    if (trial->is_stagnant && r->drag.mesh && !r->drag.has_all_factors) {
        ta_drag_solvers_complete(&r->drag);
        memset(r->energies, 0, sizeof r->energies);
    }
    const bool is_orthogonal =
        r->width == 1 && panel_count == 1 && !x.leaves_out_heat && !ta_residuals_have_drag(r, trial);
    for (int p = 0; p < panel_count; p++) {
        share_lanes(r, &x);
        TA_TRY(ta_mixture_draw(&x, &r->seed, err));
        TA_TRY(precondition(r, &x, err));
        TA_TRY(is_orthogonal ? ta_subspace_extend_by_residuals(r->space, r->W, r->R, err)
                             : ta_subspace_extend(r->space, r->W, err));
    }
    return TA_OK;
}

ta_status ta_residuals_extend(ta_residuals *residuals, const ta_trial *trial, int panel_count, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, extend(&scratch, residuals, trial, panel_count, err));
}
