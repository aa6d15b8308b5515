#include "physics/sheets/outline.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash_table.h"

/* Files round their coordinates, so one place is one place to this share of the sheet's size. */
static const double slack = 1e-6, flatness = 1e-4;

typedef struct corner {
    double along;
    const double *xyz;
    int face, k;
} corner;

static int by_place(const void *first, const void *second) {
    const corner *a = first, *b = second;
    return a->along != b->along ? (a->along > b->along) - (a->along < b->along) : 4 * (a->face - b->face) + a->k - b->k;
}

/* The corners are sorted along a direction that no drawing favours, so only near neighbours need be compared. */
static ta_status number_vertices(ta_pool *pool, ta_outline *o, ta_error *err) {
    corner *corners = TA_NEW(pool, corner, 4 * (size_t)o->list->count);
    TA_TRY(ta_pool_check(pool, err));
    int count = 0;
    for (int f = 0; f < o->list->count; f++)
        for (int k = 0; k < ta_corner_count(o, f); k++) {
            const double *xyz = o->device->xyz_m[ta_nodes_of(o->list, f)[k]];
            corners[count++] = (corner){ta_dot3(xyz, (const double[]){0.5377, 0.7698, 0.3439}), xyz, f, k};
            ta_box_include(&o->box, xyz);
        }
    qsort(corners, count, sizeof *corners, by_place);
    const double reach_m = slack * ta_box_size(&o->box);
    for (const corner *c = corners; c < corners + count; c++) {
        int number = -1;
        for (const corner *near = c; number < 0 && near > corners && c->along - near[-1].along <= reach_m; near--)
            if (ta_distance3(c->xyz, near[-1].xyz) <= reach_m) number = o->faces[near[-1].face].vertices[near[-1].k];
        o->faces[c->face].vertices[c->k] = number < 0 ? o->vertex_count++ : number;
    }
    return TA_OK;
}

/* A face or an edge, by its vertices in rising order. */
typedef struct key {
    int vertices[4], face, k;
} key;

