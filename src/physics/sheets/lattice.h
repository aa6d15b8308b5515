/* A sheet's own mesh. Bending waves are far shorter than sound, so each of the air's faces is cut into cells, and these
 * have Lagrange elements of up to the fourth degree. The faces keep their curved shape. */
#ifndef TA_SHEETS_LATTICE_H
#define TA_SHEETS_LATTICE_H

#include "physics/sheets/outline.h"

enum { TA_MAX_CELL_DEGREE = 4, TA_MAX_CELL_NODES = (TA_MAX_CELL_DEGREE + 1) * (TA_MAX_CELL_DEGREE + 1) };

/* A face's nodes have the whole coordinates (i, j), from 0 to its steps. A cell starts at one of them, and runs
 * forwards or, as every other triangle does, backwards. */
typedef struct ta_cell {
    int face, i, j, sign;
} ta_cell;

typedef struct ta_lattice {
    const ta_outline *outline;
    int degree;
    int *steps;     /* By face: a multiple of the degree. */
    size_t *firsts; /* By face: where its nodes start in `numbers`. */
    int *numbers;   /* Faces that meet, and the two sides of the sheet, share nodes. */
    int node_count;
    double (*xyz_m)[3];
    int cell_count;
    ta_cell *cells;
} ta_lattice;

/* divisions[f] cells lie along each edge of face f. In 3-D all faces must have the same. */
ta_status ta_lattice_create(ta_pool *pool, const ta_outline *outline, int degree, const int *divisions, ta_lattice *out,
                            ta_error *err);

/* The node at a face's (i, j), and its reference coordinates. */
int ta_lattice_node(const ta_lattice *lattice, int face, int i, int j);
void ta_lattice_place(const ta_lattice *lattice, int face, double i, double j, double u[3]);

/* The node at this step, from 0 to the face's steps, along the edge that starts at corner k. */
int ta_edge_node(const ta_lattice *lattice, int face, int k, int step);

/* Lists a cell's nodes, and gives their count. */
int ta_cell_nodes(const ta_lattice *lattice, const ta_cell *cell, int nodes[TA_MAX_CELL_NODES]);

typedef struct ta_sheet_point {
    int face, node_count, nodes[TA_MAX_CELL_NODES];
    double N[TA_MAX_CELL_NODES], slopes[TA_MAX_CELL_NODES][2]; /* Along the two tangents. */
    double xyz_m[3], tangents[2][3], normal[3];                /* The normal points out of the face's air. */
    double area_m2;                                            /* With 2 pi r, if axisymmetric. */
    double air_N[TA_MAX_NODES];                                /* The face's own shape functions. */
} ta_sheet_point;

/* The points of a Gauss rule that is exact for a straight cell's mass. */
int ta_cell_point_count(const ta_lattice *lattice);
void ta_cell_point(const ta_lattice *lattice, const ta_cell *cell, int q, ta_sheet_point *out);

/* The point at a face's reference coordinates. It has no area. */
void ta_face_point(const ta_lattice *lattice, int face, const double u[3], ta_sheet_point *out);

#endif
