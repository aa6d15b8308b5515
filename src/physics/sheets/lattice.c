#include "physics/sheets/lattice.h"

#include <stdlib.h>
#include <string.h>

static ta_shape shape_of(const ta_lattice *l, int face) { return l->outline->list->shapes[face]; }

/* The last j that goes with an i, in a figure of this many steps. */
static int last_j(ta_shape shape, int steps, int i) {
    return shape == TA_LINE3 ? 0 : shape == TA_TRI6 ? steps - i : steps;
}

static size_t place_of(const ta_lattice *l, int face, int i, int j) {
    return l->firsts[face] + (size_t)j * (l->steps[face] + 1) + i;
}

int ta_lattice_node(const ta_lattice *l, int face, int i, int j) { return l->numbers[place_of(l, face, i, j)]; }

void ta_lattice_place(const ta_lattice *l, int face, double i, double j, double u[3]) {
    const bool is_simplex = shape_of(l, face) == TA_TRI6;
    u[0] = i / l->steps[face], u[1] = j / l->steps[face], u[2] = 0;
    for (int d = 0; d < (shape_of(l, face) == TA_LINE3 ? 1 : 2) && !is_simplex; d++) u[d] = 2 * u[d] - 1;
}

/* A node is known by the vertices that it lies between, with their weights. */
typedef struct address {
    int pairs[4][2];
    int face, i, j;
} address;

static int by_vertex(const void *a, const void *b) { return *(const int *)b - *(const int *)a; }
static int by_address(const void *a, const void *b) { return memcmp(a, b, sizeof(int[4][2])); }

static address address_of(const ta_lattice *l, int face, int i, int j) {
    const int n = l->steps[face];
    const int of_simplex[4] = {(n - i - j) * n, i * n, j * n, 0},
              of_square[4] = {(n - i) * (n - j), i * (n - j), i * j, (n - i) * j};
    const int *weights = shape_of(l, face) == TA_QUAD9 ? of_square : of_simplex;
    address a = {.face = face, .i = i, .j = j};
    for (int k = 0; k < 4; k++)
        if (weights[k] > 0)
            a.pairs[k][0] = 1 + l->outline->faces[face].vertices[k], a.pairs[k][1] = weights[k] % (n * n);
    qsort(a.pairs, 4, sizeof *a.pairs, by_vertex);
    return a;
}

static ta_status number_nodes(ta_pool *pool, ta_pool *scratch, ta_lattice *l, size_t most, ta_error *err) {
    const ta_outline *o = l->outline;
    address *addresses = TA_NEW(scratch, address, most);
    l->numbers = TA_NEW(pool, int, most);
    l->xyz_m = ta_pool_alloc(pool, most, sizeof *l->xyz_m);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    size_t count = 0;
    for (int f = 0; f < o->list->count; f++)
        for (int i = 0; i <= l->steps[f]; i++)
            for (int j = 0; j <= last_j(shape_of(l, f), l->steps[f], i); j++)
                addresses[count++] = address_of(l, f, i, j);
    qsort(addresses, count, sizeof *addresses, by_address);
    for (const address *a = addresses; a < addresses + count; a++) {
        if (a == addresses || by_address(a - 1, a) != 0) {
            ta_element face;
            double u[3], J[3][3];
            ta_element_get(o->list, a->face, o->device->xyz_m, &face);
            ta_lattice_place(l, a->face, a->i, a->j, u);
            ta_element_map(&face, u, l->xyz_m[l->node_count++], J);
        }
        l->numbers[place_of(l, a->face, a->i, a->j)] = l->node_count - 1;
    }
    return TA_OK;
}

static void list_cells(ta_lattice *l, int face) {
    const ta_shape shape = shape_of(l, face);
    const int degree = l->degree, last = l->steps[face] - degree;
    for (int i = 0; i <= last; i += degree)
        for (int j = 0; j <= last_j(shape, last, i); j += degree) {
            l->cells[l->cell_count++] = (ta_cell){face, i, j, 1};
            if (shape == TA_TRI6 && i + j < last)
                l->cells[l->cell_count++] = (ta_cell){face, i + degree, j + degree, -1};
        }
}

