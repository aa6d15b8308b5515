/* How a basis grows and shrinks, and stays orthonormal. */
#include "engine/basis/subspace.h"

#include <string.h>

#include "engine/basis/subspace_state.h"
#include "numerics/linalg/dense.h"
#include "numerics/linalg/processes.h"

/* Of a new vector's energy, outside the earlier ones. */
static const double least_kept = 0.01;

ta_status ta_subspace_project_newest(ta_subspace *s, const ta_lanes *W, int added, ta_error *err) {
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

/* Extends the Cholesky factor of the inner products to the newest vectors. Each must keep this share of its energy. */
static ta_status factor_gram(const ta_subspace *s, int added, double least_share, ta_error *err) {
    for (int i = s->count - added; i < s->count; i++) {
        double *row = s->gram + triangle(i);
        for (int m = 0; m < s->inner_count; m++)
            ta_axpy((size_t)i + 1, 1, s->inner_weights[m], s->projections[s->inner_places[m]] + triangle(i), row);
        for (int j = 0; j < i; j++)
            row[j] = (row[j] - creal(ta_dot(j, 1, row, s->gram + triangle(j)))) / s->gram[triangle(j) + j];
        const double square = row[i] - creal(ta_dot(i, 1, row, row));
        if (!(square > least_share)) return TA_FAIL(err, TA_FAILED, "the basis has lost its independence in rounding");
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

/* What makes a panel orthonormal, once its part in the basis is taken away. */
typedef struct turning {
    ta_lanes mix[TA_LANES];
    int kept;     /* The independent columns, which it puts first. */
    double least; /* The least share of their energy that those keep. */
    double known; /* The largest share that lies in the basis. */
} turning;

/* From the overlaps in C, which it leaves as the coordinates in the orthonormal basis. */
static ta_status find_turning(ta_subspace *s, turning *t, ta_error *err) {
    const ta_team team = ta_layout_team(s->model->layout);
    solve_gram(s, false, s->C);
    const ta_lanes *gram = s->C + ta_padded(s->count);
    double scales[TA_LANES], rest[TA_LANES][TA_LANES], sizes[TA_LANES];
    *t = (turning){.least = 1};
    for (int a = 0; a < TA_LANES; a++) scales[a] = gram[a][a] > 0 ? 1 / sqrt(gram[a][a]) : 0;
    for (int a = 0; a < TA_LANES; a++)
        for (int b = 0; b < TA_LANES; b++) {
            double shared = 0;
            for (int j = 0; j < s->count; j++) shared += s->C[j][a] * s->C[j][b];
            rest[a][b] = (gram[a][b] - shared) * scales[a] * scales[b];
            t->known = fmax(t->known, shared * scales[a] * scales[b]);
        }
    TA_TRY(ta_dense_eigen(TA_LANES, rest[0], NULL, sizes, err));
    ta_processes_broadcast(team, rest, sizeof rest);
    ta_processes_broadcast(team, sizes, sizeof sizes);
    for (int k = TA_LANES - 1; k >= 0 && sizes[k] > 1e-12; k--, t->kept++) {
        t->least = sizes[k];
        for (int a = 0; a < TA_LANES; a++) t->mix[a][t->kept] = scales[a] * rest[k][a] / sqrt(t->least);
    }
    t->known = ta_processes_max(team, t->known);
    return TA_OK;
}

/* One pass of block Gram-Schmidt.
 *
 * It goes by the basis's true inner products. Were they taken for the identity, each pass would hand the earlier
 * vectors' errors on, times the ratio of what it takes away to what it keeps, and they would grow without bound. */
static ta_status orthonormalize(ta_subspace *s, ta_lanes *W, turning *t, ta_error *err) {
    TA_TRY(find_overlaps(s, W, err));
    TA_TRY(find_turning(s, t, err));
    /* A Galerkin residual is often all but orthogonal to the basis already. */
    if (t->known > 1e-6 * t->least) {
        solve_gram(s, true, s->C);
        for (int j = 0; j < s->count; j++) s->C[j] = -s->C[j];
        ta_panels_combine(&s->V, (ta_vector){.count = s->rows}, 1, s->C, true, &W);
    }
    ta_panel_mix(s->rows, W, t->mix);
    return TA_OK;
}

/* Adds the first lanes of W to the basis, and projects onto them. */
static ta_status take(ta_subspace *s, ta_lanes *W, int kept, ta_error *err) {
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
    return kept ? ta_subspace_project_newest(s, W, kept, err) : TA_OK;
}

/* Forgets the vectors from `count` on. */
static void cut_back(ta_subspace *s, int count) {
    while ((size_t)s->V.count * TA_LANES > ta_padded(count)) s->idle[s->idle_count++] = s->V.panels[--s->V.count];
    for (int i = 0; i < s->rows && count % TA_LANES; i++)
        for (int lane = count % TA_LANES; lane < TA_LANES; lane++) s->V.panels[s->V.count - 1][i][lane] = 0;
    memset(s->gram + triangle(count), 0, (triangle(s->count) - triangle(count)) * sizeof *s->gram);
    s->count = count;
}

/* A pass that magnifies rounding errors much needs another. */
ta_status ta_subspace_append(ta_subspace *s, ta_lanes *W, ta_error *err) {
    turning t = {0};
    for (int pass = 0; pass < 3 && t.least <= 1e-8; pass++) TA_TRY(orthonormalize(s, W, &t, err));
    const int kept = t.kept < s->capacity - s->count ? t.kept : s->capacity - s->count;
    TA_TRY(take(s, W, kept, err));
    return factor_gram(s, kept, least_kept, err);
}

/* P is the inner product's matrix. So W is orthogonal to the basis, its own products are those with R, and Gram-Schmidt
 * needs no pass over the mesh. The projections then show whether rounding has spoilt that. */
ta_status ta_subspace_extend_by_residuals(ta_subspace *s, ta_lanes *W, const ta_lanes *R, ta_error *err) {
    if (s->mesh->pockets || s->count + TA_LANES > s->capacity) return ta_subspace_extend(s, W, err);
    turning t;
    memset(s->C, 0, ta_padded(s->count) * sizeof *s->C);
    const ta_family identity = {1, (const ta_matrix *[]){&s->identity}};
    TA_TRY(ta_panels_project(&(ta_panels){1, &W}, identity, NULL, R, s->C + ta_padded(s->count), err));
    TA_TRY(find_turning(s, &t, err));
    if (t.kept < TA_LANES || t.least < 1e-7) return ta_subspace_append(s, W, err);
    ta_panel_mix(s->rows, W, t.mix);
    TA_TRY(take(s, W, TA_LANES, err));
    if (factor_gram(s, TA_LANES, 0.9, NULL) == TA_OK) return TA_OK;
    cut_back(s, s->count - TA_LANES);
    return ta_subspace_append(s, W, err);
}

/* The drag's fields live in free air alone, so the parts in foam go apart. */
ta_status ta_subspace_extend(ta_subspace *s, ta_lanes *W, ta_error *err) {
    const int *pockets = s->mesh->pockets;
    if (!pockets) return ta_subspace_append(s, W, err);
    ta_lanes *in_foam = s->work[1];
    memset(in_foam, 0, s->rows * sizeof *W);
    for (int i = 0; i < s->rows; i++)
        if (pockets[i] < 0) in_foam[i] = W[i], W[i] = (ta_lanes){0};
    TA_TRY(ta_subspace_append(s, in_foam, err));
    TA_TRY(ta_subspace_append(s, W, err));
    ta_axpy((size_t)TA_LANES * s->rows, 1, 1, (const double *)in_foam, (double *)W);
    return TA_OK;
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
        for (size_t j = first; j < end; j++)
            for (size_t i = 0; i < rows; i++)
                s->V.panels[j / TA_LANES][top + i][j % TA_LANES] = to[STRIP * (j - first) + i];
    }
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
    cut_back(s, (int)end);
    memset(s->gram + triangle(first), 0, (triangle(s->count) - triangle(first)) * sizeof *s->gram);
    return factor_gram(s, count, least_kept, err);
}

ta_status ta_subspace_shrink(ta_subspace *space, int first, int count, const double *Q, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, shrink(&scratch, space, first, count, Q, err));
}
