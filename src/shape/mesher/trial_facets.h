/* A first, coarse mesh of the faces that bound the air, from which the final sizes are chosen. */
#ifndef TA_MESHER_TRIAL_FACETS_H
#define TA_MESHER_TRIAL_FACETS_H

#include "base/box_tree.h"
#include "shape/mesher/mesher.h"

/* A triangle or, in the plane, an edge, which stands for a strip along z. Its side k runs from corner k to the next; in
 * the plane, it is corner k. */
typedef struct facet {
    double corners[3][3];
    double normal[3], measure;
    int face;          /* Counted from 0, among the outer ones. */
    int piece;         /* Of the air that it bounds. */
    bool is_curved;    /* Its face is. */
    int neighbours[3]; /* At each side, or -1. */
} facet;

typedef struct trial {
    int dimension, count, face_count;
    facet *facets;
    ta_box *boxes;
    ta_tree tree;
} trial;

/* Takes the mesh of the faces that Gmsh has made. */
void collect_facets(job *j, trial *t);

/* Turns every normal into the air. */
void orient_facets(const trial *t);

void centre_of_facet(const trial *t, const facet *f, double centre[3]);

/* Where the line from x along the unit vector meets the facet, as a signed distance; or NAN. */
double line_hit(const double x[3], const double way[3], const facet *f);

#endif
