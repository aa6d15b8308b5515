/* What a case chooses of a surface: the mesh must keep those faces' outlines, and cap those openings. */
#include "shape/fill/filling.h"

#include <string.h>

#include "shape/hull/facet_search.h"

ta_status ta_name_face(ta_filling *f, const char *name, int face, ta_error *err) {
    int tag = 1;
    for (const ta_group *group = f->named.groups; group && group < f->named.groups + f->named.group_count; group++) {
        if (strcmp(group->name, name) == 0)
            return ta_mesh_add_member(f->given.pool, &f->named, 2, face, group->tag, err);
        if (group->tag >= tag && group->tag < INT32_MAX) tag = group->tag + 1;
    }
    TA_TRY(ta_mesh_add_group(f->given.pool, &f->named, 2, tag, name, strlen(name), err));
    return ta_mesh_add_member(f->given.pool, &f->named, 2, face, tag, err);
}

static ta_status find_object(const ta_filling *f, const ta_group **found, ta_error *err) {
    const ta_mesh_file *file = f->source->file;
    int count = 0;
    for (const ta_group *group = f->named.groups; group < f->named.groups + f->object_count; group++)
        if (ta_group_is_named(&f->named, group, file->object)) *found = group, count++;
    if (count == 1) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: %s \"%s\" in %s; give a number from 1 to %d, as thinair info lists them",
                   f->source->spec->path, file->line, count ? "several objects have the name" : "no object",
                   file->object, f->given.path, f->object_count);
}

ta_status ta_keep_chosen_object(ta_filling *f, ta_error *err) {
    const ta_mesh_file *file = f->source->file;
    const ta_group *object = NULL;
    if (file->object) TA_TRY(find_object(f, &object, err));
    if (file->fill.kind == TA_FILL_CAVITY) return TA_OK; /* Its point chooses. */
    if (!object && f->object_count > 1)
        ta_note(f->log, "all %d objects of %s are taken as they lie; for one, write \"mesh: {file: NAME, object: 1}\"",
                f->object_count, f->given.path);
    for (ta_facet *facet = f->given.facets; object && facet < f->given.facets + f->given.facet_count; facet++)
        if (!ta_mesh_in_group(&f->named, object, (ta_label){.entity = facet->face})) facet->face = TA_GONE;
    if (object) TA_TRY(ta_hull_link(&f->given, err));
    if (f->given.facet_count) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: object %s of %s has no faces of its own; choose another",
                   f->source->spec->path, file->line, file->object, f->given.path);
}

/* The boundaries' choices come first, and then the receivers'. NULL after the last. */
static const ta_selector *selector_of(const ta_case *spec, int index) {
    if (index < spec->boundary_count) return &spec->boundaries[index].faces;
    index -= spec->boundary_count;
    return index < spec->receiver_count ? &spec->receivers[index].faces : NULL;
}

/* Of several files, the openings are those of the first that is a solid part. */
bool ta_chooses_openings(const ta_filling *f) {
    const ta_case *spec = f->source->spec;
    int part = 0;
    while (part + 1 < spec->mesh_count && spec->meshes[part].fill.kind == TA_FILL_INSIDE) part++;
    for (int i = 0; selector_of(spec, i) && f->source->file == &spec->meshes[part]; i++)
        if (selector_of(spec, i)->by == TA_BY_OPENING) return true;
    return false;
}

static const ta_cap_facet *first_cap(const ta_hollows *found, int opening) {
    const ta_cap_facet *cap = found->caps;
    while (cap + 1 < found->caps + found->cap_count && cap->face != opening + 1) cap++;
    return cap;
}

/* The facet that lies on a point of an opening's cap, or -1. */
static ta_status find_facet_at(const ta_filling *f, int opening, const double x[3], int *facet, ta_error *err) {
    ta_tree tree;
    TA_TRY(ta_hull_index(f->given.pool, &f->given, &tree, err));
    *facet = ta_hull_nearest(&f->given, &tree, x, &(double){0.02 * sqrt(f->hollows.openings[opening].area)});
    return TA_OK;
}

static ta_status check_object_of_opening(const ta_filling *f, const ta_selector *selector, int opening, ta_error *err) {
    int facet = -1;
    TA_TRY(find_facet_at(f, opening, first_cap(&f->hollows, opening)->corners[0], &facet, err));
    if (facet >= 0) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: opening %d of %s is none of object %s; choose one that lies on it",
                   f->source->spec->path, selector->line, opening + 1, f->given.path, f->source->file->object);
}

