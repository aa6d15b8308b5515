#include "physics/fem/surface.h"

#include "base/vector.h"

static ta_surface_point point_of(const ta_device *device, const ta_elements *faces, int e, const ta_rule *rule, int q) {
    ta_surface_point point = {.face = e, .N = rule->N[q]};
    double tangents[2][3] = {{0}, {0, 0, device->dimension == 2}};
    for (int k = 0; k < faces->start[e + 1] - faces->start[e]; k++)
        for (int i = 0; i < 3; i++) {
            const double x = device->xyz_m[faces->nodes[faces->start[e] + k]][i];
            point.xyz_m[i] += rule->N[q][k] * x;
            for (int d = 0; d < device->dimension - 1; d++) tangents[d][i] += rule->dN[q][k][d] * x;
        }
    ta_cross3(tangents[0], tangents[1], point.normal);
    const double stretch = ta_norm3(point.normal);
    for (int i = 0; i < 3; i++) point.normal[i] /= stretch;
    point.area_m2 = rule->weights[q] * stretch;
    if (device->dimension == 2) point.area_m2 *= 2 * M_PI * fabs(point.xyz_m[0]);
    return point;
}

static ta_status list_nodes(ta_pool *pool, ta_pool *scratch, ta_surface *s, ta_error *err) {
    const ta_space *space = s->space;
    const int entries = s->faces->count ? s->faces->start[s->faces->count] : 0;
    int *places = TA_NEW(scratch, int, space->device->node_count); /* From 1; -1 for a node still to be placed. */
    s->nodes = TA_NEW(pool, int, entries);
    s->rows = TA_NEW(pool, int, entries);
    s->places = TA_NEW(pool, int, entries);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    for (int k = 0; k < entries; k++) places[s->faces->nodes[k]] = -1;
    for (int row = 0; row < space->layout.count; row++)
        if (places[space->nodes[row]]) {
            s->rows[s->owned_count++] = row;
            s->nodes[s->node_count] = space->nodes[row];
            places[space->nodes[row]] = ++s->node_count;
        }
    for (int k = 0; k < entries; k++) {
        const int node = s->faces->nodes[k];
        if (places[node] < 0) s->nodes[s->node_count] = node, places[node] = ++s->node_count;
        s->places[k] = places[node] - 1;
    }
    return TA_OK;
}

ta_status ta_surface_create(ta_pool *pool, const ta_space *space, const ta_elements *faces, ta_surface *out,
                            ta_error *err) {
    *out = (ta_surface){.space = space, .faces = faces};
    ta_rule *rules = TA_NEW(pool, ta_rule, TA_QUAD9 + 1);
    TA_TRY(ta_pool_check(pool, err));
    size_t count = 0;
    for (int e = 0; e < faces->count; e++) {
        if (!rules[faces->shapes[e]].point_count) ta_shape_rule(faces->shapes[e], &rules[faces->shapes[e]]);
        count += rules[faces->shapes[e]].point_count;
    }
    out->points = TA_NEW(pool, ta_surface_point, count);
    TA_TRY(ta_pool_check(pool, err));
    for (int e = 0; e < faces->count; e++)
        for (int q = 0; q < rules[faces->shapes[e]].point_count; q++) {
            out->points[out->count] = point_of(space->device, faces, e, &rules[faces->shapes[e]], q);
            out->area_m2 += out->points[out->count++].area_m2;
        }
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, list_nodes(pool, &scratch, out, err));
}

ta_status ta_surface_load(ta_pool *pool, const ta_surface *surface, const double *g, double scale, ta_vector *out,
                          ta_error *err) {
    *out = (ta_vector){surface->owned_count, surface->rows, TA_NEW(pool, double, surface->node_count)};
    TA_TRY(ta_pool_check(pool, err));
    for (int q = 0; q < surface->count; q++) {
        const ta_surface_point *point = &surface->points[q];
        const int first = surface->faces->start[point->face], end = surface->faces->start[point->face + 1];
        const double weight = scale * point->area_m2 * (g ? g[q] : 1);
        for (int k = first; k < end; k++) out->values[surface->places[k]] += weight * point->N[k - first];
    }
    return TA_OK;
}
