#include "physics/fem/mesh_motion.h"

#include <stdlib.h>
#include <string.h>

#include "numerics/element/element.h"
#include "numerics/linalg/solver.h"
#include "physics/fem/assemble.h"

/* Laplace's equation, with given values on some rows. */
typedef struct extension {
    int count;
    ta_matrix matrices[2];
    bool *is_given;
    ta_solver *solver;
} extension;

/* The curves' shifts are spread over the faces, which are then put back on their surfaces; and theirs over the cells.
 */
struct ta_mesh_motion {
    const ta_space *space;
    const ta_footing *footings;
    double unit_m;
    int *footing_of; /* By row; or -1. */
    extension over_faces, over_cells;
    double *shifts, *work;
};

typedef struct keyed {
    double key;
    int index;
} keyed;

/* Along a direction that no drawing favours. */
static double key_of(const double x[3]) { return ta_dot3(x, (const double[]){0.5377, 0.7193, 0.4399}); }

static int by_key(const void *a, const void *b) {
    const double first = ((const keyed *)a)->key, second = ((const keyed *)b)->key;
    return (first > second) - (first < second);
}

static ta_status match_footings(ta_pool *pool, ta_mesh_motion *m, int count, double size_m, ta_error *err) {
    keyed *sorted = TA_NEW(pool, keyed, count);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < count; i++) sorted[i] = (keyed){key_of(m->footings[i].xyz), i};
    qsort(sorted, count, sizeof *sorted, by_key);
    const double slack = 1e-9 * size_m / m->unit_m;
    for (int row = 0; row < m->space->layout.count; row++) {
        double x[3] = {0};
        ta_add3(x, 1 / m->unit_m, m->space->device->xyz_m[m->space->nodes[row]]);
        int first = 0;
        for (int end = count; first < end;)
            if (sorted[(first + end) / 2].key < key_of(x) - slack)
                first = (first + end) / 2 + 1;
            else
                end = (first + end) / 2;
        m->footing_of[row] = -1;
        for (int i = first; i < count && sorted[i].key <= key_of(x) + slack; i++)
            if (ta_distance3(x, m->footings[sorted[i].index].xyz) <= slack) m->footing_of[row] = sorted[i].index;
    }
    return TA_OK;
}

/* Small elements are made stiff, so that they keep their shapes. */
static ta_status assemble(ta_pool *pool, const ta_space *space, const ta_elements *elements, double weight,
                          ta_matrix *out, ta_error *err) {
    ta_pattern pattern;
    double *weights = TA_NEW(pool, double, elements->count);
    TA_TRY(ta_pattern_create(pool, pool, space, elements, NULL, &pattern, err));
    for (int e = 0; e < elements->count; e++) {
        ta_element element;
        ta_element_get(elements, e, space->device->xyz_m, &element);
        weights[e] = weight / pow(ta_element_longest_edge(&element), 2);
    }
    return ta_assemble(pool, &pattern, weights, NULL, out, err);
}

static ta_status factor(ta_pool *pool, extension *e, ta_error *err) {
    const ta_sum sum = {.count = e->count,
                        .matrices = (const ta_matrix *[]){&e->matrices[0], &e->matrices[1]},
                        .weights = (const double complex[]){1, 1},
                        .fixed = e->is_given};
    TA_TRY(ta_solver_create_alone(pool, &e->solver, err));
    return ta_solver_factor(e->solver, &sum, err);
}

/* Far from the axis, the weight 2 pi r of a plane mesh's integrals is all but even. */
static ta_status move_off_axis(ta_pool *pool, const ta_space *space, double size_m, const ta_space **out,
                               ta_error *err) {
    ta_space *copy = ta_pool_copy(pool, space, 1, sizeof *space);
    ta_device *device = ta_pool_copy(pool, space->device, 1, sizeof *device);
    double(*xyz_m)[3] = ta_pool_copy(pool, space->device->xyz_m, space->device->node_count, sizeof *xyz_m);
    TA_TRY(ta_pool_check(pool, err));
    for (int node = 0; node < device->node_count; node++) xyz_m[node][0] += 1000 * size_m;
    device->xyz_m = xyz_m, copy->device = device, *out = copy;
    return TA_OK;
}

