#include "physics/fem/slip_planes.h"

#include <stdlib.h>

#include "numerics/element/element.h"

enum { MAX_CANDIDATES = 512 };

/* Files round their coordinates, so flat means flat to this share of a length. */
static const double flatness = 1e-4;

/* A lossless plane counts if it has this share of the area of all lossless faces. */
static const double least_share = 0.02;

typedef struct search {
    const ta_device *device;
    double size_m, lossless_m2;
    int count;
    ta_slip_plane candidates[MAX_CANDIDATES];
} search;

static bool holds(const ta_slip_plane *plane, const ta_element *face, double slack_m) {
    for (int k = 0; k < face->node_count; k++)
        if (fabs(ta_dot3(plane->normal, face->xyz[k]) - plane->offset_m) > slack_m) return false;
    return true;
}

/* The plane through a face's centre, with the area of its first corner's triangle. */
static ta_slip_plane plane_of(const ta_element *face) {
    ta_slip_plane plane = {0};
    double centre[3], sides[2][3], cross[3];
    ta_element_normal(face, centre, plane.normal);
    plane.offset_m = ta_dot3(plane.normal, centre);
    for (int i = 0; i < 2; i++) ta_subtract3(face->xyz[i + 1], face->xyz[0], sides[i]);
    ta_cross3(sides[0], sides[1], cross);
    plane.area_m2 = face->dimension == 1 ? ta_norm3(sides[0]) : ta_norm3(cross) * (face->vertex_count - 2) / 2;
    return plane;
}

static int find_plane(int count, const ta_slip_plane *planes, const ta_element *face, const ta_slip_plane *own,
                      double size_m) {
    for (int k = 0; k < count; k++)
        if (ta_dot3(planes[k].normal, own->normal) > 1 - flatness && holds(&planes[k], face, flatness * size_m))
            return k;
    return -1;
}

static void list_candidates(search *s, const ta_patch *patch) {
    for (int e = 0; e < patch->faces.count; e++) {
        ta_element face;
        ta_element_get(&patch->faces, e, s->device->xyz_m, &face);
        const ta_slip_plane own = plane_of(&face);
        if (patch->boundary->kind == TA_LOSSLESS) s->lossless_m2 += own.area_m2;
        if (!holds(&own, &face, flatness * ta_element_longest_edge(&face))) continue;
        const int k = find_plane(s->count, s->candidates, &face, &own, s->size_m);
        if (k >= 0)
            s->candidates[k].area_m2 += own.area_m2;
        else if (s->count < MAX_CANDIDATES)
            s->candidates[s->count++] = own;
    }
}

static void mark_nodes(const search *s, const ta_patch *patch, ta_slip_planes *out) {
    for (int e = 0; e < patch->faces.count; e++) {
        ta_element face;
        ta_element_get(&patch->faces, e, s->device->xyz_m, &face);
        const ta_slip_plane own = plane_of(&face);
        const int k = find_plane(out->count, out->planes, &face, &own, s->size_m);
        for (int i = 0; i < face.node_count && k >= 0; i++) out->masks[face.nodes[i]] |= 1U << (unsigned)k;
    }
}

static int by_area(const void *a, const void *b) {
    const double first = ((const ta_slip_plane *)a)->area_m2, second = ((const ta_slip_plane *)b)->area_m2;
    return (first < second) - (first > second);
}

static void choose_planes(search *s, int declared, ta_slip_planes *out) {
    qsort(s->candidates, declared, sizeof *s->candidates, by_area);
    qsort(s->candidates + declared, s->count - declared, sizeof *s->candidates, by_area);
    for (int k = 0; k < s->count && out->count < TA_MAX_SLIP_PLANES; k++) {
        ta_slip_plane plane = s->candidates[k];
        if (k >= declared && plane.area_m2 < least_share * s->lossless_m2) continue;
        plane.is_mirror = s->device->dimension == 3;
        for (int node = 0; node < s->device->node_count && plane.is_mirror; node++)
            plane.is_mirror =
                ta_dot3(plane.normal, s->device->xyz_m[node]) < plane.offset_m + 10 * flatness * s->size_m;
        out->planes[out->count++] = plane;
    }
}

ta_status ta_slip_planes_find(ta_pool *pool, const ta_device *device, ta_slip_planes *out, ta_error *err) {
    *out = (ta_slip_planes){.masks = TA_NEW(pool, uint8_t, device->node_count)};
    TA_TRY(ta_pool_check(pool, err));
    ta_box box = ta_box_empty();
    for (int node = 0; node < device->node_count; node++) ta_box_include(&box, device->xyz_m[node]);
    search s = {.device = device, .size_m = ta_box_size(&box)};
    const ta_patch *patches = device->patches, *end = patches + device->patch_count;
    for (const ta_patch *patch = patches; patch < end; patch++)
        if (patch->boundary->kind == TA_SYMMETRY) list_candidates(&s, patch);
    const int declared = s.count;
    for (const ta_patch *patch = patches; patch < end; patch++)
        if (patch->boundary->kind == TA_LOSSLESS) list_candidates(&s, patch);
    choose_planes(&s, declared, out);
    for (const ta_patch *patch = patches; patch < end; patch++)
        if (patch->boundary->kind == TA_SYMMETRY || patch->boundary->kind == TA_LOSSLESS) mark_nodes(&s, patch, out);
    return TA_OK;
}

/* Two mirrors at the angle pi / n give 2 n images, and each further one, at right angles to them, doubles that. */
int ta_slip_planes_images(const ta_slip_planes *slip, unsigned mask) {
    double images = 1;
    for (int k = 0; k < slip->count; k++) {
        if (!(mask >> (unsigned)k & 1U) || !slip->planes[k].is_mirror) continue;
        images *= 2;
        for (int j = 0; j < k; j++)
            if (mask >> (unsigned)j & 1U && slip->planes[j].is_mirror)
                images *=
                    M_PI / 2 / fmax(1e-9, acos(fmin(1, -ta_dot3(slip->planes[j].normal, slip->planes[k].normal))));
    }
    return images < 1e5 && fabs(images - round(images)) < 0.01 * images ? (int)round(images) : 0;
}
