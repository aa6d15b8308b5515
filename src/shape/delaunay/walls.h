/* The questions that refinement asks of a file's triangles, which never become elements themselves.
 *
 * The hull is closed, but may cross itself. A point is in the air if the hull winds round it a positive number of
 * times, so solids that overlap or touch act as their union. */
#ifndef TA_DELAUNAY_WALLS_H
#define TA_DELAUNAY_WALLS_H

#include "shape/delaunay/host.h"
#include "shape/delaunay/order.h"
#include "shape/hull/smooth.h"

typedef struct ta_wall {
    double corners[3][3], normal[3], area;
    int face, back_face;
} ta_wall;

typedef struct ta_hit {
    double distance;
    double cosine; /* Between the ray and the facet's normal. It is positive where the ray leaves the air. */
    int facet;
} ta_hit;

typedef TA_ARRAY(ta_hit) ta_hits;

typedef struct ta_walls {
    const ta_host *host;
    const ta_order *order;
    const ta_hull *h;
    ta_smooth shape;
    double size;
    TA_ARRAY(ta_wall) facets; /* The hull's, and then the caps'. */
    ta_tree tree;             /* Of pieces of facets, since the box of a long needle is mostly empty. */
    int *owners;              /* For each piece, its facet. */
    int *stamps, stamp;       /* For each facet, the last ray that tried it. */
    ta_hits hits;             /* Of the last ray, in order. */
} ta_walls;

void ta_walls_create(const ta_host *host, const ta_order *order, const ta_hull *h, ta_walls *out);

/* Gives each cap a skirt that reaches into the solid, so that nothing passes between its rim and the part. */
void ta_walls_add_caps(ta_walls *w, const ta_cap_facet *caps, int count);

static inline bool ta_is_cap(const ta_walls *w, int facet) { return facet >= w->h->facet_count; }
static inline bool ta_is_sky(const ta_walls *w, int facet) {
    return w->facets.items[facet].face == w->order->sphere.face;
}

/* out = x + distance way */
static inline void ta_step3(const double x[3], double distance, const double way[3], double out[3]) {
    for (int d = 0; d < 3; d++) out[d] = x[d] + distance * way[d];
}

/* Two unit vectors across a unit vector. */
void ta_tangents3(const double normal[3], double u[3], double v[3]);

/* Fills `hits` with all the facets that the ray from x along the unit vector meets within `length`. Returns by how much
 * the winding number is greater at its start than at its end. */
int ta_walls_cast(ta_walls *w, const double x[3], const double way[3], double length);

/* Leaves of `hits` the caps that lie in the air, and the walls between air and solid, less those of seams. */
void ta_walls_keep_crossings(ta_walls *w, int winding_at_start);

/* By a vote of three rays, unless the first gives what is expected. */
int ta_walls_winding(ta_walls *w, const double x[3], int expected);

/* Whether a point of this winding number counts as air. One in a seam does not. */
bool ta_walls_hold_air(ta_walls *w, const double x[3], int winding);
bool ta_walls_is_air(ta_walls *w, const double x[3]);

/* The first wall or cap that a ray meets beyond a hair, which starts in the air or else in the solid. Its facet is -1
 * if there is none. Its distance is 0 if the ray starts in the other, or in a seam. */
ta_hit ta_walls_look(ta_walls *w, const double x[3], const double way[3], bool in_air);

/* The wall across the air from a point on a facet. The distance is 0 where the facet is buried in another solid. */
ta_hit ta_walls_across(ta_walls *w, int facet, const double x[3]);

/* The hull's facet nearest to x within *distance, which it then sets; or -1. Unless `normal` is NULL, the facet must
 * face that way. `foot` gets its nearest point. */
int ta_walls_nearest(const ta_walls *w, const double x[3], const double *normal, double *distance, double foot[3]);

/* From the point of a facet that is nearest to x, which `foot` gets, to the smooth wall that the facet stands for. */
void ta_walls_lift(const ta_walls *w, int facet, const double x[3], double foot[3], double lift[3]);

#endif
