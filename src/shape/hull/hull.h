/* A surface of flat triangles, called facets, that know their neighbours. Lengths are in the file's own unit. */
#ifndef TA_HULL_HULL_H
#define TA_HULL_HULL_H

#include "shape/mesh/mesh.h"

enum { TA_MAX_FACETS = 5000000, TA_MAX_LOST_WALLS = 64 };

/* Edge k of facet f has the number 3 f + k, and runs from its vertex k to the next. */
typedef struct ta_facet {
    int v[3];
    int across[3]; /* The neighbour's edge, which runs the other way; or -1 on a rim. */
    int face;      /* The number that a case knows it by; TA_GONE once it is removed. */
    bool sharp[3]; /* The edge is a crease, or parts two faces. */
    bool is_kept;  /* Another mesh has this facet too, so it must stay as it is. */
    int copies;    /* How many more the file has of it that face the same way, less those that face the other. */
} ta_facet;

enum { TA_GONE = -1 };

typedef struct ta_hull {
    ta_pool *pool; /* Owns the arrays, and what the functions on a hull return. */
    const char *path;
    int vertex_count, facet_count;
    double (*xyz)[3];
    ta_facet *facets;
    size_t vertex_capacity, facet_capacity;
    int last_face;   /* The highest number in use. */
    ta_box box;      /* As of the last ta_hull_link. */
    bool is_tangled; /* Likewise: more than two facets share some edge. */
    double shift;    /* The furthest that smoothing has moved a vertex. */
    int lost_count;
    double lost_walls[TA_MAX_LOST_WALLS][3]; /* A point of each sheet that mending has dropped. */
} ta_hull;

static inline int ta_next_edge(int edge) { return edge % 3 == 2 ? edge - 2 : edge + 1; }
static inline int ta_previous_edge(int edge) { return edge % 3 == 0 ? edge + 2 : edge - 1; }
static inline int ta_tail(const ta_hull *h, int edge) { return h->facets[edge / 3].v[edge % 3]; }
static inline int ta_head(const ta_hull *h, int edge) { return ta_tail(h, ta_next_edge(edge)); }
static inline int ta_apex(const ta_hull *h, int edge) { return ta_tail(h, ta_previous_edge(edge)); }
static inline int ta_across(const ta_hull *h, int edge) { return h->facets[edge / 3].across[edge % 3]; }
static inline bool ta_is_sharp(const ta_hull *h, int edge) { return h->facets[edge / 3].sharp[edge % 3]; }

/* The next edge that leaves the same vertex; or -1 at a rim. */
static inline int ta_turn_edge(const ta_hull *h, int edge) { return ta_across(h, ta_previous_edge(edge)); }

static inline double ta_edge_length(const ta_hull *h, int edge) {
    return ta_distance3(h->xyz[ta_tail(h, edge)], h->xyz[ta_head(h, edge)]);
}

/* Scales a vector to length 1, unless it is 0, and returns the length that it had. */
double ta_normalize3(double a[3]);
double ta_angle3(const double a[3], const double b[3]);

/* The unit normal of a triangle, which is 0 if it has no area. Returns the area. */
double ta_triangle_normal(const double a[3], const double b[3], const double c[3], double normal[3]);
double ta_facet_normal(const ta_hull *h, int facet, double normal[3]);
void ta_facet_centre(const ta_hull *h, int facet, double centre[3]);
/* Over a closed hull, these add up to the volume behind the facets. */
double ta_facet_cone_volume(const ta_hull *h, int facet);

int ta_longest_edge(const ta_hull *h, int facet);

/* The angle between the normals at an edge: positive where the surface is convex, and 0 on a rim. */
double ta_edge_bend(const ta_hull *h, int edge);
ta_place ta_place_of_edge(const ta_hull *h, int edge);

ta_status ta_hull_reserve(ta_hull *h, size_t more_vertices, size_t more_facets, ta_error *err);

/* These two need room, and return the new item's number. */
int ta_hull_add_vertex(ta_hull *h, const double x[3]);
int ta_hull_add_facet(ta_hull *h, int a, int b, int c, int face);

/* Adds a triangle or a quadrangle whose nodes are the hull's vertices. One of second order gives four times the facets.
 */
ta_status ta_hull_add_element(ta_hull *h, int shape, const int *nodes, int face, ta_error *err);

ta_status ta_hull_copy(const ta_hull *h, ta_hull *out, ta_error *err);

/* Makes two edges neighbours; `other` may be -1. */
void ta_hull_join(ta_hull *h, int edge, int other, bool sharp);

/* Turns a facet over. The hull must then be linked again. */
void ta_facet_reverse(ta_facet *facet);

/* For each edge, how many facets have it, and the first edge that runs between the same vertices. */
ta_status ta_hull_count_uses(ta_pool *pool, const ta_hull *h, int **uses, int **firsts, ta_error *err);

/* Drops the facets that are gone, finds the neighbours of the rest, and turns each the way of most of those that it is
 * joined to. The borders of faces become sharp. Where more than two facets share an edge, those that run
 * against each other are paired. */
ta_status ta_hull_link(ta_hull *h, ta_error *err);

/* Numbers the sets of facets that are joined across edges, from 0 to *count - 1. The edges that `cuts` marks part them.
 */
ta_status ta_hull_pieces(const ta_hull *h, const bool *cuts, int **pieces, int *count, ta_error *err);

/* The same, where sharp edges part them. */
ta_status ta_hull_patches(const ta_hull *h, int **patches, int *count, ta_error *err);

/* Replaces an edge by the other diagonal of its two facets. */
void ta_hull_flip(ta_hull *h, int edge);

/* Whether that diagonal is an edge already. */
bool ta_hull_has_diagonal(const ta_hull *h, int edge);

#endif
