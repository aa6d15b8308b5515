#include "engine/basis/subspace.h"

#include <string.h>

#include "numerics/linalg/dense.h"
#include "numerics/linalg/panel.h"
#include "numerics/linalg/processes.h"
#include "numerics/linalg/solver.h"
#include "physics/solvers/slow_flow.h"

/* A product with the basis goes through this many panels of scratch at a time. */
enum { BLOCKS = 3 };

struct ta_subspace {
    ta_pool *pool, *scratch;
    const ta_model *model;
    const ta_mesh_model *mesh;
    int rows, count, capacity;
    ta_panels V;
    ta_lanes **idle; /* Panels that the basis had before it shrank. */
    int idle_count;
    ta_lanes *work[BLOCKS], *C;
    int inner_count; /* The inner product's matrices, with their weights and their places among the projections. */
    const ta_matrix **inner;
    double *inner_weights;
    int *inner_places;
    double *gram; /* The Cholesky factor of the basis's inner products, which are the identity but for rounding. */
    ta_solver *solver;
    /* S, K, the terms' matrices, Kw, the probes and the shapes, so that families are together; those that the model
     * lacks have no layout. S is no matrix, and the identity stands in its place. The projection of each is a lower
     * triangle, by rows; but of an outer product, a row with every factor's value for each vector. */
    int matrix_count;
    const ta_matrix **matrices;
    double **projections;
    ta_matrix identity;
    ta_flow_work flow_work;
};

enum { SLOW_FLOW, STIFFNESS, TERMS };

int ta_subspace_count(const ta_subspace *space) { return space->count; }

static size_t triangle(int row) { return (size_t)row * (row + 1) / 2; }

void ta_subspace_apply(ta_subspace *s, int count, const ta_matrix *const *matrices, const ta_lanes *C, ta_lanes *W) {
    for (int m = 0; m < count;) {
        const ta_family family = ta_family_of(count - m, matrices + m, BLOCKS);
        ta_panels_combine(&s->V, ta_matrix_rows(matrices[m]), family.count, C + ta_padded(s->count) * m, false,
                          s->work);
        if (matrices[m]->kind == TA_OUTER)
            ta_matrix_apply(matrices[m], TA_LANES, (double *)s->work[0], (double *)W);
        else
            ta_family_apply(family, s->work, W);
        m += family.count;
    }
}

ta_status ta_subspace_add_slow_flow(ta_subspace *s, const ta_lanes *C, ta_lanes *W, ta_error *err) {
    ta_panels_combine(&s->V, (ta_vector){.count = s->rows}, 1, C, false, s->work);
    return ta_slow_flow_apply(s->mesh->flow, &s->flow_work, s->work[0], W, err);
}

ta_lanes *ta_subspace_spare(const ta_subspace *s) { return s->work[0]; }

void ta_subspace_lift(const ta_subspace *s, const double *c, double *x) {
    memset(x, 0, s->rows * sizeof *x);
    for (int p = 0; p < s->V.count; p++)
        for (int i = 0; i < s->rows; i++)
            for (int j = TA_LANES * p; j < s->count && j < TA_LANES * (p + 1); j++)
                x[i] += c[j] * s->V.panels[p][i][j % TA_LANES];
}

void ta_subspace_row(const ta_subspace *s, int row, int count, float *values) {
    for (int j = 0; j < count; j++) values[j] = (float)s->V.panels[j / TA_LANES][row][j % TA_LANES];
}

