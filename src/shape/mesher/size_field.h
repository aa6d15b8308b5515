/* Element sizes that grow away from the places which ask for small ones. */
#ifndef TA_MESHER_SIZE_FIELD_H
#define TA_MESHER_SIZE_FIELD_H

#include "base/box_tree.h"
#include "shape/mesher/mesher.h"

typedef struct size_field {
    int count;
    ta_box *boxes;
    double *sizes;
    ta_tree tree;
    double least, largest;
    size_limit limit;
} size_field;

size_field *new_size_field(job *j, size_t capacity, double largest);

/* Leaves out a place that asks for no less than the largest size. */
void add_place(size_field *field, ta_box box, double size);

void apply_size_field(job *j, size_field *field);

#endif
