#include "shape/fill/hollows.h"

#include <string.h>

#include "shape/fill/ordering.h"
#include "shape/hull/facet_search.h"
#include "shape/hull/from_mesh.h"
#include "shape/hull/hollows.h"
#include "shape/hull/solids.h"

/* Of the surface's area. Where no cap is larger, the surface is that of a solid with some triangles missing. */
static const double LEAST_RIM_SHARE = 0.004;

static const double ELEMENTS_PER_PART = 14;

static ta_status list_rims(const ta_hull *h, int last_own, ta_hollows *out, ta_error *err) {
    ta_opening *openings = TA_NEW(h->pool, ta_opening, h->last_face - last_own);
    ta_hollow *hollow = TA_NEW(h->pool, ta_hollow, 1);
    int count = 0;
    for (int f = 0; f < h->facet_count; f++) count += h->facets[f].face > last_own;
    ta_cap_facet *caps = TA_NEW(h->pool, ta_cap_facet, count);
    TA_TRY(ta_pool_check(h->pool, err));
    *out = (ta_hollows){1, h->last_face - last_own, 0, hollow, openings, caps, true};
    *hollow = (ta_hollow){.volume = ta_hull_volume(h), .box = h->box};
    for (int f = 0; f < h->facet_count; f++) {
        if (h->facets[f].face <= last_own) continue;
        ta_cap_facet *cap = &caps[out->cap_count++];
        ta_opening *opening = &openings[(cap->face = h->facets[f].face - last_own) - 1];
        double normal[3], centre[3];
        const double area = ta_facet_normal(h, f, normal);
        ta_facet_centre(h, f, centre);
        for (int k = 0; k < 3; k++) memcpy(cap->corners[k], h->xyz[h->facets[f].v[k]], sizeof centre);
        opening->area += area, ta_add3(opening->normal, area, normal), ta_add3(opening->centre, area, centre);
    }
    for (ta_opening *opening = openings; opening < openings + out->opening_count; opening++) {
        ta_normalize3(opening->normal);
        for (int d = 0; d < 3 && opening->area > 0; d++) opening->centre[d] /= opening->area;
    }
    return ta_hull_point_inside(h, hollow->point, &hollow->clearance, err);
}

ta_status ta_hull_find_hollows(const ta_hull *given, ta_log *log, ta_hollows *out, ta_error *err) {
    ta_hull h;
    ta_rims rims;
    double area = 0, widest = 0;
    TA_TRY(ta_hull_copy(given, &h, err));
    TA_TRY(ta_hull_rims(&h, &rims, err));
    for (int f = 0; f < h.facet_count; f++) area += ta_facet_normal(&h, f, (double[3]){0});
    for (int i = 0; i < rims.count; i++) widest = fmax(widest, rims.loops[i].area);
    TA_TRY(ta_hull_close(&h, err));
    TA_TRY(ta_hull_orient(&h, 0, err));
    if (widest > LEAST_RIM_SHARE * area) return list_rims(&h, given->last_face, out, err);

    TA_TRY(ta_hull_invert(&h, err));
    const double size = ta_box_size(&h.box);
    ta_shape_order order = {.order = ta_order_for_part(size, true), &h};
    order.order.finds_hollows = order.order.is_unbounded = true;
    order.order.largest = size / ELEMENTS_PER_PART;
    ta_answer tables[TA_ANSWERS] = {0};
    TA_TRY(ta_place_order(h.pool, &order, log, &(ta_mesh){.path = h.path}, tables, err));
    *out = (ta_hollows){(int)(tables[TA_HOLLOWS].bytes / sizeof(ta_hollow)),
                        (int)(tables[TA_OPENINGS].bytes / sizeof(ta_opening)),
                        (int)(tables[TA_CAPS].bytes / sizeof(ta_cap_facet)),
                        tables[TA_HOLLOWS].data,
                        tables[TA_OPENINGS].data,
                        tables[TA_CAPS].data,
                        false};
    return TA_OK;
}

ta_status ta_mesh_find_hollows(ta_pool *pool, const ta_mesh *mesh, ta_log *log, ta_hollows *out, ta_error *err) {
    ta_hull h;
    TA_TRY(ta_hull_of_surface(pool, mesh, NULL, &h, &(ta_mesh){.path = mesh->path}, err));
    return ta_hull_find_hollows(&h, log, out, err);
}

int ta_nearest_opening(const ta_hollows *found, const double x[3]) {
    double least = INFINITY;
    int nearest = -1;
    for (const ta_cap_facet *cap = found->caps; cap && cap < found->caps + found->cap_count; cap++) {
        double corners[3][3];
        memcpy(corners, cap->corners, sizeof corners);
        const ta_hull one = {.xyz = corners, .facets = &(ta_facet){.v = {0, 1, 2}}};
        const double distance =
            ta_facet_normal(&one, 0, (double[3]){0}) > 0 ? ta_facet_nearest(&one, 0, x, (double[3]){0}) : INFINITY;
        if (distance < least) least = distance, nearest = cap->face - 1;
    }
    return nearest;
}