ta_status ta_lattice_create(ta_pool *pool, const ta_outline *outline, int degree, const int *divisions, ta_lattice *out,
                            ta_error *err) {
    const int count = outline->list->count;
    const bool is_line = outline->device->dimension == 2;
    *out = (ta_lattice){outline, degree, TA_NEW(pool, int, count), TA_NEW(pool, size_t, count), .node_count = 0};
    TA_TRY(ta_pool_check(pool, err));
    size_t places = 0, cells = 0;
    for (int f = 0; f < count; f++) {
        const size_t steps = out->steps[f] = degree * divisions[f];
        out->firsts[f] = places;
        places += (steps + 1) * (is_line ? 1 : steps + 1), cells += (size_t)divisions[f] * (is_line ? 1 : divisions[f]);
    }
    out->cells = TA_NEW(pool, ta_cell, cells);
    ta_pool scratch = {0};
    TA_TRY(ta_pool_finish(&scratch, number_nodes(pool, &scratch, out, places, err)));
    for (int f = 0; f < count; f++) list_cells(out, f);
    return TA_OK;
}

int ta_edge_node(const ta_lattice *l, int face, int k, int step) {
    static const int OF_SIMPLEX[4][2] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}},
                     OF_SQUARE[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    const int(*from)[2] = (shape_of(l, face) == TA_QUAD9 ? OF_SQUARE : OF_SIMPLEX) + k, rest = l->steps[face] - step;
    const int(*to)[2] = shape_of(l, face) == TA_LINE3 ? from : from + 1;
    return l->numbers[place_of(l, face, rest * (*from)[0] + step * (*to)[0], rest * (*from)[1] + step * (*to)[1])];
}

int ta_cell_nodes(const ta_lattice *l, const ta_cell *cell, int nodes[TA_MAX_CELL_NODES]) {
    int count = 0;
    for (int a = 0; a <= l->degree; a++)
        for (int b = 0; b <= last_j(shape_of(l, cell->face), l->degree, a); b++)
            nodes[count++] = l->numbers[place_of(l, cell->face, cell->i + cell->sign * a, cell->j + cell->sign * b)];
    return count;
}

/* Silvester's polynomials, x (x - 1) ... (x - k + 1) / k!, and their slopes. Lagrange's are their products. */
typedef struct factors {
    double value[TA_MAX_CELL_DEGREE + 1], slope[TA_MAX_CELL_DEGREE + 1];
} factors;

static factors factors_at(int degree, double x) {
    factors f = {{1}, {0}};
    for (int k = 1; k <= degree; k++)
        f.slope[k] = (f.slope[k - 1] * (x - k + 1) + f.value[k - 1]) / k, f.value[k] = f.value[k - 1] * (x - k + 1) / k;
    return f;
}

static factors along_line(int degree, double x) {
    const factors up = factors_at(degree, x), down = factors_at(degree, degree - x);
    factors f = {{0}, {0}};
    for (int k = 0; k <= degree; k++) {
        f.value[k] = up.value[k] * down.value[degree - k];
        f.slope[k] = up.slope[k] * down.value[degree - k] - up.value[k] * down.slope[degree - k];
    }
    return f;
}

/* At (x, y), in steps from the cell's start. The slopes are by step. */
static void evaluate(ta_shape shape, int degree, double x, double y, double *N, double (*slopes)[2]) {
    const bool is_triangle = shape == TA_TRI6;
    const factors X = is_triangle ? factors_at(degree, x) : along_line(degree, x);
    const factors Y = shape == TA_QUAD9 ? along_line(degree, y) : factors_at(degree, y),
                  Z = factors_at(degree, degree - x - y);
    for (int a = 0, k = 0; a <= degree; a++)
        for (int b = 0; b <= last_j(shape, degree, a); b++, k++) {
            const double z = is_triangle ? Z.value[degree - a - b] : 1, dz = is_triangle ? Z.slope[degree - a - b] : 0;
            N[k] = X.value[a] * Y.value[b] * z;
            slopes[k][0] = Y.value[b] * (X.slope[a] * z - X.value[a] * dz);
            slopes[k][1] = X.value[a] * (Y.slope[b] * z - Y.value[b] * dz);
        }
}

