#include "shape/device/binding.h"

/* Relative to the size of the mesh: rounding in its coordinates, and in a position typed with five digits. */
static const double ROUNDING = 1e-7, TYPING = 1e-4;

typedef struct choice {
    ta_binding *b;
    const ta_selector *selector;
    ta_sides taken;
    size_t capacity;
    int stray_count, axis_count;
} choice;

bool ta_side_is_on_axis(const ta_body *body, int side) {
    if (body->dimension != 2) return false;
    ta_element edge;
    ta_body_side(body, side, &edge);
    return edge.xyz[0][0] == 0 && edge.xyz[1][0] == 0 && edge.xyz[2][0] == 0;
}

static void take(choice *c, int side) {
    ta_binding *b = c->b;
    c->stray_count += side < 0;
    if (side < 0) return;
    const int other = b->body->across[side];
    if (0 <= other && other < side) side = other;
    if (b->stamps[side] == b->stamp) return;
    b->stamps[side] = b->stamp;
    if (ta_side_is_on_axis(b->body, side)) {
        c->axis_count++;
        return;
    }
    int *sides = ta_grow(b->pool, c->taken.sides, c->taken.count, c->taken.count + 1, &c->capacity, sizeof *sides);
    if (!sides) return;
    sides[c->taken.count++] = side;
    c->taken.sides = sides;
}

static void take_groups(choice *c, const char *name) {
    const ta_body *body = c->b->body;
    for (int g = 0; g < body->mesh->group_count; g++) {
        const ta_group *group = &body->mesh->groups[g];
        if (group->dimension != body->dimension - 1 || !ta_group_is_named(body->mesh, group, name)) continue;
        for (int f = 0; f < body->faces->elements.count; f++)
            if (ta_mesh_in_group(body->mesh, group, body->faces->labels[f])) take(c, body->face_sides[f]);
    }
}

static ta_status take_numbers(choice *c, ta_error *err) {
    const ta_body *body = c->b->body;
    for (int i = 0; i < c->selector->number_count; i++) {
        const int file = c->selector->files[i], number = c->selector->numbers[i];
        bool found = false;
        for (int f = 0; f < body->faces->elements.count; f++) {
            if (body->faces->labels[f].entity != (int64_t)file * TA_NUMBERS_PER_FILE + number) continue;
            take(c, body->face_sides[f]);
            found = true;
        }
        if (!found)
            return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: no face number %d in %s; thinair info lists its faces",
                           c->b->spec->path, c->selector->line, number,
                           c->b->spec->mesh_count > 1 ? c->b->spec->meshes[file].path : body->mesh->path);
    }
    return TA_OK;
}

static ta_box box_of_side(const ta_body *body, int side) {
    ta_element face;
    ta_body_side(body, side, &face);
    ta_box box = ta_box_empty();
    for (int k = 0; k < face.node_count; k++) ta_box_include(&box, face.xyz[k]);
    return box;
}

/* Steps through the outer sides, or the inner ones. *cursor starts at 0. Returns -1 after the last. */
static int next_side(const ta_body *body, bool inner, int *cursor) {
    if (!inner) return *cursor < body->outer_count ? body->outer[(*cursor)++] : -1;
    while (*cursor < TA_MAX_SIDES * body->cells->count) {
        const int side = (*cursor)++;
        if (body->across[side] > side) return side;
    }
    return -1;
}

/* Takes the faces of the one plane that lies nearest, so that a rounded position cannot take both sides of a slit.
 * Returns that plane's position, which may be too far off. */
static double take_plane(choice *c, bool inner) {
    const ta_body *body = c->b->body;
    const int axis = c->selector->axis;
    const double size = ta_box_size(&body->box), wanted = c->selector->position_m / c->b->unit_m;
    double nearest = INFINITY;
    for (int cursor = 0, side; (side = next_side(body, inner, &cursor)) >= 0;) {
        const ta_box box = box_of_side(body, side);
        if (box.high[axis] - box.low[axis] <= ROUNDING * size && fabs(box.low[axis] - wanted) < fabs(nearest - wanted))
            nearest = box.low[axis];
    }
    if (!(fabs(nearest - wanted) <= TYPING * size) || axis >= body->dimension) return nearest;
    for (int cursor = 0, side; (side = next_side(body, inner, &cursor)) >= 0;) {
        const ta_box box = box_of_side(body, side);
        if (fmax(box.high[axis] - nearest, nearest - box.low[axis]) <= 2 * ROUNDING * size) take(c, side);
    }
    return nearest;
}

static ta_status take_nearest_plane(choice *c, bool prefer_inner, ta_error *err) {
    const double first = take_plane(c, prefer_inner);
    const double second = c->taken.count || c->axis_count ? first : take_plane(c, !prefer_inner);
    if (c->taken.count || c->axis_count) return TA_OK;
    const ta_selector *s = c->selector;
    const double nearest = prefer_inner ? second : first, wanted = s->position_m / c->b->unit_m;
    const char axis = (char)('x' + s->axis), *path = c->b->body->mesh->path;
    if (isfinite(nearest) && s->axis < c->b->body->dimension)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: no face of %s lies in the plane %c = %g; the nearest is %c = %.7g",
                       c->b->spec->path, s->line, path, axis, wanted, axis, nearest);
    return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: no face of %s lies in a plane of constant %c; choose by number or box",
                   c->b->spec->path, s->line, path, axis);
}

