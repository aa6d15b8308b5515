/* One element in space: its sides, its map from reference coordinates, and its size. */
#ifndef TA_ELEMENT_ELEMENT_H
#define TA_ELEMENT_ELEMENT_H

#include "base/vector.h"
#include "numerics/element/element_list.h"

/* Files also hold pyramids. They have nodes and sides but no shape functions, and are split before any use. */
enum { TA_PYRAMID14 = TA_SHAPES };

/* As ta_shape_of, for pyramids too. */
const ta_shape_info *ta_layout_of(int shape);

enum { TA_MAX_SIDES = 6 };

/* A side's nodes among those of its cell, ordered so that its normal points out of a cell of positive Jacobian. */
typedef struct ta_side {
    uint8_t shape;
    uint8_t nodes[9];
} ta_side;

int ta_side_count(int shape);
const ta_side *ta_side_of(int shape, int side);

/* The node at the reference point u, or -1. */
int ta_node_at(int shape, const double u[3]);

void ta_reference_centre(ta_shape shape, double u[3]);

/* How far u lies outside the reference element; 0 or less inside. */
double ta_reference_excess(ta_shape shape, const double u[3]);

typedef struct ta_element {
    ta_shape shape;
    int dimension, node_count, vertex_count;
    int nodes[TA_MAX_NODES];
    double xyz[TA_MAX_NODES][3];
} ta_element;

void ta_element_get(const ta_elements *list, int index, double (*xyz)[3], ta_element *out);
void ta_element_side(const ta_element *cell, int side, ta_element *out);

/* Where node k would lie if the element were straight. */
void ta_element_straight_node(const ta_element *element, int k, double x[3]);

/* The largest distance of a node from that place. */
double ta_element_bulge(const ta_element *element);

double ta_element_longest_edge(const ta_element *element);

/* A box that holds all of the element, curved or not. */
ta_box ta_element_box(const ta_element *element);

/* The point x(u), and the tangents J[d] = dx/du_d. */
void ta_element_map(const ta_element *element, const double u[3], double x[3], double J[3][3]);
void ta_element_tangents(const ta_element *element, const double (*dN)[3], double J[3][3]);

/* The centre of a face, or of an edge in the plane z = 0, and the unit normal there. */
void ta_element_normal(const ta_element *face, double centre[3], double normal[3]);

/* The length, area or volume, by the rule for its shape; if revolved, that of the figure swept about the y axis. */
double ta_element_measure(const ta_element *element, const ta_rule *rule, bool revolved);

/* Puts into u the reference point that maps to x or, for a face or an edge, to the foot of the perpendicular from x.
 * Returns false if the search leaves the element far behind. */
bool ta_element_invert(const ta_element *element, const double x[3], double u[3]);

/* Whether a cell holds x, to within `slack` in reference coordinates; if so, u is where. */
bool ta_element_holds(const ta_element *cell, const double x[3], double slack, double u[3]);

/* The distance from x to a face or an edge, and the nearest point on it. */
double ta_element_nearest(const ta_element *element, const double x[3], double nearest[3]);

#endif
