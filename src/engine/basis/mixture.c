#include "engine/basis/mixture.h"

#include <string.h>

#include "base/random.h"
#include "numerics/linalg/dense.h"

ta_status ta_mixture_prepare(ta_pool *pool, ta_mixture *x, int panel_count, ta_error *err) {
    const ta_trial *trial = x->trial;
    const int n = trial->small.layout.count, parts = x->model->term_count + 2;
    x->small = &trial->small.model;
    x->solutions = (size_t)trial->count * x->model->source_count;
    x->mix = TA_NEW(pool, ta_lanes, 2 * x->solutions);
    x->sum = TA_NEW(pool, ta_lanes, n);
    x->C = TA_NEW(pool, ta_lanes, parts * ta_padded(n + TA_LANES * panel_count));
    x->matrices = TA_NEW(pool, const ta_matrix *, parts);
    x->weights = TA_NEW(pool, double complex, trial->count);
    for (int i = 0; i < trial->count; i++) x->is_rough |= !trial->is_near && trial->changes[i] > 1;
    return ta_pool_check(pool, err);
}

static double change_of(const ta_mixture *x, size_t solution) {
    return x->trial->changes[solution / x->small->source_count];
}

/* Every solution is scaled to unit size, and then by how much it still changes. Its factor in each lane is complex, and
 * the lane takes the real part of the product; so the second lane of a complex column has -i times the first's. */
static void draw_mix(ta_mixture *x, uint64_t *seed) {
    double total = 1e-300;
    for (size_t i = 0; i < x->solutions; i++) total += pow(fmin(1, change_of(x, i)), 2);
    for (size_t i = 0; i < x->solutions; i++) {
        const double *q = (const double *)(x->trial->fields + ta_model_solution_size(x->small) * i);
        const double square = creal(ta_dot(2 * (size_t)x->small->layout->count, 1, q, q));
        const double weight = square > 0 ? fmin(1, change_of(x, i)) / sqrt(square * total) : 0;
        ta_lanes *re = &x->mix[2 * i], *im = re + 1;
        for (int lane = 0; lane < TA_LANES; lane++) {
            (*re)[lane] = lane % x->width ? (*im)[lane - 1] : weight * ta_random_sign(seed);
            (*im)[lane] = lane % x->width ? -(*re)[lane - 1] : weight * ta_random_sign(seed);
        }
    }
}

/* sum += Re sum_i weights[i] mix_i (the fields of solution i, each times its share), in the lanes of one kind. */
TA_CLONED static void add_fields(const ta_mixture *x, int kind, const double shares[TA_MAX_FIELDS]) {
    const size_t n = x->small->layout->count;
    for (size_t i = 0; i < x->solutions && x->lane_counts[kind]; i++)
        for (int field = 0; field < ta_model_field_count(x->small) && change_of(x, i) > 0; field++) {
            if (shares[field] == 0) continue;
            const double complex *y = x->trial->fields + ta_model_solution_size(x->small) * i + n * field,
                                 weight = shares[field] * x->weights[i / x->small->source_count];
            const ta_lanes re = x->masks[kind] * (creal(weight) * x->mix[2 * i] - cimag(weight) * x->mix[2 * i + 1]);
            const ta_lanes im = x->masks[kind] * (cimag(weight) * x->mix[2 * i] + creal(weight) * x->mix[2 * i + 1]);
            for (size_t j = 0; j < n; j++) x->sum[j] += creal(y[j]) * re - cimag(y[j]) * im;
        }
}

/* Empties the sum into the next part of C, in the coordinates of the basis as it is now. */
static const ta_lanes *take_sum(const ta_mixture *x) {
    const int n = x->small->layout->count;
    const size_t height = ta_padded(ta_subspace_count(x->space));
    ta_lanes *C = memset(x->C + height * x->count, 0, height * sizeof *C);
    ta_dense_multiply(n, TA_LANES, n, x->trial->turn, true, (double *)x->sum, false, (double *)C);
    memset(x->sum, 0, n * sizeof *x->sum);
    return C;
}

