#include "shape/device/binding.h"

/* A slot is a place in the cells' list of nodes. */
typedef struct extractor {
    ta_pool *pool;
    const ta_binding *b;
    const ta_body *body;
    int *renamed; /* For each slot, the device's node. */
    ta_device *device;
} extractor;

static const ta_side *layout_of(const ta_elements *cells, int side) {
    return ta_side_of(cells->shapes[ta_cell_of(side)], side % TA_MAX_SIDES);
}

/* The slot of the node in the cell, which must have it. */
static int slot_of(const ta_elements *cells, int cell, int node) {
    int slot = cells->start[cell];
    while (slot + 1 < cells->start[cell + 1] && cells->nodes[slot] != node) slot++;
    return slot;
}

static bool mark_cut_nodes(const extractor *m, bool *cut) {
    const ta_elements *cells = m->body->cells;
    bool any = false;
    for (int side = 0; side < TA_MAX_SIDES * cells->count; side++) {
        if (m->b->owners[side] < 0 || m->body->across[side] < 0) continue;
        const ta_side *layout = layout_of(cells, side);
        for (int k = 0; k < ta_shape_of(layout->shape)->node_count; k++)
            any = cut[ta_nodes_of(cells, ta_cell_of(side))[layout->nodes[k]]] = true;
    }
    return any;
}

/* Around a node on a cut, the cells that still meet across open faces keep one copy of it. So a rim stays joined. */
static void join_slots(const extractor *m, const bool *cut, int *sets) {
    const ta_elements *cells = m->body->cells;
    for (int slot = 0; slot < cells->start[cells->count]; slot++) sets[slot] = slot;
    for (int side = 0; side < TA_MAX_SIDES * cells->count; side++) {
        const int other = m->body->across[side];
        if (other < side || m->b->owners[side] >= 0) continue;
        const ta_side *layout = layout_of(cells, side);
        for (int k = 0; k < ta_shape_of(layout->shape)->node_count; k++) {
            const int slot = cells->start[ta_cell_of(side)] + layout->nodes[k], node = cells->nodes[slot];
            if (cut[node]) ta_set_join(sets, slot, slot_of(cells, ta_cell_of(other), node));
        }
    }
}

/* Whole nodes keep their order, and the copies of those on cuts follow. */
static ta_status rename_nodes(extractor *m, ta_error *err) {
    const ta_elements *cells = m->body->cells;
    const int slot_count = cells->start[cells->count], node_count = m->body->mesh->node_count;
    int *numbers = TA_NEW(m->b->pool, int, node_count), *sets = TA_NEW(m->b->pool, int, slot_count), count = 0;
    bool *cut = TA_NEW(m->b->pool, bool, node_count);
    m->renamed = TA_NEW(m->b->pool, int, slot_count);
    TA_TRY(ta_pool_check(m->b->pool, err));
    if (mark_cut_nodes(m, cut)) join_slots(m, cut, sets);
    for (int e = 0; e < cells->count; e++)
        for (int slot = cells->start[e]; m->b->reached[e] && slot < cells->start[e + 1]; slot++)
            numbers[cells->nodes[slot]] = 1;
    for (int node = 0; node < node_count; node++)
        if (numbers[node] && !cut[node]) numbers[node] = count++;
    for (int e = 0; e < cells->count; e++)
        for (int slot = cells->start[e]; m->b->reached[e] && slot < cells->start[e + 1]; slot++) {
            const int node = cells->nodes[slot], first = cut[node] ? ta_set_find(sets, slot) : -1;
            m->renamed[slot] = first < 0 ? numbers[node] : first == slot ? count++ : m->renamed[first];
        }
    m->device->node_count = count;
    return TA_OK;
}

