/* Each reader of surfaces, and that of Abaqus's files, gets the same bytes. A surface is either refused, or closes into
 * a hull whose edges pair up. */
#include <string.h>

#include "input.h"
#include "shape/hull/from_mesh.h"
#include "shape/hull/hollows.h"
#include "shape/hull/openings.h"
#include "shape/hull/solids.h"
#include "shape/import/abaqus.h"
#include "shape/import/triangle_files.h"

typedef ta_status parser(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err);

static ta_status read_hull(ta_pool *pool, parser *parse, const uint8_t *data, size_t size) {
    char *text = TA_NEW(pool, char, size + 1);
    TA_TRY(ta_pool_check(pool, NULL));
    memcpy(text, data, size);
    ta_mesh mesh = {.path = "input"}, named = mesh;
    ta_hull h;
    ta_error err;
    TA_TRY(parse(pool, text, size, &mesh, &err));
    if (ta_mesh_dimension(&mesh) != 2) return TA_OK;
    TA_TRY(ta_hull_of_surface(pool, &mesh, NULL, &h, &named, &err));
    TA_TRY(ta_hull_close(&h, &err));
    TA_TRY(ta_hull_orient(&h, 0, &err));
    for (int edge = 0; edge < 3 * h.facet_count; edge++)
        require(ta_across(&h, edge) >= 0 && ta_tail(&h, ta_across(&h, edge)) == ta_head(&h, edge));
    return ta_hull_largest_hollow(&h, &(double){0}, (double[3]){0}, &err);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static parser *const PARSERS[] = {ta_stl_parse, ta_obj_parse, ta_ply_parse, ta_abaqus_parse};
    for (size_t i = 0; i < sizeof PARSERS / sizeof *PARSERS; i++) {
        ta_pool pool = {0};
        const ta_status status = ta_pool_finish(&pool, read_hull(&pool, PARSERS[i], data, size));
        require(status == TA_OK || status == TA_BAD_INPUT);
    }
    return 0;
}
