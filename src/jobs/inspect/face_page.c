/* The page that `thinair info -o` writes, on which a click tells how a case names a face. */
#include "thinair/inspect.h"

#include <stdlib.h>
#include <string.h>

#include "base/files/drafts.h"
#include "base/text.h"
#include "jobs/inspect/part.h"
#include "output/report/picture.h"
#include "shape/device/binding.h"

/* The build makes these from the files in report/page. */
extern const char ta_report_faces_page[], ta_report_faces_script[], ta_report_style[];

enum { MAX_FACES = 30000 };

/* The elements of one number; or, of those that have none, the ones in one plane across an axis, or the rest. */
typedef struct face {
    int number, axis; /* The axis is -1 unless the face lies in such a plane. */
    ta_list list;
    ta_box box;
    double measure;
    bool is_inner;
    const ta_boundary *boundary;
} face;

typedef struct page {
    ta_pool *pool;
    const ta_mesh *mesh;
    const ta_body *body;     /* NULL where there are only faces. */
    const ta_binding *bound; /* NULL without a case. */
    int dimension, count;
    double size;
    face *faces;
    ta_table numbers, groups; /* The second has (face, group) for each group that has an element of the face. */
    ta_rule *rules;
    ta_hollows hollows; /* Of a file alone. */
    int last_own;       /* The faces after this one are the caps of its openings, in their order. */
} page;

static int flat_axis(const page *p, const ta_box *box) {
    for (int d = 0; d < p->dimension; d++)
        if (box->high[d] - box->low[d] <= 1e-7 * p->size) return d;
    return -1;
}

static ta_status add_element(page *p, const ta_element *element, ta_label label, int side, ta_error *err) {
    ta_box box = ta_box_empty();
    for (int k = 0; k < element->node_count; k++) ta_box_include(&box, element->xyz[k]);
    const int axis = label.entity ? -1 : flat_axis(p, &box);
    const ta_key key = {label.entity, axis, axis < 0 ? 0 : (int32_t)fmod(round(1e5 * box.low[axis] / p->size), 1e9)};
    TA_TRY(ta_table_reserve(p->pool, &p->numbers, 1, err));
    const int index = ta_table_enter(&p->numbers, key, p->count);
    if (index == MAX_FACES)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has more faces than the %d that a page shows", p->mesh->path, MAX_FACES);
    face *f = &p->faces[index];
    if (index == p->count) p->faces[p->count++] = (face){label.entity, .box = ta_box_empty()};
    for (int g = 0; g < p->mesh->group_count && (label.entity || label.group); g++) {
        const ta_group *group = &p->mesh->groups[g];
        TA_TRY(ta_table_reserve(p->pool, &p->groups, 1, err));
        if (group->dimension == p->dimension - 1 && ta_mesh_in_group(p->mesh, group, label))
            ta_table_enter(&p->groups, (ta_key){.a = index, g}, 0);
    }
    if (f->list.elements.count && label.group != f->list.labels[0].group && label.entity) return TA_OK; /* A repeat. */
    TA_TRY(ta_list_reserve(p->pool, &f->list, 1, element->shape, err));
    memcpy(ta_list_add(&f->list, element->shape, label), element->nodes, element->node_count * sizeof(int));
    ta_box_include(&f->box, box.low);
    ta_box_include(&f->box, box.high);
    f->measure += ta_element_measure(element, &p->rules[element->shape], false);
    f->is_inner |= side >= 0 && p->body->across[side] >= 0;
    if (side >= 0 && p->bound && p->bound->owners[side] >= 0)
        f->boundary = p->bound->boundaries[p->bound->owners[side]];
    return TA_OK;
}

static int compare_faces(const void *first, const void *second) {
    const unsigned a = (unsigned)(*(face *const *)first)->number - 1,
                   b = (unsigned)(*(face *const *)second)->number - 1;
    return a != b ? (a > b) - (a < b) : (*(face *const *)first > *(face *const *)second) * 2 - 1;
}

