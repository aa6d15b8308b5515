/* Lists of elements. */
#ifndef TA_ELEMENT_ELEMENT_LIST_H
#define TA_ELEMENT_ELEMENT_LIST_H

#include "base/pool.h"
#include "numerics/element/shape_functions.h"

/* Element e has the nodes nodes[start[e]] to nodes[start[e + 1] - 1]. */
typedef struct ta_elements {
    int count;
    uint8_t *shapes;
    int *start;
    int *nodes;
} ta_elements;

static inline int *ta_nodes_of(const ta_elements *elements, int index) {
    return &elements->nodes[elements->start[index]];
}

/* Copies, from each of `count` lists, the elements whose label is `label`; or all, if labels is NULL. */
ta_status ta_elements_join(ta_pool *pool, int count, const ta_elements *const *lists, const int *labels, int label,
                           ta_elements *out, ta_error *err);

static inline ta_status ta_elements_copy(ta_pool *pool, const ta_elements *from, ta_elements *out, ta_error *err) {
    return ta_elements_join(pool, 1, &from, NULL, 0, out, err);
}

#endif
