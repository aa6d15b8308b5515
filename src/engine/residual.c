#include "engine/residual.h"

#include <stdint.h>
#include <string.h>

#include "linalg/dense.h"
#include "linalg/panel.h"
#include "linalg/solver.h"

/* Each lane of a panel is a real random mixture, over the test frequencies, of the residual of one equation: that for
 * q, for t1 or for e. The last two matter only with the narrow-gap terms. */
enum { MAIN, WALL, GAP, KINDS };

struct ta_residuals {
    ta_pool *pool;
    const ta_model *model;
    ta_subspace *space;
    ta_solver *darcy;
    ta_lanes *W, *R;
    double shift;
    uint64_t seed;
    double energies[KINDS]; /* Of the error, as each kind's latest lanes had it. */
};

typedef struct mixture {
    ta_lanes masks[KINDS];
    const ta_trial *trial;
    bool is_rough; /* The spectra are still so far off that the walls' heat, the costliest part, can be left out. */
    int lane_counts[KINDS];
    ta_lanes *mix, *sum, *C;
    const ta_matrix **matrices;
    double complex *weights;
    int count;
} mixture;

static double random_sign(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11U), -52) - 1;
}

/* The probes from `first` to end - 1 go into a lane each, or are mixed where there are more of them than lanes. */
static ta_status add_probes(ta_residuals *r, int first, int end, ta_error *err) {
    memset(r->W, 0, r->model->layout->count * sizeof *r->W);
    for (int p = first; p < end; p++) {
        const ta_vector *u = &r->model->probes.factors[p];
        const int lane = p ? 1 + (p - 1) % (TA_LANES - 1) : 0;
        const double weight = 2 + random_sign(&r->seed);
        for (int k = 0; k < u->count; k++) r->W[ta_row(u->rows, k)][lane] += weight * u->values[k];
    }
    TA_TRY(ta_subspace_precondition(r->space, r->W, err));
    return ta_subspace_extend(r->space, r->W, err);
}

ta_status ta_residuals_create(ta_pool *pool, const ta_model *model, ta_subspace *space, double shift, int chain_length,
                              ta_log *log, ta_residuals **out, ta_error *err) {
    const int rows = model->layout->count;
    ta_residuals *r = *out = TA_NEW(pool, ta_residuals, 1);
    ta_lanes *W = TA_NEW(pool, ta_lanes, rows), *R = TA_NEW(pool, ta_lanes, rows);
    TA_TRY(ta_pool_check(pool, err));
    *r = (ta_residuals){
        .pool = pool, .model = model, .space = space, .shift = shift, .W = W, .R = R, .energies = {INFINITY}};
    if (chain_length > 0) TA_TRY(add_probes(r, 0, 1, err));
    for (int link = 1; link < chain_length; link++) {
        ta_lanes *newest = r->W;
        r->W = r->R, r->R = newest;
        memset(r->W, 0, rows * sizeof *r->W);
        ta_family_apply((ta_family){1, (const ta_matrix *[]){&model->terms[0].matrix}}, &newest, r->W);
        TA_TRY(ta_subspace_precondition(space, r->W, err));
        TA_TRY(ta_subspace_extend(space, r->W, err));
        TA_TRY(ta_progress(log, 0, err));
    }
    return add_probes(r, chain_length > 0, model->probes.count, err);
}

/* The main equation keeps at least two lanes. Each other gets more, the more of the error is its own; and one to find
 * that out, once the main equation is nearly solved. */
static void share_lanes(const ta_residuals *r, mixture *x) {
    x->lane_counts[MAIN] = TA_LANES;
    for (int kind = WALL; kind <= GAP; kind++) {
        const double ratio = r->energies[kind] / r->energies[MAIN];
        const int count =
            r->energies[kind] == 0 ? r->energies[MAIN] < 1e-2 : (ratio > 0.03) + (ratio > 0.3) + (ratio > 3);
        x->lane_counts[MAIN] -= x->lane_counts[kind] = r->model->drag == TA_DRAG_NARROW ? count : 0;
    }
    for (int kind = 0, first = 0; kind < KINDS; first += x->lane_counts[kind++])
        for (int lane = 0; lane < TA_LANES; lane++)
            x->masks[kind][lane] = first <= lane && lane < first + x->lane_counts[kind];
}

