#include "physics/sheets/shell.h"

#include <limits.h>
#include <string.h>

#include "numerics/linalg/dense.h"
#include "physics/sheets/resolution.h"

enum { STRAINS = 15, MOTIONS = 3, MAX_COLUMNS = 6 * TA_MAX_CELL_NODES };

/* The shear modulus is scaled by h^2 / (h^2 + this times the nodes' step squared), after Lyly, Stenberg and Vihinen, so
 * that no thinness locks it. The shortest kept wave is lowered by under 0.1 % by that. */
static const double shear_relief = 0.004;

static const double shear_correction = 5.0 / 6;

/* Square roots of a material's stiffnesses, so that the energy is a sum of squares. */
typedef struct roots {
    double area, shape, bent_area, bent_shape, shear, tension, mass, inertia;
} roots;

static roots roots_of(const ta_sheet_material *m, double step_m) {
    const double h = m->thickness_m, nu = m->poisson, C = m->young_pa * h / (1 - nu * nu), D = ta_rigidity(m);
    return (roots){.area = sqrt(C * (1 + nu) / 2),
                   .shape = sqrt(C * (1 - nu) / 2),
                   .bent_area = sqrt(D * (1 + nu) / 2),
                   .bent_shape = sqrt(D * (1 - nu) / 2),
                   .shear =
                       sqrt(shear_correction * C * (1 - nu) / 2 * h * h / (h * h + shear_relief * step_m * step_m)),
                   .tension = sqrt(m->tension_n_per_m),
                   .mass = sqrt(m->density_kg_per_m3 * h),
                   .inertia = sqrt(m->density_kg_per_m3 * h * h * h / 12)};
}

/* The strains that one way of node k makes. About an axis, the second tangent turns a vector as it carries it round. */
static void find_strains(const ta_sheet_point *p, int k, const ta_way *way, bool is_revolved, const roots *r,
                         double out[STRAINS]) {
    const double *v = way->vector;
    double D[2][3], strain[2][3] = {{0}}, bend[2][3] = {{0}}, e[2][2], b[2][2];
    for (int a = 0; a < 2; a++)
        for (int d = 0; d < 3; d++) D[a][d] = p->slopes[k][a] * v[d];
    if (is_revolved) ta_add3(D[1], p->N[k] / p->xyz_m[0], (const double[]){-v[2], 0, v[0]});
    for (int a = 0; a < 2; a++) {
        if (way->is_turn)
            ta_cross3(p->tangents[a], (const double[]){p->N[k] * v[0], p->N[k] * v[1], p->N[k] * v[2]}, strain[a]);
        if (way->is_turn) ta_cross3(D[a], p->normal, bend[a]);
        if (!way->is_turn) memcpy(strain[a], D[a], sizeof D[a]);
        for (int c = 0; c < 2; c++)
            e[a][c] = ta_dot3(strain[a], p->tangents[c]), b[a][c] = ta_dot3(bend[a], p->tangents[c]);
        out[7 + a] = r->shear * ta_dot3(strain[a], p->normal);
        for (int d = 0; d < 3; d++) out[9 + 3 * a + d] = way->is_turn ? 0 : r->tension * D[a][d];
    }
    out[0] = r->area * (e[0][0] + e[1][1]), out[1] = r->shape * (e[0][0] - e[1][1]),
    out[2] = r->shape * (e[0][1] + e[1][0]);
    out[3] = r->bent_area * (b[0][0] + b[1][1]), out[4] = r->bent_shape * (b[0][0] - b[1][1]),
    out[5] = r->bent_shape * (b[0][1] + b[1][0]);
    out[6] = 0.1 * r->shear * (e[0][1] - e[1][0]);
}

typedef struct assembler {
    const ta_lattice *lattice;
    const ta_freedoms *freedoms;
    ta_shell *shell;
    int *slots;                /* By unknown: its entry in the row in hand. */
    double *strains, *motions; /* A row for each of a cell's unknowns, with a part for each point. */
    double *stiffness, *mass;
} assembler;

static int list_unknowns(const assembler *a, const ta_cell *cell, int unknowns[MAX_COLUMNS]) {
    int nodes[TA_MAX_CELL_NODES], count = 0;
    for (int k = 0, node_count = ta_cell_nodes(a->lattice, cell, nodes); k < node_count; k++)
        for (int w = 0; w < a->freedoms->nodes[nodes[k]].count; w++)
            unknowns[count++] = a->freedoms->nodes[nodes[k]].ways[w].unknown;
    return count;
}

static void integrate(const assembler *a, const ta_cell *cell, int count) {
    const ta_lattice *l = a->lattice;
    const ta_outline *o = l->outline;
    const size_t points = ta_cell_point_count(l);
    ta_element face;
    ta_element_get(o->list, cell->face, o->device->xyz_m, &face);
    const roots r =
        roots_of(&o->spec->materials[o->faces[cell->face].part], ta_element_longest_edge(&face) / l->steps[cell->face]);
    memset(a->motions, 0, count * points * 2 * MOTIONS * sizeof(double));
    for (size_t q = 0; q < points; q++) {
        ta_sheet_point p;
        ta_cell_point(l, cell, (int)q, &p);
        const double weight = sqrt(p.area_m2);
        for (size_t k = 0, column = 0; k < (size_t)p.node_count; k++) {
            const ta_node_ways *node = &a->freedoms->nodes[p.nodes[k]];
            for (const ta_way *way = node->ways; way < node->ways + node->count; way++, column++) {
                double *strains = a->strains + STRAINS * (points * column + q);
                find_strains(&p, (int)k, way, o->device->dimension == 2, &r, strains);
                for (int i = 0; i < STRAINS; i++) strains[i] *= weight;
                ta_add3(a->motions + MOTIONS * (2 * (points * column + q) + way->is_turn),
                        weight * p.N[k] * (way->is_turn ? r.inertia : r.mass), way->vector);
            }
        }
    }
    ta_dense_multiply(count, count, STRAINS * (int)points, a->strains, false, a->strains, true, a->stiffness);
    ta_dense_multiply(count, count, 2 * MOTIONS * (int)points, a->motions, false, a->motions, true, a->mass);
}

