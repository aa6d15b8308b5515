/* Moving node k by d changes an element's integral of e = stiffness grad(u) . grad(v) + mass u v by that of
 *
 *     d . (e grad(N_k) - stiffness (grad(u) (grad(v) . grad(N_k)) + grad(v) (grad(u) . grad(N_k)))),
 *
 * and, in a body of revolution, of e N_k d_r / r. On a face the gradients lie along it. */
#include "physics/fem/wall_gradient.h"

#include <math.h>

#include "numerics/element/element.h"

/* At an edge the faces' normals partly cancel, and leave less than this share of their area. A knife's edge can be
 * moved with no gain of volume at all, so a cut at an edge takes in the corners around it. */
static const double smooth_share = 0.95;

typedef struct corner {
    double complex force[3];      /* The form's derivative by its place. */
    double swept_m2[3];           /* The volume's. */
    double normal_m2[3], area_m2; /* Of its share of the walls. */
    bool is_held;                 /* It touches a source, an end, a lining or a filling, which must not move with it. */
    double complex change;        /* Of the form, for a unit move in the cut that stands for this corner. */
    double gain_m2;               /* Of the volume. */
} corner;

typedef struct survey {
    const ta_device *device;
    const ta_wall_form *form;
    corner *corners; /* By node. */
    ta_rule *rules;  /* By shape. */
} survey;

/* The share of a corner's move that a node makes. */
static double share_of(const ta_element *element, int node, int vertex) {
    const unsigned parents = ta_shape_of(element->shape)->parents[node];
    return parents >> vertex & 1U ? 1.0 / __builtin_popcount(parents) : 0;
}

typedef struct point {
    double weight, hoop_per_m; /* The second is 1 / r, or 0 in a solid. */
    double normal[3];          /* Of a face. */
    double slopes[TA_MAX_NODES][3];
} point;

static void locate(const ta_element *element, const ta_rule *rule, int q, bool revolved, point *out) {
    double J[3][3] = {0}, duals[3][3] = {0}, radius_m = 0;
    ta_element_tangents(element, rule->dN[q], J);
    if (element->dimension == 1) ta_cross3(J[0], (double[3]){0, 0, 1 / ta_norm3(J[0])}, J[1]);
    if (element->dimension < 3) ta_cross3(J[0], J[1], J[2]);
    const double length = element->dimension < 3 ? ta_norm3(J[2]) : 1;
    for (int d = 0; d < 3; d++) J[2][d] /= length, out->normal[d] = J[element->dimension == 1 ? 1 : 2][d];
    for (int d = 0; d < 3; d++) ta_cross3(J[(d + 1) % 3], J[(d + 2) % 3], duals[d]);
    const double measure = ta_dot3(duals[0], J[0]);
    for (int k = 0; k < element->node_count; k++) {
        radius_m += rule->N[q][k] * element->xyz[k][0];
        for (int d = 0; d < 3; d++) {
            out->slopes[k][d] = 0;
            for (int i = 0; i < element->dimension && i < 3; i++)
                out->slopes[k][d] += rule->dN[q][k][i] * duals[i][d] / measure;
        }
    }
    out->weight = rule->weights[q] * fabs(measure) * (revolved ? 2 * M_PI * radius_m : 1);
    out->hoop_per_m = revolved ? 1 / radius_m : 0;
}

typedef struct sample {
    double complex value, slope[3];
} sample;

static sample sample_of(const double complex *field, const ta_element *element, const double *N, const point *at) {
    sample out = {0};
    for (int k = 0; k < element->node_count; k++) {
        out.value += N[k] * field[element->nodes[k]];
        for (int d = 0; d < 3; d++) out.slope[d] += at->slopes[k][d] * field[element->nodes[k]];
    }
    return out;
}

static void find_factors(const ta_wall_form *form, const ta_element *element, const double *N, bool is_cell,
                         double complex *stiffness, double complex *mass) {
    double on_stiffness = form->weights ? 0 : 1, on_mass = on_stiffness;
    for (int k = 0; form->weights && k < element->node_count; k++) {
        const ta_form_weights *w = &form->weights[element->nodes[k]];
        on_stiffness += N[k] * (is_cell ? w->stiffness : w->wall_stiffness);
        on_mass += N[k] * (is_cell ? w->mass : w->wall_mass);
    }
    *stiffness = on_stiffness * (is_cell ? form->stiffness : form->wall_stiffness);
    *mass = on_mass * (is_cell ? form->mass : form->wall_mass);
}

