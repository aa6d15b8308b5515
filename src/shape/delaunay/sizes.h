/* How large the elements are, and how small a detail is followed, at each place. */
#ifndef TA_DELAUNAY_SIZES_H
#define TA_DELAUNAY_SIZES_H

#include "shape/delaunay/field.h"
#include "shape/delaunay/walls.h"

/* A point of the file's surface that the air touches. The mesh is checked against these. */
typedef struct ta_witness {
    double x[3], area;
    int facet;
    double gap;       /* To a wall that faces it across the air; or infinity. */
    bool is_engraved; /* It lies on the side of a low step, as in lettering. */
} ta_witness;

typedef struct ta_sizes_wanted {
    ta_walls *walls;
    const int *chosen;
    ta_field size;
    ta_field detail;  /* No curve, step or flaw is followed by smaller elements than this. */
    double least_gap; /* Narrower gaps get elements of this size, which are then flat. */
    double least_curve;
    TA_ARRAY(ta_witness) witnesses;
} ta_sizes_wanted;

/* From the gaps, the curved faces and the faces that the case chooses. Creases add to the sizes later. */
void ta_choose_sizes(ta_walls *walls, const int *chosen, ta_sizes_wanted *out);

bool ta_face_is_chosen(const ta_sizes_wanted *sizes, int face);

/* The size for a curve of this radius at x. */
double ta_size_for_curve(const ta_sizes_wanted *sizes, const double x[3], double radius);

#endif
