/* The wanted air as tetrahedra of its own, cut open along every wall, which may then be changed freely. */
#ifndef TA_DELAUNAY_TETRAHEDRA_H
#define TA_DELAUNAY_TETRAHEDRA_H

#include "shape/delaunay/complex.h"

typedef struct ta_node_of_air {
    double x[3];
    int vertex;    /* The complex's, of which a cut makes several nodes; or -1. */
    bool is_fixed; /* It lies on a wall or a cap. */
    ta_numbers cells;
} ta_node_of_air;

/* Its first node is -1 once it is removed. The same holds for a skin triangle. */
typedef struct ta_tetrahedron {
    int v[4];
} ta_tetrahedron;

/* A side on a wall or a cap. Its normal points out of the air. */
typedef struct ta_skin {
    int v[3], face;
    bool is_cap, is_inner; /* The air passes an inner one. */
} ta_skin;

typedef struct ta_tetrahedra {
    const ta_host *host;
    ta_complex *c;
    TA_ARRAY(ta_node_of_air) nodes;
    TA_ARRAY(ta_tetrahedron) cells;
    TA_ARRAY(ta_skin) skin;
    ta_table skin_sides, skin_edges; /* From three nodes to their triangle; and the edges that must stay. */
} ta_tetrahedra;

void ta_take_tetrahedra(ta_complex *c, ta_tetrahedra *out);

void ta_add_tetrahedron(ta_tetrahedra *t, ta_tetrahedron cell);
void ta_remove_tetrahedron(ta_tetrahedra *t, int cell);
void ta_add_skin(ta_tetrahedra *t, ta_skin triangle);

/* The skin triangle on a cell's side, or NULL. */
ta_skin *ta_skin_at(const ta_tetrahedra *t, const ta_tetrahedron *cell, int side);

/* Removes slivers by flips and by moving inner nodes, and moves the walls' nodes onto the smooth shape. In slivers.c.
 */
void ta_improve_tetrahedra(ta_tetrahedra *t);

#endif
