/* With the vertices' linear functions L, the edge from i to j has the cubic b = L_i L_j (L_i - L_j). The field p leaves
 *     r = integral of grad p . grad b - k^2 p b,
 * and the energy of its error is about the sum of |r|^2 / integral of |grad b|^2 over the edges (Bank and Smith). */
#include "shape/device/cell_error.h"

#include <string.h>

#include "base/lanes.h"
#include "numerics/element/element.h"

enum { MAX_EDGES = 12, COLUMNS = 2 * TA_FIELDS_AT_ONCE };

/* The edges' cubics leave out those of faces and cells, and all higher degrees, which a sharp edge needs. Finer meshes
 * show about this many times the error that they find. */
static const double EFFECTIVITY = 3;

/* The length that a wave takes a cell for, as a share of its longest edge. */
static const double LENGTH_PER_EDGE[TA_SHAPES] = {
    [TA_TRI6] = 0.85, [TA_QUAD9] = 1, [TA_TET10] = 0.68, [TA_PRISM18] = 0.9, [TA_HEX27] = 1};

typedef struct cubics {
    ta_rule rule;
    int count;
    int middles[MAX_EDGES], ends[MAX_EDGES][2];
    double b[TA_MAX_POINTS][MAX_EDGES], db[TA_MAX_POINTS][MAX_EDGES][3];
    /* The shape functions with their gradients, and the cubics' gradients, in rows over the points. */
    double shapes[TA_MAX_NODES][4][TA_MAX_POINTS], slopes[MAX_EDGES][3][TA_MAX_POINTS];
} cubics;

typedef struct edge_sums {
    double residuals[COLUMNS], stiffness;
    bool is_left_out;
} edge_sums;

static void add_cubic(const ta_shape_info *info, cubics *c, int middle) {
    const int edge = c->count++;
    const int *ends = c->ends[edge];
    c->middles[edge] = middle;
    c->ends[edge][0] = __builtin_ctz(info->parents[middle]);
    c->ends[edge][1] = 31 - __builtin_clz(info->parents[middle]);
    for (int q = 0; q < c->rule.point_count; q++) {
        double L[2] = {0}, dL[2][3] = {{0}};
        for (int i = 0; i < 2; i++)
            for (int k = 0; k < info->node_count; k++) {
                const double share = (double)(info->parents[k] >> ends[i] & 1) / __builtin_popcount(info->parents[k]);
                L[i] += share * c->rule.N[q][k];
                ta_add3(dL[i], share, c->rule.dN[q][k]);
            }
        c->b[q][edge] = L[0] * L[1] * (L[0] - L[1]);
        ta_add3(c->db[q][edge], L[1] * (2 * L[0] - L[1]), dL[0]);
        ta_add3(c->db[q][edge], L[0] * (L[0] - 2 * L[1]), dL[1]);
    }
}

static void prepare(ta_shape shape, cubics *c) {
    const ta_shape_info *info = ta_shape_of(shape);
    ta_shape_rule(shape, &c->rule);
    for (int k = info->vertex_count; k < info->node_count; k++)
        if (__builtin_popcount(info->parents[k]) == 2) add_cubic(info, c, k);
    for (int q = 0; q < c->rule.point_count; q++)
        for (int d = 0; d < 3; d++) {
            for (int k = 0; k < info->node_count; k++)
                c->shapes[k][d][q] = c->rule.dN[q][k][d], c->shapes[k][3][q] = c->rule.N[q][k];
            for (int edge = 0; edge < c->count; edge++) c->slopes[edge][d][q] = c->db[q][edge][d];
        }
}

/* By point: the volume that it stands for, and that times the products G of the reference coordinates' gradients. */
typedef struct metric {
    double volumes[TA_LANES], G[3][3][TA_LANES];
} metric;

#define EACH_POINT(q) _Pragma("omp simd") for (int q = 0; (q) < TA_LANES; (q)++) // NOLINT: it declares q.

