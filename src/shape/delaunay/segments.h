/* Keeps each curve a chain of the triangulation's edges, after Ruppert: a segment is split while another vertex lies in
 * the ball that it spans. It stops at the size of the least detail, so sharp corners cannot make it endless. */
#ifndef TA_DELAUNAY_SEGMENTS_H
#define TA_DELAUNAY_SEGMENTS_H

#include "shape/delaunay/complex.h"

/* Starts with its first member. */
typedef struct ta_chains {
    ta_complex *c;
    ta_numbers queue;
    ta_pool scratch; /* Owns the tree. */
    ta_tree tree;    /* Of the segments' balls, as of the last settling. */
} ta_chains;

void ta_chains_start(ta_chains *chains);

/* Splits the segments that are too long, crowded or in the way. Returns whether there were any. */
bool ta_chains_settle(ta_chains *chains);

/* A segment whose ball holds the point, or -1. */
int ta_chains_in_the_way(ta_chains *chains, const double x[3]);

/* Has the next settling split the segment, unless it is too short for that. */
bool ta_chains_make_way(ta_chains *chains, int segment);

/* Fills the complex's segment_ends. */
void ta_chains_finish(ta_chains *chains);

#endif