static ta_status emit_cells(const extractor *m, ta_error *err) {
    const ta_elements *cells = m->body->cells;
    ta_device *device = m->device;
    ta_elements *out = &device->cells;
    device->xyz_m = ta_pool_alloc(m->pool, device->node_count, sizeof *device->xyz_m);
    out->shapes = TA_NEW(m->pool, uint8_t, cells->count);
    out->start = TA_NEW(m->pool, int, cells->count + 1);
    out->nodes = TA_NEW(m->pool, int, cells->start[cells->count]);
    TA_TRY(ta_pool_check(m->pool, err));
    for (int e = 0, next = 0; e < cells->count; e++) {
        if (!m->b->reached[e]) continue;
        for (int slot = cells->start[e]; slot < cells->start[e + 1]; slot++) {
            const int node = out->nodes[next++] = m->renamed[slot];
            for (int d = 0; d < 3; d++)
                device->xyz_m[node][d] = m->b->unit_m * m->body->mesh->xyz[cells->nodes[slot]][d];
        }
        out->shapes[out->count++] = cells->shapes[e];
        out->start[out->count] = next;
    }
    return TA_OK;
}

static ta_status emit_regions(const extractor *m, ta_error *err) {
    ta_device *device = m->device;
    const ta_elements *cells = &device->cells;
    int *regions = device->regions = TA_NEW(m->pool, int, device->node_count);
    TA_TRY(ta_pool_check(m->pool, err));
    for (int node = 0; node < device->node_count; node++) regions[node] = node;
    for (int e = 0; e < cells->count; e++)
        for (int slot = cells->start[e] + 1; slot < cells->start[e + 1]; slot++)
            ta_set_join(regions, cells->nodes[slot - 1], cells->nodes[slot]);
    for (int node = 0; node < device->node_count; node++) /* A node's parent in its set comes before it. */
        regions[node] = regions[node] == node ? device->region_count++ : regions[regions[node]];
    return TA_OK;
}

/* Adds the side's face, with the copies of its nodes that `cell` has, and the side as its entity. */
static ta_status add_face(const extractor *m, int side, int cell, ta_list *list, ta_error *err) {
    const ta_elements *cells = m->body->cells;
    const ta_side *layout = layout_of(cells, side);
    TA_TRY(ta_list_reserve(m->b->pool, list, 1, layout->shape, err));
    int *nodes = ta_list_add(list, layout->shape, (ta_label){.entity = side});
    for (int k = 0; k < ta_shape_of(layout->shape)->node_count; k++)
        nodes[k] = m->renamed[slot_of(cells, cell, ta_nodes_of(cells, ta_cell_of(side))[layout->nodes[k]])];
    return TA_OK;
}

/* Of a screen's two sides, the front is in the region of the lower number, so that it is all on one side. */
static bool is_front(const extractor *m, int side, int other) {
    const int *start = m->body->cells->start;
    const int region = m->device->regions[m->renamed[start[ta_cell_of(side)]]];
    const int other_region = m->device->regions[m->renamed[start[ta_cell_of(other)]]];
    return region == other_region ? side < other : region < other_region;
}

static ta_status collect_faces(const extractor *m, ta_list *fronts, ta_list *backs, ta_error *err) {
    const ta_binding *b = m->b;
    const ta_elements *cells = m->body->cells;
    for (int e = 0; e < cells->count; e++)
        for (int s = 0; b->reached[e] && s < ta_side_count(cells->shapes[e]); s++) {
            const int side = TA_MAX_SIDES * e + s, other = m->body->across[side], owner = b->owners[side];
            if (owner < 0 && (other >= 0 || ta_side_is_on_axis(m->body, side))) continue;
            const bool screen = other >= 0 && b->boundaries[owner]->kind == TA_SCREEN;
            if (screen && !is_front(m, side, other)) continue;
            TA_TRY(add_face(m, side, e, &fronts[owner < 0 ? b->boundary_count : owner], err));
            if (screen) TA_TRY(add_face(m, side, ta_cell_of(other), &backs[owner], err));
        }
    return TA_OK;
}