/* For as many points from `first` on as a register holds. Those past the rule's last have no volume. */
static inline __attribute__((always_inline)) void find_metric(const ta_element *cell, const cubics *c, int first,
                                                              metric *m) {
    double J[3][3][TA_LANES] = {0}, duals[3][3][TA_LANES], radii[TA_LANES] = {0}, scales[TA_LANES];
    const double flat = cell->dimension == 2;
    for (int k = 0; k < cell->node_count; k++) {
#pragma GCC unroll 9
        for (int i = 0; i < 9; i++) {
            const double x = cell->xyz[k][i % 3] - cell->xyz[0][i % 3];
            EACH_POINT(q) J[i / 3][i % 3][q] += c->shapes[k][i / 3][first + q] * x;
        }
        EACH_POINT(q) radii[q] += c->shapes[k][3][first + q] * cell->xyz[k][0];
    }
    EACH_POINT(q) J[2][2][q] += flat;
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
        const int a = (i / 3 + 1) % 3, b = (i / 3 + 2) % 3, u = (i + 1) % 3, v = (i + 2) % 3;
        EACH_POINT(q) duals[i / 3][i % 3][q] = J[a][u][q] * J[b][v][q] - J[a][v][q] * J[b][u][q];
    }
    EACH_POINT(q) {
        const double determinant =
            J[0][0][q] * duals[0][0][q] + J[0][1][q] * duals[0][1][q] + J[0][2][q] * duals[0][2][q];
        const double weight = c->rule.weights[first + q] * (flat * radii[q] + 1 - flat);
        m->volumes[q] = weight * determinant, scales[q] = determinant > 0 ? weight / determinant : 0;
    }
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
        double(*a)[TA_LANES] = duals[i / 3], (*b)[TA_LANES] = duals[i % 3];
        EACH_POINT(q) m->G[i / 3][i % 3][q] = scales[q] * (a[0][q] * b[0][q] + a[1][q] * b[1][q] + a[2][q] * b[2][q]);
    }
}

typedef struct estimate {
    double k2[COLUMNS], energies[COLUMNS];
    double (*values)[COLUMNS]; /* By node: the real and the imaginary part of each field. */
    edge_sums *edges;          /* By middle node. */
} estimate;

TA_CLONED static void add_cell(estimate *e, const ta_element *cell, const cubics *c) {
    double residuals[MAX_EDGES][COLUMNS] = {{0}}, stiffnesses[MAX_EDGES][TA_LANES] = {{0}};
    metric m;
    for (int q = 0; q < c->rule.point_count; q++) {
        const int lane = q % TA_LANES;
        if (lane == 0) find_metric(cell, c, q, &m);
        for (int edge = 0; edge < c->count && lane == 0; edge++)
#pragma GCC unroll 9
            for (int i = 0; i < 9; i++) {
                const double *a = c->slopes[edge][i / 3] + q, *b = c->slopes[edge][i % 3] + q;
                EACH_POINT(j) stiffnesses[edge][j] += a[j] * m.G[i / 3][i % 3][j] * b[j];
            }
        double p[COLUMNS] = {0}, dp[3][COLUMNS] = {{0}}, flux[3][COLUMNS], load[COLUMNS];
        for (int k = 0; k < cell->node_count; k++) {
            const double *values = e->values[cell->nodes[k]], N = c->rule.N[q][k], *dN = c->rule.dN[q][k];
#pragma omp simd
            for (int i = 0; i < COLUMNS; i++) {
                p[i] += N * values[i];
                dp[0][i] += dN[0] * values[i], dp[1][i] += dN[1] * values[i], dp[2][i] += dN[2] * values[i];
            }
        }
#pragma omp simd
        for (int i = 0; i < COLUMNS; i++) {
            for (int d = 0; d < 3; d++)
                flux[d][i] = m.G[d][0][lane] * dp[0][i] + m.G[d][1][lane] * dp[1][i] + m.G[d][2][lane] * dp[2][i];
            load[i] = m.volumes[lane] * e->k2[i] * p[i];
            e->energies[i] += flux[0][i] * dp[0][i] + flux[1][i] * dp[1][i] + flux[2][i] * dp[2][i] + load[i] * p[i];
        }
        for (int edge = 0; edge < c->count; edge++) {
            const double *db = c->db[q][edge], b = c->b[q][edge];
#pragma omp simd
            for (int i = 0; i < COLUMNS; i++)
                residuals[edge][i] += db[0] * flux[0][i] + db[1] * flux[1][i] + db[2] * flux[2][i] - b * load[i];
        }
    }
    for (int edge = 0; edge < c->count; edge++) {
        edge_sums *sums = &e->edges[cell->nodes[c->middles[edge]]];
        const double sign = cell->nodes[c->ends[edge][0]] < cell->nodes[c->ends[edge][1]] ? 1 : -1;
        for (int i = 0; i < COLUMNS; i++) sums->residuals[i] += sign * residuals[edge][i];
        for (int lane = 0; lane < TA_LANES; lane++) sums->stiffness += stiffnesses[edge][lane];
    }
}

