/* A Delaunay triangulation whose cells know the walls.
 *
 * A cell is air if the centre of its sphere is. The line between the centres of two neighbours is an edge of the
 * Voronoi diagram. Where that crosses a wall, the side between the cells stands for the wall (Edelsbrunner and Shah's
 * restricted triangulation). So no way from one centre to the next passes through a wall unnoticed. */
#ifndef TA_DELAUNAY_COMPLEX_H
#define TA_DELAUNAY_COMPLEX_H

#include "shape/delaunay/curves.h"
#include "shape/delaunay/triangulation.h"

typedef struct ta_vertex {
    double x[3];
    enum { TA_FAR_AWAY, TA_IN_THE_AIR, TA_ON_A_WALL, TA_ON_A_CURVE } kind;
    int facet;           /* On a wall. */
    const ta_stop *stop; /* On a curve. */
    double moved[3];     /* The triangulation has it here, a little off, so that no five lie on one sphere. */
} ta_vertex;

/* Where the Voronoi edge of a side crosses walls or caps. Of several crossings, the one furthest from the vertices. */
typedef struct ta_crossing {
    double along; /* From this cell's centre to the neighbour's, from 0 to 1. */
    int facet;
    short wall_count, cap_count;
} ta_crossing;

typedef struct ta_cell {
    int v[4], across[4]; /* Side k lies opposite vertex k. */
    double centre[3], radius;
    ta_crossing crossings[4];
    int winding, visit;
    bool is_alive, is_known, is_air; /* All after `across` holds only once it is known. */
    bool is_unwanted;
} ta_cell;

/* The vertices of each side, in the order that makes its normal point out of the cell. */
extern const int TA_SIDE_CORNERS[4][3];

/* A stretch of a curve between two vertices. */
typedef struct ta_segment {
    int curve, ends[2];
    double from, to;
    bool is_queued, is_in_the_way;
} ta_segment;

typedef struct ta_complex {
    const ta_host *host;
    const ta_order *order;
    ta_walls *walls;
    const ta_sizes_wanted *sizes;
    const ta_curves *curves;
    ta_triangulation *triangulation;
    TA_ARRAY(ta_vertex) vertices;
    TA_ARRAY(ta_cell) cells;
    TA_ARRAY(ta_segment) segments;
    ta_table segment_ends; /* From two vertices to their segment, once refinement has ended. */
    ta_numbers fresh;      /* Cells that are not yet known. */
    ta_hits spare_hits;
    uint64_t seed;
    int last_found; /* The vertex that the next search starts from. */
} ta_complex;

void ta_complex_start(ta_complex *c, const ta_sizes_wanted *sizes, const ta_curves *curves);
int ta_complex_insert(ta_complex *c, ta_vertex vertex);
int ta_complex_nearest(ta_complex *c, const double x[3], double *distance);
int ta_complex_cell_at(ta_complex *c, const double x[3]);

/* Makes the fresh cells known. Calls `found` for each side whose crossings it has looked for, and with a side of -1 for
 * each cell. */
void ta_complex_examine(ta_complex *c, void (*found)(void *context, int cell, int side), void *context);

/* The point of a side's crossing. Returns its distance from the side's vertices. */
double ta_crossing_point(const ta_complex *c, const ta_cell *cell, int side, double x[3]);

/* Whether the air passes from a cell to its neighbour. */
bool ta_side_is_open(const ta_complex *c, const ta_cell *cell, int side);

double ta_tetrahedron_volume(const double a[3], const double b[3], const double c[3], const double d[3]);
double ta_cell_volume(const ta_complex *c, const ta_cell *cell);

/* The unit normal of a side, which points out of the cell. Returns the area. */
double ta_side_normal(const ta_complex *c, const ta_cell *cell, int side, double normal[3]);

/* The segment between two vertices, or NULL. */
const ta_segment *ta_segment_between(const ta_complex *c, int a, int b);

/* The point of the file's facets at the middle of an edge of a wall that faces `normal`, and the way from there to the
 * smooth wall. It is the edge's own middle if no facet lies near. */
void ta_middle_on_wall(const ta_complex *c, int a, int b, const double normal[3], double x[3], double lift[3]);

#endif