static void add_point(const survey *s, const ta_element *element, int q, bool is_wall) {
    const ta_rule *rule = &s->rules[element->shape];
    const bool is_cell = element->dimension == s->device->dimension;
    point at;
    locate(element, rule, q, s->device->dimension == 2, &at);
    const sample u = sample_of(s->form->u, element, rule->N[q], &at),
                 v = sample_of(s->form->v, element, rule->N[q], &at);
    double complex stiffness, mass;
    find_factors(s->form, element, rule->N[q], is_cell, &stiffness, &mass);
    double complex e = mass * u.value * v.value;
    for (int d = 0; d < 3; d++) e += stiffness * u.slope[d] * v.slope[d];
    for (int vertex = 0; vertex < element->vertex_count; vertex++) {
        corner *c = &s->corners[element->nodes[vertex]];
        double hat = 0, slope[3] = {0};
        for (int k = 0; k < element->node_count; k++) {
            const double share = at.weight * share_of(element, k, vertex);
            hat += share * rule->N[q][k];
            for (int d = 0; d < 3; d++) slope[d] += share * at.slopes[k][d];
        }
        double complex along_u = 0, along_v = 0;
        for (int d = 0; d < 3; d++) along_u += u.slope[d] * slope[d], along_v += v.slope[d] * slope[d];
        for (int d = 0; d < 3; d++) {
            const double spread = slope[d] + (d == 0 ? hat * at.hoop_per_m : 0);
            c->force[d] += e * spread - stiffness * (u.slope[d] * along_v + v.slope[d] * along_u);
            if (is_cell) c->swept_m2[d] += spread;
            if (is_wall) c->normal_m2[d] += hat * at.normal[d];
        }
        if (is_wall) c->area_m2 += hat;
    }
}

static void add_element(const survey *s, const ta_elements *list, int index, bool is_wall) {
    ta_element element;
    ta_element_get(list, index, s->device->xyz_m, &element);
    for (int q = 0; q < s->rules[element.shape].point_count; q++) add_point(s, &element, q, is_wall);
}

static void hold(const survey *s, const ta_elements *list, int index) {
    for (int k = list->start[index]; k < list->start[index + 1]; k++) s->corners[list->nodes[k]].is_held = true;
}

static void add_all(const survey *s) {
    const ta_device *device = s->device;
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++) {
        const ta_boundary_kind kind = patch->boundary->kind;
        for (int f = 0; f < patch->faces.count; f++) {
            if (kind == TA_WALL) add_element(s, &patch->faces, f, true);
            if (kind != TA_WALL && kind != TA_LOSSLESS && kind != TA_SYMMETRY) hold(s, &patch->faces, f);
        }
        for (int f = 0; f < patch->back.count; f++) hold(s, &patch->back, f);
    }
    const ta_elements *cells = &device->cells;
    for (int e = 0; e < cells->count; e++) {
        bool touches_wall = false;
        for (int k = cells->start[e]; k < cells->start[e + 1]; k++)
            touches_wall |= s->corners[cells->nodes[k]].area_m2 > 0;
        if (touches_wall) add_element(s, cells, e, false);
        if (device->materials && device->materials[e] >= 0) hold(s, cells, e);
    }
}

static void widen_cuts(const survey *s, const ta_element *face) {
    for (int vertex = 0; vertex < face->vertex_count; vertex++) {
        corner *c = &s->corners[face->nodes[vertex]];
        const bool is_smooth = ta_norm3(c->normal_m2) > smooth_share * c->area_m2;
        for (int other = 0; other < face->vertex_count; other++) {
            const corner *moved = &s->corners[face->nodes[other]];
            if (moved->is_held || (is_smooth && other != vertex)) continue;
            for (int d = 0; d < 3; d++) c->change += moved->force[d] * moved->normal_m2[d] / moved->area_m2;
            c->gain_m2 += ta_dot3(moved->swept_m2, moved->normal_m2) / moved->area_m2;
        }
    }
}

static bool find_density(const corner *c, double complex *out) {
    if (c->is_held || !(c->gain_m2 > 0.1 * c->area_m2)) return false;
    *out = c->change / c->gain_m2;
    return true;
}

/* A corner that cannot move takes the mean of those of its face that can. */
static void paint_face(const survey *s, const ta_element *face, double complex *out) {
    double complex densities[TA_MAX_NODES], sum = 0;
    bool is_free[TA_MAX_NODES];
    int free_count = 0;
    for (int vertex = 0; vertex < face->vertex_count; vertex++) {
        is_free[vertex] = find_density(&s->corners[face->nodes[vertex]], &densities[vertex]);
        if (is_free[vertex]) sum += densities[vertex], free_count++;
    }
    for (int k = 0; k < face->node_count && free_count; k++) {
        out[face->nodes[k]] = 0;
        for (int vertex = 0; vertex < face->vertex_count; vertex++)
            out[face->nodes[k]] += share_of(face, k, vertex) * (is_free[vertex] ? densities[vertex] : sum / free_count);
    }
}

ta_status ta_wall_gradient(const ta_device *device, const ta_wall_form *form, double complex *out, ta_error *err) {
    ta_pool scratch = {0};
    const survey s = {device, form, TA_NEW(&scratch, corner, device->node_count), TA_NEW(&scratch, ta_rule, TA_SHAPES)};
    if (ta_pool_check(&scratch, err) != TA_OK) return ta_pool_finish(&scratch, TA_NO_MEMORY);
    for (ta_shape shape = 0; shape < TA_SHAPES; shape++) ta_shape_rule(shape, &s.rules[shape]);
    add_all(&s);
    for (int node = 0; node < device->node_count; node++) out[node] = 0;
    for (int pass = 0; pass < 2; pass++)
        for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
            for (int f = 0; f < patch->faces.count && patch->boundary->kind == TA_WALL; f++) {
                ta_element face;
                ta_element_get(&patch->faces, f, device->xyz_m, &face);
                if (pass == 0) widen_cuts(&s, &face);
                if (pass == 1) paint_face(&s, &face, out);
            }
    return ta_pool_finish(&scratch, TA_OK);
}
