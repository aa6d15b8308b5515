#include "shape/hull/from_mesh.h"

#include <stdlib.h>
#include <string.h>

#include "shape/hull/creases.h"
#include "shape/hull/weld.h"

/* Until the faces are numbered, face i + 1 holds the elements with label i. */
typedef struct labelling {
    const ta_mesh *mesh;
    int count;
    ta_label *labels;
    ta_table also; /* (face, group): MSH 2 repeats an element for each further group. */
} labelling;

bool ta_has_true_faces(const ta_mesh *mesh) {
    const ta_list *list = &mesh->lists[2];
    for (int e = 1; e < list->elements.count; e++)
        if (list->labels[e].entity != list->labels[0].entity) return true;
    return mesh->entity_count > 0;
}

static ta_status add_elements(ta_hull *h, labelling *l, ta_error *err) {
    const ta_list *list = &l->mesh->lists[2];
    ta_table faces = {0}, seen = {0};
    l->labels = TA_NEW(h->pool, ta_label, list->elements.count);
    TA_TRY(ta_table_reserve(h->pool, &seen, list->elements.count, err));
    TA_TRY(ta_hull_reserve(h, l->mesh->node_count, list->elements.count, err));
    for (int node = 0; node < l->mesh->node_count; node++) ta_hull_add_vertex(h, l->mesh->xyz[node]);
    for (int e = 0; e < list->elements.count; e++) {
        const int *nodes = ta_nodes_of(&list->elements, e), shape = list->elements.shapes[e];
        const ta_label label = list->labels[e];
        const ta_key corners = ta_key_of_vertices(nodes, ta_shape_of(shape)->vertex_count);
        TA_TRY(ta_table_reserve(h->pool, &faces, 1, err));
        TA_TRY(ta_table_reserve(h->pool, &l->also, 1, err));
        const int earlier = ta_table_find(&seen, corners);
        if (earlier >= 0) {
            ta_table_enter(&l->also, (ta_key){.a = earlier, label.group}, 0);
            if (shape == TA_TRI6) TA_TRY(ta_hull_add_element(h, shape, nodes, earlier, err)); /* Welding counts it. */
            continue;
        }
        const int face = ta_table_enter(&faces, (ta_key){.a = label.entity, label.group}, l->count + 1);
        if (face > l->count) l->labels[l->count++] = label;
        ta_table_enter(&seen, corners, face);
        TA_TRY(ta_hull_add_element(h, shape, nodes, face, err));
    }
    return TA_OK;
}

static ta_status add_members(ta_pool *pool, const labelling *l, int face, int number, ta_mesh *named, ta_error *err) {
    for (const ta_group *group = l->mesh->groups; group && group < l->mesh->groups + l->mesh->group_count; group++)
        if (group->dimension == 2 && (ta_mesh_in_group(l->mesh, group, l->labels[face - 1]) ||
                                      ta_table_find(&l->also, (ta_key){.a = face, group->tag}) >= 0))
            TA_TRY(ta_mesh_add_member(pool, named, 2, number, group->tag, err));
    return TA_OK;
}

static ta_status number_faces(ta_hull *h, const labelling *l, ta_mesh *named, ta_error *err) {
    const bool true_faces = ta_has_true_faces(l->mesh);
    int *patches = NULL, count = 0, last = 0;
    TA_TRY(ta_hull_patches(h, &patches, &count, err));
    int *numbers = TA_NEW(h->pool, int, true_faces ? l->count : count);
    ta_table taken = {0};
    TA_TRY(ta_table_reserve(h->pool, &taken, l->count, err));
    for (int i = 0; i < l->count && true_faces; i++)
        if (l->labels[i].entity > last && l->labels[i].entity < TA_NUMBERS_PER_FILE / 2) last = l->labels[i].entity;
    for (int f = 0, highest = last; f < h->facet_count; f++) {
        const int face = h->facets[f].face, entity = l->labels[face - 1].entity;
        int *number = &numbers[true_faces ? face - 1 : patches[f]];
        if (!*number) {
            const bool own =
                0 < entity && entity <= highest && ta_table_enter(&taken, (ta_key){.a = entity}, face) == face;
            *number = own ? entity : ++last;
            TA_TRY(add_members(h->pool, l, face, *number, named, err));
        }
        h->facets[f].face = *number;
    }
    h->last_face = last;
    return TA_OK;
}