/* The area is that of one step squared. */
static void point_in_cell(const ta_lattice *l, const ta_cell *cell, double x, double y, ta_sheet_point *p) {
    const ta_outline *o = l->outline;
    const ta_shape shape = shape_of(l, cell->face);
    const int *nodes = ta_nodes_of(o->list, cell->face);
    const double by_step = cell->sign * (shape == TA_TRI6 ? 1.0 : 2.0) / l->steps[cell->face];
    double u[3], dN[TA_MAX_NODES][3], G[2][3] = {{0}, {0, 0, shape == TA_LINE3}};
    p->face = cell->face, p->node_count = ta_cell_nodes(l, cell, p->nodes);
    evaluate(shape, l->degree, x, y, p->N, p->slopes);
    ta_lattice_place(l, cell->face, cell->i + cell->sign * x, cell->j + cell->sign * y, u);
    ta_shape_evaluate(shape, u, p->air_N, dN);
    memset(p->xyz_m, 0, sizeof p->xyz_m);
    for (int k = 0; k < ta_shape_of(shape)->node_count; k++) {
        ta_add3(p->xyz_m, p->air_N[k], o->device->xyz_m[nodes[k]]);
        for (int d = 0; d < o->device->dimension - 1; d++)
            ta_add3(G[d], by_step * dN[k][d], o->device->xyz_m[nodes[k]]);
    }
    ta_cross3(G[0], G[1], p->normal);
    const double area_m2 = ta_norm3(p->normal), length_m = ta_norm3(G[0]);
    for (int d = 0; d < 3; d++) p->normal[d] /= area_m2, p->tangents[0][d] = G[0][d] / length_m;
    ta_cross3(p->normal, p->tangents[0], p->tangents[1]);
    const double lean_m = ta_dot3(G[1], p->tangents[0]);
    for (int k = 0; k < p->node_count; k++) {
        p->slopes[k][0] /= length_m;
        p->slopes[k][1] = (p->slopes[k][1] - lean_m * p->slopes[k][0]) * length_m / area_m2;
    }
    p->area_m2 = shape == TA_LINE3 ? 2 * M_PI * fabs(p->xyz_m[0]) * area_m2 : area_m2;
}

int ta_cell_point_count(const ta_lattice *l) {
    return (l->degree + 1) * (l->outline->device->dimension == 2 ? 1 : l->degree + 1);
}

/* Point k of n, on 0 to 1, by Newton's method on Legendre's polynomial. */
static double gauss_point(int n, int k, double *weight) {
    double x = cos(M_PI * (k + 0.75) / (n + 0.5)), slope = 1;
    for (int round = 0; round < 5; round++) {
        double value = 1, before = 0;
        for (int j = 1; j <= n; j++) {
            const double next = ((2 * j - 1) * x * value - (j - 1) * before) / j;
            before = value, value = next;
        }
        slope = n * (x * value - before) / (x * x - 1);
        x -= value / slope;
    }
    *weight = 1 / ((1 - x * x) * slope * slope);
    return (1 - x) / 2;
}

/* A triangle takes the square's rule with one side collapsed. */
void ta_cell_point(const ta_lattice *l, const ta_cell *cell, int q, ta_sheet_point *out) {
    const ta_shape shape = shape_of(l, cell->face);
    const int n = l->degree + 1;
    double weights[2] = {1, 1.0 / l->degree};
    const double x = gauss_point(n, q % n, &weights[0]), y = shape == TA_LINE3 ? 0 : gauss_point(n, q / n, &weights[1]);
    const double width = shape == TA_TRI6 ? 1 - x : 1;
    point_in_cell(l, cell, l->degree * x, l->degree * width * y, out);
    out->area_m2 *= weights[0] * weights[1] * width * l->degree * l->degree;
}

void ta_face_point(const ta_lattice *l, int face, const double u[3], ta_sheet_point *out) {
    const ta_shape shape = shape_of(l, face);
    const int degree = l->degree, steps = l->steps[face];
    const double x = fmin(1, fmax(0, shape == TA_TRI6 ? u[0] : (u[0] + 1) / 2)) * steps;
    const double y = shape == TA_LINE3 ? 0
                                       : fmin(shape == TA_TRI6 ? steps - x : steps,
                                              fmax(0, shape == TA_TRI6 ? u[1] : (u[1] + 1) / 2) * steps);
    ta_cell cell = {face, (int)fmin(floor(x / degree) * degree, steps - degree), 0, 1};
    cell.j = (int)fmin(floor(y / degree) * degree, last_j(shape, steps - degree, cell.i));
    if (shape == TA_TRI6 && x + y - cell.i - cell.j > degree && cell.i + cell.j < steps - degree)
        cell = (ta_cell){face, cell.i + degree, cell.j + degree, -1};
    point_in_cell(l, &cell, cell.sign * (x - cell.i), cell.sign * (y - cell.j), out);
    out->area_m2 = 0;
}
