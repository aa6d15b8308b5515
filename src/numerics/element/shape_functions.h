/* Second-order Lagrange elements, with Gmsh's reference coordinates and node order. */
#ifndef TA_ELEMENT_SHAPE_FUNCTIONS_H
#define TA_ELEMENT_SHAPE_FUNCTIONS_H

#include <stdint.h>

typedef enum ta_shape { TA_LINE3, TA_TRI6, TA_QUAD9, TA_TET10, TA_PRISM18, TA_HEX27, TA_SHAPES } ta_shape;

enum { TA_MAX_NODES = 27, TA_MAX_POINTS = 64 };

typedef struct ta_shape_info {
    int dimension;
    int node_count;
    int vertex_count;              /* The vertices come first. */
    uint8_t parents[TA_MAX_NODES]; /* Bit v is set if the node lies on, or midway between, vertex v and others. */
    double nodes[TA_MAX_NODES][3]; /* Reference coordinates. */
} ta_shape_info;

const ta_shape_info *ta_shape_of(ta_shape shape);

/* A shape is a simplex in this many of its first coordinates (0, 2 or 3), and spans -1 to 1 in the others. */
int ta_shape_simplex_dimension(ta_shape shape);

/* The shape functions N[k] and their slopes dN[k][d] at the reference point u. */
void ta_shape_evaluate(ta_shape shape, const double u[3], double *N, double (*dN)[3]);

/* A quadrature rule with positive weights, exact to degree 5, and the shape functions at its points. */
typedef struct ta_rule {
    int point_count;
    double weights[TA_MAX_POINTS];
    double N[TA_MAX_POINTS][TA_MAX_NODES];
    double dN[TA_MAX_POINTS][TA_MAX_NODES][3];
} ta_rule;

void ta_shape_rule(ta_shape shape, ta_rule *rule);

#endif
