/* The files of a case, each read and checked, as one body. */
#include "shape/device/binding.h"

#include <string.h>

#include "shape/device/mesh_checks.h"
#include "shape/fill/fill.h"
#include "shape/hull/flat_facets.h"
#include "shape/hull/from_mesh.h"
#include "shape/repair/merge.h"

/* Mesh.SaveAll also saves the volumes that were left out of the groups, perhaps because they are solid. */
static void warn_of_ungrouped_cells(const ta_mesh *mesh, int dimension, ta_log *log) {
    const ta_list *cells = &mesh->lists[dimension];
    bool any_grouped = false;
    int ungrouped = -1;
    for (int e = 0; e < cells->elements.count; e++) {
        if (e && cells->labels[e].entity == cells->labels[e - 1].entity) continue;
        bool grouped = false;
        for (const ta_group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++)
            grouped |= group->dimension == dimension && ta_mesh_in_group(mesh, group, cells->labels[e]);
        any_grouped |= grouped;
        if (!grouped) ungrouped = e;
    }
    if (any_grouped && ungrouped >= 0)
        ta_warn(log, "%s: %s %d is in no physical group, but is taken as air; if it is not, save with Mesh.SaveAll = 0",
                mesh->path, dimension == 3 ? "volume" : "surface", cells->labels[ungrouped].entity);
}

static ta_fill fill_of(const ta_source *source) { return source->file ? source->file->fill : (ta_fill){0}; }

static bool is_of_first_order(const ta_mesh *mesh) {
    const ta_elements *cells = &mesh->lists[3].elements;
    return cells->count && cells->nodes[ta_layout_of(cells->shapes[0])->vertex_count] < 0;
}

static ta_status make_body(const ta_binding *b, const ta_source *source, ta_mesh *mesh, ta_body *body, ta_error *err) {
    TA_TRY(ta_check_mesh(source, mesh, err));
    warn_of_ungrouped_cells(mesh, source->dimension, b->log);
    const bool flat = is_of_first_order(mesh), curves = source->file && source->file->is_curved;
    const bool splits = source->refine && !mesh->is_refined;
    TA_TRY(ta_mesh_complete(b->pool, mesh, err));
    TA_TRY(ta_body_create(b->pool, mesh, splits && !flat, b->log, body, err));
    if (flat) TA_TRY(ta_review_flat_facets(body, curves, b->log, err));
    return splits && flat ? ta_body_create(b->pool, mesh, true, b->log, body, err) : TA_OK;
}

static bool has_volume_groups(const ta_mesh *mesh) {
    for (int g = 0; g < mesh->group_count; g++)
        if (mesh->groups[g].dimension == 3) return true;
    return false;
}

/* Gives the body a mesh, but no cells if that is a surface which has yet to be filled. */
static ta_status read_part(const ta_binding *b, const ta_source *source, ta_body *body, ta_error *err) {
    ta_mesh *mesh = TA_NEW(b->pool, ta_mesh, 1);
    TA_TRY(ta_pool_check(b->pool, err));
    *body = (ta_body){.mesh = mesh};
    TA_TRY(ta_mesh_load(b->pool, source, b->log, mesh, err));
    if (ta_mesh_dimension(mesh) == 3 && fill_of(source).kind != TA_FILL_INSIDE) {
        const bool linear = is_of_first_order(mesh);
        ta_body solid;
        body->mesh = TA_NEW(b->pool, ta_mesh, 1);
        TA_TRY(ta_mesh_complete(b->pool, mesh, err));
        TA_TRY(ta_body_create(b->pool, mesh, false, b->log, &solid, err));
        return ta_outer_surface(b->pool, &solid, linear, body->mesh, err);
    }
    if (ta_is_surface_to_fill(source, mesh)) return TA_OK;
    TA_TRY(make_body(b, source, mesh, body, err));
    ta_source_kind kind = TA_SOURCE_MSH;
    if (!source->script && !source->join && ta_source_kind_of(source->path, &kind) && kind == TA_SOURCE_SCRIPT) {
        ta_binding own = *b;
        ta_source joined = *source;
        own.body = body;
        TA_TRY(ta_find_loose_shapes(&own, &joined.join, err));
        if (joined.join) return read_part(b, &joined, body, err);
    }
    const bool may_be_solid = source->file && !source->file->fill.is_given && ta_source_is_geometry(source);
    return may_be_solid && body->dimension == 3 && !has_volume_groups(mesh) ? ta_check_for_shell(body, b->log, err)
                                                                            : TA_OK;
}

