#include "physics/sheets/electrode.h"

#include <string.h>

#include "base/box_tree.h"
#include "numerics/linalg/dense.h"
#include "numerics/linalg/matrix.h"

enum { MAX_ITERATIONS = 40, HALVINGS = 16 };

static const double permittivity_f_per_m = 8.8541878128e-12 * 1.00059; /* Of air. */

/* Every face that bounds the air. The backplate's come first. */
typedef struct ray {
    const ta_device *device;
    const ta_elements *faces;
    int plate_count;
    const double *from, *normal;
    double least_m, hit_m;
    int hit;
} ray;

/* The ray meets the face where the foot of its point lies on it, so follow it from tangent plane to tangent plane. */
static double try_face(void *context, int f) {
    ray *r = context;
    ta_element face;
    double x[3], normal[3], u[3], J[3][3], distance_m = 0;
    ta_element_get(r->faces, f, r->device->xyz_m, &face);
    ta_element_normal(&face, x, normal);
    for (int round = 0; round < 3; round++) {
        double way[3], point[3] = {r->from[0], r->from[1], r->from[2]};
        ta_subtract3(x, r->from, way);
        if (ta_dot3(r->normal, normal) > -0.05) return r->hit_m;
        distance_m = -ta_dot3(way, normal) / ta_dot3(r->normal, normal);
        ta_add3(point, -distance_m, r->normal);
        if (distance_m < r->least_m || distance_m > 1.5 * r->hit_m || !ta_element_invert(&face, point, u) ||
            ta_reference_excess(face.shape, u) > (round < 2 ? 0.3 : 1e-9))
            return r->hit_m;
        ta_element_map(&face, u, x, J);
        ta_cross3(J[0], face.dimension == 1 ? (const double[]){0, 0, 1} : J[1], normal);
        ta_add3(normal, 1 / ta_norm3(normal) - 1, (const double[]){normal[0], normal[1], normal[2]});
    }
    if (distance_m < r->hit_m * (f < r->plate_count ? 1 + 1e-6 : 1 - 1e-6)) r->hit_m = distance_m, r->hit = f;
    return r->hit_m;
}

static ta_status find(ta_pool *pool, ta_pool *scratch, const ta_lattice *l, const ta_elements *backplate,
                      ta_electrode *e, ta_error *err) {
    const ta_device *device = l->outline->device;
    const ta_elements **lists = TA_NEW(scratch, const ta_elements *, (size_t)device->patch_count + 1);
    TA_TRY(ta_pool_check(scratch, err));
    lists[0] = backplate;
    for (int p = 0; p < device->patch_count; p++) lists[p + 1] = &device->patches[p].faces;
    ta_elements faces;
    ta_tree tree;
    TA_TRY(ta_elements_join(scratch, device->patch_count + 1, lists, NULL, 0, &faces, err));
    ta_box *boxes = TA_NEW(scratch, ta_box, faces.count);
    const size_t most = (size_t)l->cell_count * ta_cell_point_count(l);
    *e = (ta_electrode){0,
                        ta_pool_alloc(pool, most, sizeof *e->places),
                        TA_NEW(pool, double, most),
                        TA_NEW(pool, double, most),
                        INFINITY,
                        0,
                        NULL};
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    for (int f = 0; f < faces.count; f++) {
        ta_element face;
        ta_element_get(&faces, f, device->xyz_m, &face);
        boxes[f] = ta_element_box(&face);
    }
    TA_TRY(ta_tree_build(scratch, boxes, faces.count, &tree, err));
    const double size_m = ta_box_size(&l->outline->box);
    for (int c = 0; c < l->cell_count; c++)
        for (int q = 0; q < ta_cell_point_count(l); q++) {
            ta_sheet_point p;
            ta_cell_point(l, &l->cells[c], q, &p);
            ray r = {device, &faces, backplate->count, p.xyz_m, p.normal, 1e-7 * size_m, size_m, -1};
            ta_tree_search(&tree, p.xyz_m, size_m, try_face, &r);
            if (r.hit < 0 || r.hit >= backplate->count) continue;
            e->places[e->count][0] = c, e->places[e->count][1] = q;
            e->gaps_m[e->count] = r.hit_m, e->areas_m2[e->count++] = p.area_m2;
            e->least_gap_m = fmin(e->least_gap_m, r.hit_m);
        }
    return TA_OK;
}

ta_status ta_electrode_find(ta_pool *pool, const ta_lattice *lattice, const ta_elements *backplate, ta_electrode *out,
                            ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, find(pool, &scratch, lattice, backplate, out, err));
}

typedef struct newton {
    const ta_electrode *electrode;
    const double *squares;
    ta_bias_point *point;
    double *weighted, *scaled, *eigenvalues, *residual;
} newton;

