/* A fine mesh is simplified by merging the nodes that share a cell of a grid. Only nodes of one kind merge: those on
 * the same patches, facing the same ways. So edges stay sharp, and the two sides of a thin slit stay apart. */
#include "output/report/surface_mesh.h"

#include <math.h>
#include <string.h>

typedef struct splitting {
    int count;
    uint8_t corners[8][3];
} splitting;

/* By shape: on the vertices alone, and on all nodes, which shows curvature. */
static const splitting splittings[][2] = {
    [TA_LINE3] = {{1, {{0, 1, 1}}}, {2, {{0, 2, 2}, {2, 1, 1}}}},
    [TA_TRI6] = {{1, {{0, 1, 2}}}, {4, {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}}}},
    [TA_QUAD9] = {{2, {{0, 1, 2}, {0, 2, 3}}},
                  {8, {{0, 4, 8}, {4, 1, 8}, {1, 5, 8}, {5, 2, 8}, {2, 6, 8}, {6, 3, 8}, {3, 7, 8}, {7, 0, 8}}}},
};

static size_t count_split(const ta_elements *elements, bool curved) {
    size_t count = 0;
    for (int e = 0; e < elements->count; e++) count += (size_t)splittings[elements->shapes[e]][curved].count;
    return count;
}

static size_t count_pieces(const ta_device *device, bool curved) {
    size_t count = 0;
    for (int p = 0; p < device->patch_count; p++) count += count_split(&device->patches[p].faces, curved);
    return count;
}

static void split(const ta_elements *elements, int patch, bool curved, ta_skin *skin) {
    for (int e = 0; e < elements->count; e++) {
        const splitting *s = &splittings[elements->shapes[e]][curved];
        const int *nodes = ta_nodes_of(elements, e);
        for (int k = 0; k < s->count; k++)
            skin->pieces[skin->count++] =
                (ta_piece){patch, {nodes[s->corners[k][0]], nodes[s->corners[k][1]], nodes[s->corners[k][2]]}};
    }
}

static void find_box(const ta_device *device, double box_m[2][3]) {
    for (int d = 0; d < 3; d++) box_m[0][d] = box_m[1][d] = device->node_count ? device->xyz_m[0][d] : 0;
    for (int node = 1; node < device->node_count; node++)
        for (int d = 0; d < 3; d++) {
            const double x = device->xyz_m[node][d];
            if (x < box_m[0][d]) box_m[0][d] = x;
            if (x > box_m[1][d]) box_m[1][d] = x;
        }
}

static uint64_t mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

