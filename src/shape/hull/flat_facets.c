#include "shape/hull/flat_facets.h"

#include "shape/hull/from_mesh.h"
#include "shape/hull/smooth.h"
#include "shape/repair/jacobians.h"

/* Of the air. A tube of twenty flat sides misses as much. */
static const double LARGEST_QUIET_SHARE = 0.016;

/* A quadratic patch stands over its facet by a third of the sum of its edges' bulges, on average. */
static double missed_volume(const ta_smooth *shape, int *worst) {
    double volume = 0, largest = 0;
    for (int f = 0; f < shape->h->facet_count; f++) {
        double normal[3], height = 0;
        const double area = ta_facet_normal(shape->h, f, normal);
        for (int edge = 3 * f; edge < 3 * f + 3; edge++) height += ta_dot3(shape->bulges[edge], normal) / 3;
        volume += area * fabs(height);
        if (area * fabs(height) > largest) largest = area * fabs(height), *worst = f;
    }
    return volume;
}

static ta_status warn(const ta_body *body, const ta_smooth *shape, ta_log *log, ta_error *err) {
    ta_extent extent;
    int worst = 0;
    TA_TRY(ta_body_measure(body, NULL, false, &extent, err));
    const double share = missed_volume(shape, &worst) / extent.measure;
    if (share > LARGEST_QUIET_SHARE)
        ta_warn(log,
                "%s: is of first order, and its flat facets miss about %.2g %% of the air at curved walls, as at %s; Q "
                "may be off by as much, levels by %.1f dB and resonances by %.1g %%; mesh it with gmsh -order 2, or "
                "write \"mesh: {file: NAME, curved: true}\"",
                body->mesh->path, 100 * share, ta_place_of_edge(shape->h, 3 * worst).text, 20 * log10(1 + share),
                10 * share);
    return TA_OK;
}

static ta_status curve(ta_pool *scratch, const ta_body *body, const ta_smooth *shape, ta_error *err) {
    const ta_hull *h = shape->h;
    ta_table edges = {0};
    TA_TRY(ta_table_reserve(scratch, &edges, 3 * (size_t)h->facet_count, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        ta_table_enter(&edges, ta_key_of_vertices((int[]){ta_tail(h, edge), ta_head(h, edge)}, 2), edge);
    for (int i = 0; i < body->outer_count; i++) {
        ta_element side;
        ta_body_side(body, body->outer[i], &side);
        const int n = side.vertex_count;
        double(*xyz)[3] = body->mesh->xyz;
        for (int k = 0; k < n; k++) {
            const int edge =
                ta_table_find(&edges, ta_key_of_vertices((int[]){side.nodes[k], side.nodes[(k + 1) % n]}, 2));
            if (edge < 0) continue;
            ta_element_straight_node(&side, n + k, xyz[side.nodes[n + k]]);
            ta_add3(xyz[side.nodes[n + k]], 1, shape->bulges[edge]);
            if (n == 4) ta_add3(xyz[side.nodes[8]], 0.5, shape->bulges[edge]);
        }
    }
    return TA_OK;
}

static ta_status review(ta_pool *scratch, const ta_body *body, bool curves, ta_log *log, ta_error *err) {
    ta_mesh surface;
    ta_hull h;
    ta_smooth shape;
    TA_TRY(ta_outer_surface(scratch, body, true, &surface, err));
    ta_status status = ta_hull_of_surface(scratch, &surface, NULL, &h, &(ta_mesh){.path = surface.path}, err);
    for (int edge = 0; status == TA_OK && edge < 3 * h.facet_count; edge++)
        if (ta_across(&h, edge) < 0)
            status = TA_FAIL(err, TA_BAD_INPUT, "%s: its walls cannot be curved, as they touch each other at %s",
                             h.path, ta_place_of_edge(&h, edge).text);
    if (status != TA_OK) return status == TA_BAD_INPUT && !curves ? TA_OK : status;
    TA_TRY(ta_smooth_create(&h, &shape, err));
    if (!curves) return warn(body, &shape, log, err);
    TA_TRY(curve(scratch, body, &shape, err));
    return ta_mesh_mend(body->mesh, log, err);
}

ta_status ta_review_flat_facets(const ta_body *body, bool curves, ta_log *log, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, review(&scratch, body, curves, log, err));
}