static int by_number(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static int by_vertices(const void *first, const void *second) {
    const key *a = first, *b = second;
    for (int k = 0; k < 4; k++)
        if (a->vertices[k] != b->vertices[k]) return a->vertices[k] - b->vertices[k];
    return 0;
}

static void find_normal(const ta_outline *o, int face, double normal[3]) {
    ta_element element;
    ta_element_get(o->list, face, o->device->xyz_m, &element);
    ta_element_normal(&element, (double[3]){0}, normal);
}

/* Of two sides, the front has its air in the sheet's direction; without one, along the axis that the sheet faces most.
 */
static void find_twins(ta_outline *o, const double given[3], key *keys) {
    double facing[3] = {0}, direction[3] = {0}, normal[3];
    for (int f = 0; f < o->list->count; f++) {
        keys[f] = (key){{-1, -1, -1, -1}, f, 0};
        memcpy(keys[f].vertices, o->faces[f].vertices, ta_corner_count(o, f) * sizeof(int));
        qsort(keys[f].vertices, 4, sizeof(int), by_number);
        find_normal(o, f, normal);
        for (int d = 0; d < 3; d++) facing[d] += fabs(normal[d]);
        o->faces[f].is_front = true;
    }
    direction[facing[2] >= fmax(facing[0], facing[1]) ? 2 : facing[1] >= facing[0]] = 1;
    qsort(keys, o->list->count, sizeof *keys, by_vertices);
    for (int i = 1; i < o->list->count; i++) {
        if (by_vertices(&keys[i - 1], &keys[i]) != 0) continue;
        find_normal(o, keys[i].face, normal);
        ta_sheet_face *own = &o->faces[keys[i].face], *twin = &o->faces[keys[i - 1].face];
        own->has_twin = twin->has_twin = true;
        own->is_front = ta_dot3(normal, ta_norm3(given) > 0 ? given : direction) < 0, twin->is_front = !own->is_front;
    }
}

/* A lossless plane is a wall, which holds the sheet; unless it is one of a sector's cuts. */
static unsigned find_symmetries(const ta_outline *o, int sector) {
    unsigned planes = 0;
    for (int k = 0; k < o->slip->count && sector > 1; k++) planes |= (unsigned)o->slip->planes[k].is_mirror << k;
    unsigned declared = 0;
    for (const ta_patch *patch = o->device->patches; patch < o->device->patches + o->device->patch_count; patch++)
        for (int f = 0; patch->boundary->kind == TA_SYMMETRY && f < patch->faces.count; f++) {
            unsigned common = ~0U;
            for (int k = patch->faces.start[f]; k < patch->faces.start[f + 1]; k++)
                common &= o->slip->masks[patch->faces.nodes[k]];
            declared |= common;
        }
    return declared ? declared : planes;
}

static void find_rim(ta_outline *o, unsigned symmetries, key *keys) {
    int count = 0;
    for (int f = 0; f < o->list->count; f++)
        for (int k = 0, corners = ta_corner_count(o, f); k < corners && o->faces[f].is_front; k++) {
            const int next = corners == 2 ? k : (k + 1) % corners, *nodes = ta_nodes_of(o->list, f);
            const int a = o->faces[f].vertices[k], b = o->faces[f].vertices[next];
            keys[count++] = (key){{a < b ? a : b, a < b ? b : a}, f, k};
            o->faces[f].mirrors[k] = symmetries & o->slip->masks[nodes[k]] & o->slip->masks[nodes[next]];
            o->mirrors |= o->faces[f].mirrors[k];
        }
    qsort(keys, count, sizeof *keys, by_vertices);
    for (const key *edge = keys; edge < keys + count; edge++) {
        ta_sheet_face *face = &o->faces[edge->face];
        const bool is_shared =
            (edge > keys && !by_vertices(edge - 1, edge)) || (edge + 1 < keys + count && !by_vertices(edge, edge + 1));
        const bool is_on_axis =
            o->device->dimension == 2 &&
            o->device->xyz_m[ta_nodes_of(o->list, edge->face)[edge->k]][0] <= slack * ta_box_size(&o->box);
        if (!is_shared && !is_on_axis && !face->mirrors[edge->k]) face->rim |= 1U << edge->k;
    }
}

static void find_pieces(ta_outline *o) {
    for (int v = 0; v < o->vertex_count; v++) o->pieces[v] = v;
    for (int f = 0; f < o->list->count; f++)
        for (int k = 1; k < ta_corner_count(o, f); k++)
            ta_set_join(o->pieces, o->faces[f].vertices[0], o->faces[f].vertices[k]);
    for (int v = 0; v < o->vertex_count; v++) o->piece_count += (o->pieces[v] = ta_set_find(o->pieces, v)) == v;
}

/* Pieces in planes side by side count as flat too. A surface of revolution is flat only across its axis. */
static void find_flatness(ta_outline *o) {
    find_normal(o, 0, o->normal);
    o->is_flat = o->device->dimension == 3 || fabs(o->normal[0]) < flatness;
    for (int f = 0; f < o->list->count; f++) {
        ta_element face;
        ta_element_get(o->list, f, o->device->xyz_m, &face);
        const double offset_m = ta_dot3(o->normal, face.xyz[0]), slack_m = flatness * ta_box_size(&o->box);
        for (int k = 1; k < face.node_count; k++)
            o->is_flat &= fabs(ta_dot3(o->normal, face.xyz[k]) - offset_m) <
                          0.1 * slack_m + flatness * ta_distance3(face.xyz[k], face.xyz[0]);
    }
}

ta_status ta_outline_create(ta_pool *pool, const ta_device *device, const ta_patch *patch, const ta_slip_planes *slip,
                            int sector, ta_outline *out, ta_error *err) {
    const size_t count = patch->faces.count;
    *out = (ta_outline){.device = device,
                        .list = &patch->faces,
                        .spec = patch->boundary->sheet,
                        .slip = slip,
                        .faces = TA_NEW(pool, ta_sheet_face, count),
                        .pieces = TA_NEW(pool, int, 4 * count),
                        .box = ta_box_empty()};
    key *keys = TA_NEW(pool, key, 4 * count);
    TA_TRY(number_vertices(pool, out, err));
    for (size_t f = 0; f < count && patch->shares; f++) out->faces[f].part = (int)patch->shares[f] - 1;
    find_twins(out, patch->boundary->direction, keys);
    find_rim(out, find_symmetries(out, sector), keys);
    find_pieces(out);
    find_flatness(out);
    return TA_OK;
}
