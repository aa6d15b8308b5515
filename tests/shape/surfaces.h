/* Surfaces of revolution about z, and the files that programs would write of them. */
#ifndef TESTS_MESH_SURFACES_H
#define TESTS_MESH_SURFACES_H

#include <stdint.h>

#include "base/pool.h"

typedef struct soup {
    int count;
    double (*corners)[3][3];
} soup;

/* Through points (radius, z), with so many facets to a turn, and over this many quarters of one. */
soup revolve(ta_pool *pool, int point_count, const double (*profile)[2], int spokes, int quarters);

/* A tube from z = 0 to 100 of radius 5, with open ends; and the part of a sphere of radius 50 above z = -50 or 0. */
soup open_tube(ta_pool *pool, int rings, int spokes, int quarters);
soup ball(ta_pool *pool, bool whole, int quarters);

/* A box between two corners; and two surfaces as one, neither of which is changed. */
soup brick(ta_pool *pool, const double low[3], const double high[3]);
soup heap(ta_pool *pool, soup a, soup b);

/* Turns a share of the triangles over, and doubles as many. */
soup soil(ta_pool *pool, soup s, double share, uint64_t *seed);

/* Moves a point, or a surface, into the pose of this seed: turned about each axis, and shifted by up to 100. */
void pose_point(double x[3], uint64_t seed);
soup pose(soup s, uint64_t seed);

/* Each writes a file of this name in the scratch folder, and returns its path. */
const char *save_stl(soup s, const char *name, bool binary);
const char *save_obj(soup s, const char *name);
const char *save_ply(soup s, const char *name, bool big_endian);

#endif
