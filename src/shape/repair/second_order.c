#include "shape/repair/second_order.h"

static size_t count_missing(const ta_elements *list) {
    size_t missing = 0;
    for (int i = 0; list->count && i < list->start[list->count]; i++) missing += list->nodes[i] < 0;
    return missing;
}

/* Names the edge or the face that node k is the middle of. */
static ta_key key_of(const ta_shape_info *info, const int *nodes, int k) {
    int vertices[8], count = 0;
    for (unsigned rest = info->parents[k]; rest; rest &= rest - 1) vertices[count++] = nodes[__builtin_ctz(rest)];
    return ta_key_of_vertices(vertices, count);
}

static bool is_shared(const ta_shape_info *info, int k) { return __builtin_popcount(info->parents[k]) <= 4; }

/* Transfinite interpolation, which is what the element without the node gives there: the nodes on the boundary of an
 * edge, a face or a cell count with 1/2, -1/4 and 1/8 as their own dimension is lower by 1, 2 and 3. */
static void interpolate(const ta_shape_info *info, const int *nodes, int k, double (*xyz)[3]) {
    static const double WEIGHTS[] = {[2] = 0.5, [4] = -0.25, [8] = 0.125};
    double *x = xyz[nodes[k]];
    x[0] = x[1] = x[2] = 0;
    for (int j = 0; j < k; j++) {
        if (info->parents[j] & ~info->parents[k]) continue;
        ta_add3(x, WEIGHTS[__builtin_popcount(info->parents[k]) / __builtin_popcount(info->parents[j])], xyz[nodes[j]]);
    }
}

static ta_status enter_known(ta_pool *scratch, const ta_elements *list, ta_table *middles, ta_error *err) {
    for (int e = 0; e < list->count; e++) {
        const ta_shape_info *info = ta_layout_of(list->shapes[e]);
        const int *nodes = ta_nodes_of(list, e);
        TA_TRY(ta_table_reserve(scratch, middles, TA_MAX_NODES, err));
        for (int k = info->vertex_count; k < info->node_count; k++)
            if (nodes[k] >= 0 && is_shared(info, k)) ta_table_enter(middles, key_of(info, nodes, k), nodes[k]);
    }
    return TA_OK;
}

static ta_status fill(ta_pool *pool, ta_pool *scratch, ta_mesh *mesh, ta_elements *list, ta_table *middles,
                      ta_error *err) {
    for (int e = 0; e < list->count; e++) {
        const ta_shape_info *info = ta_layout_of(list->shapes[e]);
        int *nodes = ta_nodes_of(list, e);
        TA_TRY(ta_table_reserve(scratch, middles, TA_MAX_NODES, err));
        for (int k = info->vertex_count; k < info->node_count; k++) {
            if (nodes[k] >= 0) continue;
            const int fresh = mesh->node_count;
            nodes[k] = is_shared(info, k) ? ta_table_enter(middles, key_of(info, nodes, k), fresh) : fresh;
            if (nodes[k] != fresh) continue;
            TA_TRY(ta_mesh_reserve_nodes(pool, mesh, 1, err));
            mesh->node_count++;
            interpolate(info, nodes, k, mesh->xyz);
        }
    }
    return TA_OK;
}

static ta_status raise_lists(ta_pool *pool, ta_pool *scratch, ta_mesh *mesh, int dimension, ta_error *err) {
    ta_elements *cells = &mesh->lists[dimension].elements, *faces = &mesh->lists[dimension - 1].elements;
    if (!count_missing(cells) && !count_missing(faces)) return TA_OK;
    ta_table middles = {0};
    TA_TRY(ta_table_reserve(scratch, &middles, 2 * (size_t)cells->count, err));
    TA_TRY(enter_known(scratch, cells, &middles, err));
    TA_TRY(enter_known(scratch, faces, &middles, err));
    TA_TRY(fill(pool, scratch, mesh, cells, &middles, err));
    return fill(pool, scratch, mesh, faces, &middles, err);
}

ta_status ta_mesh_raise(ta_pool *pool, ta_mesh *mesh, ta_error *err) {
    const int dimension = ta_mesh_dimension(mesh);
    ta_pool scratch = {0};
    return dimension ? ta_pool_finish(&scratch, raise_lists(pool, &scratch, mesh, dimension, err)) : TA_OK;
}