/* Where Gmsh fails on the solids of a CAD file, their faces may still do. */
static ta_status load_part(const ta_binding *b, const ta_source *source, ta_body *body, ta_error *err) {
    ta_error first = {0};
    ta_source_kind kind = TA_SOURCE_MSH;
    const ta_status status = read_part(b, source, body, &first);
    const bool of_solids = !source->script && ta_source_kind_of(source->path, &kind) && ta_source_kind_is_cad(kind) &&
                           source->dimension == 3 && fill_of(source).kind == TA_FILL_INSIDE;
    const bool in_meshing = strstr(first.message, "Gmsh cannot mesh") || strstr(first.message, "Gmsh left") ||
                            strstr(first.message, "Gmsh crashed") || strstr(first.message, "Gmsh was still") ||
                            strstr(first.message, "the element at");
    ta_source faces = *source;
    faces.as_surface = true;
    if (status == TA_BAD_INPUT && of_solids && in_meshing && read_part(b, &faces, body, NULL) == TA_OK) {
        ta_note(b->log, "Gmsh cannot fill the solids of %s, so thinair meshes the air within their faces",
                source->path);
        return TA_OK;
    }
    if (status != TA_OK && err) *err = first;
    return status;
}

static ta_status fill_part(const ta_binding *b, const ta_source *source, const ta_body *neighbours, int neighbour_count,
                           ta_body *body, ta_error *err) {
    if (body->cells) return TA_OK;
    const ta_box box = ta_mesh_box(body->mesh);
    const ta_mesh given = *body->mesh;
    TA_TRY(ta_check_size(source, &box, err));
    const ta_status status = ta_fill_surface(b->pool, source, neighbours, neighbour_count, b->log, body->mesh, err);
    if (status == TA_BAD_INPUT) ta_advise_on_surface(&given, err);
    return status == TA_OK ? make_body(b, source, body->mesh, body, err) : status;
}

static ta_status merge_parts(const ta_binding *b, const ta_body *parts, ta_body *body, ta_error *err) {
    const ta_case *spec = b->spec;
    ta_mesh *whole = TA_NEW(b->pool, ta_mesh, 1);
    TA_TRY(ta_pool_check(b->pool, err));
    whole->path = spec->meshes[0].path;
    for (int i = 0; i < spec->mesh_count; i++) {
        if (i)
            whole->path = ta_pool_printf(b->pool, "%s%s%s", whole->path, i + 1 < spec->mesh_count ? ", " : " and ",
                                         spec->meshes[i].path);
        TA_TRY(ta_pool_check(b->pool, err));
        whole->has_deviation |= parts[i].mesh->has_deviation;
        whole->deviation = fmax(whole->deviation, parts[i].mesh->deviation);
        TA_TRY(ta_mesh_append(b->pool, whole, parts[i].mesh, i * TA_NUMBERS_PER_FILE, err));
    }
    return ta_body_create(b->pool, whole, false, b->log, body, err);
}

/* New cells would lose the faces inside it, and the borders between its volume groups. */
static bool may_be_remeshed(const ta_body *part) {
    const ta_mesh *mesh = part->mesh;
    for (int f = 0; f < part->faces->elements.count; f++)
        if (part->face_sides[f] >= 0 && part->across[part->face_sides[f]] >= 0) return false;
    for (const ta_group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++)
        for (int e = 0; group->dimension == 3 && e < part->cells->count; e++)
            if (!ta_mesh_in_group(mesh, group, mesh->lists[3].labels[e])) return false;
    return true;
}