static ta_status collect_faces(page *p, ta_error *err) {
    const ta_list *listed = &p->mesh->lists[p->dimension - 1];
    bool *seen = TA_NEW(p->pool, bool, p->body ? (size_t)TA_MAX_SIDES * p->body->cells->count : 0);
    p->faces = TA_NEW(p->pool, face, MAX_FACES);
    p->rules = TA_NEW(p->pool, ta_rule, TA_QUAD9 + 1);
    TA_TRY(ta_pool_check(p->pool, err));
    for (int shape = 0; shape <= TA_QUAD9; shape++) ta_shape_rule(shape, &p->rules[shape]);
    ta_element element;
    for (int e = 0; e < listed->elements.count; e++) {
        const int side = p->body ? p->body->face_sides[e] : -1;
        if (p->body && (side < 0 || ta_side_is_on_axis(p->body, side))) continue;
        ta_element_get(&listed->elements, e, p->mesh->xyz, &element);
        if (p->body) ta_body_side(p->body, side, &element), seen[side] = true;
        TA_TRY(add_element(p, &element, listed->labels[e], side, err));
    }
    for (int i = 0; p->body && i < p->body->outer_count; i++) {
        if (seen[p->body->outer[i]] || ta_side_is_on_axis(p->body, p->body->outer[i])) continue;
        ta_body_side(p->body, p->body->outer[i], &element);
        TA_TRY(add_element(p, &element, (ta_label){0}, p->body->outer[i], err));
    }
    return TA_OK;
}

static void add_point(ta_text *text, const char *key, const double x[3], double slack) {
    double tidy[3];
    ta_round_point(x, slack, tidy);
    ta_text_add(text, ",\"%s\":[%.9g,%.9g,%.9g]", key, tidy[0], tidy[1], tidy[2]);
}

static void add_opening(ta_text *text, const page *p, int number) {
    const ta_opening *opening = &p->hollows.openings[number - 1];
    const ta_hollow *hollow = &p->hollows.hollows[opening->hollow];
    ta_text_add(text, ",\"opening\":{\"number\":%d,\"isFace\":%d,\"area\":%.6g,\"hollow\":%d,\"volume\":%.6g", number,
                p->hollows.are_rims, opening->area, opening->hollow + 1, hollow->volume);
    add_point(text, "centre", opening->centre, sqrt(opening->area) / 300);
    add_point(text, "point", hollow->point, hollow->clearance / 5);
    ta_text_add(text, "}");
}

