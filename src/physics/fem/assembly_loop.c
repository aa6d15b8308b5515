#include "physics/fem/assembly_loop.h"

#include <math.h>
#include <string.h>

enum { MAX_PAIRS = TA_MAX_NODES * (TA_MAX_NODES + 1) / 2 };

/* Elements of one shape, one in each lane of a register. The matrices are lower triangles, by rows. */
typedef struct batch {
    ta_register x[TA_MAX_NODES][3], w;
    ta_register mass[MAX_PAIRS], stiffness[MAX_PAIRS];
    ta_register openness, viscosity, smoothing, gradients[TA_MAX_NODES][TA_MAX_NODES][3];
    ta_shape shape;
    int count, members[TA_WIDTH];
} batch;

static inline void cross(const ta_register *a, const ta_register *b, ta_register *out) {
    out[0] = a[1] * b[2] - a[2] * b[1];
    out[1] = a[2] * b[0] - a[0] * b[2];
    out[2] = a[0] * b[1] - a[1] * b[0];
}

/* The tangents a[d] = dx/du_d, completed by unit normals, have the reciprocal basis b[d] / volume = grad u_d. */
static inline void map_point(const batch *t, int n, int dimension, const double (*dN)[3], ta_register b[3][3],
                             ta_register *volume) {
    ta_register a[3][3] = {0};
    for (int k = 0; k < n; k++)
#pragma GCC unroll 9
        for (int i = 0; i < 9; i++) a[i / 3][i % 3] += dN[k][i / 3] * t->x[k][i % 3];
    if (dimension == 1) a[1][0] = a[1][1] = (ta_register){0}, a[1][2] = (ta_register){0} + 1;
    cross(a[0], a[1], b[2]);
    if (dimension < 3) {
        ta_register length = b[2][0] * b[2][0] + b[2][1] * b[2][1] + b[2][2] * b[2][2];
        for (int lane = 0; lane < TA_WIDTH; lane++) length[lane] = 1 / sqrt(length[lane]);
        for (int i = 0; i < 3; i++) a[2][i] = b[2][i] * length, b[2][i] = (ta_register){0};
    }
    cross(a[1], a[2], b[0]);
    cross(a[2], a[0], b[1]);
    if (dimension == 1) b[1][0] = b[1][1] = b[1][2] = (ta_register){0};
    *volume = a[0][0] * b[0][0] + a[0][1] * b[0][1] + a[0][2] * b[0][2];
}

/* Multiplies dv by 2 pi r, and gives r, if the mesh is axisymmetric. */
static inline ta_register revolve(const ta_assembly *j, const batch *t, int n, const double *N, ta_register *dv) {
    ta_register radius = {0};
    if (j->pattern->space->device->dimension == 3) return radius;
    for (int k = 0; k < n; k++) radius += N[k] * t->x[k][0];
    for (int lane = 0; lane < TA_WIDTH; lane++) (*dv)[lane] *= 2 * M_PI * fabs(radius[lane]);
    return radius;
}

/* gradients = integral of N_a grad N_c;  mass = integral of viscosity N_a N_c / r^2;  and with m_a the mean of grad
 * N_a, stiffness = integral of permeability grad N_a . grad N_c + smoothing (grad N_a - m_a) . (grad N_c - m_c), over
 * the viscosity. */
static void integrate_flow(const ta_assembly *j, batch *t) {
    const ta_rule *rule = &j->rules[t->shape];
    const int n = ta_shape_of(t->shape)->node_count, dimension = ta_shape_of(t->shape)->dimension;
    ta_register sums[TA_MAX_NODES][3] = {0}, measure = {0};
    memset(t->mass, 0, sizeof(ta_register) * n * (n + 1) / 2);
    memset(t->stiffness, 0, sizeof(ta_register) * n * (n + 1) / 2);
    for (int a = 0; a < n; a++) memset(t->gradients[a], 0, sizeof *t->gradients[a] * n);
    for (int q = 0; q < rule->point_count; q++) {
        const double *N = rule->N[q], (*dN)[3] = rule->dN[q];
        ta_register b[3][3], volume, g[TA_MAX_NODES][3];
        map_point(t, n, dimension, dN, b, &volume);
        ta_register dv = rule->weights[q] * volume;
        const ta_register radius = revolve(j, t, n, N, &dv), inverse = 1 / volume, open = t->openness * dv;
        const ta_register scale = (t->w + t->smoothing) * dv;
        measure += dv;
        for (int a = 0, pair = 0; a < n; a++) {
#pragma GCC unroll 3
            for (int i = 0; i < 3; i++)
                sums[a][i] += dv * (g[a][i] = inverse * (dN[a][0] * b[0][i] + dN[a][1] * b[1][i] + dN[a][2] * b[2][i]));
            const ta_register gx = scale * g[a][0], gy = scale * g[a][1], gz = scale * g[a][2];
            for (int c = 0; c <= a; c++) t->stiffness[pair++] += gx * g[c][0] + gy * g[c][1] + gz * g[c][2];
        }
        for (int a = 0; a < n; a++)
            for (int c = 0; c < n; c++)
#pragma GCC unroll 3
                for (int i = 0; i < 3; i++) t->gradients[a][c][i] += N[a] * open * g[c][i];
        for (int a = 0, pair = 0; j->mass && a < n; a++)
            for (int c = 0; c <= a; c++) t->mass[pair++] += N[a] * N[c] * open * t->viscosity / (radius * radius);
    }
    for (int a = 0, pair = 0; a < n; a++)
        for (int c = 0; c <= a; c++)
            t->stiffness[pair++] -=
                t->smoothing / measure * (sums[a][0] * sums[c][0] + sums[a][1] * sums[c][1] + sums[a][2] * sums[c][2]);
}