static ta_status prepare_faces(ta_pool *pool, ta_mesh_motion *m, double size_m, ta_error *err) {
    const ta_device *device = m->space->device;
    const ta_elements **lists = TA_NEW(pool, const ta_elements *, 2 * (size_t)device->patch_count);
    TA_TRY(ta_pool_check(pool, err));
    int count = 0;
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++) {
        lists[count++] = &patch->faces;
        if (patch->back.count) lists[count++] = &patch->back;
    }
    ta_elements *faces = TA_NEW(pool, ta_elements, 1);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_elements_join(pool, count, lists, NULL, 0, faces, err));
    for (int k = 0; k < faces->start[faces->count]; k++)
        m->over_cells.is_given[m->space->locals[faces->nodes[k]]] = true;
    m->over_faces.count = 2;
    TA_TRY(assemble(pool, m->space, &device->cells, 1e-3 / size_m, &m->over_faces.matrices[0], err));
    TA_TRY(assemble(pool, m->space, faces, 1, &m->over_faces.matrices[1], err));
    return factor(pool, &m->over_faces, err);
}

ta_status ta_mesh_motion_create(ta_pool *pool, const ta_space *space, const ta_footings *footings, double unit_m,
                                ta_mesh_motion **out, ta_error *err) {
    const size_t rows = space->layout.count;
    ta_mesh_motion *m = *out = TA_NEW(pool, ta_mesh_motion, 1);
    TA_TRY(ta_pool_check(pool, err));
    *m = (ta_mesh_motion){.space = space,
                          .footings = footings->items,
                          .unit_m = unit_m,
                          .footing_of = TA_NEW(pool, int, rows),
                          .over_faces.is_given = TA_NEW(pool, bool, rows),
                          .over_cells = {.count = 1, .is_given = TA_NEW(pool, bool, rows)},
                          .shifts = TA_NEW(pool, double, 3 * rows),
                          .work = TA_NEW(pool, double, rows)};
    ta_box box = ta_box_empty();
    for (int node = 0; node < space->device->node_count; node++) ta_box_include(&box, space->device->xyz_m[node]);
    const double size_m = ta_box_size(&box);
    TA_TRY(match_footings(pool, m, footings->count, size_m, err));
    for (size_t row = 0; row < rows; row++) {
        m->over_cells.is_given[row] = m->footing_of[row] >= 0;
        m->over_faces.is_given[row] = m->footing_of[row] >= 0 && m->footings[m->footing_of[row]].dimension < 2;
    }
    TA_TRY(space->device->dimension == 3 ? prepare_faces(pool, m, size_m, err)
                                         : move_off_axis(pool, space, size_m, &space, err));
    TA_TRY(assemble(pool, space, &space->device->cells, 1, m->over_cells.matrices, err));
    return factor(pool, &m->over_cells, err);
}

static ta_status extend(const ta_mesh_motion *m, const extension *e, ta_error *err) {
    const size_t rows = m->space->layout.count;
    for (double *x = m->shifts; x < m->shifts + 3 * rows; x += rows) {
        memset(m->work, 0, rows * sizeof *x);
        for (int k = 0; k < e->count; k++) ta_matrix_apply(&e->matrices[k], 1, x, m->work);
        for (size_t row = 0; row < rows; row++) m->work[row] *= !e->is_given[row];
        TA_TRY(ta_solver_solve(e->solver, 1, m->work, err));
        ta_axpy(rows, 1, -1, m->work, x);
    }
    return TA_OK;
}

/* A node on a curve takes its footing's shift. One on a surface keeps what it has along that. */
static void stand(const ta_mesh_motion *m, const ta_footing *followed) {
    const size_t rows = m->space->layout.count;
    for (size_t row = 0; row < rows; row++) {
        if (m->footing_of[row] < 0) continue;
        const ta_footing *from = &m->footings[m->footing_of[row]], *to = &followed[m->footing_of[row]];
        double lack[3];
        for (int d = 0; d < 3; d++) lack[d] = m->unit_m * (to->xyz[d] - from->xyz[d]) - m->shifts[rows * d + row];
        for (int d = 0; d < 3; d++)
            m->shifts[rows * d + row] += from->dimension < 2 ? lack[d] : ta_dot3(lack, to->normal) * to->normal[d];
    }
}