static void add_face(ta_text *text, const page *p, const face *f) {
    const ta_case *spec = p->bound ? p->bound->spec : NULL;
    const int axis = flat_axis(p, &f->box);
    ta_text_add(text, "{\"number\":%d,\"measure\":%.6g,\"inner\":%d", f->number % TA_NUMBERS_PER_FILE, f->measure,
                f->is_inner);
    ta_text_add(text, ",\"low\":[%.7g,%.7g,%.7g]", f->box.low[0], f->box.low[1], f->box.low[2]);
    ta_text_add(text, ",\"high\":[%.7g,%.7g,%.7g],\"axis\":%d", f->box.high[0], f->box.high[1], f->box.high[2], axis);
    if (p->hollows.opening_count && f->number > p->last_own) add_opening(text, p, f->number - p->last_own);
    if (spec && spec->mesh_count > 1 && f->number) {
        const char *path = spec->meshes[f->number / TA_NUMBERS_PER_FILE].path;
        ta_text_add(text, ",\"file\":");
        ta_text_add_json(text, strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    }
    if (f->boundary) {
        ta_text_add(text, ",\"kind\":\"%s\",\"boundary\":", ta_boundary_kind_name(f->boundary->kind));
        ta_text_add_json(text, f->boundary->faces.name);
    }
    ta_text_add(text, ",\"groups\":[");
    for (int g = 0, count = 0; g < p->mesh->group_count; g++) {
        if (ta_table_find(&p->groups, (ta_key){.a = (int)(f - p->faces), g}) < 0) continue;
        char number[16];
        ta_format(number, sizeof number, "%d", p->mesh->groups[g].number);
        ta_text_add(text, "%s", count++ ? "," : "");
        ta_text_add_json(text, *p->mesh->groups[g].name ? p->mesh->groups[g].name : number);
    }
    ta_text_add(text, "]}");
}

/* The report's picture of a device whose patches are the faces. */
static ta_status draw(const page *p, face *const *order, double unit_m, const char **picture, ta_error *err) {
    static const ta_boundary WALL = {.kind = TA_WALL};
    ta_device device = {p->dimension, .patch_count = p->count, .patches = TA_NEW(p->pool, ta_patch, p->count)};
    device.xyz_m = ta_pool_alloc(p->pool, device.node_count = p->mesh->node_count, sizeof *device.xyz_m);
    TA_TRY(ta_pool_check(p->pool, err));
    for (int node = 0; node < device.node_count && p->count; node++) /* Stray nodes must not widen the view. */
        ta_add3(device.xyz_m[node], unit_m, p->faces[0].box.low);
    for (int i = 0; i < p->count; i++) {
        const ta_elements *faces = &order[i]->list.elements;
        device.patches[i] = (ta_patch){.boundary = &WALL, *faces};
        for (int slot = 0; slot < faces->start[faces->count]; slot++)
            for (int d = 0; d < 3; d++)
                device.xyz_m[faces->nodes[slot]][d] = unit_m * p->mesh->xyz[faces->nodes[slot]][d];
    }
    return ta_picture_draw(p->pool, &device, NULL, 0, picture, err);
}

/* Copies the page up to the marker, and returns what follows it. */
static const char *copy_until(ta_text *text, const char *rest, const char *marker) {
    const char *place = strstr(rest, marker);
    ta_text_append(text, rest, (size_t)(place - rest));
    return place + strlen(marker);
}

static ta_status compose(page *p, const char *path, const char *unit, double unit_m, ta_text *text, ta_error *err) {
    const char *picture = NULL;
    TA_TRY(collect_faces(p, err));
    face **order = TA_NEW(p->pool, face *, p->count);
    TA_TRY(ta_pool_check(p->pool, err));
    for (int i = 0; i < p->count; i++) order[i] = &p->faces[i];
    qsort(order, p->count, sizeof(face *), compare_faces);
    TA_TRY(draw(p, order, unit_m, &picture, err));
    const char *rest = copy_until(text, ta_report_faces_page, "/*STYLE*/");
    ta_text_append(text, ta_report_style, strlen(ta_report_style));
    rest = copy_until(text, rest, "/*FACES*/");
    ta_text_add(text, "{\"file\":");
    ta_text_add_json(text, strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    ta_text_add(text, ",\"unit\":\"%s\",\"faces\":[", unit);
    for (int i = 0; i < p->count; i++) ta_text_add(text, "%s", i ? ",\n" : ""), add_face(text, p, order[i]);
    ta_text_add(text, "]}");
    rest = copy_until(text, rest, "/*PICTURE*/");
    ta_text_append(text, picture, strlen(picture));
    rest = copy_until(text, rest, "/*SCRIPT*/");
    ta_text_append(text, ta_report_faces_script, strlen(ta_report_faces_script));
    ta_text_append(text, rest, strlen(rest));
    return TA_OK;
}

/* A case whose choices of faces are still wrong gets its page too, as that is where to look them up. */
static ta_status compose_case(ta_pool *pool, const char *path, bool allow_shell, ta_log *log, ta_text *text,
                              ta_error *err) {
    ta_case spec;
    ta_binding b;
    TA_TRY(ta_case_read(pool, path, log, &spec, err));
    TA_TRY(ta_bind_body(pool, pool, &spec, &(ta_device_options){.allow_shell = allow_shell}, log, &b, err));
    const ta_status status = ta_assign_boundaries(&b, err);
    if (status != TA_BAD_INPUT) TA_TRY(status);
    page p = {pool, b.body->mesh, b.body, &b, b.body->dimension, .size = ta_box_size(&b.body->box)};
    return compose(&p, path, ta_mesh_unit(&spec), b.unit_m, text, err);
}

static ta_status add_caps(ta_pool *pool, const ta_hollows *hollows, int last_own, ta_mesh *mesh, ta_error *err) {
    ta_table places = {0};
    TA_TRY(ta_table_reserve(pool, &places, 3 * (size_t)hollows->cap_count, err));
    TA_TRY(ta_mesh_reserve_nodes(pool, mesh, 3 * (size_t)hollows->cap_count, err));
    TA_TRY(ta_list_reserve(pool, &mesh->lists[2], hollows->cap_count, TA_TRI6, err));
    for (const ta_cap_facet *cap = hollows->caps; cap < hollows->caps + hollows->cap_count; cap++) {
        int *nodes = ta_list_add(&mesh->lists[2], TA_TRI6, (ta_label){.entity = last_own + cap->face});
        for (int k = 0; k < 3; k++) {
            int32_t bits[3];
            for (int d = 0; d < 3; d++) memcpy(&bits[d], &(float){(float)cap->corners[k][d]}, sizeof *bits);
            nodes[k] = ta_table_enter(&places, (ta_key){bits[0], bits[1], bits[2]}, mesh->node_count);
            if (nodes[k] == mesh->node_count) memcpy(mesh->xyz[mesh->node_count++], cap->corners[k], sizeof *mesh->xyz);
        }
    }
    return TA_OK;
}

static ta_status compose_mesh(ta_pool *pool, const char *path, bool allow_shell, ta_log *log, ta_text *text,
                              ta_error *err) {
    ta_survey *s = TA_NEW(pool, ta_survey, 1);
    TA_TRY(ta_pool_check(pool, err));
    ta_hollows hollows;
    TA_TRY(ta_survey_part(pool, path, allow_shell, log, s, &hollows, err));
    int last_own = 0;
    for (int i = 0; i < s->face_count; i++) last_own = s->faces[i].tag > last_own ? s->faces[i].tag : last_own;
    if (hollows.are_rims) last_own -= hollows.opening_count;
    if (!hollows.are_rims && hollows.cap_count) TA_TRY(add_caps(pool, &hollows, last_own, &s->mesh, err));
    if (!s->meshed) TA_TRY(ta_mesh_complete(pool, &s->mesh, err));
    page p = {pool,
              &s->mesh,
              s->meshed ? &s->body : NULL,
              .dimension = s->dimension,
              .size = ta_box_size(&s->box),
              .hollows = hollows,
              last_own};
    return compose(&p, path, s->likely_unit, s->likely_unit_m, text, err);
}

static ta_status write_page(ta_pool *pool, const char *path, const char *folder, bool allow_shell,
                            const ta_monitor *monitor, ta_text *text, ta_error *err) {
    ta_log *log = TA_NEW(pool, ta_log, 1);
    const char *target = ta_pool_printf(pool, "%s/faces.html", folder);
    TA_TRY(ta_pool_check(pool, err));
    ta_log_init(log, monitor);
    ta_log_phase(log, "mesh");
    TA_TRY(ta_folder_create(pool, folder, err));
    TA_TRY((ta_is_mesh_path(path) ? compose_mesh : compose_case)(pool, path, allow_shell, log, text, err));
    if (text->failed) return TA_FAIL(err, TA_NO_MEMORY, "%s: there is no memory for the page", path);
    return ta_file_replace(target, text->data, text->length, err);
}

ta_status ta_inspect_write_page(const char *path, const char *folder, const ta_inspect_options *options,
                                const ta_monitor *monitor, ta_error *err) {
    ta_pool pool = {0};
    ta_text text = {0};
    const ta_status status = write_page(&pool, path, folder, options && options->allow_shell, monitor, &text, err);
    ta_text_clear(&text);
    return ta_pool_finish(&pool, status);
}