static bool is_in_box(const choice *c, int side) {
    const ta_body *body = c->b->body;
    const ta_box box = box_of_side(body, side);
    const double slack = 10 * ROUNDING * ta_box_size(&body->box), unit_m = c->b->unit_m;
    for (int d = 0; d < body->dimension; d++)
        if (box.low[d] < c->selector->box_m[0][d] / unit_m - slack ||
            box.high[d] > c->selector->box_m[1][d] / unit_m + slack)
            return false;
    return true;
}

/* Takes the file's own faces whose whole entity lies in the box, as Gmsh's In BoundingBox does. */
static ta_status take_entities_in_box(choice *c, bool inner, ta_error *err) {
    const ta_body *body = c->b->body;
    const ta_list *faces = body->faces;
    ta_table sticking_out = {0};
    for (int f = 0; f < faces->elements.count; f++) {
        if (body->face_sides[f] < 0 || is_in_box(c, body->face_sides[f])) continue;
        TA_TRY(ta_table_reserve(c->b->pool, &sticking_out, 1, err));
        ta_table_enter(&sticking_out, (ta_key){.a = faces->labels[f].entity}, 0);
    }
    for (int f = 0; f < faces->elements.count; f++) {
        const int side = body->face_sides[f];
        if (side >= 0 && (body->across[side] >= 0) == inner &&
            ta_table_find(&sticking_out, (ta_key){.a = faces->labels[f].entity}) < 0)
            take(c, side);
    }
    return TA_OK;
}

/* Takes the outer sides in the box: all of them, or those that the file does not list. */
static ta_status take_sides_in_box(choice *c, bool all, ta_error *err) {
    const ta_body *body = c->b->body;
    bool *listed = TA_NEW(c->b->pool, bool, (size_t)TA_MAX_SIDES * body->cells->count);
    TA_TRY(ta_pool_check(c->b->pool, err));
    for (int f = 0; !all && f < body->faces->elements.count; f++)
        if (body->face_sides[f] >= 0) listed[body->face_sides[f]] = true;
    for (int i = 0; i < body->outer_count; i++)
        if (!listed[body->outer[i]] && is_in_box(c, body->outer[i])) take(c, body->outer[i]);
    return TA_OK;
}

static ta_status take_box(choice *c, bool prefer_inner, ta_error *err) {
    if (prefer_inner) TA_TRY(take_entities_in_box(c, true, err));
    if (c->taken.count) return TA_OK;
    TA_TRY(take_entities_in_box(c, false, err));
    TA_TRY(take_sides_in_box(c, !c->taken.count, err));
    if (!c->taken.count) TA_TRY(take_entities_in_box(c, true, err));
    if (c->taken.count || c->axis_count) return TA_OK;
    const ta_body *body = c->b->body;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%d: no face of %s lies wholly inside the box of \"%s\"; the mesh spans %s to %s: widen the box",
                   c->b->spec->path, c->selector->line, body->mesh->path, c->selector->name,
                   ta_place_of(body->box.low).text, ta_place_of(body->box.high).text);
}

ta_status ta_select(ta_binding *b, const ta_selector *selector, bool prefer_inner, ta_sides *out, bool *axis_only,
                    ta_error *err) {
    choice c = {.b = b, .selector = selector};
    b->stamp++;
    if (selector->by == TA_BY_GROUP) take_groups(&c, selector->name);
    for (int g = 0; g < selector->group_count; g++) take_groups(&c, selector->groups[g].group);
    if (selector->by == TA_BY_OPENING) take_groups(&c, selector->opening_group);
    if (selector->by == TA_BY_OPENING && !c.taken.count)
        return TA_FAIL(
            err, TA_BAD_INPUT, "%s:%d: the opening of \"%s\" %s", b->spec->path, selector->line, selector->name,
            ta_find_group(b->body->mesh, 2, selector->opening_group)
                ? "belongs to another hollow than the one that is filled; thinair info lists each opening's hollow"
                : "needs a solid part; write \"fill: outside\" or \"fill: {cavity: [x, y, z]}\", or choose a face");
    if (selector->by == TA_BY_NUMBER) TA_TRY(take_numbers(&c, err));
    if (selector->by == TA_BY_PLANE) TA_TRY(take_nearest_plane(&c, prefer_inner, err));
    if (selector->by == TA_BY_BOX) TA_TRY(take_box(&c, prefer_inner, err));
    TA_TRY(ta_pool_check(b->pool, err));
    b->has_strays |= c.stray_count > 0;
    *out = c.taken;
    *axis_only = !c.taken.count && c.axis_count;
    const char *path = b->body->mesh->path;
    if (!c.taken.count && !c.axis_count)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: \"%s\" in %s %s", b->spec->path, selector->line, selector->name, path,
                       c.stray_count
                           ? "is not on the air: its faces belong to no element; make it a face of the volume, "
                             "with BooleanFragments or Surface In Volume"
                           : "has no elements; put faces into the group and, in MSH 2, save with "
                             "Mesh.SaveAll = 0, as 1 drops all groups");
    if (c.stray_count)
        ta_warn(b->log, "%s: %d faces of \"%s\" belong to no element of the air, and are left out", path, c.stray_count,
                selector->name);
    return TA_OK;
}
