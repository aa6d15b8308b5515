/* The cells that the case's regions fill. */
#include "shape/device/binding.h"

#include <string.h>

static bool is_in_region(const ta_body *body, const ta_region *region, ta_label label) {
    const ta_mesh *mesh = body->mesh;
    for (const ta_group *group = mesh->groups; group < mesh->groups + mesh->group_count; group++)
        if (group->dimension == body->dimension && ta_mesh_in_group(mesh, group, label) &&
            ta_group_is_named(mesh, group, region->name))
            return true;
    return false;
}

static ta_status find_material(const ta_binding *b, int cell, int *material, ta_error *err) {
    const ta_case *spec = b->spec;
    const ta_body *body = b->body;
    *material = -1;
    for (int r = 0; r < spec->region_count; r++) {
        if (!is_in_region(body, &spec->regions[r], body->mesh->lists[body->dimension].labels[cell])) continue;
        if (*material >= 0) {
            ta_element element;
            ta_element_get(body->cells, cell, body->mesh->xyz, &element);
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s:%d: the regions \"%s\" and \"%s\" overlap, as at %s; choose groups that share no volume",
                           spec->path, spec->regions[r].line, spec->regions[*material].name, spec->regions[r].name,
                           ta_place_of_element(&element).text);
        }
        *material = r;
    }
    return TA_OK;
}

ta_status ta_bind_materials(ta_pool *pool, const ta_binding *b, ta_device *device, ta_error *err) {
    const ta_case *spec = b->spec;
    if (!spec->region_count) return TA_OK;
    const ta_label *labels = b->body->mesh->lists[b->body->dimension].labels;
    int *next = device->materials = TA_NEW(pool, int, device->cells.count);
    bool *used = TA_NEW(b->pool, bool, spec->region_count);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_pool_check(b->pool, err));
    for (int e = 0, material = -1; e < b->body->cells->count; e++) {
        if (!e || memcmp(&labels[e], &labels[e - 1], sizeof *labels) != 0) TA_TRY(find_material(b, e, &material, err));
        if (!b->reached[e]) continue;
        *next++ = material;
        if (material >= 0) used[material] = true;
    }
    for (int r = 0; r < spec->region_count; r++)
        if (!used[r])
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s:%d: the region \"%s\" has no elements in the air that a source reaches; join it to "
                           "that air, or remove it",
                           spec->path, spec->regions[r].line, spec->regions[r].name);
    return TA_OK;
}