/* Meshes one part anew, with the guest's faces where the two touch. */
static ta_status remesh_part(const ta_binding *b, ta_source source, ta_body *parts, int host, int guest,
                             ta_error *err) {
    const ta_mesh *old = parts[host].mesh;
    const int side_count = TA_MAX_SIDES * parts[guest].cells->count;
    bool *is_open = TA_NEW(b->pool, bool, side_count);
    ta_mesh *mesh = TA_NEW(b->pool, ta_mesh, 1);
    TA_TRY(ta_pool_check(b->pool, err));
    int first_side = 0;
    for (int i = 0; i < guest; i++) first_side += TA_MAX_SIDES * parts[i].cells->count;
    for (int side = 0; side < side_count; side++) is_open[side] = ta_lets_air_pass(b, first_side + side);
    const ta_mesh_file file = {.path = old->path, .fill = {.is_given = true}};
    source.file = &file;
    source.path = file.path;
    TA_TRY(ta_outer_surface(b->pool, &parts[host], false, mesh, err));
    TA_TRY(ta_fill_surface_against(b->pool, &source, &(ta_guest){&parts[guest], is_open}, NULL, mesh, err));
    for (const ta_group *group = old->groups; group < old->groups + old->group_count; group++) {
        if (group->dimension != 3) continue;
        TA_TRY(ta_mesh_add_group(b->pool, mesh, 3, group->tag, group->name, strlen(group->name), err));
        for (int e = 0; e < mesh->lists[3].elements.count; e++)
            TA_TRY(ta_mesh_add_member(b->pool, mesh, 3, mesh->lists[3].labels[e].entity, group->tag, err));
    }
    ta_note(b->log, "%s is meshed anew, to match the faces of %s where they touch", old->path, parts[guest].mesh->path);
    return ta_body_create(b->pool, mesh, false, b->log, &parts[host], err);
}

/* A mesh that thinair made, or else the later one, gives way first. If neither can, binding refuses the case. */
static ta_status match_parts(ta_binding *b, const ta_source *source, ta_body *parts, bool *changed, ta_error *err) {
    int files[2];
    TA_TRY(ta_find_mismatch(b, files, err));
    *changed = false;
    if (files[0] < 0 || source->dimension != 3) return TA_OK;
    const bool made[2] = {parts[files[0]].mesh->is_filled, parts[files[1]].mesh->is_filled};
    const int first = made[0] != made[1] ? made[1] : files[1] > files[0];
    for (int i = 0; i < 2 && !*changed; i++) {
        const int host = files[first ^ i], guest = files[first ^ i ^ 1];
        const ta_body old = parts[host];
        const ta_status status =
            may_be_remeshed(&old) ? remesh_part(b, *source, parts, host, guest, err) : TA_BAD_INPUT;
        if (status != TA_BAD_INPUT) TA_TRY(status);
        *changed = status == TA_OK;
        if (!*changed) parts[host] = old;
    }
    return TA_OK;
}

ta_status ta_load_parts(ta_binding *b, ta_source source, ta_body *body, ta_error *err) {
    const ta_case *spec = b->spec;
    const bool refine = source.refine;
    if (spec->mesh_count < 2) {
        TA_TRY(load_part(b, &source, body, err));
        return fill_part(b, &source, NULL, 0, body, err);
    }
    ta_body parts[TA_MAX_MESH_FILES];
    source.refine = false; /* The faces where they meet must still match. */
    source.known_parameters = TA_NEW(b->pool, bool, spec->parameter_count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int i = 0; i < spec->mesh_count; i++) {
        source.file = &spec->meshes[i];
        source.path = source.file->path;
        TA_TRY(load_part(b, &source, &parts[i], err));
    }
    for (int i = 0; i < spec->mesh_count; i++) {
        source.file = &spec->meshes[i];
        source.path = source.file->path;
        TA_TRY(fill_part(b, &source, parts, spec->mesh_count, &parts[i], err));
    }
    for (int i = 0; i < spec->parameter_count; i++)
        if (!source.known_parameters[i])
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s:%d: no parameter \"%s\" in any of the meshes; declare it in a .geo file with "
                           "DefineConstant, or remove it",
                           spec->path, spec->parameters[i].line, spec->parameters[i].name);
    bool changed = true;
    for (int round = 1; changed; round++) {
        TA_TRY(merge_parts(b, parts, body, err));
        TA_TRY(ta_check_whole(spec, body, err));
        TA_TRY(ta_join_files(b, body, err));
        changed = false;
        if (round < spec->mesh_count) TA_TRY(match_parts(b, &source, parts, &changed, err));
    }
    return refine ? ta_body_create(b->pool, body->mesh, true, b->log, body, err) : TA_OK;
}