static void add_cell(const assembler *a, const ta_cell *cell) {
    const ta_shell *s = a->shell;
    const ta_matrix *part = &s->parts[a->lattice->outline->faces[cell->face].part];
    int unknowns[MAX_COLUMNS];
    const int count = list_unknowns(a, cell, unknowns);
    integrate(a, cell, count);
    for (int i = 0; i < count; i++) {
        for (int k = s->K.start[unknowns[i]]; k < s->K.start[unknowns[i] + 1]; k++) a->slots[s->K.columns[k]] = k;
        for (int j = 0; j < count; j++) {
            const int k = a->slots[unknowns[j]];
            s->K.values[k] += a->stiffness[count * i + j], s->M.values[k] += a->mass[count * i + j];
            if (part->values != s->K.values) part->values[k] += a->stiffness[count * i + j];
        }
    }
}

static bool is_front(const ta_lattice *l, int cell) { return l->outline->faces[l->cells[cell].face].is_front; }

/* The cells of each unknown, as linked lists. */
typedef struct incidence {
    int *heads, *nexts, *cells;
} incidence;

/* Lists the columns of every row; or, while there is no room for them, only counts them. */
static size_t list_columns(const assembler *a, const incidence *in, int *start, int *columns) {
    size_t used = 0;
    memset(a->slots, 0, a->freedoms->count * sizeof *a->slots);
    for (int row = 0; row < a->freedoms->count; start[++row] = (int)used)
        for (int link = in->heads[row]; link; link = in->nexts[link]) {
            int unknowns[MAX_COLUMNS];
            for (int k = list_unknowns(a, &a->lattice->cells[in->cells[link]], unknowns); k-- > 0;) {
                if (a->slots[unknowns[k]] == row + 1) continue;
                if (columns) columns[used] = unknowns[k];
                a->slots[unknowns[k]] = row + 1, used++;
            }
        }
    return used;
}

static ta_status make_matrices(ta_pool *pool, ta_pool *scratch, const assembler *a, ta_error *err) {
    const ta_lattice *l = a->lattice;
    const size_t links = (size_t)l->cell_count * MAX_COLUMNS + 1;
    const int n = a->freedoms->count;
    const incidence in = {TA_NEW(scratch, int, n), TA_NEW(scratch, int, links), TA_NEW(scratch, int, links)};
    int *start = TA_NEW(pool, int, (size_t)n + 1), unknowns[MAX_COLUMNS];
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    for (int c = 0, link = 1; c < l->cell_count; c++)
        for (int k = is_front(l, c) ? list_unknowns(a, &l->cells[c], unknowns) : 0; k-- > 0; link++)
            in.cells[link] = c, in.nexts[link] = in.heads[unknowns[k]], in.heads[unknowns[k]] = link;
    const size_t size = list_columns(a, &in, start, NULL);
    if (size > INT_MAX) return TA_FAIL(err, TA_NO_MEMORY, "the sheet has too many faces; use a coarser mesh");
    int *columns = TA_NEW(pool, int, size);
    ta_shell *s = a->shell;
    s->layout = ta_layout_whole(n);
    s->K = s->M = (ta_matrix){TA_SPARSE, &s->layout, n, NULL, start, columns, TA_NEW(pool, double, size), NULL};
    s->M.values = TA_NEW(pool, double, size);
    for (int k = 0, count = l->outline->spec->material_count; k < count; k++) {
        s->parts[k] = s->K;
        if (count > 1 || a->freedoms->coil >= 0) s->parts[k].values = TA_NEW(pool, double, size);
    }
    TA_TRY(ta_pool_check(pool, err));
    list_columns(a, &in, start, columns);
    return TA_OK;
}

ta_status ta_shell_assemble(ta_pool *pool, const ta_lattice *lattice, const ta_freedoms *freedoms, double coil_kg,
                            double spring_n_per_m, ta_shell *out, ta_error *err) {
    ta_pool scratch = {0};
    const size_t rows = (size_t)MAX_COLUMNS * TA_MAX_CELL_NODES, square = (size_t)MAX_COLUMNS * MAX_COLUMNS;
    const assembler a = {lattice,
                         freedoms,
                         out,
                         TA_NEW(&scratch, int, freedoms->count),
                         TA_NEW(&scratch, double, rows *STRAINS),
                         TA_NEW(&scratch, double, 2 * rows * MOTIONS),
                         TA_NEW(&scratch, double, square),
                         TA_NEW(&scratch, double, square)};
    const ta_status status = make_matrices(pool, &scratch, &a, err);
    for (int c = 0; c < lattice->cell_count && status == TA_OK; c++)
        if (is_front(lattice, c)) add_cell(&a, &lattice->cells[c]);
    for (int k = 0; status == TA_OK && freedoms->coil == 0 && k < out->K.start[1]; k++)
        if (out->K.columns[k] == 0) out->K.values[k] += spring_n_per_m, out->M.values[k] += coil_kg;
    return ta_pool_finish(&scratch, status);
}
