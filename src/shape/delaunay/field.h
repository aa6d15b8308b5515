/* A length that grows with the distance from the places which ask for a small one. */
#ifndef TA_DELAUNAY_FIELD_H
#define TA_DELAUNAY_FIELD_H

#include "base/box_tree.h"
#include "base/hash_table.h"
#include "shape/delaunay/host.h"

/* Starts with its first four members. */
typedef struct ta_field {
    const ta_host *host;
    double largest, growth;
    double reach_per_value; /* A place's value holds unchanged for so many times itself. */
    TA_ARRAY(ta_box) places;
    TA_ARRAY(double) values;
    ta_table taken; /* Of places that nearly coincide, one is enough. */
    ta_tree tree;
    double *least; /* For each branch. */
} ta_field;

void ta_field_add(ta_field *field, const double x[3], double value);

/* Needed between adding and asking. */
void ta_field_index(ta_field *field);

double ta_field_at(const ta_field *field, const double x[3]);

#endif
