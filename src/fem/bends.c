#include "fem/bends.h"

#include <string.h>

#include "mesh/vector.h"

/* The first and second derivatives of a shape's functions at its centre. */
typedef struct stencil {
    double dN[TA_MAX_NODES][3], ddN[TA_MAX_NODES][3][3];
} stencil;

/* Central differences are exact, since the functions are quadratic along each coordinate. */
static void make_stencil(ta_shape shape, stencil *out) {
    const ta_shape_info *info = ta_shape_of(shape);
    double centre[3] = {0}, N[TA_MAX_NODES];
    for (int v = 0; v < info->vertex_count; v++) ta_add3(centre, 1.0 / info->vertex_count, info->nodes[v]);
    *out = (stencil){0};
    ta_shape_evaluate(shape, centre, N, out->dN);
    for (int d = 0; d < info->dimension; d++)
        for (int side = -1; side <= 1; side += 2) {
            double at[3] = {centre[0], centre[1], centre[2]}, dN[TA_MAX_NODES][3] = {0};
            at[d] += side;
            ta_shape_evaluate(shape, at, N, dN);
            for (int k = 0; k < info->node_count; k++) ta_add3(out->ddN[k][d], side / 2.0, dN[k]);
        }
}

/* At the cell's centre. Taking u's tangent plane away first cancels the curvature of the cell's own map. */
static void find_hessian(const ta_device *device, const stencil *s, int e, const double *u, double H[3][3]) {
    const int *nodes = device->cells.nodes + device->cells.start[e];
    const int n = device->cells.start[e + 1] - device->cells.start[e];
    double tangents[3][3] = {[2][2] = device->dimension == 2}, slopes[3] = {0}, duals[3][3], gradient[3] = {0};
    for (int k = 0; k < n; k++)
        for (int d = 0; d < device->dimension; d++) {
            ta_add3(tangents[d], s->dN[k][d], device->xyz_m[nodes[k]]);
            slopes[d] += s->dN[k][d] * u[nodes[k]];
        }
    for (int d = 0; d < 3; d++) ta_cross3(tangents[(d + 1) % 3], tangents[(d + 2) % 3], duals[d]);
    const double per_volume = 1 / ta_dot3(tangents[0], duals[0]);
    for (int d = 0; d < 3; d++) ta_add3(gradient, slopes[d] * per_volume, duals[d]);
    double curvatures[3][3] = {0};
    for (int k = 0; k < n; k++) {
        const double rest = u[nodes[k]] - ta_dot3(gradient, device->xyz_m[nodes[k]]);
        for (int d = 0; d < 3; d++) ta_add3(curvatures[d], rest * per_volume * per_volume, s->ddN[k][d]);
    }
    memset(H, 0, 3 * sizeof *H);
    for (int d = 0; d < 3; d++) {
        double row[3] = {0};
        for (int i = 0; i < 3; i++) ta_add3(row, curvatures[d][i], duals[i]);
        for (int i = 0; i < 3; i++) ta_add3(H[i], duals[d][i], row);
    }
}

static void rotate(double *a, double *b, double cosine, double sine) {
    const double first = cosine * *a - sine * *b;
    *b = sine * *a + cosine * *b;
    *a = first;
}

/* Jacobi's method leaves the eigenvalues on H's diagonal, and the eigenvectors in the rows of V. */
static void diagonalise(double H[3][3], double V[3][3]) {
    for (int i = 0; i < 9; i++) V[i / 3][i % 3] = i / 3 == i % 3;
    const double small = 1e-6 * (1 + fabs(H[0][0]) + fabs(H[1][1]) + fabs(H[2][2]));
    for (int turn = 0, settled = 0; turn < 30 && settled < 3; turn++, settled++) {
        const int p = turn % 3, q = (turn + 1) % 3;
        if (fabs(H[p][q]) <= small) continue;
        const double half = (H[q][q] - H[p][p]) / 2;
        const double tangent = H[p][q] / (half + copysign(sqrt(half * half + H[p][q] * H[p][q]), half));
        const double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine;
        for (int i = 0; i < 3; i++) rotate(&H[i][p], &H[i][q], cosine, sine);
        for (int i = 0; i < 3; i++) rotate(&H[p][i], &H[q][i], cosine, sine), rotate(&V[p][i], &V[q][i], cosine, sine);
        settled = 0;
    }
}

void ta_bends_measure(const ta_device *device, const double *permeabilities_m2, double (*stretches)[3][3]) {
    stencil stencils[TA_SHAPES];
    for (ta_shape shape = 0; shape < TA_SHAPES; shape++) make_stencil(shape, &stencils[shape]);
    for (int e = 0; e < device->cells.count; e++) {
        double H[3][3];
        find_hessian(device, &stencils[device->cells.shapes[e]], e, permeabilities_m2, H);
        diagonalise(H, stretches[e]);
        for (int d = 0; d < 3; d++) {
            const double scale = 1 / sqrt(1 + fabs(H[d][d]));
            for (int i = 0; i < 3; i++) stretches[e][d][i] *= scale;
        }
    }
}
