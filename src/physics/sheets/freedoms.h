/* The ways in which each node of a sheet may move and turn, given its rim, its planes of symmetry and its coil. */
#ifndef TA_SHEETS_FREEDOMS_H
#define TA_SHEETS_FREEDOMS_H

#include "base/log.h"
#include "physics/sheets/lattice.h"

/* One unknown's part in a node's motion: a shift along this unit vector, or a turn about it. */
typedef struct ta_way {
    int unknown;
    bool is_turn;
    double vector[3];
} ta_way;

typedef struct ta_node_ways {
    int count;
    ta_way ways[6];
} ta_node_ways;

typedef struct ta_freedoms {
    int count;
    ta_node_ways *nodes;
    int coil; /* The unknown that moves all nodes of the coil's ring along the driver's direction; or -1. */
} ta_freedoms;

/* Refuses a sheet that nothing holds, and a coil that misses it. */
ta_status ta_freedoms_create(ta_pool *pool, const ta_case *spec, const ta_boundary *boundary, const ta_lattice *lattice,
                             ta_log *log, ta_freedoms *out, ta_error *err);

/* The displacement at a point, for these values of the unknowns. */
void ta_displacement_at(const ta_freedoms *freedoms, const ta_sheet_point *point, const double *x, double out[3]);

#endif
