#include "shape/repair/merge.h"

#include <string.h>

#include "base/box_tree.h"

/* Nodes are at one place if they are nearer than this share of their face's longest edge. */
static const double SAME_PLACE = 2e-3;

static ta_status append_groups(ta_pool *pool, ta_mesh *whole, const ta_mesh *part, int offset, ta_error *err) {
    for (int g = 0; g < part->group_count; g++) {
        const ta_group *group = &part->groups[g];
        TA_TRY(ta_mesh_add_group(pool, whole, group->dimension, offset + g + 1, NULL, 0, err));
        ta_group *copy = &whole->groups[whole->group_count - 1];
        *copy = *group;
        copy->tag = offset + g + 1;
    }
    return TA_OK;
}

static ta_status append_label(ta_pool *pool, ta_mesh *whole, const ta_mesh *part, int dimension, ta_label label,
                              int offset, ta_label *out, ta_error *err) {
    *out = (ta_label){.entity = offset + (int)((unsigned)label.entity % TA_NUMBERS_PER_FILE)};
    for (int g = 0; g < part->group_count; g++) {
        if (part->groups[g].dimension != dimension || !ta_mesh_in_group(part, &part->groups[g], label)) continue;
        if (label.group)
            out->group = offset + g + 1;
        else
            TA_TRY(ta_mesh_add_member(pool, whole, dimension, out->entity, offset + g + 1, err));
    }
    return TA_OK;
}

static ta_status append_list(ta_pool *pool, ta_mesh *whole, const ta_mesh *part, int dimension, int offset,
                             ta_error *err) {
    const ta_list *from = &part->lists[dimension];
    ta_label label = {0};
    for (int e = 0; e < from->elements.count; e++) {
        if (!e || memcmp(&from->labels[e], &from->labels[e - 1], sizeof label) != 0)
            TA_TRY(append_label(pool, whole, part, dimension, from->labels[e], offset, &label, err));
        const int shape = from->elements.shapes[e];
        TA_TRY(ta_list_reserve(pool, &whole->lists[dimension], 1, shape, err));
        int *nodes = ta_list_add(&whole->lists[dimension], shape, label);
        for (int k = 0; k < ta_shape_of(shape)->node_count; k++)
            nodes[k] = whole->node_count + ta_nodes_of(&from->elements, e)[k];
    }
    return TA_OK;
}

ta_status ta_mesh_append(ta_pool *pool, ta_mesh *whole, const ta_mesh *part, int offset, ta_error *err) {
    const int dimension = ta_mesh_dimension(part);
    TA_TRY(ta_mesh_reserve_nodes(pool, whole, part->node_count, err));
    TA_TRY(append_groups(pool, whole, part, offset, err));
    TA_TRY(append_list(pool, whole, part, dimension, offset, err));
    TA_TRY(append_list(pool, whole, part, dimension - 1, offset, err));
    memcpy(whole->xyz[whole->node_count], part->xyz, part->node_count * sizeof *part->xyz);
    whole->node_count += part->node_count;
    return TA_OK;
}

static void centre_of(const ta_element *element, double centre[3]) {
    centre[0] = centre[1] = centre[2] = 0;
    for (int v = 0; v < element->vertex_count; v++) ta_add3(centre, 1.0 / element->vertex_count, element->xyz[v]);
}

typedef struct search {
    const ta_body *body;
    const int *files;
    int file, found;
    ta_element face;
    double x[3], reach;
} search;

/* Among the face's nodes from `first` to before `end`. */
static int nearest_node(const ta_element *face, int first, int end, const double x[3]) {
    int best = first;
    for (int k = first; k < end; k++)
        if (ta_distance3(face->xyz[k], x) < ta_distance3(face->xyz[best], x)) best = k;
    return best;
}

static double try_twin(void *context, int item) {
    search *s = context;
    const int side = s->body->outer[item];
    if (s->files[ta_cell_of(side)] == s->file) return s->reach;
    ta_element other;
    ta_body_side(s->body, side, &other);
    if (other.shape != s->face.shape) return s->reach;
    for (int v = 0; v < other.vertex_count; v++) {
        const int nearest = nearest_node(&s->face, 0, other.vertex_count, other.xyz[v]);
        if (ta_distance3(s->face.xyz[nearest], other.xyz[v]) > s->reach) return s->reach;
    }
    s->found = side;
    return -1;
}

