#include "engine/basis/mixture.h"

#include <string.h>

#include "base/random.h"
#include "numerics/linalg/dense.h"

ta_status ta_mixture_prepare(ta_pool *pool, ta_mixture *x, int panel_count, ta_error *err) {
    const ta_trial *trial = x->trial;
    const int n = trial->small.layout.count, parts = x->model->term_count + 2;
    x->small = &trial->small.model;
    x->mix = TA_NEW(pool, ta_lanes, 2 * (size_t)trial->solved_count);
    x->sum = TA_NEW(pool, ta_lanes, n);
    x->C = TA_NEW(pool, ta_lanes, parts * ta_padded(n + TA_MOST_ADDED * panel_count));
    x->matrices = TA_NEW(pool, const ta_matrix *, parts);
    x->weights = TA_NEW(pool, double complex, trial->count);
    return ta_pool_check(pool, err);
}

/* A solution's factor in each lane is complex, and the lane takes the real part of the product; so the second lane of a
 * complex column has -i times the first's. The fields of one kind get signs too, or their residuals might cancel. */
static void draw_mix(ta_mixture *x, uint64_t *seed) {
    for (int field = 0; field < TA_MAX_FIELDS; field++)
        for (int lane = 0; lane < TA_LANES; lane++)
            x->signs[field][lane] = lane % x->width ? x->signs[field][lane - 1] : copysign(1, ta_random_sign(seed));
    for (size_t i = 0; i < (size_t)x->trial->solved_count; i++) {
        const double weight = x->trial->solved[i].weight;
        ta_lanes *re = &x->mix[2 * i], *im = re + 1;
        for (int lane = 0; lane < TA_LANES; lane++) {
            (*re)[lane] = lane % x->width ? (*im)[lane - 1] : weight * ta_random_sign(seed);
            (*im)[lane] = lane % x->width ? -(*re)[lane - 1] : weight * ta_random_sign(seed);
        }
    }
}

/* sum += Re sum_i weights[i] mix_i (the fields of solution i, each times its share), in the lanes of one kind. */
TA_CLONED static void add_fields(const ta_mixture *x, int kind, const ta_lanes *signs,
                                 const double shares[TA_MAX_FIELDS]) {
    ta_lanes mask = x->masks[kind];
    if (signs) mask *= *signs;
    const size_t n = x->small->layout->count;
    for (size_t i = 0; i < (size_t)x->trial->solved_count && x->lane_counts[kind]; i++)
        for (int field = 0; field < ta_model_field_count(x->small); field++) {
            if (shares[field] == 0) continue;
            const double complex *y = x->trial->solved[i].fields + n * field,
                                 weight = shares[field] * x->weights[x->trial->solved[i].test];
            const ta_lanes re = mask * (creal(weight) * x->mix[2 * i] - cimag(weight) * x->mix[2 * i + 1]);
            const ta_lanes im = mask * (cimag(weight) * x->mix[2 * i] + creal(weight) * x->mix[2 * i + 1]);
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
 * the basis would settle on a wrong answer. The wall's own lanes take the layers' equations again. `only` picks one
 * field, or is 0 for all.
 *
 * A fraction whose pole is above 1 levels off on a rim's small cells, where P^-1 would magnify its residual. Once the
 * wall has a factor, those fields are left to it alone. */
static wall_sum sum_walls(const ta_mixture *x, int kind, int only) {
    const ta_blend *blend = &x->model->blend;
    wall_sum s = {0};
    const int u = ta_blend_pair_field(blend);
    const bool has_all_factors = x->drag->has_all_factors;
    for (int field = ta_blend_first_wall_field(blend); field < ta_blend_field_count(blend); field++) {
        const double pole = cabs(ta_blend_pole(blend, field));
        if (only && field != only) continue;
        if (kind == TA_OF_MAIN ? has_all_factors && pole > 1 : !has_all_factors && field >= u) continue;
        s.fields[field] =
            kind == TA_OF_WALL && field == u ? ta_blend_weight(blend, u + 1) / pole : ta_blend_weight(blend, field);
        add_drive(blend, s.fields[field], ta_blend_drive(blend, field), s.drives);
    }
    return s;
}

/* A gap field's residual is  (nu / s) K (psi - p e) - S e.  This adds the gap fields for the part with S, or for that
 * with K. */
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
            add_fields(x, kind, &x->signs[1 + k], shares);
        }
}

static double complex share_of_flow(const ta_mixture *x, int kind, int gap, double hz) {
    return ta_shift_share(x->drag, kind - TA_OF_GAP, gap, hz) * x->model->air.viscosity_m2_per_s / ta_exact_at(hz).s;
}

/* Scales each lane's mixture by its share of the flow d = F w - sum_t s Y_t A_t q. */
static void scale_mix_for_flow(const ta_mixture *x) {
    for (size_t i = 0; i < (size_t)x->trial->solved_count; i++) {
        ta_lanes *mix = x->mix + 2 * i, re = x->masks[TA_OF_MAIN] * mix[0], im = x->masks[TA_OF_MAIN] * mix[1];
        for (int kind = TA_OF_GAP; kind < TA_RESIDUAL_KINDS; kind++)
            for (int k = 0; k < x->model->blend.gap_count && x->lane_counts[kind]; k++) {
                const double complex share = share_of_flow(x, kind, k, x->trial->hz[x->trial->solved[i].test]);
                re += x->masks[kind] * x->signs[1 + k] * (creal(share) * mix[0] - cimag(share) * mix[1]);
                im += x->masks[kind] * x->signs[1 + k] * (cimag(share) * mix[0] + creal(share) * mix[1]);
            }
        mix[0] = re, mix[1] = im;
    }
}

