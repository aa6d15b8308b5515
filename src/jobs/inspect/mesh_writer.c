/* What `thinair mesh` writes: a case's mesh as MSH 2.2, in which each element names its own group. */
#include "thinair/inspect.h"

#include <string.h>

#include "base/files/drafts.h"
#include "shape/device/binding.h"

enum { NOT_WRITTEN = 0 };

static const int GMSH_TYPES[TA_SHAPES] = {
    [TA_LINE3] = 8, [TA_TRI6] = 9, [TA_QUAD9] = 10, [TA_TET10] = 11, [TA_PRISM18] = 13, [TA_HEX27] = 12};

typedef struct writer {
    const ta_binding *b;
    ta_draft *draft; /* NULL while the elements are only counted. */
    int element_count;
    int *numbers;       /* Of the nodes in the file. */
    int *group_tags;    /* For each of the mesh's groups. Those of one name in several files become one. */
    int *boundary_tags; /* For each boundary that is no group yet. */
    int *entities;      /* For each side. */
    int air_tag, last_entity;
} writer;

static bool is_written(const ta_body *body, const ta_group *group) { return group->dimension >= body->dimension - 1; }

static void choose_tags(writer *w) {
    const ta_body *body = w->b->body;
    const ta_mesh *mesh = body->mesh;
    int last = 0;
    bool has_air = false;
    for (int g = 0; g < mesh->group_count; g++) {
        const ta_group *group = &mesh->groups[g];
        w->group_tags[g] = group->tag < TA_NUMBERS_PER_FILE && w->b->spec->mesh_count < 2 ? group->tag : g + 1;
        for (int other = g - 1; other >= 0 && *group->name; other--)
            if (mesh->groups[other].dimension == group->dimension && strcmp(mesh->groups[other].name, group->name) == 0)
                w->group_tags[g] = w->group_tags[other];
        last = w->group_tags[g] > last ? w->group_tags[g] : last;
        has_air |= group->dimension == body->dimension && strcmp(group->name, "air") == 0;
    }
    for (int i = 0; i < w->b->spec->boundary_count; i++) {
        const ta_selector *faces = &w->b->boundaries[i]->faces;
        const ta_group *group = ta_find_group(mesh, body->dimension - 1, faces->name);
        if (!group || (faces->by == TA_BY_GROUP && strchr(faces->name, ':') && strcmp(group->name, faces->name) != 0))
            w->boundary_tags[i] = ++last;
    }
    w->air_tag = has_air ? NOT_WRITTEN : last + 1;
}

static void add_name(writer *w, int dimension, int tag, const char *name) {
    w->element_count++;
    if (!w->draft) return;
    ta_draft_print(w->draft, "%d %d \"", dimension, tag);
    for (const char *c = name; *c; c++) ta_draft_write(w->draft, *c == '"' ? "'" : c, 1);
    ta_draft_print(w->draft, "\"\n");
}

static bool is_grouped(const ta_mesh *mesh, int dimension, ta_label label) {
    for (const ta_group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++)
        if (group->dimension == dimension && ta_mesh_in_group(mesh, group, label)) return true;
    return false;
}

static void add_names(writer *w) {
    const ta_body *body = w->b->body;
    const ta_mesh *mesh = body->mesh;
    for (int g = 0; g < mesh->group_count; g++) {
        bool first = *mesh->groups[g].name && is_written(body, &mesh->groups[g]);
        for (int other = 0; other < g; other++)
            first &=
                w->group_tags[other] != w->group_tags[g] || mesh->groups[other].dimension != mesh->groups[g].dimension;
        if (first) add_name(w, mesh->groups[g].dimension, w->group_tags[g], mesh->groups[g].name);
    }
    for (int i = 0; i < w->b->spec->boundary_count; i++)
        if (w->boundary_tags[i]) add_name(w, body->dimension - 1, w->boundary_tags[i], w->b->boundaries[i]->faces.name);
    const ta_list *cells = &mesh->lists[body->dimension];
    bool all_grouped = true;
    for (int e = 0; e < cells->elements.count && all_grouped; e++)
        all_grouped = is_grouped(mesh, body->dimension, cells->labels[e]);
    if (w->air_tag && !all_grouped) add_name(w, body->dimension, w->air_tag, "air");
}

static void add_element(writer *w, int shape, const int *nodes, int group, int entity) {
    w->element_count++;
    if (!w->draft) return;
    ta_draft_print(w->draft, "%d %d 2 %d %d", w->element_count, GMSH_TYPES[shape], group, entity);
    for (int k = 0; k < ta_shape_of(shape)->node_count; k++) ta_draft_print(w->draft, " %d", w->numbers[nodes[k]]);
    ta_draft_print(w->draft, "\n");
}

/* Once for each of its groups. Returns how often that is. */
static int add_to_groups(writer *w, int dimension, int e) {
    const ta_mesh *mesh = w->b->body->mesh;
    const ta_list *list = &mesh->lists[dimension];
    int count = 0;
    for (int g = 0; g < mesh->group_count; g++) {
        if (mesh->groups[g].dimension != dimension || !ta_mesh_in_group(mesh, &mesh->groups[g], list->labels[e]))
            continue;
        add_element(w, list->elements.shapes[e], ta_nodes_of(&list->elements, e), w->group_tags[g],
                    list->labels[e].entity);
        count++;
    }
    return count;
}

