#include "shape/repair/jacobians.h"

#include <string.h>

/* Jacobians, relative to the longest edge cubed (or squared) and to their own mean. Slivers of any use lie far above
 * the first; an element below the second would make the matrices needlessly ill-conditioned. */
static const double FLAT = 1e-11, TANGLED = 1e-3;

enum { GENTLE_ROUNDS = 6 }; /* That take a third of the curvature away, before a round takes all. */

/* The slopes of the shape functions where Jacobians are tested: at the quadrature points, then at the nodes. */
typedef struct probes {
    ta_rule rule;
    int count;
    double dN[TA_MAX_POINTS + TA_MAX_NODES][TA_MAX_NODES][3];
    int mirror[TA_MAX_NODES];
} probes;

typedef struct mender {
    ta_mesh *mesh;
    ta_elements *cells;
    probes *probes; /* By shape. */
    bool *moved;    /* The nodes that the last round moved. */
    bool *settled;  /* Those that have been made straight. */
    bool *touched;  /* The cells that were straightened. */
    int *tangled, tangled_count;
} mender;

static void prepare(ta_shape shape, probes *p) {
    const ta_shape_info *info = ta_shape_of(shape);
    ta_shape_rule(shape, &p->rule);
    memcpy(p->dN, p->rule.dN, sizeof p->rule.dN);
    p->count = p->rule.point_count;
    for (int k = 0; k < info->node_count; k++) {
        double N[TA_MAX_NODES];
        const double *u = info->nodes[k];
        ta_shape_evaluate(shape, u, N, p->dN[p->count++]);
        p->mirror[k] = ta_node_at(shape, (double[]){u[1], u[0], u[2]});
    }
}

static double determinant(int dimension, double J[3][3]) {
    double normal[3];
    ta_cross3(J[0], J[1], normal);
    return dimension == 3 ? ta_dot3(normal, J[2]) : normal[2];
}

typedef struct jacobians {
    double least, greatest, mean;
    double least_inside; /* At the quadrature points. */
} jacobians;

/* A simplex that is straight but for rounding has one Jacobian, which its edges give. */
static bool is_affine(const ta_element *cell, double longest, jacobians *out) {
    if (cell->vertex_count != cell->dimension + 1) return false;
    double J[3][3] = {{0}};
    for (int d = 0; d < cell->dimension; d++) ta_subtract3(cell->xyz[d + 1], cell->xyz[0], J[d]);
    const double value = determinant(cell->dimension, J);
    *out = (jacobians){value, value, value, value};
    return ta_element_bulge(cell) * (cell->dimension == 3 ? longest * longest : longest) <= 1e-3 * fabs(value);
}

static jacobians sample(const mender *m, const ta_element *cell, double longest) {
    jacobians j;
    if (is_affine(cell, longest, &j)) return j;
    const probes *p = &m->probes[cell->shape];
    j = (jacobians){INFINITY, -INFINITY, 0, INFINITY};
    for (int q = 0; q < p->count; q++) {
        double J[3][3];
        ta_element_tangents(cell, p->dN[q], J);
        const double value = determinant(cell->dimension, J);
        j.least = fmin(j.least, value);
        j.greatest = fmax(j.greatest, value);
        j.mean += value / p->count;
        if (q < p->rule.point_count) j.least_inside = j.least;
    }
    return j;
}

static double flat_limit(const ta_element *cell, double longest) {
    return FLAT * longest * longest * (cell->dimension == 3 ? longest : 1);
}

static bool is_sound(const jacobians *j, double flat) { return j->least > TANGLED * j->mean && j->mean > flat; }

static ta_element straightened(ta_element cell) {
    for (int k = cell.vertex_count; k < cell.node_count; k++) ta_element_straight_node(&cell, k, cell.xyz[k]);
    return cell;
}

static bool repeats_a_vertex(const ta_element *cell) {
    for (int v = 1; v < cell->vertex_count; v++)
        for (int w = 0; w < v; w++)
            if (cell->nodes[v] == cell->nodes[w]) return true;
    return false;
}

static ta_status refuse(const mender *m, const ta_element *cell, const char *fault, ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: the element at %s is %s; mesh that place again, with smaller elements or Mesh.Optimize = 1",
                   m->mesh->path, ta_place_of_element(cell).text, fault);
}

/* A tangled cell's sign is that of its straight form. So is that of a sliver which curving has turned inside out. */
static ta_status orient(mender *m, int e, ta_error *err) {
    ta_element cell;
    ta_element_get(m->cells, e, m->mesh->xyz, &cell);
    if (repeats_a_vertex(&cell)) return refuse(m, &cell, "flat: it names one node twice", err);
    const double longest = ta_element_longest_edge(&cell), flat = flat_limit(&cell, longest);
    jacobians j = sample(m, &cell, longest);
    if (is_sound(&j, flat)) return TA_OK;
    if (m->mesh->is_checked || !is_sound(&(jacobians){.least = -j.greatest, .mean = -j.mean}, flat)) {
        const ta_element straight = straightened(cell);
        j = sample(m, &straight, longest);
        m->tangled[m->tangled_count++] = e;
    }
    for (int k = 0; j.mean < 0 && k < cell.node_count; k++)
        ta_nodes_of(m->cells, e)[k] = cell.nodes[m->probes[cell.shape].mirror[k]];
    return TA_OK;
}

