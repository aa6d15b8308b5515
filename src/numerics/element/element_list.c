#include "numerics/element/element_list.h"

#include <string.h>

ta_status ta_elements_join(ta_pool *pool, int count, const ta_elements *const *lists, const int *labels, int label,
                           ta_elements *out, ta_error *err) {
    size_t elements = 0, nodes = 0;
    for (int i = 0; i < count; i++) {
        elements += lists[i]->count;
        nodes += lists[i]->count ? lists[i]->start[lists[i]->count] : 0;
    }
    *out = (ta_elements){0, TA_NEW(pool, uint8_t, elements), TA_NEW(pool, int, elements + 1), TA_NEW(pool, int, nodes)};
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < count; i++)
        for (int e = 0; e < lists[i]->count; e++) {
            if (labels && *labels++ != label) continue;
            const int n = lists[i]->start[e + 1] - lists[i]->start[e];
            memcpy(out->nodes + out->start[out->count], lists[i]->nodes + lists[i]->start[e], n * sizeof(int));
            out->shapes[out->count] = lists[i]->shapes[e];
            out->start[out->count + 1] = out->start[out->count] + n;
            out->count++;
        }
    return TA_OK;
}
