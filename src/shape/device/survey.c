#include "shape/device/survey.h"

#include <stdlib.h>
#include <string.h>

#include "shape/device/binding.h"
#include "shape/device/mesh_checks.h"
#include "shape/fill/fill.h"
#include "shape/hull/from_mesh.h"
#include "shape/hull/hollows.h"
#include "shape/hull/openings.h"
#include "shape/hull/solids.h"

const char *ta_part_place(const ta_part *part) {
    if (part->inner_count) return part->outer_count ? "mixed" : "inside";
    if (part->outer_count) return "outside";
    return part->axis_count ? "axis" : "off the air";
}

/* Consecutive elements with one label. */
typedef struct run {
    ta_label label;
    int first;
    ta_part sum; /* Its centre is still weighted by the measure. */
} run;

typedef struct runs {
    int count;
    run *items;
} runs;

static ta_status measure_runs(ta_pool *pool, const ta_mesh *mesh, int dimension, runs *out, ta_error *err) {
    const ta_list *list = &mesh->lists[dimension];
    ta_rule *rules = TA_NEW(pool, ta_rule, TA_SHAPES);
    size_t capacity = 0;
    TA_TRY(ta_pool_check(pool, err));
    for (int shape = 0; shape < TA_SHAPES; shape++) ta_shape_rule(shape, &rules[shape]);
    for (int e = 0; e < list->elements.count; e++) {
        if (!e || memcmp(&list->labels[e], &list->labels[e - 1], sizeof(ta_label)) != 0) {
            out->items = ta_grow(pool, out->items, out->count, out->count + 1, &capacity, sizeof(run));
            TA_TRY(ta_pool_check(pool, err));
            out->items[out->count++] = (run){list->labels[e], e, {.box = ta_box_empty()}};
        }
        ta_part *sum = &out->items[out->count - 1].sum;
        ta_element element;
        ta_element_get(&list->elements, e, mesh->xyz, &element);
        const double measure = ta_element_measure(&element, &rules[element.shape], false);
        sum->element_count++;
        sum->measure += measure;
        for (int k = 0; k < element.node_count; k++) {
            ta_box_include(&sum->box, element.xyz[k]);
            ta_add3(sum->centre, measure / element.node_count, element.xyz[k]);
        }
    }
    return TA_OK;
}

static void place_runs(const ta_body *body, const runs *faces) {
    for (run *r = faces->items; r < faces->items + faces->count; r++)
        for (int f = r->first; f < r->first + r->sum.element_count; f++) {
            const int side = body->face_sides[f];
            if (side < 0) continue;
            const bool inner = body->across[side] >= 0, axis = !inner && ta_side_is_on_axis(body, side);
            r->sum.inner_count += inner;
            r->sum.axis_count += axis;
            r->sum.outer_count += !inner && !axis;
        }
}

static void add_run(ta_part *part, const ta_part *sum) {
    const double measure = part->measure + sum->measure;
    for (int d = 0; d < 3 && measure > 0; d++)
        part->centre[d] = (part->centre[d] * part->measure + sum->centre[d]) / measure;
    part->measure = measure;
    part->element_count += sum->element_count;
    part->inner_count += sum->inner_count;
    part->outer_count += sum->outer_count;
    part->axis_count += sum->axis_count;
    ta_box_include(&part->box, sum->box.low);
    ta_box_include(&part->box, sum->box.high);
}

static int compare_parts(const void *first, const void *second) {
    const ta_part *a = first, *b = second;
    return a->dimension != b->dimension ? b->dimension - a->dimension : (a->tag > b->tag) - (a->tag < b->tag);
}

/* Groups of lower dimensions play no part in a case, and are left out. */
static ta_status sum_groups(ta_pool *pool, ta_survey *s, const runs *cells, const runs *faces, ta_error *err) {
    s->groups = TA_NEW(pool, ta_part, s->mesh.group_count);
    TA_TRY(ta_pool_check(pool, err));
    for (int g = 0; g < s->mesh.group_count; g++) {
        const ta_group *group = &s->mesh.groups[g];
        if (group->dimension != s->dimension && group->dimension != s->dimension - 1) continue;
        const runs *list = group->dimension == s->dimension ? cells : faces;
        ta_part *part = &s->groups[s->group_count++];
        *part = (ta_part){group->dimension, group->tag, group->name, .box = ta_box_empty()};
        for (int i = 0; i < list->count; i++)
            if (ta_mesh_in_group(&s->mesh, group, list->items[i].label)) add_run(part, &list->items[i].sum);
    }
    qsort(s->groups, s->group_count, sizeof *s->groups, compare_parts);
    return TA_OK;
}