/* A cell's nodes lie anywhere in memory. */
static void fetch_cell(const estimate *e, const ta_device *device, int index) {
    for (int slot = device->cells.start[index]; slot < device->cells.start[index + 1]; slot++) {
        const int node = device->cells.nodes[slot];
        __builtin_prefetch(device->xyz_m[node]), __builtin_prefetch(e->values[node]);
        __builtin_prefetch(&e->edges[node]), __builtin_prefetch(&e->edges[node].stiffness);
    }
}

static void leave_out(estimate *e, const ta_elements *list, int index) {
    for (int slot = list->start[index]; slot < list->start[index + 1]; slot++)
        e->edges[list->nodes[slot]].is_left_out = true;
}

/* The residual lacks the terms of a material, and of a boundary that lets through a flow which varies along it. */
static void leave_out_other_equations(estimate *e, const ta_device *device) {
    for (int cell = 0; device->materials && cell < device->cells.count; cell++)
        if (device->materials[cell] >= 0) leave_out(e, &device->cells, cell);
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++) {
        const ta_boundary_kind kind = patch->boundary->kind;
        const bool uniform =
            ta_boundary_is_body(kind) && ta_norm3(patch->boundary->direction) == 0 && device->dimension == 3;
        if (uniform || kind == TA_WALL || kind == TA_LOSSLESS || kind == TA_SYMMETRY) continue;
        for (int f = 0; f < patch->faces.count; f++) leave_out(e, &patch->faces, f);
        for (int f = 0; f < patch->back.count; f++) leave_out(e, &patch->back, f);
    }
}

static ta_status find_shifts(ta_pool *scratch, const ta_device *device, int count, const ta_field *fields,
                             double *shifts, ta_error *err) {
    estimate e = {.values = ta_pool_alloc(scratch, device->node_count, sizeof *e.values),
                  .edges = TA_NEW(scratch, edge_sums, device->node_count)};
    cubics *shapes = TA_NEW(scratch, cubics, TA_SHAPES);
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < 2 * count; i++) {
        e.k2[i] = fields[i / 2].wavenumber_per_m * fields[i / 2].wavenumber_per_m;
        for (int node = 0; node < device->node_count; node++)
            e.values[node][i] = (i % 2 ? fields[i / 2].im : fields[i / 2].re)[node];
    }
    for (int index = 0; index < device->cells.count; index++) {
        if (index + 2 < device->cells.count) fetch_cell(&e, device, index + 2);
        ta_element cell;
        ta_element_get(&device->cells, index, device->xyz_m, &cell);
        if (!shapes[cell.shape].count) prepare(cell.shape, &shapes[cell.shape]);
        add_cell(&e, &cell, &shapes[cell.shape]);
    }
    leave_out_other_equations(&e, device);
    double errors[COLUMNS] = {0};
    for (const edge_sums *sums = e.edges; sums < e.edges + device->node_count; sums++)
        for (int i = 0; i < COLUMNS && sums->stiffness > 0 && !sums->is_left_out; i++)
            errors[i] += sums->residuals[i] * sums->residuals[i] / sums->stiffness;
    for (size_t i = 0; i < (size_t)count; i++) {
        const double energy = e.energies[2 * i] + e.energies[2 * i + 1];
        shifts[i] = energy > 0 ? EFFECTIVITY * (errors[2 * i] + errors[2 * i + 1]) / energy : 0;
    }
    return TA_OK;
}

ta_status ta_field_shifts(const ta_device *device, int count, const ta_field *fields, double *shifts, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, find_shifts(&scratch, device, count, fields, shifts, err));
}

double ta_dispersion_length_m(const ta_device *device) {
    double volume = 0, fourth_powers = 0;
    for (int index = 0; index < device->cells.count; index++) {
        ta_element cell;
        double centre[3], x[3], J[3][3] = {{0}}, normal[3];
        ta_element_get(&device->cells, index, device->xyz_m, &cell);
        ta_reference_centre(cell.shape, centre);
        ta_element_map(&cell, centre, x, J);
        ta_cross3(J[0], J[1], normal);
        static const double REFERENCE_VOLUMES[TA_SHAPES] = {
            [TA_TRI6] = 0.5, [TA_QUAD9] = 4, [TA_TET10] = 1.0 / 6, [TA_PRISM18] = 1, [TA_HEX27] = 8};
        const double own =
            REFERENCE_VOLUMES[cell.shape] * (cell.dimension == 2 ? normal[2] * x[0] : ta_dot3(normal, J[2]));
        const double length = LENGTH_PER_EDGE[cell.shape] * ta_element_longest_edge(&cell);
        volume += own;
        fourth_powers += own * (length * length) * (length * length);
    }
    return pow(fourth_powers / volume, 0.25);
}
