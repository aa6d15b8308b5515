/* Which entries a set of elements gives a matrix, and where each element's contributions go. */
#ifndef TA_FEM_PATTERN_H
#define TA_FEM_PATTERN_H

#include "numerics/linalg/matrix.h"
#include "physics/fem/space.h"

typedef struct ta_pattern {
    const ta_space *space;
    const ta_elements *elements;
    int sides;        /* 2 for the jump across a screen, whose element has its front's nodes and then its back's. */
    ta_matrix matrix; /* Without values. */
    int count;        /* The elements with an owned node, in the order of their first. */
    int *order;
    int *start, *locals; /* Their nodes' local numbers. */
    size_t *slot_start;
    int *slots; /* For an element of n nodes, n x n places among the values; rows that are not owned are unset. */
} ta_pattern;

/* The pool keeps what matrices need; scratch, what only their assembly does. back may be NULL. */
ta_status ta_pattern_create(ta_pool *pool, ta_pool *scratch, const ta_space *space, const ta_elements *elements,
                            const ta_elements *back, ta_pattern *out, ta_error *err);

#endif
