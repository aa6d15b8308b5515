#include "engine/basis/subspace.h"

#include <string.h>

#include "engine/basis/subspace_state.h"
#include "numerics/linalg/dense.h"

int ta_subspace_count(const ta_subspace *space) { return space->count; }

/* The factors' products with the basis are known, so this needs no pass over it. */
static void apply_outer(ta_subspace *s, const ta_matrix *A, const ta_lanes *C, ta_lanes *W) {
    int m = TERMS;
    while (s->matrices[m] != A) m++;
    ta_dense_multiply(A->count, TA_LANES, s->count, s->projections[m], true, (const double *)C, false, (double *)s->C);
    ta_matrix_spread(A, TA_LANES, (const double *)s->C, (double *)W, NULL);
}

void ta_subspace_apply(ta_subspace *s, int count, const ta_matrix *const *matrices, const ta_lanes *C, ta_lanes *W) {
    for (int m = 0; m < count;) {
        const ta_family family = ta_family_of(count - m, matrices + m, BLOCKS);
        const ta_lanes *own = C + ta_padded(s->count) * m;
        if (matrices[m]->kind == TA_OUTER) {
            apply_outer(s, matrices[m], own, W);
        } else {
            ta_panels_combine(&s->V, (ta_vector){matrices[m]->count, matrices[m]->rows, NULL}, family.count, own, false,
                              s->work);
            ta_family_apply(family, s->work, W);
        }
        m += family.count;
    }
}

ta_status ta_subspace_add_slow_flow(ta_subspace *s, const ta_lanes *C, ta_lanes *W, ta_error *err) {
    ta_subspace_lift(s, C, s->work[0]);
    return ta_slow_flow_apply(s->mesh->flow, &s->flow_work, s->work[0], W, err);
}

ta_lanes *ta_subspace_spare(const ta_subspace *s) { return s->work[0]; }

void ta_subspace_lift(const ta_subspace *s, const ta_lanes *C, ta_lanes *X) {
    ta_panels_combine(&s->V, (ta_vector){.count = s->rows}, 1, C, false, &X);
}

void ta_subspace_row(const ta_subspace *s, int row, int count, float *values) {
    for (int j = 0; j < count; j++) values[j] = (float)s->V.panels[j / TA_LANES][row][j % TA_LANES];
}

ta_status ta_subspace_precondition(ta_subspace *s, ta_lanes *W, ta_error *err) {
    return ta_solver_solve(s->solver, TA_LANES, (double *)W, err);
}

static void choose_inner_product(ta_subspace *s, double shift) {
    for (int m = STIFFNESS; m < TERMS + s->model->term_count; m++) {
        const ta_term *term = m == STIFFNESS ? NULL : &s->model->terms[m - TERMS];
        if (term && (term->matrix.kind != TA_SPARSE || term->role == TA_ROLE_HEAT)) continue;
        s->inner[s->inner_count] = s->matrices[m], s->inner_places[s->inner_count] = m;
        s->inner_weights[s->inner_count++] = term ? creal(ta_term_weight(s->model, term, (ta_point){.s = shift})) : 1;
    }
}

ta_status ta_subspace_factor(ta_subspace *s, double complex shift, ta_error *err) {
    ta_pool *scratch = s->scratch;
    const ta_model *model = s->model;
    const bool is_complex = cimag(shift) != 0;
    const ta_point at = {shift, is_complex};
    const ta_matrix **matrices = TA_NEW(scratch, const ta_matrix *, s->matrix_count);
    double complex *weights = TA_NEW(scratch, double complex, s->matrix_count);
    TA_TRY(ta_pool_check(scratch, err));
    if (!s->solver) TA_TRY(ta_solver_create(scratch, model->layout, is_complex, &s->solver, err));
    ta_sum sum = {.count = 1, .matrices = matrices, .weights = weights};
    matrices[0] = &model->K, weights[0] = 1;
    for (const ta_term *term = model->terms; term < model->terms + model->term_count; term++)
        if (term->matrix.kind == TA_SPARSE && (is_complex || term->role != TA_ROLE_HEAT))
            matrices[sum.count] = &term->matrix, weights[sum.count++] = ta_term_weight(model, term, at);
    if (is_complex && model->blend.layer_count)
        matrices[sum.count] = &model->Kw, weights[sum.count++] = -ta_model_kernel(model, at);
    ta_solver_allow_short(s->solver);
    return ta_solver_factor(s->solver, &sum, err);
}

static ta_status make_identity(ta_pool *pool, ta_subspace *s, ta_error *err) {
    int *numbers = TA_NEW(pool, int, (size_t)s->rows + 1);
    double *ones = TA_NEW(pool, double, s->rows);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < s->rows; i++) numbers[i + 1] = i + 1, ones[i] = 1;
    s->identity =
        (ta_matrix){.layout = s->model->layout, .count = s->rows, .start = numbers, .columns = numbers, .values = ones};
    return TA_OK;
}