ta_status ta_body_find_twins(ta_pool *pool, const ta_body *body, const int *files, int **twins, ta_error *err) {
    const size_t side_count = (size_t)TA_MAX_SIDES * body->cells->count;
    ta_box *centres = TA_NEW(pool, ta_box, body->outer_count);
    *twins = TA_NEW(pool, int, side_count);
    TA_TRY(ta_pool_check(pool, err));
    memset(*twins, -1, side_count * sizeof **twins);
    search s = {body, files, .found = -1};
    for (int i = 0; i < body->outer_count; i++) {
        ta_body_side(body, body->outer[i], &s.face);
        centre_of(&s.face, centres[i].low);
        centre_of(&s.face, centres[i].high);
    }
    ta_tree tree;
    TA_TRY(ta_tree_build(pool, centres, body->outer_count, &tree, err));
    for (int i = 0; i < body->outer_count; i++) {
        const int side = body->outer[i];
        ta_body_side(body, side, &s.face);
        s.file = files[ta_cell_of(side)], s.found = -1, s.reach = SAME_PLACE * ta_element_longest_edge(&s.face);
        ta_tree_search(&tree, centres[i].low, s.reach, try_twin, &s);
        if (s.found >= 0 && (*twins)[s.found] < 0 && (*twins)[side] < 0)
            (*twins)[side] = s.found, (*twins)[s.found] = side;
    }
    return TA_OK;
}

static void join_nodes(const ta_element *face, const ta_element *twin, int *sets) {
    const ta_shape_info *info = ta_shape_of(face->shape);
    for (int k = 0; k < face->node_count; k++) {
        unsigned parents = 0;
        for (int v = 0; v < face->vertex_count; v++)
            if (info->parents[k] >> v & 1) parents |= 1U << nearest_node(twin, 0, twin->vertex_count, face->xyz[v]);
        for (int other = 0; other < twin->node_count; other++)
            if (info->parents[other] == parents) ta_set_join(sets, face->nodes[k], twin->nodes[other]);
    }
}

ta_status ta_body_fuse_twins(ta_body *body, const int *twins, ta_error *err) {
    ta_mesh *mesh = body->mesh;
    ta_pool scratch = {0};
    int *sets = TA_NEW(&scratch, int, mesh->node_count);
    TA_TRY(ta_pool_check(&scratch, err));
    for (int node = 0; node < mesh->node_count; node++) sets[node] = node;
    for (int i = 0; i < body->outer_count; i++) {
        if (twins[body->outer[i]] < body->outer[i]) continue;
        ta_element face, twin;
        ta_body_side(body, body->outer[i], &face);
        ta_body_side(body, twins[body->outer[i]], &twin);
        join_nodes(&face, &twin, sets);
    }
    for (int dimension = body->dimension - 1; dimension <= body->dimension; dimension++) {
        const ta_elements *list = &mesh->lists[dimension].elements;
        for (int slot = 0; list->count && slot < list->start[list->count]; slot++)
            list->nodes[slot] = ta_set_find(sets, list->nodes[slot]);
    }
    return ta_pool_finish(&scratch, TA_OK);
}

static double try_cell(void *context, int item) {
    search *s = context;
    if (s->files[item] == s->file) return 0;
    ta_element cell;
    ta_element_get(s->body->cells, item, s->body->mesh->xyz, &cell);
    if (!ta_element_holds(&cell, s->x, 1e-9, (double[3]){0})) return 0;
    s->found = item;
    return -1;
}

static ta_status find_overlap(ta_pool *scratch, search *s, const bool *thin, int cells[2], ta_error *err) {
    const ta_body *body = s->body;
    ta_box *boxes = TA_NEW(scratch, ta_box, body->cells->count);
    TA_TRY(ta_pool_check(scratch, err));
    ta_element cell;
    for (int e = 0; e < body->cells->count; e++) {
        ta_element_get(body->cells, e, body->mesh->xyz, &cell);
        boxes[e] = ta_element_box(&cell);
    }
    ta_tree tree;
    TA_TRY(ta_tree_build(scratch, boxes, body->cells->count, &tree, err));
    for (int e = 0; e < body->cells->count && s->found < 0; e++) {
        if (thin[e]) continue;
        ta_element_get(body->cells, e, body->mesh->xyz, &cell);
        centre_of(&cell, s->x);
        s->file = s->files[e];
        ta_tree_search(&tree, s->x, 0, try_cell, s);
        if (s->found >= 0) cells[0] = e, cells[1] = s->found;
    }
    return TA_OK;
}

ta_status ta_body_find_overlap(const ta_body *body, const int *files, const bool *thin, int cells[2], ta_error *err) {
    cells[0] = cells[1] = -1;
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, find_overlap(&scratch, &(search){body, files, .found = -1}, thin, cells, err));
}
