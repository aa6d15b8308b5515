#include "shape/repair/body.h"

#include <string.h>

#include "shape/repair/jacobians.h"
#include "shape/repair/second_order.h"
#include "shape/repair/subdivide.h"

ta_box ta_mesh_box(const ta_mesh *mesh) {
    const ta_elements *cells = &mesh->lists[ta_mesh_dimension(mesh)].elements;
    ta_box box = ta_box_empty();
    for (int i = 0; cells->count && i < cells->start[cells->count]; i++)
        if (cells->nodes[i] >= 0) ta_box_include(&box, mesh->xyz[cells->nodes[i]]);
    return box;
}

bool ta_box_is_plane(const ta_box *box) { return box->high[2] - box->low[2] <= 1e-6 * ta_box_size(box); }

ta_status ta_mesh_complete(ta_pool *pool, ta_mesh *mesh, ta_error *err) {
    TA_TRY(ta_mesh_raise(pool, mesh, err));
    return ta_mesh_split_pyramids(pool, mesh, err);
}

/* The least vertex, and 64 bits that mix them all in any order. */
static ta_key cell_key(const int *nodes, int vertex_count) {
    uint64_t sum = 0;
    int least = nodes[0];
    for (int v = 0; v < vertex_count; v++) {
        const uint64_t mixed = ((uint64_t)nodes[v] + 1) * 0x9E3779B97F4A7C15U;
        sum += (mixed ^ mixed >> 29) * (mixed >> 32 | 1);
        if (nodes[v] < least) least = nodes[v];
    }
    return (ta_key){least, (int32_t)(sum >> 32), (int32_t)sum};
}

/* Moves a cell to an entity, numbered from the top, that is in its groups so far and in those of its repeat. */
static ta_status add_to_group(ta_pool *pool, ta_mesh *mesh, ta_table *entities, ta_label repeat, ta_label *label,
                              ta_error *err) {
    const int dimension = ta_mesh_dimension(mesh), fresh = TA_NUMBERS_PER_FILE - 1 - (int)entities->count;
    TA_TRY(ta_table_reserve(pool, entities, 1, err));
    const int entity = ta_table_enter(
        entities, (ta_key){label->entity, label->group, repeat.group ? repeat.group : ~repeat.entity}, fresh);
    for (int g = 0; entity == fresh && g < mesh->group_count; g++) {
        const ta_group group = mesh->groups[g];
        if (group.dimension == dimension &&
            (ta_mesh_in_group(mesh, &group, repeat) || ta_mesh_in_group(mesh, &group, *label)))
            TA_TRY(ta_mesh_add_member(pool, mesh, dimension, entity, group.tag, err));
    }
    *label = (ta_label){.entity = entity};
    return TA_OK;
}

/* MSH 2 stores an element once for each of its groups. */
static ta_status drop_repeats(ta_pool *pool, ta_pool *scratch, ta_mesh *mesh, ta_error *err) {
    ta_list *list = &mesh->lists[ta_mesh_dimension(mesh)];
    ta_elements *cells = &list->elements;
    ta_table seen = {0}, entities = {0};
    TA_TRY(ta_table_reserve(scratch, &seen, cells->count, err));
    int kept = 0;
    for (int e = 0, from = 0; e < cells->count; e++) {
        const ta_shape_info *info = ta_shape_of(cells->shapes[e]);
        const int *nodes = &cells->nodes[from];
        from += info->node_count;
        const int first = ta_table_enter(&seen, cell_key(nodes, info->vertex_count), kept);
        if (first != kept) TA_TRY(add_to_group(pool, mesh, &entities, list->labels[e], &list->labels[first], err));
        if (first != kept) continue;
        if (kept < e) memmove(ta_nodes_of(cells, kept), nodes, info->node_count * sizeof *nodes);
        cells->shapes[kept] = cells->shapes[e];
        list->labels[kept] = list->labels[e];
        cells->start[kept + 1] = cells->start[kept] + info->node_count;
        kept++;
    }
    cells->count = kept;
    return TA_OK;
}

void ta_body_side(const ta_body *body, int side, ta_element *out) {
    ta_element cell;
    ta_element_get(body->cells, ta_cell_of(side), body->mesh->xyz, &cell);
    ta_element_side(&cell, side % TA_MAX_SIDES, out);
}

/* A side's nodes, without their positions. */
typedef struct ring {
    int vertex_count, node_count;
    int nodes[9];
} ring;

static ring ring_of(const ta_elements *cells, int side) {
    const ta_side *layout = ta_side_of(cells->shapes[ta_cell_of(side)], side % TA_MAX_SIDES);
    const ta_shape_info *info = ta_shape_of(layout->shape);
    const int *nodes = ta_nodes_of(cells, ta_cell_of(side));
    ring r = {info->vertex_count, info->node_count, {0}};
    for (int k = 0; k < r.node_count; k++) r.nodes[k] = nodes[layout->nodes[k]];
    return r;
}

/* Cells on opposite sides of a face go round it in opposite senses. */
static bool run_alike(const ring *a, const ring *b) {
    if (a->vertex_count == 2) return a->nodes[0] == b->nodes[0];
    for (int v = 0; v < b->vertex_count; v++)
        if (b->nodes[v] == a->nodes[0]) return b->nodes[v + 1 < b->vertex_count ? v + 1 : 0] == a->nodes[1];
    return false;
}