/* For each number, the vector that is 1 on the rows that have it. */
static ta_status add_constants(ta_subspace *s, int count, const int *numbers, ta_error *err) {
    ta_lanes *W = s->work[1];
    for (int first = 0; first < count; first += TA_LANES) {
        for (int i = 0; i < s->rows; i++)
            for (int j = 0; j < TA_LANES; j++) W[i][j] = numbers[i] == first + j;
        TA_TRY(ta_subspace_append(s, W, err));
    }
    return TA_OK;
}

static ta_status create_empty(ta_pool *pool, ta_pool *scratch, const ta_mesh_model *mesh, int capacity,
                              ta_subspace **out, ta_error *err) {
    const ta_model *model = &mesh->model;
    static const ta_matrix absent = {0};
    const size_t most = (size_t)model->term_count + 5;
    ta_subspace *s = *out = TA_NEW(pool, ta_subspace, 1);
    ta_lanes **panels = TA_NEW(pool, ta_lanes *, ta_padded(capacity) / TA_LANES + 1);
    TA_TRY(ta_pool_check(pool, err));
    *s = (ta_subspace){.pool = pool,
                       .scratch = scratch,
                       .model = model,
                       .mesh = mesh,
                       .rows = model->layout->count,
                       .capacity = capacity,
                       .V = {0, panels}};
    s->matrices = TA_NEW(scratch, const ta_matrix *, most);
    s->projections = TA_NEW(scratch, double *, most);
    s->inner = TA_NEW(scratch, const ta_matrix *, most);
    s->inner_weights = TA_NEW(scratch, double, most);
    s->inner_places = TA_NEW(scratch, int, most);
    s->idle = TA_NEW(scratch, ta_lanes *, ta_padded(capacity) / TA_LANES);
    s->gram = TA_NEW(scratch, double, triangle(capacity));
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(make_identity(scratch, s, err));
    if (model->blend.gap_count) TA_TRY(ta_flow_work_create(scratch, mesh->flow, &s->flow_work, err));
    s->matrices[s->matrix_count++] = model->blend.gap_count ? &s->identity : &absent;
    s->matrices[s->matrix_count++] = &model->K;
    for (int t = 0; t < model->term_count; t++) s->matrices[s->matrix_count++] = &model->terms[t].matrix;
    s->matrices[s->matrix_count++] = &model->Kw;
    s->matrices[s->matrix_count++] = &model->probes;
    s->matrices[s->matrix_count++] = &model->shapes;
    size_t height = TA_MAX_FAMILY * (ta_padded(capacity) + TA_LANES);
    for (int m = 0; m < s->matrix_count; m++) {
        const size_t factors = s->matrices[m]->kind == TA_OUTER ? s->matrices[m]->count : 0;
        s->projections[m] = TA_NEW(scratch, double, (factors ? factors * capacity : triangle(capacity)));
        height = factors > height ? factors : height;
    }
    s->C = TA_NEW(scratch, ta_lanes, height);
    for (int b = 0; b < BLOCKS; b++) s->work[b] = TA_NEW(scratch, ta_lanes, s->rows);
    return ta_pool_check(scratch, err);
}

ta_status ta_subspace_create(ta_pool *pool, ta_pool *scratch, const ta_mesh_model *mesh, double shift, int capacity,
                             ta_subspace **out, ta_error *err) {
    TA_TRY(create_empty(pool, scratch, mesh, capacity, out, err));
    choose_inner_product(*out, shift);
    TA_TRY(add_constants(*out, mesh->model.constant_count, mesh->constants, err));
    if ((*out)->count != mesh->model.constant_count)
        return TA_FAIL(err, TA_FAILED, "the basis cannot tell the device's %d regions apart",
                       mesh->model.constant_count);
    return add_constants(*out, mesh->closed_pocket_count, mesh->pockets, err);
}

static ta_status project_other(ta_pool *pool, ta_pool *scratch, const ta_subspace *space, int count,
                               const ta_mesh_model *other, ta_reduced_model *out, ta_error *err) {
    ta_subspace *s;
    TA_TRY(create_empty(scratch, scratch, other, count, &s, err));
    while (s->count < count) {
        const int added = count - s->count < TA_LANES ? count - s->count : TA_LANES;
        const ta_lanes *panel = s->V.panels[s->V.count] = space->V.panels[s->V.count];
        s->V.count++, s->count += added;
        TA_TRY(ta_subspace_project_newest(s, panel, added, err));
    }
    return ta_subspace_project(pool, s, count, out, &(double *){NULL}, err);
}

ta_status ta_subspace_project_other(ta_pool *pool, const ta_subspace *space, int count, const ta_mesh_model *other,
                                    ta_reduced_model *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, project_other(pool, &scratch, space, count, other, out, err));
}