ta_status ta_hull_of_surface(ta_pool *pool, const ta_mesh *mesh, ta_log *log, ta_hull *out, ta_mesh *named,
                             ta_error *err) {
    *out = (ta_hull){.pool = pool, .path = mesh->path};
    for (const ta_group *g = mesh->groups; g && g < mesh->groups + mesh->group_count; g++)
        if (g->dimension == 2) TA_TRY(ta_mesh_add_group(pool, named, 2, g->tag, g->name, strlen(g->name), err));
    labelling l = {.mesh = mesh};
    bool noisy = false;
    TA_TRY(add_elements(out, &l, err));
    TA_TRY(ta_hull_weld(out, log, err));
    if (!ta_has_true_faces(mesh)) TA_TRY(ta_hull_denoise(out, &noisy, err));
    if (noisy)
        ta_note(log, "%s is rough from one triangle to the next, as a scan is; that is smoothed away", mesh->path);
    TA_TRY(ta_hull_find_creases(out, ta_has_true_faces(mesh), err));
    return number_faces(out, &l, named, err);
}

ta_status ta_copy_face_groups(ta_pool *pool, const ta_mesh *named, ta_mesh *mesh, ta_error *err) {
    const ta_list *faces = &mesh->lists[2];
    for (const ta_group *g = named->groups; g && g < named->groups + named->group_count; g++) {
        TA_TRY(ta_mesh_add_group(pool, mesh, 2, g->tag, g->name, strlen(g->name), err));
        for (int e = 0; e < faces->elements.count; e++)
            if ((!e || faces->labels[e].entity != faces->labels[e - 1].entity) &&
                ta_mesh_in_group(named, g, faces->labels[e]))
                TA_TRY(ta_mesh_add_member(pool, mesh, 2, faces->labels[e].entity, g->tag, err));
    }
    return TA_OK;
}

static int compare_faces(const void *a, const void *b) {
    return ((const ta_facet *)a)->face - ((const ta_facet *)b)->face;
}

ta_status ta_mesh_of_hull(ta_pool *pool, const ta_hull *h, const ta_mesh *named, ta_mesh *mesh, ta_error *err) {
    ta_facet *facets = ta_pool_copy(pool, h->facets, h->facet_count, sizeof *facets);
    TA_TRY(ta_mesh_reserve_nodes(pool, mesh, h->vertex_count, err));
    TA_TRY(ta_list_reserve(pool, &mesh->lists[2], h->facet_count, TA_TRI6, err));
    qsort(facets, h->facet_count, sizeof *facets, compare_faces);
    memcpy(mesh->xyz, h->xyz, h->vertex_count * sizeof *h->xyz);
    mesh->node_count = h->vertex_count;
    for (const ta_facet *f = facets; f < facets + h->facet_count; f++)
        memcpy(ta_list_add(&mesh->lists[2], TA_TRI6, (ta_label){.entity = f->face}), f->v, sizeof f->v);
    TA_TRY(ta_copy_face_groups(pool, named, mesh, err));
    return ta_mesh_complete(pool, mesh, err);
}

static ta_status add_side(ta_pool *pool, const ta_body *body, int side, ta_label label, bool corners_only,
                          ta_list *list, ta_error *err) {
    ta_element face;
    ta_body_side(body, side, &face);
    TA_TRY(ta_list_reserve(pool, list, 1, face.shape, err));
    memcpy(ta_list_add(list, face.shape, label), face.nodes,
           (corners_only ? face.vertex_count : face.node_count) * sizeof(int));
    return TA_OK;
}

ta_status ta_outer_surface(ta_pool *pool, const ta_body *body, bool corners_only, ta_mesh *out, ta_error *err) {
    *out = *body->mesh;
    out->lists[2] = out->lists[3] = (ta_list){0};
    bool *listed = TA_NEW(pool, bool, (size_t)TA_MAX_SIDES * body->cells->count);
    TA_TRY(ta_pool_check(pool, err));
    for (int f = 0; f < body->faces->elements.count; f++) {
        const int side = body->face_sides[f];
        if (side < 0 || body->across[side] >= 0) continue;
        TA_TRY(add_side(pool, body, side, body->faces->labels[f], corners_only, &out->lists[2], err));
        listed[side] = true;
    }
    for (int i = 0; i < body->outer_count; i++)
        if (!listed[body->outer[i]])
            TA_TRY(add_side(pool, body, body->outer[i], (ta_label){0}, corners_only, &out->lists[2], err));
    return TA_OK;
}
