/* What the library asks of Delaunay refinement, and what it gets back. Lengths are in the file's own unit. */
#ifndef TA_DELAUNAY_ORDER_H
#define TA_DELAUNAY_ORDER_H

#include "shape/hull/open_air.h"

/* A triangle of the cap across an opening. Its normal points out of the hollow. */
typedef struct ta_cap_facet {
    double corners[3][3];
    bool is_rim[3]; /* The edge from corner k to the next lies on the part. */
    int face;       /* The number of the side towards the hollow. */
    int back_face;  /* That of the other side; or 0, if the air is to pass. */
} ta_cap_facet;

/* A closed hull follows this, with its normals pointing out of the air: its vertices, and its facets. Then come the
 * caps' facets, the points that the case names, and the numbers of the faces that it chooses. */
typedef struct ta_order {
    bool finds_hollows; /* In place of a mesh. */
    int vertex_count, facet_count, cap_count, point_count, chosen_count;
    int last_face;     /* The hull's. Those of the caps come after it. */
    bool is_unbounded; /* The hull is that of a solid part, and the air lies round it. */
    bool is_cavity;    /* Only the air round the first point is wanted. */
    ta_sphere sphere;  /* That ends the open air. Its face is 0 if there is none. */
    double largest;    /* Of the elements. */
    double detail;     /* What is smaller than this, where the air is wide, the sound does not feel. */
    double factor;     /* Multiplies all sizes. */
    double hair;       /* Surfaces that are nearer to each other than this touch. */
    double seam;       /* A gap of air that is narrower than this is closed. */
    int most_vertices;
} ta_order;

typedef struct ta_hollow {
    double point[3], clearance; /* The middle of its widest place, and how far that lies from the walls. */
    double probes[2][3];        /* Of the largest hollow: two places apart, at which its first modes have no node. */
    double volume, wall_area;
    ta_box box;
} ta_hollow;

/* Its cap's facets have its number, from 1, as their face. */
typedef struct ta_opening {
    int hollow; /* From 0. */
    double centre[3], normal[3], area;
} ta_opening;

#endif
