/* An MSH file is either refused, or makes a body of positive volume whose sides pair up. */
#include <string.h>

#include "input.h"
#include "shape/device/mesh_checks.h"
#include "shape/import/msh.h"
#include "shape/repair/contact.h"
#include "shape/repair/point_location.h"

static void check_body(ta_pool *pool, const ta_body *body) {
    for (int side = 0; side < TA_MAX_SIDES * body->cells->count; side++)
        require(body->across[side] < 0 || body->across[body->across[side]] == side);
    ta_extent extent;
    ta_locator locator;
    const bool *none = TA_NEW(pool, bool, body->cells->count);
    require(ta_body_measure(body, NULL, false, &extent, NULL) == TA_OK && extent.measure > 0);
    require(isfinite(extent.measure) && isfinite(ta_resolved_hz(&extent, 343.2)));
    require(ta_body_find_contact(body, NULL, &(ta_contact){0}, NULL) == TA_OK);
    require(ta_locator_create(pool, body, &locator, NULL) == TA_OK);
    require(isfinite(ta_locate(&locator, none, (double[]){0.5, 0.25, 0}).distance));
}

static ta_status read_body(ta_pool *pool, const uint8_t *data, size_t size) {
    char *text = TA_NEW(pool, char, size + 1);
    TA_TRY(ta_pool_check(pool, NULL));
    memcpy(text, data, size);
    ta_mesh mesh = {.path = "input.msh"};
    bool unusual = false;
    ta_error err;
    TA_TRY(ta_msh_parse(pool, text, size, &mesh, &unusual, &err));
    if (unusual) return TA_OK;
    const ta_box box = ta_mesh_box(&mesh);
    ta_body body;
    TA_TRY(ta_check_dimension(&mesh, ta_mesh_dimension(&mesh) == 2 && ta_box_is_plane(&box) ? 2 : 3, &err));
    TA_TRY(ta_mesh_complete(pool, &mesh, &err));
    TA_TRY(ta_body_create(pool, &mesh, size % 8 == 0, NULL, &body, &err));
    check_body(pool, &body);
    return TA_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ta_pool pool = {0};
    const ta_status status = ta_pool_finish(&pool, read_body(&pool, data, size));
    require(status == TA_OK || status == TA_BAD_INPUT);
    return 0;
}