/* Sets, in each node's kind, a bit for each patch and main direction that it touches. Returns the shortest side. */
static double mark_kinds(const ta_device *device, const ta_skin *skin, uint64_t *kinds) {
    double shortest_m2 = INFINITY;
    for (const ta_piece *piece = skin->pieces; piece < skin->pieces + skin->count; piece++) {
        double u[3], v[3] = {0, 0, 1};
        for (int d = 0; d < 3; d++) {
            u[d] = device->xyz_m[piece->nodes[1]][d] - device->xyz_m[piece->nodes[0]][d];
            if (device->dimension == 3) v[d] = device->xyz_m[piece->nodes[2]][d] - device->xyz_m[piece->nodes[0]][d];
        }
        const double n[3] = {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
        int axis = fabs(n[1]) > fabs(n[0]);
        if (fabs(n[2]) > fabs(n[axis])) axis = 2;
        const int bit = (6 * piece->patch + 2 * axis + (n[axis] > 0)) % 64;
        for (int k = 0; k < 3; k++) kinds[piece->nodes[k]] |= (uint64_t)1 << bit;
        shortest_m2 = fmin(shortest_m2, u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
    }
    return sqrt(shortest_m2);
}

typedef struct grid {
    double cell_m;
    bool keep_kinds;
    uint64_t *kinds; /* By node; 0 for one that no piece has. */
    int *leaders;    /* By node: the one that it merges into. */
    size_t slot_count;
    struct slot {
        uint64_t key;
        int leader;
    } * slots;
} grid;

static void choose_leaders(const ta_device *device, const ta_skin *skin, grid *g) {
    memset(g->slots, 0, g->slot_count * sizeof *g->slots);
    for (int node = 0; node < device->node_count; node++) {
        if (!g->kinds[node]) continue;
        uint64_t key = mix(1, g->keep_kinds ? g->kinds[node] : 0);
        for (int d = 0; d < 3; d++)
            key = mix(key, (uint64_t)((device->xyz_m[node][d] - skin->box_m[0][d]) / g->cell_m));
        size_t s = key & (g->slot_count - 1);
        key |= 1; /* 0 marks a free slot. */
        while (g->slots[s].key && g->slots[s].key != key) s = (s + 1) & (g->slot_count - 1);
        if (!g->slots[s].key) g->slots[s] = (struct slot){key, node};
        g->leaders[node] = g->slots[s].leader;
    }
}

/* Counts the pieces that outlive the merging and, unless out is NULL, stores them. out may be the skin's own. */
static int merge(const ta_skin *skin, const int *leaders, ta_piece *out) {
    int count = 0;
    for (int i = 0; i < skin->count; i++) {
        const ta_piece old = skin->pieces[i];
        const int a = leaders[old.nodes[0]], b = leaders[old.nodes[1]], c = leaders[old.nodes[2]];
        if (a == b || a == c || (b == c && old.nodes[1] != old.nodes[2])) continue;
        if (out) out[count] = (ta_piece){old.patch, {a, b, c}};
        count++;
    }
    return count;
}

/* The outline gives the kinds. It is the skin itself, or else the skin is a section within it. */
static ta_status simplify(ta_pool *pool, const ta_device *device, const ta_skin *outline, ta_skin *skin,
                          ta_error *err) {
    grid g = {.kinds = TA_NEW(pool, uint64_t, device->node_count), .leaders = TA_NEW(pool, int, device->node_count)};
    TA_TRY(ta_pool_check(pool, err));
    double size_m = 0;
    for (int d = 0; d < 3; d++) size_m = fmax(size_m, skin->box_m[1][d] - skin->box_m[0][d]);
    g.cell_m = fmax(2 * mark_kinds(device, outline, g.kinds), 5e-4 * size_m);
    for (int i = 0; i < 3 * skin->count; i++)
        if (!g.kinds[skin->pieces[i / 3].nodes[i % 3]]) g.kinds[skin->pieces[i / 3].nodes[i % 3]] = UINT64_MAX;
    size_t node_count = 0;
    for (int node = 0; node < device->node_count; node++) node_count += g.kinds[node] != 0;
    for (g.slot_count = 2; g.slot_count < 2 * node_count;) g.slot_count *= 2;
    g.slots = TA_NEW(pool, struct slot, g.slot_count);
    TA_TRY(ta_pool_check(pool, err));
    for (;;) {
        g.keep_kinds = g.cell_m < size_m / 20;
        choose_leaders(device, skin, &g);
        const int count = merge(skin, g.leaders, NULL);
        if (count <= TA_MAX_PIECES) break;
        g.cell_m *= fmax(1.2, sqrt((double)count / TA_MAX_PIECES));
    }
    skin->count = merge(skin, g.leaders, skin->pieces);
    return TA_OK;
}

ta_status ta_skin_create(ta_pool *pool, const ta_device *device, ta_skin *out, ta_error *err) {
    const bool curved = count_pieces(device, true) <= 2 * (size_t)TA_MAX_PIECES;
    *out = (ta_skin){.pieces = TA_NEW(pool, ta_piece, count_pieces(device, curved))};
    TA_TRY(ta_pool_check(pool, err));
    for (int p = 0; p < device->patch_count; p++) split(&device->patches[p].faces, p, curved, out);
    find_box(device, out->box_m);
    return out->count > TA_MAX_PIECES ? simplify(pool, device, out, out, err) : TA_OK;
}

ta_status ta_section_create(ta_pool *pool, const ta_device *device, ta_skin *out, ta_error *err) {
    const bool curved = count_split(&device->cells, true) <= TA_MAX_PIECES;
    *out = (ta_skin){.pieces = TA_NEW(pool, ta_piece, count_split(&device->cells, curved))};
    TA_TRY(ta_pool_check(pool, err));
    split(&device->cells, 0, curved, out);
    find_box(device, out->box_m);
    if (out->count <= TA_MAX_PIECES) return TA_OK;
    ta_skin outline;
    TA_TRY(ta_skin_create(pool, device, &outline, err));
    return simplify(pool, device, &outline, out, err);
}