/* Adds the rows of the projections for the newest vectors, which are the first lanes of W. */
static ta_status project_newest(ta_subspace *s, const ta_lanes *W, int added, ta_error *err) {
    const int first = s->count - added;
    for (int m = 0, length = 1; m < s->matrix_count; m += length) {
        const ta_matrix *A = s->matrices[m];
        length = 1;
        if (!A->layout) continue;
        if (A->kind == TA_OUTER) {
            ta_matrix_restrict(A, TA_LANES, (const double *)W, (double *)s->C);
            for (size_t k = 0; k < (size_t)added * A->count; k++)
                s->projections[m][(size_t)first * A->count + k] = s->C[k % A->count][k / A->count];
            continue;
        }
        const ta_family family = ta_family_of(s->matrix_count - m, s->matrices + m, TA_MAX_FAMILY);
        if (m == SLOW_FLOW) {
            memset(s->work[0], 0, s->rows * sizeof *W);
            TA_TRY(ta_slow_flow_apply(s->mesh->flow, &s->flow_work, W, s->work[0], err));
        }
        TA_TRY(ta_panels_project(&s->V, family, NULL, m == SLOW_FLOW ? s->work[0] : W, s->C, err));
        length = family.count;
        for (int b = 0; b < length; b++)
            for (int i = first; i < s->count; i++)
                for (int j = 0; j <= i; j++)
                    s->projections[m + b][triangle(i) + j] = s->C[ta_padded(s->count) * b + j][i - first];
    }
    return TA_OK;
}

/* Extends the Cholesky factor of the inner products to the newest vectors. */
static ta_status factor_gram(const ta_subspace *s, int added, ta_error *err) {
    for (int i = s->count - added; i < s->count; i++) {
        double *row = s->gram + triangle(i);
        for (int m = 0; m < s->inner_count; m++)
            ta_axpy((size_t)i + 1, 1, s->inner_weights[m], s->projections[s->inner_places[m]] + triangle(i), row);
        for (int j = 0; j < i; j++)
            row[j] = (row[j] - creal(ta_dot(j, 1, row, s->gram + triangle(j)))) / s->gram[triangle(j) + j];
        const double square = row[i] - creal(ta_dot(i, 1, row, row));
        if (!(square > 0.01)) return TA_FAIL(err, TA_FAILED, "the basis has lost its independence in rounding");
        row[i] = sqrt(square);
    }
    return TA_OK;
}

/* C = R^-1 C, or R^-T C, for that factor R. */
TA_CLONED static void solve_gram(const ta_subspace *s, bool transposed, ta_lanes *C) {
    for (int k = 0; k < s->count; k++) {
        const int i = transposed ? s->count - 1 - k : k;
        const double *row = s->gram + triangle(i);
        double *own = (double *)&C[i], *others = (double *)C;
        for (int j = 0; j < i * TA_LANES && !transposed; j++) own[j % TA_LANES] -= row[j / TA_LANES] * others[j];
        for (int lane = 0; lane < TA_LANES; lane++) own[lane] /= row[i];
        for (int j = 0; j < i * TA_LANES && transposed; j++) others[j] -= row[j / TA_LANES] * own[j % TA_LANES];
    }
}

/* C = [V W]^T P W. */
static ta_status find_overlaps(ta_subspace *s, ta_lanes *W, ta_error *err) {
    const ta_panels both = {s->V.count + 1, s->V.panels};
    const size_t height = (size_t)TA_LANES * both.count;
    both.panels[s->V.count] = W;
    memset(s->C, 0, height * sizeof *s->C);
    for (int m = 0; m < s->inner_count;) {
        const ta_family family = ta_family_of(s->inner_count - m, s->inner + m, TA_MAX_FAMILY);
        TA_TRY(ta_panels_project(&both, family, s->inner_weights + m, W, s->C + height, err));
        for (size_t j = 0; j < height; j++) s->C[j] += s->C[height + j];
        m += family.count;
    }
    return TA_OK;
}

/* One pass of block Gram-Schmidt, which leaves the `kept` independent columns of W first. It is `sound` unless it
 * magnified rounding errors enough to need another.
 *
 * It goes by the basis's true inner products. Were they taken for the identity, each pass would hand the earlier
 * vectors' errors on, times the ratio of what it takes away to what it keeps, and they would grow without bound. */
