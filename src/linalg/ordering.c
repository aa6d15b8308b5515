#include "linalg/ordering.h"

#include <metis.h>

_Static_assert(sizeof(idx_t) == sizeof(int), "METIS must be built with 32-bit indices");

static ta_status dissect(ta_pool *scratch, int vertex_count, int *start, int *neighbours, int *places, ta_error *err) {
    idx_t options[METIS_NOPTIONS], *vertices = TA_NEW(scratch, idx_t, vertex_count);
    TA_TRY(ta_pool_check(scratch, err));
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_UFACTOR] = 100; /* Even halves give threads and processes even shares. */
    const int code = METIS_NodeND(&vertex_count, start, neighbours, NULL, options, vertices, places);
    if (code == METIS_ERROR_MEMORY) return TA_FAIL(err, TA_NO_MEMORY, "out of memory while ordering the mesh");
    return code == METIS_OK ? TA_OK : TA_FAIL(err, TA_FAILED, "METIS could not order the mesh (code %d)", code);
}

ta_status ta_nested_dissection(int vertex_count, int *start, int *neighbours, int *places, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, dissect(&scratch, vertex_count, start, neighbours, places, err));
}