/* C = sum of eps dA / (gap - w), with its slopes; the force is V^2 / 2 times those. False if the sheet touches. */
static bool linearize(const newton *n, double volts) {
    const ta_electrode *e = n->electrode;
    ta_bias_point *p = n->point;
    const size_t m = e->mode_count;
    p->closure = p->capacitance_f = 0;
    memset(p->slopes_f, 0, m * sizeof *p->slopes_f);
    for (size_t i = 0; i < (size_t)e->count; i++) {
        const double *modes = e->modes + m * i, gap_m = e->gaps_m[i] - creal(ta_dot(m, 1, modes, p->deflections));
        if (!(gap_m > 0)) return false;
        const double own_f = permittivity_f_per_m * e->areas_m2[i] / gap_m;
        p->closure = fmax(p->closure, 1 - gap_m / e->gaps_m[i]), p->capacitance_f += own_f;
        ta_axpy(m, 1, own_f / gap_m, modes, p->slopes_f);
        for (size_t k = 0; k < m; k++) n->weighted[m * i + k] = -volts * volts * own_f / (gap_m * gap_m) * modes[k];
    }
    ta_dense_multiply((int)m, (int)m, e->count, n->weighted, true, e->modes, false, p->stiffness);
    for (size_t k = 0; k < m; k++) p->stiffness[m * k + k] += n->squares[k];
    return true;
}

/* From rest, Newton's method climbs to the stable balance without passing it, since the pull is convex. Where there is
 * none, the stiffness stops being positive definite on the way. */
static ta_status balance(const newton *n, double volts, bool *is_stable, ta_error *err) {
    ta_bias_point *p = n->point;
    const size_t m = n->electrode->mode_count;
    memset(p->deflections, 0, m * sizeof *p->deflections);
    *is_stable = false;
    for (int round = 0; round < MAX_ITERATIONS && linearize(n, volts); round++) {
        double size = 0;
        for (size_t i = 0; i < m; i++) {
            const double root = sqrt(n->squares[i]);
            n->residual[i] = volts * volts / 2 * p->slopes_f[i] / root - root * p->deflections[i];
            size += n->squares[i] * p->deflections[i] * p->deflections[i];
            for (size_t j = 0; j < m; j++)
                n->scaled[m * i + j] = p->stiffness[m * i + j] / (root * sqrt(n->squares[j]));
        }
        TA_TRY(ta_dense_eigen((int)m, n->scaled, NULL, n->eigenvalues, err));
        if (n->eigenvalues[0] <= 0) break;
        *is_stable = creal(ta_dot(m, 1, n->residual, n->residual)) <= 1e-16 * size;
        if (*is_stable) break;
        for (size_t k = 0; k < m; k++) {
            const double share = creal(ta_dot(m, 1, n->scaled + m * k, n->residual)) / n->eigenvalues[k];
            for (size_t i = 0; i < m; i++) p->deflections[i] += share * n->scaled[m * k + i] / sqrt(n->squares[i]);
        }
    }
    return TA_OK;
}

static ta_status settle(const newton *n, double volts, ta_error *err) {
    bool is_stable;
    TA_TRY(balance(n, volts, &is_stable, err));
    if (is_stable) return TA_OK;
    double low_v = volts;
    while (!is_stable && low_v > 1e-9 * volts) TA_TRY(balance(n, low_v /= 2, &is_stable, err));
    double step_v = low_v / 2;
    for (int round = 0; round < HALVINGS; round++, step_v /= 2) {
        TA_TRY(balance(n, low_v + step_v, &is_stable, err));
        low_v += is_stable * step_v;
    }
    n->point->collapse_v = low_v;
    return TA_OK;
}

ta_status ta_electrode_settle(ta_pool *pool, const ta_electrode *electrode, const double *squares, double bias_v,
                              ta_bias_point *out, ta_error *err) {
    const size_t m = electrode->mode_count;
    *out = (ta_bias_point){.deflections = TA_NEW(pool, double, m),
                           .slopes_f = TA_NEW(pool, double, m),
                           .stiffness = TA_NEW(pool, double, (m * m))};
    TA_TRY(ta_pool_check(pool, err));
    ta_pool scratch = {0};
    const newton n = {electrode,
                      squares,
                      out,
                      TA_NEW(&scratch, double, m * electrode->count),
                      TA_NEW(&scratch, double, (m * m)),
                      TA_NEW(&scratch, double, m),
                      TA_NEW(&scratch, double, m)};
    const ta_status status = ta_pool_check(&scratch, err);
    return ta_pool_finish(&scratch, status == TA_OK ? settle(&n, fabs(bias_v), err) : status);
}