/* Adds psi, times the sign and its share of d, in the gaps' lanes. */
static void add_gap_potential(const ta_mixture *x, double sign) {
    double shares[TA_MAX_FIELDS] = {0};
    add_drive(&x->model->blend, sign, (ta_drive){.psi_share = 1}, shares);
    for (int kind = TA_OF_GAP; kind < TA_RESIDUAL_KINDS; kind++)
        for (int k = 0; k < x->model->blend.gap_count && x->lane_counts[kind]; k++) {
            for (int i = 0; i < x->trial->count; i++) x->weights[i] = share_of_flow(x, kind, k, x->trial->hz[i]);
            add_fields(x, kind, &x->signs[1 + k], shares);
        }
}

static void list_stiffness(ta_mixture *x) {
    const ta_model *m = x->model;
    wall_sum main = sum_walls(x, TA_OF_MAIN, 0);
    add_drive(&m->blend, 1, (ta_drive){.psi_share = 1}, main.fields);
    for (int i = 0; i < x->trial->count; i++) x->weights[i] = -1;
    add_fields(x, TA_OF_MAIN, NULL, main.fields);
    for (int field = ta_blend_first_wall_field(&m->blend); field < ta_model_field_count(m); field++)
        add_fields(x, TA_OF_WALL, &x->signs[field], sum_walls(x, TA_OF_WALL, field).fields);
    add_gap_potential(x, -1);
    close_part(x, &m->K);
}

static void list_wall(ta_mixture *x) {
    const ta_model *m = x->model;
    for (int i = 0; i < x->trial->count; i++) x->weights[i] = ta_model_kernel(m, ta_exact_at(x->trial->hz[i]));
    add_fields(x, TA_OF_MAIN, NULL, sum_walls(x, TA_OF_MAIN, 0).drives);
    for (int field = ta_blend_first_wall_field(&m->blend); field < ta_model_field_count(m); field++)
        add_fields(x, TA_OF_WALL, &x->signs[field], sum_walls(x, TA_OF_WALL, field).drives);
    close_part(x, &m->Kw);
}

static void add_load(const ta_mixture *x, const ta_matrix *A, int factor, const ta_lanes *drive) {
    const ta_matrix one = {.kind = TA_OUTER, .layout = A->layout, .count = 1, .factors = A->factors + factor};
    bool is_driven = false;
    for (int lane = 0; lane < TA_LANES; lane++) is_driven |= (*drive)[lane] != 0;
    if (is_driven) ta_matrix_spread(&one, TA_LANES, (const double *)drive, (double *)x->W, NULL);
}

/* Lists the terms' part of d, and adds the shapes' to W. */
static void list_flow(ta_mixture *x) {
    const ta_model *m = x->model;
    const ta_solved *solved = x->trial->solved, *end = solved + x->trial->solved_count;
    scale_mix_for_flow(x);
    for (const ta_term *term = m->terms; term < m->terms + m->term_count; term++) {
        if (term->role == TA_ROLE_HEAT && x->leaves_out_heat) continue;
        for (const ta_solved *one = solved; one < end; one++)
            if (one == solved || one->test != one[-1].test)
                x->weights[one->test] = -ta_term_weight(m, term, ta_exact_at(x->trial->hz[one->test]));
        add_fields(x, TA_OF_EVERY, NULL, (const double[TA_MAX_FIELDS]){1});
        close_part(x, &term->matrix);
    }
    for (int k = 0; k < m->probes.count + m->shapes.count; k++) {
        const int shape = k - m->probes.count;
        ta_lanes drive = {0};
        const ta_lanes *mix = x->mix;
        for (const ta_solved *one = solved; one < end; one++, mix += 2) {
            const double complex load = shape >= 0   ? one->fields[ta_model_size(x->small) + shape]
                                        : one->loads ? one->loads[k]
                                                     : 0;
            drive += creal(load) * mix[0] - cimag(load) * mix[1];
        }
        add_load(x, shape >= 0 ? &m->shapes : &m->probes, shape >= 0 ? shape : k, &drive);
    }
}

static ta_status draw_gaps(ta_mixture *x, ta_error *err) {
    memset(x->G, 0, x->model->layout->count * sizeof *x->G);
    add_gap_fields(x, false);
    TA_TRY(ta_subspace_add_slow_flow(x->space, take_sum(x), x->G, err));
    add_gap_potential(x, 1);
    add_gap_fields(x, true);
    ta_subspace_apply(x->space, 1, (const ta_matrix *[]){&x->model->K}, take_sum(x), x->G);
    return TA_OK;
}

/* K goes next to the terms, whose pattern it shares. */
ta_status ta_mixture_draw(ta_mixture *x, uint64_t *seed, ta_error *err) {
    draw_mix(x, seed);
    memset(x->W, 0, x->model->layout->count * sizeof *x->W);
    x->count = 0;
    if (ta_mixture_has_gaps(x)) TA_TRY(draw_gaps(x, err));
    if (x->model->blend.layer_count) list_wall(x);
    list_stiffness(x);
    list_flow(x);
    ta_subspace_apply(x->space, x->count, x->matrices, x->C, x->W);
    return TA_OK;
}