static const char *mismatch(const ring *a, const ring *b) {
    if (a->vertex_count != b->vertex_count)
        return "a quadrangle meets triangles; use one kind of element there (Mesh.RecombineAll = 0)";
    int64_t difference = 0;
    for (int k = 0; k < a->node_count; k++) difference += a->nodes[k] - b->nodes[k];
    if (difference) return "two elements share only some nodes of a face; mesh it again, or use Coherence Mesh";
    return run_alike(a, b) ? "two elements overlap, as one is folded over; mesh that place again, with smaller "
                             "elements or Mesh.RecombineAll = 0"
                           : NULL;
}

static ta_status join(ta_body *body, int side, const ring *own, int other, ta_error *err) {
    const ring theirs = ring_of(body->cells, other);
    const char *fault = body->across[other] < 0 ? mismatch(own, &theirs)
                                                : "three elements share a face, so volumes overlap; join them with "
                                                  "BooleanFragments, or remove one";
    body->across[side] = other;
    body->across[other] = side;
    ta_set_join(body->pieces, ta_cell_of(side), ta_cell_of(other));
    if (!fault) return TA_OK;
    ta_element face;
    ta_body_side(body, side, &face);
    return TA_FAIL(err, TA_BAD_INPUT, "%s: at %s, %s", body->mesh->path, ta_place_of_element(&face).text, fault);
}

static ta_status match_sides(ta_pool *scratch, ta_body *body, ta_error *err) {
    const ta_elements *cells = body->cells, *faces = &body->faces->elements;
    ta_table sides = {0};
    TA_TRY(ta_table_reserve(scratch, &sides, (size_t)cells->count * 9 / 4, err));
    for (int e = 0; e < cells->count; e++) {
        TA_TRY(ta_table_reserve(scratch, &sides, TA_MAX_SIDES, err));
        for (int side = TA_MAX_SIDES * e; side < TA_MAX_SIDES * e + ta_side_count(cells->shapes[e]); side++) {
            const ring own = ring_of(cells, side);
            const int other = ta_table_enter(&sides, ta_key_of_vertices(own.nodes, own.vertex_count), side);
            if (other != side) TA_TRY(join(body, side, &own, other, err));
        }
    }
    for (int f = 0; f < faces->count; f++) {
        const ta_key key = ta_key_of_vertices(ta_nodes_of(faces, f), ta_shape_of(faces->shapes[f])->vertex_count);
        body->face_sides[f] = ta_table_find(&sides, key);
    }
    return TA_OK;
}

static ta_status list_outer_sides(ta_pool *pool, ta_body *body, ta_error *err) {
    int *next = body->outer = TA_NEW(pool, int, body->outer_count);
    TA_TRY(ta_pool_check(pool, err));
    for (int e = 0; e < body->cells->count; e++)
        for (int side = TA_MAX_SIDES * e; side < TA_MAX_SIDES * e + ta_side_count(body->cells->shapes[e]); side++)
            if (body->across[side] < 0) *next++ = side;
    return TA_OK;
}

static ta_status connect(ta_pool *pool, ta_pool *scratch, ta_body *body, ta_error *err) {
    const ta_elements *cells = body->cells;
    const size_t side_count = (size_t)TA_MAX_SIDES * cells->count;
    body->across = TA_NEW(pool, int, side_count);

    body->pieces = TA_NEW(pool, int, cells->count);
    body->face_sides = TA_NEW(pool, int, body->faces->elements.count);
    TA_TRY(ta_pool_check(pool, err));
    memset(body->across, -1, side_count * sizeof *body->across);
    for (int e = 0; e < cells->count; e++) body->pieces[e] = e;
    TA_TRY(match_sides(scratch, body, err));
    for (int e = 0; e < cells->count; e++) { /* A cell's parent in its set comes before it. */
        body->pieces[e] = body->pieces[e] == e ? body->piece_count++ : body->pieces[body->pieces[e]];
        for (int side = TA_MAX_SIDES * e; side < TA_MAX_SIDES * e + ta_side_count(cells->shapes[e]); side++)
            body->outer_count += body->across[side] < 0;
    }
    return list_outer_sides(pool, body, err);
}

ta_status ta_body_create(ta_pool *pool, ta_mesh *mesh, bool refine, ta_log *log, ta_body *out, ta_error *err) {
    const int dimension = ta_mesh_dimension(mesh);
    *out = (ta_body){.mesh = mesh,
                     .dimension = dimension,
                     .cells = &mesh->lists[dimension].elements,
                     .faces = &mesh->lists[dimension - 1]};
    for (int node = 0; dimension == 2 && node < mesh->node_count; node++) mesh->xyz[node][2] = 0;
    ta_pool scratch = {0};
    TA_TRY(ta_pool_finish(&scratch, drop_repeats(pool, &scratch, mesh, err)));
    TA_TRY(ta_mesh_mend(mesh, log, err));
    if (refine) TA_TRY(ta_mesh_refine(pool, mesh, err));
    if (refine) TA_TRY(ta_mesh_mend(mesh, log, err));
    TA_TRY(ta_progress(log, -1, err));
    out->box = ta_mesh_box(mesh);
    return ta_pool_finish(&scratch, connect(pool, &scratch, out, err));
}
