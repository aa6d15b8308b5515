/* Sorting plain numbers. */
#ifndef TA_BASE_SORT_H
#define TA_BASE_SORT_H

#include <stdlib.h>

static inline int ta_compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static inline void ta_sort_rising(size_t count, double *values) {
    qsort(values, count, sizeof *values, ta_compare_doubles);
}

#endif