ta_status ta_mesh_motion_extend(const ta_mesh_motion *m, const ta_footing *followed, double (*shifts_m)[3],
                                ta_error *err) {
    const size_t rows = m->space->layout.count;
    memset(m->shifts, 0, 3 * rows * sizeof *m->shifts);
    stand(m, followed);
    if (m->over_faces.solver) TA_TRY(extend(m, &m->over_faces, err));
    stand(m, followed);
    TA_TRY(extend(m, &m->over_cells, err));
    for (size_t row = 0; row < rows; row++)
        for (int d = 0; d < 3; d++) shifts_m[m->space->nodes[row]][d] = m->shifts[rows * d + row];
    return TA_OK;
}

/* The determinant of the cell's map at a point, and the sum of the squares of its entries. */
static void stretch_at(const ta_element *cell, const double u[3], double *determinant, double *square) {
    double x[3], J[3][3] = {{0}}, normal[3];
    ta_element_map(cell, u, x, J);
    ta_cross3(J[0], J[1], normal);
    *determinant = cell->dimension == 3 ? ta_dot3(normal, J[2]) : normal[2];
    *square = 0;
    for (int d = 0; d < cell->dimension; d++) *square += ta_dot3(J[d], J[d]);
}

static double distortion_of(const ta_device *from, const ta_device *to) {
    double worst = 1;
    for (int e = 0; e < from->cells.count; e++) {
        ta_element before, after;
        double centre[3];
        ta_element_get(&from->cells, e, from->xyz_m, &before);
        ta_element_get(&to->cells, e, to->xyz_m, &after);
        ta_reference_centre(before.shape, centre);
        for (int v = 0; v < before.vertex_count; v++) {
            double u[3], determinants[2], squares[2];
            for (int d = 0; d < 3; d++) u[d] = (3 * ta_shape_of(before.shape)->nodes[v][d] + centre[d]) / 4;
            stretch_at(&before, u, &determinants[0], &squares[0]);
            stretch_at(&after, u, &determinants[1], &squares[1]);
            const double size = determinants[1] / determinants[0], length = sqrt(squares[1] / squares[0]);
            if (!(size > 0)) return INFINITY;
            worst = fmax(worst, fmax(length, pow(length, before.dimension) / size));
        }
    }
    return worst;
}

static bool keep_site_in_place(const ta_device *from, const ta_device *to, ta_site *site) {
    double x[3] = {0}, u[3], slopes[TA_MAX_NODES][3];
    for (int k = 0; k < site->node_count; k++) ta_add3(x, site->weights[k], from->xyz_m[site->nodes[k]]);
    for (int e = 0; e < to->cells.count; e++) {
        ta_element cell;
        ta_element_get(&to->cells, e, to->xyz_m, &cell);
        if (ta_distance3(cell.xyz[0], x) > 3 * ta_element_longest_edge(&cell) ||
            from->regions[cell.nodes[0]] != from->regions[site->nodes[0]] || !ta_element_holds(&cell, x, 0.02, u))
            continue;
        site->node_count = cell.node_count;
        memcpy(site->nodes, cell.nodes, sizeof site->nodes);
        ta_shape_evaluate(cell.shape, u, site->weights, slopes);
        if (ta_reference_excess(cell.shape, u) <= 1e-9) return true;
    }
    double now[3] = {0};
    for (int k = 0; k < site->node_count; k++) ta_add3(now, site->weights[k], to->xyz_m[site->nodes[k]]);
    return ta_distance3(now, x) <= 1e-6 * ta_distance3(to->xyz_m[site->nodes[0]], to->xyz_m[site->nodes[1]]);
}

ta_status ta_space_move(ta_pool *pool, const ta_space *space, double (*xyz_m)[3], const ta_space **out,
                        double *distortion, ta_error *err) {
    const ta_device *from = space->device;
    ta_space *copy = ta_pool_copy(pool, space, 1, sizeof *space);
    ta_device *to = ta_pool_copy(pool, from, 1, sizeof *from);
    ta_site *sites = ta_pool_copy(pool, from->sites, from->site_count, sizeof *sites);
    TA_TRY(ta_pool_check(pool, err));
    to->xyz_m = xyz_m, to->sites = sites, to->backplates = sites + (from->backplates - from->sites);
    to->monopoles = sites + (from->monopoles - from->sites);
    to->monopoles = sites + (from->monopoles - from->sites);
    copy->device = to, *out = copy;
    *distortion = distortion_of(from, to);
    for (ta_site *site = sites; site < sites + to->site_count && isfinite(*distortion); site++)
        if (site->node_count && !keep_site_in_place(from, to, site)) *distortion = INFINITY;
    return TA_OK;
}