static ta_status find_opening(const ta_filling *f, const ta_selector *selector, int *opening, ta_error *err) {
    const ta_case *spec = f->source->spec;
    double x[3] = {0};
    ta_add3(x, 1 / spec->unit_m, selector->point_m);
    *opening = selector->opening ? selector->opening - 1 : ta_nearest_opening(&f->hollows, x);
    if (!f->hollows.opening_count)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: \"%s\" chooses an opening, but %s has none; choose a face instead",
                       spec->path, selector->line, selector->name, f->given.path);
    if (*opening >= f->hollows.opening_count)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: no opening number %d in %s, which has %d; thinair info lists them",
                       spec->path, selector->line, selector->opening, f->given.path, f->hollows.opening_count);
    if (!f->hollows.are_rims && f->source->file->fill.kind == TA_FILL_INSIDE)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: \"%s\" chooses an opening of a solid part, but the case takes %s as the air; write "
                       "\"fill: outside\", or \"fill: {cavity: [x, y, z]}\"",
                       spec->path, selector->line, selector->name, f->given.path);
    const ta_opening *found = &f->hollows.openings[*opening];
    if (f->source->file->object) TA_TRY(check_object_of_opening(f, selector, *opening, err));
    const double distance = selector->opening ? 0 : ta_distance3(x, found->centre);
    if (distance > fmax(2 * sqrt(found->area), 0.1 * ta_box_size(&f->hollows.hollows[found->hollow].box)))
        ta_warn(f->log, "%s:%d: the opening nearest to %s is number %d, which lies %.3g %s away at %s; check the point",
                spec->path, selector->line, ta_place_of(x).text, *opening + 1, distance, spec->unit,
                ta_place_of(found->centre).text);
    return TA_OK;
}

/* An open surface has its rims capped already, unless one opens into a baffle. */
static ta_status find_face_of_rim(const ta_filling *f, const ta_selector *selector, int opening, int *face,
                                  ta_error *err) {
    double centre[3] = {0};
    int facet = -1;
    for (int k = 0; k < 3; k++) ta_add3(centre, 1.0 / 3, first_cap(&f->hollows, opening)->corners[k]);
    TA_TRY(find_facet_at(f, opening, centre, &facet, err));
    if (facet >= 0) *face = f->given.facets[facet].face;
    if (facet >= 0) return TA_OK;
    return TA_FAIL(
        err, TA_BAD_INPUT,
        "%s:%d: opening %d of %s lies in a plane that bounds the open air, so it has no cap; choose another, "
        "or write \"fill: inside\"",
        f->source->spec->path, selector->line, opening + 1, f->given.path);
}

typedef enum capping { UNCAPPED, PASSABLE, CLOSED } capping;

static ta_status order_caps(ta_filling *f, bool *is_chosen, ta_error *err) {
    const ta_case *spec = f->source->spec;
    const ta_hollows *found = &f->hollows;
    const int last_face = f->given.last_face;
    capping *cappings = TA_NEW(f->given.pool, capping, found->opening_count);
    f->order.caps = TA_NEW(f->given.pool, ta_cap_facet, found->cap_count);
    TA_TRY(ta_pool_check(f->given.pool, err));
    for (int i = 0, any = ta_chooses_openings(f); any && selector_of(spec, i); i++) {
        const ta_selector *selector = selector_of(spec, i);
        if (selector->by != TA_BY_OPENING) continue;
        int opening = 0;
        TA_TRY(find_opening(f, selector, &opening, err));
        int face = last_face + 1 + opening;
        if (found->are_rims) TA_TRY(find_face_of_rim(f, selector, opening, &face, err));
        TA_TRY(ta_name_face(f, selector->opening_group, face, err));
        const bool closes = i < spec->boundary_count && spec->boundaries[i].kind != TA_SCREEN;
        cappings[opening] = closes ? CLOSED : cappings[opening] == CLOSED ? CLOSED : PASSABLE;
        is_chosen[face] = true;
    }
    for (int i = 0; i < found->cap_count && !found->are_rims; i++) {
        ta_cap_facet cap = found->caps[i];
        const capping own = f->order.order.is_cavity ? CLOSED : cappings[cap.face - 1];
        cap.face += last_face;
        cap.back_face = own == CLOSED ? cap.face + found->opening_count : 0;
        is_chosen[cap.face] |= own != UNCAPPED;
        if (own != UNCAPPED) f->order.caps[f->order.order.cap_count++] = cap;
    }
    return TA_OK;
}