/* MSH 2 repeats a face for each of its groups, so an entity counts with the first group that it is seen in. */
static ta_status sum_faces(ta_pool *pool, ta_survey *s, const runs *faces, ta_error *err) {
    ta_table known = {0};
    s->faces = TA_NEW(pool, ta_part, faces->count);
    int *groups = TA_NEW(pool, int, faces->count);
    TA_TRY(ta_table_reserve(pool, &known, faces->count, err));
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < faces->count; i++) {
        const run *r = &faces->items[i];
        const int index = ta_table_enter(&known, (ta_key){.a = r->label.entity}, s->face_count);
        if (index == s->face_count) {
            s->faces[s->face_count++] = (ta_part){s->dimension - 1, r->label.entity, "", .box = ta_box_empty()};
            groups[index] = r->label.group;
        }
        if (groups[index] == r->label.group) add_run(&s->faces[index], &r->sum);
    }
    qsort(s->faces, s->face_count, sizeof *s->faces, compare_parts);
    return TA_OK;
}

static ta_status count_unknowns(ta_pool *pool, const ta_body *body, int *count, ta_error *err) {
    bool *used = TA_NEW(pool, bool, body->mesh->node_count);
    TA_TRY(ta_pool_check(pool, err));
    for (int slot = 0; slot < body->cells->start[body->cells->count]; slot++) {
        *count += !used[body->cells->nodes[slot]];
        used[body->cells->nodes[slot]] = true;
    }
    return TA_OK;
}

static ta_status survey_mesh(ta_pool *pool, ta_survey *s, ta_log *log, ta_error *err) {
    ta_mesh *mesh = &s->mesh;
    s->box = ta_mesh_box(mesh);
    s->dimension = ta_mesh_dimension(mesh) == 2 && ta_box_is_plane(&s->box) ? 2 : 3;
    s->node_count = mesh->node_count;
    TA_TRY(ta_check_dimension(mesh, s->dimension, err));
    const bool revolves = s->dimension == 2 && ta_snap_to_axis(mesh, &s->box);
    TA_TRY(ta_mesh_complete(pool, mesh, err));

    runs cells = {0}, faces = {0};
    ta_body body;
    TA_TRY(measure_runs(pool, mesh, s->dimension, &cells, err)); /* While cells of two groups are still there twice. */
    TA_TRY(ta_body_create(pool, mesh, false, log, &body, err));
    TA_TRY(measure_runs(pool, mesh, s->dimension - 1, &faces, err));
    place_runs(&body, &faces);
    TA_TRY(sum_groups(pool, s, &cells, &faces, err));
    TA_TRY(sum_faces(pool, s, &faces, err));

    s->body = body;
    s->piece_count = body.piece_count;
    if (revolves) TA_TRY(ta_body_measure(&body, NULL, true, &s->extent, err));
    s->revolved_volume = s->extent.measure;
    TA_TRY(ta_body_measure(&body, NULL, false, &s->extent, err));
    TA_TRY(count_unknowns(pool, &body, &s->unknown_count, err));
    return ta_body_find_contact(&body, NULL, &s->contact, err);
}

/* A sheet in a baffle cannot be closed, and need not be. */
static ta_status close_surface(ta_hull *h, ta_survey *s, ta_error *err) {
    ta_rims rims;
    TA_TRY(ta_hull_rims(h, &rims, err));
    for (const ta_loop *rim = rims.loops; rim < rims.loops + rims.count; rim++)
        if (ta_loop_is_flat(rim) && ta_loop_sheet(h, rim) > 0) return TA_OK;
    ta_hull air;
    TA_TRY(ta_hull_close(h, err));
    TA_TRY(ta_hull_copy(h, &air, err));
    TA_TRY(ta_hull_orient(&air, 0, err));
    s->extent.measure = ta_hull_volume(&air);
    return TA_OK;
}

