/* A cap's rim can miss the part by a little, in a corner or at a knife's edge. No air may pass there. */
#ifndef TA_DELAUNAY_SEAL_H
#define TA_DELAUNAY_SEAL_H

#include "shape/delaunay/complex.h"

/* Closes further sides, until no vertex has a way round it from the front of a cap to its back. Refuses if that does
 * not end soon. All cells must be known. */
void ta_seal_caps(ta_complex *c);

#endif