static ta_status orthonormalize(ta_subspace *s, ta_lanes *W, int *kept, bool *sound, ta_error *err) {
    TA_TRY(find_overlaps(s, W, err));
    solve_gram(s, false, s->C);
    const ta_lanes *gram = s->C + ta_padded(s->count);
    double scales[TA_LANES], rest[TA_LANES][TA_LANES], sizes[TA_LANES], known = 0;
    for (int a = 0; a < TA_LANES; a++) scales[a] = gram[a][a] > 0 ? 1 / sqrt(gram[a][a]) : 0;
    for (int a = 0; a < TA_LANES; a++)
        for (int b = 0; b < TA_LANES; b++) {
            double shared = 0;
            for (int j = 0; j < s->count; j++) shared += s->C[j][a] * s->C[j][b];
            rest[a][b] = (gram[a][b] - shared) * scales[a] * scales[b];
            known = fmax(known, shared * scales[a] * scales[b]);
        }
    TA_TRY(ta_dense_eigen(TA_LANES, rest[0], NULL, sizes, err));
    ta_processes_broadcast(ta_layout_team(s->model->layout), rest, sizeof rest);
    ta_processes_broadcast(ta_layout_team(s->model->layout), sizes, sizeof sizes);
    ta_lanes mix[TA_LANES] = {0};
    double least = 1;
    for (*kept = 0; *kept < TA_LANES && sizes[TA_LANES - 1 - *kept] > 1e-12; ++*kept) {
        least = sizes[TA_LANES - 1 - *kept];
        for (int a = 0; a < TA_LANES; a++) mix[a][*kept] = scales[a] * rest[TA_LANES - 1 - *kept][a] / sqrt(least);
    }
    known = ta_processes_max(ta_layout_team(s->model->layout), known);
    *sound = least > 1e-8;
    /* A Galerkin residual is often all but orthogonal to the basis already. */
    if (known > 1e-6 * least) {
        solve_gram(s, true, s->C);
        for (int j = 0; j < s->count; j++) s->C[j] = -s->C[j];
        ta_panels_combine(&s->V, (ta_vector){.count = s->rows}, 1, s->C, true, &W);
    }
    ta_panel_mix(s->rows, W, mix);
    return TA_OK;
}

static ta_status append(ta_subspace *s, ta_lanes *W, ta_error *err) {
    int kept = 0;
    bool sound = false;
    for (int pass = 0; pass < 3 && !sound; pass++) TA_TRY(orthonormalize(s, W, &kept, &sound, err));
    if (kept > s->capacity - s->count) kept = s->capacity - s->count;
    for (int done = 0; done < kept;) {
        const int lane = s->count % TA_LANES, count = kept - done < TA_LANES - lane ? kept - done : TA_LANES - lane;
        if (lane == 0)
            s->V.panels[s->V.count++] = s->idle_count ? s->idle[--s->idle_count] : TA_NEW(s->pool, ta_lanes, s->rows);
        TA_TRY(ta_pool_check(s->pool, err));
        ta_lanes shift[TA_LANES] = {0};
        for (int j = 0; j < count; j++) shift[done + j][lane + j] = 1;
        ta_panels_combine(&(ta_panels){1, &W}, (ta_vector){.count = s->rows}, 1, shift, lane > 0,
                          &s->V.panels[s->V.count - 1]);
        s->count += count, done += count;
    }
    if (kept) TA_TRY(project_newest(s, W, kept, err));
    return factor_gram(s, kept, err);
}

/* The drag's fields live in free air alone, so the parts in foam go apart. */
ta_status ta_subspace_extend(ta_subspace *s, ta_lanes *W, ta_error *err) {
    const int *pockets = s->mesh->pockets;
    if (!pockets) return append(s, W, err);
    ta_lanes *in_foam = s->work[1];
    memset(in_foam, 0, s->rows * sizeof *W);
    for (int i = 0; i < s->rows; i++)
        if (pockets[i] < 0) in_foam[i] = W[i], W[i] = (ta_lanes){0};
    TA_TRY(append(s, in_foam, err));
    TA_TRY(append(s, W, err));
    ta_axpy((size_t)TA_LANES * s->rows, 1, 1, (const double *)in_foam, (double *)W);
    return TA_OK;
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
    TA_TRY(ta_solver_factor(s->solver, &sum, err));
    ta_solver_shorten(s->solver);
    return TA_OK;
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
        TA_TRY(append(s, W, err));
    }
    return TA_OK;
}

