/* The local changes that remeshing is made of, after Botsch and Kobbelt. Each keeps creases and corners, keeps the
 * vertices on the shape, and declines where it would spoil a facet. */
#ifndef TA_HULL_FACET_EDITS_H
#define TA_HULL_FACET_EDITS_H

#include "shape/hull/smooth.h"

/* Edges are split above the first of these times the size, and collapsed below the second. */
#define TA_LONG_EDGE (4.0 / 3)
#define TA_SHORT_EDGE 0.75

typedef struct ta_knot {
    enum { TA_ON_FACE, TA_ON_CREASE, TA_FIXED } freedom;
    double normal[3]; /* Of the shape, if it is on a face. */
    double radius;    /* The shape's least radius of curvature. */
    double limit;     /* On the size, from a gap. */
    double size;      /* That the edges there are to have. */
} ta_knot;

typedef struct ta_editor {
    ta_hull *h;
    const ta_smooth *shape;
    ta_knot *knots; /* One for each vertex. */
    size_t capacity;
} ta_editor;

static inline double ta_edge_size(const ta_editor *e, int edge) {
    return (e->knots[ta_tail(e->h, edge)].size + e->knots[ta_head(e->h, edge)].size) / 2;
}

static inline bool ta_edge_is_kept(const ta_hull *h, int edge) {
    return h->facets[edge / 3].is_kept || h->facets[ta_across(h, edge) / 3].is_kept;
}

/* Adds a vertex in the middle. */
ta_status ta_split_edge(ta_editor *e, int edge, ta_error *err);

/* Moves the tail onto the head, which leaves two facets gone. */
bool ta_collapse_edge(ta_editor *e, int edge);

/* Flips the edge if that makes its facets better. */
bool ta_improve_edge(ta_editor *e, int edge);

/* Moves the tail towards the middle of its neighbours. */
void ta_relax_vertex(ta_editor *e, int edge);

#endif