static void integrate(const ta_assembly *j, batch *t) {
    const ta_rule *rule = &j->rules[t->shape];
    const int n = ta_shape_of(t->shape)->node_count, dimension = ta_shape_of(t->shape)->dimension;
    memset(t->mass, 0, sizeof(ta_register) * n * (n + 1) / 2);
    memset(t->stiffness, 0, sizeof(ta_register) * n * (n + 1) / 2);
    for (int q = 0; q < rule->point_count; q++) {
        const double *N = rule->N[q], (*dN)[3] = rule->dN[q];
        ta_register b[3][3], volume, g[TA_MAX_NODES][3];
        map_point(t, n, dimension, dN, b, &volume);
        ta_register dv = rule->weights[q] * volume;
        revolve(j, t, n, N, &dv);
        dv *= t->w;
        for (int a = 0, pair = 0; j->mass && a < n; a++)
            for (int c = 0; c <= a; c++) t->mass[pair++] += N[a] * N[c] * dv;
        const ta_register scale = dv / (volume * volume);
        for (int a = 0, pair = 0; j->stiffness && a < n; a++) {
#pragma GCC unroll 3
            for (int i = 0; i < 3; i++) g[a][i] = dN[a][0] * b[0][i] + dN[a][1] * b[1][i] + dN[a][2] * b[2][i];
            const ta_register gx = scale * g[a][0], gy = scale * g[a][1], gz = scale * g[a][2];
            for (int c = 0; c <= a; c++) t->stiffness[pair++] += gx * g[c][0] + gy * g[c][1] + gz * g[c][2];
        }
    }
}

static void load(const ta_assembly *j, batch *t) {
    const ta_elements *elements = j->pattern->elements;
    double(*xyz_m)[3] = j->pattern->space->device->xyz_m;
    for (int lane = 0; lane < TA_WIDTH; lane++) { /* Spare lanes repeat the first element. */
        const int e = j->pattern->order[t->members[lane < t->count ? lane : 0]];
        for (int k = 0; k < elements->start[e + 1] - elements->start[e]; k++) {
            const int node = elements->nodes[elements->start[e] + k];
            for (int i = 0; i < 3; i++) t->x[k][i][lane] = xyz_m[node][i];
        }
        t->w[lane] = j->w ? j->w[e] : 1;
        if (!j->flow_cells) continue;
        const ta_flow_cell *cell = &j->flow_cells[e];
        t->openness[lane] = cell->openness, t->viscosity[lane] = cell->viscosity;
        t->w[lane] = cell->permeability_m2 / cell->viscosity, t->smoothing[lane] = cell->smoothing_m2 / cell->viscosity;
    }
}

static void scatter(const ta_pattern *p, const batch *t, const ta_register *pairs, int first, int end, double *values) {
    const int n = ta_shape_of(t->shape)->node_count, size = p->sides * n;
    for (int lane = 0; lane < t->count; lane++)
        for (int row = 0; row < size; row++) {
            const int e = t->members[lane], local = p->locals[p->start[e] + row], a = row < n ? row : row - n;
            if (local < first || local >= end) continue;
            for (int side = 0; side < p->sides; side++) {
                const int *slots = p->slots + p->slot_start[e] + (size_t)size * row + (size_t)n * side;
                const double sign = (row >= n) == side ? 1 : -1;
                for (int c = 0; c <= a; c++) values[slots[c]] += sign * pairs[a * (a + 1) / 2 + c][lane];
                for (int c = a + 1; c < n; c++) values[slots[c]] += sign * pairs[c * (c + 1) / 2 + a][lane];
            }
        }
}

static void scatter_gradients(const ta_pattern *p, const batch *t, bool transpose, int first, int end,
                              double (*values)[3]) {
    const int n = ta_shape_of(t->shape)->node_count;
    for (int lane = 0; lane < t->count; lane++)
        for (int a = 0; a < n; a++) {
            const int e = t->members[lane], local = p->locals[p->start[e] + a];
            const int *slots = p->slots + p->slot_start[e] + (size_t)n * a;
            for (int c = 0; c < n && first <= local && local < end; c++) {
                const ta_register *entry = transpose ? t->gradients[c][a] : t->gradients[a][c];
                for (int i = 0; i < 3; i++) values[slots[c]][i] += entry[i][lane];
            }
        }
}

static void flush(const ta_assembly *j, batch *t, int first, int end) {
    if (t->count == 0) return;
    load(j, t);
    (j->flow_cells ? integrate_flow : integrate)(j, t);
    if (j->gradients) scatter_gradients(j->pattern, t, false, first, end, j->gradients);
    if (j->transposed) scatter_gradients(j->pattern, t, true, first, end, j->transposed);
    if (j->mass) scatter(j->pattern, t, t->mass, first, end, j->mass);
    if (j->stiffness) scatter(j->pattern, t, t->stiffness, first, end, j->stiffness);
    t->count = 0;
}

void TA_VARIANT(ta_assemble_rows)(const ta_assembly *j, int first, int end) {
    const ta_pattern *p = j->pattern;
    batch t;
    t.count = 0;
    for (t.shape = 0; t.shape < TA_SHAPES; t.shape++) {
        for (int e = 0; e < p->count && j->rules[t.shape].point_count; e++) {
            bool touches = false;
            for (int k = p->start[e]; k < p->start[e + 1]; k++) touches |= first <= p->locals[k] && p->locals[k] < end;
            if (touches && p->elements->shapes[p->order[e]] == t.shape) t.members[t.count++] = e;
            if (t.count == TA_WIDTH) flush(j, &t, first, end);
        }
        flush(j, &t, first, end);
    }
}
