/* Where the meshes of two files meet, or the shapes of one. */
#include "shape/device/binding.h"

#include "shape/repair/contact.h"
#include "shape/repair/merge.h"

static const char *file_of(const ta_binding *b, int cell) {
    return b->spec->meshes[b->body->mesh->lists[b->body->dimension].labels[cell].entity / TA_NUMBERS_PER_FILE].path;
}

static ta_status list_files(const ta_binding *b, int **files, ta_error *err) {
    const ta_list *cells = &b->body->mesh->lists[b->body->dimension];
    *files = TA_NEW(b->pool, int, cells->elements.count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int e = 0; e < cells->elements.count; e++) (*files)[e] = cells->labels[e].entity / TA_NUMBERS_PER_FILE;
    return TA_OK;
}

static ta_status check_overlap(const ta_binding *b, const int *files, ta_error *err) {
    const ta_body *body = b->body;
    bool *thin = TA_NEW(b->pool, bool, body->cells->count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int i = 0; i < body->outer_count; i++) thin[ta_cell_of(body->outer[i])] |= b->owners[body->outer[i]] >= 0;
    int cells[2];
    TA_TRY(ta_body_find_overlap(body, files, thin, cells, err));
    if (cells[0] < 0) return TA_OK;
    ta_element cell;
    ta_element_get(body->cells, cells[0], body->mesh->xyz, &cell);
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%d: the meshes %s and %s overlap, as at %s; give each part of the air in one file only",
                   b->spec->path, b->spec->meshes[0].line, file_of(b, cells[0]), file_of(b, cells[1]),
                   ta_place_of_element(&cell).text);
}

bool ta_lets_air_pass(const ta_binding *b, int side) {
    return b->owners[side] < 0 || b->boundaries[b->owners[side]]->kind == TA_SCREEN;
}

ta_status ta_join_files(ta_binding *b, ta_body *body, ta_error *err) {
    int *files = NULL, *twins = NULL;
    TA_TRY(list_files(b, &files, err));
    TA_TRY(ta_assign_boundaries(b, err));
    TA_TRY(check_overlap(b, files, err));
    TA_TRY(ta_body_find_twins(b->pool, body, files, &twins, err));
    for (int i = 0; i < body->outer_count; i++) {
        const int side = body->outer[i], twin = twins[side], owner = b->owners[side];
        if (twin < 0) continue;
        if (owner >= 0 && owner == b->owners[twin])
            TA_TRY(ta_check_two_sided(b, b->boundaries[owner], "between two meshes", side, err));
        if (!ta_lets_air_pass(b, side) || !ta_lets_air_pass(b, twin) || ta_side_is_on_axis(body, side))
            twins[side] = -1;
    }
    TA_TRY(ta_body_fuse_twins(body, twins, err));
    return ta_body_create(b->pool, body->mesh, false, b->log, body, err);
}

/* Not negative for the sides that may have air behind them: those with a condition, and their twins in other files. */
static ta_status list_thin_walls(const ta_binding *b, int **walls, ta_error *err) {
    int *files = NULL;
    TA_TRY(list_files(b, &files, err));
    TA_TRY(ta_body_find_twins(b->pool, b->body, files, walls, err));
    for (int i = 0; i < b->body->outer_count; i++)
        if (b->owners[b->body->outer[i]] >= 0) (*walls)[b->body->outer[i]] = 0;
    return TA_OK;
}

ta_status ta_find_mismatch(ta_binding *b, int files[2], ta_error *err) {
    int *walls = NULL;
    ta_contact contact;
    TA_TRY(ta_assign_boundaries(b, err));
    TA_TRY(list_thin_walls(b, &walls, err));
    TA_TRY(ta_body_find_contact(b->body, walls, &contact, err));
    for (int i = 0; i < 2; i++)
        files[i] = contact.found
                       ? b->body->mesh->lists[b->body->dimension].labels[contact.cells[i]].entity / TA_NUMBERS_PER_FILE
                       : -1;
    if (files[0] == files[1]) files[0] = files[1] = -1;
    return TA_OK;
}

ta_status ta_check_contact(const ta_binding *b, ta_error *err) {
    ta_contact contact;
    const bool several = b->spec->mesh_count > 1;
    if (b->body->mesh->is_checked) return TA_OK;
    int *walls = b->owners;
    if (several) TA_TRY(list_thin_walls(b, &walls, err));
    TA_TRY(ta_body_find_contact(b->body, walls, &contact, err));
    if (!contact.found) return TA_OK;
    const char *path = several ? file_of(b, contact.cells[0]) : b->body->mesh->path;
    if (several && path != file_of(b, contact.cells[1]))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: the meshes %s and %s touch or overlap at %s, but their faces do not match there; give "
                       "both the same faces or, if a thin wall is meant, name its faces as a wall",
                       b->spec->path, b->spec->meshes[0].line, path, file_of(b, contact.cells[1]),
                       ta_place_of(contact.x).text);
    if (contact.parts_pieces) return TA_FAIL(err, TA_BAD_INPUT, TA_CONTACT_TEXT, path, ta_place_of(contact.x).text);
    ta_warn(b->log, TA_CONTACT_TEXT, path, ta_place_of(contact.x).text);
    return TA_OK;
}

/* A face that the file lists, and that is part of no cell, may lie on one. */
static bool has_loose_face(const ta_body *body) {
    const ta_mesh *mesh = body->mesh;
    for (int f = 0; f < body->faces->elements.count; f++) {
        if (body->face_sides[f] >= 0 || (f && body->faces->labels[f].entity == body->faces->labels[f - 1].entity))
            continue;
        for (const ta_group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++)
            if (group->dimension == body->dimension - 1 && ta_mesh_in_group(mesh, group, body->faces->labels[f]))
                return true;
    }
    return false;
}

ta_status ta_find_loose_shapes(const ta_binding *b, bool *found, ta_error *err) {
    const ta_body *body = b->body;
    ta_binding trial = *b;
    trial.log = NULL;
    const bool assigned = b->spec->mesh_count == 1 && ta_assign_boundaries(&trial, NULL) == TA_OK;
    *found = trial.has_strays || (b->spec->mesh_count > 1 && has_loose_face(body));
    if (*found || (!assigned && b->spec->mesh_count == 1)) return TA_OK;
    ta_contact contact;
    TA_TRY(ta_body_find_near_contact(body, assigned ? trial.owners : NULL, ta_hair(ta_box_size(&body->box), b->unit_m),
                                     &contact, err));
    *found = contact.found;
    if (*found || body->piece_count < 2) return TA_OK;
    bool *thin = TA_NEW(b->pool, bool, body->cells->count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int i = 0; i < body->outer_count; i++) thin[ta_cell_of(body->outer[i])] = true;
    int cells[2];
    TA_TRY(ta_body_find_overlap(body, body->pieces, thin, cells, err));
    *found = cells[0] >= 0;
    return TA_OK;
}