static ta_status emit_shares(const extractor *m, const ta_list *faces, ta_patch *patch, ta_error *err) {
    const ta_selector *selector = &patch->boundary->faces;
    bool all_one = true;
    for (int g = 0; g < selector->group_count; g++) all_one &= selector->groups[g].share == 1;
    if (all_one) return TA_OK;
    patch->shares = TA_NEW(m->pool, double, faces->elements.count);
    TA_TRY(ta_pool_check(m->pool, err));
    for (int f = 0; f < faces->elements.count; f++) patch->shares[f] = m->b->shares[faces->labels[f].entity];
    return TA_OK;
}

static ta_status emit_patches(const extractor *m, ta_error *err) {
    static const ta_boundary OTHER_WALLS = {.faces = {.name = "other walls"}, .kind = TA_WALL};
    const ta_binding *b = m->b;
    ta_device *device = m->device;
    ta_list *fronts = TA_NEW(b->pool, ta_list, b->boundary_count + 1),
            *backs = TA_NEW(b->pool, ta_list, b->boundary_count + 1);
    device->patches = TA_NEW(m->pool, ta_patch, b->boundary_count + 1);
    TA_TRY(ta_pool_check(b->pool, err));
    TA_TRY(ta_pool_check(m->pool, err));
    TA_TRY(collect_faces(m, fronts, backs, err));
    for (int i = 0; i <= b->boundary_count; i++) {
        if (i >= b->spec->boundary_count && !fronts[i].elements.count) continue;
        ta_patch *patch = &device->patches[device->patch_count++];
        patch->boundary = i < b->boundary_count ? b->boundaries[i] : &OTHER_WALLS;
        TA_TRY(ta_elements_copy(m->pool, &fronts[i].elements, &patch->faces, err));
        TA_TRY(ta_elements_copy(m->pool, &backs[i].elements, &patch->back, err));
        TA_TRY(emit_shares(m, &fronts[i], patch, err));
    }
    return TA_OK;
}

/* A face that is cut open is heard from both sides. */
static ta_status emit_site(const extractor *m, const ta_listening *listening, ta_site *site, ta_error *err) {
    ta_list list = {0};
    for (int i = 0; i < listening->faces.count; i++) {
        const int side = listening->faces.sides[i], other = m->body->across[side];
        if (m->b->reached[ta_cell_of(side)]) TA_TRY(add_face(m, side, ta_cell_of(side), &list, err));
        if (other >= 0 && m->b->owners[side] >= 0 && m->b->reached[ta_cell_of(other)])
            TA_TRY(add_face(m, other, ta_cell_of(other), &list, err));
    }
    if (listening->cell >= 0) {
        const ta_elements *cells = m->body->cells;
        double dN[TA_MAX_NODES][3];
        ta_shape_evaluate(cells->shapes[listening->cell], listening->u, site->weights, dN);
        for (int slot = cells->start[listening->cell]; slot < cells->start[listening->cell + 1]; slot++)
            site->nodes[site->node_count++] = m->renamed[slot];
    }
    return ta_elements_copy(m->pool, &list.elements, &site->faces, err);
}

ta_status ta_bind_extract(ta_pool *pool, const ta_binding *b, ta_device *out, ta_error *err) {
    extractor m = {.pool = pool, .b = b, .body = b->body, .device = out};
    out->dimension = b->body->dimension;
    out->site_count = b->spec->receiver_count + b->spec->backplate_count + b->spec->boundary_count;
    out->sites = TA_NEW(pool, ta_site, out->site_count);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(rename_nodes(&m, err));
    TA_TRY(emit_cells(&m, err));
    TA_TRY(emit_regions(&m, err));
    TA_TRY(emit_patches(&m, err));
    out->backplates = out->sites + b->spec->receiver_count;
    out->monopoles = out->backplates + b->spec->backplate_count;
    for (int i = 0, first = (int)(out->monopoles - out->sites); i < out->site_count; i++)
        TA_TRY(emit_site(&m, i < first ? &b->receivers[i] : &b->monopoles[i - first], &out->sites[i], err));
    return TA_OK;
}
