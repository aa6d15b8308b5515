/* An order of the unknowns that keeps sparse factors small. */
#ifndef TA_LINALG_ORDERING_H
#define TA_LINALG_ORDERING_H

#include "base/pool.h"

/* METIS's nested dissection of a graph whose vertex i has the neighbours[start[i]] to neighbours[start[i + 1] - 1].
 * Vertex i goes to places[i]. */
ta_status ta_nested_dissection(int vertex_count, int *start, int *neighbours, int *places, ta_error *err);

#endif