static ta_status straighten(mender *m, int e, double share, ta_error *err) {
    ta_element cell;
    ta_element_get(m->cells, e, m->mesh->xyz, &cell);
    const ta_element straight = straightened(cell);
    const double longest = ta_element_longest_edge(&cell), flat = flat_limit(&cell, longest);
    const jacobians j = sample(m, &straight, longest);
    if (!(fabs(j.mean) > flat))
        return refuse(m, &cell, cell.dimension == 3 ? "flat: it has no volume" : "flat: it has no area", err);
    /* Recombining leaves corners of 180 degrees, whose Jacobian vanishes there only. */
    if (!(j.least_inside > TANGLED * j.mean && j.least > -TANGLED * j.mean))
        return refuse(m, &cell, "tangled, even when it is straightened", err);
    for (int k = cell.vertex_count; k < cell.node_count; k++) {
        double shift[3];
        ta_subtract3(straight.xyz[k], cell.xyz[k], shift);
        if (ta_norm3(shift) <= 1e-12 * (longest + ta_norm3(cell.xyz[k]))) continue;
        if (m->settled[cell.nodes[k]])
            return refuse(m, &cell, "tangled: one of its nodes serves two different edges", err);
        m->settled[cell.nodes[k]] = share == 1;
        memcpy(m->mesh->xyz[cell.nodes[k]], straight.xyz[k], sizeof shift);
        ta_add3(m->mesh->xyz[cell.nodes[k]], share - 1, shift);
        m->moved[cell.nodes[k]] = m->touched[e] = true;
    }
    return TA_OK;
}

/* Moving a node may tangle a neighbour. */
static void find_tangled(mender *m) {
    m->tangled_count = 0;
    for (int e = 0; e < m->cells->count; e++) {
        bool moved = false;
        for (int i = m->cells->start[e]; i < m->cells->start[e + 1]; i++) moved |= m->moved[m->cells->nodes[i]];
        if (!moved) continue;
        ta_element cell;
        ta_element_get(m->cells, e, m->mesh->xyz, &cell);
        const double longest = ta_element_longest_edge(&cell);
        const jacobians j = sample(m, &cell, longest);
        if (!is_sound(&j, flat_limit(&cell, longest))) m->tangled[m->tangled_count++] = e;
    }
    memset(m->moved, 0, m->mesh->node_count * sizeof *m->moved);
}

static void warn(const mender *m, ta_log *log) {
    int count = 0;
    ta_element first;
    for (int e = 0; e < m->cells->count; e++)
        if (m->touched[e] && count++ == 0) ta_element_get(m->cells, e, m->mesh->xyz, &first);
    if (count > (m->mesh->is_filled ? m->cells->count / 100 : 0))
        ta_warn(log,
                "%s: straightened %d tangled curved element%s, the first at %s; to keep the curvature, use smaller "
                "elements there or Mesh.HighOrderOptimize = 2",
                m->mesh->path, count, count == 1 ? "" : "s", ta_place_of_element(&first).text);
}

static ta_status mend(ta_pool *scratch, ta_mesh *mesh, ta_log *log, ta_error *err) {
    const int dimension = ta_mesh_dimension(mesh);
    mender m = {.mesh = mesh, .cells = &mesh->lists[dimension].elements};
    m.probes = TA_NEW(scratch, probes, TA_SHAPES);
    m.moved = TA_NEW(scratch, bool, mesh->node_count);
    m.settled = TA_NEW(scratch, bool, mesh->node_count);
    m.touched = TA_NEW(scratch, bool, m.cells->count);
    m.tangled = TA_NEW(scratch, int, m.cells->count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int shape = 0; shape < TA_SHAPES; shape++)
        if (memchr(m.cells->shapes, shape, m.cells->count)) prepare(shape, &m.probes[shape]);
    for (int e = 0; e < m.cells->count; e++) TA_TRY(orient(&m, e, err));
    for (int round = 0; m.tangled_count; round++) { /* This ends, since a node settles only once. */
        for (int i = 0; i < m.tangled_count; i++)
            TA_TRY(straighten(&m, m.tangled[i], round < GENTLE_ROUNDS ? 1.0 / 3 : 1, err));
        find_tangled(&m);
    }
    warn(&m, log);
    return TA_OK;
}

ta_status ta_mesh_mend(ta_mesh *mesh, ta_log *log, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, mend(&scratch, mesh, log, err));
}