/* Notes the sum as what the matrix is to multiply. */
static void close_part(ta_mixture *x, const ta_matrix *A) {
    take_sum(x);
    x->matrices[x->count++] = A;
}

/* The wall fields' equations, K t = phi Kw (its drive), added up with a weight each. psi is written through the fields.
 */
typedef struct wall_sum {
    double fields[TA_MAX_FIELDS], drives[TA_MAX_FIELDS];
} wall_sum;

static void add_drive(const ta_blend *blend, double weight, ta_drive drive, double *shares) {
    shares[0] += weight * drive.psi_share;
    shares[drive.other] += weight * drive.other_share;
    for (int field = 1; field < ta_blend_field_count(blend); field++)
        shares[field] -= weight * drive.psi_share * ta_blend_weight(blend, field);
}

/* The main equation takes the wall's along, by their weights in q. Otherwise its residual would not see the wall, and
 * the basis would settle on a wrong answer. The wall's own lanes take the layers' equations again.
 *
 * A fraction whose pole is above 1 levels off on a rim's small cells, where P^-1 would magnify its residual. Once the
 * wall has a factor, those fields are left to it alone. */
static wall_sum sum_walls(const ta_mixture *x, int kind) {
    const ta_blend *blend = &x->model->blend;
    wall_sum s = {0};
    const int u = ta_blend_pair_field(blend);
    const bool has_all_factors = x->drag->has_all_factors;
    for (int field = ta_blend_first_wall_field(blend); field < ta_blend_field_count(blend); field++) {
        const double pole = cabs(ta_blend_pole(blend, field));
        if (kind == TA_OF_MAIN ? has_all_factors && pole > 1 : !has_all_factors && field >= u) continue;
        s.fields[field] =
            kind == TA_OF_WALL && field == u ? ta_blend_weight(blend, u + 1) / pole : ta_blend_weight(blend, field);
        add_drive(blend, s.fields[field], ta_blend_drive(blend, field), s.drives);
    }
    return s;
}

/* A gap field's residual is  (nu / s) (d - p K e) - S e,  with the flow d = F w - sum_t s Y_t A_t q in the place of K
 * psi. The two are the same in the basis; but K psi is rough on the mesh, and S^-1 would find nothing else.
 *
 * This adds the gap fields for the part with S, or for that with K. */
static void add_gap_fields(const ta_mixture *x, bool for_K) {
    const ta_blend *blend = &x->model->blend;
    for (int kind = TA_OF_GAP; kind < TA_RESIDUAL_KINDS; kind++)
        for (int k = 0; k < blend->gap_count && x->lane_counts[kind]; k++) {
            double shares[TA_MAX_FIELDS] = {0};
            shares[1 + k] = for_K ? ta_blend_drive(blend, 1 + k).other_share : -1;
            for (int i = 0; i < x->trial->count; i++) {
                const double hz = x->trial->hz[i];
                x->weights[i] = ta_shift_share(x->drag, kind - TA_OF_GAP, k, hz) *
                                (for_K ? x->model->air.viscosity_m2_per_s / ta_exact_at(hz).s : 1);
            }
            add_fields(x, kind, shares);
        }
}

/* The factor of d in the residuals of one kind. */
static double complex share_of_flow(const ta_mixture *x, int kind, double hz) {
    if (kind < TA_OF_GAP) return kind == TA_OF_MAIN;
    double sum = 0;
    for (int k = 0; k < x->model->blend.gap_count; k++) sum += ta_shift_share(x->drag, kind - TA_OF_GAP, k, hz);
    return sum * x->model->air.viscosity_m2_per_s / ta_exact_at(hz).s;
}

/* Scales each lane's mixture by its share of d. */
static void scale_mix_for_flow(const ta_mixture *x) {
    for (size_t i = 0; i < x->solutions; i++) {
        ta_lanes re = {0}, im = {0}, *mix = x->mix + 2 * i;
        for (int kind = 0; kind < TA_RESIDUAL_KINDS; kind++) {
            if (x->lane_counts[kind] == 0) continue;
            const double complex share = share_of_flow(x, kind, x->trial->hz[i / x->small->source_count]);
            re += x->masks[kind] * (creal(share) * mix[0] - cimag(share) * mix[1]);
            im += x->masks[kind] * (cimag(share) * mix[0] + creal(share) * mix[1]);
        }
        mix[0] = re, mix[1] = im;
    }
}