/* Every solution is scaled to unit size, and then by how much it still changes. */
static void draw_mix(ta_residuals *r, mixture *x) {
    const ta_trial *trial = x->trial;
    double total = 1e-300;
    for (int i = 0; i < trial->count; i++) total += pow(fmin(1, trial->changes[i]), 2);
    for (size_t i = 0; i < 2 * (size_t)trial->count; i++) {
        const double *q = (const double *)(trial->fields + ta_trial_size(trial) * (i / 2));
        const double square = creal(ta_dot(2 * (size_t)trial->model.layout->count, 1, q, q));
        const double weight = square > 0 ? fmin(1, trial->changes[i / 2]) / sqrt(square * total) : 0;
        for (int lane = 0; lane < TA_LANES; lane++) x->mix[i][lane] = weight * random_sign(&r->seed);
    }
}

/* sum += Re sum_i weights[i] mix_i (the fields at frequency i, each times its share), in the lanes of one kind. */
TA_CLONED static void add_fields(const mixture *x, int kind, const double shares[TA_FIELDS]) {
    const ta_trial *trial = x->trial;
    const size_t n = trial->model.layout->count;
    for (size_t i = 0; i < (size_t)trial->count && x->lane_counts[kind]; i++)
        for (int field = 0; field < ta_model_field_count(&trial->model) && trial->changes[i] > 0; field++) {
            if (shares[field] == 0) continue;
            const double complex *y = trial->fields + ta_trial_size(trial) * i + n * field,
                                 weight = shares[field] * x->weights[i];
            const ta_lanes re = x->masks[kind] * (creal(weight) * x->mix[2 * i] - cimag(weight) * x->mix[2 * i + 1]);
            const ta_lanes im = x->masks[kind] * (cimag(weight) * x->mix[2 * i] + creal(weight) * x->mix[2 * i + 1]);
            for (size_t j = 0; j < n; j++) x->sum[j] += creal(y[j]) * re - cimag(y[j]) * im;
        }
}

/* Notes the sum as what the matrix is to multiply, in the coordinates of the basis as it is now. */
static void close_part(const ta_residuals *r, mixture *x, const ta_matrix *A) {
    const int n = x->trial->model.layout->count;
    const size_t height = ta_padded(ta_subspace_count(r->space));
    ta_lanes *C = memset(x->C + height * x->count, 0, height * sizeof *C);
    ta_dense_multiply(n, TA_LANES, n, x->trial->turn, true, (double *)x->sum, false, (double *)C);
    memset(x->sum, 0, n * sizeof *x->sum);
    x->matrices[x->count++] = A;
}

/* The equation for e is scaled by sqrt(|s| / nu), which gives its error the same energy as the others'. */
static void list_gap_parts(const ta_residuals *r, mixture *x) {
    const ta_model *m = r->model;
    const double *hz = x->trial->hz, nu = m->air.viscosity_m2_per_s;
    for (int i = 0; i < x->trial->count; i++) x->weights[i] = -sqrt(2 * M_PI * hz[i] / nu);
    add_fields(x, GAP, (const double[TA_FIELDS]){[TA_E] = 1});
    close_part(r, x, &m->Ku);
    for (int i = 0; i < x->trial->count; i++) x->weights[i] *= -nu / (4 * ta_exact_at(hz[i]).s);
    add_fields(x, GAP, (const double[TA_FIELDS]){1, -1, 0, -ta_model_weight(m), 3, -1});
}

/* In the equation for q, K psi is written as K (q - e) - phi Kw (psi - t1 + a u), which is the same in the basis.
 * Otherwise the residual would not see the wall, and the basis would settle on a wrong answer. */
static void list_parts(const ta_residuals *r, mixture *x) {
    const ta_model *m = r->model;
    const int count = x->trial->count;
    const double a = ta_model_weight(m), *hz = x->trial->hz;
    x->count = 0;
    if (x->lane_counts[GAP]) list_gap_parts(r, x);
    for (int i = 0; i < count; i++) x->weights[i] = -1;
    add_fields(x, MAIN, (const double[TA_FIELDS]){[TA_Q] = 1, [TA_E] = -1});
    add_fields(x, WALL, (const double[TA_FIELDS]){[TA_T1] = 1});
    close_part(r, x, &m->K);
    for (const ta_term *term = m->terms; term < m->terms + m->term_count; term++) {
        if (x->is_rough && term->role == TA_ROLE_HEAT) continue;
        for (int i = 0; i < count; i++)
            x->weights[i] = x->trial->changes[i] > 0 ? -ta_term_weight(m, term, ta_exact_at(hz[i])) : 0;
        add_fields(x, MAIN, (const double[TA_FIELDS]){[TA_Q] = 1});
        close_part(r, x, &term->matrix);
    }
    if (m->drag < TA_DRAG_LAYER) return;
    for (int i = 0; i < count; i++) x->weights[i] = ta_model_kernel(m, ta_exact_at(hz[i]));
    add_fields(x, MAIN, (const double[TA_FIELDS]){1, -2, a, -a, 0, -1});
    add_fields(x, WALL, (const double[TA_FIELDS]){1, -2, 0, -a, 0, -1});
    close_part(r, x, &m->Kw);
}