static int boundary_tag_of(const writer *w, int side) {
    const int owner = w->b->owners[side];
    return 0 <= owner && owner < w->b->spec->boundary_count ? w->boundary_tags[owner] : NOT_WRITTEN;
}

static void add_elements(writer *w) {
    const ta_body *body = w->b->body;
    const ta_list *faces = body->faces, *cells = &body->mesh->lists[body->dimension];
    for (int f = 0; f < faces->elements.count; f++) {
        const int side = body->face_sides[f];
        if (side < 0) continue;
        w->entities[side] = faces->labels[f].entity;
        if (w->entities[side] > w->last_entity) w->last_entity = w->entities[side];
        if (!add_to_groups(w, body->dimension - 1, f) && !boundary_tag_of(w, side))
            add_element(w, faces->elements.shapes[f], ta_nodes_of(&faces->elements, f), 0, faces->labels[f].entity);
    }
    for (int side = 0; side < TA_MAX_SIDES * body->cells->count; side++) {
        if (!boundary_tag_of(w, side) || (0 <= body->across[side] && body->across[side] < side)) continue;
        ta_element face;
        ta_body_side(body, side, &face);
        add_element(w, face.shape, face.nodes, boundary_tag_of(w, side),
                    w->entities[side] ? w->entities[side] : w->last_entity + 1 + w->b->owners[side]);
    }
    const ta_group *air = ta_find_group(body->mesh, body->dimension, "air");
    for (int e = 0; e < cells->elements.count; e++)
        if (!add_to_groups(w, body->dimension, e))
            add_element(w, cells->elements.shapes[e], ta_nodes_of(&cells->elements, e),
                        air ? w->group_tags[air - body->mesh->groups] : w->air_tag, cells->labels[e].entity);
}

static void add_counted(writer *w, ta_draft *draft, const char *section, void (*add)(writer *)) {
    w->draft = NULL, w->element_count = 0;
    add(w);
    ta_draft_print(draft, "$%s\n%d\n", section, w->element_count);
    w->draft = draft, w->element_count = 0;
    add(w);
    ta_draft_print(draft, "$End%s\n", section);
}

static void add_nodes(writer *w, ta_draft *draft) {
    const ta_body *body = w->b->body;
    int count = 0;
    for (int slot = 0; slot < body->cells->start[body->cells->count]; slot++) w->numbers[body->cells->nodes[slot]] = 1;
    for (int node = 0; node < body->mesh->node_count; node++)
        if (w->numbers[node]) w->numbers[node] = ++count;
    ta_draft_print(draft, "$Nodes\n%d\n", count);
    for (int node = 0; node < body->mesh->node_count; node++) {
        const double *x = body->mesh->xyz[node];
        if (w->numbers[node]) ta_draft_print(draft, "%d %.17g %.17g %.17g\n", w->numbers[node], x[0], x[1], x[2]);
    }
    ta_draft_print(draft, "$EndNodes\n");
}

static ta_status write_mesh(ta_pool *pool, const ta_case_source *given, const char *path, bool allow_shell,
                            const ta_monitor *monitor, ta_error *err) {
    const char *ending = strrchr(path, '.');
    if (!ending || strcasecmp(ending, ".msh") != 0)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: a mesh is written in Gmsh's format; give a name that ends in .msh",
                       path);
    ta_log *log = TA_NEW(pool, ta_log, 1);
    TA_TRY(ta_pool_check(pool, err));
    ta_log_init(log, monitor);
    ta_log_phase(log, "mesh");
    ta_case_source source;
    ta_case spec;
    ta_binding b;
    ta_draft *draft = NULL;
    TA_TRY(ta_case_source_accept(given, &source, err));
    TA_TRY(ta_case_read_source(pool, &source, log, &spec, err));
    ta_drafts *drafts = TA_NEW(pool, ta_drafts, 1);
    TA_TRY(ta_pool_check(pool, err));
    *drafts = (ta_drafts){.pool = pool, spec.input_count, spec.input_paths};
    TA_TRY(ta_drafts_add_chosen(drafts, path, &draft, err));
    TA_TRY(ta_bind_body(pool, pool, &spec, &(ta_device_options){.allow_shell = allow_shell}, log, &b, err));
    TA_TRY(ta_bind_boundaries(&b, err));
    writer w = {&b, .numbers = TA_NEW(pool, int, b.body->mesh->node_count),
                TA_NEW(pool, int, b.body->mesh->group_count), TA_NEW(pool, int, spec.boundary_count),
                TA_NEW(pool, int, (size_t)TA_MAX_SIDES *b.body->cells->count)};
    TA_TRY(ta_pool_check(pool, err));
    choose_tags(&w);
    ta_draft_print(draft, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n");
    add_counted(&w, draft, "PhysicalNames", add_names);
    add_nodes(&w, draft);
    add_counted(&w, draft, "Elements", add_elements);
    TA_TRY(ta_draft_close(draft, err));
    return ta_drafts_commit(drafts, err);
}

ta_status ta_case_write_mesh(const ta_case_source *source, const char *path, const ta_inspect_options *options,
                             const ta_monitor *monitor, ta_error *err) {
    ta_pool pool = {0};
    return ta_pool_finish(&pool, write_mesh(&pool, source, path, options && options->allow_shell, monitor, err));
}
