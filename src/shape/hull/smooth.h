/* The smooth shape that a closed hull's facets stand for: each edge is bent into an arc, and each facet into the
 * quadratic patch between its three. Creases stay creases, and planes stay flat. */
#ifndef TA_HULL_SMOOTH_H
#define TA_HULL_SMOOTH_H

#include "shape/hull/facet_search.h"
#include "shape/hull/open_air.h"

typedef struct ta_smooth {
    const ta_hull *h;
    ta_tree tree;
    ta_sphere sphere;     /* A face that is exactly that; its number is 0 if there is none. */
    double (*bulges)[3];  /* For each edge, from its middle to that of its arc. */
    double (*normals)[3]; /* For each edge, the normal at its tail, on its side of any crease. */
    bool *is_corner;      /* For each vertex: creases end, meet or break there. */
    double *radii;        /* For each facet, its least radius of curvature. */
    double *crease_radii; /* For each vertex, that of the crease through it. */
} ta_smooth;

/* Points to the hull. */
ta_status ta_smooth_create(const ta_hull *h, ta_smooth *out, ta_error *err);

typedef struct ta_foot {
    double x[3], normal[3];
    double radius; /* The least radius of curvature there. */
} ta_foot;

/* The point near x on a face, where its normal is on the side of `normal`. */
ta_foot ta_smooth_project(const ta_smooth *s, int face, const double x[3], const double normal[3]);

/* The point near x on a crease between two faces, which may be the same. */
ta_foot ta_smooth_project_on_crease(const ta_smooth *s, int face, int other_face, const double x[3]);

/* The point near the middle of an edge of another hull of the same shape. */
ta_foot ta_smooth_project_middle(const ta_smooth *s, const ta_hull *h, int edge);

/* The next sharp edge that leaves the same vertex. */
int ta_next_crease(const ta_hull *h, int edge);

#endif