static void list_stiffness(ta_mixture *x) {
    const ta_model *m = x->model;
    wall_sum main = sum_walls(x, TA_OF_MAIN);
    add_drive(&m->blend, 1, (ta_drive){.psi_share = 1}, main.fields);
    for (int i = 0; i < x->trial->count; i++) x->weights[i] = -1;
    add_fields(x, TA_OF_MAIN, main.fields);
    add_fields(x, TA_OF_WALL, sum_walls(x, TA_OF_WALL).fields);
    add_gap_fields(x, true);
    close_part(x, &m->K);
}

static void list_wall(ta_mixture *x) {
    const ta_model *m = x->model;
    for (int i = 0; i < x->trial->count; i++) x->weights[i] = ta_model_kernel(m, ta_exact_at(x->trial->hz[i]));
    for (int kind = TA_OF_MAIN; kind <= TA_OF_WALL; kind++) add_fields(x, kind, sum_walls(x, kind).drives);
    close_part(x, &m->Kw);
}

static void add_load(const ta_mixture *x, const ta_vector *f, const ta_lanes *drive) {
    for (int k = 0; k < f->count; k++) x->W[ta_row(f->rows, k)] += f->values[k] * *drive;
}

/* Lists the terms' part of d, and adds the shapes' to W. */
static void list_flow(ta_mixture *x) {
    const ta_model *m = x->model;
    const double *hz = x->trial->hz;
    scale_mix_for_flow(x);
    for (const ta_term *term = m->terms; term < m->terms + m->term_count; term++) {
        if (x->is_rough && term->role == TA_ROLE_HEAT) continue;
        for (int i = 0; i < x->trial->count; i++)
            x->weights[i] = x->trial->changes[i] > 0 ? -ta_term_weight(m, term, ta_exact_at(hz[i])) : 0;
        add_fields(x, TA_OF_EVERY, (const double[TA_MAX_FIELDS]){1});
        close_part(x, &term->matrix);
    }
    const size_t sources = m->source_count;
    for (int p = 0; p < m->probes.count && x->trial->loads; p++) {
        ta_lanes drive = {0};
        for (size_t i = 0; i < (size_t)x->trial->count; i++) {
            const double complex load = x->trial->loads[m->probes.count * i + p];
            drive += creal(load) * x->mix[2 * i * sources] - cimag(load) * x->mix[2 * i * sources + 1];
        }
        add_load(x, &m->probes.factors[p], &drive);
    }
    for (int k = 0; k < m->shapes.count; k++) {
        ta_lanes drive = {0};
        for (size_t i = 0; i < x->solutions; i++) {
            const double complex w =
                x->trial->fields[ta_model_solution_size(x->small) * i + ta_model_size(x->small) + k];
            drive += creal(w) * x->mix[2 * i] - cimag(w) * x->mix[2 * i + 1];
        }
        add_load(x, &m->shapes.factors[k], &drive);
    }
}

/* K goes next to the terms, whose pattern it shares. */
ta_status ta_mixture_draw(ta_mixture *x, uint64_t *seed, ta_error *err) {
    draw_mix(x, seed);
    memset(x->W, 0, x->model->layout->count * sizeof *x->W);
    x->count = 0;
    if (x->lane_counts[TA_OF_MAIN] + x->lane_counts[TA_OF_WALL] < TA_LANES) {
        add_gap_fields(x, false);
        TA_TRY(ta_subspace_add_slow_flow(x->space, take_sum(x), x->W, err));
    }
    if (x->model->blend.layer_count) list_wall(x);
    list_stiffness(x);
    list_flow(x);
    ta_subspace_apply(x->space, x->count, x->matrices, x->C, x->W);
    return TA_OK;
}
