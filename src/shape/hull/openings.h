/* The rims of a hull, and the flat caps that close them. */
#ifndef TA_HULL_OPENINGS_H
#define TA_HULL_OPENINGS_H

#include "shape/hull/hull.h"

/* Edges that follow each other round, with their facets on the left. */
typedef struct ta_loop {
    int count;
    int *edges;
    double length, area;
    double centre[3], normal[3]; /* Of the plane that fits it best. Seen from above, it runs anticlockwise. */
    double warp;                 /* The furthest that a vertex lies from that plane. */
    ta_box box;
} ta_loop;

typedef struct ta_rims {
    int count;
    ta_loop *loops;
} ta_rims;

ta_status ta_hull_rims(const ta_hull *h, ta_rims *out, ta_error *err);

/* The loops round each patch: those of sharp edges and rims. */
ta_status ta_hull_borders(const ta_hull *h, ta_rims *out, ta_error *err);

bool ta_loop_is_flat(const ta_loop *loop);

/* 1 if the facets along a flat loop lie in its plane and inside it, as a disc's or a flange's do; -1 if they lie in its
 * plane round it; otherwise 0. */
int ta_loop_sheet(const ta_hull *h, const ta_loop *loop);

/* A plane across a coordinate axis. */
typedef struct ta_plane {
    int axis;
    double position;
    int side; /* The air lies above it (1) or below it (-1). */
    int face; /* Of the facets that close it; 0 gives each separate area a new one. */
} ta_plane;

enum { TA_MAX_PLANES = 6 };

typedef struct ta_planes {
    int count;
    ta_plane items[TA_MAX_PLANES];
} ta_planes;

bool ta_plane_holds(const ta_hull *h, const ta_plane *plane, int vertex);
bool ta_plane_holds_facet(const ta_hull *h, const ta_plane *plane, int facet);
bool ta_plane_holds_edge(const ta_hull *h, const ta_plane *plane, int edge);

/* Adds the sides of the hull's box along which a rim that is not flat runs, as where a model is cut into a quarter.
 * Refuses a rim that runs elsewhere. */
ta_status ta_add_planes_of_rim(const ta_hull *h, const ta_loop *rim, ta_planes *planes, ta_error *err);

/* Caps each flat rim that lies in none of the planes. */
ta_status ta_hull_cap_rims(ta_hull *h, const ta_planes *planes, ta_error *err);

/* Closes all rims by facets in the planes, which may meet each other. */
ta_status ta_hull_close_along(ta_hull *h, const ta_planes *planes, ta_error *err);

/* Closes all openings, each with a new face. */
ta_status ta_hull_close(ta_hull *h, ta_error *err);

#endif