static void find_residuals(const ta_residuals *r, mixture *x) {
    const ta_model *m = r->model;
    const ta_vector *f = &m->probes.factors[0];
    ta_lanes drive = {0};
    for (size_t i = 0; i < (size_t)x->trial->count; i++) {
        const double complex gain = ta_filter_at(&m->drive, ta_exact_at(x->trial->hz[i]).s);
        drive += x->masks[MAIN] * (creal(gain) * x->mix[2 * i] - cimag(gain) * x->mix[2 * i + 1]);
    }
    memset(r->W, 0, m->layout->count * sizeof *r->W);
    for (int k = 0; k < f->count; k++) r->W[ta_row(f->rows, k)] = f->values[k] * drive;
    list_parts(r, x);
    ta_subspace_apply(r->space, x->count, x->matrices, x->C, r->W);
}

static ta_status solve_gaps(ta_residuals *r, ta_lanes *R, ta_error *err) {
    const ta_model *m = r->model;
    if (!r->darcy) {
        const ta_sum sum = {2,
                            (const ta_matrix *[]){&m->Ku, &m->K},
                            (const double complex[]){1, m->air.viscosity_m2_per_s / r->shift},
                            m->pin_count,
                            m->pins,
                            NULL};
        TA_TRY(ta_solver_create(r->pool, false, &r->darcy, err));
        TA_TRY(ta_solver_factor(r->darcy, &sum, err));
    }
    return ta_solver_solve(r->darcy, TA_LANES, (double *)R, err);
}

/* The residuals for e are multiplied by the inverse of Ku, and the others by that of P. Ku gets some K added, as the
 * flow in the narrowest corners stops rather than take any drag. A residual times its result is its energy. */
static ta_status precondition(ta_residuals *r, const mixture *x, ta_error *err) {
    const ta_layout *layout = r->model->layout;
    if (r->model->drag != TA_DRAG_NARROW) return ta_subspace_precondition(r->space, r->W, err);
    ta_lanes energy = {0};
    for (int is_gap = 0; is_gap <= (x->lane_counts[GAP] > 0); is_gap++) {
        const ta_lanes mask = (double)is_gap * x->masks[GAP] + (double)!is_gap * (1 - x->masks[GAP]);
        for (int i = 0; i < layout->count; i++) r->R[i] = mask * r->W[i];
        TA_TRY(is_gap ? solve_gaps(r, r->R, err) : ta_subspace_precondition(r->space, r->R, err));
        for (int i = 0; i < layout->count; i++) energy += r->W[i] * r->R[i], r->W[i] = (1 - mask) * r->W[i] + r->R[i];
    }
    ta_layout_sum(layout, (double *)&energy, TA_LANES);
    for (int kind = 0; kind < KINDS; kind++) {
        if (x->lane_counts[kind]) r->energies[kind] = 1e-300;
        for (int lane = 0; lane < TA_LANES && x->lane_counts[kind]; lane++)
            r->energies[kind] += x->masks[kind][lane] * energy[lane] / x->lane_counts[kind];
    }
    return TA_OK;
}

static ta_status extend(ta_pool *scratch, ta_residuals *r, const ta_trial *trial, int panel_count, ta_error *err) {
    const int n = trial->model.layout->count, parts = r->model->term_count + 3;
    mixture x = {.trial = trial,
                 .mix = TA_NEW(scratch, ta_lanes, 2 * (size_t)trial->count),
                 .sum = TA_NEW(scratch, ta_lanes, n),
                 .C = TA_NEW(scratch, ta_lanes, parts * ta_padded(n + TA_LANES * panel_count)),
                 .matrices = TA_NEW(scratch, const ta_matrix *, parts),
                 .weights = TA_NEW(scratch, double complex, trial->count)};
    TA_TRY(ta_pool_check(scratch, err));
    share_lanes(r, &x);
    for (int i = 0; i < trial->count; i++) x.is_rough |= trial->changes[i] > 1;
    for (int p = 0; p < panel_count; p++) {
        draw_mix(r, &x);
        find_residuals(r, &x);
        TA_TRY(precondition(r, &x, err));
        TA_TRY(ta_subspace_extend(r->space, r->W, err));
    }
    return TA_OK;
}

ta_status ta_residuals_extend(ta_residuals *residuals, const ta_trial *trial, int panel_count, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, extend(&scratch, residuals, trial, panel_count, err));
}