static ta_status create_empty(ta_pool *pool, ta_pool *scratch, const ta_mesh_model *mesh, int capacity,
                              ta_subspace **out, ta_error *err) {
    const ta_model *model = &mesh->model;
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
    if (model->blend.gap_count) TA_TRY(make_identity(scratch, s, err));
    if (model->blend.gap_count) TA_TRY(ta_flow_work_create(scratch, mesh->flow, &s->flow_work, err));
    s->matrices[s->matrix_count++] = &s->identity;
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

/* The block of a projection from row and column `first` on, in full. */
static void unpack(const ta_subspace *s, int m, int first, double *A) {
    const size_t n = s->count - first;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            A[n * i + j] = A[n * j + i] = s->projections[m][triangle(first + (int)i) + first + j];
}

/* Puts a block, for the vectors from `first` on, into its corner of a matrix of zeros. */
static void embed(const ta_subspace *s, size_t first, const double *block, double *A) {
    const size_t r = s->count, n = r - first;
    for (size_t i = 0; i < n; i++) memcpy(A + r * (first + i) + first, block + n * i, n * sizeof *A);
}

static ta_status turn_matrix(ta_pool *pool, const ta_subspace *s, int m, const double *turn, double *work,
                             ta_matrix *out, ta_error *err) {
    const int r = s->count, factors = s->matrices[m]->count;
    const bool is_outer = s->matrices[m]->kind == TA_OUTER;
    *out = (ta_matrix){.kind = is_outer ? TA_OUTER : TA_DENSE, .layout = out->layout, .count = is_outer ? factors : r};
    out->values = TA_NEW(pool, double, ((size_t)out->count * r));
    out->factors = is_outer ? TA_NEW(pool, ta_vector, factors) : NULL;
    TA_TRY(ta_pool_check(pool, err));
    if (is_outer) {
        ta_dense_multiply(factors, r, r, s->projections[m], true, turn, true, out->values);
        for (int k = 0; k < factors; k++) out->factors[k] = (ta_vector){r, NULL, out->values + (size_t)r * k};
        return TA_OK;
    }
    unpack(s, m, 0, out->values);
    ta_dense_multiply(r, r, r, turn, false, out->values, false, work);
    ta_dense_multiply(r, r, r, work, false, turn, true, out->values);
    for (size_t i = 0; i < (size_t)r; i++)
        for (size_t j = 0; j < i; j++) out->values[r * j + i] = out->values[r * i + j];
    return TA_OK;
}

/* S annihilates the constants but for rounding, which is cleared here. Nor can rounding tell its least eigenvalues from
 * 0, if a region without walls makes others huge. */
static ta_status find_gap_modes(ta_pool *pool, const ta_subspace *s, const double *turn, double *work,
                                ta_reduced_model *out, ta_error *err) {
    const size_t r = s->count, first = out->model.constant_count, n = r - first;
    out->gap_modes = TA_NEW(pool, double, (r * r));
    out->permeabilities_m2 = TA_NEW(pool, double, r);
    out->S.layout = &out->layout;
    TA_TRY(turn_matrix(pool, s, SLOW_FLOW, turn, work, &out->S, err));
    for (size_t i = 0; i < n; i++) memcpy(work + n * i, out->S.values + r * (first + i) + first, n * sizeof *work);
    memset(out->S.values, 0, r * r * sizeof *work);
    embed(s, first, work, out->S.values);
    TA_TRY(ta_dense_eigen((int)n, work, NULL, out->permeabilities_m2 + first, err));
    embed(s, first, work, out->gap_modes);
    for (size_t i = first; i < r; i++)
        out->permeabilities_m2[i] = fmax(out->permeabilities_m2[i], 1e-15 * out->permeabilities_m2[r - 1]);
    return TA_OK;
}

/* Gives in A the modes of the vectors after the constants, and in `walls` their values of Kw. Those of K that lie in
 * foam come first, and their number is added to the constants'. K has only its leak there. Were they scaled until K is
 * 1, their rounding would drown a quiet receiver. */
static ta_status find_modes_with_foam(ta_pool *pool, const ta_subspace *s, double *A, double *B, double *walls,
                                      int *constant_count, ta_error *err) {
    const int first = *constant_count, n = s->count - first;
    double *shares = TA_NEW(pool, double, n), *work = TA_NEW(pool, double, (size_t)n *n);
    TA_TRY(ta_pool_check(pool, err));
    unpack(s, STIFFNESS, first, A);
    unpack(s, STIFFNESS, first, B);
    for (int t = 0; t < s->model->term_count; t++) {
        if (s->model->terms[t].role != TA_ROLE_POROUS) continue;
        unpack(s, TERMS + t, first, work);
        ta_axpy((size_t)n * n, 1, 1, work, B);
    }
    TA_TRY(ta_dense_eigen(n, A, B, shares, err));
    int in_foam = 0;
    while (in_foam < n && shares[in_foam] < 2 * s->mesh->leak) in_foam++;
    ta_processes_broadcast(ta_layout_team(s->model->layout), &in_foam, sizeof in_foam);
    *constant_count += in_foam;
    for (size_t k = (size_t)n * in_foam; k < (size_t)n * n; k++) A[k] /= sqrt(shares[k / n]);
    if (!s->model->blend.layer_count) return TA_OK;
    const int in_air = n - in_foam;
    double *modes = A + (size_t)n * in_foam;
    unpack(s, TERMS + s->model->term_count, first, B);
    ta_dense_multiply(in_air, n, n, modes, false, B, false, work);
    ta_dense_multiply(in_air, in_air, n, work, false, modes, true, B);
    TA_TRY(ta_dense_eigen(in_air, B, NULL, walls + in_foam, err));
    ta_dense_multiply(in_air, n, in_air, B, false, modes, false, work);
    memcpy(modes, work, sizeof *work * n * in_air);
    return TA_OK;
}

ta_status ta_subspace_project(ta_pool *pool, const ta_subspace *whole, int count, ta_reduced_model *reduced,
                              double **turn, ta_error *err) {
    ta_subspace part = *whole, *s = &part;
    part.count = count;
    const ta_model *model = s->model;
    ta_model *out = &reduced->model;
    const size_t r = s->count, first = model->constant_count;
    const int terms = model->term_count;
    const ta_layout *layout = &reduced->layout;
    *reduced = (ta_reduced_model){.model = *model, .layout = ta_layout_whole(s->count)};
    out->is_reduced = true;
    out->layout = layout;
    out->K = out->Kw = out->probes = out->shapes =
        (ta_matrix){.kind = TA_DIAGONAL, .layout = layout, .count = s->count};
    out->K.values = TA_NEW(pool, double, r);
    out->Kw.values = TA_NEW(pool, double, r);
    out->terms = ta_pool_copy(pool, model->terms, terms, sizeof *model->terms);
    double *A = TA_NEW(pool, double, (r * r)), *B = TA_NEW(pool, double, (r * r));
    *turn = TA_NEW(pool, double, (r * r));
    TA_TRY(ta_pool_check(pool, err));

    if (s->mesh->pockets) {
        TA_TRY(find_modes_with_foam(pool, s, A, B, out->Kw.values + first, &out->constant_count, err));
    } else {
        if (model->blend.layer_count) unpack(s, TERMS + terms, (int)first, A);
        unpack(s, STIFFNESS, (int)first, B);
        TA_TRY(ta_dense_eigen((int)(r - first), A, B, out->Kw.values + first, err));
    }
    embed(s, first, A, *turn);
    for (size_t i = 0; i < r; i++) {
        if (i < first) (*turn)[r * i + i] = 1;
        out->K.values[i] = i >= (size_t)out->constant_count;
        out->Kw.values[i] = fmax(out->Kw.values[i], 0);
    }
    ta_processes_broadcast(ta_layout_team(s->model->layout), *turn, r * r * sizeof(double));
    for (int t = 0; t < terms; t++) {
        out->terms[t].matrix.layout = layout;
        TA_TRY(turn_matrix(pool, s, TERMS + t, *turn, A, &out->terms[t].matrix, err));
    }
    TA_TRY(turn_matrix(pool, s, TERMS + terms + 1, *turn, A, &out->probes, err));
    TA_TRY(turn_matrix(pool, s, TERMS + terms + 2, *turn, A, &out->shapes, err));
    return model->blend.gap_count ? find_gap_modes(pool, s, *turn, A, reduced, err) : TA_OK;
}

static ta_status shrink_vectors(ta_pool *scratch, ta_subspace *s, int first, int count, const double *Q,
                                ta_error *err) {
    enum { STRIP = 128 };
    const size_t old = s->count - first, end = first + count;
    double *from = TA_NEW(scratch, double, STRIP *old), *to = TA_NEW(scratch, double, (size_t)STRIP *count);
    TA_TRY(ta_pool_check(scratch, err));
    for (size_t top = 0; top < (size_t)s->rows; top += STRIP) {
        const size_t rows = s->rows - top < STRIP ? s->rows - top : STRIP;
        for (size_t j = first; j < (size_t)s->count; j++)
            for (size_t i = 0; i < rows; i++)
                from[STRIP * (j - first) + i] = s->V.panels[j / TA_LANES][top + i][j % TA_LANES];
        ta_dense_multiply(count, STRIP, (int)old, Q, false, from, false, to);
        for (size_t j = first; j < ta_padded((int)end); j++)
            for (size_t i = 0; i < rows; i++)
                s->V.panels[j / TA_LANES][top + i][j % TA_LANES] = j < end ? to[STRIP * (j - first) + i] : 0;
    }
    while ((size_t)s->V.count * TA_LANES > ta_padded((int)end)) s->idle[s->idle_count++] = s->V.panels[--s->V.count];
    return TA_OK;
}

static ta_status shrink(ta_pool *scratch, ta_subspace *s, int first, int count, const double *Q, ta_error *err) {
    const size_t r = s->count, old = r - first, end = first + count;
    double *A = TA_NEW(scratch, double, (r * r)), *B = TA_NEW(scratch, double, (r * r)),
           *whole = TA_NEW(scratch, double, (end * r));
    TA_TRY(shrink_vectors(scratch, s, first, count, Q, err));
    for (size_t i = 0; i < (size_t)first; i++) whole[r * i + i] = 1;
    for (size_t i = first; i < end; i++) memcpy(whole + r * i + first, Q + old * (i - first), old * sizeof *Q);
    for (int m = 0; m < s->matrix_count; m++) {
        const ta_matrix *matrix = s->matrices[m];
        if (!matrix->layout) continue;
        if (matrix->kind == TA_OUTER) {
            double *turned = TA_NEW(scratch, double, end * matrix->count);
            TA_TRY(ta_pool_check(scratch, err));
            ta_dense_multiply((int)end, matrix->count, (int)r, whole, false, s->projections[m], false, turned);
            memcpy(s->projections[m], turned, end * matrix->count * sizeof *turned);
            continue;
        }
        unpack(s, m, 0, A);
        ta_dense_multiply((int)end, (int)r, (int)r, whole, false, A, false, B);
        ta_dense_multiply((int)end, (int)end, (int)r, B, false, whole, true, A);
        for (size_t i = first; i < end; i++)
            memcpy(s->projections[m] + triangle((int)i), A + end * i, (i + 1) * sizeof *A);
    }
    memset(s->gram + triangle(first), 0, (triangle(s->count) - triangle(first)) * sizeof *s->gram);
    s->count = (int)end;
    return factor_gram(s, count, err);
}

ta_status ta_subspace_shrink(ta_subspace *space, int first, int count, const double *Q, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, shrink(&scratch, space, first, count, Q, err));
}

static ta_status project_other(ta_pool *pool, ta_pool *scratch, const ta_subspace *space, int count,
                               const ta_mesh_model *other, ta_reduced_model *out, ta_error *err) {
    ta_subspace *s;
    TA_TRY(create_empty(scratch, scratch, other, count, &s, err));
    while (s->count < count) {
        const int added = count - s->count < TA_LANES ? count - s->count : TA_LANES;
        const ta_lanes *panel = s->V.panels[s->V.count] = space->V.panels[s->V.count];
        s->V.count++, s->count += added;
        TA_TRY(project_newest(s, panel, added, err));
    }
    return ta_subspace_project(pool, s, count, out, &(double *){NULL}, err);
}

ta_status ta_subspace_project_other(ta_pool *pool, const ta_subspace *space, int count, const ta_mesh_model *other,
                                    ta_reduced_model *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, project_other(pool, &scratch, space, count, other, out, err));
}
