#include "shape/device/binding.h"

#include <string.h>

/* Whether two boundaries are sure to mean the same on a face that both take. */
static bool agree(ta_boundary_kind a, ta_boundary_kind b) {
    if (a != b) return ta_boundary_is_rigid(a) && ta_boundary_is_rigid(b) && a != TA_WALL && b != TA_WALL;
    return ta_boundary_is_rigid(a) || a == TA_ANECHOIC || a == TA_RELEASE;
}

static ta_place place_of_side(const ta_body *body, int side) {
    ta_element face;
    ta_body_side(body, side, &face);
    return ta_place_of_element(&face);
}

ta_status ta_check_two_sided(const ta_binding *b, const ta_boundary *boundary, const char *where, int side,
                             ta_error *err) {
    if (!ta_boundary_is_body(boundary->kind) || boundary->sheet || ta_norm3(boundary->direction) > 0) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%d: \"%s\" lies %s, as at %s, so the %s has two sides; give the way that it moves, as in "
                   "direction: %s",
                   b->spec->path, boundary->faces.line, boundary->faces.name, where, place_of_side(b->body, side).text,
                   ta_boundary_kind_name(boundary->kind), b->body->dimension == 2 ? "[0, 1]" : "[0, 0, 1]");
}

static ta_status check_inner_faces(const ta_binding *b, const ta_boundary *boundary, const ta_sides *taken,
                                   ta_error *err) {
    int inner_count = 0, inner = -1;
    for (int i = 0; i < taken->count; i++)
        if (b->body->across[taken->sides[i]] >= 0) inner_count++, inner = taken->sides[i];
    if (!inner_count) return TA_OK;
    if (ta_boundary_is_body(boundary->kind)) return ta_check_two_sided(b, boundary, "inside the air", inner, err);
    const ta_selector *faces = &boundary->faces;
    const ta_place place = place_of_side(b->body, inner);
    const bool mixed = inner_count < taken->count;
    if (boundary->kind == TA_SCREEN && mixed)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: the screen \"%s\" lies partly inside the air, as at %s, and partly on its outside; make "
                       "these two boundaries",
                       b->spec->path, faces->line, faces->name, place.text);
    if (boundary->kind != TA_SCREEN && boundary->kind != TA_IMPEDANCE && !ta_boundary_is_rigid(boundary->kind))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: \"%s\" lies inside the air, as at %s, where it cannot be of type %s; use an outer face, "
                       "or remove the air behind it",
                       b->spec->path, faces->line, faces->name, place.text, ta_boundary_kind_name(boundary->kind));
    if (mixed)
        ta_warn(b->log,
                "%s:%d: %d faces of \"%s\" lie inside the air, as at %s, and block it; if they should not, take "
                "them out of the group",
                b->spec->path, faces->line, inner_count, faces->name, place.text);
    return TA_OK;
}

static ta_status claim(ta_binding *b, int index, int side, ta_error *err) {
    const int owner = b->owners[side], other = b->body->across[side];
    if (owner < 0) {
        b->owners[side] = index;
        if (other >= 0) b->owners[other] = index;
        return TA_OK;
    }
    const ta_boundary *first = b->boundaries[owner], *second = b->boundaries[index];
    if (index >= b->spec->boundary_count || agree(first->kind, second->kind)) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%d: the face at %s has two conditions, from \"%s\" (%s) and \"%s\" (%s); take it out of one of "
                   "them, or drop one from the case",
                   b->spec->path, second->faces.line, place_of_side(b->body, side).text, first->faces.name,
                   ta_boundary_kind_name(first->kind), second->faces.name, ta_boundary_kind_name(second->kind));
}

static ta_status assign_share(ta_binding *b, const ta_selector *faces, const ta_share *group, ta_error *err) {
    const size_t side_count = (size_t)TA_MAX_SIDES * b->body->cells->count;
    ta_sides taken;
    TA_TRY(ta_select(b, &(ta_selector){.name = group->group, .line = faces->line}, false, &taken, &(bool){0}, err));
    if (!b->shares) {
        b->shares = TA_NEW(b->pool, double, side_count);
        TA_TRY(ta_pool_check(b->pool, err));
        for (size_t side = 0; side < side_count; side++) b->shares[side] = NAN;
    }
    for (int i = 0; i < taken.count; i++) {
        const int side = taken.sides[i], other = b->body->across[side];
        if (!isnan(b->shares[side]) && b->shares[side] != group->share)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s:%d: the face at %s is in two groups of \"%s\", with the shares %g and %g; choose groups "
                           "that share no face",
                           b->spec->path, faces->line, place_of_side(b->body, side).text, faces->name, b->shares[side],
                           group->share);
        b->shares[side] = b->shares[other < 0 ? side : other] = group->share;
    }
    return TA_OK;
}

static ta_status bind_boundary(ta_binding *b, int index, ta_error *err) {
    const ta_boundary *boundary = b->boundaries[index];
    ta_sides taken;
    bool axis_only = false;
    if (boundary->kind == TA_MONOPOLE) return TA_OK;
    if (index >= b->spec->boundary_count && !ta_find_group(b->body->mesh, b->body->dimension - 1, boundary->faces.name))
        return TA_OK;
    TA_TRY(ta_select(b, &boundary->faces, boundary->kind == TA_SCREEN, &taken, &axis_only, err));
    if (axis_only && !ta_boundary_is_rigid(boundary->kind))
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: \"%s\" is the axis, which has no area; choose a curve with x > 0",
                       b->spec->path, boundary->faces.line, boundary->faces.name);
    TA_TRY(check_inner_faces(b, boundary, &taken, err));
    for (int i = 0; i < taken.count; i++) TA_TRY(claim(b, index, taken.sides[i], err));
    for (int g = 0; g < boundary->faces.group_count; g++)
        TA_TRY(assign_share(b, &boundary->faces, &boundary->faces.groups[g], err));
    return TA_OK;
}

ta_status ta_assign_boundaries(ta_binding *b, ta_error *err) {
    const size_t side_count = (size_t)TA_MAX_SIDES * b->body->cells->count;
    b->owners = TA_NEW(b->pool, int, side_count);
    b->stamps = TA_NEW(b->pool, int, side_count);
    b->shares = NULL;
    TA_TRY(ta_pool_check(b->pool, err));
    memset(b->owners, -1, side_count * sizeof *b->owners);
    for (int i = 0; i < b->boundary_count; i++) TA_TRY(bind_boundary(b, i, err));
    return TA_OK;
}
