/* A mesh's cells as a sound solid, or a plane figure: each cell once, the right way round, and joined to its
 * neighbours. Lengths are still in the file's unit. */
#ifndef TA_REPAIR_BODY_H
#define TA_REPAIR_BODY_H

#include "shape/mesh/mesh.h"

/* Side s of cell e has the number TA_MAX_SIDES e + s. */
static inline int ta_cell_of(int side) { return side / TA_MAX_SIDES; }

typedef struct ta_body {
    ta_mesh *mesh;
    int dimension, outer_count, piece_count;
    const ta_elements *cells;
    const ta_list *faces; /* Those that the file lists. */
    int *face_sides;      /* For each of these, a side that it coincides with, or -1. */
    int *across;          /* For each side, that of the neighbour, or -1. */
    int *outer;           /* The sides that have no neighbour. */
    int *pieces;          /* Of each cell. Cells that share a side are in one piece. */
    ta_box box;
} ta_body;

/* The box of the nodes that the mesh's cells use. */
ta_box ta_mesh_box(const ta_mesh *mesh);

/* Whether the box has no extent in z, but for rounding. */
bool ta_box_is_plane(const ta_box *box);

/* Gives the cells and faces of a mesh complete second order and shapes that have functions. */
ta_status ta_mesh_complete(ta_pool *pool, ta_mesh *mesh, ta_error *err);

/* Takes over a complete mesh of dimension 3, or a plane one of dimension 2, and may halve its edges. */
ta_status ta_body_create(ta_pool *pool, ta_mesh *mesh, bool refine, ta_log *log, ta_body *out, ta_error *err);

void ta_body_side(const ta_body *body, int side, ta_element *out);

typedef struct ta_extent {
    double measure; /* The volume or the area; if revolved, the volume swept about the y axis. */
    /* The cells' longest edges: the largest of them, its cell, and the fourth root of the mean fourth power. */
    double longest_edge, typical_edge;
    int coarsest_cell;
} ta_extent;

/* Over the cells that `chosen` marks, or all if that is NULL. */
ta_status ta_body_measure(const ta_body *body, const bool *chosen, bool revolved, ta_extent *out, ta_error *err);

/* The frequency above which the mesh is too coarse, for a speed of sound in the mesh's unit. */
double ta_resolved_hz(const ta_extent *extent, double speed_per_s);

#endif