static ta_status survey_surface(ta_pool *pool, ta_survey *s, ta_log *log, ta_error *err) {
    ta_mesh given = s->mesh, named = {.path = given.path};
    ta_hull h;
    int *pieces = NULL;
    s->is_surface = true;
    s->given = given;
    s->dimension = 3;
    s->box = ta_mesh_box(&given);
    s->triangle_count = given.lists[2].elements.count;
    TA_TRY(ta_hull_of_surface(pool, &given, log, &h, &named, err));
    const int last_own = h.last_face;
    const ta_status status = close_surface(&h, s, err);
    if (status == TA_BAD_INPUT) ta_advise_on_surface(&given, err);
    TA_TRY(status);
    TA_TRY(ta_hull_pieces(&h, NULL, &pieces, &s->piece_count, err));
    s->mesh = (ta_mesh){.path = given.path, .unit = given.unit, .unit_m = given.unit_m};
    memcpy(s->mesh.format, given.format, sizeof given.format);
    TA_TRY(ta_mesh_of_hull(pool, &h, &named, &s->mesh, err));
    runs faces = {0};
    TA_TRY(measure_runs(pool, &s->mesh, 2, &faces, err));
    for (run *r = faces.items; r < faces.items + faces.count; r++) r->sum.outer_count = r->sum.element_count;
    TA_TRY(sum_groups(pool, s, &(runs){0}, &faces, err));
    TA_TRY(sum_faces(pool, s, &faces, err));
    for (ta_part *face = s->faces; face < s->faces + s->face_count; face++) {
        face->name = face->tag > last_own ? "cap" : "surface";
        s->cap_count += face->tag > last_own;
        s->area += face->tag > last_own ? 0 : face->measure;
    }
    return TA_OK;
}

static ta_status survey_cad(ta_pool *pool, ta_survey *s, ta_error *err) {
    const ta_mesh *mesh = &s->mesh;
    s->dimension = ta_outline_extent(mesh, &s->box);
    TA_TRY(ta_check_dimension(mesh, s->dimension == 2 && ta_box_is_plane(&s->box) ? 2 : 3, err));
    s->faces = TA_NEW(pool, ta_part, mesh->entity_count);
    TA_TRY(ta_pool_check(pool, err));
    for (const ta_entity *e = mesh->entities; e < mesh->entities + mesh->entity_count; e++) {
        if (e->dimension == s->dimension) s->extent.measure += e->measure, s->piece_count++;
        if (e->dimension != s->dimension - 1) continue;
        ta_part *part = &s->faces[s->face_count++];
        *part = (ta_part){e->dimension, e->tag, e->kind, .measure = e->measure, .box = e->box};
        const bool axis = s->dimension == 2 && e->box.high[0] < 1e-6 * ta_box_size(&s->box);
        part->inner_count = e->inner;
        part->axis_count = axis;
        part->outer_count = !e->inner && !axis;
        memcpy(part->centre, e->centre, sizeof e->centre);
    }
    return TA_OK;
}

ta_status ta_survey_file(ta_pool *pool, const char *path, bool allow_shell, bool with_faces, ta_log *log,
                         ta_survey *out, ta_error *err) {
    *out = (ta_survey){0};
    ta_source source = {.path = path, .allow_shell = allow_shell, .with_faces = with_faces};
    TA_TRY(ta_mesh_load(pool, &source, log, &out->mesh, err));
    const bool solid_cad =
        out->mesh.is_cad && (ta_outline_extent(&out->mesh, &out->box) != 2 || ta_box_is_plane(&out->box));
    source.with_faces = out->mesh.is_cad && !solid_cad && !with_faces;
    if (source.with_faces) TA_TRY(ta_mesh_load(pool, &source, log, &out->mesh, err));
    const bool surface = !solid_cad && ta_is_surface_to_fill(&source, &out->mesh);
    out->meshed = !solid_cad && !surface;
    TA_TRY(solid_cad ? survey_cad(pool, out, err)
           : surface ? survey_surface(pool, out, log, err)
                     : survey_mesh(pool, out, log, err));
    for (int i = 0; i < out->group_count + out->face_count; i++) { /* Rounding leaves dust where a centre is 0. */
        double *centre = i < out->group_count ? out->groups[i].centre : out->faces[i - out->group_count].centre;
        for (int d = 0; d < 3; d++) centre[d] = fabs(centre[d]) > 1e-9 * ta_box_size(&out->box) ? centre[d] : 0;
    }
    out->likely_unit = out->mesh.unit ? out->mesh.unit : ta_likely_unit(ta_box_size(&out->box), &out->likely_unit_m);
    if (out->mesh.unit) out->likely_unit_m = out->mesh.unit_m;
    return TA_OK;
}