static void choose_group(const ta_filling *f, const char *name, bool *is_chosen) {
    for (const ta_group *group = f->named.groups; group && group < f->named.groups + f->named.group_count; group++)
        for (int face = 1; face <= f->given.last_face && name && ta_group_is_named(&f->named, group, name); face++)
            is_chosen[face] |= ta_mesh_in_group(&f->named, group, (ta_label){.entity = face});
}

static bool lies_within(const ta_filling *f, const ta_selector *selector, const ta_box *box) {
    const double slack = 1e-4 * ta_box_size(&f->given.box), unit_m = f->source->spec->unit_m;
    for (int d = 0; d < 3; d++) {
        if (selector->by == TA_BY_PLANE && d != selector->axis) continue;
        const double low_m = selector->by == TA_BY_PLANE ? selector->position_m : selector->box_m[0][d];
        const double high_m = selector->by == TA_BY_PLANE ? selector->position_m : selector->box_m[1][d];
        if (box->low[d] < low_m / unit_m - slack || box->high[d] > high_m / unit_m + slack) return false;
    }
    return true;
}

static ta_status choose_faces(const ta_filling *f, bool *is_chosen, ta_error *err) {
    const ta_case *spec = f->source->spec;
    const ta_hull *h = &f->given;
    ta_box *boxes = TA_NEW(h->pool, ta_box, h->last_face + 1);
    TA_TRY(ta_pool_check(h->pool, err));
    for (int face = 0; face <= h->last_face; face++) boxes[face] = ta_box_empty();
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        ta_box_include(&boxes[h->facets[edge / 3].face], h->xyz[ta_tail(h, edge)]);
    for (int i = 0; selector_of(spec, i); i++) {
        const ta_selector *s = selector_of(spec, i);
        if (s->by == TA_BY_GROUP) choose_group(f, s->name, is_chosen);
        for (int g = 0; g < s->group_count; g++) choose_group(f, s->groups[g].group, is_chosen);
        for (int k = 0; k < s->number_count; k++)
            if (&spec->meshes[s->files[k]] == f->source->file && s->numbers[k] <= h->last_face)
                is_chosen[s->numbers[k]] = true;
        for (int face = 1; face <= h->last_face && (s->by == TA_BY_PLANE || s->by == TA_BY_BOX); face++)
            is_chosen[face] |= boxes[face].low[0] <= boxes[face].high[0] && lies_within(f, s, &boxes[face]);
    }
    return TA_OK;
}

static void order_point(ta_filling *f, const double point_m[3]) {
    ta_add3(f->order.points[f->order.order.point_count++], 1 / f->source->spec->unit_m, point_m);
}

ta_status ta_order_choices(ta_filling *f, ta_error *err) {
    const ta_case *spec = f->source->spec;
    ta_pool *pool = f->given.pool;
    const int face_count = f->given.last_face + f->hollows.opening_count + 1;
    bool *is_chosen = TA_NEW(pool, bool, face_count);
    f->order.chosen = TA_NEW(pool, int, face_count);
    f->order.points = ta_pool_alloc(pool, 1 + (size_t)spec->boundary_count + spec->receiver_count, sizeof(double[3]));
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(order_caps(f, is_chosen, err));
    TA_TRY(choose_faces(f, is_chosen, err));
    for (int face = 1; face < face_count; face++)
        if (is_chosen[face]) f->order.chosen[f->order.order.chosen_count++] = face;
    if (f->order.order.is_cavity) order_point(f, f->source->file->fill.point_m);
    for (int i = 0; i < spec->boundary_count; i++)
        if (spec->boundaries[i].faces.by == TA_BY_POINT) order_point(f, spec->boundaries[i].faces.point_m);
    for (int i = 0; i < spec->receiver_count; i++)
        if (spec->receivers[i].kind == TA_RECEIVE_POINT) order_point(f, spec->receivers[i].point_m);
    return TA_OK;
}
